"""The transmitters and receivers that a table's rows describe, under ids that stay the same."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import dataclass

from compute.messages import Message, quoted, some_of
from compute.sitefile.document import LIST_OF_KIND, RadioList
from compute.sitefile.models import Radio, Receiver, Transmitter
from compute.sitefile.radios import LICENCE_KEYS
from compute.typical.bands import tdd_band_number
from compute.units import WIDE_FROM_HZ
from core.quantities import DIPOLE_GAIN_DBI
from core.tables.records import ReadRow, Remarks, Values, is_export
from core.tables.words import terms_and_unit
from equipment.importing.levels import convert_levels
from sites.importing.antennas import ANTENNA_KEYS, short_id
from sites.importing.fields import ASSIGNMENT_FIELDS
from sites.importing.gaps import bandwidth_hz
from sites.importing.licences import settle_licence
from sites.importing.stations.frequencies import settle_frequencies
from sites.importing.stations.parts import parts_of
from sites.importing.stations.sides import has_two_antennas, record_of_side, settle_feeder

MODELS: dict[RadioList, type[Radio]] = {"transmitters": Transmitter, "receivers": Receiver}
_SIDES: dict[RadioList, str] = {"transmitters": "tx", "receivers": "rx"}
_KINDS = {kind: [key] for kind, key in LIST_OF_KIND.items()} | {"transceiver": [*MODELS]}
_TELLING_KEYS: dict[RadioList, set[str]] = {
    "transmitters": {"power_dbw", "erp_dbw", "eirp_dbw"},
    "receivers": {"sensitivity_dbw", "sensitivity_uv"},
}
_OF_TITLES = {"data", "parameter", "radio", "site"}
# Ways to say one thing, of which the first that is given counts.
_RIVALS = (("power_dbw", "eirp_dbw", "erp_dbw"), ("elevation_deg", "downtilt_deg"))


@dataclass
class RowRadio:
    """Radios of one `mounting` share an unnamed antenna, and of one `channel` a simplex group."""

    kind: RadioList
    frequency_mhz: float
    frequency_key: str
    record: ReadRow
    id: str = ""
    is_simplex: bool = False
    shares_row: bool = False
    mounting: Hashable = None
    channel: Hashable = None
    simplex_group: str = ""

    @property
    def eirp_dbw(self) -> float | None:
        """Radiated power, where the row gives no other."""
        values = self.record.values
        if self.kind != "transmitters" or "power_dbw" in values:
            return None
        if "eirp_dbw" not in values and "erp_dbw" in values:
            return values["erp_dbw"] + float(DIPOLE_GAIN_DBI)
        return values.get("eirp_dbw")


def radios_of(records: list[ReadRow], remarks: Remarks) -> list[RowRadio]:
    radios = [radio for row in _distinct(records, remarks) for radio in _of_station(row, remarks)]
    for radio in radios:
        values = radio.record.values
        described = f"{_SIDES[radio.kind].upper()} {radio.frequency_mhz:.12g}"
        radio.id = values.get("id") or short_id(f"{described} {values.get('antenna', '')}".strip())
    taken = Counter((radio.kind, radio.id) for radio in radios)
    repeats: Counter[tuple[str, str]] = Counter()
    # Numbered by content, so that sorting the table does not swap their ids.
    for radio in sorted(radios, key=lambda r: (r.frequency_mhz, _content(r.record))):
        name = radio.id
        if repeats[radio.kind, name] and "id" in radio.record.values:
            message = Message("%(id)s names several radios, so they are numbered", id=quoted(name))
            remarks.warn(message, radio.record, "id")
        while repeats[radio.kind, name] and (radio.kind, radio.id) in taken:
            repeats[radio.kind, name] += 1
            radio.id = short_id(f"{name} ({repeats[radio.kind, name]})")
        repeats[radio.kind, name] = repeats[radio.kind, name] or 1
        taken[radio.kind, radio.id] += 1
    _join_time_division(radios, remarks)
    _name_shared_things(radios)
    return radios


def _join_time_division(radios: list[RowRadio], remarks: Remarks) -> None:
    """One owner's TDD stations in one cellular band keep one timing, and so share a group."""
    networks: dict[Hashable, set[Hashable]] = defaultdict(set)
    for radio in radios:
        networks[radio.channel].add(_tdd_network(radio))
    senders: dict[Hashable, list[str]] = defaultdict(list)
    for radio in radios:
        network, *others = networks[radio.channel]
        if network and not others:
            radio.channel = network
            senders[network] += [radio.id] * (radio.kind == "transmitters")
    if joined := [name for names in senders.values() if len(names) > 1 for name in names]:
        message = Message(
            "one owner's TDD stations in one band are taken to be in step, and share a simplex "
            "group: %(ids)s",
            ids=some_of(joined),
        )
        remarks.warn(message)


def _tdd_network(radio: RowRadio) -> tuple[str, int] | None:
    """Its owner and its band, if both are known and it is half of a wide simplex station."""
    values = radio.record.values
    if not radio.is_simplex or not values.get("owner"):
        return None
    band = tdd_band_number(radio.frequency_mhz)
    is_wide = (bandwidth_hz(values) or 0) >= WIDE_FROM_HZ
    return (values["owner"], band) if band and is_wide else None


def _name_shared_things(radios: list[RowRadio]) -> None:
    """An antenna or a simplex group is called after its first radio.

    The radios of one row share its antenna, and rows share one only by naming it.
    """
    antennas = _first_names(radios, [radio.mounting for radio in radios])
    groups = _first_names(radios, [radio.channel for radio in radios])
    for radio in radios:
        radio.record.values["own_antenna_of"] = antennas[radio.mounting]
        radio.simplex_group = groups[radio.channel]


