"""All ticked runs side by side: their odds, what was changed, their algorithms, or their schedules."""

from collections.abc import Sequence

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QTabWidget, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.results.odds_page import OddsPage
from riskplanner.app.results.text_table import TextTable
from riskplanner.app.runs.run import Run
from riskplanner.app.runs.runs import Runs
from riskplanner.app.schedule.gantt_view import GanttView
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.pictures import offer_picture, plot_view
from riskplanner.charts import theme
from riskplanner.charts.gantt.bars import PlanBars
from riskplanner.charts.gantt.chart import GanttChart
from riskplanner.charts.plots.base import Series, reference_of
from riskplanner.charts.plots.progress import ProgressChart
from riskplanner.model.project.changes import changes
from riskplanner.model.results.objective import Objective
from riskplanner.reports import wording
from riskplanner.reports.changes import change_texts
from riskplanner.reports.comparison import comparison_table
from riskplanner.reports.table import Column, Table

_MOST_CHANGES = 200


class TwoGantts(QWidget):
    """Two runs' schedules on one time scale, which scroll together."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._runs = document, list[Series]()
        self.choices, self.views = [QComboBox(), QComboBox()], [GanttView(document), GanttView(document)]
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 4, 0, 0)
        for choice, view, other in zip(self.choices, self.views, reversed(self.views), strict=True):
            half = QWidget()
            choice.setAccessibleName("Run to show")
            widgets.stack(half, choice, view, grow=view)
            layout.addWidget(half, 1)
            choice.activated.connect(self._draw)
            view.verticalScrollBar().valueChanged.connect(other.verticalScrollBar().setValue)
        document.refolded.connect(self._draw)

    def show_runs(self, runs: Sequence[Series], first: int) -> None:
        self._runs = list(runs)
        for choice, place in zip(self.choices, (first, (first + 1) % len(runs)), strict=True):
            choice.clear()
            choice.addItems([run.label for run in runs])
            choice.setCurrentIndex(place)
        self._draw()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._draw()

    def _draw(self) -> None:
        if self._runs and self.isVisible():
            charts = [
                GanttChart(PlanBars(self._runs[choice.currentIndex()].result, {}), folded=self._document.folded)
                for choice in self.choices
            ]
            reach = max(chart.reach for chart in charts)
            for view, chart in zip(self.views, charts, strict=True):
                chart.reach, chart.links.show_all = reach, False
                view.show_chart(chart)


class ComparePage(OddsPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.table, self._hint, self.tabs = (
            TextTable("Runs compared"),
            widgets.hint_strip(""),
            QTabWidget(documentMode=True),
        )
        self.progress, self.gantts = ProgressChart(), TwoGantts(document)
        searches = plot_view(self.progress.plot, "Best value against time")
        self.progress.plot.setContentsMargins(8, 8, 16, 8)
        offer_picture(searches)
        self.changes, self.algorithms = TextTable("What changed"), QWidget()
        widgets.stack(self.algorithms, self.table, self._hint, searches, grow=searches)
        self.tabs.tabBar().setAccessibleName("Ways to compare")
        self.tabs.tabBar().setDrawBase(False)
        self.tabs.addTab(self.view, "Odds")
        self.tabs.addTab(self.changes, "What changed")
        self.tabs.addTab(self.algorithms, "Algorithms")
        self.tabs.addTab(self.gantts, "Two schedules")
        self._listed: Sequence[Run] = ()
        widgets.stack(self.content, self.tabs, grow=self.tabs)
        self.table.clicked.connect(self._choose)

    def _choose(self) -> None:
        if (place := self.table.current_place) is not None and place < len(self._listed):
            self.runs.choose(self._listed[place])

    def sources(self, run: Series) -> object:
        return super().sources(run), self.runs.reference

    def _show_changes(self, run: Series) -> None:
        reference, new = self.runs.reference, run.result.project
        old = reference.project if reference else new
        found = list(changes(old, new))
        texts = list(map(wording.sentence, change_texts(found[:_MOST_CHANGES], old, new)))
        texts += [f"And {len(found) - _MOST_CHANGES:,} more."] * (len(found) > _MOST_CHANGES)
        if reference is None or reference is self.runs.current:
            title, texts = f"Run {run.label}", ["The others are compared with this run. Click one of them."]
        else:
            title = f"From run {reference.number} to run {run.label}"
        self.changes.show_table(Table(columns=[Column(title, texts or ["Nothing that a scenario depends on."])]))

    def show_run(self, run: Series) -> None:
        self._listed, project = self.shown_runs(), run.result.project
        objective = Objective.parse(run.result.objective.name)
        if objective.kind == "on-time" and project.deadline is None:
            objective = Objective("mean")
        labels, reference = (
            [each.series.label if each.series else each.label for each in self._listed],
            reference_of(run),
        )
        table = comparison_table(
            labels, [each.result for each in self._listed if each.result], objective, reference and reference.result
        )
        self.table.show_table(table, [*(each.colour for each in self._listed), theme.LINK])
        self.table.select_place(next(place for place, each in enumerate(self._listed) if each is self.runs.current))
        row_height = self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(
            self.table.horizontalHeader().sizeHint().height()
            + row_height * min(len(table.rows), 5)
            + self.table.horizontalScrollBar().sizeHint().height()
        )
        more = (
            "Tick runs above to add or drop them."
            if len(self.runs.all) > 1
            else "Press Compare for other solvers and what-ifs."
        )
        self._hint.setText(
            f"Finishes are in {wording.unit_name(project)} from the start. ± is the 95 % sampling margin. {more}"
        )
        self._show_changes(run)
        self.show_curves(run, in_full=False, reference=reference)
        series = [shown for each in self._listed if (shown := each.series)]
        self.progress.show(series, objective, project.deadline)
        self.gantts.show_runs(series, series.index(run))
