"""Gaps filled from the generic cards, each value marked as assumed."""

import math
import re
from collections import defaultdict
from copy import deepcopy

from compute.messages import Message, some_of
from compute.sitefile.document import RADIO_LISTS, RadioList, RecordEntry, SiteDocument
from compute.typical.bands import likeliest_bands
from compute.typical.classifying import RadioTraits, class_of, is_dish, may_be_cellular, misfit
from compute.typical.followed_bands import band_of_radios_mhz, is_outgrown
from compute.units import Ints, to_hz, to_mhz
from core.tables.records import Remarks
from equipment.generic import GENERIC_CARDS, GenericCard, band_filter_values
from sites.importing.gaps import NEEDED, bandwidth_hz, lacks

# Low on purpose: a pair that passes with it will pass on most towers.
DEFAULT_ISOLATION_DB = 30.0

_CARDS = {(card.kind, card.family): card for card in GENERIC_CARDS}
# An estimate for the traffic beam of an array of 64 paths, which is what a registry lists.
_ACTIVE_GAIN_DBI = 24
_ACTIVE_WORDS = re.compile(
    r"\b(active|aas|aau\d*|air ?\d{4}|m-?mimo|(32|64)t\d\dr)\b|massive|beamform|активн"
)
_ACTIVE_FROM_MHZ = 2300
_ANTENNA_WORDS = {
    "dish": r"parabol|dish|grid|парабол|дзеркал|зеркал",
    "panel": r"panel|sector|cellular|панел|сектор|стільник|сотов",
    "yagi": r"yagi|\bягі|\bяги|хвильов|волнов",
    "omni": r"omni|coll?inear|dipole|whip|кол+[іи]н|дипол|штир|штыр",
}


def assume_gaps(document: SiteDocument, remarks: Remarks) -> None:
    """Positions are never made up, nor beamwidths: either could hide a coupling."""
    antennas = {antenna["id"]: antenna for antenna in document["antennas"]}
    out_of_band = []
    bands = likeliest_bands(*(_cellular_hz(document, kind) for kind in RADIO_LISTS))
    for kind in RADIO_LISTS:
        for radio in document[kind]:
            if (antenna := antennas.get(radio["antenna"])) is None:
                continue
            is_active = _is_active(antenna, radio)
            shape = "panel" if is_active else _shape(antenna)
            traits = traits_of_entry(radio, kind, shape)
            equipment = class_of(traits)
            card = _CARDS[kind.removesuffix("s"), equipment.key]
            if _fill_radio(radio, kind, card, bands) and misfit(traits):
                out_of_band.append(radio["id"])
            usual = _CARDS["antenna", shape or equipment.usual_antenna]
            _assume(
                antenna, "gain_dbi", _ACTIVE_GAIN_DBI if is_active else usual.values["gain_dbi"]
            )
    for name, carried_mhz in _carried_mhz(document).items():
        if name in antennas:
            _assume(antennas[name], "band_mhz", [*band_of_radios_mhz(carried_mhz)])
    if out_of_band:
        names = some_of(list(dict.fromkeys(out_of_band)))
        remarks.warn(Message("no generic card covers %(ids)s; the nearest is used", ids=names))


def follow_bands(document: SiteDocument) -> None:
    """Assume anew each assumed band that a retuned or an added radio has outgrown."""
    carried_mhz = _carried_mhz(document)
    for antenna in document["antennas"]:
        band_mhz, own_mhz = antenna.get("band_mhz"), carried_mhz[antenna["id"]]
        if band_mhz and "band_mhz" in antenna.get("assumed", ()) and is_outgrown(band_mhz, own_mhz):
            antenna["band_mhz"] = [*band_of_radios_mhz(own_mhz)]


def _cellular_hz(document: SiteDocument, kind: RadioList) -> list[int]:
    traits = (traits_of_entry(radio, kind) for radio in document[kind])
    return [to_hz(radio.frequency_mhz) for radio in traits if may_be_cellular(radio)]


