"""A bound on work that does not depend on the clock, so that a search always ends alike."""

from compute.assessment import Progress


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
