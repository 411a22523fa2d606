"""Which class of equipment a radio is, by its frequency, its emission and its antenna."""

import re
from typing import NamedTuple

from compute.physics.scene import signal_width_hz
from compute.sitefile.models import Receiver
from compute.typical import classes
from compute.typical.classes import EquipmentClass
from compute.units import WIDE_FROM_HZ

_DIGITAL_EMISSION = re.compile(r"\D[179XХ]\D{1,3}$", re.IGNORECASE)
_TETRA_EMISSION = re.compile(r"[GD][17]\D{1,3}$", re.IGNORECASE)
_VIDEO_EMISSION = re.compile(r"\D[1-9X]F(\D\D)?$", re.IGNORECASE)
_WIDEST_LAND_MOBILE_HZ = 100_000
_WIDEST_LTE_HZ = 20_000_000
_NR_ALONE_FROM_MHZ = 3300
_GNSS_BANDS_MHZ = ((1164, 1240), (1559, 1610))


class RadioTraits(NamedTuple):
    """What decides a radio's class. A width that is not known is 0, and such a text is empty."""

    frequency_mhz: float
    width_hz: float
    is_receiver: bool
    emission: str = ""
    service: str = ""
    antenna_shape: str = ""


def class_of_receiver(receiver: Receiver) -> EquipmentClass:
    """For a site file's receiver. An import has put its antenna's say in its service and width."""
    traits = RadioTraits(
        receiver.frequency_mhz,
        signal_width_hz(receiver),
        is_receiver=True,
        emission=receiver.emission or "",
        service=receiver.service,
    )
    return class_of(traits)


def class_of(radio: RadioTraits) -> EquipmentClass:
    """The first class that fits, in the order of docs/typical-cards.md, else the nearest."""
    frequency_mhz, width_hz = radio.frequency_mhz, radio.width_hz
    is_broad = width_hz > _WIDEST_LAND_MOBILE_HZ
    may_be_relay = is_broad or classes.RADIO_RELAY.covers(frequency_mhz)
    if may_be_relay and (radio.antenna_shape == "dish" or radio.service == "relay"):
        return classes.RADIO_RELAY
    if _is_television(radio):
        return classes.TV_BROADCAST
    may_be_fm = is_broad or (not width_hz and frequency_mhz >= 87.5)
    if may_be_fm and classes.FM_BROADCAST.covers(frequency_mhz):
        return classes.FM_BROADCAST
    if classes.AIR_BAND.covers(frequency_mhz) and not is_broad:
        return classes.AIR_BAND
    in_gnss_band = any(low <= frequency_mhz <= high for low, high in _GNSS_BANDS_MHZ)
    if radio.is_receiver and in_gnss_band and (is_broad or not width_hz):
        return classes.GNSS
    if cellular := _cellular_class(radio):
        return cellular
    return classes.RADIO_RELAY if may_be_relay else _land_mobile_class(radio)


def _is_television(radio: RadioTraits) -> bool:
    """Digital sound broadcasting in band III is of this class too."""
    if not classes.TV_BROADCAST.covers(radio.frequency_mhz) or radio.width_hz < WIDE_FROM_HZ:
        return False
    if radio.frequency_mhz <= 230 or _VIDEO_EMISSION.search(radio.emission):
        return True
    # No cellular channel is this wide.
    return radio.frequency_mhz >= 470 and 5.2e6 < radio.width_hz <= 8e6


def _cellular_class(radio: RadioTraits) -> EquipmentClass | None:
    frequency_mhz, width_hz = radio.frequency_mhz, radio.width_hz
    if 150_000 <= width_hz <= 400_000:
        return next((gsm for gsm in (classes.GSM, classes.DCS) if gsm.covers(frequency_mhz)), None)
    looks_cellular = not width_hz and radio.antenna_shape == "panel" and frequency_mhz >= 690
    if width_hz <= WIDE_FROM_HZ and not looks_cellular:
        return None
    is_beyond_lte = width_hz > _WIDEST_LTE_HZ or frequency_mhz >= _NR_ALONE_FROM_MHZ
    if is_beyond_lte and classes.NR.covers(frequency_mhz):
        return classes.NR
    return classes.LTE if classes.LTE.covers(frequency_mhz) else None


def _land_mobile_class(radio: RadioTraits) -> EquipmentClass:
    is_like_tetra = 17_000 <= radio.width_hz <= 25_000 and _TETRA_EMISSION.search(radio.emission)
    if is_like_tetra and classes.TETRA.covers(radio.frequency_mhz):
        return classes.TETRA
    is_digital = _DIGITAL_EMISSION.search(radio.emission)
    return classes.DIGITAL_LAND_MOBILE if is_digital else classes.ANALOGUE_LAND_MOBILE
