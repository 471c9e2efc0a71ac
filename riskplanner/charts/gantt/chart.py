"""The Gantt chart: the planner's own dates, or a plan on planned durations with how far each finish may move."""

from collections.abc import Container, Sequence
from functools import cached_property
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from riskplanner.charts import legend, theme
from riskplanner.charts.gantt import axis, shapes
from riskplanner.charts.gantt.bars import Bars, PlanBars
from riskplanner.charts.gantt.frame import Frame, View
from riskplanner.charts.gantt.links import GanttLinks
from riskplanner.charts.gantt.rows import Grouping, Row, gantt_rows, row_numbers
from riskplanner.model.project.parts import Link
from riskplanner.model.project.routings import orders_of
from riskplanner.model.results.result import Result
from riskplanner.model.time.floats import timings_of

HEADER = axis.HEADER
_INDENT = 12
# In a row with more jobs, bars of less than so many pixels are drawn without an outline.
_FEW, _SLIVER = 30, 24
# More arrows that stand out would cover the bars, so then those that lead out of view do not.
_MOST_STRONG = 12


class Marks(NamedTuple):
    """What stands out: the selected job or summary, further selected rows, and a link."""

    job: str | None = None
    rows: Container[int] = ()
    link: Link | None = None


class GanttChart:
    """Paints only the rows in view, so its cost does not grow with the project.

    Given `rows`, it stands beside a table that has them too, and leaves out its own labels and key.
    """

    def __init__(
        self,
        source: Result | Bars,
        grouping: Grouping = "job",
        row_height: int = 24,
        folded: Container[str] = (),
        *,
        shown: Container[str] | None = None,
        rows: Sequence[Row] | None = None,
    ) -> None:
        self._by_resource = grouping in ("resource", "machine")
        if isinstance(source, Result):
            own = {} if self._by_resource else timings_of(source.project)
            source = PlanBars(source, own, whiskers=not self._by_resource)
        self.bars = bars = source
        self.project, self.result, self.row_height = bars.project, bars.result, row_height
        self.stands_alone, self._folded, self._shown = rows is None, folded, shown
        self.rows = gantt_rows(self.result, grouping, folded, shown) if rows is None and self.result else rows or []
        self.row_of = row_numbers(self.rows)
        self.links = GanttLinks(bars, self.rows, self.row_of)
        self._orders = orders_of(self.project) if grouping == "machine" else []
        self._order_of = {job.id: number for number, order in enumerate(self._orders) for job in order.jobs}
        self._pixels = 12 if row_height >= 22 else 10
        self._indent = _INDENT * (grouping == "job" and bool(self.project.summaries))
        self._first, self.reach = (
            bars.span(shown) if self._by_resource else bars.with_baselines(bars.span(shown), shown)
        )

    @cached_property
    def _widths(self) -> tuple[float, float]:
        """Of the tags and of the labels."""

        def widest(texts: Sequence[str], most: float) -> float:
            longest = filter(None, sorted(texts, key=len)[-30:])
            return min(max((theme.text_width(text, self._pixels, bold=True) + 12 for text in longest), default=0), most)

        indent = self._indent * (max((row.level for row in self.rows), default=0) + 2)
        return widest([row.tag for row in self.rows], 110), widest([row.label for row in self.rows], 330) + indent

    def whole(self) -> View:
        """All of the schedule, or of the jobs that are shown. A deadline far beyond it is left out."""
        first = self._first if self._shown is not None else min(self._first, self.bars.scale.position(0, finish=False))
        near = self.reach + 0.5 * (self.reach - first)
        span = max([self.reach, *(each.position for each in self.bars.markers if each.position < near)]) - first or 1
        return View(first - 0.015 * span, first + 1.03 * span)

    def plot_area(self, box: QRectF) -> QRectF:
        if not self.stands_alone:
            return box.adjusted(0, HEADER, 0, 0)
        return box.adjusted(min(10 + sum(self._widths), 0.35 * box.width()), HEADER, 0, -legend.HEIGHT)

    def frame(self, box: QRectF, view: View) -> Frame:
        return Frame(self.plot_area(box), view, self.row_height)

    def job_at(self, point: QPointF, frame: Frame) -> str | None:
        """The job or summary of that row, or on a resource's row that of the bar."""
        number, bars = frame.row(point.y()), self.bars
        if not frame.plot.top() <= point.y() < frame.plot.bottom() or number >= len(self.rows):
            return None
        jobs, at, slack = self.rows[number].jobs, frame.position(point.x()), 1 / frame.pixels
        hit = (
            job for job in jobs if not self._by_resource or bars[job].start - slack <= at <= bars[job].finish + slack
        )
        return next(hit, None)

    def legend(self) -> list[legend.Entry]:
        jobs, result = self.project.jobs, self.result
        buffered: list[legend.Entry] = [("Buffer", "buffer")] * bool(
            result and any(row.buffer > 0 for row in result.schedule)
        )
        if self._orders:
            return buffered + [(order.label, theme.order_colour(number)) for number, order in enumerate(self._orders)]
        entries: list[legend.Entry]
        if result is None:
            entries = [("Critical", theme.criticality_colour(1)), ("Has float", theme.criticality_colour(0))]
            entries += [("Best to worst case", "range")] * any(
                not isinstance(job.duration, float | int) for job in jobs
            )
        else:
            entries = [("Never to always critical", "criticality"), *buffered]
            if self._by_resource:
                return entries
            entries += [("Finish: P10, P50, P90", "whisker")] * bool(result.makespan and result.makespan.sd)
            own = self.bars.own
            moved = (row.job in own and abs(own[row.job].finish - row.finish) > 1e-6 for row in result.schedule)
            entries += [("Your own dates", "ghost")] * any(moved) + [("Latest allowed", "limit")] * bool(
                result.max_lags
            )
        entries += [("Baseline", "baseline")] * bool(self.bars.agreed)
        entries += [("Done", theme.pen(theme.MUTED, 4))] * any(job.actual_start for job in jobs)
        locked = {each.locked for job in jobs for each in job.constraints}
        entries += [("Constraint", "constraint")] * (False in locked) + [("Locked start", "lock")] * (True in locked)
        return entries + (self.links.legend() if self.links.show_all else [])

    def paint(self, painter: QPainter, box: QRectF, view: View, marks: Marks | None = None) -> None:
        frame, marks = self.frame(box, view), marks or Marks()
        plot, shown = frame.plot, frame.rows_in_view(len(self.rows))
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(plot.adjusted(0, -HEADER, 0, 0))
        if not self.stands_alone:
            painter.fillRect(QRectF(box.left(), box.top(), box.width(), HEADER), theme.PANEL)
        axis.paint_axis(painter, frame, self.bars.scale)
        painter.setClipRect(QRectF(box.left(), plot.top(), box.width(), plot.height()))
        for number in shown:
            self._paint_row(painter, frame, box.left(), number, marks)
        painter.setClipRect(plot)
        if self._by_resource:
            for number in shown:
                self._paint_lane(painter, frame, number, marks.job)
        else:
            self._paint_jobs(painter, frame, shown, marks)
        painter.setClipRect(plot.adjusted(0, -HEADER, 0, 0))
        axis.paint_markers(painter, frame, self.bars.markers)
        painter.setClipping(False)
        painter.setPen(theme.pen(theme.RULE))
        painter.drawLine(QLineF(box.left(), plot.top() - 0.5, box.right(), plot.top() - 0.5))
        unit = "" if self.project.start else self.project.unit.capitalize()
        if self.stands_alone:
            painter.drawLine(QLineF(box.left(), plot.bottom(), box.right(), plot.bottom()))
            painter.drawLine(QLineF(plot.topLeft(), plot.bottomLeft()))
            legend.draw_legend(painter, QRectF(box.left(), plot.bottom(), box.width(), legend.HEIGHT), self.legend())
        theme.write(painter, QRectF(plot.left() + 4, box.top() + 17, 90, 16), unit, pixels=11, bold=True)
        painter.restore()

    def _paint_row(self, painter: QPainter, frame: Frame, left: float, number: int, marks: Marks) -> None:
        """Its ground, and its label."""
        row, top, height = self.rows[number], frame.y(number) - self.row_height / 2, self.row_height
        if not self._by_resource and (row.jobs[0] == marks.job or number in marks.rows):
            painter.fillRect(QRectF(left, top, frame.plot.right() - left, height), theme.SELECTED)
        if row.begins_group:
            painter.setPen(theme.pen(theme.RULE if self._by_resource else theme.GRID, 0.7))
            painter.drawLine(QLineF(left, top - 0.5, frame.plot.right(), top - 0.5))
        if not self.stands_alone:
            return
        tags, is_summary = self._widths[0], row.jobs[0] not in self.bars.jobs
        theme.write(painter, QRectF(left + 10, top, tags - 6, height), row.tag, pixels=self._pixels, colour=theme.MUTED)
        left += 10 + tags + self._indent * (row.level + 1)
        if is_summary:
            theme.fold_mark(painter, left - 8, frame.y(number), folded=row.tag in self._folded)
        box = QRectF(left, top, frame.plot.left() - left - 4, height)
        theme.write(painter, box, row.label, pixels=self._pixels, bold=is_summary)

    def _paint_jobs(self, painter: QPainter, frame: Frame, shown: range, marks: Marks) -> None:
        """Arrows pass behind the bars, but for those that stand out."""
        arrows, bars = self.links.arrows(frame, marks.job), self.bars
        strong = [each for each in arrows if (each.link == marks.link if marks.link else marks.job in each[:2])]
        if len(strong) > _MOST_STRONG:
            strong = [each for each in strong if all(self.row_of[end] in shown for end in each[:2])]
        rows = [(number, name) for number in shown if bars.has(name := self.rows[number].jobs[0])]
        for number, name in rows:
            shapes.paint_baseline(painter, frame, frame.y(number), bars.baseline(name))
            shapes.paint_ghost(painter, frame, frame.y(number), bars[name], is_summary=name not in bars.jobs)
        self.links.paint(painter, frame, [each for each in arrows if each not in strong], strong=False)
        for number, name in rows:
            y = frame.y(number)
            if job := bars.jobs.get(name):
                colour = self._colour(name, None)
                shapes.paint_bar(painter, frame, y, frame.half, bars[name], colour, selected=name == marks.job)
                shapes.paint_details(painter, frame, y, bars[name], job, bars.scale)
            else:
                shapes.paint_summary(painter, frame, y, bars[name])
            if not self.stands_alone:
                self._paint_name(painter, frame, number, marks)
        self.links.paint(painter, frame, strong, strong=True)

    def _paint_name(self, painter: QPainter, frame: Frame, number: int, marks: Marks) -> None:
        """After the bar and any handles, or else before it. A bar that is out of view gets a mark at that edge."""
        row, plot = self.rows[number], frame.plot
        bar, is_summary = self.bars[row.jobs[0]], row.jobs[0] not in self.bars.jobs
        selected = row.jobs[0] == marks.job or number in marks.rows
        left = frame.x(min(bar.start, bar.buffer_from, *(bar.ghost or ()))) - 18
        right = frame.x(bar.reach) + 18 + 18 * selected
        width, y = theme.text_width(row.label, 11, bold=is_summary) + 2, frame.y(number)
        after, before = plot.right() - right - 2, left - plot.left() - 2
        if bar.reach < frame.view.left or bar.start > frame.view.right:
            tip, inward = (plot.left() + 3, 5) if bar.reach < frame.view.left else (plot.right() - 3, -5)
            theme.fill_polygon(painter, theme.FAINT, (tip, y), (tip + inward, y - 4), (tip + inward, y + 4))
            return
        if max(after, before) < min(width, 60):
            return
        is_after = after >= min(width, 60)
        width = min(width, after if is_after else before)
        box, ground = QRectF(right if is_after else left - width, y - 7, width, 14), QColor(theme.PAPER)
        ground.setAlphaF(0.7)
        painter.fillRect(box, theme.SELECTED if selected else ground)
        theme.write(painter, box, row.label, pixels=11, bold=is_summary, colour=theme.MUTED)

    def _colour(self, job: str, selected: str | None) -> QColor:
        """Where a job is selected, the other orders fade."""
        if not self._orders:
            finished = self.bars.jobs[job].actual_finish
            return theme.FAINT if finished else theme.criticality_colour(self.bars[job].criticality)
        order = self._order_of[job]
        fades = self._order_of.get(selected or "", order) != order
        return theme.blend(theme.order_colour(order), theme.PAPER, 0.7 * fades)

    def _texts(self, job: str) -> list[str]:
        """What may be written on a bar, the best first."""
        if not self._orders:
            return [self.bars.jobs[job].name, job]
        label = self._orders[self._order_of[job]].label
        first, last = label.partition(" ")[0], label.rpartition(" ")[2]
        return [label, last if last.isdecimal() else first]

    def _paint_lane(self, painter: QPainter, frame: Frame, number: int, selected: str | None) -> None:
        """A resource's row. If it has many jobs, the narrow ones are drawn all at once."""
        (first, last, _), half, jobs = frame.view, 0.38 * self.row_height, self.rows[number].jobs
        origin, scale, y = frame.plot.left() - first * frame.pixels, frame.pixels, frame.y(number)
        slivers: dict[int, tuple[str, list[QRectF]]] = {}
        assert isinstance(self.bars, PlanBars)
        places, scheduled, narrow = self.bars.places, self.bars.scheduled, _SLIVER if len(jobs) > _FEW else 0
        for job in jobs:
            (start, finish), row = places[job], scheduled[job]
            if finish < first or (start > last and not row.buffer):
                continue
            width = (finish - start) * scale
            if width < narrow and not row.buffer and job != selected:
                look = self._order_of[job] if self._orders else round(20 * row.criticality)
                box = QRectF(origin + start * scale, y - half, max(width - 1, 1), 2 * half)
                slivers.setdefault(look, (job, []))[1].append(box)
                continue
            bar = self.bars[job]
            box = shapes.paint_bar(painter, frame, y, half, bar, self._colour(job, selected), selected=job == selected)
            if width > 10:
                pixels = 12 if self.row_height > 30 else 10
                room = box.intersected(frame.plot.adjusted(0, -50, 0, 50)).adjusted(1, 0, -1, 0)
                texts = (text for text in self._texts(job) if text and theme.text_width(text, pixels) < room.width())
                theme.write(painter, room, next(texts, ""), pixels=pixels, align=theme.CENTRE)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(Qt.PenStyle.NoPen)
        for job, boxes in slivers.values():
            painter.setBrush(self._colour(job, selected))
            painter.drawRects(boxes)
        painter.restore()
