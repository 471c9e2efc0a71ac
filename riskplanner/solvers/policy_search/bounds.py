"""What the bounds on the mean need (sections 6.2 and 6.3), and the single-machine bound itself.

Every figure is a sum over the sample, so that the bounds hold on the sample and compare exactly with costs.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.simulation.execution.lists import CAPACITY_SLACK
from riskplanner.simulation.instance.arrays import Flags, Ints, first_of, ints
from riskplanner.simulation.jit.decorators import leaf
from riskplanner.solvers.policy_search.sampled_network import Sampled, Ticks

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


def sums_of(sampled: Sampled) -> Sums:
    def short(times: Ticks) -> Ints:
        return np.column_stack((ints(times.min(axis=1)) * times.shape[1], times.sum(axis=1, dtype=np.int64)))

    network = sampled.network
    duration = short(network.duration)
    return Sums(duration, short(network.release), short(network.after), short(network.lags), np.zeros_like(duration))


def machines_of(sampled: Sampled, sums: Sums, *, wanted: bool) -> Machines:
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


def _clashes(sampled: Sampled) -> Flags:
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
