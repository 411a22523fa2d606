"""The receivers' doubts about filters, gathered into conditions and into notes on failures."""

from collections import defaultdict
from collections.abc import Iterable

from compute.results.notes import note
from compute.results.result import Doubt, Note
from compute.sitefile.models import Site
from compute.units import in_natural_order, natural_order

BY_RANGE, BY_UNLISTED = "fails_beyond_filter_range", "fails_without_filters"
NOT_TRIED = "may_fail_without_filters"
# By a doubt's code, and whether it concerns the receiver's own failure or only the application's.
_NOTE_OF_FAILURE = {
    (BY_RANGE, True): BY_RANGE,
    (BY_RANGE, False): "fails_beyond_filter_range_if_planned",
    (BY_UNLISTED, True): BY_UNLISTED,
    (BY_UNLISTED, False): "fails_without_filters_if_planned",
}
FAILURE_CODES = (*_NOTE_OF_FAILURE.values(), NOT_TRIED)


def failure_notes(doubts: Iterable[tuple[str, Doubt]], site: Site) -> list[Note]:
    """From the receivers' ids and doubts: what the failures rest on."""
    named = defaultdict(list)
    for receiver, doubt in doubts:
        named[_NOTE_OF_FAILURE.get((doubt["code"], doubt["of_receiver"]), NOT_TRIED)].append(
            receiver
        )
    notes = [
        note(code, receivers=in_natural_order(named[code]))
        for code in _NOTE_OF_FAILURE.values()
        if code in named
    ]
    if NOT_TRIED in named:
        notes.append(note(NOT_TRIED, count=sum("filters" in r.unknown for r in site.radios)))
    return notes


def conditions_of(doubts: Iterable[tuple[str, Doubt]]) -> list[Note]:
    """From the receivers' ids and doubts: one condition for each radio and figure."""
    alike: dict[tuple[str, bool, int], dict[str, list[float]]] = defaultdict(dict)
    for receiver, doubt in doubts:
        for need in doubt.get("needs", ()):
            key = need["radio"], need["is_receiver"], need["rejection_db"]
            alike[key][receiver] = need["at_mhz"]
    return [
        note(
            "receive_rejection" if is_receiver else "transmit_rejection",
            radio=radio,
            rejection=rejection_db,
            frequencies=[f"{mhz:.10g}" for mhz in sorted({f for at in own.values() for f in at})],
            receivers=in_natural_order(own),
        )
        for (radio, is_receiver, rejection_db), own in sorted(
            alike.items(), key=lambda item: (-item[0][2], natural_order(item[0][0]), item[0][1])
        )
    ]
