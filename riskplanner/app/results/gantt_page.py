"""The page with the Gantt chart."""

from PySide6.QtWidgets import QCheckBox, QComboBox

from riskplanner.app.document.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.runs.runs import Runs
from riskplanner.app.schedule.gantt_view import GanttView
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts.gantt.chart import GanttChart
from riskplanner.charts.plots.base import Series


class GanttPage(ResultPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.view, self.grouping, self.links = GanttView(document), QComboBox(), QCheckBox("Links")
        self.grouping.setAccessibleName("Rows")
        for title, grouping in (
            ("By job", "job"),
            ("By job, earliest first", "start"),
            ("By resource", "resource"),
            ("By machine, coloured by order", "machine"),
        ):
            self.grouping.addItem(title, grouping)
        self.links.setChecked(True)
        tools = widgets.tool_strip(self.grouping, self.links, *self.view.zoom_actions)
        widgets.stack(self.content, tools, self.view, grow=self.view)
        self.lead = self.view
        self.grouping.currentIndexChanged.connect(self.invalidate)
        self.links.toggled.connect(self.invalidate)
        document.refolded.connect(self.invalidate)
        document.opened.connect(lambda: self.view.zoom_by(0))
        self.edit_actions = self.view.actions()

    def sources(self, run: Series) -> object:
        return run.result, self.grouping.currentData(), self.links.isChecked(), self.document.folded

    def show_run(self, run: Series) -> None:
        grouping = self.grouping.currentData()
        chart = GanttChart(run.result, grouping, 36 if grouping == "machine" else 24, self.document.folded)
        chart.show_links = self.links.isChecked()
        self.links.setEnabled(grouping in ("job", "start"))
        self.view.show_chart(chart)
