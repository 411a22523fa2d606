"""What the pages say and show differently by what a method judges. All answer the same calls."""

from collections.abc import Mapping, Sequence

from django.utils.translation import gettext as _

from assessments.presenting import loss_sections
from assessments.presenting.links import Links
from assessments.presenting.loss_bars import PAGE_PX
from assessments.presenting.loss_sections import EstimateSections
from compute import Site
from compute.assessment import METHODS
from compute.methods.study import Criterion
from compute.planning.search import RatedChannel
from compute.results.mechanisms import is_damage
from compute.results.result import Finding, ReceiverResult, Result
from compute.results.wording import losses
from compute.units import NOTICEABLE_LOSS_DB
from core.web.filters import loss, number
from core.web.writing import figure_text


class Presenter:
    """For a method that judges each conflict against its limit."""

    # The folder of the template parts that differ. Each such folder has the same files.
    templates = "by_limits"

    def may_lead(self, receiver: ReceiverResult, harmful: list[Finding]) -> list[Finding]:
        """Those of its harmful findings that can be named as the reason why it fails."""
        return harmful

    def fails_on_noise(self, receiver: ReceiverResult) -> bool:
        """Whether it would fail even with no interference at all."""
        return False

    def fails_on_parts(self, receiver: ReceiverResult) -> bool:
        """Whether its fitted parts take more than it may lose, and more than interference does."""
        return False

    def how_much(self, receiver: ReceiverResult, finding: Finding | None) -> str:
        """By how much it fails. `finding` is its leading conflict."""
        if finding and "cure_db" in finding:
            figures = {"excess": _tenths(finding["excess_db"]), "cure": _tenths(finding["cure_db"])}
            return (
                _(
                    "Their product is %(excess)s dB over the limit: they would have to be "
                    "%(cure)s dB weaker."
                )
                % figures
            )
        if finding and "excess_db" in finding:
            return _("That is %(excess)s dB over the limit.") % {
                "excess": _tenths(finding["excess_db"])
            }
        return ""

    def how_sure(self, receiver: ReceiverResult, finding: Finding | None) -> str:
        """How likely it is that the failure would be noticed."""
        if (second := receiver.get("second_opinion")) is None:
            return _("No second opinion says whether it would be heard.")
        lost = {"loss": loss(second["loss_db"])}
        if finding and {*finding["transmitters"]} & {*second.get("tdd_in_step", ())}:
            return _("It goes unheard only if their TDD frames are in step: confirm the timing.")
        if second["fails_typically"] and finding and finding.get("audibility") == "formal_only":
            return (
                _(
                    "The field estimate expects it to go unheard, but other causes to cost "
                    "%(loss)s dB."
                )
                % lost
            )
        if second["fails_typically"]:
            return (
                _("The field estimate agrees: it typically loses %(loss)s dB of sensitivity.")
                % lost
            )
        return (
            _("The field estimate expects a loss of only %(loss)s dB, so it may go unheard.") % lost
        )

    def how_open(self, receiver: ReceiverResult) -> str:
        """The figures of a receiver that is incomplete though it lacks no data."""
        return ""

    def closest(self, result: Result) -> tuple[ReceiverResult, str] | None:
        """The passing receiver that is nearest to failing, and a sentence on how near."""
        figure_db = METHODS[result["method"]].figure_db
        figures = [(r, db) for r in result["receivers"] if (db := figure_db(r)) is not None]
        if not figures:
            return None
        receiver, margin_db = min(figures, key=lambda entry: entry[1])
        return receiver, _("It passes with %(margin)s dB to spare.") % {
            "margin": _tenths(margin_db)
        }

    def tie_break_db(self, receiver: ReceiverResult) -> float:
        """Of receivers with equal verdicts and shortfalls, the one with more is listed first."""
        return 0

    def reference_noise_dbw(self, result: Result) -> Mapping[str, float | None]:
        """By receiver, the noise against which a finding without a limit is shown."""
        return {}

    def is_harmed_by_planned(self, receiver: ReceiverResult) -> bool:
        return receiver["application"]["verdict"] != "compatible"

    def loss_change(self, receiver: ReceiverResult) -> tuple[str, str] | None:
        """Its typical loss without the planned radios and with them, as text."""
        return None

    def estimate_sections(
        self,
        site: Site,
        result: Result,
        receivers: Sequence[ReceiverResult],
        links: Links,
        width_px: int = PAGE_PX,
        most_shares: int = 3,
    ) -> EstimateSections | None:
        """The panels on the losses of these receivers."""
        return None

    def channel_shortfall_db(self, channel: RatedChannel) -> float | None:
        """How far a failing channel of a search is from working. None if nothing would cure it."""
        return channel["cure_db"]


