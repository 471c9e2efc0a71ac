"""The bounds on the mean: by Jensen's inequality (section 6.2), and by single machines (6.3).

Every figure is a sum over the sample, so that the bounds hold on the sample and compare exactly with costs.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.simulation.execution.lists import CAPACITY_SLACK
from riskplanner.simulation.instance.arrays import Flags, Ints, first_of, ints
from riskplanner.simulation.jit.bit_sets import lowest, others
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.solvers.policy_search.incumbent import NO_COST, total
from riskplanner.solvers.policy_search.sampled_network import SampledNetwork, SampledProject, Ticks
from riskplanner.solvers.policy_search.selection import Selection

# The columns of `Sums`: as if every scenario had the sample's least value, and the true sum.
LEAST, SUM = range(2)
_MOST_MACHINES, _MOST_JOBS, _MOST_RESOURCES = 8, 60, 16


class Sums(NamedTuple):
    """The network's matrices in short. `finish` is room to work in."""

    duration: Ints
    release: Ints
    after: Ints
    lags: Ints
    finish: Ints


class Machines(NamedTuple):
    """Packed groups of jobs of which no two can overlap. The caller fills in each job's `head` and `tail`."""

    first: Ints
    job: Ints
    work: Ints
    head: Ints
    tail: Ints


def sums_of(sampled: SampledProject) -> Sums:
    def short(times: Ticks) -> Ints:
        return np.column_stack((ints(times.min(axis=1)) * times.shape[1], times.sum(axis=1, dtype=np.int64)))

    network = sampled.network
    duration = short(network.duration)
    return Sums(duration, short(network.release), short(network.after), short(network.lags), np.zeros_like(duration))


def machines_of(sampled: SampledProject, sums: Sums, *, wanted: bool) -> Machines:
    """Groups are grown by priority: the longest jobs, and for each resource those that need most of it."""
    work, groups = sums.duration[:, SUM].copy(), set()
    if wanted and len(sampled.capacity):
        # In a job list, a job does not keep its turn at a machine when it takes no time.
        usable, related = sums.duration[:, LEAST] > 0, sampled.before | sampled.before.T
        apart, share = related | _clashes(sampled), sampled.demand / sampled.capacity[:, None]
        busiest = share[np.argsort(-(share @ work), kind="stable")[:_MOST_RESOURCES]]
        for priority in (work, share.max(axis=0) * work, *busiest, *(busiest * work)):
            group = _grown(np.lexsort((-work, -priority)), apart, usable)
            if related[np.ix_(group, group)].sum() < len(group) * (len(group) - 1):  # else it is only a path
                groups.add(tuple(sorted(group)))
    best = sorted(groups, key=lambda group: (-work[list(group)].sum(), group))[:_MOST_MACHINES]
    jobs = ints([job for group in best for job in group])
    return Machines(first_of([len(group) for group in best]), jobs, work, work * 0, sums.after[:, SUM].copy())


def _clashes(sampled: SampledProject) -> Flags:
    """The pairs of jobs that do not fit together."""
    clash = np.zeros_like(sampled.before)
    for needs, capacity in zip(sampled.demand, sampled.capacity * CAPACITY_SLACK, strict=True):
        users = np.flatnonzero(needs + needs.max() > capacity)
        clash[np.ix_(users, users)] |= needs[users, None] + needs[users] > capacity
    return clash


def _grown(order: Ints, apart: Flags, usable: Flags) -> list[int]:
    group: list[int] = []
    left = order[usable[order]]
    while len(left) and len(group) < _MOST_JOBS:
        group.append(int(left[0]))
        left = left[1:][apart[left[0], left[1:]]]
    return group


@leaf
def machine_bound(machines: Machines) -> int:
    """Lemma 7 for the best subset of each machine's jobs: least head, plus all the work, plus least tail.

    That equals Carlier's preemptive bound. The jobs stay sorted by tail between calls, so sorting costs little.
    """
    jobs, head, tail, bound = machines.job, machines.head, machines.tail, 0
    for machine in range(len(machines.first) - 1):
        first, end = machines.first[machine], machines.first[machine + 1]
        for place in range(first + 1, end):
            while place > first and tail[jobs[place - 1]] < tail[jobs[place]]:
                jobs[place - 1], jobs[place] = jobs[place], jobs[place - 1]
                place -= 1
        for earliest in range(first, end):
            time = begin = head[jobs[earliest]]
            for place in range(first, end):
                if head[jobs[place]] >= begin:
                    time += machines.work[jobs[place]]
                    bound = max(bound, time + tail[jobs[place]])
    return bound


@leaf
def jensen_bound(network: SampledNetwork, sums: Sums, waits: Selection, order: Ints) -> int:
    """Section 6.2: mean durations pass through maxima, but a minimum takes finishes on the least durations.

    Lemma 6 as printed adds least durations to *mean* starts there, which is too high on its own Example 4.
    """
    finish, bound = sums.finish, 0
    for job in order:
        finish[job, LEAST] = sums.release[job, LEAST] + sums.duration[job, LEAST]
    for job in order:
        least, mean, wait = sums.release[job, LEAST], sums.release[job, SUM], waits.latest[job]
        for link in range(network.first[job], network.first[job + 1]):
            other, row = network.predecessor[link], network.lag_row[link]
            least = max(least, finish[other, LEAST] + sums.lags[row, LEAST])
            mean = max(mean, finish[other, SUM] + sums.lags[row, SUM])
        while wait >= 0:
            members, first = waits.members[wait], NO_COST
            if not others(members):
                mean = max(mean, finish[lowest(members), SUM])
            while members:
                first, members = min(first, finish[lowest(members), LEAST]), others(members)
            least, wait = max(least, first), waits.previous[wait]
        finish[job, LEAST] = least + sums.duration[job, LEAST]
        finish[job, SUM] = max(least, mean) + sums.duration[job, SUM]
        bound = max(bound, finish[job, SUM] + sums.after[job, SUM])
    return bound


@leaf
def find_tails(network: SampledNetwork, waits: Selection, order: Ints, tail: Ticks) -> None:
    """The time from each job's start to the end, along links and waits for a single job."""
    duration = network.duration
    for job in order:
        for lane in range(tail.shape[1]):
            tail[job, lane] = duration[job, lane] + network.after[job, lane]
    lengthened = 0  # the links of other jobs are in `after` already
    for place in range(len(order) - 1, -1, -1):
        job = order[place]
        link, wait = network.first[job + 1] if lengthened >> job & 1 else network.first[job], waits.latest[job]
        while link > network.first[job] or wait >= 0:
            if wait >= 0:
                members, row, wait = waits.members[wait], 0, waits.previous[wait]
            else:
                link -= 1
                members, row = 1 << network.predecessor[link], network.lag_row[link]
            if not others(members):
                other, lengthened = lowest(members), lengthened | members
                for lane in range(tail.shape[1]):
                    time = np.int32(duration[other, lane] + network.lags[row, lane] + tail[job, lane])
                    tail[other, lane] = max(tail[other, lane], time)


@inlined
def load_machines(machines: Machines, finish: Ticks, tail: Ticks) -> None:
    for job in range(len(tail) if len(machines.job) else 0):
        machines.head[job] = total(finish[job]) - machines.work[job]
        machines.tail[job] = total(tail[job]) - machines.work[job]
