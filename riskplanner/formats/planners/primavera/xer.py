"""From a Primavera XER file to its tables, with the calendars that are packed into one of them."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterator
from datetime import date, timedelta
from functools import partial
from itertools import product
from typing import NamedTuple

from riskplanner.formats.io import encodings, tallies
from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.primavera import dates
from riskplanner.formats.planners.primavera.tables import NAMES, OF_CODES, Row, Shifts, Tables, contents, note_undated
from riskplanner.formats.planners.shifts import shift_hours
from riskplanner.formats.planners.source import leave_out
from riskplanner.formats.task_lists.doubts import Questions
from riskplanner.model.time.calendars import DateHours, Hours
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError

_DAY_ZERO = date(1899, 12, 30)
# The fields whose text is shown.
_NAME_FIELDS = {
    "PROJECT": ("proj_short_name",),
    "CALENDAR": ("clndr_name",),
    "PROJWBS": ("wbs_short_name", "wbs_name"),
    "TASK": ("task_code", "task_name"),
    "RSRC": ("rsrc_short_name", "rsrc_name"),
    "UDFTYPE": ("udf_type_label",),
    "ACTVTYPE": ("actv_code_type",),
    "ACTVCODE": ("short_name", "actv_code_name"),
}
_TEXT_FIELD = re.compile("_name$|_notes$|_text$|_label$|_data$|^comments$")
# How a cell begins, by the end of its field's name.
_FORMS = {
    "_date": re.compile(r"\d+\W+\w+\W+\d\d|\d{5}"),
    "_cnt": re.compile(r"-?[\d.,]+$"),
    "_type": re.compile("[A-Z]+_"),
}
_MOST_TABS = 20
# What other tables hold. Those with no words only define the terms of the rest, or belong to the database.
_CONTENTS = contents(
    {
        "project codes": "PCATTYPE PCATVAL PROJPCAT",
        "resource codes": "RCATTYPE RCATVAL RSRCRCAT",
        "costs": "PROJCOST COSTTYPE ACCOUNT FUNDSRC PROJFUND WBSBUDG BUDGCHNG TASKFIN TRSRCFIN",
        "notes": "TASKMEMO WBSMEMO TASKNOTE",
        "activity steps": "TASKPROC WBSSTEP",
        "roles": "ROLES ROLERATE RSRCROLE",
        "resource curves": "RSRCCURVDATA RSRCCURV",
        "documents": "DOCUMENT TASKDOC",
        "": "CURRTYPE OBS POBS MEMOTYPE UMEASURE FINTMPL FINDATES",
    }
)


def recognises(text: str) -> bool:
    return text.lstrip('" \n\t').startswith("ERMHDR")


def read(data: bytes, questions: Questions) -> Tables:
    _check_limits(data)
    notes, marked = questions.notes, encodings.marked_encoding(data)
    is_wide = marked not in (None, "utf-8")
    rows = _rows(encodings.decode(data).encode() if is_wide else data, notes)
    if not rows["TASKPRED"]:
        notes.add("the file has no TASKPRED table, so there are no links")
    for table, key, users in (("ACTVCODE", "actv_code_id", "TASKACTV"), ("ACTVTYPE", "actv_code_type_id", "ACTVCODE")):
        rows[table] = _in_use(rows[table], key, rows[users])
    decoding = encodings.Decoding("utf-8") if is_wide else encodings.decoding_of_names(_telling_names(rows), questions)
    for row, field, name in _names(rows):
        row.texts[field] = name.decode(*decoding)
    dates.settle_order(rows, questions)
    return Tables(rows, partial(_shifts, notes=notes), notes)


def _names(rows: dict[str, list[Row]]) -> Iterator[tuple[Row, str, bytes]]:
    """Those that are not ASCII, each with its row and field."""
    for table, fields in _NAME_FIELDS.items():
        for row, field in product(rows[table], fields):
            if not (text := row.texts.get(field, "")).isascii():
                yield row, field, text.encode("latin-1").replace(BOM_UTF8, b"")


def _telling_names(rows: dict[str, list[Row]]) -> list[bytes]:
    """An export can hold a whole company's resources and calendars. Those that no activity uses have the last say."""
    used = dict(rows, UDFTYPE=[], ACTVTYPE=[], ACTVCODE=[])
    for table, key, users in (("RSRC", "rsrc_id", "TASKRSRC"), ("CALENDAR", "clndr_id", "TASK")):
        used[table] = _in_use(rows[table], key, rows[users])
    return [name for *_, name in _names(used) if not name.isascii()] or [name for *_, name in _names(rows)]


