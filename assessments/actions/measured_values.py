"""A measured value in a site file: it is real data, so it loses its marks."""

from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple, cast

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from compute import Site, parse_site
from compute.physics.filters import OWN_CHANNEL_LOSS_DB, has_bad_filters
from compute.planning.changes import SiteEdit, read_edit
from compute.results.result import Result, ValueToMeasure
from compute.sitefile.document import ListName, RecordEntry, SiteDocument
from compute.sitefile.editing import DocumentStore, RecordStore, apply_edit
from compute.sitefile.models import Radio, Transmitter
from compute.units import to_hz
from core.web.filters import megahertz

# Nearer than this, a transmitter is heard by its emission, not by its noise.
_NEAREST_NOISE_OFFSET_MHZ = 0.025


class Measured(NamedTuple):
    """`value` is a figure or a curve. A transmitter's filters come with its isolator."""

    wanted: ValueToMeasure
    value: Any
    isolator_db: float | None = None


def needs_isolator(site: Site, wanted: ValueToMeasure) -> bool:
    """Once its filters are known, an isolator that is not listed is taken to be absent."""
    if (wanted["list"], wanted["field"]) != ("transmitters", "filters"):
        return False
    return next(t for t in site.transmitters if t.id == wanted["record"]).isolator_db is None


def new_values(measured: Measured, entry: RecordEntry) -> dict[str, Any]:
    """For this record, under the site file's keys. A sweep joins the filters that are real."""
    field, value = measured.wanted["field"], measured.value
    if field == "preselector":
        return {field: (entry.get(field) or {}) | {"response": value}}
    if field != "filters":
        return {field: value}
    isolator = {} if measured.isolator_db is None else {"isolator_db": measured.isolator_db}
    is_assumed = "filters" in entry.get("assumed", ())
    real = [link for link in entry.get("filters") or () if link.get("fitted") or not is_assumed]
    return {field: [*real, {"kind": "measured", "points": value}], **isolator}


def enter_into(store: RecordStore, measured: Measured) -> None:
    """Put the value into its record, wherever that is kept."""
    list_name = cast(ListName, measured.wanted["list"])
    edit = read_edit(SiteEdit(list=list_name, id=measured.wanted["record"], set={}))
    if list_name == "isolations":
        values = {"isolation_db": measured.value}
    else:
        entry = store.find(list_name, edit.id)
        values = new_values(measured, entry)
        for mark in entry.keys() & {"assumed", "unknown"}:
            values[mark] = [key for key in entry[mark] if key not in values]
    apply_edit(store, replace(edit, values=values))


def with_measured(document: SiteDocument, result: Result, measured: Measured) -> SiteDocument:
    """A copy with the value in it. Refuses a value that is invalid, or a curve too short."""
    document = deepcopy(document)
    enter_into(DocumentStore(document), measured)
    _check_curve(parse_site(document), result, measured.wanted)
    return document


def _check_curve(site: Site, result: Result, wanted: ValueToMeasure) -> None:
    if (at_mhz := wanted["at_mhz"]) is None:
        return
    radio = next(r for r in getattr(site, wanted["list"]) if r.id == wanted["record"])
    if wanted["field"] == "filters":
        _check_sweep(radio, at_mhz)
        if needs_isolator(site, wanted):
            raise ValidationError({"isolator_db": _("Give 0 if it has no isolator.")})
    elif wanted["field"] == "noise_floor":
        _check_noise(site, result, radio)


def _check_sweep(radio: Radio, at_mhz: float) -> None:
    points = radio.filters[-1].points or ()
    low_mhz, high_mhz = sorted((radio.frequency_mhz, at_mhz))
    if to_hz(points[0][0]) > to_hz(low_mhz) or to_hz(points[-1][0]) < to_hz(high_mhz):
        message = _("The curve must reach from %(low)s MHz to %(high)s MHz at least.")
        edges = {"low": megahertz(low_mhz), "high": megahertz(high_mhz)}
        raise ValidationError({"value": message % edges})
    if has_bad_filters(radio):
        message = _("These filters would take over %(loss)s dB from the radio's own frequency.")
        raise ValidationError({"value": message % {"loss": OWN_CHANNEL_LOSS_DB}})


def _check_noise(site: Site, result: Result, transmitter: Transmitter) -> None:
    """The first point is held toward the carrier, and must not flatter a nearer receiver."""
    offsets_mhz = [
        abs(radio.frequency_mhz - transmitter.frequency_mhz)
        for radio, receiver in zip(site.receivers, result["receivers"], strict=True)
        if transmitter.id not in receiver["not_heard"]
    ]
    nearest_mhz = max(min(offsets_mhz), _NEAREST_NOISE_OFFSET_MHZ)
    if transmitter.noise_floor and to_hz(transmitter.noise_floor[0].offset_mhz) > to_hz(
        nearest_mhz
    ):
        message = _(
            "Give a point at an offset of %(offset)s MHz or less, for the nearest receiver."
        )
        raise ValidationError({"value": message % {"offset": megahertz(nearest_mhz)}})
