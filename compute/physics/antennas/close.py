"""Isolation of antennas on one structure (ITU-R M.2244, section 6; SM.337)."""

import numpy as np

from compute.results.budget import BudgetRow, term
from compute.units import Flags, Floats

SOURCE = "ITU-R M.2244"
# The mast and the feeders carry a signal round the antennas' nulls.
CEILING_DB = 70
LEAST_HORIZONTAL_WAVELENGTHS = 10
LEAST_VERTICAL_WAVELENGTHS = 1
COLLINEAR_WITHIN_WAVELENGTHS = 0.25


class CloseAntennas:
    """The model for many paths. Where it does not apply, its figures mean nothing."""

    def __init__(
        self, toward_wavelengths: Floats, gains_dbi: Floats, upright: Flags, own_db: Floats
    ) -> None:
        """`gains_dbi` has a row for each end, and `own_db` is the loss by the method itself."""
        east, north, up = toward_wavelengths
        across, up = np.hypot(east, north), np.abs(up)
        apart, stacked = across >= LEAST_HORIZONTAL_WAVELENGTHS, up >= LEAST_VERTICAL_WAVELENGTHS
        self._vertical = stacked & upright & (across <= COLLINEAR_WITHIN_WAVELENGTHS)
        self._slant = stacked & upright & apart
        known = ~np.isnan(own_db)
        self.applies: Flags = (self._vertical | self._slant | (apart & ~stacked)) & known

        self._gains_dbi = gains_dbi
        self._spreading_db = 22 + 20 * np.log10(np.maximum(across, LEAST_HORIZONTAL_WAVELENGTHS))
        horizontal_db = self._spreading_db - gains_dbi.sum(axis=0)
        vertical_db = 28 + 40 * np.log10(np.maximum(up, LEAST_VERTICAL_WAVELENGTHS))
        steepness = np.where(self._slant, np.arctan2(up, across) / (np.pi / 2), 0)
        self._slant_db = (vertical_db - horizontal_db) * steepness
        self._formula_db = np.where(self._vertical, vertical_db, horizontal_db + self._slant_db)
        # The ceiling limits what the model adds; distant antennas keep their free-space loss.
        self.isolation_db: Floats = np.clip(self._formula_db, 0, np.maximum(own_db, CEILING_DB))

    def rows(self, index: int) -> list[BudgetRow]:
        if self._vertical[index]:
            rows = [term("vertical_isolation", -self._formula_db[index], SOURCE)]
        else:
            rows = [
                term("transmit_gain", self._gains_dbi[0, index], SOURCE, unit="dBi"),
                term("horizontal_isolation", -self._spreading_db[index], SOURCE),
                term("receive_gain", self._gains_dbi[1, index], SOURCE, unit="dBi"),
            ]
        if self._slant[index]:
            rows.append(term("slant_isolation", -self._slant_db[index], SOURCE))
        if cut_db := self._formula_db[index] - self.isolation_db[index]:
            rows.append(term("isolation_ceiling" if cut_db > 0 else "passive_path", cut_db))
        return rows
