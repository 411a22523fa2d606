"""What a result takes on trust about the site as a whole."""

from collections import defaultdict

from compute.physics.antennas.gains import UNKNOWN_POSITION_SLACK_M, has_known_pattern
from compute.results.notes import note
from compute.results.result import Note
from compute.sitefile.models import Site
from compute.units import natural_order


def site_assumptions(site: Site) -> list[Note]:
    notes = []
    in_use = {radio.antenna for radio in site.radios}
    at_peak = [
        antenna.id
        for antenna in site.antennas
        if antenna.id in in_use and antenna.gain_dbi is not None and not has_known_pattern(antenna)
    ]
    if at_peak:
        notes.append(note("peak_gain", antennas=sorted(at_peak, key=natural_order)))
    if site.default_isolation_db is not None:
        notes.append(note("default_isolation", isolation=f"{site.default_isolation_db:g}"))
        if any(a.gain_dbi is None and None not in (a.x_m, a.y_m, a.h_m) for a in site.antennas):
            notes.append(note("default_isolation_capped"))
        if any(any(antenna.site_centre_m) for antenna in site.antennas):
            notes.append(note("neighbour_isolation", slack=UNKNOWN_POSITION_SLACK_M))

    records: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for entry in (*site.antennas, *site.radios):
        records[entry.assumed].append(entry.id)
    for isolation in site.isolations:
        records[isolation.assumed].append(" – ".join(sorted(isolation.antennas)))
    return notes + [
        note("assumed_values", fields=list(fields), records=sorted(names, key=natural_order))
        for fields, names in sorted(records.items())
        if fields
    ]
