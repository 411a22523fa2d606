"""Interference in the main and adjacent channels (GOST R 55898, section 5)."""

from compute.methods.gaps import Gaps
from compute.methods.gost import formulas
from compute.methods.pairs import Attenuation, PairLevels
from compute.physics.bands import overlaps
from compute.physics.coupling import Exposure
from compute.physics.curves import Curve, curve_of
from compute.units import Floats, Ints

CHECK = "main_adjacent"


def check(exposure: Exposure, gaps: Gaps, z_as_printed: bool) -> PairLevels | None:
    receiver, scene = exposure.receiver, exposure.scene
    gaps.of_fields(CHECK, "protection_ratio_db", "if_response")
    gaps.of_transmitters(CHECK, "mask", scene.last_mask_width_hz == 0)
    limit = formulas.channel_limit(exposure, ("5.1", "5.7"), z_sign=-1 if z_as_printed else 1)
    if limit is None or receiver.if_response is None:
        return None

    response = curve_of(receiver.if_response)
    meets = overlaps(exposure.offset_hz, scene.last_mask_width_hz, response.widths_hz[-1])
    transmitter = (exposure.heard & meets).nonzero()[0]
    levels = PairLevels(
        exposure,
        CHECK,
        transmitter,
        [Attenuation("detuning", "5.6", exposure.detuning_db(transmitter, response))],
        level_formula="5.5",
        limit=limit,
        level=formulas.channel_level_dbw,
        filters=_filters_db(exposure, response, transmitter),
    )
    _report_short_curves(levels, response, gaps)
    return levels


def _filters_db(exposure: Exposure, response: Curve, transmitter: Ints) -> Floats | None:
    """Power passes wherever the two curves meet."""
    if not exposure.has_filters:
        return None
    widths_hz = exposure.scene.last_mask_width_hz, response.widths_hz[-1]
    return exposure.filters_over(transmitter, *exposure.shared_band_hz(transmitter, *widths_hz))


def _report_short_curves(levels: PairLevels, response: Curve, gaps: Gaps) -> None:
    """A curve that stops at 30 dB can show a failure, but never a pass."""
    scene, undecided = levels.exposure.scene, levels.exposure.heard.copy()
    undecided[levels.transmitter[levels.fails]] = False
    if not response.goes_beyond_30_db and undecided.any():
        gaps.add(CHECK, "if_response", [], undecided, "ends_at_30_db")
    if (short := undecided & scene.has_short_mask).any():
        gaps.add(CHECK, "mask", scene.names(short), short, "ends_at_30_db")
