"""Where a bar can be taken hold of, and what is drawn while it is dragged."""

from typing import Literal

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from riskplanner.charts import legend, theme
from riskplanner.charts.gantt.bars import Bar, Bars
from riskplanner.charts.gantt.frame import Frame

#: `S` and `F` are the dots that links are drawn from, and `new` is the space under the last job.
Part = Literal["body", "end", "best", "worst", "S", "F", "new"]

_REACH, _APART = 5, 12
_LINK = "Drag to another job to link this one's {} to it. Drop on that job's right-hand dot to link to its finish."
CURSORS: dict[Part, Qt.CursorShape] = {
    "body": Qt.CursorShape.SizeAllCursor,
    "end": Qt.CursorShape.SizeHorCursor,
    "best": Qt.CursorShape.SplitHCursor,
    "worst": Qt.CursorShape.SplitHCursor,
    "S": Qt.CursorShape.CrossCursor,
    "F": Qt.CursorShape.CrossCursor,
    "new": Qt.CursorShape.CrossCursor,
}
HINTS: dict[Part | None, str] = {
    None: "Drag a bar's end, its whisker or the bar itself, or from one bar to another. Ctrl and the wheel zoom.",
    "body": "Drag up or down to another job to link them, or sideways to set a start constraint.",
    "end": "Drag to change the duration. A range scales with it.",
    "best": "Drag to set the best case.",
    "worst": "Drag to set the worst case.",
    "S": _LINK.format("start"),
    "F": _LINK.format("finish"),
    "new": "Drag along the time axis to draw a new job.",
}


def dots(frame: Frame, bar: Bar) -> dict[Part, float]:
    """Just off its ends."""
    gap = _APART - 2 + frame.half * bar.is_point
    return {"S": frame.x(bar.start) - gap, "F": frame.x(bar.finish) + gap}


def handles(frame: Frame, bars: Bars, name: str) -> dict[Part, float]:
    """By their pixel. A plan's whisker is not the job's range, and work that is finished keeps its length."""
    bar, job = bars[name], bars.jobs.get(name)
    found, left, right = dots(frame, bar), frame.x(bar.start), frame.x(bar.finish)
    if job is None or bar.is_point or not job.remaining:
        return found
    found["end"] = right + 2 * (right - left < _APART)
    if bars.result is None:
        best, worst = map(frame.x, bar.whisker) if bar.whisker else (right, right)
        found["worst"] = max(worst, right + _APART)
        found["F"] = found["worst"] + _APART + 1
        if bar.whisker and right - left >= 2.5 * _APART:
            found["best"] = min(best, right - _APART)
    return found


def part_at(x: float, frame: Frame, bars: Bars, name: str) -> Part | None:
    bar, found = bars[name], handles(frame, bars, name)
    nearest, slack = min(found, key=lambda part: abs(found[part] - x)), frame.half if bar.is_point else 3
    is_inside = frame.x(bar.start) - slack <= x <= frame.x(bar.finish) + slack
    is_narrow = frame.x(bar.finish) - frame.x(bar.start) < _APART and x < frame.x(bar.finish)
    if abs(found[nearest] - x) <= _REACH and not (is_inside and is_narrow):
        return nearest
    return "body" if is_inside else None


def paint_handles(painter: QPainter, y: float, found: dict[Part, float], active: Part | None) -> None:
    for part, x in found.items():
        painter.setPen(theme.pen(theme.ACCENT, 1.2))
        painter.setBrush(theme.ACCENT if part == active else theme.PAPER)
        if part in ("S", "F"):
            painter.drawEllipse(QPointF(x, y), 3.5, 3.5)
        elif part == "end":
            painter.drawRoundedRect(QRectF(x - 2, y - 8, 4, 16), 2, 2)
        else:
            onward = 1 if part == "worst" else -1
            painter.drawPolygon(
                [QPointF(x - 2 * onward, y - 5), QPointF(x + 4 * onward, y), QPointF(x - 2 * onward, y + 5)]
            )
    painter.setBrush(Qt.BrushStyle.NoBrush)


def paint_outline(painter: QPainter, frame: Frame, y: float, bar: Bar, colour: QColor) -> None:
    half, tint = frame.half + 2, QColor(colour)
    left, right = frame.x(bar.start) - half * bar.is_point, frame.x(bar.finish) + half * bar.is_point
    tint.setAlphaF(0.2)
    painter.setPen(theme.pen(colour, 1.6))
    painter.setBrush(tint)
    painter.drawRoundedRect(QRectF(left, y - half, max(right - left, 2), 2 * half), 3, 3)
    painter.setBrush(Qt.BrushStyle.NoBrush)


def paint_proposed(painter: QPainter, frame: Frame, y: float, bar: Bar, part: Part) -> None:
    """Over the bar as it is, with a guide from what is being dragged up to the dates."""
    row = QRectF(frame.plot.left(), y - frame.row_height / 2, frame.plot.width(), frame.row_height - 1)
    veil = QColor(theme.SELECTED)
    veil.setAlphaF(0.82)
    painter.fillRect(row, veil)
    paint_outline(painter, frame, y, bar, theme.ACCENT)
    best, worst = bar.whisker or (bar.finish, bar.finish)
    if bar.whisker:
        legend.draw_whisker(painter, y, frame.x(best), None, frame.x(worst))
    x = frame.x({"body": bar.start, "best": best, "worst": worst}.get(part, bar.finish))
    painter.setPen(theme.pen(theme.ACCENT, 1, theme.DOTTED))
    painter.drawLine(QLineF(x, frame.plot.top(), x, y))


def paint_callout(painter: QPainter, room: QRectF, near: QPointF, text: str, colour: QColor) -> None:
    """Above the pointer's row, where that is in the room."""
    lines = theme.wrapped(text, min(room.width() - 24, 440), 12)
    box = QRectF(0, 0, max(map(theme.text_width, lines), default=0) + 18, 16 * len(lines) + 8)
    top = near.y() - 18 - box.height()
    box.moveLeft(max(min(near.x() + 10, room.right() - box.width() - 2), room.left() + 2))
    box.moveTop(min(top if top > room.top() else max(near.y(), room.top()) + 22, room.bottom() - box.height()))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(box, 4, 4)
    for number, line in enumerate(lines):
        theme.write(
            painter, QRectF(box.left() + 8, box.top() + 4 + 16 * number, box.width(), 16), line, colour=theme.PAPER
        )
