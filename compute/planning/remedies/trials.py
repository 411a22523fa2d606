"""From one assessed site: which measures to try, how much of each is needed, and the proof."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, zip_longest
from typing import NamedTuple

from compute.messages import InputError
from compute.planning.candidate import Candidate
from compute.planning.changes import SiteEdit, apply_changes, tentative_site
from compute.planning.confirming import alike
from compute.planning.remedies.applied import as_planned, with_marks
from compute.planning.remedies.conflicts import Assessed, blame, conflicts_of, culprits
from compute.planning.remedies.cure_criterion import (
    MARGIN_DB,
    CureCriterion,
    Readings,
    cured_in,
    with_raised_powers,
)
from compute.planning.remedies.effort import Effort
from compute.planning.remedies.strategies import RemedyStrategy
from compute.planning.remedies.toolbox import retuning
from compute.planning.remedies.toolbox.offers import Measure, Offer, RemedyTrial
from compute.results.result import Finding
from compute.sitefile.filters import Filter

_SIZED_ON_RECEIVERS = 6
_CULPRITS_OF_A_RECEIVER = 3
# Up to so many offers are tried one by one, since a dearer part also loses more.
_SHORT_LADDER = 6
# A lesser offer is as good as the best if it leaves only this much more burden.
_NEAR_THE_BEST = 0.9
_LEAST_RELIEF = 0.3


class Setting(NamedTuple):
    """What stays the same from one step of a combination to the next."""

    strategy: RemedyStrategy
    criterion: CureCriterion
    effort: Effort
    retuned_channels: int
    own_filters: Sequence[Filter]


class Trials:
    """The remedies that are tried on one assessed site.

    It takes that assessment and the search's settings. `measures` gives the kinds of change that
    may help, `size` finds how much of one is needed, and `assess` confirms that by a full
    assessment.
    """

    def __init__(self, state: Assessed, setting: Setting) -> None:
        self.state, self.setting = state, setting
        self.criterion, self.effort, self.scope = (
            setting.criterion,
            setting.effort,
            setting.criterion.scope,
        )
        self.assessment, self.site = state.assessment, state.assessment.site
        receivers, transmitters = state.result["receivers"], len(self.site.transmitters)
        self.readings = {r["id"]: self.criterion.of_result(self.assessment, r) for r in receivers}
        self.failing = {r["id"]: r for r in receivers if not self.readings[r["id"]].is_cured}
        self.blamed = {n: blame(self.assessment, r, self.scope) for n, r in self.failing.items()}
        self.culprits = culprits(self.blamed)
        strategy = setting.strategy
        self._costs = {r["id"]: strategy.trial_cost(r, transmitters) for r in receivers}
        self._layout_cost = strategy.layout_cost(transmitters, self._costs.values())
        studies_cost = sum(strategy.study_cost(r, transmitters) for r in receivers)
        self.assessment_cost = 3 * self._layout_cost + studies_cost

    def conflicts(self, name: str) -> list[Finding]:
        return conflicts_of(self.assessment, self.failing[name], self.scope)

    def measures(self) -> Iterator[Measure]:
        """The likeliest first: on the culprits, in turn with those on the easiest receivers."""
        toolbox = self.setting.strategy.toolbox(self.assessment, self.setting.own_filters)
        senders = [self.assessment.scene.transmitter(c["transmitter"]) for c in self.culprits]
        senders.sort(key=lambda transmitter: not transmitter.is_planned)
        on_senders = chain.from_iterable(map(toolbox.on_transmitter, senders))
        by_receiver = [
            toolbox.for_receiver(
                self.failing[name],
                self.conflicts(name),
                [sender for sender, _ in self.blamed[name].most_common(_CULPRITS_OF_A_RECEIVER)],
            )
            for name in sorted(self.blamed, key=lambda name: len(self.blamed[name]))
        ]
        on_receivers = chain.from_iterable(zip_longest(*by_receiver))
        seen = set()
        for measure in chain.from_iterable(zip_longest(on_senders, filter(None, on_receivers))):
            if measure and (measure.kind, measure.key) not in seen:
                seen.add((measure.kind, measure.key))
                yield measure

    def size(self, measure: Measure, share: float) -> RemedyTrial | None:
        """The least offer that does what the best does, with a margin. Raises OutOfEffort."""
        aimed_at = [
            name
            for name, counts in self.blamed.items()
            if measure.receiver in (None, name)
            and (not measure.transmitter or measure.transmitter in counts)
        ]
        if measure.candidate and not measure.offers:
            return self._sweep(measure, measure.candidate, aimed_at, share)
        aimed_at.sort(key=lambda name: len(self.blamed[name]))
        moved = [r.id for r in measure.candidate.receivers] if measure.candidate else []
        names = [name for name in dict.fromkeys([*moved, *aimed_at]) if name in self.failing]
        names = names[:_SIZED_ON_RECEIVERS]
        steps = range(len(measure.offers))
        is_short = len(steps) <= _SHORT_LADDER

        @cache
        def effect(step: int, raised_db: float = 0) -> Readings:
            return self._effect(measure.offers[step](), names, raised_db, share)

        def with_margin(step: int) -> set[str]:
            return self.criterion.with_margin(effect(step), lambda: effect(step, MARGIN_DB))

        def merit(step: int) -> tuple[int, int, float]:
            readings = effect(step)
            relief = sum(self.readings[n].burden - now.burden for n, now in readings.items())
            return len(cured_in(readings)), len(with_margin(step)), relief

        best = max(steps if is_short else steps[-1:], key=merit)
        cured, ample, relief = cured_in(effect(best)), with_margin(best), merit(best)[2]
        if not cured and relief < _LEAST_RELIEF:
            return None

        def suffices(step: int) -> bool:
            if not cured:
                return merit(step)[2] >= relief - _NEAR_THE_BEST
            return cured <= cured_in(effect(step)) and (not ample or ample <= with_margin(step))

        least = bisect_left(steps, True, hi=best, key=suffices)
        if len(cured) < len(names):
            least = max(least, _step_needed(measure))
        cures, margins, relief = merit(least)
        return RemedyTrial(measure, measure.offers[least](), cures, relief, margins == cures)

    def edits(self, offer: Offer, planned: bool = True) -> list[SiteEdit]:
        edits = with_marks(self.site, offer.changes)
        return as_planned(self.site, edits) if planned else edits

    def assess(self, offer: Offer, share: float) -> Assessed | None:
        """The full assessment of the changed site, if it is a valid one. Raises OutOfEffort."""
        self.effort.spend(self.assessment_cost, share)
        try:
            assessment = alike(self.assessment, apply_changes(self.site, self.edits(offer)))
            return Assessed(assessment, assessment.run(self.effort.report))
        except InputError:
            return None

    def _effect(self, offer: Offer, names: list[str], raised_db: float, share: float) -> Readings:
        self.effort.spend(self._layout_cost + sum(self._costs[name] for name in names), share)
        try:
            site = tentative_site(self.site, self.edits(offer))
            changed = alike(
                self.assessment, with_raised_powers(site, names, raised_db) if raised_db else site
            )
            return {name: self.criterion.read(changed, name) for name in names}
        except InputError:
            return {}

    def _sweep(
        self, measure: Measure, candidate: Candidate, aimed_at: list[str], share: float
    ) -> RemedyTrial | None:
        channels_hz = retuning.channels_near(candidate, self.setting.retuned_channels)
        if candidate.radio_out_of_range(channels_hz):
            return None
        swept = self._layout_cost
        if candidate.transmitter:
            swept = retuning.passes(self.assessment, len(channels_hz)) * self.assessment_cost
        studied = len(channels_hz) * sum(self._costs[r.id] for r in candidate.receivers)
        self.effort.spend(swept + studied, share)
        offer = retuning.best_offer(self.assessment, candidate, channels_hz, self.effort.report)
        if offer is None:
            return None
        moved = [receiver.id for receiver in candidate.receivers if receiver.id in self.failing]
        names = list(dict.fromkeys([*moved, *aimed_at]))
        cured = {*moved, *(name for name in aimed_at if self._is_in_every_conflict(measure, name))}
        return RemedyTrial(measure, offer, len(cured), len(names))

    def _is_in_every_conflict(self, measure: Measure, receiver: str) -> bool:
        return all(measure.transmitter in f["transmitters"] for f in self.conflicts(receiver))


def _step_needed(measure: Measure) -> int:
    """Other conflicts may hide what a part does, so it is sized for its own conflict as well."""
    rejections_db = [offer().rejection_db for offer in measure.offers if measure.needed_db]
    needed_db = min(measure.needed_db or 0, max(rejections_db, default=0))
    return next((step for step, db in enumerate(rejections_db) if db >= needed_db), 0)
