"""The one table of technical fields, gathered from the `About` of each in the site file's models.

The register's columns, forms, API, pages and tables are all made from it.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from types import NoneType
from typing import Any, get_args, get_type_hints

from compute.messages import Refusal
from compute.messages import gettext_noop as _
from compute.sitefile.designators import necessary_bandwidth_hz
from compute.sitefile.document import NAMED_LISTS, ListName, RecordEntry
from compute.sitefile.installed import About, Installed
from compute.sitefile.models import Antenna, Receiver, Transmitter
from compute.sitefile.values import Number

MODEL_OF_KIND: dict[str, type[Installed]] = {
    "transmitter": Transmitter,
    "receiver": Receiver,
    "antenna": Antenna,
}
ON_A_CARD = ("card", "further", "estimate")


@dataclass(frozen=True)
class TechnicalField:
    """`value_type` is the type of a given value, with its limits."""

    name: str
    kinds: tuple[str, ...]
    value_type: Any
    about: About

    @property
    def column(self) -> str:
        return self.about.stored_as or self.name

    @property
    def is_number(self) -> bool:
        return get_args(self.value_type)[:2] == get_args(Number)

    @property
    def is_text(self) -> bool:
        return bool(self.about.choices) or get_args(self.value_type)[:1] == (str,)


def _gathered() -> dict[str, TechnicalField]:
    fields = {}
    for model in MODEL_OF_KIND.values():
        for name, hint in get_type_hints(model, include_extras=True).items():
            if isinstance(about := getattr(hint, "__metadata__", [None])[-1], About):
                kinds = tuple(kind for kind, m in MODEL_OF_KIND.items() if name in m.model_fields)
                options = get_args(get_args(hint)[0])
                value_type = options[0] if NoneType in options else hint
                fields[name] = TechnicalField(name, kinds, value_type, about)
    return fields


FIELDS = _gathered()
# What results call the keys of a site file.
FIELD_LABELS = {
    **{name: field.about.label for name, field in FIELDS.items()},
    "azimuth_deg": _("Azimuth"),
    "isolation_db": _("Isolation"),
    "antenna": _("Antenna"),
    "status": _("Status"),
    "external_id": _("Id in an outside registry"),
}


def fields_of(kind: str, *groups: str) -> list[TechnicalField]:
    return [f for f in FIELDS.values() if kind in f.kinds and f.about.group in groups]


def keys_by_list(need: str) -> dict[ListName, list[str]]:
    """The keys with this need, under the names of the site file's lists."""
    needed = [field for field in FIELDS.values() if field.about.need == need]
    return {key: [f.name for f in needed if key[:-1] in f.kinds] for key in NAMED_LISTS}


def smallest_entry(kind: str) -> RecordEntry:
    """A record that can carry a card's values, so that its model checks them."""
    return {"id": "-"} | ({} if kind == "antenna" else {"antenna": "-", "frequency_mhz": 1})


def rivals_of(key: str) -> list[str]:
    """The other ways to state the same thing: fields that supersede each other."""
    others = FIELDS[key].about.supersedes if key in FIELDS else ()
    return [other for other in others if key in FIELDS[other].about.supersedes]


def hidden_by(keys: Iterable[str]) -> set[str]:
    """What a record with these values of its own does not take from its card."""
    abouts = [FIELDS[key].about for key in keys if key in FIELDS]
    return {other for about in abouts for other in about.supersedes + about.hides}


def superseded(old: Mapping[str, Any], new: Mapping[str, Any]) -> set[str]:
    """The keys whose old values go when the new ones are laid over them.

    A rival always goes. What merely details a value, as a bandwidth does its designator,
    goes when that value becomes another.
    """
    stale = set()
    for key in new.keys() & FIELDS.keys():
        stale.update(rivals_of(key))
        if old.get(key, new[key]) != new[key] and not _is_bare_class(key, new[key]):
            stale.update(FIELDS[key].about.supersedes)
    return (stale & old.keys()) - new.keys()


def _is_bare_class(key: str, value: Any) -> bool:
    """F3E says nothing of the bandwidth. Nor does a faulty designator, which is refused later."""
    try:
        return key == "emission" and necessary_bandwidth_hz(value) is None
    except Refusal:
        return True