def _in_use(rows: list[Row], key: str, users: list[Row]) -> list[Row]:
    keys = {row.text(key) for row in users}
    return [row for row in rows if row.text(key) in keys]


def _most_rows(table: str) -> tuple[str, int]:
    return f"rows in the table {table}", limits.JOBS if table in ("TASK", "PROJWBS") else limits.LINKS


def _check_limits(data: bytes) -> None:
    spelling = tallies.spelling(data)
    mark = "\n%T\t".encode(spelling)
    begin = data.find(mark)
    while begin >= 0:
        end = data.find(mark, begin + 1)
        words = data[begin : begin + 200].decode(spelling, "replace").split()
        if len(words) > 1 and words[1] in NAMES:
            things, most = _most_rows(words[1])
            tallies.check_marks(things, data, "\n%R\t", most, begin, None if end < 0 else end)
        begin = end


def _records(data: bytes) -> Iterator[tuple[int, str, list[str]]]:
    """Each line that has a mark, with its number and the lines without one after it. A byte is a character."""
    first, mark, parts, number = 0, "", list[str](), 0
    for number, found in enumerate(re.finditer(rb"([^\r\n]*)(?:\r{0,2}\n|\r|\Z)", data), 1):
        line = found[1].decode("latin-1")
        own = line.partition("\t")[0].strip('" \x1a\0')
        if own in ("%T", "%F", "%R", "%E") or own.endswith("ERMHDR"):
            yield first, mark, parts
            first, mark, parts = number, own, [line]
        elif mark == "%R" and line.strip(" \x1a\0"):
            parts.append(line)
    if mark != "%E":
        last = data.rstrip().count(b"\n") + 1 if b"\n" in data else number
        raise InputError(f"the file is cut short at line {last}: it lacks the closing %E")


def _rows(data: bytes, notes: Notes) -> dict[str, list[Row]]:
    """A file that a spreadsheet has saved again has empty cells at the ends of rows, and quotes around some."""
    tables: dict[str, list[Row]] = {name: [] for name in NAMES}
    name, fields = "", list[str]()
    for number, mark, lines in _records(data):
        if mark == "%R" and name not in tables:
            if words := _CONTENTS.get(name, f"the table {name}"):
                leave_out(words, notes)
            continue
        is_broken = len(lines) > 1 and name not in OF_CODES  # no flaw in a code refuses the file
        record = _whole_row(lines, fields, number, notes) if is_broken else " ".join(lines)
        cells = record.split("\t")[1:]
        cells = [_unquoted(cell) for cell in cells] if '"' in record else cells
        if mark == "%T":
            name, fields = "".join(cells).strip().upper(), []
        elif mark == "%F":
            fields = "\t".join(cell.strip().lower() for cell in cells).rstrip().split("\t")
        elif mark == "%R":
            if not any(fields) and name not in OF_CODES:
                raise InputError(f"line {number}: the table {name} has a row before its field names")
            if len(cells) > len(fields):
                cells = _narrowed(cells, fields, name, number, notes, is_broken=is_broken)
            tables[name].append(Row({field: cell for field, cell in zip(fields, cells, strict=False) if cell}, number))
            things, most = _most_rows(name)
            limits.check(things, len(tables[name]), most)
    return tables


