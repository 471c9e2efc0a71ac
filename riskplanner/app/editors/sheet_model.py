"""A sheet as a Qt table model, with an empty last row to type in."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from riskplanner.app.document.document import Document
from riskplanner.app.document.state import Cell
from riskplanner.app.editors.sheet import Entry, Sheet
from riskplanner.charts import theme
from riskplanner.charts.tooltips import plain_tooltip
from riskplanner.reports.wording import sentence

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable
_ROOT = QModelIndex()
_FITS = 14  # longer text may be cut short, so it is a tooltip too


class SheetModel(QAbstractTableModel):
    def __init__(self, document: Document, kind: type[Sheet], parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.sheet = document, kind(document.state)
        self.titles = self.sheet.titles
        #: While this is set, the cursor may be moved by Qt and not by the planner.
        self.is_following = False
        self._problems: dict[Cell | None, str] = {}

    def follow(self) -> None:
        """Rows and columns come and go at the end and all cells change, which leaves the cursor where it is."""
        sheet, self.is_following = self.sheet.following(self.document), True
        self._problems = {problem.cell: problem.text for problem in self.document.problems}
        for cell in filter(None, list(self._problems)):  # its column may be out of view, and the ID never is
            self._problems.setdefault(cell._replace(column="ID"), self._problems[cell])
        with self._resizing("Columns", len(self.titles), len(sheet.titles)):
            self.titles = sheet.titles
        with self._resizing("Rows", len(self.sheet.ids) + 1, len(sheet.ids) + 1):
            self.sheet = sheet
        self.is_following = False
        self.dataChanged.emit(self.index(0, 0), self.index(len(sheet.ids), len(self.titles) - 1))

    @contextmanager
    def _resizing(self, parts: str, old: int, new: int) -> Iterator[None]:
        change = f"{'Insert' if new > old else 'Remove'}{parts}"
        if new != old:
            getattr(self, f"begin{change}")(_ROOT, min(old, new), max(old, new) - 1)
        yield
        if new != old:
            getattr(self, f"end{change}")()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.ids) + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.titles)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE if self.sheet.is_editable(index.row(), self.titles[index.column()]) else _READ_ONLY

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical:
            return "" if role == Role.DisplayRole else None
        title = self.titles[section]
        if role == Role.DisplayRole:
            return self.sheet.heading(title)
        return plain_tooltip(self.sheet.hint(title)) if role == Role.ToolTipRole else None

    def text(self, row: int, column: int) -> str:
        if row >= len(self.sheet.ids):
            return ""
        draft = self.sheet.state.drafts.get(self._cell(row, column))
        return draft.text if draft else self.sheet.text(row, self.titles[column])

    def _cell(self, row: int, column: int) -> Cell:
        return Cell(self.sheet.name, self.sheet.ids[row], self.titles[column])

    def _problem(self, row: int, column: int) -> str | None:
        return self._problems.get(self._cell(row, column)) if self._problems and row < len(self.sheet.ids) else None

    def look(self, row: int, column: int) -> tuple[str, QColor, QColor | None]:
        """A cell's text as it is shown, its colour, and its background if it has one."""
        sheet, title = self.sheet, self.titles[column]
        if row >= len(sheet.ids):
            invitation = f"Type to add {'an' if sheet.name[0] in 'aeiou' else 'a'} {sheet.name}"
            return invitation * (title == sheet.main_column), theme.LINK, None
        if self._problem(row, column):
            return self.text(row, column), theme.ALARM, theme.ALARM_PALE
        if sheet.doubt(row, title):
            return self.text(row, column), theme.INK, theme.WARNING_PALE
        quiet = title == "ID" or not sheet.is_editable(row, title)
        return self.text(row, column), theme.MUTED if quiet else theme.INK, None

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        row, column = index.row(), index.column()
        if role == Role.DisplayRole:
            return self.look(row, column)[0]
        if role == Role.ToolTipRole:
            text, problem = self.text(row, column), self._problem(row, column)
            problem = problem or (self.sheet.doubt(row, self.titles[column]) if text else None)
            return plain_tooltip(sentence(problem) if problem else text * (len(text) > _FITS))
        return self.text(row, column) if role == Role.EditRole else None

    def setData(self, index: Index, value: object, _role: int = Role.EditRole) -> bool:
        title = self.titles[index.column()]
        self.fill(f"edit {title.lower()}", [Entry(index.row(), title, str(value))])
        return True

    def fill(self, step: str, entries: Sequence[Entry]) -> None:
        """However many cells, one step to undo."""
        before = self.document.project.resource_labels()
        self.document.edit(step, self.sheet.filled([entry for entry in entries if self.sheet.is_editable(*entry[:2])]))
        added = [
            f"{each.label} (capacity {each.capacity:g})"
            for each in self.document.project.resources
            if each.id not in before
        ]
        if added and self.sheet.name != "resource":
            self.document.noticed.emit(f"New under Resources: {', '.join(added)}.")
