"""A read-only table of text that sorts by the numbers behind it, and can be copied."""

from collections.abc import Sequence
from heapq import nlargest

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QIcon, QKeySequence, QPixmap
from PySide6.QtWidgets import QApplication, QTableView

from riskplanner.app.editors.sheet import block_text
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts.tooltips import plain_tooltip
from riskplanner.formats.io.spreadsheet import as_text
from riskplanner.reports.table import Column, Table
from riskplanner.reports.terms import meaning_of

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_SHORT = 16


def swatch(colour: QColor) -> QIcon:
    """It keeps its colour in a selected row."""
    pixmap, icon = QPixmap(12, 12), QIcon()
    pixmap.fill(colour)
    for mode in (QIcon.Mode.Normal, QIcon.Mode.Selected):
        icon.addPixmap(pixmap, mode)
    return icon


class _Columns(QAbstractTableModel):
    """`order` has, for each row as shown, its place in the columns."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = []
        self.order: list[int] = []
        self.swatches: list[QIcon] = []
        self._sorted_by = -1

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        side = Qt.AlignmentFlag.AlignRight if self.columns[column].values else Qt.AlignmentFlag.AlignLeft
        return side | Qt.AlignmentFlag.AlignVCenter

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical or section >= len(self.columns):
            return None
        if role == Role.TextAlignmentRole:
            return self._alignment(section)
        title = self.columns[section].title
        if role == Role.ToolTipRole:
            return plain_tooltip(meaning_of(title))
        has_arrow = section == self._sorted_by and self.columns[section].values  # which would cover its end
        return title + "\u2003" * bool(has_arrow) if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        place = self.order[index.row()]
        if role == Role.DecorationRole and index.column() == 0 and self.swatches:
            return self.swatches[place]
        if role == Role.TextAlignmentRole:
            return self._alignment(index.column())
        text = self.columns[index.column()].texts[place]
        if role == Role.ToolTipRole:  # the term of a row that is a label and its figure, or what may be cut short
            meaning = "" if self.columns[0].title else meaning_of(self.columns[0].texts[place])
            return plain_tooltip(meaning or text * (len(text) > _SHORT))
        return text if role == Role.DisplayRole else None

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """The first column sorts into the order given."""
        self.beginResetModel()
        self._sorted_by = column
        self.order = list(range(len(self.columns[0].texts))) if self.columns else []
        if 0 < column < len(self.columns):
            self.order.sort(key=self.columns[column].rank)
        if column >= 0 and order == Qt.SortOrder.DescendingOrder:
            self.order.reverse()
        self.endResetModel()


class TextTable(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setTabKeyNavigation(False)
        self.setAccessibleName(name)
        self.cells = _Columns(self)
        self.setModel(self.cells)
        widgets.plain_table(self)
        self.verticalHeader().hide()
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        widgets.action(self, "&Copy", self._copy, "content-copy", QKeySequence.StandardKey.Copy)

    def show_table(self, table: Table, colours: Sequence[QColor] = ()) -> None:
        columns = table.columns
        self.cells.columns, self.cells.swatches, header = columns, list(map(swatch, colours)), self.horizontalHeader()
        self.cells.sort(header.sortIndicatorSection(), header.sortIndicatorOrder())
        header.setStretchLastSection(bool(columns) and not columns[-1].values)
        for place, need in enumerate(self.needs()):
            self.setColumnWidth(place, min(max(need, header.sectionSizeHint(place)), 280))

    def needs(self) -> list[int]:
        """The width of each column's texts. Asking the delegate for it would take ten times as long."""
        longest = (nlargest(8, column.texts, key=len) for column in self.cells.columns)
        widths = [max(map(self.fontMetrics().horizontalAdvance, texts), default=0) + 22 for texts in longest]
        return [width + 22 * bool(self.cells.swatches and not place) for place, width in enumerate(widths)]

    @property
    def current_place(self) -> int | None:
        return self.cells.order[self.currentIndex().row()] if self.currentIndex().isValid() else None

    def select_place(self, place: int) -> None:
        if place != self.current_place:
            self.selectRow(self.cells.order.index(place))

    def _copy(self) -> None:
        columns, rows = (self.cells.columns, sorted(index.row() for index in self.selectionModel().selectedRows()))
        texts = ([as_text(column.texts[self.cells.order[row]]) for column in columns] for row in rows)
        QApplication.clipboard().setText(block_text([[column.title for column in columns], *texts]))
