"""Blocking (course, §7.1.7), judged where the receiver has a blocking range."""

from compute.methods.course.screen import Screen
from compute.methods.pairs import Attenuation, Limit, PairLevels
from compute.units import Flags


def candidates(screen: Screen) -> Flags:
    return screen.reaches_mixer & screen.local


def check(screen: Screen) -> PairLevels | None:
    receiver = screen.exposure.receiver
    sensitivity_dbw, range_db = receiver.threshold_dbw, receiver.blocking_range_db
    if sensitivity_dbw is None or range_db is None:
        return None
    transmitter = candidates(screen).nonzero()[0]
    terms = {"sensitivity": sensitivity_dbw, "blocking_range": range_db}
    return PairLevels(
        screen.exposure,
        "blocking",
        transmitter,
        [Attenuation("preselector", "33", screen.preselector_db[transmitter])],
        level_formula="§7.1.7",
        limit=Limit(sensitivity_dbw + range_db, terms, "", ""),
    )
