"""A measured value in a site file: it is real data, so it loses its marks."""

from copy import deepcopy
from dataclasses import replace
from typing import Any, NamedTuple, cast

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from compute import Site, parse_site
from compute.methods.field.stop_bands import stop_band_points
from compute.physics.filters import OWN_CHANNEL_LOSS_DB, has_bad_filters
from compute.planning.changes import SiteEdit, read_edit
from compute.results.result import Result, ValueToMeasure
from compute.sitefile.document import ListName, RecordEntry, SiteDocument
from compute.sitefile.editing import DocumentStore, RecordStore, apply_edit
from compute.sitefile.filters import Filter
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
    transmitter = next(t for t in site.transmitters if t.id == wanted["record"])
    return transmitter.isolator_db is None and not asks_for_stop_band(site, wanted)


def asks_for_stop_band(site: Site, wanted: ValueToMeasure) -> bool:
    """Whether the radio's filters are all listed, but not known at the frequency in question."""
    if wanted["field"] != "filters":
        return False
    radio = _radio(site, wanted)
    return "filters" not in (*radio.unknown, *radio.assumed)


def new_values(measured: Measured, entry: RecordEntry) -> dict[str, Any]:
    """For this record, under the site file's keys. A sweep joins the filters that are real."""
    field, value = measured.wanted["field"], measured.value
    if field == "preselector":
        return {field: (entry.get(field) or {}) | {"response": value}}
    if field != "filters":
        return {field: value}
    isolator = {} if measured.isolator_db is None else {"isolator_db": measured.isolator_db}
    is_assumed = "filters" in entry.get("assumed", ())
    if not is_assumed and "filters" not in entry.get("unknown", ()):
        chain = [Filter.model_validate(link) for link in entry.get("filters") or ()]
        at_hz = to_hz(measured.wanted["at_mhz"] or 0)
        value = stop_band_points(chain, to_hz(entry["frequency_mhz"]), at_hz, value)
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
    before, document, wanted = parse_site(document), deepcopy(document), measured.wanted
    distant = before.area.antenna_ids if before.area else frozenset()
    if wanted["list"] == "isolations" and not distant.isdisjoint(wanted["record"]):
        message = _("The loss to a distant antenna cannot be stored. It stays a condition.")
        raise ValidationError({"value": message})
    if is_stop_band := asks_for_stop_band(before, wanted):
        _check_stop_band(measured)
    enter_into(DocumentStore(document), measured)
    after = parse_site(document)
    if not is_stop_band:
        _check_curve(after, result, wanted)
    if needs_isolator(before, wanted) and measured.isolator_db is None:
        raise ValidationError({"isolator_db": _("Give 0 if it has no isolator.")})
    return document


def _radio(site: Site, wanted: ValueToMeasure) -> Radio:
    radios: tuple[Radio, ...] = getattr(site, wanted["list"])
    return next(radio for radio in radios if radio.id == wanted["record"])


def _check_stop_band(measured: Measured) -> None:
    at_mhz = measured.wanted["at_mhz"] or 0
    try:
        points = Filter.model_validate({"kind": "measured", "points": measured.value}).points or ()
    except ValueError:
        message = _("Give at least two points of frequency and loss, by rising frequency.")
        raise ValidationError({"value": message}) from None
    if not to_hz(points[0][0]) < to_hz(at_mhz) < to_hz(points[-1][0]):
        message = _("The curve must have points on both sides of %(at)s MHz.")
        raise ValidationError({"value": message % {"at": megahertz(at_mhz)}})


def _check_curve(site: Site, result: Result, wanted: ValueToMeasure) -> None:
    if (at_mhz := wanted["at_mhz"]) is None:
        return
    radio = _radio(site, wanted)
    if wanted["field"] == "filters":
        _check_sweep(radio, at_mhz)
    elif wanted["field"] == "noise_floor" and isinstance(radio, Transmitter):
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
