"""Frequency and distance separation of one transmitter and one receiver (ITU-R SM.337)."""

from collections.abc import Iterator
from statistics import NormalDist
from typing import Annotated, Literal, NotRequired, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator
from typing_extensions import TypedDict

from compute.assessment import Progress
from compute.messages import Message, Refusal
from compute.methods.course.screen import adjacent_span_hz
from compute.methods.group.nfd import masks_overlap, nfd_db
from compute.physics.coupling import NEAR_FIELD_WAVELENGTHS, preselector_attenuation_db
from compute.physics.curves import curve_of
from compute.physics.filters import greatest_loss, least_loss
from compute.physics.noise import ambient_noise_dbw
from compute.physics.propagation import (
    FARTHEST_M,
    LOCATION_DEVIATION_DB,
    VALID_FROM_MHZ,
    VALID_TO_MHZ,
    SmoothLand,
)
from compute.physics.scene import occupied_width_hz, signal_width_hz
from compute.physics.selectivity import detuning_rejection_db
from compute.planning.search import Kilohertz
from compute.results.notes import note
from compute.results.result import Note
from compute.sitefile.models import Receiver, Transmitter
from compute.sitefile.values import GainDbi, LevelDbw, Number, StrictModel
from compute.units import EQUAL_WITHIN_DB, Floats, microvolts_to_dbw, reported, to_hz

MOST_OFFSETS = 2_001
Height = Annotated[Number, Field(ge=0.5, le=3_000)]
Limit = Literal["squelch", "main", "out_of_band", "adjacent", "blocking"]
Zone = Literal["free_space", "two_rays", "beyond_horizon"]


def _unmounted(radio: object) -> object:
    """A card has no id and no antenna."""
    return {"id": "radio", "antenna": "antenna", **radio} if isinstance(radio, dict) else radio


class SeparationRequest(StrictModel):
    """The transmitter is taken to each offset from the receiver's frequency, on the worse side."""

    transmitter: Annotated[Transmitter, BeforeValidator(_unmounted)]
    receiver: Annotated[Receiver, BeforeValidator(_unmounted)]
    transmitter_height_m: Height
    receiver_height_m: Height
    transmitter_gain_dbi: GainDbi = 0
    receiver_gain_dbi: GainDbi = 0
    wanted_dbw: LevelDbw | None = None
    squelch_uv: Annotated[Number, Field(ge=1e-3, le=1e6)] = 0.3
    probability_percent: Annotated[Number, Field(ge=50, le=99.9)] = 90
    deviation_db: Annotated[Number, Field(ge=0, le=30)] = LOCATION_DEVIATION_DB
    max_offset_khz: Kilohertz = 500
    step_khz: Kilohertz = 12.5
    distance_km: Annotated[Number, Field(ge=1e-4, le=2_000)] | None = None

    @model_validator(mode="after")
    def _can_be_computed(self) -> Self:
        transmitter, receiver = self.transmitter, self.receiver
        has_curves = transmitter.mask and receiver.if_response
        needed = {
            "transmitter.power_dbw": transmitter.power_dbw,
            "transmitter.necessary_bandwidth_mhz": has_curves or transmitter.necessary_bandwidth_hz,
            "receiver.necessary_bandwidth_mhz": has_curves or receiver.necessary_bandwidth_hz,
            "receiver.sensitivity_dbw": self.lowest_wanted_dbw,
            "receiver.protection_ratio_db": receiver.protection_against_db(transmitter),
            "receiver.blocking_range_db": receiver.selectivity_db or receiver.blocking_range_db,
        }
        if receiver.ambient_noise_db is not None:
            needed["receiver.protection_ratio_db"] = receiver.protection_ratio_db
            needed["receiver.necessary_bandwidth_mhz"] = signal_width_hz(receiver) or None
        if missing := [key for key, value in needed.items() if value is None]:
            raise Refusal(Message("the separation needs %(keys)s", keys=", ".join(missing)))
        if len(self.offsets_hz) > MOST_OFFSETS:
            raise Refusal(
                Message("the curve may have at most %(limit)s offsets", limit=MOST_OFFSETS)
            )
        return self

    @property
    def offsets_hz(self) -> range:
        return range(0, to_hz(self.max_offset_khz / 1e3) + 1, to_hz(self.step_khz / 1e3))

    @property
    def given_wanted_dbw(self) -> float | None:
        if self.wanted_dbw is None and self.receiver.wanted:
            return self.receiver.wanted.level_dbw
        return self.wanted_dbw

    @property
    def lowest_wanted_dbw(self) -> float | None:
        given_dbw = self.given_wanted_dbw
        level_dbw = self.receiver.threshold_dbw if given_dbw is None else given_dbw
        floor_dbw = self.wanted_over_noise_dbw
        return level_dbw if level_dbw is None or floor_dbw is None else max(level_dbw, floor_dbw)

    @property
    def wanted_over_noise_dbw(self) -> float | None:
        """The level that stands the protection ratio above the industrial noise at the input."""
        noise_dbw = ambient_noise_dbw(self.receiver, signal_width_hz(self.receiver))
        protection_db = self.receiver.protection_ratio_db
        return None if noise_dbw is None or protection_db is None else noise_dbw + protection_db


