"""A sheet as a Qt table model, with an empty last row to type in."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from riskplanner.app.document import Document
from riskplanner.app.plan.sheet import Entry, Sheet
from riskplanner.app.state import Cell
from riskplanner.charts import theme
from riskplanner.charts.tooltips import plain_tooltip
from riskplanner.formats.wording import sentence

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_FITS = 14  # longer text may be cut short, so it is a tooltip too


class SheetModel(QAbstractTableModel):
    def __init__(self, document: Document, kind: type[Sheet], parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.sheet, self.titles = document, kind(document.state), list(kind.columns)
        self._problems: dict[Cell | None, str] = {}
        document.changed.connect(self._follow)

    def _follow(self) -> None:
        """Rows come and go at the end and all cells change, which leaves the cursor where it is."""
        sheet = type(self.sheet)(self.document.state)
        old, new = len(self.sheet.ids), len(sheet.ids)
        self._problems = {problem.cell: problem.text for problem in self.document.problems}
        if new > old:
            self.beginInsertRows(_ROOT, old + 1, new)
        elif new < old:
            self.beginRemoveRows(_ROOT, new + 1, old)
        self.sheet = sheet
        if new > old:
            self.endInsertRows()
        elif new < old:
            self.endRemoveRows()
        self.dataChanged.emit(self.index(0, 0), self.index(new, len(self.titles) - 1))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.sheet.ids) + 1

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.titles)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        editable = self.sheet.is_editable(index.row(), self.titles[index.column()])
        return flags | Qt.ItemFlag.ItemIsEditable if editable else flags

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical:
            return "" if role == Role.DisplayRole else None
        title = self.titles[section]
        if role == Role.DisplayRole:
            return f"{title} ({self.document.project.unit})" if title in ("Duration", "Disruption", "Work") else title
        return plain_tooltip(self.sheet.columns[title]) if role == Role.ToolTipRole else None

    def text(self, row: int, column: int) -> str:
        if row >= len(self.sheet.ids):
            return ""
        draft = self.sheet.state.drafts.get(self._cell(row, column))
        return draft.text if draft else self.sheet.text(row, self.titles[column])

    def _cell(self, row: int, column: int) -> Cell:
        return Cell(self.sheet.name, self.sheet.ids[row], self.titles[column])

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        row, column = index.row(), index.column()
        is_new = row >= len(self.sheet.ids)
        if role == Role.DisplayRole and is_new and self.titles[column] == self.sheet.main_column:
            return f"Type here to add {'an' if self.sheet.name[0] in 'aeiou' else 'a'} {self.sheet.name}"
        if role in (Role.DisplayRole, Role.EditRole):
            return self.text(row, column)
        problem = None if is_new else self._problems.get(self._cell(row, column))
        if role == Role.ForegroundRole:
            quiet = self.titles[column] == "ID" or not self.sheet.is_editable(row, self.titles[column])
            return theme.ALARM if problem else theme.LINK if is_new else theme.MUTED if quiet else None
        if role == Role.BackgroundRole:
            return theme.ALARM_PALE if problem else None
        if role != Role.ToolTipRole:
            return None
        text = self.text(row, column)
        return plain_tooltip(sentence(problem) if problem else text * (len(text) > _FITS))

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
