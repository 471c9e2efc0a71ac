"""Primavera's tables, which its XER and its XML both fill. Tables and fields have the XER's names."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from typing import NamedTuple

from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.fields import Fields
from riskplanner.formats.planners.shifts import calendar_from
from riskplanner.model.time.calendars import Calendar, DateHours, Hours
from riskplanner.model.validation.errors import located

OF_CODES = ["ACTVTYPE", "ACTVCODE", "TASKACTV"]
NAMES = "PROJECT CALENDAR SCHEDOPTIONS PROJWBS TASK TASKPRED RSRC RSRCRATE TASKRSRC UDFTYPE UDFVALUE".split() + OF_CODES


class Row(Fields):
    """`labels` are the file's own names for the fields, where they differ."""

    def __init__(self, texts: dict[str, str], line: int | None = None, labels: Mapping[str, str] | None = None) -> None:
        super().__init__(texts)
        self.line, self._labels = line, labels

    def label(self, name: str) -> str:
        return self._labels.get(name, name) if self._labels else name

    def place(self, what: str) -> AbstractContextManager[None]:
        return located(what if self.line is None else f"line {self.line}, {what}")


NO_ROW = Row({})


def contents(names: Mapping[str, str]) -> dict[str, str]:
    """What each part of a file holds, from the names of the parts by what they hold."""
    return {name: words for words, several in names.items() for name in several.split()}


def note_undated(calendar: Row, notes: Notes) -> None:
    notes.add("a calendar exception with no date is left out, in the calendar", calendar.text("clndr_name"))


class Shifts(NamedTuple):
    """A calendar's own hours: by day of the week from Monday, and on single dates."""

    week: dict[int, Hours]
    exceptions: list[DateHours]


class Tables:
    """`shifts` unpacks a row of CALENDAR. It is asked only for calendars that are used."""

    def __init__(self, rows: dict[str, list[Row]], shifts: Callable[[Row], Shifts], notes: Notes) -> None:
        self._rows, self._shifts, self.notes = rows, shifts, notes
        self._calendar_rows = self.by("CALENDAR", "clndr_id")
        self._calendars: dict[str, Calendar] = {}

    def __getitem__(self, table: str) -> list[Row]:
        return self._rows.get(table, [])

    def by(self, table: str, key: str) -> dict[str, Row]:
        return {row.text(key): row for row in self[table]}

    def calendar(self, key: str) -> Calendar | None:
        """It inherits its base calendar's exceptions."""
        row = self._calendar_rows.get(key)
        if row is not None and key not in self._calendars:
            name, week, exceptions = row.text("clndr_name") or key, dict[int, Hours](), []
            for each in filter(None, (self._calendar_rows.get(row.text("base_clndr_id")), row)):
                with each.place(f"calendar '{each.text('clndr_name')}'"):
                    shifts = self._shifts(each)
                week |= shifts.week
                exceptions += shifts.exceptions
            self._calendars[key] = calendar_from(name, [week.get(day, ()) for day in range(7)], exceptions, self.notes)
        return self._calendars.get(key)
