"""What the pages about runs share."""

from PySide6.QtWidgets import QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.page import Page
from riskplanner.charts.plots.base import Series


class ResultPage(Page):
    """`content` shows the current run. Where there is none, the page says what to do."""

    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__()
        self.document, self.runs = document, runs
        self.content, self._empty = QWidget(), widgets.empty_note()
        self._drawn_from: object = None
        widgets.stack(self, self.content, self._empty)
        runs.changed.connect(self.invalidate)
        document.changed.connect(self.invalidate)

    def show_run(self, run: Series) -> None:
        """Draw the run."""

    def lack(self, run: Series) -> str:
        """Why there is nothing to draw of the run, if so."""
        return ""

    def sources(self, run: Series) -> object:
        """What the page is drawn from. While that stays the same, so do its zoom and its scroll position."""
        return run

    def redraw(self) -> None:
        self._drawn_from = None
        self.invalidate()

    def refresh(self) -> None:
        current = self.runs.current
        run = current.series if current else None
        if current is None and not self.document.project.jobs:
            text = "Add some jobs under Schedule, and then press Run."
        elif run is None and self.runs.running:
            text = "The run is under way."
        elif run is None:
            text = "This run has no plan to show." if current else "Press Run to find a plan and see its odds."
        else:
            text = self.lack(run)
        self._empty.setText(text)
        self._empty.setVisible(bool(text))
        self.content.setVisible(not text)
        if run is not None and not text and self.sources(run) != self._drawn_from:
            self._drawn_from = self.sources(run)
            self.show_run(run)
