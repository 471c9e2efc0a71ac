"""The Runs page."""

from PySide6.QtWidgets import QHBoxLayout

from riskplanner.app.document.document import Document
from riskplanner.app.results.compare_page import ComparePage
from riskplanner.app.runs.run_list import RunList
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets.page import Page


class RunsPage(Page):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        self.run_list, self.compare = RunList(runs), ComparePage(document, runs)
        self.run_list.setFixedWidth(180)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.run_list)
        layout.addWidget(self.compare, 1)
        self.edit_actions = self.compare.edit_actions

    def redraw(self) -> None:
        self.compare.redraw()
