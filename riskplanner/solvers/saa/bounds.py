"""Lower bounds on each scenario's makespan (section 6.3).

No job finishes sooner by starting later (lemma 1), so they bound the mean, any percentile and the chance to be late.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.lists import CAPACITY_SLACK
from riskplanner.simulation.execution.run import last_finish
from riskplanner.simulation.instance.arrays import Times
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.simulation.jit.intrinsics import later
from riskplanner.solvers.common.sample import Sample, allowed_start, finish_job, total_of, wait_for
from riskplanner.solvers.saa.nodes import Activities, holds


class Cutoff(NamedTuple):
    """A better plan finishes by `time` in `scenarios` of them; or on average, if that is 0."""

    time: float
    scenarios: int


@inlined
def can_beat(makespans: Floats, cutoff: Cutoff) -> bool:
    if not cutoff.scenarios:
        return total_of(makespans) <= cutoff.time * len(makespans)
    count = 0
    for lane in range(len(makespans)):
        count += makespans[lane] <= cutoff.time
    return count >= cutoff.scenarios


@leaf
def propagate(sample: Sample, activities: Activities, linked: int, floor: Floats, newest: int) -> None:
    """Put the critical-path bound in `sample.makespans`: the jobs not yet linked heed only links and floors.

    The `newest` activity, if there is one of that number, is being linked: `sample.ready` has its start.
    """
    for job in activities.all_jobs:
        activity, start = activities.of_job[job], sample.times.start[job]
        if holds(linked, activity) if activity >= 0 else not activities.ancestors[job] & ~linked:
            continue  # its times are final
        allowed_start(sample.precedence, job, sample.times, start)
        if activity >= 0:
            wait_for(sample.ready if activity == newest else floor[activity], start)
        finish_job(sample.workability, job, sample.times, sample.room)
    last_finish(sample.times.finish, sample.makespans)


@leaf
def raise_to_resource_feasible(times: Times, activities: Activities, linked: int, floor: Floats, load: Floats) -> None:
    """No later activity can go before a linked one. So it waits until those leave it enough units for good."""
    count, start, finish = len(activities.job), times.start, times.finish
    for resource in range(len(activities.capacity)):
        demand, capacity = activities.demand[resource], activities.capacity[resource] * CAPACITY_SLACK
        for ending in range(count):
            if not (demand[ending] and holds(linked, ending)):
                continue
            moments = finish[activities.job[ending]]
            load[:] = 0  # just before those moments
            for other in range(count):
                job, units = activities.job[other], demand[other]
                for lane in range(len(load) if units and holds(linked, other) else 0):
                    load[lane] += units * ((start[job, lane] < moments[lane]) & (moments[lane] <= finish[job, lane]))
            for other in range(count):
                left = capacity - demand[other]
                for lane in range(len(load) if demand[other] and not holds(linked, other) else 0):
                    floor[other, lane] = later(floor[other, lane], moments[lane] * (load[lane] > left))


@leaf
def first_of(times: Floats, activities: Activities, among: int, first: Floats) -> None:
    """The earliest of the times of some activities, in each scenario."""
    first[:] = np.inf
    for activity in range(len(activities.job)):
        own = times[activities.job[activity]]
        for lane in range(len(first) if holds(among, activity) else 0):
            first[lane] = -later(-first[lane], -own[lane])


@leaf
def raise_to_work_left(times: Times, activities: Activities, linked: int, makespans: Floats, room: Floats) -> None:
    """Once the first of a resource's remaining activities starts, all the remaining work must pass through it."""
    (duration, start, finish), begins, end = times, room[0], room[1]
    for resource in range(len(activities.capacity)):
        if not activities.users[resource] & ~linked:
            continue
        first_of(start, activities, activities.users[resource] & ~linked, begins)
        for lane in range(len(end)):
            end[lane] = begins[lane]
        for activity in range(len(activities.job)):
            job, share = activities.job[activity], activities.demand[resource, activity] / activities.capacity[resource]
            for lane in range(len(end) if share and holds(linked, activity) else 0):
                end[lane] += share * later(finish[job, lane] - later(start[job, lane], begins[lane]), 0.0)
            for lane in range(len(end) if share and not holds(linked, activity) else 0):
                end[lane] += share * duration[job, lane]
        wait_for(end, makespans)
