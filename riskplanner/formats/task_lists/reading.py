"""From a task list to jobs and links."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from datetime import datetime, time

from msgspec.structs import replace

from riskplanner.formats import date_notation, notation
from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.roster import progress
from riskplanner.formats.planners.source import Source, Task
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.spreadsheet import from_text
from riskplanner.formats.task_lists import columns, conventions, extras
from riskplanner.formats.task_lists.layout import fields_of, find_layout, job_rows
from riskplanner.formats.task_lists.resources import Resources
from riskplanner.formats.task_lists.tables import Table
from riskplanner.model import distributions as laws
from riskplanner.model.calendars import ELAPSED, Calendar
from riskplanner.model.errors import InputError, located
from riskplanner.model.parts import Constraint, Job, Link
from riskplanner.model.project import Project

_LENGTHS = ("duration", "optimistic", "likely", "pessimistic")
_DATES = ("start", "finish", "actual_start", "actual_finish", "constraint_date")
_NOTHING = ("-", "–", "—", "na", "n/a", "nv", "none")


def read(tables: Sequence[Table], options: ReadingOptions, notes: Notes) -> Source:
    return _Reader(tables, options, notes).source()


def _tidied(text: str, *, is_csv: bool) -> str:
    """Text that looks the same is the same, however its spaces and accents were encoded."""
    plain = unicodedata.normalize("NFC", text.replace("\xa0", " ")).strip()
    return from_text(plain) if is_csv else plain


class _Reader:
    def __init__(self, tables: Sequence[Table], options: ReadingOptions, notes: Notes) -> None:
        layout, self._notes, self._options = find_layout(tables, options), notes, options
        fields = fields_of(layout, options)
        columns.check_enough(fields, layout.headers)
        self._headers = {field: layout.headers[column] or str(column + 1) for field, column in fields.items()}
        self._padded = job_rows(layout, fields, Notes() if "extras" in fields else notes)
        if not self._padded:
            raise InputError(f"there are no jobs under the header in row {layout.header_row}")
        self._rows = {
            number: {
                field: _tidied(text, is_csv=bool(layout.table.separator))
                for field, text in row.items()
                if field in ("name", "id") or text.strip().casefold() not in _NOTHING
            }
            for number, row in self._padded.items()
        }
        self._numbers = conventions.Numbers(
            self._cells((*_LENGTHS, "done")).values(), options.decimal, layout.table.separator
        )
        self._dates = conventions.read_dates(self._cells(_DATES), self._headers, options.date_order)
        shares = [text.replace(",", ".") for text in self._cells(["done"]).values()]
        self._done_in_shares = all(re.fullmatch(r"0|1|0?\.\d+|1\.0+", text) for text in shares)
        self._own = extras.read_settings(self._cells(["extras"]), tables)
        units = {columns.unit_of(self._headers[field]) for field in _LENGTHS if field in self._headers}
        self._settings = self._own or Project(
            jobs=(), unit="hours" if units == {"hours"} else "minutes" if units == {"minutes"} else "days"
        )
        self._resources = Resources(
            self._settings.resources, [table for table in tables if table is not layout.table], notes
        )

    def _cells(self, fields: Sequence[str]) -> dict[tuple[int, str], str]:
        return {(number, field): row[field] for number, row in self._rows.items() for field in fields if field in row}

    def _at(self, number: int, field: str) -> AbstractContextManager[None]:
        return located(f"row {number}, column '{self._headers.get(field, field)}'")

    def _moment(self, number: int, field: str, *, finish: bool = False) -> datetime | None:
        written = self._dates.get((number, field))
        return written.moment("ymd", finish=finish or field.endswith("finish")) if written else None

    def source(self) -> Source:
        ids = self._ids()
        source = Source(self._settings, by_day=not any(written.clock for written in self._dates.values()))
        for (number, row), level in zip(self._rows.items(), self._levels(), strict=True):
            job = self._job(number, row, ids[number])
            source.add(
                Task(
                    job,
                    level,
                    self._moment(number, "start"),
                    self._moment(number, "finish"),
                    pinned="dated later than its links require",
                )
            )
        self._set_dates(source)
        for (number, row), task, below in zip(self._rows.items(), source.tasks, [*source.tasks[1:], None], strict=True):
            if below is None or below.level <= task.level:
                self._complete(source, number, row, task)
        names = self._names(ids)
        for number, row in self._rows.items():
            with self._at(number, "predecessors"):
                source.links += self._links(row.get("predecessors", ""), ids[number], names)
        if "predecessors" not in self._headers:
            self._notes.add(
                "no column is recognised as the predecessors, so there are no links (--column predecessors=HEADER)"
            )
        source.settings = replace(source.settings, resources=self._resources.all())
        return source

    def _ids(self) -> dict[int, str]:
        """A spreadsheet may have made 3.0 of 3."""
        given = {number: row.get("id", "") for number, row in self._rows.items()}
        if all(re.fullmatch(r"\d+[.,]0+", text) for text in given.values()):
            given = {number: re.sub(r"[.,]0+", "", text) for number, text in given.items()}
        rows: dict[str, int] = {}
        for count, (number, text) in enumerate(given.items(), 1):
            name = text or (f"row {number}" if "id" in self._headers else str(count))
            if rows.setdefault(name, number) != number:
                raise InputError(f"rows {rows[name]} and {number} both have the ID '{name}'")
        return {number: name for name, number in rows.items()}

    def _levels(self) -> list[int]:
        """From a column of levels, else from WBS codes, else from the indentation of names."""
        if "level" in self._headers:
            levels = []
            for number, row in self._rows.items():
                with self._at(number, "level"):
                    levels.append(int(notation.parse_number(row.get("level", "1"), "the level")))
            return levels
        levels, path = [], list[str]()
        for row in self._rows.values():
            code = row.get("wbs", "").rstrip(".")
            path = [above for above in path if code.startswith(f"{above}.")] + [code]
            levels.append(len(path))
        if max(levels) > 1:
            return levels
        names = [row.get("name", "").expandtabs(4) for row in self._padded.values()]
        levels = [(len(name) - len(name.lstrip())) // 2 for name in names]
        if len(set(levels)) > 1:
            self._notes.add("the outline is taken from the indentation of the names")
        return levels

    def _length(self, number: int, field: str) -> laws.Duration | None:
        if field not in self._rows[number]:
            return None
        with self._at(number, field):
            text = self._numbers.plain(self._rows[number][field])
            suffix = columns.unit_of(self._headers[field]) if text[-1:].isdigit() else ""
            value = notation.parse_duration(text + suffix, self._settings.units)
            if field != "duration" and not isinstance(value, float | int):
                raise InputError(f"'{text}' is not a single duration")
            return value

    def _job(self, number: int, row: dict[str, str], name: str) -> Job:
        duration, low, mode, high = (self._length(number, field) for field in _LENGTHS)
        duration = duration if mode is None else mode
        with located(f"row {number}"):
            if isinstance(low, float) and isinstance(high, float):
                middle = None if duration is None else laws.planned(duration)
                duration = laws.Uniform(low, high) if middle is None else laws.Pert(low, middle, high)
                if middle is None and self._headers.keys() & {"duration", "likely"}:
                    self._notes.add_job("a range with no likely value is taken as uniform", name)
                duration = low if low == high else duration
            elif low is not None or high is not None:
                self._notes.add_job("an estimate with only one end of its range is not used", name)
        calendar = (
            ELAPSED if any(notation.is_elapsed(row.get(field, "")) for field in _LENGTHS) else row.get("calendar")
        )
        if calendar not in (None, ELAPSED, *(each.id for each in self._settings.calendars)):
            self._notes.add("a calendar that the list only names is not applied", calendar)
            calendar = None
        with self._at(number, "resources"):
            demands = self._resources.demands(row.get("resources", ""))
        return Job(id=name, name=row.get("name", ""), duration=duration or 0.0, demands=demands, calendar=calendar)

    def _set_dates(self, source: Source) -> None:
        starts = (self._moment(number, field) for number, field in self._dates if field in ("start", "actual_start"))
        start = self._options.start or self._settings.start
        source.opening = datetime.combine(start, time()) if start else min(filter(None, starts), default=None)
        if source.opening is None:
            if self._dates:
                self._notes.add(
                    "the list's dates are not used, since it has no start dates (--start gives the project one)"
                )
            if any(task.job.calendar for task in source.tasks) or any(
                re.search(r"\d\s*e[dhwm]", text) for text in self._cells(["predecessors"]).values()
            ):
                self._notes.add("elapsed times count like working time until the project has a start date (--start)")
            return
        calendar = self._settings.calendar
        if self._own is None:
            day = self._settings.units.day / self._settings.units.minutes
            spans = [
                (task.start, task.finish, laws.planned(task.job.duration) / day)
                for task in source.tasks
                if task.start and task.finish and task.job.takes_time and not task.job.calendar
            ]
            calendar = conventions.working_week(spans)
            days = (
                "Monday to Friday"
                if calendar == Calendar()
                else ", ".join(map(str.capitalize, calendar.workdays)) + ", which fit its dates best"
            )
            self._notes.add(
                f"a task list has no calendar, so work is taken to be 8 hours a day with no holidays, on {days}"
            )
        source.settings = replace(self._settings, start=source.opening.date(), calendar=calendar)

    def _complete(self, source: Source, number: int, row: dict[str, str], task: Task) -> None:
        """What only a job has, and not a summary."""
        timeline = source.settings.timeline
        if not row.keys() & set(_LENGTHS):
            if timeline and task.start and task.finish:
                with self._at(number, "finish"):
                    if task.finish < task.start:
                        raise InputError("the finish is before the start")
                    first, last = (timeline.worked(timeline.minute_of(each)) for each in (task.start, task.finish))
                    task.job = replace(task.job, duration=round(last - first, 9))
            else:
                self._notes.add_job("a job with no duration is taken as a milestone", task.job.id)
        with self._at(number, "done"):
            text = self._numbers.plain(row.get("done", "0"))
            done = notation.parse_number(text.removesuffix("%"), "the share done") / (
                1 if self._done_in_shares else 100
            )
        if timeline is not None:
            with self._at(number, "constraint"):
                task.job = replace(task.job, constraints=tuple(self._constraints(number, row)))
            began = self._moment(number, "actual_start") or (task.start if done else None)
            ended = self._moment(number, "actual_finish") or (task.finish if done >= 1 and not self._own else None)
            task.job = progress(task.job, began, ended, done=done)
        if done and not task.job.actual_start:
            self._notes.add_job("progress is not used without a start date", task.job.id)
        with self._at(number, "extras"):
            task.job = extras.with_extras(task.job, row.get("extras", ""))

    def _constraints(self, number: int, row: dict[str, str]) -> Iterator[Constraint]:
        text = row.get("constraint", "")
        if kind := date_notation.constraint_type(text):
            if (when := self._moment(number, "constraint_date", finish="finish" in kind)) is None:
                raise InputError(f"'{text}' needs a constraint date")
            yield Constraint(type=kind, date=when)
        elif re.search(r"\d", text):
            yield from date_notation.parse_constraints(text)
        elif text and text.casefold() != "as soon as possible":
            self._notes.add("a kind of constraint is not used", text)

    def _names(self, ids: dict[int, str]) -> dict[str, str]:
        """What a predecessor may be called: its id, or else its name or WBS code if no other job has that."""
        others = [
            (row[field], ids[number]) for number, row in self._rows.items() for field in ("name", "wbs") if field in row
        ]
        counts = Counter(text for text, _ in set(others))
        spelt = {f"{name}.0": name for name in ids.values() if name.isdecimal()}
        return (
            spelt | {text: name for text, name in others if counts[text] == 1} | {name: name for name in ids.values()}
        )

    def _links(self, text: str, job: str, names: dict[str, str]) -> list[Link]:
        # GanttProject writes 7-FS=P2D.
        text = re.sub(
            r"-(FS|SS|FF|SF)(?:[=>](-?)P(-?\d+)D)?",
            lambda found: found[1] + (f"{int(found[2] + found[3]):+}d" if found[3] else ""),
            text,
        )
        text = self._numbers.plain_links(text).replace("\n", ";")
        if text not in names and all(word in names for word in text.split()):
            text = ";".join(text.split())
        if text == "0" and text not in names:
            return []
        return [
            replace(link, predecessor=names[link.predecessor])
            for link in notation.parse_links(text, job, names, self._settings.units)
        ]
