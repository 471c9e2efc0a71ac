"""What stands for a job or a summary on its row."""

from datetime import timedelta

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from riskplanner.charts import legend, theme
from riskplanner.charts.gantt.bars import Bar, Span
from riskplanner.charts.gantt.frame import Frame
from riskplanner.charts.time_scale import TimeScale
from riskplanner.model.project.parts import Job


def paint_summary(painter: QPainter, frame: Frame, y: float, bar: Bar) -> None:
    left, half = frame.x(bar.start), 0.2 * frame.row_height
    right = max(frame.x(bar.finish), left + 2)
    tooth, top, foot = min(half, (right - left) / 2), y - half, y + half
    corners = [(left, top), (right, top), (right, foot), (right - tooth, y), (left + tooth, y), (left, foot)]
    theme.fill_polygon(painter, theme.blend(theme.INK, theme.PAPER, 0.2), *corners)


def paint_bar(
    painter: QPainter, frame: Frame, y: float, half: float, bar: Bar, colour: QColor, *, selected: bool
) -> QRectF:
    """With its buffer. A milestone is a diamond."""
    left, right = frame.x(bar.start), frame.x(bar.finish)
    box = QRectF(left, y - half, max(right - left, 3), 2 * half)
    if (buffer_from := frame.x(bar.buffer_from)) < left:
        legend.draw_buffer(painter, QRectF(buffer_from, y - 0.7 * half, left - buffer_from, 1.4 * half))
    if bar.is_point:
        corners = (left - half, y), (left, y - half), (left + half, y), (left, y + half)
        theme.fill_polygon(painter, theme.ACCENT if selected else theme.INK, *corners)
    else:
        painter.setPen(theme.pen(theme.INK, 1.6) if selected else theme.pen(theme.edge_of(colour), 0.8))
        painter.setBrush(colour)
        painter.drawRoundedRect(box, 2.5, 2.5)
        painter.setBrush(Qt.BrushStyle.NoBrush)
    return box


def paint_ghost(painter: QPainter, frame: Frame, y: float, bar: Bar, *, is_summary: bool) -> None:
    """A summary's would be hidden by its bar, so it lies under that."""
    if bar.ghost:
        left, right = map(frame.x, bar.ghost)
        legend.draw_ghost(painter, y + frame.half * is_summary, left, right, frame.half * (0.3 if is_summary else 0.75))


def paint_baseline(painter: QPainter, frame: Frame, y: float, span: Span | None) -> None:
    """Under the bar."""
    if span:
        left, right = map(frame.x, span)
        legend.draw_baseline(painter, y + frame.half + 0.04 * frame.row_height, left, right, 0.13 * frame.row_height)


def paint_details(painter: QPainter, frame: Frame, y: float, bar: Bar, job: Job, scale: TimeScale) -> None:
    """The work done, the whisker, a flag or lock for each constraint, and a bracket where each maximum lag ends."""
    left, right, half = frame.x(bar.start), frame.x(bar.finish), frame.half
    if job.actual_start:
        done = frame.x(bar.start + (1 - job.remaining) * (bar.finish - bar.start))
        painter.fillRect(QRectF(left, y - half / 3, done - left, 2 * half / 3), theme.MUTED)
    if bar.whisker:
        low, high = map(frame.x, bar.whisker)
        legend.draw_whisker(painter, y, low, None if bar.median is None else frame.x(bar.median), high)
    for each in job.constraints:
        if not (job.actual_finish if each.on_finish else job.actual_start):
            position = scale.position(0, each.date)
            missed = each.is_hard and (bar.finish if each.on_finish else bar.start) > position + 1e-6
            if each.locked:
                missed = bar.start > scale.position(0, each.date + timedelta(minutes=1))
                legend.draw_lock(painter, frame.x(position) + (-7 - half if bar.is_point else 7), y, missed=missed)
            else:
                legend.draw_constraint(painter, frame.x(position), y, half, onward=each.holds_back, missed=missed)
    for position, on_finish, often_broken in bar.limits:
        rise, end = 0.4 * frame.row_height, right if on_finish else left
        legend.draw_limit(painter, y + rise, end, frame.x(position), 2 * rise, often_broken=often_broken)
