"""The time axis: plain numbers, or calendar days where the project has dates."""

import math
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

import numpy as np

from riskplanner.model.project.project import Project
from riskplanner.model.results.result import ScheduledJob
from riskplanner.model.results.statistics import Floats
from riskplanner.model.time.calendars import DAY, ELAPSED
from riskplanner.model.time.driving import Driven

_LABEL_PIXELS = 62
# In days: minutes, hours, days and weeks.
_DATE_STEPS = (*(minutes / 1440 for minutes in (5, 15, 30, 60, 120, 240, 360, 720)), 1, 2, 7, 14)
_MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 600, 6000)
_MONTH, _YEAR = "{:%b %Y}", "{0.year}"


class _Months(int):
    """A step of so many months."""


class Tick(NamedTuple):
    position: float
    label: str


def number_ticks(left: float, right: float, pixels: float) -> list[Tick]:
    least = max((right - left) * _LABEL_PIXELS / max(pixels, 1), 1e-9)
    power = 10 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    return [Tick(n * step, f"{n * step:.10g}") for n in range(math.ceil(left / step), math.floor(right / step) + 1)]


class TimeScale:
    def __init__(self, project: Project) -> None:
        self.timeline = project.timeline
        # Where durations are in days, the jobs' working hours fill their day, so that a day's job is a day wide.
        self._whole_days = project.unit == "days"
        used = {job.calendar for job in project.jobs}
        calendars = [project.own_calendar, *(each for each in project.calendars if each.id in used)]
        periods = [period for calendar in calendars for day in calendar.week() for period in day]
        stretched = self._whole_days and ELAPSED not in used
        self._hours = (min(periods)[0], max(end for _, end in periods)) if stretched else (0, DAY)

    def position(self, time: float, moment: datetime | None = None, *, finish: bool = True) -> float:
        """`moment` is the time's date, if that is known."""
        if self.timeline is None:
            return time
        minutes = self.timeline.minute(time, finish=finish) if moment is None else self.timeline.minute_of(moment)
        return self.at_minute(minutes)

    def spans(self, jobs: Sequence[Driven] | Sequence[ScheduledJob]) -> Floats:
        """The positions of each one's start and finish, all at once."""
        if self.timeline is None or not all(job.start_date and job.finish_date for job in jobs):
            at = self.position
            ends = np.array([(at(j.start, j.start_date, finish=False), at(j.finish, j.finish_date)) for j in jobs])
        else:
            origin, (first, last) = self.timeline.origin, self._hours
            moments = (moment for job in jobs for moment in (job.start_date, job.finish_date) if moment)
            day, minute = np.divmod(np.array([(each - origin).total_seconds() for each in moments]) / 60, DAY)
            ends = day + np.clip((minute - first) / (last - first), 0, 1)
        ends = ends.reshape(-1, 2)
        return np.column_stack((ends.min(axis=1), ends[:, 1]))

    def at_minute(self, minutes: float) -> float:
        """The position of so many minutes since midnight of the start date."""
        (day, minute), (first, last) = divmod(minutes, DAY), self._hours
        return day if minute <= first else day + 1 if minute >= last else day + (minute - first) / (last - first)

    def minute(self, position: float) -> float:
        (day, share), (first, last) = divmod(position, 1), self._hours
        return day * DAY + first + share * (last - first)

    def days_off(self, left: float, right: float, pixels: float) -> list[int]:
        """None where days are too narrow to see."""
        if self.timeline is None or pixels < 1.2 * (right - left):
            return []
        return [day for day in range(math.floor(left), math.ceil(right)) if self.timeline.is_day_off(day)]

    def ticks(self, left: float, right: float, pixels: float) -> list[Tick]:
        """As many as there is room to label in `pixels`."""
        if self.timeline is None:
            return number_ticks(left, right, pixels)
        least = max((right - left) * _LABEL_PIXELS / max(pixels, 1), self._whole_days)
        if least <= _DATE_STEPS[-1]:
            ticks = self._every(left, right, next(days for days in _DATE_STEPS if days >= least), _day_or_time)
        else:
            months = next((count for count in _MONTH_STEPS if 26 * count >= least), _MONTH_STEPS[-1])
            ticks = self._every(left, right, _Months(months), (_YEAR if months >= 12 else _MONTH).format)
        return [tick for tick in ticks if tick.position >= left]

    def tiers(self, left: float, right: float, pixels: float) -> tuple[list[Tick], list[Tick]]:
        """A coarse and a fine scale, such as months and their days. Each begins with the period that `left` is in."""
        if self.timeline is None:
            return [], number_ticks(left, right, 1.4 * pixels)
        day, every = pixels / (right - left), partial(self._every, left, right)
        if not self._whole_days and day >= 4 * 40:
            step = next(days for days in _DATE_STEPS if days * day >= 40)
            return every(1, "{0:%a} {0.day} {0:%b %Y}".format), every(step, "{:%H:%M}".format)
        if 7 * day >= 20:
            label = "{0:%a} {0.day}" if day >= 48 else "{0.day}"
            return every(_Months(1), _MONTH.format), every(1 if day >= 19 else 7, label.format)
        if 28 * day >= 15:
            letters = 3 if 28 * day >= 29 else 1
            return every(_Months(12), _YEAR.format), every(_Months(1), lambda moment: f"{moment:%b}"[:letters])
        if 90 * day >= 22:
            return every(_Months(12), _YEAR.format), every(_Months(3), lambda moment: f"Q{moment.month // 3 + 1}")
        months = next((count for count in _MONTH_STEPS if count >= 12 and 30 * count * day >= 36), _MONTH_STEPS[-1])
        return [], every(_Months(months), _YEAR.format)

    def _every(self, left: float, right: float, step: float, label: Callable[[datetime], str]) -> list[Tick]:
        """`step` is in days, unless it is `_Months`. The first tick may lie before `left`."""
        assert self.timeline is not None
        first, last = self.timeline.at(left * DAY), self.timeline.at(right * DAY)
        if first is None or last is None or first.year < 600 or last.year > 9000:
            return []
        if isinstance(step, _Months):
            numbers = range((first.year * 12 + first.month - 1) // step * step, last.year * 12 + last.month, step)
            moments = [datetime(number // 12, number % 12 + 1, 1) for number in numbers]
        else:
            monday, length = datetime(2001, 1, 1), timedelta(days=step)
            numbers = range((first - monday) // length, (last - monday) // length + 1)
            moments = [monday + number * length for number in numbers]
        return [Tick((moment - self.timeline.origin) / timedelta(days=1), label(moment)) for moment in moments]


def _day_or_time(moment: datetime) -> str:
    return f"{moment:%H:%M}" if moment.hour or moment.minute else f"{moment.day} {moment:%b}"
