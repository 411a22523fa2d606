"""Which class of equipment a radio is, by its frequency, its emission and its antenna."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from compute.physics.envelopes import is_analogue
from compute.physics.scene import signal_width_hz
from compute.sitefile.designators import emission_class
from compute.sitefile.models import Radio, Receiver, Site
from compute.typical import classes
from compute.typical.antennas import DISH_NARROWER_THAN_DEG
from compute.typical.bands import station_bands
from compute.typical.classes import EquipmentClass
from compute.units import WIDE_FROM_HZ, to_hz

WIDEST_LAND_MOBILE_HZ = 100_000
# An active 5G panel reaches about 26 dBi.
_DISH_ABOVE_DBI = 27

_DIGITAL_EMISSION = re.compile(r"\D[179XХ]\D{1,3}$", re.IGNORECASE)
_TETRA_EMISSION = re.compile(r"[GD][17]\D{1,3}$", re.IGNORECASE)
_VIDEO_EMISSION = re.compile(r"\D[1-9X]F(\D\D)?$", re.IGNORECASE)
_USUAL_LAND_MOBILE_HZ = 30_000
_GSM_WIDTHS_HZ = (150_000, 400_000)
_WIDEST_LORA_HZ = 520_000
_WIDEST_LTE_HZ = 20_000_000
_NR_ALONE_FROM_MHZ = 3300
_GNSS_BANDS_MHZ = ((1164, 1240), (1559, 1610))
_LORA_BANDS_MHZ = ((433, 435), (863, 870), (902, 928))
_SATELLITE_BANDS_MHZ = ((3400, 4200), (10_700, 12_750))
_TRANSPONDER_WIDTHS_MHZ = (33, 36, 54, 72)
_RELAY_WIDTHS_MHZ = (28, 29, 30, 40, 56)


class RadioTraits(NamedTuple):
    """What decides a radio's class. A width that is not known is 0, and such a text is empty."""

    frequency_mhz: float
    width_hz: float
    is_receiver: bool
    emission: str = ""
    service: str = ""
    antenna_shape: str = ""


def traits_of(radio: Radio) -> RadioTraits:
    """For a site file's radio. An import has put its antenna's say in its service and width."""
    return RadioTraits(
        radio.frequency_mhz,
        signal_width_hz(radio),
        isinstance(radio, Receiver),
        radio.emission or "",
        radio.service if isinstance(radio, Receiver) else "",
    )


def class_of_receiver(receiver: Receiver) -> EquipmentClass:
    return class_of(traits_of(receiver))


def is_dish(gain_dbi: float | None, beamwidth_h_deg: float | None) -> bool:
    """An array may have a dish's gain, but it covers a sector."""
    return (gain_dbi or 0) > _DISH_ABOVE_DBI and (beamwidth_h_deg or 0) < DISH_NARROWER_THAN_DEG


def dish_ids(site: Site) -> set[str]:
    return {a.id for a in site.antennas if is_dish(a.gain_dbi, a.beamwidth_h_deg)}


@lru_cache(maxsize=4096)
def class_of(radio: RadioTraits) -> EquipmentClass:
    """The first class that fits, in the order of docs/typical-cards.md, else the nearest."""
    frequency_mhz, width_hz = radio.frequency_mhz, radio.width_hz
    is_broad = width_hz > WIDEST_LAND_MOBILE_HZ
    in_relay_band = classes.RADIO_RELAY.covers(frequency_mhz)
    if _is_satellite(radio):
        return classes.SATELLITE
    if (is_broad or in_relay_band) and _is_on_a_dish(radio):
        return classes.RADIO_RELAY
    if _is_television(radio):
        return classes.TV_BROADCAST
    may_be_fm = is_broad or (not width_hz and frequency_mhz >= 87.5)
    if may_be_fm and classes.FM_BROADCAST.covers(frequency_mhz):
        return classes.FM_BROADCAST
    if classes.AIR_BAND.covers(frequency_mhz) and not is_broad:
        return classes.AIR_BAND
    if radio.is_receiver and _is_in(_GNSS_BANDS_MHZ, frequency_mhz) and (is_broad or not width_hz):
        return classes.GNSS
    if _is_in(_LORA_BANDS_MHZ, frequency_mhz) and _is_like_lora(radio):
        return classes.LORA
    if cellular := _cellular_class(radio):
        return cellular
    is_relay = in_relay_band or width_hz >= WIDE_FROM_HZ
    return classes.RADIO_RELAY if is_relay else _land_mobile_class(radio)


