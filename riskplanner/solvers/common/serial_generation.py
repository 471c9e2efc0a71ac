"""Serial generation under minimum and maximum lags: a list of jobs becomes a schedule for fixed durations.

Jobs are placed in list order, each as early as its links and resources allow. One that comes too late for a maximum
lag releases the lag's other job later, and the list is placed again from there (an unscheduling step).
Times are exact; `auto`'s genetic search has a faster version in whole ticks.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Arcs, Demands, Ints
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.solvers.common.precedence import lag_terms

#: In place of the job that could not be placed.
ALL_PLACED = -1

# After this many unscheduling steps for one job, its lag is tried beyond all that is placed. Twice as many end it.
_PATIENCE = 8
# Placements that may be taken back: this many for each job, but no more than the second figure.
_RETRIES_PER_JOB, _MOST_RETRIES = 40, 30_000
_CAPACITY_SLACK = 1 + 1e-12


class Problem(NamedTuple):
    """A project on fixed durations. `max_lags` are packed by head, and times within `tolerance` are equal."""

    incoming: Arcs
    outgoing: Arcs
    max_lags: Arcs
    demands: Demands
    durations: Floats
    not_before: Floats
    finish_floor: Floats
    tolerance: float


class Schedule(NamedTuple):
    """By job. `reached` is the latest start among the job and all before it by links that need resources."""

    start: Floats
    release: Floats
    reached: Floats
    rank: Ints
    setbacks: Ints


class Profile(NamedTuple):
    """From `time[k]` on, the load is `load[row[k]]`. Each placed job has split it at two times."""

    time: Floats
    row: Ints
    load: Floats


def empty_schedule(jobs: int) -> Schedule:
    return Schedule(np.zeros(jobs), np.zeros(jobs), np.zeros(jobs), np.zeros(jobs, np.int64), np.zeros(jobs, np.int64))


def empty_profile(jobs: int, resources: int) -> Profile:
    return Profile(np.zeros(2 * jobs + 1), np.zeros(2 * jobs + 1, np.int64), np.zeros((2 * jobs + 1, resources)))


@inlined
def start_to_start(arcs: Arcs, arc: int, tail: int, head: int, durations: Floats) -> float:
    lag, of_tail, of_head = lag_terms(arcs.ends[arc], arcs.lag[arc])
    return float(lag + of_tail * durations[tail] + of_head * durations[head])


@inlined
def allowed_by_links(problem: Problem, job: int, start: Floats) -> float:
    incoming, durations = problem.incoming, problem.durations
    time = max(problem.not_before[job], problem.finish_floor[job] - durations[job])
    for arc in range(incoming.first[job], incoming.first[job + 1]):
        other = incoming.other[arc]
        time = max(time, start[other] + start_to_start(incoming, arc, other, job, durations))
    return float(time)


@inlined
def _step_at(profile: Profile, size: int, time: float) -> int:
    """The last step that begins no later than `time`. Most work is near the end."""
    step = size - 1
    while step and profile.time[step] > time:
        step -= 1
    return step


@inlined
def _first_fit(problem: Problem, profile: Profile, size: int, job: int, time: float) -> float:
    demands, length = problem.demands, problem.durations[job] - problem.tolerance
    step = _step_at(profile, size, time)
    while step < size - 1 and profile.time[step] < time + length:
        for demand in range(demands.first[job], demands.first[job + 1]):
            resource = demands.resource[demand]
            load = profile.load[profile.row[step], resource] + demands.amount[demand]
            if load > demands.capacity[resource] * _CAPACITY_SLACK and profile.time[step + 1] > profile.time[step]:
                time = profile.time[step + 1]
        step += 1
    return time


@leaf
def _split(profile: Profile, size: int, time: float) -> int:
    """Add a step at `time`, with row `size`, and return its place."""
    before = _step_at(profile, size, time)
    for step in range(size, before + 1, -1):
        profile.time[step], profile.row[step] = profile.time[step - 1], profile.row[step - 1]
    profile.time[before + 1], profile.row[before + 1] = time, size
    for resource in range(profile.load.shape[1]):
        profile.load[size, resource] = profile.load[profile.row[before], resource]
    return before + 1


@inlined
def _change_load(demands: Demands, profile: Profile, job: int, first: int, end: int, sign: float) -> None:
    for step in range(first, end):
        for demand in range(demands.first[job], demands.first[job + 1]):
            profile.load[profile.row[step], demands.resource[demand]] += sign * demands.amount[demand]


@inlined
def _take_back(demands: Demands, profile: Profile, size: int, job: int) -> None:
    """Undo the last placement."""
    end = size - 1
    while profile.row[end] != size - 1:
        end -= 1
    first = end
    while profile.row[first] != size - 2:
        first -= 1
    _change_load(demands, profile, job, first, end, -1.0)
    for step in range(first, size - 2):
        source = step + 1 + (step + 1 >= end)
        profile.time[step], profile.row[step] = profile.time[source], profile.row[source]


@inlined
def _place(problem: Problem, schedule: Schedule, profile: Profile, size: int, job: int) -> int:
    """Return the profile's new size."""
    incoming, demands, reached = problem.incoming, problem.demands, 0.0
    time = max(schedule.release[job], allowed_by_links(problem, job, schedule.start))
    for arc in range(incoming.first[job], incoming.first[job + 1]):
        reached = max(reached, schedule.reached[incoming.other[arc]])
    if demands.first[job] < demands.first[job + 1]:
        if time + problem.durations[job] <= reached + 2 * problem.tolerance:
            time = reached  # or a lead could make it hand over to its own predecessor, which no fixed order can
        time = _first_fit(problem, profile, size, job, time)
        first = _split(profile, size, time)
        _change_load(demands, profile, job, first, _split(profile, size + 1, time + problem.durations[job]), 1.0)
        reached, size = max(reached, time), size + 2
    schedule.start[job], schedule.reached[job] = time, reached
    return size


