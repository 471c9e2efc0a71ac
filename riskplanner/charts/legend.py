"""The key under a Gantt chart or a network."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter, QPen

from riskplanner.charts import theme

HEIGHT = 28

#: A label with the pen of a line, or with the name of a symbol: `criticality` or `whisker`.
Entry = tuple[str, QPen | str]


def draw_whisker(painter: QPainter, y: float, low: float, middle: float, high: float) -> None:
    painter.setPen(theme.pen(theme.INK, 1))
    painter.drawLines([QLineF(low, y, high, y), QLineF(low, y - 3, low, y + 3), QLineF(high, y - 3, high, y + 3)])
    theme.fill_polygon(painter, theme.INK, (middle - 2.5, y), (middle, y - 2.5), (middle + 2.5, y), (middle, y + 2.5))


def draw_legend(painter: QPainter, box: QRectF, entries: Sequence[Entry]) -> None:
    x, y = box.left() + 10, box.center().y()
    for label, symbol in entries:
        width = theme.text_width(label, 11) + 2
        if x + 41 + width > box.right():
            break
        if isinstance(symbol, QPen):
            painter.setPen(symbol)
            painter.drawLine(QLineF(x + 8, y, x + 35, y))
        elif symbol == "whisker":
            draw_whisker(painter, y, x + 8, x + 22, x + 35)
        else:
            for step in range(5):
                painter.fillRect(QRectF(x + 7 * step, y - 5, 7, 10), theme.criticality_colour(step / 4))
        theme.write(painter, QRectF(x + 41, box.top(), width, box.height()), label, pixels=11, colour=theme.MUTED)
        x += width + 52