class Point(TypedDict):
    """`distance_km` is None where no distance within the model's range is enough."""

    offset_khz: float
    allowed_dbw: float
    limited_by: Limit
    loss_db: float
    distance_km: float | None
    zone: Zone


class SeparationResult(TypedDict):
    """`least_offset_khz` answers a request's `distance_km`, if an offset on the curve is enough."""

    points: list[Point]
    coordination_distance_km: float | None
    least_offset_khz: float | None
    lowest_wanted_dbw: NotRequired[float]
    margin_db: float
    breakpoint_km: float
    horizon_km: float
    notes: list[Note]


def find_separation(
    request: SeparationRequest, progress: Progress | None = None
) -> SeparationResult:
    transmitter, receiver = request.transmitter, request.receiver
    assert transmitter.power_dbw is not None
    assert request.lowest_wanted_dbw is not None
    land = SmoothLand(
        receiver.frequency_mhz, request.transmitter_height_m, request.receiver_height_m
    )
    margin_db = NormalDist().inv_cdf(request.probability_percent / 100) * request.deviation_db
    sent_dbw = transmitter.power_dbw - transmitter.feeder_loss_db + request.transmitter_gain_dbi
    lossless_dbw = sent_dbw + request.receiver_gain_dbi - receiver.feeder_loss_db + margin_db

    allowed = []
    for offset_hz in request.offsets_hz:
        allowed.append(_allowed_dbw(request, offset_hz))
        if progress:
            progress(len(allowed), len(request.offsets_hz))
    losses_db = lossless_dbw - np.array([level_dbw for level_dbw, _ in allowed])
    points = [
        Point(
            offset_khz=offset_hz / 1e3,
            allowed_dbw=reported(level_dbw),
            limited_by=limit,
            loss_db=reported(loss_db),
            distance_km=round(distance_m / 1e3, 5) if distance_m < FARTHEST_M else None,
            zone=_zone(land, distance_m),
        )
        for offset_hz, (level_dbw, limit), loss_db, distance_m in zip(
            request.offsets_hz,
            allowed,
            losses_db,
            land.distance_m(losses_db).tolist(),
            strict=True,
        )
    ]
    return SeparationResult(
        points=points,
        coordination_distance_km=points[0]["distance_km"],
        least_offset_khz=_least_offset_khz(points, request.distance_km),
        lowest_wanted_dbw=reported(request.lowest_wanted_dbw),
        margin_db=reported(margin_db),
        breakpoint_km=round(land.breakpoint_m / 1e3, 5),
        horizon_km=round(land.horizon_m / 1e3, 5),
        notes=list(_notes(request, land, points, margin_db)),
    )


def _allowed_dbw(request: SeparationRequest, offset_hz: int) -> tuple[float, Limit]:
    """No offset is held to be worse than the channel itself."""
    squelch_dbw, wanted_dbw = microvolts_to_dbw(request.squelch_uv), request.lowest_wanted_dbw
    assert wanted_dbw is not None
    if offset_hz:
        selectivity_db, limit = min(_selectivities_db(request, offset_hz))
        if wanted_dbw + selectivity_db > squelch_dbw:
            return wanted_dbw + selectivity_db, limit
    return squelch_dbw, "squelch"


