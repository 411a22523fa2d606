"""The words and table cells that differ between methods. Each `Study` names its `wording`."""

from compute.messages import Message, some_of
from compute.results.result import ReceiverResult, Result
from compute.results.wording import losses, sentences, spreadsheet

Table = list[list[object]]


class ResultWording:
    """For a method whose receivers pass or fail its checks."""

    def site_sentence(self, result: Result) -> Message:
        return sentences.held_back_sentence(result) or sentences.verdict_sentence(result)

    def application_sentence(self, result: Result) -> Message | None:
        """None without planned radios."""
        return sentences.application_sentence(result)

    def receiver_table(self, result: Result) -> Table:
        """A header and a row for each receiver, for a spreadsheet."""
        return spreadsheet.receiver_table(result, self._figure_cells)

    def further_tables(self, result: Result) -> dict[str, Table]:
        """The method's own sheets of a workbook, by their names."""
        return {}

    def _figure_cells(self, receiver: ReceiverResult) -> dict[str, object]:
        cells: dict[str, object] = {key: receiver.get(key) for key in ("groups", "q_db")}
        if "second_opinion" in receiver:
            cells |= {f"field_{key}": value for key, value in receiver["second_opinion"].items()}
        return cells


class LossWording(ResultWording):
    """For a method that gives each receiver's loss of sensitivity, in three cases."""

    def site_sentence(self, result: Result) -> Message:
        return sentences.held_back_sentence(result) or losses.site_sentence(result)

    def application_sentence(self, result: Result) -> Message | None:
        if result.get("application_verdict") != "incomplete":
            return super().application_sentence(result)
        return losses.open_application_sentence(result, some_of(sentences.planned_radios(result)))

    def further_tables(self, result: Result) -> dict[str, Table]:
        return {"Shares": spreadsheet.share_table(result)}

    def _figure_cells(self, receiver: ReceiverResult) -> dict[str, object]:
        cells = {f"{case}_loss_db": loss_db for case, loss_db in receiver["loss_db"].items()}
        return cells | {key: receiver.get(key) for key in ("allowed_loss_db", "fails_typically")}
