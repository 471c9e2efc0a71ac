"""The planner's locks as they are now, and whether the current run keeps them."""

from PySide6.QtWidgets import QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.results.table_pane import WrappingPane
from riskplanner.app.runs.runs import Runs
from riskplanner.app.schedule.lock_menu import LockMenu
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts.plots.base import Series
from riskplanner.model.project.locks import locked_orders, locked_starts
from riskplanner.reports.locks import locks_table


class LocksPane(ResultPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.locks, tools = WrappingPane(document, "Locks"), widgets.tool_strip()
        self.lock_menu = LockMenu(document, runs, lambda: [*filter(None, [self.locks.current])], self)
        self.lock_menu.put_on(tools)
        tools.addWidget(widgets.label(" Select a lock to lift it here", "hint"))
        self.locks.table.addAction(self.lock_menu.menuAction())
        widgets.stack(inside := QWidget(), self.locks).addStretch(1)
        widgets.stack(self.content, area := widgets.scrolling(inside), tools, grow=area)

    @property
    def has_locks(self) -> bool:
        return bool(locked_starts(self.document.project) or locked_orders(self.document.project))

    def sources(self, run: Series) -> object:
        return run, self.document.project

    def show_run(self, run: Series) -> None:
        self.locks.show_table(locks_table(self.document.project, run.result.locks))
