"""A station's one form.

It shows the equipment of the first channel. What is changed in it goes to every channel, and
whatever else sets a channel's radio apart stays.
"""

from collections.abc import Callable
from copy import copy
from itertools import count, takewhile, zip_longest
from typing import Any

from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext as _

from core.errors import StaleRecordError
from core.records.log import writing
from core.web.pages import add_errors
from equipment.models.technical import VALUES_OF_KIND
from sites.actions.copying import antenna_like, new_radio, radio_like
from sites.actions.stations import MOST_CHANNELS, PartError, StationParts
from sites.forms.station_parts import (
    FREQUENCY_OF_KIND,
    ChannelForm,
    MainForm,
    MountForm,
    StationAntennaForm,
    StationRadioForm,
)
from sites.models import Antenna, Station
from sites.models.equipped import RADIO_COLUMNS, Radio
from sites.models.stations import KINDS_OF_MODE

_SHARED_COLUMNS = [n for n in (*RADIO_COLUMNS, "card", "filters_unknown") if n != "filters"]


class Equipment:
    """The radios of one kind, and the form that speaks for them all."""

    def __init__(self, parts: StationParts, kind: str, data: QueryDict | None) -> None:
        self.station, self.radios = parts.station, parts.of_kind(kind)
        self.before = self.radios[0] if self.radios else new_radio(self.station, kind)
        self.form = StationRadioForm(
            data, prefix=kind, instance=copy(self.before), site_id=self.station.site_id
        )
        columns = ("card_id", "filters", *VALUES_OF_KIND[kind])
        self.differs = any(
            getattr(radio, name) != getattr(self.before, name)
            for radio in self.radios
            for name in columns
        )

    def radio(self, row: int, frequency_mhz: float, antenna: Antenna) -> Any:
        after = self.form.instance
        if not self.radios and after.frequency_mhz is None:
            # The first radio is the form's own, with the values that no other channel shares.
            after.antenna, after.frequency_mhz = antenna, frequency_mhz
            return after
        if row >= len(self.radios):
            return radio_like(after, self.station, frequency_mhz)
        radio = self.radios[row] = copy(stored := self.radios[row])
        changed = [n for n in _SHARED_COLUMNS if getattr(after, n) != getattr(self.before, n)]
        radio.take({name: getattr(after, name) for name in changed})
        for key in set(after.assumed) - set(self.before.assumed):
            radio.assume(key)
        radio.unmark_replaced(stored)
        old, new = self.before.filters or [], after.filters or []
        if old != new:
            kept = [link for link in radio.filters or () if link in new or link not in old]
            radio.filters = (
                (kept + [f for f in new if f not in old] or None) if row else new or None
            )
        radio.take({"frequency_mhz": frequency_mhz})
        return radio


class Mount:
    """An antenna with its feeder: the station's, or its receivers' other one."""

    def __init__(
        self, station: Station, prefix: str, radio: Radio | None, data: QueryDict | None
    ) -> None:
        """`radio` is one that uses it now. The receivers' starts as "the same" without one."""
        self.present = radio.antenna if radio else None
        self.available = Antenna.available(station.site_id, station.application_id)
        choices = [("same", _("The same antenna"))] if prefix != "antenna" else []
        choices.append(("new", _("A new antenna")))
        use, present = choices[0][0], self.present
        if present and not present.pk:
            use = "new"
        elif present:
            use = "own" if present.application_id == station.application_id else str(present.pk)
        for pk, name in self.available.values_list("pk", "name"):
            choices.append(
                ("own" if use == "own" and present and pk == present.pk else str(pk), name)
            )
        initial = {"use": use, "feeder_loss_db": getattr(radio, "feeder_loss_db", None)}
        self.choice = MountForm(data, prefix=prefix, choices=choices, initial=initial)
        shown = copy(present) if present and use in ("own", "new") else Antenna(site=station.site)
        if shown.pk and self.use == "new":
            shown = antenna_like(shown)
            shown.empty(["pattern"])
        self.form = StationAntennaForm(data, prefix=prefix, instance=shown)

    @property
    def use(self) -> str:
        return str(self.choice["use"].value())

    @property
    def is_described(self) -> bool:
        return self.use in ("new", "own")

    @property
    def forms(self) -> list[Any]:
        return [self.choice, self.form] if self.is_described else [self.choice]

    def antenna(self) -> Any:
        return self.form.instance if self.is_described else self.available.get(pk=int(self.use))


