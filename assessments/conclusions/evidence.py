"""Computing a conclusion's result again from its attachments."""

import json
import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from assessments.conclusions.pdf.document import RESULT_ATTACHMENT, SITE_ATTACHMENT
from assessments.conclusions.signature import attachments
from assessments.engines import change_between, is_earlier
from assessments.presenting.comparison import finding_key
from compute import InputError, assess, read_site
from compute.results.groups import listed_findings
from compute.results.mechanisms import mechanism_of
from compute.results.result import Finding, Result
from compute.results.wording import sentences

# Another processor's logarithm may turn the last reported decimal.
_SAME_WITHIN = 1e-3
# Wording may improve between versions without changing any result.
_WORDING = frozenset({"engine", "text", "readings"})
# A later engine may say more about the same result.
_REMARKS = frozenset({"notes", "assumptions"})
# Between engines these are told in words, and not by their place in the file.
_TOLD_IN_WORDS = frozenset({"verdict", "application_verdict", "reservations", "findings", "worst"})
_FINDING_FIGURES = ("excess_db", "level_dbw")


class Repetition(NamedTuple):
    """`decisive` are changes of verdict and reservations; `details` are all the others."""

    engine: str
    decisive: list[str]
    details: list[str]


def repeat(pdf: bytes) -> Repetition:
    """The engine that made a signed file, and where its result differs when computed again."""
    engine = "?"
    try:
        files = attachments(pdf)
        stored = json.loads(files[RESULT_ATTACHMENT])
        engine = stored["engine"]
        computed = assess(read_site(files[SITE_ATTACHMENT]), stored["method"], stored["options"])
    except (KeyError, InputError) as error:
        return Repetition(engine, [f"the attachments cannot be used: {error}"], [])
    again = json.loads(json.dumps(computed))
    if is_earlier(engine):
        figures = _differences(stored, again, "result", _WORDING | _REMARKS | _TOLD_IN_WORDS)
        details = [*_receiver_changes(stored, again), *figures]
    else:
        details = list(_differences(stored, again, "result", _WORDING))
    return Repetition(engine, list(_decisive_changes(stored, again)), details)


def _decisive_changes(stored: Result, again: Result) -> Iterator[str]:
    change = change_between(stored, again)
    before, now = change["before"], change["now"]
    for subject, was, has in (
        ("Verdict", before["verdict"], now["verdict"]),
        ("Application", before["application_verdict"], now["application_verdict"]),
    ):
        if was != has:
            yield f"{subject}: was {was}, and is now {has}"
    yield from (f"New reservation: {note['text']}" for note in change["new_reservations"])
    yield from (f"Lifted reservation: {note['text']}" for note in change["lifted_reservations"])


def _receiver_changes(stored: Result, again: Result) -> Iterator[str]:
    """All the verdicts, then the findings."""
    pairs = list(zip(stored["receivers"], again["receivers"], strict=False))
    for before, now in pairs:
        if before["verdict"] != now["verdict"]:
            yield f"{now['id']}: was {before['verdict']}, and is now {now['verdict']}"
        if "application" in before and "application" in now:
            was, has = before["application"]["verdict"], now["application"]["verdict"]
            if was != has:
                yield f"{now['id']}, for the planned radios: was {was}, and is now {has}"
    for before, now in pairs:
        lines = _finding_changes(listed_findings(before), listed_findings(now))
        yield from (f"{now['id']}: {line}" for line in lines)


def _finding_changes(before: list[Finding], now: list[Finding]) -> Iterator[str]:
    old, new = ({finding_key(f): f for f in findings} for findings in (before, now))
    for key, finding in (new | old).items():
        name = f"{mechanism_of(finding).name}, {sentences.source_text(finding)}"
        if key not in new:
            yield f"no longer listed: {name}"
        elif key not in old:
            excess = f" ({finding['excess_db']:+.2f} dB)" if "excess_db" in finding else ""
            yield f"new finding: {name}{excess}"
        else:
            for figure in _FINDING_FIGURES:
                if (was := finding.get(figure)) is not None:
                    yield from _differences(was, new[key].get(figure), f"{name}: {figure}")


def _differences(
    stored: Any, again: Any, place: str, ignored: frozenset[str] = frozenset()
) -> Iterator[str]:
    """Keys that a later version adds are no difference."""
    if isinstance(stored, dict) and isinstance(again, dict):
        for key in (key for key in stored if key not in ignored):
            yield from _differences(stored[key], again.get(key), f"{place}.{key}", ignored)
    elif isinstance(stored, list) and isinstance(again, list) and len(stored) == len(again):
        for index, (one, other) in enumerate(zip(stored, again, strict=True)):
            yield from _differences(one, other, f"{place}[{index}]", ignored)
    elif isinstance(stored, float) and isinstance(again, int | float):
        if not math.isclose(stored, again, abs_tol=_SAME_WITHIN):
            yield f"{place} was {stored}, and is now {again}"
    elif stored != again:
        yield f"{place} was {_brief(stored)}, and is now {_brief(again)}"


def _brief(value: object) -> str:
    return "absent" if value is None else str(value)[:60]
