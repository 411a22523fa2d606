"""Simplex groups that imports make. A stale one hides a transmitter from its own receiver."""

from collections import defaultdict

from compute.messages import Message, quoted
from compute.sitefile.document import RADIO_LISTS, RecordEntry, SiteDocument
from core.tables.records import Remarks, is_export
from sites.importing.antennas import short_id
from sites.importing.inferences.tracker import Inference, Inferences, InferenceTracker, Slot
from sites.importing.radios import RowRadio

KEY = "simplex_group"


def groups_like_imported(site: SiteDocument) -> Inferences:
    """For a site without a record of its inferences: the pairs named as an import names them."""
    groups: dict[str, list[tuple[str, RecordEntry]]] = defaultdict(list)
    for kind in RADIO_LISTS:
        for radio in site.get(kind) or ():
            if radio.get(KEY):
                groups[radio[KEY]].append((kind, radio))
    return {
        (kind, radio["id"], KEY): Inference(group, radio["frequency_mhz"])
        for group, members in groups.items()
        if [kind for kind, _ in members] == [*RADIO_LISTS]
        and group in (members[0][1]["id"], short_id(f"{members[0][1]['id']} tx"))
        for kind, radio in members
    }


def infer_groups(tracker: InferenceTracker, radios: list[RowRadio], remarks: Remarks) -> None:
    channels: dict[object, list[RowRadio]] = defaultdict(list)
    for radio in radios:
        if _states_group(radio):
            tracker.note_stated(_slot(radio), is_export(radio.record.table))
        else:
            channels[radio.channel].append(radio)
    for pair in channels.values():
        if pair[0].is_simplex:
            _join(tracker, pair)
    _part_stale_groups(tracker, radios, remarks)
    for pair in channels.values():
        groups = {tracker.now[radio.kind, radio.id].get(KEY) for radio in pair}
        if (
            len(pair) == 2
            and not pair[0].is_simplex
            and len(groups) == 1
            and (name := groups.pop())
        ):
            message = Message(
                "these radios stay in the site's simplex group %(name)s, so they never work at "
                "once; clear it on their forms if they do",
                name=quoted(name),
            )
            remarks.warn(message, pair[1].record, pair[1].frequency_key)


def _slot(radio: RowRadio) -> Slot:
    return radio.kind, radio.id, KEY


def _states_group(radio: RowRadio) -> bool:
    return KEY in radio.record.values or KEY in radio.record.values.get("details", {})


def _join(tracker: InferenceTracker, pair: list[RowRadio]) -> None:
    """A group that a user gave stays, as does one that a user cleared on an unchanged row."""
    slots = [_slot(radio) for radio in pair]
    by_hand = {
        s: tracker.old_value(s)
        for s in slots
        if tracker.old_value(s) and not tracker.held_inference(s)
    }
    for radio, slot in zip(pair, slots, strict=True):
        inference = Inference(short_id(radio.simplex_group), radio.frequency_mhz)
        record = tracker.now[slot[:2]]
        if slot in by_hand:
            record[KEY] = by_hand[slot]
        elif tracker.old_value(slot) is None and tracker.inferences.get(slot) == inference:
            record.pop(KEY, None)
        else:
            if by_hand and not tracker.held_inference(slot):
                inference = inference._replace(value=next(iter(by_hand.values())))
            record[KEY], tracker.inferences[slot] = inference.value, inference


def _part_stale_groups(tracker: InferenceTracker, radios: list[RowRadio], remarks: Remarks) -> None:
    """A group falls when its radios were retuned apart, or a row gives them another mode."""
    rows: dict[Slot, RowRadio] = {_slot(radio): radio for radio in radios}
    groups: dict[str, list[Slot]] = defaultdict(list)
    for slot, inference in tracker.inferences.items():
        if slot[2] == KEY and tracker.now[slot[:2]].get(KEY) == inference.value:
            groups[inference.value].append(slot)
    for name, slots in groups.items():
        if not (named := [rows[slot] for slot in slots if slot in rows]):
            continue
        tuned = {slot: tracker.now[slot[:2]]["frequency_mhz"] for slot in slots}
        is_retuned = any(tracker.inferences[slot].basis != tuned[slot] for slot in slots)
        if (is_retuned and len({*tuned.values()}) > 1) or any(map(_has_another_mode, named)):
            for slot in slots:
                tracker.withdraw(slot)
            message = Message("these radios leave the simplex group %(name)s", name=quoted(name))
            remarks.warn(message, named[-1].record, named[-1].frequency_key)


def _has_another_mode(radio: RowRadio) -> bool:
    says_mode = "operation" in radio.record.table.keys or "operation" in radio.record.sources
    return says_mode and radio.shares_row and not radio.is_simplex
