"""Saving radios that a user has edited, with all that follows a new frequency.

`compute.planning.retuning` says what follows. A tool's changes hold that already, and are saved
without this module.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from compute.limits import MAX_FREQUENCY_MHZ
from compute.messages import InputError
from compute.methods.options import parse_record
from compute.physics.time_division import may_be_tdd
from compute.planning.retuning import (
    added_channel_values,
    radio_key,
    retuned_radios,
    tuned_together,
)
from compute.sitefile import models as sitefile
from compute.sitefile.document import RecordEntry
from compute.units import to_hz
from core.accounts.models import User
from core.records.actions import BatchError, save_records
from core.records.log import writing
from equipment.validation import column_values, site_file_key
from sites.models import Station
from sites.models.equipped import Radio

AT_ONCE_MODES = (Station.Mode.DUPLEX, Station.Mode.REPEATER)
_FILTER_COLUMNS = {"filters", "preselector_centre_mhz"}
_UNNAMED = {"id": "copy", "antenna": "shared"}


class _Edit(NamedTuple):
    """One radio as it was tuned, and the record that is to be saved for it, if any may be."""

    before: Any
    after: Any

    @property
    def shift_hz(self) -> int:
        return _shift_hz(self.before.frequency_mhz, self.after.frequency_mhz)


def save_radio(user: User, radio: Radio) -> list[Any]:
    """Like `save_radios`, with the faults by field."""
    try:
        return save_radios(user, [radio])
    except BatchError as error:
        raise error.by_position[0] from None


def save_radios(user: User, radios: Sequence[Any]) -> list[Any]:
    """Like `save_records`. The answer also holds the other radios that changed with these."""
    with writing():
        changed, retuned = save_with_followers(user, radios)
        faults = {
            position: ValidationError({"frequency_mhz": own_frequency_message()})
            for position in retuned
            if _meets_its_station(radios[position])
        }
        if faults:
            raise BatchError(radios, faults)
    return changed


def save_with_followers(user: User, radios: Sequence[Any]) -> tuple[list[Any], list[int]]:
    """The records that changed, and the positions of those in `radios` that were retuned."""
    if not radios:
        return [], []
    stored = type(radios[0])._base_manager.in_bulk([radio.pk for radio in radios if radio.pk])
    by_scope: dict[tuple[str, bool], dict[int, _Edit]] = defaultdict(dict)
    for position, radio in enumerate(radios):
        if before := stored.get(radio.pk) or radio.copied_from:
            is_copy = radio.pk is None and not radio.replaced_id
            by_scope[radio.log_scope, is_copy][position] = _Edit(before, radio)
    retuned, followers, leaders = [], [], []
    for edits in by_scope.values():
        if positions := [position for position, edit in edits.items() if edit.shift_hz]:
            retuned += positions
            followers += (others := _follow(list(edits.values())))
            leaders += [positions[0]] * len(others)
    try:
        return save_records(user, [*radios, *followers]), retuned
    except BatchError as error:
        faults = {at: fault for at, fault in error.by_position.items() if at < len(radios)}
        for at, (follower, leader) in enumerate(zip(followers, leaders, strict=True), len(radios)):
            if fault := error.by_position.get(at):
                messages = [f"{follower}: {message}" for message in fault.messages]
                faults.setdefault(leader, ValidationError({"frequency_mhz": messages}))
        raise BatchError(radios, faults) from None


def tune_added_channel(radio: Radio, frequency_mhz: float) -> None:
    """Put an unsaved copy of a radio on a frequency of its own, beside the original."""
    shift_hz = _shift_hz(radio.frequency_mhz, frequency_mhz)
    if shift_hz and (tuned := _parsed(radio.kind, radio.site_file_entry() | _UNNAMED)):
        _take_followed(_Edit(copy(radio), radio), added_channel_values(tuned, shift_hz))
    radio.frequency_mhz = frequency_mhz


def on_own_frequency(station: Station, radios: Sequence[Any]) -> list[Any]:
    """Those of a station's radios that would send and receive on one frequency at once."""
    if station.mode not in AT_ONCE_MODES:
        return []
    tuned = {(radio.kind, radio.frequency_mhz) for radio in radios}
    return [r for r in radios if all((k, r.frequency_mhz) in tuned for k in Radio.Kind.values)]


def own_frequency_message() -> str:
    return _("The station would transmit and receive on one frequency. Is it a simplex one?")


