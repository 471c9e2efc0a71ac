"""The time axis: plain numbers, or calendar days where the project has dates."""

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import NamedTuple

from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import DAY
from riskplanner.model.time.clock import clock_of

_LABEL_PIXELS = 62
# In days: minutes, hours, days and weeks.
_DATE_STEPS = (*(minutes / 1440 for minutes in (5, 15, 30, 60, 120, 240, 360, 720)), 1, 2, 7, 14)
_MONTH_STEPS = (1, 2, 3, 6, 12, 24, 60, 120, 600, 6000)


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
        # Where durations are in days, working hours fill their day, so that a day's job is a day wide.
        self._whole_days = project.unit == "days"
        periods = [period for day in project.own_calendar.week() for period in day]
        stretched = self._whole_days and not clock_of(project).mixed
        self._hours = (min(periods)[0], max(end for _, end in periods)) if stretched else (0, DAY)

    def position(self, time: float, moment: datetime | None = None, *, finish: bool = True) -> float:
        """`moment` is the time's date, if that is known."""
        if self.timeline is None:
            return time
        minutes = self.timeline.minute(time, finish=finish) if moment is None else self.timeline.minute_of(moment)
        (day, minute), (first, last) = divmod(minutes, DAY), self._hours
        return day + min(max((minute - first) / (last - first), 0), 1)

    def days_off(self, left: float, right: float, pixels: float) -> list[int]:
        """None where days are too narrow to see."""
        if self.timeline is None or pixels < 1.2 * (right - left):
            return []
        return [day for day in range(math.floor(left), math.ceil(right)) if self.timeline.is_day_off(day)]

    def ticks(self, left: float, right: float, pixels: float) -> list[Tick]:
        """As many as there is room to label in `pixels`."""
        timeline = self.timeline
        if timeline is None:
            return number_ticks(left, right, pixels)
        first, last = timeline.at(left * DAY), timeline.at(right * DAY)
        if first is None or last is None or first.year < 10 or last.year > 9000:
            return []
        moments = _moments(first, last, max((right - left) * _LABEL_PIXELS / max(pixels, 1), self._whole_days))
        return [
            Tick((moment - timeline.origin) / timedelta(days=1), text) for moment, text in moments if moment >= first
        ]


def _moments(first: datetime, last: datetime, least_days: float) -> Iterator[tuple[datetime, str]]:
    if least_days <= _DATE_STEPS[-1]:
        step = timedelta(days=next(days for days in _DATE_STEPS if days >= least_days))
        monday = datetime(2001, 1, 1)
        moment = monday + (first - monday) // step * step
        while moment <= last:
            yield moment, f"{moment:%H:%M}" if moment.hour or moment.minute else f"{moment.day} {moment:%b}"
            moment += step
        return
    months = next((count for count in _MONTH_STEPS if 26 * count >= least_days), _MONTH_STEPS[-1])
    for number in range(max(first.year * 12 // months, 12 // months + 1) * months, last.year * 12 + last.month, months):
        moment = datetime(number // 12, number % 12 + 1, 1)
        yield moment, str(moment.year) if months >= 12 else f"{moment:%b} {moment.year}"