def _first_names(radios: list[RowRadio], things: list[Hashable]) -> dict[Hashable, str]:
    names: dict[Hashable, str] = {}
    used: set[str] = set()
    for radio, thing in zip(radios, things, strict=True):
        if thing not in names:
            names[thing] = f"{radio.id} {_SIDES[radio.kind]}" if radio.id in used else radio.id
            used.add(names[thing])
    return names


def radio_values(radio: RowRadio, remarks: Remarks) -> Values:
    """The record for the site file. Call it once the row's antenna has its id."""
    model, record = MODELS[radio.kind], radio.record
    given = record.values
    values = {"id": radio.id, "antenna": given["antenna"], "frequency_mhz": radio.frequency_mhz}
    values |= {k: v for k, v in given.items() if k in model.model_fields and k not in values}
    values = values | given.get("details", {}) | values
    if radio.shares_row and radio.kind == "receivers" and values.get("external_id"):
        # An external id names one record, and this row makes two.
        values["external_id"] = f"{values['external_id']} rx"
    if not is_export(record.table):
        # The other unknown values follow from the cells that are empty.
        if "filters" in values.pop("unknown", ()):
            values["unknown"] = ["filters"]
        others = {*ANTENNA_KEYS, *Transmitter.model_fields, *Receiver.model_fields} - values.keys()
        if assumed := [key for key in values.pop("assumed", ()) if key not in others]:
            values["assumed"] = assumed
    settle_licence(values, record, remarks)
    remarks.check(model, values, record, renamed={"frequency_mhz": radio.frequency_key})
    return values


def _content(record: ReadRow) -> str:
    """A radio that is listed under two licences is still one radio."""
    return repr(sorted(item for item in record.values.items() if item[0] not in LICENCE_KEYS))


def _distinct(records: list[ReadRow], remarks: Remarks) -> list[ReadRow]:
    """Rows without an id may be alike and yet be two radios."""
    seen: set[str] = set()
    distinct = []
    for record in records:
        content = f"{record.table.table.sheet} {_content(record)}"
        if "id" in record.values and content in seen:
            remarks.warn(Message("this row repeats an earlier one and is left out"), record)
        else:
            seen.add(content)
            distinct.append(record)
    return distinct


def _of_station(row: ReadRow, remarks: Remarks) -> Iterator[RowRadio]:
    for record, sector, channel in parts_of(row, remarks):
        settle_frequencies(record, remarks)
        convert_levels(record, remarks)
        radios = [] if record.is_faulty else _of_row(record, remarks)
        is_apart = has_two_antennas(record)
        for radio in radios:
            side = _SIDES[radio.kind]
            radio.record = record_of_side(record, side, is_apart, remarks)
            settle_feeder(radio.record, remarks)
            radio.mounting = (id(row), sector, side if is_apart else "")
            radio.channel = (id(row), channel)
            yield radio


def _report_unused(record: ReadRow, sides: set[str], remarks: Remarks) -> None:
    values, table = record.values, record.table.table
    if table.is_registry and not table.is_extensible:
        # Its reader makes the rows, and gives each the values of both directions.
        return
    for key in values:
        if sides and key in ASSIGNMENT_FIELDS and ASSIGNMENT_FIELDS[key].side not in ("", *sides):
            message = Message("this value is left out: the row has no frequency for it")
            remarks.warn(message, record, key)
    for rivals in _RIVALS:
        for key in [key for key in rivals if key in values][1:]:
            message = Message("this value is left out: another column of the row gives it")
            remarks.warn(message, record, key)


def _of_row(record: ReadRow, remarks: Remarks) -> list[RowRadio]:
    values = record.values
    keys = {kind: key for kind in MODELS if (key := f"{_SIDES[kind]}_frequency_mhz") in values}
    stated = _KINDS.get(values.get("kind", ""))
    if "frequency_mhz" in values:
        # Beside a column for one direction, a plain frequency is the other direction's.
        columns = record.table.keys
        other = [kind for kind in MODELS if f"{_SIDES[kind]}_frequency_mhz" not in columns]
        kinds = stated or (other if len(other) == 1 else _implied_kinds(record))
        if not kinds and not keys:
            remarks.error(
                Message("say whether this is a transmitter or a receiver"), record, "kind"
            )
        keys = dict.fromkeys(kinds, "frequency_mhz") | keys
    elif not keys:
        column = next(
            key
            for key in ("frequency_mhz", "tx_frequency_mhz", "rx_frequency_mhz")
            if key in record.table.keys or key == "rx_frequency_mhz"
        )
        remarks.error(Message("is required but missing"), record, column)
    elif lacking := [kind for kind in stated or () if kind not in keys]:
        side = _SIDES[lacking[0]]
        remarks.error(Message("is required but missing"), record, f"{side}_frequency_mhz")
    _report_unused(record, {_SIDES[kind] for kind in keys}, remarks)
    radios = [
        RowRadio(kind, values[keys[kind]], keys[kind], record, shares_row=len(keys) == 2)
        for kind in MODELS
        if kind in keys
    ]
    if len(radios) == 2:
        is_on_one = radios[0].frequency_mhz == radios[1].frequency_mhz
        is_simplex = is_on_one or values.get("operation") == "simplex"
        radios[0].is_simplex = radios[1].is_simplex = is_simplex
    return radios


def _implied_kinds(record: ReadRow) -> list[RadioList]:
    """The caption above a row speaks first, then its sheet's name, and then its values."""
    for title in (record.caption, record.table.table.sheet):
        terms = {term for term in terms_and_unit(title)[0] if not term.isdecimal()} - _OF_TITLES
        if kinds := [kind for kind, side in _SIDES.items() if terms == {side}]:
            return kinds
    return [kind for kind, keys in _TELLING_KEYS.items() if keys & record.values.keys()]
