"""A bound on work that does not depend on the clock, so that a search always ends alike."""

from compute.assessment import Progress
from compute.results.result import ReceiverResult

_PRODUCTS_PER_UNIT = 16_000
_TRANSMITTERS_PER_UNIT = 150
# The field estimate sums every product, and its typical case alone is a part of that work.
_SUMMED_PAIRS_PER_UNIT, _SUMMING_UNITS, _TYPICAL_SHARE = 80, 4, 0.2


class OutOfEffort(Exception):  # noqa: N818 - a state, not a fault
    pass


class Effort:
    """A unit is the study of one receiver on a small site."""

    def __init__(self, units: int, progress: Progress | None) -> None:
        self.units, self.spent, self._progress = units, 0.0, progress

    def spend(self, cost: float, share: float) -> None:
        """Raises OutOfEffort, and spends nothing, if that would pass `share` of the whole."""
        if self.spent + cost > share * self.units:
            raise OutOfEffort
        self.spent += cost
        self.report()

    def report(self, *_progress_of_a_part: int) -> None:
        if self._progress:
            self._progress(int(self.spent), self.units)


def study_cost(receiver: ReceiverResult, transmitters: int) -> float:
    if "loss_db" in receiver:
        return _SUMMING_UNITS + transmitters**2 / _SUMMED_PAIRS_PER_UNIT
    products = receiver["intermod"]["products"]
    return 1 + transmitters / _TRANSMITTERS_PER_UNIT + products / _PRODUCTS_PER_UNIT


def trial_cost(receiver: ReceiverResult, transmitters: int) -> float:
    cost = study_cost(receiver, transmitters)
    return max(cost * _TYPICAL_SHARE, _SUMMING_UNITS) if "loss_db" in receiver else cost
