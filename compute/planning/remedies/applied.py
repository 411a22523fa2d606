"""What applying a change does beyond the values that it sets. Every proof includes this."""

from collections.abc import Iterable, Mapping
from typing import Any

from compute.planning.changes import SiteEdit, change_of, find, tentative_site
from compute.sitefile.models import Site

# These change how an antenna couples to all the others, so its radios may be harmed too.
_PLACING = {"x_m", "y_m", "h_m", "azimuth_deg", "elevation_deg", "polarization"}
# A proposal names these figures themselves, and not a step from the present ones.
_STATED = {
    *("frequency_mhz", "power_dbw", "isolator_db", "simplex_group", "antenna"),
    *("pim_dbc", "port_isolation_db"),
}
# A proposal only adds to these or shifts them.
_BUILT_ON_THE_OLD = {"filters", "feeder_loss_db", "lo_mhz", "preselector"}


def moves_antenna(change: SiteEdit) -> bool:
    return change["list"] == "antennas" and not _PLACING.isdisjoint(change["set"])


def still_assumed(assumed: Iterable[str], values: Mapping[str, Any]) -> list[str]:
    """The marks that a record keeps when a change sets these values, in a file as in the register.

    A value that the change states outright becomes real, and so does one that it leaves out of its
    own `assumed`. One that is worked out from an assumed value is no better than that value.
    """

    def is_real(key: str) -> bool:
        is_unmarked = key not in values.get("assumed", [key]) and key not in _BUILT_ON_THE_OLD
        return key in values and (key in _STATED or is_unmarked)

    return [key for key in assumed if not is_real(key)]


def with_marks(site: Site, changes: Iterable[SiteEdit]) -> list[SiteEdit]:
    """The changes, each with the `assumed` that its record is left with, if that is another."""
    edits = []
    for change in changes:
        edits.append(edit := change.copy())
        if change["list"] != "isolations":
            name = change.get("copy_of", change["id"])
            assumed = find(getattr(site, change["list"]), name, change["list"]).assumed
            if len(left := still_assumed(assumed, change["set"])) < len(assumed):
                edit["set"] = change["set"] | {"assumed": left}
    return edits


def as_planned(site: Site, changes: list[SiteEdit]) -> list[SiteEdit]:
    """An application answers for each radio that it changes, or whose antenna it moves."""
    edits = [change.copy() for change in changes]
    moved = {change["id"] for change in changes if moves_antenna(change)}
    for radio in site.radios:
        if radio.is_planned:
            continue
        mark = change_of(radio, status="planned")
        own = [edit for edit in edits if (edit["list"], edit["id"]) == (mark["list"], radio.id)]
        if own:
            own[0]["set"] = own[0]["set"] | mark["set"]
        elif radio.antenna in moved:
            edits.append(mark)
    return edits


def is_in_force(site: Site, changes: Iterable[SiteEdit]) -> bool:
    """Whether a site has what these changes set. A filter may have others beside it."""
    for change in changes:
        values = {k: v for k, v in change["set"].items() if k not in ("status", "assumed")}
        records = getattr(site, change["list"])
        if change["list"] == "isolations":
            present = [r for r in records if set(r.antennas) == set(change["id"])]
        else:
            present = [r for r in records if r.id == change["id"]]
        if not present:
            return False
        edit = SiteEdit(list=change["list"], id=change["id"], set=values)
        changed = getattr(tentative_site(site, [edit]), change["list"])[records.index(present[0])]
        for key in values.keys() - {"external_id"}:
            wanted, found = getattr(changed, key), getattr(present[0], key)
            if not (set(wanted) <= set(found) if key == "filters" else wanted == found):
                return False
    return True
