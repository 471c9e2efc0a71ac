"""The objective as a whole-numbered cost, and the best policy found so far.

The cost is the sum of the makespans, the percentile, or the number of late scenarios. None of them falls when
a makespan rises, which is all that the critical-path bound and the dominance rules need.
"""

import math
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import percentile
from riskplanner.simulation.instance.arrays import Ints, ints
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.solvers.contract import Task
from riskplanner.solvers.policy_search.sampled_network import NEVER, SampledProject, Ticks

MEAN, PERCENTILE, ON_TIME = range(3)
# The places in `Incumbent.best`.
COST, CUTOFF, LENGTH = range(3)
NO_COST = 2**62


class Incumbent(NamedTuple):
    """`may_be_late` scenarios lie above the percentile. A node is discarded once its bound reaches the cutoff.

    The best policy is the first `best[LENGTH]` of `jobs`: a job list, or waiting jobs with their `members`.
    """

    kind: int
    may_be_late: int
    deadline: int
    truncation: float
    best: Ints
    jobs: Ints
    members: Ints


def new_incumbent(task: Task, sampled: SampledProject, room: int) -> Incumbent:
    objective, deadline, truncation = task.objective, task.instance.project.deadline, float(task.options["truncation"])
    lanes, kind = len(sampled.network.floor), ("mean", "percentile", "on-time").index(objective.kind)
    late = lanes - 1 - int(percentile(np.arange(float(lanes)), objective.percent)) if kind == PERCENTILE else 0
    # Each job of a path may have been rounded up by a tick.
    last_tick = int(min((deadline or 0) * sampled.ticks_per_unit + 2 * task.instance.size + 2, NEVER))
    best = ints([NO_COST, NO_COST, 0])
    return Incumbent(kind, late, last_tick, truncation, best, np.zeros(room, np.int64), np.zeros(room, np.int64))


def value_of(incumbent: Incumbent, sampled: SampledProject, cost: int) -> float:
    """A cost in the objective's own terms."""
    lanes = len(sampled.network.floor)
    if incumbent.kind == ON_TIME:
        return 1 - cost / lanes
    return cost / sampled.ticks_per_unit / (lanes if incumbent.kind == MEAN else 1)


@inlined
def total(times: Ticks) -> int:
    found = 0
    for lane in range(len(times)):
        found += times[lane]
    return found


@inlined
def count_late(makespan: Ticks, time: int) -> int:
    late, limit = np.int32(0), np.int32(time)
    for lane in range(len(makespan)):
        late = np.int32(late + (makespan[lane] > limit))
    return int(late)


@inlined
def time_with_so_many_late(makespan: Ticks, late: int) -> int:
    low, high = 0, NEVER
    while low < high:
        middle = (low + high) >> 1
        if count_late(makespan, middle) > late:
            low = middle + 1
        else:
            high = middle
    return low


@leaf
def cost_of(incumbent: Incumbent, makespan: Ticks) -> int:
    if incumbent.kind == PERCENTILE:
        return time_with_so_many_late(makespan, incumbent.may_be_late)
    return total(makespan) if incumbent.kind == MEAN else count_late(makespan, incumbent.deadline)


@leaf
def keep_if_best(incumbent: Incumbent, makespan: Ticks, jobs: Ints, members: Ints, length: int) -> int:
    """Take a whole policy's cost. Section 7.4: with truncation, the cutoff is only a share of the best cost."""
    cost = cost_of(incumbent, makespan)
    if cost < incumbent.best[COST]:
        incumbent.best[COST], incumbent.best[CUTOFF], incumbent.best[LENGTH] = (
            cost,
            math.ceil(incumbent.truncation * cost),
            length,
        )
        for place in range(length):
            incumbent.jobs[place], incumbent.members[place] = jobs[place], members[place]
    return cost


@kernel
def offer(incumbent: Incumbent, makespan: Ticks, jobs: Ints, members: Ints, length: int) -> float:
    """Keep a policy if it is the best, and score it for the local search: by its cost, smoothed by its mean."""
    cost, summed = keep_if_best(incumbent, makespan, jobs, members, length), total(makespan)
    if incumbent.kind == ON_TIME:
        return summed * (1 + 0.5 * cost / len(makespan))
    return (summed + cost * len(makespan)) / 2 if incumbent.kind == PERCENTILE else float(summed)
