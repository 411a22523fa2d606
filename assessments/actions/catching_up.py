"""Bringing an application up to date with the register, before it is assessed."""

from typing import Any

from assessments.models import Application
from assessments.standing import changes_in, require_standing
from compute.sitefile.document import ListName, RecordEntry, list_of
from core.accounts.models import User
from core.records.actions import save_record, save_records
from core.records.log import log_change
from sites.models import Antenna, Assignment
from sites.models.proposable import free_name

Renaming = dict[tuple[ListName, str], str]


def catch_up(user: User, application: Application) -> None:
    """Inside `writing`. Raises ConflictError where only its author can say what is wanted."""
    require_standing(application)
    _give_way(user, application)
    behind = [change for change in changes_in(application) if change.columns_behind]
    for change in behind:
        change.follow_register()
    save_records(user, behind)


def _give_way(user: User, application: Application) -> None:
    """A new antenna or radio whose name the site has got meanwhile takes a number."""
    radios = list(application.proposals.all())
    antennas = list(application.new_antennas)
    at_site = Assignment.objects.filter(site=application.site_id).values_list("kind", "name")
    registered: set[tuple[ListName, str]] = {(list_of(kind), name) for kind, name in at_site}
    names = Antenna.objects.filter(site=application.site_id).values_list("name", flat=True)
    registered |= {("antennas", name) for name in names}
    records: list[Any] = [*antennas, *radios]
    taken = {name for _list, name in registered} | {record.name for record in records}
    earlier = [record.logged_values() for record in records]
    renaming: Renaming = {}
    for record in (*antennas, *(radio for radio in radios if not radio.is_change)):
        if (place := (list_of(record.kind), record.name)) in registered:
            record.name = renaming[place] = free_name(record.name, taken)
            taken.add(record.name)
    if not renaming:
        return
    for radio in radios:
        for key in ("wanted", "selectivity_db_by_transmitter"):
            setattr(radio, key, _renamed({key: getattr(radio, key)}, renaming)[key])
    # All at once and unchecked, since a name and its mentions are valid only together.
    for record, before in zip(records, earlier, strict=True):
        if (after := record.logged_values()) != before:
            record.revision += 1
            record.save()
            log_change(user, record, before, after)
    for step in (*application.amendments, *application.remedies):
        for change in step["changes"]:
            for key in change.keys() & {"id", "copy_of"}:
                change[key] = renaming.get((change["list"], str(change[key])), change[key])
            change["set"] = _renamed(change["set"], renaming)
    save_record(user, application)


def _renamed(values: RecordEntry, renaming: Renaming) -> RecordEntry:
    """A record's values, with the new names of the antennas and transmitters that they mention."""

    def new(list_name: ListName, name: str) -> str:
        return renaming.get((list_name, name), name)

    values = dict(values)
    if values.get("antenna"):
        values["antenna"] = new("antennas", values["antenna"])
    if values.get("antennas"):
        values["antennas"] = [new("antennas", name) for name in values["antennas"]]
    if (wanted := values.get("wanted")) and "transmitter" in wanted:
        values["wanted"] = wanted | {"transmitter": new("transmitters", wanted["transmitter"])}
    if by_name := values.get(key := "selectivity_db_by_transmitter"):
        values[key] = {new("transmitters", name): db for name, db in by_name.items()}
    return values
