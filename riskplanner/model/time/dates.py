"""A project's working time as dates."""

from datetime import date, datetime, time, timedelta
from typing import Annotated, Literal, NamedTuple, get_args

from msgspec import Meta

from riskplanner.model.time.calendars import DAY, Calendar
from riskplanner.model.time.working_time import working_time

Unit = Literal["days", "hours", "minutes"]
UNITS: tuple[Unit, ...] = get_args(Unit)
_MINUTE = timedelta(minutes=1)

#: A date with a time of day, on the project's own clock.
Moment = Annotated[datetime, Meta(tz=False)]


class Units(NamedTuple):
    """What a project's numbers count, and the working minutes of its day."""

    name: Unit = "days"
    day: float = 480

    @property
    def minutes(self) -> float:
        return {"days": self.day, "hours": 60, "minutes": 1}[self.name]

    @property
    def elapsed_minutes(self) -> float:
        """An elapsed day has 24 hours."""
        return DAY if self.name == "days" else self.minutes


class Timeline:
    """Between working time since the start, minutes since midnight of the start date, and dates."""

    def __init__(self, start: date, calendar: Calendar, units: Units) -> None:
        self.origin = datetime.combine(start, time())
        self.working = working_time(calendar.anonymous(), start)
        self._unit = units.minutes

    def minute_of(self, moment: datetime) -> float:
        return (moment - self.origin) / _MINUTE

    def at(self, minute: float) -> datetime | None:
        """To the minute. None outside the years 1 to 9999."""
        try:
            return self.origin + timedelta(minutes=round(minute))
        except OverflowError:
            return None

    def minute(self, worked: float, *, finish: bool) -> float:
        return self.working.minute(worked * self._unit, finish=finish)

    def moment(self, worked: float, *, finish: bool) -> datetime | None:
        return self.at(self.minute(worked, finish=finish))

    def worked(self, minute: float) -> float:
        return self.working.worked(minute) / self._unit

    def worked_by(self, moment: datetime) -> float:
        return self.worked(self.minute_of(moment))

    def is_day_off(self, day: int) -> bool:
        return day >= 0 and self.working.worked(day * DAY) == self.working.worked((day + 1) * DAY)
