"""Each mechanism of interference, described once for all methods and tools.

A method only gives a finding its mechanism's code. The remedies, the advice, the suspects, the
pictures and the wording all ask the description here, and never compare codes.
"""

from dataclasses import dataclass
from itertools import zip_longest
from typing import Literal

from compute.messages import gettext_noop as _
from compute.results.result import Finding

# "overlap": the emission and the receiver's channel overlap, so the skirts of both take part.
# "passive": in a connector, a jumper or an antenna. "unknown": the method does not say.
Origin = Literal["transmitter", "overlap", "passive", "receiver", "unknown"]
# The parts that can be fitted against a mechanism, whatever their size.
Countermeasure = Literal["transmit_filter", "receive_filter", "isolator", "low_pim"]
# The rule of thumb that a result offers before any tool has been run.
FirstTry = Literal[
    "low_pass", "transmit_band_pass", "receive_band_pass", "isolator", "low_pim", "isolation"
]


@dataclass(frozen=True)
class Mechanism:
    """What is true of one mechanism, whichever method has found it."""

    name: str
    arises_in: Origin
    # The parts that remedies try, in this order. Where a finding says in which transmitter or
    # antenna its signals mix, they are fitted there. Power, frequency and isolation always help.
    helped_by: tuple[Countermeasure, ...]
    first_try: FirstTry
    # How a finding's one source is written before its frequency.
    source_format: str = "{source} →"
    # The dB by which it may fall for each dB of attenuation in front of the receiver.
    # "order" stands for the finding's order.
    attenuator_slopes: tuple[int | Literal["order"], ...] = (1,)
    # It rests on a coincidence of frequencies, so that a nearby channel is likely to be free of it.
    is_coincidence: bool = False
    # It raises the noise of the whole channel, and has no width of its own.
    is_broadband: bool = False
    # One transmitter emits it at the finding's frequency, with the carrier's width times the
    # order to this power. None if it is no such line.
    width_exponent: Literal[-1, 0, 1] | None = None
    # An isolator passes a narrow band, so it may take something off an emission far from it.
    isolator_may_help: bool = False
    # It endangers the input itself, and has no level in the channel.
    is_damage: bool = False

    @property
    def arises_in_receiver(self) -> bool | None:
        """None where it could arise on either side of the receiver's socket."""
        return None if self.arises_in == "unknown" else self.arises_in == "receiver"

    def slopes(self, order: int = 1) -> tuple[int, ...]:
        """`attenuator_slopes` in dB per dB, for a finding of this order."""
        return tuple(order if slope == "order" else slope for slope in self.attenuator_slopes)


_BOTH_FILTERS: tuple[Countermeasure, ...] = ("transmit_filter", "receive_filter")

MECHANISMS = {
    # The emission and the channel overlap.
    "main": Mechanism(_("Main channel"), "overlap", ("receive_filter",), "transmit_band_pass"),
    "main_adjacent": Mechanism(
        _("Main and adjacent channels"), "overlap", _BOTH_FILTERS, "isolation"
    ),
    "in_channel": Mechanism(
        _("Emission in the channel"), "overlap", _BOTH_FILTERS, "transmit_band_pass"
    ),
    # These leave the transmitter inside the receiver's channel, so only its own filter stops them.
    "out_of_band": Mechanism(
        _("Out-of-band emission"), "transmitter", ("transmit_filter",), "transmit_band_pass"
    ),
    "transmitter_noise": Mechanism(
        _("Transmitter noise"),
        "transmitter",
        ("transmit_filter",),
        "transmit_band_pass",
        is_broadband=True,
    ),
    "harmonic": Mechanism(
        _("Harmonic"),
        "transmitter",
        ("transmit_filter",),
        "low_pass",
        source_format="{order}×{source} =",
        is_coincidence=True,
        width_exponent=1,
        isolator_may_help=True,
    ),
    "subharmonic": Mechanism(
        _("Subharmonic"),
        "transmitter",
        ("transmit_filter",),
        "transmit_band_pass",
        source_format="{source}/{order} =",
        width_exponent=-1,
    ),
    "spur": Mechanism(
        _("Measured spur"),
        "transmitter",
        ("transmit_filter",),
        "transmit_band_pass",
        width_exponent=0,
        isolator_may_help=True,
    ),
    # The receiver answers a signal outside its channel.
    "adjacent": Mechanism(
        _("Adjacent channel"), "receiver", ("receive_filter",), "receive_band_pass"
    ),
    "image": Mechanism(
        _("Image channel"),
        "receiver",
        ("receive_filter",),
        "receive_band_pass",
        is_coincidence=True,
    ),
    "intermediate_frequency": Mechanism(
        _("Intermediate frequency"),
        "receiver",
        ("receive_filter",),
        "receive_band_pass",
        is_coincidence=True,
    ),
    "spurious_channel": Mechanism(
        _("Spurious channel"),
        "receiver",
        ("receive_filter",),
        "receive_band_pass",
        # One that is neither the image nor the IF may take a harmonic of the carrier.
        attenuator_slopes=(1, 2, 3),
        is_coincidence=True,
    ),
    "blocking": Mechanism(
        _("Blocking"),
        "receiver",
        ("receive_filter",),
        "receive_band_pass",
        # Blocking by the oscillator's noise follows the carrier; by compression it goes faster.
        attenuator_slopes=(1, 2),
        is_broadband=True,
    ),
    "damage": Mechanism(
        _("Damage to the input"),
        "receiver",
        ("receive_filter",),
        "receive_band_pass",
        is_damage=True,
    ),
    # Products. The printed methods compute "intermod" in the receiver, but a product that is only
    # known by its frequency may be made anywhere.
    "intermod": Mechanism(
        _("Intermodulation"),
        "unknown",
        ("receive_filter",),
        "receive_band_pass",
        attenuator_slopes=(1, "order"),
        is_coincidence=True,
    ),
    "receiver_intermod": Mechanism(
        _("Receiver intermodulation"),
        "receiver",
        ("receive_filter",),
        "receive_band_pass",
        attenuator_slopes=("order",),
        is_coincidence=True,
    ),
    "transmitter_intermod": Mechanism(
        _("Transmitter intermodulation"),
        "transmitter",
        ("isolator", "transmit_filter"),
        "isolator",
        is_coincidence=True,
    ),
    "passive_intermod": Mechanism(
        _("Passive intermodulation"), "passive", ("low_pim",), "low_pim", is_coincidence=True
    ),
    # What a gap in the data, or a channel of a search, names where no one mechanism is meant.
    "coupling": Mechanism(
        _("Level at the receiver's input"), "unknown", ("receive_filter",), "receive_band_pass"
    ),
    "total": Mechanism(
        _("Total interference"), "unknown", ("receive_filter",), "receive_band_pass"
    ),
}


def mechanism_of(finding: Finding) -> Mechanism:
    """Raises KeyError for a mechanism that is not described, so that none is passed over."""
    return MECHANISMS[finding["mechanism"]]


def is_damage(finding: Finding) -> bool:
    return mechanism_of(finding).is_damage


def width_multiples(finding: Finding) -> list[float]:
    """How many times each source's width goes into the finding's. Empty if nothing is emitted."""
    if "coefficients" in finding:
        signals = zip_longest(finding["coefficients"], finding.get("self_mixing", ()), fillvalue=0)
        return [abs(coefficient) + 2 * mixed for coefficient, mixed in signals]
    exponent = mechanism_of(finding).width_exponent
    return [] if exponent is None else [finding.get("order", 1) ** exponent]