def _carried_mhz(document: SiteDocument) -> dict[str, list[float]]:
    carried_mhz = defaultdict(list)
    for kind in RADIO_LISTS:
        for radio in document[kind]:
            carried_mhz[radio["antenna"]].append(radio["frequency_mhz"])
    return carried_mhz


def traits_of_entry(radio: RecordEntry, kind: RadioList, antenna_shape: str = "") -> RadioTraits:
    """What decides the class of a radio that is still JSON data, and may lack values."""
    return RadioTraits(
        radio["frequency_mhz"],
        _real_width_hz(radio),
        is_receiver=kind == "receivers",
        emission=radio.get("emission", ""),
        service=radio.get("service", ""),
        antenna_shape=antenna_shape,
    )


def _real_width_hz(radio: RecordEntry) -> float:
    curve = radio.get("mask") or radio.get("if_response")
    return bandwidth_hz(radio) or (curve[0]["width_mhz"] * 1e6 if curve else 0)


def mark_assumed(record: RecordEntry, key: str) -> None:
    record["assumed"] = sorted({*record.get("assumed", ()), key})


def _assume(record: RecordEntry, key: str, value: object) -> None:
    if key not in record:
        record[key] = deepcopy(value)
        mark_assumed(record, key)


def _is_active(antenna: RecordEntry, radio: RecordEntry) -> bool:
    """A beamforming array. In the lower bands, "active" only means that it has an amplifier."""
    is_named = bool(_ACTIVE_WORDS.search(antenna["id"].lower()))
    return (
        is_named and radio["frequency_mhz"] >= _ACTIVE_FROM_MHZ and _named_shape(antenna) != "dish"
    )


def _shape(antenna: RecordEntry) -> str:
    is_narrow = is_dish(antenna.get("gain_dbi"), antenna.get("beamwidth_h_deg"))
    return "dish" if is_narrow else _named_shape(antenna)


def _named_shape(antenna: RecordEntry) -> str:
    name = antenna["id"].lower()
    return next((shape for shape, words in _ANTENNA_WORDS.items() if re.search(words, name)), "")


def _fill_radio(radio: RecordEntry, kind: RadioList, card: GenericCard, bands: Ints) -> bool:
    missing = [key for key in NEEDED[kind] if lacks(radio, key)]
    card_hz = bandwidth_hz(card.values) or 1
    width_hz = _real_width_hz(radio) or card_hz
    values = _scaled(card.values, width_hz / card_hz)
    values |= band_filter_values(card, radio["frequency_mhz"], bands)
    values["necessary_bandwidth_mhz"] = to_mhz(width_hz)
    if "lo_mhz" in radio:
        values["if_mhz"] = round(abs(radio["lo_mhz"] - radio["frequency_mhz"]), 6)
    if "power_dbw" in values:
        # Spurious limits are levels, so a weaker carrier stands less far above them.
        weaker_db = max(values["power_dbw"] - radio.get("power_dbw", math.inf), 0)
        attenuation_db = values["spurious_attenuation_db"] - weaker_db
        values["spurious_attenuation_db"] = round(max(attenuation_db, 0), 1)
    for key in missing:
        _assume(radio, key, values[key])
    for key in ("service", "allowed_loss_db"):
        if missing and key in values:
            _assume(radio, key, values[key])
    return bool(missing)


def _scaled(values: RecordEntry, factor: float) -> RecordEntry:
    """A narrower radio hears less noise, but its preselector is no sharper than the card's."""
    scaled = dict(values)
    for key in values.keys() & {"mask", "if_response"}:
        scaled[key] = _widened(values[key], factor)
    if "preselector" in values:
        response = _widened(values["preselector"]["response"], max(factor, 1))
        scaled["preselector"] = {"response": response}
        gain_db = 10 * math.log10(min(factor, 1))
        scaled["sensitivity_dbw"] = round(values["sensitivity_dbw"] + gain_db, 1)
    return scaled


def _widened(curve: list[RecordEntry], factor: float) -> list[RecordEntry]:
    return [point | {"width_mhz": round(point["width_mhz"] * factor, 6)} for point in curve]
