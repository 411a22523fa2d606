"""Which of the overlapping cellular bands a site works in."""

from collections.abc import Iterable

from compute.physics.scene import Scene
from compute.sitefile.models import Radio, Site
from compute.typical.bands import likeliest_bands
from compute.typical.classifying import may_be_cellular, traits_of
from compute.units import Ints


def bands_of_site(scene: Scene) -> Ints:
    """The `likeliest_bands` of a scene's site. A scene that a search has retuned keeps them."""
    while scene.origin is not None:
        scene = scene.origin.scene
    site = scene.site
    return scene.derived(bands_of_site, lambda: _likeliest(site))


def _likeliest(site: Site) -> Ints:
    return likeliest_bands(_cellular_hz(site.transmitters), _cellular_hz(site.receivers))


def _cellular_hz(radios: Iterable[Radio]) -> list[int]:
    return [radio.frequency_hz for radio in radios if may_be_cellular(traits_of(radio))]
