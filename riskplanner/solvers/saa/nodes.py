"""What the branch and bound keeps between calls.

It branches on *activities*: the jobs that need a scarce resource, numbered in the order of the branching rule.
A set of activities is the bits of one integer. A *link* is the set that has finished when an activity starts.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Flags, Ints, ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import inlined
from riskplanner.solvers.common.antichains import Transfers, demand_table, empty_transfers
from riskplanner.solvers.common.precedence import closure, forbids_overlap

MOST_ACTIVITIES = 62
_MOST_LINKS = 2**18


class Rules(NamedTuple):
    """How to choose a link, and the ways to prune. None of them changes the optimum."""

    fewest_givers: bool = False
    activity_bound: bool = True
    link_bound: bool = True
    supersets: bool = True
    single_list: bool = True
    needed_arcs: bool = True


class Activities(NamedTuple):
    job: Ints
    all_jobs: Ints  # in an order that respects the links
    of_job: Ints  # or -1
    demand: Floats  # scarce resources x activities
    capacity: Floats
    users: Ints  # by scarce resource
    ancestors: Ints  # by job: the activities from which any links lead to it
    finished: Ints  # the activities that the project's links make finish first
    rivals: Ints  # those that share a resource with it, and that no links lead to from it


class Path(NamedTuple):
    """By depth, from the root to the present node."""

    depth: Ints  # one number; -1 once the tree is exhausted
    linked: Ints
    activity: Ints  # being tried, or -1
    last: Flags  # no later activity needs to be tried
    floor: Floats  # depth x activities x scenarios: no activity that is still to be linked starts sooner
    room: Floats  # two rows of scenarios


class Order(NamedTuple):
    """The partial solution, as sets and as a matrix, with room to look for forbidden sets in it."""

    link: Ints
    follows: Flags
    weight: Floats
    transfers: Transfers


class Candidates(NamedTuple):
    """The links of each depth's activity, from `base[depth]` up to `base[depth + 1]`.

    From the same base on lie a heap of those that are `waiting`, and a list of those that were `pruned`.
    """

    link: Ints
    barred: Ints  # what no larger link made from it may hold, since another candidate leads there
    key: Floats
    heap: Ints
    failed: Ints
    base: Ints
    waiting: Ints
    pruned: Ints
    overflowed: Flags


class Tree(NamedTuple):
    rules: Rules
    activities: Activities
    path: Path
    order: Order
    candidates: Candidates


@inlined
def holds(activities: int, activity: int) -> bool:
    return bool(activities >> activity & 1)


@inlined
def set_link(order: Order, activity: int, link: int) -> None:
    order.link[activity] = link
    for other in range(len(order.link)):
        order.follows[activity, other] = holds(link, other)


def _activities(instance: Instance, by_rule: Ints) -> Activities:
    links, scarce = instance.links_only, np.unique(instance.demands.resource)
    jobs = by_rule[np.diff(instance.demands.first)[by_rule] > 0]
    numbers, of_job = np.arange(len(jobs)), np.full(instance.size, -1, np.int64)
    of_job[jobs] = numbers
    demand = np.ascontiguousarray(demand_table(instance)[np.ix_(scarce, jobs)])
    ancestors = ints(closure(links.incoming, links.order, among=jobs))
    finished = ints(closure(links.incoming, links.order, forbids_overlap(links.incoming), jobs))[jobs]
    rivalry = ((demand.T > 0) @ (demand > 0)) & (ancestors[jobs] >> numbers[:, None] & 1 == 0)
    np.fill_diagonal(rivalry, False)
    rivals = ints(rivalry @ (1 << numbers))
    capacity, users = instance.demands.capacity[scarce], ints((demand > 0) @ (1 << numbers))
    return Activities(jobs, links.order, of_job, demand, capacity, users, ancestors, finished, rivals)


def root(instance: Instance, by_rule: Ints, scenarios: int, rules: Rules) -> Tree:
    """`by_rule` has the jobs in the order in which to try them."""
    activities = _activities(instance, by_rule)
    count = len(activities.job)
    linked, base, waiting, pruned = (np.zeros(count + 2, np.int64) for _ in range(4))
    tried, last = np.full(count + 1, -1, np.int64), np.zeros(count + 1, np.bool_)
    path = Path(ints([0]), linked, tried, last, np.zeros((count, count, scenarios)), np.zeros((2, scenarios)))
    follows = activities.finished[:, None] >> np.arange(count) & 1 == 1
    order = Order(activities.finished.copy(), follows, np.zeros(count), empty_transfers(count))
    link, barred, heap, failed = (np.empty(_MOST_LINKS, np.int64) for _ in range(4))
    keys, overflowed = np.empty(_MOST_LINKS), np.zeros(1, np.bool_)
    candidates = Candidates(link, barred, keys, heap, failed, base, waiting, pruned, overflowed)
    return Tree(rules, activities, path, order, candidates)
