"""Blocking (GOST R 55898, section 6)."""

from compute.methods.gaps import Gaps
from compute.methods.gost import formulas
from compute.methods.pairs import Attenuation, PairLevels
from compute.physics.coupling import Exposure

CHECK = "blocking"


def check(exposure: Exposure, gaps: Gaps) -> PairLevels | None:
    receiver = exposure.receiver
    gaps.of_fields(CHECK, "blocking_range_db", "preselector")
    if (limit := formulas.blocking_limit(receiver)) is None or receiver.preselector is None:
        return None
    transmitter = exposure.heard.nonzero()[0]
    return PairLevels(
        exposure,
        CHECK,
        transmitter,
        [Attenuation("preselector", "В", exposure.preselector_db[transmitter])],
        level_formula="6.2",
        limit=limit,
        level=formulas.preselected_dbw,
    )