def _narrowed(
    cells: list[str], fields: list[str], table: str, number: int, notes: Notes, *, is_broken: bool
) -> list[str]:
    """A tab in a name pushes the rest of its row along, which shows in the dates and the numbers."""

    def fit(texts: list[str]) -> bool:
        pairs = ((field, text.strip()) for field, text in zip(fields, texts, strict=False) if text.strip())
        return all(form.match(text) for field, text in pairs for end, form in _FORMS.items() if field.endswith(end))

    if (shown := _NAME_FIELDS.get(table, ("",))[-1]) in fields and not is_broken and not fit(cells):
        place = fields.index(shown)
        for end in range(place + 2, place + 2 + min(len(cells) - len(fields), _MOST_TABS)):
            joined = [*cells[:place], " ".join(cells[place:end]), *cells[end:]]
            if fit(joined) and not "".join(joined[len(fields) :]).strip():
                notes.add("a tab in a name is read as a space", f"line {number}")
                return joined
    if "".join(cells[len(fields) :]).strip():
        if is_broken:
            raise InputError(f"line {number}: the row and the lines after it have more cells than its table has fields")
        text = "a row has more cells than its table has fields, so some may be read wrongly"
        notes.add(text, f"line {number}", decisive=table in ("TASK", "TASKPRED"))
    return cells


def _whole_row(lines: list[str], fields: list[str], number: int, notes: Notes) -> str:
    """A line break in one of its texts carries the rest of a row over to the next line."""
    parts, cells = [lines[0]], lines[0].count("\t")
    for line in lines[1:]:
        if cells < len(fields) or (cells == len(fields) and fields and _TEXT_FIELD.search(fields[-1])):
            parts.append(line)
            cells += line.count("\t")
        elif "\t" in line.strip():
            raise InputError(f"after line {number}: a row does not begin with %R")
        elif line.strip():
            notes.add("text that belongs to no row is left out", f"after line {number}")
    return " ".join(parts)


def _unquoted(cell: str) -> str:
    return (cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == '"' and cell[1] != '"' else cell).replace('""', '"')


class _Node(NamedTuple):
    name: str
    values: dict[str, str]
    children: list["_Node"]


def _parse(data: str) -> _Node:
    """Nodes are written `(0||name(key|value|...)(children))`."""
    stack = [_Node("", {}, [])]
    for found in re.finditer(r"\(\d*\|\|([^()]*)\(([^()]*)\)\(|\)\)", re.sub(r"[^!-~]", "", data)):
        if found[1] is not None:
            parts = found[2].split("|")
            stack.append(_Node(found[1], dict(zip(parts[::2], parts[1::2], strict=False)), []))
            stack[-2].children.append(stack[-1])
            limits.check("levels of nesting", len(stack), limits.XML_LEVELS)
        elif len(stack) > 1:
            stack.pop()
    return stack[0]


def _part(node: _Node, name: str) -> list[_Node]:
    """Some files lack the node CalendarData around their parts."""
    parts = (part for top in node.children for part in (top, *top.children))
    return next((part.children for part in parts if part.name == name), [])


def _hours(day: _Node) -> Hours:
    return shift_hours((shift.values.get("s", ""), shift.values.get("f", "")) for shift in day.children)


def _shifts(row: Row, notes: Notes) -> Shifts:
    node = _parse(row.text("clndr_data"))
    days = {day.name: day for day in _part(node, "DaysOfWeek")}
    shifts = Shifts({number: _hours(days[name]) for number, name in enumerate("2345671") if name in days}, [])
    for day in _part(node, "Exceptions"):
        if re.fullmatch("[0-9]{1,6}", day.values.get("d", "")):
            when = _DAY_ZERO + timedelta(int(day.values["d"]))
            shifts.exceptions.append(DateHours(first=when, last=when, hours=_hours(day)))
        else:
            note_undated(row, notes)
    return shifts
