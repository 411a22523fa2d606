"""The distant radios that a search of the register found, but could not put in the site file."""

from compute.results.notes import note
from compute.results.result import Note
from compute.sitefile.models import Site


def unscreened_reservations(site: Site) -> list[Note]:
    """No method has judged these radios, so a pass by any method holds only without them."""
    if site.area is None:
        return []
    found = []
    if site.area.unreadable:
        found.append(note("distant_unreadable", receivers=[], radios=list(site.area.unreadable)))
    if site.area.left_out:
        found.append(note("distant_left_out", receivers=[], radios=[], count=site.area.left_out))
    return found
