"""A mixer's stages as the kernel sweeps them."""

from weakref import WeakKeyDictionary

import numpy as np

from compute.methods.field.mechanisms.mixers import Gains, Mixer, OutputStages
from compute.methods.field.sweep.gains import SweptGains
from compute.products.channel_sums_kernel import OWN_STAGE, StageLevels, SweptStages
from compute.products.summing import ranked_signals
from compute.units import Ints


class RankedStages:
    """Those that all receivers share are ranked once."""

    def __init__(self, gains: SweptGains, channels_hz: Ints) -> None:
        self._gains, self.copies = gains, gains.copies
        self._step_hz = int(np.diff(channels_hz[:2]).sum()) or 1
        self._fixed = np.delete(np.arange(gains.of_copies_db.shape[1]), gains.sender)
        self._known: WeakKeyDictionary[Gains, dict[int, SweptStages]] = WeakKeyDictionary()

    def of(self, mixer: Mixer, case: int) -> SweptStages:
        by_case = self._known.setdefault(mixer.gains, {})
        if case not in by_case:
            by_case[case] = self._ranked(mixer, case)
        return by_case[case]

    def levels(self, mixer: Mixer, case: int) -> StageLevels:
        rows, way_out_db = self._rows(mixer), mixer.way_out.total[case]
        varies, swept_out_db = np.zeros(len(rows), bool), np.zeros(len(self.copies))
        if isinstance(mixer, OutputStages):
            varies[-1], swept_out_db = True, way_out_db[self.copies]
        reference_dbw = mixer.reference.total[case, rows]
        return StageLevels(
            base_dbw=reference_dbw + mixer.conversion.total[case, rows],
            reference_dbw=reference_dbw,
            out_db=np.where(varies, swept_out_db.max(), way_out_db[rows]),
            varies=varies,
            swept_out_db=swept_out_db,
        )

    def _rows(self, mixer: Mixer) -> Ints:
        """Output stages are numbered as their transmitters, and the swept one's comes last."""
        if isinstance(mixer, OutputStages):
            return np.append(self._fixed, self._gains.sender)
        return np.arange(len(mixer.own))

    def _ranked(self, mixer: Mixer, case: int) -> SweptStages:
        copies, fixed, rows = self.copies, self._fixed, self._rows(mixer)
        gain_db, stage, own = mixer.gains.db[case], rows.copy(), mixer.own[rows]
        top_db = gain_db[rows[:, None], fixed]
        if isinstance(mixer, OutputStages):
            swept_db = self._gains.of_copies_db[case, rows]
            stage[-1], own[-1], swept_db[-1] = OWN_STAGE, -1, 0
            top_db[-1] = gain_db[copies[:, None], fixed].max(axis=0)
        else:
            swept_db = gain_db.take(copies, axis=1)
        top_db, order = ranked_signals(top_db)
        return SweptStages(
            copies=copies,
            step=self._step_hz,
            gain_db=np.ascontiguousarray(gain_db),
            stage=stage,
            own=own,
            ranked=fixed[order],
            top_db=top_db,
            swept_db=swept_db,
            top_swept_db=swept_db.max(axis=1),
        )
