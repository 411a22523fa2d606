"""Which measures suit a conflict. Each goes to the place where the mechanism arises."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import assert_never

from compute.assessment import Assessment
from compute.physics.time_division import are_out_of_step
from compute.planning.changes import change_of
from compute.planning.remedies.toolbox import antennas, parts, retuning
from compute.planning.remedies.toolbox.offers import Measure, Offer
from compute.results.mechanisms import Mechanism, is_damage, mechanism_of
from compute.results.notes import note
from compute.results.result import Finding, ReceiverResult
from compute.sitefile.filters import Filter
from compute.sitefile.models import Radio, Receiver, Site, Transmitter

POWER_STEPS_DB = range(1, 21)
MOST_ISOLATION_DB = 60
# Screening gives no more on a real mast, which is what the field estimate speaks of.
MOST_SCREENING_DB = 15
# Several conflicts this far below the noise leave room for the parts' own loss.
_BELOW_NOISE_DB = 10


class Toolbox:
    """The measures for one assessed site, whose conflicts are judged against limits."""

    def __init__(self, assessment: Assessment, own_filters: Sequence[Filter]) -> None:
        self._assessment, self._site, self._scene = assessment, assessment.site, assessment.scene
        self._own_filters = own_filters
        self._antennas = {antenna.id: antenna for antenna in self._site.antennas}

    def on_transmitter(self, transmitter: Transmitter) -> Iterator[Measure]:
        if self._site.is_distant(transmitter):
            return
        if (power_dbw := transmitter.power_dbw) is not None:
            offers = [partial(_weakened, transmitter, power_dbw, db) for db in POWER_STEPS_DB]
            yield Measure("power", (transmitter.id,), transmitter.id, None, offers)
        yield from self._retunings(transmitter)

    def for_receiver(
        self, result: ReceiverResult, conflicts: list[Finding], culprits: list[str]
    ) -> Iterator[Measure]:
        """Parts first, since they are the cheapest to try and to fit."""
        receiver = self._scene.receivers[result["id"]]
        # Damage has no level in the channel, so the other conflicts size the parts.
        for finding in sorted(conflicts, key=is_damage):
            needed_db = self._needed_db(result, finding)
            for measure in self._against(finding, receiver, culprits):
                yield measure._replace(needed_db=needed_db)
        yield from self._retunings(receiver)
        for name in culprits:
            yield from self._between(self._scene.transmitter(name), receiver)

    def _against(
        self, finding: Finding, receiver: Receiver, culprits: list[str]
    ) -> Iterator[Measure]:
        """The parts that its mechanism's description names, where the signals mix or are sent."""
        mechanism = mechanism_of(finding)
        place = finding.get("mixes_in")
        if place and mechanism.arises_in == "passive":
            yield from antennas.low_pim_measures(self._antennas[place])
            return
        if place and mechanism.arises_in == "transmitter":
            yield from self._parts(mechanism, self._scene.transmitter(place), receiver)
            return
        for name in finding["transmitters"]:
            if name not in culprits:
                continue
            transmitter = self._scene.transmitter(name)
            yield from _synchronizing(self._site, transmitter, receiver)
            yield from self._parts(mechanism, transmitter, receiver)
            if transmitter.antenna == receiver.antenna:
                yield from parts.duplexer_measures(transmitter, receiver)

    def _parts(
        self, mechanism: Mechanism, transmitter: Transmitter, receiver: Receiver
    ) -> Iterator[Measure]:
        for countermeasure in mechanism.helped_by:
            match countermeasure:
                case "transmit_filter":
                    yield from self._filters(transmitter, receiver)
                case "receive_filter":
                    yield from self._filters(receiver, transmitter)
                case "isolator":
                    yield from parts.isolator_measures(transmitter)
                case "low_pim":
                    yield from antennas.low_pim_measures(self._antennas[transmitter.antenna])
                case _:
                    assert_never(countermeasure)

    def _filters(self, radio: Radio, rejected: Radio) -> Iterator[Measure]:
        if self._site.is_distant(radio):
            return iter(())
        return parts.filter_measures(radio, rejected, self._own_filters)

    def _between(self, transmitter: Transmitter, receiver: Receiver) -> Iterator[Measure]:
        exposure = self._assessment.study(receiver.id).exposure
        index, aim = self._scene.index[transmitter.id], (transmitter.id, receiver.id)
        ends = self._antennas[transmitter.antenna], self._antennas[receiver.antenna]
        is_shared = transmitter.antenna == receiver.antenna
        if is_shared:
            yield from antennas.separating_measures(self._site, receiver, ends[1])
        elif exposure.radiated[index]:
            for antenna, other in (ends, ends[::-1]):
                if not self._site.is_distant(antenna):
                    yield from antennas.placing_measures(antenna, other, transmitter.id)
        if any(map(self._site.is_distant, ends)):
            return
        if most_db := self._most_isolation_db(transmitter, receiver):
            yield antennas.isolation_measure(ends, exposure.coupling_db.item(index), most_db, aim)

    def _retunings(self, radio: Radio) -> Iterator[Measure]:
        return retuning.swept_measures(self._assessment, radio)

    def _needed_db(self, result: ReceiverResult, finding: Finding) -> float | None:
        """The rejection that a part must have at least, whatever the trials show."""
        return None

    def _most_isolation_db(self, transmitter: Transmitter, receiver: Receiver) -> int:
        """How much isolation may be asked for between the two, beyond what they have."""
        return MOST_ISOLATION_DB


class LossToolbox(Toolbox):
    """The measures against a loss of sensitivity, which speaks of a real mast."""

    def _retunings(self, radio: Radio) -> Iterator[Measure]:
        return retuning.stepped_measures(self._assessment, radio)

    def _needed_db(self, result: ReceiverResult, finding: Finding) -> float | None:
        if is_damage(finding):
            return None
        return finding["level_dbw"] - (result["noise_dbw"] or 0) + _BELOW_NOISE_DB

    def _most_isolation_db(self, transmitter: Transmitter, receiver: Receiver) -> int:
        exposure = self._assessment.study(receiver.id).exposure
        # An isolation that is not known needs measuring, not raising.
        if exposure.by_default[self._scene.index[transmitter.id]]:
            return 0
        if transmitter.antenna != receiver.antenna:
            return MOST_SCREENING_DB
        return 0 if receiver.duplexer_branch else MOST_ISOLATION_DB


def _weakened(transmitter: Transmitter, power_dbw: float, amount_db: float) -> Offer:
    new_dbw = round(power_dbw - amount_db, 4)
    text = note("lower_power", radio=transmitter.id, amount=amount_db, new=f"{round(new_dbw, 2):g}")
    cost = note("costs_power", radio=transmitter.id, amount=amount_db)
    return Offer([change_of(transmitter, power_dbw=new_dbw)], text, amount_db, (cost,))


def _synchronizing(site: Site, transmitter: Transmitter, receiver: Receiver) -> Iterator[Measure]:
    """Two TDD stations in step send together and listen together, as one simplex group does."""
    theirs, own = transmitter.simplex_group, receiver.simplex_group
    if theirs and own and are_out_of_step(site, transmitter, receiver):
        joining = [r for r in site.radios if r.simplex_group == theirs]
        text = note(
            "synchronize", radios=list(dict.fromkeys(r.id for r in joining)), other=receiver.id
        )
        offer = Offer([change_of(radio, simplex_group=own) for radio in joining], text)
        yield Measure("synchronize", tuple(sorted((theirs, own))), None, None, [lambda: offer])
