"""Whether a remedy cures a receiver, and how much is left to cure if it does not."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple, cast

from typing_extensions import TypedDict

from compute.assessment import Assessment
from compute.methods.field.level_budget import TYPICAL
from compute.methods.field.study import FieldStudy
from compute.planning.confirming import alike
from compute.planning.remedies.conflicts import Assessed, Scope, blame, fails_in
from compute.results.result import ReceiverResult, Result
from compute.sitefile.models import Site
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


Readings = dict[str, CureCheck]


class CureCriterion(ABC):
    """When a receiver counts as cured, and whether with a margin."""

    def __init__(self, start: Assessed, scope: Scope) -> None:
        self.start, self.scope = start, scope

    @abstractmethod
    def of_result(self, assessment: Assessment, result: ReceiverResult) -> CureCheck: ...

    def read(self, assessment: Assessment, name: str) -> CureCheck:
        """Of a receiver that has no result yet."""
        return self.of_result(assessment, assessment.study(name).result())

    @abstractmethod
    def with_margin(self, readings: Readings, raised: Callable[[], Readings]) -> set[str]:
        """The receivers cured with a margin. `raised` reads them with `MARGIN_DB` more power."""

    @abstractmethod
    def keeps_margin(self, after: Assessment, names: list[str]) -> bool:
        """Whether these receivers stay cured with the interference stronger by the margin."""

    def losses(self, result: Result) -> list[RemedyLoss]:
        """What each receiver lost at first, and loses in this result."""
        return []


class LimitCriterion(CureCriterion):
    """A receiver is cured when it passes. Its burden is the number of its culprits."""

    def of_result(self, assessment: Assessment, result: ReceiverResult) -> CureCheck:
        culprits = blame(assessment, result, self.scope)
        return CureCheck(not fails_in(self.scope, result), len(culprits))

    def with_margin(self, readings: Readings, raised: Callable[[], Readings]) -> set[str]:
        return cured_in(readings) and cured_in(raised())

    def keeps_margin(self, after: Assessment, names: list[str]) -> bool:
        raised = alike(self.start.assessment, with_raised_powers(after.site, names, MARGIN_DB))
        return all(self.read(raised, name).is_cured for name in names)


class LossCriterion(CureCriterion):
    """The burden is the field estimate's typical loss, which includes what fitted parts take."""

    def __init__(self, start: Assessed, scope: Scope) -> None:
        super().__init__(start, scope)
        self._results = {receiver["id"]: receiver for receiver in start.result["receivers"]}

    def of_result(self, assessment: Assessment, result: ReceiverResult) -> CureCheck:
        loss_db, insertion_db = result["loss_db"]["typical"], result.get("insertion_db", 0)
        return self._check(fails_in(self.scope, result), result["id"], loss_db, insertion_db)

    def read(self, assessment: Assessment, name: str) -> CureCheck:
        """The typical case alone takes a small part of a whole study's time."""
        study = cast(FieldStudy, assessment.study(name))
        estimate = study.estimate
        loss_db = estimate.loss_db(estimate.interference(TYPICAL).total_w)
        fails = study.fails_typically()[self.scope == "application"]
        return self._check(fails, name, loss_db, estimate.victim.insertion_db)

    def with_margin(self, readings: Readings, raised: Callable[[], Readings]) -> set[str]:
        return {name for name, reading in readings.items() if reading.has_margin}

    def keeps_margin(self, after: Assessment, names: list[str]) -> bool:
        return all(self.read(after, name).has_margin for name in names)

    def losses(self, result: Result) -> list[RemedyLoss]:
        return [self._loss(receiver) for receiver in result["receivers"]]

    def _loss(self, result: ReceiverResult) -> RemedyLoss:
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

    def _check(self, fails: bool, name: str, loss_db: float, insertion_db: float) -> CureCheck:
        """`loss_db` includes `insertion_db`, and the margin is on the interference alone."""
        allowed_db = self._results[name]["allowed_loss_db"]
        if fails:
            return CureCheck(False, max(reported(loss_db) - allowed_db, 0))
        raised_db = to_dbw(1 + (to_watts(loss_db - insertion_db) - 1) * to_watts(MARGIN_DB))
        return CureCheck(True, 0, raised_db + insertion_db <= allowed_db)


def cured_in(readings: Readings) -> set[str]:
    return {name for name, reading in readings.items() if reading.is_cured}


def with_raised_powers(site: Site, receivers: list[str], by_db: float) -> Site:
    """Every transmitter stronger, but those that these receivers want to hear."""
    wanted = {receiver.correspondent for receiver in site.receivers if receiver.id in receivers}
    transmitters = tuple(
        t.model_copy(update={"power_dbw": t.power_dbw + by_db})
        if t.power_dbw is not None and t.id not in wanted
        else t
        for t in site.transmitters
    )
    return site.model_copy(update={"transmitters": transmitters})