def _selectivities_db(request: SeparationRequest, offset_hz: int) -> Iterator[tuple[float, Limit]]:
    """The two-signal selectivity by each way in which a signal at this offset can do harm."""
    transmitter, receiver = request.transmitter, request.receiver
    protection_db = receiver.protection_against_db(transmitter) or 0
    channel_hz = receiver.necessary_bandwidth_hz or 0
    emission_hz = transmitter.necessary_bandwidth_hz or 0
    if transmitter.mask and receiver.if_response:
        mask, response = curve_of(transmitter.mask), curve_of(receiver.if_response)
        if 2 * offset_hz < mask.widths_hz[-1] + response.widths_hz[-1]:
            yield detuning_rejection_db(mask, response, offset_hz) - protection_db, "main"
    elif masks_overlap(*(pair := (np.array(offset_hz), np.array(emission_hz))), channel_hz):
        yield float(nfd_db(*pair, channel_hz)) - protection_db, "main"
    out_of_band_db = transmitter.out_of_band_attenuation_db
    if out_of_band_db is not None and offset_hz <= 2.5 * emission_hz + 0.6 * channel_hz:
        yield out_of_band_db - protection_db, "out_of_band"

    sides_hz = receiver.frequency_hz + np.array([-offset_hz, offset_hz])
    front_db = _filter_advantage_db(transmitter, receiver, sides_hz)
    is_adjacent = offset_hz <= adjacent_span_hz(receiver) + 0.6 * emission_hz
    if receiver.selectivity_db is not None and (is_adjacent or receiver.blocking_range_db is None):
        yield receiver.selectivity_db + float(front_db.min()), "adjacent"
    if receiver.blocking_range_db is not None:
        front_db += preselector_attenuation_db(receiver, sides_hz)
        yield receiver.blocking_range_db + float(front_db.min()), "blocking"


def _filter_advantage_db(transmitter: Transmitter, receiver: Receiver, sent_hz: Floats) -> Floats:
    """How much more the receiver's filters take from the interference than from the signal."""
    tuned_hz, chain = receiver.frequency_hz, receiver.filters
    half_hz, own_half_hz = occupied_width_hz(transmitter) / 2, occupied_width_hz(receiver) / 2
    own = greatest_loss(chain, tuned_hz - own_half_hz, tuned_hz + own_half_hz, tuned_hz)
    return least_loss(chain, sent_hz - half_hz, sent_hz + half_hz, tuned_hz).loss_db - own.loss_db


def _zone(land: SmoothLand[float], distance_m: float) -> Zone:
    if distance_m > land.horizon_m:
        return "beyond_horizon"
    return "two_rays" if land.beyond_free_space_db(distance_m) > EQUAL_WITHIN_DB else "free_space"


def _least_offset_khz(points: list[Point], distance_km: float | None) -> float | None:
    """From this offset on, every point of the curve is met."""
    least_khz = None
    for point in reversed(points):
        needed_km = point["distance_km"]
        if distance_km is None or needed_km is None or needed_km > distance_km:
            break
        least_khz = point["offset_khz"]
    return least_khz


def _notes(
    request: SeparationRequest, land: SmoothLand[float], points: list[Point], margin_db: float
) -> Iterator[Note]:
    yield note("separation_model")
    yield note("separation_diffraction")
    percent, deviation = f"{request.probability_percent:g}", f"{request.deviation_db:g}"
    yield note(
        "separation_margin", margin=round(margin_db, 1), percent=percent, deviation=deviation
    )
    floor_dbw = request.wanted_over_noise_dbw
    if floor_dbw is not None and floor_dbw == request.lowest_wanted_dbw:
        noise = f"{request.receiver.ambient_noise_db:g}"
        yield note("separation_noise", noise=noise, level=f"{floor_dbw:.1f}".replace("-", "−"))
    elif request.given_wanted_dbw is None:
        yield note("separation_wanted")
    optional = {
        "transmitter.out_of_band_attenuation_db": request.transmitter.out_of_band_attenuation_db,
        "receiver.selectivity_db": request.receiver.selectivity_db,
    }
    if missing := [key for key, value in optional.items() if value is None]:
        yield note("separation_not_counted", fields=missing)
    if not VALID_FROM_MHZ <= land.frequency_mhz <= VALID_TO_MHZ:
        yield note("separation_range")
    near_m = NEAR_FIELD_WAVELENGTHS * land.wavelength_m
    if any(p["distance_km"] is not None and p["distance_km"] * 1e3 < near_m for p in points):
        yield note("separation_near_field", distance=round(near_m, 1))
