"""One receiver judged by its margin Q, and what an application does to it."""

import math
from typing import ClassVar

import numpy as np

from compute.lazy import cached_property
from compute.messages import gettext_noop
from compute.methods.band_ratings import Sweep
from compute.methods.pairs import worst_margins_db
from compute.methods.study import Options, Study
from compute.methods.summing import total
from compute.methods.summing.sweep import add_sum
from compute.methods.summing.wanted import wanted_signal
from compute.physics.coupling_rules import CouplingRules
from compute.physics.propagation import VALID_FROM_MHZ, beyond_horizon
from compute.physics.scene import Scene
from compute.results.budget import Budget, section, subtotal, term
from compute.results.notes import note
from compute.results.result import ApplicationEffect, Finding, ReceiverResult
from compute.sitefile.models import Receiver
from compute.units import (
    EQUAL_WITHIN_DB,
    NOTICEABLE_LOSS_DB,
    Flags,
    Floats,
    noticeable_w,
    reported,
    to_dbw,
    to_watts,
)

# A level this far below the total is not what makes the receiver fail.
_NEGLIGIBLE_DB = 20
# Remedies aim at a finding that is at least this part of what is listed.
_BLAMED_SHARE = 0.1


class SummingStudy(Study[Options]):
    """The base of the methods that add up all interference: the course and the group criterion.

    `result` gives the wanted level, the total of interference and noise, and the margin Q between
    them after the protection ratio. The receiver passes if Q reaches `least_q_db` and nothing
    blocks it.
    """

    coupling_rules = CouplingRules(
        free_space_constant_db=-27.6,
        out_of_band_gain=False,
        polarization=True,
        free_space_formula="16",
        input_formula="19",
    )
    figure_label = gettext_noop("Margin Q, dB")
    judges_by_figure = True
    criterion = "margin_q"
    least_q_db: ClassVar[float]
    total_formula: ClassVar[str]
    q_formula: ClassVar[str]
    noise_dbw: float | None = None

    def __init__(self, scene: Scene, receiver: Receiver, options: Options) -> None:
        super().__init__(scene, receiver, options)
        self._out_of_sight = self.exposure.heard & beyond_horizon(self.exposure)
        self.exposure.heard &= ~self._out_of_sight
        self.exposure.reaching &= ~self._out_of_sight
        self.wanted = wanted_signal(self.exposure)

    @cached_property
    def watts_by_transmitter(self) -> Floats:
        return total.watts_by_transmitter(self.checks, len(self.scene.ids))

    @cached_property
    def interference_w(self) -> float:
        return float(self.watts_by_transmitter.sum() + self.tally.watts.sum())

    @cached_property
    def blockers(self) -> Flags:
        return self._blocking_margin_db < -EQUAL_WITHIN_DB

    @property
    def bears_on_application(self) -> bool:
        """Q is one sum, so any gap leaves open what a planned radio does to it."""
        wants_planned = self.scene.wants_planned(self.receiver)
        return self.receiver.is_planned or self.exposure.hears_planned or wants_planned

    def total_dbw(self, interference_w: float) -> float | None:
        """Interference and noise. Where the noise is unknown this is a lower bound."""
        total_w = interference_w + self._noise_w
        return to_dbw(total_w) if total_w else None

    def protection_db(self, among: Flags | None = None) -> float | None:
        """The protection ratio against all the transmitters, or with only these on."""
        return self.receiver.protection_ratio_db

    def q_db(self, interference_w: float, among: Flags | None = None) -> float | None:
        total_dbw, protection_db = self.total_dbw(interference_w), self.protection_db(among)
        if self.wanted is None or total_dbw is None or protection_db is None:
            return None
        return total.q_db(self.wanted.level_dbw, total_dbw, protection_db)

    def room_w(self, before_w: float, blocked_before: bool) -> float:
        """The interference that an application may add to what was there without it."""
        protection_db = self.protection_db()
        if self.wanted is None or protection_db is None:
            return math.inf
        present_w = before_w + self._noise_w
        if self.receiver.is_planned or not self._failed_before(before_w, blocked_before):
            return self._allowed_w(protection_db) - present_w
        before_db = self.protection_db(~self.scene.planned)
        stricter_db = 0 if before_db is None else protection_db - before_db
        return noticeable_w(present_w, stricter_db)

    def room_alone_w(self, before_w: float, blocked_before: bool) -> float:
        """What an application may bring with the other transmitters off.

        No limit where `room_w` is the stricter, or where the noise by itself fails the receiver.
        """
        failed_before = self._failed_before(before_w, blocked_before)
        if self.receiver.is_planned or not failed_before or self._is_too_much(0):
            return math.inf
        return self._allowed_w(self.protection_db(self.scene.planned)) - self._noise_w

    def result(self) -> ReceiverResult:
        findings = [
            finding
            for check in self.checks
            for finding in check.findings(check.fails if check.limit else slice(None))
        ]
        fails = self._is_too_much(self.interference_w) or bool(self.blockers.any())
        result = self._common_result(fails, findings, self._pair_margins_db())
        result["wanted_dbw"] = _figure(self.wanted.level_dbw if self.wanted else None)
        result["noise_dbw"] = _figure(self.noise_dbw)
        result["total_dbw"] = _figure(self.total_dbw(self.interference_w))
        result["q_db"] = _figure(self.q_db(self.interference_w))
        if self.wanted and self.wanted.is_assumed:
            result["assumptions"].append(note("wanted_level"))
        if names := self.scene.names(self._out_of_sight):
            result["notes"].append(note("beyond_horizon", transmitters=names))
        below_vhf = self.scene.frequency_hz < VALID_FROM_MHZ * 1e6
        if names := self.scene.names(self._out_of_sight & below_vhf):
            result["notes"].append(note("horizon_below_30_mhz", transmitters=names))
        if self.scene.has_planned:
            result["application"] = self._judge_application()
        return result

    def closing_budget(self) -> Budget:
        """A level has no limit of its own here: it joins the total, which Q judges."""
        total_dbw, q_db = self.total_dbw(self.interference_w), self.q_db(self.interference_w)
        if self.wanted is None or total_dbw is None or q_db is None:
            return []
        outcome = [
            term("wanted_level", self.wanted.level_dbw, self.q_formula, unit="dBW"),
            term("total", -total_dbw, self.total_formula, unit="dBW"),
            term("protection_ratio", -(self.protection_db() or 0), self.q_formula),
            subtotal("q", q_db, self.q_formula, "dB"),
        ]
        return [section("wanted", self.wanted.rows), section("outcome", outcome)]

    def sweep(self, sweep: Sweep) -> None:
        sweep.add_limits()
        add_sum(sweep, self)
        if self.bears_on_application:
            sweep.add_gaps(zip(self.gaps.found, self.gaps.caused_by, strict=True))

    @classmethod
    def figure_db(cls, receiver: ReceiverResult) -> float | None:
        return receiver["q_db"]

    @classmethod
    def shortfall_db(cls, receiver: ReceiverResult) -> float:
        return max(super().shortfall_db(receiver), -(receiver["q_db"] or 0))

    @classmethod
    def is_harmful(cls, receiver: ReceiverResult, finding: Finding) -> bool:
        return "excess_db" in finding or _fails_the_sum(receiver, finding.get("level_dbw"))

    @classmethod
    def products_do_harm(cls, receiver: ReceiverResult) -> bool:
        return _fails_the_sum(receiver, receiver["intermod"].get("level_dbw"))

    @classmethod
    def to_cure(cls, receiver: ReceiverResult, findings: list[Finding]) -> list[Finding]:
        blocking = [f for f in findings if "excess_db" in f]
        if (q_db := receiver["q_db"]) is None or (q_db > 0 and blocking):
            return blocking
        summed = [(f, to_watts(f["level_dbw"])) for f in findings if "excess_db" not in f]
        summed.sort(key=lambda entry: -entry[1])
        least_w = _BLAMED_SHARE * sum(watts for _, watts in summed)
        return blocking + [f for rank, (f, w) in enumerate(summed) if not rank or w >= least_w]

    @classmethod
    def total_is_worse(cls, old: ReceiverResult, new: ReceiverResult) -> bool:
        old_db, new_db = old["q_db"], new["q_db"]
        if new_db is None or new_db > 0:
            return False
        return old_db is None or old_db > 0 or old_db - new_db >= NOTICEABLE_LOSS_DB

    def _report_wanted_gaps(self) -> None:
        sender = self.receiver.correspondent
        if sender and self.wanted is None:
            if math.isnan(self.scene.power_dbw[self.scene.index[sender]]):
                self.gaps.add("total", "power_dbw", [sender], self.exposure.reaching)
            else:
                reaching = self.exposure.reaching
                self.gaps.add("total", "isolation_db", [sender], reaching, "unknown_path")
        elif self.receiver.wanted:
            self.gaps.of_receiver("total", wanted=self.wanted)
        filters = self.exposure.wanted_filters
        if filters.unknown_at_sender or filters.unknown_at_receiver:
            self.gaps.add("total", "filters", [], self.exposure.reaching, "unmeasured")

    @property
    def _noise_w(self) -> float:
        return 0.0 if self.noise_dbw is None else to_watts(self.noise_dbw)

    def _allowed_w(self, protection_db: float | None) -> float:
        """The most interference and noise with which the receiver passes."""
        if self.wanted is None or protection_db is None:
            return math.inf
        return to_watts(self.wanted.level_dbw - protection_db - self.least_q_db)

    def _failed_before(self, before_w: float, blocked_before: bool) -> bool:
        return blocked_before or self._is_too_much(before_w, ~self.scene.planned)

    def _is_too_much(self, interference_w: float, among: Flags | None = None) -> bool:
        q_db = self.q_db(interference_w, among)
        return q_db is not None and q_db < self.least_q_db

    @cached_property
    def _blocking_margin_db(self) -> Floats:
        return worst_margins_db(self.exposure, (check for check in self.checks if check.limit))

    def _pair_margins_db(self) -> Floats:
        """Blocking, and each transmitter's own interference against all that Q allows."""
        margin_db = self._blocking_margin_db.copy()
        protection_db = self.protection_db()
        if self.wanted and protection_db is not None:
            some = self.watts_by_transmitter > 0
            level_dbw = 10 * np.log10(self.watts_by_transmitter[some])
            allowed_dbw = self.wanted.level_dbw - protection_db
            margin_db[some] = np.minimum(margin_db[some], allowed_dbw - level_dbw)
        return margin_db

    def _judge_application(self) -> ApplicationEffect:
        planned, is_planned = self.scene.planned, self.receiver.is_planned
        before_w = float(self.watts_by_transmitter[~planned].sum() + self.tally.watts[0])
        added_w = float(self.watts_by_transmitter[planned].sum() + self.tally.watts[1])
        blocked_before = bool((self.blockers & ~planned).any())
        blocks = bool((self.blockers & (planned | is_planned)).any())
        fails = blocks or added_w > self.room_w(before_w, blocked_before)
        if not fails and added_w > (room_w := self.room_alone_w(before_w, blocked_before)):
            fails = self._planned_alone_w() > room_w
        application = self._application(
            fails=fails,
            has_gaps=self.bears_on_application and bool(self.gaps.found),
            failed_before=self._failed_before(before_w, blocked_before),
        )
        application["q_before_db"] = None if is_planned else _figure(self.q_db(before_w, ~planned))
        return application

    def _planned_alone_w(self) -> float:
        planned, search = self.scene.planned, self.search
        products_w = 0.0
        if search:
            tally = search.among(planned[search.transmitter]).run(
                planned, 1, lowest_order_first=False
            )
            products_w = tally.watts.sum()
        return float(self.watts_by_transmitter[planned].sum() + products_w)


def _figure(figure_db: float | None) -> float | None:
    return None if figure_db is None else reported(figure_db)


def _fails_the_sum(receiver: ReceiverResult, level_dbw: float | None) -> bool:
    """Whether a level is a real part of a total that fails."""
    q_db, total_dbw = receiver["q_db"], receiver["total_dbw"]
    if q_db is None or total_dbw is None or level_dbw is None or q_db > 0:
        return False
    return receiver["verdict"] == "incompatible" and level_dbw > total_dbw - _NEGLIGIBLE_DB
