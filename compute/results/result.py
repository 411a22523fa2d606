"""The result: plain JSON data. docs/formats.md describes each key."""

from collections.abc import Iterable, Mapping
from itertools import chain, repeat
from typing import Any, Literal, NotRequired

from typing_extensions import TypedDict

from compute.results.budget import Budget
from compute.results.extended import Extended

Verdict = Literal["compatible", "incompatible", "incomplete"]
Audibility = Literal["formal_only", "may_be_heard"]
Ids = list[str]
GapReason = Literal["missing", "ends_at_30_db", "unknown_path", "unmeasured"]

SEVERITY = {"compatible": 0, "incomplete": 1, "incompatible": 2}
LISTED_PRODUCTS = 20
# Passing pairs are reported one by one while their margin is below this.
CLOSE_MARGIN_DB = 20


class Finding(TypedDict):
    mechanism: str
    transmitters: list[str]
    order: NotRequired[int]
    coefficients: NotRequired[list[int]]
    self_mixing: NotRequired[list[int]]
    frequency_mhz: NotRequired[float]
    fdr_db: NotRequired[float]
    nfd_db: NotRequired[float]
    level_dbw: NotRequired[float]
    limit_dbw: NotRequired[float]
    excess_db: NotRequired[float]
    cure_db: NotRequired[float]
    mixes_in: NotRequired[str]
    audibility: NotRequired[Audibility]
    budget: NotRequired[Budget]


class ProductCounts(TypedDict):
    products: int
    by_order: dict[str, int]
    lowest_order: int | None
    groups: int


class Intermod(ProductCounts):
    by_transmitter: dict[str, int]
    level_dbw: NotRequired[float]


class PlannedIntermod(ProductCounts):
    worst: list[Finding]


class Margin(TypedDict):
    margin_db: float
    transmitter: str


class Gap(TypedDict):
    """A check not assessed. Without `transmitters`, the field is the receiver's own."""

    check: str
    field: str
    transmitters: list[str]
    reason: GapReason


class Note(TypedDict):
    code: str
    text: str
    values: dict[str, Any]


class RejectionNeeded(TypedDict):
    """What a planned radio's filters must take, beyond those listed, for one receiver to pass."""

    radio: str
    is_receiver: bool
    rejection_db: int
    at_mhz: list[float]


class Doubt(TypedDict):
    """Why one receiver's pass may not hold: that by its own verdict, or by the application's."""

    code: str
    field: str
    radios: list[str]
    of_receiver: bool
    of_application: bool
    needs: NotRequired[list[RejectionNeeded]]


class Cases(TypedDict):
    best: float
    typical: float
    worst: float


class ValueToMeasure(TypedDict):
    """An unknown value that decides some receivers. An isolation's `record` is its antennas."""

    list: str
    record: str | Ids
    field: str
    typical: float
    needed: float
    at_mhz: float | None
    receivers: Ids


class SecondOpinion(TypedDict):
    """The field estimate's typical figure, beside another method's verdict.

    The figure leaves out the transmitters of `tdd_in_step`, which it takes to share the timing.
    """

    loss_db: float
    allowed_loss_db: float
    fails_typically: bool
    tdd_in_step: NotRequired[list[str]]


class ApplicationEffect(TypedDict):
    """What the planned radios change for one receiver."""

    verdict: Verdict
    failed_before: bool
    intermod: PlannedIntermod
    q_before_db: NotRequired[float | None]
    loss_before_db: NotRequired[Cases]
    fails_typically: NotRequired[bool]


Cell = float | str | None


class TableRow(TypedDict):
    """`receiver` holds a figure of the receiver or of all transmitters together."""

    number: str
    label: str
    receiver: Cell
    transmitters: list[Cell]
    # The same levels in watts, where the method's table asks for both.
    receiver_w: NotRequired[float | None]
    transmitters_w: NotRequired[list[float | None]]


class Tables(TypedDict):
    transmitters: list[str]
    table_6: list[TableRow]
    table_8: list[TableRow]


