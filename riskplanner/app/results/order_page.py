"""The network with what the plan adds to it, shaded by criticality."""

from riskplanner.app.document.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.runs.runs import Runs
from riskplanner.app.schedule.network_view import NetworkView
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts.plots.base import Series


class OrderPage(ResultPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.view = NetworkView(document)
        widgets.stack(self.content, widgets.tool_strip(*self.view.zoom_actions), self.view, grow=self.view)
        self.lead = self.view
        self.edit_actions = self.view.actions()

    def show_run(self, run: Series) -> None:
        self.view.show_network(run.result.project, run.result)
        self.view.start_over()
