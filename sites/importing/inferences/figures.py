"""Figures that follow from others: bandwidths, positions, powers, ratios and typical values."""

import math
from typing import Any, cast

from compute.messages import Message
from compute.sitefile.document import NAMED_LISTS, RecordEntry, SiteDocument
from core.tables.records import ReadRow, Remarks, is_export
from equipment.importing.levels import RATIO_OF_LEVEL, sensitivity_of
from sites.importing.assuming import assume_gaps, mark_assumed
from sites.importing.fields import FREQUENCY_KEYS
from sites.importing.inferences.tracker import Inference, InferenceTracker
from sites.importing.places import Point, east_north_m, point_of
from sites.importing.radios import RowRadio

_AXES = ("x_m", "y_m")
_SAME_PLACE_M = 0.01


def infer_bandwidths(tracker: InferenceTracker, radios: list[RowRadio]) -> None:
    """A width taken from a range of frequencies goes when the row no longer gives that range."""
    key = "necessary_bandwidth_mhz"
    for radio in radios:
        slot, row = (radio.kind, radio.id, key), radio.record
        if key not in row.values:
            if tracker.held_inference(slot):
                tracker.withdraw(slot)
        elif row.sources.get(key) in FREQUENCY_KEYS:
            tracker.infer(slot, Inference(row.values[key]))
        else:
            tracker.note_stated(slot, is_export(row.table))


def infer_positions(
    tracker: InferenceTracker, rows: dict[str, ReadRow], origin: Point | None
) -> None:
    """`rows` describe the antennas, by id. Positions from coordinates go when those change."""
    unplaced = {}
    for name, row in rows.items():
        slots, point = [("antennas", name, key) for key in _AXES], point_of(row.values)
        if not row.values.keys().isdisjoint(_AXES):
            for slot in slots:
                metres = tracker.now[slot[:2]].get(slot[2])
                if point and metres is not None and row.sources.keys().isdisjoint(_AXES):
                    tracker.infer(slot, Inference(metres))
                else:
                    tracker.note_stated(slot, is_export(row.table))
        elif point and origin and all(map(tracker.held_inference, slots)):
            old_m = [tracker.old_value(slot) for slot in slots]
            unplaced[name] = math.dist(old_m, east_north_m(origin, point))
    # The table has one point for all its antennas, which places none of them.
    if max(unplaced.values(), default=0) > _SAME_PLACE_M:
        for name in unplaced:
            for key in _AXES:
                tracker.withdraw(("antennas", name, key))


def infer_powers(tracker: InferenceTracker, radios: list[RowRadio], remarks: Remarks) -> None:
    """P = EIRP − G + feeder loss. It is as real as the gain is."""
    rows = {radio.id: radio for radio in radios if radio.kind == "transmitters"}
    for (kind, name), radio in tracker.now.items():
        if kind != "transmitters":
            continue
        slot, row = (kind, name, "power_dbw"), rows.get(name)
        if row and "power_dbw" in row.record.values:
            tracker.note_stated(slot, is_export(row.record.table))
            continue
        eirp_dbw, earlier = row.eirp_dbw if row else None, tracker.held_inference(slot)
        if eirp_dbw is None and earlier and _has_another_path(tracker, name):
            eirp_dbw = earlier.basis
        if eirp_dbw is None:
            continue
        antenna = tracker.now.get(("antennas", radio["antenna"]), {})
        has_real_power = "power_dbw" in radio and "power_dbw" not in radio.get("assumed", ())
        has_assumed_gain = "gain_dbi" in antenna.get("assumed", ())
        if "gain_dbi" not in antenna or (has_real_power and has_assumed_gain):
            message = Message("radiated power needs the antenna's gain to give the power")
            remarks.warn(message, row.record if row else None, "gain_dbi")
            continue
        power_dbw = eirp_dbw - antenna["gain_dbi"] + radio.get("feeder_loss_db", 0)
        tracker.infer(slot, Inference(round(power_dbw, 9), eirp_dbw))
        _unmark(radio, "power_dbw")
        if has_assumed_gain:
            mark_assumed(radio, "power_dbw")


def _has_another_path(tracker: InferenceTracker, name: str) -> bool:
    """Whether this import changed the transmitter's feeder loss or its antenna's gain."""
    paths = []
    for records in (tracker.before, tracker.now):
        radio = records["transmitters", name]
        antenna = records.get(("antennas", radio["antenna"]), {})
        paths.append((radio.get("feeder_loss_db", 0), antenna.get("gain_dbi")))
    return paths[0] != paths[1]


def infer_ratios(tracker: InferenceTracker, radios: list[RowRadio]) -> None:
    """A ratio that a table gave as a level follows a corrected power or sensitivity."""
    for radio in radios:
        row = radio.record
        is_transmitter = radio.kind == "transmitters"
        level_key = "spurious_level_dbw" if is_transmitter else "blocking_level_dbw"
        key, sign = RATIO_OF_LEVEL[level_key], 1 if is_transmitter else -1
        slot = (radio.kind, radio.id, key)
        reference_dbw = (
            row.values.get("power_dbw") if is_transmitter else sensitivity_of(row.values)
        )
        if key in row.values and row.sources.get(key) != level_key:
            tracker.note_stated(slot, is_export(row.table))
        elif reference_dbw is None:
            continue
        elif key in row.values:
            tracker.infer(slot, Inference(row.values[key], reference_dbw - sign * row.values[key]))
        elif (earlier := tracker.held_inference(slot)) and earlier.basis is not None:
            if (ratio_db := round(sign * (reference_dbw - earlier.basis), 9)) > 0:
                tracker.infer(slot, earlier._replace(value=ratio_db))
            else:
                tracker.withdraw(slot)


def drop_stale_assumptions(tracker: InferenceTracker, rows: dict[tuple[str, str], ReadRow]) -> None:
    """A typical value goes if the corrected data, such as a new band, would call for another."""
    if not any(record.get("assumed") for record in tracker.before.values()):
        return
    typical_before, typical_now = _typical(tracker.before), _typical(tracker.now)
    for place, old in tracker.before.items():
        record, stated = tracker.now[place], rows[place].values if place in rows else {}
        # A card's typical values were chosen with the card.
        for key in () if record.get("card") else [*record.get("assumed", ())]:
            is_stale = typical_before[place].get(key) != typical_now[place].get(key)
            if is_stale and key not in stated and record.get(key) == old.get(key):
                record.pop(key, None)
                _unmark(record, key)


def _typical(records: dict[tuple[str, str], RecordEntry]) -> dict[tuple[str, str], RecordEntry]:
    """Copies of the records, with all that is not real assumed anew."""
    copies = {}
    lists: dict[str, Any] = {kind: [] for kind in NAMED_LISTS}
    for place, record in records.items():
        unreal = {"assumed", *(record.get("assumed") or ())}
        copies[place] = {k: v for k, v in record.items() if k not in unreal and v is not None}
        lists[place[0]].append(copies[place])
    assume_gaps(cast(SiteDocument, lists), Remarks(str))
    return copies


def _unmark(record: RecordEntry, key: str) -> None:
    if marks := [other for other in record.pop("assumed", ()) if other != key]:
        record["assumed"] = marks
