"""Licensed sites work, so the field estimate with the typical cards must pass nearly all."""

import pytest

from tests.support.builders import result_of, shared_path
from tests.support.tables import imported

SITES = [
    ("au_acma_sites/narrandera_9892.xlsx", None),
    ("au_acma_sites/stockrington.xlsx", None),
    ("us_amateur/wwara_top3_sites.csv", "Baldi Mtn"),
    ("us_amateur/wwara_top3_sites.csv", "Cougar Mtn"),
    ("us_amateur/wwara_top3_sites.csv", "Tiger Mtn East"),
]


@pytest.mark.slow
def test_few_licensed_receivers_fail():
    receivers = []
    for file, name in SITES:
        path = shared_path("real/registries") / file
        site = imported([(path.name, path.read_bytes())], site=name, assume=True)
        result = result_of(site, "field")
        assert result["to_measure"]
        receivers += result["receivers"]
    assert len(receivers) == 169
    assert sum(receiver["loss_db"]["best"] > 3 for receiver in receivers) <= 2
    assert sum(receiver["loss_db"]["typical"] > 3 for receiver in receivers) <= 0.15 * 169
