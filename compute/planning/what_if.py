"""A change that someone asks about, and the full assessment of the site with it."""

from collections.abc import Mapping
from typing import Annotated

import numpy as np
from pydantic import Field, Strict
from typing_extensions import TypedDict

from compute.assessment import Assessment, Progress
from compute.messages import InputError, Message
from compute.physics.filters import own_channel_loss_db
from compute.planning.baseline import Baseline
from compute.planning.candidate import Candidate, Obstacle, Scan
from compute.planning.changes import (
    SiteEdit,
    ToolProposal,
    apply_changes,
    as_fitted,
    change_of,
    change_of_filters,
    find,
)
from compute.planning.remedies.applied import as_planned, with_marks
from compute.planning.remedies.toolbox.retuning import changed_spacing
from compute.results.notes import note
from compute.results.result import Note, Result
from compute.sitefile.filters import Filter
from compute.sitefile.models import Radio, Site, Transmitter
from compute.sitefile.values import Id, Megahertz, Number, PowerDbw, StrictModel
from compute.units import to_hz


class WhatIfRequest(StrictModel):
    """A change to one radio. With both named, it is the transmitter, and the receiver retunes too.

    `h_m` is the height of its antenna. `take_out` counts its filters from 1.
    """

    transmitter: Id | None = None
    receiver: Id | None = None
    frequency_mhz: Megahertz | None = None
    power_dbw: PowerDbw | None = None
    h_m: Annotated[Number, Field(ge=0, le=100_000)] | None = None
    take_out: Annotated[int, Strict(), Field(ge=1)] | None = None
    fit: Filter | None = None

    def radio(self, site: Site) -> Radio:
        if self.transmitter:
            return find(site.transmitters, self.transmitter, "transmitter")
        return find(site.receivers, self.receiver or "", "receiver")


class WhatIfResult(TypedDict):
    """`result` is that of a draft with the `steps`, in which every changed radio is planned."""

    steps: list[ToolProposal]
    obstacle: Obstacle | None
    side_effects: list[Note]
    result: Result


