"""What a job's start waited for, in each scenario."""

import numpy as np

from riskplanner.model.results.statistics import TIME_TOLERANCE
from riskplanner.simulation.calendars.calendar_time import arc_allows, dates_allow, idle_since, wait_allows
from riskplanner.simulation.calendars.workability import day_of, is_exposed, is_workable
from riskplanner.simulation.instance.arrays import BY_JOB_LIST, Ints, Policy, Times
from riskplanner.simulation.jit.decorators import kernel

DATE, ARC, WAIT, LIST, RESOURCE, WEATHER = range(6)


@kernel
def start_reasons(policy: Policy, times: Times, job: int) -> Ints:
    """By scenario, the kind of reason and the other job concerned, or -1.

    Bad weather on the day of its start comes first, since then no work could be done whatever else held it.
    """
    duration, start, finish = times
    incoming, waits, demands = policy.incoming, policy.waits, policy.demands
    reasons = np.empty((duration.shape[1], 2), np.int64)
    for lane in range(duration.shape[1]):
        begin, close = start[job, lane], 4 * TIME_TOLERANCE * start[job, lane]
        since = idle_since(policy.calendars, job, begin, duration[job, lane]) - close
        kind, cause = RESOURCE, -1
        for other in range(len(start)):
            if other != job and since <= finish[other, lane] <= begin + close:
                for theirs in range(demands.first[other], demands.first[other + 1]):
                    for own in range(demands.first[job], demands.first[job + 1]):
                        cause = other if demands.resource[own] == demands.resource[theirs] else cause
        for place in range(1, len(start) if policy.method == BY_JOB_LIST else 0):
            if policy.order[place] == job and start[policy.order[place - 1], lane] >= since:
                kind, cause = LIST, policy.order[place - 1]
        for wait in range(waits.first[job], waits.first[job + 1]):
            allowed, first = wait_allows(policy.calendars, waits.members, wait, job, times, lane)
            if allowed >= since:
                kind, cause = WAIT, first
        for arc in range(incoming.first[job + 1] - 1, incoming.first[job] - 1, -1):  # links come first, and so win
            if arc_allows(policy.calendars, incoming, arc, incoming.other[arc], job, times, lane) >= since:
                kind, cause = ARC, incoming.other[arc]
        if dates_allow(policy, job, duration[job, lane]) >= since and (kind != ARC or policy.not_before[job] > 0):
            kind, cause = DATE, -1
        exposed = is_exposed(policy.workability, job) and duration[job, lane] > 0
        if exposed and not is_workable(policy.workability, job, lane, day_of(policy.workability, begin)):
            kind, cause = WEATHER, -1
        reasons[lane, 0], reasons[lane, 1] = kind, cause
    return reasons
