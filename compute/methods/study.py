"""`Study`, the base class of every method: the assessment of one receiver."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache
from itertools import chain
from typing import Any, ClassVar, Generic, Literal

import numpy as np
from typing_extensions import TypeVar

from compute.lazy import cached_property
from compute.messages import gettext_noop
from compute.methods.assumptions import site_assumptions
from compute.methods.band_ratings import BandRatings, Sweep, sweep_channels
from compute.methods.gaps import Gaps
from compute.methods.options import MethodOptions
from compute.methods.pairs import PairLevels, close_margins_db, smallest_margins
from compute.methods.tuning import Tuning
from compute.physics.coupling import Exposure
from compute.physics.coupling_rules import CouplingRules
from compute.physics.curves import Curve
from compute.physics.scene import Scene
from compute.products.report import (
    intermod_summary,
    listed_counts,
    listed_summary,
    planned_summary,
    product_identity,
)
from compute.products.search import START, Product, ProductSearch, ProductTally
from compute.results.budget import LABELS, Budget
from compute.results.notes import TEXTS, note
from compute.results.result import (
    LISTED_PRODUCTS,
    SEVERITY,
    ApplicationEffect,
    Finding,
    Note,
    ReceiverResult,
    Result,
    Tables,
    Verdict,
    is_product,
    verdict_of,
)
from compute.results.wording.variants import ResultWording
from compute.sitefile.models import Receiver, Site
from compute.units import Floats, Ints

Options = TypeVar("Options", bound=MethodOptions, default=Any)
# What a verdict rests on: a limit for each conflict, the margin Q of their sum, or the sensitivity
# lost. Tools and pages have a variant for each, and pick it by this key alone.
Criterion = Literal["limits", "margin_q", "loss"]
_IDENTITY = ("mechanism", "order", "frequency_mhz", "mixes_in")


@cache
def _under(rules: CouplingRules, model: Any) -> CouplingRules:
    return replace(rules, model=model)


class Study(ABC, Generic[Options]):
    """The assessment of one receiver by one method.

    It takes the site's `Scene`, the victim receiver and the method's options. `result` gives the
    verdict, the findings and the margins, and `budget` explains one finding term by term. Studies
    share no state, so threads and tasks divide a site by receiver.

    A method is a subclass. It must give `title`, `coupling_rules` and `result`; the rest has
    defaults. The class methods read a receiver's result, which may be a stored one.
    """

    title: ClassVar[str]
    coupling_rules: ClassVar[CouplingRules]
    options_model: ClassVar[type[MethodOptions]] = MethodOptions
    criterion: ClassVar[Criterion] = "limits"
    wording: ClassVar[ResultWording] = ResultWording()
    # The heading of `figure_db`, and whether the verdict follows from that figure.
    figure_label: ClassVar[str] = gettext_noop("Smallest passing margin, dB")
    judges_by_figure: ClassVar[bool] = False
    # Whether neighbours within the planning radius are taken in, or only the local grouping.
    counts_far_sites: ClassVar[bool] = True
    # Whether the radios of the site's `area` are assessed with its own, or only raise reservations.
    counts_distant_radios: ClassVar[bool] = False
    lists_lowest_order_first: ClassVar[bool] = False
    # Whether each product that `search` counts is a failure by itself, listed or not.
    counts_failing_products: ClassVar[bool] = False
    # A receiver's fields without which a check is not made, and those that have a default.
    skips_without: ClassVar[tuple[str, ...]] = ()
    has_defaults_for: ClassVar[tuple[str, ...]] = ()
    # Fields whose unknown values its verdict spans by itself, from the best figure to the worst.
    spans: ClassVar[tuple[str, ...]] = ()
    # The method's own words, by code. `departures` are the notes that stand beside the verdict.
    verdict_names: ClassVar[Mapping[str, str]] = {}
    note_texts: ClassVar[Mapping[str, str]] = {}
    budget_labels: ClassVar[Mapping[str, str]] = {}
    departures: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        TEXTS.update(cls.note_texts)
        LABELS.update(cls.budget_labels)

    def __init__(self, scene: Scene, receiver: Receiver, options: Options) -> None:
        self.scene, self.receiver, self.options = scene, receiver, options
        self.exposure = Exposure(scene, receiver, self.rules_for(options))
        self.gaps = Gaps(self.exposure)

    @classmethod
    def rules_for(cls, options: MethodOptions) -> CouplingRules:
        return _under(cls.coupling_rules, options.coupling)

    @cached_property
    def checks(self) -> list[PairLevels]:
        """The pair checks that have entries."""
        made = self._make_checks() if self.exposure.reaching.any() else []
        return [check for check in made if check and len(check.transmitter)]

    @cached_property
    def search(self) -> ProductSearch | None:
        """The intermodulation search, unless the receiver lacks data or hears too little."""
        return self._make_search() if np.count_nonzero(self.exposure.reaching) > 1 else None

    @cached_property
    def tally(self) -> ProductTally:
        if self.search is None:
            return ProductTally.empty()
        return self.search.run(
            self.scene.planned, LISTED_PRODUCTS, lowest_order_first=self.lists_lowest_order_first
        )

    @abstractmethod
    def result(self) -> ReceiverResult: ...

    def fails(self) -> tuple[bool, bool]:
        """Whether the receiver is incompatible, and the application at it.

        Override it if that costs less than a result.
        """
        result = self.result()
        application = result["application"]["verdict"] if "application" in result else None
        return result["verdict"] == "incompatible", application == "incompatible"

    def unsearched_products(self) -> list[Finding]:
        """All the failing products of a method that finds them without a `search`."""
        return []

    def describe(self, product: Product) -> Finding:
        return product_identity(self.scene, product)

    def product_budget(self, members: Sequence[int], coefficients: Sequence[int]) -> Budget:
        raise LookupError("the method has no intermodulation")

    def closing_budget(self) -> Budget:
        """What follows the budget of a finding that has no limit of its own."""
        return []

    def pair_findings(self, transmitter_id: str) -> Iterator[Finding]:
        """Every check of one pair, passing or failing, each with its budget."""
        index = self.scene.index[transmitter_id]
        for check in self.checks:
            for entry in (check.transmitter == index).nonzero()[0].tolist():
                closing = [] if check.limit else self.closing_budget()
                yield {**check.finding(entry), "budget": check.budget(entry) + closing}

    def product_findings(
        self, members: Sequence[int], coefficients: Sequence[int], self_mixing: Sequence[int] = ()
    ) -> list[Finding]:
        """One product with its budget, in each place where the method has it made."""
        if len(members) not in (2, 3) or 0 in coefficients or any(self_mixing):
            raise LookupError("the method has no such product")
        if not self.exposure.heard[list(members)].all():
            raise LookupError("the receiver does not hear these transmitters")
        identity = product_identity(self.scene, Product(START, (*members,), (*coefficients,), 0))
        budget = self.product_budget(members, coefficients) + self.closing_budget()
        return [{**identity, "budget": budget}]

    def joint_findings(self) -> Iterator[Finding]:
        """What several transmitters do together without mixing, each with its budget."""
        return iter(())

    def budget(self, finding: Finding) -> Budget:
        """From transmitter power to limit. Raises LookupError if the study has no such finding."""
        names = finding["transmitters"]
        candidates = (
            self.product_findings(
                [self.scene.index[name] for name in names],
                finding["coefficients"],
                finding.get("self_mixing", ()),
            )
            if is_product(finding)
            else chain(self.pair_findings(names[0]), self.joint_findings())
        )
        for candidate in candidates:
            if all(candidate.get(key) == finding.get(key) for key in _IDENTITY):
                return candidate["budget"]
        raise LookupError("the receiver has no such finding")

    def sweep(self, sweep: Sweep) -> None:
        """Rate the channels of a search. Override it if limits and `search` are not all."""
        sweep.add_limits()
        sweep.add_products()
        sweep.add_gaps((gap, None) for gap in self.gaps.of_application)

    @classmethod
    def band_ratings(
        cls, tuning: Tuning, options: Options, step_done: Callable[[], None]
    ) -> BandRatings:
        """All the channels of a search. Override it if they cannot be had through `sweep`."""
        return sweep_channels(tuning, lambda scene, r: cls(scene, r, options), step_done)

    def table_columns(self) -> list[str]:
        """The transmitters for `tables`, those that matter most first."""
        return []

    def tables(self, transmitters: Sequence[str]) -> Tables | None:
        """The tables that the method's text prescribes for a receiver."""
        return None

    def widths_hz(self) -> tuple[float, Floats | Ints]:
        """The widths of the receiver's channel and of each emission, for a picture."""
        channel_hz = self.receiver.necessary_bandwidth_hz or 0
        return 1.2 * channel_hz, np.asarray(1.2 * self.scene.necessary_bandwidth_hz)

    def carriers_dbw(self) -> Floats:
        """Each carrier at the receiver's input, as the method's budgets have it, for a picture."""
        return self.exposure.input_dbw

    def side_channels_hz(self) -> list[float]:
        """The centres of the side channels that the method checks."""
        return []

    def preselector_loss_db(self, response: Curve, offsets_hz: Ints) -> Floats:
        return response.attenuation_db(offsets_hz)

    @classmethod
    def site_notes(cls, site: Site, options: Options) -> list[Note]:
        return []

    @classmethod
    def site_assumptions(cls, site: Site) -> list[Note]:
        return site_assumptions(site)

    @classmethod
    def readings(cls, options: Options) -> list[Note]:
        """How the method's text is read where it is unclear or misprinted."""
        return []

    @classmethod
    def add_site_figures(cls, site: Site, result: Result) -> None:
        """Add what follows only from all the receivers together."""

    @classmethod
    def figure_db(cls, receiver: ReceiverResult) -> float | None:
        """The one figure that sums a receiver up in a table."""
        return min((margin["margin_db"] for margin in receiver["margins"].values()), default=None)

    @classmethod
    def shortfall_db(cls, receiver: ReceiverResult) -> float:
        """By how much it fails, or zero. Receivers are ranked by it."""
        return -min([0.0, *receiver["pair_margins_db"].values()])

    @classmethod
    def is_harmful(cls, receiver: ReceiverResult, finding: Finding) -> bool:
        """Whether a finding is shown as a conflict."""
        return "excess_db" in finding

    @classmethod
    def products_do_harm(cls, receiver: ReceiverResult) -> bool:
        return True

    @classmethod
    def to_cure(cls, receiver: ReceiverResult, findings: list[Finding]) -> list[Finding]:
        """Those of a failing receiver's findings at which remedies aim."""
        return [finding for finding in findings if cls.is_harmful(receiver, finding)]

    @classmethod
    def total_is_worse(cls, old: ReceiverResult, new: ReceiverResult) -> bool:
        """Whether a change has harmed a failing receiver, though no finding of it is new."""
        return False

    @classmethod
    def verdict_is_worse(cls, old: Verdict, new: Verdict, receiver: ReceiverResult) -> bool:
        """Whether a change has done harm by turning a verdict. `receiver` is the new result."""
        return SEVERITY[new] > SEVERITY[old]

    @classmethod
    def estimate_options(cls, options: Mapping[str, object] | None) -> Mapping[str, object] | None:
        """Those of a run's options that hold for the field estimate, where a tool turns to it."""
        return None

    def _make_checks(self) -> Sequence[PairLevels | None]:
        return []

    def _make_search(self) -> ProductSearch | None:
        return None

    def _common_result(
        self, fails: bool, pair_findings: list[Finding], pair_margin_db: Floats
    ) -> ReceiverResult:
        exposure, products = self.exposure, self.tally.first(LISTED_PRODUCTS)
        result: ReceiverResult = {
            "id": self.receiver.id,
            "verdict": verdict_of(fails, bool(self.gaps.found)),
            "findings": pair_findings + [self.describe(product) for product in products],
            "intermod": intermod_summary(self.scene, self.tally),
            "margins": smallest_margins(self.checks),
            "pair_margins_db": close_margins_db(exposure, pair_margin_db),
            "not_assessed": self.gaps.found,
            "not_heard": self.scene.names(~exposure.reaching),
            "near_field": self.scene.names(exposure.near_field),
            "assumptions": [],
            "notes": self._common_notes(),
        }
        if unsearched := self.unsearched_products():
            result["findings"] += unsearched
            result["intermod"] = listed_summary(unsearched)
        return result

    def _common_notes(self) -> list[Note]:
        exposure = self.exposure
        notes = [] if exposure.reaching.any() else [note("nothing_heard")]
        if not exposure.has_filters:
            return notes
        if names := self.scene.names(exposure.beyond_filters & exposure.heard):
            notes.append(note("filter_range", transmitters=names))
        if loss_db := round(float(exposure.wanted_filters.loss_db.sum()), 2):
            notes.append(note("filter_wanted_loss", loss=loss_db))
        return notes

    def _application(self, fails: bool, has_gaps: bool, failed_before: bool) -> ApplicationEffect:
        intermod = planned_summary(self.tally, self.describe)
        planned = set(self.scene.names(self.scene.planned))
        if own := [f for f in self.unsearched_products() if planned & set(f["transmitters"])]:
            intermod = {**listed_counts(own), "worst": own[:LISTED_PRODUCTS]}
        return {
            "verdict": verdict_of(fails, has_gaps),
            "failed_before": failed_before and not self.receiver.is_planned,
            "intermod": intermod,
        }
