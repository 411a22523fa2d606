"""The figures that the command prints differently by what a method judges."""

from collections.abc import Iterator

from compute import Site
from compute.assessment import METHODS
from compute.messages import some_of
from compute.methods.study import Criterion
from compute.planning.channel_rating import ChannelRating
from compute.results.mechanisms import MECHANISMS
from compute.results.result import Cell, ReceiverResult, Result, is_product
from compute.results.wording import losses, sentences
from compute.units import NOTICEABLE_LOSS_DB


class Columns:
    """For a method whose receivers pass or fail its checks."""

    channel_heads: tuple[str, ...] = ("Margin, dB", "Cure, dB")

    def channel_figures_db(self, rating: ChannelRating) -> tuple[float | None, ...]:
        return rating["margin_db"], rating["cure_db"]

    def receiver_rows(self, site: Site, result: Result) -> list[list[str]]:
        method = METHODS[result["method"]]
        last = method.figure_label
        rows = [["Receiver", "MHz", "Verdict", "Pair findings", "Products", "Lowest order", last]]
        for radio, receiver in zip(site.receivers, result["receivers"], strict=True):
            rows.append(
                [
                    radio.id,
                    sentences.megahertz(radio.frequency_mhz),
                    receiver["verdict"],
                    str(sum(not is_product(f) for f in receiver["findings"])),
                    f"{receiver['intermod']['products']:,}",
                    str(receiver["intermod"]["lowest_order"] or "-"),
                    figure(method.figure_db(receiver)),
                ]
            )
        opinions = [receiver.get("second_opinion") for receiver in result["receivers"]]
        if any(opinions):
            cells = (_loss_cell(o["loss_db"], o["fails_typically"]) if o else "-" for o in opinions)
            for row, cell in zip(rows, ["Second opinion, dB", *cells], strict=True):
                row.append(cell)
        return rows

    def share_lines(self, receiver: ReceiverResult) -> Iterator[str]:
        """What its interference is made of."""
        return iter(())


class LossColumns(Columns):
    """For a method that gives each receiver's loss of sensitivity, in three cases."""

    channel_heads = ("Loss, dB: typical", "Best", "Worst")

    def channel_figures_db(self, rating: ChannelRating) -> tuple[float | None, ...]:
        loss_db = rating["loss_db"]
        return loss_db["typical"], loss_db.get("best"), loss_db.get("worst")

    def receiver_rows(self, site: Site, result: Result) -> list[list[str]]:
        rows = [["Receiver", "MHz", "Verdict", "Typical loss, dB", "Best", "Worst", "Limit"]]
        for radio, receiver in zip(site.receivers, result["receivers"], strict=True):
            loss_db = receiver["loss_db"]
            rows.append(
                [
                    radio.id,
                    sentences.megahertz(radio.frequency_mhz),
                    receiver["verdict"],
                    _loss_cell(loss_db["typical"], receiver["fails_typically"]),
                    *map(losses.loss_text, (loss_db["best"], loss_db["worst"])),
                    f"{receiver['allowed_loss_db']:g}",
                ]
            )
        return rows

    def share_lines(self, receiver: ReceiverResult) -> Iterator[str]:
        if receiver["loss_db"]["typical"] < NOTICEABLE_LOSS_DB:
            return
        yield str(losses.receiver_sentence(receiver))
        by_mechanism = {
            MECHANISMS[code].name: s for code, s in receiver["share_by_mechanism"].items()
        }
        for by, shares in (
            ("mechanism", by_mechanism),
            ("transmitter", receiver["share_by_transmitter"]),
        ):
            named = [f"{name} {share:.0%}" for name, share in shares.items()]
            yield f"By {by}: {some_of(named, 5)}"


COLUMNS: dict[Criterion, Columns] = {
    "limits": Columns(),
    "margin_q": Columns(),
    "loss": LossColumns(),
}


def columns_of(method: str) -> Columns:
    return COLUMNS[METHODS[method].criterion]


def figure(value: Cell) -> str:
    return "-" if value is None else value if isinstance(value, str) else f"{value:.2f}"


def _loss_cell(loss_db: float, fails: bool) -> str:
    return losses.loss_text(loss_db) + (" !" if fails else "")
