"""The arrows of a Gantt chart.

An arrow leaves its job at once, runs up or down on a trunk that the job's arrows share, and comes in along its
successor's row, which is empty on that side. Trunks of neighbouring rows stand a little apart.
"""

import math
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from riskplanner.charts import legend, theme
from riskplanner.charts.gantt.bars import Bars, PlanBars
from riskplanner.charts.gantt.frame import Frame
from riskplanner.charts.gantt.rows import Row
from riskplanner.charts.network.edges import edge_legend, edge_pen, look_of, plan_arcs
from riskplanner.model.project.parts import Link, LinkType

Point = tuple[float, float]

_STUB, _LANE, _HEAD = 4, 3, 5
# No more than these can be followed, so the longest are left out.
_MOST = 300


class Arrow(NamedTuple):
    """One that the plan adds has no `link`."""

    tail: str
    head: str
    type: LinkType
    look: str
    link: Link | None = None


class GanttLinks:
    def __init__(self, bars: Bars, rows: Sequence[Row], row_of: Mapping[str, int]) -> None:
        self._bars, self._rows, self._row_of = bars, rows, row_of
        #: If not, only the selected job's are drawn.
        self.show_all = True

    @cached_property
    def _added(self) -> list[tuple[str, str, LinkType, str, int]]:
        plan = self._bars.result.plan if self._bars.result else None
        lagged = plan.lagged_arcs if plan else ()
        return [*plan_arcs(plan), *((arc.predecessor, arc.successor, arc.type, "hold", 0) for arc in lagged)]

    @cached_property
    def _holding(self) -> set[tuple[str, str]]:
        """The ends of the lagged arcs that decide a start as planned."""
        jobs = self._bars.result.driving.jobs if self._bars.result else ()
        return {(jobs[other].job, each.job) for each in jobs if each.cause == "lagged-arc" for other in each.by}

    def legend(self) -> list[legend.Entry]:
        links = self._bars.project.links
        looks = ["link"] * any(link.max_lag is None for link in links)
        looks += [look_of(link) for link in links if link.locked or link.max_lag is not None]
        return edge_legend([*looks, *(arc[3] for arc in self._added)])

    def arrows(self, frame: Frame, selected: str | None) -> list[Arrow]:
        """The selected job's, and those with an end in view. Of the plan's, only those that hold their job up."""
        bars, row_of = self._bars, self._row_of
        near = {self._rows[number].jobs[0] for number in frame.rows_in_view(len(self._rows)) if self.show_all}
        near.add(selected or "")
        found = [
            Arrow(link.predecessor, link.successor, link.type, look_of(link), link)
            for link in bars.project.links
            if link.predecessor in near or link.successor in near
        ]
        found += [
            Arrow(tail, head, ends, look)
            for tail, head, ends, look, _ in self._added
            if (tail in near or head in near) and (selected in (tail, head) or self._holds_up(tail, head, ends, look))
        ]
        found = [each for each in found if all(end in row_of and bars.has(end) for end in each[:2])]
        found.sort(key=lambda each: (selected not in each[:2], abs(row_of[each.tail] - row_of[each.head])))
        return found[:_MOST]

    def _holds_up(self, tail: str, head: str, ends: LinkType, look: str) -> bool:
        assert isinstance(self._bars, PlanBars)
        if look == "hold":
            return (tail, head) in self._holding
        before, after = self._bars.scheduled[tail], self._bars.scheduled[head]
        return abs(after.start - after.buffer - (before.start if ends == "SS" else before.finish)) < 1e-6

    def route(self, frame: Frame, arrow: Arrow) -> list[Point]:
        """Its corners, up to its tip."""
        tail, head, rows = self._bars[arrow.tail], self._bars[arrow.head], [self._row_of[end] for end in arrow[:2]]
        top, bottom = frame.plot.top() - 50, frame.plot.bottom() + 50
        y0, y1 = (min(max(frame.y(row), top), bottom) for row in rows)
        out, back = (-1 if end == "S" else 1 for end in arrow.type)
        x0, x1 = frame.x(tail.finish if out > 0 else tail.start), frame.x(head.finish if back > 0 else head.start)
        down, lane = 1 if rows[1] > rows[0] else -1, _LANE * (rows[0] % 3) * (abs(rows[1] - rows[0]) > 1)
        leave, tip = x0 + out * frame.half * tail.is_point, x1 + back * frame.half * head.is_point
        trunk, entry = leave + out * (_STUB + lane), tip + back * (_HEAD + 3)
        if out == back:
            trunk = out * max(out * trunk, out * entry)
        if back * (trunk - entry) >= 0:
            return [(leave, y0), (trunk, y0), (trunk, y1), (tip, y1)]
        if arrow.type == "FS" and x1 >= x0 - 0.5:  # no room in front of the bar, so onto it
            x = x1 if head.is_point else max(min(trunk, frame.x(head.finish) - 2), x1)
            if tail.is_point and x <= leave + _STUB:
                x = x0 if x1 < x0 + 1 else x
                return [(x0, y0), (x, y0), (x, y1 - down * frame.half)]
            return [(leave, y0), (x, y0), (x, y1 - down * frame.half)]
        between = y1 - down * frame.row_height / 2
        return [(leave, y0), (trunk, y0), (trunk, between), (entry, between), (entry, y1), (tip, y1)]

    def link_at(self, point: QPointF, frame: Frame, selected: str | None) -> Link | None:
        for arrow in self.arrows(frame, selected):
            for one, other in pairwise(self.route(frame, arrow)) if arrow.link else ():
                if QRectF(QPointF(*one), QPointF(*other)).normalized().adjusted(-3, -3, 3, 3).contains(point):
                    return arrow.link
        return None

    def paint(self, painter: QPainter, frame: Frame, arrows: Sequence[Arrow], *, strong: bool) -> None:
        """Those that lead out of view are paler."""
        shown, by_pen = frame.rows_in_view(len(self._rows)), dict[tuple[str, bool], list[list[Point]]]()
        for arrow in arrows:
            whole = all(self._row_of[end] in shown for end in arrow[:2])
            corners = [(round(x) + 0.5, int(y) + 0.5) for x, y in self.route(frame, arrow)]
            by_pen.setdefault((arrow.look, whole), []).append(corners)
        for (look, whole), routes in sorted(by_pen.items(), key=lambda pair: pair[0][1]):
            pen = edge_pen(look, 1.8 if strong or look == "locked" else 1)
            if strong and look == "link":
                pen.setColor(theme.ACCENT)
            elif not strong and not whole:
                pen.setColor(theme.blend(pen.color(), theme.PAPER, 0.55))
            paint_arrows(painter, pen, routes)


def paint_arrows(painter: QPainter, pen: QPen, routes: Sequence[Sequence[Point]]) -> None:
    painter.setPen(pen)
    painter.drawLines([QLineF(*one, *other) for corners in routes for one, other in pairwise(corners)])
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(pen.color())
    size = _HEAD + pen.widthF() - 1
    for before, (x, y) in {(corners[-2], corners[-1]) for corners in routes}:
        if length := math.dist(before, (x, y)):
            dx, dy = size * (before[0] - x) / length, size * (before[1] - y) / length
            sides = (QPointF(x + dx + side * dy, y + dy - side * dx) for side in (-0.6, 0.6))
            painter.drawPolygon([QPointF(x, y), *sides])
    painter.setBrush(Qt.BrushStyle.NoBrush)
