"""Where in a file the task list is: its sheet, its header and its rows."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import islice, zip_longest
from typing import NamedTuple

from riskplanner.formats.notation.jobs import unit_named
from riskplanner.formats.notes import Notes
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.task_lists.columns import hint_of, unit_of, words_of
from riskplanner.formats.task_lists.conventions import is_date
from riskplanner.formats.task_lists.tables import HEAD, Table, known_headers
from riskplanner.model.validation.errors import InputError

NO_JOB = "a row that is no job is left out"
_FIGURE = re.compile(r"[-+]?\d[\d.,:/%\- ]*(?:[^\W\d]{1,5}\??)?")
_PERIOD = re.compile(r"(.+?\d)\s*(?:\s[-–—]\s|[–—~→]|->|\sto\s|\sbis\s)\s*(\w.+)")
_STATED_UNIT = re.compile(
    r"(?i)\b(?:durations?|times?|estimates?|periods?|units?|dauer|zeiten|durées?|duraci\w+|duraç\w+)\b[^.]{0,25}?"
    r"(?:\b(?:in|en|em|is one|is a) |[(\[]|: |= ?(?:1 )?)((?:working |calendar )?[^\W\d]{3,})"
)
_SIGNED = re.compile(
    r"(?i)((prepared|approved|checked|signed|issued|drawn|revised)( by| on)?|notes?|legend|source) ?:.*"
)


class Layout(NamedTuple):
    """`header_row` is the header's last, and 0 if there is none. `rows` are those under it.

    `depths` has the rows that the sheet itself puts under others. `unit` is that of the durations, if a title or a
    remark states it.
    """

    table: Table
    header_row: int
    headers: list[str]
    rows: dict[int, list[str]]
    depths: dict[int, int]
    unit: str


def _fields(cells: Iterable[str]) -> set[str]:
    return {hint_of(cell).field for cell in cells if len(cell.strip()) > 1 or "#" in cell} - {"", "other"}


def _before_figures(cells: Sequence[str]) -> Sequence[str]:
    """A header has no figures, but for the dates or numbers over a Gantt chart to its right."""
    return cells[: next((place for place, cell in enumerate(cells) if _FIGURE.fullmatch(cell.strip())), len(cells))]


def _merit(cells: Sequence[str]) -> int:
    words = _before_figures(cells)
    return known_headers(words) + len(_fields(words))


def _header_row(table: Table) -> int:
    """The one that is most like a header. If none is, the first that is as full as most, unless that has figures."""
    head = dict(islice(table.rows.items(), HEAD))
    filled = {number: sum(bool(cell.strip()) for cell in cells) for number, cells in head.items()}
    usual = Counter(count for count in filled.values() if count > 1).most_common(1) or [(1, 0)]
    first = next(number for number, count in filled.items() if count >= usual[0][0])
    best = max(head, key=lambda number: (_merit(head[number]), -number))
    if _merit(head[best]) > (1 if best <= first else 2 if len(_before_figures(head[first])) < len(head[first]) else 3):
        return best
    return first if len(_before_figures(head[first])) >= min(len(head[first]), 3) else 0


def _sheet_merit(table: Table) -> tuple[bool, int]:
    cells = table.rows.get(_header_row(table), [])
    fields = _fields(cells)
    return bool(fields & {"name", "id"} and fields & {"duration", "likely", "finish"}), _merit(cells)


def _joined(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Of a header in two rows, in which a cell may span several below it."""
    headers, spanning = [], ""
    for above, below in zip_longest(map(str.strip, upper), map(str.strip, lower), fillvalue=""):
        spanning = above or (spanning if below else "")
        if not below or not spanning:
            headers.append(below or above)
        elif unit_named(below.strip("()[]")) and len(below) > 1:
            headers.append(f"{above} ({below.strip('()[]')})".strip())
        elif hint_of(below).field in ("optimistic", "likely", "pessimistic") and hint_of(spanning).field != "other":
            headers.append(f"{below} ({unit})" if (unit := unit_of(spanning)) and not unit_of(below) else below)
        elif not _FIGURE.fullmatch(below) and (hint_of(spanning).field or re.search("(?i)plan|actual|base", spanning)):
            headers.append(f"{spanning} {below}")
        else:
            headers.append(below)
    return headers


