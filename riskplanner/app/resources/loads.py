"""Each resource's load over the work that remains, and a small chart of it."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from riskplanner.charts import theme
from riskplanner.charts.time_scale import Tick, TimeScale
from riskplanner.model.project.project import Project
from riskplanner.model.results.statistics import Floats
from riskplanner.model.time.driving import Driving
from riskplanner.model.time.resource_profile import load_profile


class Load(NamedTuple):
    """`units` are in use from each of `times` to the next. `work` is their sum over working time."""

    times: Floats
    units: Floats
    work: float

    @property
    def peak(self) -> float:
        return float(self.units.max(initial=0))


class Loads:
    """A resource's is worked out when its row is first seen."""

    def __init__(self, project: Project, schedule: Driving) -> None:
        self._scale, self._rows, self._known = TimeScale(project), schedule.jobs, dict[str, Load]()
        self._spans: dict[int, tuple[float, float, float]] = {}
        self._users: dict[str, list[tuple[int, float]]] = {}
        for place, job in enumerate(project.jobs if schedule.jobs else ()):
            for name, units in job.demands.items() if job.takes_time else ():
                self._users.setdefault(name, []).append((place, units))
        self.span = max((row.finish for row in self._rows), default=schedule.now) - schedule.now
        begin = min((self._rows[place].start for each in self._users.values() for place, _ in each), default=0)
        self._left = self._scale.position(min(begin, schedule.now), finish=False)
        self._width = max(self._scale.position(schedule.now + self.span) - self._left, 1e-9)

    def of(self, resource: str) -> Load:
        if resource not in self._known:
            users = self._users.get(resource, [])
            starts, finishes, lengths = np.array([self._span_of(place) for place, _ in users]).reshape(-1, 3).T
            units = np.array([units for _, units in users])
            self._known[resource] = Load(*load_profile(starts, finishes, units), float(units @ lengths))
        return self._known[resource]

    def _span_of(self, place: int) -> tuple[float, float, float]:
        """A job's ends on the time axis, and the working time between them."""
        if place not in self._spans:
            row, at = self._rows[place], self._scale.position
            finish = at(row.finish, row.finish_date)
            self._spans[place] = min(at(row.start, row.start_date), finish), finish, row.finish - row.start
        return self._spans[place]

    def ticks(self, box: QRectF) -> list[Tick]:
        """With positions in pixels."""
        found = self._scale.ticks(self._left, self._left + self._width, box.width())
        return [Tick(box.left() + (at - self._left) / self._width * box.width(), text) for at, text in found]

    def paint(self, painter: QPainter, box: QRectF, resource: str, capacity: float, colour: QColor) -> None:
        """The dashed line is the capacity, and what is above it is red. One far above the load is off the top."""
        load = self.of(resource)
        top = max(load.peak, capacity if capacity <= 4 * load.peak else 0)
        for x, _ in self.ticks(box):
            painter.fillRect(QRectF(x, box.top() - 4, 1, box.height() + 6), theme.GRID)
        if not load.peak:
            return
        edges = (box.left() + np.clip((load.times - self._left) / self._width, 0, 1) * box.width()).round()
        # Of the steps that begin in one pixel, the highest stands for all. The last of them goes on from there.
        firsts = np.flatnonzero(np.diff(edges, prepend=-np.inf))
        highest, lasts = np.maximum.reduceat(load.units, firsts), load.units[np.append(firsts[1:], len(edges)) - 1]
        lefts = edges[firsts].tolist()
        steps = [
            *zip(lefts, lefts, highest.tolist(), strict=True),
            *zip(lefts, lefts[1:], lasts.tolist(), strict=False),
        ]
        limit = box.bottom() - box.height() * capacity / top
        for left, right, units in (step for step in steps if step[2]):
            y, width = box.bottom() - box.height() * units / top, max(right - left, 1)
            painter.fillRect(QRectF(left, max(y, limit), width, box.bottom() - max(y, limit)), colour)
            if units > capacity + 1e-9:
                painter.fillRect(QRectF(left, y, width, limit - y), theme.ALARM)
        if capacity <= top:
            painter.setPen(theme.pen(theme.MUTED, 1, theme.DASHED))
            painter.drawLine(QPointF(box.left(), limit), QPointF(box.right(), limit))
