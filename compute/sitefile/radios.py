"""The transmitters and receivers of a site file, with each technical field described."""

from collections.abc import Sequence
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from compute import limits
from compute.messages import Message, Refusal
from compute.messages import gettext_noop as _
from compute.sitefile import designators
from compute.sitefile.filters import Chain
from compute.sitefile.installed import About, Installed
from compute.sitefile.values import (
    Band,
    CurvePoints,
    Day,
    Designator,
    GainDbi,
    Id,
    LevelDbw,
    LossDb,
    Megahertz,
    MegahertzOrZero,
    Name,
    NoisePoints,
    Number,
    PowerDbw,
    RatioDb,
    StrictModel,
)
from compute.units import microvolts_to_dbw, to_hz

WANTED_FORMS = ({"level_dbw"}, {"power_dbw", "gain_dbi", "distance_km"}, {"transmitter"})
# Carried for the register. No check reads them.
LICENCE_KEYS = ("licence_number", "valid_from", "valid_until")
_CURVE_HELP = _("Full widths at −3, −30 and X dB.")


class Radio(Installed):
    # fmt: off
    antenna: Id
    unknown: tuple[str, ...] = ()
    frequency_mhz: Annotated[Megahertz, About(_("Frequency"), "frequency", group="own")]
    status: Literal["existing", "planned"] = "existing"
    licence_number: Id | None = None
    valid_from: Day | None = None
    valid_until: Day | None = None
    feeder_loss_db: Annotated[LossDb, About(
        _("Feeder loss"), "feeder loss, antenna feeder loss, feeder +unit", group="own",
    )] = 0
    emission: Annotated[Designator | None, About(
        _("Emission designator"), "emission, emission class, class, emission type",
        supersedes=("necessary_bandwidth_mhz",), help=_("Such as 11K0F3E."),
    )] = None
    necessary_bandwidth_mhz: Annotated[Megahertz | None, About(
        _("Necessary bandwidth"),
        "necessary bandwidth, necessary width bandwidth, bandwidth, width bandwidth, width,"
        "necessary width bandwidth frequency, width bandwidth frequency, bandwidth frequency,"
        "emission bandwidth, emission width bandwidth, emission width bandwidth frequency,"
        "necessary bandwidth frequency, necessary emission width bandwidth, emission +unit",
        need="wanted", help=_("If empty, the designator gives it."),
    )] = None
    tuning_range_mhz: Annotated[Band | None, About(
        _("Tuning range"), group="own", help=_("If empty, the card's."),
    )] = None
    simplex_group: Annotated[Id | None, About(
        _("Simplex group"), "simplex group", group="own",
        help=_("Radios of one group never transmit and receive at once."),
    )] = None
    owner: Annotated[Name | None, About(_("Owner"), "owner, owner name", group="own")] = None
    filters: Annotated[Chain, About(_("Filters"), group="own")] = ()
    # fmt: on

    @property
    def frequency_hz(self) -> int:
        return to_hz(self.frequency_mhz)

    def reaches_into(self, band_mhz: Sequence[float]) -> bool:
        """Whether the necessary band overlaps a range, or the carrier lies on its edge."""
        low_hz, high_hz = map(to_hz, band_mhz)
        outside_hz = max(low_hz - self.frequency_hz, self.frequency_hz - high_hz)
        return outside_hz <= 0 or 2 * outside_hz < (self.necessary_bandwidth_hz or 0)

    @property
    def duplexer_branch(self) -> Chain:
        return tuple(link for link in self.filters if link.kind == "duplexer")

    @property
    def is_planned(self) -> bool:
        return self.status == "planned"

    @property
    def necessary_bandwidth_hz(self) -> int | None:
        if self.necessary_bandwidth_mhz is not None:
            return to_hz(self.necessary_bandwidth_mhz)
        return designators.necessary_bandwidth_hz(self.emission) if self.emission else None


class Spur(StrictModel):
    """A measured spurious emission, below the carrier by the size of `attenuation_db`."""

    frequency_mhz: Megahertz
    attenuation_db: Annotated[Number, Field(ge=-400, le=400)]


Spurs = Annotated[tuple[Spur, ...], Field(max_length=limits.MAX_CURVE_POINTS)]


