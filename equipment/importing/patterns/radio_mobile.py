"""Radio Mobile .ant: dB to the peak, a line for each degree; then round from the zenith."""

from compute.messages import Message, Refusal
from equipment.importing.patterns.cuts import (
    ROUNDING_DB,
    Cuts,
    Line,
    at_line,
    elevation_deg,
    numbers_of,
)

_LINE_COUNTS = (360, 540, 541, 720)
_CUTS_AGREE_WITHIN_DB = 6


def read_radio_mobile(lines: list[Line]) -> Cuts:
    levels_db = [numbers_of(line, 1)[0] for line in lines]
    if len(lines) not in _LINE_COUNTS:
        raise Refusal(
            Message(
                "a Radio Mobile pattern has 360, 541 or 720 values, not %(count)s", count=len(lines)
            )
        )
    for line, level_db in zip(lines, levels_db, strict=True):
        if level_db > ROUNDING_DB:
            raise at_line(line, Message("values must be dB to the peak, so 0 or negative"))
    down_db = [max(-level_db, 0) for level_db in levels_db]
    cuts = Cuts(
        horizontal=list(enumerate(down_db[:360])),
        vertical=[(elevation_deg(90 - step), value) for step, value in enumerate(down_db[360:])],
    )
    if cuts.vertical and abs(down_db[0] - down_db[450]) > _CUTS_AGREE_WITHIN_DB:
        cuts.warnings.append(
            Message("the two cuts disagree straight ahead; the vertical one may be turned by 90°")
        )
    return cuts
