"""Rules between records. They read the raw document, so a broken record hides no other fault."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

from compute.messages import Message, quoted
from compute.sitefile.document import NAMED_LISTS, RADIO_LISTS
from compute.sitefile.fields import keys_by_list
from compute.sitefile.json_text import Path
from compute.sitefile.values import tidy_text

Fault = tuple[Path, Message]
Raw = Mapping[str, Any]
_Isolated = dict[frozenset[str], object]
# Antennas nearer than a micrometre stand at one point.
_POSITION_DECIMALS = 6
REQUIRED_UNLESS_UNKNOWN = keys_by_list("required")


def relation_faults(document: Raw, to_assess: bool = True) -> Iterator[Fault]:
    yield from _record_faults(document)
    # Transmitters alone can harm distant receivers, or be shown to meet none.
    is_screened = isinstance(document.get("area"), dict) and document.get("transmitters")
    if to_assess and document.get("receivers") == [] and not is_screened:
        yield ("receivers",), Message("the site has no receivers, so there is nothing to assess")
    yield from _receiver_faults(document, _ids(document, "transmitters"))
    isolated: _Isolated = {}
    yield from _isolation_faults(document, _ids(document, "antennas"), isolated)
    if to_assess:
        yield from _coupling_faults(document, isolated)
    if isinstance(area := document.get("area"), dict):
        yield from ((("area", *path), message) for path, message in _area_faults(document, area))


def _record_faults(document: Raw) -> Iterator[Fault]:
    for kind, fields in REQUIRED_UNLESS_UNKNOWN.items():
        for index, record in _records(document, kind):
            for field in fields:
                if record.get(field) is None and not _admits_unknown(record, field):
                    yield (kind, index, field), Message("is required but missing")
    for key in (*NAMED_LISTS, "cards"):
        yield from _repeated_ids(document, key)
    antennas = _ids(document, "antennas")
    for kind in RADIO_LISTS:
        for index, radio in _records(document, kind):
            yield from _unknown_antenna((kind, index, "antenna"), radio.get("antenna"), antennas)


def _area_faults(document: Raw, area: Raw) -> Iterator[Fault]:
    """Distant radios stand on the area's own antennas, and share no id with the site's records."""
    yield from _record_faults(area)
    for kind in NAMED_LISTS:
        places = {_name(record.get("id")): index for index, record in _records(document, kind)}
        for index, record in _records(area, kind):
            if (name := _name(record.get("id"))) and name in places:
                other = f"{kind}[{places[name]}]"
                yield (
                    (kind, index, "id"),
                    Message("duplicate id: %(other)s has it too", other=other),
                )
    yield from _receiver_faults(area, _ids(document, "transmitters") | _ids(area, "transmitters"))


def _records(document: Raw, kind: str) -> Iterator[tuple[int, Raw]]:
    records = document.get(kind)
    if isinstance(records, list | tuple):
        yield from ((i, record) for i, record in enumerate(records) if isinstance(record, dict))


def _name(value: object) -> str:
    return tidy_text(value) if isinstance(value, str) else ""


def _admits_unknown(record: Raw, field: str) -> bool:
    return isinstance(unknown := record.get("unknown"), list | tuple) and field in unknown


def _ids(document: Raw, kind: str) -> set[str]:
    return {_name(record.get("id")) for _, record in _records(document, kind)}


def _correspondent(receiver: Raw) -> str:
    wanted = receiver.get("wanted")
    return _name(wanted.get("transmitter")) if isinstance(wanted, dict) else ""


def _has_duplexer(radio: Raw) -> bool:
    return isinstance(chain := radio.get("filters"), list | tuple) and any(
        isinstance(link, dict) and link.get("kind") == "duplexer" for link in chain
    )


def _repeated_ids(document: Raw, kind: str) -> Iterator[Fault]:
    first: dict[str, int] = {}
    for index, record in _records(document, kind):
        name = _name(record.get("id"))
        if name and first.setdefault(name, index) != index:
            other = f"{kind}[{first[name]}]"
            yield (kind, index, "id"), Message("duplicate id: %(other)s has it too", other=other)


def _unknown_antenna(path: Path, value: object, antennas: set[str]) -> Iterator[Fault]:
    if (name := _name(value)) and name not in antennas:
        yield path, Message("there is no antenna %(id)s", id=quoted(name))


def _receiver_faults(document: Raw, transmitters: set[str]) -> Iterator[Fault]:
    for index, receiver in _records(document, "receivers"):
        if None not in (receiver.get("sensitivity_dbw"), receiver.get("sensitivity_uv")):
            yield (
                ("receivers", index, "sensitivity_uv"),
                Message("give sensitivity_dbw or sensitivity_uv, not both"),
            )
        named: list[tuple[Path, str]] = [(("wanted", "transmitter"), _correspondent(receiver))]
        if isinstance(selectivity := receiver.get("selectivity_db_by_transmitter"), dict):
            named += [(("selectivity_db_by_transmitter", key), _name(key)) for key in selectivity]
        for path, name in named:
            if name and name not in transmitters:
                message = Message("there is no transmitter %(id)s", id=quoted(name))
                yield ("receivers", index, *path), message


def _isolation_faults(document: Raw, antennas: set[str], isolated: _Isolated) -> Iterator[Fault]:
    """Also collects each pair's first value into `isolated`."""
    for index, isolation in _records(document, "isolations"):
        names, path = isolation.get("antennas"), ("isolations", index, "antennas")
        if not isinstance(names, list | tuple) or len(names) != 2 or not all(map(_name, names)):
            continue
        for side, name in enumerate(names):
            yield from _unknown_antenna((*path, side), name, antennas)
        pair, value = frozenset(map(_name, names)), isolation.get("isolation_db")
        if len(pair) == 1:
            yield path, Message("names one antenna twice; give its port_isolation_db instead")
        elif pair in isolated and isolated[pair] != value:
            yield path, Message("this pair of antennas already has another isolation")
        isolated.setdefault(pair, value)


