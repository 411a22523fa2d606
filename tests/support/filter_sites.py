"""A transmitter and a receiver whose fate rests on their filters."""

from tests.support.builders import trial

PLANNED = {"status": "planned", "unknown": ["filters"]}
# The carrier arrives at −40 dBW, inside the preselector, and this stands −146 + 90 = −56 dBW.
BLOCKED = {
    "blocking_range_db": 90,
    "preselector": {
        "response": [{"down_db": db, "width_mhz": mhz} for db, mhz in ((3, 20), (30, 30), (80, 40))]
    },
}


def pair(sender=(), victim=(), noise_dbc_per_hz=-140):
    """100 W at 165 MHz, 60 dB from a receiver at 160 MHz whose noise is −146 − 12 = −158 dBW."""
    document, _ = trial("clean")
    document["antennas"][1]["x_m"] = 100
    document["isolations"] = [{"antennas": ["A", "B"], "isolation_db": 60}]
    noise = [{"offset_mhz": 1, "dbc_per_hz": noise_dbc_per_hz}]
    document["transmitters"][0] |= {"frequency_mhz": 165, "power_dbw": 20, "noise_floor": noise}
    document["transmitters"][0] |= dict(sender)
    document["receivers"][0] |= {"blocking_range_db": 130, "wanted": {"level_dbw": -80}}
    document["receivers"][0] |= dict(victim)
    return document
