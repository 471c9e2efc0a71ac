"""Tables of text, and how CSV gives one."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Set
from itertools import chain, islice
from typing import NamedTuple

from riskplanner.formats.task_lists.columns import LIKELY, SURE, field_of, hint_of
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError

_SEPARATORS = ",;\t|"
_LONGEST_CELL = 2**24
_WIDEST_SHEET = 2**14  # a spreadsheet may write that many cells, nearly all empty
#: How far down a header is looked for.
HEAD = 60


class Table(NamedTuple):
    """Rows that are not empty, by their number as a spreadsheet shows it. `separator` is empty for a workbook.

    Only a workbook has `depths`, those of its grouped rows; `signs`, by row and column the unit or currency that a
    number's format shows beside it; and `struck`, the rows and columns of the cells that are struck through. Only CSV
    has `widths`, those of its first rows with their empty cells.
    """

    name: str
    rows: dict[int, list[str]]
    separator: str = ""
    depths: Mapping[int, int] = {}
    signs: Mapping[tuple[int, int], str] = {}
    widths: Mapping[int, int] = {}
    struck: Set[tuple[int, int]] = frozenset()


def known_headers(cells: Iterable[str]) -> int:
    """Single letters do not count: they are as likely to be ids."""
    return len({field_of(cell) for cell in cells if len(cell) < 60 and (len(cell.strip()) > 1 or "#" in cell)} - {None})


class _Growth:
    """Counts links and levels as the rows come, so that a list is refused when it passes their limits."""

    def __init__(self, headers: list[str]) -> None:
        hints = list(enumerate(map(hint_of, headers)))
        self._links = {
            column: 0
            for column, hint in hints
            if hint.field in ("predecessors", "successors") and hint.strength >= LIKELY
        }
        self._level = next((column for column, hint in hints if hint.field == "level" and hint.strength >= SURE), None)
        self._above: list[int] = []

    def add(self, cells: list[str]) -> None:
        for column in self._links:
            if column < len(cells) and (text := cells[column]):
                self._links[column] += 1 + (text.count(";") or text.count(","))
                limits.check("links", self._links[column], limits.LINKS)
        if (
            self._level is not None
            and self._level < len(cells)
            and (text := cells[self._level].strip()[:9]).isdecimal()
        ):
            while self._above and self._above[-1] >= int(text):
                self._above.pop()
            limits.check("levels in the outline", len(self._above), limits.OUTLINE_LEVELS)
            self._above.append(int(text))


def kept_rows(rows: Iterable[list[str]], most_rows: int | None) -> dict[int, list[str]]:
    kept: dict[int, list[str]] = {}
    growth, most = None, most_rows or limits.JOBS
    for number, cells in enumerate(rows, 1):
        while cells and not cells[-1].strip():
            cells.pop()
        if cells:
            kept[number] = cells
            if len(cells) > limits.COLUMNS or len(kept) - HEAD > most:
                limits.check("columns", len(cells), limits.COLUMNS)
                limits.check("rows", len(kept) - HEAD, most)
            if growth:
                growth.add(cells)
            elif len(kept) <= HEAD and known_headers(cells) > 2:
                growth = _Growth(cells)
    return kept


def separator_of(text: str) -> str | None:
    """The one that gives the most known headers, and then the most rows of one length. None if it is no table."""
    if stated := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        return stated[1]
    csv.field_size_limit(_LONGEST_CELL)

    def merit(separator: str) -> tuple[int, int, int]:
        reader = csv.reader(io.StringIO(text[:200_000]), delimiter=separator)
        rows = list(filter(any, islice(reader, 4 * HEAD)))
        [(width, count)] = Counter(len(cells) for cells in rows if len(cells) > 1).most_common(1) or [(0, 0)]
        return max((known_headers(cells[:50]) for cells in rows[:HEAD] if len(cells) > 1), default=0), count, width

    (known, rows, _), best = max(((merit(each), each) for each in _SEPARATORS), key=lambda pair: pair[0])
    return best if "\0" not in text and (known > 1 or rows > 1) else None


def _lines(text: str, separator: str) -> Iterator[str]:
    """One at a time, since most of a file that is too large is never read. A mark follows the last."""
    sign = re.escape(separator)
    # A space after a separator is padding, unless it is a name's indentation: so only one before a quote goes.
    padding = re.compile(rf'(?<={sign}) +(?="[^"\n]*(?:""[^"\n]*)*" *(?:{sign}|$))')
    first = 0
    while first < len(text):
        end = text.find("\n", first) + 1 or len(text)
        line, first = text[first:end], end
        if (
            len(line) > _WIDEST_SHEET
            and re.sub(r'"[^"]*(?:"|$)', "", line[:_LONGEST_CELL]).count(separator) > _WIDEST_SHEET
        ):
            limits.check("columns", _WIDEST_SHEET, limits.COLUMNS)
        yield padding.sub("", line) if ' "' in line else line
    yield "\0"


def read_csv(text: str, separator: str, most_rows: int | None = None) -> Table:
    reader = csv.reader(_lines(text, separator), delimiter=separator)
    try:
        head = list(islice(reader, HEAD))
        widths = dict(enumerate(map(len, head), 1))
        rows = kept_rows(chain(head, reader), most_rows)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num} cannot be read: {error}") from None
    number, last = rows.popitem()
    if last != ["\0"]:  # the mark put after the text has been swallowed by a cell
        raise InputError(f"row {number} has a quotation mark that is never closed, or the file is cut short")
    return Table("", rows, separator, widths=widths)
