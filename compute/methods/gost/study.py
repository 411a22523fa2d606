"""The five checks of GOST R 55898 for one receiver, and its verdict (section 10)."""

from collections.abc import Sequence

import numpy as np

from compute.lazy import cached_property
from compute.messages import gettext_noop
from compute.methods.gost import blocking, harmonics, intermod, main_adjacent, spurious_channels
from compute.methods.gost.formulas import VALID_FROM_HZ, VALID_TO_HZ
from compute.methods.gost.notes import TEXTS
from compute.methods.gost.options import HIGHEST_ORDER, GostOptions
from compute.methods.pairs import PairLevels, worst_margins_db
from compute.methods.study import Study
from compute.physics.bands import overlaps
from compute.physics.coupling_rules import CouplingRules
from compute.physics.curves import curve_of
from compute.physics.selectivity import PARTS_PER_HZ, channel_centres
from compute.products.search import Product, ProductSearch
from compute.results.budget import Budget
from compute.results.notes import note
from compute.results.result import Finding, Note, ReceiverResult, Result
from compute.sitefile.models import Site
from compute.units import EQUAL_WITHIN_DB, Ints, in_natural_order, reported


class GostStudy(Study[GostOptions]):
    title = gettext_noop("GOST R 55898-2013")
    options_model = GostOptions
    coupling_rules = CouplingRules(
        free_space_constant_db=-27.55,
        out_of_band_gain=True,
        polarization=False,
        free_space_formula="5.3",
        input_formula="5.2",
    )
    counts_far_sites = False
    lists_lowest_order_first = True
    counts_failing_products = True
    skips_without = ("blocking_range_db", "intermod_range_db", "spurious_range_db")
    note_texts = TEXTS
    departures = ("gost_order_capped", "gost_z_as_printed")

    def result(self) -> ReceiverResult:
        failures = [finding for check in self.checks for finding in check.findings(check.fails)]
        margin_db = worst_margins_db(self.exposure, self.checks)
        failing = margin_db < -EQUAL_WITHIN_DB
        old_groups, new_groups = self.tally.groups.tolist()
        old_groups += int(np.count_nonzero(failing & ~self.scene.planned))
        new_groups += int(np.count_nonzero(failing & self.scene.planned))
        groups = old_groups + new_groups

        result = self._common_result(groups > 0, failures, margin_db)
        result["groups"] = groups
        result["notes"] += self._feed_through_notes()
        if self.scene.has_planned:
            result["application"] = self._application(
                fails=(groups if self.receiver.is_planned else new_groups) > 0,
                has_gaps=self.gaps.involve_planned,
                failed_before=old_groups > 0,
            )
        return result

    def describe(self, product: Product) -> Finding:
        finding = super().describe(product)
        finding["excess_db"] = reported(product.score_db)
        finding["cure_db"] = reported(product.score_db / finding["order"])
        is_heard = intermod.may_be_heard(product, self.receiver.intermod_range_db or 0)
        finding["audibility"] = "may_be_heard" if is_heard else "formal_only"
        return finding

    def product_budget(self, members: Sequence[int], coefficients: Sequence[int]) -> Budget:
        if self._mixer is None or sum(map(abs, coefficients)) > self.options.max_order:
            raise LookupError("intermodulation was not assessed")
        return self._mixer.budget(members, coefficients)

    def widths_hz(self) -> tuple[float, Ints]:
        response = self.receiver.if_response
        channel_hz = curve_of(response).width_30_db_hz if response else super().widths_hz()[0]
        return channel_hz, self.scene.width_30_db_hz

    def side_channels_hz(self) -> list[float]:
        oscillator_hz, if_hz = self.receiver.oscillator_hz, self.receiver.if_hz
        if oscillator_hz is None or if_hz is None:
            return []
        centres = channel_centres(
            self.receiver.frequency_hz, oscillator_hz, if_hz, round(self.widths_hz()[0])
        )
        return (centres / PARTS_PER_HZ).tolist()

    @classmethod
    def add_site_figures(cls, site: Site, result: Result) -> None:
        result["incompatible_groups"] = sum(receiver["groups"] for receiver in result["receivers"])

    @classmethod
    def site_notes(cls, site: Site, options: GostOptions) -> list[Note]:
        notes = []
        outside = [r.id for r in site.radios if not VALID_FROM_HZ <= r.frequency_hz <= VALID_TO_HZ]
        if outside:
            notes.append(note("outside_standard", radios=in_natural_order(outside)))
        if options.max_order < HIGHEST_ORDER:
            notes.append(note("gost_order_capped", order=options.max_order))
        if options.z_as_printed:
            notes.append(note("gost_z_as_printed"))
        return notes

    @classmethod
    def readings(cls, options: GostOptions) -> list[Note]:
        z_sign = [] if options.z_as_printed else ["gost_z_sign"]
        rest = ["gost_curves_end", "gost_overlap", "gost_spurious_centres", "gost_misprints"]
        return [note(code) for code in ["gost_phi_sign", *z_sign, *rest]]

    def _make_checks(self) -> list[PairLevels | None]:
        if self.exposure.wanted_filters.unknown_at_receiver:
            self.gaps.add(main_adjacent.CHECK, "filters", [], self.exposure.reaching, "unmeasured")
        return [
            main_adjacent.check(self.exposure, self.gaps, self.options.z_as_printed),
            blocking.check(self.exposure, self.gaps),
            spurious_channels.check(self.exposure, self.gaps),
            harmonics.check(self.exposure, self.gaps),
        ]

    @cached_property
    def _mixer(self) -> intermod.ReceiverMixer | None:
        return intermod.mixer_of(self.exposure, self.gaps)

    def _make_search(self) -> ProductSearch | None:
        return self._mixer.search(self.options.max_order) if self._mixer else None

    def _feed_through_notes(self) -> list[Note]:
        if_hz, response = self.receiver.if_hz, self.receiver.if_response
        if not if_hz or not response:
            return []
        on_if = overlaps(
            self.scene.frequency_hz - if_hz,
            self.scene.width_30_db_hz,
            curve_of(response).width_30_db_hz,
        )
        names = self.scene.names(on_if & self.exposure.heard)
        return [note("if_feed_through", transmitters=names)] if names else []
