"""What a result says of the equipment that the estimate took its radios for."""

import numpy as np

from compute.methods.field.front_filter import uplink_of
from compute.methods.field.victim import VictimReceiver
from compute.results.notes import note
from compute.results.result import Note
from compute.sitefile.models import Site
from compute.typical import figures, ranges
from compute.typical.bands import station_bands
from compute.typical.classifying import dish_ids, may_be_cellular, misfit, traits_of
from compute.units import in_natural_order


def of_receiver(victim: VictimReceiver) -> list[Note]:
    receiver, notes = victim.receiver, []
    if victim.may_slip.any():
        notes.append(note("tdd_may_slip", transmitters=victim.scene.names(victim.may_slip)))
    rests_on_class = not all(figures.is_real(receiver, field) for field in ranges.RANGES[:2])
    if rests_on_class and victim.exposure.heard.any() and misfit(traits_of(receiver)):
        notes.append(note("no_card_fits"))
    return notes


def of_site(site: Site) -> list[Note]:
    """Names the radios that are credited with a band filter."""
    dishes = dish_ids(site)
    senders = [t for t in site.transmitters if may_be_cellular(traits_of(t))]
    bands = station_bands(np.array([t.frequency_hz for t in senders]), is_receiver=False)
    stations = [
        *(t for t, belonging in zip(senders, bands.belonging, strict=True) if belonging),
        *(r for r in site.receivers if not figures.is_real(r, "preselector") and uplink_of(r)),
    ]
    names = in_natural_order({radio.id for radio in stations if radio.antenna not in dishes})
    return [note("base_stations", radios=names)] if names else []
