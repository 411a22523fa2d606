"""The records of a site file, format emcsite/1. Build a Site with `parse_site` or `read_site`."""

from functools import cached_property
from typing import Annotated, Literal, Self

from pydantic import Field, JsonValue

from compute import limits
from compute.messages import gettext_noop as _
from compute.sitefile.document import NAMED_LISTS
from compute.sitefile.installed import About, Installed
from compute.sitefile.radios import Preselector, Radio, Receiver, Transmitter
from compute.sitefile.values import (
    Band,
    Beamwidth,
    GainDbi,
    HorizontalCut,
    Id,
    LossDb,
    Metres,
    Name,
    Number,
    StrictModel,
    VerticalCut,
)
from compute.units import to_hz

# Defined in `radios`, and part of the site file like the rest.
__all__ = ["Preselector", "Radio", "Receiver", "Transmitter"]

FORMAT = "emcsite/1"
Polarization = Literal["vertical", "horizontal", "left", "right", "slant"]


class Pattern(StrictModel):
    """dB down by angle. Vertical angles run upward from the horizon; beyond ±90° is the rear."""

    horizontal: HorizontalCut
    vertical: VerticalCut

    @property
    def is_whole(self) -> bool:
        return self.vertical[0][0] < -90 or self.vertical[-1][0] > 90


class Antenna(Installed):
    """Position and gain are required, unless `unknown` admits that they are not known."""

    # fmt: off
    x_m: Annotated[Metres | None, About(
        _("East of the site's centre, x"), "x, antenna x, east", group="position", need="required",
        table_label=_("X, to the east"),
    )] = None
    y_m: Annotated[Metres | None, About(
        _("North of the site's centre, y"), "y, antenna y, north", group="position",
        need="required", table_label=_("Y, to the north"),
    )] = None
    h_m: Annotated[Annotated[Number, Field(ge=0, le=100_000)] | None, About(
        _("Height above ground, h"),
        "antenna height, height, antenna height ground, height ground level,"
        "antenna height ground level", group="position", need="required",
        table_label=_("Antenna height"),
    )] = None
    gain_dbi: Annotated[GainDbi | None, About(
        _("Gain"), "antenna gain, gain, antenna +unit", need="required",
        table_label=_("Antenna gain"),
        help=_("In dBi, or with its unit: 3 dBd."),
    )] = None
    unknown: tuple[Literal["x_m", "y_m", "h_m", "gain_dbi", "port_isolation_db"], ...] = ()
    ground_m: Annotated[Metres, About(
        _("Ground above the site's centre"), "ground, ground elevation",
        group="position", table_label=_("Ground height"), help=_("If empty, level with it."),
    )] = 0
    hill_m: Annotated[Annotated[Number, Field(ge=-3_000, le=9_000)] | None, About(
        _("Ground above the surrounding terrain"), group="position",
        help=_("Above the mean terrain 3 to 15 km away. With h it makes the effective height."),
    )] = None
    site_centre_m: Annotated[tuple[Metres, Metres], About(
        _("Centre of the neighbouring site on which it stands"), group="own",
    )] = (0, 0)
    azimuth_deg: Annotated[Number, Field(ge=-360, le=360), About(
        _("Bearing"),
        "azimuth, antenna azimuth, azimuth emission, antenna azimuth emission, azimuth beam,"
        "antenna azimuth beam, azimuth angle, azimuth direction, azimuth direction emission,"
        "direction +unit, antenna direction +unit, direction emission +unit",
        group="position", table_label=_("Azimuth"),
        help=_("Clockwise from north."),
    )] = 0
    elevation_deg: Annotated[Number, Field(ge=-90, le=90), About(
        _("Tilt"),
        "elevation angle, antenna elevation angle, elevation +unit, tilt, tilt angle, antenna tilt,"
        "antenna tilt angle, elevation angle emission, antenna elevation angle emission,"
        "elevation angle beam, antenna elevation +unit",
        group="position", table_label=_("Elevation, upward"),
        help=_("Upward is positive, so a downtilt is negative."),
    )] = 0
    beamwidth_h_deg: Annotated[Beamwidth | None, About(
        _("Horizontal beamwidth"),
        "horizontal beam, horizontal beam width, horizontal width, height beam,"
        "antenna horizontal beam, antenna horizontal beam width, beam, beam width, antenna beam,"
        "antenna beam width, horizontal bandwidth +unit",
        hides=("pattern",),
        help=_("360 for an omnidirectional antenna."),
    )] = None
    beamwidth_v_deg: Annotated[Beamwidth | None, About(
        _("Vertical beamwidth"),
        "vertical beam, vertical beam width, vertical width, antenna vertical beam,"
        "antenna vertical beam width, vertical bandwidth +unit",
        hides=("pattern",),
    )] = None
    band_mhz: Annotated[Band | None, About(
        _("Band"), "antenna range, antenna frequency range", table_label=_("Antenna band"),
        help=_("Such as 146 – 174 MHz."),
    )] = None
    polarization: Annotated[Polarization | None, About(
        _("Polarization"), "polarization, antenna polarization, type polarization,"
        "polarization emission, antenna type polarization",
        choices={"vertical": _("Vertical"), "horizontal": _("Horizontal"),
                 "left": _("Left circular"), "right": _("Right circular"), "slant": _("Slant")},
    )] = None
    port_isolation_db: Annotated[LossDb | None, About(
        _("Port isolation"), "port isolation", need="wanted",
        help=_("Between a transmitter and a receiver that share the antenna."),
    )] = None
    pim_dbc: Annotated[Annotated[Number, Field(ge=-250, le=250)] | None, About(
        _("Passive intermodulation"), "passive intermod, pim, antenna pim, passive intermod pim",
        group="estimate", help=_("Of the third order at 2 × 20 W, such as −150 dBc."),
    )] = None
    pattern: Annotated[Pattern | None, About(_("Radiation pattern"))] = None
    # fmt: on

    @property
    def effective_height_m(self) -> float | None:
        """Without `hill_m`, the terrain is a plain at its own ground or the site's, the lower."""
        if self.h_m is None:
            return None
        return self.h_m + (max(self.ground_m, 0) if self.hill_m is None else self.hill_m)

    def covers(self, frequency_mhz: float) -> bool:
        """Whether a frequency lies in its band. The edges are inside, and so is all without one."""
        if self.band_mhz is None:
            return True
        return to_hz(self.band_mhz[0]) <= to_hz(frequency_mhz) <= to_hz(self.band_mhz[1])


