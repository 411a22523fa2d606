"""A site's assumed and missing values, and replacing them in bulk."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from compute.sitefile.document import list_of
from compute.sitefile.fields import superseded
from core.accounts.models import User
from core.records.actions import save_records
from equipment.models import Card
from equipment.validation import column_of, site_file_key
from sites.exporting.site_file import site_parts
from sites.importing.gaps import NEEDED, bandwidth_hz, lacks
from sites.models import Site
from sites.models.equipped import Equipped


class GapGroup(NamedTuple):
    kind: str
    column: str
    assumed: list[Equipped]
    missing: list[Equipped]

    @property
    def records(self) -> list[Equipped]:
        return self.missing + self.assumed

    @property
    def field(self) -> Any:
        return self.records[0]._meta.get_field(self.column)


def gap_groups(site: Site) -> list[GapGroup]:
    groups: dict[tuple[str, str], tuple[list[Equipped], list[Equipped]]] = defaultdict(
        lambda: ([], [])
    )
    antennas, radios = site_parts(site)
    for record in (*antennas, *radios):
        entry, columns = record.site_file_entry(), {field.name for field in record._meta.fields}
        missing = [key for key in NEEDED[list_of(record.kind)] if lacks(entry, key)]
        for is_missing, keys in ((False, record.assumed_keys), (True, missing)):
            for column in map(column_of, keys):
                if column in columns:
                    groups[record.kind, column][is_missing].append(record)
    return [GapGroup(*key, *records) for key, records in sorted(groups.items())]


def supply_value(user: User, records: Sequence[Equipped], column: str, value: Any) -> None:
    """A real value for one field of many records, even if it equals what was assumed."""
    for record in records:
        real = {site_file_key(column), *superseded(record.technical_values, {column: value})}
        record.take({column: value})
        record.assumed = [key for key in record.assumed if key not in real]
    save_records(user, records)


def supply_card(user: User, records: Sequence[Equipped], card: Card) -> None:
    """The card's values replace the assumed ones. Real values stay, as overrides."""
    for record in records:
        assumed = record.assumed_keys
        for column, value in record.card_values.items():
            if site_file_key(column) not in assumed:
                setattr(record, column, value)
        replaced = {site_file_key(column) for column in card.technical_values}
        replaced |= superseded(record.technical_values, card.technical_values)
        if bandwidth_hz(card.technical_values):
            replaced.add("necessary_bandwidth_mhz")
        replaced &= set(record.assumed)
        record.empty(column for column in record.own_values if site_file_key(column) in replaced)
        record.card, record.assumed = card, sorted(set(record.assumed) - replaced)
    save_records(user, records)
