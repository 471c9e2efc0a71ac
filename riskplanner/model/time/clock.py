"""The time in which schedules are worked out.

With one calendar that is working time, so a finish is a start plus a duration. With several it is real
time since midnight of the start date, counted in the same unit, and every step consults a calendar.
"""

from datetime import datetime

from riskplanner.model.project.project import Project, once_per_project
from riskplanner.model.time.calendars import AROUND_THE_CLOCK, ELAPSED
from riskplanner.model.time.working_time import HAIR, WorkingTime, working_time


class Clock:
    """Calendars are numbered, the project's own being 0.

    An `averaged` clock counts working time whatever the calendars, and `stretch` makes up for the difference.
    """

    def __init__(self, project: Project, *, averaged: bool = False) -> None:
        self.timeline, self.units = project.timeline, project.units
        self.unit = self.units.minutes
        self.calendars: list[WorkingTime] = []
        self._numbers: dict[str | None, int] = {}
        if project.start is not None:
            used = {job.calendar for job in project.jobs}
            elapsed = (link for link in project.links if link.lag_unit == "elapsed")
            used.update(ELAPSED for link in elapsed if link.lag or link.max_lag is not None)
            known = {None: project.own_calendar, ELAPSED: AROUND_THE_CLOCK} | {
                each.id: each for each in project.calendars
            }
            distinct = {project.own_calendar.anonymous(): 0}
            for name, calendar in known.items():
                if name in used:
                    self._numbers[name] = distinct.setdefault(calendar.anonymous(), len(distinct))
            self.calendars = [working_time(calendar, project.start) for calendar in distinct]
        # Weather is counted in days, which working time gives only if they all have one length.
        uneven = (
            bool(self.calendars and project.weather)
            and project.has_weather
            and not project.own_calendar.has_even_days()
        )
        self.mixed = (len(self.calendars) > 1 or uneven) and not averaged

    def number(self, calendar: str | None) -> int:
        return self._numbers.get(calendar, 0)

    def stretch(self, calendar: str | None) -> float:
        """What a unit of duration on this calendar is on the clock."""
        if calendar is None or not self.calendars:
            return 1
        factor = self.units.elapsed_minutes / self.unit if calendar == ELAPSED else 1
        return (
            factor if self.mixed else factor * self.calendars[0].weekly / self.calendars[self.number(calendar)].weekly
        )

    def shift(self, calendar: int, time: float, work: float, *, finish: bool) -> float:
        """The time after so much work on a calendar, or before it if it is negative."""
        if not self.mixed:
            return time + work
        working = self.calendars[calendar]
        return working.minute(working.worked(time * self.unit) + work * self.unit, finish=finish) / self.unit

    def of(self, moment: datetime) -> float:
        assert self.timeline is not None
        minute = max(self.timeline.minute_of(moment), 0)
        return minute / self.unit if self.mixed else self.timeline.worked(minute)

    def date(self, time: float, *, finish: bool) -> datetime | None:
        if self.timeline is None:
            return None
        return self.timeline.at(time * self.unit) if self.mixed else self.timeline.moment(time, finish=finish)

    def working(self, time: float) -> float:
        """As working time on the project's calendar, in which all figures are given."""
        return round(self.calendars[0].worked(time * self.unit) / self.unit, 9) if self.mixed else time

    def from_working(self, time: float, *, finish: bool) -> float:
        return self.shift(0, 0, time, finish=finish) if time > 0 else 0.0

    def work_between(self, calendar: int, first: float, last: float) -> float:
        if not self.mixed:
            return last - first
        worked = self.calendars[calendar].worked
        return (worked(last * self.unit) - worked(first * self.unit)) / self.unit

    @property
    def hair(self) -> float:
        """Just enough to tell the end of a working period from the beginning of the next."""
        return 2 * HAIR / self.unit

    def as_hold(self, time: float) -> float:
        """The latest `not_before` that lets a job start at this time, which may be outside the project's hours."""
        working = round(self.working(time), 9)
        late = self.from_working(working, finish=False) - time
        return working - (self.hair if late > self.hair else 1e-9 if late > 1e-13 * time else 0)


@once_per_project
def clock_of(project: Project, averaged: bool) -> Clock:
    return Clock(project, averaged=averaged)


def status_time(project: Project) -> float:
    """The status date in working time, or else the start."""
    clock = clock_of(project)
    return clock.working(clock.of(project.status_date)) if project.status_date else 0.0
