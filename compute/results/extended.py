"""The `extended` key of a result. docs/extended-checks.md describes each key."""

from typing import Literal, NotRequired

from typing_extensions import TypedDict

Reason = Literal["missing", "unknown_path", "too_near"]


class CheckRow(TypedDict):
    """One row of any check. It is over the limit where `excess_db` is above zero."""

    receiver: str
    transmitters: list[str]
    excess_db: float
    level_dbw: NotRequired[float]
    limit_dbw: NotRequired[float]
    sensitivity_loss_db: NotRequired[float]
    complete: NotRequired[bool]
    coefficients: NotRequired[list[int]]
    self_mixing: NotRequired[list[int]]
    frequency_mhz: NotRequired[float]
    in_channel_dbw: NotRequired[float]
    mixes_in: NotRequired[str]
    entering_dbw: NotRequired[float]
    isolator_needed_db: NotRequired[float]
    needed_db: NotRequired[float]
    available_db: NotRequired[float]


class Check(TypedDict):
    """`over_limit` is exact; `rows` are the worst of each receiver, greatest excess first."""

    receivers_assessed: int
    over_limit: int
    rows: list[CheckRow]


class Omission(TypedDict):
    """What was not assessed for `receivers`. Without `transmitters`, the field is their own.

    `assumed` marks a field that is given, but only as an assumption.
    """

    check: str
    field: str
    reason: Reason
    transmitters: list[str]
    receivers: list[str]
    assumed: NotRequired[bool]


class Extended(TypedDict):
    checks: dict[str, Check]
    not_assessed: list[Omission]
