"""Calendars from other tools' shifts and exceptions, and working time on them."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime

from msgspec.structs import replace

from riskplanner.formats.notes import Notes
from riskplanner.model.time.calendars import DAY, Calendar, DateHours, Hours, hours_of, with_week
from riskplanner.model.time.dates import Timeline, Units
from riskplanner.model.validation.errors import InputError


def _minute(text: str) -> int:
    found = re.match(r"([0-9]{1,2})[:.]([0-5][0-9])(?:[:.][0-9.]+)?\s*([AP]M)?", text.strip(), re.IGNORECASE)
    if not found or int(found[1]) > 24:
        raise InputError(f"'{text[:20]}' is not a time of day")
    hour = int(found[1]) % 12 + 12 * (found[3].upper() == "PM") if found[3] else int(found[1])
    return min(60 * hour + int(found[2]), DAY)


def shift_hours(shifts: Iterable[tuple[str, str]], *, to_last_minute: bool = False) -> Hours:
    """An end at 00:00 is midnight. A shift past midnight is counted in the small hours of the same day."""
    periods = []
    for begin, end in ((_minute(begin) % DAY, _minute(end) or DAY) for begin, end in shifts if begin and end):
        end += to_last_minute and bool(end % 10 and end % 15)  # some other tools write the end itself
        periods += [(begin, end)] if begin < end else [(0, end), (begin, DAY)] if end < begin else []
    return hours_of(periods)


def calendar_from(name: str, week: Sequence[Hours], exceptions: Iterable[DateHours], notes: Notes) -> Calendar:
    """In its shortest form, so that calendars that mean the same are equal. Later exceptions come first."""
    if not any(week):
        notes.add("a calendar with no working day in its week is taken as Monday to Friday", name, decisive=True)
    calendar = with_week(Calendar(id=name), week) if any(week) else Calendar(id=name)
    listed = list(reversed(dict.fromkeys(reversed(list(exceptions)))))
    worked = [each for each in listed if each.hours]
    single_days = {each.first for each in worked if each.first == each.last}
    long_ones = [each for each in worked if each.first < each.last]

    def is_holiday(each: DateHours) -> bool:
        overlaps = each.first in single_days or any(other.first <= each.first <= other.last for other in long_ones)
        return each.first == each.last and not each.hours and not each.name and not overlaps

    holidays = sorted(each.first for each in listed if is_holiday(each))
    return replace(
        calendar, holidays=tuple(holidays), exceptions=tuple(each for each in listed if not is_holiday(each))
    )


def _timeline(calendar: Calendar, earliest: datetime) -> Timeline:
    """In minutes, and from the start of a decade, so that few are laid out."""
    return Timeline(date(min((earliest.year - 2) // 10 * 10, 9000), 1, 1), calendar, Units("minutes"))


def work_between(calendar: Calendar, first: datetime, last: datetime) -> float:
    """In minutes. It is negative if `last` comes first."""
    timeline = _timeline(calendar, min(first, last))
    return timeline.worked_by(last) - timeline.worked_by(first)


def after_work(calendar: Calendar, moment: datetime, minutes: float) -> datetime:
    """When so much work is done, or when it began if it is negative."""
    if not minutes:
        return moment
    timeline = _timeline(calendar, moment)
    return timeline.moment(timeline.worked_by(moment) + minutes, finish=minutes > 0) or moment
