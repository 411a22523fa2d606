"""Generic cards: typical values for a class of equipment, not any maker's data.

A radio's card is its row of `compute.typical.classes`, under the keys of a site file.
Stored sites rest on a released card, so a change to one needs a higher edition.
"""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from compute.messages import gettext_noop as _
from compute.sitefile.document import RecordEntry
from compute.typical import cellular, sources
from compute.typical.bands import station_bands
from compute.typical.classes import (
    CELLULAR_KEYS,
    CLASSES,
    EquipmentClass,
    ReceiverFigures,
    TransmitterFigures,
    Widths,
)
from compute.units import Ints, to_hz


class GenericCard(NamedTuple):
    """`family` is the key of its class of equipment, or an antenna's shape."""

    kind: str
    family: str
    name: str
    band_mhz: tuple[float, float] | None
    step_mhz: float | None
    values: RecordEntry
    notes: str = ""
    edition: int = 1


def _cards_of(equipment: EquipmentClass) -> Iterator[GenericCard]:
    def card(kind: str, values: RecordEntry, cited: Mapping[str, str]) -> GenericCard:
        rest = sources.OTHERS_ESTIMATED if cited else sources.ALL_ESTIMATED
        return GenericCard(
            kind,
            equipment.key,
            equipment.name,
            equipment.band_mhz,
            equipment.step_mhz,
            {"emission": equipment.emission, **values},
            "\n".join(dict.fromkeys((*cited.values(), rest))),
            equipment.edition,
        )

    if transmitter := equipment.transmitter:
        yield card("transmitter", _transmitter_values(transmitter), transmitter.sources)
    yield card("receiver", _receiver_values(equipment.receiver), equipment.receiver.sources)


def _transmitter_values(figures: TransmitterFigures) -> RecordEntry:
    return {
        "power_dbw": figures.power_dbw,
        "mask": _curve(figures.mask_3_30_end_mhz, figures.mask_end_db),
        "spurious_attenuation_db": figures.spurious_attenuation_db,
        "out_of_band_attenuation_db": figures.out_of_band_attenuation_db,
    }


def _receiver_values(figures: ReceiverFigures) -> RecordEntry:
    values: RecordEntry = {
        "service": figures.service,
        "sensitivity_dbw": figures.sensitivity_dbw,
        "protection_ratio_db": figures.protection_ratio_db,
        "if_mhz": figures.if_mhz,
        "lo_side": "high",
        "if_response": _curve(figures.if_3_30_70_mhz, 70),
        "preselector": {
            "response": _curve(figures.preselector_3_30_end_mhz, figures.preselector_end_db)
        },
        "blocking_range_db": figures.blocking_range_db,
        "intermod_range_db": figures.intermod_range_db,
        "spurious_range_db": figures.spurious_range_db,
        "selectivity_db": figures.selectivity_db,
    }
    if figures.allowed_loss_db is not None:
        values["allowed_loss_db"] = figures.allowed_loss_db
    return values


def band_filter_values(
    card: GenericCard, frequency_mhz: float, likeliest: Ints | None = None
) -> RecordEntry:
    """For a base station's receiver: its band's filter as the preselector, in place of the card's.

    The printed methods read it so. It is empty for other equipment, and outside every band.
    `likeliest` tells overlapping bands apart, as in `station_bands`.
    """
    bands = station_bands(np.array([to_hz(frequency_mhz)]), is_receiver=True, likeliest=likeliest)
    if card.kind != "receiver" or card.family not in CELLULAR_KEYS or bands.belonging.item() < 1:
        return {}
    low_mhz, high_mhz = (bands.own_hz[:, 0] / 1e6).tolist()
    skirt_mhz, end_db = cellular.skirt_hz(bands).item() / 1e6, cellular.STOP_BAND_DB
    at_3, at_30, at_end = (
        round(high_mhz - low_mhz + 2 * skirt_mhz * (down_db / end_db) ** 0.5, 1)
        for down_db in (3, 30, end_db)
    )
    response = _curve((at_3, at_30, at_end), end_db)
    return {"preselector": {"centre_mhz": (low_mhz + high_mhz) / 2, "response": response}}


def _curve(widths_mhz: Widths, end_db: float) -> list[dict[str, float]]:
    points = zip((3, 30, end_db), widths_mhz, strict=True)
    return [{"down_db": down_db, "width_mhz": width_mhz} for down_db, width_mhz in points]


# fmt: off
_ANTENNAS: list[tuple[str, str, RecordEntry]] = [
    ("omni", _("Omnidirectional collinear"), {"gain_dbi": 5.15, "beamwidth_h_deg": 360, "beamwidth_v_deg": 35}),
    ("yagi", _("Yagi"), {"gain_dbi": 11, "beamwidth_h_deg": 55, "beamwidth_v_deg": 45}),
    ("panel", _("Sector panel"), {"gain_dbi": 17, "beamwidth_h_deg": 65, "beamwidth_v_deg": 8}),
    ("dish", _("Parabolic dish"), {"gain_dbi": 37, "beamwidth_h_deg": 2.3, "beamwidth_v_deg": 2.3}),
]
# fmt: on

GENERIC_CARDS = [
    *(card for equipment in CLASSES for card in _cards_of(equipment)),
    *(GenericCard("antenna", family, name, None, None, v) for family, name, v in _ANTENNAS),
]
CURRENT_EDITIONS = {(card.kind, card.name): card.edition for card in GENERIC_CARDS}
