"""The schedule as tables: of the jobs, and of the machines' sequences, the hand-overs and the maximum lags."""

from PySide6.QtWidgets import QTabBar

from riskplanner.app import widgets
from riskplanner.app.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.results.text_table import TextTable
from riskplanner.app.runs import Runs
from riskplanner.charts.plots import Series
from riskplanner.formats.job_table import columns_of, schedule_columns
from riskplanner.formats.plan_tables import PlanTable, plan_tables

_HINT = "Start and finish are as planned. Critical is the share of scenarios in which the job decides the finish."


class SchedulePage(ResultPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.table, self._hint = TextTable(), widgets.hint_strip("")
        self.tabs = QTabBar(expanding=False, documentMode=True, autoHide=True)
        self._run: Series | None = None
        self._tables: dict[str, PlanTable] = {}
        self._ids: list[str] = []
        self.table.setSortingEnabled(True)
        self.edit_actions = self.table.actions()
        widgets.stack(self.content, self.tabs, self.table, self._hint, grow=self.table)
        self.tabs.currentChanged.connect(self._show_table)
        self.table.selectionModel().currentChanged.connect(self._select)
        document.selected.connect(self._follow_selection)

    def show_run(self, run: Series) -> None:
        chosen, self._run, self._tables = self.tabs.tabText(self.tabs.currentIndex()), None, plan_tables(run.result)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for title in ("Jobs", *self._tables):
            place = self.tabs.addTab(title)
            if title == chosen:
                self.tabs.setCurrentIndex(place)
        self._run = run
        self._show_table()

    def _show_table(self) -> None:
        if self._run is not None:
            result, table = self._run.result, self._tables.get(self.tabs.tabText(self.tabs.currentIndex()))
            self._ids = table.jobs if table else [job.job for job in result.schedule]
            self._hint.setText(table.hint if table else _HINT)
            self.table.show_columns(columns_of(table) if table else schedule_columns(result))
            self._follow_selection()

    def _current(self) -> str | None:
        return None if (place := self.table.current_place) is None else self._ids[place]

    def _select(self) -> None:
        if job := self._current():
            self.document.select(job)

    def _follow_selection(self) -> None:
        job = self.document.selection
        if job is not None and job != self._current() and job in self._ids:
            self.table.select_place(self._ids.index(job))
