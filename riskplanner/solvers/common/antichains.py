"""The heaviest set of jobs that a partial order lets run at once, by minimum flow.

The fewest units that serve every job, when units pass only along the order, are as many as the heaviest antichain
needs (Möhring 1985; Lombardi and Milano 2012). So one flow gives either hand-overs or a set of jobs in conflict.

An order is a transitively closed boolean matrix: `before[i, j]` if job i has finished when job j starts.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.lists import CAPACITY_SLACK
from riskplanner.simulation.instance.arrays import Flags, Ints, plain_arcs
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import with_arcs
from riskplanner.simulation.jit.decorators import kernel, leaf
from riskplanner.solvers.common.chaining import partial_order
from riskplanner.solvers.common.chaining.chains import CRUMB, POOL, HandOver
from riskplanner.solvers.common.precedence import finished_before

_GIVER, _TAKER = 0, 1


class Transfers(NamedTuple):
    """A flow of one resource, and room to work on it. A set of jobs that is found begins `members`."""

    passed: Floats  # takers x givers
    spare: Floats  # what a job hands to nobody
    fresh: Floats  # what a job takes from the pool
    members: Ints
    users: Ints
    seen: Flags  # as giver, and as taker
    path: Ints  # givers and takers in turn
    cursor: Ints


def empty_transfers(jobs: int) -> Transfers:
    members, users, path, cursor = (np.zeros(size, np.int64) for size in (jobs, jobs, 2 * jobs + 1, 2 * jobs + 1))
    seen = np.zeros((2, jobs), np.bool_)
    return Transfers(np.zeros((jobs, jobs)), np.zeros(jobs), np.zeros(jobs), members, users, seen, path, cursor)


@leaf
def _pass_along(flow: Transfers, last: int) -> None:
    """Hand as much as possible from the path's first giver to its last taker, rerouting the hand-overs between."""
    path = flow.path
    units = min(flow.spare[path[0]], flow.fresh[path[last]])
    for step in range(1, last, 2):
        units = min(units, flow.passed[path[step], path[step + 1]])
    flow.spare[path[0]] -= units
    flow.fresh[path[last]] -= units
    for step in range(1, last + 1, 2):
        flow.passed[path[step], path[step - 1]] += units
        if step < last:
            flow.passed[path[step], path[step + 1]] -= units


@leaf
def _augment(before: Flags, flow: Transfers, users: int, root: int, crumb: float) -> bool:
    """Look depth first for a way to pass on the root's spare units, over jobs that are not yet seen."""
    depth, flow.path[0], flow.cursor[0], flow.seen[_GIVER, root] = 0, root, 0, True
    while depth >= 0:
        job, gives, place = flow.path[depth], depth % 2 == 0, flow.cursor[depth]
        for ahead in range(users if gives and place == 0 else 0):
            taker = flow.users[ahead]
            if before[job, taker] and flow.fresh[taker] > crumb:
                flow.path[depth + 1] = taker
                _pass_along(flow, depth + 1)
                return True
        role = _TAKER if gives else _GIVER
        while place < users:
            other = flow.users[place]
            if not flow.seen[role, other] and (before[job, other] if gives else flow.passed[job, other] > crumb):
                break
            place += 1
        if place == users:
            depth -= 1
        else:
            flow.cursor[depth] = place + 1
            depth += 1
            flow.path[depth], flow.cursor[depth], flow.seen[role, flow.users[place]] = flow.users[place], 0, True
    return False


@kernel
def heaviest_antichain(before: Flags, demand: Floats, flow: Transfers, resume: bool) -> int:
    """Make `flow` a minimum flow, and count the unordered jobs with the greatest total demand into its `members`.

    `resume` goes on from the flow as it is, which saves work where the demands are the same and the order only grew.
    """
    users, crumb = 0, 0.0
    for job in range(len(demand)):
        if demand[job] > 0:
            flow.users[users], crumb = job, max(crumb, CRUMB * demand[job])
            users += 1
    for place in range(0 if resume else users):
        job = flow.users[place]
        flow.spare[job] = flow.fresh[job] = demand[job]
        for other in range(users):
            flow.passed[job, flow.users[other]] = 0
    improved = True
    while improved:
        improved = False
        for job in range(len(demand)):
            flow.seen[_GIVER, job] = flow.seen[_TAKER, job] = False
        for place in range(users):
            job = flow.users[place]
            while flow.spare[job] > crumb and _augment(before, flow, users, job, crumb):
                improved = True
    count = 0
    for place in range(users):  # the cut that the last, fruitless round ran into
        job = flow.users[place]
        if flow.seen[_GIVER, job] and not flow.seen[_TAKER, job]:
            flow.members[count] = job
            count += 1
    return count


@kernel
def forbidden_set(before: Flags, demand: Floats, capacity: float, flow: Transfers, resume: bool) -> int:
    """Count a minimal forbidden set into `flow.members`, heaviest job first; 0 if the order keeps within capacity.

    Its jobs are unordered and exceed the capacity, but would not without any one of them. They are the fewest of the
    heaviest antichain that do.
    """
    members, count, load = flow.members, heaviest_antichain(before, demand, flow, resume), 0.0
    for taken in range(count):
        for place in range(taken + 1, count):
            if demand[members[place]] > demand[members[taken]]:
                members[taken], members[place] = members[place], members[taken]
        load += demand[members[taken]]
        if load > capacity * CAPACITY_SLACK:
            return taken + 1
    return 0


def demand_table(instance: Instance) -> Floats:
    """Resources x jobs. The row of a resource that cannot run short is all zeros."""
    demands = instance.demands
    table = np.zeros((len(demands.capacity), instance.size))
    table[demands.resource, demands.owners] = demands.amount
    return table


def with_flows(instance: Instance, arcs: Iterable[tuple[int, int]] | Ints) -> PartialOrder:
    """The plan for (earlier, later) job numbers that, with the links, leave no forbidden set.

    It orders no jobs that the arcs do not, and drops the arcs that no hand-over needs.
    """
    policy = with_arcs(instance, plain_arcs(arcs if isinstance(arcs, np.ndarray) else list(arcs)))
    before, hand_overs = finished_before(policy), []
    for resource, demand in enumerate(demand_table(instance)):
        users = policy.order[demand[policy.order] > 0]  # in order, so that units go to the nearest taker
        flow, crumb = empty_transfers(len(users)), CRUMB * demand.max(initial=0)
        among = np.ascontiguousarray(before[np.ix_(users, users)])
        if forbidden_set(among, demand[users], float(instance.demands.capacity[resource]), flow, False):
            raise ValueError(f"the arcs leave resource '{instance.project.resources[resource].id}' overloaded")
        givers, units = [POOL, *users.tolist()], np.column_stack((flow.fresh, flow.passed))
        hand_overs += [
            HandOver(givers[giver], givers[taker + 1], resource, float(units[taker, giver]))
            for taker, giver in np.argwhere(units > crumb).tolist()
        ]
    return partial_order(instance, policy.order, hand_overs)
