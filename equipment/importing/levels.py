"""Levels that tables give where the site file holds a ratio, such as spurious emissions in dBm."""

from compute.messages import Message
from compute.messages import gettext_noop as _
from compute.units import microvolts_to_dbw
from core.quantities import EMITTED_DBW, LEVEL_DBW, Quantity
from core.tables import cells
from core.tables.fields import Companions, Field
from core.tables.records import ReadRow, Remarks, Values

_WITH_POWER = Companions(
    ("power_dbw",),
    _(
        "%(name)s is a level, which gives an attenuation only with the transmitter's power:"
        " add that column, or leave this one out"
    ),
    is_asked=True,
)
_WITH_SENSITIVITY = Companions(
    ("sensitivity_dbw", "sensitivity_uv"),
    _(
        "%(name)s is a level, which gives a dynamic range only with the sensitivity:"
        " add that column, or leave this one out"
    ),
    is_asked=True,
)
RATIO_OF_LEVEL = {
    "spurious_level_dbw": "spurious_attenuation_db",
    "blocking_level_dbw": "blocking_range_db",
}


def _level(key: str, label: str, headers: str, quantity: Quantity, side: str) -> Field:
    """Only its unit tells a level from the ratio of the same name."""
    with_unit = ",".join(f"{terms} +unit" for terms in headers.split(","))
    companions = _WITH_POWER if side == "tx" else _WITH_SENSITIVITY
    return Field(
        key, label, cells.measured(quantity, "dBW"), with_unit, side, companions=companions
    )


# fmt: off
LEVEL_FIELDS = (
    _level("spurious_level_dbw", _("Level of spurious emissions"),
           "spurious emission, spurious emission level, spurious, spurious level,"
           "spurious emission power", EMITTED_DBW, "tx"),
    _level("blocking_level_dbw", _("Blocking level"), "blocking, blocking level", LEVEL_DBW, "rx"),
)
# fmt: on


def sensitivity_of(values: Values) -> float | None:
    """In dBW, whichever way it is given."""
    voltage_uv = values.get("sensitivity_uv", 0)
    return microvolts_to_dbw(voltage_uv) if voltage_uv > 0 else values.get("sensitivity_dbw")


def convert_levels(record: ReadRow, remarks: Remarks) -> None:
    """An attenuation is the power less the level, and a range the level less the sensitivity."""
    values = record.values
    for field in LEVEL_FIELDS:
        if (level_dbw := values.pop(field.key, None)) is None:
            continue
        key = RATIO_OF_LEVEL[field.key]
        reference_dbw = values.get("power_dbw") if field.side == "tx" else sensitivity_of(values)
        if key in values:
            message = Message("this value is left out: another column of the row gives it")
            remarks.warn(message, record, field.key)
        elif reference_dbw is None:
            message = Message("this level is left out: the row has no power or sensitivity for it")
            remarks.warn(message, record, field.key)
        elif (ratio_db := (reference_dbw - level_dbw) * (1 if field.side == "tx" else -1)) <= 0:
            message = Message("this level lies above the carrier or below the sensitivity")
            remarks.error(message, record, field.key)
        else:
            values[key], record.sources[key] = round(ratio_db, 9), field.key
