"""Which generic card suits a radio, by its frequency, its emission and its antenna."""

import math
import re

from compute.sitefile.document import RecordEntry
from equipment.generic import GENERIC_CARDS
from sites.importing.gaps import bandwidth_hz

_BAND_MHZ = {card.family: card.band_mhz or (0, math.inf) for card in GENERIC_CARDS}
_DIGITAL_EMISSION = re.compile(r"\D[179XХ]\D{1,3}$", re.IGNORECASE)
_TETRA_EMISSION = re.compile(r"[GD][17]\D{1,3}$", re.IGNORECASE)
_VIDEO_EMISSION = re.compile(r"\D[1-9X]F(\D\D)?$", re.IGNORECASE)
_WIDEST_LAND_MOBILE_HZ = 100_000
_WIDEST_LTE_HZ = 20_000_000
_NR_ALONE_FROM_MHZ = 3300
_GNSS_BANDS_MHZ = ((1164, 1240), (1559, 1610))


def covers(family: str, radio: RecordEntry) -> bool:
    low_mhz, high_mhz = _BAND_MHZ[family]
    return bool(low_mhz <= radio["frequency_mhz"] <= high_mhz)


def real_width_hz(radio: RecordEntry) -> float:
    curve = radio.get("mask") or radio.get("if_response")
    return bandwidth_hz(radio) or (curve[0]["width_mhz"] * 1e6 if curve else 0)


def family_of(radio: RecordEntry, kind: str, antenna_shape: str) -> str:
    frequency_mhz, width_hz = radio["frequency_mhz"], real_width_hz(radio)
    is_wide = width_hz > _WIDEST_LAND_MOBILE_HZ
    is_link = antenna_shape == "dish" or radio.get("service") == "relay"
    if is_link and (is_wide or covers("radio_relay", radio)):
        return "radio_relay"
    if _is_television(radio, width_hz):
        return "tv_broadcast"
    if covers("fm_broadcast", radio) and (is_wide or (not width_hz and frequency_mhz >= 87.5)):
        return "fm_broadcast"
    if covers("air_band", radio) and not is_wide:
        return "air_band"
    in_gnss_band = any(low <= frequency_mhz <= high for low, high in _GNSS_BANDS_MHZ)
    if kind == "receivers" and in_gnss_band and (is_wide or not width_hz):
        return "gnss"
    if cellular := _cellular_family(radio, width_hz, antenna_shape):
        return cellular
    if is_wide or covers("radio_relay", radio):
        return "radio_relay"
    return _land_mobile_family(radio, width_hz)


def _is_television(radio: RecordEntry, width_hz: float) -> bool:
    """Digital sound broadcasting in band III takes this card too."""
    frequency_mhz = radio["frequency_mhz"]
    if not covers("tv_broadcast", radio) or width_hz < 1e6:
        return False
    if frequency_mhz <= 230 or _VIDEO_EMISSION.search(radio.get("emission", "")):
        return True
    # No cellular channel is this wide.
    return bool(frequency_mhz >= 470 and 5.2e6 < width_hz <= 8e6)


def _cellular_family(radio: RecordEntry, width_hz: float, antenna_shape: str) -> str | None:
    if 150_000 <= width_hz <= 400_000:
        return next((family for family in ("gsm", "dcs") if covers(family, radio)), None)
    frequency_mhz = radio["frequency_mhz"]
    looks_cellular = not width_hz and antenna_shape == "panel" and frequency_mhz >= 690
    if width_hz <= 1e6 and not looks_cellular:
        return None
    if covers("nr", radio) and (width_hz > _WIDEST_LTE_HZ or frequency_mhz >= _NR_ALONE_FROM_MHZ):
        return "nr"
    return "lte" if covers("lte", radio) else None


def _land_mobile_family(radio: RecordEntry, width_hz: float) -> str:
    emission = radio.get("emission", "")
    if covers("tetra", radio) and 17_000 <= width_hz <= 25_000 and _TETRA_EMISSION.search(emission):
        return "tetra"
    return "digital_land_mobile" if _DIGITAL_EMISSION.search(emission) else "analogue_land_mobile"
