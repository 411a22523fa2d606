"""What a result says of the search for distant radios."""

from django.utils.translation import gettext as _

from compute import Site
from core.web.filters import count


def area_sentence(site: Site, is_of_registered_site: bool) -> str:
    """How far the register was searched and what was found, or why it was not searched."""
    area = site.area
    found = {"count": count(len(area.transmitters) + len(area.receivers) if area else 0)}
    if not is_of_registered_site:
        sentence = _("An uploaded file is not screened against the register for distant radios.")
        listed = _("Distant radios that the file itself lists: %(count)s.") % found
        return f"{sentence} {listed}" if area and area.antennas else sentence
    if site.location.latitude_deg is None:
        return _("The site has no coordinates, so no radio on any other site was looked at.")
    if area is None:
        return _("This assessment was made without a search for distant radios.")
    return _(
        "The register was searched to the radio horizon, up to %(distance)s km away. Other "
        "networks' distant radios on the same or adjacent channels: %(count)s."
    ) % {
        "distance": count(round(area.searched_km)),
        "count": count(len(area.transmitters + area.receivers + area.unreadable) + area.left_out),
    }
