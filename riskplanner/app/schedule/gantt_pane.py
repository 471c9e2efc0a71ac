"""The job table and the Gantt chart on shared rows."""

import operator

from PySide6.QtCore import QByteArray, QItemSelection, QItemSelectionModel, QRectF, Qt, QTimer
from PySide6.QtGui import QAction, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QComboBox, QSizePolicy, QSplitter, QTableView, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.editors.jobs_page import JobsPage
from riskplanner.app.runs.runs import Runs
from riskplanner.app.schedule.gantt_editor import GanttEditor
from riskplanner.app.schedule.lock_menu import LockMenu
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page
from riskplanner.app.widgets.pictures import offer_picture
from riskplanner.charts import legend
from riskplanner.charts.gantt.bars import Bars, OwnBars, PlanBars
from riskplanner.charts.gantt.chart import HEADER, GanttChart
from riskplanner.charts.gantt.rows import OutlineRows
from riskplanner.model.results.result import Result

Select = QItemSelectionModel.SelectionFlag

_VIEWS = {
    "job": "The plan",
    "own": "Your own dates",
    "start": "Plan, earliest first",
    "resource": "Plan by resource",
    "machine": "Plan by machine",
}
_TABLE_SHARE, _TABLE_WIDTHS = 0.42, (300, 700)


class _Divider(QSplitter):
    """Until the planner drags it, the table has a share of the width. Only then is there a state to remember."""

    def __init__(self) -> None:
        super().__init__(handleWidth=1)
        self._is_dragged = False
        self.splitterMoved.connect(lambda: setattr(self, "_is_dragged", True))

    def saveState(self) -> QByteArray:
        return super().saveState() if self._is_dragged else QByteArray()

    def restoreState(self, state: QByteArray | bytes | bytearray | memoryview) -> bool:
        self._is_dragged = super().restoreState(state)
        return self._is_dragged

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if not self._is_dragged:
            width = min(max(round(_TABLE_SHARE * self.width()), _TABLE_WIDTHS[0]), _TABLE_WIDTHS[1])
            self.setSizes([width, self.width() - width])


