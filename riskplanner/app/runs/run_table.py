"""The runs, each with its dates, what it gains on the pinned one, and a tick that puts it in the charts."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor, QIcon
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from riskplanner.app.assets import icon
from riskplanner.app.results.text_table import swatch
from riskplanner.app.runs.run import Run
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts import theme
from riskplanner.charts.tooltips import plain_tooltip
from riskplanner.reports import wording
from riskplanner.reports.changes import gain

_MOST_ROWS, _WIDEST_NAME = 6, 400
_COLUMNS = {
    "Run": "Named by what differs from the pinned run, or by its solver. The tick puts it in the charts.",
    "Pin": "The run that the others are compared with. Until you pin one, it is the first that is ticked.",
    "As planned": "The finish if every job takes its planned duration.",
    "50 % sure": "Half of the scenarios finish by then.",
    "80 % sure": "80 % of the scenarios finish by then.",
    "Gained": "At 80 % sure, against the pinned run, on the same scenarios.",
    "On time": "The chance of meeting the deadline.",
    "Late starts": "What late starts cost on average.",
    "Solver": "What found the plan.",
    "State": "An out-of-date run keeps the dates of the project as it was.",
}
_PLACES = {title: place for place, title in enumerate(_COLUMNS)}


def _state(run: Run) -> str:
    if run.stage == "running":
        return f"running, {wording.share(run.monitor.progress)}"
    if run.result is None:
        return run.stage
    return "out of date" if run.out_of_date else "no plan" if run.result.plan is None else "up to date"


def _figures(run: Run) -> dict[str, str]:
    result = run.result
    if result is None or result.makespan is None:
        return {}
    last, cost = result.last_job, result.stability_cost
    return {
        "As planned": wording.when(result.project, last.finish, last.finish_date),
        "50 % sure": wording.sure_by(result, 50),
        "80 % sure": wording.sure_by(result, 80),
        "On time": "" if result.on_time is None else wording.share(result.on_time),
        "Late starts": "" if cost is None else wording.figure(cost),
    }


class RunTable(QTableWidget):
    def __init__(self, runs: Runs) -> None:
        super().__init__(0, len(_COLUMNS))
        self._runs = runs
        self.setAccessibleName("Runs")
        self.setTabKeyNavigation(False)
        widgets.plain_table(self)
        self.verticalHeader().hide()
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        for place, (title, meaning) in enumerate(_COLUMNS.items()):
            self.setHorizontalHeaderItem(place, heading := QTableWidgetItem(title))
            heading.setToolTip(plain_tooltip(meaning))
        self.horizontalScrollBar().rangeChanged.connect(self._fit_height)
        self.currentCellChanged.connect(self._choose)
        self.cellClicked.connect(self._click)
        self.itemChanged.connect(self._tick)
        runs.progressed.connect(self._show_progress)

    def texts(self, title: str) -> list[str]:
        return [self._cell(row, title).text() for row in range(self.rowCount())]

    def refresh(self) -> None:
        runs, grew = self._runs, len(self._runs.all) > self.rowCount()
        with QSignalBlocker(self):
            self.setRowCount(len(runs.all))
            for row, run in enumerate(runs.all):
                self._fill(row, run)
            self.setCurrentCell(runs.all.index(runs.current) if runs.current in runs.all else -1, 0)
        for title in ("On time", "Late starts"):
            self.setColumnHidden(_PLACES[title], not any(self.texts(title)))
        for place in range(len(_COLUMNS) - 1):
            wanted = max(self.sizeHintForColumn(place) + 14, self.horizontalHeader().sectionSizeHint(place))
            self.setColumnWidth(place, min(max(wanted, 0 if place else 220), _WIDEST_NAME))
        self._fit_height()
        if grew:
            self.scrollToBottom()

    def _fit_height(self) -> None:
        rows, bar = min(self.rowCount(), _MOST_ROWS), self.horizontalScrollBar()
        height = self.horizontalHeader().sizeHint().height() + rows * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(height + bar.sizeHint().height() * (bar.maximum() > 0))

    def _cell(self, row: int, title: str) -> QTableWidgetItem:
        if (item := self.item(row, _PLACES[title])) is None:
            self.setItem(row, _PLACES[title], item := QTableWidgetItem())
        return item

    def _gained(self, run: Run) -> tuple[str, QColor]:
        reference = self._runs.reference
        if reference is None or reference is run or run.result is None or reference.result is None:
            return "", theme.MUTED
        found = gain(run.result, reference.result)
        return ("–", theme.MUTED) if found is None else (found.text, _gain_colour(found.time))

    def _fill(self, row: int, run: Run) -> None:
        (gained, colour), runs = self._gained(run), self._runs
        texts = {"Run": run.label, **_figures(run), "Gained": gained, "Solver": run.method, "State": _state(run)}
        colours = {"Gained": colour, "State": theme.ALARM if run.failure else theme.MUTED, "Solver": theme.MUTED}
        told = f"{run.label}. {run.request.solver.title}, aiming for {run.request.objective.label}."
        tooltip = plain_tooltip(f"{told} {wording.answer(run.result) if run.result else run.failure}")
        for title in _COLUMNS:
            item = self._cell(row, title)
            item.setText(texts.get(title, ""))
            item.setForeground(QColor(colours.get(title, theme.INK)))
            item.setToolTip(tooltip)
        self._cell(row, "Run").setIcon(swatch(run.colour))
        self._cell(row, "Run").setCheckState(Qt.CheckState.Checked if run.ticked else Qt.CheckState.Unchecked)
        pin = icon(
            "pin" if run is runs.pinned else "pin-outline", theme.ACCENT if run is runs.reference else theme.FAINT
        )
        self._cell(row, "Pin").setIcon(pin if run.series else QIcon())

    def _show_progress(self) -> None:
        run = self._runs.running
        if self.isVisible() and run is not None and run in self._runs.all:
            self._cell(self._runs.all.index(run), "State").setText(_state(run))

    def _choose(self, row: int) -> None:
        if row >= 0 and self._runs.all[row] is not self._runs.current:
            self._runs.choose(self._runs.all[row])

    def _click(self, row: int, column: int) -> None:
        if column == _PLACES["Pin"]:
            self._runs.toggle_pin(self._runs.all[row])

    def _tick(self, item: QTableWidgetItem) -> None:
        run, ticked = self._runs.all[item.row()], item.checkState() == Qt.CheckState.Checked
        if item.column() == 0 and ticked != run.ticked:
            self._runs.tick(run, ticked)


def _gain_colour(time: float) -> QColor:
    return theme.PLAN_WAIT if time > 0 else theme.ALARM if time else theme.MUTED
