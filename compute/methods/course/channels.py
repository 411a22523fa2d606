"""The main channel and the side channels of reception (course, §7.1.1, 7.1.2, 7.1.4, 7.1.5).

P_in is the level at the input, Bn a necessary bandwidth, B = 1.2·Bn and Δf = |f_T − f_R| (1).
"""

import numpy as np

from compute.methods.course.fdr import fdr_db
from compute.methods.course.screen import PARTS_PER_HZ, Screen
from compute.methods.gaps import Gaps
from compute.methods.pairs import Attenuation, PairLevels
from compute.sitefile.models import Receiver
from compute.units import Flags, reported


def main(screen: Screen) -> PairLevels:
    """(18), (19): P_I = P_in − FDR, where Δf ≤ (B_T + B_R)/2 (2). Mere touching gives none."""
    exposure = screen.exposure
    transmitter = (screen.counted & (screen.separation < screen.main_reach)).nonzero()[0]
    offsets_hz = np.abs(exposure.offset_hz[transmitter]).tolist()
    widths_hz = exposure.scene.necessary_bandwidth_hz[transmitter].tolist()
    rejection_db = [
        fdr_db(offset_hz, width_hz, screen.bandwidth_hz)
        for offset_hz, width_hz in zip(offsets_hz, widths_hz, strict=True)
    ]
    return PairLevels(
        exposure,
        "main",
        transmitter,
        [Attenuation("fdr", "22–31", np.array(rejection_db))],
        level_formula="18",
        details={"fdr_db": [reported(figure) for figure in rejection_db]},
    )


def out_of_band(screen: Screen, gaps: Gaps) -> PairLevels:
    """(20): P_I = P_in − M, the out-of-band attenuation, where Δf ≤ 2.5·Bn_T + B_R/2 (3)."""
    selected = screen.counted & (screen.separation <= screen.out_of_band_reach)
    attenuation_db = screen.exposure.scene.out_of_band_attenuation_db
    unknown = np.isnan(attenuation_db)
    gaps.of_transmitters("out_of_band", "out_of_band_attenuation_db", selected & unknown)
    transmitter = (selected & ~unknown).nonzero()[0]
    loss = Attenuation("out_of_band_attenuation", "20", attenuation_db[transmitter])
    # What interferes is the part of the emission that lies in the receiver's channel.
    tuned_hz, half_hz = screen.tuned / PARTS_PER_HZ, screen.half_channel / PARTS_PER_HZ
    filters = screen.exposure.filters_over(transmitter, tuned_hz - half_hz, tuned_hz + half_hz)
    return PairLevels(
        screen.exposure, "out_of_band", transmitter, [loss], level_formula="20", filters=filters
    )


def adjacent(screen: Screen, gaps: Gaps) -> PairLevels | None:
    """(4): (B_T + B_R)/2 ≤ Δf ≤ 2·Δf_Ch + B_T/2, with the channel step Δf_Ch."""
    beside = (screen.main_reach <= screen.separation) & (screen.separation <= screen.adjacent_reach)
    return _side_channel(screen, gaps, "adjacent", screen.counted & beside)


def image_hz(receiver: Receiver) -> int | None:
    """(8), (9): f_ДЗК = f_R ± 2·f_ПЧ. Below zero it folds back: the mixer takes sums too."""
    oscillator_hz = receiver.oscillator_hz
    if oscillator_hz is None or receiver.if_hz == 0:
        return None
    return abs(2 * oscillator_hz - receiver.frequency_hz)


def image(screen: Screen, gaps: Gaps) -> PairLevels | None:
    """(10): |f_T − f_ДЗК| ≤ (B_T + B_R)/2, within 1 km."""
    receiver = screen.exposure.receiver
    if receiver.oscillator_hz is None and screen.local.any():
        gaps.of_receiver("image", if_mhz=receiver.if_mhz, lo_side=receiver.lo_side)
    centre_hz = image_hz(receiver)
    return None if centre_hz is None else _around(screen, gaps, "image", centre_hz)


def intermediate_frequency(screen: Screen, gaps: Gaps) -> PairLevels | None:
    """(11): |f_T − f_ПЧ| ≤ (B_T + B_R)/2, within 1 km."""
    if_hz = screen.exposure.receiver.if_hz
    if screen.local.any():
        gaps.of_receiver("intermediate_frequency", if_mhz=if_hz)
    return _around(screen, gaps, "intermediate_frequency", if_hz) if if_hz else None


def _around(screen: Screen, gaps: Gaps, mechanism: str, centre_hz: int) -> PairLevels | None:
    near = np.abs(screen.frequency - centre_hz * PARTS_PER_HZ) <= screen.main_reach
    return _side_channel(screen, gaps, mechanism, screen.local & near)


def _side_channel(screen: Screen, gaps: Gaps, mechanism: str, selected: Flags) -> PairLevels | None:
    """(21): P_I = P_in − S, the receiver's selectivity against each selected transmitter."""
    if not selected.any():
        return None
    exposure, receiver = screen.exposure, screen.exposure.receiver
    selectivity_db = np.array(
        [
            receiver.selectivity_db_by_transmitter.get(name, receiver.selectivity_db)
            for name in exposure.scene.names(selected)
        ],
        dtype=float,
    )
    known = ~np.isnan(selectivity_db)
    if not known.all():
        lacking = selected.copy()
        lacking[selected] = ~known
        gaps.add(mechanism, "selectivity_db", [], exposure.reaching, caused_by=lacking)
    loss = Attenuation("selectivity", "21", selectivity_db[known])
    return PairLevels(exposure, mechanism, selected.nonzero()[0][known], [loss], level_formula="21")