class Isolation(StrictModel):
    antennas: tuple[Id, Id]
    isolation_db: LossDb
    assumed: tuple[Literal["isolation_db"], ...] = ()


class Location(StrictModel):
    """Where x = y = 0 lies, in WGS 84."""

    latitude_deg: Annotated[Number, Field(ge=-90, le=90)] | None = None
    longitude_deg: Annotated[Number, Field(ge=-180, le=180)] | None = None
    ground_height_m: Annotated[Number, Field(ge=-500, le=9_000)] | None = None
    surroundings: Literal["open", "rural", "suburban", "urban", "dense_urban"] | None = None
    address: Name | None = None
    planning_radius_km: Annotated[Number, Field(ge=1, le=200)] | None = None


class FrequencyRange(StrictModel):
    kind: Literal["preferred", "forbidden", "coordinate"]
    band_mhz: Band
    note: Name = ""


class CardCopy(StrictModel):
    """A catalogue card, carried along for the register, which checks its `fields`."""

    id: Id
    fields: dict[Id, JsonValue]


class Area(StrictModel):
    """How far the register was searched, and the distant radios found on or next to our channels.

    `one_network` pairs a transmitter with a receiver of the same owner, where owners are not shown.
    `neighbours` are those of the site's antennas that stand on other sites. `left_out` counts the
    radios found that there was no room for, and `unreadable` names those with a faulty record.
    """

    searched_km: Annotated[Number, Field(ge=0, le=20_000)]
    antennas: Annotated[tuple[Antenna, ...], Field(max_length=limits.MAX_ANTENNAS)] = ()
    transmitters: Annotated[tuple[Transmitter, ...], Field(max_length=limits.MAX_TRANSMITTERS)] = ()
    receivers: Annotated[tuple[Receiver, ...], Field(max_length=limits.MAX_RECEIVERS)] = ()
    one_network: Annotated[tuple[tuple[Id, Id], ...], Field(max_length=limits.MAX_ISOLATIONS)] = ()
    neighbours: Annotated[tuple[Id, ...], Field(max_length=limits.MAX_ANTENNAS)] = ()
    left_out: Annotated[int, Field(strict=True, ge=0, le=10**9)] = 0
    unreadable: Annotated[tuple[Id, ...], Field(max_length=limits.MAX_ANTENNAS)] = ()

    @cached_property
    def antenna_ids(self) -> frozenset[str]:
        return frozenset(antenna.id for antenna in self.antennas)


class Site(StrictModel):
    """Antennas and radios of one tower or roof.

    `default_isolation_db` is an assumption for the pairs whose coupling is not known.
    """

    format: Literal["emcsite/1"]
    name: Name = ""
    antennas: tuple[Antenna, ...]
    isolations: tuple[Isolation, ...] = ()
    transmitters: tuple[Transmitter, ...]
    receivers: tuple[Receiver, ...]
    default_isolation_db: LossDb | None = None
    location: Location = Location()
    frequency_ranges: Annotated[tuple[FrequencyRange, ...], Field(max_length=1_000)] = ()
    cards: Annotated[tuple[CardCopy, ...], Field(max_length=10_000)] = ()
    external_id: Name | None = None
    area: Area | None = None

    @property
    def radios(self) -> tuple[Radio, ...]:
        return (*self.transmitters, *self.receivers)

    @property
    def planned_ids(self) -> list[str]:
        return [radio.id for radio in self.radios if radio.is_planned]

    def is_distant(self, record: Antenna | Radio) -> bool:
        antenna = record.id if isinstance(record, Antenna) else record.antenna
        return self.area is not None and antenna in self.area.antenna_ids

    def with_distant(self) -> Self:
        """With the area's records in the site's own lists too, where none of them is planned."""
        area = self.area
        if area is None or not area.antennas or any(map(self.is_distant, self.antennas)):
            return self
        existing = {"status": "existing"}
        lists = {
            key: (*getattr(self, key), *(r.model_copy(update=existing) for r in getattr(area, key)))
            for key in ("transmitters", "receivers")
        }
        return self.model_copy(update={"antennas": self.antennas + area.antennas, **lists})

    def without_distant(self) -> Self:
        """As a site file has it: with the area's records in `area` alone."""
        if self.area is None or not any(map(self.is_distant, self.antennas)):
            return self
        lists: dict[str, object] = {
            key: tuple(record for record in getattr(self, key) if not self.is_distant(record))
            for key in NAMED_LISTS
        }
        return self.model_copy(update=lists)
