"""What the plan changes: its decisions with what they buy, and the jobs that it moves."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSplitter, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.results.table_pane import TablePane, WrappingPane
from riskplanner.app.runs.runs import Runs
from riskplanner.app.schedule.lock_menu import LockMenu
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.workers import tasks
from riskplanner.charts.plots.base import Series
from riskplanner.model.results.decisions import Decisions
from riskplanner.model.results.result import Result
from riskplanner.reports import wording
from riskplanner.reports.plan_changes import decisions_table, has_decisions, moves_table, offer_text
from riskplanner.reports.replanning import replanning_text
from riskplanner.reports.table import Table


class ChangesPane(ResultPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self._result: Result | None = None
        self._found: Decisions | str = Decisions()
        self.decisions = WrappingPane(document, "The plan's decisions")
        self.moves = TablePane(document, "Jobs that move")
        self.replanned, self.offer = widgets.hint_strip(""), widgets.label(wrap=True)
        self.few, self._offering = QPushButton("Make that a run"), QWidget()
        self.few.setToolTip("The plain rule with these changes alone, as a run of its own")
        line = QHBoxLayout(self._offering)
        line.setContentsMargins(12, 0, 8, 6)
        line.addWidget(self.offer, 1)
        line.addWidget(self.few)
        self.lock_menu, tools = LockMenu(document, runs, self._chosen, self), widgets.tool_strip()
        self.lock_menu.put_on(tools)
        tools.addWidget(widgets.label(" the selected job's start, or its order, for the next run", "hint"))
        widgets.stack(above := QWidget(), self.replanned, self.decisions, self._offering)
        self._above, self._divider = widgets.scrolling(above), QSplitter(Qt.Orientation.Vertical, handleWidth=1)
        self._divider.addWidget(self._above)
        self._divider.addWidget(self.moves)
        self._divider.setStretchFactor(1, 1)
        widgets.stack(self.content, self._divider, tools, grow=self._divider)
        for pane in (self.decisions, self.moves):
            pane.table.addAction(self.lock_menu.menuAction())
        self.decisions.fitted.connect(self._share_height)
        self.few.clicked.connect(self._run_few)

    def show_run(self, run: Series) -> None:
        """A new name or deadline leaves the decisions as they were."""
        before, self._result, result = self._result, run.result, run.result
        if before is None or before.makespan is not result.makespan:
            self.runs.inquiries.drop("decisions")
            self._found = "Replaying the plan's decisions one by one…" if has_decisions(result) else Decisions()
            if isinstance(self._found, str):
                self.runs.inquiries.ask("decisions", partial(tasks.decisions, result), self._take)
        self.moves.show_table(moves_table(result, brief=True))
        self.replanned.setText(replanning_text(result.project, result.findings))
        self.replanned.setVisible(bool(self.replanned.text()))
        self._draw()

    def _take(self, found: Decisions | None, failure: str | None) -> None:
        self._found = wording.sentence(failure or "there is no answer") if found is None else found
        self._draw()

    def _draw(self) -> None:
        if (result := self._result) is not None:
            found = self._found
            self.decisions.show_table(Table(hint=found) if isinstance(found, str) else decisions_table(result, found))
            self.offer.setText("" if isinstance(found, str) else offer_text(result.project, found))
            self._offering.setVisible(bool(self.offer.text()))
            self._share_height()

    def _share_height(self) -> None:
        """The jobs keep a third of it."""
        above, height = self._above.widget(), self._divider.height()
        if above and (layout := above.layout()):
            layout.activate()
            needed = min(max(layout.heightForWidth(self._above.viewport().width()), 0), 2 * height // 3)
            self._divider.setSizes([needed, height - needed])

    def _chosen(self) -> list[str]:
        """A decision about two jobs stands for both."""
        job, place, found = self.document.selection, self.decisions.table.current_place, self._found
        is_chosen = job == self.decisions.current and self.focusWidget() is self.decisions.table
        if job and is_chosen and place is not None and not isinstance(found, str):
            return [found.largest[place].job, *found.largest[place].others[:1]]
        return [job] if job else []

    def _run_few(self) -> None:
        run, found = self.runs.current, self._found
        if run and not isinstance(found, str) and found.few:
            self.runs.add_plan(
                run, found.few.plan, f"{wording.counted(found.few.decisions, 'change')} of run {run.number}"
            )
