"""The forecast on one page: the odds of the finish, the milestones, and what drives them."""

from functools import partial

from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QSplitter, QTabWidget, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.results.changes_pane import ChangesPane
from riskplanner.app.results.deadline_page import DeadlinePage
from riskplanner.app.results.drivers_pane import DriversPane
from riskplanner.app.results.locks_pane import LocksPane
from riskplanner.app.results.odds_page import OddsPage
from riskplanner.app.results.table_pane import TablePane
from riskplanner.app.runs.runs import Runs
from riskplanner.app.tracking.trend_page import TrendPage
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.workers import tasks
from riskplanner.charts.plots.base import Series
from riskplanner.model.project.outline import outline
from riskplanner.model.project.parts import Summary
from riskplanner.model.results.objective import STABILITY
from riskplanner.model.results.result import Result, restated
from riskplanner.reports import wording
from riskplanner.reports.answer import figures_table
from riskplanner.reports.driving_path import path_table
from riskplanner.reports.milestone_table import milestone_table
from riskplanner.reports.table import Table

# The column of the milestones' own dates.
_PLANNED = 2


class ForecastPage(OddsPage):
    """The odds, the path and the figures are those of the `subject`: the project, a summary or a job."""

    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self._run: Series | None = None
        #: By place in `subject`.
        self.subjects: list[str | None] = [None]
        self.subject, self._state, odds = QComboBox(minimumContentsLength=32), widgets.label(role="hint"), QWidget()
        self.subject.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.subject.setAccessibleName("Finish of")
        tools = widgets.tool_strip(widgets.label(" Finish of", "hint"), self.subject, self._state)
        widgets.stack(odds, tools, self.view, grow=self.view)
        self.milestones, self.path = TablePane(document, "Milestones"), TablePane(document, "Driving path")
        self.drivers, self.deadlines = DriversPane(document, runs), DeadlinePage(document, runs)
        self.figures, self.tabs = TablePane(document, "Figures"), QTabWidget(documentMode=True)
        self.trend = TrendPage(document, runs)
        self.tabs.tabBar().setAccessibleName("Explanations")
        self.tabs.addTab(self.drivers, "Drivers")
        self.tabs.addTab(self.path, "Driving path")
        self.changes, self.locks = ChangesPane(document, runs), LocksPane(document, runs)
        self.tabs.addTab(self.changes, "What changes")
        self.tabs.addTab(self.locks, "Locks")
        self.tabs.addTab(self.trend, "Updates")
        self.tabs.addTab(self.deadlines, "Later deadline")
        self.tabs.addTab(self.figures, "Figures")
        self._left = QSplitter(Qt.Orientation.Vertical, handleWidth=1, childrenCollapsible=False)
        self._left.addWidget(odds)
        self._left.addWidget(self.milestones)
        self._left.setStretchFactor(0, 1)
        sides = QSplitter(handleWidth=1, childrenCollapsible=False)
        sides.addWidget(self._left)
        sides.addWidget(self.tabs)
        sides.setSizes([5600, 4400])
        self.view.setMinimumHeight(170)
        widgets.stack(self.content, sides)
        self.tabs.currentChanged.connect(self._show_path)
        self.subject.activated.connect(self._show_subject)
        self.milestones.table.clicked.connect(lambda: self.show_finish_of(self.milestones.current))
        self.milestones.table.activated.connect(lambda: self.show_finish_of(self.milestones.current))

    def show_part(self, part: QWidget) -> None:
        if self.tabs.indexOf(part) >= 0:
            self.tabs.setCurrentWidget(part)

    def redraw(self) -> None:
        super().redraw()
        self.drivers.redraw()
        self.deadlines.redraw()
        self.trend.redraw()

    def refresh(self) -> None:
        super().refresh()
        self.tabs.setTabVisible(self.tabs.indexOf(self.locks), self.locks.has_locks)
        self.tabs.setTabVisible(self.tabs.indexOf(self.trend), len(self.trend.forecasts) > 1)

    def show_finish_of(self, name: str | None) -> None:
        self.subject.setCurrentIndex(self.subjects.index(name))
        self._show_subject()

    def show_run(self, run: Series) -> None:
        before, self._run, chosen = self._run, run, self.subjects[max(self.subject.currentIndex(), 0)]
        result, items = run.result, [row.item for row in outline(run.result.project)]
        # Summaries and milestones first, since they are what dates are promised for.
        items.sort(key=lambda each: not isinstance(each, Summary) and each.duration != 0)
        self.subjects = [None, *(item.id for item in items)]
        self.subject.clear()
        self.subject.addItems(["The whole project", *(f"{item.id} {item.name}" for item in items)])
        table = milestone_table(result)
        table = table._replace(columns=[each for each in table.columns if each.title != "Variance"])  # for want of room
        self.milestones.show_table(table._replace(hint=f"{table.hint} Click a row for its odds."))
        if before is None:
            self.milestones.table.sortByColumn(_PLANNED, Qt.SortOrder.AscendingOrder)
        self.milestones.setVisible(bool(table.ids))
        if before is None or len(before.result.milestones) != len(table.ids):
            self._share_height(len(table.ids))
        has_curve = result.objective.name == STABILITY.name and result.project.deadline is not None
        self.tabs.setTabVisible(self.tabs.indexOf(self.deadlines), has_curve)
        self.show_finish_of(chosen if chosen in self.subjects else None)

    def _share_height(self, rows: int) -> None:
        """The milestones get what they need, up to two fifths."""
        table, height = self.milestones.table, self.height()
        needed = (rows + 2) * table.verticalHeader().defaultSectionSize() + 8  # with the header and the hint
        self._left.setSizes([height - min(needed, 2 * height // 5), min(needed, 2 * height // 5)])

    def _show_subject(self) -> None:
        run, name = self._run, self.subjects[self.subject.currentIndex()]
        if run is None:
            return
        self.runs.inquiries.drop("part")
        self._show_path()
        self._state.setText(" Working it out…" * (name is not None))
        if name is None:
            self.show_curves(run, in_full=True)
            self.figures.show_table(figures_table(run.result, details=True))
        else:
            self.chart.show(run.result.project, [], None)
            self.figures.show_table(Table())
            self.runs.inquiries.ask("part", partial(tasks.finish_of, run.result, name), partial(self._show_part, run))

    def _show_path(self) -> None:
        if self._run is not None and self.tabs.currentWidget() is self.path:
            result, name = self._run.result, self.subjects[self.subject.currentIndex()]
            self.path.show_table(path_table(result.project, result.driving, name, brief=True))

    def _show_part(self, run: Series, part: Result | None, failure: str | None) -> None:
        self._state.setText(f" {wording.sentence(failure)}" if failure else "")
        if part is not None:
            shown = run._replace(result=restated(part, replace(run.result.project, deadline=None)))
            self.chart.show(shown.result.project, [shown], shown)
            self.figures.show_table(figures_table(shown.result, details=True))
