"""An edit of a site: one record is added, changed or removed. `editing.py` carries it out."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from compute.sitefile.document import ListName, RecordEntry
from compute.sitefile.fields import superseded
from compute.sitefile.filters import Filter

# A record's id or, for an isolation, the ids of its two antennas.
RecordId = str | tuple[str, ...]

# These change how an antenna couples to all the others, so its radios may be harmed too.
_PLACING = {"x_m", "y_m", "h_m", "azimuth_deg", "elevation_deg", "polarization"}
# An edit names these figures themselves, and not a step from the present ones.
_STATED = {
    *("frequency_mhz", "power_dbw", "isolator_db", "simplex_group", "antenna"),
    *("pim_dbc", "port_isolation_db"),
}
# An edit only adds to these or shifts them.
_BUILT_ON_THE_OLD = {"filters", "feeder_loss_db", "lo_mhz", "preselector"}


@dataclass(frozen=True)
class _RecordEdit:
    """`values` are under the site file's keys, and None takes a key out."""

    list_name: ListName
    id: RecordId
    values: RecordEntry = field(default_factory=dict)

    @property
    def names(self) -> tuple[str, ...]:
        """The record's id, or an isolation's two antennas."""
        return (self.id,) if isinstance(self.id, str) else self.id

    @property
    def source_id(self) -> RecordId | None:
        """The record that must be there beforehand, if any."""
        return self.id

    @property
    def moves_antenna(self) -> bool:
        return self.list_name == "antennas" and not _PLACING.isdisjoint(self.values)

    def makes_planned(self, list_name: ListName, radio_id: str, antenna_id: str) -> bool:
        """Whether an application with this edit answers for that radio, which it may harm."""
        if (self.list_name, self.id) == (list_name, radio_id):
            return bool(self.values.get("status") != "existing")
        return self.moves_antenna and self.id == antenna_id

    def values_for(self, entry: RecordEntry) -> RecordEntry:
        """What to lay over the record as it stands, with the `assumed` marks that it keeps."""
        marks = list(entry.get("assumed", ()))
        left = still_assumed(marks, self._laid_over(entry))
        return ({"assumed": left} if left != marks else {}) | self._laid_over(entry)

    def _laid_over(self, entry: RecordEntry) -> RecordEntry:
        """Its values, and None for those of the record that they supersede."""
        given = {key: value for key, value in self.values.items() if value is not None}
        return dict.fromkeys(sorted(superseded(entry, given))) | self.values


@dataclass(frozen=True)
class AddRecord(_RecordEdit):
    """A new record: `values` alone, or laid over a copy of the record `copy_of`."""

    copy_of: str | None = None

    @property
    def source_id(self) -> str | None:
        return self.copy_of


@dataclass(frozen=True)
class ChangeRecord(_RecordEdit):
    """New values for some keys of a record. An isolation that is missing is added.

    One that `has_waited` in an application keeps what was done to the record meanwhile.
    `filters_before` is then the chain from which its `filters` were made.
    """

    has_waited: bool = False
    filters_before: Sequence[RecordEntry] = ()

    def values_for(self, entry: RecordEntry) -> RecordEntry:
        if not self.has_waited:
            return super().values_for(entry)
        values = self._laid_over(entry)
        values["assumed"] = still_assumed(entry.get("assumed", ()), values)
        if "filters" in values:
            present = entry.get("filters") or ()
            fitted_meanwhile = _without(present, self.filters_before)
            taken_out_meanwhile = _without(self.filters_before, present)
            wanted = _without(self.values["filters"] or (), taken_out_meanwhile)
            values["filters"] = [*fitted_meanwhile, *wanted]
        return values


@dataclass(frozen=True)
class RemoveRecord(_RecordEdit):
    """The record goes. `editing.REFERENCES` says what becomes of those that name it."""

    def makes_planned(self, list_name: ListName, radio_id: str, antenna_id: str) -> bool:
        return False


Edit = AddRecord | ChangeRecord | RemoveRecord


def still_assumed(assumed: Iterable[str], values: Mapping[str, Any]) -> list[str]:
    """The marks that a record keeps when an edit sets these values.

    A value that the edit states outright becomes real, and so does one that it leaves out of its
    own `assumed`. One that is worked out from an assumed value is no better than that value.
    """

    def is_real(key: str) -> bool:
        marks = values.get("assumed", [key]) or ()
        is_unmarked = key not in marks and key not in _BUILT_ON_THE_OLD
        return key in values and (key in _STATED or is_unmarked or values[key] is None)

    return [key for key in assumed if not is_real(key)]


def _without(chain: Iterable[RecordEntry], taken: Iterable[RecordEntry]) -> list[RecordEntry]:
    """Each link of `taken` removes one equal link, however its defaults are spelled."""
    left, kept = [Filter.model_validate(link) for link in taken], []
    for link in chain:
        if (parsed := Filter.model_validate(link)) in left:
            left.remove(parsed)
        else:
            kept.append(link)
    return kept
