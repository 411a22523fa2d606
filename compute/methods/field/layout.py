"""The part of the field estimate that is computed once for all the receivers of a site."""

from copy import copy

from compute.methods.field.completion import completed_site
from compute.methods.field.emitters import Emitters
from compute.methods.field.mechanisms.mixers import SharedGains
from compute.physics.coupling_rules import CouplingRules
from compute.physics.scene import Scene
from compute.physics.time_division import TimeDivision

_KEY = "field layout"


class FieldLayout:
    """A scene's `Emitters`, its mixers' gains and its TDD stations. Get it by `FieldLayout.of`."""

    def __init__(self, completed: Scene, rules: CouplingRules) -> None:
        self.emitters = Emitters(completed, rules)
        self.gains, self.time_division = SharedGains(self.emitters), TimeDivision(completed)

    @classmethod
    def of(cls, scene: Scene, rules: CouplingRules) -> "FieldLayout":
        """Laid out once for a scene, from its site."""

        def laid_out() -> FieldLayout:
            earlier = scene.earlier and cls.of(scene.earlier, rules).emitters.scene
            return cls(Scene(completed_site(scene.site), earlier), rules)

        return scene.derived((_KEY, rules), laid_out)

    @classmethod
    def of_retuned(cls, completed: Scene, rules: CouplingRules) -> "FieldLayout":
        """For a scene that differs from its site. Studies of that scene then find this layout."""
        return completed.derived((_KEY, rules), lambda: cls(completed, rules))

    def retuned(self, scene: Scene) -> "FieldLayout":
        """The layout for the same radios on other frequencies, with the same ones being TDD."""
        layout = copy(self)
        layout.emitters = self.emitters.retuned(scene)
        layout.gains = SharedGains(layout.emitters)
        return scene.derived((_KEY, self.emitters.rules), lambda: layout)
