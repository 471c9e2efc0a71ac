"""What a spreadsheet-like table is, apart from its widgets."""

import csv
import io
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple

from riskplanner.app.document.document import Document
from riskplanner.app.document.state import SheetName, State
from riskplanner.formats.task_lists.tables import known_headers
from riskplanner.model.validation.errors import InputError


class Entry(NamedTuple):
    """Text for a cell. A row beyond the last makes a new one."""

    row: int
    column: str
    text: str


class Sheet(ABC):
    """A state seen as rows of text. Its methods return new states."""

    name: ClassVar[SheetName]
    #: Where a new row is begun.
    main_column: ClassVar[str] = "Name"
    #: By title, what to type in each column.
    columns: ClassVar[dict[str, str]]
    #: The columns that are typed in, by the headers that a pasted block may have for them.
    headers: ClassVar[dict[str, str]]

    def __init__(self, state: State) -> None:
        self.state = state

    def following(self, document: Document) -> "Sheet":
        """The sheet of the document as it is now."""
        return type(self)(document.state)

    @cached_property
    def titles(self) -> list[str]:
        return list(self.columns)

    def heading(self, column: str) -> str:
        return f"{column} ({self.state.project.unit})" if column in ("Duration", "Disruption", "Work") else column

    def hint(self, column: str) -> str:
        return self.columns[column]

    @property
    @abstractmethod
    def ids(self) -> list[str]: ...

    @abstractmethod
    def text(self, row: int, column: str) -> str: ...

    def doubt(self, row: int, column: str) -> str | None:
        """Why a cell deserves a look, though it does not keep the project from being run."""
        return None

    def is_typed(self, column: str) -> bool:
        return column in self.headers.values()

    def is_editable(self, row: int, column: str) -> bool:
        return self.is_typed(column)

    @abstractmethod
    def filled(self, entries: Sequence[Entry]) -> State: ...

    @abstractmethod
    def without(self, rows: Iterable[int]) -> State: ...

    def pasted(self, text: str, row: int, column: int, titles: Sequence[str]) -> list[Entry]:
        """The entries for a block copied from a spreadsheet, with its corner at that row and that one of `titles`.

        A header row says itself which column is which. A block that is too wide moves left to fit.
        """
        block = read_block(text)
        width = max((number + 1 for cells in block for number, cell in enumerate(cells) if cell.strip()), default=0)
        named = [self.headers.get(cell.strip().casefold()) for cell in block[0][:width]] if len(block) > 1 else []
        if named and (all(named) or len(set(named) - {None}) > 1 or known_headers(block[0]) > 1):
            for cell, title in zip(block[0], named, strict=False):
                if title is None or named.count(title) > 1:
                    raise InputError(f"the pasted column '{cell}' is not one each of {', '.join(titles)}")
            block, targets = block[1:], [title for title in named if title]
        else:
            targets = list(titles[max(min(column, len(titles) - width), 0) :])
        if width > len(targets):
            raise InputError(
                f"the pasted block has {width} columns, and the table takes {len(targets)}: {', '.join(targets)}"
            )
        return [
            Entry(row + number, title, cell)
            for number, cells in enumerate(block)
            for title, cell in zip(targets[:width], cells, strict=False)
        ]


def read_block(text: str) -> list[list[str]]:
    """The rows that are not empty, of cells from the clipboard."""
    try:
        return [cells for cells in csv.reader(io.StringIO(text, newline=""), "excel-tab") if any(map(str.strip, cells))]
    except csv.Error as error:
        raise InputError(f"the clipboard does not hold a table: {error}") from error


def block_text(rows: Iterable[Iterable[str]]) -> str:
    """As spreadsheets put cells on the clipboard."""
    text = io.StringIO()
    csv.writer(text, "excel-tab", lineterminator="\n").writerows(rows)
    return text.getvalue()
