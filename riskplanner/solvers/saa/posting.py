"""Precedence constraint posting on fixed durations: find a conflict, order two of its jobs, and so on.

The earliest start time algorithm looks for conflicts in one schedule. The envelope-based algorithm looks in all
schedules at once, by minimum flow. Both take the conflict whose best arc leaves the least slack, and post that arc.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.lists import CAPACITY_SLACK
from riskplanner.simulation.instance.arrays import Flags, Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.solvers.common.antichains import Transfers, demand_table, empty_transfers, heaviest_antichain
from riskplanner.solvers.common.precedence import (
    backward_pass,
    earliest_starts,
    finished_before,
    latest_starts,
    start_lags,
)

Arc = tuple[float, int, int]  # the slack it leaves, its tail and its head

#: The comparisons of two jobs that take some milliseconds.
_WORK = 5_000_000
_MOST_FLOW_ENTRIES = 10_000_000


class PostingProblem(NamedTuple):
    duration: Floats
    demand: Floats  # scarce resources x jobs
    capacity: Floats
    hair: float  # times this close are the same
    transfers: Transfers
    flows: tuple[Floats, Floats, Floats]  # slots for the resources' minimum flows, which carry over from arc to arc


class DistanceGraph(NamedTuple):
    """What a pass changes."""

    distance: Floats  # the least time from one start to another; minus infinity where no arcs lead
    before: Flags
    posted: Flags
    earliest: Floats
    latest: Floats
    bias: Floats  # on each latest start, to vary the choices
    flowing: Ints  # the resource whose flow is in each slot


def prepare(instance: Instance, durations: Floats) -> tuple[PostingProblem, DistanceGraph]:
    scarce, to_itself = np.unique(instance.demands.resource), np.where(np.eye(instance.size, dtype=bool), 0, -np.inf)
    distance = backward_pass(instance, start_lags(instance.links, durations), to_itself)
    earliest, latest = earliest_starts(instance, durations).copy(), latest_starts(instance, durations)
    before, hair = finished_before(instance.links_only), 1e-12 * float(earliest.max() + durations.sum())
    capacity, transfers = instance.demands.capacity[scarce], empty_transfers(instance.size)
    slots = max(min(len(scarce), _MOST_FLOW_ENTRIES // instance.size**2), 1)
    passed, spare, fresh = (np.zeros((slots, *each.shape)) for each in transfers[:3])
    problem = PostingProblem(
        durations, demand_table(instance)[scarce], capacity, hair, transfers, (passed, spare, fresh)
    )
    bias, flowing = np.zeros(instance.size), np.full(slots, -1, np.int64)
    return problem, DistanceGraph(distance, before, np.zeros_like(before), earliest, latest, bias, flowing)


@leaf
def _resolver(duration: Floats, demand: Floats, excess: float, network: DistanceGraph, members: Ints) -> Arc:
    """The best arc of the tightest minimal conflict that a greedy search finds among the members.

    It drops a job of the arc with the most slack, until the conflict could spare neither.
    """
    count, latest, bias = len(members), network.latest, network.bias
    while True:
        slack, tail, head, last = -np.inf, 0, 0, -np.inf
        for place in range(count):
            last = max(last, latest[members[place]] + bias[members[place]])
        for place in range(count):
            job = members[place]
            finish = network.earliest[job] + duration[job]
            for other_place in range(count if last - finish > slack else 0):
                other = members[other_place]
                if latest[other] + bias[other] - finish > slack and network.distance[other, job] == -np.inf:
                    slack, tail, head = latest[other] + bias[other] - finish, place, other_place
        lighter = tail if demand[members[tail]] < demand[members[head]] else head
        if demand[members[lighter]] >= excess or count == 2:
            return slack, members[tail], members[head]
        excess, count = excess - demand[members[lighter]], count - 1
        members[lighter] = members[count]


@inlined
def _peak(problem: PostingProblem, network: DistanceGraph, resource: int, starter: int) -> int:
    """Count the jobs that run as this one starts into the members; none, if a job before it starts then too."""
    count, time = 0, network.earliest[starter] + problem.hair
    for job in range(len(problem.duration)):
        start = network.earliest[job]
        if problem.demand[resource, job] and start <= time < start + problem.duration[job] - problem.hair:
            if job < starter and start == network.earliest[starter]:
                return 0
            problem.transfers.members[count] = job
            count += 1
    return count


@inlined
def _tightest(problem: PostingProblem, network: DistanceGraph, resource: int, count: int, best: Arc) -> Arc:
    """`best`, or the arc for the first `count` members if they are in conflict and it leaves less slack."""
    demand, members = problem.demand[resource], problem.transfers.members[:count]
    excess = -problem.capacity[resource] * CAPACITY_SLACK
    for job in members:
        excess += demand[job]
    if excess > 0:
        arc = _resolver(problem.duration, demand, excess, network, members)
        return arc if arc[0] < best[0] else best
    return best


@inlined
def _post(duration: Floats, network: DistanceGraph, tail: int, head: int) -> None:
    distance, before, earliest, latest = network.distance, network.before, network.earliest, network.latest
    network.posted[tail, head] = True
    for job in range(len(duration)):
        earliest[job] = max(earliest[job], earliest[tail] + duration[tail] + distance[head, job])
        to_head = distance[job, tail] + duration[tail]
        latest[job] = min(latest[job], latest[head] - to_head)
        for other in range(len(duration) if to_head > distance[job, head] else 0):
            distance[job, other] = max(distance[job, other], to_head + distance[head, other])
        for other in range(len(duration) if job == tail or before[job, tail] else 0):
            before[job, other] |= before[head, other] | (other == head)


@inlined
def _among_peaks(problem: PostingProblem, network: DistanceGraph, resource: int, best: Arc) -> tuple[Arc, int]:
    """The tighter arc, and the work that it took. On a large project, not all peaks are compared."""
    demand, work = problem.demand[resource], 0
    for job in range(len(demand)):
        if demand[job] and (best[1] < 0 or work * len(problem.capacity) < _WORK):
            count = _peak(problem, network, resource, job)
            best = _tightest(problem, network, resource, count, best)
            work += len(demand) + count * count
    return best, work


@kernel
def post_arcs(problem: PostingProblem, network: DistanceGraph, envelope: bool, most: int) -> tuple[int, bool]:
    """Post up to `most` arcs, for some milliseconds. Return how many, and whether conflicts may be left."""
    posted, work, room = 0, 0, problem.transfers
    passed, spare, fresh = problem.flows
    while posted < most and work < _WORK:
        best = (np.inf, -1, -1)
        for resource in range(len(problem.capacity)):
            if not envelope:
                best, effort = _among_peaks(problem, network, resource, best)
                work += effort
                continue
            slot, demand = resource % len(passed), problem.demand[resource]
            flow = Transfers(
                passed[slot], spare[slot], fresh[slot], room.members, room.users, room.seen, room.path, room.cursor
            )
            count = heaviest_antichain(network.before, demand, flow, network.flowing[slot] == resource)
            best, network.flowing[slot] = _tightest(problem, network, resource, count, best), resource
            work += len(demand) ** 2
        if best[1] < 0:
            return posted, False
        _post(problem.duration, network, best[1], best[2])
        posted += 1
    return posted, True
