"""A table that behaves like a spreadsheet."""

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence, QMouseEvent, QShowEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QHeaderView, QTableView, QWidget

from riskplanner.app.document.document import Document
from riskplanner.app.editors.cell_painter import CellPainter
from riskplanner.app.editors.sheet import Entry, Sheet, block_text
from riskplanner.app.editors.sheet_model import SheetModel
from riskplanner.app.widgets import basic as widgets
from riskplanner.formats.io.spreadsheet import as_text, from_text
from riskplanner.model.validation.errors import InputError
from riskplanner.reports.wording import sentence

Keys = QKeySequence.StandardKey
Hint = QAbstractItemDelegate.EndEditHint


class SheetView(QTableView):
    paste_refused = Signal(str)

    def __init__(self, document: Document, kind: type[Sheet], widths: list[int]) -> None:
        super().__init__()
        self._document = document
        #: The cell that Tab has last led to, and the column in which its row was begun.
        self._tabbed: tuple[int, int, int] | None = None
        #: What was last copied, and the same without the columns that cannot be typed in.
        self._copied: dict[str, str] = {}
        self.cells = SheetModel(document, kind, self)
        self.setModel(self.cells)
        self.setItemDelegate(CellPainter(self.cells, self))
        document.changed.connect(self._follow)
        self.setAccessibleName(f"{kind.name.capitalize()}s")
        widgets.plain_table(self)
        self.verticalHeader().setFixedWidth(18)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        widgets.action(self, "Cu&t", self.cut, "content-cut", Keys.Cut)
        widgets.action(self, "&Copy", self.copy, "content-copy", Keys.Copy)
        widgets.action(self, "&Paste", self.paste, "content-paste", Keys.Paste)
        self.fill_action = widgets.action(self, "&Fill down", self.fill_down, "arrow-collapse-down", "Ctrl+D")
        self.remove_action = widgets.action(self, f"&Remove {kind.name}s", self.remove_rows, "delete-outline", "Ctrl+-")
        document.opened.connect(self._go_home)
        self._go_home()

    def _follow(self) -> None:
        """Unseen, a sheet of a large project waits. That of the jobs cannot, since it holds the selection."""
        if self.isVisible() or not self._document.is_large or self.cells.sheet.name == "job":
            self.cells.follow()

    def showEvent(self, event: QShowEvent) -> None:
        if self.cells.sheet.state is not self._document.state:
            self.cells.follow()
        super().showEvent(event)

    def selected_rows(self) -> list[int]:
        return sorted({row for row, _ in self._selected() if row < len(self.cells.sheet.ids)})

    def go_to(self, row_id: str, column: str | None = None) -> None:
        place = max(self.currentIndex().column(), 0) if column is None else self.cells.titles.index(column)
        self.move_to(self.cells.sheet.ids.index(row_id), place)

    def copy(self) -> None:
        rows, columns = self.selected_rows(), sorted({column for _, column in self._selected()})
        whole, typed = (
            block_text([as_text(self.cells.text(row, column)) for column in part] for row in rows)
            for part in (columns, sorted(set(columns) & set(self._typed_in())) or columns)
        )
        self._copied = {whole: typed} if columns and columns[0] in self._typed_in() else {}
        QApplication.clipboard().setText(whole)

    def cut(self) -> None:
        self.copy()
        self._clear()

    def paste(self) -> None:
        """A single value goes into every selected cell."""
        selected = self._selected() or [(len(self.cells.sheet.ids), 0)]
        (row, column), typed_in = min(selected), self._typed_in()
        titles, place = [self.cells.titles[each] for each in typed_in], sum(each < column for each in typed_in)
        text = QApplication.clipboard().text()
        try:
            entries = self.cells.sheet.pasted(self._copied.get(text, text), row, place, titles)
        except InputError as error:
            self.paste_refused.emit(sentence(str(error)))
            return
        entries = [entry._replace(text=from_text(entry.text)) for entry in entries]
        if len(entries) == 1 and len(selected) > 1:
            entries = self._entries({cell: entries[0].text for cell in selected if cell[0] < len(self.cells.sheet.ids)})
        self.cells.fill("paste", entries)

    def fill_down(self) -> None:
        """From the top of the selection; for a single row, from the row above."""
        selected, rows = self._selected(), self.selected_rows()
        source = -1 if not rows else rows[0] if len(rows) > 1 else rows[0] - 1
        if source >= 0:
            texts = {
                (row, column): self.cells.text(source, column) for row, column in selected if source < row <= rows[-1]
            }
            self.cells.fill("fill down", self._entries(texts))

    def remove_rows(self) -> None:
        if rows := self.selected_rows():
            column = self.currentIndex().column()
            self._document.edit(f"remove {self.cells.sheet.name}s", self.cells.sheet.without(rows))
            self.move_to(rows[0], column)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._clear()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() != self.State.EditingState:
            self._enter()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        """Enter goes down and Tab goes on, and neither opens the next cell."""
        super().closeEditor(editor, Hint.NoHint)
        moves = {Hint.EditNextItem: self.CursorAction.MoveNext, Hint.EditPreviousItem: self.CursorAction.MovePrevious}
        if hint == Hint.SubmitModelCache:
            self._enter()
        elif hint in moves:
            index = self.moveCursor(moves[hint], Qt.KeyboardModifier.NoModifier)
            self.move_to(index.row(), index.column())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._tabbed = None
        super().mousePressEvent(event)

    def moveCursor(self, action: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """Tab goes on from a row's last cell to the next row's name."""
        index, current, begun = super().moveCursor(action, modifiers), self.currentIndex(), self._begun_in()
        if action == self.CursorAction.MoveNext and current.column() >= self._typed_in()[-1]:
            row, name = min(current.row() + 1, len(self.cells.sheet.ids)), self.cells.sheet.main_column
            index, begun = self.cells.index(row, self.cells.titles.index(name)), self.cells.titles.index(name)
        is_tab = action in (self.CursorAction.MoveNext, self.CursorAction.MovePrevious)
        self._tabbed = (index.row(), index.column(), min(begun, index.column())) if is_tab else None
        return index

    def _begun_in(self) -> int:
        here = (self.currentIndex().row(), self.currentIndex().column())
        return self._tabbed[2] if self._tabbed and self._tabbed[:2] == here else here[1]

    def _enter(self) -> None:
        """Down a row, and back to the column that Tab set out from."""
        self.move_to(self.currentIndex().row() + 1, self._begun_in())
        self._tabbed = None

    def _shown_columns(self) -> list[int]:
        return [column for column in range(len(self.cells.titles)) if not self.isColumnHidden(column)]

    def _typed_in(self) -> list[int]:
        return [column for column in self._shown_columns() if self.cells.sheet.is_typed(self.cells.titles[column])]

    def _selected(self) -> list[tuple[int, int]]:
        """Those that can be seen."""
        columns, ranges = self._shown_columns(), self.selectionModel().selection().toList()
        rows = ((row, part) for part in ranges for row in range(part.top(), part.bottom() + 1))
        return [(row, column) for row, part in rows for column in columns if part.left() <= column <= part.right()]

    def _entries(self, texts: dict[tuple[int, int], str]) -> list[Entry]:
        """IDs are left alone: no two can be the same, and none can be empty."""
        titles = self.cells.titles
        return [Entry(row, titles[column], text) for (row, column), text in texts.items() if titles[column] != "ID"]

    def _clear(self) -> None:
        """Whole rows go; other cells are emptied."""
        selected = self._selected()
        if {column for _, column in selected}.issuperset(self._typed_in()):
            self.remove_rows()
        else:
            self.cells.fill("clear", self._entries(dict.fromkeys(selected, "")))

    def move_to(self, row: int, column: int) -> None:
        index = self.cells.index(min(row, len(self.cells.sheet.ids)), column)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def _go_home(self) -> None:
        self.move_to(0, self.cells.titles.index(self.cells.sheet.main_column))
