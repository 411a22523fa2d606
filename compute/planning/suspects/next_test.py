"""The one test that best tells the leading causes apart."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple, NotRequired

from typing_extensions import TypedDict

from compute.planning.suspects.causes import Cause
from compute.planning.suspects.evidence import Judged
from compute.planning.suspects.request import SuspectsRequest
from compute.results.notes import note
from compute.results.result import Note

_MOST_LEADERS, _LEADING_WITHIN_DB = 6, 20
# Small, so that a product of the third order is still above the noise behind it.
_ATTENUATION_DB = 6
# A test that takes a station off the air, or needs a part, must tell more to be chosen.
_EASE = {"attenuator": 1, "width": 1, "switch_off": 0.9, "filter": 0.8, "isolator": 0.6}


class ExpectedObservation(TypedDict):
    """`ranks` are those of the leading explanations that would remain."""

    seen: Note
    ranks: list[int]


class NextTest(TypedDict):
    kind: str
    transmitter: NotRequired[str]
    action: Note
    outcomes: list[ExpectedObservation]


class _Test(NamedTuple):
    """`allows` has, for each leader, the places in `outcomes` of what it could show."""

    kind: str
    values: dict[str, object]
    outcomes: list[Note]
    allows: list[set[int]]

    @property
    def merit(self) -> float:
        """The pairs that it is sure to part, each weighed by the ranks of the two."""
        pairs = combinations(enumerate(self.allows, start=1), 2)
        parted = sum(1 / (i * j) for (i, one), (j, other) in pairs if one.isdisjoint(other))
        return parted * _EASE[self.kind]


def next_test(ranked: list[Judged], request: SuspectsRequest) -> NextTest | None:
    """Where no test parts the leaders, the next causes join them until one does."""
    possible = [judged for judged in ranked if judged.fit != "ruled_out"]
    for count in range(_leader_count(possible), len(possible) + 1):
        tests = _tests([judged.cause for judged in possible[:count]], request)
        best = max(tests, key=lambda test: test.merit, default=None)
        if best and best.merit:
            return _described(best)
        if count > 2 * _MOST_LEADERS:
            break
    return None


def _leader_count(possible: list[Judged]) -> int:
    close = [
        judged
        for judged in possible[:_MOST_LEADERS]
        if judged.doubts == possible[0].doubts
        and judged.remoteness_db <= possible[0].remoteness_db + _LEADING_WITHIN_DB
    ]
    return max(len(close), 2)


def _tests(leaders: list[Cause], request: SuspectsRequest) -> Iterator[_Test]:
    """Those that have not been made yet."""
    if request.attenuator is None:
        slopes = sorted({slope for cause in leaders for slope in cause.slopes})
        drops = [note("outcome_drop", db=slope * _ATTENUATION_DB) for slope in slopes]
        allows = [set(map(slopes.index, cause.slopes)) for cause in leaders]
        yield _Test("attenuator", {"db": _ATTENUATION_DB}, drops, allows)
    if request.width_khz is None:
        is_broad = [None if cause.stranger else cause.is_broad for cause in leaders]
        yield _yes_or_no("width", is_broad, ("outcome_broad", "outcome_narrow"))
    if request.filter_helped is None:
        yield _yes_or_no("filter", [cause.in_receiver for cause in leaders])
    switched = {name for occasion in request.occasions for name in occasion.off}
    isolated = {trial.transmitter for trial in request.isolators}
    for name in dict.fromkeys(name for cause in leaders for name in cause.needs):
        if name not in switched:
            yield _yes_or_no("switch_off", [name in c.needs for c in leaders], transmitter=name)
        if name not in isolated:
            helps = [cause.isolator_helps(name) for cause in leaders]
            yield _yes_or_no("isolator", helps, transmitter=name)


def _yes_or_no(
    kind: str,
    answers: list[bool | None],
    codes: tuple[str, str] = ("outcome_stops", "outcome_stays"),
    **values: object,
) -> _Test:
    places = {True: {0}, False: {1}, None: {0, 1}}
    return _Test(kind, values, [note(code) for code in codes], [places[a] for a in answers])


def _described(test: _Test) -> NextTest:
    outcomes = [
        ExpectedObservation(
            seen=seen, ranks=[r for r, can in enumerate(test.allows, start=1) if place in can]
        )
        for place, seen in enumerate(test.outcomes)
    ]
    action = note(f"test_{test.kind}", **test.values)
    described = NextTest(kind=test.kind, action=action, outcomes=outcomes)
    if "transmitter" in test.values:
        described["transmitter"] = str(test.values["transmitter"])
    return described
