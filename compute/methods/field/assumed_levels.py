"""A radio's power and its feeder's loss, which the three cases span where they are assumed."""

from collections.abc import Sequence

import numpy as np

from compute.methods.field.level_budget import LevelBudget
from compute.methods.field.unknowns import Unknown
from compute.physics.scene import Scene
from compute.sitefile.models import Radio, Receiver
from compute.typical.cases import by_case
from compute.units import Flags, Floats

# Estimates. One class of equipment has sets of a quarter to four times its usual power.
_POWER_DB, _FEEDER_LOSS_DB = by_case(-6, 0, 6), by_case(3, 0, -3)


def carrier_power(scene: Scene) -> LevelBudget:
    """One of unknown power is never heard, so its figure only keeps NaN out of the sums."""
    power_dbw = np.nan_to_num(scene.power_dbw)
    if not (is_assumed := _assumed(scene.transmitters, "power_dbw")).any():
        return LevelBudget.of("power", power_dbw)
    unknown = Unknown.POWER.number(is_assumed, np.arange(len(power_dbw)))
    return LevelBudget.of("power", power_dbw + _POWER_DB * is_assumed, unknown)


def transmit_feeders(scene: Scene) -> LevelBudget:
    is_assumed = _assumed(scene.transmitters, "feeder_loss_db")
    return _feeders("transmit_feeder", scene.feeder_loss_db, is_assumed, Unknown.TRANSMIT_FEEDER)


def receive_feeder(receiver: Receiver) -> LevelBudget:
    loss_db, is_assumed = np.array(receiver.feeder_loss_db), _assumed([receiver], "feeder_loss_db")
    return _feeders("receive_feeder", loss_db, is_assumed, Unknown.RECEIVE_FEEDER)


def _feeders(code: str, loss_db: Floats, is_assumed: Flags, kind: Unknown) -> LevelBudget:
    if not is_assumed.any():
        return LevelBudget.loss(code, loss_db)
    unknown = kind.number(is_assumed, np.arange(len(is_assumed)))
    return LevelBudget.loss(code, np.maximum(loss_db + _FEEDER_LOSS_DB * is_assumed, 0), unknown)


def _assumed(radios: Sequence[Radio], field: str) -> Flags:
    return np.array([field in radio.assumed for radio in radios], dtype=bool)
