"""What drives the finish: in time gained, or by one of the usual indices."""

from functools import partial

from PySide6.QtWidgets import QComboBox

from riskplanner.app.document.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.results.tornado_view import TornadoView
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.workers import tasks
from riskplanner.charts.plots.base import Series
from riskplanner.model.results.drivers import Gains, job_drivers
from riskplanner.reports import driver_texts, wording
from riskplanner.reports.table import Table

_MOST_BARS = 40


class DriversPane(ResultPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self._run: Series | None = None
        self._gains: Gains | Table = Table()
        self.measure, self.chart = QComboBox(), TornadoView()
        self.measure.setAccessibleName("Rank by")
        self.measure.addItem("Time gained")
        for name, (title, _) in driver_texts.JOB_MEASURES.items():
            self.measure.addItem(title, name)
        tools = widgets.tool_strip(widgets.label(" Rank by", "hint"), self.measure)
        widgets.stack(self.content, self.chart, tools, grow=self.chart)
        self.measure.activated.connect(self._draw)
        self.chart.clicked.connect(document.select)
        document.selected.connect(lambda: self.chart.select(document.selection))

    def show_run(self, run: Series) -> None:
        """A new name or deadline leaves the scenarios, and so the gains, as they were."""
        before, self._run = self._run, run
        if before is None or before.result.makespan is not run.result.makespan:
            self._gains = Table(hint="Replaying the plan with one job after another as planned…")
            self.runs.inquiries.ask("gains", partial(tasks.gains, run.result), self._take)
        self._draw()

    def _take(self, gains: Gains | None, failure: str | None) -> None:
        self._gains = gains or Table(hint=wording.sentence(failure) if failure else "")
        self._draw()

    def _draw(self) -> None:
        if self._run is not None:
            result, shown = self._run.result, self._gains
            if measure := self.measure.currentData():
                shown = driver_texts.job_tornado(job_drivers(result), result.project, measure, _MOST_BARS)
            elif isinstance(shown, Gains):
                shown = driver_texts.gain_tornado(shown, result.project, _MOST_BARS)
            assert isinstance(shown, Table)
            self.chart.show_tornado(shown, self._run.colour)
