"""From the cuts of a file to a whole pattern: measured from the peak, and all round."""

import numpy as np

from compute.messages import Message
from compute.physics.antennas.whole_patterns import Circle
from equipment.importing.patterns.cuts import Cuts, Points, elevation_deg

_PEAK_WITHIN_DB = 1
_REAR_STEP_DEG = 5


def whole_pattern(cuts: Cuts) -> dict[str, list[list[float]]]:
    """A site file's `pattern`. What had to be mended is added to the cuts' warnings."""
    if not (cuts.horizontal and cuts.vertical):
        cuts.warnings.append(Message("one cut is missing; the full gain is taken all along it"))
    horizontal, vertical = cuts.horizontal or [(0, 0)], sorted(cuts.vertical or [(0, 0)])
    if any(abs(angle_deg) > 90 for angle_deg, _ in vertical):
        horizontal_db, vertical_db = _unexplained_misses_db(horizontal, vertical)
        horizontal = _raised(horizontal, horizontal_db, cuts.warnings)
        vertical = _raised(vertical, vertical_db, cuts.warnings)
    else:
        horizontal = _raised(horizontal, _least_db(horizontal), cuts.warnings)
        vertical = _with_rear(_raised(vertical, _least_db(vertical), cuts.warnings), horizontal)
    return {"horizontal": _rounded(horizontal), "vertical": _rounded(vertical)}


def _least_db(points: Points) -> float:
    return min(down_db for _, down_db in points)


def _unexplained_misses_db(horizontal: Points, vertical: Points) -> tuple[float, float]:
    """A cut may pass beside the peak by as much as the other cut shows straight ahead."""
    common_db = min(_least_db(horizontal), _least_db(vertical))

    def miss_db(cut: Points, other: Points) -> float:
        return common_db + max(_least_db(cut) - float(Circle(other).at(0)), 0)

    return miss_db(horizontal, vertical), miss_db(vertical, horizontal)


def _raised(points: Points, miss_db: float, warnings: list[Message]) -> Points:
    if miss_db <= _PEAK_WITHIN_DB:
        return points
    warnings.append(
        Message("a cut misses the peak and was raised by %(gain)s dB", gain=f"{miss_db:.1f}")
    )
    return [(angle_deg, down_db - miss_db) for angle_deg, down_db in points]


def _with_rear(front: Points, horizontal: Points) -> Points:
    """The front mirrored and lowered by the back loss, which vanishes straight up and down."""
    front_deg, front_db = np.array(front, dtype=float).T
    angles_deg = np.union1d(front_deg.round(4), np.arange(-90, 90, _REAR_STEP_DEG))
    angles_deg = angles_deg[np.abs(angles_deg) < 90]
    back_loss_db = Circle(horizontal).at(180) * np.cos(np.radians(angles_deg)) ** 2
    deepest_db = max(down_db for _, down_db in (*front, *horizontal))
    rear_db = np.minimum(np.interp(angles_deg, front_deg, front_db) + back_loss_db, deepest_db)
    rear = zip(map(elevation_deg, (180 - angles_deg).tolist()), rear_db.tolist(), strict=True)
    return list({(-90, front[0][1]), *front, (90, front[-1][1]), *rear})


def _rounded(points: Points) -> list[list[float]]:
    return sorted([round(angle, 4) + 0.0, round(down_db, 4) + 0.0] for angle, down_db in points)
