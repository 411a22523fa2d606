"""A proposal as data: which keys of which records get which values."""

from collections.abc import Iterable
from typing import Any, NotRequired, TypeVar

from typing_extensions import TypedDict

from compute.messages import InputError, Message, quoted
from compute.methods.options import parse_record
from compute.physics.filters import OWN_CHANNEL_LOSS_DB, own_channel_loss_db
from compute.results.result import Note, Verdict
from compute.sitefile.document import ListName
from compute.sitefile.filters import Filter
from compute.sitefile.models import Antenna, Isolation, Radio, Receiver, Site, Transmitter
from compute.sitefile.reading import parse_site, site_document
from compute.sitefile.values import StrictModel, tidy_text
from compute.units import to_mhz

Named = TypeVar("Named", bound=Radio | Antenna)
_MODELS: dict[str, type[StrictModel]] = {
    "transmitters": Transmitter,
    "receivers": Receiver,
    "antennas": Antenna,
    "isolations": Isolation,
}


class SiteEdit(TypedDict):
    """With `copy_of`, the record is new and starts as a copy. A missing isolation is added.

    An application keeps `filters_before`, the chain from which the change of `filters` was made.
    """

    list: ListName
    id: Any
    set: dict[str, Any]
    copy_of: NotRequired[str]
    filters_before: NotRequired[Any]


class ToolProposal(TypedDict):
    changes: list[SiteEdit]
    note: Note


class JudgedProposal(ToolProposal):
    """`reservations` are those of the changed site. They are absent where none were looked for."""

    verdict: Verdict
    reservations: NotRequired[list[Note]]


def apply_changes(site: Site, changes: Iterable[SiteEdit]) -> Site:
    """Raises InputError if a record is gone, or if the changed site is not valid."""
    return parse_site(site_document(tentative_site(site, changes)))


def tentative_site(site: Site, changes: Iterable[SiteEdit]) -> Site:
    """The changed site without the checks between records, which cost more than a trial."""
    for change in changes:
        kind, name = change["list"], change["id"]
        records = list(getattr(site, kind))
        if kind == "isolations":
            places = [i for i, r in enumerate(records) if set(r.antennas) == set(name)]
            fields = {"antennas": name}
        else:
            source = _own_record(site, kind, change.get("copy_of", name))
            places = [] if "copy_of" in change else [records.index(source)]
            fields = {**source.model_dump(exclude_unset=True), "id": name}
        record = parse_record(_MODELS[kind], fields | change["set"], kind)
        records = [record if i in places else old for i, old in enumerate(records)]
        site = site.model_copy(update={kind: tuple(records if places else [*records, record])})
    return site


def _own_record(site: Site, kind: str, name: str) -> Any:
    """A distant record is another site's, and no change made here may touch it."""
    if site.area and any(record.id == tidy_text(name) for record in getattr(site.area, kind)):
        message = Message("%(id)s stands on a distant site, and cannot be changed", id=quoted(name))
        raise InputError.of(message, kind)
    return find(getattr(site, kind), name, kind)


def find(records: Iterable[Named], name: str, place: str) -> Named:
    for record in records:
        if record.id == tidy_text(name):
            return record
    raise InputError.of(Message("the site has no such record: %(id)s", id=quoted(name)), place)


def change_of(radio: Radio, **values: object) -> SiteEdit:
    kind: ListName = "transmitters" if isinstance(radio, Transmitter) else "receivers"
    return {"list": kind, "id": radio.id, "set": values}


def change_of_filters(radio: Radio, chain: Iterable[Filter]) -> SiteEdit:
    return change_of(radio, filters=[link.as_entry() for link in chain])


def as_fitted(radio: Radio, link: Filter, instead_of: Filter | None = None) -> Filter:
    """A new part for a radio. It is credited with what a real part in its place lost."""
    replaced_db = 0.0
    if instead_of and instead_of.fitted:
        replaced_db = instead_of.replaced_loss_db
    elif instead_of and "filters" not in radio.assumed:
        replaced_db = round(own_channel_loss_db([instead_of], radio.frequency_hz), 4)
    entry = link.model_dump(exclude_unset=True, exclude={"replaced_loss_db"}) | {"fitted": True}
    # A part that chokes its radio is bad data, and gives no room for another like it.
    is_credited = 0 < replaced_db <= OWN_CHANNEL_LOSS_DB
    return parse_record(Filter, entry | ({"replaced_loss_db": replaced_db} if is_credited else {}))


def retuning(radio: Radio, shift_hz: int) -> dict[str, float]:
    """The keys of a retuned radio. An oscillator given by its frequency moves along."""
    values = {"frequency_mhz": to_mhz(radio.frequency_hz + shift_hz)}
    if isinstance(radio, Receiver) and radio.lo_mhz and radio.oscillator_hz:
        values["lo_mhz"] = to_mhz(radio.oscillator_hz + shift_hz)
    return values
