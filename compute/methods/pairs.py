"""What the checks of one transmitter against one receiver have in common."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from compute.lazy import cached_property
from compute.physics.coupling import Exposure
from compute.results.budget import Budget, BudgetRow, section, subtotal, term
from compute.results.result import CLOSE_MARGIN_DB, Finding, Margin
from compute.units import EQUAL_WITHIN_DB, Flags, Floats, Ints, all_reported, reported


class Attenuation(NamedTuple):
    """An attenuation after the receiver's input, with a value for each entry of a check."""

    code: str
    formula: str
    loss_db: Floats


class Limit(NamedTuple):
    """The highest level allowed, and the terms of its formula as a budget shows them."""

    level_dbw: float
    terms: dict[str, float]
    formula: str
    fails_by_formula: str

    def rows(self) -> list[BudgetRow]:
        return [
            *(
                term(code, value, self.formula, unit="dB" if index else "dBW")
                for index, (code, value) in enumerate(self.terms.items())
            ),
            subtotal("allowed_level", self.level_dbw, self.formula),
        ]


@dataclass(frozen=True)
class PairLevels:
    """The levels of one mechanism at one receiver, each from a single transmitter.

    It takes each entry's transmitter, the losses behind the receiver's input, and the limit if
    there is one. It gives `level_dbw`, `excess_db` and `fails` for each entry. Findings and budgets
    are both read from here, so they agree.
    """

    exposure: Exposure
    mechanism: str
    transmitter: Ints
    losses: Sequence[Attenuation]
    level_formula: str
    limit: Limit | None = None
    details: dict[str, list[Any]] = field(default_factory=dict)
    # For what passes at another frequency than the carrier's: see `Exposure.filters_over`.
    filters: Floats | None = None
    # The level, from that at the input and each of `losses`.
    level: Callable[..., Floats] = lambda input_dbw, *losses_db: input_dbw - sum(losses_db)

    @cached_property
    def level_dbw(self) -> Floats:
        input_dbw = self.exposure.input_dbw[self.transmitter]
        if self.filters is not None:
            input_dbw = self.exposure.unfiltered_dbw[self.transmitter] - self.filters.sum(axis=0)
        return self.level(input_dbw, *(loss.loss_db for loss in self.losses))

    @cached_property
    def excess_db(self) -> Floats:
        return self.level_dbw - (self.limit.level_dbw if self.limit else np.inf)

    @cached_property
    def fails(self) -> Flags:
        return self.excess_db > EQUAL_WITHIN_DB

    def findings(self, chosen: Flags | Ints | slice = slice(None)) -> list[Finding]:
        ids, mechanism = self.exposure.scene.ids, self.mechanism
        findings: list[Any] = [
            {"mechanism": mechanism, "transmitters": [ids[index]]}
            for index in self.transmitter[chosen].tolist()
        ]
        if not findings:
            return []
        entries = np.arange(len(self.transmitter))[chosen].tolist() if self.details else []
        columns = {key: [values[at] for at in entries] for key, values in self.details.items()}
        columns["level_dbw"] = all_reported(self.level_dbw[chosen])
        if self.limit:
            columns["limit_dbw"] = [reported(self.limit.level_dbw)] * len(findings)
            columns["excess_db"] = all_reported(self.excess_db[chosen])
        for key, values in columns.items():
            for finding, value in zip(findings, values, strict=True):
                finding[key] = value
        return findings

    def finding(self, entry: int) -> Finding:
        return self.findings(slice(entry, entry + 1))[0]

    def budget(self, entry: int) -> Budget:
        index = int(self.transmitter[entry])
        signal = [
            *self.exposure.budget(index, None if self.filters is None else self.filters[:, entry]),
            *(term(loss.code, -loss.loss_db[entry], loss.formula) for loss in self.losses),
            subtotal("level", self.level_dbw[entry], self.level_formula),
        ]
        sections = [section("signal", signal, self.exposure.scene.ids[index])]
        if self.limit:
            outcome = [
                term("level", self.level_dbw[entry], unit="dBW"),
                term("less_allowed", -self.limit.level_dbw, unit="dBW"),
                subtotal("excess", self.excess_db[entry], self.limit.fails_by_formula, "dB"),
            ]
            sections += [section("limit", self.limit.rows()), section("outcome", outcome)]
        return sections


def smallest_margins(checks: Iterable[PairLevels]) -> dict[str, Margin]:
    """For each check with a limit, the passing pair that comes nearest to it."""
    margins: dict[str, Margin] = {}
    for check in checks:
        if check.limit and not check.fails.all():
            entry = np.where(check.fails, -np.inf, check.excess_db).argmax()
            margins[check.mechanism] = Margin(
                margin_db=reported(-check.excess_db[entry]),
                transmitter=check.exposure.scene.ids[check.transmitter[entry]],
            )
    return margins


def worst_margins_db(exposure: Exposure, checks: Iterable[PairLevels]) -> Floats:
    """Each transmitter's smallest margin over the checks; infinite where none applies."""
    margin_db = np.full(len(exposure.scene.ids), np.inf)
    for check in checks:
        np.minimum.at(margin_db, check.transmitter, -check.excess_db)
    return margin_db


def close_margins_db(exposure: Exposure, margin_db: Floats) -> dict[str, float]:
    close = margin_db < CLOSE_MARGIN_DB
    rounded = all_reported(margin_db[close])
    return dict(zip(exposure.scene.names(close), rounded, strict=True))
