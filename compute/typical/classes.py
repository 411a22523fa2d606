"""The one table of typical figures, by class of equipment.

Ranges and attenuations are the least to be expected. The typical cards are made from this table,
the field estimate spans from it, and the reservations try it. Stored sites rest on a released card,
so a change to a figure that a card shows needs a higher `edition` of its class.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field

from compute.messages import gettext_noop as _
from compute.typical import sources

# A curve's full widths in MHz, at the three depths in dB that the name of its field gives.
Widths = tuple[float, float, float]


@dataclass(frozen=True, kw_only=True)
class TransmitterFigures:
    """`sources` cites figures by their keys in a site file. Any other figure is an estimate."""

    power_dbw: float
    mask_3_30_end_mhz: Widths
    mask_end_db: float = 60
    spurious_attenuation_db: float
    out_of_band_attenuation_db: float = 60
    sources: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class ReceiverFigures:
    """`sources` is as a transmitter's. No card shows the three fields before it.

    `limits_dbw` are the levels at the socket to which the standard makes a range reach, so a more
    sensitive receiver has a greater range. `least_levels_dbw` are estimates of such levels for a
    wide receiver. `blocking_by_offset` has offsets in MHz, and what each adds to the range in dB.
    """

    service: str = "mobile"
    sensitivity_dbw: float
    protection_ratio_db: float
    if_mhz: float
    if_3_30_70_mhz: Widths
    preselector_3_30_end_mhz: Widths
    blocking_range_db: float
    intermod_range_db: float
    spurious_range_db: float
    selectivity_db: float
    preselector_end_db: float = 80
    allowed_loss_db: float | None = None
    limits_dbw: Mapping[str, float] = field(default_factory=dict)
    blocking_by_offset: tuple[tuple[float, float], ...] = ()
    least_levels_dbw: Mapping[str, float] = field(default_factory=dict)
    sources: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class EquipmentClass:
    """`band_mhz` is where such equipment usually works, and `usual_antenna` an antenna's shape."""

    key: str
    name: str
    band_mhz: tuple[float, float]
    step_mhz: float | None
    emission: str
    usual_antenna: str = "omni"
    edition: int = 2
    transmitter: TransmitterFigures | None
    receiver: ReceiverFigures

    def covers(self, frequency_mhz: float) -> bool:
        low_mhz, high_mhz = self.band_mhz
        return low_mhz <= frequency_mhz <= high_mhz


# 3GPP TS 36.104, 7.6.1.1 and 7.8.1, allow 6 dB of loss at −43 and −52 dBm. For 3 dB the
# interference must be 4.7 dB weaker, and so must a blocker. Two that mix need a third of that.
_CELLULAR_LIMITS_DBW = {"blocking_range_db": -77.7, "intermod_range_db": -83.6}
_WIDE_LEVELS_DBW = {"blocking_range_db": -73, "intermod_range_db": -82}
# The Dimetra MTS manual: −40, −35, −30 and −25 dBm from 50, 100, 200 and 500 kHz. The card's range
# reaches to −31 dBm. Each step is climbed in the last tenth before it.
_TETRA_BLOCKING = ((0.09, -9), (0.1, -4), (0.18, -4), (0.2, 1), (0.45, 1), (0.5, 6))
_NARROW_BLOCKING = ((0.05, -15), (0.5, 0))
_GSM_BLOCKING = ((0.6, -10), (3, 0))
_LIKE_LTE = dict.fromkeys(_CELLULAR_LIMITS_DBW, sources.LIKE_LTE)
_LAND_MOBILE_TRANSMITTER_SOURCES = {
    "spurious_attenuation_db": sources.MASK_D,
    "out_of_band_attenuation_db": sources.ADJACENT_POWER,
}
_LAND_MOBILE_RECEIVER_SOURCES = {
    "selectivity_db": sources.M_478,
    "intermod_range_db": sources.DR3000,
    "spurious_range_db": sources.DR3000,
}

