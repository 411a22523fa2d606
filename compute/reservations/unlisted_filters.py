"""A pass that rests on the unlisted filters of planned radios, and the rejection that it needs."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import partial

from compute.methods.field.application import effect_of_planned
from compute.methods.field.companion import field_study_for
from compute.methods.field.level_budget import TYPICAL, WORST
from compute.methods.field.study import FieldStudy
from compute.methods.study import Study
from compute.physics.scene import Scene, signal_width_hz
from compute.reservations.alternative import Alternative, NewValues, SiteRecord, revised_site
from compute.results.result import Doubt, ReceiverResult, RejectionNeeded
from compute.sitefile.filters import Filter, fitted_parts
from compute.sitefile.models import Radio, Receiver
from compute.typical import figures
from compute.units import to_mhz

_CODE = "unlisted_filters_decide"
# The estimate is not good to a decibel, and every figure tried costs a study.
_LADDER_DB = range(0, 125, 5)
_HIGHEST_HZ = 10**12

_Band = tuple[int, int]


class UnlistedFilters:
    """Asks the field estimate how a receiver fares if the planned radios have only what they list.

    A radio on the air is taken to have been engineered, but a planned one is yet to be built.
    """

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._senders = [t.id for t in scene.transmitters if _is_doubted(t)]
        self._scenes: dict[tuple[int, int], Scene] = {}

    def doubt(self, study: Study, result: ReceiverResult) -> Doubt | None:
        """None if the receiver passes without these filters, or fails even with them."""
        if not self._senders and not _is_doubted(study.receiver):
            return None
        given, case = field_study_for(study), _case_of_pass(study, result)
        passes = [not fails for fails in _fails(given, case)]
        if not any(passes):
            return None
        studies: dict[tuple[int, int], FieldStudy] = {}

        def tried(transmit_db: int, receive_db: int) -> FieldStudy:
            key = transmit_db * bool(self._senders), receive_db * _is_doubted(study.receiver)
            if key not in studies:
                studies[key] = FieldStudy(self._scene_with(*key), study.receiver, given.options)
            return studies[key]

        def turned(transmit_db: int, receive_db: int) -> list[bool]:
            failures = _fails(tried(transmit_db, receive_db), case)
            return [was and fails for was, fails in zip(passes, failures, strict=True)]

        of_receiver, of_application = turned(0, 0)
        if not (of_receiver or of_application):
            return None
        needs, most_db = [], _LADDER_DB[-1]
        if not any(turned(most_db, most_db)):
            step = bisect_left(_LADDER_DB, True, key=lambda db: not any(turned(db, most_db)))
            transmit_db = _LADDER_DB[step]
            step = bisect_left(_LADDER_DB, True, key=lambda db: not any(turned(transmit_db, db)))
            receive_db = _LADDER_DB[step]
            met = tried(transmit_db, receive_db)
            needs += self._of_senders(tried(0, receive_db), met, case, transmit_db)
            needs += _of_receiver(tried(transmit_db, 0), met, case, receive_db)
        doubted = [*self._senders, *([study.receiver.id] if _is_doubted(study.receiver) else [])]
        return Doubt(
            code=_CODE,
            field="",
            radios=[need["radio"] for need in needs] or doubted,
            of_receiver=of_receiver,
            of_application=of_application,
            needs=needs,
        )

    def _of_senders(
        self, bare: FieldStudy, met: FieldStudy, case: int, rejection_db: int
    ) -> list[RejectionNeeded]:
        at_mhz = [bare.receiver.frequency_mhz]
        return [
            RejectionNeeded(radio=name, is_receiver=False, rejection_db=rejection_db, at_mhz=at_mhz)
            for name in _quietened(bare, met, case)
            if name in self._senders
        ]

    def _scene_with(self, transmit_db: int, receive_db: int) -> Scene:
        """The planned radios reject just so much, and only on the site's other channels."""
        if (scene := self._scenes.get((transmit_db, receive_db))) is None:
            site = self._scene.site
            revise = partial(
                _with_rejection,
                transmit=(transmit_db, _channels(site.receivers)),
                receive=(receive_db, _channels(site.transmitters)),
            )
            scene = Scene(revised_site(site, [Alternative(_CODE, revise)]), self._scene)
            # Each scene holds a whole layout, so only those without a rejection are kept for good.
            if len(self._scenes) > len(_LADDER_DB):
                self._scenes = {key: s for key, s in self._scenes.copy().items() if not any(key)}
            self._scenes[transmit_db, receive_db] = scene
        return scene


