"""The loss between two antennas: their lobes, their near field, and the mast that holds them."""

from typing import NamedTuple

import numpy as np

from compute.physics.antennas.close import CEILING_DB
from compute.physics.antennas.gains import AntennaColumns, or_typical_dbi
from compute.physics.mutual.radiators import DIPOLE_GAIN, NEAREST, Radiators, power_ratio
from compute.results.budget import BudgetRow, term
from compute.units import LIGHT_SPEED_M_PER_S, Floats, Ints

# Lengths are in wavelengths and gains are power ratios, unless a name says otherwise.
# Two dipoles on one axis are 28 + 40 lg(y/λ) apart, which is this much more than free space at λ.
INDUCTION_AT_ONE_WAVELENGTH = 10 ** (-(28 - 22) / 10) / DIPOLE_GAIN**2
MAST_SCATTERING = 0.01
MARGIN_DB = 1.0
# Over these horizontal distances the model gives way to the method's own free space.
OWN_MAST_WITHIN_M, FAR_FIELD_FROM_M = 100, 1_000
# The four pairs of ends of two columns, as the direction in which each end lies.
_ENDS = np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])
# By whether each antenna has two ends: the pairs that differ, and which of them each pair equals.
_DISTINCT_ENDS = {
    (True, True): ([0, 1, 2, 3], [0, 1, 2, 3]),
    (True, False): ([0, 2], [0, 0, 1, 1]),
    (False, True): ([0, 1], [0, 1, 0, 1]),
    (False, False): ([0], [0, 0, 0, 0]),
}
_HALF_ELEMENT = 0.25
# The sheet reaches this far past a column's last element, and then fades by e in this length.
_FRINGE, _FRINGE_FADES = 0.7, 0.15
_YAGI_ELEMENTS_PER_LENGTH = 3


class Pairs(NamedTuple):
    """Paths whose positions are known. An array with a row for each end has the sender's first."""

    ends: Ints
    # East, north and up, each with a row for each end: from that end to the other.
    toward_m: Floats
    frequency_hz: Ints
    # For each end, from 0 in its band to 1 where it has the gain of Annex Б.
    out_of_band: Floats
    polarization_db: Floats
    # The method's own formula, with which the far field must agree.
    free_space_db: Floats
    far_gains_dbi: Floats
    in_band_dbi: Floats


