"""The calendars of MS Project XML."""

from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import partial
from itertools import islice
from typing import NamedTuple
from xml.etree.ElementTree import Element

from dateutil import rrule

from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.fields import Fields
from riskplanner.formats.planners.shifts import calendar_from, shift_hours
from riskplanner.model.time.calendars import OFFICE_HOURS, Calendar, DateHours, Hours
from riskplanner.model.validation.errors import InputError, located

_STANDARD_WEEK = dict(enumerate([OFFICE_HOURS] * 5 + [()] * 2))
# No recurrence is followed further than this many days or times.
_LONGEST = 100 * 366
_BY_MONTH_ITEM = {0: range(7), 1: range(5), 2: (5, 6)}


class Stated(NamedTuple):
    """`week` has the days, from Monday, that differ from the base calendar's."""

    name: str
    base: str
    week: dict[int, Hours]
    work_weeks: list[DateHours]
    exceptions: list[DateHours]


def read_calendar(element: Element, notes: Notes) -> Stated:
    fields = Fields.of(element)
    name = fields.text("Name") or f"Calendar {fields.text('UID')}"
    with located(f"calendar '{name}'"):
        stated = Stated(name, fields.text("BaseCalendarUID"), _week(element), [], [])
        for week in element.iterfind("WorkWeeks/WorkWeek"):
            days, (first, last) = _week(week), _period(week, name, notes) or (date.max, date.min)
            dates = (first + timedelta(number) for number in range(min((last - first).days + 1, _LONGEST)))
            stated.work_weeks.extend(
                DateHours(first=day, last=day, hours=days[day.weekday()]) for day in dates if day.weekday() in days
            )
        # Older programs read exceptions as days of the week of type 0, so files have both.
        old_style = (day for day in element.iterfind("WeekDays/WeekDay") if Fields.of(day).number("DayType", -1) == 0)
        for exception in element.findall("Exceptions/Exception") or old_style:
            if period := _period(exception, name, notes):
                title, hours = Fields.of(exception).text("Name"), _hours(exception)
                ranges = _recurrences(Fields.of(exception), *period)
                stated.exceptions.extend(
                    DateHours(name=title, first=first, last=last, hours=hours) for first, last in ranges
                )
    return stated


def resolve(uid: str, stated: dict[str, Stated], notes: Notes) -> Calendar:
    """With all that it inherits."""
    line: list[Stated] = []
    while uid in stated and len(line) < 20:
        line.insert(0, stated[uid])
        uid = stated[uid].base if stated[uid].base != uid else ""
    week = _STANDARD_WEEK | {day: hours for each in line for day, hours in each.week.items()}
    exceptions = [day for each in line for day in each.work_weeks] + [day for each in line for day in each.exceptions]
    return calendar_from(line[-1].name if line else "Standard", [week[day] for day in range(7)], exceptions, notes)


def _hours(day: Element) -> Hours:
    if not Fields.of(day).flag("DayWorking"):
        return ()
    times = [Fields.of(each) for each in day.iterfind("WorkingTimes/WorkingTime")]
    return shift_hours((each.text("FromTime"), each.text("ToTime")) for each in times) or OFFICE_HOURS


def _week(holder: Element) -> dict[int, Hours]:
    days = ((int(Fields.of(day).number("DayType")), day) for day in holder.iterfind("WeekDays/WeekDay"))
    return {(kind + 5) % 7: _hours(day) for kind, day in days if 1 <= kind <= 7}


def _period(holder: Element, calendar: str, notes: Notes) -> tuple[date, date] | None:
    period = holder.find("TimePeriod")
    fields = Fields({}) if period is None else Fields.of(period)
    first, last = fields.moment("FromDate"), fields.moment("ToDate")
    if first is None or (last and last < first):
        notes.add("a calendar exception with no date is left out, in the calendar", calendar)
        return None
    return first.date(), (last or first).date()


def _recurrences(fields: Fields, first: date, last: date) -> Iterable[tuple[date, date]]:
    kind, interval = int(fields.number("Type", 1)), max(int(fields.number("Period", 1)), 1)
    if kind not in (2, 3, 4, 5, 6, 7, 8) and (kind != 1 or interval == 1):
        return [(first, last)]
    counted = int(fields.number("Occurrences")) if fields.flag("EnteredByOccurrences") else 0
    days = _recurring_days(fields, kind, interval, first, min(last, date(min(first.year + 100, 9999), 12, 31)))
    return ((day.date(), day.date()) for day in islice(days, counted if counted > 0 else _LONGEST))


def _recurring_days(fields: Fields, kind: int, interval: int, first: date, last: date) -> Iterable[datetime]:
    month, day = int(fields.number("Month")) + 1, int(fields.number("MonthDay", 1))
    item, position = int(fields.number("MonthItem")), int(fields.number("MonthPosition"))
    if not (1 <= month <= 12 and (kind not in (2, 4) or 1 <= day <= 31) and 0 <= item <= 9 and 0 <= position <= 4):
        raise InputError(f"the exception '{fields.text('Name')}' recurs on a day that does not exist")
    recur = partial(rrule.rrule, dtstart=first, until=last, interval=1 if kind in (2, 3, 8) else interval)
    if kind in (2, 3, 4, 5):
        by_date = kind in (2, 4)
        return recur(
            rrule.YEARLY if kind < 4 else rrule.MONTHLY,
            bymonth=month if kind < 4 else None,
            bymonthday=range(min(day, 28), day + 1) if by_date else None,  # the 31st of a short month is its last
            byweekday=None if by_date else list(_BY_MONTH_ITEM.get(item, [(item + 3) % 7])),
            bysetpos=-1 if by_date or position == 4 else position + 1,
        )
    if kind == 6:
        weekdays = [(bit + 6) % 7 for bit in range(7) if int(fields.number("DaysOfWeek")) >> bit & 1]
        return recur(rrule.WEEKLY, wkst=rrule.SU, byweekday=weekdays or None)
    return recur(rrule.DAILY, byweekday=range(5) if kind == 8 else None)
