"""Each resource's capacity, its load, and what one more would save."""

from PySide6.QtCore import QModelIndex, QRect, QRectF, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QHeaderView, QStyle, QStyleOptionViewItem

from riskplanner.app.document.document import Document
from riskplanner.app.editors.cell_painter import CellPainter
from riskplanner.app.editors.sheet_model import Index
from riskplanner.app.editors.sheet_pages import SheetPage
from riskplanner.app.editors.sheet_view import SheetView
from riskplanner.app.resources.figures import ResourceFigures
from riskplanner.app.resources.resource_sheet import LOAD, TRY, ResourceSheet
from riskplanner.app.runs.run_bar import RunBar
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.app.widgets.pictures import offer_picture
from riskplanner.charts import theme
from riskplanner.model.project import what_if

_WIDTHS = [220, 74, 88, 62, 62, 216, 112]
_LOAD_COLUMN, _TRY_COLUMN = map(list(ResourceSheet.columns).index, (LOAD, TRY))


def _chart_box(cell: QRect) -> QRectF:
    return QRectF(cell).adjusted(8, 5, -10, -2)


class _Painter(CellPainter):
    def __init__(self, view: SheetView, figures: ResourceFigures) -> None:
        super().__init__(view.cells, view)
        self._figures = figures

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        resources, figures = self.cells.sheet.state.project.resources, self._figures
        if index.row() >= len(resources):
            return
        painter.save()
        if index.column() == _LOAD_COLUMN:
            self.paint_cell(painter, option, index)
            resource, colour = resources[index.row()], figures.run.colour if figures.run else theme.ACCENT
            shade = theme.blend(colour, theme.PAPER, 0.2)
            figures.loads.paint(painter, _chart_box(option.rect), resource.id, resource.capacity, shade)
        elif text := self.cells.text(index.row(), index.column()):
            box = QRectF(option.rect).adjusted(6.5, 8.5, -6.5, -8.5)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.ACCENT if QStyle.StateFlag.State_HasFocus in option.state else theme.RULE)
            painter.setBrush(theme.PANEL)
            painter.drawRoundedRect(box, 4, 4)
            theme.write(painter, box, text, colour=theme.ACCENT, align=theme.CENTRE)
        painter.restore()


class _Header(QHeaderView):
    """Above the loads, it is their time axis."""

    def __init__(self, figures: ResourceFigures) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self._figures = figures

    def paintSection(self, painter: QPainter, rect: QRect, column: int) -> None:
        ticks = (
            self._figures.loads.ticks(_chart_box(rect)) if column == _LOAD_COLUMN and self._figures.loads.span else []
        )
        if not ticks:
            return super().paintSection(painter, rect, column)
        painter.fillRect(rect, theme.PANEL)
        painter.fillRect(rect.left(), rect.bottom(), rect.width(), 1, theme.RULE)
        for x, text in ticks:
            painter.fillRect(QRectF(x, rect.top() + 6, 1, rect.height() - 6), theme.RULE)
            if x + 56 < rect.right():
                theme.write(painter, QRectF(x + 4, rect.top(), 64, rect.height()), text, pixels=11, colour=theme.MUTED)
        return None


class CapacitiesPage(SheetPage):
    def __init__(self, document: Document, runs: Runs, run_bar: RunBar) -> None:
        figures = ResourceFigures(document, runs)

        class Shown(ResourceSheet):
            figure = staticmethod(figures.text)

        super().__init__(view := SheetView(document, Shown, []))
        self._document, self._runs, self._run_bar, self.figures = document, runs, run_bar, figures
        view.setHorizontalHeader(_Header(figures))
        widgets.fit_header(view)
        view.verticalHeader().setDefaultSectionSize(40)
        for column, width in enumerate(_WIDTHS):
            view.setColumnWidth(column, width)
        for column in (_LOAD_COLUMN, _TRY_COLUMN):
            view.setItemDelegateForColumn(column, _Painter(view, figures))
        self.try_action = widgets.action(view, "&Try one more", self._try, "account-plus-outline", "Ctrl+T")
        self.source = widgets.label(role="hint")
        self.tools.addAction(self.try_action)
        self.tools.addWidget(widgets.spacer())
        self.tools.addWidget(self.source)
        offer_picture(view)
        self.edit_actions = view.actions()
        view.clicked.connect(self._click)
        for signal in (document.changed, document.timings.changed, runs.changed):
            signal.connect(self.invalidate)

    def refresh(self) -> None:
        super().refresh()
        run, view = self.figures.run, self.view
        self.figures.ask_for_savings(self.invalidate)
        source = f"under the plan of run {run.number}" if run else "on your own dates, red where it is over capacity"
        self.source.setText(f"{self.figures.advice()} Load {source}. " * bool(self._document.project.resources))
        typed = (len(view.cells.text(row, 1)) for row in range(len(view.cells.sheet.ids)))
        view.setColumnWidth(1, max(_WIDTHS[1], view.fontMetrics().horizontalAdvance("0") * (max(typed, default=0) + 2)))
        self.try_action.setEnabled(bool(self._document.project.resources))
        view.viewport().update()
        view.horizontalHeader().viewport().update()

    def _click(self, index: QModelIndex) -> None:
        if index.column() == _TRY_COLUMN:
            self._try()

    def _try(self) -> None:
        """Once it has been tried, it is kept."""
        widgets.finish_typing()
        resources, row = self._document.project.resources, self.view.currentIndex().row()
        if 0 <= row < len(resources) and self.figures.text(resources[row], TRY):
            if (tried := self.figures.trial(resources[row])) is None:
                self._run_bar.try_out(what_if.one_more(resources[row]))
            else:
                self._runs.adopt(tried)
