"""The Gantt chart: the plan on planned durations, with how far each finish may move."""

from collections.abc import Container
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from riskplanner.charts import legend, theme
from riskplanner.charts.edges import Edge, edge_legend, edge_pen, edges_of, places_of
from riskplanner.charts.gantt_bars import bars, markers
from riskplanner.charts.gantt_rows import Grouping, gantt_rows
from riskplanner.charts.time_scale import TimeScale
from riskplanner.model.result import Result

HEADER = 44
_INDENT = 12


class View(NamedTuple):
    """The stretch of the time axis that is shown, and how many pixels of rows are above the top."""

    left: float
    right: float
    scrolled: float = 0


class _Frame(NamedTuple):
    """Where times and rows are on the device."""

    plot: QRectF
    view: View
    row_height: float

    def x(self, position: float) -> float:
        share = (position - self.view.left) / (self.view.right - self.view.left)
        return self.plot.left() + min(max(share, -1), 2) * self.plot.width()

    def y(self, row: int) -> float:
        """The row's middle."""
        return self.plot.top() + (row + 0.5) * self.row_height - self.view.scrolled


class GanttChart:
    """Paints only the rows in view, so its cost does not grow with the project."""

    def __init__(
        self, result: Result, grouping: Grouping = "job", row_height: int = 24, folded: Container[str] = ()
    ) -> None:
        project = result.project
        self.result, self.row_height, self.show_links = result, row_height, True
        self.rows, self.places, self._folded = gantt_rows(result, grouping, folded), places_of(project), folded
        self._by_resource = grouping == "resource"
        self._pixels = 12 if row_height >= 22 else 10
        self._scale = TimeScale(project)
        self._bars, self._markers = bars(result, self._scale), markers(result, self._scale)
        self.reach = max(max(bar.finish, *bar.whisker) for bar in self._bars) or 1
        self.row_of = {job: number for number, row in reversed(list(enumerate(self.rows))) for job in row.jobs}
        edges = [] if self._by_resource else edges_of(project, result.plan, between_jobs=grouping != "job")
        self._edges = [edge for edge in edges if edge.tail in self.row_of and edge.head in self.row_of]
        self._edge_rows = np.array([(self.row_of[edge.tail], self.row_of[edge.head]) for edge in self._edges]).reshape(
            -1, 2
        )
        self._uncertain = bool(result.makespan and result.makespan.sd)
        self._indent = _INDENT * (grouping == "job" and bool(project.summaries))
        self._tag_width = self._widest([row.tag for row in self.rows], 90)
        deepest = max((row.level for row in self.rows), default=0)
        self._label_width = self._widest([row.label for row in self.rows], 330) + self._indent * (deepest + 2)

    def is_summary(self, place: int) -> bool:
        return place >= len(self.result.schedule)

    def _widest(self, texts: list[str], most: float) -> float:
        longest = sorted(texts, key=len)[-30:]
        return min(max((theme.text_width(text, self._pixels) + 12 for text in longest if text), default=0), most)

    def whole(self) -> View:
        """All of the schedule. A deadline far beyond it is left out."""
        last = max([self.reach, *(each.position for each in self._markers if each.position < 1.5 * self.reach)])
        return View(-0.015 * last, 1.03 * last)

    def plot_area(self, box: QRectF) -> QRectF:
        labels = min(10 + self._tag_width + self._label_width, 0.35 * box.width())
        return box.adjusted(labels, HEADER, 0, -legend.HEIGHT)

    def job_at(self, point: QPointF, box: QRectF, view: View) -> int | None:
        frame = _Frame(self.plot_area(box), view, self.row_height)
        number = int((point.y() - frame.plot.top() + view.scrolled) // self.row_height)
        if not frame.plot.top() <= point.y() < frame.plot.bottom() or number >= len(self.rows):
            return None
        jobs = self.rows[number].jobs
        if self._by_resource:
            jobs = [
                job
                for job in jobs
                if frame.x(self._bars[job].start) - 1 <= point.x() <= frame.x(self._bars[job].finish) + 1
            ]
        return jobs[0] if jobs else None

    def paint(self, painter: QPainter, box: QRectF, view: View, selected: int | None = None) -> None:
        frame = _Frame(self.plot_area(box), view, self.row_height)
        plot = frame.plot
        first = int(view.scrolled // self.row_height)
        shown = range(first, min(int((view.scrolled + plot.height() - 1) // self.row_height) + 1, len(self.rows)))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(plot.adjusted(0, -HEADER, 0, 0))
        self._paint_axis(painter, frame)
        painter.setClipRect(QRectF(box.left(), plot.top(), box.width(), plot.height()))
        for number in shown:
            self._paint_label(painter, frame, box.left(), number, selected)
        painter.setClipRect(plot)
        if self.show_links:
            self._paint_edges(painter, frame, shown, selected)
        for number in shown:
            for job in self.rows[number].jobs:
                if self.is_summary(job):
                    self._paint_summary(painter, frame, frame.y(number), job)
                else:
                    self._paint_bar(painter, frame, frame.y(number), job, job == selected)
        painter.setClipRect(plot.adjusted(0, -HEADER, 0, 0))
        self._paint_markers(painter, frame)
        painter.setClipping(False)
        painter.setPen(theme.pen(theme.RULE))
        for y in (plot.top(), plot.bottom()):
            painter.drawLine(QLineF(box.left(), y, box.right(), y))
        painter.drawLine(QLineF(plot.topLeft(), plot.bottomLeft()))
        axis_name = "" if self.result.project.start else self.result.project.unit.capitalize()
        corner = QRectF(box.left(), plot.top() - 20, plot.left() - box.left() - 12, 18)
        theme.write(painter, corner, axis_name, pixels=11, colour=theme.MUTED, align=theme.RIGHT)
        legend.draw_legend(painter, QRectF(box.left(), plot.bottom(), box.width(), legend.HEIGHT), self._legend())
        painter.restore()

    def _legend(self) -> list[legend.Entry]:
        entries: list[legend.Entry] = [("Never to always critical", "criticality")]
        if self._uncertain and not self._by_resource:
            entries.append(("Finish: P10, P50, P90", "whisker"))
        if any(bar.done_until is not None for bar in self._bars) and not self._by_resource:
            entries.append(("Done", theme.pen(theme.MUTED, 4)))
        return entries + (edge_legend(self._edges) if self.show_links else [])

    def _paint_axis(self, painter: QPainter, frame: _Frame) -> None:
        plot, (left, right, _) = frame.plot, frame.view
        for day in self._scale.days_off(left, right, plot.width()):
            painter.fillRect(
                QRectF(frame.x(day), plot.top(), frame.x(day + 1) - frame.x(day), plot.height()), theme.PANEL
            )
        for position, label in self._scale.ticks(left, right, plot.width()):
            x, width = frame.x(position), theme.text_width(label, 11) + 2
            painter.setPen(theme.pen(theme.GRID))
            painter.drawLine(QLineF(x, plot.top() - 18, x, plot.bottom()))
            if x + width + 3 < plot.right():
                theme.write(painter, QRectF(x + 3, plot.top() - 20, width, 18), label, pixels=11, colour=theme.MUTED)

    def _paint_markers(self, painter: QPainter, frame: _Frame) -> None:
        """Each label is over its line, or further left where the next is in the way. Crowded ones lose their dates."""
        plot, free_until = frame.plot, frame.plot.right()
        shown = [each for each in self._markers if frame.view.left <= each.position <= frame.view.right]
        crowded = sum(theme.text_width(text, 11, bold=True) + 14 for _, text, _ in shown) > plot.width()
        for position, whole, colour in reversed(shown):
            x, text = frame.x(position), whole.split()[0] if crowded else whole
            width = theme.text_width(text, 11, bold=True) + 2
            right = min(max(x + width / 2, plot.left() + width), free_until)
            painter.setPen(theme.pen(colour, 1.3, theme.DASHED))
            painter.drawLine(QLineF(x, plot.top(), x, plot.bottom()))
            theme.fill_polygon(painter, colour, (x - 4, plot.top() - 4), (x + 4, plot.top() - 4), (x, plot.top() + 2))
            theme.write(
                painter,
                QRectF(right - width, plot.top() - HEADER + 4, width, 18),
                text,
                pixels=11,
                bold=True,
                colour=colour,
            )
            free_until = right - width - 12

    def _paint_label(self, painter: QPainter, frame: _Frame, left: float, number: int, selected: int | None) -> None:
        row, top, height = self.rows[number], frame.y(number) - self.row_height / 2, self.row_height
        if not self._by_resource and row.jobs[0] == selected:
            painter.fillRect(QRectF(left, top, frame.plot.right() - left, height), theme.SELECTED)
        if row.begins_group:
            painter.setPen(theme.pen(theme.RULE if self._by_resource else theme.GRID, 0.7))
            painter.drawLine(QLineF(left, top, frame.plot.right(), top))
        theme.write(
            painter,
            QRectF(left + 10, top, self._tag_width - 6, height),
            row.tag,
            pixels=self._pixels,
            colour=theme.MUTED,
        )
        left += 10 + self._tag_width + self._indent * (row.level + 1)
        is_summary = bool(row.jobs) and self.is_summary(row.jobs[0])
        if is_summary:
            theme.fold_mark(painter, left - 8, frame.y(number), folded=row.tag in self._folded)
        box = QRectF(left, top, frame.plot.left() - left - 4, height)
        theme.write(painter, box, row.label, pixels=self._pixels, bold=is_summary)

    def _paint_summary(self, painter: QPainter, frame: _Frame, y: float, place: int) -> None:
        left, right, half = frame.x(self._bars[place].start), frame.x(self._bars[place].finish), 0.2 * self.row_height
        tooth, top = min(half, (right - left) / 2), y - half
        corners = [
            (left, top),
            (right, top),
            (right, y + half),
            (right - tooth, y),
            (left + tooth, y),
            (left, y + half),
        ]
        theme.fill_polygon(painter, theme.MUTED, *corners)

    def _paint_bar(self, painter: QPainter, frame: _Frame, y: float, job: int, selected: bool) -> None:
        scheduled, left, right = (
            self.result.schedule[job],
            frame.x(self._bars[job].start),
            frame.x(self._bars[job].finish),
        )
        colour = theme.criticality_colour(scheduled.criticality)
        half = self.row_height * (0.38 if self._by_resource else 0.27)
        if (scheduled.start, scheduled.start_date) == (scheduled.finish, scheduled.finish_date):
            theme.fill_polygon(
                painter, theme.INK, (left - half, y), (left, y - half), (left + half, y), (left, y + half)
            )
        elif right >= frame.plot.left() and left <= frame.plot.right():
            bar = QRectF(left, y - half, max(right - left, 1), 2 * half)
            painter.setPen(theme.pen(theme.INK, 2) if selected else theme.pen(colour.darker(130), 0.8))
            painter.setBrush(colour)
            painter.drawRoundedRect(bar, 2, 2)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            if (done_until := self._bars[job].done_until) is not None and not self._by_resource:
                painter.fillRect(QRectF(left, y - half / 3, frame.x(done_until) - left, 2 * half / 3), theme.MUTED)
            if self._by_resource and bar.width() > 10:
                room = bar.intersected(frame.plot.adjusted(0, -50, 0, 50)).adjusted(1, 0, -1, 0)
                texts = (
                    text
                    for text in (scheduled.name, scheduled.job)
                    if text and theme.text_width(text, 10) < room.width()
                )
                theme.write(painter, room, next(texts, ""), pixels=10, align=theme.CENTRE)
        low, middle, high = self._bars[job].whisker
        if high > low and not self._by_resource:
            legend.draw_whisker(painter, y, frame.x(low), frame.x(middle), frame.x(high))

    def _paint_edges(self, painter: QPainter, frame: _Frame, shown: range, selected: int | None) -> None:
        """Those with an end in view. The selected job's stand out, on top."""
        in_view = np.flatnonzero(((self._edge_rows >= shown.start) & (self._edge_rows < shown.stop)).any(axis=1))
        edges = [self._edges[number] for number in in_view.tolist()]
        for edge in sorted(edges, key=lambda each: selected in each[:2]):
            pen = edge_pen(edge.kind, 1.8 if selected in edge[:2] else 0.8)
            if selected not in edge[:2]:
                pen.setColor(theme.blend(pen.color(), theme.PAPER, 0.3))
            elif edge.link is not None:
                pen.setColor(theme.ACCENT)
            painter.setPen(pen)
            self._paint_edge(painter, frame, edge, pen.color())

    def _paint_edge(self, painter: QPainter, frame: _Frame, edge: Edge, colour: QColor) -> None:
        tail, head = self._bars[edge.tail], self._bars[edge.head]
        x0 = frame.x(tail.start if edge.type[0] == "S" else tail.finish)
        x1 = frame.x(head.start if edge.type[1] == "S" else head.finish)
        top, bottom = frame.plot.top() - 50, frame.plot.bottom() + 50
        y0, y1 = (min(max(frame.y(self.row_of[job]), top), bottom) for job in edge[:2])
        down = 1 if y1 > y0 else -1
        if edge.type == "FS" and x1 >= x0 - 0.5:
            # Along under the whisker, then onto the bar from above or below.
            x, y, tip = x1 + 2, y0 + down * 0.2 * self.row_height, y1 - down * 0.27 * self.row_height
            corners = [(x0, y), (x, y), (x, tip)]
            arrow = [(x, tip), (x - 3, tip - down * 4), (x + 3, tip - down * 4)]
        else:
            out, back = (-7 if end == "S" else 7 for end in edge.type)
            between = y1 - down * self.row_height / 2
            corners = [(x0, y0), (x0 + out, y0), (x0 + out, between), (x1 + back, between), (x1 + back, y1), (x1, y1)]
            arrow = [(x1, y1), (x1 + 0.6 * back, y1 - 3), (x1 + 0.6 * back, y1 + 3)]
        painter.drawLines([QLineF(*one, *other) for one, other in pairwise(corners)])
        theme.fill_polygon(painter, colour, *arrow)
