"""The jobs that share each resource, and the lower bound on the makespan that their work gives."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.lists import CAPACITY_SLACK
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.precedence import earliest_starts, tails


class Group(NamedTuple):
    """Jobs that share a resource. No two of a `disjunctive` group fit together, so each counts as needing all of it."""

    jobs: Ints
    amounts: Floats
    capacity: float
    disjunctive: bool = False


def resource_users(instance: Instance) -> Iterator[Group]:
    """For each resource that can run short."""
    demands, owners = instance.demands, instance.demands.owners
    by_resource = np.argsort(demands.resource, kind="stable")
    resources, begins = np.unique(demands.resource[by_resource], return_index=True)
    for resource, own in zip(resources.tolist(), np.split(by_resource, begins)[1:], strict=True):
        yield Group(owners[own], demands.amount[own], float(demands.capacity[resource]))


def resource_groups(instance: Instance) -> Iterator[Group]:
    """Each resource's users, and the largest disjunctive group among them. On a machine, the two are one."""
    for users in resource_users(instance):
        descending = np.argsort(-users.amounts, kind="stable")
        clash = users.amounts[descending[1:]] + users.amounts[descending[:-1]] > users.capacity * CAPACITY_SLACK
        large = users.jobs[np.argsort(descending) <= np.count_nonzero(clash)]
        if len(large) < len(users.jobs):
            yield users
        if len(large) > 1:
            yield Group(large, np.ones(len(large)), 1.0, disjunctive=True)


def workload_bounds(instance: Instance, durations: Floats) -> Floats:
    """By scenario, for one calendar. Durations are jobs x scenarios; weather, which only lengthens jobs, is left out.

    Some jobs of a group cannot all be done sooner than the least of their heads, their work at full capacity,
    and the least of their tails. The sets tried are those with the longest heads, and with the longest tails.
    """
    head_and_tail = np.array([earliest_starts(instance, durations), tails(instance, durations)])
    bounds: Floats = (head_and_tail[0] + durations).max(axis=0)
    for jobs, amounts, capacity, _ in resource_groups(instance):
        work, margins = durations[jobs] * amounts[:, None] / capacity, head_and_tail[:, jobs]
        for side in margins:
            order = np.argsort(-side.mean(axis=1))
            least = np.minimum.accumulate(margins[:, order], axis=1).sum(axis=0)
            bounds = np.maximum(bounds, (least + work[order].cumsum(axis=0)).max(axis=0))
    return bounds
