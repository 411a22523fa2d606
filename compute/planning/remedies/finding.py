"""The search for remedies: single changes, then a combination, each proved by a full assessment."""

from collections.abc import Mapping
from typing import NamedTuple

from compute.assessment import Assessment, Progress
from compute.messages import InputError, Message
from compute.planning.changes import ToolProposal
from compute.planning.remedies.conflicts import Assessed, Scope, fails_in, makes_new_conflict
from compute.planning.remedies.effort import Effort, OutOfEffort
from compute.planning.remedies.outcomes import (
    Combination,
    RemediesRequest,
    RemediesResult,
    Remedy,
    RemedyOutcome,
)
from compute.planning.remedies.reasons import why_uncured
from compute.planning.remedies.strategies import STRATEGIES
from compute.planning.remedies.toolbox.offers import PARTS, RemedyTrial
from compute.planning.remedies.trials import Setting, Trials
from compute.results.notes import note
from compute.results.result import Note, Result
from compute.sitefile.models import Site
from compute.units import NOTICEABLE_LOSS_DB

LONGEST_COMBINATION = 12
_LISTED_CULPRITS = 10
_EXPLAINED_RECEIVERS = 5
# Changes that only lessen a loss are shown if none cures, and then so many.
_LISTED_RELIEFS = 3


class _Step(NamedTuple):
    before: Trials
    trial: RemedyTrial
    after: Assessed


def find_remedies(
    site: Site,
    method: str,
    options: Mapping[str, object] | None,
    request: RemediesRequest,
    progress: Progress | None = None,
    *,
    result: Result | None = None,
    most_units: int | None = None,
) -> RemediesResult:
    """`result` spares an assessment; it must be this site's, by this method and these options.

    `most_units` bounds the effort further, for a caller that cannot wait.
    """
    assessment = Assessment(site, method, options, looks_for_doubts=False)
    if request.scope == "application" and not site.planned_ids:
        raise InputError.of(Message("the site has no planned radio"), "scope")
    strategy = STRATEGIES[assessment.study_class.criterion]
    limits = strategy.limits[request.effort]
    effort = Effort(limits.fewest_units, progress)
    state = Assessed(assessment, result or assessment.run(effort.report))
    criterion = strategy.cure_criterion(state, request.scope or _scope_in_question(state.result))
    setting = Setting(strategy, criterion, effort, limits.retuned_channels, request.filters)
    start = Trials(state, setting)
    wanted_units = int(limits.assessments * start.assessment_cost)
    effort.units = min(max(limits.fewest_units, wanted_units), limits.most_units)
    effort.units = min(effort.units, most_units or effort.units)

    search = _Search(start)
    remedies = search.single_changes(request.proposals)
    to_beat = strategy.cures_to_beat(remedies)
    combination = search.combination() if to_beat < len(start.failing) else None
    if combination and len(combination["cured"]) <= to_beat:
        combination = None
    offered: list[RemedyOutcome] = [*remedies, *filter(None, [combination])]
    notes = [*search.shortfalls, *_reasons(start, offered)]
    if not offered:
        notes.insert(0, note("no_remedy" if start.failing else "nothing_to_cure"))
    if progress:
        progress(effort.units, effort.units)
    return RemediesResult(
        scope=criterion.scope,
        failing=list(start.failing),
        culprits=start.culprits[:_LISTED_CULPRITS],
        remedies=remedies,
        combination=combination,
        complete=not search.shortfalls,
        notes=notes,
    )


def _scope_in_question(result: Result) -> Scope:
    fails = any("application" in r and fails_in("application", r) for r in result["receivers"])
    return "application" if fails else "site"


def _reasons(start: Trials, offered: list[RemedyOutcome]) -> list[Note]:
    cured = {name for outcome in offered for name in outcome["cured"]}
    left = [name for name in start.failing if name not in cured and start.conflicts(name)]
    return [
        why_uncured(start.assessment, name, start.conflicts(name))
        for name in left[:_EXPLAINED_RECEIVERS]
    ]


