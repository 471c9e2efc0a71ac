"""The network: jobs as boxes, links as arrows, and for a result what its plan adds."""

from collections.abc import Callable, Container, Sequence
from functools import cached_property, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPainterPathStroker

from riskplanner.charts import legend, theme
from riskplanner.charts.network.edges import Edge, edge_legend, edge_pen, edges_of
from riskplanner.charts.network.layout import NODE_HEIGHT, NODE_WIDTH, Layout, lay_out
from riskplanner.formats.notation.jobs import duration_text
from riskplanner.model.project.parts import Link
from riskplanner.model.project.project import Project
from riskplanner.model.results.result import Result
from riskplanner.reports import wording

_HALF = NODE_WIDTH / 2
_TURN = 24  # the room that an arrow takes to turn round
# The zoom below which even a large ID cannot be read, and that for all other text.
_VISIBLE_ZOOM, _READABLE_ZOOM = 0.15, 0.5
# With more in view, arrows are straight lines, then only the shortest are drawn, and jobs are plain boxes.
_MOST_CURVES, _MOST_LINES, _MOST_LABELS = 500, 2000, 400


class Marks(NamedTuple):
    """What stands out: the selection, and the jobs of a refused loop or of contradicting lags, in their order."""

    job: int | None = None
    link: Link | None = None
    loop: tuple[int, ...] = ()


def arranging(
    project: Project, result: Result | None, edges: Sequence[Edge], shown: Container[str] | None = None
) -> Callable[[], Layout]:
    """The work of laying the network out, which another process can do."""
    return partial(
        lay_out,
        len(project.jobs),
        [edge.ends for edge in edges if edge.kind == "link"],
        [edge.ends for edge in edges if edge.link is None],
        [(job.start, job.finish) for job in result.schedule] if result else (),
        None if shown is None else [place for place, job in enumerate(project.jobs) if job.id in shown],
    )