class Transmitter(Radio):
    # fmt: off
    power_dbw: Annotated[PowerDbw | None, About(
        _("Power"), "power, output power, power radio, output power radio, output +unit",
        need="required", table_label=_("Transmitter power"),
        help=_("With its unit: 25 W, 44 dBm or 14 dBW."),
    )] = None
    unknown: tuple[Literal["power_dbw", "filters"], ...] = ()
    mask: Annotated[CurvePoints | None, About(
        _("Emission mask"), "mask, emission mask", need="wanted", help=_CURVE_HELP,
    )] = None
    # Cards print this level as −60 dB or as 60 dB; its size is what counts.
    spurious_attenuation_db: Annotated[Annotated[Number, Field(ge=-400, le=400)] | None, About(
        _("Attenuation of spurious emissions"),
        "spurious loss, spurious emission loss, spurious emission +unit,"
        "spurious emission level +unit, spurious +unit, spurious level +unit",
        need="wanted", table_label=_("Spurious attenuation"),
    )] = None
    out_of_band_attenuation_db: Annotated[LossDb | None, About(
        _("Attenuation of out-of-band emissions, M"), "outofband loss, outofband emission loss",
        need="wanted", table_label=_("Out-of-band attenuation"),
    )] = None
    noise_floor: Annotated[NoisePoints | None, About(
        _("Noise floor by offset"),
        "noise floor offset, noise level offset, noise floor, noise level, noise", group="further",
        help=_("A line for each point: the offset with its unit, then dBc/Hz."),
    )] = None
    conversion_loss_db: Annotated[LossDb | None, About(
        _("Intermodulation conversion loss"), "intermod conversion loss, conversion loss",
        group="further",
    )] = None
    isolator_db: Annotated[LossDb | None, About(
        _("Isolator's reverse isolation"),
        "isolator reverse isolation, isolator reverse loss, isolator isolation, isolator +unit",
        group="further",
    )] = None
    combiner_isolation_db: Annotated[LossDb | None, About(
        _("Isolation from other transmitters on its antenna"),
        "combiner isolation, isolation low other tx its antenna, isolation low other tx",
        group="further",
    )] = None
    spurs: Annotated[Spurs | None, About(
        _("Measured spurs"), "measured spurs, spurs, measured spurious emission", group="estimate",
        help=_("A line for each: its frequency with the unit, then dB below the carrier."),
    )] = None
    # fmt: on


class Preselector(StrictModel):
    response: CurvePoints
    centre_mhz: Megahertz | None = None


class Wanted(StrictModel):
    level_dbw: LevelDbw | None = None
    power_dbw: PowerDbw | None = None
    gain_dbi: GainDbi | None = None
    distance_km: Annotated[Number, Field(ge=1e-6, le=1e6)] | None = None
    transmitter: Id | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if self.model_fields_set not in WANTED_FORMS:
            raise Refusal(
                Message(
                    "give one of: level_dbw; power_dbw with gain_dbi and distance_km; transmitter"
                )
            )
        return self


RatiosByClass = Annotated[
    dict[Id, RatioDb], AfterValidator(lambda ratios: designators.by_class(ratios.items()))
]


