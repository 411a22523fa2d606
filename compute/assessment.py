"""A site, a method and its options: the one chain from a site to a result."""

import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor

from compute.lazy import cached_property
from compute.messages import InputError, Message, quoted
from compute.methods.course.study import CourseStudy
from compute.methods.extended import intercepts
from compute.methods.extended.checks import merged, receiver_checks
from compute.methods.field.study import FieldStudy
from compute.methods.gost.study import GostStudy
from compute.methods.group.study import GroupStudy
from compute.methods.options import parse_options
from compute.methods.study import Study
from compute.physics.antennas.close import CEILING_DB
from compute.physics.scene import Scene
from compute.products.workload import are_long, refuse_endless_search, refuse_endless_steps
from compute.reservations.distant import distant_reservations
from compute.reservations.doubts import site_doubts
from compute.reservations.gathering import add_reservations
from compute.reservations.review import Review
from compute.results.notes import note
from compute.results.result import ReceiverResult, Result, worst_of
from compute.sitefile.models import Site
from compute.typical.followed_bands import with_followed_bands
from compute.units import in_natural_order

# Changes whenever some site would get another result.
ENGINE_VERSION = "1.2"
METHODS: dict[str, type[Study]] = {
    "gost": GostStudy,
    "course": CourseStudy,
    "group": GroupStudy,
    "field": FieldStudy,
}

_PROBED_FROM_TRANSMITTERS, _THREADS_FROM_TRANSMITTERS = 40, 800
_RECEIVERS_PROBED = 6

Progress = Callable[[int, int], None]


