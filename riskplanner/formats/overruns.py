"""An overrun as it is typed, or as a table of the planner's past projects."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from riskplanner.formats import projects
from riskplanner.formats.io.files import read_bytes
from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.notes import Notes
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.task_lists import vocabulary
from riskplanner.formats.task_lists.conventions import Numbers, read_dates
from riskplanner.formats.task_lists.doubts import DoubtError, Questions
from riskplanner.formats.task_lists.tables import HEAD, Table
from riskplanner.model.uncertainty import distributions as laws
from riskplanner.model.uncertainty.overrun import History, Overrun, check_overrun, check_ratio
from riskplanner.model.validation.errors import InputError, check_number, located

EXAMPLES = "typical, none, lognormal:MEAN,SD, or a table of your past projects (CSV or Excel)"

_NEEDS = (
    "a table of past projects needs the columns 'planned' and 'actual' for their durations, "
    "or 'start', 'planned finish' and 'actual finish'"
)
_SIDES = {
    "actual": r"actual|\breal\b|\btook\b|\btaken\b|outturn|\bact\b|\bist|tatsächlich|r[ée]el|werkelijk|effettiv|факт",
    "planned": r"planned|\bplan\b|baseline|estimate|schedul|original|target|\bcontract\b|budgeted|"
    r"\bsoll|geplan|planifi|pr[ée]v[ui]|план",
}
_ENDS = {"start": r"start|begin|d[ée]but|inicio", "finish": r"finish|\bende?\b|complet|\bfin\b"}
_NO_TIME = r"cost|budget\b|price|spend|value|effort|kosten|co[uû]t|[$€£%]|\b(?:eur|usd|gbp|ratio|variance|delay|name)\b"
_LENGTH = r"duration|dauer|dur[ée]e|duraci|duur|durata|length|\btime\b"
_NO_PROJECT = re.compile(r"(?:average|mean|median)(?: \w+)?", re.IGNORECASE)

Given = str | os.PathLike[str]


def table_path(given: Given | None) -> Path | None:
    """The file that it names, if it names one."""
    if given is None or not isinstance(given, str):
        return None if given is None else Path(given)
    name, colon, _ = given.strip().lower().partition(":")
    is_typed = name in laws.KINDS if colon else name in ("typical", "none") or re.fullmatch(r"[-\d.]+", name)
    return None if is_typed else Path(given)


def read_overrun(given: Given, options: ReadingOptions = projects.GUESS) -> Overrun | None:
    path = table_path(given)
    if path and (path.suffix.lower() in (".csv", ".xlsx", ".tsv", ".txt") or (path.exists() and not path.is_dir())):
        with located(path):
            return read_history(read_bytes(path), options)
    text = str(given).strip().lower()
    with located(f"overrun '{given}'"):
        if path:
            raise InputError(f"it is not {EXAMPLES}")
        if text in ("typical", "none"):
            return "typical" if text == "typical" else None
        name, colon, numbers = text.partition(":")
        fields = laws.KINDS[name].__struct_fields__ if colon else ()
        if name == "discrete":
            raise InputError("a discrete overrun can be given only in the project file or the window")
        if len(parts := numbers.split(",") if colon else []) != len(fields):
            raise InputError(f"write it like {name}:{','.join(fields).upper()}")
        values = [notation.parse_number(part, field) for part, field in zip(parts, fields, strict=True)]
        overrun = laws.build(name, values) if colon else notation.parse_number(text, "the factor")
        check_overrun(overrun)
        return overrun


class _Header(NamedTuple):
    """`columns` has the durations, as `planned` and `actual`, or else their finishes and a `start`."""

    row: int
    titles: list[str]
    columns: Mapping[str, int]


def _words(title: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|[_\s]+", " ", title).casefold()


def _unit(text: str) -> str:
    """Of a header or a cell, such as `weeks` or `working days`."""
    words = re.findall(r"[^\W\d]+", _words(text))
    unit = next(filter(None, map(notation.unit_named, reversed(words))), "")
    return unit and "".join(f"{kind} " for kind in ("working", "calendar") if kind in words) + unit


def _columns(titles: list[str]) -> dict[str, int] | None:
    found: dict[str, list[int]] = {}
    for column, words in enumerate(map(_words, titles)):
        sides = [side for side, pattern in _SIDES.items() if re.search(pattern, words)]
        end = next((end for end, pattern in _ENDS.items() if re.search(pattern, words)), "")
        end = "" if re.search(_LENGTH, words) or _unit(words) else end
        if len(sides) < 2 and len(words) < 60 and not re.search(_NO_TIME, words):
            found.setdefault(" ".join(filter(None, (*sides, end))), []).append(column)
    start = next((name for name in ("planned start", "start", "actual start") if name in found), "start")
    for names in (("planned", "actual"), ("planned finish", "actual finish", start)):
        if all(name in found for name in names):
            roles = ("planned", "actual", "start")
            return {role: _only(found[name], titles, name) for role, name in zip(roles, names, strict=False)}
    return None


def _only(columns: list[int], titles: list[str], name: str) -> int:
    likely = [each for each in columns if re.search(_LENGTH, _words(titles[each])) or _unit(titles[each])] or columns
    if len(likely) > 1:
        one, other = (titles[each].strip() for each in likely[:2])
        raise InputError(f"both '{one}' and '{other}' could be the column '{name}'; keep one of them")
    return likely[0]


def _header(table: Table) -> _Header | None:
    for number, titles in list(table.rows.items())[:HEAD]:
        with located(f"row {number}"):
            if columns := _columns(titles):
                return _Header(number, titles, columns)
    return None


def _tables(data: bytes, options: ReadingOptions) -> list[Table]:
    if not data.strip() or not projects.is_task_list(data):
        raise InputError(f"the file is not a table in CSV or Excel; {_NEEDS}" if data.strip() else "the file is empty")
    try:
        return projects.task_list_tables(data, options, Notes())
    except DoubtError as doubt:  # about the encoding, in which only the projects' names can differ
        return projects.task_list_tables(data, doubt.question.choices[0].added_to(options), Notes())


def read_history(data: bytes, options: ReadingOptions = projects.GUESS) -> History:
    """A row for each finished project, with both durations, or with its start and both finishes."""
    table, header = next(((each, found) for each in _tables(data, options) if (found := _header(each))), (None, None))
    if table is None or header is None:
        raise InputError(_NEEDS)
    titles, cells = {role: header.titles[column].strip() for role, column in header.columns.items()}, {}
    for number, row in table.rows.items():
        own = {role: "".join(row[column : column + 1]).strip() for role, column in header.columns.items()}
        sums_up = any(vocabulary.is_total(cell) or _NO_PROJECT.fullmatch(cell.strip()) for cell in row[:2])
        has_units = all(_unit(text) and not re.search(r"\d", text) for text in own.values())
        if number == header.row + 1 and has_units:
            titles = {role: f"{titles[role]} {text}" for role, text in own.items()}
        elif number > header.row and any(own.values()) and own != titles and not sums_up:
            for role, text in own.items():
                if vocabulary.is_nothing(text) or vocabulary.is_unknown(text):
                    raise InputError(f"row {number} has no '{titles[role]}'; list finished projects only")
                cells[number, role] = f"{text} {table.signs.get((number, header.columns[role]), '')}".strip()
    lengths = _from_dates(cells, titles, options) if "start" in titles else _lengths(cells, titles, table, options)
    ratios = []
    for number in dict.fromkeys(number for number, _ in cells):
        with located(f"row {number}"):
            ratios.append(round(lengths[number, "actual"] / lengths[number, "planned"], 4))
            check_ratio(ratios[-1])
    return History(tuple(ratios))


Cells = Mapping[tuple[int, str], str]


def _lengths(
    cells: Cells, titles: Mapping[str, str], table: Table, options: ReadingOptions
) -> dict[tuple[int, str], float]:
    """Whether a week has five days or seven is not ours to guess, so a row keeps to one unit."""
    numbers, lengths = Numbers(cells.values(), Questions(options, Notes()), table.separator), {}
    for (number, role), text in cells.items():
        units = [_unit(cells[number, each]) or _unit(titles[each]) for each in ("planned", "actual")]
        if all(units) and units[0] not in units[1] and units[1] not in units[0]:
            raise InputError(f"row {number}: one duration is in {units[0]} and the other in {units[1]}; use one unit")
        with located(f"row {number}, column '{titles[role]}'"):
            amount = re.sub(r"(?<=\d)\s*[^\W\d][^\d]*$", "", text) if _unit(text) else text
            lengths[number, role] = notation.parse_number(numbers.plain(amount), "the duration")
            check_number("the duration", lengths[number, role], zero=False)
    return lengths


def _from_dates(cells: Cells, titles: Mapping[str, str], options: ReadingOptions) -> dict[tuple[int, str], float]:
    """In calendar days. Both count from the planned start, if there is one: a late start is a delay too."""
    days = {key: each.days["ymd"] for key, each in read_dates(cells, titles, options.date_order).items()}
    for (number, role), day in days.items():
        if day < days[number, "start"]:
            raise InputError(f"row {number}: '{titles[role]}' is before '{titles['start']}'")
    return {(number, role): (day - days[number, "start"]).days + 1 for (number, role), day in days.items()}
