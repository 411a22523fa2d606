"""Template filters for results."""

from collections.abc import Iterable

from django import template
from django.utils.html import format_html
from django.utils.translation import gettext, gettext_noop

from assessments import law
from assessments.presenting import area, reservations
from assessments.presenting.overview import FindingRow
from assessments.presenting.presenters import presenter_of
from compute.assessment import METHODS
from compute.messages import some_of
from compute.results.mechanisms import MECHANISMS
from compute.results.notes import note_text
from compute.results.result import Finding, Gap, Note, Powers, ReceiverResult
from compute.results.wording import losses, sentences
from compute.sitefile.fields import FIELD_LABELS
from core.web.filters import decibels
from equipment.presenting.display import unit_of

register = template.Library()
register.filter(area.area_sentence)
register.filter(law.answer_due)
VERDICT_SIGNS = {"compatible": "✓", "incompatible": "✕", "incomplete": "?"}
_OTHER_LABELS = {
    "unknown": gettext_noop("Unknown values"),
    "assumed": gettext_noop("Assumed"),
    "card": gettext_noop("Card"),
    "default_isolation_db": gettext_noop("Isolation to assume where coupling is unknown"),
}


@register.filter
def verdict(code: str, method: str = "") -> str:
    """A badge whose sign and word say what its colour says."""
    if not code:
        return ""
    own_names = METHODS[method].verdict_names if method else {}
    word = gettext(own_names.get(code, sentences.VERDICTS[code]))
    return format_html(
        '<span class="verdict {}">{}\u00a0{}</span>', code, VERDICT_SIGNS[code], word
    )


@register.filter
def mechanism(code: str) -> str:
    return gettext(MECHANISMS[code].name)


@register.filter
def field_label(key: str) -> str:
    """A key of the site file as the forms call it, with its unit."""
    label = gettext(_OTHER_LABELS.get(key) or FIELD_LABELS.get(key, key)) if key else ""
    return f"{label}, {gettext(unit)}" if (unit := unit_of(key)) else label


@register.filter
def method_title(code: str) -> str:
    return gettext(METHODS[code].title)


@register.filter
def variant(method: str, part: str) -> str:
    """The name of the template that draws this part of a page for this method."""
    return f"{presenter_of(method).templates}/{part}.html"


@register.filter
def figure_label(method: str) -> str:
    return gettext(METHODS[method].figure_label)


@register.filter
def judges_by_figure(method: str) -> bool:
    return METHODS[method].judges_by_figure


@register.filter
def method_figure(receiver: ReceiverResult, method: str) -> str:
    return f"{figure_label(method)}: {decibels(METHODS[method].figure_db(receiver))}"


@register.filter
def source(finding: Finding) -> str:
    return sentences.source_text(finding, gettext)


@register.filter
def note(stored: Note) -> str:
    return note_text(stored, gettext)


@register.filter
def gap(stored: Gap) -> str:
    return sentences.gap_sentence(stored).render(gettext)


@register.filter
def powers_sentence(powers: Powers) -> str:
    return sentences.powers_sentence(powers).render(gettext)


@register.filter
def audibility(code: str) -> str:
    return gettext(losses.AUDIBILITY[code])


@register.filter
def loss_sentence(receiver: ReceiverResult) -> str:
    return losses.receiver_sentence(receiver).render(gettext)


@register.filter
def finding_keys(rows: Iterable[FindingRow]) -> set[str]:
    """What some row has, so that a table shows no empty column."""
    keys: set[str] = set()
    for row in rows:
        keys.update(row.finding, [] if row.above_noise_db is None else ["above_noise_db"])
    return keys


register.filter("some", some_of)
register.filter("note_lines", reservations.note_lines)
register.filter("reservation_lines", reservations.reservation_lines)
register.filter("for_first_page", reservations.for_first_page)