class WhatIfTrial:
    """The steps of a request, each made on the site that the one before it leaves.

    Raises InputError if the request changes nothing, or leaves a site that is not valid.
    """

    def __init__(self, site: Site, method: str, request: WhatIfRequest) -> None:
        self.site, self._method, self._request = site, method, request
        self.steps: list[ToolProposal] = []
        self.side_effects: list[Note] = []
        self.obstacle: Obstacle | None = None
        self._retune()
        self._set_power()
        self._set_height()
        self._fit_filter(instead_of=self._take_out_filter())
        if (request.take_out or request.fit) and "filters" in self._radio.assumed:
            self.side_effects.append(note("filters_stay_assumed", radio=self._radio.id))
        if not self.steps:
            raise InputError.of(Message("Change a frequency, a power, a height or a filter."))

    def answer(self, result: Result) -> WhatIfResult:
        return WhatIfResult(
            steps=self.steps, obstacle=self.obstacle, side_effects=self.side_effects, result=result
        )

    @property
    def _radio(self) -> Radio:
        return self._request.radio(self.site)

    def _add(self, changes: list[SiteEdit], text: Note) -> None:
        changes = as_planned(self.site, with_marks(self.site, changes))
        self.site = apply_changes(self.site, changes)
        self.steps.append(ToolProposal(changes=changes, note=text))

    def _retune(self) -> None:
        radio, wanted_mhz = self._radio, self._request.frequency_mhz
        if wanted_mhz is None or to_hz(wanted_mhz) == radio.frequency_hz:
            return
        named = [radio]
        if isinstance(radio, Transmitter) and self._request.receiver:
            named.append(find(self.site.receivers, self._request.receiver, "receiver"))
        candidate = Candidate.of(self.site, *named)
        channel_hz = to_hz(wanted_mhz)
        scan = Scan(self.site, self._method, None, candidate, np.array([channel_hz]))
        kinds = scan.range_kinds()
        [self.obstacle] = scan.obstacles(kinds)
        self.side_effects += changed_spacing(self.site, candidate, channel_hz)
        self._add(candidate.retuned(channel_hz), candidate.retuning_note(channel_hz, kinds[0]))

    def _set_power(self) -> None:
        radio, power_dbw = self._radio, self._request.power_dbw
        if power_dbw is None:
            return
        if not isinstance(radio, Transmitter):
            raise InputError.of(Message("Only a transmitter has a power."))
        if power_dbw != radio.power_dbw:
            text = note("set_power", radio=radio.id, new=_figure(power_dbw))
            self._add([change_of(radio, power_dbw=power_dbw)], text)

    def _set_height(self) -> None:
        antenna, h_m = find(self.site.antennas, self._radio.antenna, "antenna"), self._request.h_m
        if h_m is None or h_m == antenna.h_m:
            return
        text = note("set_height", antenna=antenna.id, new=_figure(h_m))
        values: dict[str, object] = {"h_m": h_m}
        if "h_m" in antenna.assumed:
            # A height that is typed is real, unlike a move from an assumed one.
            values["assumed"] = [key for key in antenna.assumed if key != "h_m"]
        self._add([SiteEdit(list="antennas", id=antenna.id, set=values)], text)
        if any(antenna.id in isolation.antennas for isolation in self.site.isolations):
            self.side_effects.append(note("isolations_stay", antenna=antenna.id))

    def _take_out_filter(self) -> Filter | None:
        radio, number = self._radio, self._request.take_out
        if number is None:
            return None
        if number > len(radio.filters):
            raise InputError.of(Message("The radio has no such filter."))
        kept = [link for place, link in enumerate(radio.filters, start=1) if place != number]
        text = note("take_out_filter", radio=radio.id, number=number)
        self._add([change_of_filters(radio, kept)], text)
        return radio.filters[number - 1]

    def _fit_filter(self, instead_of: Filter | None) -> None:
        radio, link = self._radio, self._request.fit
        if link is None:
            return
        chain = [*radio.filters, as_fitted(radio, link, instead_of)]
        self._add([change_of_filters(radio, chain)], _fitting_note(radio, link))
        if loss_db := round(own_channel_loss_db([link], radio.frequency_hz), 1):
            code = "costs_power" if isinstance(radio, Transmitter) else "costs_sensitivity"
            self.side_effects.append(note(code, radio=radio.id, amount=loss_db))


def try_change(
    site: Site,
    method: str,
    options: Mapping[str, object] | None,
    request: WhatIfRequest,
    progress: Progress | None = None,
) -> WhatIfResult:
    trial = WhatIfTrial(site, method, request)
    return trial.answer(Assessment(trial.site, method, options).run(progress))


def try_on(
    baseline: Baseline, request: WhatIfRequest, progress: Progress | None = None
) -> WhatIfResult:
    """The same answer as `try_change`, and sooner where one site is asked about again and again."""
    trial = WhatIfTrial(baseline.assessment.site, baseline.assessment.method, request)
    # A site that is answered at once is mostly Python, and threads would only wait for each other.
    return trial.answer(baseline.assessment_of(trial.site).run(progress, threads=1))


def _fitting_note(radio: Radio, link: Filter) -> Note:
    if link.name or link.card or link.kind not in ("band_pass", "notch", "low_pass"):
        return note("with_filter", radio=radio.id, name=link.name or link.card or link.kind)
    edge_mhz = link.reject_mhz or link.cutoff_mhz
    return note(
        f"with_{link.kind}",
        radio=radio.id,
        sections=link.sections,
        amount=_figure(link.rejection_db or 0),
        frequency=f"{edge_mhz:.10g}" if edge_mhz else f"{link.bandwidth_mhz:.3g}",
    )


def _figure(value: float) -> str:
    return f"{round(value, 2):g}".replace("-", "−")
