"""The frequency search: a verdict for each channel of a band, and the best of them."""

import math
from collections.abc import Callable, Mapping
from typing import Annotated, Literal, NotRequired, Self, cast

import numpy as np
from pydantic import Field, Strict, model_validator
from typing_extensions import TypedDict

from compute import limits
from compute.assessment import Progress
from compute.messages import Message, Refusal
from compute.methods.band_ratings import PASSES, BandRatings
from compute.planning.candidate import Candidate, Obstacle, RangeKind, Scan
from compute.planning.changes import JudgedProposal, find
from compute.planning.channel_rating import ChannelObstacle, ChannelRating, rater_of
from compute.planning.confirming import WorstLoss, with_changes
from compute.results.notes import note
from compute.results.result import SEVERITY, Note, Verdict, verdict_of
from compute.sitefile.models import Radio, Site
from compute.sitefile.values import Id, Megahertz, Number, StrictModel
from compute.units import Ints, reported, to_hz, to_mhz

Kilohertz = Annotated[Number, Field(ge=0.001, le=1e7)]
Answer = Literal["yes", "cannot_tell", "no"]
ANSWERS: dict[Verdict, Answer] = {
    "compatible": "yes",
    "incomplete": "cannot_tell",
    "incompatible": "no",
}
_RANGE_RANK = {"preferred": 0, None: 1, "coordinate": 2}


class BandRequest(StrictModel):
    """With both radios, the band is the transmitter's, and the receiver keeps its distance."""

    transmitter: Id | None = None
    receiver: Id | None = None
    from_mhz: Megahertz
    to_mhz: Megahertz
    step_khz: Kilohertz

    @model_validator(mode="after")
    def _is_bounded(self) -> Self:
        if self.transmitter is None and self.receiver is None:
            raise Refusal(Message("name a transmitter, a receiver or both"))
        if self.from_mhz > self.to_mhz:
            raise Refusal(Message("the low edge must come first"))
        if self._count > limits.MAX_CHANNELS:
            raise Refusal(
                Message(
                    "%(count)s channels are more than the limit of %(limit)s; narrow the band or "
                    "widen the step",
                    count=self._count,
                    limit=limits.MAX_CHANNELS,
                )
            )
        return self

    @property
    def channels_hz(self) -> Ints:
        return to_hz(self.from_mhz) + to_hz(self.step_khz / 1e3) * np.arange(self._count)

    @property
    def _count(self) -> int:
        return (to_hz(self.to_mhz) - to_hz(self.from_mhz)) // to_hz(self.step_khz / 1e3) + 1

    def candidate(self, site: Site) -> Candidate:
        named: list[Radio] = []
        if self.transmitter:
            named.append(find(site.transmitters, self.transmitter, "transmitter"))
        if self.receiver:
            named.append(find(site.receivers, self.receiver, "receiver"))
        return Candidate.of(site, *named)


class SearchRequest(BandRequest):
    proposals: Annotated[int, Strict(), Field(ge=0, le=20)] = 5


class RatedChannel(ChannelRating):
    """The rating is the whole application's, and `answer` whether this radio can go there.

    Where other radios are planned too, `own` is the rating behind that answer. A channel with an
    obstacle has no rank.
    """

    frequency_mhz: float
    range: RangeKind | None
    obstacle: Obstacle | None
    rank: int | None
    answer: NotRequired[Answer]
    own: NotRequired[ChannelRating]


class ProposedChannel(RatedChannel, JudgedProposal):
    pass


class SearchResult(TypedDict):
    """`clear` counts the usable channels on which the whole application is compatible."""

    radios: list[str]
    channels: list[RatedChannel]
    clear: int
    answers: NotRequired[dict[Answer, int]]
    best: list[ProposedChannel]
    notes: list[Note]


def own_rating(channel: RatedChannel) -> ChannelRating:
    return channel.get("own", channel)


def answer_of(channel: RatedChannel) -> Answer:
    """Also for a stored channel that lacks the key."""
    return "no" if channel["obstacle"] else ANSWERS[own_rating(channel)["verdict"]]


def answer_counts(channels: list[RatedChannel]) -> dict[Answer, int]:
    answers = [answer_of(channel) for channel in channels]
    return {answer: answers.count(answer) for answer in ANSWERS.values()}


