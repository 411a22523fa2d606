"""One receiver's field estimate as the further checks see it, and what they could not assess."""

from collections.abc import Callable, Iterator

import numpy as np

from compute.methods.field.companion import field_study_for
from compute.methods.field.level_budget import TYPICAL, LevelBudget
from compute.methods.field.mechanisms.contributions import Contributions
from compute.methods.field.mechanisms.intermod import ProductRows, Products
from compute.methods.field.stand_ins import StandIn, stand_ins
from compute.methods.study import Study
from compute.physics.noise import missing_for_noise
from compute.physics.scene import Scene
from compute.results.extended import Check, CheckRow, Omission, Reason
from compute.units import EQUAL_WITHIN_DB, Flags, Floats, Ints, reported, to_mhz

# Interference this far below the receiver's noise costs it 1 dB of sensitivity.
BELOW_NOISE_DB = 6
# The receivers share this many rows of each check, and each gets at least the few.
ROWS_OF_A_SITE, FEWEST_ROWS = 1_000, 3


class CheckedReceiver:
    """A study's receiver under the transmitters that are `switched_on`.

    `scene` is the site as it was given, and so says what is data. The estimate's own scene has
    typical figures in the gaps. Both number the transmitters alike.
    """

    def __init__(self, scene: Scene, study: Study, switched_on: Flags | bool = True) -> None:
        self._field = field_study_for(study)
        self.estimate, self.victim = self._field.estimate, self._field.estimate.victim
        self.scene, self.receiver = scene, scene.receivers[study.receiver.id]
        self._reaching: Flags = self._field.exposure.reaching & ~self._field.in_step & switched_on
        self.limit_dbw = self.victim.noise_dbw - BELOW_NOISE_DB
        self.most_rows = max(FEWEST_ROWS, ROWS_OF_A_SITE // len(self.scene.receivers))
        self.omissions: list[Omission] = []

    @property
    def _guessed_in_step(self) -> Ints:
        """Transmitters that the estimate leaves out as TDD, though the site does not say so."""
        gaps = (gap for gap in self._field.gaps.found if gap["field"] == "simplex_group")
        return np.array([self.scene.index[n] for gap in gaps for n in gap["transmitters"]], int)

    @property
    def in_question(self) -> int:
        """How many transmitters reach the receiver, or may."""
        return int(self._reaching.sum()) + len(self._guessed_in_step)

    @property
    def hears_noise_like(self) -> bool:
        """Such a carrier makes products in the receiver even by itself."""
        return bool(self.victim.emitters.noise_likeness[self._reaching].any())

    def singles(self, mechanism: str) -> Iterator[Contributions]:
        """What each transmitter brings by itself, by one mechanism of the estimate."""
        return (found for found in self.estimate.singles if found.mechanism == mechanism)

    def products(self, mechanism: str, order: int) -> Iterator[Products]:
        """The estimate's mixers of one mechanism that make products of this order."""
        for products in self.estimate.products:
            if products.mixer.mechanism == mechanism and order in products.mixer.orders:
                yield products

    def heard(self, check: str) -> Flags:
        """The transmitters whose power is known. Records the others that reach the receiver."""
        heard = self._field.exposure.heard & self._reaching
        self.lack(check, "power_dbw", self._reaching & ~heard)
        self.lack(check, "simplex_group", self._guessed_in_step)
        return heard

    def of_known_width(self, check: str) -> Flags:
        heard, lacks_width = self.heard(check), self.victim.emitters.lacks_width
        self.lack(check, "necessary_bandwidth_mhz", heard & lacks_width)
        return heard & ~lacks_width

    def has_limit(self, check: str) -> bool:
        """Whether the receiver's noise is known. Records the fields that it lacks."""
        missing = missing_for_noise(self.receiver)
        for field in missing:
            self.receiver_lacks(check, field)
        return not missing

    def rest_on_data(self, check: str, levels: LevelBudget, members: Ints) -> Flags:
        """Which of these levels rest on no stand-in. Records what the others lack.

        `members` has a row of transmitters for each level.
        """
        on_data = np.ones(len(members), bool)
        for stand_in in stand_ins(levels) if len(members) else ():
            on_data &= ~stand_in.entries
            self._record(check, stand_in, members[stand_in.entries])
        return on_data

    def receiver_lacks(self, check: str, field: str) -> None:
        self._omit(check, field, "missing", [], field in self.receiver.assumed)

    def lack(self, check: str, field: str, lacking: Flags | Ints, why: Reason = "missing") -> None:
        """Record that these transmitters lack a field."""
        by_assumed: dict[bool, list[str]] = {}
        for name in self.scene.names(lacking):
            is_assumed = why == "missing" and field in self.scene.transmitter(name).assumed
            by_assumed.setdefault(is_assumed, []).append(name)
        for is_assumed, names in by_assumed.items():
            self._omit(check, field, why, names, is_assumed)

    def judged(self, excess_db: Floats, row_of: Callable[[int], CheckRow]) -> Check:
        """Count the excesses, and make rows of the greatest."""
        worst = np.argsort(-excess_db, kind="stable")[: self.most_rows]
        return Check(
            receivers_assessed=1,
            over_limit=int(np.count_nonzero(excess_db > EQUAL_WITHIN_DB)),
            rows=[row_of(index) for index in worst.tolist()],
        )

    def product_row(self, made: ProductRows, at: int, whole_dbw: float, in_dbw: float) -> CheckRow:
        """`whole_dbw` is the level of the whole product, and `in_dbw` its share in the channel."""
        places = zip(*(column[at].tolist() for column in made[1:]), strict=True)
        signals = [place for place in places if any(place[1:])]
        signals.sort(key=lambda signal: (-abs(signal[1]), signal[1] < 0, signal[0]))
        row = CheckRow(
            receiver=self.receiver.id,
            transmitters=[self.scene.ids[member] for member, _, _ in signals],
            coefficients=[times for _, times, _ in signals],
            frequency_mhz=to_mhz(sum(self.scene.frequency_hz.item(m) * c for m, c, _ in signals)),
            level_dbw=reported(whole_dbw),
            in_channel_dbw=reported(in_dbw),
            limit_dbw=reported(self.limit_dbw),
            excess_db=reported(in_dbw - self.limit_dbw),
        )
        if made.self_mixing[at].any():
            row["self_mixing"] = [mixed for _, _, mixed in signals]
        return row

    def _record(self, check: str, stand_in: StandIn, members: Ints) -> None:
        field = stand_in.place.field
        match stand_in.place.list:
            case "receivers":
                self.receiver_lacks(check, field)
            case "transmitters":
                names = stand_in.records(self.scene, self.receiver.id)
                self.lack(check, field, np.array([self.scene.index[str(name)] for name in names]))
            case _:
                self.lack(check, "isolation_db", np.unique(members), "unknown_path")

    def _omit(
        self, check: str, field: str, reason: Reason, transmitters: list[str], is_assumed: bool
    ) -> None:
        omission = Omission(
            check=check,
            field=field,
            reason=reason,
            transmitters=transmitters,
            receivers=[self.receiver.id],
        )
        self.omissions.append({**omission, "assumed": True} if is_assumed else omission)


def whole_product_dbw(in_channel: LevelBudget) -> Floats:
    """The typical levels of products before the channel takes its share of their bands."""
    terms = tuple(term for term in in_channel.terms if term.code != "band_share")
    return LevelBudget(terms, len(in_channel)).total[TYPICAL]
