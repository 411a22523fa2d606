"""The budget of a finding: its terms in order, each with the number of its formula."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

from compute.messages import gettext_noop as _
from compute.units import reported


class BudgetRow(TypedDict):
    """A `term` is added to the running sum, and a `sum` states that sum."""

    kind: Literal["term", "sum"]
    code: str
    label: str
    value: float
    unit: str
    formula: str
    detail: NotRequired[str]


class BudgetSection(TypedDict):
    """Rows that add up by themselves. `transmitter` is set where they follow one signal."""

    code: str
    title: str
    transmitter: str | None
    rows: list[BudgetRow]


Budget = list[BudgetSection]

LABELS = {
    "signal": _("Signal"),
    "limit": _("Limit"),
    "product": _("Product"),
    "outcome": _("Outcome"),
    "wanted": _("Wanted signal"),
    "power": _("Transmitter power"),
    "transmit_filter": _("Attenuation of the transmitter's filters"),
    "receive_filter": _("Attenuation of the receiver's filters"),
    "duplexer_once": _("Correction: the duplexer counts once"),
    "wanted_filter": _("Loss of the wanted signal in the receiver's filters"),
    "transmit_feeder": _("Transmitter feeder loss"),
    "transmit_gain": _("Transmitting antenna gain toward the receiver"),
    "free_space": _("Free-space loss"),
    "receive_gain": _("Receiving antenna gain toward the transmitter"),
    "passive_path": _("Correction: a path cannot amplify"),
    "polarization": _("Polarization loss"),
    "isolation": _("Given isolation between the antennas"),
    "port_isolation": _("Port isolation of the shared antenna"),
    "default_isolation": _("Assumed default isolation"),
    "receive_feeder": _("Receiver feeder loss"),
    "input_level": _("Level at the receiver's input"),
    "detuning": _("Rejection by detuning, Φ"),
    "preselector": _("Preselector attenuation"),
    "band_share": _("Share of the band outside the channel, k"),
    "spurious_attenuation": _("Attenuation of spurious emissions"),
    "fdr": _("Frequency-dependent rejection, FDR"),
    "nfd": _("Net filter discrimination, NFD"),
    "out_of_band_attenuation": _("Attenuation of out-of-band emissions, M"),
    "selectivity": _("Receiver selectivity, S"),
    "harmonic_attenuation": _("Attenuation of the harmonic or subharmonic"),
    "level": _("Interference level"),
    "sensitivity": _("Receiver sensitivity"),
    "protection_ratio": _("Protection ratio"),
    "service_allowance": _("Allowance for the kind of service, Z"),
    "blocking_range": _("Dynamic range for blocking"),
    "spurious_range": _("Dynamic range for spurious channels"),
    "intermod_range": _("Dynamic range for intermodulation"),
    "allowed_level": _("Highest level allowed"),
    "less_allowed": _("Less the highest level allowed"),
    "excess": _("Excess over the limit"),
    "mixer_level": _("Level behind the preselector"),
    "member_level": _("Signal level times its coefficient"),
    "product_level": _("Level of the product"),
    "product_limit": _("Less the limit times the order"),
    "intermod_coefficient": _("Intermodulation coefficient, −(n − 1)·K/2"),
    "multinomial": _("Weight of the product in the power series"),
    "wanted_level": _("Wanted level"),
    "assumed_wanted": _("Assumed excess of the wanted signal over the sensitivity"),
    "total": _("Less all interference and noise"),
    "q": _("Margin Q"),
    "horizontal_isolation": _("Horizontal isolation, 22 + 20 lg(x/λ)"),
    "vertical_isolation": _("Vertical isolation, 28 + 40 lg(y/λ)"),
    "slant_isolation": _("Slant isolation beyond the horizontal, (Iv − Ih)·α/90°"),
    "mutual_lobes": _("Gain of both antennas toward each other at this distance"),
    "mutual_induction": _("Near field along the antennas"),
    "mast_scattering": _("Scattering by the mast"),
    "mutual_margin": _("Margin of the coupling model"),
    "far_field_join": _("Correction: transition to the far field"),
    "isolation_ceiling": _("Correction: the practical ceiling of isolation"),
}


def term(code: str, value: float, formula: str = "", unit: str = "dB") -> BudgetRow:
    return BudgetRow(
        kind="term",
        code=code,
        label=LABELS[code],
        value=reported(value),
        unit=unit,
        formula=formula,
    )


def subtotal(code: str, value: float, formula: str = "", unit: str = "dBW") -> BudgetRow:
    return {**term(code, value, formula, unit), "kind": "sum"}


def section(code: str, rows: list[BudgetRow], transmitter: str | None = None) -> BudgetSection:
    return BudgetSection(code=code, title=LABELS[code], transmitter=transmitter, rows=rows)
