"""One transmitter's signal mixes in another's output stage, and the product is radiated."""

import numpy as np

from compute.methods.extended.receiver import CheckedReceiver, whole_product_dbw
from compute.methods.field.level_budget import TYPICAL
from compute.methods.field.mechanisms.intermod import ProductRows
from compute.products.two_signals import third_order_products
from compute.results.extended import Check, CheckRow
from compute.units import Flags, reported

CHECK = "transmitter_intermod"


def check(checked: CheckedReceiver) -> Check | None:
    """The products that a conversion loss speaks of: two signals, at order 3.

    Data is asked only of the transmitters whose product would land in the channel.
    """
    known = checked.of_known_width(CHECK)
    if not checked.has_limit(CHECK):
        return None
    landing = _landing(checked, known)
    no_loss = np.isnan(checked.scene.output_stages.conversion_loss_db[landing.stage])
    checked.lack(CHECK, "conversion_loss_db", np.unique(landing.stage[no_loss]))
    made = _judged(checked, landing.chosen(~no_loss)) if not no_loss.all() else None
    if made or any(omission["check"] == CHECK for omission in checked.omissions):
        return made
    return Check(receivers_assessed=1, over_limit=0, rows=[])


def _landing(checked: CheckedReceiver, among: Flags) -> ProductRows:
    """Each product is made twice: once in each of its two transmitters."""
    victim = checked.victim
    members, coefficients = third_order_products(
        checked.scene.frequency_hz,
        victim.emitters.width_hz,
        among,
        checked.receiver.frequency_hz,
        victim.bandwidth_hz,
    )
    own, other = np.hstack([members, members[::-1]])
    own_times, other_times = np.hstack([coefficients, coefficients[::-1]])
    return ProductRows(
        own,
        np.column_stack([own, other, other]),
        np.column_stack([own_times, other_times, np.zeros_like(own)]),
        np.zeros((len(own), 3), np.int64),
    )


def _judged(checked: CheckedReceiver, landing: ProductRows) -> Check | None:
    [products] = checked.products(CHECK, 3)
    levels = products.in_channel(landing)
    (on_data,) = checked.rest_on_data(CHECK, levels, landing.members).nonzero()
    if not len(on_data):
        return None
    made, levels = landing.chosen(on_data), levels[on_data]
    whole_dbw, in_channel_dbw = whole_product_dbw(levels), levels.total[TYPICAL]
    entering_dbw = products.mixer.level(made.stage, made.members[:, 1]).total[TYPICAL]
    excess_db = in_channel_dbw - checked.limit_dbw

    def row_of(at: int) -> CheckRow:
        return {
            **checked.product_row(made, at, whole_dbw[at], in_channel_dbw[at]),
            "mixes_in": checked.scene.ids[made.stage[at]],
            "entering_dbw": reported(entering_dbw[at]),
            # An isolator acts twice where the entering signal is the doubled one.
            "isolator_needed_db": reported(max(excess_db[at], 0) / made.multiples[at, 1]),
        }

    return checked.judged(excess_db, row_of)
