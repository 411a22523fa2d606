"""Parts that go between a radio and its antenna: filters, isolators and duplexers."""

from collections.abc import Iterator, Sequence
from functools import partial

from compute.limits import MAX_FILTERS
from compute.physics.filters import attenuation_db, own_channel_loss_db
from compute.physics.scene import occupied_width_hz
from compute.planning.changes import as_fitted, change_of, change_of_filters
from compute.planning.remedies.toolbox import catalogue
from compute.planning.remedies.toolbox.catalogue import Grade
from compute.planning.remedies.toolbox.offers import Measure, Offer, tenths
from compute.results.notes import note
from compute.results.result import Note
from compute.results.wording.sentences import megahertz
from compute.sitefile.filters import Filter
from compute.sitefile.models import Radio, Receiver, Transmitter
from compute.units import to_mhz

# No typical filter is offered against a signal nearer than this part of the radio's frequency.
_NEAREST_FILTERED_SHARE = 0.001
_LOW_PASS_FROM_RATIO = 1.5
# A part that loses more than this, or rejects less, is an attenuator or is tuned elsewhere.
_MOST_INSERTION_LOSS_DB, _LEAST_REJECTION_DB = 4, 3
_OWN_FILTERS_TRIED = 3
# A notch is too narrow for an emission wider than this part of its frequency.
_WIDEST_NOTCHED_SHARE = 0.001


def can_filter(radio: Radio, rejected: Radio) -> bool:
    nearest_hz = max(_NEAREST_FILTERED_SHARE * radio.frequency_hz, occupied_width_hz(radio))
    return abs(rejected.frequency_hz - radio.frequency_hz) >= nearest_hz


def filter_measures(
    radio: Radio, rejected: Radio, own_filters: Sequence[Filter]
) -> Iterator[Measure]:
    """Filters on `radio` against the frequency of `rejected`, a radio of the other kind."""
    if len(radio.filters) >= MAX_FILTERS:
        return
    rejected_hz, sends = rejected.frequency_hz, isinstance(radio, Transmitter)
    ladders: dict[object, list[Filter]] = {
        ("own", number): [link] for number, link in _fitting(radio, rejected_hz, own_filters)
    }
    if can_filter(radio, rejected):
        ladders["band_pass", rejected_hz > 2 * radio.frequency_hz] = catalogue.band_passes(radio)
        if sends and rejected_hz >= _LOW_PASS_FROM_RATIO * radio.frequency_hz:
            ladders["low_pass"] = catalogue.low_passes(radio)
        elif occupied_width_hz(rejected) <= _WIDEST_NOTCHED_SHARE * rejected_hz:
            ladders["notch", rejected_hz] = catalogue.notches(radio, rejected_hz)
    sender, victim = (radio.id, None) if sends else (None, radio.id)
    for key, links in ladders.items():
        useful = [link for link in links if _is_selective(radio, rejected_hz, link)]
        if offers := [partial(_fitted, radio, rejected_hz, link) for link in useful]:
            yield Measure("filter", (sender, victim, key), sender, victim, offers)


def isolator_measures(transmitter: Transmitter) -> Iterator[Measure]:
    """The figure is that of all its isolators, so one that is not listed never counts twice."""
    present_db = transmitter.isolator_db or 0
    if grades := [grade for grade in catalogue.ISOLATORS if grade.rejection_db > present_db]:
        offers = [partial(_isolated, transmitter, grade) for grade in grades]
        yield Measure("isolator", (transmitter.id,), transmitter.id, None, offers)


def duplexer_measures(transmitter: Transmitter, receiver: Receiver) -> Iterator[Measure]:
    """For two radios on one antenna whose duplexer is listed among their filters."""
    radios = [radio for radio in (transmitter, receiver) if radio.duplexer_branch]
    present_db = [link.rejection_db or 0 for radio in radios for link in radio.duplexer_branch]
    grades = [g for g in catalogue.DUPLEXERS if present_db and g.rejection_db > min(present_db)]
    if offers := [partial(_duplexed, radios, grade) for grade in grades]:
        yield Measure(
            "duplexer", (transmitter.id, receiver.id), transmitter.id, receiver.id, offers
        )