class _Key(QWidget):
    def __init__(self, gantt: GanttEditor) -> None:
        super().__init__()
        self._gantt = gantt
        self.setFixedHeight(legend.HEIGHT - 4)

    def paintEvent(self, _event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            legend.draw_legend(painter, QRectF(self.rect()), self._gantt.chart.legend())


class GanttPane(Page):
    """It shows the current run's plan while that is up to date, and else the planner's own dates."""

    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        self._document, self._runs = document, runs
        self._drawn_from: tuple[tuple[object, ...], object] = ((), None)
        self.jobs, self.gantt = jobs, gantt = JobsPage(document, runs), GanttEditor(document)
        self.divider, self._key, self.view = _Divider(), _Key(gantt), QComboBox()
        self.refusal, self._hint = widgets.label(role="error", wrap=True), widgets.label(role="hint")
        self.view.setAccessibleName("What the chart shows")
        for name, title in _VIEWS.items():
            self.view.addItem(title, name)
        self.links = widgets.action(gantt, "&All links", self.invalidate, "arrow-down-right")
        self.links.setCheckable(True)
        self.links.setChecked(True)
        self.links.setToolTip("Show all links, or only those of the selected job")
        self.tools = widgets.tool_strip()
        self._choice = self.tools.addWidget(self.view)
        self.tools.addActions(buttons := [self.links, *gantt.zoom_actions, gantt.go_action])
        for button in buttons:
            widgets.icon_only(self.tools, button)

        self.lock_menu = LockMenu(document, runs, self._selected_jobs, self)
        self.lock_menu.put_on(self.tools, self.links)
        widgets.icon_only(self.tools, self.lock_menu.menuAction())
        jobs.view.addAction(self.lock_menu.menuAction())

        self._put_together()
        self._share_rows()
        self.view.currentIndexChanged.connect(self.invalidate)
        jobs.rows_changed.connect(self.invalidate)
        document.timings.changed.connect(self.invalidate)
        # A finished run keeps every view busy, so the chart takes a turn of its own.
        runs.changed.connect(lambda: QTimer.singleShot(0, self, self.invalidate))
        document.changed.connect(lambda: self._refuse(""))
        gantt.refused.connect(self._refuse)
        gantt.hinted.connect(self._show_hint)
        gantt.added.connect(self._name)
        gantt.removed.connect(jobs.view.remove_rows)
        self._refuse("")
        self._show_hint("")

    def _put_together(self) -> None:
        """A picture of the chart has the table and the key too."""
        jobs, gantt, both = self.jobs, self.gantt, widgets.panel("page")
        for part in (jobs, gantt):
            self.divider.addWidget(part)
        self.divider.setStretchFactor(1, 1)
        self.divider.setCollapsible(0, False)
        widgets.stack(both, self.divider, self._key, grow=self.divider)
        widgets.stack(self, both, self.refusal, self._hint, jobs.hint, grow=both)
        for line in (self.refusal, self._hint, jobs.hint):
            widgets.inset(line, 3)
        for line in (self._hint, jobs.hint):  # or the rows would move as the pointer does
            line.setWordWrap(False)
            line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._pictures = offer_picture(both)
        for action in gantt.actions():
            gantt.removeAction(action)
        viewing = [*gantt.zoom_actions, gantt.go_action, self.links]
        for group in (
            [gantt.remove_action, *jobs.outline_actions, self.lock_menu.menuAction()],
            viewing,
            self._pictures,
        ):
            separator = QAction(gantt)
            separator.setSeparator(True)
            gantt.addActions([*group, separator])

    def _share_rows(self) -> None:
        table, own = self.jobs.view, self.gantt.verticalScrollBar()
        table.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        table.horizontalHeader().setFixedHeight(HEADER)
        table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
        table.verticalScrollBar().setSingleStep(own.singleStep())
        table.verticalScrollBar().rangeChanged.connect(self._follow_scrolling)
        table.verticalScrollBar().valueChanged.connect(self._follow_scrolling)
        own.valueChanged.connect(self._scroll_table)
        table.selectionModel().selectionChanged.connect(self._follow_selection)
        self.gantt.picked.connect(self._pick)

    def refresh(self) -> None:
        document, jobs, run = self._document, self.jobs, self._runs.current
        if jobs.view.sheet.state is not document.state:  # the table is yet to follow, and will say so
            return
        result = run.result if run and run.series and not run.out_of_date else None
        view, links = self.view.currentData(), self.links.isChecked()
        sources, choices = (result, document.project, document.timings.known, jobs.rows), (view, links)
        if choices == self._drawn_from[1] and all(map(operator.is_, sources, self._drawn_from[0])):
            self.gantt.viewport().update()
            return
        self._drawn_from = (sources, choices)
        if is_shared := result is None or view in ("own", "job"):
            bars, rows = self._bars_for(None if view == "own" else result), OutlineRows(jobs.rows)
            height = jobs.view.verticalHeader().defaultSectionSize()
            chart = GanttChart(bars, "job", height, shown=document.shown, rows=rows)
        else:
            source = result if result and view != "start" else self._bars_for(result)
            chart = GanttChart(source, view, 36 if view == "machine" else 24, shown=document.shown)
        chart.links.show_all = links
        self._choice.setVisible(result is not None)
        self.links.setEnabled(is_shared or view == "start")
        for part in (jobs, self._key):
            part.setVisible(is_shared)
        jobs.tools.setEnabled(is_shared)
        self.gantt.show_chart(chart)
        self._follow_scrolling()
        self._key.update()
        self._show_hint(self._hint.text())
        self.lead = jobs.view if is_shared else self.gantt
        own = [self.lock_menu.menuAction(), self.links, *self.gantt.zoom_actions, self.gantt.go_action, *self._pictures]
        self.edit_actions = [*(jobs.edit_actions if is_shared else ()), *own]

    def _bars_for(self, result: Result | None) -> Bars:
        """A fold or a filter keeps those that are worked out."""
        project, timings, bars = self._document.project, self._document.timings, self.gantt.chart.bars
        if bars.result is result and bars.own is timings.known and (result is not None or bars.project is project):
            return bars
        return PlanBars(result, timings.known) if result else OwnBars(project, timings.known, timings.project)

    def show_part(self, part: QWidget) -> None:
        if self.jobs.isAncestorOf(part) and self.gantt.chart.stands_alone:
            self.view.setCurrentIndex(0)

    def _selected_jobs(self) -> list[str]:
        """A summary stands for its jobs."""
        view, selection = self.jobs.view, self._document.selection
        rows = [] if self.gantt.chart.stands_alone else view.selected_rows()
        ids = view.sheet.under(rows) if rows else {selection}
        return [job.id for job in self._document.project.jobs if job.id in ids]

    def _follow_scrolling(self) -> None:
        if not self.gantt.chart.stands_alone:
            table, own = self.jobs.view.verticalScrollBar(), self.gantt.verticalScrollBar()
            value = table.value()
            own.setRange(0, table.maximum())
            own.setPageStep(table.pageStep())
            own.setValue(value)

    def _scroll_table(self, value: int) -> None:
        if not self.gantt.chart.stands_alone:
            self.jobs.view.verticalScrollBar().setValue(value)

    def _follow_selection(self) -> None:
        parts = self.jobs.view.selectionModel().selection().toList()
        self.gantt.selected_rows = frozenset(row for part in parts for row in range(part.top(), part.bottom() + 1))
        self.gantt.viewport().update()

    def _pick(self, row: int, keys: Qt.KeyboardModifier) -> None:
        """As a click on that row of the table would."""
        table = self.jobs.view
        selection, current = table.selectionModel(), table.currentIndex()
        cell = table.cells.index(row, max(current.column(), 0))
        if keys & Qt.KeyboardModifier.ShiftModifier:
            selection.select(QItemSelection(current, cell), Select.ClearAndSelect)
        else:
            selection.setCurrentIndex(cell, Select.Toggle if keys else Select.ClearAndSelect)
            self.jobs.select_current()

    def _name(self, job: str) -> None:
        """What is typed next names it. The empty row stays in view for the next one."""
        table = self.jobs.view
        table.doItemsLayout()
        table.scrollToBottom()
        self.jobs.show_cell(job, "Name")
        table.setFocus()

    def _refuse(self, text: str) -> None:
        self.refusal.setText(text)
        self._show_hint(self._hint.text())

    def _show_hint(self, text: str) -> None:
        """One line: a refusal, else what the chart offers under the pointer, else what to type in the table."""
        self._hint.setText(text)
        lines = (self.refusal, self._hint, self.jobs.hint)
        first = next((line for line in lines[: 3 - self.gantt.chart.stands_alone] if line.text()), None)
        for line in sorted(lines, key=lambda each: each is first):
            line.setVisible(line is first)