@lru_cache(maxsize=4096)
def misfit(radio: RadioTraits) -> float:
    """0 if its class's card fits the radio, rising to 1 where the card says little about it."""
    equipment = class_of(radio)
    if equipment.key in classes.CELLULAR_KEYS:
        # A terminal or a repeater has the band's halves the other way round, and is much alike.
        turned = radio._replace(is_receiver=not radio.is_receiver)
        return 1 - max(_in_a_cellular_band(radio), _in_a_cellular_band(turned))
    low_mhz, high_mhz = equipment.band_mhz
    ratio = max(low_mhz / radio.frequency_mhz, radio.frequency_mhz / high_mhz, 1)
    if equipment.key in classes.LAND_MOBILE_KEYS:
        ratio = max(ratio, radio.width_hz / _USUAL_LAND_MOBILE_HZ)
    elif equipment is classes.RADIO_RELAY and is_analogue(radio.emission):
        return 1
    return min(math.log2(ratio), 1)


def may_be_cellular(radio: RadioTraits) -> bool:
    """Whether it is a base station if it is in a cellular band. Its frequency has no say here."""
    if is_analogue(radio.emission) or _VIDEO_EMISSION.search(radio.emission):
        return False
    is_other = _is_on_a_dish(radio) or _is_like_lora(radio) or _has_tv_width(radio)
    return radio.width_hz >= _GSM_WIDTHS_HZ[0] and not is_other


def _in_a_cellular_band(radio: RadioTraits) -> float:
    tuned_hz = np.array([to_hz(radio.frequency_mhz)])
    return float(station_bands(tuned_hz, radio.is_receiver).belonging.item())


def _is_in(bands_mhz: tuple[tuple[int, int], ...], frequency_mhz: float) -> bool:
    return any(low <= frequency_mhz <= high for low, high in bands_mhz)


def _is_on_a_dish(radio: RadioTraits) -> bool:
    return radio.antenna_shape == "dish" or radio.service == "relay"


def _is_satellite(radio: RadioTraits) -> bool:
    """Radio relays share both bands, but have other widths, and are rare in the lower one."""
    if not radio.is_receiver or not _is_in(_SATELLITE_BANDS_MHZ, radio.frequency_mhz):
        return False
    width_mhz = round(radio.width_hz / 1e6)
    if radio.frequency_mhz <= 4200 and _is_on_a_dish(radio):
        return width_mhz not in _RELAY_WIDTHS_MHZ
    return width_mhz in _TRANSPONDER_WIDTHS_MHZ


def _is_like_lora(radio: RadioTraits) -> bool:
    """Its channels are 125, 250 or 500 kHz wide. Only the class tells the wider from cellular."""
    if not WIDEST_LAND_MOBILE_HZ < radio.width_hz <= _WIDEST_LORA_HZ or is_analogue(radio.emission):
        return False
    carries_data = (emission_class(radio.emission) or "")[1:3] in ("1D", "XD")
    return radio.width_hz < _GSM_WIDTHS_HZ[0] or carries_data


def _has_tv_width(radio: RadioTraits) -> bool:
    """No cellular channel is this wide."""
    return 5.2e6 < radio.width_hz <= 8e6


def _is_television(radio: RadioTraits) -> bool:
    """Digital sound broadcasting in band III is of this class too."""
    if not classes.TV_BROADCAST.covers(radio.frequency_mhz) or radio.width_hz < WIDE_FROM_HZ:
        return False
    if radio.frequency_mhz <= 230 or _VIDEO_EMISSION.search(radio.emission):
        return True
    return radio.frequency_mhz >= 470 and _has_tv_width(radio)


def _cellular_class(radio: RadioTraits) -> EquipmentClass | None:
    frequency_mhz, width_hz = radio.frequency_mhz, radio.width_hz
    if is_analogue(radio.emission):
        return None
    if _GSM_WIDTHS_HZ[0] <= width_hz <= _GSM_WIDTHS_HZ[1]:
        for gsm in (classes.GSM, classes.DCS):
            if gsm.covers(frequency_mhz):
                return gsm
    looks_cellular = not width_hz and radio.antenna_shape == "panel" and frequency_mhz >= 690
    is_in_band = may_be_cellular(radio) and _in_a_cellular_band(radio) > 0
    if width_hz <= WIDE_FROM_HZ and not looks_cellular and not is_in_band:
        return None
    is_beyond_lte = width_hz > _WIDEST_LTE_HZ or frequency_mhz >= _NR_ALONE_FROM_MHZ
    if is_beyond_lte and classes.NR.covers(frequency_mhz):
        return classes.NR
    is_wcdma = emission_class(radio.emission) == "F9W" or width_hz <= 4.2e6
    if is_wcdma and 3.8e6 <= width_hz <= 5e6 and classes.UMTS.covers(frequency_mhz):
        return classes.UMTS
    return classes.LTE if classes.LTE.covers(frequency_mhz) else None


def _land_mobile_class(radio: RadioTraits) -> EquipmentClass:
    is_like_tetra = 17_000 <= radio.width_hz <= 25_000 and _TETRA_EMISSION.search(radio.emission)
    if is_like_tetra and classes.TETRA.covers(radio.frequency_mhz):
        return classes.TETRA
    is_digital = _DIGITAL_EMISSION.search(radio.emission)
    return classes.DIGITAL_LAND_MOBILE if is_digital else classes.ANALOGUE_LAND_MOBILE
