"""A task list's durations, and the units that they are in."""

import math
import re
from itertools import islice
from statistics import median

from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.task_lists import columns, length_notation
from riskplanner.formats.task_lists.columns import LIKELY, SURE
from riskplanner.formats.task_lists.conventions import Numbers
from riskplanner.formats.task_lists.dating import FITS, Dates
from riskplanner.formats.task_lists.entries import Entries, Entry
from riskplanner.formats.task_lists.length_columns import LENGTHS, MONEY, SAMPLE, LengthCells, LengthColumns
from riskplanner.formats.task_lists.length_notation import SLASHED
from riskplanner.formats.task_lists.profiles import Column
from riskplanner.formats.task_lists.roles import Roles
from riskplanner.model.time.dates import Unit, Units
from riskplanner.model.uncertainty import distributions as laws
from riskplanner.model.validation.errors import InputError, located

_ONE_UNIT = re.compile(r"day|hour|hr|week|wk|month|tag|stunde|woche|jour|heure|semaine|d[ií]a|hora|semana|giorno")
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_IN_M = re.compile(r"(\d{1,9}(?:\.\d+)?) ?m")
_ODD_UNIT = re.compile(r" m$|\b(shifts?|sprints?|iterations?|quarters?|fortnights?)$")


class Lengths:
    """`unit` is that of bare numbers, where the list as a whole has one."""

    def __init__(self, roles: Roles, entries: Entries, dates: Dates) -> None:
        questions = roles.questions
        self._roles, self._entries, self._dates, self._questions = roles, entries, dates, questions
        unit, separator = questions.options.assume.get("unit", ""), roles.layout.table.separator
        self._cells = cells = LengthCells(roles, entries, unit, Numbers((), questions, separator))
        self._used = LengthColumns(roles, cells, dates).assign()
        texts = [text for column in self._used.values() for text in cells.texts(column).values()]
        self.numbers = cells.numbers = Numbers([*texts, *roles.values("done").values()], questions, separator)
        self._fractions = self._months = False
        if not roles.is_own:
            cells.unit = self._bare_unit()
            self._fractions, self._months = self._are_fractions(), self._is_m_months()
        self.unit = cells.unit
        self._periods = {} if self._used else self._period_lengths()

    def _bare_unit(self) -> str:
        """Empty if there is nothing to say but days, or if each column says its own."""
        cells, roles = self._cells, self._roles
        main = self._used.get("duration") or self._used.get("likely") or self._used.get("optimistic")
        of_starts = columns.unit_of(f"in {start.header}") if (start := roles.periods("start")) else ""
        if main is None:
            return cells.unit or of_starts
        texts, own = cells.texts(main).items(), units.values if (units := cells.units_of(main)) else {}
        is_bare = any(text[-1:].isdigit() and not main.sign(row) and row not in own for row, text in texts)
        if not (is_bare or main.odd_sign):
            return cells.unit

        def ask(*units: str, favoured: str = "", why: str = "", sure: bool = False) -> str:
            subject, readings = f"a number in the column '{main.label}'", {unit: unit for unit in units}
            return self._questions.assume("unit", subject, readings, favoured, why, sure=sure)

        stated = {columns.unit_of(column.header) for column in self._used.values()} - {""}
        numbers = [value for value in cells.days(main, "days").values() if value] or [1]
        titled = roles.layout.unit or of_starts
        if cells.unit or main.odd_sign:
            return ask("days", "weeks", "hours")
        if stated or titled == "days":
            return stated.pop() if len(stated) == 1 else ""
        if titled:
            return ask(titled, "days", favoured=titled, why="the sheet says so", sure=True)
        if self._dates.fit(cells.days(main)) >= FITS / 2:
            return ""
        if unit := self._unit_by_dates(main):
            return ask(unit, "days", favoured=unit, why="the dates fit that")
        if main.hint.strength < SURE and all(value % 60 == 0 and value >= 600 for value in numbers):
            # Jira exports seconds, and ClickUp milliseconds.
            unit = "milliseconds" if all(value % 60_000 == 0 for value in numbers) else "seconds"
            is_plain = all(value % 900 == 0 for value in numbers) and bool(re.search("(?i)original|time", main.header))
            return ask(unit, "days", favoured=unit * is_plain, why="all are then whole quarters of an hour")
        if main.hint.strength < LIKELY and median(numbers) > MONEY and "duration" not in roles.chosen:
            raise InputError(
                f"the column '{main.label}' looks more like money than days; say which column has the durations "
                "(--column duration=HEADER), or in what unit they are (--assume unit=hours)"
            )
        if (odd := _ODD_UNIT.search(columns.words_of(main.header))) and len(self._used) == 1 and roles["duration"]:
            return ask("days", "weeks") if odd[1] else ask("minutes", "months")
        return ""

    def _period_lengths(self) -> dict[int, float]:
        """Where starts and finishes are counted in days or weeks, and there are no durations."""
        first, last = self._roles.periods("start"), self._roles.periods("finish")
        if first is None or last is None or self._dates.spanned:
            return {}
        starts, finishes = self._cells.days(first, "days"), self._cells.days(last, "days")
        lengths = {row: finishes[row] - start for row, start in starts.items() if row in finishes}
        if len(first.values) > len(starts) or min(lengths.values(), default=-1) < 0:
            raise self._roles.missing("duration")
        favoured, why = None, ""
        if min(starts.values()) == 0:
            favoured, why = "day-after", "the list counts from 0"
        elif 0 in lengths.values() or not set(starts.values()) & set(finishes.values()):
            favoured, why = "last-day", "the list counts from 1"
        readings = {"last-day": "the last period of work", "day-after": "the period after the last"}
        ending = self._questions.assume("finish", f"a number in the column '{last.label}'", readings, favoured, why)
        self._roles.give("finish", last)
        return {row: length + (ending == "last-day") for row, length in lengths.items()}

    def _unit_by_dates(self, column: Column) -> str:
        if self._dates.fit(self._cells.days(column, "weeks")) >= FITS:
            return "weeks"
        if self._are_months(self._cells.days(column, "d")):
            return "months"
        hours = self._cells.days(column, "hours")
        return "hours" if self._dates.fit(hours) >= FITS and max(hours.values()) > 1 else ""

    def _are_months(self, numbers: dict[int, float]) -> bool:
        fits = [abs(days - 30.4 * numbers[row]) < 4 for row, days in self._dates.lengths().items() if numbers.get(row)]
        return bool(fits) and sum(fits) >= FITS * len(fits)

    def _are_fractions(self) -> bool:
        """`1/2` is a range in the job table's notation, and a half to most people."""
        used = self._used.values()
        cells = [(each, row, text) for each in used for row, text in self._cells.texts(each).items() if "/" in text]
        pairs = [(each.place(row), found) for each, row, text in cells if (found := SLASHED.fullmatch(text))]
        numbers = [(int(found[1]), int(found[2])) for _, found in pairs]
        is_singular = any(_ONE_UNIT.fullmatch(found[3]) for _, found in pairs)
        are_usual = all(top == 1 or (bottom in (3, 4, 8) and math.gcd(top, bottom) == 1) for top, bottom in numbers)
        are_proper = bool(numbers) and all(top < bottom for top, bottom in numbers)
        if not (are_proper and (is_singular or (are_usual and len(pairs) == len(cells)))):
            return self._questions.options.assume.get("slash") == "fraction"
        has_others = any(
            re.search(r"[¼-¾]|\d \d/\d|\d ?[-–] ?\d", text) for each in used for text in each.values.values()
        )
        is_point = any(column is not self._used.get("duration") for column, _, _ in cells)
        why = "its unit is in the singular" if is_singular else "the list has no such ranges"
        (place, first), (top, bottom) = pairs[0], numbers[0]
        readings = {"fraction": f"{top / bottom:.3g}", "range": f"{top} to {bottom}"}
        favoured = "fraction" if is_singular or has_others or is_point else None
        return self._questions.assume("slash", f"{place}: '{first[0]}'", readings, favoured, why) == "fraction"

    def _is_m_months(self) -> bool:
        """`3m` is minutes in MS Project, which is odd among weeks."""
        for column in self._used.values():
            units = units_column.values if (units_column := self._cells.units_of(column)) else {}
            texts = {row: text + units.get(row, "").lower() for row, text in self._cells.texts(column).items()}
            numbers = {row: float(found[1]) for row, text in texts.items() if (found := _IN_M.fullmatch(text))}
            if 0 < max(numbers.values(), default=0) <= 24 and not re.search(r"\d ?h", " ".join(texts.values())):
                row, readings = next(iter(numbers)), {"minutes": "minutes", "months": "months"}
                favoured = "months" if self._are_months(numbers) else "minutes" if self._dates.spanned else None
                subject = f"{column.place(row)}: '{texts[row]}'"
                return self._questions.assume("m", subject, readings, favoured, "the dates fit that") == "months"
        return False

    @property
    def project_unit(self) -> Unit:
        units = {self.unit or columns.unit_of(column.header) for column in self._used.values()}
        return "hours" if units == {"hours"} else "minutes" if units == {"minutes"} else "days"

    @property
    def units_in_cells(self) -> set[str]:
        """All that the list's durations are given in."""
        texts = (
            length_notation.with_unit(text, self._cells.unit_at(column, row))
            for column in self._used.values()
            for row, text in islice(self._cells.texts(column).items(), SAMPLE)
            if text.strip("0. ")
        )
        return {notation.unit_named(re.sub(r".*[\d ]", "", text)) or "days" for text in texts}

    @property
    def counts_calendar_days(self) -> bool:
        return any(columns.counts_calendar_days(column.header) for column in self._used.values())

    def _length(self, entry: Entry, field: str, units: Units) -> laws.Duration | None:
        column = self._used.get(field)
        if column is None or (text := self._cells.texts(column).get(entry.row)) is None:
            return None
        with located(column.place(entry.row)):
            text = length_notation.with_unit(self.numbers.plain(text), self._cells.unit_at(column, entry.row))
            text = re.sub(r"(?<=[\d ])m$", "mo", text) if self._months else text
            try:
                value = length_notation.parse_length(text, units, fractions=self._fractions)
            except InputError as error:
                typed = column.values[entry.row]
                hint = ", but a date, as a spreadsheet makes of 1/2 or 3-5" * bool(_ISO_DATE.match(typed))
                if not hint and ("is not a" not in str(error) or "(" in text):
                    raise
                raise InputError(f"'{typed}' is not a duration{hint}; type one like 5 or 4/5/9") from None
            if field != "duration" and not isinstance(value, float | int):
                raise InputError(f"'{text}' is not a single duration")
            entry.is_elapsed |= notation.is_elapsed(text)
            return value

    def read(self, entry: Entry, units: Units) -> str:
        """Give an entry its duration. What is returned is a note on it, if there is one."""
        if entry.row in self._periods:
            entry.duration = notation.parse_time(f"{self._periods[entry.row]}{self.unit}", "the duration", units)
            return ""
        duration, low, mode, high = (self._length(entry, field, units) for field in LENGTHS)
        entry.duration = duration if mode is None else mode
        if isinstance(low, float) and isinstance(high, float):
            middle = None if entry.duration is None else laws.planned(entry.duration)
            with located(f"row {entry.row}"):
                ranged = laws.Uniform(low, high) if middle is None else laws.Pert(low, middle, high)
            entry.duration = low if low == high else ranged
            if middle is None and self._used.keys() & {"duration", "likely"}:
                return "a range with no likely value is taken as uniform"
        elif low is not None or high is not None:
            return "an estimate with only one end of its range is not used"
        return ""

    def yield_to_dates(self) -> None:
        """Months of twenty days would end before the dates that a list gives for calendar months."""
        main = self._used.get("duration")
        if main is None or len(self._used) > 1 or not self._dates.spanned or self.units_in_cells != {"months"}:
            return
        days = self._cells.days(main)
        if self._dates.fit(days) < 1 and self._are_months({row: length / 20 for row, length in days.items()}):
            self._questions.notes.add("durations in months are taken from their jobs' dates")
            for entry in self._entries.values():
                entry.duration = None if entry.start and entry.finish and entry.length else entry.duration