def search_frequencies(
    site: Site,
    method: str,
    options: Mapping[str, object] | None,
    request: SearchRequest,
    progress: Progress | None = None,
) -> SearchResult:
    candidate = request.candidate(site)
    scan = Scan(site, method, options, candidate, request.channels_hz)
    alone = scan.by_itself()
    scans = 1 if alone is scan else 2
    scan.check_workload(scans)
    total = scans * (scan.steps + request.proposals * len(site.receivers))
    step_done = step_counter(progress, total)
    channels = rated_channels(scan, step_done, alone)
    usable, answers = by_rank(channels), answer_counts(channels)
    clear = [channel for channel in usable if channel["verdict"] == "compatible"]
    offered = [channel for channel in usable if answer_of(channel) == "yes"] or usable

    rater = rater_of(method)
    best: list[ProposedChannel] = []
    for channel in (clear or offered)[: request.proposals]:
        channel_hz = to_hz(channel["frequency_mhz"])
        changes = candidate.assigned(channel_hz)
        confirmed = rater.confirm(channel, with_changes(site, scan, changes), step_done)
        if "own" in channel:
            by_itself = with_changes(alone.site, scan, changes)
            confirmed &= rater.confirm(channel["own"], by_itself, step_done)
        if confirmed:
            text = candidate.retuning_note(channel_hz, channel["range"])
            best.append(cast(ProposedChannel, {**channel, "changes": changes, "note": text}))
    notes = status_notes(candidate)
    if staying := candidate.correspondents_left(site):
        notes.append(note("correspondent_stays", radios=staying))
    if answers["yes"] > len(clear):
        notes.append(note("others_stand_in_the_way", count=answers["yes"] - len(clear)))
    if not usable:
        notes.append(note("no_usable_channel"))
    elif not answers["yes"]:
        notes.append(note(rater.none_clear_note))
    if progress:
        progress(total, total)
    return SearchResult(
        radios=candidate.names,
        channels=channels,
        clear=len(clear),
        answers=answers,
        best=best,
        notes=notes,
    )


def step_counter(progress: Progress | None, total: int) -> Callable[[], None]:
    done = 0

    def step_done() -> None:
        nonlocal done
        done += 1
        if progress:
            progress(min(done, total), total)

    return step_done


def status_notes(candidate: Candidate) -> list[Note]:
    existing = list(dict.fromkeys(change["id"] for change in candidate.planning))
    return [note("taken_as_planned", radios=existing)] if existing else []


def by_rank(channels: list[RatedChannel]) -> list[RatedChannel]:
    return sorted((c for c in channels if c["rank"]), key=lambda channel: channel["rank"] or 0)


def rated_channels(
    scan: Scan, step_done: Callable[[], None], alone: Scan | None = None
) -> list[RatedChannel]:
    """With `alone`, the scan `by_itself`, the answers and ranks leave out the others' faults."""
    own = band_ratings = scan.run(step_done)
    if alone and alone is not scan:
        own = alone.run(step_done)
    kinds, channels = scan.range_kinds(), []
    obstacles = scan.obstacles(kinds)
    for index, channel_hz in enumerate(scan.channels_hz.tolist()):
        values = {
            "frequency_mhz": to_mhz(channel_hz),
            **_rating(band_ratings, index),
            "range": kinds[index],
            "obstacle": obstacles[index],
            "rank": None,
        }
        channel = cast(RatedChannel, values)
        if own is not band_ratings:
            channel["own"] = _rating(own, index)
        channel["answer"] = answer_of(channel)
        channels.append(channel)

    rater = rater_of(scan.assessment.method)

    def merit(index: int) -> tuple[float, ...]:
        channel = channels[index]
        rating, range_rank = own_rating(channel), _RANGE_RANK[channel["range"]]
        return (
            channel["verdict"] != "compatible",
            SEVERITY[rating["verdict"]],
            *rater.rank_figures(rating, range_rank),
            round(-own.margin_db.item(index), 4),
            range_rank,
            abs(scan.channels_hz[index] - scan.candidate.frequency_hz),
        )

    usable = (index for index, obstacle in enumerate(obstacles) if obstacle is None)
    for rank, index in enumerate(sorted(usable, key=merit), start=1):
        channels[index]["rank"] = rank
    return channels


def _rating(band_ratings: BandRatings, index: int) -> ChannelRating:
    order, margin_db = band_ratings.order.item(index), band_ratings.margin_db.item(index)
    fails, losses, reason = order != PASSES, band_ratings.losses, None
    if cause := band_ratings.conflicts.get(index) or (losses and losses.causes.get(index)):
        reason = ChannelObstacle(receiver=cause[0], finding=cause[1])
    elif index in band_ratings.gaps:
        reason = ChannelObstacle(
            receiver=band_ratings.gaps[index][0], gap=band_ratings.gaps[index][1]
        )
    rating = ChannelRating(
        verdict=verdict_of(fails, reason is not None),
        margin_db=None if fails else reported(margin_db),
        lowest_order=order if fails else None,
        cure_db=reported(max(-margin_db, 0)) if fails and math.isfinite(margin_db) else None,
        reason=reason,
    )
    if losses:
        typical_db = reported(losses.typical_db[index])
        rating["loss_db"] = WorstLoss(receiver=losses.receivers[index], typical=typical_db)
        rating["fails_typically"] = bool(losses.fails_typically[index])
    return rating
