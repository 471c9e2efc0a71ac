"""A Gantt chart to scroll, zoom, hover and select in."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from riskplanner.app.document.document import Document
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.pictures import offer_picture
from riskplanner.charts import theme
from riskplanner.charts.gantt.chart import GanttChart
from riskplanner.charts.gantt.frame import View
from riskplanner.charts.tooltips import job_tooltip

_MOST_ZOOM = 2000.0


class GanttView(QAbstractScrollArea):
    """Both scroll bars count pixels: of the rows, and of the whole time axis at the present zoom."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.chart: GanttChart | None = None
        self.zoom = 1.0
        self._grip: QPointF | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Gantt chart")
        self.zoom_actions = widgets.zoom_actions(self, self.zoom_by, lambda: self.zoom_by(0))
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.setSingleStep(24)
        offer_picture(self)
        document.selected.connect(self._reveal_selection)

    def show_chart(self, chart: GanttChart) -> None:
        self.chart = chart
        self._fit_scroll_bars()
        self._reveal_selection()

    def _box(self) -> QRectF:
        return QRectF(self.viewport().rect())

    def _view(self, chart: GanttChart) -> View:
        left, right, _ = chart.whole()
        span = (right - left) / self.zoom
        left += span * self.horizontalScrollBar().value() / max(chart.plot_area(self._box()).width(), 1)
        return View(left, left + span, self.verticalScrollBar().value())

    def _fit_scroll_bars(self) -> None:
        if self.chart is not None:
            plot = self.chart.plot_area(self._box())
            for bar, shown, whole in (
                (self.horizontalScrollBar(), plot.width(), plot.width() * self.zoom),
                (self.verticalScrollBar(), plot.height(), len(self.chart.rows) * self.chart.row_height),
            ):
                bar.setRange(0, max(int(whole - shown), 0))
                bar.setPageStep(int(shown))
        self.viewport().update()

    def zoom_by(self, factor: float, x: float | None = None) -> None:
        if self.chart is not None:
            plot, bar = self.chart.plot_area(self._box()), self.horizontalScrollBar()
            anchor = plot.width() / 2 if x is None else x - plot.left()
            fixed = (bar.value() + anchor) / self.zoom
            self.zoom = min(max(self.zoom * factor, 1.0), _MOST_ZOOM)
            self._fit_scroll_bars()
            bar.setValue(round(fixed * self.zoom - anchor))

    def _selected(self, chart: GanttChart) -> int | None:
        return chart.places.get(self._document.selection or "")

    def _reveal_selection(self) -> None:
        chart, bar = self.chart, self.verticalScrollBar()
        if chart is not None and self._grip is None and (job := self._selected(chart)) in chart.row_of:
            top = chart.row_of[job] * chart.row_height
            bar.setValue(min(max(bar.value(), top + chart.row_height - bar.pageStep()), top))
        self.viewport().update()

    def job_at(self, point: QPointF) -> int | None:
        return None if self.chart is None else self.chart.job_at(point, self._box(), self._view(self.chart))

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self._box(), theme.PAPER)
            if self.chart is not None:
                self.chart.paint(painter, self._box(), self._view(self.chart), self._selected(self.chart))

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._fit_scroll_bars()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(1.002 ** event.angleDelta().y(), event.position().x())
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self._grip, job = event.position(), self.job_at(event.position())
        chart, document = self.chart, self._document
        name = None if job is None or chart is None else list(chart.places)[job]
        document.select(name)
        if (
            chart
            and job is not None
            and name
            and chart.is_summary(job)
            and event.position().x() < chart.plot_area(self._box()).left()
        ):
            document.fold(document.folded ^ {name})

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None:
            moved, self._grip = (event.position() - self._grip).toPoint(), event.position()
            for bar, by in ((self.horizontalScrollBar(), moved.x()), (self.verticalScrollBar(), moved.y())):
                bar.setValue(bar.value() - by)

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        self._grip = None

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.chart is not None:
            job, result = self.job_at(QPointF(event.pos())), self.chart.result
            QToolTip.showText(event.globalPos(), "" if job is None else job_tooltip(result.project, job, result), self)
            return True
        return super().viewportEvent(event)