def retuning_remark(radio: Radio, changed: Sequence[Any]) -> str:
    """What else a saved radio's new frequency has changed. Empty if nothing."""
    sentences = []
    if halves := [r.name for r in changed if r != radio and "frequency_mhz" in r.followed_columns]:
        sentences.append(_("Retuned with it: %(radios)s.") % {"radios": ", ".join(halves)})
    if tuned := [r.name for r in changed if r.followed_columns & _FILTER_COLUMNS]:
        text = _("The filters of %(radios)s are now recorded as retuned too.")
        sentences.append(text % {"radios": ", ".join(dict.fromkeys(tuned))})
    return " ".join(sentences)


def _meets_its_station(radio: Any) -> bool:
    if not radio.station_id:
        return _meets_its_namesake(radio)
    radios = [own for peers in radio.peers() for own in peers.filter(station=radio.station_id)]
    return radio in on_own_frequency(radio.station, radios)


def _meets_its_namesake(radio: Any) -> bool:
    """An imported repeater is no station, but a transmitter and a receiver of one name."""
    alike = {"name": radio.name, "frequency_mhz": radio.frequency_mhz}
    halves = {half.kind: half for peers in radio.peers() for half in peers.filter(**alike)}
    parsed = [_parsed(kind, half.site_file_entry()) for kind, half in halves.items()]
    receiver = next((half for half in parsed if isinstance(half, sitefile.Receiver)), None)
    sender = next((half for half in parsed if isinstance(half, sitefile.Transmitter)), None)
    if receiver is None or sender is None or (may_be_tdd(sender) and may_be_tdd(receiver)):
        return False
    return len(tuned_together([sender, receiver], sender)) == 1


def _shift_hz(old_mhz: float | None, new_mhz: float | None) -> int:
    """0 for a frequency that is missing or impossible, which saving will refuse."""
    if old_mhz is None or new_mhz is None or not 0 < new_mhz <= MAX_FREQUENCY_MHZ:
        return 0
    return to_hz(new_mhz) - to_hz(old_mhz)


def _follow(edits: list[_Edit]) -> list[Any]:
    """Bring the edited radios of one site or application into tune. Returns the others changed."""
    tuned = [(edit, _as_tuned(edit)) for edit in (*edits, *_beside(edits))]
    known = {radio_key(radio): (edit, radio) for edit, radio in tuned if radio}
    shifts_hz = {
        key: edit.shift_hz if edit.after else 0
        for key, (edit, _radio) in known.items()
        if not edit.after or edit.shift_hz or "frequency_mhz" in edit.after.stated_columns
    }
    edited, followers = {id(edit.after) for edit in edits}, []
    for key, values in retuned_radios(
        [radio for _edit, radio in known.values()], shifts_hz
    ).items():
        if (edit := known[key][0]).after:
            _take_followed(edit, values)
            if id(edit.after) not in edited and (edit.after.pk or edit.after.followed_columns):
                followers.append(edit.after)
    return followers


def _beside(edits: list[_Edit]) -> Iterator[_Edit]:
    """The other radios there. A copy changes none."""
    first = next((edit.after for edit in edits if edit.after.replaced_id), edits[0].after)
    if first.pk is None and not first.replaced_id:
        return
    edited = [edit.before for edit in edits]
    for peers in first.peers():
        for radio in peers.select_related("antenna", "station").prefetch_related("card"):
            if radio not in edited:
                yield _Edit(radio, first.follower_for(radio))


def _as_tuned(edit: _Edit) -> sitefile.Radio | None:
    """As it was, but tied to the others as it will be: one that leaves its group moves alone."""
    tied = edit.after or edit.before
    entry = edit.before.site_file_entry() | {"simplex_group": tied.simplex_group or None}
    if not tied.simplex_group and tied.station and tied.station.mode == Station.Mode.SIMPLEX:
        entry["simplex_group"] = f"station {tied.station_id}"
    if tied.wanted != edit.before.wanted:
        entry.pop("wanted", None)
    return _parsed(tied.kind, entry)


def _parsed(kind: str, entry: RecordEntry) -> sitefile.Radio | None:
    """None for a faulty record. Saving or assessing it tells the user why."""
    try:
        if kind == Radio.Kind.TRANSMITTER:
            return parse_record(sitefile.Transmitter, entry)
        return parse_record(sitefile.Receiver, entry)
    except InputError:
        return None


def _take_followed(edit: _Edit, values: RecordEntry) -> None:
    """A value that the user has given stays as given, and an assumed one stays assumed."""
    before, radio = edit
    for name, value in column_values(values).items():
        old, present = getattr(before, name), getattr(radio, name)
        if name == "rf_response" or name in radio.stated_columns:
            continue
        if name == "filters":
            value = [value[old.index(link)] if link in old else link for link in present or ()]
        elif present != old:
            continue
        if value and value != present:
            if name != "frequency_mhz" and site_file_key(name) in radio.assumed:
                radio.assume(site_file_key(name))
            setattr(radio, name, value)
            radio.followed_columns |= {name}