# fmt: off
ANALOGUE_LAND_MOBILE = EquipmentClass(
    key="analogue_land_mobile", name=_("Analogue land mobile"),
    band_mhz=(30, 960), step_mhz=0.0125, emission="11K0F3E",
    transmitter=TransmitterFigures(
        power_dbw=14, mask_3_30_end_mhz=(0.011, 0.0154, 0.033),
        spurious_attenuation_db=64,
        sources=_LAND_MOBILE_TRANSMITTER_SOURCES,
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-146, protection_ratio_db=12, if_mhz=21.4,
        if_3_30_70_mhz=(0.011, 0.0154, 0.025), preselector_3_30_end_mhz=(3, 7.5, 21),
        blocking_range_db=84, intermod_range_db=70, spurious_range_db=70, selectivity_db=60,
        blocking_by_offset=_NARROW_BLOCKING, sources=_LAND_MOBILE_RECEIVER_SOURCES,
    ),
)
DIGITAL_LAND_MOBILE = EquipmentClass(
    key="digital_land_mobile", name=_("Digital land mobile"),
    band_mhz=(30, 960), step_mhz=0.0125, emission="7K60FXW",
    transmitter=TransmitterFigures(
        power_dbw=14, mask_3_30_end_mhz=(0.0076, 0.0106, 0.023),
        spurious_attenuation_db=64,
        sources=_LAND_MOBILE_TRANSMITTER_SOURCES,
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-147, protection_ratio_db=12, if_mhz=45,
        if_3_30_70_mhz=(0.0076, 0.012, 0.024), preselector_3_30_end_mhz=(3, 7.5, 21),
        blocking_range_db=84, intermod_range_db=70, spurious_range_db=70, selectivity_db=60,
        blocking_by_offset=_NARROW_BLOCKING, sources=_LAND_MOBILE_RECEIVER_SOURCES,
    ),
)
TETRA = EquipmentClass(
    key="tetra", name=_("TETRA base station"),
    band_mhz=(350, 870), step_mhz=0.025, emission="18K0G7W",
    transmitter=TransmitterFigures(
        power_dbw=14, mask_3_30_end_mhz=(0.018, 0.025, 0.05),
        spurious_attenuation_db=80,
        sources={"spurious_attenuation_db": sources.TETRA_RULES},
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-145, protection_ratio_db=19, if_mhz=45,
        if_3_30_70_mhz=(0.018, 0.026, 0.05), preselector_3_30_end_mhz=(5, 12, 30),
        blocking_range_db=84, intermod_range_db=65, spurious_range_db=70, selectivity_db=45,
        blocking_by_offset=_TETRA_BLOCKING,
        sources={"protection_ratio_db": sources.DIMETRA, "selectivity_db": sources.DIMETRA},
    ),
)
AIR_BAND = EquipmentClass(
    key="air_band", name=_("Air band"),
    band_mhz=(117.975, 137), step_mhz=0.025, emission="6K80A3E",
    transmitter=TransmitterFigures(
        power_dbw=14, mask_3_30_end_mhz=(0.0068, 0.0095, 0.02),
        spurious_attenuation_db=57,
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-137, protection_ratio_db=14, if_mhz=21.4,
        if_3_30_70_mhz=(0.015, 0.025, 0.044), preselector_3_30_end_mhz=(2, 5, 16),
        blocking_range_db=80, intermod_range_db=70, spurious_range_db=70, selectivity_db=60,
        blocking_by_offset=_NARROW_BLOCKING,
    ),
)
FM_BROADCAST = EquipmentClass(
    key="fm_broadcast", name=_("FM broadcast"),
    band_mhz=(65.8, 108), step_mhz=0.1, emission="256KF8E",
    transmitter=TransmitterFigures(
        power_dbw=30, mask_3_30_end_mhz=(0.2, 0.48, 1.2), mask_end_db=73,
        spurious_attenuation_db=73, out_of_band_attenuation_db=35,
        sources=dict.fromkeys(
            ("mask", "spurious_attenuation_db", "out_of_band_attenuation_db"), sources.FM_RULES
        ),
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-125, protection_ratio_db=37, if_mhz=10.7,
        if_3_30_70_mhz=(0.2, 0.36, 0.7), preselector_3_30_end_mhz=(2, 6, 25),
        blocking_range_db=79, intermod_range_db=60, spurious_range_db=70, selectivity_db=50,
    ),
)
TV_BROADCAST = EquipmentClass(
    key="tv_broadcast", name=_("Digital TV broadcast"),
    band_mhz=(47, 862), step_mhz=1, emission="7M61X7F",
    transmitter=TransmitterFigures(
        power_dbw=30, mask_3_30_end_mhz=(7.61, 8.2, 16),
        spurious_attenuation_db=60, out_of_band_attenuation_db=40,
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-110, protection_ratio_db=20, if_mhz=36,
        if_3_30_70_mhz=(7.61, 8.6, 12), preselector_3_30_end_mhz=(20, 50, 140),
        blocking_range_db=55, intermod_range_db=45, spurious_range_db=50, selectivity_db=40,
        least_levels_dbw=_WIDE_LEVELS_DBW,
    ),
)
GNSS = EquipmentClass(
    key="gnss", name=_("GNSS receiver"),
    band_mhz=(1164, 1610), step_mhz=None, emission="2M05G1D",
    transmitter=None,
    receiver=ReceiverFigures(
        sensitivity_dbw=-158.5, protection_ratio_db=-20, if_mhz=4.092, allowed_loss_db=1,
        if_3_30_70_mhz=(2.05, 4, 8), preselector_3_30_end_mhz=(30, 80, 300),
        blocking_range_db=88, intermod_range_db=78, spurious_range_db=70, selectivity_db=45,
        least_levels_dbw=_WIDE_LEVELS_DBW,
        sources={"sensitivity_dbw": sources.GPS},
    ),
)
# Base stations of today convert directly, and so have no intermediate frequency.
GSM = EquipmentClass(
    key="gsm", name=_("GSM base station"), edition=3,
    band_mhz=(824, 960), step_mhz=0.2, emission="271KG7W", usual_antenna="panel",
    transmitter=TransmitterFigures(
        power_dbw=13, mask_3_30_end_mhz=(0.2, 0.4, 0.8),
        spurious_attenuation_db=79,
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-134, protection_ratio_db=9, if_mhz=0,
        if_3_30_70_mhz=(0.2, 0.4, 1), preselector_3_30_end_mhz=(25, 40, 60),
        blocking_range_db=88, intermod_range_db=61, spurious_range_db=61, selectivity_db=50,
        preselector_end_db=90, blocking_by_offset=_GSM_BLOCKING,
    ),
)
DCS = EquipmentClass(
    key="dcs", name=_("DCS 1800 base station"), edition=3,
    band_mhz=(1710, 1990), step_mhz=0.2, emission="271KG7W", usual_antenna="panel",
    transmitter=TransmitterFigures(
        power_dbw=13, mask_3_30_end_mhz=(0.2, 0.4, 0.8),
        spurious_attenuation_db=73,
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-134, protection_ratio_db=9, if_mhz=0,
        if_3_30_70_mhz=(0.2, 0.4, 1), preselector_3_30_end_mhz=(75, 98, 120),
        blocking_range_db=79, intermod_range_db=55, spurious_range_db=61, selectivity_db=50,
        preselector_end_db=90, blocking_by_offset=_GSM_BLOCKING,
    ),
)
UMTS = EquipmentClass(
    key="umts", name=_("UMTS base station"), edition=1,
    band_mhz=(700, 2700), step_mhz=0.2, emission="5M00F9W", usual_antenna="panel",
    transmitter=TransmitterFigures(
        power_dbw=13, mask_3_30_end_mhz=(3.84, 5, 10), mask_end_db=45,
        spurious_attenuation_db=73, out_of_band_attenuation_db=45,
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-151, protection_ratio_db=-18, if_mhz=0,
        if_3_30_70_mhz=(3.84, 5.2, 7.5), preselector_3_30_end_mhz=(35, 46, 60),
        blocking_range_db=73.3, intermod_range_db=67.4, spurious_range_db=70, selectivity_db=45,
        preselector_end_db=90, limits_dbw=_CELLULAR_LIMITS_DBW, sources=_LIKE_LTE,
    ),
)
LTE = EquipmentClass(
    key="lte", name=_("LTE base station"), edition=3,
    band_mhz=(450, 3800), step_mhz=0.1, emission="10M0W7D", usual_antenna="panel",
    transmitter=TransmitterFigures(
        power_dbw=16, mask_3_30_end_mhz=(9, 10, 20), mask_end_db=45,
        spurious_attenuation_db=76, out_of_band_attenuation_db=45,
        sources={"spurious_attenuation_db": sources.LTE_SPURIOUS},
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-131.5, protection_ratio_db=3, if_mhz=0,
        if_3_30_70_mhz=(9, 10.5, 15), preselector_3_30_end_mhz=(35, 46, 60),
        blocking_range_db=53.8, intermod_range_db=47.9, spurious_range_db=70, selectivity_db=45,
        preselector_end_db=90, limits_dbw=_CELLULAR_LIMITS_DBW,
        sources={
            "sensitivity_dbw": sources.LTE_SENSITIVITY,
            **dict.fromkeys(_CELLULAR_LIMITS_DBW, sources.LTE_LIMITS),
        },
    ),
)
NR = EquipmentClass(
    key="nr", name=_("NR base station"), edition=3,
    band_mhz=(1710, 4200), step_mhz=0.015, emission="100MW7D", usual_antenna="panel",
    transmitter=TransmitterFigures(
        power_dbw=23, mask_3_30_end_mhz=(98, 100, 200), mask_end_db=45,
        spurious_attenuation_db=83, out_of_band_attenuation_db=45,
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-125.5, protection_ratio_db=3, if_mhz=0,
        if_3_30_70_mhz=(98, 105, 150), preselector_3_30_end_mhz=(200, 250, 290),
        blocking_range_db=47.8, intermod_range_db=41.9, spurious_range_db=70, selectivity_db=45,
        preselector_end_db=90, limits_dbw=_CELLULAR_LIMITS_DBW, sources=_LIKE_LTE,
    ),
)
RADIO_RELAY = EquipmentClass(
    key="radio_relay", name=_("Radio relay"),
    band_mhz=(1350, 86_000), step_mhz=3.5, emission="28M0D7W", usual_antenna="dish",
    transmitter=TransmitterFigures(
        power_dbw=-5, mask_3_30_end_mhz=(25, 34, 70),
        spurious_attenuation_db=55, out_of_band_attenuation_db=45,
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-103, protection_ratio_db=27, if_mhz=140, service="relay",
        if_3_30_70_mhz=(25, 34, 60), preselector_3_30_end_mhz=(56, 110, 260),
        blocking_range_db=55, intermod_range_db=40, spurious_range_db=60, selectivity_db=50,
        least_levels_dbw=_WIDE_LEVELS_DBW,
    ),
)
SATELLITE = EquipmentClass(
    key="satellite", name=_("Satellite converter"), edition=1,
    band_mhz=(3400, 12_750), step_mhz=None, emission="36M0G7W", usual_antenna="dish",
    transmitter=None,
    receiver=ReceiverFigures(
        sensitivity_dbw=-120, protection_ratio_db=8, if_mhz=1200, service="relay",
        if_3_30_70_mhz=(30, 40, 72), preselector_3_30_end_mhz=(1600, 2600, 5000),
        blocking_range_db=30, intermod_range_db=25, spurious_range_db=40, selectivity_db=30,
        allowed_loss_db=1,
    ),
)
LORA = EquipmentClass(
    key="lora", name=_("LoRa gateway"), edition=1,
    band_mhz=(433, 928), step_mhz=0.1, emission="125KF1D",
    transmitter=TransmitterFigures(
        power_dbw=-3, mask_3_30_end_mhz=(0.125, 0.2, 0.6),
        spurious_attenuation_db=57,
    ),
    receiver=ReceiverFigures(
        sensitivity_dbw=-167, protection_ratio_db=-20, if_mhz=0,
        if_3_30_70_mhz=(0.125, 0.2, 0.5), preselector_3_30_end_mhz=(30, 60, 120),
        blocking_range_db=90, intermod_range_db=80, spurious_range_db=70, selectivity_db=45,
        preselector_end_db=45, blocking_by_offset=((0.2, -15), (2, 0)),
    ),
)
CLASSES = (
    ANALOGUE_LAND_MOBILE, DIGITAL_LAND_MOBILE, TETRA, AIR_BAND, FM_BROADCAST, TV_BROADCAST, GNSS,
    GSM, DCS, UMTS, LTE, NR, RADIO_RELAY, SATELLITE, LORA,
)
# fmt: on
LAND_MOBILE_KEYS = (ANALOGUE_LAND_MOBILE.key, DIGITAL_LAND_MOBILE.key)
CELLULAR_KEYS = (GSM.key, DCS.key, UMTS.key, LTE.key, NR.key)
# The width of a converter's input, as a share of its frequency, where it gives no preselector.
SATELLITE_PRESELECTOR_SHARE = 0.4
