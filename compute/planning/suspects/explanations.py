"""The ranked explanations of what one receiver hears, as plain data."""

from collections.abc import Iterator
from typing import NotRequired, cast

from typing_extensions import TypedDict

from compute.methods.field.study import FieldStudy
from compute.planning.suspects.causes import site_causes, stranger_cause
from compute.planning.suspects.evidence import Evidence, Fit, Judged
from compute.planning.suspects.request import SuspectsRequest
from compute.planning.suspects.sources import Stranger
from compute.results.notes import note
from compute.results.result import Cases, Finding, Note
from compute.units import reported

# There are some for every transmitter, and no level tells them apart.
_MOST_STRANGERS = 3


class ClueVerdict(TypedDict):
    fit: Fit
    note: Note


class Explanation(Finding):
    """One that needs an unknown transmitter has `stranger`, and no levels."""

    rank: int
    fit: Fit
    reasons: list[ClueVerdict]
    levels_dbw: NotRequired[Cases]
    above_noise_db: NotRequired[float]
    stranger: NotRequired[Stranger]


def ranked_causes(
    study: FieldStudy, strangers: list[Stranger], request: SuspectsRequest
) -> list[Judged]:
    """The first `most` that stand, and then as many of those that are ruled out."""
    evidence = Evidence(request, study.estimate.victim)
    # A stranger's harmonic behaves as any signal on the channel does.
    unknown = [stranger_cause(s) for s in strangers if s["transmitters"] or s["order"] == 1]
    ranked = evidence.ranked(site_causes(study.estimate, request.occasions) + unknown)
    kept = [j.cause for j in ranked if j.cause.stranger and j.fit != "ruled_out"][:_MOST_STRANGERS]
    # The one on the channel itself is always answered for.
    kept += [cause for cause in unknown if cause.is_on_the_channel]
    ranked = [j for j in ranked if not j.cause.stranger or j.cause in kept]
    possible = [j for j in ranked if j.fit != "ruled_out"]
    ruled_out = [j for j in ranked if j.fit == "ruled_out" and evidence.may_be_noticed(j.cause)]
    return _first(possible, request.most) + _first(ruled_out, request.most)


def _first(ranked: list[Judged], most: int) -> list[Judged]:
    """A crowded site must not push the unknown transmitters off the list."""
    return [j for place, j in enumerate(ranked) if place < most or j.cause.stranger]


def explanation(judged: Judged, rank: int, noise_dbw: float) -> Explanation:
    reasons = [ClueVerdict(fit=clue.fit, note=clue.as_note()) for clue in judged.clues]
    verdict = {
        "rank": rank,
        "fit": judged.fit,
        "reasons": [reason for at, reason in enumerate(reasons) if reason not in reasons[:at]],
    }
    found = cast(Explanation, {**judged.cause.finding, **verdict})
    if levels := judged.cause.levels_dbw:
        found["levels_dbw"] = levels
        found["above_noise_db"] = reported(levels["typical"] - noise_dbw)
    if judged.cause.stranger:
        found["stranger"] = judged.cause.stranger
    return found


def caveats(study: FieldStudy, ranked: list[Judged]) -> Iterator[Note]:
    yield note("field_scope")
    if not any(judged.fit == "fits" and not judged.cause.stranger for judged in ranked):
        yield note("suspects_none_fits")
    if study.in_step.any():
        yield note("tdd_in_step", transmitters=study.scene.names(study.in_step))
    if (uncomputed := study.exposure.reaching & ~study.exposure.heard).any():
        yield note("suspects_without_level", transmitters=study.scene.names(uncomputed))