class Receiver(Radio):
    # fmt: off
    service: Annotated[Literal["mobile", "access", "relay"], About(
        _("Service"), "service",
        choices={"mobile": _("Land mobile"), "access": _("Wireless access"),
                 "relay": _("Radio relay")},
    )] = "mobile"
    sensitivity_dbw: Annotated[Annotated[Number, Field(ge=-300, le=0)] | None, About(
        _("Sensitivity"), "sensitivity, sensitivity level", need="wanted",
        supersedes=("sensitivity_uv",),
        help=_("With its unit: 0.35 µV, −116 dBm or −146 dBW."),
    )] = None
    sensitivity_uv: Annotated[Annotated[Number, Field(ge=1e-6, le=1e6)] | None, About(
        _("Sensitivity"), "sensitivity", supersedes=("sensitivity_dbw",),
        table_label=_("Sensitivity, kept in µV"),
    )] = None
    protection_ratio_db: Annotated[RatioDb | None, About(
        _("Protection ratio"), "protection", need="wanted",
    )] = None
    protection_ratio_db_by_class: Annotated[RatiosByClass | None, About(
        _("Protection ratio by class of emission"),
        help=_("For the group criterion and the separation. A line for each class: F3E 8."),
    )] = None
    if_mhz: Annotated[MegahertzOrZero | None, About(
        _("Intermediate frequency"), "if, if frequency", need="wanted",
        help=_("0 for direct conversion."),
    )] = None
    lo_side: Annotated[Literal["high", "low"] | None, About(
        _("Oscillator side"), "lo side", need="wanted", supersedes=("lo_mhz",),
        choices={"high": _("Above the tuned frequency"),
                 "low": _("Below the tuned frequency")},
    )] = None
    lo_mhz: Annotated[Megahertz | None, About(
        _("Oscillator frequency"), "lo frequency, lo", group="own", supersedes=("lo_side",),
        help=_("If empty, the IF and the side give it."),
    )] = None
    if_response: Annotated[CurvePoints | None, About(
        _("IF response"), "if response", need="wanted", help=_CURVE_HELP,
    )] = None
    preselector: Annotated[Preselector | None, About(
        _("RF response (preselector)"), "preselector, preselector response", need="wanted",
        stored_as="rf_response", table_label=_("Preselector"), help=_CURVE_HELP,
    )] = None
    blocking_range_db: Annotated[LossDb | None, About(
        _("Dynamic range for blocking"), "blocking range, blocking +unit", need="wanted",
        table_label=_("Blocking range"),
    )] = None
    intermod_range_db: Annotated[LossDb | None, About(
        _("Dynamic range for intermodulation"), "intermod range", need="wanted",
        table_label=_("Intermodulation range"),
    )] = None
    spurious_range_db: Annotated[LossDb | None, About(
        _("Dynamic range for spurious channels"), "spurious range, spurious response range",
        need="wanted", table_label=_("Spurious response range"),
    )] = None
    channel_step_mhz: Annotated[Megahertz | None, About(
        _("Channel step"), "step, step frequency",
        help=_("If empty, 1.5 times the necessary bandwidth."),
    )] = None
    selectivity_db: Annotated[LossDb | None, About(
        _("Receiver selectivity, S"), "selectivity", need="wanted", table_label=_("Selectivity"),
    )] = None
    selectivity_db_by_transmitter: Annotated[dict[Id, LossDb], About(
        _("Selectivity against single transmitters"), group="own",
    )] = Field(default_factory=dict)
    intermod_coefficient_db: Annotated[RatioDb | None, About(
        _("Intermodulation coefficient, K"), "intermod coefficient",
        table_label=_("Intermodulation coefficient"), help=_("If empty, −6 dB."),
    )] = None
    noise_figure_db: Annotated[Annotated[Number, Field(ge=0, le=100)] | None, About(
        _("Noise figure"), "nf", group="further",
    )] = None
    iip2_dbm: Annotated[RatioDb | None, About(
        _("Second-order intercept point, IIP2"), "iip2, iip2 intercept", group="further",
    )] = None
    iip3_dbm: Annotated[RatioDb | None, About(
        _("Third-order intercept point, IIP3"), "iip3, iip3 intercept", group="further",
    )] = None
    ambient_noise_db: Annotated[Annotated[Number, Field(ge=-30, le=150)] | None, About(
        _("Ambient noise"), "ambient noise, ambient noise level, measured ambient noise",
        group="estimate", help=_("As measured at the antenna, in dB above thermal noise (kT₀B)."),
    )] = None
    allowed_loss_db: Annotated[Annotated[Number, Field(gt=0, le=100)] | None, About(
        _("Allowed loss of sensitivity"), "allowed loss sensitivity, allowed loss",
        group="estimate", help=_("If empty, 3 dB."),
    )] = None
    unknown: tuple[Literal["filters"], ...] = ()
    wanted: Annotated[Wanted | None, About(_("Wanted signal"), group="own")] = None
    # fmt: on

    @property
    def threshold_dbw(self) -> float | None:
        """The sensitivity, in whichever unit it was given."""
        if self.sensitivity_uv is not None:
            return microvolts_to_dbw(self.sensitivity_uv)
        return self.sensitivity_dbw

    def protection_against_db(self, transmitter: Transmitter) -> float | None:
        """The ratio for its class, else the general one. An unknown class may be the worst."""
        by_class, general_db = self.protection_ratio_db_by_class, self.protection_ratio_db
        if not by_class:
            return general_db
        if symbols := designators.emission_class(transmitter.emission):
            return by_class.get(symbols, general_db)
        return None if general_db is None else max(general_db, *by_class.values())

    @property
    def if_hz(self) -> int | None:
        return None if self.if_mhz is None else to_hz(self.if_mhz)

    @property
    def oscillator_hz(self) -> int | None:
        if self.lo_mhz is not None:
            return to_hz(self.lo_mhz)
        if_hz = self.if_hz
        if if_hz is None or (if_hz and self.lo_side is None):
            return None
        return self.frequency_hz + (if_hz if self.lo_side == "high" else -if_hz)

    @property
    def preselector_centre_hz(self) -> int:
        centre_mhz = self.preselector.centre_mhz if self.preselector else None
        return to_hz(centre_mhz or self.frequency_mhz)

    @property
    def correspondent(self) -> str | None:
        return self.wanted.transmitter if self.wanted else None
