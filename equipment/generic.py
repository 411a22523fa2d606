"""Generic cards: typical values for a kind of equipment, not any maker's data.

`values` uses the keys of a site file. `band_mhz` is where such equipment usually works.
Ranges and attenuations are the least to be expected, and the field estimate spans from them.
Stored sites rest on a released card, so a change to one needs a higher edition.
"""

from typing import NamedTuple

from compute.messages import gettext_noop as _
from compute.sitefile.document import RecordEntry
from equipment import sources

_RADIO_EDITION = 2


class GenericCard(NamedTuple):
    kind: str
    family: str
    name: str
    band_mhz: tuple[float, float] | None
    step_mhz: float | None
    values: RecordEntry
    notes: str = ""
    edition: int = 1


class _Figures(NamedTuple):
    values: RecordEntry
    cited: tuple[str, ...]

    @property
    def notes(self) -> str:
        rest = sources.OTHERS_ESTIMATED if self.cited else sources.ALL_ESTIMATED
        return "\n".join((*self.cited, rest))


def _curve(*points: tuple[float, float]) -> list[dict[str, float]]:
    return [{"down_db": down_db, "width_mhz": width_mhz} for down_db, width_mhz in points]


def _transmitter(
    emission: str,
    power_dbw: float,
    widths_mhz: tuple[float, float, float],
    *cited: str,
    spurious_db: float,
    out_of_band_db: float = 60,
    mask_end_db: float = 60,
) -> _Figures:
    values = {
        "emission": emission,
        "power_dbw": power_dbw,
        "mask": _curve(*zip((3, 30, mask_end_db), widths_mhz, strict=True)),
        "spurious_attenuation_db": spurious_db,
        "out_of_band_attenuation_db": out_of_band_db,
    }
    return _Figures(values, cited)


def _receiver(
    emission: str,
    service: str,
    sensitivity_dbw: float,
    protection_ratio_db: float,
    if_mhz: float,
    if_widths_mhz: tuple[float, float, float],
    rf_widths_mhz: tuple[float, float, float],
    ranges_db: tuple[float, float, float],
    selectivity_db: float,
    *cited: str,
    **more: float,
) -> _Figures:
    ranges = ("blocking_range_db", "intermod_range_db", "spurious_range_db")
    values = {
        "emission": emission,
        "service": service,
        "sensitivity_dbw": sensitivity_dbw,
        "protection_ratio_db": protection_ratio_db,
        "if_mhz": if_mhz,
        "lo_side": "high",
        "if_response": _curve(*zip((3, 30, 70), if_widths_mhz, strict=True)),
        "preselector": {"response": _curve(*zip((3, 30, 80), rf_widths_mhz, strict=True))},
        **dict(zip(ranges, ranges_db, strict=True)),
        "selectivity_db": selectivity_db,
    }
    return _Figures(values | more, cited)


