"""A network to look at: zoom, pan, hover and select."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QAction, QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QTransform, QWheelEvent
from PySide6.QtWidgets import QToolTip, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.pictures import offer_picture
from riskplanner.charts import legend, theme
from riskplanner.charts.network.chart import Marks, NetworkChart, arranging
from riskplanner.charts.network.edges import Edge, edges_of
from riskplanner.charts.network.layout import Layout
from riskplanner.charts.tooltips import job_tooltip
from riskplanner.model.project.project import Project
from riskplanner.model.results.result import Result

_LEAST_ZOOM, _EASY_ZOOM, _MOST_ZOOM = 0.002, 0.8, 3.0

_MOST_JOBS_AT_ONCE = 60


def _empty_chart() -> NetworkChart:
    return NetworkChart(Project(jobs=()), layout=Layout(np.zeros((0, 2)), {}))


class NetworkView(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.chart = _empty_chart()
        #: What is shown in place of a network that is not laid out yet.
        self.excuse = ""
        self.zoom, self._offset = 1.0, QPointF()
        # Until the planner moves the view, it shows as much as it can at this zoom or more.
        self._framing: float | None = _EASY_ZOOM
        self._grip: QPointF | None = None
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Network")
        self.zoom_actions: list[QAction] = widgets.zoom_actions(self, self.zoom_by, self.fit)
        offer_picture(self)
        document.selected.connect(self._reveal_selection)

    def to_chart(self, point: QPointF) -> QPointF:
        return (point - self._offset) / self.zoom

    def to_widget(self, point: QPointF) -> QPointF:
        return point * self.zoom + self._offset

    def show_chart(self, chart: NetworkChart) -> None:
        self.document.inquiries.drop(type(self).__name__)
        self.chart, self.excuse = chart, ""
        self._frame()
        self.update()

    def show_network(self, project: Project, result: Result | None = None, edges: list[Edge] | None = None) -> None:
        """Laid out afresh, by a helper unless it is small. `edges` are for a caller that has them already."""
        shown = self.document.shown
        edges = edges_of(project, result.plan if result else None, shown) if edges is None else edges
        work, count = arranging(project, result, edges, shown), len(project.jobs if shown is None else shown)
        if count <= _MOST_JOBS_AT_ONCE:
            self.show_chart(NetworkChart(project, result, work(), edges))
            return

        def show(layout: Layout | None, failure: str | None) -> None:
            if layout is not None:
                self.show_chart(NetworkChart(project, result, layout, edges))
            else:
                self.excuse = f"The network cannot be arranged: {failure}."
                self.update()

        self.show_chart(_empty_chart())
        self.excuse = f"Arranging {count:,} jobs…"
        self.document.inquiries.ask(type(self).__name__, work, show)

    def hold_still(self) -> None:
        self._framing = None

    def fit(self, least_zoom: float = _LEAST_ZOOM) -> None:
        self._framing = least_zoom
        self._frame()

    def start_over(self) -> None:
        self.fit(_EASY_ZOOM)

    def _frame(self) -> None:
        """What is too large to show whole is shown around the selected job, or from its beginning."""
        if self._framing is None:
            return
        bounds, room = self.chart.bounds(), QRectF(self.rect()).adjusted(0, 0, 0, -legend.HEIGHT)
        whole = 1.0 if bounds.isEmpty() else min(room.width() / bounds.width(), room.height() / bounds.height(), 1.0)
        self.zoom = max(whole if whole > 0.75 * self._framing else self._framing, _LEAST_ZOOM)
        centre = bounds.center()
        if self.zoom > whole and not bounds.isEmpty():
            wanted = self.chart.box(self.marks().job or int(self.chart.shown[0])).center() - centre
            slack = (bounds.size() - room.size() / self.zoom) / 2
            reach_x, reach_y = max(slack.width(), 0), max(slack.height(), 0)
            centre += QPointF(min(max(wanted.x(), -reach_x), reach_x), min(max(wanted.y(), -reach_y), reach_y))
        self._offset = room.center() - centre * self.zoom
        self.update()

    def zoom_by(self, factor: float, around: QPointF | None = None) -> None:
        around = QRectF(self.rect()).center() if around is None else around
        fixed = self.to_chart(around)
        self.zoom = min(max(self.zoom * factor, _LEAST_ZOOM), _MOST_ZOOM)
        self._pan(around - self.to_widget(fixed))

    def _pan(self, by: QPointF) -> None:
        self._offset, self._framing = self._offset + by, None
        self.update()

    def _reveal_selection(self) -> None:
        room = QRectF(self.rect())
        if self.isVisible() and self._grip is None and (job := self.marks().job) is not None:
            centre = self.to_widget(self.chart.box(job).center())
            if not room.contains(centre):
                self._pan(room.center() - centre)
        self.update()

    def marks(self) -> Marks:
        place = self.chart.project.positions().get(self.document.selection or "")
        return Marks(place if place in self.chart.shown else None)

    def paint_over(self, painter: QPainter) -> None:
        """What an editor draws on top, in the widget's coordinates."""

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            whole = QRectF(self.rect())
            painter.fillRect(whole, theme.PAPER)
            painter.setTransform(QTransform(self.zoom, 0, 0, self.zoom, self._offset.x(), self._offset.y()))
            visible = QRectF(self.to_chart(whole.topLeft()), self.to_chart(whole.bottomRight()))
            self.chart.paint(painter, visible, self.zoom, self.marks())
            painter.resetTransform()
            if self.excuse:
                theme.write(painter, whole, self.excuse, pixels=15, colour=theme.MUTED, align=theme.CENTRE)
            else:
                self.paint_over(painter)
            if self.chart.result is not None:
                key = whole.adjusted(0, whole.height() - legend.HEIGHT, 0, 0)
                painter.fillRect(key, theme.PAPER)
                legend.draw_legend(painter, key, self.chart.legend)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._frame()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom_by(1.0015 ** event.angleDelta().y(), event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._grip = None if event.button() == Qt.MouseButton.RightButton else event.position()
        self.hold_still()
        if event.button() == Qt.MouseButton.LeftButton:
            job = self.chart.job_at(self.to_chart(event.position()))
            self.document.select(None if job is None else self.chart.project.jobs[job].id)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None:
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self._pan(event.position() - self._grip)
            self._grip = event.position()

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        self._grip = None
        self.unsetCursor()

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            job = self.chart.job_at(self.to_chart(QPointF(event.pos())))
            text = "" if job is None else job_tooltip(self.chart.project, job, self.chart.result)
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)
