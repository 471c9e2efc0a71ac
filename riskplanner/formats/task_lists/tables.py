"""CSV text and Excel workbooks as tables of text."""

import csv
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from itertools import islice
from typing import Any, NamedTuple

from riskplanner.formats.notation import number_text
from riskplanner.formats.task_lists.columns import field_of
from riskplanner.model import limits
from riskplanner.model.errors import InputError

_SEPARATORS = ",;\t|"
_LONGEST_CELL = 2**24
#: How far down a header is looked for.
HEAD = 60


class Table(NamedTuple):
    """Rows that are not empty, by their number as a spreadsheet shows it. `separator` is empty for a workbook."""

    name: str
    rows: dict[int, list[str]]
    separator: str = ""


def known_headers(cells: Iterable[str]) -> int:
    """Single letters do not count: they are as likely to be ids."""
    return len({field_of(cell) for cell in cells if len(cell) < 60 and (len(cell.strip()) > 1 or "#" in cell)} - {None})


def _kept(rows: Iterable[list[str]], most_rows: int | None) -> dict[int, list[str]]:
    kept = {}
    for number, cells in enumerate(rows, 1):
        while cells and not cells[-1].strip():
            cells.pop()
        if cells:
            kept[number] = cells
            limits.check("columns", len(cells), limits.COLUMNS)
            limits.check("rows", len(kept) - HEAD, most_rows or limits.JOBS)
    return kept


def separator_of(text: str) -> str | None:
    """The one that gives the most known headers, and then the most rows of one length. None if it is no table."""
    if stated := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        return stated[1]
    csv.field_size_limit(_LONGEST_CELL)

    def merit(separator: str) -> tuple[int, int, int]:
        rows = [
            cells
            for cells in islice(csv.reader(io.StringIO(text[:200_000]), delimiter=separator), 4 * HEAD)
            if any(cells)
        ]
        width, count = (
            Counter(len(cells) for cells in rows if len(cells) > 1).most_common(1)[0]
            if any(len(cells) > 1 for cells in rows)
            else (0, 0)
        )
        return max((known_headers(cells) for cells in rows[:HEAD] if len(cells) > 1), default=0), count, width

    best = max(_SEPARATORS, key=merit)
    known, rows, _ = merit(best)
    return best if "\0" not in text and (known > 1 or rows > 1) else None


def read_csv(text: str, separator: str, most_rows: int | None = None) -> Table:
    # A space after a separator is padding, unless it is a name's indentation: so only one before a quote goes.
    padded = re.sub(
        rf'(?<={re.escape(separator)}) +(?="[^"\n]*(?:""[^"\n]*)*" *(?:{re.escape(separator)}|$))',
        "",
        text,
        flags=re.MULTILINE,
    )
    reader = csv.reader(io.StringIO(padded + "\n\0"), delimiter=separator)
    try:
        rows = _kept(reader, most_rows)
    except csv.Error as error:
        raise InputError(f"line {reader.line_num} cannot be read: {error}") from None
    number, last = rows.popitem()
    if last != ["\0"]:  # the mark put after the text has been swallowed by a cell
        raise InputError(f"row {number} has a quotation mark that is never closed, or the file is cut short")
    return Table("", rows, separator)


def read_workbook(data: bytes, most_rows: int | None = None) -> list[Table]:
    """Its visible sheets, with the values that formulas last had."""
    import openpyxl  # slow to import

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_MEGABYTES * 2**20:
                raise InputError(f"the workbook unpacks to more than the limit of {limits.UNPACKED_MEGABYTES} MB")
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError("the file is an archive, but not an Excel workbook; save it as .xlsx or CSV")
            for entry in archive.infolist():
                with archive.open(entry) as part:
                    if re.search(rb"<!DOCTYPE", part.read(2**20).replace(b"\0", b"")):
                        raise InputError("the workbook declares XML entities, which are not expanded")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
            return [
                Table(sheet.title, _kept(_sheet_rows(sheet), most_rows))
                for sheet in book.worksheets
                if sheet.sheet_state == "visible"
            ]
    except InputError:
        raise
    except Exception as error:  # openpyxl meets a damaged file with errors of every kind
        raise InputError(f"the workbook is damaged or cut short ({type(error).__name__})") from error


def _sheet_rows(sheet: Any) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # which many writers state wrongly
    for row in islice(sheet.iter_rows(), 2**20):
        yield [_cell_text(cell) for cell in row]


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime | date):
        return str(value)
    if isinstance(value, time | timedelta):
        hours = value.hour + value.minute / 60 if isinstance(value, time) else value / timedelta(hours=1)
        return f"{number_text(hours)}h"
    if isinstance(value, float | int) and not isinstance(value, bool):
        return f"{number_text(100 * value)}%" if "%" in cell.number_format else number_text(value, 15)
    indent = int(cell.alignment.indent) if cell.has_style else 0
    return "  " * indent + str(value)
