"""What the field estimate says of a site as a whole."""

from compute.methods.field import equipment_notes
from compute.methods.field.antenna_bands import antennas_with_guessed_band
from compute.methods.field.completion import completed_radio
from compute.physics.filters import has_bad_filters
from compute.results.notes import note
from compute.results.result import Note
from compute.sitefile.models import Site
from compute.units import in_natural_order


def limits(site: Site) -> list[Note]:
    """The estimate's scope, and the filters that it does not trust."""
    doubted = (radio for radio in site.radios if has_bad_filters(radio))
    bad = in_natural_order(r.id for r in doubted if completed_radio(r).filters != r.filters)
    return [note("field_scope"), *([note("bad_filters", radios=bad)] if bad else [])]


def assumptions(site: Site) -> list[Note]:
    """The filters, equipment and antenna bands that it has to guess."""
    notes: list[Note] = []
    if unlisted := [radio.id for radio in site.radios if "filters" in radio.unknown]:
        notes.append(note("unlisted_filters", radios=in_natural_order(unlisted)))
    notes += equipment_notes.of_site(site)
    if guessed := antennas_with_guessed_band(site):
        notes.append(note("guessed_bands", antennas=guessed))
    return notes
