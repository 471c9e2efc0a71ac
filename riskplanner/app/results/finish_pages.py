"""The odds of the finish: of one run with the ticked ones beside it, and of all ticked runs compared."""

import math
from collections.abc import Sequence

import pyqtgraph as pg
from msgspec.structs import replace
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QHBoxLayout

from riskplanner.app import widgets
from riskplanner.app.document import Document
from riskplanner.app.results.result_page import ResultPage
from riskplanner.app.results.text_table import TextTable
from riskplanner.app.runs import Run, Runs
from riskplanner.charts import theme
from riskplanner.charts.distribution import DistributionChart
from riskplanner.charts.plots import Series
from riskplanner.formats import wording
from riskplanner.formats.comparison import comparison_table
from riskplanner.formats.job_table import Column
from riskplanner.model.objective import Objective


class _OddsPage(ResultPage):
    """With a deadline line that sets the project's deadline where it is dropped."""

    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.chart = DistributionChart()
        self.view = pg.PlotWidget(plotItem=self.chart.plot, background=theme.PAPER)
        self.chart.plot.setContentsMargins(8, 8, 16, 8)

    def shown_runs(self) -> list[Run]:
        return [run for run in self.runs.all if run.result and (run.ticked or run is self.runs.current)]

    def sources(self, run: Series) -> object:
        return run, [(each.result, each.out_of_date) for each in self.shown_runs()]

    def show_curves(self, run: Series, *, in_full: bool) -> None:
        curves = [run if each is self.runs.current else each.series for each in self.shown_runs()]
        self.chart.show(run.result.project, [each for each in curves if each], run if in_full else None, draggable=True)
        self.chart.deadline_line.setCursor(Qt.CursorShape.SizeHorCursor)
        self.chart.deadline_line.sigDragged.connect(lambda: self.chart.label_deadline(self._dragged_to()))
        # Later, since the edit replaces the line that is still handling its mouse event.
        self.chart.deadline_line.sigPositionChangeFinished.connect(lambda: QTimer.singleShot(0, self, self._drop))

    def _dragged_to(self) -> float:
        """Rounded to about a pixel, or to the end of a day where dates are shown."""
        (low, high), time, project = (
            self.chart.plot.viewRange()[0],
            self.chart.deadline_line.value(),
            self.document.project,
        )
        by_day = project.start and project.unit == "days" and high - low > 5
        return float(round(time, 0 if by_day else 2 - math.floor(math.log10(high - low) + 0.5)))

    def _drop(self) -> None:
        deadline = self._dragged_to()
        self.chart.deadline_line.setValue(deadline)
        self.chart.label_deadline(deadline)
        self.document.edit("set deadline", replace(self.document.project, deadline=deadline))


class FinishPage(_OddsPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self._side = widgets.panel("side")
        self._figures = widgets.stack(self._side, margin=16, gap=2)
        layout = QHBoxLayout(self.content)
        layout.setSpacing(0)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.view, 1)
        layout.addWidget(self._side)

    def show_run(self, run: Series) -> None:
        self.show_curves(run, in_full=True)
        while item := self._figures.takeAt(0):
            if old := item.widget():
                old.hide()
                old.deleteLater()
        for title, value in wording.key_figures(run.result):
            self._figures.addWidget(widgets.label(title, "hint"))
            self._figures.addWidget(widgets.label(value))
            self._figures.addSpacing(12)
        self._figures.addStretch()
        self._figures.addWidget(widgets.label("± is the 95 % margin of sampling error.", "hint", wrap=True))


class ComparePage(_OddsPage):
    def __init__(self, document: Document, runs: Runs) -> None:
        super().__init__(document, runs)
        self.table, self._hint = TextTable(), widgets.hint_strip("")
        self._listed: Sequence[Run] = ()
        self.edit_actions = self.table.actions()
        widgets.stack(self.content, self.table, self._hint, self.view, grow=self.view)
        self.table.clicked.connect(lambda index: runs.choose(self._listed[index.row()]))

    def show_run(self, run: Series) -> None:
        self._listed, project = self.shown_runs(), run.result.project
        objective = Objective.parse(run.result.objective.name)
        if objective.kind == "on-time" and project.deadline is None:
            objective = Objective("mean")
        labels = [each.series.label if each.series else each.label for each in self._listed]
        rows = comparison_table(labels, [each.result for each in self._listed if each.result], objective)
        figures = range(2, len(rows[0]) - 1)
        columns = [
            Column(title, texts, [] if number in figures else None)
            for number, (title, *texts) in enumerate(zip(*rows, strict=True))
        ]
        self.table.show_columns(columns, [each.colour for each in self._listed])
        self.table.select_place(next(place for place, each in enumerate(self._listed) if each is self.runs.current))
        row_height = self.table.verticalHeader().defaultSectionSize()
        self.table.setFixedHeight(
            self.table.horizontalHeader().sizeHint().height() + row_height * min(len(labels), 8) + 2
        )
        more = (
            "Tick runs in the list to add or drop them."
            if len(self.runs.all) > 1
            else "Press Compare to run other solvers."
        )
        self._hint.setText(
            f"Finishes are in {wording.unit_name(project)} from the start. ± is the 95 % sampling margin. {more}"
        )
        self.show_curves(run, in_full=False)