class MutualCoupling:
    """`loss_db` of many paths, and the steps by which each came to it."""

    def __init__(self, antennas: AntennaColumns, radiators: Radiators, pairs: Pairs) -> None:
        self._radiators, self._pairs = radiators, pairs
        ends = pairs.ends
        self._toward = pairs.toward_m * (pairs.frequency_hz / LIGHT_SPEED_M_PER_S)
        east, north, up = self._toward[:, 0]
        self._across2 = east * east + north * north + NEAREST**2
        self._distance2 = self._across2 + up * up
        # An antenna keeps its size in metres at a frequency for which it was not made.
        self._reach = radiators.reach[ends] * antennas.beyond_band_ratio(ends, pairs.frequency_hz)

        # Each step is a gain over two isotropic antennas in free space.
        lobes = self._lobes()
        polarized = lobes * self._polarization()
        induced = polarized + self._induction()
        scattered = induced + MAST_SCATTERING
        steps_db = pairs.free_space_db - 10 * np.log10([lobes, polarized, induced, scattered])
        with_margin_db = steps_db[-1] - MARGIN_DB
        ceiling_db = np.maximum(
            pairs.free_space_db - radiators.side_dbi[ends].sum(axis=0), CEILING_DB
        )
        near_db = np.minimum(with_margin_db, ceiling_db)

        far_db = np.maximum(pairs.free_space_db - pairs.far_gains_dbi.sum(axis=0), 0)
        across_m = np.maximum(np.hypot(*pairs.toward_m[:2, 0]), OWN_MAST_WITHIN_M)
        far = np.log(across_m / OWN_MAST_WITHIN_M) / np.log(FAR_FIELD_FROM_M / OWN_MAST_WITHIN_M)
        joined_db = near_db + np.minimum(far, 1) * (far_db + pairs.polarization_db - near_db)
        self.loss_db: Floats = np.maximum(joined_db, 0)
        self._steps_db = (*steps_db, with_margin_db, near_db, joined_db, self.loss_db)

    def rows(self, index: int, free_space_formula: str) -> list[BudgetRow]:
        codes = (
            *("mutual_lobes", "polarization", "mutual_induction", "mast_scattering"),
            *("mutual_margin", "isolation_ceiling", "far_field_join", "passive_path"),
        )
        before_db = self._pairs.free_space_db[index]
        rows = [term("free_space", -before_db, free_space_formula)]
        for code, after_db in zip(codes, self._steps_db, strict=True):
            row = term(code, before_db - after_db[index])
            rows += [row] if row["value"] or code == "mutual_lobes" else []
            before_db = after_db[index]
        return rows

    def _lobes(self) -> Floats:
        """A column sends a wave from each end, and a sheet of its own height from its side."""
        radiators, ends = self._radiators, self._pairs.ends
        east, north, up = self._toward
        # A row for each pair of ends, and a last one for the level path where columns overlap.
        # The two ends of a single element are one, and rows that would be equal are computed once.
        distinct, row_of_ends = _DISTINCT_ENDS[tuple(self._reach.any(axis=1).tolist())]
        rise = np.concatenate([up[0] - _ENDS[distinct] @ self._reach, [np.zeros_like(up[0])]])
        rise = np.stack([rise, -rise], axis=1)
        gain, focused, off_axis = radiators.lobes(ends, east, north, rise)
        if radiators.has_pattern[ends].any():
            gain = self._with_patterns(gain, off_axis.min(axis=0))
        gain = self._within_band_rule(gain)

        distance2 = self._across2 + rise[:, 0] ** 2
        # Nearer than its size squared, an aperture cannot gather its beam.
        height4, width4 = radiators.size4.take(ends, axis=1).max(axis=1)
        focusing = distance2 / np.sqrt((distance2 + height4) * (distance2 + width4))
        both = np.minimum(
            gain[:, 0] * gain[:, 1], focused[..., 0, :] * focused[..., 1, :] * focusing
        )
        field = np.sqrt(both * self._distance2 / distance2)
        side_by_side = self._reach.sum(axis=0) + _FRINGE - np.abs(up[0])
        overlap = _FRINGE_FADES * np.logaddexp(side_by_side / _FRINGE_FADES, 0)
        overlap = np.minimum(overlap / (2 * self._reach.min(axis=0) + _FRINGE), 1)
        field = np.maximum(field[row_of_ends].sum(axis=0) / len(_ENDS), field[-1] * overlap)
        return np.asarray(field * field + 1e-30)

    def _with_patterns(self, envelope: Floats, off_axis: Floats) -> Floats:
        """A given pattern's lobes always count. Its nulls count only in its own far field."""
        radiators, ends = self._radiators, self._pairs.ends
        given = power_ratio(or_typical_dbi(self._pairs.in_band_dbi))
        has_bearing = np.minimum(10 * off_axis, 1) * radiators.has_pattern[ends]
        far_field = 2 * (2 * self._reach + radiators.shapes.height[ends]).sum(axis=0) ** 2 + 10
        formed = has_bearing * self._distance2 / (self._distance2 + far_field**2)
        return np.maximum(envelope * (1 - formed), given * has_bearing)

    def _within_band_rule(self, gain: Floats) -> Floats:
        out_of_band = self._pairs.out_of_band
        if not out_of_band.any():
            return gain
        excess = np.maximum(gain / self._radiators.out_of_band_gain[self._pairs.ends], 1)
        return gain * np.exp(-out_of_band * np.log(excess))

    def _polarization(self) -> Floats:
        """Crossed antennas are crossed only as seen from the side, and from some way off."""
        level = self._across2 / (self._distance2 + 1)
        return np.asarray(1 - level * (1 - power_ratio(-self._pairs.polarization_db)))

    def _induction(self) -> Floats:
        """The field along an element, which falls as 1/r² and fills the null of the far field."""
        axial = self._within_band_rule(self._radiators.axial_gain[self._pairs.ends])
        boom = self._radiators.shapes.boom[self._pairs.ends].min(axis=0)
        rise = self._toward[2, 0] - _ENDS @ self._reach
        # Yagis couple from boom to boom, through all the elements that lie over one another.
        across = np.maximum(np.sqrt(self._across2) - boom, NEAREST)
        distance2 = across * across + rise * rise
        elements = 1 + _YAGI_ELEMENTS_PER_LENGTH * boom / np.sqrt(1 + distance2 / 4)
        steepness = np.sqrt((rise * rise + NEAREST**2 * (boom > 0)) / distance2)
        # The tips of two elements are nearer than their centres.
        nearness = 1 / np.maximum(distance2 - NEAREST**2 - _HALF_ELEMENT**2, 2 * _HALF_ELEMENT**2)
        field = (elements * steepness * nearness).sum(axis=0) / len(_ENDS)
        at_one_wavelength = INDUCTION_AT_ONE_WAVELENGTH * axial[0] * axial[1]
        return np.asarray(at_one_wavelength * field**2 * self._distance2)


def least_possible_db(
    radiators: Radiators, ends: Ints, across: Floats, up: Floats, top_dbi: Floats
) -> Floats:
    """A quick lower bound on what `MutualCoupling` adds to free space, but for its ceiling.

    `top_dbi` is the most that each end has at the frequency. No wave then goes a shorter way than
    `across`, and no two elements are nearer than the ends of the booms.
    """
    across2 = across * across + NEAREST**2
    distance2 = across2 + up * up
    lobes = power_ratio(top_dbi.sum(axis=0)) * distance2 / across2
    boom = radiators.shapes.boom[ends].min(axis=0)
    gap2 = np.maximum(across - boom, 0) ** 2 - NEAREST**2 - _HALF_ELEMENT**2
    field = (1 + _YAGI_ELEMENTS_PER_LENGTH * boom) / np.maximum(gap2, 2 * _HALF_ELEMENT**2)
    at_one_wavelength = INDUCTION_AT_ONE_WAVELENGTH * radiators.axial_gain[ends].prod(axis=0)
    induction = at_one_wavelength * field * field * distance2
    return np.asarray(-10 * np.log10(lobes + induction + MAST_SCATTERING) - MARGIN_DB)
