"""The field estimate for one receiver: its loss in three cases, and the verdict from them."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from operator import itemgetter

import numpy as np

from compute.lazy import cached_property
from compute.messages import gettext_noop
from compute.methods.band_ratings import BandRatings
from compute.methods.field import equipment_notes, findings, measuring, site_notes, texts
from compute.methods.field.application import Effect, effect_of_planned
from compute.methods.field.emitters import Emitters
from compute.methods.field.estimate import Estimate
from compute.methods.field.layout import FieldLayout
from compute.methods.field.level_budget import BEST, CASES, TYPICAL, WORST
from compute.methods.field.mechanisms.carriers import on_either_side
from compute.methods.field.mechanisms.intermod import Taken
from compute.methods.field.sweep.channels import ChannelSweep
from compute.methods.field.unknowns import PLACES
from compute.methods.field.victim import VictimReceiver
from compute.methods.options import Coupling, MethodOptions
from compute.methods.study import Study
from compute.methods.tuning import Tuning
from compute.physics.area import distant_paths
from compute.physics.coupling_rules import CouplingRules
from compute.physics.scene import Scene, signal_width_hz
from compute.results.mechanisms import is_damage
from compute.results.notes import note
from compute.results.result import (
    ApplicationEffect,
    Cases,
    Finding,
    Gap,
    Note,
    ReceiverResult,
    Result,
    Verdict,
    is_product,
    verdict_of,
)
from compute.results.wording.variants import LossWording
from compute.sitefile.models import Receiver, Site
from compute.units import NOTICEABLE_LOSS_DB, Floats, Ints, reported, to_dbw

# A share of the interference below this is left out of what the loss is made of.
_LEAST_SHARE = 0.005
# A finding this far below the sum is not what makes the receiver fail.
_HARMFUL_WITHIN_DB = 13


class FieldOptions(MethodOptions):
    coupling: Coupling = "mutual"


class FieldStudy(Study[FieldOptions]):
    """The field estimate of one receiver.

    `result` gives its loss of sensitivity in the best, typical and worst case. It is incompatible
    if it fails at best, compatible if it passes at worst and lacks no data, and otherwise
    incomplete.
    """

    title = gettext_noop("Field estimate (EMCSite's own, not a standard)")
    verdict_names = texts.VERDICT_NAMES
    options_model = FieldOptions
    coupling_rules = CouplingRules(
        free_space_constant_db=-27.55,
        out_of_band_gain=True,
        polarization=True,
        free_space_formula="",
        input_formula="",
        gradual_band_edge=True,
    )
    figure_label = gettext_noop("Typical loss of sensitivity, dB")
    judges_by_figure = True
    criterion, wording = "loss", LossWording()
    counts_distant_radios = True
    # A preselector is spanned only where it is missing, so an assumed one is still to be doubted.
    # So is an assumed power, which only the carriers span.
    spans = tuple({place.field for place in PLACES.values()} - {"power_dbw", "preselector"})
    note_texts = texts.NOTE_TEXTS
    budget_labels, departures = texts.BUDGET_LABELS, ("field_scope",)

    def __init__(self, scene: Scene, receiver: Receiver, options: FieldOptions) -> None:
        layout = FieldLayout.of(scene, self.rules_for(options))
        emitters = layout.emitters
        super().__init__(emitters.scene, emitters.scene.receivers[receiver.id], options)
        exposure = self.exposure
        in_step = layout.time_division.in_step_with(self.receiver) & exposure.reaching
        may_slip = layout.time_division.may_slip(in_step, self.receiver)
        exposure.reaching &= ~in_step | may_slip
        exposure.heard &= ~in_step | may_slip
        self.from_afar = distant_paths(self.scene, exposure.own_antenna)
        self.in_step, self._in_step_afar = in_step & ~self.from_afar, in_step & self.from_afar
        self.estimate = Estimate(VictimReceiver(emitters, exposure, may_slip), layout.gains)
        self._report_gaps(emitters)
        if (guessed := self.in_step & layout.time_division.is_guessed).any():
            self.gaps.add("in_channel", "simplex_group", self.scene.names(guessed), guessed)

    def result(self) -> ReceiverResult:
        estimate = self.estimate
        sums = [estimate.interference(case) for case in CASES]
        listed, is_cut = self._listed
        result = self._common_result(False, [], self._pair_margins_db())
        result["findings"] = listed
        result["verdict"], result["loss_db"] = self._verdict, self.loss_db
        result["allowed_loss_db"] = estimate.allowed_loss_db
        result["fails_typically"] = estimate.fails(sums[TYPICAL])
        result["noise_dbw"] = reported(estimate.victim.noise_dbw)
        result["total_dbw"] = reported(to_dbw(sums[TYPICAL].total_w + estimate.noise_w))
        by_mechanism_w = sums[TYPICAL].by_mechanism_w
        result["share_by_mechanism"] = _shares(by_mechanism_w, by_mechanism_w.values())
        by_transmitter_w = sums[TYPICAL].by_transmitter_w.tolist()
        result["share_by_transmitter"] = _shares(self.scene.ids, by_transmitter_w)
        if self.in_step.any():
            in_step = self.scene.names(self.in_step)
            result["assumptions"].append(note("tdd_in_step", transmitters=in_step))
            result["notes"] = [n for n in result["notes"] if n["code"] != "nothing_heard"]
        result["notes"] += equipment_notes.of_receiver(estimate.victim)
        if insertion_db := estimate.victim.insertion_db:
            result["insertion_db"] = reported(insertion_db)
            result["notes"].append(note("fitted_loss", amount=round(insertion_db, 1)))
        if self._in_step_afar.any():
            in_step = self.scene.names(self._in_step_afar)
            result["assumptions"].append(note("distant_tdd_in_step", transmitters=in_step))
        if passive := sums[WORST].passive:
            result["notes"] += estimate.junctions.notes(passive, estimate.allowed_w)
        if is_cut:
            result["notes"].append(note("unlisted_findings"))
        if self.scene.has_planned:
            result["application"] = self._judge_application(result)
        in_question = result["application"] if self.scene.has_planned else result
        is_open = in_question["verdict"] == "incomplete"
        result["to_measure"] = measuring.values_to_measure(estimate) if is_open else []
        return result

    @property
    def loss_db(self) -> Cases:
        return self._cases_db([self.estimate.interference(case).total_w for case in CASES])

    @property
    def loss_before_db(self) -> Cases:
        """Without the planned transmitters, for a receiver that is not planned itself."""
        return self._cases_db([effect.before_w for effect in self._effects])

    @property
    def application_verdict(self) -> Verdict:
        if self.receiver.is_planned:
            return self._verdict
        is_open = bool(self.open_gap) or any(effect.fails for effect in self._effects)
        return verdict_of(self._effects[BEST].fails, is_open)

    @property
    def open_gap(self) -> Gap | None:
        """The missing value that keeps the application from passing at this receiver."""
        bears_on_it = self.gaps.involve_planned or self.exposure.hears_planned
        return self.gaps.found[0] if self.gaps.found and bears_on_it else None

    def fails(self) -> tuple[bool, bool]:
        fails = self.estimate.fails(self.estimate.interference(BEST))
        if self.receiver.is_planned or not self.scene.has_planned:
            return fails, fails and self.receiver.is_planned
        return fails, effect_of_planned(self.estimate, BEST).fails

    def fails_typically(self) -> tuple[bool, bool]:
        """The receiver's own verdict in the typical case, and the application's at it."""
        fails = self.estimate.fails(self.estimate.interference(TYPICAL))
        if self.receiver.is_planned or not self.scene.has_planned:
            return fails, fails and self.receiver.is_planned
        return fails, fails and effect_of_planned(self.estimate, TYPICAL).fails

    def unsearched_products(self) -> list[Finding]:
        return self._listed_products

    def pair_findings(self, transmitter_id: str) -> Iterator[Finding]:
        return findings.pair_findings(self.estimate, self.scene.index[transmitter_id])

    def product_findings(
        self, members: Sequence[int], coefficients: Sequence[int], self_mixing: Sequence[int] = ()
    ) -> list[Finding]:
        taken = map(Taken, coefficients, self_mixing or [0] * len(members))
        signals = dict(zip(members, taken, strict=True))
        return list(findings.product_findings(self.estimate, signals))

    def joint_findings(self) -> Iterator[Finding]:
        return findings.damage_findings(self.estimate)

    @classmethod
    def band_ratings(
        cls, tuning: Tuning, options: FieldOptions, step_done: Callable[[], None]
    ) -> BandRatings:
        rules = cls.rules_for(options)
        return ChannelSweep(tuning, rules, lambda scene, r: cls(scene, r, options), step_done).run()

    def widths_hz(self) -> tuple[float, Ints]:
        return self.estimate.victim.bandwidth_hz, self.estimate.victim.emitters.width_hz

    def carriers_dbw(self) -> Floats:
        return np.asarray(self.estimate.victim.carrier.total[TYPICAL])

    @classmethod
    def site_notes(cls, site: Site, options: FieldOptions) -> list[Note]:
        return site_notes.limits(site)

    @classmethod
    def site_assumptions(cls, site: Site) -> list[Note]:
        notes = super().site_assumptions(site.model_copy(update={"default_isolation_db": None}))
        return notes + site_notes.assumptions(site)

    @classmethod
    def readings(cls, options: FieldOptions) -> list[Note]:
        return [note("field_cases")]

    @classmethod
    def add_site_figures(cls, site: Site, result: Result) -> None:
        ranked = measuring.ranked_for_site(r["to_measure"] for r in result["receivers"])
        result["to_measure"] = ranked[: measuring.MOST_LISTED]
        result["more_to_measure"] = len(ranked) - len(result["to_measure"])

    @classmethod
    def figure_db(cls, receiver: ReceiverResult) -> float:
        return receiver["loss_db"]["typical"]

    @classmethod
    def shortfall_db(cls, receiver: ReceiverResult) -> float:
        return max(cls.figure_db(receiver) - receiver["allowed_loss_db"], 0)

    @classmethod
    def is_harmful(cls, receiver: ReceiverResult, finding: Finding) -> bool:
        near_the_sum_dbw = (receiver["total_dbw"] or 0) - _HARMFUL_WITHIN_DB
        is_near_the_sum = finding["level_dbw"] > near_the_sum_dbw
        return is_damage(finding) or (receiver["fails_typically"] and is_near_the_sum)

    @classmethod
    def to_cure(cls, receiver: ReceiverResult, findings: list[Finding]) -> list[Finding]:
        """Where none stands out from the sum, the strongest."""
        return super().to_cure(receiver, findings) or findings[:1]

    @classmethod
    def verdict_is_worse(cls, old: Verdict, new: Verdict, receiver: ReceiverResult) -> bool:
        """A loss is judged at typical values: at the worst, nearly every change could do harm."""
        is_open_at_worst = new == "incomplete" and not receiver["not_assessed"]
        return not is_open_at_worst and super().verdict_is_worse(old, new, receiver)

    @classmethod
    def estimate_options(cls, options: Mapping[str, object] | None) -> Mapping[str, object] | None:
        return options

    @classmethod
    def total_is_worse(cls, old: ReceiverResult, new: ReceiverResult) -> bool:
        grown_db = cls.figure_db(new) - cls.figure_db(old)
        return new["fails_typically"] and grown_db >= NOTICEABLE_LOSS_DB

    @cached_property
    def _listed(self) -> tuple[list[Finding], bool]:
        return findings.listed_findings(self.estimate)

    @cached_property
    def _listed_products(self) -> list[Finding]:
        return list(filter(is_product, self._listed[0]))

    def _report_gaps(self, emitters: Emitters) -> None:
        receiver, matters = self.receiver, self.exposure.reaching
        if (matters & self.from_afar).any():
            # What a far register lacks must not leave every site open.
            is_faint = self.estimate.singly_w(WORST) <= self.estimate.noticeable_w(0)
            matters = matters & ~(self.from_afar & is_faint)
        if not matters.any():
            return
        self.gaps.of_receiver(
            "total",
            necessary_bandwidth_mhz=signal_width_hz(receiver) or None,
            sensitivity_dbw=receiver.threshold_dbw,
        )
        if receiver.noise_figure_db is None:
            self.gaps.of_receiver("total", protection_ratio_db=receiver.protection_ratio_db)
        self.gaps.of_transmitters(
            "total", "necessary_bandwidth_mhz", emitters.lacks_width & matters
        )
        if on_either_side(self.estimate.victim).any():
            self.gaps.of_receiver("spurious_channel", lo_side=None)

    def _cases_db(self, interference_w: Sequence[float]) -> Cases:
        """Each case drops its own faintest products, which must not turn their order round."""
        best, typical, worst = map(self.estimate.loss_db, interference_w)
        return Cases(
            best=reported(min(best, typical)),
            typical=reported(typical),
            worst=reported(max(worst, typical)),
        )

    def _pair_margins_db(self) -> Floats:
        """Each transmitter's share against all that the receiver allows."""
        share_w = self.estimate.interference(TYPICAL).by_transmitter_w
        return 10 * np.log10(self.estimate.allowed_w / np.maximum(share_w, 1e-300))

    @property
    def _verdict(self) -> Verdict:
        fails = [self.estimate.fails(self.estimate.interference(case)) for case in CASES]
        return verdict_of(fails[BEST], any(fails) or bool(self.gaps.found))

    @cached_property
    def _effects(self) -> list[Effect]:
        return [effect_of_planned(self.estimate, case) for case in CASES]

    def _judge_application(self, result: ReceiverResult) -> ApplicationEffect:
        application = self._application(False, False, False)
        application["verdict"] = self.application_verdict
        if self.receiver.is_planned:
            application["fails_typically"] = result["fails_typically"]
            return application
        application["fails_typically"] = self._effects[TYPICAL].fails
        application["failed_before"] = self._effects[TYPICAL].failed_before
        application["loss_before_db"] = self.loss_before_db
        return application


def _shares(names: Iterable[str], watts: Collection[float]) -> dict[str, float]:
    total_w = sum(watts)
    least_w = _LEAST_SHARE * total_w
    counted = [(name, w) for name, w in zip(names, watts, strict=True) if w > least_w]
    ranked = sorted(counted, key=itemgetter(1), reverse=True)
    return {name: round(w / total_w, 4) for name, w in ranked}
