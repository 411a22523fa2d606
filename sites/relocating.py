"""A site file's records under other names, or about another origin. Both change them in place."""

from collections.abc import Callable

from compute.sitefile.document import NAMED_LISTS, ListName, RecordEntry, SiteDocument


def rename_records(document: SiteDocument, new_id: Callable[[ListName, str], str]) -> None:
    """With every reference to them. `new_id` takes a record's list and its present id."""
    for kind in NAMED_LISTS:
        for record in document.get(kind, ()):
            record["id"] = new_id(kind, record["id"])
    for isolation in document.get("isolations", ()):
        isolation["antennas"] = [new_id("antennas", name) for name in isolation["antennas"]]
    for radio in (*document.get("transmitters", ()), *document.get("receivers", ())):
        radio["antenna"] = new_id("antennas", radio["antenna"])
        if correspondent := radio.get("wanted", {}).get("transmitter"):
            radio["wanted"] = {"transmitter": new_id("transmitters", correspondent)}
        if selectivity := radio.get("selectivity_db_by_transmitter"):
            radio["selectivity_db_by_transmitter"] = {
                new_id("transmitters", name): db for name, db in selectivity.items()
            }


def shift_antenna(antenna: RecordEntry, shift_m: tuple[float, float], with_centre: bool) -> None:
    """East and north. `with_centre` also moves the centre of the site on which it stands."""
    for key, by_m in zip(("x_m", "y_m"), shift_m, strict=True):
        if key in antenna:
            antenna[key] = round(antenna[key] + by_m, 3)
    if with_centre:
        moves = zip(antenna.get("site_centre_m", (0, 0)), shift_m, strict=True)
        antenna["site_centre_m"] = [round(at_m + by_m, 3) for at_m, by_m in moves]
