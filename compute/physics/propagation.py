"""Median path loss over smooth land, from a few metres to far beyond the horizon."""

import math
from typing import Any, Generic, TypeVar

import numpy as np

from compute.physics.geometry import free_space_loss_db
from compute.physics.paths import Paths
from compute.units import LIGHT_SPEED_M_PER_S, Flags, Floats

EFFECTIVE_EARTH_RADIUS_KM = 8_500
SEA_LEVEL_REFRACTIVITY = 325
LAND_PERMITTIVITY, LAND_CONDUCTIVITY_S_PER_M = 22, 0.003
VALID_FROM_MHZ, VALID_TO_MHZ = 30, 6_000
# An antenna entered at height 0 is still held by someone, or stands on something.
LOWEST_HEIGHT_M = 1.5
# A height of 0 is usually one that nobody entered, so it earns no loss along the ground.
UNSTATED_HEIGHT_M = 30
NEAREST_M, FARTHEST_M = 0.1, 2e6
# A local grouping has two rays. Diffraction takes over gradually, and wholly at twice this.
TWO_RAYS_TO_M = 1_000
# How the level is taken to vary from place to place, where nobody has measured it.
LOCATION_DEVIATION_DB = 5.5
_LOWEST_RAY_M = 0.5
_BLEND_DB = 5 / math.log(10)

Values = TypeVar("Values", float, Floats)


def radio_horizon_m(first_height_m: Floats | float, second_height_m: Floats | float) -> Floats:
    return np.asarray(4_120 * (np.sqrt(first_height_m) + np.sqrt(second_height_m)))


def horizon_between_m(first_height_m: float | None, second_height_m: float | None) -> float:
    """The radio horizon of two effective heights, either of which may be unstated."""
    first_m, second_m = (
        max(height_m or UNSTATED_HEIGHT_M, LOWEST_HEIGHT_M)
        for height_m in (first_height_m, second_height_m)
    )
    return float(radio_horizon_m(first_m, second_m))


def path_heights_m(paths: Paths) -> tuple[Floats, Floats]:
    """Of both ends, above the lowest of their ground and the site's, as on a plain.

    An effective height that is greater than that counts instead.
    """
    antennas, others, own = paths.scene.antennas, paths.scene.antenna, paths.own_antenna
    plain_m = np.minimum(antennas.ground_m[others], min(antennas.ground_m[own], 0))
    top_m = antennas.position_m[2]
    effective_m = np.maximum(antennas.effective_height_m, LOWEST_HEIGHT_M)
    return (
        np.maximum(top_m[others] - plain_m, effective_m[others]),
        np.maximum(top_m[own] - plain_m, effective_m[own]),
    )


def beyond_horizon(paths: Paths) -> Flags:
    return paths.distance_m > radio_horizon_m(*path_heights_m(paths))


