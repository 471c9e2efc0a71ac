"""The schedule as a table."""

from riskplanner.app import widgets
from riskplanner.app.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.results.text_table import TextTable
from riskplanner.app.runs import Runs
from riskplanner.charts.plots import Series
from riskplanner.formats.job_table import schedule_columns

_HINT = "Start and finish are as planned. Critical is the share of scenarios in which the job decides the finish."


class SchedulePage(ResultPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.table = TextTable()
        self._ids: list[str] = []
        self.table.setSortingEnabled(True)
        self.edit_actions = self.table.actions()
        widgets.stack(self.content, self.table, widgets.hint_strip(_HINT), grow=self.table)
        self.table.selectionModel().currentChanged.connect(self._select)
        document.selected.connect(self._follow_selection)

    def show_run(self, run: Series) -> None:
        self._ids = [job.job for job in run.result.schedule]
        self.table.show_columns(schedule_columns(run.result))
        self._follow_selection()

    def _select(self) -> None:
        if (place := self.table.current_place) is not None:
            self.document.select(self._ids[place])

    def _follow_selection(self) -> None:
        if self.document.selection in self._ids:
            self.table.select_place(self._ids.index(self.document.selection))
