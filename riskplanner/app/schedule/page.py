"""The Schedule page: the job table beside the Gantt chart, or the network, and the selected job's panel."""

from PySide6.QtGui import QActionGroup, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QStackedWidget, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.editors.inspector import Inspector
from riskplanner.app.runs.runs import Runs
from riskplanner.app.schedule.gantt_pane import GanttPane
from riskplanner.app.schedule.network_page import NetworkPage
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page

# On a narrower page, the panel would leave the chart too little, so it waits until it is asked for.
_ROOM_FOR_PANEL = 1380


class SchedulePage(Page):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        self.rows, self.network = GanttPane(document, runs), NetworkPage(document, runs)
        self.jobs, self.gantt, self.panel = self.rows.jobs, self.rows.gantt, Inspector(document, runs)
        self.gantt_action = widgets.action(self, "Gantt", self.show_gantt, "chart-gantt", "Ctrl+G")
        self.network_action = widgets.action(self, "Network", self.show_network, "graph-outline", "Ctrl+Shift+G")
        self.panel_action = widgets.action(self, "Job", self._choose_panel, "dock-right", "Ctrl+J")
        self._panel_is_chosen, views = False, QActionGroup(self)
        for action in (views.addAction(self.gantt_action), views.addAction(self.network_action), self.panel_action):
            action.setCheckable(True)
        self.panel_action.toggled.connect(self.panel.setVisible)
        self.panel.hide()
        self.gantt.opened.connect(self.show_panel)

        strip, self._views = QWidget(), QStackedWidget()
        tools, switch = QHBoxLayout(strip), widgets.tool_strip(self.gantt_action, self.network_action)
        switch.addSeparator()
        tools.setContentsMargins(0, 0, 0, 0)
        tools.setSpacing(0)
        for part in (
            switch,
            self.jobs.tools,
            self.network.tools,
            self.rows.tools,
            widgets.tool_strip(self.panel_action),
        ):
            tools.addWidget(part, int(part in (self.jobs.tools, self.network.tools)))
        self._views.addWidget(self.rows)
        self._views.addWidget(self.network)
        beside = QSplitter(handleWidth=1, childrenCollapsible=False)
        beside.addWidget(self._views)
        beside.addWidget(self.panel)
        beside.setStretchFactor(0, 1)
        beside.setSizes([950, 260])
        widgets.stack(self, strip, beside, grow=beside)
        #: What the planner can drag to other sizes, by the name under which that is remembered.
        self.adjustable = {"table": self.rows.divider, "panel": beside}
        self._turn_to(self.rows)

    @property
    def front(self) -> Page:
        return self.network if self.network_action.isChecked() else self.rows

    def show_part(self, part: QWidget) -> None:
        if self.panel.isAncestorOf(part):
            self.show_panel()
        else:
            self._turn_to(self.network if self.network.isAncestorOf(part) else self.rows)

    def show_gantt(self) -> None:
        self._turn_to(self.rows)
        self.rows.lead.setFocus()

    def show_network(self) -> None:
        self._turn_to(self.network)
        self.network.lead.setFocus()

    def show_panel(self) -> None:
        self.panel_action.setChecked(True)
        self._choose_panel()

    def redraw(self) -> None:
        for part in (self.rows, self.jobs, self.network, self.panel):
            part.redraw()

    def resizeEvent(self, _event: QResizeEvent) -> None:
        if not self._panel_is_chosen:
            self.panel_action.setChecked(self.width() >= _ROOM_FOR_PANEL)

    def _choose_panel(self) -> None:
        self._panel_is_chosen = True

    def _turn_to(self, view: Page) -> None:
        widgets.finish_typing()
        (self.gantt_action if view is self.rows else self.network_action).setChecked(True)
        self._views.setCurrentWidget(view)
        for tools, owner in (
            (self.jobs.tools, self.rows),
            (self.rows.tools, self.rows),
            (self.network.tools, self.network),
        ):
            tools.setVisible(owner is view)
