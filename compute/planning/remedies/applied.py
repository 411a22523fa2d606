"""What applying a change does beyond the values that it sets. Every proof includes this."""

from collections.abc import Iterable

from compute.planning.changes import ParsedSiteStore, SiteEdit, change_of, read_edit
from compute.sitefile.editing import apply_edit
from compute.sitefile.edits import ChangeRecord, RemoveRecord, still_assumed
from compute.sitefile.models import Site

_NOT_TECHNICAL = ("status", "assumed", "external_id")


def with_marks(site: Site, changes: Iterable[SiteEdit]) -> list[SiteEdit]:
    """The changes, each with the `assumed` that its record is left with, if that is another."""
    store, marked = ParsedSiteStore(site), []
    for change in changes:
        edit = read_edit(change)
        marked.append(copy := change.copy())
        if edit.list_name != "isolations" and edit.source_id:
            assumed = store.find(edit.list_name, edit.source_id).get("assumed", ())
            if len(left := still_assumed(assumed, edit.values)) < len(assumed):
                copy["set"] = edit.values | {"assumed": left}
    return marked


def as_planned(site: Site, changes: list[SiteEdit]) -> list[SiteEdit]:
    """The changes, with those that mark each radio for which an application would answer."""
    edits, marked = [read_edit(change) for change in changes], [c.copy() for c in changes]
    for radio in site.radios:
        mark = change_of(radio, status="planned")
        if radio.is_planned or not any(
            edit.makes_planned(mark["list"], radio.id, radio.antenna) for edit in edits
        ):
            continue
        if own := [c for c in marked if (c["list"], c["id"]) == (mark["list"], radio.id)]:
            own[0]["set"] = own[0]["set"] | mark["set"]
        else:
            marked.append(mark)
    return marked


def is_in_force(site: Site, changes: Iterable[SiteEdit]) -> bool:
    """Whether a site has what these changes set. A filter may have others beside it."""
    for edit in map(read_edit, changes):
        store = ParsedSiteStore(site)
        is_present = bool(store.find(edit.list_name, edit.id))
        if is_present == isinstance(edit, RemoveRecord):
            return False
        values = {k: v for k, v in edit.values.items() if k not in _NOT_TECHNICAL}
        if not values:
            continue
        apply_edit(store, ChangeRecord(edit.list_name, edit.id, values))
        records = zip(
            getattr(store.site, edit.list_name), getattr(site, edit.list_name), strict=True
        )
        changed, present = next((new, old) for new, old in records if new is not old)
        for key in values:
            wanted, found = getattr(changed, key), getattr(present, key)
            if not (set(wanted) <= set(found) if key == "filters" else wanted == found):
                return False
    return True
