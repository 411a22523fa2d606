"""The site as the field estimate reads it: without what it will not trust."""

from typing import Any, TypeVar

from compute.methods.field.level_budget import TYPICAL
from compute.physics.filters import has_bad_filters
from compute.sitefile.filters import fitted_parts
from compute.sitefile.models import Antenna, Radio, Receiver, Site, Transmitter
from compute.typical import emissions, figures
from compute.typical.classifying import dish_ids

_AnyRadio = TypeVar("_AnyRadio", bound=Radio)
_UNKNOWN_IF_ASSUMED = ("x_m", "y_m", "h_m", "port_isolation_db", "band_mhz")


def completed_site(site: Site) -> Site:
    """An assumed isolation, position or band becomes unknown, so that the three cases span it."""
    dishes = dish_ids(site)
    return site.model_copy(
        update={
            "antennas": tuple(a if site.is_distant(a) else _antenna(a) for a in site.antennas),
            "isolations": tuple(given for given in site.isolations if not given.assumed),
            "transmitters": tuple(_transmitter(completed_radio(t)) for t in site.transmitters),
            "receivers": tuple(_receiver(completed_radio(r), dishes) for r in site.receivers),
            # It marks the pairs that the three cases take over.
            "default_isolation_db": figures.ISOLATION_DB.item(TYPICAL),
        }
    )


def _antenna(antenna: Antenna) -> Antenna:
    doubted = {field: None for field in _UNKNOWN_IF_ASSUMED if field in antenna.assumed}
    return antenna.model_copy(update=doubted) if doubted else antenna


def completed_radio(radio: _AnyRadio) -> _AnyRadio:
    """Of a chain that is assumed, only the fitted parts are read, and the rest is unknown."""
    parts = fitted_parts(radio.filters)
    if "filters" in radio.assumed:
        radio = radio.model_copy(update={"filters": parts, "unknown": (*radio.unknown, "filters")})
    if not has_bad_filters(radio):
        return radio
    # A receiver pays for its fitted parts, however much they take.
    return radio.model_copy(update={"filters": () if isinstance(radio, Transmitter) else parts})


def _receiver(receiver: Receiver, dishes: set[str]) -> Receiver:
    """Its service tells its class of equipment that it is on a dish."""
    is_relay = receiver.antenna in dishes
    return receiver.model_copy(update={"service": "relay"}) if is_relay else receiver


def _transmitter(transmitter: Transmitter) -> Transmitter:
    typical: dict[str, Any] = {}
    if transmitter.conversion_loss_db is None:
        typical["conversion_loss_db"] = figures.CONVERSION_LOSS_DB.item(TYPICAL)
    if transmitter.noise_floor is None:
        typical["noise_floor"] = emissions.typical_noise_floor(transmitter)
    return transmitter.model_copy(update={**typical, "assumed": (*transmitter.assumed, *typical)})
