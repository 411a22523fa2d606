"""The field estimate in plain loops, on a site's document. It shares no code with `compute`.

It knows given and unknown isolations, free space between antennas without patterns, shared
antennas, and band-pass, notch and duplexer filters. Every product counts, however faint.
Frequencies are in hertz, and tables hold the best, the typical and the worst figure.
"""

import math
from itertools import product
from typing import NamedTuple

from tests.support.references import equipment_reference as equipment
from tests.support.references.junction_reference import junction_products
from tests.support.references.plain_formulas import (
    along_log,
    band,
    butterworth_db,
    db,
    down_db,
    envelope_db,
    hz,
    is_real,
    is_wide,
    landing_products,
    listed_filters_db,
    mean,
    share_db,
    trusted_filters,
    watts,
    ways_db,
    width,
)
from tests.support.references.ways_reference import (
    in_free_space_db,
    mismatch_db,
    stop_band_db,
    unplaced_db,
)

CASES = ("best", "typical", "worst")
KT0_DBW, DAMAGE_DBW, TEST_CARRIER_DBW = -204, -20, 10 * math.log10(20)
CONVERSION_LOSS_DB = (25, 10, 5)
DUPLEXER_DB, ISOLATOR_DB = (105, 90, 60), (60, 30, 0)
BAND_PASS_SECTIONS_AND_DB = ((3, 90), (2, 70), (1, 0))
NOISE_DB, SPURIOUS_DB, PIM_DBC = (-10, 0, 10), (20, 10, -10), (-165, -155, -130)
NARROW_NOISE = ((25e3, -125), (1e6, -150), (10e6, -165))
WIDE_NOISE = ((0.5, -45), (1, -48), (2.5, -65), (10, -90))


class Part(NamedTuple):
    mechanism: str
    transmitters: frozenset
    level_dbw: float


