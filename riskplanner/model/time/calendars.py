"""Working calendars: which hours of which days are worked."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from typing import Literal, get_args

import msgspec

from riskplanner.model.project.record import Record
from riskplanner.model.validation.errors import InputError

Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

#: Working periods of a day, each like "08:00-12:00".
Hours = tuple[str, ...]
#: The same in minutes from midnight, in order and apart.
Periods = tuple[tuple[int, int], ...]

DAY = 1440
#: Files round to the minute, so moments with no more than so many minutes of work between them are the same.
ROUNDING = 1.01
OFFICE_HOURS: Hours = ("08:00-12:00", "13:00-17:00")
#: As a job's calendar: around the clock, with days of 24 hours.
ELAPSED = "elapsed"


@lru_cache(maxsize=1024)
def periods_of(hours: Hours) -> Periods:
    periods = []
    for text in hours:
        found = re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])-([0-9]{1,2}):([0-5][0-9])", text)
        begin, end = (60 * int(found[part]) + int(found[part + 1]) for part in (1, 3)) if found else (0, 0)
        if not begin < end <= DAY:
            raise InputError(f"'{text}' is not a period within one day, like 08:00-12:00 or 22:00-24:00")
        periods.append((begin, end))
    return merged(periods)


def merged(periods: Iterable[tuple[int, int]]) -> Periods:
    kept: list[tuple[int, int]] = []
    for begin, end in sorted(periods):
        if kept and begin <= kept[-1][1]:
            kept[-1] = (kept[-1][0], max(kept[-1][1], end))
        else:
            kept.append((begin, end))
    return tuple(kept)


def hours_of(periods: Iterable[tuple[int, int]]) -> Hours:
    return tuple("-".join(f"{minute // 60:02}:{minute % 60:02}" for minute in period) for period in merged(periods))


class DayHours(Record, frozen=True, kw_only=True):
    """A working day of the week whose hours are not the calendar's usual ones."""

    day: Weekday
    hours: Hours


class DateHours(Record, frozen=True, kw_only=True):
    """An exception: these dates, both included, have these hours. With none, they are days off."""

    name: str = ""
    first: date = msgspec.field(name="from")
    last: date = msgspec.field(name="to")
    hours: Hours = ()

    def __post_init__(self) -> None:
        periods_of(self.hours)
        if self.last < self.first:
            raise InputError(f"the exception ends ({self.last}) before it begins ({self.first})")


class Calendar(Record, frozen=True, kw_only=True):
    """Exceptions come before holidays, and of two exceptions the later in the list does.

    `country`, such as `DE` or `DE-BY`, adds its public holidays. The project's own calendar needs no id.
    """

    id: str = ""
    workdays: tuple[Weekday, ...] = WEEKDAYS[:5]
    hours: Hours = OFFICE_HOURS
    day_hours: tuple[DayHours, ...] = ()
    holidays: tuple[date, ...] = ()
    country: str | None = None
    exceptions: tuple[DateHours, ...] = ()

    def __post_init__(self) -> None:
        if not any(self.week()):
            raise InputError("the calendar needs at least one working day with working hours")
        if self.country is not None:
            public_holidays(self.country, 2000, 2000)

    def week(self) -> tuple[Periods, ...]:
        """From Monday."""
        own = {each.day: each.hours for each in self.day_hours}
        return tuple(periods_of(own.get(day, self.hours)) if day in self.workdays else () for day in WEEKDAYS)

    def usual_day(self) -> int:
        """The minutes of its commonest working day."""
        return Counter(sum(end - begin for begin, end in day) for day in self.week() if day).most_common(1)[0][0]

    def has_even_days(self) -> bool:
        days = (*self.week(), *(periods_of(exception.hours) for exception in self.exceptions))
        return len({sum(end - begin for begin, end in day) for day in days if day}) == 1

    def anonymous(self) -> "Calendar":
        """Equal for calendars that differ in their id alone."""
        return msgspec.structs.replace(self, id="")


def with_week(calendar: Calendar, week: Iterable[Hours]) -> Calendar:
    """The calendar with these hours from Monday to Sunday, put in the shortest way."""
    days = {day: hours for day, hours in zip(WEEKDAYS, week, strict=True) if hours}
    usual = Counter(days.values()).most_common(1)[0][0] if days else ()
    unusual = tuple(DayHours(day=day, hours=hours) for day, hours in days.items() if hours != usual)
    return msgspec.structs.replace(calendar, workdays=tuple(days), hours=usual, day_hours=unusual)


EVERY_DAY = Calendar(workdays=WEEKDAYS)
AROUND_THE_CLOCK = Calendar(workdays=WEEKDAYS, hours=("00:00-24:00",))


@lru_cache(maxsize=64)
def public_holidays(country: str, first_year: int, last_year: int) -> frozenset[date]:
    import holidays  # slow to import

    code, _, region = country.partition("-")
    try:
        return frozenset(holidays.country_holidays(code, region or None, range(first_year, last_year + 1)))
    except (NotImplementedError, AttributeError, TypeError):
        raise InputError(f"no public holidays are known for '{country}'; give a code like FR or DE-BY") from None
