"""Another plausible version of a site, under which a pass is tried again."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

from compute.sitefile.models import Antenna, Isolation, Receiver, Site, Transmitter

SiteRecord = Site | Antenna | Isolation | Transmitter | Receiver
NewValues = dict[str, Any]
_LISTS = ("antennas", "isolations", "transmitters", "receivers")


@dataclass(frozen=True)
class Alternative:
    """`code` is that of its reservation, and `field` the value that it doubts, if it is one.

    `revise` gives the new values of a record, or none if the record stands. An isolation of
    None leaves that pair to its geometry.
    """

    code: str
    revise: Callable[[Any], NewValues]
    field: str = ""

    def changes(self, site: Site) -> bool:
        records = (site, *site.antennas, *site.isolations, *site.radios)
        return any(map(self.revise, records))


def revised_site(site: Site, alternatives: Iterable[Alternative]) -> Site:
    """Each alternative reads the records as they were given, so their order does not matter."""
    revisions = [alternative.revise for alternative in alternatives]

    def revised(record: Any) -> Any:
        values = {key: value for revise in revisions for key, value in revise(record).items()}
        return record.model_copy(update=values) if values else record

    lists = {name: tuple(map(revised, getattr(site, name))) for name in _LISTS}
    lists["isolations"] = tuple(i for i in lists["isolations"] if i.isolation_db is not None)
    return revised(site).model_copy(update=lists)
