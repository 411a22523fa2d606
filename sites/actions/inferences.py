"""What imports have inferred at a registered site: kept by record, so that it outlives a rename."""

from collections import defaultdict

from compute.sitefile.document import SiteDocument, list_of
from core.records.models import Change
from sites.importing.inferences.simplex import KEY, groups_like_imported
from sites.importing.inferences.tracker import Inference, Inferences
from sites.models import Antenna, Assignment, InferredValues, Site, Station

# A site file's list and an id in it, with the key of that record in the register.
Keys = dict[tuple[str, str], int]


def inferences_of(site: Site, document: SiteDocument) -> Inferences:
    """`document` is the site's export. Releases up to 1.1 kept no record, so theirs is traced."""
    keys = _keys(site)
    if stored := InferredValues.objects.filter(site=site).first():
        names = {(kind, pk): name for (kind, name), pk in keys.items()}
        found = {
            (kind, names[kind, pk], key): Inference(value, basis)
            for kind, pk, key, value, basis in stored.entries
            if (kind, pk) in names
        }
    else:
        found = _traced(site, groups_like_imported(document), keys)
    # Whoever made a simplex station of the radios has confirmed their group.
    confirmed = Assignment.objects.filter(site=site, station__mode=Station.Mode.SIMPLEX)
    for kind, name in confirmed.values_list("kind", "name"):
        found.pop((list_of(kind), name, KEY), None)
    return found


def keep_inferences(site: Site, inferences: Inferences) -> None:
    keys = _keys(site)
    entries = [
        [kind, keys[kind, name], key, *inference]
        for (kind, name, key), inference in inferences.items()
    ]
    InferredValues.objects.update_or_create(site=site, defaults={"entries": entries})


def _keys(site: Site) -> Keys:
    antennas = Antenna.objects.filter(site=site).values_list("name", "pk")
    radios = Assignment.objects.filter(site=site).values_list("kind", "name", "pk")
    keys: Keys = {("antennas", name): pk for name, pk in antennas}
    return keys | {(list_of(kind), name): pk for kind, name, pk in radios}


def _traced(site: Site, candidates: Inferences, keys: Keys) -> Inferences:
    """The change log shows each pair's frequencies when it was marked, and a mark set by itself."""
    if not candidates:
        return {}
    marked = {}
    log = Change.objects.filter(scope=site.log_scope, record_type="assignment").order_by("id")
    for pk, before, after in log.values_list("record_id", "before", "after").iterator():
        if after and after.get(KEY) != (before or {}).get(KEY):
            is_retuned = after["frequency_mhz"] != (before or {}).get("frequency_mhz")
            marked[pk] = after["frequency_mhz"], is_retuned
    groups: dict[str, Inferences] = defaultdict(dict)
    came_with_a_frequency = set()
    for slot, inference in candidates.items():
        frequency_mhz, is_retuned = marked.get(keys[slot[:2]], (inference.basis, True))
        groups[inference.value][slot] = inference._replace(basis=frequency_mhz)
        if is_retuned:
            came_with_a_frequency.add(inference.value)
    return {s: found for name in came_with_a_frequency for s, found in groups[name].items()}