class Reference:
    """One receiver in one case. `parts` are all that it takes in, and `socket_dbw` its carriers."""

    def __init__(self, document, rx, case):
        self.site, self.rx, self.case = document, rx, CASES.index(case)
        self.antennas = {antenna["id"]: antenna for antenna in document["antennas"]}
        self.inside = self.station(rx)
        group = rx.get("simplex_group")
        heard = [
            t for t in document["transmitters"] if not group or t.get("simplex_group") != group
        ]
        thermal_dbw = KT0_DBW + db(width(rx))
        self.own_noise_dbw = max(rx["sensitivity_dbw"] - rx["protection_ratio_db"], thermal_dbw + 2)
        if "noise_figure_db" in rx:
            self.own_noise_dbw = thermal_dbw + rx["noise_figure_db"]
        way_db = rx.get("feeder_loss_db", 0) + listed_filters_db(rx, (hz(rx), hz(rx)))
        ambient_dbw = thermal_dbw + rx.get("ambient_noise_db", -math.inf) - way_db
        self.noise_w = watts(self.own_noise_dbw) + watts(ambient_dbw)
        self.socket_dbw = {t["id"]: self.arriving_dbw(t, band(t), hz(t)) for t in heard}
        self.at_first_stage_dbw = {
            t["id"]: self.socket_dbw[t["id"]] - self.protection_db(t) for t in heard
        }
        found = [(name, [t], level) for t in heard for name, level in self.alone(t)]
        for members, inside_db in landing_products(heard, rx):
            signals = [t for t, *_ in members]
            found += [(name, signals, level + inside_db) for name, level in self.mixed(members)]
        found += [("passive_intermod", *made) for made in self.passive(heard)]
        self.parts = [Part(name, frozenset(t["id"] for t in ts), dbw) for name, ts, dbw in found]

    def loss_db(self, off=frozenset()):
        total_w = sum(watts(p.level_dbw) for p in self.parts if not p.transmitters & off)
        return db(1 + total_w / self.noise_w)

    def is_damaged(self, off=frozenset()):
        on = [level for name, level in self.at_first_stage_dbw.items() if name not in off]
        return db(sum(map(watts, on))) > DAMAGE_DBW

    def fails(self, off=frozenset()):
        return self.is_damaged(off) or self.loss_db(off) > self.rx.get("allowed_loss_db", 3)

    def application_fails(self):
        if self.rx.get("status") == "planned":
            return self.fails()
        planned = {t["id"] for t in self.site["transmitters"] if t.get("status") == "planned"}
        by_themselves = self.fails(off=set(self.socket_dbw) - planned)
        turns = not self.fails(planned) or self.is_damaged() > self.is_damaged(planned)
        worsens = self.loss_db() - self.loss_db(planned) >= 0.1
        return by_themselves or (self.fails() and (turns or worsens))

    def range_db(self, key):
        if is_real(self.rx, key):
            return self.rx[key]
        return equipment.range_db(self.rx, key, self.case, self.is_on_dish(self.rx))

    def is_on_dish(self, radio):
        return self.antennas[radio["antenna"]]["gain_dbi"] > 27

    def station(self, radio):
        return equipment.station(radio, radio is self.rx, self.is_on_dish(radio))

    def built_in_db(self, t, edges):
        f = equipment.nearest(hz(t), edges)
        return equipment.band_filter_db(self.station(t), f, self.case)

    def filters_db(self, radio, edges):
        loss_db = listed_filters_db(radio, edges) + stop_band_db(radio, edges, self.case)
        if "filters" not in radio.get("unknown", []):
            return loss_db
        passed, times = (1.1 * width(radio), 4) if is_wide(radio) else (0.003 * hz(radio), 1)
        nearest = min(max(hz(radio), edges[0]), edges[1])
        # A better case never has less than a worse one, as a steeper filter would near its centre.
        return loss_db + max(
            min(butterworth_db(nearest, hz(radio), passed, times * sections), most_db)
            for sections, most_db in BAND_PASS_SECTIONS_AND_DB[self.case :]
        )

    def between_antennas_db(self, source, sink, f):
        a, b = self.antennas[source["antenna"]], self.antennas[sink["antenna"]]
        for given in self.site["isolations"]:
            if set(given["antennas"]) == {a["id"], b["id"]} and not given.get("assumed"):
                return given["isolation_db"]
        if "x_m" not in a or "x_m" not in b:
            return unplaced_db(self.site, a, b, f, hz(source) / hz(sink), self.case)
        return in_free_space_db(self.site, a, b, f, self.case)

    def beyond_duplexer_db(self, t, edges):
        """What a shared antenna's port isolation adds to the branches: the greater counts."""
        antenna, radios = self.antennas[t["antenna"]], (t, self.rx)
        branches_db = sum(listed_filters_db(radio, edges, "duplexer") for radio in radios)
        both = all(any(x["kind"] == "duplexer" for x in trusted_filters(r)) for r in radios)
        port_db = antenna.get("port_isolation_db", 0 if both else DUPLEXER_DB[self.case])
        return max(port_db - branches_db, 0)

    def arriving_dbw(self, t, edges, f):
        """What the socket would get if all of a transmitter's power lay in this band."""
        if t["antenna"] == self.rx["antenna"]:
            loss_db = self.beyond_duplexer_db(t, edges)
        else:
            loss_db = self.between_antennas_db(t, self.rx, f)
        for radio in (t, self.rx):
            loss_db += radio.get("feeder_loss_db", 0) + self.filters_db(radio, edges)
        return t["power_dbw"] - loss_db

    def preselector_db(self, t):
        rx = self.rx
        if "preselector" in rx:
            return down_db(rx["preselector"]["response"], hz(t) - hz(rx))
        is_open = equipment.kind_and_misfit(rx, self.is_on_dish(rx))[0] == "satellite"
        usual_db = min(butterworth_db(hz(t), hz(rx), (0.4 if is_open else 0.1) * hz(rx), 2), 60)
        f = equipment.nearest(hz(rx), band(t))
        band_db = equipment.band_filter_db(self.inside, f, self.case, is_receiver=True)
        return band_db + (1 - self.inside.belonging) * usual_db * (CASES[self.case] != "worst")

    def credit_db(self, t):
        offset = abs(hz(t) - hz(self.rx))
        return equipment.credit_db(self.rx, self.preselector_db(t), offset, self.inside.belonging)

    def protection_db(self, t):
        credit_db, belonging = self.credit_db(t), self.inside.belonging
        return belonging * credit_db + (1 - belonging) * min(credit_db, 30)

    def blocking_db(self, t):
        """The range against one carrier, with the input filter's part."""
        rx, credit_db, range_db = self.rx, self.credit_db(t), self.range_db("blocking_range_db")
        if not is_real(rx, "blocking_range_db"):
            offset = abs(hz(t) - hz(rx))
            range_db += equipment.blocking_by_offset_db(rx, offset, self.is_on_dish(rx))
        elif self.inside.belonging:
            held_db = max(range_db + 77.7 + rx["sensitivity_dbw"], 0)
            credit_db = min(credit_db, max(self.preselector_db(t) - held_db, 0))
        return range_db + credit_db

    def harmonic_db(self, t, n):
        down = t.get("spurious_attenuation_db", min(43 + t["power_dbw"], 70))
        if not is_real(t, "spurious_attenuation_db"):
            down += SPURIOUS_DB[self.case] + (4, 2, 0)[self.case] * db(max(n / 3, 1))
            down += self.built_in_db(t, (n * hz(t), n * hz(t)))
            down += self.station(t).belonging * max(t["power_dbw"] + 43 - down, 0)
        return down + 2 * db(max(n / 10, 1))

    def alone(self, t):
        rx, channel = self.rx, (hz(self.rx), width(self.rx))
        in_channel_dbw = self.arriving_dbw(t, band(rx), hz(rx))
        yield "in_channel", self.taken_in_dbw(t)
        yield "transmitter_noise", in_channel_dbw + self.noise_dbc(t)
        for n in range(2, int(hz(rx) / hz(t)) + 3):
            down = self.harmonic_db(t, n)
            yield "harmonic", in_channel_dbw - down + share_db(n * hz(t), n * width(t), *channel)
        for spur in t.get("spurs", []):
            inside_db = share_db(hz(spur), width(t), *channel)
            yield "spur", in_channel_dbw - spur["attenuation_db"] + inside_db
        at_no_range_dbw = self.own_noise_dbw + self.socket_dbw[t["id"]] - rx["sensitivity_dbw"]
        yield "blocking", at_no_range_dbw - self.blocking_db(t)
        for centre in self.spurious_centres():
            level_dbw = at_no_range_dbw + share_db(hz(t), width(t), centre, width(rx))
            yield "spurious_channel", level_dbw - self.range_db("spurious_range_db")

    def taken_in_dbw(self, t):
        rx, mask, response = self.rx, t.get("mask"), self.rx.get("if_response")
        has_curves = mask and response
        sent = hz(mask[-1], "width_mhz") if has_curves else width(t)
        taken = hz(response[-1], "width_mhz") if has_curves else width(rx)
        low = max(hz(t) - sent / 2, hz(rx) - taken / 2)
        high = min(hz(t) + sent / 2, hz(rx) + taken / 2)
        if high <= low:
            if has_curves or abs(hz(t) - hz(rx)) > 3 * width(rx) + width(t) / 2:
                return -math.inf
            gained_db = 50 * self.inside.belonging * min((low - high) / 5e6, 1)
            gained_db *= not is_real(rx, "selectivity_db")
            return self.socket_dbw[t["id"]] - self.range_db("selectivity_db") - gained_db
        share = (high - low) / sent
        if has_curves:

            def passed(f):
                return watts(-down_db(mask, f - hz(t)) - down_db(response, f - hz(rx)))

            share *= mean(passed, low, high, 600)
            share /= mean(lambda offset: watts(-down_db(mask, offset)), 0, sent / 2, 600)
        return self.arriving_dbw(t, (low, high), hz(t)) + db(share)

    def noise_dbc(self, t):
        points = NARROW_NOISE
        if "noise_floor" in t:
            points = [(hz(p, "offset_mhz"), p["dbc_per_hz"]) for p in t["noise_floor"]]
        elif is_wide(t):
            points = [(times * width(t), dbc - db(width(t))) for times, dbc in WIDE_NOISE]
        per_hz = mean(lambda f: watts(along_log(points, abs(f - hz(t)))), *band(self.rx), 16)
        spread_db = 0 if is_real(t, "noise_floor") else NOISE_DB[self.case]
        per_hz_dbc, is_given = db(per_hz) + spread_db, is_real(t, "noise_floor")
        inside = self.station(t)
        taken_db = equipment.noise_taken_db(t, inside, self.rx, per_hz_dbc, self.case, is_given)
        return per_hz_dbc - taken_db + db(width(self.rx))

    def spurious_centres(self):
        if not is_real(self.rx, "if_mhz"):
            return set()
        tuned, between = hz(self.rx), hz(self.rx, "if_mhz")
        oscillator = tuned + (between if self.rx["lo_side"] == "high" else -between)
        every = product(range(1, 6), range(1, 6), (1, -1))
        centres = {abs(q * oscillator + sign * between) / g for q, g, sign in every}
        return {f for f in centres if abs(f - tuned) > width(self.rx) / 2} | {between}

    def mixed(self, taken):
        """One product's whole level at the socket, from each place that makes it."""
        members = [(t, added + subtracted) for t, added, subtracted in taken]
        cs, peaks_db = [c for _, c in members], envelope_db(taken)
        order, mixes_with_itself = sum(cs), any(p and q for _, p, q in taken)
        behind = [self.socket_dbw[t["id"]] - self.preselector_db(t) for t, _ in members]
        yield "receiver_intermod", min(self.front_end_dbw(cs, behind) + peaks_db, *behind)
        if len(members) == 1 or (mixes_with_itself and order > 3):
            return
        for own, _ in members if order in (2, 3, 5) else []:
            power_dbw = own["power_dbw"]
            others = [(c, self.entering_dbw(t, own)) for t, c in members if t is not own]
            made_dbw = power_dbw + sum(c * (level - power_dbw) for c, level in others) + peaks_db
            made_dbw += ways_db(cs) - ways_db((order - order // 2, order // 2))
            made_dbw -= own.get("conversion_loss_db", CONVERSION_LOSS_DB[self.case])
            made_dbw = min(made_dbw, power_dbw, *(level for _, level in others))
            way_db = self.arriving_dbw(own, band(self.rx), hz(self.rx)) - power_dbw
            yield "transmitter_intermod", made_dbw + way_db - self.built_in_db(own, band(self.rx))

    def front_end_dbw(self, cs, levels_dbw):
        rx, order, noise_dbw = self.rx, sum(cs), self.own_noise_dbw
        total_dbw = sum(c * level for c, level in zip(cs, levels_dbw, strict=True))
        total_dbw -= 2 * db(2) if cs == [2] else 0
        if order == 2 and "iip2_dbm" in rx:
            return total_dbw - (rx["iip2_dbm"] - 30)
        range_db = self.range_db("intermod_range_db")
        if order > 2 and "iip3_dbm" in rx:
            range_db = (2 * (rx["iip3_dbm"] - 30) + noise_dbw) / 3 - rx["sensitivity_dbw"]
        excess_db = total_dbw - order * (rx["sensitivity_dbw"] + range_db)
        if order == 2:
            return noise_dbw + excess_db
        return noise_dbw + excess_db - (order - 3) * (range_db / 2 + 4) + ways_db(cs) - 2 * db(3)

    def entering_dbw(self, other, own):
        if other["antenna"] == own["antenna"]:
            port_db = self.antennas[own["antenna"]].get("port_isolation_db", math.inf)
            if any(link["kind"] == "duplexer" for link in own.get("filters", [])):
                port_db = math.inf
            loss_db = own.get("combiner_isolation_db", min(DUPLEXER_DB[self.case], port_db))
        else:
            loss_db = self.between_antennas_db(other, own, hz(other))
            loss_db += other.get("feeder_loss_db", 0) + own.get("feeder_loss_db", 0)
        may_be_fitted = "filters" in own.get("unknown", [])
        built_in_db = (30, 25, 20)[self.case] * self.station(own).belonging
        loss_db += own.get("isolator_db", max(ISOLATOR_DB[self.case] * may_be_fitted, built_in_db))
        loss_db += self.built_in_db(own, band(other))
        loss_db += self.filters_db(other, band(other)) + self.filters_db(own, band(other))
        return other["power_dbw"] - loss_db

    def to_junction_db(self, t):
        """At typical values, half of the mismatch lies behind it, unless the isolation is given."""
        names, loss_db = (
            {t["antenna"], self.rx["antenna"]},
            self.between_antennas_db(t, self.rx, hz(t)),
        )
        given = [set(i["antennas"]) for i in self.site["isolations"] if not i.get("assumed")]
        if CASES[self.case] != "typical" or names in given:
            return loss_db
        return loss_db - sum(mismatch_db(self.site, self.antennas[n], hz(t), 1) for n in names) / 2

    def passive(self, heard):
        """Each antenna mixes its own carriers, and the receiver's also those that it picks up."""
        rx = self.rx
        for name, antenna in self.antennas.items():
            carriers, is_own = [], name == rx["antenna"]
            for t in heard:
                sent_dbw = t["power_dbw"] - t.get("feeder_loss_db", 0) - self.filters_db(t, band(t))
                if t["antenna"] == name:
                    carriers.append((t, sent_dbw))
                elif is_own:
                    carriers.append((t, sent_dbw - self.to_junction_db(t)))
            if not carriers:
                continue
            test_dbw = TEST_CARRIER_DBW + antenna.get("pim_dbc", PIM_DBC[self.case])
            test_dbw -= rx.get("feeder_loss_db", 0) + self.filters_db(rx, band(rx))
            if not is_own:
                first = next(t for t in self.site["transmitters"] if t["antenna"] == name)
                test_dbw -= self.between_antennas_db(first, rx, hz(rx))
            least_dbc = db(self.noise_w) - 70 - test_dbw
            for signals, dbc in junction_products(carriers, rx, self.case, least_dbc):
                yield signals, test_dbw + dbc


def verdict(fails_by_case):
    best, _, worst = fails_by_case
    return "incompatible" if best else "incomplete" if worst else "compatible"
