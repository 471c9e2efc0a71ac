"""When links and calendars let a job start and finish. With one calendar, all of it is plain addition."""

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.model.time.working_time import HAIR, WEEK
from riskplanner.simulation.calendars.workability import day_of, finish_on_even_days, is_exposed, next_day
from riskplanner.simulation.instance.arrays import (
    ACTUAL,
    FROM_START,
    RELATIVE,
    TO_FINISH,
    ArcList,
    Arcs,
    Calendars,
    Policy,
    Times,
    Workability,
)
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf


@inlined
def is_mixed(calendars: Calendars) -> bool:
    return len(calendars.span) > 0


@inlined
def _last_up_to(values: Floats, first: int, end: int, value: float) -> int:
    """The last place from `first` up to `end` with no more than `value`, or `first`."""
    count = end - first
    while count > 1:
        half = count >> 1
        first += half if values[first + half] <= value else 0
        count -= half
    return first


@inlined
def _worked(calendars: Calendars, calendar: int, minute: float) -> float:
    weeks = max(np.floor((minute - calendars.span[calendar]) / WEEK) + 1, 0.0)
    minute -= weeks * WEEK
    period = _last_up_to(calendars.begins, calendars.first[calendar], calendars.first[calendar + 1] - 1, minute)
    within = calendars.before[period] + max(minute - calendars.begins[period], 0.0)
    return float(weeks * calendars.weekly[calendar] + min(within, calendars.before[period + 1]))


@leaf
def shift(calendars: Calendars, calendar: int, time: float, work: float, finish: bool) -> float:
    """The time after so much work on a calendar, or before it if it is negative."""
    before, last, weekly = calendars.before, calendars.first[calendar + 1] - 1, calendars.weekly[calendar]
    worked = _worked(calendars, calendar, time * calendars.unit) + work * calendars.unit
    weeks = max(np.floor((worked + 1 - before[last]) / weekly) + 1, 0.0)
    worked = max(worked - weeks * weekly, 0.0)
    period = _last_up_to(before, calendars.first[calendar], last, worked - HAIR if finish else worked + HAIR)
    within = min(max(worked, before[period]), before[period + 1]) - before[period]
    return float((weeks * WEEK + calendars.begins[period] + within) / calendars.unit)


@inlined
def start_for_finish(calendars: Calendars, job: int, finish: float, duration: float) -> float:
    if is_mixed(calendars) and duration > 0:
        return shift(calendars, calendars.of_job[job], finish, -duration, False)
    return finish - duration


@inlined
def lagged(calendars: Calendars, arcs: Arcs | ArcList, arc: int, tail: int, times: Times, lane: int) -> float:
    """The end of the tail that an arc leaves from, plus its lag."""
    ends, duration = arcs.ends[arc], times.duration[tail, lane]
    time = times.start[tail, lane] if ends & FROM_START else times.finish[tail, lane]
    if ends >= RELATIVE and len(calendars.past):
        duration += calendars.past[tail, 2]
        time = calendars.past[tail, 0 if ends & FROM_START else 1] if ends & ACTUAL else time
    lag = arcs.lag[arc] * (duration if ends & RELATIVE else 1.0)
    if is_mixed(calendars) and lag != 0:
        return shift(calendars, arcs.calendar[arc], time, lag, lag > 0 or not ends & FROM_START)
    return float(time + lag)


@inlined
def arc_allows(calendars: Calendars, arcs: Arcs, arc: int, tail: int, head: int, times: Times, lane: int) -> float:
    """The earliest start that one arc allows its head."""
    time = lagged(calendars, arcs, arc, tail, times, lane)
    return start_for_finish(calendars, head, time, times.duration[head, lane]) if arcs.ends[arc] & TO_FINISH else time


@leaf
def wait_allows(calendars: Calendars, members: Arcs, wait: int, job: int, times: Times, lane: int) -> tuple[float, int]:
    """The earliest start that one of a wait's members allows, and that member. One with no start yet allows none."""
    earliest, first = np.inf, -1
    for member in range(members.first[wait], members.first[wait + 1]):
        other = members.other[member]
        if times.start[other, lane] < np.inf:
            allowed = arc_allows(calendars, members, member, other, job, times, lane)
            if allowed < earliest:
                earliest, first = allowed, other
    return earliest, first


@inlined
def dates_allow(policy: Policy, job: int, duration: float) -> float:
    """The earliest start that the job's own dates and the plan's allow."""
    if policy.finish_floor[job] > 0:
        return float(
            max(policy.not_before[job], start_for_finish(policy.calendars, job, policy.finish_floor[job], duration))
        )
    return float(policy.not_before[job])


@inlined
def working_start(calendars: Calendars, job: int, ready: float, duration: float) -> float:
    """A job that is ready outside its working hours starts when they next begin."""
    if is_mixed(calendars) and (duration > 0 or calendars.waits_for_work[job]):
        return max(ready, shift(calendars, calendars.of_job[job], ready, 0.0, False))
    return ready


@inlined
def idle_since(calendars: Calendars, job: int, start: float, duration: float) -> float:
    """Whatever happened since a job's last working hour counts as having happened at its start."""
    if is_mixed(calendars) and (duration > 0 or calendars.waits_for_work[job]):
        return min(start, shift(calendars, calendars.of_job[job], start, 0.0, True))
    return start


@leaf
def _finish_between_storms(
    calendars: Calendars, workability: Workability, job: int, lane: int, start: float, duration: float
) -> float:
    """On a calendar: work until the next bad day, go on at the next good one, and so on."""
    calendar, time, left = calendars.of_job[job], start, duration
    while True:
        finish = shift(calendars, calendar, time, left, True)
        last = day_of(workability, finish - HAIR / calendars.unit)
        bad = next_day(workability, job, lane, day_of(workability, time), last, False)
        if bad > last:
            return max(start, finish)
        worked = _worked(calendars, calendar, max(bad / workability.days_per_unit, time) * calendars.unit)
        left -= (worked - _worked(calendars, calendar, time * calendars.unit)) / calendars.unit
        good = next_day(workability, job, lane, bad + 1, 2**62, True)
        time = shift(calendars, calendar, good / workability.days_per_unit, 0.0, False)


@inlined
def finish_of(
    calendars: Calendars, workability: Workability | None, job: int, lane: int, start: float, duration: float
) -> float:
    """With None for the workability, nothing about weather is compiled."""
    if duration <= 0:
        return start + duration
    if workability is not None and is_exposed(workability, job):
        if is_mixed(calendars):
            return _finish_between_storms(calendars, workability, job, lane, start, duration)
        return finish_on_even_days(workability, job, lane, start, duration)
    if is_mixed(calendars):
        return max(start, shift(calendars, calendars.of_job[job], start, duration, True))
    return start + duration


@kernel
def as_working_time(calendars: Calendars, times: Floats) -> Floats:
    """On the project's calendar. A time after hours counts as a hair more, so that it misses that day's deadline."""
    working = np.empty(len(times))
    for place in range(len(times)):
        after_hours = times[place] > shift(calendars, 0, times[place], 0.0, True) + HAIR / calendars.unit
        working[place] = (
            _worked(calendars, 0, times[place] * calendars.unit) / calendars.unit * (1 + 1e-10 * after_hours)
        )
    return working
