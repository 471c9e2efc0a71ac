"""The tables of a Primavera XER file, and the calendars packed into one of them."""

import re
from datetime import date, timedelta
from typing import NamedTuple

from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.shifts import calendar_from, shift_hours
from riskplanner.formats.xmltext import Fields
from riskplanner.model import limits
from riskplanner.model.calendars import Calendar, DateHours, Hours
from riskplanner.model.errors import InputError

_DAY_ZERO = date(1899, 12, 30)


class Row(Fields):
    def __init__(self, line: int, texts: dict[str, str]) -> None:
        super().__init__(texts)
        self.line = line


def read_tables(text: str, wanted: set[str], notes: Notes) -> dict[str, list[Row]]:
    """A file that a spreadsheet has saved again has empty cells at the ends of rows, and quotes around some."""
    tables: dict[str, list[Row]] = {name: [] for name in wanted}
    name, fields, ended = "", list[str](), False
    for number, line in enumerate(text.split("\n"), 1):
        mark, *cells = (_unquoted(cell) for cell in line.split("\t"))
        mark = mark.strip()
        if mark == "%T":
            name, fields = "".join(cells).strip().upper(), []
        elif mark == "%F":
            fields = [cell.strip().lower() for cell in cells]
        elif mark == "%R" and name in tables:
            if not fields:
                raise InputError(f"line {number}: the table {name} has a row before its field names")
            tables[name].append(Row(number, {field: cell for field, cell in zip(fields, cells, strict=False) if cell}))
            limits.check(
                f"rows in the table {name}", len(tables[name]), limits.JOBS if name == "TASK" else limits.LINKS
            )
        elif mark == "%R" and name not in ("CURRTYPE", "OBS", "POBS"):
            notes.add("tables that do not bear on dates are not imported", name)
        elif name == "CALENDAR" and tables[name] and mark[:1] in ("(", ")", "\x7f"):  # its data, broken over lines
            row = tables[name][-1]
            row.texts["clndr_data"] = row.text("clndr_data") + line
        ended |= mark == "%E"
    if not ended:
        raise InputError(f"the file is cut short at line {text.rstrip().count(chr(10)) + 1}: it lacks the closing %E")
    return tables


def _unquoted(cell: str) -> str:
    return (cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' and cell[1] != '"' else cell).replace('""', '"')


class _Node(NamedTuple):
    name: str
    values: dict[str, str]
    children: list["_Node"]


def _parse(data: str) -> _Node:
    """Nodes are written `(0||name(key|value|...)(children))`."""
    stack = [_Node("", {}, [])]
    for found in re.finditer(r"\(\d*\|\|([^()]*)\(([^()]*)\)\(|\)\)", re.sub(r"[\x7f\s]", "", data)):
        if found[1] is not None:
            parts = found[2].split("|")
            stack.append(_Node(found[1], dict(zip(parts[::2], parts[1::2], strict=False)), []))
            stack[-2].children.append(stack[-1])
            limits.check("levels of nesting", len(stack), limits.XML_LEVELS)
        elif len(stack) > 1:
            stack.pop()
    return stack[0]


def _part(node: _Node, name: str) -> list[_Node]:
    return next((part.children for top in node.children for part in top.children if part.name == name), [])


def _hours(day: _Node) -> Hours:
    return shift_hours((shift.values.get("s", ""), shift.values.get("f", "")) for shift in day.children)


def read_calendar(row: Row, base: Row | None, notes: Notes) -> Calendar:
    """It inherits its base calendar's exceptions."""
    name, week, exceptions = row.text("clndr_name") or row.text("clndr_id"), dict[str, Hours](), []
    for node in (_parse(each.text("clndr_data")) for each in (base, row) if each):
        week.update((day.name, _hours(day)) for day in _part(node, "DaysOfWeek"))
        for day in _part(node, "Exceptions"):
            if re.fullmatch("[0-9]{1,6}", day.values.get("d", "")):
                when = _DAY_ZERO + timedelta(int(day.values["d"]))
                exceptions.append(DateHours(first=when, last=when, hours=_hours(day)))
            else:
                notes.add("a calendar exception with no date is left out, in the calendar", name)
    return calendar_from(name, [week.get(day, ()) for day in "2345671"], exceptions, notes)
