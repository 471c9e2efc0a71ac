"""Start times under plans that are networks: partial orders and preselective plans.

Scenarios are the inner loop, so each step handles several at once.
"""

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.calendars.calendar_time import (
    arc_allows,
    dates_allow,
    finish_of,
    is_mixed,
    wait_allows,
    working_start,
)
from riskplanner.simulation.calendars.workability import finishes_on_even_days, is_exposed
from riskplanner.simulation.instance.arrays import FROM_START, Arcs, Ints, Policy, Times, Workability
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.simulation.jit.intrinsics import later


@inlined
def allowed_by_arcs(policy: Policy, job: int, times: Times, ready: Floats) -> None:
    """Set `ready` to the earliest start that the job's dates and arcs allow in each scenario."""
    duration, start, finish = times
    incoming, calendars = policy.incoming, policy.calendars
    ready[:] = policy.not_before[job]
    for lane in range(len(ready) if policy.finish_floor[job] > 0 else 0):
        ready[lane] = dates_allow(policy, job, duration[job, lane])
    for arc in range(incoming.first[job], incoming.first[job + 1]):
        other, ends, lag = incoming.other[arc], incoming.ends[arc], incoming.lag[arc]
        if ends > FROM_START or (lag != 0 and is_mixed(calendars)):
            for lane in range(len(ready)):
                ready[lane] = later(ready[lane], arc_allows(calendars, incoming, arc, other, job, times, lane))
        else:
            source = start if ends else finish
            for lane in range(len(ready)):
                ready[lane] = later(ready[lane], source[other, lane] + lag)


@inlined
def allowed_by_waits(policy: Policy, job: int, times: Times, ready: Floats, earliest: Floats) -> None:
    """Raise `ready` to what the job's waits allow. `earliest` is room to work in."""
    first, members = policy.waits
    for wait in range(first[job], first[job + 1]):
        if members.ends[members.first[wait]]:
            for lane in range(len(ready)):
                earliest[lane] = wait_allows(policy.calendars, members, wait, job, times, lane)[0]
        else:  # a plan's wait, which is for a finish and has no lag
            earliest[:] = np.inf
            for member in range(members.first[wait], members.first[wait + 1]):
                other = members.other[member]
                for lane in range(len(ready)):
                    earliest[lane] = min(earliest[lane], times.finish[other, lane])
        for lane in range(len(ready)):
            ready[lane] = later(ready[lane], earliest[lane])


@kernel
def forward_pass(policy: Policy, workability: Workability | None, times: Times) -> int:
    """Place every job once, in order. Where it takes several passes, count the starts that moved."""
    duration, start, finish = times
    ready, earliest = np.empty(start.shape[1]), np.empty(start.shape[1])
    calendars, moved = policy.calendars, 0
    for job in policy.order:
        allowed_by_arcs(policy, job, times, ready)
        allowed_by_waits(policy, job, times, ready, earliest)
        for lane in range(len(ready) if is_mixed(calendars) else 0):
            ready[lane] = working_start(calendars, job, ready[lane], duration[job, lane])
        for lane in range(len(ready) if len(policy.waits.members.other) or policy.back_arcs else 0):
            moved += ready[lane] != start[job, lane]
        for lane in range(len(ready)):
            start[job, lane] = ready[lane]
            finish[job, lane] = ready[lane] + duration[job, lane]
        for lane in range(
            len(ready) if is_mixed(calendars) or (workability is not None and is_exposed(workability, job)) else 0
        ):
            finish[job, lane] = finish_of(calendars, workability, job, lane, ready[lane], duration[job, lane])
    return moved


def run_network(policy: Policy, workability: Workability | None, times: Times) -> None:
    """Fill in starts and finishes.

    Either-or waits may form cycles. The first pass treats jobs not yet placed as never finishing, and
    each further pass lets waits end sooner. Every pass gives a schedule that keeps all links and waits.

    With arcs that run back, passes go the other way: from times that are too early, each moves jobs later.
    """
    if len(policy.waits.members.other) or policy.back_arcs:
        times.start[:] = -1.0 if policy.back_arcs else np.inf
        times.finish[:] = -1.0 if policy.back_arcs else np.inf
    for _ in range(policy.back_arcs + 1 if policy.back_arcs else len(policy.order)):
        if not forward_pass(policy, workability, times):
            break


@kernel
def finish_in_place(
    order: Ints, incoming: Arcs, not_before: Floats, workability: Workability | None, times: Floats, makespan: Floats
) -> None:
    """Turn durations into finishes, for a network with one calendar and only finish-to-start arcs.

    This commonest case needs no starts, and so a third of the memory, which is what limits its speed.
    """
    ready, spare, room = np.empty(len(makespan)), np.empty(len(makespan)), np.empty((4, len(makespan)), np.int32)
    makespan[:] = 0
    for job in order:
        ready[:] = not_before[job]
        end = incoming.first[job + 1]
        for arc in range(incoming.first[job], end, 2):  # two at a time, which halves the stores
            second = min(arc + 1, end - 1)
            one, other, lag, other_lag = (
                incoming.other[arc],
                incoming.other[second],
                incoming.lag[arc],
                incoming.lag[second],
            )
            for lane in range(len(ready)):
                ready[lane] = later(ready[lane], later(times[one, lane] + lag, times[other, lane] + other_lag))
        if workability is not None and is_exposed(
            workability, job
        ):  # which leaves the finishes in `ready`, and nothing to add
            finishes_on_even_days(workability, job, ready, times[job], spare, room)
            ready, spare = spare, ready
            times[job] = 0
        for lane in range(len(ready)):
            finish = ready[lane] + times[job, lane]
            times[job, lane], makespan[lane] = finish, later(makespan[lane], finish)


@kernel
def topological_order(incoming: Arcs, outgoing: Arcs) -> Ints:
    """Every job after all those with arcs to it. Jobs on or behind a loop are left out."""
    jobs = len(incoming.first) - 1
    order, missing = np.empty(jobs, np.int64), np.empty(jobs, np.int64)
    placed = 0
    for job in range(jobs):
        missing[job] = incoming.first[job + 1] - incoming.first[job]
        if missing[job] == 0:
            order[placed] = job
            placed += 1
    done = 0
    while done < placed:
        for arc in range(outgoing.first[order[done]], outgoing.first[order[done] + 1]):
            other = outgoing.other[arc]
            missing[other] -= 1
            if missing[other] == 0:
                order[placed] = other
                placed += 1
        done += 1
    return order[:placed]
