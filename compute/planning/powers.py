"""Each transmitter's highest admissible power, by the field estimate at typical figures."""

from collections.abc import Callable, Mapping

import numpy as np
from typing_extensions import TypedDict

from compute.assessment import METHODS, Progress
from compute.methods.field.application import effect_of_planned
from compute.methods.field.layout import FieldLayout
from compute.methods.field.level_budget import TYPICAL
from compute.methods.field.study import FieldOptions, FieldStudy
from compute.methods.options import parse_record
from compute.physics.scene import Scene
from compute.planning.changes import change_of, find, tentative_site
from compute.planning.search import step_counter
from compute.results.notes import note
from compute.results.result import Note
from compute.sitefile.models import Site, Transmitter
from compute.sitefile.values import Id, StrictModel
from compute.units import natural_order

# Powers are tried in tenths of a decibel, this far from the present one.
_MOST_RAISED_DB, _MOST_LOWERED_DB, _STEPS_PER_DB = 20, 60, 10
_STRIDE = 3 * _STEPS_PER_DB
_POWERS_OF_A_SITE_FILE_DBW = (-200, 100)


class PowersRequest(StrictModel):
    """Without a transmitter, all of them."""

    transmitter: Id | None = None


class PowerLimit(TypedDict):
    """`highest_dbw` is None if no receiver limits it, or if even the lowest power is too much."""

    id: str
    power_dbw: float
    highest_dbw: float | None
    limited_by: str | None


class PowersResult(TypedDict):
    transmitters: list[PowerLimit]
    notes: list[Note]


def find_power_limits(
    site: Site,
    method: str,
    options: Mapping[str, object] | None,
    request: PowersRequest,
    progress: Progress | None = None,
) -> PowersResult:
    """After another method's assessment, the field estimate takes its own default options."""
    own_options = parse_record(FieldOptions, METHODS[method].estimate_options(options))
    asked = sorted(site.without_distant().transmitters, key=lambda t: natural_order(t.id))
    if request.transmitter:
        asked = [find(asked, request.transmitter, "transmitter")]
    site = site.with_distant()
    step_done = step_counter(progress, len(site.receivers) + len(asked))
    search = _Search(Scene(site), own_options, step_done)
    limits = []
    for transmitter in asked:
        if transmitter.power_dbw is not None:
            limits.append(search.limit(transmitter, transmitter.power_dbw))
        step_done()
    notes = [note("power_limits")]
    if unknown := [t.id for t in site.transmitters if t.power_dbw is None]:
        notes.append(note("powers_unknown", radios=unknown))
    if search.lacking_data:
        notes.append(note("powers_on_stand_ins", radios=search.lacking_data))
    return PowersResult(transmitters=limits, notes=notes)


class _Search:
    """Lowers a power until one harmed receiver passes, and then checks all the others."""

    def __init__(self, scene: Scene, options: FieldOptions, step_done: Callable[[], None]) -> None:
        self._scene, self._options = scene, options
        self._layout = FieldLayout.of(scene, FieldStudy.rules_for(options))
        self._names, self.lacking_data = list(scene.receivers), []
        # How much of the room at each receiver each transmitter takes, roughly.
        self._taken = np.zeros((len(self._names), len(scene.ids)))
        for row, receiver in zip(self._taken, scene.receivers.values(), strict=True):
            study = FieldStudy(scene, receiver, options)
            estimate, found = study.estimate, study.estimate.interference(TYPICAL)
            row[:] = found.by_transmitter_w / estimate.allowed_w
            if study.gaps.found:
                self.lacking_data.append(receiver.id)
            step_done()

    def limit(self, transmitter: Transmitter, power_dbw: float) -> PowerLimit:
        least_dbw, most_dbw = _POWERS_OF_A_SITE_FILE_DBW
        lowest = round(max(power_dbw - _MOST_LOWERED_DB, least_dbw) * _STEPS_PER_DB)
        step = round(min(power_dbw + _MOST_RAISED_DB, most_dbw) * _STEPS_PER_DB)
        taken = self._taken[:, self._scene.index[transmitter.id]]
        names = [self._names[at] for at in np.argsort(-taken, kind="stable")]
        victim = None
        while step >= lowest and (harmed := self._harmed(transmitter, step, names)):
            victim, step = harmed, self._next_passing(transmitter, harmed, step, lowest)
        highest_dbw = step / _STEPS_PER_DB if victim and step >= lowest else None
        return PowerLimit(
            id=transmitter.id, power_dbw=power_dbw, highest_dbw=highest_dbw, limited_by=victim
        )

    def _next_passing(
        self, transmitter: Transmitter, victim: str, failing: int, lowest: int
    ) -> int:
        """Coming down in strides, since what mixes in an output stage grows as its power falls."""
        passing = max(failing - _STRIDE, lowest)
        while self._harmed(transmitter, passing, [victim]):
            if passing == lowest:
                return lowest - 1
            failing, passing = passing, max(passing - _STRIDE, lowest)
        while failing - passing > 1:
            middle = (passing + failing) // 2
            if self._harmed(transmitter, middle, [victim]):
                failing = middle
            else:
                passing = middle
        return passing

    def _harmed(self, transmitter: Transmitter, step: int, names: list[str]) -> str | None:
        """The first receiver at which an application for this power alone typically fails."""
        change = change_of(transmitter, power_dbw=step / _STEPS_PER_DB)
        scene = Scene(tentative_site(self._scene.site, [change]))
        emitters = FieldLayout.of(scene, self._layout.emitters.rules).emitters
        emitters.take_paths_of(self._layout.emitters)
        emitters.scene.planned = np.arange(len(scene.ids)) == scene.index[transmitter.id]
        for name in names:
            estimate = FieldStudy(scene, scene.receivers[name], self._options).estimate
            if effect_of_planned(estimate, TYPICAL).fails:
                return name
        return None
