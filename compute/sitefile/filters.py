"""A filter between a radio and its feeder, as a site file gives it."""

from collections.abc import Iterable
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, Strict, model_validator

from compute import limits
from compute.messages import Message, Refusal
from compute.sitefile.document import RecordEntry
from compute.sitefile.values import Id, LossDb, Megahertz, MegahertzOrZero, Name, StrictModel
from compute.units import to_hz

Kind = Literal["band_pass", "notch", "low_pass", "high_pass", "duplexer", "measured"]
MeasuredPoints = tuple[tuple[float, float], ...]

_OF_EVERY_KIND = {"kind", "name", "card", "fitted", "replaced_loss_db"}
_SHAPED = ("sections", "insertion_loss_db", "valid_to_mhz")
# The keys that each kind requires, and those that it may have.
KEYS_OF_KIND: dict[Kind, tuple[tuple[str, ...], tuple[str, ...]]] = {
    "band_pass": (("bandwidth_mhz", "rejection_db"), ("centre_mhz", *_SHAPED)),
    "notch": (("reject_mhz", "bandwidth_mhz", "rejection_db"), _SHAPED),
    "low_pass": (("cutoff_mhz", "rejection_db"), _SHAPED),
    "high_pass": (("cutoff_mhz", "rejection_db"), _SHAPED),
    "duplexer": (("reject_mhz", "bandwidth_mhz", "rejection_db"), _SHAPED[1:]),
    "measured": (("points",), ()),
}


def _by_rising_frequency(points: MeasuredPoints) -> MeasuredPoints:
    if len(points) < 2:
        raise Refusal(Message("a measured filter needs at least two points"))
    for number, (lower, higher) in enumerate(pairwise(points), start=2):
        if to_hz(higher[0]) <= to_hz(lower[0]):
            raise Refusal(
                Message("frequencies must rise, but point %(number)s does not", number=number)
            )
    return points


class Filter(StrictModel):
    """`points` are [MHz, dB of loss]. `card` is for the register; no check reads it.

    A `fitted` part was added by a proposal. It is real even in a chain that is assumed, and its
    loss, less the `replaced_loss_db` of the part that made way for it, counts against a receiver.
    """

    kind: Kind
    name: Name = ""
    card: Id | None = None
    fitted: Annotated[bool, Strict()] = False
    replaced_loss_db: LossDb = 0
    centre_mhz: Megahertz | None = None
    reject_mhz: Megahertz | None = None
    cutoff_mhz: Megahertz | None = None
    bandwidth_mhz: Megahertz | None = None
    rejection_db: LossDb | None = None
    sections: Annotated[int, Strict(), Field(ge=1, le=20)] = 1
    insertion_loss_db: LossDb = 0
    valid_to_mhz: Megahertz | None = None
    points: (
        Annotated[
            tuple[tuple[MegahertzOrZero, LossDb], ...],
            Field(max_length=limits.MAX_FILTER_POINTS),
            AfterValidator(_by_rising_frequency),
        ]
        | None
    ) = None

    @model_validator(mode="after")
    def _has_the_keys_of_its_kind(self) -> Self:
        required, optional = KEYS_OF_KIND[self.kind]
        given = set(self.model_dump(exclude_defaults=True, exclude=_OF_EVERY_KIND))
        if missing := [key for key in required if key not in given]:
            raise Refusal(
                Message("a %(kind)s filter needs %(keys)s", kind=self.kind, keys=", ".join(missing))
            )
        if foreign := sorted(given - {*required, *optional}):
            raise Refusal(
                Message(
                    "a %(kind)s filter takes no %(keys)s", kind=self.kind, keys=", ".join(foreign)
                )
            )
        return self

    def as_entry(self) -> RecordEntry:
        """As a site file gives it."""
        return self.model_dump(mode="json", exclude_unset=True)


Chain = Annotated[tuple[Filter, ...], Field(max_length=limits.MAX_FILTERS)]


def fitted_parts(chain: Iterable[Filter]) -> tuple[Filter, ...]:
    """All that is real in a chain that is marked as assumed."""
    return tuple(link for link in chain if link.fitted)
