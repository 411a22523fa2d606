"""The choices by which a method computes the loss between two antennas."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class CouplingRules:
    """Where the methods differ in the path from antenna to antenna."""

    free_space_constant_db: float
    out_of_band_gain: bool
    polarization: bool
    free_space_formula: str
    input_formula: str
    model: Literal["free_space", "close_antennas", "mutual"] = "free_space"
    # With `out_of_band_gain`: Annex Б is reached smoothly, and never raises a gain.
    gradual_band_edge: bool = False
