"""The findings of an estimate: what comes near the noise in the typical case, and its budget."""

from collections.abc import Iterator

import numpy as np

from compute.methods.field.estimate import Estimate
from compute.methods.field.level_budget import TYPICAL
from compute.methods.field.mechanisms.contributions import Contributions
from compute.methods.field.mechanisms.intermod import Taken
from compute.products.summing import ProductSum
from compute.results.budget import Budget, BudgetRow, section, subtotal, term
from compute.results.mechanisms import MECHANISMS
from compute.results.result import Finding
from compute.units import DAMAGE_DBW, reported, to_dbw, to_watts

LISTED_WITHIN_DB = 10
MOST_OF_A_MECHANISM = 20
# Carriers this far below the sum at the socket are not named as damaging it.
_DAMAGING_WITHIN_DB = 10
# The kernel and a level budget add the same terms in different orders.
_ROUNDING_DB = 1e-6


def listed_findings(estimate: Estimate) -> tuple[list[Finding], bool]:
    """The strongest first, and whether some were left out."""
    typical, scene = estimate.interference(TYPICAL), estimate.victim.scene
    near_dbw = estimate.victim.noise_dbw - LISTED_WITHIN_DB
    strongest_products = estimate.strongest_products(
        [[_worth_listing(found, near_dbw) for found in typical.products]]
    )
    products = [mixed.contributions(chosen) for mixed, chosen in strongest_products]
    near_w = to_watts(near_dbw - _ROUNDING_DB)
    products += estimate.strongest_passive([typical.passive], near_w, MOST_OF_A_MECHANISM + 1)
    findings, is_cut = [*_damage(estimate)], False
    for found in (*estimate.singles, *products):
        level_dbw = found.level_dbw[TYPICAL]
        (near,) = (level_dbw >= near_dbw).nonzero()
        strongest = near[(-level_dbw[near]).argsort(kind="stable")[:MOST_OF_A_MECHANISM]]
        findings += found.findings(scene, strongest)
        is_cut |= len(near) > MOST_OF_A_MECHANISM
    return sorted(findings, key=lambda finding: -finding["level_dbw"]), is_cut


def pair_findings(estimate: Estimate, transmitter: int) -> Iterator[Finding]:
    """All that one transmitter does by itself, however weak, each with its budget."""
    for found in estimate.singles:
        for entry in (found.members[:, 0] == transmitter).nonzero()[0].tolist():
            finding = found.finding(estimate.victim.scene, entry)
            yield {**finding, "budget": _single_budget(estimate, found, entry)}


def product_findings(estimate: Estimate, signals: dict[int, Taken]) -> Iterator[Finding]:
    """One product, given by its transmitters, in each place where it is made."""
    victim, order = estimate.victim, sum(taken.multiple for taken in signals.values())
    if not victim.exposure.heard[list(signals)].all():
        return
    for products in estimate.products:
        if order not in products.mixer.orders:
            continue
        for chosen in products.forms_of(signals):
            found = products.contributions(chosen)
            budget = products.budget(chosen) + _outcome(estimate, found.level_dbw[TYPICAL, 0])
            yield {**found.finding(victim.scene, 0), "budget": budget}
    for mix in estimate.junctions.forms_of(signals):
        [found] = estimate.junctions.contributions([mix])
        budget = estimate.junctions.budget(mix) + _outcome(estimate, found.level_dbw[TYPICAL, 0])
        yield {**found.finding(victim.scene, 0), "budget": budget}


def damage_findings(estimate: Estimate) -> Iterator[Finding]:
    """The damage that all carriers do together, if they do any, with its budget."""
    for finding in _damage(estimate):
        named = [estimate.victim.scene.index[name] for name in finding["transmitters"]]
        yield {**finding, "budget": _damage_budget(estimate, named)}


def _damage_budget(estimate: Estimate, transmitters: list[int]) -> Budget:
    victim, total_dbw = estimate.victim, to_dbw(estimate.interference(TYPICAL).socket_w)
    carrier = victim.at_first_stage
    signals = [
        section(
            "signal",
            [
                *_with_path(estimate, carrier.rows(index), index, in_channel=False),
                subtotal("input_level", carrier.total[TYPICAL, index]),
            ],
            victim.scene.ids[index],
        )
        for index in transmitters
    ]
    outcome = [
        term("socket_level", total_dbw, unit="dBW"),
        term("less_allowed", -DAMAGE_DBW, unit="dBW"),
        subtotal("excess", total_dbw - DAMAGE_DBW, unit="dB"),
    ]
    return [*signals, section("outcome", outcome)]


def _worth_listing(found: ProductSum, near_dbw: float) -> ProductSum:
    """Those that may be listed, and one more to show whether the list is cut."""
    levels_dbw = found.strongest_dbw
    if len(levels_dbw) > MOST_OF_A_MECHANISM:
        near_dbw = max(near_dbw, levels_dbw[MOST_OF_A_MECHANISM])
    count = np.count_nonzero(levels_dbw >= near_dbw - _ROUNDING_DB)
    return found._replace(strongest=found.strongest[:count], strongest_dbw=levels_dbw[:count])


def _damage(estimate: Estimate) -> Iterator[Finding]:
    if not (typical := estimate.interference(TYPICAL)).damages:
        return
    each_w = np.where(estimate.victim.exposure.heard, estimate.carriers_w[TYPICAL], 0)
    strong = each_w >= each_w.max() / 10 ** (_DAMAGING_WITHIN_DB / 10)
    named = np.argsort(-each_w, kind="stable")[: min(strong.sum(), MOST_OF_A_MECHANISM)]
    yield Finding(
        mechanism="damage",
        transmitters=estimate.victim.scene.names(named),
        level_dbw=reported(to_dbw(typical.socket_w)),
        limit_dbw=DAMAGE_DBW,
        excess_db=reported(to_dbw(typical.socket_w) - DAMAGE_DBW),
    )


def _single_budget(estimate: Estimate, found: Contributions, entry: int) -> Budget:
    index, level_dbw = found.members.item(entry, 0), found.level_dbw[TYPICAL, entry]
    in_channel = MECHANISMS[found.mechanism].arises_in == "transmitter"
    rows = _with_path(estimate, found.level_budget.rows(entry), index, in_channel)
    name = estimate.victim.scene.ids[index]
    signal = section("signal", [*rows, subtotal("level", level_dbw)], name)
    return [signal, *_outcome(estimate, level_dbw)]


def _with_path(
    estimate: Estimate, rows: list[BudgetRow], index: int, in_channel: bool
) -> list[BudgetRow]:
    """A coupling that follows from the geometry, opened into its own terms."""
    victim, opened = estimate.victim, []
    for row in rows:
        opened += (
            victim.coupling_rows(index, row, in_channel) if row["code"] == "coupling" else [row]
        )
    return opened


def _outcome(estimate: Estimate, level_dbw: float) -> Budget:
    noise_dbw = estimate.victim.noise_dbw
    rows = [
        term("level", level_dbw, unit="dBW"),
        term("less_noise", -noise_dbw, unit="dBW"),
        subtotal("above_noise", level_dbw - noise_dbw, unit="dB"),
    ]
    return [section("outcome", rows)]
