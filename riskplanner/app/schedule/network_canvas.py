"""A network to draw on."""

import math
from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QKeySequence, QMouseEvent, QPainter, QPainterPath
from PySide6.QtWidgets import QLineEdit

from riskplanner.app.document.document import Document
from riskplanner.app.schedule import linking
from riskplanner.app.schedule.network_view import NetworkView
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts import theme
from riskplanner.charts.network.chart import Marks, NetworkChart
from riskplanner.charts.network.edges import Edge, edges_of
from riskplanner.charts.network.layout import NODE_WIDTH, Layout
from riskplanner.model.project import edits
from riskplanner.model.project.parts import Link
from riskplanner.model.project.project import Project
from riskplanner.model.results.result import Result


class NetworkCanvas(NetworkView):
    """Jobs stay where they are while the planner draws, until an arrow would point backwards."""

    #: Why a link was refused, or nothing once that is past.
    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._link: Link | None = None
        self._loop: tuple[int, ...] = ()
        self._dragged_from: int | None = None
        self._pointer = QPointF()
        self._dropped_at: QPointF | None = None
        self._named: str | None = None
        self._result: Result | None = None
        self.name_editor = QLineEdit(self, placeholderText="Name")
        self.name_editor.setAccessibleName("Name of the job")
        self.name_editor.hide()
        self.name_editor.editingFinished.connect(self._enter_name)
        self.remove_action = widgets.action(self, "&Remove", self._remove, "delete-outline", "Del")
        self.remove_action.setShortcuts([QKeySequence("Del"), QKeySequence("Backspace")])
        self.arrange_action = widgets.action(self, "&Arrange", lambda: self.arrange(self._result), "sitemap-outline")

    def arrange(self, result: Result | None) -> None:
        """With the result's plan, if there is one."""
        self._link, self._loop, self._result = None, (), result
        self.refused.emit("")
        self.show_network(result.project if result else self.document.project, result)
        self.start_over()

    def follow_project(self) -> None:
        project = self.document.project
        self._link, self._loop, self._result = None, (), None
        self.refused.emit("")
        edges = edges_of(project, None, self.document.shown)
        if layout := self._kept_layout(project, edges):
            self.show_chart(NetworkChart(project, None, layout, edges))
        else:
            self.show_network(project, edges=edges)

    def _kept_layout(self, project: Project, edges: list[Edge]) -> Layout | None:
        before, places = self.chart.project.positions(), project.positions()
        added = [job for job in places if job not in before]
        dropped_at, self._dropped_at = self._dropped_at, None
        if len(added) != (dropped_at is not None) or not places:
            return None
        old, spot = self.chart.layout, dropped_at.toTuple() if dropped_at is not None else (0, 0)
        centres = np.vstack((old.centres, spot))[[before.get(job, -1) for job in places]]
        across, shown = centres[:, 0].tolist(), self.document.shown
        if shown is not None and any(math.isnan(across[place]) == (job in shown) for job, place in places.items()):
            return None
        if any(across[edge.head] < across[edge.tail] + NODE_WIDTH + 10 for edge in edges if edge.kind == "link"):
            return None
        moved = {old_place: places.get(job) for job, old_place in before.items()}
        bends = {
            (tail, head): points
            for ends, points in old.bends.items()
            if (tail := moved[ends[0]]) is not None and (head := moved[ends[1]]) is not None
        }
        return Layout(centres, bends)

    def marks(self) -> Marks:
        cycle = next((problem.cycle for problem in self.document.problems if problem.cycle), ())
        loop = self._loop or self._drawn(cycle)
        return super().marks()._replace(link=self._link, loop=loop)

    def _drawn(self, ids: Sequence[str]) -> tuple[int, ...]:
        """The places of those that are jobs, and are not filtered out."""
        places = self.chart.project.positions() if ids else {}
        return tuple(places[job] for job in ids if job in places and places[job] in self.chart.shown)

    def paint_over(self, painter: QPainter) -> None:
        if not len(self.chart.shown):
            theme.write(
                painter,
                QRectF(self.rect()),
                "No job passes the filter." if self.chart.project.jobs else "Double-click anywhere to add a job.",
                pixels=15,
                colour=theme.MUTED,
                align=theme.CENTRE,
            )
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self._dragged_from is not None:
            painter.setPen(theme.pen(theme.ACCENT, 2, theme.DASHED))
            painter.drawLine(self._centre(self._dragged_from), self._pointer)
        elif self._loop:  # the refused link, as an arch over the loop's other links
            tail, head = (self.chart.box(job) for job in self._loop[:2])
            start, end = (self.to_widget(QPointF(box.center().x(), box.top())) for box in (tail, head))
            arch, lift = QPainterPath(start), QPointF(0, -60)
            arch.cubicTo(start + lift, end + lift, end)
            painter.setPen(theme.pen(theme.ALARM, 2.2, theme.DASHED))
            painter.drawPath(arch)
            theme.fill_polygon(
                painter, theme.ALARM, (end.x(), end.y()), (end.x() - 4, end.y() - 10), (end.x() + 6, end.y() - 9)
            )

    def _centre(self, job: int) -> QPointF:
        return self.to_widget(self.chart.box(job).center())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        if event.button() == Qt.MouseButton.LeftButton:
            point = self.to_chart(event.position())
            self._dragged_from, self._loop = self.chart.job_at(point), ()
            self._pointer = event.position() if self._dragged_from is None else self._centre(self._dragged_from)
            self._link = self.chart.link_at(point, 6 / self.zoom) if self._dragged_from is None else None
            self.refused.emit("")
            self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._dragged_from is None:
            super().mouseMoveEvent(event)
        else:
            self._pointer = event.position()
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        tail, self._dragged_from = self._dragged_from, None
        head = self.chart.job_at(self.to_chart(event.position()))
        if tail is not None and head is not None and head != tail:
            self._add_link(tail, head)
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """On a job, rename it; on a link, edit it; elsewhere, add one and name it."""
        if event.button() != Qt.MouseButton.LeftButton or self.excuse:
            return
        point, project = self.to_chart(event.position()), self.document.project
        place = self.chart.job_at(point)
        self.hold_still()
        if place is None and (link := self.chart.link_at(point, 6 / self.zoom)):
            linking.edit_link(self.document, link, self)
            return
        if place is None:
            place, self._dropped_at = len(project.jobs), point
            self.document.edit("add job", edits.insert_jobs(project, place + len(project.summaries)))
        job = self.document.project.jobs[place]
        self.document.select(job.id)
        self._named, box = job.id, QRectF(0, 0, max(NODE_WIDTH * self.zoom - 12, 140), 26)
        box.moveCenter(self._centre(place) - QPointF(0, 9 * self.zoom))
        self.name_editor.setGeometry(box.toRect())
        self.name_editor.setText(job.name)
        self.name_editor.selectAll()
        self.name_editor.show()
        self.name_editor.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._named = self._dragged_from = None
            self._enter_name()
            self.update()
        else:
            super().keyPressEvent(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """A field that was not typed in does not report that it was left."""
        super().focusInEvent(event)
        self._enter_name()

    def _enter_name(self) -> None:
        named, self._named, name = self._named, None, self.name_editor.text().strip()
        if self.name_editor.hasFocus():
            self.setFocus()
        self.name_editor.hide()
        if named is not None:
            self.document.edit(
                "edit name", edits.change_jobs(self.document.project, {named}, lambda job: replace(job, name=name))
            )

    def _add_link(self, tail: int, head: int) -> None:
        project = self.document.project
        link = Link(predecessor=project.jobs[tail].id, successor=project.jobs[head].id)
        refusal, loop = linking.refusal_of(project, link)
        if refusal:
            self._loop = self._drawn(loop)
            self.refused.emit(refusal)
        else:
            self.document.edit("add link", edits.add_link(project, link))

    def _remove(self) -> None:
        linking.remove_chosen(self.document, self._link)
