"""Start times under plans that are lists: job lists and dispatching.

What happens next differs from one scenario to another, so these take one scenario at a time.
"""

import numpy as np

from riskplanner.model.results.statistics import TIME_TOLERANCE, Floats
from riskplanner.simulation.calendars.calendar_time import (
    arc_allows,
    dates_allow,
    finish_of,
    wait_allows,
    working_start,
)
from riskplanner.simulation.instance.arrays import Demands, Ints, Policy, Times, Waits, Workability
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.simulation.jit.heap import pop, push

# Three demands of 0.1 fit a capacity of 0.3.
CAPACITY_SLACK = 1 + 1e-9


@inlined
def needs_resources(demands: Demands, job: int, duration: float) -> bool:
    return bool(duration > 0 and demands.first[job] < demands.first[job + 1])


@inlined
def _lacking(demands: Demands, job: int, free: Floats) -> int:
    """The first of the job's demands that cannot be met, or -1."""
    found = -1
    for demand in range(demands.first[job], demands.first[job + 1]):
        if demands.amount[demand] > free[demands.resource[demand]]:
            found = demand
            break
    return found


@inlined
def _change_free(demands: Demands, job: int, free: Floats, sign: float) -> None:
    for demand in range(demands.first[job], demands.first[job + 1]):
        free[demands.resource[demand]] += sign * demands.amount[demand]


@inlined
def _free_at_the_outset(policy: Policy, free: Floats) -> None:
    for resource in range(len(free)):
        free[resource] = policy.demands.capacity[resource] * CAPACITY_SLACK
    for job in range(len(policy.holding)):
        if policy.holding[job]:
            _change_free(policy.demands, job, free, -1.0)


@kernel
def run_job_list(policy: Policy, workability: Workability | None, times: Times) -> None:
    """Fill in starts and finishes. Starts never go back, so resources are released only when needed."""
    duration, start, finish = times
    incoming, waits, demands, calendars = policy.incoming, policy.waits, policy.demands, policy.calendars
    outset, free = np.empty(len(demands.capacity)), np.empty(len(demands.capacity))
    when, what = np.empty(len(duration)), np.empty(len(duration), np.int64)
    _free_at_the_outset(policy, outset)
    if len(waits.members.other):
        start[:] = np.inf
    for lane in range(duration.shape[1]):
        for resource in range(len(free)):
            free[resource] = outset[resource]
        now, running = 0.0, 0
        for job in policy.order:
            length, holding = duration[job, lane], policy.holding[job]
            time = max(0.0 if holding else now, dates_allow(policy, job, length))
            for arc in range(incoming.first[job], incoming.first[job + 1]):
                time = max(time, arc_allows(calendars, incoming, arc, incoming.other[arc], job, times, lane))
            for wait in range(waits.first[job], waits.first[job + 1]):
                time = max(time, wait_allows(calendars, waits.members, wait, job, times, lane)[0])
            needy = needs_resources(demands, job, length) and not holding
            while needy and running and _lacking(demands, job, free) >= 0:
                time = max(time, when[0])
                _change_free(demands, what[0], free, 1.0)
                running = pop(when, what, running)
            time = working_start(calendars, job, time, length)
            now = now if holding else time
            start[job, lane], finish[job, lane] = time, finish_of(calendars, workability, job, lane, time, length)
            if needy:
                _change_free(demands, job, free, -1.0)
            if needy or holding:
                running = push(when, what, running, finish[job, lane], job)


@kernel
def _memberships(waits: Waits) -> tuple[Ints, Ints]:
    """Each job's first place among the waits' members, or -1; and by place, the job's next, its wait and its waiter."""
    members = waits.members
    firsts, places = np.full(len(waits.first) - 1, -1), np.empty((len(members.other), 3), np.int64)
    for waiter in range(len(firsts)):
        for wait in range(waits.first[waiter], waits.first[waiter + 1]):
            for member in range(members.first[wait], members.first[wait + 1]):
                places[member, 0], places[member, 1], places[member, 2] = firsts[members.other[member]], wait, waiter
                firsts[members.other[member]] = member
    return firsts, places


