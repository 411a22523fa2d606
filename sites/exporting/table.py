"""A site file as a table that imports back unchanged, and the blank table to fill in."""

from collections.abc import Iterator

from compute.sitefile.document import RADIO_LISTS, ListName, SiteDocument
from core.tables.export import Rows, export_rows
from core.tables.records import Values
from equipment.importing.columns import COLUMNS
from sites.importing.fields import ASSIGNMENT_FIELDS

_LISTS: tuple[ListName, ...] = (*RADIO_LISTS, "antennas")
# fmt: off
_TEMPLATE: dict[str, tuple[object, object]] = {
    "ID": ("Example repeater", "Example beacon"),
    "Owner": (None, None),
    "Status": ("existing", "planned"),
    "Tx frequency, MHz": (160.5, 433.9),
    "Rx frequency, MHz": (155.9, None),
    "Emission": ("11K0F3E", "16K0F2D"),
    "Power, W": (25, 5),
    "Feeder loss, dB": (2, 1.5),
    "Sensitivity, dBm": (-116, None),
    "Antenna": ("Collinear", "Yagi"),
    "X, m": (0, 1.5),
    "Y, m": (0, 0),
    "Height, m": (40, 22),
    "Gain, dBi": (5.15, 11),
    "Azimuth, deg": (None, 120),
    "Polarization": ("vertical", "vertical"),
    "Port isolation, dB": (80, None),
}
# fmt: on


def site_table(document: SiteDocument) -> tuple[list[str], Rows]:
    """A row for each radio and antenna; rows of the kind `site` carry everything else."""
    return export_rows(
        _records(document), ASSIGNMENT_FIELDS, always=("kind", "id", "frequency_mhz")
    )


def site_template() -> tuple[list[str], Rows]:
    """The usual columns with two examples, then an empty column for every other field."""
    shown = {found[1].key for found in map(ASSIGNMENT_FIELDS.recognise, _TEMPLATE) if found}
    # The columns for the two directions and for the sensitivity stand for these.
    shown |= {"frequency_mhz", "sensitivity_uv"}
    others = [key for key in ASSIGNMENT_FIELDS if key in COLUMNS and key not in shown]
    table = _TEMPLATE | dict.fromkeys(others, (None, None))
    return list(table), [list(row) for row in zip(*table.values(), strict=True)]


def _records(document: SiteDocument) -> Iterator[Values]:
    for name in _LISTS:
        yield from ({"kind": name.removesuffix("s"), **record} for record in document.get(name, ()))
    for key, value in document.items():
        if key not in ("format", *_LISTS) and value is not None:
            parts = [[item] for item in value] if isinstance(value, list | tuple) else [value]
            yield from ({"kind": "site", "details": {key: part}} for part in parts)
