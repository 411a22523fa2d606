"""A set of channels for copies of one radio, compatible with the site and with each other."""

from collections.abc import Callable, Mapping
from itertools import combinations_with_replacement, count
from typing import Annotated, NotRequired, Self

import numpy as np
from pydantic import Field, Strict, model_validator
from typing_extensions import TypedDict

from compute import limits
from compute.assessment import Progress
from compute.messages import Message, Refusal
from compute.physics.scene import signal_width_hz
from compute.planning.candidate import Candidate, Scan
from compute.planning.changes import (
    JudgedProposal,
    SiteEdit,
    apply_changes,
    change_of,
    tentative_site,
)
from compute.planning.channel_rating import rater_of
from compute.planning.confirming import WorstLoss, assessed, with_changes
from compute.planning.search import (
    BandRequest,
    RatedChannel,
    by_rank,
    rated_channels,
    status_notes,
    step_counter,
)
from compute.results.notes import note
from compute.results.result import Note, Result
from compute.results.wording.sentences import megahertz
from compute.sitefile.models import Receiver, Site
from compute.sitefile.values import Number
from compute.units import to_hz, to_mhz

# Each attempt adds one channel after another: the best by rank, the lowest, or the highest.
_ATTEMPTS: tuple[Callable[[RatedChannel], float], ...] = (
    lambda channel: channel["rank"] or 0,
    lambda channel: channel["frequency_mhz"],
    lambda channel: -channel["frequency_mhz"],
)


class ChannelSetRequest(BandRequest):
    """`intermod_free` keeps third-order products of the set off its own channels."""

    count: Annotated[int, Strict(), Field(ge=2, le=limits.MAX_SET_SIZE)]
    spacing_khz: Annotated[Number, Field(ge=0, le=1e7)] = 0
    intermod_free: Annotated[bool, Strict()] = True

    @model_validator(mode="after")
    def _fits_the_band(self) -> Self:
        if self.count > self._count:
            raise Refusal(Message("the band has fewer channels than the set needs"))
        return self


class ChannelSet(JudgedProposal):
    """`verdict` is the whole application's. `loss_db` is the field estimate's, for the set."""

    frequencies_mhz: list[float]
    loss_db: NotRequired[WorstLoss]


class ChannelSetResult(TypedDict):
    """`proposal` is None if no set was found; `largest` is the size that was reached."""

    radios: list[str]
    proposal: ChannelSet | None
    largest: int
    notes: list[Note]


def find_channel_set(
    site: Site,
    method: str,
    options: Mapping[str, object] | None,
    request: ChannelSetRequest,
    progress: Progress | None = None,
) -> ChannelSetResult:
    template = request.candidate(site)
    # The faults of other planned radios are not the set's.
    first_scan = Scan(site, method, options, template, request.channels_hz).by_itself()
    whole, site = site, first_scan.site
    first_scan.check_workload(len(_ATTEMPTS) * request.count)
    # Copies that would be coupled without a known isolation are refused before any work.
    apply_changes(site, _copies(site, template))
    total = len(_ATTEMPTS) * request.count * (first_scan.steps + request.count)
    step_done = step_counter(progress, total)
    first_channels = rated_channels(first_scan, step_done)
    width_hz = max(signal_width_hz(radio) or 1 for radio in template.radios)

    proposal, largest, notes = None, 0, status_notes(template)
    for preference in _ATTEMPTS:
        chosen_hz: list[int] = []
        changes: list[SiteEdit] = []
        candidate, channels, built = template, first_channels, site
        while channel_hz := _next_channel(channels, chosen_hz, preference, request, width_hz):
            chosen_hz.append(channel_hz)
            changes += candidate.assigned(channel_hz)
            if len(chosen_hz) == request.count:
                break
            changes += (copies := _copies(tentative_site(site, changes), template))
            built = tentative_site(site, changes)
            names = {c["list"][:-1]: c["id"] for c in reversed(copies) if "copy_of" in c}
            candidate = request.model_copy(update=names).candidate(built)
            scan = Scan(built, method, options, candidate, request.channels_hz)
            channels = rated_channels(scan, step_done)
        if len(chosen_hz) < request.count:
            largest = max(largest, len(chosen_hz))
        elif _works(result := assessed(with_changes(site, first_scan, changes), step_done)):
            frequencies_mhz, largest = [to_mhz(hz) for hz in chosen_hz], request.count
            shown = [megahertz(frequency_mhz) for frequency_mhz in frequencies_mhz]
            text = note("channel_set", radios=template.names, frequencies=shown)
            verdict = result["application_verdict"]
            proposal = ChannelSet(
                changes=_merged(changes),
                note=text,
                frequencies_mhz=frequencies_mhz,
                verdict=verdict,
            )
            if worst_loss := rater_of(method).worst_loss(result):
                proposal["loss_db"] = worst_loss
            if verdict != "compatible":
                notes.append(note("channel_set_depends"))
            if set(whole.planned_ids) - set(site.planned_ids):
                together = assessed(with_changes(whole, first_scan, changes), step_done)
                proposal["verdict"] = together["application_verdict"]
            if proposal["verdict"] not in (verdict, "compatible"):
                notes.append(note("others_stand_in_the_way", count=request.count))
            break
    if proposal is None:
        notes.append(note("no_channel_set", count=request.count, found=largest))
    if progress:
        progress(total, total)
    return ChannelSetResult(radios=template.names, proposal=proposal, largest=largest, notes=notes)


