"""The Schedule page: the job table beside the Gantt chart, or the network, and the selected job's panel."""

from PySide6.QtWidgets import QSplitter, QStackedWidget

from riskplanner.app.document.document import Document
from riskplanner.app.editors.inspector import Inspector
from riskplanner.app.editors.jobs_page import JobsPage
from riskplanner.app.results.gantt_page import GanttPage
from riskplanner.app.runs.runs import Runs
from riskplanner.app.schedule.network_page import NetworkPage
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page


class SchedulePage(Page):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        self.jobs, self.gantt = JobsPage(document, runs), GanttPage(document, runs)
        self.network, self.panel = NetworkPage(document), Inspector(document, runs)
        self._rows, beside = (QSplitter(handleWidth=1, childrenCollapsible=False) for _ in range(2))
        self._views = QStackedWidget()
        for holder, parts in (
            (self._rows, (self.jobs, self.gantt)),
            (self._views, (self._rows, self.network)),
            (beside, (self._views, self.panel)),
        ):
            for part in parts:
                holder.addWidget(part)
        beside.setStretchFactor(0, 1)
        beside.setSizes([950, 250])
        widgets.stack(self, beside)
        #: What the planner can drag to other sizes, by the name under which that is remembered.
        self.adjustable = {"table": self._rows, "panel": beside}
        self.show_gantt()

    def show_gantt(self) -> None:
        self._views.setCurrentWidget(self._rows)
        self.lead, self.edit_actions = self.jobs.lead, self.jobs.edit_actions

    def show_network(self) -> None:
        self._views.setCurrentWidget(self.network)
        self.lead, self.edit_actions = self.network.lead, self.network.edit_actions

    def show_cell(self, row: str, column: str) -> None:
        self.show_gantt()
        self.jobs.show_cell(row, column)

    def redraw(self) -> None:
        for part in (self.jobs, self.gantt, self.network, self.panel):
            part.redraw()
