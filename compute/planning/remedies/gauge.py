"""How a receiver fares on a changed site, against the site as it was at first."""

from typing import NamedTuple

from typing_extensions import TypedDict

from compute.assessment import Assessment
from compute.methods.field.cases.ledger import TYPICAL
from compute.methods.field.study import FieldStudy
from compute.physics.filters import line_loss_db
from compute.planning.remedies.conflicts import Assessed, Scope, blame, fails_in
from compute.results.result import ReceiverResult
from compute.sitefile.models import Receiver
from compute.units import EQUAL_WITHIN_DB, reported, to_dbw, to_watts

MARGIN_DB = 3


class Loss(TypedDict):
    """Typical decibels of sensitivity. `total_db` is `after_db` plus `insertion_db`."""

    receiver: str
    before_db: float
    after_db: float
    insertion_db: float
    total_db: float
    allowed_db: float


class Reading(NamedTuple):
    """`burden` is the decibels over the limit or, where no loss is computed, the culprits.

    Only a loss tells its margin by itself.
    """

    is_cured: bool
    burden: float
    has_margin: bool = False


class Gauge:
    """By the field estimate, what new parts take from a receiver counts against its limit."""

    def __init__(self, start: Assessed, scope: Scope) -> None:
        self.scope, self.by_loss = scope, start.assessment.study_class is FieldStudy
        self._receivers = start.assessment.scene.receivers
        self._results = {receiver["id"]: receiver for receiver in start.result["receivers"]}

    def read(self, assessment: Assessment, name: str) -> Reading:
        """The field estimate's typical case alone takes a small part of a whole study's time."""
        study = assessment.study(name)
        if not isinstance(study, FieldStudy):
            return self.of_result(assessment, study.result())
        estimate = study.estimate
        loss_db = estimate.loss_db(estimate.interference(TYPICAL).total_w)
        fails = study.fails_typically()[self.scope == "application"]
        return self._by_loss(
            fails, self._loss(study.receiver, loss_db, estimate.listener.noise_dbw)
        )

    def of_result(self, assessment: Assessment, result: ReceiverResult) -> Reading:
        fails = fails_in(self.scope, result)
        if self.by_loss:
            return self._by_loss(fails, self.loss(assessment, result))
        return Reading(not fails, len(blame(assessment, result, self.scope)))

    def loss(self, assessment: Assessment, result: ReceiverResult) -> Loss:
        receiver = assessment.scene.receivers[result["id"]]
        return self._loss(receiver, result["loss_db"]["typical"], result["noise_dbw"] or 0)

    def _loss(self, receiver: Receiver, loss_db: float, noise_dbw: float) -> Loss:
        """A part also weakens the ambient noise, and so costs less where that is high."""
        first = self._results[receiver.id]
        added_db = line_loss_db(receiver) - line_loss_db(self._receivers[receiver.id])
        insertion_db = max(added_db + noise_dbw - (first["noise_dbw"] or 0), 0) if added_db else 0
        return Loss(
            receiver=receiver.id,
            before_db=first["loss_db"]["typical"],
            after_db=reported(loss_db),
            insertion_db=reported(insertion_db),
            total_db=reported(loss_db + insertion_db),
            allowed_db=first["allowed_loss_db"],
        )

    @staticmethod
    def _by_loss(fails: bool, loss: Loss) -> Reading:
        over_db = max(loss["total_db"] - loss["allowed_db"], 0)
        is_cured = not fails and not (loss["insertion_db"] and over_db > EQUAL_WITHIN_DB)
        raised_db = to_dbw(1 + (to_watts(loss["after_db"]) - 1) * to_watts(MARGIN_DB))
        has_margin = is_cured and raised_db + loss["insertion_db"] <= loss["allowed_db"]
        return Reading(is_cured, 0 if is_cured else over_db, has_margin)
