"""Where in a file the task list is, and which column holds what."""

from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from riskplanner.formats.notes import Notes
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.task_lists import columns
from riskplanner.formats.task_lists.tables import HEAD, Table, known_headers
from riskplanner.model.errors import InputError


class Layout(NamedTuple):
    """`header_row` is 0 if there is none. `rows` are those under it."""

    table: Table
    header_row: int
    headers: list[str]
    rows: dict[int, list[str]]


def _header_row(table: Table) -> tuple[int, int]:
    """How many of its headers are known, and its number. With too few, the first row that is as wide as most."""
    head = dict(islice(table.rows.items(), HEAD))
    known, number = max(((known_headers(cells), -number) for number, cells in head.items()), default=(0, 0))
    if known > 1:
        return known, -number
    width = Counter(map(len, head.values())).most_common(1)[0][0] if head else 0
    return known, next((number for number, cells in head.items() if len(cells) >= width), 0)


def find_layout(tables: Sequence[Table], options: ReadingOptions) -> Layout:
    named = [
        table for table in tables if table.rows and (options.sheet or table.name).casefold() == table.name.casefold()
    ]
    if not named:
        listed = ", ".join(table.name for table in tables if table.rows)
        raise InputError(
            f"there is no sheet '{options.sheet}' (there are: {listed})" if listed else "the file is empty"
        )
    table = max(named, key=lambda each: _header_row(each)[0])
    number = _header_row(table)[1] if options.header_row is None else options.header_row
    if number and number not in table.rows:
        raise InputError(f"row {number} is empty, so it cannot be the header")
    rows = {row: cells for row, cells in table.rows.items() if row > number}
    headers = [cell.strip() for cell in table.rows.get(number, ())]
    if not number or not table.separator:  # in a workbook, a cell with no header is no sign of a fault
        headers += [""] * (max(map(len, rows.values()), default=0) - len(headers))
    return Layout(table, number, headers, rows)


def job_rows(layout: Layout, fields: dict[str, int], notes: Notes) -> dict[int, dict[str, str]]:
    """The rows that are jobs, by field. Cells keep their spaces."""
    rows, width = {}, len(layout.headers)
    for number, cells in layout.rows.items():
        if [cell.strip() for cell in cells] == layout.headers:  # repeated at a page break
            continue
        if known_headers(cells[:3]) > 1 and number - 1 not in layout.rows:
            notes.add(f"another table begins in row {number}, and is not read")
            break
        if len(cells) > width:
            raise InputError(
                f"row {number} has {len(cells)} cells but the header has {width}; "
                f"a cell that contains '{layout.table.separator}' must be in quotation marks"
            )
        row = {
            field: cells[column] for field, column in fields.items() if column < len(cells) and cells[column].strip()
        }
        label = next(iter(cell.strip() for cell in cells if cell.strip()))
        is_remark = len([cell for cell in cells if cell.strip()]) == 1 and (label.startswith("#") or "name" not in row)
        if (
            not row.keys() & {"id", "name"}
            or is_remark
            or (label.casefold().rstrip(":") in ("total", "totals", "sum") and row.get("id", label).strip() == label)
        ):
            notes.add("a row that is no job is left out", f"row {number} '{label[:40]}'")
        else:
            rows[number] = row
    unused = {column for cells in layout.rows.values() for column, cell in enumerate(cells) if cell.strip()} - set(
        fields.values()
    )
    for column in sorted(unused):
        if column < width:
            notes.add("a column is not used", layout.headers[column] or f"column {column + 1}")
    return rows


def fields_of(layout: Layout, options: ReadingOptions) -> dict[str, int]:
    fields = columns.guess(layout.headers, options.columns)
    if any(header.casefold() == "criticality" for header in layout.headers) and "extras" in fields:
        # Our own schedule: its dates are those of a plan, not of the project.
        fields = {
            field: column
            for field, column in fields.items()
            if field not in ("start", "finish") or field in options.columns
        }
    return fields