class MarginPresenter(Presenter):
    """For a method that also judges the sum of all interference, by the margin Q."""

    def fails_on_noise(self, receiver: ReceiverResult) -> bool:
        q_db, total_dbw = receiver["q_db"], receiver.get("total_dbw")
        if q_db is None or total_dbw is None or (noise_dbw := receiver.get("noise_dbw")) is None:
            return False
        return q_db + total_dbw - noise_dbw <= 0

    def how_much(self, receiver: ReceiverResult, finding: Finding | None) -> str:
        over_a_limit, q_db = super().how_much(receiver, finding), receiver["q_db"]
        if over_a_limit or q_db is None or q_db > 0:
            return over_a_limit
        shortfall = {"shortfall": _tenths(-q_db)}
        return _("Its wanted signal would have to be %(shortfall)s dB stronger.") % shortfall


class LossPresenter(Presenter):
    """For a method that judges the loss of sensitivity, in a best, a typical and a worst case."""

    templates = "by_loss"

    def may_lead(self, receiver: ReceiverResult, harmful: list[Finding]) -> list[Finding]:
        if receiver["loss_db"]["typical"] > receiver["allowed_loss_db"]:
            return harmful
        return list(filter(is_damage, harmful))

    def fails_on_parts(self, receiver: ReceiverResult) -> bool:
        parts_db = receiver.get("insertion_db", 0)
        return parts_db > max(
            receiver["allowed_loss_db"], receiver["loss_db"]["typical"] - parts_db
        )

    def how_much(self, receiver: ReceiverResult, finding: Finding | None) -> str:
        if finding and is_damage(finding):
            excess = {"excess": _tenths(finding["excess_db"])}
            return _("The power at its socket is %(excess)s dB over what an input stands.") % excess
        return _loss_text(receiver)

    def how_sure(self, receiver: ReceiverResult, finding: Finding | None) -> str:
        if receiver["verdict"] == "incompatible":
            return _("It fails even if every unknown value is at its best.")
        return _("That is likely, but not certain: it depends on values that are not known.")

    def how_open(self, receiver: ReceiverResult) -> str:
        return _loss_text(receiver)

    def closest(self, result: Result) -> tuple[ReceiverResult, str] | None:
        if not (receivers := result["receivers"]):
            return None
        receiver = max(receivers, key=lambda r: r["loss_db"]["worst"] - r["allowed_loss_db"])
        return receiver, _loss_text(receiver)

    def tie_break_db(self, receiver: ReceiverResult) -> float:
        return receiver["loss_db"]["typical"]

    def reference_noise_dbw(self, result: Result) -> Mapping[str, float | None]:
        return {receiver["id"]: receiver["noise_dbw"] for receiver in result["receivers"]}

    def is_harmed_by_planned(self, receiver: ReceiverResult) -> bool:
        # A planned receiver has no loss from before.
        before = receiver["application"].get("loss_before_db", receiver["loss_db"])
        grown_db = receiver["loss_db"]["typical"] - before["typical"]
        return super().is_harmed_by_planned(receiver) or grown_db >= NOTICEABLE_LOSS_DB

    def loss_change(self, receiver: ReceiverResult) -> tuple[str, str]:
        before = receiver["application"].get("loss_before_db")
        return loss(before["typical"]) if before else "–", loss(receiver["loss_db"]["typical"])

    def estimate_sections(
        self,
        site: Site,
        result: Result,
        receivers: Sequence[ReceiverResult],
        links: Links,
        width_px: int = PAGE_PX,
        most_shares: int = 3,
    ) -> EstimateSections | None:
        if not result["receivers"]:
            return None
        return loss_sections.estimate_sections(
            site, result, receivers, links, width_px, most_shares
        )

    def channel_shortfall_db(self, channel: RatedChannel) -> float:
        return channel["loss_db"]["typical"]


PRESENTERS: dict[Criterion, Presenter] = {
    "limits": Presenter(),
    "margin_q": MarginPresenter(),
    "loss": LossPresenter(),
}


def presenter_of(method: str) -> Presenter:
    return PRESENTERS[METHODS[method].criterion]


def _loss_text(receiver: ReceiverResult) -> str:
    best, worst = (loss(receiver["loss_db"][case]) for case in ("best", "worst"))
    if best != worst:
        return losses.receiver_sentence(receiver).render(_)
    figures = {"loss": worst, "limit": number(receiver["allowed_loss_db"])}
    return _("It loses %(loss)s dB of sensitivity. Its limit is %(limit)s dB.") % figures


def _tenths(figure_db: float) -> str:
    return figure_text("< 0.1" if 0 < figure_db < 0.05 else f"{figure_db + 0.0:.1f}")
