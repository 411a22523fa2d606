"""What the field estimate says of a site as a whole."""

import numpy as np

from compute.methods.field import equipment_notes
from compute.methods.field.antenna_bands import antennas_with_guessed_band
from compute.methods.field.completion import completed_radio
from compute.methods.field.mechanisms.intermod import crowd_db, search_depth_db
from compute.physics.envelopes import noise_likeness
from compute.physics.filters import has_bad_filters
from compute.physics.scene import signal_width_hz
from compute.results.notes import note
from compute.results.result import Note
from compute.sitefile.models import Site
from compute.units import in_natural_order, to_dbw, to_watts

# The interference, against the noise, that costs 1 dB of sensitivity.
_COSTS_ONE_DB = to_dbw(to_watts(1) - 1)


def limits(site: Site) -> list[Note]:
    """The estimate's scope, the filters that it does not trust, and a crowd beyond its depth."""
    doubted = (radio for radio in site.radios if has_bad_filters(radio))
    bad = in_natural_order(r.id for r in doubted if completed_radio(r).filters != r.filters)
    notes = [note("field_scope"), *([note("bad_filters", radios=bad)] if bad else [])]
    return notes + _uncounted_crowd(site)


def _uncounted_crowd(site: Site) -> list[Note]:
    """Where the products of wide carriers, each too faint to count, could cost 1 dB together."""
    widths_hz = np.array([signal_width_hz(t) or 1 for t in site.transmitters], np.int64)
    likeness = noise_likeness(site.transmitters, widths_hz)
    if (count := round(likeness.sum())) < 2:
        return []
    depth_db = search_depth_db(len(likeness)) + crowd_db(likeness)
    may_add_up = to_dbw(count**3 / 2) - depth_db > _COSTS_ONE_DB
    return [note("crowd_of_wide_carriers", count=count)] if may_add_up else []


def assumptions(site: Site) -> list[Note]:
    """The filters, equipment and antenna bands that it has to guess."""
    notes: list[Note] = []
    if unlisted := [radio.id for radio in site.radios if "filters" in radio.unknown]:
        notes.append(note("unlisted_filters", radios=in_natural_order(unlisted)))
    notes += equipment_notes.of_site(site)
    if guessed := antennas_with_guessed_band(site):
        notes.append(note("guessed_bands", antennas=guessed))
    return notes
