"""The course methodology for one receiver: every channel, their sum, and the verdict by Q."""

from collections.abc import Sequence

from compute.messages import gettext_noop
from compute.methods.course import blocking, channels, harmonics, intermod
from compute.methods.course.fdr import is_nested
from compute.methods.course.notes import TEXTS
from compute.methods.course.options import HIGHEST_ORDER, CourseOptions
from compute.methods.course.screen import Screen, preselector_rejection_db
from compute.methods.course.service_area import PROBABILITY_PERCENT, service_areas
from compute.methods.course.tables import course_tables, ranked_transmitters
from compute.methods.pairs import PairLevels
from compute.methods.summing import total
from compute.methods.summing.study import SummingStudy
from compute.physics.curves import Curve
from compute.physics.noise import ambient_noise_dbw
from compute.physics.scene import Scene
from compute.products.search import Product, ProductSearch
from compute.results.budget import Budget
from compute.results.notes import note
from compute.results.result import Finding, Note, ReceiverResult, Result, Tables
from compute.sitefile.models import Receiver, Site
from compute.units import EQUAL_WITHIN_DB, Floats, Ints, reported, to_dbw, to_watts


class CourseStudy(SummingStudy[CourseOptions]):
    title = gettext_noop("Ukrainian course methodology")
    options_model = CourseOptions
    least_q_db = -EQUAL_WITHIN_DB
    total_formula = "37, 45"
    q_formula = "46"
    skips_without = ("blocking_range_db", "selectivity_db")
    has_defaults_for = ("intermod_coefficient_db", "preselector", "channel_step_mhz")
    note_texts = TEXTS
    departures = ("course_order_capped",)

    def __init__(self, scene: Scene, receiver: Receiver, options: CourseOptions) -> None:
        super().__init__(scene, receiver, options)
        bandwidth_hz = receiver.necessary_bandwidth_hz
        self.screen = Screen(self.exposure, bandwidth_hz) if bandwidth_hz else None
        self.noise_dbw = total.noise_dbw(receiver)
        self.gaps.of_fields("total", "protection_ratio_db")
        self._report_wanted_gaps()

    def result(self) -> ReceiverResult:
        result = super().result()
        if products_w := float(self.tally.watts.sum()):
            result["intermod"]["level_dbw"] = reported(to_dbw(products_w))
        result["assumptions"] += self._assumptions()
        result["notes"] += self._notes() + self._ambient_noise_notes()
        self._add_q_without_fdr(result)
        return result

    def describe(self, product: Product) -> Finding:
        return {**super().describe(product), "level_dbw": reported(product.score_db)}

    def product_budget(self, members: Sequence[int], coefficients: Sequence[int]) -> Budget:
        if self.screen is None or sum(map(abs, coefficients)) > self.options.max_order:
            raise LookupError("intermodulation was not assessed")
        return intermod.budget(self.screen, members, coefficients)

    def table_columns(self) -> list[str]:
        return ranked_transmitters(self, self.screen)

    def tables(self, transmitters: Sequence[str]) -> Tables:
        return course_tables(self, self.screen, transmitters)

    def side_channels_hz(self) -> list[float]:
        return [hz for hz in (channels.image_hz(self.receiver), self.receiver.if_hz) if hz]

    def preselector_loss_db(self, response: Curve, offsets_hz: Ints) -> Floats:
        return preselector_rejection_db(offsets_hz, response.widths_hz[0])

    @classmethod
    def site_notes(cls, site: Site, options: CourseOptions) -> list[Note]:
        notes = []
        if options.max_order < HIGHEST_ORDER:
            notes.append(note("course_order_capped", order=options.max_order))
        if options.max_harmonic > 3:
            a_db, b_db = round(options.harmonic_a_db, 2), round(options.harmonic_b_db, 2)
            notes.append(note("higher_harmonics", order=options.max_harmonic, a=a_db, b=b_db))
        return notes

    @classmethod
    def readings(cls, options: CourseOptions) -> list[Note]:
        codes = ("course_fdr_sign", "course_flat_m_s", "course_intermod_level", "course_blocking")
        return [note(code) for code in codes]

    @classmethod
    def add_site_figures(cls, site: Site, result: Result) -> None:
        level_dbw = float(result["options"]["service_level_dbw"])
        if areas := service_areas(site, level_dbw):
            result["service_areas"] = areas
            level = f"{level_dbw:g}".replace("-", "−")
            result["notes"].append(note("service_area", level=level, percent=PROBABILITY_PERCENT))

    def _make_checks(self) -> list[PairLevels | None]:
        screen, gaps = self.screen, self.gaps
        gaps.of_receiver("total", necessary_bandwidth_mhz=screen)
        unknown_width = self.scene.necessary_bandwidth_hz == 0
        gaps.of_transmitters("total", "necessary_bandwidth_mhz", unknown_width)
        if screen is None:
            return []
        return [
            channels.main(screen),
            channels.out_of_band(screen, gaps),
            channels.adjacent(screen, gaps),
            channels.image(screen, gaps),
            channels.intermediate_frequency(screen, gaps),
            harmonics.harmonics(screen, self.options),
            harmonics.subharmonics(screen, self.options),
            blocking.check(screen),
        ]

    def _make_search(self) -> ProductSearch | None:
        return intermod.search(self.screen, self.options.max_order) if self.screen else None

    def _assumptions(self) -> list[Note]:
        signals = self.screen.counted.sum() if self.screen else 0
        notes = []
        if signals and not self.receiver.preselector:
            notes.append(note("preselector_width"))
        if signals > 1 and self.receiver.intermod_coefficient_db is None:
            notes.append(note("intermod_coefficient"))
        return notes

    def _notes(self) -> list[Note]:
        concerned = {}
        if self.screen:
            concerned["distant"] = self.screen.counted & self.screen.distant
            if self.receiver.blocking_range_db is None:
                concerned["blocking_not_judged"] = blocking.candidates(self.screen)
        return [
            note(code, transmitters=self.scene.names(flags))
            for code, flags in concerned.items()
            if flags.any()
        ]

    def _ambient_noise_notes(self) -> list[Note]:
        """§7.5 asks that real conditions count the noise from outside, which (45) leaves out."""
        noise_dbw = ambient_noise_dbw(self.receiver, self.receiver.necessary_bandwidth_hz)
        q_db = None if noise_dbw is None else self.q_db(self.interference_w + to_watts(noise_dbw))
        return [] if q_db is None else [note("course_ambient_noise", q=round(q_db, 2))]

    def _add_q_without_fdr(self, result: ReceiverResult) -> None:
        """(26) credits rejection where there is none; show what Q would be without it."""
        main = next((check for check in self.checks if check.mechanism == "main"), None)
        if main is None or self.screen is None:
            return
        channel_hz, names, credited_w = self.screen.bandwidth_hz, [], 0.0
        for index, level_dbw in zip(main.transmitter.tolist(), main.level_dbw, strict=True):
            emission_hz = self.scene.necessary_bandwidth_hz.item(index)
            offset_hz = abs(self.exposure.offset_hz.item(index))
            if emission_hz < channel_hz and is_nested(offset_hz, emission_hz, channel_hz):
                names.append(self.scene.ids[index])
                credited_w += to_watts(self.exposure.input_dbw[index]) - to_watts(level_dbw)
        if names and (q_db := self.q_db(self.interference_w + credited_w)) is not None:
            result["q_without_fdr_db"] = reported(q_db)
            result["notes"].append(note("narrow_signal_fdr", transmitters=names, q=round(q_db, 2)))
