"""The values that are not real data, numbered so that a level budget can carry them."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from compute.methods.field.level_budget import KNOWN
from compute.physics.scene import Scene
from compute.units import Ints

_BITS = 20


class Unknown(IntEnum):
    ISOLATION = 0
    PORT_ISOLATION = 1
    PASSIVE_INTERMOD = 2
    TRANSMIT_FILTERS = 3
    ISOLATOR = 4
    COMBINER = 5
    NOISE_FLOOR = 6
    SPURIOUS_ATTENUATION = 7
    RECEIVE_FILTERS = 8
    PRESELECTOR = 9
    BLOCKING_RANGE = 10
    INTERMOD_RANGE = 11
    SPURIOUS_RANGE = 12
    SELECTIVITY = 13
    COMPUTED_COUPLING = 14
    CONVERSION_LOSS = 15
    POWER = 16
    TRANSMIT_FEEDER = 17
    RECEIVE_FEEDER = 18

    def number(self, applies: ArrayLike, record: ArrayLike = 0, second: ArrayLike = 0) -> Ints:
        """`record` indexes the scene's antennas or transmitters. A receiver's value needs none."""
        return np.where(
            applies, (self.value << 2 * _BITS) + np.left_shift(record, _BITS) + second, KNOWN
        )


class Place(NamedTuple):
    """Where a value stands in the site file. One that `is_curve` varies with frequency."""

    list: str
    field: str
    is_curve: bool = False


PLACES = {
    Unknown.ISOLATION: Place("isolations", "isolation_db"),
    Unknown.PORT_ISOLATION: Place("antennas", "port_isolation_db"),
    Unknown.PASSIVE_INTERMOD: Place("antennas", "pim_dbc"),
    Unknown.TRANSMIT_FILTERS: Place("transmitters", "filters", is_curve=True),
    Unknown.ISOLATOR: Place("transmitters", "isolator_db"),
    Unknown.COMBINER: Place("transmitters", "combiner_isolation_db"),
    Unknown.NOISE_FLOOR: Place("transmitters", "noise_floor", is_curve=True),
    Unknown.SPURIOUS_ATTENUATION: Place("transmitters", "spurious_attenuation_db"),
    Unknown.RECEIVE_FILTERS: Place("receivers", "filters", is_curve=True),
    Unknown.PRESELECTOR: Place("receivers", "preselector", is_curve=True),
    Unknown.BLOCKING_RANGE: Place("receivers", "blocking_range_db"),
    Unknown.INTERMOD_RANGE: Place("receivers", "intermod_range_db"),
    Unknown.SPURIOUS_RANGE: Place("receivers", "spurious_range_db"),
    Unknown.SELECTIVITY: Place("receivers", "selectivity_db"),
    Unknown.COMPUTED_COUPLING: Place("isolations", "isolation_db"),
    Unknown.CONVERSION_LOSS: Place("transmitters", "conversion_loss_db"),
    Unknown.POWER: Place("transmitters", "power_dbw"),
    Unknown.TRANSMIT_FEEDER: Place("transmitters", "feeder_loss_db"),
    Unknown.RECEIVE_FEEDER: Place("receivers", "feeder_loss_db"),
}


# These span the error of the estimate's own model. No datum is missing for them.
MODEL_ERRORS = frozenset({Unknown.COMPUTED_COUPLING})


def kind_of(number: int) -> Unknown:
    return Unknown(number >> 2 * _BITS)


def place_of(number: int) -> Place:
    return PLACES[kind_of(number)]


def record_of(number: int, scene: Scene, receiver_id: str) -> str | list[str]:
    """An id or, for an isolation, the ids of its two antennas."""
    first, second = divmod(number % (1 << 2 * _BITS), 1 << _BITS)
    antennas = scene.antennas.records
    match place_of(number).list:
        case "isolations":
            return [antennas[first].id, antennas[second].id]
        case "antennas":
            return antennas[first].id
        case "transmitters":
            return scene.ids[first]
    return receiver_id
