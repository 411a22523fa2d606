"""The course's table 8 (frequency analysis) and table 6 (results), for one receiver."""

from collections.abc import Sequence

import numpy as np

from compute.messages import gettext_noop as _
from compute.methods.course.channels import image_hz
from compute.methods.course.screen import PARTS_PER_HZ, Screen
from compute.methods.summing.study import SummingStudy
from compute.results.result import Cell, Finding, ReceiverResult, TableRow, Tables
from compute.units import reported, to_dbw, to_mhz, to_watts


def ranked_transmitters(study: SummingStudy, screen: Screen | None) -> list[str]:
    """Those that matter most come first: in a product or the sum, then nearest in frequency."""
    if screen is None:
        return []
    share_w = study.watts_by_transmitter.copy()
    for product in study.tally.first(len(study.scene.ids)):
        share_w[list(product.members)] += 10 ** (product.score_db / 10)
    ranked = np.lexsort((screen.separation, -share_w))
    return study.scene.names(ranked[screen.counted[ranked]])


def course_tables(
    study: SummingStudy, screen: Screen | None, transmitters: Sequence[str]
) -> Tables:
    """Both tables, with a column for each of the transmitters given."""
    columns = [study.scene.index[name] for name in transmitters]
    return Tables(
        transmitters=list(transmitters),
        table_6=_results(study, columns),
        table_8=_frequency_analysis(screen, columns) if screen else [],
    )


def _row(number: str, label: str, receiver: Cell = None, each: Sequence[Cell] = ()) -> TableRow:
    return TableRow(number=number, label=label, receiver=receiver, transmitters=list(each))


def _with_watts(row: TableRow) -> TableRow:
    def watts(level_dbw: Cell) -> float | None:
        return float(f"{to_watts(level_dbw):.4g}") if isinstance(level_dbw, float) else None

    row["receiver_w"] = watts(row["receiver"])
    row["transmitters_w"] = [watts(level_dbw) for level_dbw in row["transmitters"]]
    return row


def _sign(holds: object) -> str:
    return "+" if holds else "−"


def _frequency_analysis(screen: Screen, columns: list[int]) -> list[TableRow]:
    receiver = screen.exposure.receiver
    frequency, half, separation = screen.frequency, screen.half_emission, screen.separation
    nearest = sorted(columns, key=lambda index: separation[index])[:2]

    def mhz(parts: float) -> float:
        return to_mhz(parts / PARTS_PER_HZ)

    def each(parts: np.ndarray) -> list[Cell]:
        return [mhz(value) for value in parts[columns].tolist()]

    def product_edge(multiple: int, side: int) -> Cell:
        """(6), (7): multiple × the nearer transmitter − the farther one."""
        if len(nearest) < 2:
            return None
        near, far = nearest
        centre = abs(multiple * frequency[near] - frequency[far])
        return mhz(max(0, int(centre + side * (multiple * half[near] + half[far]))))

    def apart_from(centre_hz: int | None) -> list[Cell]:
        return each(np.abs(frequency - centre_hz * PARTS_PER_HZ)) if centre_hz else []

    channel, mirror_hz = screen.half_channel, image_hz(receiver)
    rows: list[tuple[str, Cell, list[Cell]]] = [
        (_("Occupied bandwidth B = 1.2·Bn, kHz"), mhz(2000 * channel), each(2000 * half)),
        (_("Frequency separation Δf, MHz"), None, each(separation)),
        (_("Nearest to the receiver"), None, [_sign(index == nearest[0]) for index in columns]),
        (_("Main channel reach (B_T + B_R)/2, MHz"), None, each(screen.main_reach)),
        (_("Out-of-band reach 2.5·Bn_T + B_R/2, MHz"), None, each(screen.out_of_band_reach)),
        (_("Adjacent channel reach 2·step + B_T/2, MHz"), None, each(screen.adjacent_reach)),
        (_("Lower edge of the main channel, MHz"), mhz(screen.tuned - channel), []),
        (_("Upper edge of the main channel, MHz"), mhz(screen.tuned + channel), []),
        (_("Lower edge of the emission, MHz"), None, each(frequency - half)),
        (_("Upper edge of the emission, MHz"), None, each(frequency + half)),
        (_("Second-order product of the two nearest, lower edge, MHz"), product_edge(1, -1), []),
        (_("Second-order product of the two nearest, upper edge, MHz"), product_edge(1, 1), []),
        (_("Third-order product of the two nearest, lower edge, MHz"), product_edge(2, -1), []),
        (_("Third-order product of the two nearest, upper edge, MHz"), product_edge(2, 1), []),
        (_("Image frequency, MHz"), to_mhz(mirror_hz) if mirror_hz else None, []),
        (_("Separation from the image, MHz"), None, apart_from(mirror_hz)),
        (_("Separation from the IF, MHz"), None, apart_from(receiver.if_hz)),
        (_("Second harmonic, MHz"), None, each(2 * frequency)),
        (_("Third harmonic, MHz"), None, each(3 * frequency)),
        (_("Second subharmonic, MHz"), None, each(frequency / 2)),
        (_("Third subharmonic, MHz"), None, each(frequency / 3)),
        (_("Reach of the second harmonic, MHz"), None, each(channel + 2 * half)),
        (_("Reach of the third harmonic, MHz"), None, each(channel + 3 * half)),
        (_("Reach of the second subharmonic, MHz"), None, each(channel + half / 2)),
        (_("Reach of the third subharmonic, MHz"), None, each(channel + half / 3)),
    ]
    return [_row(str(number), *row) for number, row in enumerate(rows, start=1)]


