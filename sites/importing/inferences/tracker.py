"""The record of what imports have inferred, carried from one import to the next."""

from typing import Any, NamedTuple

from compute.sitefile.document import NAMED_LISTS, RecordEntry, SiteDocument
from sites.importing.merging import new_ids

# A site file's list, an id in it, and a key of that record.
Slot = tuple[str, str, str]


class Inference(NamedTuple):
    """`basis` is the figure behind the value: an EIRP, a level, or a simplex radio's frequency."""

    value: Any
    basis: float | None = None


Inferences = dict[Slot, Inference]


class InferenceTracker:
    """One import's view of a site: its records `before`, and as they stand `now`.

    A value that differs from what was inferred for it has been changed by hand.
    """

    def __init__(
        self, existing: SiteDocument, imported: SiteDocument, site: SiteDocument, known: Inferences
    ) -> None:
        ids: dict[str, dict[str, str]] = {
            kind: new_ids(existing.get(kind) or [], imported[kind]) for kind in NAMED_LISTS
        }
        self.before: dict[tuple[str, str], RecordEntry] = {
            (kind, ids[kind].get(record["id"]) or record["id"]): record
            for kind in NAMED_LISTS
            for record in existing.get(kind) or ()
        }
        self.now: dict[tuple[str, str], RecordEntry] = {
            (kind, record["id"]): record for kind in NAMED_LISTS for record in site[kind]
        }
        self.inferences: Inferences = {
            (kind, ids[kind].get(name, name), key): inference
            for (kind, name, key), inference in known.items()
        }

    def old_value(self, slot: Slot) -> Any:
        return self.before.get(slot[:2], {}).get(slot[2])

    def held_inference(self, slot: Slot) -> Inference | None:
        """The inference, if the site held its value before this import."""
        inference = self.inferences.get(slot)
        return inference if inference and inference.value == self.old_value(slot) else None

    def infer(self, slot: Slot, inference: Inference) -> None:
        """A value typed over the same inference stays, since the table says nothing new."""
        earlier, old = self.inferences.get(slot), self.old_value(slot)
        is_overruled = earlier and earlier.value == inference.value and old is not None
        self.now[slot[:2]][slot[2]] = old if is_overruled else inference.value
        self.inferences[slot] = inference

    def withdraw(self, slot: Slot) -> None:
        self.now[slot[:2]].pop(slot[2], None)
        self.inferences.pop(slot, None)

    def note_stated(self, slot: Slot, is_export: bool) -> None:
        """An export only repeats the site, so an unchanged value in it is still an inference."""
        inference = self.inferences.get(slot)
        if inference and not (is_export and inference.value == self.now[slot[:2]].get(slot[2])):
            del self.inferences[slot]
