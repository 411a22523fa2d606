"""What each observation says about each cause, and the order that follows."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from compute.methods.field.victim import VictimReceiver
from compute.planning.suspects.causes import Cause
from compute.planning.suspects.request import Occasion, SuspectsRequest
from compute.results.mechanisms import width_multiples
from compute.results.notes import note
from compute.results.result import Note
from compute.units import to_hz

Fit = Literal["fits", "doubtful", "ruled_out"]

# Interference this far below the noise costs 1 dB of sensitivity, the least that is noticed.
_NOTICED_BELOW_NOISE_DB = 6
# What the estimate and a reading of the level may be off by, beyond the three cases.
_LEVEL_TOLERANCE_DB = 10
_WIDTH_TOLERANCE = 1.5
# Noise is wider than any narrow product, and fills the whole of a wide channel.
_BROAD_FROM_CHANNELS, _BROAD_FROM_HZ = 5, 1_000_000
# A drop is read to within this much, plus a share of itself. Twice as far off rules a cause out.
_DROP_TOLERANCE_DB, _DROP_TOLERANCE_SHARE = 2, 0.2


class Clue(NamedTuple):
    fit: Fit
    code: str
    values: dict[str, object]

    def as_note(self) -> Note:
        return note(f"clue_{self.code}", **self.values)


class Judged(NamedTuple):
    """`remoteness_db` orders the causes that fit equally well, the least first."""

    cause: Cause
    clues: list[Clue]
    remoteness_db: float

    @property
    def doubts(self) -> int:
        return sum(clue.fit == "doubtful" for clue in self.clues)

    @property
    def order(self) -> tuple[bool, int, bool, float]:
        """Every transmitter has noise and blocks a little, so a faint one is no lead at all."""
        is_faint = any(clue.code in ("too_weak", "weaker_than_seen") for clue in self.clues)
        is_no_lead = is_faint and self.cause.is_broad
        return self.fit == "ruled_out", self.doubts, is_no_lead, self.remoteness_db

    @property
    def fit(self) -> Fit:
        if any(clue.fit == "ruled_out" for clue in self.clues):
            return "ruled_out"
        return "doubtful" if self.doubts else "fits"


class Evidence:
    """Weighs the possible causes of interference against what the user has observed.

    It takes the request with its observations, and the victim receiver. `ranked` takes the causes,
    and returns each with its clues, the likeliest first.
    """

    def __init__(self, request: SuspectsRequest, victim: VictimReceiver) -> None:
        self._request, self._victim = request, victim

    def ranked(self, causes: list[Cause]) -> list[Judged]:
        """By fit, then by the number of doubts, then by level. Strangers keep their order."""
        clues = {cause: list(self._apart_from_occasions(cause)) for cause in causes}
        in_turns = self._taking_turns(
            cause for cause in causes if all(clue.fit == "fits" for clue in clues[cause])
        )
        for cause in causes:
            for occasion in self._request.occasions:
                clues[cause] += _on_occasion(cause, occasion, cause in in_turns)
        judged = [Judged(cause, clues[cause], self._remoteness_db(cause)) for cause in causes]
        return sorted(judged, key=lambda one: one.order)

    def may_be_noticed(self, cause: Cause) -> bool:
        least_dbw = self._victim.noise_dbw - _NOTICED_BELOW_NOISE_DB
        return cause.levels_dbw is None or cause.levels_dbw["worst"] >= least_dbw

    def _remoteness_db(self, cause: Cause) -> float:
        if cause.levels_dbw is None:
            return math.inf
        typical_dbw, seen_dbw = cause.levels_dbw["typical"], self._request.level_dbw
        return -typical_dbw if seen_dbw is None else abs(seen_dbw - typical_dbw)

    def _taking_turns(self, causes: Iterable[Cause]) -> set[Cause]:
        """Those of one mechanism that together explain every occasion, where none does alone."""
        occasions = self._request.occasions
        heard = [set(occasion.off) for occasion in occasions if occasion.heard]
        quiet = [set(occasion.on) for occasion in occasions if not occasion.heard]
        families = defaultdict(list)
        for cause in causes:
            explained = {number for number, off in enumerate(heard) if off.isdisjoint(cause.needs)}
            if explained and not cause.stranger and not any(on >= {*cause.needs} for on in quiet):
                families[cause.mechanism].append((cause, explained))
        in_turns: set[Cause] = set()
        for family in families.values():
            each = [explained for _, explained in family]
            if max(map(len, each)) < len(heard) == len(set().union(*each)):
                in_turns.update(cause for cause, _ in family)
        return in_turns

    def _apart_from_occasions(self, cause: Cause) -> Iterator[Clue]:
        request = self._request
        yield self._level(cause)
        yield from self._frequency(cause)
        yield from self._width(cause)
        yield from self._attenuator(cause)
        if (helped := request.filter_helped) is not None:
            if cause.in_receiver:
                # The carriers may lie too near the channel for the filter that was tried.
                yield _clue("fits" if helped else "doubtful", "filter_helps")
            elif cause.in_receiver is not None:
                yield _clue("ruled_out" if helped else "fits", "filter_cannot_help")
        for trial in request.isolators:
            if (helps := cause.isolator_helps(trial.transmitter)) is not None:
                fit: Fit = "fits" if helps == trial.helped else "ruled_out"
                code = "isolator_helps" if helps else "isolator_cannot_help"
                yield _clue(fit, code, transmitter=trial.transmitter)

    def _level(self, cause: Cause) -> Clue:
        """Never rules out: a faulty part is far worse than any data says."""
        levels, seen_dbw = cause.levels_dbw, self._request.level_dbw
        if levels is None:
            # Without this doubt, a stranger made to measure would fit better than any known cause.
            if cause.is_on_the_channel:
                return _clue("fits", "unknown_level")
            return _clue("doubtful", "chance")
        if seen_dbw is not None:
            if (short_db := seen_dbw - levels["worst"]) > _LEVEL_TOLERANCE_DB:
                return _clue("doubtful", "weaker_than_seen", db=round(short_db))
            if (over_db := levels["best"] - seen_dbw) > _LEVEL_TOLERANCE_DB:
                return _clue("doubtful", "stronger_than_seen", db=round(over_db))
            return _clue("fits", "level_agrees")
        noise_dbw = self._victim.noise_dbw
        if not self.may_be_noticed(cause):
            return _clue("doubtful", "too_weak", db=round(noise_dbw - levels["worst"]))
        is_typical = levels["typical"] >= noise_dbw - _NOTICED_BELOW_NOISE_DB
        return _clue("fits", "strong_enough" if is_typical else "only_at_worst")

    def _frequency(self, cause: Cause) -> Iterator[Clue]:
        """Where in a wide channel it was seen. The channel's own frequency tells nothing."""
        seen_mhz, own_mhz = self._request.frequency_mhz, cause.finding.get("frequency_mhz")
        if seen_mhz is None or to_hz(seen_mhz) == self._victim.receiver.frequency_hz:
            return
        if own_mhz and cause.widths_hz and width_multiples(cause.finding):
            offset_hz = abs(to_hz(own_mhz) - to_hz(seen_mhz))
            if 2 * offset_hz > _WIDTH_TOLERANCE * cause.widths_hz[1]:
                yield _clue("doubtful", "off_frequency", khz=_kilohertz(offset_hz))

    def _width(self, cause: Cause) -> Iterator[Clue]:
        """Never rules out: a width depends on the modulation, and on how it was read."""
        if self._request.width_khz is None:
            return
        seen_hz = self._request.width_khz * 1e3
        if cause.is_broad:
            channel_hz = self._victim.bandwidth_hz
            agrees = seen_hz >= max(
                channel_hz, min(_BROAD_FROM_CHANNELS * channel_hz, _BROAD_FROM_HZ)
            )
            yield _clue("fits" if agrees else "doubtful", "broad")
        elif cause.widths_hz:
            least_hz, full_hz = cause.widths_hz
            agrees = least_hz / _WIDTH_TOLERANCE <= seen_hz <= full_hz * _WIDTH_TOLERANCE
            yield _clue("fits" if agrees else "doubtful", "width", khz=_kilohertz(full_hz))

    def _attenuator(self, cause: Cause) -> Iterator[Clue]:
        if (trial := self._request.attenuator) is None:
            return
        # What sinks into the noise is seen to fall only as far as the noise.
        seen_dbw = self._request.level_dbw
        room_db = math.inf if seen_dbw is None else max(seen_dbw - self._victim.noise_dbw, 0)

        def error_in_tolerances(drop_db: float) -> float:
            error_db = max(trial.drop_db - drop_db, min(drop_db, room_db) - trial.drop_db, 0)
            return error_db / (_DROP_TOLERANCE_DB + _DROP_TOLERANCE_SHARE * drop_db)

        drop_db = min((s * trial.attenuation_db for s in cause.slopes), key=error_in_tolerances)
        error = error_in_tolerances(drop_db)
        fit: Fit = "fits" if error <= 1 else "doubtful" if error <= 2 else "ruled_out"
        yield _clue(fit, "drop", expected=f"{drop_db:g}", seen=f"{trial.drop_db:g}")


def _on_occasion(cause: Cause, occasion: Occasion, takes_turns: bool) -> Iterator[Clue]:
    missing = [name for name in cause.needs if name in occasion.off]
    all_on = bool(cause.needs) and set(cause.needs) <= set(occasion.on)
    if occasion.heard:
        if missing and takes_turns:
            yield _clue("fits", "takes_turns", transmitters=missing)
        elif missing:
            yield _clue("ruled_out", "heard_without", transmitters=missing)
        elif all_on:
            yield _clue("fits", "heard_with", transmitters=cause.needs)
        elif occasion.off:
            yield _clue("fits", "does_not_need", transmitters=list(occasion.off))
    elif missing:
        yield _clue("fits", "quiet_without", transmitters=missing)
    elif all_on and not cause.stranger:
        yield _clue("ruled_out", "quiet_with", transmitters=cause.needs)
    elif occasion.off:
        # It may have paused by itself just then.
        yield _clue("doubtful", "should_have_stayed", transmitters=list(occasion.off))


def _clue(fit: Fit, code: str, **values: object) -> Clue:
    return Clue(fit, code, values)


def _kilohertz(hz: float) -> str:
    return f"{round(hz / 1e3, 1):g}"