class Assessment:
    """The chain from a site, a method's name and its options to a result.

    `receiver_result` assesses one receiver, and `combine` puts such results together into the
    site's. Receivers may be assessed in any order and in any process. An unknown method or a bad
    option raises InputError.
    """

    def __init__(
        self,
        site: Site,
        method: str,
        options: Mapping[str, object] | None = None,
        *,
        looks_for_doubts: bool = True,
    ) -> None:
        """A tool that only compares verdicts saves time by not looking for doubts."""
        if method not in METHODS:
            raise InputError.of(
                Message(
                    "must be one of %(expected)s, not %(value)s",
                    expected=", ".join(METHODS),
                    value=quoted(method),
                ),
                place="method",
            )
        self.method, self._looks_for_doubts = method, looks_for_doubts
        self.study_class = METHODS[method]
        counts_distant = self.study_class.counts_distant_radios
        site = with_followed_bands(site)
        self.site = site.with_distant() if counts_distant else site.without_distant()
        self.options = parse_options(self.study_class.options_model, options)
        self._probed: dict[str, tuple[Study, ReceiverResult]] = {}

    @cached_property
    def scene(self) -> Scene:
        return Scene(self.site)

    def study(self, receiver_id: str) -> Study:
        """A new study of one receiver. Its checks are made when they are first read."""
        return self.study_class(self.scene, self.scene.receivers[receiver_id], self.options)

    def studied(self, receiver_id: str) -> tuple[Study, ReceiverResult]:
        """One receiver's study and its result, without the second opinion or reservations."""
        study = self.study(receiver_id)
        result = study.result()
        if self.options.extended:
            result["extended"] = receiver_checks(self.scene, study)
        return study, result

    def receiver_result(self, receiver_id: str) -> ReceiverResult:
        """The method's result, with the doubts that `combine` makes into reservations."""
        probed = self._probed.pop(receiver_id, None)
        study, result = probed or self.studied(receiver_id)
        if self._looks_for_doubts:
            self._review.add_to(result, study)
        return result

    @cached_property
    def _review(self) -> Review:
        return Review(self.scene, self.study_class, self._probe)

    def _probe(self, receiver_id: str) -> ReceiverResult:
        """A result that the review asks for ahead of its turn. Its study is kept for that turn."""
        self._probed[receiver_id] = studied = self.studied(receiver_id)
        return studied[1]

    def check_workload(self) -> None:
        """Raise InputError if the intermodulation search would take many hours."""
        count, names = len(self.site.transmitters), sorted(self.scene.receivers)
        refuse_endless_search(count, names, lambda name: self.study(name).search)
        if self.options.extended:
            refuse_endless_steps(intercepts.most_steps(self.site))

    def receiver_results(
        self, receiver_ids: Sequence[str], threads: int | None = None
    ) -> Iterator[ReceiverResult]:
        """Results in the order asked for. Closing the iterator drops the work not yet begun."""
        threads = min(threads or (available_cores() if self._threads_pay else 1), len(receiver_ids))
        if threads <= 1:
            yield from map(self.receiver_result, receiver_ids)
            return
        with ThreadPoolExecutor(threads, thread_name_prefix="receiver") as pool:
            yield from pool.map(self.receiver_result, receiver_ids)

    @cached_property
    def _threads_pay(self) -> bool:
        """Where a study is mostly Python, threads only wait for each other."""
        count, names = len(self.site.transmitters), list(self.scene.receivers)
        if not _PROBED_FROM_TRANSMITTERS <= count < _THREADS_FROM_TRANSMITTERS:
            return count >= _THREADS_FROM_TRANSMITTERS
        probed = names[:: len(names) // _RECEIVERS_PROBED + 1]
        return are_long([self.study(name).search for name in probed])

    def combine(self, receivers: list[ReceiverResult]) -> Result:
        """The site's result. Refuses a list that lacks a receiver, which could hide a failure."""
        site = self.site
        if [r["id"] for r in receivers] != [r.id for r in site.receivers]:
            raise ValueError("the results do not match the site's receivers")
        notes = self.study_class.site_notes(site, self.options)
        notes += site_doubts(self.scene, receivers[: len(site.without_distant().receivers)])
        own_coupling = self.study_class.options_model.model_fields["coupling"].default
        if self.options.coupling == "close_antennas" != own_coupling:
            notes.append(note("close_antennas", ceiling=CEILING_DB))
        if self.options.coupling == "mutual":
            notes.append(note("mutual_coupling", ceiling=CEILING_DB))
        if near_pairs := sum(len(receiver["near_field"]) for receiver in receivers):
            notes.append(note("near_field", pairs=near_pairs))
        result: Result = {
            "method": self.method,
            "verdict": worst_of(receiver["verdict"] for receiver in receivers),
            "site": site.name,
            "engine": ENGINE_VERSION,
            "options": self.options.model_dump(),
            "planned_transmitters": self.scene.names(self.scene.planned),
            "planned_receivers": in_natural_order(r.id for r in site.receivers if r.is_planned),
            "assumptions": self.study_class.site_assumptions(site),
            "notes": notes,
            "readings": self.study_class.readings(self.options),
            "reservations": [],
            "receivers": [receiver.copy() for receiver in receivers],
        }
        if self.scene.has_planned:
            result["application_verdict"] = worst_of(r["application"]["verdict"] for r in receivers)
        self.study_class.add_site_figures(site, result)
        add_reservations(site, result)
        if area := site.area:
            result["area"] = {
                "searched_km": area.searched_km,
                "transmitters": in_natural_order(t.id for t in area.transmitters),
                "receivers": in_natural_order(r.id for r in area.receivers),
            }
        if self._looks_for_doubts and not self.study_class.counts_distant_radios:
            result["reservations"] = distant_reservations(site, result) + result["reservations"]
        if self.options.extended:
            result["extended"] = merged([r.pop("extended") for r in result["receivers"]])
        return result

    def run(self, progress: Progress | None = None, threads: int | None = None) -> Result:
        self.check_workload()
        names, receivers = list(self.scene.receivers), []
        for receiver in self.receiver_results(names, threads):
            receivers.append(receiver)
            if progress:
                progress(len(receivers), len(names))
        return self.combine(receivers)


def assess(
    site: Site,
    method: str,
    options: Mapping[str, object] | None = None,
    *,
    progress: Progress | None = None,
) -> Result:
    """Assess a site. `progress` is called with the receivers done and their total."""
    return Assessment(site, method, options).run(progress)


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
