"""Which days a list works, and whether a finish date is worked too: found from its dates and durations."""

from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np

from riskplanner.formats.task_lists.doubts import TOPICS
from riskplanner.model.time.calendars import WEEKDAYS

#: Whether each day is worked, from Monday.
Week = tuple[bool, ...]
_MOST_SPANS = 2000


def week_named(name: str) -> Week:
    """Such as `sun-thu`."""
    first, last = (list[str](WEEKDAYS).index(day) for day in name.split("-"))
    return tuple((day - first) % 7 <= (last - first) % 7 for day in range(7))


#: The weeks that people work, the commonest first.
COMMON = {week_named(name): name for name in TOPICS["week"]}
USUAL, EVERY_DAY = week_named("mon-fri"), week_named("mon-sun")
_RARE = [
    week
    for bits in range(128)
    if bits.bit_count() > 3 and (week := tuple(bool(bits >> day & 1) for day in range(7))) not in COMMON
]


class Span(NamedTuple):
    """A job's dates, and its duration in days."""

    start: date
    finish: date
    days: float


class Fit(NamedTuple):
    """`share` of the spans have their durations in this week. If `exclusive`, work ends the day before a finish.

    `on_workdays` is the share that begin and end on days of that week.
    """

    week: Week = USUAL
    exclusive: bool = False
    share: float = 0
    on_workdays: float = 0

    @property
    def merit(self) -> float:
        return self.share + self.on_workdays / 2


def best_fit(
    spans: Sequence[Span], week: Week | None = None, exclusive: bool | None = None, holidays: Sequence[date] = ()
) -> Fit:
    """The plainest reading that most spans fit. What is given is not in question."""
    spans = spans[:_MOST_SPANS]
    if not spans:
        return Fit(week or USUAL, bool(exclusive))
    first, last = np.array([span[:2] for span in spans], "datetime64[D]").T
    days_off = np.array(holidays, "datetime64[D]")
    days = np.ceil(np.array([span.days for span in spans]) - 1e-6)

    def judged(week: Week, exclusive: bool) -> Fit:
        ends_well = np.is_busday(last, week) | (exclusive & np.is_busday(last - 1, week))
        on_workdays = np.is_busday(first, week) & ends_well
        share = float(np.mean(np.busday_count(first, last + (not exclusive), week, days_off) == days))
        return Fit(week, exclusive, share, float(np.mean(on_workdays)))

    best = judged(week or USUAL, bool(exclusive))
    # Holidays that the list does not show make a few jobs fit another reading by chance.
    needed = best.merit + 0.1
    rare = sorted(_RARE, key=lambda each: abs(sum(each) - 5)) if len(spans) > 2 else []
    for weeks, is_rare in (([week] if week else list(COMMON), False), ([] if week else rare, True)):
        for each in weeks:
            for ending in (False, True) if exclusive is None and not is_rare else (bool(exclusive),):
                if needed < 1.5:
                    fit = judged(each, ending)
                    if fit.merit > needed and fit.share >= (0.9 if is_rare else 0.7 if ending and not exclusive else 0):
                        needed, best = fit.merit + 1e-9, fit
        needed += 0.1
    return best


def shortest_week(days: Sequence[date]) -> Week:
    """The common week of fewest days that has work on all of these."""
    worked = {day.weekday() for day in days}
    fitting = [week for week in COMMON if all(week[day] for day in worked)]
    # A week that rests on Friday takes more than a few dates to show.
    return min((week for week in fitting if week[4] or len(set(days)) > 7), key=sum)
