"""Whether a remedy cures a receiver, and how much is left to cure if it does not."""

from typing import NamedTuple

from typing_extensions import TypedDict

from compute.assessment import Assessment
from compute.methods.field.level_budget import TYPICAL
from compute.methods.field.study import FieldStudy
from compute.planning.remedies.conflicts import Assessed, Scope, blame, fails_in
from compute.results.result import ReceiverResult
from compute.units import reported, to_dbw, to_watts

MARGIN_DB = 3


class RemedyLoss(TypedDict):
    """Typical decibels of sensitivity. `total_db` is `after_db` plus `insertion_db`."""

    receiver: str
    before_db: float
    after_db: float
    insertion_db: float
    total_db: float
    allowed_db: float


class CureCheck(NamedTuple):
    """The state of one receiver on a changed site.

    `burden` is what is left to cure: the decibels over the limit by the field estimate, or the
    number of culprits by another method. Only the field estimate sets `has_margin` here.
    """

    is_cured: bool
    burden: float
    has_margin: bool = False


class CureCriterion:
    """Judges whether a receiver is cured on a changed site.

    It takes the assessment before any remedy, and the scope: the site or the application. `read`
    and `of_result` give a `CureCheck` for one receiver. By the field estimate, a receiver is cured
    when it passes at typical values, with the loss in its fitted parts counted. By another method
    it is cured when it no longer fails.
    """

    def __init__(self, start: Assessed, scope: Scope) -> None:
        self.scope, self.by_loss = scope, start.assessment.study_class is FieldStudy
        self._results = {receiver["id"]: receiver for receiver in start.result["receivers"]}

    def read(self, assessment: Assessment, name: str) -> CureCheck:
        """Check the receiver `name`. The field estimate computes only its typical case for this."""
        study = assessment.study(name)
        if not isinstance(study, FieldStudy):
            return self.of_result(assessment, study.result())
        estimate = study.estimate
        loss_db = estimate.loss_db(estimate.interference(TYPICAL).total_w)
        fails = study.fails_typically()[self.scope == "application"]
        return self._by_loss(fails, name, loss_db, estimate.victim.insertion_db)

    def of_result(self, assessment: Assessment, result: ReceiverResult) -> CureCheck:
        """Check a receiver whose result is at hand."""
        fails = fails_in(self.scope, result)
        if self.by_loss:
            loss_db, insertion_db = result["loss_db"]["typical"], result.get("insertion_db", 0)
            return self._by_loss(fails, result["id"], loss_db, insertion_db)
        return CureCheck(not fails, len(blame(assessment, result, self.scope)))

    def loss(self, result: ReceiverResult) -> RemedyLoss:
        """A receiver's typical loss before and after the remedy, by the field estimate."""
        first, total_db = self._results[result["id"]], result["loss_db"]["typical"]
        insertion_db = max(result.get("insertion_db", 0) - first.get("insertion_db", 0), 0)
        return RemedyLoss(
            receiver=result["id"],
            before_db=first["loss_db"]["typical"],
            after_db=reported(total_db - insertion_db),
            insertion_db=reported(insertion_db),
            total_db=total_db,
            allowed_db=first["allowed_loss_db"],
        )

    def _by_loss(self, fails: bool, name: str, loss_db: float, insertion_db: float) -> CureCheck:
        """`loss_db` includes `insertion_db`, and the margin is on the interference alone."""
        allowed_db = self._results[name]["allowed_loss_db"]
        if fails:
            return CureCheck(False, max(reported(loss_db) - allowed_db, 0))
        raised_db = to_dbw(1 + (to_watts(loss_db - insertion_db) - 1) * to_watts(MARGIN_DB))
        return CureCheck(True, 0, raised_db + insertion_db <= allowed_db)
