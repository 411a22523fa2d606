"""What the field estimate says, at typical values, of another method's passes and failures."""

from compute.lazy import cached_property
from compute.methods.field.companion import field_study_for
from compute.methods.field.estimate import Estimate
from compute.methods.field.findings import LISTED_WITHIN_DB
from compute.methods.field.level_budget import TYPICAL
from compute.methods.field.study import FieldStudy
from compute.methods.study import Study
from compute.products.summing import MOST_KEPT
from compute.reservations.gathering import is_large
from compute.results.result import Doubt, Finding, ReceiverResult, SecondOpinion, is_product
from compute.units import Flags, reported, to_watts

# A transmitter or a mechanism is named if it makes this share of the greatest part, or more.
_NAMED_SHARE = 0.2


class Opinion:
    """On a large site it is asked only about a pass, so that it holds up no result.

    A method that spans the unknown values itself needs no second opinion, and gets none.
    """

    def __init__(self, study: Study, result: ReceiverResult) -> None:
        self._study, self._result = study, result

    def mark(self, finding: Finding) -> Finding:
        """Say of a failure whether it is formal only. Without an estimate, none is ruled out."""
        is_failure = not self._study.spans and self._study.is_harmful(self._result, finding)
        if is_failure and "audibility" not in finding:
            is_formal = self._has_figures and not self._may_be_heard(finding)
            finding["audibility"] = "formal_only" if is_formal else "may_be_heard"
        return finding

    def figures(self) -> SecondOpinion | None:
        if not self._has_figures:
            return None
        typical = self._estimate.interference(TYPICAL)
        opinion = SecondOpinion(
            loss_db=reported(self._estimate.loss_db(typical.total_w)),
            allowed_loss_db=self._estimate.allowed_loss_db,
            fails_typically=self._estimate.fails(typical),
        )
        if self._field.in_step.any():
            opinion["tdd_in_step"] = self._field.scene.names(self._field.in_step)
        return opinion

    def doubt(self) -> Doubt | None:
        if self._study.spans:
            return None
        of_receiver, of_application = self._field.fails_typically()
        if not of_receiver:
            return None
        typical = self._estimate.interference(TYPICAL)
        each_w, by_mechanism_w = typical.by_transmitter_w, typical.by_mechanism_w
        named = each_w >= _NAMED_SHARE * each_w.max()
        if of_application:
            named |= self._field.scene.planned & (each_w > self._audible_w)
        if self._estimate.fails_by_parts:
            return Doubt(
                code="parts_take_too_much",
                field="",
                radios=[self._field.receiver.id],
                of_receiver=True,
                of_application=of_application,
            )
        return Doubt(
            code="field_estimate_fails",
            field=max(by_mechanism_w, key=by_mechanism_w.__getitem__),
            radios=self._field.scene.names(named),
            of_receiver=True,
            of_application=of_application,
        )

    @cached_property
    def _field(self) -> FieldStudy:
        return field_study_for(self._study)

    @property
    def _estimate(self) -> Estimate:
        return self._field.estimate

    @property
    def _audible_w(self) -> float:
        return self._estimate.noise_w / to_watts(LISTED_WITHIN_DB)

    @property
    def _has_figures(self) -> bool:
        """With a gap in the data it only guesses, which may raise a doubt but lifts none."""
        study = self._study
        return not (study.spans or is_large(study.scene.site) or self._field.gaps.found)

    def _may_be_heard(self, finding: Finding) -> bool:
        """Whether its transmitters bring anything near the noise, by whichever mechanism."""
        members = [self._field.scene.index[name] for name in finding["transmitters"]]
        if self._field.in_step[members].any():
            return True
        if not is_product(finding):
            return bool(self._audible_alone[members].any())
        return self._audible_groups is None or frozenset(members) in self._audible_groups

    @cached_property
    def _audible_alone(self) -> Flags:
        return self._estimate.singly_w(TYPICAL) >= self._audible_w

    @cached_property
    def _audible_groups(self) -> set[frozenset[int]] | None:
        """The transmitters of each audible product. None if there are more than are kept."""
        estimate = self._estimate
        groups: set[frozenset[int]] = set()
        typical = estimate.interference(TYPICAL)
        strongest = estimate.strongest_products([typical.products])
        active = [products.contributions(chosen) for products, chosen in strongest]
        for found in (*active, *estimate.strongest_passive([typical.passive], self._audible_w)):
            audible = found.watts[TYPICAL] >= self._audible_w
            if audible.sum() == MOST_KEPT:
                return None
            groups.update(map(frozenset, found.members[audible].tolist()))
        return groups
