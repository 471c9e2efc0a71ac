"""The head of a Gantt chart: the marker lines' flags over two tiers of dates, and the grid under them."""

from collections.abc import Sequence
from itertools import pairwise

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from riskplanner.charts import theme
from riskplanner.charts.gantt.bars import Marker
from riskplanner.charts.gantt.frame import Frame
from riskplanner.charts.time_scale import TimeScale

_TIER = 16
HEADER = 3 * _TIER + 2


def paint_axis(painter: QPainter, frame: Frame, scale: TimeScale) -> None:
    plot, (left, right, _) = frame.plot, frame.view
    for day in scale.days_off(left, right, plot.width() / 3):
        painter.fillRect(QRectF(frame.x(day), plot.top(), frame.x(day + 1) - frame.x(day), plot.height()), theme.PANEL)
    coarse, fine = scale.tiers(left, right, plot.width())
    for ticks, top in ((fine, plot.top() - _TIER - 1), (coarse, plot.top() - 2 * _TIER - 1)):
        is_fine, edges = ticks is fine, [round(frame.x(tick.position)) + 0.5 for tick in ticks]
        painter.setPen(theme.pen(theme.GRID if is_fine else theme.RULE))
        painter.drawLines([QLineF(x, plot.top(), x, plot.bottom()) for x in edges])
        painter.setPen(theme.pen(theme.RULE))
        painter.drawLines([QLineF(x, top + 2, x, plot.top()) for x in edges])
        for tick, (x, end) in zip(ticks, pairwise([*edges, plot.right()]), strict=False):
            box = QRectF(x, top, end - x, _TIER).intersected(QRectF(plot.left(), top, plot.width(), _TIER))
            is_cut = x < plot.left() - 1 and is_fine and tick.label[-1].isdigit()  # a number belongs to its line
            if not is_cut and theme.text_width(tick.label, 11, bold=not is_fine) + 4 <= box.width():
                colour = theme.MUTED if is_fine else theme.INK
                theme.write(painter, box.adjusted(3, 0, 9, 0), tick.label, pixels=11, bold=not is_fine, colour=colour)


def paint_markers(painter: QPainter, frame: Frame, markers: Sequence[Marker]) -> None:
    """Each label is over its line, or further left where the next is in the way. Crowded ones lose their dates."""
    plot, free_until = frame.plot, frame.plot.right() - 2
    shown = [each for each in markers if frame.view.left <= each.position <= frame.view.right]
    crowded = sum(theme.text_width(text, 11, bold=True) + 14 for _, text, _ in shown) > plot.width()
    texts = [each.text.split()[0] if crowded else each.text for each in shown]
    widths = [theme.text_width(text, 11, bold=True) + 2 for text in texts]
    for number, (position, _, colour) in reversed(list(enumerate(shown))):
        x, width = frame.x(position), widths[number]
        right = min(max(x + width / 2, plot.left() + sum(widths[: number + 1]) + 12 * number + 2), free_until)
        painter.setPen(theme.pen(colour, 1.3, theme.DASHED))
        painter.drawLine(QLineF(x, plot.top(), x, plot.bottom()))
        theme.fill_polygon(painter, colour, (x - 4, plot.top() - 3), (x + 4, plot.top() - 3), (x, plot.top() + 3))
        box = QRectF(right - width, plot.top() - HEADER + 1, width, _TIER)
        theme.write(painter, box, texts[number], pixels=11, bold=True, colour=colour)
        free_until = right - width - 12
