"""What moves with a retuned radio: its other half, its oscillator and the filters tuned to it.

The planning tools and the register both ask here.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from compute.physics.coupling import preselector_is_mistuned
from compute.planning.tuned_filters import is_own_band_pass, moving_links, shifted
from compute.sitefile.models import Radio, Receiver, Transmitter
from compute.units import to_mhz

# A transmitter and a receiver may have the same id.
RadioKey = tuple[type, str]


def radio_key(radio: Radio) -> RadioKey:
    return type(radio), radio.id


def tuned_together(radios: Sequence[Radio], radio: Radio) -> list[Radio]:
    """The radio, and then all of `radios` that cannot stay when it leaves its frequency.

    They are the other half of a simplex radio and the other end of a link, and theirs in turn.
    """
    on_the_channel = [other for other in radios if other.frequency_hz == radio.frequency_hz]
    together = {radio_key(radio): radio}
    waiting = [radio]
    while waiting:
        member = waiting.pop()
        for other in on_the_channel:
            if radio_key(other) not in together and _are_a_pair(member, other):
                together[radio_key(other)] = other
                waiting.append(other)
    return list(together.values())


def tuning_values(radio: Radio, shift_hz: int) -> dict[str, float]:
    """The new frequency, and that of an oscillator which is given by its frequency."""
    values = {"frequency_mhz": to_mhz(radio.frequency_hz + shift_hz)}
    if isinstance(radio, Receiver) and radio.lo_mhz and radio.oscillator_hz:
        values["lo_mhz"] = to_mhz(radio.oscillator_hz + shift_hz)
    return values


def retuned_values(
    radio: Radio, shift_hz: int | None, link_shifts_hz: Sequence[int | None]
) -> dict[str, Any]:
    """The site file's keys of a radio that moves by `shift_hz`. `filters` is the whole chain.

    `link_shifts_hz` has an entry for each filter. None stands for a radio or a filter that stays.
    """
    values: dict[str, Any] = {}
    if shift_hz is not None:
        values |= tuning_values(radio, shift_hz)
        if isinstance(radio, Receiver) and radio.preselector and has_own_preselector(radio):
            centre_mhz = to_mhz(max(radio.preselector_centre_hz + shift_hz, 1))
            given = radio.preselector.model_dump(mode="json")
            values["preselector"] = given | {"centre_mhz": centre_mhz}
    if any(by_hz is not None for by_hz in link_shifts_hz):
        values["filters"] = [
            link.as_entry() if by_hz is None else shifted(link, by_hz)
            for link, by_hz in zip(radio.filters, link_shifts_hz, strict=True)
        ]
    return values


def retuned_radios(
    radios: Sequence[Radio], shifts_hz: Mapping[RadioKey, int]
) -> dict[RadioKey, dict[str, Any]]:
    """The new values of every radio that changes, where some are each moved by their own shift.

    A radio that is given a shift, even of 0, does not follow its other half.
    """
    shifts_hz = dict(shifts_hz)
    for radio in [radio for radio in radios if shifts_hz.get(radio_key(radio))]:
        for half in tuned_together(radios, radio):
            shifts_hz.setdefault(radio_key(half), shifts_hz[radio_key(radio)])
    moving = {key: shift_hz for key, shift_hz in shifts_hz.items() if shift_hz}
    antennas = {radio.antenna for radio in radios if radio_key(radio) in moving}
    changes = {
        radio_key(radio): retuned_values(
            radio, moving.get(radio_key(radio)), _link_shifts_hz(radios, radio, moving)
        )
        for radio in radios
        if radio.antenna in antennas
    }
    return {key: values for key, values in changes.items() if values}


def added_channel_values(radio: Radio, shift_hz: int) -> dict[str, Any]:
    """For one more radio like this on its antenna. The duplexer still serves the first one."""
    links = [shift_hz if is_own_band_pass(link, radio) else None for link in radio.filters]
    return retuned_values(radio, shift_hz, links)


def has_own_preselector(radio: Radio) -> bool:
    """One with a centre, which passes the receiver's channel."""
    if not isinstance(radio, Receiver) or radio.preselector is None:
        return False
    return radio.preselector.centre_mhz is not None and not preselector_is_mistuned(radio)


def _are_a_pair(one: Radio, other: Radio) -> bool:
    transmitter, receiver = (one, other) if isinstance(one, Transmitter) else (other, one)
    if not isinstance(transmitter, Transmitter) or not isinstance(receiver, Receiver):
        return False
    is_simplex = transmitter.simplex_group and transmitter.simplex_group == receiver.simplex_group
    return bool(is_simplex) or receiver.correspondent == transmitter.id


def _link_shifts_hz(
    radios: Sequence[Radio], radio: Radio, moving: Mapping[RadioKey, int]
) -> list[int | None]:
    """A filter goes with its own radio, or else with the radio that it rejects."""
    found: list[int | None] = [None] * len(radio.filters)
    if not found:
        return found
    own_hz = moving.get(radio_key(radio))
    staying = [other for other in radios if radio_key(other) not in moving]
    for shift_hz in sorted(set(moving.values()), key=lambda hz: hz != own_hz):
        group = _moved_by(shift_hz, radios, moving)
        # A duplexer is held in place only by a radio that really stays.
        among = radios if shift_hz == own_hz else [*staying, *group]
        for place, moves in enumerate(moving_links(among, radio, group)):
            if moves and found[place] is None:
                found[place] = shift_hz
    return found


def _moved_by(
    shift_hz: int, radios: Iterable[Radio], moving: Mapping[RadioKey, int]
) -> list[Radio]:
    return [radio for radio in radios if moving.get(radio_key(radio)) == shift_hz]