def _headers(table: Table, number: int) -> tuple[int, list[str]]:
    """With the row above or below, if that is part of the header."""
    above, own, below = (table.rows.get(number + step, []) for step in (-1, 0, 1))
    words = [cell.strip("()[] ") for cell in _before_figures(below) if cell.strip()]
    # Primavera has the names of its database above those that people see.
    if len(_fields(words)) > 2 and len(below) == len(own) == len(words):
        return number + 1, [cell.strip() for cell in below]
    first = next((place for place, cell in enumerate(own) if cell.strip()), 0)
    is_under = words and not "".join(below[: first + 1]).strip()
    if is_under and len(_before_figures(below)) >= min(len(below), len(own) - 1):
        known = [bool(hint_of(word).field or unit_named(word)) for word in words]
        if all(map(unit_named, words)) or sum(known) > max(1, len(known) / 2):
            return number + 1, _joined(own, below)
    fills_gaps = any(
        _fields([cell]) and not "".join(own[place : place + 1]).strip() for place, cell in enumerate(above)
    )
    spans = any(unit_of(cell) and _fields([cell]) for cell in _before_figures(above)[first + 1 :])
    is_header = (fills_gaps and len(_fields(_before_figures(above))) > 1) or spans
    return number, _joined(above, own) if is_header else [cell.strip() for cell in own]


def _is_inner_header(cells: Sequence[str], headers: Sequence[str]) -> bool:
    """Monday puts one over each item's subitems, with other columns than the list's own."""
    return (
        len(cells) > 2
        and bool(re.fullmatch(r"sub ?(items|tasks|elements)", words_of(cells[0][:20])))
        and cells[1] in headers
    )


def _rows(table: Table, number: int, headers: list[str], depths: dict[int, int], notes: Notes) -> dict[int, list[str]]:
    rows, inner = dict[int, list[str]](), list[str]()
    width = max(len(headers), table.widths.get(number, 0))
    repeats = [[cell.strip() for cell in table.rows.get(row, ())] for row in (number, number - 1)]
    for row, cells in table.rows.items():
        if row <= number:
            continue
        if len(cells) > 1 and len(cells) in map(len, repeats) and [cell.strip() for cell in cells] in repeats:
            if row - 2 not in table.rows and sum(map(bool, rows.get(row - 1, ()))) == 1:  # the next block's title
                del rows[row - 1]
            continue
        if _SIGNED.match(label := "".join(cells[:3]).strip()[:40]) and row - 1 not in rows:
            notes.add(NO_JOB, f"row {row} '{label}'")
            continue
        if _is_inner_header(cells, headers):
            inner = cells
            continue
        if row - 1 not in table.rows and known_headers(cells[:3]) > 1 and _before_figures(cells) == cells:
            notes.add(f"another table begins in row {row}, and is not read", decisive="duration" in _fields(cells))
            break
        if table.separator and number and len(cells) > width:
            raise InputError(
                f"row {row} has {len(cells)} cells but the header has {width}; "
                f"a cell that contains '{table.separator}' must be in quotation marks"
            )
        inner = [] if cells[0].strip() else inner
        if inner:
            by_header = dict(zip(inner[1:], cells[1:], strict=False))
            cells, depths[row] = [by_header.get(header, "") for header in headers], 1
        rows[row] = cells
    return rows


def _split_periods(headers: list[str], rows: dict[int, list[str]]) -> None:
    """A column of periods, such as `1 March 2027 - 5 March 2027`, gives two more, of starts and finishes."""
    for column, header in enumerate(headers[:]):
        texts = (cells[column] for cells in islice(rows.values(), HEAD) if column < len(cells))
        found = [_PERIOD.fullmatch(text.strip()) for text in texts if 7 < len(text) < 60]
        if 2 * sum(bool(each and is_date(each[1]) and is_date(each[2])) for each in found) > len(found):
            for row, cells in rows.items():
                text = "".join(cells[column : column + 1]).strip()
                ends = period.groups() if (period := _PERIOD.fullmatch(text[:100])) else (text, text)
                rows[row] = [*cells, *[""] * (len(headers) - len(cells)), *ends]
            headers += [f"{header} start", f"{header} finish"]


def find_layout(tables: Sequence[Table], options: ReadingOptions, notes: Notes) -> Layout:
    named = [
        table for table in tables if table.rows and (options.sheet or table.name).casefold() == table.name.casefold()
    ]
    if not named:
        listed = ", ".join(table.name for table in tables if table.rows)
        raise InputError(
            f"there is no sheet '{options.sheet}' (there are: {listed})" if listed else "the file is empty"
        )
    return layout_of(max(named, key=_sheet_merit), options.header_row, notes)


def layout_of(table: Table, header_row: int | None, notes: Notes) -> Layout:
    number = _header_row(table) if header_row is None else header_row
    if number and number not in table.rows:
        raise InputError(f"row {number} is empty, so it cannot be the header")
    number, headers = _headers(table, number) if number else (0, [])
    depths = dict(table.depths)
    rows = _rows(table, number, headers, depths, notes)
    headers += [""] * (max(map(len, rows.values()), default=0) - len(headers))
    _split_periods(headers, rows)
    remarks = (
        text
        for row, cells in table.rows.items()
        if (row < number or not any(cells[1:])) and (text := " ".join(cells)[:300])
    )
    units = {unit_of(f"in {found[1]}") for text in remarks if (found := _STATED_UNIT.search(text))} - {""}
    return Layout(table, number, headers, rows, depths, units.pop() if len(units) == 1 else "")