class SmoothLand(Generic[Values]):
    """Two rays within a site, and ITU-R P.1812-6 beyond it, for vertical polarization.

    Numbers in brackets are its equations. It is one path, or with arrays as many as they
    broadcast to.
    """

    def __init__(
        self,
        frequency_mhz: Values,
        first_height_m: Values,
        second_height_m: Values,
        *,
        with_scatter: bool = True,
    ) -> None:
        self._with_scatter = with_scatter
        self.frequency_mhz: Values = frequency_mhz
        self._ghz: Floats = np.asarray(frequency_mhz / 1e3)
        self.wavelength_m: Values = LIGHT_SPEED_M_PER_S / (frequency_mhz * 1e6)
        self._heights_m: tuple[Floats, Floats] = (
            np.maximum(first_height_m, _LOWEST_RAY_M),
            np.maximum(second_height_m, _LOWEST_RAY_M),
        )
        self.horizon_m: Values = _plain(radio_horizon_m(*self._heights_m))
        ground = _Ground(self._ghz, np.asarray(EFFECTIVE_EARTH_RADIUS_KM))
        first_m, second_m = (np.maximum(h, ground.lowest_m) for h in self._heights_m)
        self.breakpoint_m: Values = _plain(4 * np.pi * first_m * second_m / self.wavelength_m)

    def loss_db(self, distance_m: Floats) -> Floats:
        """Never falls with distance, so a loss has one least distance."""
        free_db = free_space_loss_db(-27.55, np.array(self.frequency_mhz), distance_m)
        two_rays_db = 20 * np.log10(np.maximum(distance_m / self.breakpoint_m, 1))
        scatter_db = self._troposcatter_db(distance_m) - free_db if self._with_scatter else np.inf
        shadow_db = self._diffraction_db(np.maximum(distance_m, TWO_RAYS_TO_M) / 1e3)
        both_db = -np.logaddexp(-shadow_db / _BLEND_DB, -scatter_db / _BLEND_DB) * _BLEND_DB  # (63)
        far = np.clip(np.log2(distance_m / TWO_RAYS_TO_M), 0, 1)
        beyond_db = (1 - far) * np.minimum(two_rays_db, scatter_db) + far * both_db
        return free_db + np.maximum(beyond_db, 0)

    def beyond_free_space_db(self, distance_m: Values) -> Values:
        at_m = np.array(distance_m)
        free_db = free_space_loss_db(-27.55, np.array(self.frequency_mhz), at_m)
        beyond_db: Values = _plain(self.loss_db(at_m) - free_db)
        return beyond_db

    def distance_m(self, loss_db: Floats, halvings: int = 40) -> Floats:
        """The least distance that has this loss, or FARTHEST_M if none has."""
        near_m, far_m = np.full(len(loss_db), NEAREST_M), np.full(len(loss_db), FARTHEST_M)
        for _ in range(halvings):
            middle_m = np.sqrt(near_m * far_m)
            enough = self.loss_db(middle_m) >= loss_db
            near_m, far_m = np.where(enough, near_m, middle_m), np.where(enough, middle_m, far_m)
        return far_m

    def _diffraction_db(self, distance_km: Floats) -> Floats:
        """(26), (27): inside the horizon, a part of the loss on an earth that the ray grazes."""
        first_m, second_m = self._heights_m
        grazed_km = 500 * (distance_km / (np.sqrt(first_m) + np.sqrt(second_m))) ** 2
        ground = _Ground(self._ghz, np.minimum(grazed_km, EFFECTIVE_EARTH_RADIUS_KM))
        shadow_db = np.maximum(ground.first_term_db(distance_km, first_m, second_m), 0)
        return shadow_db * np.clip(1 - self._clearance(distance_km), 0, 1)

    def _clearance(self, distance_km: Floats) -> Floats:
        """(23) to (25): the ray's least height over the ground, against what free space needs."""
        first_m, second_m = self._heights_m
        bulge_m_per_km2 = 500 / EFFECTIVE_EARTH_RADIUS_KM
        c = (first_m - second_m) / (first_m + second_m)
        m = bulge_m_per_km2 * distance_km**2 / (2 * (first_m + second_m))
        angle = np.arccos(1.5 * c * np.sqrt(3 * m / (m + 1) ** 3))
        b = 2 * np.sqrt((m + 1) / (3 * m)) * np.cos((np.pi + angle) / 3)
        first_km, second_km = distance_km * (1 + b) / 2, distance_km * (1 - b) / 2
        over_m = (
            (first_m - bulge_m_per_km2 * first_km**2) * second_km
            + (second_m - bulge_m_per_km2 * second_km**2) * first_km
        ) / distance_km
        needed_m = 17.456 * np.sqrt(first_km * second_km * self.wavelength_m / distance_km)
        return np.asarray(over_m / needed_m)

    def _troposcatter_db(self, distance_m: Floats) -> Floats:
        """(44) and (45), at 50 % of the time."""
        angle_mrad = np.maximum(distance_m - self.horizon_m, 0) / EFFECTIVE_EARTH_RADIUS_KM
        frequency_db = 25 * np.log10(self._ghz) - 2.5 * np.log10(self._ghz / 2) ** 2
        path_db = 20 * np.log10(distance_m / 1e3) + 0.573 * angle_mrad
        return np.asarray(190.1 + frequency_db + path_db - 0.15 * SEA_LEVEL_REFRACTIVITY)


class _Ground:
    """A sphere of land, as a wave of one frequency meets it."""

    def __init__(self, ghz: Floats, radius_km: Floats) -> None:
        conduction = (18 * LAND_CONDUCTIVITY_S_PER_M / ghz) ** 2
        admittance = (  # (29)
            0.036
            * (radius_km * ghz) ** (-1 / 3)
            * ((LAND_PERMITTIVITY - 1) ** 2 + conduction) ** -0.25
            * (LAND_PERMITTIVITY**2 + conduction) ** 0.5
        )
        k2 = admittance**2
        beta = (1 + 1.6 * k2 + 0.67 * k2**2) / (1 + 4.5 * k2 + 1.53 * k2**2)  # (30)
        self._per_km: Floats = 21.88 * beta * (ghz / radius_km**2) ** (1 / 3)  # (31)
        self._per_metre: Floats = 0.9575 * beta**2 * (ghz**2 / radius_km) ** (1 / 3)  # (32), (35)
        # The floor of the height gain: below that height the ground wave carries the signal.
        self._least_gain_db: Floats = 2 + 20 * np.log10(admittance)
        self.lowest_m: Floats = 10 ** (self._least_gain_db / 20) / self._per_metre

    def first_term_db(self, distance_km: Floats, first_m: Floats, second_m: Floats) -> Floats:
        """The first term of spherical-earth diffraction, (33) and (36)."""
        x = self._per_km * distance_km
        distance_db = np.where(
            x >= 1.6, 11 + 10 * np.log10(x) - 17.6 * x, -20 * np.log10(x) - 5.6488 * x**1.425
        )
        return -distance_db - self._height_gain_db(first_m) - self._height_gain_db(second_m)

    def _height_gain_db(self, height_m: Floats) -> Floats:
        """(34). Its two branches miss each other by 0.02 dB, which the greater of them bridges."""
        b = self._per_metre * height_m
        low, high = np.minimum(b, 2), np.maximum(b, 2) - 1.1
        low_db = np.maximum(20 * np.log10(low + 0.1 * low**3), self._least_gain_db)
        high_db = 17.6 * np.sqrt(high) - 5 * np.log10(high) - 8
        return np.where(b > 2, np.maximum(high_db, low_db), low_db)


def _plain(values: Floats) -> Any:
    """A single value as a Python number, which results can hold."""
    return values if np.ndim(values) else float(values)
