"""How the search for remedies spends its effort, for each way in which a method judges."""

from collections.abc import Iterable, Mapping
from typing import ClassVar, NamedTuple

from compute.methods.study import Criterion
from compute.planning.remedies.cure_criterion import CureCriterion, LimitCriterion, LossCriterion
from compute.planning.remedies.outcomes import Remedy
from compute.planning.remedies.toolbox.measures import LossToolbox, Toolbox
from compute.planning.remedies.toolbox.offers import PARTS, Measure, RemedyTrial
from compute.results.result import ReceiverResult

_PRODUCTS_PER_UNIT = 16_000
_TRANSMITTERS_PER_UNIT = 150
_TRANSMITTERS_LAID_OUT_PER_UNIT = 12
# The field estimate sums every product, and its typical case alone is a part of that work.
_SUMMED_PAIRS_PER_UNIT, _SUMMING_UNITS, _TYPICAL_SHARE = 80, 4, 0.2
# In choosing the next step, a cure is worth so many decibels of relief.
_WORTH_OF_A_CURE_DB = 6


class EffortLimits(NamedTuple):
    """The effort is so many assessments of the site, within the two bounds."""

    assessments: int
    fewest_units: int
    most_units: int
    retuned_channels: int


class RemedyStrategy:
    """For conflicts that are cured one by one. Costs are in the units of `Effort`."""

    cure_criterion: ClassVar[type[CureCriterion]] = LimitCriterion
    toolbox: ClassVar[type[Toolbox]] = Toolbox
    limits: ClassVar[Mapping[str, EffortLimits]] = {
        "quick": EffortLimits(20, 1_000, 4_200, 24),
        "thorough": EffortLimits(300, 15_000, 80_000, 200),
    }
    # Parts of the effort by which single changes must be sized, and by which they must be proved.
    sizing_share, proving_share = 0.5, 0.75

    def study_cost(self, receiver: ReceiverResult, transmitters: int) -> float:
        products = receiver["intermod"]["products"]
        return 1 + transmitters / _TRANSMITTERS_PER_UNIT + products / _PRODUCTS_PER_UNIT

    def trial_cost(self, receiver: ReceiverResult, transmitters: int) -> float:
        """Of telling whether one change cures this receiver."""
        return self.study_cost(receiver, transmitters)

    def layout_cost(self, transmitters: int, trial_costs: Iterable[float]) -> float:
        """Of preparing a changed site, before any receiver is studied."""
        return 1 + transmitters / _TRANSMITTERS_LAID_OUT_PER_UNIT

    def measures_in_order(self, measures: Iterable[Measure]) -> Iterable[Measure]:
        return measures

    def is_last_resort(self, measure: Measure) -> bool:
        """Whether a step of a combination tries it only if nothing before it has helped."""
        return False

    def reliefs(self, sized: list[RemedyTrial]) -> list[RemedyTrial]:
        """The trials worth showing where none cures a receiver, the best first."""
        return []

    def steps_in_order(self, sized: list[RemedyTrial]) -> list[RemedyTrial]:
        """The candidates for the next step of a combination, the best first."""
        return sized

    def cures_to_beat(self, remedies: list[Remedy]) -> int:
        """A combination is offered only if it cures more receivers than this."""
        return max((len(remedy["cured"]) for remedy in remedies), default=0)


class LossStrategy(RemedyStrategy):
    """For a loss of sensitivity, which many conflicts make together and each part lessens."""

    cure_criterion = LossCriterion
    toolbox = LossToolbox
    # Each receiver has three cases, and its cure takes more steps.
    limits: ClassVar[Mapping[str, EffortLimits]] = {
        "quick": EffortLimits(20, 6_000, 15_000, 0),
        "thorough": EffortLimits(300, 20_000, 60_000, 0),
    }
    # A sum of many conflicts more often needs a combination, so more is kept for that.
    sizing_share, proving_share = 0.35, 0.5

    def study_cost(self, receiver: ReceiverResult, transmitters: int) -> float:
        return _SUMMING_UNITS + transmitters**2 / _SUMMED_PAIRS_PER_UNIT

    def trial_cost(self, receiver: ReceiverResult, transmitters: int) -> float:
        return max(self.study_cost(receiver, transmitters) * _TYPICAL_SHARE, _SUMMING_UNITS)

    def layout_cost(self, transmitters: int, trial_costs: Iterable[float]) -> float:
        return super().layout_cost(transmitters, ()) + 2 * max(trial_costs, default=0)

    def measures_in_order(self, measures: Iterable[Measure]) -> Iterable[Measure]:
        """Parts are the likeliest cure, and must be tried before the effort runs out."""
        return sorted(measures, key=self.is_last_resort)

    def is_last_resort(self, measure: Measure) -> bool:
        return measure.kind not in PARTS

    def reliefs(self, sized: list[RemedyTrial]) -> list[RemedyTrial]:
        return self.steps_in_order(sized)

    def steps_in_order(self, sized: list[RemedyTrial]) -> list[RemedyTrial]:
        return sorted(sized, key=_value_for_money, reverse=True)

    def cures_to_beat(self, remedies: list[Remedy]) -> int:
        """A few parts may be cheaper than the one change that cures as much."""
        by_parts = [len(remedy["cured"]) for remedy in remedies if remedy["kind"] in PARTS]
        return max(*by_parts, super().cures_to_beat(remedies) - 1, 0)


def _value_for_money(trial: RemedyTrial) -> tuple[bool, float]:
    """Parts come before all else, however much that does."""
    worth_db = trial.relief + _WORTH_OF_A_CURE_DB * trial.cures
    return trial.measure.kind in PARTS, worth_db / (1 + trial.cost)


STRATEGIES: dict[Criterion, RemedyStrategy] = {
    "limits": RemedyStrategy(),
    "margin_q": RemedyStrategy(),
    "loss": LossStrategy(),
}
