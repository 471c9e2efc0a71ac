"""A Gantt chart to scroll, zoom, hover and select in."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from riskplanner.app.document.document import Document
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.pictures import offer_picture
from riskplanner.charts import theme
from riskplanner.charts.gantt.bars import OwnBars
from riskplanner.charts.gantt.chart import GanttChart, Marks
from riskplanner.charts.gantt.frame import Frame, View
from riskplanner.charts.tooltips import job_tooltip, plain_tooltip
from riskplanner.model.project.project import Project

_LEAST_ZOOM, _MOST_ZOOM = 0.25, 2000.0
_EASY_BAR = 60  # pixels


class GanttView(QAbstractScrollArea):
    """Both scroll bars count pixels. Until the planner zooms or scrolls along it, the time axis shows all."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.chart = GanttChart(OwnBars(Project(jobs=()), {}), rows=[])
        # The time at the left edge, that where the scroll bar begins, and the pixels to a unit of time.
        self._left, self._origin, self._pixels = 0.0, 0.0, 1.0
        self._fitting, self._placing = True, False
        self._grip: QPointF | None = None
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Gantt chart")
        self.zoom_actions = widgets.zoom_actions(self, self.zoom_by, self.fit)
        for bar in (self.horizontalScrollBar(), self.verticalScrollBar()):
            bar.setSingleStep(24)
        offer_picture(self)
        self.horizontalScrollBar().valueChanged.connect(self._scroll_along)
        document.selected.connect(self._reveal_selection)

    @property
    def frame(self) -> Frame:
        plot = self.chart.plot_area(QRectF(self.viewport().rect()))
        right = self._left + max(plot.width(), 1) / self._pixels
        return Frame(plot, View(self._left, right, self.verticalScrollBar().value()), self.chart.row_height)

    def show_chart(self, chart: GanttChart) -> None:
        self.chart = chart
        self._lay_out()

    def whole(self) -> View:
        return self.chart.whole()

    def marks(self) -> Marks:
        return Marks(self.document.selection)

    def fit(self) -> None:
        self._fitting = True
        self._lay_out()

    def zoom_by(self, factor: float, x: float | None = None) -> None:
        """About that pixel, else about the selected job if it is in view, else about the middle."""
        frame, (left, right, _) = self.frame, self.whole()
        if x is None:
            span = self._selected_span()
            x = frame.x(span[0]) if span and frame.view.left < span[0] < frame.view.right else frame.plot.center().x()
        fitted = max(frame.plot.width(), 1) / (right - left)
        pixels = min(max(self._pixels * factor, _LEAST_ZOOM * fitted), _MOST_ZOOM * fitted)
        self._move_to(max(frame.position(x) - (x - frame.plot.left()) / pixels, min(left, self._left)), pixels)

    def go_to_job(self) -> None:
        """The selected one, large enough to take hold of."""
        if span := self._selected_span():
            width, length = self.frame.plot.width(), span[1] - span[0]
            pixels = min(max(self._pixels, _EASY_BAR / length), 0.6 * width / length) if length else self._pixels
            self._move_to(span[0] - 0.25 * width / pixels, pixels)
            self._reveal_selection()

    def _selected_span(self) -> tuple[float, float] | None:
        job, chart = self.document.selection or "", self.chart
        return (chart.bars[job].start, chart.bars[job].finish) if job in chart.row_of and chart.bars.has(job) else None

    def _move_to(self, left: float, pixels: float) -> None:
        self._left, self._pixels, self._fitting = left, pixels, False
        self._lay_out()

    def _scroll_along(self, value: int) -> None:
        if not self._placing:
            self._left, self._fitting = self._origin + value / self._pixels, False

    def _lay_out(self, *, refit: bool = True) -> None:
        plot, (left, right, _), bar = self.frame.plot, self.whole(), self.horizontalScrollBar()
        width = max(plot.width(), 1)
        if self._fitting and refit:
            self._left, self._pixels = left, width / (right - left)
        self._origin, self._placing = min(left, self._left), True
        value, beyond = (self._left - self._origin) * self._pixels, 0 if self._fitting else width / 2
        bar.setRange(0, round(min(max((right - self._origin) * self._pixels - width + beyond, value), 1e9)))
        bar.setPageStep(int(width))
        bar.setValue(round(min(value, 1e9)))
        self._placing = False
        if self.chart.stands_alone:
            self.verticalScrollBar().setRange(
                0, max(int(len(self.chart.rows) * self.chart.row_height - plot.height()), 0)
            )
            self.verticalScrollBar().setPageStep(int(plot.height()))
        self.viewport().update()

    def _reveal_selection(self) -> None:
        """Unless it was clicked here."""
        if self._grip is None and (span := self._selected_span()):
            frame, bar, height = self.frame, self.verticalScrollBar(), self.chart.row_height
            top = self.chart.row_of[self.document.selection or ""] * height
            bar.setValue(min(max(bar.value(), top + height - int(frame.plot.height())), top))
            if not self._fitting and (span[1] < frame.view.left or span[0] > frame.view.right):
                self._move_to(span[0] - 0.25 * (frame.view.right - frame.view.left), self._pixels)
        self.viewport().update()

    def paint_over(self, painter: QPainter, frame: Frame) -> None:
        """What an editor draws on top."""

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            box, frame = QRectF(self.viewport().rect()), self.frame
            painter.fillRect(box, theme.PAPER)
            self.chart.paint(painter, box, frame.view, self.marks())
            self.paint_over(painter, frame)

    def resizeEvent(self, _event: QResizeEvent) -> None:
        self._lay_out()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom_by(1.002 ** event.angleDelta().y(), event.position().x())
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            bar = self.horizontalScrollBar()
            bar.setValue(bar.value() - event.angleDelta().y() - event.angleDelta().x())
        else:
            super().wheelEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self._grip, frame, document = event.position(), self.frame, self.document
        name = self.chart.job_at(event.position(), frame)
        document.select(name)
        if name and name not in self.chart.bars.jobs and event.position().x() < frame.plot.left():
            document.fold(document.folded ^ {name})

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._grip is not None:
            moved, self._grip = (event.position() - self._grip).toPoint(), event.position()
            for bar, by in ((self.horizontalScrollBar(), moved.x()), (self.verticalScrollBar(), moved.y())):
                bar.setValue(bar.value() - by)

    def mouseReleaseEvent(self, _event: QMouseEvent) -> None:
        self._grip = None

    def tooltip(self, point: QPointF) -> str:
        chart = self.chart
        name = chart.job_at(point, self.frame)
        if name in chart.bars.jobs:
            return job_tooltip(chart.project, chart.project.positions()[name], chart.result, chart.bars.own.get(name))
        return plain_tooltip(chart.rows[chart.row_of[name]].label if name else "")

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), self.tooltip(QPointF(event.pos())), self)
            return True
        return super().viewportEvent(event)
