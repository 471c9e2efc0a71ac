"""A table about jobs over its hint, which shares the window's selection."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.results.text_table import TextTable
from riskplanner.app.widgets import basic as widgets
from riskplanner.reports.table import Table

_NARROWEST = 110


class TablePane(QWidget):
    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self._document, self.shown = document, Table()
        self.table, self.hint = TextTable(name), widgets.label(role="hint", wrap=True)
        self.foot = QWidget()
        widgets.stack(self.foot, self.hint).setContentsMargins(12, 6, 12, 6)
        self.table.setSortingEnabled(True)
        widgets.stack(self, self.table, self.foot, grow=self.table)
        self.table.selectionModel().selectionChanged.connect(self._select)  # the focus alone makes a row current
        document.selected.connect(self._follow_selection)

    def show_table(self, table: Table) -> None:
        self.shown = table
        self.hint.setText(table.hint)
        self.table.horizontalHeader().setVisible(any(table.header))
        self.table.show_table(table)
        self._fit()
        self._follow_selection()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """Names give way, so that all figures are in view."""
        header, columns = self.table.horizontalHeader(), self.shown.columns
        titles = (header.fontMetrics().horizontalAdvance(column.title) + 30 for column in columns)
        widths = list(map(max, self.table.needs(), titles))
        texts = [place for place, column in enumerate(columns) if place and not column.values]
        room = self.width() - self.table.verticalScrollBar().sizeHint().width() - 2
        while sum(widths) > room and texts and widths[widest := max(texts, key=widths.__getitem__)] > _NARROWEST:
            widths[widest] -= 4
        for place, width in enumerate(widths):
            self.table.setColumnWidth(place, width)

    @property
    def current(self) -> str | None:
        place = self.table.current_place
        return self.shown.ids[place] if place is not None and self.shown.ids else None

    def _select(self) -> None:
        if self.current:
            self._document.select(self.current)

    def _follow_selection(self) -> None:
        job = self._document.selection
        if job is not None and job != self.current and job in self.shown.ids:
            self.table.select_place(self.shown.ids.index(job))


class WrappingPane(TablePane):
    """For a few rows of sentences. It is as high as they are, and takes no room without any."""

    #: Its height may have changed.
    fitted = Signal()

    def __init__(self, document: Document, name: str) -> None:
        super().__init__(document, name)
        self.table.setSortingEnabled(False)
        self.table.setWordWrap(True)

    def _fit(self) -> None:
        super()._fit()
        table, shown = self.table, self.shown
        table.setVisible(bool(shown.columns))
        self.setVisible(bool(shown.columns or shown.hint))
        self.foot.setVisible(bool(shown.hint))
        table.resizeRowsToContents()
        table.setFixedHeight(table.horizontalHeader().sizeHint().height() + table.verticalHeader().length() + 4)
        self.fitted.emit()
