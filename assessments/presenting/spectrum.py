"""One receiver's spectrum: what arrives at its input, and what lands in its channel."""

from collections.abc import Sequence

import numpy as np
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from assessments.presenting.links import Links
from compute.methods.study import Study
from compute.physics.curves import curve_of
from compute.results.mechanisms import width_multiples
from compute.results.result import Finding, ReceiverResult
from compute.results.wording.sentences import source_text
from core.web import svg
from core.web.filters import megahertz

_WIDTH, _MOST_EMISSIONS, _MOST_PRODUCTS, _ROW_PX = 900, 250, 20, 18
_IN_MHZ_FROM_KHZ = 2000
_CHANNEL_FILL = "#bfe3cc"


def emissions_picture(study: Study, result: ReceiverResult, links: Links) -> SafeString | None:
    """Emissions at the input, against the receiver's channels and its blocking limit."""
    scene, exposure, receiver = study.scene, study.exposure, study.receiver
    heard = exposure.heard.nonzero()[0]
    channel_mhz = study.widths_hz()[0] / 1e6
    if not len(heard):
        return None
    harmful = {name for name, margin_db in result["pair_margins_db"].items() if margin_db < 0}
    # The span covers the nearest emissions, and every one that fails by itself.
    nearest = heard[np.abs(exposure.offset_hz[heard]).argsort()[: max(2, len(heard) // 8)]]
    spanned_mhz = scene.frequency_hz[[*nearest, *(scene.index[name] for name in harmful)]] / 1e6
    edges_mhz = [receiver.frequency_mhz, *spanned_mhz.tolist()]
    room_mhz = max(0.15 * (max(edges_mhz) - min(edges_mhz)), 4 * channel_mhz, 0.05)
    x = svg.Scale(max(0, min(edges_mhz) - room_mhz), max(edges_mhz) + room_mhz, 50, _WIDTH - 14)
    inside = heard[
        np.abs(scene.frequency_hz[heard] / 1e6 - (x.low + x.high) / 2) <= (x.high - x.low) / 2
    ]
    input_dbw = study.carriers_dbw()
    shown = inside[(-input_dbw[inside]).argsort()[:_MOST_EMISSIONS]].tolist()
    levels_dbw = input_dbw[shown]
    lowest_dbw = min(levels_dbw.min(), receiver.threshold_dbw or 0) - 10
    y = svg.Scale(lowest_dbw, max(levels_dbw.max(), lowest_dbw + 90) + 25, 260, 24)

    parts = svg.axes(x, y, _("Frequency, MHz"), _("Level at the input, dBW"))
    labels = svg.Labels(52, _WIDTH - 16)
    for centre_hz in study.side_channels_hz():
        if x.low < centre_hz / 1e6 < x.high:
            ends = (x(centre_hz / 1e6), y.start), (x(centre_hz / 1e6), y.end)
            parts.append(svg.line(*ends, svg.AMBER, stroke_dasharray="2 3"))
    wide_px = max(3.0, channel_mhz * (x.end - x.start) / (x.high - x.low))
    tuned_px = x(receiver.frequency_mhz)
    parts.append(svg.box(tuned_px - wide_px / 2, y.end, wide_px, y.start - y.end, _CHANNEL_FILL))
    parts.append(labels.beside((tuned_px, y.start - 4), receiver.id[:24], fill=svg.GREEN))
    parts += _blocking_limit(study, x, y)
    for index in sorted(shown, key=lambda index: scene.ids[index] not in harmful):
        name, frequency_mhz = scene.ids[index], scene.frequency_hz.item(index) / 1e6
        top = x(frequency_mhz), y(input_dbw.item(index))
        colour = svg.RED if name in harmful else svg.BLUE
        head = svg.dot(top, 3, colour)
        if name in harmful:
            head = svg.box(top[0] - 4, top[1] - 4, 8, 8, colour)
        marks = svg.line((top[0], y.start), top, colour, stroke_width=1.5), head
        title = f"{name}, {megahertz(frequency_mhz)} {_('MHz')}"
        label = labels.beside(top, svg.shortened(name, 20), fill=colour)
        parts.append(svg.link(links.pair(receiver.id, name), title, *marks, label))
    return svg.picture(_WIDTH, 298, _("Spectrum at the receiver's input"), parts)


def products_picture(study: Study, findings: Sequence[Finding], links: Links) -> SafeString | None:
    """The bands of products and harmonics across the receiver's channel, one to a row."""
    emitted = filter(width_multiples, findings)
    landing = [f for f in emitted if "order" in f and "frequency_mhz" in f][:_MOST_PRODUCTS]
    if not landing:
        return None
    receiver, half_khz = study.receiver, study.widths_hz()[0] / 2e3
    bands_khz = [_band_khz(study, finding) for finding in landing]
    reach_khz = 1.05 * max(half_khz, *(abs(edge) for band in bands_khz for edge in band))
    bottom = 12 + _ROW_PX * len(landing)
    x = svg.Scale(-reach_khz, reach_khz, 380, _WIDTH - 24)
    parts: list[str] = [
        svg.box(x(-half_khz), 4, x(half_khz) - x(-half_khz), bottom - 4, _CHANNEL_FILL)
    ]
    unit_khz, title = 1, _("Offset from the tuned frequency, kHz")
    if reach_khz >= _IN_MHZ_FROM_KHZ:
        unit_khz, title = 1000, _("Offset from the tuned frequency, MHz")
    for tick in x.ticks():
        figure = svg.tick_label(tick / unit_khz)
        parts.append(svg.line((x(tick), 4), (x(tick), bottom)))
        parts.append(svg.text(x(tick), bottom + 14, figure, "middle", fill=svg.MUTED))
    for row, (finding, (low, high)) in enumerate(zip(landing, bands_khz, strict=True)):
        y, words = 10 + row * _ROW_PX, source_text(finding, _)
        bar = svg.box(x(low), y, max(2.0, x(high) - x(low)), 10, svg.BLUE, fill_opacity=0.75)
        label = svg.text(370, y + 9, svg.shortened(words, 54), "end")
        parts.append(svg.link(links.finding(receiver.id, finding), words, bar, label))
    parts.append(svg.text(x.end, bottom + 30, title, "end", fill=svg.MUTED))
    return svg.picture(_WIDTH, bottom + 36, _("Products in the channel"), parts)


def _band_khz(study: Study, finding: Finding) -> tuple[float, float]:
    scene, widths_hz = study.scene, study.widths_hz()[1]
    members = zip(finding["transmitters"], width_multiples(finding), strict=True)
    half_khz = sum(times * widths_hz.item(scene.index[name]) for name, times in members) / 2e3
    offset_khz = (finding["frequency_mhz"] - study.receiver.frequency_mhz) * 1e3
    return offset_khz - half_khz, offset_khz + half_khz


def _blocking_limit(study: Study, x: svg.Scale, y: svg.Scale) -> list[str]:
    """The limit behind the preselector, referred to the input."""
    receiver, preselector = study.receiver, study.receiver.preselector
    limit = next((c.limit for c in study.checks if c.mechanism == "blocking"), None)
    if limit is None or preselector is None:
        return []
    frequencies_mhz = np.linspace(x.low, x.high, 600)
    offsets_hz = (frequencies_mhz * 1e6).astype(np.int64) - receiver.preselector_centre_hz
    loss_db = study.preselector_loss_db(curve_of(preselector.response), offsets_hz)
    outline = zip(map(x, frequencies_mhz), map(y, limit.level_dbw + loss_db), strict=True)
    return [svg.path(outline, svg.INK, stroke_dasharray="6 3")]