class StationForm:
    """Parts that the mode hides are neither checked nor saved."""

    def __init__(self, parts: StationParts, data: QueryDict | None) -> None:
        station, first = parts.station, next(iter(parts.radios), None)
        self.station, self.is_new = station, station.pk is None
        initial = {
            "mode": station.mode or Station.Mode.SIMPLEX,
            "status": getattr(first, "status", "existing"),
            "seen_version": station.version,
        }
        self.main = MainForm(data, instance=station, initial=initial)
        self.equipment = {kind: Equipment(parts, kind, data) for kind in Radio.Kind.values}
        transmitters, receivers = (parts.of_kind(kind) for kind in Radio.Kind.values)
        self.mount = Mount(station, "antenna", [*transmitters, *receivers, None][0], data)
        is_apart = transmitters and receivers and transmitters[0].antenna != receivers[0].antenna
        self.second_mount = Mount(station, "second", receivers[0] if is_apart else None, data)
        self.channels = _channel_forms(parts, data)
        self._form_of_part: list[tuple[Any, Any, Mount | None]] = []

    @property
    def kinds(self) -> tuple[str, ...]:
        return KINDS_OF_MODE.get(self.main["mode"].value(), ())

    @property
    def forms(self) -> list[Any]:
        mounts = dict.fromkeys(self._mount_of(kind) for kind in self.kinds)
        of_radios = [self.equipment[kind].form for kind in self.kinds]
        return [self.main, *self.channels, *of_radios, *(f for m in mounts for f in m.forms)]

    @property
    def forms_with_menus(self) -> list[Any]:
        """Those that offer records of the register, whether or not the mode shows them."""
        parts: list[Any] = [*self.equipment.values(), self.mount, self.second_mount]
        return [self.main, *(part.form for part in parts)]

    @property
    def has_errors(self) -> bool:
        return any(form.errors for form in self.forms)

    def is_valid(self) -> bool:
        if not self.main.is_bound:
            return False
        self._check_channels()
        return not self.has_errors

    def save_with(self, save: Callable[[StationParts], Station]) -> Station:
        with writing():
            stored = Station.with_proposed.filter(pk=self.station.pk).first()
            seen = self.main.cleaned_data["seen_version"]
            if not self.is_new and (stored is None or stored.version != seen):
                message = _("Someone changed or deleted “%(record)s” meanwhile. Open it again.")
                raise StaleRecordError(message % {"record": self.station})
            return save(self._parts())

    def show(self, error: PartError) -> None:
        """Each message goes beside the field that it speaks of."""
        part = error.part
        form, mount = next(
            ((form, mount) for record, form, mount in self._form_of_part if record is part),
            (self.main, None),
        )
        by_field = error.message_dict
        if mount:
            if messages := by_field.pop("frequency_mhz", None):
                form.add_error(FREQUENCY_OF_KIND[part.kind], ValidationError(messages))
            if messages := by_field.pop("feeder_loss_db", None):
                mount.choice.add_error("feeder_loss_db", ValidationError(messages))
            if messages := by_field.pop("antenna", None):
                mount.choice.add_error("use", ValidationError(messages))
            form = self.equipment[part.kind].form
        add_errors(form, ValidationError(by_field))

    def _mount_of(self, kind: str) -> Mount:
        is_apart = kind == "receiver" and self.second_mount.use != "same"
        return self.second_mount if is_apart else self.mount

    def _frequencies_mhz(self, channel: ChannelForm) -> dict[str, float | None]:
        given = {kind: channel.frequency_mhz(kind) for kind in self.kinds}
        if self.main["mode"].value() == Station.Mode.SIMPLEX and given["receiver"] is None:
            given["receiver"] = given["transmitter"]
        return given

    def _check_channels(self) -> None:
        """An emptied row is a channel taken away. A stored one may lack one of its radios."""
        rows = [(row, self._frequencies_mhz(row)) for row in self.channels if not row.errors]
        for kind in self.kinds:
            lacking = [
                row
                for row, given in rows
                if given[kind] is None and any(given.values()) and not any(row.initial.values())
            ]
            if len(rows) == len(self.channels) and all(given[kind] is None for _r, given in rows):
                lacking = lacking or self.channels[:1]
            for row in lacking:
                row.add_error(FREQUENCY_OF_KIND[kind], _("This field is required."))

    def _parts(self) -> StationParts:
        parts = StationParts(self.main.record(), [])
        mounts = {kind: self._mount_of(kind) for kind in self.kinds}
        for mount in dict.fromkeys(mounts.values()):
            if mount.is_described:
                parts.antennas.append(mount.antenna())
                self._form_of_part.append((mount.antenna(), mount.form, None))
        for kind, mount in mounts.items():
            for row, channel in enumerate(self.channels):
                if (frequency_mhz := self._frequencies_mhz(channel)[kind]) is not None:
                    parts.radios.append(radio := self._radio(kind, row, frequency_mhz, mount))
                    self._form_of_part.append((radio, channel, mount))
        return parts

    def _radio(self, kind: str, row: int, frequency_mhz: float, mount: Mount) -> Radio:
        equipment, antenna = self.equipment[kind], mount.antenna()
        is_added = row >= len(equipment.radios)
        radio = equipment.radio(row, frequency_mhz, antenna)
        # A channel that was given an antenna of its own keeps it.
        follows = is_added or radio.antenna == equipment.before.antenna
        has_moved = follows and (is_added or radio.antenna_id != antenna.pk)
        if follows:
            radio.antenna = antenna
        if has_moved or (follows and "feeder_loss_db" in mount.choice.changed_data):
            radio.feeder_loss_db = mount.choice.cleaned_data["feeder_loss_db"]
        if "status" in self.main.fields and (is_added or "status" in self.main.changed_data):
            radio.status = self.main.cleaned_data["status"]
        return radio


def _channel_forms(parts: StationParts, data: QueryDict | None) -> list[ChannelForm]:
    stored: list[dict[str, float | None]] = []
    for pair in zip_longest(*(parts.of_kind(kind) for kind in Radio.Kind.values)):
        transmit_mhz, receive_mhz = (radio and radio.frequency_mhz for radio in pair)
        # Shown empty, a simplex receiver moves with its transmitter.
        follows = parts.station.mode == Station.Mode.SIMPLEX and receive_mhz == transmit_mhz
        stored.append(
            {"transmit_mhz": transmit_mhz, "receive_mhz": None if follows else receive_mhz}
        )

    def is_posted(row: int) -> bool:
        names = (f"channel-{row}-{name}" for name in FREQUENCY_OF_KIND.values())
        return row <= MOST_CHANNELS and any(name in (data or ()) for name in names)

    rows = max(len(stored), len(list(takewhile(is_posted, count()))), 1)
    stored += [{}] * (rows - len(stored))
    return [ChannelForm(data, prefix=f"channel-{row}", initial=stored[row]) for row in range(rows)]
