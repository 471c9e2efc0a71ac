"""Each resource's load over the work that remains, and a small chart of it."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QImage, QPainter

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
        self._ends, self._ticks = self._scale.spans(schedule.jobs), dict[float, list[Tick]]()
        self._lengths = np.array([row.finish - row.start for row in schedule.jobs])
        self._users: dict[str, list[tuple[int, float]]] = {}
        for place, job in enumerate(project.jobs if schedule.jobs else ()):
            for name, units in job.demands.items() if job.takes_time else ():
                self._users.setdefault(name, []).append((place, units))
        self.span = max((row.finish for row in self._rows), default=schedule.now) - schedule.now
        busy = (row.start for row, job in zip(self._rows, project.jobs, strict=False) if job.demands and job.takes_time)
        begin = min(busy, default=0)
        self._left = self._scale.position(min(begin, schedule.now), finish=False)
        self._width = max(self._scale.position(schedule.now + self.span) - self._left, 1e-9)

    def of(self, resource: str) -> Load:
        if resource not in self._known:
            users = self._users.get(resource, [])
            places, units = np.array([place for place, _ in users], int), np.array([units for _, units in users])
            starts, finishes = self._ends[places].T
            self._known[resource] = Load(*load_profile(starts, finishes, units), float(units @ self._lengths[places]))
        return self._known[resource]

    def ticks(self, box: QRectF) -> list[Tick]:
        """With positions in pixels."""
        if (found := self._ticks.get(box.width())) is None:
            found = self._ticks[box.width()] = self._scale.ticks(self._left, self._left + self._width, box.width())
        return [Tick(box.left() + (at - self._left) / self._width * box.width(), text) for at, text in found]

    def paint(self, painter: QPainter, box: QRectF, resource: str, capacity: float, colour: QColor) -> None:
        """The dashed line is the capacity, and what is above it is red. One far above the load is off the top."""
        load = self.of(resource)
        top = max(load.peak, capacity if capacity <= 4 * load.peak else 0)
        for x, _ in self.ticks(box):
            painter.fillRect(QRectF(x, box.top() - 4, 1, box.height() + 6), theme.GRID)
        if not load.peak:
            return
        width, height = max(round(box.width()), 1), round(box.height())
        edges = (np.clip((load.times - self._left) / self._width, 0, 1) * width).round().astype(int)
        # A pixel has the highest of the steps that begin in it, and of the one that goes on through it.
        units = np.append(0.0, load.units)[np.searchsorted(edges, np.arange(width), side="right")]
        np.maximum.at(units, np.minimum(edges, width - 1), load.units)
        levels = np.arange(height)[::-1, None] * top / height  # at the foot of each line of pixels
        is_over = (units > capacity + 1e-9) & (levels + top / height > capacity)
        shades = np.where(is_over, np.uint32(theme.ALARM.rgba()), np.uint32(colour.rgba())) * (levels < units - 1e-9)
        painter.drawImage(box.topLeft(), QImage(shades.data, width, height, QImage.Format.Format_ARGB32))
        limit = box.bottom() - box.height() * capacity / top
        if capacity <= top:
            painter.setPen(theme.pen(theme.MUTED, 1, theme.DASHED))
            painter.drawLine(QPointF(box.left(), limit), QPointF(box.right(), limit))
