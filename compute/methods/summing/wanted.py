"""The wanted signal at the receiver's input (course, §7.2)."""

import math
from typing import NamedTuple

from compute.physics.coupling import Exposure
from compute.results.budget import BudgetRow, subtotal, term

ASSUMED_ABOVE_SENSITIVITY_DB = 3


class WantedSignal(NamedTuple):
    level_dbw: float
    rows: list[BudgetRow]
    path_loss_db: float | None = None
    is_assumed: bool = False


def wanted_signal(exposure: Exposure) -> WantedSignal | None:
    """As given, from the correspondent, by (16) and (17), or assumed. None if data is lacking."""
    receiver, signal = exposure.receiver, _unfiltered(exposure)
    if signal is None:
        return None
    filters_db = exposure.wanted_filters.loss_db
    level_dbw, rows = signal.level_dbw - float(filters_db.sum()), signal.rows
    if receiver.correspondent:
        rows = exposure.budget(exposure.scene.index[receiver.correspondent], filters_db)
    elif receiver.filters:
        rows = [*rows, term("receive_filter", -filters_db[1]), subtotal("wanted_level", level_dbw)]
    return signal._replace(level_dbw=level_dbw, rows=rows)


def _unfiltered(exposure: Exposure) -> WantedSignal | None:
    receiver, wanted = exposure.receiver, exposure.receiver.wanted
    if wanted is None:
        return _assumed(receiver.threshold_dbw)
    if wanted.transmitter is not None:
        index = exposure.scene.index[wanted.transmitter]
        # A default isolation is set low to be safe for interference, so it flatters a signal.
        if math.isnan(exposure.input_dbw[index]) or exposure.by_default[index]:
            return None
        path_db = float(exposure.free_space_db[index]) if exposure.in_free_space[index] else None
        return WantedSignal(float(exposure.unfiltered_dbw[index]), [], path_db)
    if wanted.level_dbw is not None:
        return WantedSignal(wanted.level_dbw, [term("wanted_level", wanted.level_dbw, unit="dBW")])

    assert wanted.power_dbw is not None
    assert wanted.gain_dbi is not None
    assert wanted.distance_km is not None
    if (own_gain_dbi := exposure.antenna.gain_dbi) is None:
        return None
    # (16): L = 32.4 + 20 lg f + 20 lg R, in MHz and km. (17): P_C = P_Tx + G_Tx − L + G_Rx.
    path_db = 32.4 + 20 * math.log10(receiver.frequency_hz / 1e6 * wanted.distance_km)
    feeder_db = receiver.feeder_loss_db
    level_dbw = wanted.power_dbw + wanted.gain_dbi - path_db + own_gain_dbi - feeder_db
    rows = [
        term("power", wanted.power_dbw, "17", unit="dBW"),
        term("transmit_gain", wanted.gain_dbi, "17", unit="dBi"),
        term("free_space", -path_db, "16"),
        term("receive_gain", own_gain_dbi, "17", unit="dBi"),
        term("receive_feeder", -feeder_db),
        subtotal("wanted_level", level_dbw, "17"),
    ]
    return WantedSignal(level_dbw, rows, path_db)


def _assumed(sensitivity_dbw: float | None) -> WantedSignal | None:
    if sensitivity_dbw is None:
        return None
    level_dbw = sensitivity_dbw + ASSUMED_ABOVE_SENSITIVITY_DB
    rows = [
        term("sensitivity", sensitivity_dbw, unit="dBW"),
        term("assumed_wanted", ASSUMED_ABOVE_SENSITIVITY_DB),
        subtotal("wanted_level", level_dbw),
    ]
    return WantedSignal(level_dbw, rows, is_assumed=True)
