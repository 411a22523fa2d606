"""Assessing many small changes to one site, without computing again what they leave alone."""

from compute.assessment import Assessment
from compute.methods.field.antenna_bands import AntennaBands
from compute.methods.field.site_bands import bands_of_site
from compute.methods.study import Study
from compute.physics.scene import Scene
from compute.physics.time_division import tdd_candidates
from compute.results.result import ReceiverResult
from compute.sitefile.models import Site

_Studied = tuple[Study, ReceiverResult]


class Baseline:
    """A site's assessment, kept so that small changes to it are assessed quickly.

    It takes the assessment of the unchanged site. `assessment_of` takes a changed site, and returns
    an assessment that reuses the paths and studies which the change leaves alone. At most one study
    is kept for each receiver. Threads may share it.
    """

    def __init__(self, assessment: Assessment) -> None:
        self.assessment = assessment
        self.studied: dict[str, _Studied] = {}

    def assessment_of(self, changed: Site) -> Assessment:
        """An assessment equal to a new one. Its results share parts, so never change them."""
        return _Reassessment(self, changed)


class _Reassessment(Assessment):
    """The paths that did not change are taken over, and so are whole studies where possible.

    Doubts are always sought anew, since they depend on the other receivers too.
    """

    def __init__(self, baseline: Baseline, site: Site) -> None:
        before = baseline.assessment
        super().__init__(site, before.method, before.options.model_dump())
        self.scene = Scene(self.site, earlier=before.scene)
        self._baseline, self._untouched = baseline, _untouched(before.scene, self.scene)
        self._touched: dict[str, _Studied] = {}

    def studied(self, receiver_id: str) -> _Studied:
        kept = self._baseline.studied if receiver_id in self._untouched else self._touched
        if receiver_id not in kept:
            kept[receiver_id] = super().studied(receiver_id)
        study, result = kept[receiver_id]
        return study, result.copy()

    def receiver_result(self, receiver_id: str) -> ReceiverResult:
        result = super().receiver_result(receiver_id)
        self._touched.pop(receiver_id, None)
        return result


def _untouched(before: Scene, after: Scene) -> set[str]:
    """The receivers whose studies read nothing that differs. Every study reads all transmitters."""
    rest = dict.fromkeys(("antennas", "receivers"), ())
    if (
        not after.has_planned
        or before.site.model_copy(update=rest) != after.site.model_copy(update=rest)
        or before.antennas.index != after.antennas.index
        or before.receivers.keys() != after.receivers.keys()
        or any(before.antenna_of(t) != after.antenna_of(t) for t in after.transmitters)
        or _guessed_bands_differ(before, after)
        or (bands_of_site(before) != bands_of_site(after)).any()
    ):
        return set()
    touched = {
        name
        for name, new in after.receivers.items()
        if (old := before.receivers[name]) != new or before.antenna_of(old) != after.antenna_of(new)
    }
    # A receiver that makes a transmitter TDD silences it for other receivers too.
    if any(tdd_candidates(s, s.receivers[name]) for name in touched for s in (before, after)):
        return set()
    return after.receivers.keys() - touched


def _guessed_bands_differ(before: Scene, after: Scene) -> bool:
    """A retuned receiver may move the band that its antenna is taken to have for other radios."""
    old, new = AntennaBands.of(before), AntennaBands.of(after)
    return bool((old.edges_hz != new.edges_hz)[:, old.is_guessed & new.is_guessed].any())
