"""Reception through spurious channels (GOST R 55898, section 8)."""

from compute.methods.gaps import Gaps
from compute.methods.gost import formulas
from compute.methods.pairs import Attenuation, PairLevels
from compute.physics.bands import band_share_db, overlaps
from compute.physics.coupling import Exposure
from compute.physics.curves import curve_of
from compute.physics.selectivity import PARTS_PER_HZ, channel_centres
from compute.units import to_mhz

CHECK = "spurious_channel"


def check(exposure: Exposure, gaps: Gaps) -> PairLevels | None:
    receiver, scene = exposure.receiver, exposure.scene
    if_hz, oscillator_hz, response = receiver.if_hz, receiver.oscillator_hz, receiver.if_response
    gaps.of_fields(CHECK, "spurious_range_db", "if_response")
    gaps.of_receiver(CHECK, if_mhz=if_hz, lo_side=receiver.lo_side or oscillator_hz)
    gaps.of_transmitters(CHECK, "mask", scene.width_30_db_hz == 0)
    limit = formulas.spurious_limit(receiver)
    if limit is None or response is None or if_hz is None or oscillator_hz is None:
        return None

    window_hz = curve_of(response).width_30_db_hz
    centres = channel_centres(receiver.frequency_hz, oscillator_hz, if_hz, window_hz)
    centres = centres[scene.may_reach(centres / PARTS_PER_HZ, window_hz)]
    if not len(centres):
        return None
    offset = (scene.frequency_hz * PARTS_PER_HZ)[:, None] - centres
    width, window = scene.width_30_db_hz * exposure.heard * PARTS_PER_HZ, window_hz * PARTS_PER_HZ
    transmitter, channel = overlaps(offset, width[:, None], window).nonzero()
    if not len(transmitter):
        return None
    share_db = band_share_db(offset[transmitter, channel], width[transmitter], window)
    return PairLevels(
        exposure,
        CHECK,
        transmitter,
        [Attenuation("band_share", "§8.4", share_db)],
        level_formula="§8.4",
        limit=limit,
        level=formulas.spurious_level_dbw,
        details={"frequency_mhz": [to_mhz(c / PARTS_PER_HZ) for c in centres[channel].tolist()]},
    )