# fmt: off
_RADIOS = [
    ("analogue_land_mobile", _("Analogue land mobile"), (30, 960), 0.0125,
     _transmitter("11K0F3E", 14, (0.011, 0.0154, 0.033), sources.MASK_D, sources.ADJACENT_POWER, spurious_db=64),
     _receiver("11K0F3E", "mobile", -146, 12, 21.4, (0.011, 0.0154, 0.025), (3, 7.5, 21), (84, 70, 70), 60, sources.M_478, sources.DR3000)),
    ("digital_land_mobile", _("Digital land mobile"), (30, 960), 0.0125,
     _transmitter("7K60FXW", 14, (0.0076, 0.0106, 0.023), sources.MASK_D, sources.ADJACENT_POWER, spurious_db=64),
     _receiver("7K60FXW", "mobile", -147, 12, 45, (0.0076, 0.012, 0.024), (3, 7.5, 21), (84, 70, 70), 60, sources.M_478, sources.DR3000)),
    ("tetra", _("TETRA base station"), (350, 870), 0.025,
     _transmitter("18K0G7W", 14, (0.018, 0.025, 0.05), sources.TETRA_RULES, spurious_db=80),
     _receiver("18K0G7W", "mobile", -145, 19, 45, (0.018, 0.026, 0.05), (5, 12, 30), (84, 65, 70), 45, sources.DIMETRA)),
    ("air_band", _("Air band"), (117.975, 137), 0.025,
     _transmitter("6K80A3E", 14, (0.0068, 0.0095, 0.02), spurious_db=57),
     _receiver("6K80A3E", "mobile", -137, 14, 21.4, (0.015, 0.025, 0.044), (2, 5, 16), (80, 70, 70), 60)),
    ("fm_broadcast", _("FM broadcast"), (65.8, 108), 0.1,
     _transmitter("256KF8E", 30, (0.2, 0.48, 1.2), sources.FM_RULES, spurious_db=73, out_of_band_db=35, mask_end_db=73),
     _receiver("256KF8E", "mobile", -125, 37, 10.7, (0.2, 0.36, 0.7), (2, 6, 25), (79, 60, 70), 50)),
    ("tv_broadcast", _("Digital TV broadcast"), (47, 862), 1,
     _transmitter("7M61X7F", 30, (7.61, 8.2, 16), spurious_db=60, out_of_band_db=40),
     _receiver("7M61X7F", "mobile", -110, 20, 36, (7.61, 8.6, 12), (20, 50, 140), (55, 45, 50), 40)),
    ("gnss", _("GNSS receiver"), (1164, 1610), None,
     None,
     _receiver("2M05G1D", "mobile", -158.5, -20, 4.092, (2.05, 4, 8), (30, 80, 300), (88, 78, 70), 45, sources.GPS, allowed_loss_db=1)),
    ("gsm", _("GSM base station"), (824, 960), 0.2,
     _transmitter("271KG7W", 13, (0.2, 0.4, 0.8), spurious_db=79),
     _receiver("271KG7W", "mobile", -134, 9, 71, (0.2, 0.4, 1), (25, 40, 70), (88, 61, 61), 50)),
    ("dcs", _("DCS 1800 base station"), (1710, 1990), 0.2,
     _transmitter("271KG7W", 13, (0.2, 0.4, 0.8), spurious_db=73),
     _receiver("271KG7W", "mobile", -134, 9, 71, (0.2, 0.4, 1), (75, 100, 170), (79, 55, 61), 50)),
    ("lte", _("LTE base station"), (450, 3800), 0.1,
     _transmitter("10M0W7D", 16, (9, 10, 20), spurious_db=59, out_of_band_db=45, mask_end_db=45),
     _receiver("10M0W7D", "mobile", -131.5, 3, 140, (9, 10.5, 15), (35, 50, 85), (58.5, 49.5, 70), 45, sources.LTE_SENSITIVITY)),
    ("nr", _("NR base station"), (1710, 4200), 0.015,
     _transmitter("100MW7D", 23, (98, 100, 200), spurious_db=66, out_of_band_db=45, mask_end_db=45),
     _receiver("100MW7D", "mobile", -125.5, 3, 370, (98, 105, 150), (200, 280, 480), (52.5, 43.5, 70), 45, sources.NR_BLOCKING)),
    ("radio_relay", _("Radio relay"), (1350, 86_000), 3.5,
     _transmitter("28M0D7W", -5, (25, 34, 70), spurious_db=55, out_of_band_db=45),
     _receiver("28M0D7W", "relay", -103, 27, 140, (25, 34, 60), (56, 110, 260), (55, 40, 60), 50)),
]
_ANTENNAS: list[tuple[str, str, RecordEntry]] = [
    ("omni", _("Omnidirectional collinear"), {"gain_dbi": 5.15, "beamwidth_h_deg": 360, "beamwidth_v_deg": 35}),
    ("yagi", _("Yagi"), {"gain_dbi": 11, "beamwidth_h_deg": 55, "beamwidth_v_deg": 45}),
    ("panel", _("Sector panel"), {"gain_dbi": 17, "beamwidth_h_deg": 65, "beamwidth_v_deg": 8}),
    ("dish", _("Parabolic dish"), {"gain_dbi": 37, "beamwidth_h_deg": 2.3, "beamwidth_v_deg": 2.3}),
]
# fmt: on

GENERIC_CARDS = [
    *(
        GenericCard(
            kind, family, name, band_mhz, step_mhz, figures.values, figures.notes, _RADIO_EDITION
        )
        for family, name, band_mhz, step_mhz, *both in _RADIOS
        for kind, figures in zip(("transmitter", "receiver"), both, strict=True)
        if figures
    ),
    *(GenericCard("antenna", family, name, None, None, v) for family, name, v in _ANTENNAS),
]
CURRENT_EDITIONS = {(card.kind, card.name): card.edition for card in GENERIC_CARDS}