@inlined
def _release_later(problem: Problem, schedule: Schedule, job: int) -> int:
    """Apply the maximum lags to a job just placed. Return the place in the list from which to go on."""
    max_lags, place = problem.max_lags, schedule.rank[job] + 1
    for arc in range(max_lags.first[job], max_lags.first[job + 1]):
        tail = max_lags.other[arc]
        needed = schedule.start[job] - start_to_start(max_lags, arc, tail, job, problem.durations)
        schedule.release[tail] = max(schedule.release[tail], needed)
        if schedule.start[tail] < needed - problem.tolerance:
            place = min(place, schedule.rank[tail])
    return int(place)


@leaf
def generate_schedule(problem: Problem, order: Ints, schedule: Schedule, profile: Profile) -> int:
    """Return the first job that cannot be placed, or `ALL_PLACED`. No job starts before its start on entry."""
    demands, jobs = problem.demands, len(order)
    for place in range(jobs):
        job = order[place]
        schedule.release[job], schedule.rank[job], schedule.setbacks[job] = schedule.start[job], place, 0
    place, size, retries = 0, 1, min(_RETRIES_PER_JOB * jobs, _MOST_RETRIES)
    profile.load[0, :] = 0.0
    while place < jobs:
        job = order[place]
        size = _place(problem, schedule, profile, size, job)
        resume = _release_later(problem, schedule, job)
        if resume <= place:
            schedule.setbacks[job] += 1
            retries -= place + 1 - resume
            if retries < 0 or schedule.setbacks[job] == 2 * _PATIENCE:
                return int(job)
            for undone in range(place, resume - 1, -1):
                if demands.first[order[undone]] < demands.first[order[undone] + 1]:
                    _take_back(demands, profile, size, order[undone])
                    size -= 2
            if schedule.setbacks[job] == _PATIENCE:
                schedule.release[order[resume]] = max(schedule.release[order[resume]], profile.time[size - 1])
        place = resume
    return ALL_PLACED
