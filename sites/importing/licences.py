"""A row's licence number and dates. No check reads them, so none of them stops an import."""

from datetime import date

from compute.messages import Message
from core.tables.records import ReadRow, Remarks, Values


def settle_licence(values: Values, record: ReadRow, remarks: Remarks) -> None:
    """Leave out dates that contradict each other, and say once that a passed one ends nothing."""
    first, last = values.get("valid_from"), values.get("valid_until")
    if not isinstance(last, str):
        return
    if isinstance(first, str) and last < first:
        message = Message("these dates are left out: the term would end before it begins")
        remarks.warn(message, record, "valid_until")
        del values["valid_from"], values["valid_until"]
    elif last < date.today().isoformat():
        remarks.warn(
            Message(
                "some licences have passed their last day; their radios still count in "
                "assessments until you end them"
            )
        )
