"""A weather profile from a record of readings and the limits for working."""

import operator
import re
from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from riskplanner.formats import projects
from riskplanner.formats.notation.dates import read_date
from riskplanner.formats.notation.jobs import parse_number
from riskplanner.formats.notes import Notes
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.task_lists.conventions import read_dates
from riskplanner.model.uncertainty.hazards import Replay, Weather
from riskplanner.model.validation.errors import InputError, located

_RELATIONS = {
    **dict.fromkeys(("<=", "≤", "at most"), operator.le),
    **dict.fromkeys(("<", "under", "below"), operator.lt),
    **dict.fromkeys((">=", "≥", "at least"), operator.ge),
    **dict.fromkeys((">", "over", "above"), operator.gt),
}
_LIMIT = re.compile(rf"(.+?)\s*({'|'.join(_RELATIONS)})\s*([-+]?\d+(?:[.,]\d+)?)\D*", re.IGNORECASE)
_NO_READING = ("", "na", "n/a", "nan", "null", "-", "-999", "-9999", "9999")
_MONTHS = "January February March April May June July August September October November December".split()


class Limit(NamedTuple):
    column: int
    relation: Callable[[float, float], bool]
    value: float

    def holds(self, reading: float) -> bool:
        return self.relation(reading, self.value)


class Record:
    """A table with a column of dates, or of dates and times, and columns of readings."""

    def __init__(self, data: bytes, options: ReadingOptions = projects.GUESS) -> None:
        tables = [
            table for table in projects.task_list_tables(data, options, Notes(), most_rows=2_000_000) if table.rows
        ]
        rows = list(tables[0].rows.items()) if tables else []
        first, self._date = _first_date([cells for _, cells in rows[:60]])
        above = [cells for _, cells in rows[max(first - 2, 0) : first]]  # the lower one may give units
        self.headers = [cell.strip() for cell in max(above, key=lambda cells: len(set(filter(str.strip, cells))))]
        self._rows = {number: [*cells, *[""] * (len(self.headers) - len(cells))] for number, cells in rows[first:]}
        sample = list(self._rows.values())[:200]
        self._order = options.date_order
        others = [column for column in range(len(self.headers)) if column != self._date]
        numeric = [column for column in others if 2 * sum(_is_reading(cells[column]) for cells in sample) > len(sample)]
        #: The headers of the columns that limits can be set on.
        self.readings = [self.headers[column] for column in numeric]
        self._site, self.sites = self._find_sites([column for column in others if column not in numeric])

    def _find_sites(self, texts: Sequence[int]) -> tuple[int | None, list[str]]:
        """Where moments repeat, the column of text that tells them apart."""
        rows = self._rows.values()
        for column in texts if len({cells[self._date] for cells in rows}) < len(rows) else ():
            names = list(dict.fromkeys(cells[column].strip() for cells in rows))
            if ":" not in names[0] and len({(cells[self._date], cells[column]) for cells in rows}) > 0.99 * len(rows):
                return column, names
        return None, []

    def limits(self, text: str) -> list[Limit]:
        """Like `wind under 10 m/s and waves < 1.5`. The beginning of a column's header is enough."""
        limits = []
        for part in filter(str.strip, re.split(r"\band\b|;|,(?!\d)", text)):
            found = _LIMIT.fullmatch(part.strip())
            if not found:
                raise InputError(
                    f"'{part.strip()}' is not a limit; write one like {(self.readings or ['wind'])[0]} < 10"
                )
            name = found[1].casefold()
            matches = [each for each in self.readings if each.casefold() == name]
            matches = matches or [each for each in self.readings if each.casefold().startswith(name.removesuffix("s"))]
            if len(matches) != 1:
                raise InputError(f"'{found[1]}' does not name one of the record's columns: {', '.join(self.readings)}")
            limits.append(
                Limit(self.headers.index(matches[0]), _RELATIONS[found[2].lower()], parse_number(found[3], "the limit"))
            )
        if not limits:
            raise InputError("no limit is given")
        return limits

    def workable_days(self, limits: Sequence[Limit], site: str | None, hours: tuple[int, int]) -> dict[date, bool]:
        """A day is workable if all its readings in the hours keep the limits. One lacking a quarter is left out."""
        if self._site is not None and site not in self.sites:
            raise InputError(f"the record has several places, {', '.join(self.sites[:10])}; choose one (--site)")
        rows = {
            number: cells
            for number, cells in self._rows.items()
            if self._site is None or cells[self._site].strip() == site
        }
        stamps = {(number, "date"): cells[self._date] for number, cells in rows.items()}
        dates = read_dates(stamps, {"date": self.headers[self._date]}, self._order)
        is_hourly, days, counts = any(each.clock for each in dates.values()), dict[date, bool](), Counter[date]()
        for (number, _), written in dates.items():
            texts = [rows[number][limit.column].strip() for limit in limits]
            hour = written.clock.hour if written.clock else 0
            if (hours[0] <= hour < hours[1] or not is_hourly) and not any(
                text.casefold() in _NO_READING for text in texts
            ):
                day, fine = written.days["ymd"], True
                for limit, text in zip(limits, texts, strict=True):
                    with located(f"row {number}, column '{self.headers[limit.column]}'"):
                        fine &= limit.holds(parse_number(text.replace(",", "."), "the reading"))
                days[day] = days.get(day, True) and fine
                counts[day] += 1
        usual = Counter(counts.values()).most_common(1)[0][0] if counts else 0
        return {day: days[day] for day in sorted(days) if counts[day] >= 0.75 * usual}


def _first_date(rows: Sequence[Sequence[str]]) -> tuple[int, int]:
    """Its row and column. A date in a title has no others under it."""
    for place in range(1, len(rows)):
        for column in range(len(rows[place])):
            if all(column < len(cells) and _is_date(cells[column]) for cells in rows[place : place + 3]):
                return place, column
    raise InputError("the record needs a header row, and under it a column of dates written like 2027-03-01")


def _is_reading(text: str) -> bool:
    return text.strip().casefold() in _NO_READING or bool(re.fullmatch(r"\s*[-+]?[\d.,]+([eE][-+]?\d+)?\s*", text))


def _is_date(text: str) -> bool:
    try:
        return bool(re.search(r"\d\D+\d+\D+\d|[a-zA-Z]|^\d{8}$", text) and read_date(text))
    except InputError:
        return False


def profile(name: str, days: dict[date, bool], *, replay: bool, skip_gaps: bool = False) -> Weather:
    """Monthly chances; with `replay` also the days themselves, which may have no gaps."""
    if not days:
        raise InputError("the record has no readings to judge a day by")
    first = min(days)
    missing = [
        day for day in (first + timedelta(number) for number in range((max(days) - first).days)) if day not in days
    ]
    if missing and (replay or not skip_gaps):
        way_out = "use monthly chances and leave the gaps out (--skip-gaps)"
        raise InputError(
            f"the record has gaps: readings are missing on {len(missing):,} of its days, "
            f"first on {missing[0]}; fill them, or {way_out}"
        )
    monthly = []
    for number, month in enumerate(_MONTHS, 1):
        own = [fine for day, fine in days.items() if day.month == number]
        if not own:
            raise InputError(f"the record has no day in {month}; it must cover a whole year")
        monthly.append(round(sum(own) / len(own), 4))
    if not any(monthly):
        raise InputError("no day of the record keeps these limits")
    recorded = Replay(first=first, days="".join("01"[fine] for fine in days.values())) if replay else None
    return Weather(id=name, monthly=tuple(monthly), replay=recorded)
