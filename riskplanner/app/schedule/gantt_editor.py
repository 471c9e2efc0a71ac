"""The Gantt chart beside the job table, on which a project is built and changed."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QPainter

from riskplanner.app.document.document import Document
from riskplanner.app.schedule import handles, linking
from riskplanner.app.schedule.gantt_view import GanttView
from riskplanner.app.schedule.gestures import Gesture, Hold, Sketch
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts import theme
from riskplanner.charts.gantt.chart import GanttChart, Marks
from riskplanner.charts.gantt.frame import Frame, View
from riskplanner.charts.tooltips import link_tooltip
from riskplanner.model.project.parts import Link

# There is room to draw on for at least so many units of time, and for this share more than the schedule takes.
_LEAST_SHOWN, _SPARE = 20, 0.14
# A click may slip by so many pixels, and on a bar by twice as many, since nobody wants a constraint by accident.
_SLIP = 4


class GanttEditor(GanttView):
    """A chart that `stands_alone`, such as that by resource, is only to look at."""

    #: What the pointer's place offers, or nothing once it has left.
    hinted = Signal(str)
    #: Why a drag changed nothing, or nothing once that is past.
    refused = Signal(str)
    #: The id of a job that was drawn.
    added = Signal(str)
    #: A row was clicked with Ctrl or Shift held.
    picked = Signal(int, Qt.KeyboardModifier)
    #: The selected rows are to go.
    removed = Signal()
    #: A job was double-clicked.
    opened = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.gesture: Gesture | None = None
        self.selected_rows: frozenset[int] = frozenset()
        self._hover: Hold | None = None
        self._hovered: str | None = None
        self._pressed: tuple[Hold, QPointF] | None = None
        self._link: Link | None = None
        self._sketched: set[Sketch] = set()
        self._edge = QTimer(self, interval=30)
        self._edge.timeout.connect(self._scroll_at_edge)
        self.viewport().setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.go_action = widgets.action(self, "Go to the selected &job", self.go_to_job, "crosshairs-gps", "G")
        self.remove_action = widgets.action(self, "&Remove", self._remove, "delete-outline", "Del")
        self.remove_action.setShortcuts([QKeySequence("Del"), QKeySequence("Backspace")])
        document.changed.connect(self._let_go)
        document.selected.connect(self._forget_link)
        document.opened.connect(self._start_afresh)

    def show_chart(self, chart: GanttChart) -> None:
        """Bars keep their places through an edit, for as long as they fit the view reasonably."""
        before, self.chart, view = self.chart, chart, self.frame.view
        left, right, _ = chart.whole()
        if (before.project.start, before.project.unit) != (chart.project.start, chart.project.unit):
            self._fitting = True
        roomy = self.whole()
        fits = view.left <= left + 0.02 * (right - left) and min(right, roomy.right) <= view.right
        is_alike = before.stands_alone == chart.stands_alone and 1.5 * (roomy.right - left) > view.right - view.left
        self._lay_out(refit=not (fits and is_alike))

    def whole(self) -> View:
        left, right, _ = whole = self.chart.whole()
        if self.chart.stands_alone:
            return whole
        if self.chart.result:  # an overrun's whiskers would leave the bars little room
            last = max(each.position for each in self.chart.bars.markers)
            span = (min(right, last) if self.chart.result.factors else right) - left
            return View(left - 0.02 * span, left + 1.04 * span) if span > 0 else whole
        scale = self.chart.bars.scale
        least = scale.position(_LEAST_SHOWN) - scale.position(0, finish=False)
        span = max((1 + _SPARE) * (self.chart.reach - left), right - left, least)
        return View(left - 0.02 * span, left + span)

    def marks(self) -> Marks:
        return Marks(self.document.selection, self.selected_rows, self._link)

    def _start_afresh(self) -> None:
        self._sketched.clear()
        self.fit()

    def _forget_link(self) -> None:
        self._link = None

    def _let_go(self) -> None:
        self.gesture = self._pressed = self._hover = self._hovered = self._link = self._grip = None
        self._edge.stop()
        self.viewport().unsetCursor()
        self.viewport().update()

    def _remove(self) -> None:
        if self._link or self.chart.stands_alone:
            linking.remove_chosen(self.document, self._link)
        else:
            self.removed.emit()

    def _hold_at(self, point: QPointF) -> Hold | None:
        chart, frame = self.chart, self.frame
        if chart.stands_alone or not frame.plot.contains(point):
            return None
        if (name := chart.job_at(point, frame)) is None:
            return Hold("", "new")
        part = handles.part_at(point.x(), frame, chart.bars, name) if chart.bars.has(name) else None
        return part and Hold(name, part)

    def _link_at(self, point: QPointF) -> Link | None:
        """A bar lies over the arrows that pass it, but its handles do not hide them."""
        hold, frame = self._hold_at(point), self.frame
        if self.chart.stands_alone or not frame.plot.contains(point) or (hold and hold.part in ("body", "end")):
            return None
        return self.chart.links.link_at(point, frame, self.document.selection)

    def tooltip(self, point: QPointF) -> str:
        """Handles have their hint under the chart."""
        hold = self._hold_at(point)
        if hold is None and (link := self._link_at(point)):
            return link_tooltip(self.chart.project, link)
        return super().tooltip(point) if self.chart.stands_alone or (hold and hold.part == "body") else ""

    def paint_over(self, painter: QPainter, frame: Frame) -> None:
        chart, plot = self.chart, frame.plot
        if chart.stands_alone:
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(plot)
        if self.gesture:
            self.gesture.paint(painter, frame)
            return
        empty = QRectF(plot.left(), frame.y(len(chart.rows)) - frame.row_height / 2, plot.width(), frame.row_height)
        painter.setPen(theme.pen(theme.GRID))
        painter.drawRect(empty.adjusted(-1, -0.5, 1, -0.5))
        theme.write(painter, empty.adjusted(12, 0, 0, 0), "Drag here to draw a job", colour=theme.LINK)
        for name in {self.document.selection, self._hovered}:
            if name in chart.row_of and chart.bars.has(name):
                active = self._hover.part if self._hover and self._hover.name == name else None
                found = handles.handles(frame, chart.bars, name)
                handles.paint_handles(painter, frame.y(chart.row_of[name]), found, active)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point, is_left = event.position(), event.button() == Qt.MouseButton.LeftButton
        if self.gesture:  # another button gives the drag up
            self._let_go()
            return
        self.refused.emit("")
        if self.chart.stands_alone:
            super().mousePressEvent(event)
            return
        hold, link, name = self._hold_at(point), self._link_at(point), self.chart.job_at(point, self.frame)
        adds = event.modifiers() & (Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier)
        self._grip = point  # so that nothing scrolls to what is selected here
        if name and adds and is_left:
            self.picked.emit(self.chart.row_of[name], adds)
        elif name and (hold or not link) and (is_left or self.chart.row_of[name] not in self.selected_rows):
            self.picked.emit(self.chart.row_of[name], Qt.KeyboardModifier.NoModifier)
        self._link, self._grip = link, point if is_left else None
        self._pressed = (hold, point) if hold and is_left and not adds else None
        self.viewport().update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        point = event.position()
        if not event.buttons() and self._grip is not None:  # the release went elsewhere
            self._let_go()
        if self._pressed and not self.gesture and self._has_left(*self._pressed, point):
            self.gesture, self._link = Gesture(self.document, self.chart, self.frame, *self._pressed), None
            self._edge.start()
        if self.gesture:
            self._drag_to(self.gesture, point)
        elif self._grip is None:
            self._point_at(self._hold_at(point), self.chart.job_at(point, self.frame))
            self.hinted.emit("" if self.chart.stands_alone else handles.HINTS[self._hover and self._hover.part])
        elif not self._pressed:
            super().mouseMoveEvent(event)

    @staticmethod
    def _has_left(hold: Hold, pressed: QPointF, point: QPointF) -> bool:
        return (point - pressed).manhattanLength() >= _SLIP * (1 + (hold.part == "body"))

    def _point_at(self, hold: Hold | None, name: str | None) -> None:
        if (hold, name) != (self._hover, self._hovered):
            self._hover, self._hovered = hold, name
            self.viewport().setCursor(handles.CURSORS[hold.part] if hold else Qt.CursorShape.ArrowCursor)
            self.viewport().update()

    def _drag_to(self, gesture: Gesture, point: QPointF) -> None:
        gesture.follow(self.frame, point)
        cursor = handles.CURSORS["F" if gesture.is_linking else gesture.hold.part]
        self.viewport().setCursor(Qt.CursorShape.ForbiddenCursor if gesture.refusal else cursor)
        self.viewport().update()

    def _scroll_at_edge(self) -> None:
        """The further the pointer is outside, the faster. The right edge may be the screen's, so it counts earlier."""
        if gesture := self.gesture:
            plot, (x, y) = self.frame.plot.adjusted(0, 0, -10, 0), (gesture.pointer.x(), gesture.pointer.y())
            across, down = x - min(max(x, plot.left()), plot.right()), y - min(max(y, plot.top()), plot.bottom())
            if across > 0 or (across < 0 and self.horizontalScrollBar().value()):
                self._move_to(self._left + min(max(across, -60), 60) / 2 / self._pixels, self._pixels)
            if gesture.is_linking:
                self.verticalScrollBar().setValue(self.verticalScrollBar().value() + round(down))
            if across or down:
                self._drag_to(gesture, gesture.pointer)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, self._pressed, self._grip = self.gesture, None, None
        if gesture:
            gesture.follow(self.frame, event.position())
            self._let_go()
            self._drop(gesture)

    def _drop(self, gesture: Gesture) -> None:
        self.refused.emit(gesture.refusal)
        if job := gesture.drop(self._sketched):
            self._sketched.add((job.id, job.constraints))
            self.added.emit(job.id)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """On an arrow, edit it; on a summary, fold it; on a job, show its panel."""
        point, document = event.position(), self.document
        name = self.chart.job_at(point, self.frame)
        if event.button() != Qt.MouseButton.LeftButton:
            return
        if link := self._link_at(point):
            linking.edit_link(document, link, self)
        elif name in self.chart.bars.jobs:
            self.opened.emit()
        elif name and not self.chart.stands_alone:
            document.fold(document.folded ^ {name})

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(Qt.Key(event.key()))
        if event.key() == Qt.Key.Key_Escape:
            self._let_go()
            self.refused.emit("")
        elif step and self.chart.rows and not self.chart.stands_alone and not self.gesture:
            row = self.chart.row_of.get(self.document.selection or "", -step) + step
            self.picked.emit(min(max(row, 0), len(self.chart.rows) - 1), Qt.KeyboardModifier.NoModifier)
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ShortcutOverride and self.gesture:  # so that Esc comes here, and Del nowhere
            event.accept()
            return True
        return super().event(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._point_at(None, None)
            self.hinted.emit("")
        return super().viewportEvent(event)