def _is_doubted(radio: Radio) -> bool:
    """Of an assumed chain too, nobody has said that it is there."""
    return radio.is_planned and "filters" in (*radio.unknown, *radio.assumed)


def _case_of_pass(study: Study, result: ReceiverResult) -> int:
    """The estimate's own "compatible" speaks of the worst case. Any other pass is a typical one."""
    return WORST if study.spans and result["application"]["verdict"] == "compatible" else TYPICAL


def _fails(study: FieldStudy, case: int) -> tuple[bool, bool]:
    """The receiver's own verdict in one case, and the application's at it."""
    fails = study.estimate.fails(study.estimate.interference(case))
    if study.receiver.is_planned:
        return fails, fails
    return fails, fails and effect_of_planned(study.estimate, case).fails


def _of_receiver(
    bare: FieldStudy, met: FieldStudy, case: int, rejection_db: int
) -> list[RejectionNeeded]:
    at_mhz = [bare.scene.transmitter(name).frequency_mhz for name in _quietened(bare, met, case)]
    need = RejectionNeeded(
        radio=bare.receiver.id, is_receiver=True, rejection_db=rejection_db, at_mhz=at_mhz
    )
    return [need] if at_mhz else []


def _quietened(bare: FieldStudy, met: FieldStudy, case: int) -> list[str]:
    """The transmitters whose share the rejection lowers. All the others cost under 0.1 dB."""
    before_w, after_w = (s.estimate.interference(case).by_transmitter_w for s in (bare, met))
    return bare.scene.names(before_w - after_w > bare.estimate.noticeable_w(0) / len(before_w))


def _with_rejection(
    record: SiteRecord, transmit: tuple[int, list[_Band]], receive: tuple[int, list[_Band]]
) -> NewValues:
    if not isinstance(record, Radio) or not _is_doubted(record):
        return {}
    listed = fitted_parts(record.filters) if "filters" in record.assumed else record.filters
    rejection_db, channels = receive if isinstance(record, Receiver) else transmit
    added = (_rejecting(record, channels, rejection_db),) if rejection_db else ()
    return {
        "filters": (*listed, *added),
        "unknown": tuple(key for key in record.unknown if key != "filters"),
        "assumed": tuple(key for key in record.assumed if key != "filters"),
    }


def _channel(radio: Radio) -> _Band:
    half_hz = (signal_width_hz(radio) or figures.STAND_IN_WIDTH_HZ) // 2 + 1
    return max(radio.frequency_hz - half_hz, 2), radio.frequency_hz + half_hz


def _channels(radios: Iterable[Radio]) -> list[_Band]:
    return sorted(set(map(_channel, radios)))


def _rejecting(radio: Radio, channels: list[_Band], rejection_db: int) -> Filter:
    points = [(0, 0)]
    for low_hz, high_hz in _stop_bands(channels, _channel(radio)):
        points += [(low_hz - 1, 0), (low_hz, rejection_db), (high_hz, rejection_db)]
        points.append((high_hz + 1, 0))
    in_mhz = tuple((to_mhz(hz), float(db)) for hz, db in (*points, (_HIGHEST_HZ, 0)))
    return Filter.model_construct(kind="measured", points=in_mhz)


def _stop_bands(channels: list[_Band], own: _Band) -> Iterator[_Band]:
    """The channels that do not overlap the radio's own, joined where they touch."""
    joined: list[list[int]] = []
    for low_hz, high_hz in channels:
        if low_hz <= own[1] and own[0] <= high_hz:
            continue
        if joined and low_hz <= joined[-1][1] + 2:
            joined[-1][1] = max(joined[-1][1], high_hz)
        else:
            joined.append([low_hz, high_hz])
    return ((low_hz, high_hz) for low_hz, high_hz in joined)
