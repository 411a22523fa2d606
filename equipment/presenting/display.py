"""Stored values as text with units. Forms read the same text back."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any, NamedTuple

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from compute.sitefile.document import RecordEntry
from compute.sitefile.fields import FIELD_LABELS
from compute.units import to_watts
from core.web.writing import figure_text

_UNIT_OF_SUFFIX = {
    "mhz": gettext_noop("MHz"),
    "dbw": gettext_noop("dBW"),
    "dbm": gettext_noop("dBm"),
    "dbi": gettext_noop("dBi"),
    "dbc": gettext_noop("dBc"),
    "db": gettext_noop("dB"),
    "uv": gettext_noop("µV"),
    "km": gettext_noop("km"),
    "m": gettext_noop("m"),
    "w": gettext_noop("W"),
    "khz": gettext_noop("kHz"),
    "deg": "°",
}


FILTER_KINDS = {
    "band_pass": gettext_lazy("Band-pass"),
    "notch": gettext_lazy("Notch"),
    "low_pass": gettext_lazy("Low-pass"),
    "high_pass": gettext_lazy("High-pass"),
    "duplexer": gettext_lazy("Duplexer branch"),
    "measured": gettext_lazy("Measured"),
}
FILTER_LABELS = {
    "centre_mhz": gettext_lazy("Centre frequency"),
    "reject_mhz": gettext_lazy("Rejected frequency"),
    "cutoff_mhz": gettext_lazy("Cut-off frequency"),
    "bandwidth_mhz": gettext_lazy("Bandwidth"),
    "rejection_db": gettext_lazy("Greatest rejection"),
    "insertion_loss_db": gettext_lazy("Insertion loss"),
    "valid_to_mhz": gettext_lazy("Valid up to"),
    "sections": gettext_lazy("Number of sections"),
    "points": gettext_lazy("Measured points"),
}


class Fact(NamedTuple):
    label: str
    text: str
    mark: str = ""


def unit_of(name: str) -> str:
    return _UNIT_OF_SUFFIX.get(name.rsplit("_", 1)[-1], "")


def number_text(value: float, decimals: int = 7) -> str:
    return figure_text(f"{Decimal(repr(round(value, decimals) + 0.0)).normalize():f}")


def frequency_text(value_mhz: float) -> str:
    if 0 < value_mhz < 1:
        return f"{number_text(value_mhz * 1e3)} {_('kHz')}"
    return f"{number_text(value_mhz)} {_('MHz')}"


def quantity_text(name: str, value: float) -> str:
    unit = unit_of(name)
    if unit == "MHz":
        return frequency_text(value)
    if unit == "°":
        return f"{number_text(value)}°"
    return f"{number_text(value, 3 if unit.startswith('dB') else 7)} {_(unit)}"


def band_text(band_mhz: list[float]) -> str:
    return f"{number_text(band_mhz[0])} – {number_text(band_mhz[1])} {_('MHz')}"


def noise_text(points: list[dict[str, float]]) -> str:
    lines = (f"{frequency_text(p['offset_mhz'])}: {number_text(p['dbc_per_hz'])}" for p in points)
    return "\n".join(lines)


def spurs_text(spurs: list[dict[str, float]]) -> str:
    return "\n".join(
        f"{frequency_text(spur['frequency_mhz'])}: {number_text(spur['attenuation_db'])} {_('dB')}"
        for spur in spurs
    )


def ratios_text(ratios_db: dict[str, float]) -> str:
    return "\n".join(f"{key}: {number_text(ratio)} {_('dB')}" for key, ratio in ratios_db.items())


def filter_text(link: RecordEntry) -> str:
    details = [
        f"{label}: {quantity_text(key, link[key]) if unit_of(key) else link[key]}"
        for key, label in FILTER_LABELS.items()
        if key in link and key != "points"
    ]
    if points := link.get("points"):
        details.append(band_text([points[0][0], points[-1][0]]))
    if link.get("fitted"):
        details.append(_("fitted as a new part"))
    return "; ".join(filter(None, [link.get("name"), str(FILTER_KINDS[link["kind"]]), *details]))


def value_text(field: Any, value: Any) -> str:
    name = field.name
    if field.choices:
        return str(dict(field.choices).get(value, value))
    if name == "assumed":
        return "; ".join(_(FIELD_LABELS.get(key, key)) for key in value)
    if name == "wanted" and "transmitter" in value:
        return f"{_('Transmitter')}: {value['transmitter']}"
    if name == "power_dbw":
        watts = float(f"{to_watts(value):.3g}")
        return f"{quantity_text(name, value)} ({quantity_text('power_w', watts)})"
    if isinstance(field, models.FloatField):
        return quantity_text(name, value)
    if name.endswith("_mhz"):
        return band_text(value)
    if name.endswith("_m"):
        return "; ".join(quantity_text(name, part) for part in value)
    if name in ("filter", "filters"):
        return "\n".join(map(filter_text, value if name == "filters" else [value]))
    if name == "noise_floor":
        return noise_text(value).replace("\n", "; ")
    if name == "spurs":
        return spurs_text(value).replace("\n", "; ")
    if name == "protection_ratio_db_by_class":
        return ratios_text(value).replace("\n", "; ")
    if name == "pattern":
        return _("%(count)s points") % {"count": sum(map(len, value.values()))}
    if isinstance(value, list) and value and "down_db" in value[0]:
        return "; ".join(
            f"−{number_text(p['down_db'])} {_('dB')}: {frequency_text(p['width_mhz'])}"
            for p in value
        )
    if isinstance(value, dict):
        return "; ".join(
            quantity_text(key, item) if unit_of(key) else f"{key}: {item}"
            for key, item in value.items()
        )
    return str(value)


def facts(record: models.Model, values: Iterable[tuple[str, Any]], mark: str = "") -> list[Fact]:
    fields: dict[str, Any] = {field.name: field for field in record._meta.fields}
    return [Fact(fields[n].verbose_name, value_text(fields[n], value), mark) for n, value in values]
