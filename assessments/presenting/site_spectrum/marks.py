"""What the site's spectrum shows: carriers, receivers' channels, and the products that fail."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from django.utils.translation import gettext as _

from assessments.presenting.links import Links
from assessments.presenting.overview import harmful_findings
from compute import Site
from compute.assessment import METHODS
from compute.physics.scene import occupied_width_hz
from compute.results.mechanisms import mechanism_of, width_multiples
from compute.results.result import Finding, Result, formula_of, is_product
from compute.results.wording import sentences
from compute.sitefile.models import Radio
from core.web.filters import megahertz

Lane = Literal["carriers", "products", "channels"]
# From the least urgent to the most. Marks that merge take the look of the most urgent.
STATES = ("plain", "compatible", "incomplete", "incompatible")
PRODUCTS_OF_A_RECEIVER = 3


class Mark(NamedTuple):
    lane: Lane
    frequency_mhz: float
    width_mhz: float
    name: str
    title: str
    state: str
    address: str | None
    power_dbw: float | None = None

    @property
    def edges_mhz(self) -> tuple[float, float]:
        low_mhz = max(self.frequency_mhz - self.width_mhz / 2, self.frequency_mhz / 2)
        return low_mhz, self.frequency_mhz + self.width_mhz / 2


def site_marks(site: Site, result: Result, links: Links) -> list[Mark]:
    method, verdicts = result["method"], {r["id"]: r["verdict"] for r in result["receivers"]}
    conflicts = {r["id"]: harmful_findings(method, r) for r in result["receivers"]}
    names = {**sentences.VERDICTS, **METHODS[method].verdict_names}
    culprits = {name for found in conflicts.values() for f in found for name in f["transmitters"]}
    marks = list(_products(site, conflicts, links))
    for transmitter in site.transmitters:
        state = "incompatible" if transmitter.id in culprits else "plain"
        mark = _of_radio("carriers", transmitter, state, links.findings_of(transmitter.id))
        marks.append(mark._replace(power_dbw=transmitter.power_dbw))
    for receiver in site.receivers:
        verdict = verdicts[receiver.id]
        mark = _of_radio("channels", receiver, verdict, links.receiver(receiver.id))
        marks.append(mark._replace(title=f"{mark.title}: {_(names[verdict])}"))
    return sorted(marks, key=lambda mark: mark.frequency_mhz)


def _of_radio(lane: Lane, radio: Radio, state: str, address: str | None) -> Mark:
    name = f"★ {radio.id}" if radio.is_planned else radio.id
    title = f"{name}, {megahertz(radio.frequency_mhz)} {_('MHz')}"
    return Mark(lane, radio.frequency_mhz, _width_mhz(radio), name, title, state, address)


def _width_mhz(radio: Radio) -> float:
    return occupied_width_hz(radio) / 1e6


def _products(site: Site, conflicts: dict[str, list[Finding]], links: Links) -> Iterator[Mark]:
    widths_mhz = {radio.id: _width_mhz(radio) for radio in site.transmitters}
    for receiver, findings in conflicts.items():
        landing = [f for f in findings if f.get("frequency_mhz") and width_multiples(f)]
        for finding in landing[:PRODUCTS_OF_A_RECEIVER]:
            members = zip(finding["transmitters"], width_multiples(finding), strict=True)
            source = sentences.source_text(finding, _)
            name = source.rpartition(" = ")[0] or source
            if is_product(finding):
                name = formula_of(finding)
            yield Mark(
                "products",
                finding["frequency_mhz"],
                sum(widths_mhz[member] * times for member, times in members),
                name,
                f"{receiver}: {_(mechanism_of(finding).name)}, {source}",
                "incompatible",
                links.finding(receiver, finding),
            )
