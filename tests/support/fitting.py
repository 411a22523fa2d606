"""A blocked receiver, and parts to fit to it."""

from tests.support.builders import receiver, site, transmitter

CAVITY = {
    "kind": "band_pass",
    "centre_mhz": 150,
    "bandwidth_mhz": 0.4,
    "rejection_db": 40,
    "insertion_loss_db": 1,
}
USELESS = {"kind": "low_pass", "cutoff_mhz": 1000, "rejection_db": 40}


def pad(loss_db):
    return {"kind": "measured", "name": "Pad", "points": [[1, loss_db], [2000, loss_db]]}


def blocked(**of_receiver):
    """T arrives at −40 dBW, 5 dB above what blocks R, and does no other harm."""
    quiet = [{"offset_mhz": 0.1, "dbc_per_hz": -220}, {"offset_mhz": 10, "dbc_per_hz": -220}]
    victim = receiver("R", 150, blocking_range_db=95, **of_receiver)
    return site([transmitter("T", 155, noise_floor=quiet)], [victim])