class NetworkChart:
    def __init__(
        self,
        project: Project,
        result: Result | None = None,
        layout: Layout | None = None,
        edges: list[Edge] | None = None,
    ) -> None:
        """`edges` are for a caller that has them already."""
        self.project, self.result, self._units = project, result, project.units
        self.edges = edges_of(project, result.plan if result else None) if edges is None else edges
        self.layout = layout or arranging(project, result, self.edges)()
        #: The places of the jobs that are shown.
        self.shown = np.flatnonzero(~np.isnan(self.layout.centres[:, 0]))
        self._broken: dict[Link | None, float] = {lag.link: lag.broken for lag in (result.max_lags if result else ())}
        self._paths: dict[int, QPainterPath] = {}
        self._ends = np.array([[edge.tail for edge in self.edges], [edge.head for edge in self.edges]], int).T
        self._lines = self.layout.centres[self._ends]
        self._low, self._high = self._lines.min(axis=1), self._lines.max(axis=1)
        for number, edge in enumerate(self.edges if self.layout.bends else ()):
            for _, y in self.layout.bends.get(edge.ends, ()):
                self._low[number, 1], self._high[number, 1] = (
                    min(self._low[number, 1], y),
                    max(self._high[number, 1], y),
                )
        self._backwards = self._lines[:, 1, 0] <= self._lines[:, 0, 0] if self.edges else np.zeros(0, bool)
        self._high[self._backwards] += (_TURN, NODE_HEIGHT / 2)
        self._low[self._backwards] -= (_TURN, 0)
        waits: dict[int, dict[int, None]] = {}
        for edge in self.edges:
            if edge.kind == "wait":
                waits.setdefault(edge.head, {})[edge.wait] = None
        # The edges of one wait meet in a knot in front of their job.
        self._knots = {
            wait: self.box(job).center() + QPointF(-_HALF - 24, 17 * (place - (len(own) - 1) / 2))
            for job, own in waits.items()
            for place, wait in enumerate(own)
        }

    @cached_property
    def legend(self) -> list[legend.Entry]:
        shading: list[legend.Entry] = [("Never to always critical", "criticality")] if self.result else []
        return shading + edge_legend(edge.look for edge in self.edges)

    def bounds(self) -> QRectF:
        points = np.concatenate((self.layout.centres[self.shown], self._low, self._high))
        if not len(points):
            return QRectF()
        box = QRectF(QPointF(*points.min(axis=0)), QPointF(*points.max(axis=0)))
        return box.adjusted(-_HALF - 24, -NODE_HEIGHT, _HALF + 24, NODE_HEIGHT)

    def box(self, job: int) -> QRectF:
        x, y = self.layout.centres[job].tolist()
        return QRectF(x - _HALF, y - NODE_HEIGHT / 2, NODE_WIDTH, NODE_HEIGHT)

    def job_at(self, point: QPointF) -> int | None:
        jobs = _touching(self.layout.centres, self.layout.centres, QRectF(point, point))
        return jobs[-1] if jobs else None

    def link_at(self, point: QPointF, reach: float) -> Link | None:
        stroker = QPainterPathStroker()
        stroker.setWidth(2 * reach)
        for number in _touching(self._low, self._high, QRectF(point, point)):
            if self.edges[number].link and stroker.createStroke(self.path(number)).contains(point):
                return self.edges[number].link
        return None

    def paint(self, painter: QPainter, visible: QRectF, zoom: float, marks: Marks) -> None:
        """The painter is in the layout's coordinates, of which `visible` is in view."""
        numbers = _touching(self._low, self._high, visible)
        in_loop = {*pairwise(marks.loop), *pairwise(reversed(marks.loop))}  # a maximum lag is passed backwards

        def stands_out(number: int) -> bool:
            edge = self.edges[number]
            return (
                marks.job in edge.ends or edge.ends in in_loop or (marks.link is not None and edge.link == marks.link)
            )

        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(numbers) <= _MOST_CURVES)
        if len(numbers) > _MOST_CURVES:
            self._paint_straight(painter, numbers)
            near = np.isin(self._ends[numbers], [*marks.loop, -1 if marks.job is None else marks.job]).any(axis=1)
            numbers = list(filter(stands_out, numbers if marks.link else np.array(numbers)[near].tolist()))
        for number in sorted(numbers, key=stands_out):
            edge = self.edges[number]
            pen = edge_pen(edge.look, max(2.4, 1.8 / zoom) if stands_out(number) else max(1.2, 0.7 / zoom))
            if edge.link and stands_out(number):
                pen.setColor(theme.ALARM if edge.ends in in_loop else theme.ACCENT)
            painter.setPen(pen)
            painter.drawPath(self.path(number))
            if zoom >= _VISIBLE_ZOOM:
                self._paint_head(painter, number, pen.color())
        jobs = _touching(self.layout.centres, self.layout.centres, visible)
        if zoom < _VISIBLE_ZOOM or len(jobs) > _MOST_LABELS:
            self._paint_boxes(painter, jobs, marks)
        else:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for job in jobs:
                self._paint_job(painter, job, marks, zoom)

    def _paint_straight(self, painter: QPainter, numbers: list[int]) -> None:
        lines, by_kind = self._lines[numbers].reshape(-1, 4), dict[str, list[QLineF]]()
        shortest = np.argsort(np.abs(lines[:, :2] - lines[:, 2:]).max(axis=1))[:_MOST_LINES]
        for place, line in zip(shortest.tolist(), lines[shortest].tolist(), strict=True):
            by_kind.setdefault(self.edges[numbers[place]].kind, []).append(QLineF(*line))
        for kind, own in by_kind.items():
            painter.setPen(theme.pen(theme.blend(edge_pen(kind).color(), theme.PAPER, 0.4), 0))
            painter.drawLines(own)

    def _paint_boxes(self, painter: QPainter, jobs: list[int], marks: Marks) -> None:
        by_shade: dict[int | None, list[QRectF]] = {}
        for job, (x, y) in zip(jobs, (self.layout.centres[jobs] - (_HALF, NODE_HEIGHT / 2)).tolist(), strict=True):
            shade = round(20 * self.result.schedule[job].criticality) if self.result else None
            by_shade.setdefault(shade, []).append(QRectF(x, y, NODE_WIDTH, NODE_HEIGHT))
        painter.setPen(Qt.PenStyle.NoPen)
        for shade, boxes in by_shade.items():
            painter.setBrush(theme.LINK if shade is None else theme.criticality_colour(shade / 20))
            painter.drawRects(boxes)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for job in (*marks.loop, *([] if marks.job is None else [marks.job])):
            painter.fillRect(self.box(job), theme.ALARM if job in marks.loop else theme.ACCENT)

    def path(self, number: int) -> QPainterPath:
        if number not in self._paths:
            edge = self.edges[number]
            tail, head = self.box(edge.tail).center(), self.box(edge.head).center()
            # A second arrow between the same two jobs leaves and arrives a little lower.
            shift = {"FS": 0, "SS": -10, "FF": 10, "SF": 18}[edge.type] + (
                14 if edge.kind in ("arc", "hold", "limit") else 0
            )
            path = QPainterPath(tail + QPointF(_HALF, shift))
            end = self._knots[edge.wait] if edge.kind == "wait" else head + QPointF(-_HALF - 7, shift)
            if self._backwards[number]:
                _double_back(path, end, max(tail.y(), head.y()) + NODE_HEIGHT / 2 + 10)
            else:
                for x, y in self.layout.bends.get(edge.ends, ()):
                    _curve_to(path, QPointF(x - _HALF, y + shift / 5))
                    path.lineTo(x + _HALF, y + shift / 5)
                _curve_to(path, end)
            self._paths[number] = path
        return self._paths[number]

    def _paint_head(self, painter: QPainter, number: int, colour: QColor) -> None:
        edge, path = self.edges[number], self.path(number)
        x, y = path.currentPosition().x(), path.currentPosition().y()
        if edge.kind == "wait":
            painter.setPen(theme.pen(colour, 1.4))
            painter.drawLine(QPointF(x, y), QPointF(x + 18, y))
            painter.setBrush(theme.PAPER)
            painter.drawEllipse(QPointF(x, y), 8, 8)
            theme.write(
                painter, QRectF(x - 8, y - 8, 16, 15), "or", pixels=9, bold=True, colour=colour, align=theme.CENTRE
            )
            x += 17
        theme.fill_polygon(painter, colour, (x + 7, y), (x - 1, y - 4), (x - 1, y + 4))
        if text := edge.label(self._units):
            if broken := self._broken.get(edge.link):
                text += f" ({wording.share(broken)})"
            box = QRectF(0, 0, theme.text_width(text, 10) + 6, 14)
            box.moveCenter(path.pointAtPercent(0.5))
            painter.fillRect(box, theme.PAPER)
            theme.write(
                painter, box, text, pixels=10, colour=theme.ALARM if broken else theme.MUTED, align=theme.CENTRE
            )

    def _paint_job(self, painter: QPainter, place: int, marks: Marks, zoom: float) -> None:
        job, box = self.project.jobs[place], self.box(place)
        criticality = self.result.schedule[place].criticality if self.result else None
        colour = theme.SELECTED if criticality is None else theme.criticality_colour(criticality)
        border = theme.ALARM if place in marks.loop else theme.ACCENT if place == marks.job else None
        painter.setPen(theme.pen(border, 2.5) if border else theme.pen(theme.edge_of(colour), 1))
        painter.setBrush(theme.blend(colour, theme.PAPER, 0.45 if criticality is None else 0.15))
        radius = 18 if job.duration == 0 else 6
        painter.drawRoundedRect(box, radius, radius)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if zoom < _READABLE_ZOOM:
            theme.write(painter, box, job.id, pixels=34, align=theme.CENTRE)
            return
        inside = box.adjusted(10, 3, -10, -3)
        theme.write_two_lines(painter, inside.adjusted(0, 0, 0, -18), job.label)
        foot = QRectF(inside.left(), inside.bottom() - 17, inside.width(), 16)
        figure = (
            duration_text(job.duration, digits=3) if criticality is None else f"{wording.share(criticality)} critical"
        )
        taken = min(theme.text_width(job.id, 10, bold=True) + 2, foot.width() / 2)
        theme.write(painter, foot.adjusted(0, 0, taken - foot.width(), 0), job.id, pixels=10, bold=True)
        theme.write(painter, foot.adjusted(taken + 4, 0, 0, 0), figure, pixels=10, align=theme.RIGHT)


def _touching(low: np.ndarray, high: np.ndarray, area: QRectF) -> list[int]:
    """Which of the spans between centres, grown by half a box, reach into the area."""
    half = (_HALF, NODE_HEIGHT / 2)
    inside = (low - half <= (area.right(), area.bottom())) & (high + half >= (area.left(), area.top()))
    return np.flatnonzero(inside.all(axis=1)).tolist()


def _double_back(path: QPainterPath, end: QPointF, below: float) -> None:
    """Round and under the boxes, since a straight way back would be hidden behind them."""
    start, turn = path.currentPosition(), QPointF(_TURN, 0)
    out, back = QPointF(start.x(), below), QPointF(end.x(), below)
    path.cubicTo(start + turn, out + turn, out)
    path.lineTo(back)
    path.cubicTo(back - turn, end - turn, end)


def _curve_to(path: QPainterPath, end: QPointF) -> None:
    start = path.currentPosition()
    pull = QPointF(max(abs(end.x() - start.x()) / 2, 12) if end.x() > start.x() else 70, 0)
    path.cubicTo(start + pull, end - pull, end)
