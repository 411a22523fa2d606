"""The receivers' doubts, gathered into the site's reservations."""

from collections import defaultdict
from collections.abc import Iterable

from compute.reservations.filter_notes import FAILURE_CODES, conditions_of, failure_notes
from compute.reservations.unscreened import unscreened_reservations
from compute.results.notes import note
from compute.results.result import Doubt, Note, Result
from compute.results.wording.reservations import RESERVATION_TEXTS
from compute.sitefile.models import Site
from compute.units import in_natural_order

# With more transmitters, only what bears on the verdict in question is looked into.
_SMALL_UP_TO = 80


def is_large(site: Site) -> bool:
    return len(site.transmitters) > _SMALL_UP_TO


def add_reservations(site: Site, result: Result) -> None:
    """Move the doubts that could turn the verdict in question from the receivers to the top.

    That verdict is the site's, or the application's where the site fails anyway. Other doubts of
    a passing receiver become its own notes, unless the site is large.
    """
    site_passes = result["verdict"] != "incompatible"
    application_passes = result.get("application_verdict", "incompatible") != "incompatible"
    reserved: list[tuple[str, Doubt]] = []
    of_failures: list[tuple[str, Doubt]] = []
    for receiver in result["receivers"]:
        own = []
        for doubt in receiver.pop("doubts", []):
            if doubt["code"] in FAILURE_CODES:
                of_failures.append((receiver["id"], doubt))
            elif (site_passes and doubt["of_receiver"]) or (
                application_passes and doubt["of_application"]
            ):
                reserved.append((receiver["id"], doubt))
            elif doubt["of_receiver"] and not is_large(site):
                own.append((receiver["id"], doubt))
        told = {stated["code"] for stated in result["notes"]}
        receiver["notes"] = receiver["notes"] + [n for n in _notes(own) if n["code"] not in told]
    result["notes"] += failure_notes(of_failures, site)
    result["reservations"] = _notes(reserved)
    if site_passes or application_passes:
        result["reservations"] += unscreened_reservations(site)
    if application_passes:
        result["reservations"] += [
            note("forbidden_range", receivers=[], **stated["values"])
            for stated in result["notes"]
            if stated["code"] == "forbidden_range"
        ]


def _notes(doubts: Iterable[tuple[str, Doubt]]) -> list[Note]:
    """One for each kind of doubt, in the order of their texts."""
    by_code: dict[str, list[tuple[str, Doubt]]] = defaultdict(list)
    for receiver, doubt in doubts:
        by_code[doubt["code"]].append((receiver, doubt))
    return [
        note(
            code,
            receivers=in_natural_order(receiver for receiver, _ in found),
            radios=in_natural_order(name for _, doubt in found for name in doubt["radios"]),
            keys=in_natural_order(doubt["field"] for _, doubt in found if doubt["field"]),
            **({"conditions": conditions} if (conditions := conditions_of(found)) else {}),
        )
        for code in RESERVATION_TEXTS
        if (found := by_code.get(code))
    ]
