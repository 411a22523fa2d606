"""The what-if's form: one radio's present values, ready to be changed."""

from collections.abc import Mapping
from typing import Any

from django import forms
from django.utils.text import Truncator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from compute import InputError, Site
from compute.limits import MAX_FREQUENCY_MHZ
from compute.planning.changes import find
from compute.planning.remedies.outcomes import MOST_OWN_FILTERS
from compute.planning.remedies.toolbox import catalogue
from compute.sitefile.filters import Filter
from compute.sitefile.models import Radio, Transmitter
from compute.units import to_hz
from core.accounts.models import User
from core.web.filters import megahertz
from core.web.writing import figure_text
from equipment.forms.fields import quantity_field
from equipment.models import Card
from equipment.presenting.display import filter_text

_PARTS = {
    "band_pass": _("Band-pass, up to %(amount)s dB"),
    "notch": _("Notch, %(amount)s dB"),
    "low_pass": _("Low-pass, up to %(amount)s dB"),
}
_LOWEST_MHZ = 0.001


def radio_key(radio: Radio) -> str:
    """A transmitter and a receiver may share an id."""
    return f"{'transmitter' if isinstance(radio, Transmitter) else 'receiver'}:{radio.id}"


def radio_by_key(site: Site, key: str) -> Radio | None:
    return next((r for r in site.radios if radio_key(r) == key), None)


def first_radio(site: Site) -> Radio | None:
    """A planned one, if there is any."""
    return max(site.radios, key=lambda radio: radio.is_planned, default=None)


def radio_label(radio: Radio) -> str:
    return f"{'★ ' * radio.is_planned}{radio.id} ({megahertz(radio.frequency_mhz)})"


class WhatIfForm(forms.Form):
    frequency_mhz = quantity_field("frequency_mhz", label=_("Frequency"), required=False)
    power_dbw = quantity_field("power_dbw", label=_("Power"), required=False)
    h_m = quantity_field("h_m", label=_("Antenna height"), required=False)
    partner = forms.ChoiceField(label=_("Receiver that retunes with it"), required=False)
    fit = forms.ChoiceField(label=_("Filter to fit"), required=False)
    reject_mhz = quantity_field("reject_mhz", label=_("Frequency of the notch"), required=False)
    take_out = forms.TypedChoiceField(
        label=_("Filter to take out"), required=False, coerce=int, empty_value=None
    )

    def __init__(
        self, data: Mapping[str, Any] | None, user: User, site: Site, radio: Radio, part: str = ""
    ) -> None:
        present = {
            "frequency_mhz": radio.frequency_mhz,
            "power_dbw": getattr(radio, "power_dbw", None),
            "h_m": find(site.antennas, radio.antenna, "antenna").h_m,
        }
        super().__init__(data, initial=present | {"fit": part}, auto_id="what-if-%s")
        self.radio, self.key = radio, radio_key(radio)
        self.radios = [
            (title, [(radio_key(r), radio_label(r)) for r in radios])
            for title, radios in (
                (_("Transmitters"), site.transmitters),
                (_("Receivers"), site.receivers),
            )
        ]
        cards = (
            Card.visible_to(user).filter(kind=Card.Kind.FILTER, is_typical=False).order_by("-pk")
        )
        self._cards = {f"card-{card.pk}": card for card in cards[:MOST_OWN_FILTERS]}
        typical = [
            (key, _PARTS[link.kind] % {"amount": figure_text(str(link.rejection_db))})
            for key, link in _typical_parts(radio, 2 * radio.frequency_hz).items()
        ]
        self._offer("fit", [*typical, *((key, card.name) for key, card in self._cards.items())])
        self._offer("take_out", list(enumerate(_chain_labels(radio), start=1)))
        if isinstance(radio, Transmitter):
            nearest = sorted(site.receivers, key=lambda r: abs(r.frequency_hz - radio.frequency_hz))
            self._offer("partner", [(r.id, radio_label(r)) for r in nearest])
        else:
            del self.fields["power_dbw"], self.fields["partner"]

    def _offer(self, name: str, choices: list[tuple[Any, str]]) -> None:
        if choices:
            self.fields[name].choices = [("", "–"), *choices]  # type: ignore[attr-defined]
        else:
            del self.fields[name]

    def clean(self) -> None:
        given = self.cleaned_data
        if not given.get("fit", "").startswith("notch"):
            # The field is out of sight then, and whatever is left in it means nothing.
            self.errors.pop("reject_mhz", None)
            given["reject_mhz"] = None
        for name in ("frequency_mhz", "reject_mhz"):
            if given.get(name) is not None and not _LOWEST_MHZ <= given[name] <= MAX_FREQUENCY_MHZ:
                limits = {"low": megahertz(_LOWEST_MHZ), "high": f"{MAX_FREQUENCY_MHZ:.0f}"}
                self.add_error(name, gettext("Give from %(low)s to %(high)s MHz.") % limits)
        if given.get("fit", "").startswith("notch") and "reject_mhz" not in self.errors:
            own_mhz = given.get("frequency_mhz") or self.radio.frequency_mhz
            if given["reject_mhz"] is None or to_hz(given["reject_mhz"]) == to_hz(own_mhz):
                self.add_error("reject_mhz", gettext("Give the frequency to keep out."))

    def add_problems(self, error: InputError) -> None:
        """Beside the field that a problem names, if it names one."""
        for problem in error.problems:
            if problem.place in self.fields:
                self.add_error(problem.place, problem.message.render(gettext))
            else:
                self.add_error(None, problem.render(gettext))

    def request(self) -> dict[str, Any]:
        """Only what was changed, since a present value is shown rounded."""
        given, kind = self.cleaned_data, self.key.partition(":")[0]
        typed = (
            name for name in ("frequency_mhz", "power_dbw", "h_m") if name in self.changed_data
        )
        request: dict[str, Any] = {
            "receiver": given.get("partner") or None,
            kind: self.radio.id,
            **{name: given[name] for name in typed},
            "take_out": given.get("take_out"),
            "fit": self._fitted(),
        }
        return {key: value for key, value in request.items() if value is not None}

    def _fitted(self) -> dict[str, Any] | None:
        """A typical part is made for the frequency that the radio will have."""
        given = self.cleaned_data
        if not (key := given["fit"]):
            return None
        if key in self._cards:
            return self._cards[key].chain_link()
        frequency_mhz = given["frequency_mhz"] or self.radio.frequency_mhz
        retuned = self.radio.model_copy(update={"frequency_mhz": frequency_mhz})
        link = _typical_parts(retuned, to_hz(given["reject_mhz"] or frequency_mhz))[key]
        return link.as_entry()


def _typical_parts(radio: Radio, rejected_hz: int) -> dict[str, Filter]:
    """The remedies' parts, by keys such as `notch-2`, which is the second grade."""
    kinds = (
        catalogue.band_passes(radio)[:3],
        catalogue.notches(radio, rejected_hz),
        catalogue.low_passes(radio),
    )
    return {
        f"{link.kind}-{grade}": link for links in kinds for grade, link in enumerate(links, start=1)
    }


def _chain_labels(radio: Radio) -> list[str]:
    texts = (filter_text(link.as_entry()) for link in radio.filters)
    return [f"{number}. {Truncator(text).chars(70)}" for number, text in enumerate(texts, start=1)]
