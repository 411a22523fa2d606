"""Emission at harmonics (GOST R 55898, section 9)."""

import numpy as np

from compute.methods.gaps import Gaps
from compute.methods.gost import formulas
from compute.methods.pairs import Attenuation, PairLevels
from compute.physics.bands import band_share_db, overlaps
from compute.physics.coupling import Exposure
from compute.physics.curves import curve_of
from compute.units import to_mhz

CHECK = "harmonic"
ORDERS = np.arange(2, 11)


def check(exposure: Exposure, gaps: Gaps) -> PairLevels | None:
    """(9.1), (9.2): the harmonics r·f, of width r·B_T, that overlap the channel."""
    receiver, scene = exposure.receiver, exposure.scene
    gaps.of_fields(CHECK, "protection_ratio_db", "if_response")
    unknown_level = np.isnan(scene.spurious_attenuation_db)
    gaps.of_transmitters(CHECK, "mask", scene.width_30_db_hz == 0)
    gaps.of_transmitters(CHECK, "spurious_attenuation_db", unknown_level)
    limit = formulas.channel_limit(exposure, ("9.3", "9.5"))
    if limit is None or receiver.if_response is None:
        return None

    window_hz = curve_of(receiver.if_response).width_30_db_hz
    if not scene.may_reach(receiver.frequency_hz / ORDERS, window_hz).any():
        return None
    harmonic_hz = scene.frequency_hz[:, None] * ORDERS
    width_hz = (scene.width_30_db_hz * (exposure.heard & ~unknown_level))[:, None] * ORDERS
    offset_hz = harmonic_hz - receiver.frequency_hz
    lands = overlaps(offset_hz, width_hz, window_hz)
    transmitter, column = lands.nonzero()
    if not len(transmitter):
        return None
    emitted_hz, half_hz = harmonic_hz[lands], width_hz[lands] / 2
    return PairLevels(
        exposure,
        CHECK,
        transmitter,
        [
            Attenuation(
                "band_share", "9.4", band_share_db(offset_hz[lands], width_hz[lands], window_hz)
            ),
            Attenuation("spurious_attenuation", "9.4", scene.spurious_attenuation_db[transmitter]),
        ],
        level_formula="9.4",
        limit=limit,
        level=formulas.harmonic_level_dbw,
        details={
            "order": ORDERS[column].tolist(),
            "frequency_mhz": [to_mhz(hz) for hz in emitted_hz.tolist()],
        },
        filters=exposure.filters_over(transmitter, emitted_hz - half_hz, emitted_hz + half_hz),
    )
