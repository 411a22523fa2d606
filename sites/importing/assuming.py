"""Gaps filled from the generic cards, each value marked as assumed."""

import math
import re
from copy import deepcopy

from compute.messages import Message, some_of
from compute.sitefile.document import RADIO_LISTS, RadioList, RecordEntry, SiteDocument
from compute.typical.classes import EquipmentClass
from compute.typical.classifying import RadioTraits, class_of
from compute.units import to_mhz
from core.tables.records import Remarks
from equipment.generic import GENERIC_CARDS, GenericCard
from sites.importing.gaps import NEEDED, bandwidth_hz, lacks

# Low on purpose: a pair that passes with it will pass on most towers.
DEFAULT_ISOLATION_DB = 30.0

_CARDS = {(card.kind, card.family): card for card in GENERIC_CARDS}
_ANTENNA_WORDS = {
    "dish": r"parabol|dish|grid|парабол|дзеркал|зеркал",
    "panel": r"panel|sector|панел|сектор",
    "yagi": r"yagi|\bягі|\bяги|хвильов|волнов",
    "omni": r"omni|coll?inear|dipole|whip|кол+[іи]н|дипол|штир|штыр",
}


def assume_gaps(document: SiteDocument, remarks: Remarks) -> None:
    """Positions are never made up, nor beamwidths: either could hide a coupling."""
    antennas = {antenna["id"]: antenna for antenna in document["antennas"]}
    out_of_band = []
    for kind in RADIO_LISTS:
        for radio in document[kind]:
            if (antenna := antennas.get(radio["antenna"])) is None:
                continue
            shape = _shape(antenna)
            equipment = class_of_entry(radio, kind, shape)
            card = _CARDS[kind.removesuffix("s"), equipment.key]
            if _fill_radio(radio, kind, card) and not equipment.covers(radio["frequency_mhz"]):
                out_of_band.append(radio["id"])
            usual = _CARDS["antenna", shape or equipment.usual_antenna]
            _assume(antenna, "gain_dbi", usual.values["gain_dbi"])
    if out_of_band:
        names = some_of(list(dict.fromkeys(out_of_band)))
        remarks.warn(Message("no generic card covers %(ids)s; the nearest is used", ids=names))


def class_of_entry(radio: RecordEntry, kind: RadioList, antenna_shape: str = "") -> EquipmentClass:
    """The class of equipment of a radio that is still JSON data, and may lack values."""
    traits = RadioTraits(
        radio["frequency_mhz"],
        _real_width_hz(radio),
        is_receiver=kind == "receivers",
        emission=radio.get("emission", ""),
        service=radio.get("service", ""),
        antenna_shape=antenna_shape,
    )
    return class_of(traits)


def _real_width_hz(radio: RecordEntry) -> float:
    curve = radio.get("mask") or radio.get("if_response")
    return bandwidth_hz(radio) or (curve[0]["width_mhz"] * 1e6 if curve else 0)


def mark_assumed(record: RecordEntry, key: str) -> None:
    record["assumed"] = sorted({*record.get("assumed", ()), key})


def _assume(record: RecordEntry, key: str, value: object) -> None:
    if key not in record:
        record[key] = deepcopy(value)
        mark_assumed(record, key)


def _shape(antenna: RecordEntry) -> str:
    if antenna.get("gain_dbi", 0) > 27:
        return "dish"
    name = antenna["id"].lower()
    return next((shape for shape, words in _ANTENNA_WORDS.items() if re.search(words, name)), "")


def _fill_radio(radio: RecordEntry, kind: RadioList, card: GenericCard) -> bool:
    missing = [key for key in NEEDED[kind] if lacks(radio, key)]
    card_hz = bandwidth_hz(card.values) or 1
    width_hz = _real_width_hz(radio) or card_hz
    values = _scaled(card.values, width_hz / card_hz)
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
