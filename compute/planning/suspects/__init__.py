"""Who is it? What a receiver hears, from the site's data and from what was observed."""

from collections.abc import Mapping
from typing import NotRequired, cast

from typing_extensions import TypedDict

from compute.assessment import METHODS, Assessment, Progress
from compute.methods.field.study import FieldStudy
from compute.physics.scene import signal_width_hz
from compute.planning.changes import change_of, find, tentative_site
from compute.planning.retuning import tuning_values
from compute.planning.suspects.explanations import Explanation, caveats, explanation, ranked_causes
from compute.planning.suspects.next_test import NextTest, next_test
from compute.planning.suspects.request import SuspectsRequest
from compute.planning.suspects.sources import Stranger, Suspect, find_sources
from compute.results.notes import note
from compute.results.result import Note
from compute.sitefile.models import Receiver, Site
from compute.units import reported, to_hz, to_mhz

__all__ = ["SuspectsRequest", "SuspectsResult", "find_suspects"]


class SuspectsResult(TypedDict):
    """`found` counts the site's sources, listed or not. The last three keys need a receiver."""

    suspects: list[Suspect]
    found: int
    strangers: list[Stranger]
    notes: list[Note]
    # Results of release 1.0 have none.
    frequency_mhz: NotRequired[float]
    noise_dbw: NotRequired[float]
    explanations: NotRequired[list[Explanation]]
    next_test: NotRequired[NextTest | None]


def find_suspects(
    site: Site,
    method: str,
    options: Mapping[str, object] | None,
    request: SuspectsRequest,
    progress: Progress | None = None,
) -> SuspectsResult:
    request.check(site)
    report = progress or (lambda done, total: None)
    receiver = find(site.receivers, request.receiver, "receiver") if request.receiver else None
    heard_hz, window_hz = _band_hz(request, receiver)
    tuned = Assessment(_tuned_to(heard_hz, site, receiver) if receiver else site, method, options)
    report(0, 2)
    listening = tuned.scene.receivers[receiver.id] if receiver else None
    sources = find_sources(tuned, listening, heard_hz, window_hz, request)
    result = SuspectsResult(
        suspects=sources.suspects,
        found=sources.found,
        strangers=sources.strangers[: request.most],
        notes=[] if receiver else [note("suspects_by_power")],
        frequency_mhz=to_mhz(heard_hz),
    )
    report(1, 2)
    if receiver:
        # What is seen inside its channel is heard without retuning.
        is_in_channel = 2 * abs(heard_hz - receiver.frequency_hz) <= signal_width_hz(receiver)
        own_options = METHODS[method].estimate_options(options)
        field = Assessment(site if is_in_channel else tuned.site, "field", own_options)
        _explain(result, cast(FieldStudy, field.study(receiver.id)), sources.strangers, request)
    report(2, 2)
    return result


def _band_hz(request: SuspectsRequest, receiver: Receiver | None) -> tuple[int, int]:
    """The centre and the width that are searched. Without a frequency, the receiver's channel."""
    window_hz = to_hz(request.bandwidth_khz / 1e3)
    if receiver is None or request.frequency_mhz is not None:
        return to_hz(request.frequency_mhz or 0), window_hz
    if "bandwidth_khz" not in request.model_fields_set:
        window_hz = signal_width_hz(receiver) or window_hz
    return receiver.frequency_hz, window_hz


def _tuned_to(heard_hz: int, site: Site, receiver: Receiver) -> Site:
    tuning = tuning_values(receiver, heard_hz - receiver.frequency_hz)
    return tentative_site(site, [change_of(receiver, **tuning)])


def _explain(
    result: SuspectsResult, study: FieldStudy, strangers: list[Stranger], request: SuspectsRequest
) -> None:
    ranked, noise_dbw = ranked_causes(study, strangers, request), study.estimate.victim.noise_dbw
    result["noise_dbw"] = reported(noise_dbw)
    result["explanations"] = [
        explanation(judged, rank, noise_dbw) for rank, judged in enumerate(ranked, start=1)
    ]
    result["next_test"] = next_test(ranked, request)
    result["notes"] += caveats(study, ranked)
