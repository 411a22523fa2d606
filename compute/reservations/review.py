"""Looks for the doubts about each receiver's verdict."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from operator import and_
from typing import NamedTuple

from compute.lazy import cached_property
from compute.methods.study import Study
from compute.physics.scene import Scene
from compute.reservations.alternative import Alternative, revised_site
from compute.reservations.assumed import assumed_alternatives
from compute.reservations.contradictions import contradictions
from compute.reservations.direct import direct_doubts
from compute.reservations.failures import FailureReview
from compute.reservations.gathering import is_large
from compute.reservations.missing import missing_alternatives
from compute.reservations.second_opinion import Opinion
from compute.reservations.unlisted_filters import UnlistedFilters
from compute.results.groups import all_listed, listed_findings
from compute.results.result import Doubt, ReceiverResult
from compute.sitefile.models import Isolation, Radio

_RECEIVERS_PROBED = 12

_Trial = tuple[Alternative, ...]


class _Verdicts(NamedTuple):
    """Something that holds of the receiver's own verdict, and of the application's at it."""

    of_receiver: bool
    of_application: bool


class Review:
    """Finds the reasons why a receiver's pass may not hold.

    It takes the scene, the method's study class, and a function that gives any receiver's result.
    `add_to` adds the doubts to one receiver's result. Doubted data count only if the receiver fails
    when it is studied again with worse figures.
    """

    def __init__(
        self, scene: Scene, study_class: type[Study], result_of: Callable[[str], ReceiverResult]
    ) -> None:
        self._scene, self._study_class, self._result_of = scene, study_class, result_of
        self._scenes: dict[_Trial, Scene] = {}
        self._unlisted, self._failures = UnlistedFilters(scene), FailureReview(scene)

    def add_to(self, result: ReceiverResult, study: Study) -> None:
        """Give a result its doubts and, by another method, the field estimate's second opinion."""
        passes = _Verdicts(*map(and_, _passes(result, study), self._site_may_pass))
        if not (study.receiver.is_planned or self._scene.planned.any()):
            # An application for other receivers can do nothing to this one.
            passes = passes._replace(of_application=False)
        doubts = list(self._doubts(study, result, passes)) if any(passes) else []
        doubts += self._second_opinion(study, result, passes)
        doubts += self._by_unlisted_filters(study, result)
        doubts += self._failures.doubts(study, result)
        if doubts:
            result["doubts"] = doubts

    def _doubts(self, study: Study, result: ReceiverResult, passes: _Verdicts) -> Iterator[Doubt]:
        # Faults in a distant receiver's own data or link are its owner's concern.
        is_distant = self._scene.site.is_distant(study.receiver)
        for found in () if is_distant else direct_doubts(study, result):
            by_planned = found.by_planned or study.receiver.is_planned
            yield Doubt(
                code=found.code,
                field="",
                radios=found.transmitters,
                of_receiver=passes.of_receiver,
                of_application=passes.of_application and by_planned,
            )
        yield from self._by_alternatives(study, passes)

    def _second_opinion(
        self, study: Study, result: ReceiverResult, passes: _Verdicts
    ) -> list[Doubt]:
        opinion = Opinion(study, result)
        for finding in all_listed(result):
            opinion.mark(finding)
        if figures := opinion.figures():
            result["second_opinion"] = figures
        if not any(passes) or (doubt := opinion.doubt()) is None:
            return []
        doubt["of_receiver"] &= passes.of_receiver
        doubt["of_application"] &= passes.of_application
        return [doubt]

    def _by_unlisted_filters(self, study: Study, result: ReceiverResult) -> list[Doubt]:
        """An open verdict gets its conditions too, since a reviewer may accept it."""
        is_open = _Verdicts(*map(and_, _is_open(result), self._site_may_pass))
        if not any(is_open) or (doubt := self._unlisted.doubt(study, result)) is None:
            return []
        doubt["of_receiver"] &= is_open.of_receiver
        doubt["of_application"] &= is_open.of_application
        return [doubt]

    @cached_property
    def _site_may_pass(self) -> _Verdicts:
        """A few receivers often show that a large site fails, and then no doubt can matter."""
        may_pass, receivers = _Verdicts(True, self._scene.has_planned), self._scene.site.receivers
        if not is_large(self._scene.site):
            return may_pass
        planned_first = sorted(receivers, key=lambda receiver: not receiver.is_planned)
        for receiver in planned_first[:: max(len(receivers) // _RECEIVERS_PROBED, 1)]:
            may_pass = _Verdicts(*map(and_, may_pass, _is_open(self._result_of(receiver.id))))
            if not any(may_pass):
                break
        return may_pass

    @cached_property
    def _alternatives(self) -> _Trial:
        site, method = self._scene.site, self._study_class
        candidates = (
            *contradictions(self._scene),
            *missing_alternatives(method.skips_without, method.has_defaults_for),
            *assumed_alternatives(site),
        )
        return tuple(a for a in candidates if a.field not in method.spans and a.changes(site))

    @cached_property
    def _trials(self) -> list[_Trial]:
        by_field = not is_large(self._scene.site)
        trials = defaultdict(list)
        for alternative in self._alternatives:
            trials[alternative.code, by_field and alternative.field].append(alternative)
        return [tuple(trial) for trial in trials.values()]

    def _by_alternatives(self, study: Study, passes: _Verdicts) -> Iterator[Doubt]:
        """Those that turn a verdict by themselves or, if none does, all that together turn it."""
        if not self._alternatives:
            return
        revised = self._under(self._alternatives, study)
        if not any(map(and_, passes, revised.fails())):
            return
        together = revised.result()
        unexplained = _turned(passes, together)
        for trial in self._trials:
            alone = together if trial == self._alternatives else self._under(trial, study).result()
            if any(turned := _turned(passes, alone)):
                yield from self._doubts_of(trial, alone, turned)
                unexplained = _Verdicts(
                    *(left and not now for left, now in zip(unexplained, turned, strict=True))
                )
        if any(unexplained):
            yield from self._doubts_of(self._alternatives, together, unexplained)

    def _under(self, trial: _Trial, study: Study) -> Study:
        if (scene := self._scenes.get(trial)) is None:
            scene = self._scenes[trial] = Scene(revised_site(self._scene.site, trial), self._scene)
        return self._study_class(scene, scene.receivers[study.receiver.id], study.options)

    def _doubts_of(self, trial: _Trial, failed: ReceiverResult, turned: _Verdicts) -> list[Doubt]:
        scene, receiver = self._scene, self._scene.receivers[failed["id"]]
        names = {name for finding in listed_findings(failed) for name in finding["transmitters"]}
        radios = [receiver, *map(scene.transmitter, sorted(names))]
        doubts = [
            Doubt(
                code=alternative.code,
                field=alternative.field,
                radios=[
                    radio.id for radio in radios if self._touches(alternative, radio, receiver)
                ],
                of_receiver=turned.of_receiver,
                of_application=turned.of_application,
            )
            for alternative in trial
        ]
        if named := [doubt for doubt in doubts if doubt["radios"]]:
            return named
        return [Doubt({**doubt, "radios": [receiver.id]}) for doubt in doubts]

    def _touches(self, alternative: Alternative, radio: Radio, receiver: Radio) -> bool:
        """Whether it revises the radio, its antenna, or its path to the receiver."""
        scene = self._scene
        if alternative.revise(radio) or alternative.revise(scene.antenna_of(radio)):
            return True
        path = self._isolations.get(frozenset((radio.antenna, receiver.antenna)), scene.site)
        return radio is not receiver and bool(alternative.revise(path))

    @cached_property
    def _isolations(self) -> dict[frozenset[str], Isolation]:
        return {frozenset(given.antennas): given for given in self._scene.site.isolations}


def _passes(result: ReceiverResult, study: Study) -> _Verdicts:
    """An incomplete verdict is worth a doubt too, unless it says itself what it depends on."""
    if not study.spans:
        return _is_open(result)
    application = result["application"]["verdict"] if "application" in result else None
    return _Verdicts(result["verdict"] == "compatible", application == "compatible")


def _is_open(result: ReceiverResult) -> _Verdicts:
    application = result.get("application")
    return _Verdicts(
        result["verdict"] != "incompatible",
        application is not None and application["verdict"] != "incompatible",
    )


def _turned(before: _Verdicts, result: ReceiverResult) -> _Verdicts:
    return _Verdicts(*(was and not now for was, now in zip(before, _is_open(result), strict=True)))
