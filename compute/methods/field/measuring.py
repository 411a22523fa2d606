"""What to measure: the unknown values that decide whether a receiver passes."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from compute.methods.field.application import effect_of_planned
from compute.methods.field.estimate import Estimate
from compute.methods.field.level_budget import (
    BEST,
    CASES,
    KNOWN,
    TYPICAL,
    WORST,
    LevelBudget,
    watts,
)
from compute.methods.field.mechanisms.contributions import Contributions
from compute.methods.field.mechanisms.intermod import CAP
from compute.methods.field.unknowns import Unknown, kind_of, place_of, record_of
from compute.physics.scene import Scene
from compute.results.result import ValueToMeasure
from compute.units import THERMAL_NOISE_DBW_PER_HZ, Flags, Floats, Ints, natural_order, to_mhz

MOST_LISTED = 12
_MOST_OF_A_RECEIVER = 6


def values_to_measure(estimate: Estimate) -> list[ValueToMeasure]:
    """Those of one receiver. With planned radios, only what bears on the application."""
    victim, typical, worst = estimate.victim, *map(estimate.interference, (TYPICAL, WORST))
    counted, room_w, total_w = victim.exposure.heard, estimate.allowed_w, typical.total_w
    if victim.scene.has_planned and not victim.receiver.is_planned:
        effect = effect_of_planned(estimate, TYPICAL)
        counted, room_w, total_w = victim.scene.planned, effect.room_w, effect.added_w
    strongest = estimate.strongest_products([typical.products, worst.products])
    parts = [*estimate.singles, *(p.contributions(chosen) for p, chosen in strongest)]
    if typical.passive and worst.passive:
        parts += estimate.junctions.representatives(typical.passive, worst.passive)
    response = LossResponse((part, part.involving(counted)) for part in parts)
    # The products that are only summed stay at their typical level.
    room_w -= max(total_w - response.typical_w, 0)
    needs = response.deciding(room_w)
    return [measurement(need, victim.scene, victim.receiver.id) for need in needs]


class _Uses(NamedTuple):
    """Each use of an unknown value in a contribution: what it adds by case, and its figure."""

    unknown: Ints
    at_hz: Ints
    entry: Ints
    db: Floats
    figure: Floats


def _uses_of(level_budget: LevelBudget, first_entry: int) -> Iterator[_Uses]:
    """All of them as one, term after term. Nothing where every term is real data."""
    if not (terms := [term for term in level_budget.terms if term.can_move]):
        return
    db, figure = np.empty((2, len(CASES), len(terms), len(level_budget)))
    unknown, at_hz = np.empty((2, len(terms), len(level_budget)), np.int64)
    for at, term in enumerate(terms):
        db[:, at], figure[:, at] = term.db, term.figure
        unknown[at], at_hz[at] = term.unknown, term.at_hz
    used = np.flatnonzero((unknown != KNOWN) & (db[WORST] - db[BEST] > 0.01))
    entry = used % len(level_budget) + first_entry
    by_case = (values.reshape(len(CASES), -1).take(used, 1) for values in (db, figure))
    yield _Uses(unknown.take(used), at_hz.take(used), entry, *by_case)


class NeededFigure(NamedTuple):
    """A curve's figures are those at `at_hz`, where it matters most."""

    unknown: int
    typical: float
    needed: float
    at_hz: int


