"""Which outcome follows from the results, and which others a reviewer may choose."""

from collections.abc import Sequence
from typing import NamedTuple

from django.utils.translation import gettext_noop

from assessments.models import Outcome
from compute.reservations.distant import meets_distant_radio
from compute.results.result import ReceiverResult, Result, Verdict, worst_of

# No conclusion yet: the application goes back to its author for the missing data.
RETURN = ""
_AGAINST_THE_VERDICT = (Outcome.FIELD_TESTS, Outcome.SPECIAL_CONDITIONS, Outcome.NEGATIVE)

DISTANT_CONFLICT = gettext_noop("There is a conflict with a distant radio on the same channel.")
DAMAGE = gettext_noop("A receiver's input may be damaged.")
ESTIMATE_FAILS = gettext_noop("The field estimate of the same data is incompatible.")
ESTIMATE_PASSES = gettext_noop(
    "Some values are unknown. With typical ones, the field estimate finds no conflict."
)
DATA_MISSING = gettext_noop("Compatibility cannot be shown without the missing data.")


class Outcomes(NamedTuple):
    """`reason` is in English, and says why the default is not what the verdict alone suggests."""

    default: str
    allowed: Sequence[str]
    reason: str = ""


def outcomes_for(
    results: Sequence[Result],
    estimate: Result | None = None,
    can_return: bool = False,
    is_unfinished: bool = False,
) -> Outcomes:
    """From the results by every method that decides.

    `estimate` is a field estimate of the same data that has no part in the verdict. Only with
    `can_return` may the default be RETURN. `is_unfinished` says that a method has no result.
    """
    verdicts = [_verdict(result) for result in results]
    verdict = worst_of([*verdicts, "incomplete"] if is_unfinished else verdicts)
    allowed: Sequence[str] = Outcome.values if verdict == "compatible" else _AGAINST_THE_VERDICT
    reservations = [note for result in results for note in result.get("reservations", ())]
    if verdict == "incompatible":
        return Outcomes(Outcome.NEGATIVE, allowed)
    if meets_distant_radio(reservations):
        return Outcomes(Outcome.NEGATIVE, allowed, DISTANT_CONFLICT)
    if any(note["code"] == "damage" for note in reservations):
        return Outcomes(Outcome.NEGATIVE, allowed, DAMAGE)
    if estimate and _verdict(estimate) == "incompatible":
        return Outcomes(Outcome.NEGATIVE, allowed, ESTIMATE_FAILS)
    if verdict == "compatible":
        # A result whose engine looked for no reservations is not known to be free of them.
        is_doubted = any(result.get("reservations") != [] for result in results)
        return Outcomes(Outcome.FIELD_TESTS if is_doubted else Outcome.POSITIVE, allowed)
    if not is_unfinished and any(map(_passes_typically, filter(None, (*results, estimate)))):
        return Outcomes(Outcome.FIELD_TESTS, allowed, ESTIMATE_PASSES)
    return Outcomes(RETURN if can_return else Outcome.NEGATIVE, allowed, DATA_MISSING)


def _verdict(result: Result) -> Verdict:
    return result.get("application_verdict", result["verdict"])


def _passes_typically(result: Result) -> bool:
    """Whether the field estimate, or its second opinion, clears every receiver in question."""
    of_application = "application_verdict" in result
    asked = [r for r in result["receivers"] if "application" in r or not of_application]
    return bool(asked) and all(map(_is_cleared, asked))


def _is_cleared(receiver: ReceiverResult) -> bool:
    """A second opinion is given only where the estimate has no gap in its data."""
    if opinion := receiver.get("second_opinion"):
        return not opinion["fails_typically"]
    judged = receiver.get("application") or receiver
    is_assessed = judged["verdict"] == "compatible" or not receiver["not_assessed"]
    return is_assessed and not judged.get("fails_typically", True)