def _works(result: Result) -> bool:
    """Compatible, or by the field estimate within every limit at typical figures."""
    return result["application_verdict"] != "incompatible" and all(
        r["application"]["verdict"] == "compatible"
        or not (r["application"].get("fails_typically", True) or r["not_assessed"])
        for r in result["receivers"]
    )


def _may_work(channel: RatedChannel) -> bool:
    passes_typically = not channel.get("fails_typically", True)
    return channel["verdict"] == "compatible" or (
        channel["verdict"] == "incomplete" and passes_typically
    )


def _next_channel(
    channels: list[RatedChannel],
    chosen_hz: list[int],
    preference: Callable[[RatedChannel], float],
    request: ChannelSetRequest,
    width_hz: int,
) -> int | None:
    spacing_hz = to_hz(request.spacing_khz / 1e3)
    for channel in sorted(by_rank(channels), key=preference):
        channel_hz = to_hz(channel["frequency_mhz"])
        if (
            _may_work(channel)
            and all(abs(channel_hz - other_hz) >= spacing_hz for other_hz in chosen_hz)
            and not (
                request.intermod_free and _mixes_onto_itself([*chosen_hz, channel_hz], width_hz)
            )
        ):
            return channel_hz
    return None


def _mixes_onto_itself(channels_hz: list[int], width_hz: int) -> bool:
    """a + b − c lands on d, and 2a − b on c, just where two sums of a pair are equal.

    Such a product is three channels wide, so it touches one whose centre is within two widths.
    """
    sums_hz = np.sort([a + b for a, b in combinations_with_replacement(channels_hz, 2)])
    return bool((np.diff(sums_hz) < 2 * width_hz).any())


def _copies(site: Site, template: Candidate) -> list[SiteEdit]:
    """One more of each of the template's radios. It works while the others do."""
    used = {name for radio in site.radios for name in (radio.id, radio.simplex_group)}
    own = {name for r in template.radios for name in (r.id, r.simplex_group) if name}
    renamed = next(
        names
        for number in count(2)
        if used.isdisjoint((names := {name: _numbered(name, number) for name in own}).values())
    )
    sender = template.transmitter.id if template.transmitter else None
    changes: list[SiteEdit] = []
    for radio in template.radios:
        change = change_of(radio, status="planned", external_id=None)
        if radio.simplex_group:
            change["set"]["simplex_group"] = renamed[radio.simplex_group]
        if sender and isinstance(radio, Receiver) and radio.correspondent == sender:
            change["set"]["wanted"] = {"transmitter": renamed[sender]}
        changes.append({**change, "id": renamed[radio.id], "copy_of": radio.id})
    for receiver in tentative_site(site, changes).receivers:
        if sender and sender in (known := receiver.selectivity_db_by_transmitter):
            with_copy = {**known, renamed[sender]: known[sender]}
            changes.append(change_of(receiver, selectivity_db_by_transmitter=with_copy))
    return changes


def _numbered(name: str, number: int) -> str:
    suffix = f" #{number}"
    return name[: limits.MAX_ID_LENGTH - len(suffix)] + suffix


def _merged(changes: list[SiteEdit]) -> list[SiteEdit]:
    """One change for each record."""
    by_record: dict[tuple[str, str], SiteEdit] = {}
    for change in changes:
        first = by_record.setdefault((change["list"], change["id"]), {**change, "set": {}})
        first["set"] |= change["set"]
    return list(by_record.values())