class ReceiverResult(TypedDict):
    id: str
    verdict: Verdict
    findings: list[Finding]
    intermod: Intermod
    margins: dict[str, Margin]
    pair_margins_db: dict[str, float]
    not_assessed: list[Gap]
    not_heard: list[str]
    near_field: list[str]
    assumptions: list[Note]
    notes: list[Note]
    groups: NotRequired[int]
    wanted_dbw: NotRequired[float | None]
    noise_dbw: NotRequired[float | None]
    total_dbw: NotRequired[float | None]
    q_db: NotRequired[float | None]
    protection_ratio_db: NotRequired[float]
    q_without_fdr_db: NotRequired[float]
    loss_db: NotRequired[Cases]
    allowed_loss_db: NotRequired[float]
    fails_typically: NotRequired[bool]
    insertion_db: NotRequired[float]
    share_by_mechanism: NotRequired[dict[str, float]]
    share_by_transmitter: NotRequired[dict[str, float]]
    to_measure: NotRequired[list[ValueToMeasure]]
    second_opinion: NotRequired[SecondOpinion]
    application: NotRequired[ApplicationEffect]
    tables: NotRequired[Tables]
    # Only on the way from a study to `Assessment.combine`, which moves them to the top.
    extended: NotRequired[Extended]
    doubts: NotRequired[list[Doubt]]


class TransmitterPower(TypedDict):
    """Without `highest_dbw`, no power satisfies `limited_by`; without both, nothing limits it."""

    id: str
    power_dbw: float | None
    highest_dbw: float | None
    limited_by: str | None
    serving_dbw: float | None


class LinkPower(TypedDict):
    """The power, and the wanted level, that a link must exceed under the present interference."""

    receiver: str
    transmitter: str | None
    power_dbw: float | None
    lowest_dbw: float | None
    lowest_wanted_dbw: float | None


class Powers(TypedDict):
    """`feasible` is None where missing data leaves it open; the limits are then not `complete`."""

    feasible: bool | None
    complete: bool
    transmitters: list[TransmitterPower]
    links: list[LinkPower]


class ServiceArea(TypedDict):
    """The ranges and the area are None where the height, the gain or the power is not known."""

    transmitter: str
    effective_height_m: float | None
    eirp_dbw: float | None
    greatest_range_km: float | None
    least_range_km: float | None
    area_km2: float | None


class ScreenedArea(TypedDict):
    """How far was searched, and the distant radios found on the same or an adjacent channel."""

    searched_km: float
    transmitters: Ids
    receivers: Ids


class Result(TypedDict):
    method: str
    verdict: Verdict
    application_verdict: NotRequired[Verdict]
    site: str
    engine: str
    options: dict[str, bool | int | float | str]
    planned_transmitters: list[str]
    planned_receivers: list[str]
    # Absent if the area was not screened.
    area: NotRequired[ScreenedArea]
    incompatible_groups: NotRequired[int]
    powers: NotRequired[Powers]
    service_areas: NotRequired[list[ServiceArea]]
    to_measure: NotRequired[list[ValueToMeasure]]
    more_to_measure: NotRequired[int]
    assumptions: list[Note]
    notes: list[Note]
    readings: list[Note]
    # Results of engine 1.0 have none.
    reservations: NotRequired[list[Note]]
    receivers: list[ReceiverResult]
    extended: NotRequired[Extended]


def is_product(finding: Finding) -> bool:
    return "coefficients" in finding


def needs_cure(judged: Mapping[str, object]) -> bool:
    """Of a receiver, an application at it, or a channel: it fails, if only at typical values."""
    return judged["verdict"] == "incompatible" or bool(judged.get("fails_typically"))


def verdict_of(fails: bool, has_gaps: bool) -> Verdict:
    """Missing data never passes, and never hides a failure."""
    return "incompatible" if fails else "incomplete" if has_gaps else "compatible"


def worst_of(verdicts: Iterable[Verdict]) -> Verdict:
    given = set(verdicts)
    return verdict_of("incompatible" in given, "incomplete" in given)


def product_formula(
    transmitters: Iterable[str], coefficients: Iterable[int], self_mixing: Iterable[int] = ()
) -> str:
    """`2×T3 − T7`, with the added signals first. One that mixes with itself is on both sides."""
    signals = list(zip(transmitters, coefficients, chain(self_mixing, repeat(0)), strict=False))
    added = [(name, max(net, 0) + mixed) for name, net, mixed in signals]
    subtracted = [(name, min(net, 0) - mixed) for name, net, mixed in signals]
    text = ""
    for name, coefficient in (term for term in added + subtracted if term[1]):
        sign = " − " if coefficient < 0 else " + " if text else ""
        text += sign + (name if abs(coefficient) == 1 else f"{abs(coefficient)}×{name}")
    return text


def formula_of(finding: Finding) -> str:
    """The formula of a finding that `is_product`."""
    names, coefficients = finding["transmitters"], finding["coefficients"]
    return product_formula(names, coefficients, finding.get("self_mixing", ()))
