"""The key under a Gantt chart or a network."""

from collections.abc import Sequence

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from riskplanner.charts import theme

HEIGHT = 28

#: A label with the pen of a line, a colour, or the name of one of the symbols that `draw_legend` knows.
Entry = tuple[str, QPen | QColor | str]


def draw_whisker(painter: QPainter, y: float, low: float, middle: float | None, high: float) -> None:
    painter.setPen(theme.pen(theme.INK, 1))
    painter.drawLines([QLineF(low, y, high, y), QLineF(low, y - 3, low, y + 3), QLineF(high, y - 3, high, y + 3)])
    if middle is not None:
        corners = (middle - 2.5, y), (middle, y - 2.5), (middle + 2.5, y), (middle, y + 2.5)
        theme.fill_polygon(painter, theme.INK, *corners)


def draw_ghost(painter: QPainter, y: float, left: float, right: float, half: float) -> None:
    """A hollow bar, or diamond."""
    painter.setPen(theme.pen(theme.LINK, 1, theme.DOTTED))
    painter.setBrush(theme.PAPER)
    if right > left:
        painter.drawRoundedRect(QRectF(left, y - half, max(right - left, 2), 2 * half), 2, 2)
    else:
        painter.drawPolygon([QPointF(left + dx, y + dy) for dx, dy in ((-half, 0), (0, -half), (half, 0), (0, half))])
    painter.setBrush(Qt.BrushStyle.NoBrush)


def draw_baseline(painter: QPainter, y: float, left: float, right: float, half: float) -> None:
    """A thin bar from `y` down, or for a milestone a wedge."""
    if right > left:
        painter.fillRect(QRectF(left, y, max(right - left, 2), half), theme.BASELINE)
    else:
        theme.fill_polygon(
            painter, theme.BASELINE, (left, y - half), (left + 1.5 * half, y + half), (left - 1.5 * half, y + half)
        )


def draw_constraint(painter: QPainter, x: float, y: float, half: float, *, onward: bool, missed: bool) -> None:
    """A flag that points to the side where the job has to be."""
    colour, top = theme.ALARM if missed else theme.MUTED, y - 1.9 * half
    painter.setPen(theme.pen(colour, 1.2))
    painter.drawLine(QLineF(x, top, x, y - 0.4 * half))
    theme.fill_polygon(painter, colour, (x, top), (x + (6 if onward else -6), top + 0.45 * half), (x, y - half))


def draw_lock(painter: QPainter, x: float, y: float, *, missed: bool) -> None:
    colour = theme.ALARM if missed else theme.INK
    painter.setPen(theme.pen(colour, 1.3))
    painter.drawRoundedRect(QRectF(x - 2.3, y - 5.5, 4.6, 8), 2.3, 2.3)
    painter.fillRect(QRectF(x - 4, y - 1.5, 8, 6.5), colour)


def draw_buffer(painter: QPainter, box: QRectF) -> None:
    """Hatched with lines, since a brush's pattern turns coarse in a PDF."""
    painter.save()
    painter.setClipRect(box, Qt.ClipOperation.IntersectClip if painter.hasClipping() else Qt.ClipOperation.ReplaceClip)
    painter.fillRect(box, theme.blend(theme.PLAN_WAIT, theme.PAPER, 0.86))
    painter.setPen(theme.pen(theme.blend(theme.PLAN_WAIT, theme.PAPER, 0.3), 1))
    rise = box.height()
    painter.drawLines(
        [QLineF(x - rise, box.bottom(), x, box.top()) for x in range(int(box.left()), int(box.right() + rise), 5)]
    )
    painter.restore()


def draw_limit(painter: QPainter, y: float, start: float, limit: float, height: float, *, often_broken: bool) -> None:
    """A closing bracket at `limit`, whose foot at `y` reaches back to `start`."""
    painter.setPen(theme.pen(theme.ALARM if often_broken else theme.MAX_LAG, 1.8 if often_broken else 1.2))
    top = y - height
    painter.drawLines([QLineF(start, y, limit, y), QLineF(limit, y, limit, top), QLineF(limit, top, limit - 4, top)])


def draw_legend(painter: QPainter, box: QRectF, entries: Sequence[Entry]) -> None:
    x, y = box.left() + 10, box.center().y()
    for label, symbol in entries:
        width = theme.text_width(label, 11) + 2
        x -= 20 * (isinstance(symbol, QColor) or symbol in ("constraint", "lock"))  # these are narrow
        if x + 41 + width > box.right():
            break
        if isinstance(symbol, QPen):
            painter.setPen(symbol)
            painter.drawLine(QLineF(x + 8, y, x + 35, y))
        elif isinstance(symbol, QColor):
            painter.fillRect(QRectF(x + 23, y - 6, 12, 12), symbol)
        elif symbol == "buffer":
            draw_buffer(painter, QRectF(x + 8, y - 5, 27, 10))
        elif symbol == "limit":
            draw_limit(painter, y + 6, x + 12, x + 35, 12, often_broken=False)
        elif symbol in ("whisker", "range"):
            draw_whisker(painter, y, x + 8, x + 22 if symbol == "whisker" else None, x + 35)
        elif symbol == "baseline":
            draw_baseline(painter, y - 1.5, x + 8, x + 35, 3)
        elif symbol == "ghost":
            draw_ghost(painter, y, x + 8, x + 35, 4)
        elif symbol == "lock":
            draw_lock(painter, x + 30, y, missed=False)
        elif symbol == "constraint":
            draw_constraint(painter, x + 28, y + 7, 7, onward=True, missed=False)
        else:
            for step in range(5):
                painter.fillRect(QRectF(x + 7 * step, y - 5, 7, 10), theme.criticality_colour(step / 4))
        theme.write(painter, QRectF(x + 41, box.top(), width, box.height()), label, pixels=11, colour=theme.MUTED)
        x += width + 52