def _coupling_faults(document: Raw, isolated: _Isolated) -> Iterator[Fault]:
    """Pairs that neither a distance nor a given isolation separates."""
    carried: dict[tuple[str, str], list[Raw]] = defaultdict(list)
    for kind in ("transmitters", "receivers"):
        for _, radio in _records(document, kind):
            carried[kind, _name(radio.get("antenna"))].append(radio)

    def coupled(sending: str, receiving: str) -> dict[str, str] | None:
        for receiver in carried["receivers", receiving]:
            group = _name(receiver.get("simplex_group"))
            for transmitter in carried["transmitters", sending]:
                name = _name(transmitter.get("id"))
                silent = group and group == _name(transmitter.get("simplex_group"))
                if sending == receiving and _has_duplexer(transmitter) and _has_duplexer(receiver):
                    continue
                if not silent or name == _correspondent(receiver):
                    return {"transmitter": quoted(name), "receiver": quoted(receiver.get("id"))}
        return None

    at_point: dict[tuple[float, ...], list[str]] = defaultdict(list)
    for index, antenna in _records(document, "antennas"):
        if not (name := _name(antenna.get("id"))):
            continue
        lacks_port = antenna.get("port_isolation_db") is None
        if (
            lacks_port
            and not _admits_unknown(antenna, "port_isolation_db")
            and (radios := coupled(name, name))
        ):
            yield (
                ("antennas", index, "port_isolation_db"),
                Message(
                    "%(transmitter)s and %(receiver)s share antenna %(antenna)s: give its "
                    "port_isolation_db, or one simplex_group if they never work at once",
                    antenna=quoted(name),
                    **radios,
                ),
            )
        position: list[Any] = [antenna.get(axis) for axis in ("x_m", "y_m", "h_m")]
        position.append(antenna.get("ground_m") or 0)
        if not all(isinstance(value, int | float) for value in position):
            continue
        point = (*position[:2], position[2] + position[3])
        neighbours = at_point[tuple(round(value, _POSITION_DECIMALS) for value in point)]
        for other in neighbours:
            if other == name or frozenset((name, other)) in isolated:
                continue
            if radios := coupled(name, other) or coupled(other, name):
                yield (
                    ("antennas", index),
                    Message(
                        "antennas %(first)s and %(second)s stand at one point and couple "
                        "%(transmitter)s to %(receiver)s: give their positions, or their "
                        "isolation_db under isolations",
                        first=quoted(other),
                        second=quoted(name),
                        **radios,
                    ),
                )
        neighbours.append(name)
