"""An application's alterations of the register in words, for its pages and its conclusion."""

from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from assessments.models.applications import Alteration
from assessments.presenting.overview import Headline, headline
from compute.results.result import Result
from compute.sitefile.document import RecordEntry
from compute.sitefile.fields import FIELD_LABELS, FIELDS
from core.web.filters import NO_VALUE
from equipment.presenting.display import quantity_text, value_text
from equipment.validation import column_values
from sites.models import Antenna, Assignment


class ChangedValue(NamedTuple):
    record: str
    label: str
    before: str
    after: str


def before_and_after(alterations: Iterable[Alteration]) -> list[ChangedValue]:
    """A row for each changed value, new term and end. What is only added has none."""
    return [row for alteration in alterations for row in _rows(alteration)]


def _rows(alteration: Alteration) -> Iterator[ChangedValue]:
    name, before, after = alteration["name"], alteration["before"], alteration["after"]
    match alteration["action"]:
        case "changed":
            for key in (key for key in after if key != "mount"):
                yield ChangedValue(name, _label(key), text_of(key, before), text_of(key, after))
            for key in (key for key in after.get("mount", ()) if key not in ("card", "owner")):
                texts = (text_of(key, side["mount"]) for side in (before, after))
                yield ChangedValue(name, f"{_('Antenna')}: {_label(key)}", *texts)
        case "renewed":
            days = (side["valid_until"] or _("no term") for side in (before, after))
            yield ChangedValue(name, _("Valid until"), *days)
        case "ended":
            ended = _("ended: %(reason)s") % {"reason": after["reason"]}
            yield ChangedValue(name, _("Assignment"), text_of("frequency_mhz", before), ended)
        case "removed":
            yield ChangedValue(name, "", "", _("leaves the register"))


def _label(key: str) -> str:
    if key in FIELD_LABELS:
        return _(FIELD_LABELS[key])
    if key in FIELDS:
        return _(FIELDS[key].about.label)
    return {"card": _("Card"), "antenna": _("Antenna")}.get(key, key)


def text_of(key: str, entry: RecordEntry) -> str:
    """One value of a site file's record, with its unit."""
    if entry.get(key) in (None, []):
        return NO_VALUE
    if key not in FIELDS:
        return quantity_text(key, entry[key]) if key == "isolation_db" else str(entry[key])
    model: Any = Antenna if "antenna" in FIELDS[key].kinds else Assignment
    column = FIELDS[key].column
    return value_text(model._meta.get_field(column), column_values({key: entry[key]})[column])


def is_of_endings(result: Result, application_verdict: str) -> bool:
    """A run has an application's verdict that its result lacks if the application only ends."""
    return bool(application_verdict) and "application_verdict" not in result


def deciding_headline(result: Result, application_verdict: str) -> Headline:
    of_site = headline(result)
    if not is_of_endings(result, application_verdict):
        return of_site
    sentence = _("The application only ends assignments, and so causes no interference.")
    further = _("The rest of the site is not judged by it.")
    return of_site._replace(
        verdict=application_verdict,
        sentence=sentence,
        further=[further],
        reservations=[],
        remarks=[],
        conditions=[],
        fails=False,
        site_fails=False,
    )