class _Search:
    def __init__(self, start: Trials) -> None:
        self.start, self.criterion, self.strategy = start, start.criterion, start.setting.strategy
        self.shortfalls: list[Note] = []
        self._sized: list[RemedyTrial] = []
        self._spent: set[tuple[str, str]] = set()
        self._proofs: dict[int, _Step | None] = {}

    def single_changes(self, most: int) -> list[Remedy]:
        """By the receivers cured, then by the loss that is left, then by cost."""
        start = self.start
        share = min(self.strategy.sizing_share, 1 - start.assessment_cost / start.effort.units)
        self._sized, tried, cut_short = _sized_trials(start, share)
        promising = [trial for trial in self._sized if trial.cures]
        if not promising:
            promising, most = self.strategy.reliefs(self._sized), min(most, _LISTED_RELIEFS)
        share = self.strategy.proving_share
        proved: list[Remedy] = []
        for number, trial in enumerate(promising):
            if len(proved) == most:
                break
            try:
                # Until one remedy is proved, nothing is kept back for a combination.
                step = self._proved(start, trial, share if proved else 1)
            except OutOfEffort:
                tried, cut_short = tried - len(promising) + number, True
                break
            if step and (self._cured(step.after) or not trial.cures):
                proved.append(Remedy(**self._outcome([step]), kind=trial.measure.kind))
        if cut_short:
            self.shortfalls.append(note("remedies_untried", tried=tried))
        return sorted(proved, key=lambda remedy: -len(remedy["cured"]))

    def combination(self) -> Combination | None:
        """Take the best change, assess, and look again. Steps after the last cure are dropped."""
        steps: list[_Step] = []
        kept, most_cured = 0, 0
        try:
            taken = self._first_proved(self.start, self._sized)
            while taken:
                steps.append(taken)
                if taken.trial.measure.kind not in PARTS:
                    self._spent.add(_subject(taken.trial))
                if (cured := len(self._cured(taken.after))) > most_cured:
                    kept, most_cured = len(steps), cured
                if cured == len(self.start.failing) or len(steps) == LONGEST_COMBINATION:
                    break
                taken = self._next_step(Trials(taken.after, self.start.setting))
        except OutOfEffort:
            self.shortfalls.append(note("combination_untried"))
        if kept < 2:
            return None
        proposals = [self._proposal(step) for step in steps[:kept]]
        return Combination(**self._outcome(steps[:kept]), steps=proposals)

    def _next_step(self, trials: Trials) -> _Step | None:
        effort = trials.effort
        spare = effort.units - effort.spent - trials.assessment_cost
        if spare <= 0:
            raise OutOfEffort
        share = (effort.spent + spare / 2) / effort.units
        sized, _, cut_short = _sized_trials(trials, share, enough=len(trials.failing))
        taken = self._first_proved(trials, sized)
        if cut_short and not taken:
            raise OutOfEffort
        return taken

    def _first_proved(self, trials: Trials, sized: list[RemedyTrial]) -> _Step | None:
        """Parts may be stacked. Any other change is made once, or its range would not hold."""
        sized = self.strategy.steps_in_order([t for t in sized if _subject(t) not in self._spent])
        return next(filter(None, (self._proved(trials, trial, 1) for trial in sized)), None)

    def _proved(self, trials: Trials, trial: RemedyTrial, share: float) -> _Step | None:
        is_first = trials is self.start
        if is_first and id(trial) in self._proofs:
            return self._proofs[id(trial)]
        after, step = trials.assess(trial.offer, share), None
        earlier = [trials.state] if is_first else [trials.state, self.start.state]
        if after and not any(makes_new_conflict(old, after, trials.scope) for old in earlier):
            step = _Step(trials, trial, after)
        if is_first:
            self._proofs[id(trial)] = step
        return step

    def _cured(self, after: Assessed) -> list[str]:
        return [
            receiver["id"]
            for receiver in after.result["receivers"]
            if receiver["id"] in self.start.failing
            and self.criterion.of_result(after.assessment, receiver).is_cured
        ]

    def _proposal(self, step: _Step) -> ToolProposal:
        """A file without planned radios stays one. Its verdicts do not rest on any status."""
        offer = step.trial.offer
        changes = step.before.edits(offer, planned=bool(self.start.site.planned_ids))
        return ToolProposal(changes=changes, note=offer.note)

    def _outcome(self, steps: list[_Step]) -> RemedyOutcome:
        (assessment, result), start = steps[-1].after, self.start
        cured, draft_verdict = self._cured(steps[-1].after), result.get("application_verdict")
        text = note("combination", cured=len(cured), failing=len(start.failing))
        return RemedyOutcome(
            changes=[change for step in steps for change in self._proposal(step)["changes"]],
            note=text if len(steps) > 1 else steps[0].trial.offer.note,
            cured=cured,
            verdict=result["verdict"],
            application_verdict=draft_verdict if start.site.planned_ids else None,
            draft_verdict=draft_verdict,
            still_failing=[r["id"] for r in result["receivers"] if fails_in(start.scope, r)],
            has_margin=bool(cured) and self.criterion.keeps_margin(assessment, cured),
            losses=[
                loss
                for loss in self.criterion.losses(result)
                if loss["receiver"] in start.failing
                or loss["total_db"] - loss["before_db"] >= NOTICEABLE_LOSS_DB
            ],
            side_effects=[effect for step in steps for effect in step.trial.offer.side_effects],
        )


def _subject(trial: RemedyTrial) -> tuple[str, str]:
    return trial.measure.kind, str(trial.offer.changes[0]["id"])


def _sized_trials(
    trials: Trials, share: float, enough: int | None = None
) -> tuple[list[RemedyTrial], int, bool]:
    """The most promising first, how many were tried, and whether the effort ran out.

    A step of a combination stops at three that cure `enough` receivers, or once parts have helped.
    """
    sized: list[RemedyTrial] = []
    tried, cut_short = 0, False
    strategy = trials.setting.strategy
    for measure in strategy.measures_in_order(trials.measures()):
        if enough and sized and strategy.is_last_resort(measure):
            break
        try:
            if trial := trials.size(measure, share):
                sized.append(trial)
            tried += 1
        except OutOfEffort:
            cut_short = True
            # A scan costs the most, so something else may still fit.
            if measure.offers:
                break
        if sum(trial.cures == enough for trial in sized) == 3:
            break
    return (
        sorted(sized, key=lambda t: (-t.cures, -round(t.relief), not t.has_margin, t.cost)),
        tried,
        cut_short,
    )
