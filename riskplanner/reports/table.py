"""The one kind of table, which the commands print, spreadsheets store, and the report and the window draw."""

from collections.abc import Container, Iterable, Sequence
from datetime import datetime
from typing import NamedTuple

from riskplanner.formats.io.spreadsheet import Cell, Sheet


class Figure(NamedTuple):
    """A number or date, with its text for people."""

    text: str
    value: float | datetime


class Column(NamedTuple):
    """One of figures has the `values` behind its texts. It is aligned right, and sorted by them."""

    title: str
    texts: Sequence[str]
    values: Sequence[Cell] = ()

    def rank(self, row: int) -> tuple[bool, bool, Cell, str]:
        value = self.values[row] if self.values else None
        return value is None, isinstance(value, datetime), value, self.texts[row].casefold()


class Table(NamedTuple):
    """`ids`, if there are any, name the job or other thing that each row is about."""

    title: str = ""
    columns: Sequence[Column] = ()
    hint: str = ""
    ids: Sequence[str] = ()

    @property
    def header(self) -> list[str]:
        return [column.title for column in self.columns]

    @property
    def rows(self) -> list[tuple[str, ...]]:
        return list(zip(*(column.texts for column in self.columns), strict=True))

    def trimmed(self) -> "Table":
        """Without the columns that have nothing in them."""
        return self._replace(columns=[column for column in self.columns if any(column.texts)])

    def at(self, rows: Sequence[int]) -> "Table":
        """With those rows alone."""
        columns = [
            Column(title, [texts[row] for row in rows], [values[row] for row in rows if values])
            for title, texts, values in self.columns
        ]
        return self._replace(columns=columns if rows else [], ids=[self.ids[row] for row in rows if self.ids])

    def only(self, ids: Container[str]) -> "Table":
        return self.at([row for row, name in enumerate(self.ids) if name in ids])

    def sheet(self) -> Sheet:
        cells = (column.values or column.texts for column in self.columns)
        return Sheet(self.title, self.header, list(zip(*cells, strict=True)))


def tabulate(
    title: str, header: Sequence[str], rows: Iterable[Sequence[str | Figure]], hint: str = "", ids: Sequence[str] = ()
) -> Table:
    """With no rows, the table has no columns either."""
    columns = []
    for name, cells in zip(header, zip(*rows, strict=True), strict=False):
        texts = [cell if isinstance(cell, str) else cell.text for cell in cells]
        values = [None if isinstance(cell, str) else cell.value for cell in cells]
        columns.append(Column(name, texts, values if any(value is not None for value in values) else ()))
    return Table(title, columns, hint, ids)
