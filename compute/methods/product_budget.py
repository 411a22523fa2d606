"""The part of a product's budget that the methods share: its signals, up to the mixing stage."""

from collections.abc import Sequence

from compute.methods.pairs import Attenuation
from compute.physics.coupling import Exposure
from compute.results.budget import Budget, BudgetRow, section, subtotal, term


def signal_budgets(
    exposure: Exposure,
    members: Sequence[int],
    coefficients: Sequence[int],
    preselector: Attenuation,
    formulas: tuple[str, str],
) -> tuple[Budget, list[BudgetRow]]:
    """A section for each signal, and the rows |c|·level that open the product's own section.

    `formulas` are those of the level behind the preselector and of the product.
    """
    sections, weighted = [], []
    for index, coefficient in zip(members, coefficients, strict=True):
        name = exposure.scene.ids[index]
        level_dbw = exposure.input_dbw[index] - preselector.loss_db[index]
        rows = [
            *exposure.budget(index),
            term(preselector.code, -preselector.loss_db[index], preselector.formula),
            subtotal("mixer_level", level_dbw, formulas[0]),
        ]
        sections.append(section("signal", rows, name))
        row = term("member_level", abs(coefficient) * level_dbw, formulas[1], unit="dBW")
        weighted.append(BudgetRow({**row, "detail": f"{abs(coefficient)}×{name}"}))
    return sections, weighted
