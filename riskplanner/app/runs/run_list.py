"""The list of runs, each with its colour, its progress, and a tick that puts it in the overlays."""

from PySide6.QtCore import QModelIndex, QPersistentModelIndex, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QInputDialog, QListWidget, QListWidgetItem, QStyledItemDelegate, QStyleOptionViewItem

from riskplanner.app.runs.runs import Run, Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts import theme
from riskplanner.charts.tooltips import plain_tooltip
from riskplanner.model.results.objective import STABILITY
from riskplanner.reports import wording

Index = QModelIndex | QPersistentModelIndex


def _detail(run: Run) -> str:
    if run.stage == "running":
        best = run.monitor.best
        return f"{run.monitor.progress:.0%}" + (f", best {wording.figure(best.value)}" if best else "")
    if run.result is None:
        return run.stage
    if run.out_of_date:
        return "out of date"
    if run.result.makespan is None:
        return "no plan"
    if run.request.objective == STABILITY and run.result.stability_cost is not None:
        return f"cost {wording.figure(run.result.stability_cost)}"
    return f"P80 {wording.sure_by(run.result, 80)}"


class _RunPainter(QStyledItemDelegate):
    def __init__(self, runs: Runs, parent: QListWidget) -> None:
        super().__init__(parent)
        self._runs = runs

    def sizeHint(self, _option: QStyleOptionViewItem, _index: Index) -> QSize:
        return QSize(100, 44)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        run, box = self._runs.all[index.row()], QRectF(option.rect).adjusted(0, 1, -6, -1)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if run is self._runs.current:
            painter.fillRect(QRectF(option.rect), theme.SELECTED)
        painter.setPen(theme.pen(run.colour, 2))
        painter.setBrush(run.colour if run.ticked else theme.PAPER)
        tick = QRectF(box.left() + 7, box.center().y() - 7, 14, 14)
        painter.drawRoundedRect(tick, 3, 3)
        if run.ticked:
            theme.write(painter, tick, "✓", pixels=11, bold=True, colour=theme.PAPER, align=theme.CENTRE)
        text = box.adjusted(32, 3, 0, -21)
        theme.write(painter, text, run.label, bold=True, colour=theme.MUTED if run.out_of_date else theme.INK)
        colour = theme.ALARM if run.stage == "failed" else theme.MUTED
        theme.write(painter, text.translated(0, 17), _detail(run), pixels=11, colour=colour)
        if run.stage == "running":
            painter.fillRect(QRectF(text.left(), box.bottom() - 2, text.width() * run.monitor.progress, 2), run.colour)
        painter.restore()


class RunList(QListWidget):
    def __init__(self, runs: Runs) -> None:
        super().__init__()
        self._runs = runs
        self.setAccessibleName("Runs")
        self.setItemDelegate(_RunPainter(runs, self))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.rename_action = widgets.action(self, "Rename run…", self._rename, "pencil-outline", "F2")
        widgets.action(self, "Run again with the same settings", self._repeat, "repeat")
        widgets.action(self, "Remove run", self._remove, "delete-outline", "Del")
        self.currentRowChanged.connect(self._choose)
        self.itemChanged.connect(self._tick)
        runs.changed.connect(self._refresh)
        runs.progressed.connect(self.viewport().update)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.count():
            with QPainter(self.viewport()) as painter:
                theme.write(
                    painter, QRectF(17, 0, self.width() - 20, 24), "Press Run for the first.", colour=theme.MUTED
                )

    def _refresh(self) -> None:
        runs, grew = self._runs, len(self._runs.all) > self.count()
        self.blockSignals(True)
        while self.count() > len(runs.all):
            self.takeItem(self.count() - 1)
        for row, run in enumerate(runs.all):
            if row == self.count():
                self.addItem("")
            item = self.item(row)
            item.setText(run.label)
            item.setCheckState(Qt.CheckState.Checked if run.ticked else Qt.CheckState.Unchecked)
            told = wording.answer(run.result) if run.result else run.failure
            item.setToolTip(
                plain_tooltip(f"{run.request.solver.title}, aiming for {run.request.objective.label}. {told}")
            )
        self.setCurrentRow(runs.all.index(runs.current) if runs.current in runs.all else -1)
        self.blockSignals(False)
        if grew:
            self.scrollToBottom()
        self.viewport().update()

    def _choose(self, row: int) -> None:
        if row >= 0:
            self._runs.choose(self._runs.all[row])

    def _tick(self, item: QListWidgetItem) -> None:
        self._runs.tick(self._runs.all[self.row(item)], item.checkState() == Qt.CheckState.Checked)

    def _remove(self) -> None:
        if self.currentRow() >= 0:
            self._runs.remove(self._runs.all[self.currentRow()])

    def _rename(self) -> None:
        if run := self._runs.current:
            label, agreed = QInputDialog.getText(self, "Rename run", "Name:", text=run.label)
            if agreed and label.strip():
                self._runs.rename(run, label.strip())

    def _repeat(self) -> None:
        if run := self._runs.current:
            self._runs.repeat(run)
