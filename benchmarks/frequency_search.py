"""A repeater's search over 2,000 channels, beside release 1.1 and beside assessing each channel.

python -m benchmarks.frequency_search [--sites vhf SITE.json …] [--methods field …] [--help]
"""

import json
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from benchmarks.release import COMMIT, call_in, released_tree
from benchmarks.synthetic import MIXES, VHF, Document, synthetic_site
from compute import assess, parse_site
from compute.assessment import METHODS
from compute.planning.changes import apply_changes
from compute.planning.search import SearchRequest
from compute.units import to_hz

CHANNELS, STEP_KHZ, DUPLEX_MHZ = 2_000, 12.5, 4.6


def with_repeater(document: Document, filters: str) -> dict[str, str]:
    """Make a repeater of the first VHF station, and give the ids of its halves."""
    receivers = {receiver["antenna"]: receiver for receiver in document["receivers"]}
    sender = next(
        t
        for t in document["transmitters"]
        if VHF.low_mhz <= t["frequency_mhz"] <= VHF.high_mhz and t["antenna"] in receivers
    )
    receiver = receivers[sender["antenna"]]
    receiver["frequency_mhz"] = round(sender["frequency_mhz"] + DUPLEX_MHZ, 6)
    for radio in (*document["transmitters"], *document["receivers"]) if filters == "all" else ():
        radio["filters"] = [_cavity(radio)]
    for radio, other in ((sender, receiver), (receiver, sender)):
        radio.pop("simplex_group", None)
        branch = {"kind": "duplexer", "bandwidth_mhz": 0.5, "rejection_db": 80}
        if filters != "none":
            radio["filters"] = [branch | {"reject_mhz": other["frequency_mhz"]}, _cavity(radio)]
    return {"transmitter": sender["id"], "receiver": receiver["id"]}


def _cavity(radio: Document) -> Document:
    mhz = radio["frequency_mhz"]
    shape = {"sections": 2, "rejection_db": 60, "insertion_loss_db": 1}
    return {"kind": "band_pass", "centre_mhz": mhz, "bandwidth_mhz": round(mhz / 250, 3), **shape}


def band() -> dict[str, float]:
    to_mhz = round(VHF.low_mhz + (CHANNELS - 1) * STEP_KHZ / 1e3, 6)
    return {"from_mhz": VHF.low_mhz, "to_mhz": to_mhz, "step_khz": STEP_KHZ}


def timed_search(document: Document, method: str, fields: Document) -> tuple[float, float, Any]:
    """Wall and processor time, after a small search that loads the kernels; and the channels."""
    import gc
    import time

    from compute import parse_site
    from compute.planning.search import SearchRequest, search_frequencies

    # As the command of either version does.
    gc.set_threshold(50_000)
    request = SearchRequest.model_validate(fields)
    kept = [r for r in document["receivers"] if r["id"] == request.receiver]
    kept += [r for r in document["receivers"][:8] if r not in kept]
    first = request.model_copy(update={"to_mhz": request.from_mhz + 0.1, "proposals": 1})
    search_frequencies(parse_site(document | {"receivers": kept}), method, {}, first)

    wall_s, processor_s = time.perf_counter(), time.process_time()
    channels = search_frequencies(parse_site(document), method, {}, request)["channels"]
    return time.perf_counter() - wall_s, time.process_time() - processor_s, channels


def each_assessed_s(document: Document, method: str, fields: Document, channel: Any) -> float:
    """Scaled from one channel, whose verdict must be the search's."""
    site = parse_site(document)
    candidate = SearchRequest.model_validate(fields).candidate(site)
    changed = apply_changes(site, candidate.assigned(to_hz(channel["frequency_mhz"])))
    started = time.perf_counter()
    assert assess(changed, method)["application_verdict"] == channel["verdict"]
    return (time.perf_counter() - started) * CHANNELS


def compare(document: Document, method: str, radios: dict[str, str]) -> None:
    fields = radios | band()
    wall_s, processor_s, channels = timed_search(document, method, fields)
    each_s = each_assessed_s(document, method, fields, channels[CHANNELS // 2])
    then_s = call_in(released_tree(), timed_search, document, method, fields)[1]
    print(
        f"{document['name'][:20]:21}{method:7}{wall_s:5.1f} s ({processor_s:4.1f} s of processor); "
        f"{each_s / wall_s:4.0f} times as fast as assessing each channel; "
        f"{processor_s / then_s:.2f} times the processor time of {COMMIT}",
        flush=True,
    )


def arguments() -> Namespace:
    parser = ArgumentParser(description=__doc__)
    parser.add_argument("--sites", nargs="+", default=["mixed", "vhf"], help="mixes or site files")
    parser.add_argument("--stations", type=int, default=300, help="of a mix")
    parser.add_argument("--methods", nargs="+", default=list(METHODS), choices=METHODS)
    parser.add_argument("--alone", choices=("transmitter", "receiver"), help="move only this half")
    parser.add_argument("--filters", choices=("none", "repeater", "all"), default="repeater")
    return parser.parse_args()


def main() -> None:
    given = arguments()
    print(f"{CHANNELS} channels, with five proposals. Assessing each is scaled from one.")
    for name in given.sites:
        is_mix = name in MIXES
        document = (
            synthetic_site(name, given.stations) if is_mix else json.loads(Path(name).read_bytes())
        )
        halves = with_repeater(document, given.filters)
        radios = {given.alone: halves[given.alone]} if given.alone else halves
        for method in given.methods:
            compare(document, method, radios)


if __name__ == "__main__":
    main()
