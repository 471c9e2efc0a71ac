"""A plan's own tables: the machines' sequences, the hand-overs, the maximum lags and the jobs held back."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QTabBar

from riskplanner.app.document.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.results.text_table import TextTable
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts.plots.base import Series
from riskplanner.model.project.routings import machines_of
from riskplanner.reports.plan_tables import flows, plan_tables
from riskplanner.reports.table import Table
from riskplanner.reports.wording import sentence


class PlanTablesPage(ResultPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.table, self._hint = TextTable("Plan table"), widgets.hint_strip("")
        self.tabs = QTabBar(expanding=False, documentMode=True)
        self._tables: dict[str, Table] = {}
        self._ids: Sequence[str] = []
        self.table.setSortingEnabled(True)
        self.edit_actions = self.table.actions()
        widgets.stack(self.content, self.tabs, self.table, self._hint, grow=self.table)
        self.tabs.currentChanged.connect(self._show_table)
        self.table.selectionModel().selectionChanged.connect(self._select)  # the focus alone makes a row current
        document.selected.connect(self._follow_selection)

    @property
    def has_tables(self) -> bool:
        run = self.runs.current and self.runs.current.series
        held = run and run.result.plan and run.result.plan.lagged_arcs
        return bool(run and (machines_of(run.result.project) or run.result.max_lags or flows(run.result) or held))

    def show_run(self, run: Series) -> None:
        work = partial(plan_tables, run.result)
        self.document.inquiries.drop("tables")
        if self.document.is_large:
            self._take([Table(hint="Filling the table…")], None)
            self.document.inquiries.ask("tables", work, self._take)
        else:
            self._take(work(), None)

    def _take(self, tables: list[Table] | None, failure: str | None) -> None:
        chosen, self._tables = self.tabs.tabText(self.tabs.currentIndex()), {}
        tables = tables or [Table(hint=sentence(failure or "this plan has no sequences or hand-overs"))]
        while self.tabs.count():
            self.tabs.removeTab(0)
        for title in (table.title for table in tables):
            place = self.tabs.addTab(title)
            if title == chosen:
                self.tabs.setCurrentIndex(place)
        self.tabs.setVisible(len(tables) > 1)
        self._tables = {table.title: table for table in tables}
        self._show_table()

    def _show_table(self) -> None:
        if self._tables:
            table = self._tables[self.tabs.tabText(self.tabs.currentIndex())]
            self._ids = table.ids
            self._hint.setText(table.hint)
            self.table.show_table(table)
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