class LossResponse:
    """How some contributions change as one unknown value moves, while the others stay typical."""

    def __init__(self, parts: Iterable[tuple[Contributions, Flags]]) -> None:
        levels, count = [np.zeros((len(CASES), 0))], 0
        uses: list[_Uses] = []
        for contributions, chosen in parts:
            if not chosen.any():
                continue
            level_budget = contributions.level_budget
            if np.count_nonzero(chosen) != len(level_budget):
                level_budget = level_budget[chosen.nonzero()[0]]
            levels.append(level_budget.without(CAP).total)
            uses += _uses_of(level_budget, count)
            count += len(level_budget)
        self._level_dbw = np.concatenate(levels, axis=1)
        self._watts = watts(self._level_dbw[TYPICAL])
        self.typical_w = float(self._watts.sum())
        nothing, no_figures = np.zeros(0, np.int64), np.zeros((len(CASES), 0))
        empty = _Uses(nothing, nothing, nothing, no_figures, no_figures)
        self._uses = _Uses(*(np.concatenate(c, axis=-1) for c in zip(empty, *uses, strict=True)))

    def deciding(self, room_w: float) -> Iterator[NeededFigure]:
        """Unknowns at whose best the sum fits the room and at whose worst it does not.

        Where none decides alone, the one that moves the sum the most is given, at its typical
        figure if the sum fits, and else at its best.
        """
        numbers, (best_w, worst_w) = self._sums_at_the_ends()
        decides = (best_w <= room_w) & (worst_w > room_w)
        fails = self.typical_w > room_w
        ranked = np.argsort(best_w if fails else -worst_w, kind="stable")
        if decides.any():
            ranked = ranked[decides[ranked]][:_MOST_OF_A_RECEIVER]
        for at in ranked[: None if decides.any() else 1].tolist():
            yield self._need(int(numbers[at]), room_w, bool(decides[at]))

    def _sums_at_the_ends(self) -> tuple[Ints, Floats]:
        uses = self._uses
        numbers, of_use = np.unique(uses.unknown, return_inverse=True)
        # A value may act several times in one product, and then its effects multiply.
        pairs, of_pair = np.unique(of_use * len(self._watts) + uses.entry, return_inverse=True)
        number, entry = np.divmod(pairs, max(len(self._watts), 1))
        sums_w = []
        for case in (BEST, WORST):
            shift_db = np.bincount(of_pair, uses.db[case] - uses.db[TYPICAL], len(pairs)).astype(
                float
            )
            change_w = self._watts[entry] * (watts(shift_db) - 1)
            sums_w.append(self.typical_w + np.bincount(number, change_w, len(numbers)))
        return numbers, np.array(sums_w)

    def _need(self, number: int, room_w: float, decides: bool) -> NeededFigure:
        (its_own,) = (self._uses.unknown == number).nonzero()
        uses = _Uses._make(column.take(its_own, -1) for column in self._uses)
        fails = self.typical_w > room_w
        at_worst_db = 0 if fails else uses.db[WORST] - uses.db[TYPICAL]
        lead = int((self._level_dbw[TYPICAL, uses.entry] + at_worst_db).argmax())
        best, typical, _ = uses.figure[:, lead].tolist()
        needed = best if fails else typical
        if decides:
            tried, figures = _ladder(uses.figure, lead, place_of(number).is_curve)
            fits = self._sums_w(uses, figures) <= room_w
            needed = float(tried[fits.argmax()]) if fits.any() else best
        return NeededFigure(number, typical, needed, uses.at_hz.item(lead))

    def _sums_w(self, uses: _Uses, figures: Floats) -> Floats:
        """The sum for each row of figures that these uses may take."""
        slope = (uses.db[WORST] - uses.db[BEST]) / (uses.figure[WORST] - uses.figure[BEST])
        entries, of_use = np.unique(uses.entry, return_inverse=True)
        shift_db = np.zeros((len(entries), len(figures)))
        np.add.at(shift_db, of_use, (slope * (figures - uses.figure[TYPICAL])).T)
        return np.delete(self._watts, entries).sum() + self._watts[entries] @ watts(shift_db)


def _ladder(figure: Floats, lead: int, is_curve: bool) -> tuple[Floats, Floats]:
    """Whole decibels from the lead's worst figure to its best, and every use's figure at each.

    A curve moves in proportion at all its frequencies.
    """
    sign = 1 if figure[BEST, lead] > figure[WORST, lead] else -1
    best, typical, worst = sign * figure[:, lead]
    rising = np.append(np.arange(math.ceil(worst), best), best)
    if not is_curve:
        return sign * rising, np.repeat(sign * rising[:, None], figure.shape[1], axis=1)
    way = np.interp(rising, [worst, typical, best], [-1, 0, 1])[:, None]
    reach = np.where(way > 0, figure[BEST] - figure[TYPICAL], figure[TYPICAL] - figure[WORST])
    return sign * rising, figure[TYPICAL] + way * reach


def measurement(need: NeededFigure, scene: Scene, receiver_id: str) -> ValueToMeasure:
    place, record = place_of(need.unknown), record_of(need.unknown, scene, receiver_id)
    if kind_of(need.unknown) is Unknown.NOISE_FLOOR:
        # A band filter's rejection takes the figure below thermal noise, which nobody could meet.
        thermal = THERMAL_NOISE_DBW_PER_HZ - scene.power_dbw[scene.index[str(record)]]
        typical, needed = np.fmax([need.typical, need.needed], thermal).tolist()
        need = need._replace(typical=typical, needed=needed)
    return ValueToMeasure(
        list=place.list,
        record=record,
        field=place.field,
        typical=round(need.typical, 1),
        needed=round(need.needed, 1),
        at_mhz=to_mhz(need.at_hz) if place.is_curve else None,
        receivers=[receiver_id],
    )


def ranked_for_site(of_receivers: Iterable[Sequence[ValueToMeasure]]) -> list[ValueToMeasure]:
    """One line for each value, with the strictest need. Those that settle the most come first."""
    alike: dict[tuple[str, ...], list[ValueToMeasure]] = defaultdict(list)
    for measurements in of_receivers:
        for one in measurements:
            alike[one["list"], str(one["record"]), one["field"]].append(one)
    merged = [
        ValueToMeasure(
            {
                **max(group, key=_shortfall_db),
                "receivers": sorted((m["receivers"][0] for m in group), key=natural_order),
            }
        )
        for _, group in sorted(alike.items())
    ]
    return sorted(merged, key=lambda one: (-len(one["receivers"]), -_shortfall_db(one)))


def _shortfall_db(one: ValueToMeasure) -> float:
    """How much better than typical the value must be. Levels are negative, and losses positive."""
    if one["field"] == "power_dbw":
        return one["typical"] - one["needed"]
    return abs(one["needed"]) - abs(one["typical"])