def _fitting(radio: Radio, rejected_hz: int, links: Sequence[Filter]) -> list[tuple[int, Filter]]:
    """The user's filters that pass this radio, by their number, the most selective first."""
    fitting = [entry for entry in enumerate(links) if _is_selective(radio, rejected_hz, entry[1])]
    fitting.sort(key=lambda entry: -_rejection_db(radio, rejected_hz, entry[1]))
    return fitting[:_OWN_FILTERS_TRIED]


def _is_selective(radio: Radio, rejected_hz: int, link: Filter) -> bool:
    """Beyond its known range a filter shows no loss, which must not pass for a low one."""
    at_hz = radio.frequency_hz
    if link.points and not link.points[0][0] <= radio.frequency_mhz <= link.points[-1][0]:
        return False
    passed_db = own_channel_loss_db([link], at_hz)
    rejects = _rejection_db(radio, rejected_hz, link) - passed_db >= _LEAST_REJECTION_DB
    return rejects and link.insertion_loss_db <= passed_db + 1e-6 <= _MOST_INSERTION_LOSS_DB


def _rejection_db(radio: Radio, rejected_hz: int, link: Filter) -> float:
    return attenuation_db([link], to_mhz(rejected_hz), radio.frequency_mhz).item()


def _fitted(radio: Radio, rejected_hz: int, link: Filter) -> Offer:
    loss_db = own_channel_loss_db([link], radio.frequency_hz)
    rejection_db = _rejection_db(radio, rejected_hz, link)
    figures: dict[str, object] = {
        "radio": radio.id,
        "amount": int(rejection_db),
        "frequency": megahertz(to_mhz(rejected_hz)),
    }
    if link.name or link.card:
        text = note("fit_own_filter", name=link.name or link.card, **figures)
    elif link.kind == "band_pass":
        code = "fit_band_filter" if catalogue.is_too_wide_for_a_cavity(radio) else "fit_cavities"
        text = note(code, sections=link.sections, width=f"{link.bandwidth_mhz:.3g}", **figures)
    else:
        text = note(f"fit_{link.kind}", sections=link.sections, **figures)
    change = change_of_filters(radio, [*radio.filters, as_fitted(radio, link)])
    return Offer([change], text, loss_db, (_insertion_note(radio, loss_db),), rejection_db)


def _isolated(transmitter: Transmitter, grade: Grade) -> Offer:
    """An isolator has no place in the chain of filters, so its loss joins the feeder's."""
    replaced = catalogue.ISOLATORS[0].insertion_loss_db if transmitter.isolator_db else 0
    loss_db = grade.insertion_loss_db - replaced
    feeder_db = round(transmitter.feeder_loss_db + loss_db, 4)
    change = change_of(transmitter, isolator_db=grade.rejection_db, feeder_loss_db=feeder_db)
    code = "fit_isolator" if grade.sections == 1 else "fit_dual_isolator"
    text = note(code, radio=transmitter.id, amount=grade.rejection_db)
    added_db = grade.rejection_db - (transmitter.isolator_db or 0)
    return Offer([change], text, loss_db, (_insertion_note(transmitter, loss_db),), added_db)


def _duplexed(radios: Sequence[Radio], grade: Grade) -> Offer:
    better = {"rejection_db": grade.rejection_db, "insertion_loss_db": grade.insertion_loss_db}
    changes, losses = [], []
    for radio in radios:
        chain = [
            as_fitted(radio, link.model_copy(update=better), instead_of=link)
            if link.kind == "duplexer" and (link.rejection_db or 0) < grade.rejection_db
            else link
            for link in radio.filters
        ]
        if chain != list(radio.filters):
            old_db, new_db = (
                own_channel_loss_db(links, radio.frequency_hz) for links in (radio.filters, chain)
            )
            changes.append(change_of_filters(radio, chain))
            losses.append((radio, max(new_db - old_db, 0)))
    text = note("better_duplexer", antenna=radios[0].antenna, amount=grade.rejection_db)
    side_effects = tuple(_insertion_note(radio, loss_db) for radio, loss_db in losses if loss_db)
    return Offer(changes, text, max(loss_db for _, loss_db in losses), side_effects)


def _insertion_note(radio: Radio, loss_db: float) -> Note:
    code = "costs_power" if isinstance(radio, Transmitter) else "costs_sensitivity"
    return note(code, radio=radio.id, amount=tenths(loss_db))
