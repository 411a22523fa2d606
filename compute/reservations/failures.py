"""Failures by a printed method that rest on what is not known of the filters."""

from collections.abc import Iterator

from compute.lazy import cached_property
from compute.methods.study import Study
from compute.physics.scene import Scene, signal_width_hz
from compute.reservations.alternative import Alternative, NewValues, SiteRecord, revised_site
from compute.reservations.filter_notes import BY_RANGE, BY_UNLISTED, NOT_TRIED
from compute.reservations.gathering import is_large
from compute.results.result import Doubt, ReceiverResult
from compute.sitefile.filters import Filter
from compute.sitefile.models import Radio
from compute.typical import figures

_HIGHEST_MHZ = 1e6


class FailureReview:
    """The printed methods credit no filter that is unlisted, or beyond its known range.

    A failing receiver is studied again with that credit. If it then passes, the result says so.
    """

    def __init__(self, scene: Scene) -> None:
        self._scene = scene

    def doubts(self, study: Study, result: ReceiverResult) -> Iterator[Doubt]:
        """The kinds of credit that cure a failure alone or, if none does, together."""
        application = result["application"]["verdict"] if "application" in result else None
        failed = result["verdict"] == "incompatible", application == "incompatible"
        if study.spans or not any(failed):
            return
        if is_large(self._scene.site) and not failed[1]:
            # A second study of every failing receiver would double the time.
            if self._has_unlisted:
                yield Doubt(
                    code=NOT_TRIED, field="", radios=[], of_receiver=True, of_application=False
                )
            return
        applying = {
            BY_RANGE: bool(study.exposure.has_filters and study.exposure.beyond_filters.any()),
            BY_UNLISTED: self._has_unlisted,
        }
        codes = tuple(code for code, applies in applying.items() if applies)
        if not codes or not any(cured := self._cured(codes, study, failed)):
            return
        alone = [c for c in codes if len(codes) > 1 and self._cured((c,), study, failed) == cured]
        for code in alone or codes:
            yield Doubt(
                code=code, field="", radios=[], of_receiver=cured[0], of_application=cured[1]
            )

    @cached_property
    def _has_unlisted(self) -> bool:
        return any("filters" in radio.unknown for radio in self._scene.site.radios)

    def _cured(self, codes: tuple[str, ...], study: Study, failed: tuple[bool, bool]) -> list[bool]:
        def credited() -> Scene:
            site = self._scene.site
            # Both kinds revise the same key, so they are applied one after the other.
            for code in codes:
                site = revised_site(site, [Alternative(code, _CREDITS[code])])
            return Scene(site, self._scene)

        scene = self._scene.derived(codes, credited)
        fails = type(study)(scene, scene.receivers[study.receiver.id], study.options).fails()
        return [was and not now for was, now in zip(failed, fails, strict=True)]


def _with_endless_range(record: SiteRecord) -> NewValues:
    if not isinstance(record, Radio) or not record.filters:
        return {}
    return {"filters": tuple(map(_endless, record.filters))}


def _endless(link: Filter) -> Filter:
    """A measured filter keeps the loss of its first and last point."""
    if not link.points:
        return link.model_copy(update={"valid_to_mhz": _HIGHEST_MHZ})
    (first_mhz, first_db), (_, last_db) = link.points[0], link.points[-1]
    below = ((0.0, first_db),) if first_mhz else ()
    return link.model_copy(update={"points": (*below, *link.points, (_HIGHEST_MHZ, last_db))})


def _with_typical_band_pass(record: SiteRecord) -> NewValues:
    if not isinstance(record, Radio) or "filters" not in record.unknown:
        return {}
    band_pass = figures.typical_band_pass(record.frequency_hz, signal_width_hz(record))
    return {"filters": (*record.filters, _endless(band_pass))}


_CREDITS = {BY_RANGE: _with_endless_range, BY_UNLISTED: _with_typical_band_pass}
