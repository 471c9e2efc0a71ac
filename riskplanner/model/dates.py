"""Working time as dates."""

from datetime import date, datetime, time, timedelta
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from riskplanner.model.errors import InputError
from riskplanner.model.record import Record
from riskplanner.model.statistics import Floats

Unit = Literal["days", "hours", "minutes"]
Weekday = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
WEEKDAYS: tuple[Weekday, ...] = get_args(Weekday)

# A working day runs from 08:00 to 12:00 and from 13:00 to 17:00.
MINUTES: dict[Unit, int] = {"days": 480, "hours": 60, "minutes": 1}
_DAY = 1440
_DAY_BEGINS = 480
_MORNING = 240
_LUNCH = 60


class Calendar(Record, frozen=True, kw_only=True):
    workdays: tuple[Weekday, ...] = WEEKDAYS[:5]
    holidays: tuple[date, ...] = ()

    def __post_init__(self) -> None:
        if not self.workdays:
            raise InputError("the calendar needs at least one working day")


class Timeline:
    """Turns working time since the start into dates. Without a calendar, every day is a working day."""

    def __init__(self, start: date, calendar: Calendar | None, unit: Unit) -> None:
        calendar = calendar or Calendar(workdays=WEEKDAYS)
        self.origin = datetime.combine(start, time())
        #: When work begins and ends, as shares of the day.
        self.working_hours = (_DAY_BEGINS / _DAY, (_DAY_BEGINS + 2 * _MORNING + _LUNCH) / _DAY)
        self._start = np.datetime64(start)
        self._minutes = MINUTES[unit]
        self._days = np.busdaycalendar(
            weekmask=[day in calendar.workdays for day in WEEKDAYS],
            holidays=np.array(calendar.holidays, dtype="datetime64[D]"),
        )

    def elapsed(self, worked: ArrayLike, *, finish: bool) -> Floats:
        """The calendar days from `origin` until so much working time has passed.

        The end of one working period is also the beginning of the next: a finish takes the former.
        """
        minutes = np.maximum(np.round(np.multiply(worked, self._minutes)), 0).astype(np.int64)
        looks_back = finish & (minutes > 0)
        days, minute = np.divmod(minutes - looks_back, MINUTES["days"])
        day = np.busday_offset(self._start, days, roll="forward", busdaycal=self._days) - self._start
        clock = _DAY_BEGINS + minute + looks_back + _LUNCH * (minute >= _MORNING)
        return np.asarray(day.astype(np.int64) + clock / _DAY)

    def worked(self, elapsed: float) -> float:
        """The working time in so many calendar days from `origin`."""
        days, minute = divmod(round(max(elapsed, 0) * _DAY), _DAY)
        minutes = int(np.busday_count(self._start, self._start + days, busdaycal=self._days)) * MINUTES["days"]
        if not self.is_day_off(days):
            minute -= _DAY_BEGINS
            minutes += min(max(minute, 0), _MORNING) + min(max(minute - _MORNING - _LUNCH, 0), _MORNING)
        return minutes / self._minutes

    def is_day_off(self, day: int) -> bool:
        return not np.is_busday(self._start + day, busdaycal=self._days)

    def at(self, elapsed: float) -> datetime | None:
        """None outside the years 1 to 9999."""
        try:
            return self.origin + timedelta(minutes=round(elapsed * _DAY))
        except OverflowError:
            return None

    def moment(self, worked: float, *, finish: bool) -> datetime | None:
        return self.at(float(self.elapsed(worked, finish=finish)))
