"""One bar for each receiver, from its best loss to its worst."""

import math
from collections.abc import Sequence

from django.utils.safestring import SafeString
from django.utils.translation import gettext as _

from assessments.presenting.links import Links
from compute.results.result import ReceiverResult
from compute.results.wording.losses import receiver_sentence
from compute.sitefile.models import Receiver, Site
from core.web import svg
from core.web.filters import loss, megahertz

# One scale for every result, so that two printouts can be laid side by side.
_MARKS_DB = (0, 1, 3, 6, 10, 20, 40, 80, 150)
_ROW_PX, _BAR_PX, _TOP_PX, _FIGURE_PX, _MOST_CHARACTERS = 22, 10, 40, 62, 22
_WITHIN, _BEYOND = "#8fd0aa", "#f0aaa2"
PAGE_PX, PAPER_PX = 1060, 760


class _LossScale:
    """Logarithmic in the decibels: 1 dB and 3 dB stay apart though a worst case reaches 140 dB."""

    def __init__(self, start_px: float, end_px: float) -> None:
        self._scale = svg.Scale(0, math.log1p(_MARKS_DB[-1]), start_px, end_px)
        self.start_px, self.end_px = start_px, end_px

    def __call__(self, loss_db: float) -> float:
        return self._scale(math.log1p(max(loss_db, 0)))


def bars_picture(
    site: Site, receivers: Sequence[ReceiverResult], links: Links, width_px: int
) -> SafeString:
    radios = {radio.id: radio for radio in site.receivers}
    labels = [_label(radios[receiver["id"]]) for receiver in receivers]
    left_px = 20 + max(map(len, labels)) * svg.CHARACTER_PX * 1.08
    scale = _LossScale(left_px, width_px - 3 * _FIGURE_PX - 16)
    bottom_px = _TOP_PX + len(receivers) * _ROW_PX
    parts = _heading(scale, bottom_px)
    for row, (receiver, label) in enumerate(zip(receivers, labels, strict=True)):
        y = _TOP_PX + (row + 0.5) * _ROW_PX
        parts.append(
            svg.link(
                links.receiver(receiver["id"]),
                f"{receiver['id']}. {receiver_sentence(receiver).render(_)}",
                svg.text(left_px - 12, y + 4, label, "end"),
                *_bar(receiver, scale, y),
                *_figures(receiver, scale, y),
            )
        )
    return svg.picture(width_px, bottom_px + 4, _("Loss of sensitivity, dB"), parts)


def _label(radio: Receiver) -> str:
    name = ("★ " if radio.is_planned else "") + svg.shortened(radio.id, _MOST_CHARACTERS)
    return f"{name} · {megahertz(radio.frequency_mhz)}"


def _heading(scale: _LossScale, bottom_px: float) -> list[str]:
    parts: list[str] = [svg.text(scale.start_px, 12, _("Loss of sensitivity, dB"), fill=svg.MUTED)]
    parts.append(svg.text(scale.start_px - 12, _TOP_PX - 9, _("MHz"), "end", fill=svg.MUTED))
    for mark_db in _MARKS_DB:
        x = scale(mark_db)
        parts.append(svg.line((x, _TOP_PX - 4), (x, bottom_px)))
        parts.append(svg.text(x, _TOP_PX - 9, str(mark_db), "middle", fill=svg.MUTED))
    for column, title in enumerate((_("best"), _("typical"), _("worst"))):
        parts.append(svg.text(_column_px(scale, column), _TOP_PX - 9, title, "end", fill=svg.MUTED))
    return parts


def _bar(receiver: ReceiverResult, scale: _LossScale, y: float) -> list[str]:
    loss_db, limit_px = receiver["loss_db"], scale(receiver["allowed_loss_db"])
    best_px, worst_px = scale(loss_db["best"]), scale(loss_db["worst"])
    turn_px, top_px = min(max(limit_px, best_px), worst_px), y - _BAR_PX / 2
    parts: list[str] = [
        svg.line((scale.start_px, y), (scale.end_px, y), svg.WASH),
        svg.box(best_px, top_px, turn_px - best_px, _BAR_PX, _WITHIN),
        svg.box(turn_px, top_px, worst_px - turn_px, _BAR_PX, _BEYOND),
        svg.line(
            (limit_px, y - _ROW_PX / 2), (limit_px, y + _ROW_PX / 2), svg.INK, stroke_width=1.5
        ),
        svg.dot((scale(loss_db["typical"]), y), 5.5, _ink(receiver), stroke="white"),
    ]
    if (
        before_db := receiver["application"].get("loss_before_db")
        if "application" in receiver
        else None
    ):
        parts.append(svg.dot((scale(before_db["typical"]), y), 7.5, "none", stroke=svg.BLUE))
    return parts


def _figures(receiver: ReceiverResult, scale: _LossScale, y: float) -> list[str]:
    loss_db = receiver["loss_db"]
    typical = ("✕ " if receiver["fails_typically"] else "") + loss(loss_db["typical"])
    return [
        svg.text(_column_px(scale, 0), y + 4, loss(loss_db["best"]), "end", fill=svg.MUTED),
        svg.text(
            _column_px(scale, 1), y + 4, typical, "end", fill=_ink(receiver), font_weight="bold"
        ),
        svg.text(_column_px(scale, 2), y + 4, loss(loss_db["worst"]), "end", fill=svg.MUTED),
    ]


def _column_px(scale: _LossScale, column: int) -> float:
    return scale.end_px + 12 + (column + 1) * _FIGURE_PX


def _ink(receiver: ReceiverResult) -> str:
    return svg.RED if receiver["fails_typically"] else svg.GREEN