@kernel
def run_dispatch(policy: Policy, workability: Workability | None, times: Times) -> None:
    """Fill in starts and finishes.

    A job is *known* once all jobs with arcs to it are placed: then the time at which it is ready is
    too. If it needs no resources it is placed at that time, even where a lead puts that in the past.
    Otherwise an event puts it in the queue then, and it starts when it is the first there that fits.
    A wait for the first of several starts is over when that start comes, since jobs are not placed in order of time.
    """
    duration, start, finish = times
    outgoing, demands, calendars = policy.outgoing, policy.demands, policy.calendars
    jobs = len(duration)
    outset, free, ready = np.empty(len(demands.capacity)), np.empty(len(demands.capacity)), np.empty(jobs)
    _free_at_the_outset(policy, outset)
    waits = policy.waits
    first_member, places = _memberships(waits)
    over_in_lane = np.full(len(waits.members.first), -1)
    rank, missing, known = np.empty(jobs, np.int64), np.empty(jobs, np.int64), np.empty(jobs, np.int64)
    # Events: a job's number for its finish, the number's complement for its becoming ready, and from `jobs` on,
    # the start of a wait's member.
    when, what = np.empty(jobs + len(places) + 1), np.empty(jobs + len(places) + 1, np.int64)
    # The queue holds ranks, best first, each with the demand that failed last: most fail on it again.
    queue, hurdle = np.empty(jobs, np.int64), np.empty(jobs, np.int64)
    for place in range(jobs):
        rank[policy.order[place]] = place

    for lane in range(duration.shape[1]):
        for resource in range(len(free)):
            free[resource] = outset[resource]
        now, events, queued, tried, known_count = 0.0, 0, 0, 0, 0
        for job in range(jobs):
            ready[job] = dates_allow(policy, job, duration[job, lane])
            missing[job] = policy.incoming.first[job + 1] - policy.incoming.first[job]
            missing[job] += waits.first[job + 1] - waits.first[job]
            known[known_count] = job
            known_count += missing[job] == 0

        while True:
            if known_count:
                known_count -= 1
                job = known[known_count]
                if needs_resources(demands, job, duration[job, lane]) and not policy.holding[job]:
                    events = push(when, what, events, ready[job], ~job)
                    continue
                begin = working_start(calendars, job, ready[job], duration[job, lane])
                end = finish_of(calendars, workability, job, lane, begin, duration[job, lane])
                if policy.holding[job]:
                    events = push(when, what, events, end, job)
            elif events and (tried == queued or when[0] <= now * (1 + TIME_TOLERANCE)):
                now, event, tried = max(now, when[0]), what[0], 0
                events = pop(when, what, events)
                if event >= jobs:
                    member = event - jobs
                    wait, job, other = places[member, 1], places[member, 2], waits.members.other[member]
                    if over_in_lane[wait] != lane:
                        over_in_lane[wait] = lane
                        allowed = arc_allows(calendars, waits.members, member, other, job, times, lane)
                        ready[job], missing[job], known[0] = max(ready[job], allowed), missing[job] - 1, job
                        known_count = 1 if missing[job] == 0 else 0
                elif event >= 0:
                    _change_free(demands, event, free, 1.0)
                else:
                    place = queued
                    while place and queue[place - 1] > rank[~event]:
                        queue[place], hurdle[place] = queue[place - 1], hurdle[place - 1]
                        place -= 1
                    queue[place], hurdle[place] = rank[~event], demands.first[~event]
                    queued += 1
                continue
            elif tried < queued:
                while tried < queued:
                    if demands.amount[hurdle[tried]] <= free[demands.resource[hurdle[tried]]]:
                        hurdle[tried] = _lacking(demands, policy.order[queue[tried]], free)
                        if hurdle[tried] < 0:
                            break
                    tried += 1
                if tried == queued:
                    continue
                job = policy.order[queue[tried]]
                queued -= 1
                for place in range(tried, queued):
                    queue[place], hurdle[place] = queue[place + 1], hurdle[place + 1]
                begin = working_start(calendars, job, now, duration[job, lane])
                if begin > now * (1 + TIME_TOLERANCE):  # after its hours: it leaves the resources to others
                    events = push(when, what, events, begin, ~job)
                    continue
                end = finish_of(calendars, workability, job, lane, begin, duration[job, lane])
                _change_free(demands, job, free, -1.0)
                events = push(when, what, events, end, job)
            else:
                break

            start[job, lane], finish[job, lane] = begin, end
            member = first_member[job]
            while member >= 0:
                events, member = push(when, what, events, begin, jobs + member), places[member, 0]
            for arc in range(outgoing.first[job], outgoing.first[job + 1]):
                other = outgoing.other[arc]
                ready[other] = max(ready[other], arc_allows(calendars, outgoing, arc, job, other, times, lane))
                missing[other] -= 1
                known[known_count] = other
                known_count += missing[other] == 0
