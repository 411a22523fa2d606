"""The field estimate's layout for a batch of channels, and for each one of them."""

from compute.methods.field.completion import completed_radio
from compute.methods.field.layout import FieldLayout
from compute.methods.field.sweep.gains import SweptGains
from compute.methods.field.sweep.stages import RankedStages
from compute.methods.tuning import Batch, Tuning
from compute.physics.coupling_rules import CouplingRules
from compute.physics.scene import Scene
from compute.sitefile.models import Site
from compute.units import Ints


class LaidOutBatch(Batch):
    """A study of one of its scenes finds the layout there, and shares all it can with the rest."""

    def __init__(
        self, tuning: Tuning, completed: Site, rules: CouplingRules, channels: Ints
    ) -> None:
        scene = Scene(completed)
        self._tied = [list(map(completed_radio, tuning.tied_on(c))) for c in channels.tolist()]
        scene.listening = [(r.antenna, r.frequency_hz) for on_one in self._tied for r in on_one]
        scene.listening += [(r.antenna, r.frequency_hz) for r in tuning.others]
        super().__init__(tuning, scene, channels)
        self._rules, self._whole = rules, FieldLayout.of_retuned(self.swept, rules)
        self._latest: FieldLayout | None = None
        if len(self.copies):
            self._gains = SweptGains(self._whole.emitters, self.copies)
            self._whole.gains.in_output_stages = self._gains.of_site
            self.stages = RankedStages(self._gains, tuning.channels_hz)

    def on(self, slot: int) -> Scene:
        scene = super().on(slot)
        scene.receivers = {**scene.receivers, **{r.id: r for r in self._tied[slot]}}
        latest = self._latest
        self._latest = (
            latest.retuned(scene) if latest else FieldLayout.of_retuned(scene, self._rules)
        )
        if len(self.copies):
            self._latest.gains.in_output_stages = self._gains.on(slot)
        else:
            self._latest.gains = self._whole.gains
        return scene
