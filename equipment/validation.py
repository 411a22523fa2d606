"""Records are checked by the site file's own models, so the rules stand once."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import pydantic
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.utils.translation import gettext

from compute.sitefile.document import RecordEntry
from compute.sitefile.fields import FIELDS
from compute.sitefile.reading import faults_in

# Values under the names of the register's columns, which differ from keys in the preselector.
ColumnValues = dict[str, Any]
EMPTY: tuple[object, ...] = (None, "", [], {})
_COLUMN_OF_KEY = {"id": "name", "centre_mhz": "preselector_centre_mhz"}


def validate_as(model: type[pydantic.BaseModel], entry: Mapping[str, object]) -> None:
    """Raise Django's ValidationError, by column and in the reader's language."""
    by_column = defaultdict(list)
    for path, cause in faults_in(model, entry):
        key = str(path[0]) if path else NON_FIELD_ERRORS
        key = "centre_mhz" if "centre_mhz" in path[:2] else key
        text = cause.render(gettext)
        by_column[_COLUMN_OF_KEY.get(key, column_of(key))].append(f"{text[0].upper()}{text[1:]}.")
    if by_column:
        raise ValidationError(dict(by_column))


def site_file_keys(values: ColumnValues) -> RecordEntry:
    """Column values under the site file's keys."""
    entry = dict(values)
    response, centre_mhz = entry.pop("rf_response", None), entry.pop("preselector_centre_mhz", None)
    if response is not None:
        centre = {} if centre_mhz is None else {"centre_mhz": centre_mhz}
        entry["preselector"] = {"response": response, **centre}
    return entry


def column_values(entry: RecordEntry) -> ColumnValues:
    """The reverse of `site_file_keys`."""
    values = dict(entry)
    if preselector := values.pop("preselector", None):
        values["rf_response"] = preselector["response"]
        if preselector.get("centre_mhz") is not None:
            values["preselector_centre_mhz"] = preselector["centre_mhz"]
    return values


def column_of(key: str) -> str:
    return FIELDS[key].column if key in FIELDS else key


def site_file_key(column: str) -> str:
    return "preselector" if column in ("rf_response", "preselector_centre_mhz") else column


def refuse_unread_values(record: Any, own: tuple[str, ...], every: tuple[str, ...]) -> None:
    """A value of another kind of record, or a second sensitivity, would be silently ignored."""
    if foreign := [n for n in every if n not in own and getattr(record, n) not in EMPTY]:
        message = gettext("A record of this kind has no such value.")
        raise ValidationError(dict.fromkeys(foreign, message))
    if record.sensitivity_dbw is not None and record.sensitivity_uv is not None:
        message = gettext("give sensitivity_dbw or sensitivity_uv, not both")
        raise ValidationError({"sensitivity_uv": message})