# Rows of part 1 (is there interference?) and part 4 (its level), by mechanism and order.
_CHANNELS = [
    ("1.1", "4.1", "main", None, _("Main channel, main emission")),
    ("1.1", "4.1", "out_of_band", None, _("Main channel, out-of-band emission")),
    ("1.2", "4.2", "adjacent", None, _("Adjacent channel")),
    ("1.5", "4.3", "image", None, _("Image channel")),
    ("1.6", "4.4", "intermediate_frequency", None, _("Intermediate frequency")),
    ("1.7", "4.5", "harmonic", 2, _("Second harmonic")),
    ("1.7", "4.5", "harmonic", 3, _("Third harmonic")),
    ("1.8", "4.6", "subharmonic", 2, _("Second subharmonic")),
    ("1.8", "4.6", "subharmonic", 3, _("Third subharmonic")),
]


def _results(study: SummingStudy, columns: list[int]) -> list[TableRow]:
    result, exposure = study.result(), study.exposure
    names = [study.scene.ids[index] for index in columns]
    pairs = {(f["transmitters"][0], f["mechanism"], f.get("order")): f for f in result["findings"]}

    def found(mechanism: str, order: int | None) -> list[Finding | None]:
        return [pairs.get((name, mechanism, order)) for name in names]

    def each(figures: np.ndarray) -> list[Cell]:
        return [None if np.isnan(value) else reported(value) for value in figures[columns]]

    present = [
        _row(number, label, each=_presence(result, names, mechanism, found(mechanism, order)))
        for number, _level, mechanism, order, label in _CHANNELS
    ]
    levels = [
        _row(number, label, each=[f["level_dbw"] if f else None for f in found(mechanism, order)])
        for _present, number, mechanism, order, label in _CHANNELS
    ]
    orders, path_db = result["intermod"]["by_order"], study.wanted and study.wanted.path_loss_db
    own_w = study.watts_by_transmitter[columns].tolist()
    sums = [
        _row(
            "5",
            _("Total from each transmitter, dBW"),
            each=[reported(to_dbw(watts)) if watts else None for watts in own_w],
        ),
        _row("6", _("Intermodulation level, dBW"), result["intermod"].get("level_dbw")),
        _row("7", _("Noise level, dBW"), result["noise_dbw"]),
        _row("8", _("All interference and noise, dBW"), result["total_dbw"]),
    ]
    return [
        _row("1", _("Interference is possible (+ or −)")),
        *present[:3],
        _row("1.3", _("Intermodulation of order 2"), _sign("2" in orders)),
        _row("1.4", _("Intermodulation of order 3"), _sign("3" in orders)),
        *present[3:],
        _row(
            "2.1", _("Path loss of the wanted signal, dB"), reported(path_db) if path_db else None
        ),
        _row("2.2", _("Wanted level at the input, dBW"), result["wanted_dbw"]),
        _row(
            "3.1",
            _("Free-space loss of the interference, dB"),
            each=each(np.where(exposure.in_free_space, exposure.free_space_db, np.nan)),
        ),
        _row(
            "3.2",
            _("Total loss of the interference, dB"),
            each=each(study.scene.power_dbw - exposure.input_dbw),
        ),
        _row("4", _("Interference level at the input, dBW"), each=each(exposure.input_dbw)),
        _row("4.1", _("FDR, dB"), each=[f["fdr_db"] if f else None for f in found("main", None)]),
        *levels,
        *map(_with_watts, sums),
        _row("9", _("Margin Q, dB"), result["q_db"]),
        _row(
            "11",
            _("Compatibility is ensured (+ or −)"),
            "?" if result["verdict"] == "incomplete" else _sign(result["verdict"] == "compatible"),
        ),
    ]


def _presence(
    result: ReceiverResult, names: list[str], mechanism: str, found: list[Finding | None]
) -> list[Cell]:
    """A check that was not assessed shows "?", never "−"."""
    gaps = [gap["transmitters"] for gap in result["not_assessed"] if gap["check"] == mechanism]
    return [
        "?" if not finding and any(not who or name in who for who in gaps) else _sign(finding)
        for name, finding in zip(names, found, strict=True)
    ]
