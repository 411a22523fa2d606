"""Small sites for tests. Every radio has its own antenna, 50 dB from each receiving one."""

import json
import os
from pathlib import Path

import pytest

from compute import assess, parse_site

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"


def require(available, reason):
    """Outside CI a missing service or folder skips the test. In CI it fails."""
    if not available:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)


def shared_path(name):
    require((SHARED / name).exists(), f"../shared/{name} is not beside the checkout")
    return SHARED / name


def example(name):
    """The roof comes without its filters and ranges, which leaves more to find and to cure."""
    site = json.loads((ROOT / "examples" / "sites" / f"{name}.json").read_text())
    if name == "roof":
        del site["frequency_ranges"]
        for radio in site["transmitters"] + site["receivers"]:
            radio.pop("filters", None)
    return site


def trial(name):
    """A site that must not get a plain pass, or the clean one, and the method that it is for."""
    [path] = (ROOT / "tests" / "trials" / "wrong-passes").glob(f"{name}.*.json")
    return json.loads(path.read_text()), path.suffixes[-2][1:]


def curve(*points):
    return [{"down_db": down, "width_mhz": width} for down, width in points]


def without_none(record):
    return {key: value for key, value in record.items() if value is not None}


def transmitter(name, frequency_mhz, **changes):
    return without_none(
        {
            "id": name,
            "antenna": f"{name} antenna",
            "frequency_mhz": frequency_mhz,
            "power_dbw": 10,
            "necessary_bandwidth_mhz": 0.01,
            "mask": curve((3, 0.01), (30, 0.016), (60, 0.03)),
            "spurious_attenuation_db": 70,
            "out_of_band_attenuation_db": 60,
            **changes,
        }
    )


def receiver(name, frequency_mhz, **changes):
    return without_none(
        {
            "id": name,
            "antenna": f"{name} antenna",
            "frequency_mhz": frequency_mhz,
            "necessary_bandwidth_mhz": 0.01,
            "sensitivity_dbw": -140,
            "protection_ratio_db": 10,
            "if_mhz": 21.4,
            "lo_side": "high",
            "if_response": curve((3, 0.01), (30, 0.016), (70, 0.03)),
            "preselector": {"response": curve((3, 2000), (60, 4000))},
            "blocking_range_db": 110,
            "intermod_range_db": 70,
            "spurious_range_db": 110,
            "selectivity_db": 70,
            "wanted": {"level_dbw": -110},
            **changes,
        }
    )


def site(transmitters, receivers, isolation_db=50):
    """With the defaults each transmitter arrives at −40 dBW. `None` leaves free space."""
    sending = list(dict.fromkeys(radio["antenna"] for radio in transmitters))
    receiving = list(dict.fromkeys(radio["antenna"] for radio in receivers))
    pairs = {frozenset((a, b)) for a in sending for b in receiving if a != b}
    return {
        "format": "emcsite/1",
        "name": "Test site",
        "antennas": [
            {"id": name, "x_m": 100 * index, "y_m": 0, "h_m": 20, "gain_dbi": 0}
            for index, name in enumerate(dict.fromkeys(receiving + sending))
        ],
        "isolations": [
            {"antennas": pair, "isolation_db": isolation_db}
            for pair in sorted(map(sorted, pairs))
            if isolation_db is not None
        ],
        "transmitters": transmitters,
        "receivers": receivers,
    }


def result_of(document, method="gost", **options):
    return assess(parse_site(document), method, options)


def first_receiver(document, method="gost", **options):
    return result_of(document, method, **options)["receivers"][0]


def found(receiver_result, mechanism):
    return [f for f in receiver_result["findings"] if f["mechanism"] == mechanism]


def small_mast():
    """Two antennas and two radios. The upper antenna's height and gain are assumed."""
    upper = {"id": "Upper", "x_m": 0, "y_m": 0.25, "h_m": 30, "assumed": ["gain_dbi", "h_m"]}
    lower = {"id": "Lower", "x_m": 3, "y_m": 2, "h_m": 20}
    sender = {"id": "Base TX", "antenna": "Upper", "frequency_mhz": 155, "power_dbw": 10}
    victim = {"id": "Base RX", "antenna": "Lower", "frequency_mhz": 150, "sensitivity_dbw": -147}
    return {
        "format": "emcsite/1",
        "name": "Small mast",
        "antennas": [antenna | {"gain_dbi": 2} for antenna in (upper, lower)],
        "transmitters": [sender | {"emission": "11K0F3E"}],
        "receivers": [victim | {"emission": "11K0F3E", "protection_ratio_db": 12}],
    }
