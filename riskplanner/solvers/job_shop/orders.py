"""An order of jobs on their resources, which the paper calls a solution, and the plan that it is."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance import arrays
from riskplanner.simulation.instance.arrays import Ints, Policy
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import with_arcs
from riskplanner.solvers.common.antichains import with_flows
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.lower_bounds import resource_groups
from riskplanner.solvers.common.priority_rules import dispatched, rule_order


class Order(NamedTuple):
    """Each job waits for its `givers`, which are packed by `first`. `jobs` is topological, with the links too."""

    jobs: Ints
    first: Ints
    givers: Ints

    @property
    def arcs(self) -> Ints:
        return np.column_stack((self.givers, np.repeat(np.arange(len(self.jobs)), np.diff(self.first))))


class Solution(NamedTuple):
    """An order with its makespan on fixed durations."""

    order: Order
    makespan: float


def as_policy(instance: Instance, order: Order) -> Policy:
    return with_arcs(instance, arrays.plain_arcs(order.arcs))


def order_by_rule(instance: Instance, durations: Floats) -> Order:
    """An order to begin with, from dispatching by the latest start."""
    plan = chain(instance, dispatched(instance, rule_order(instance, "lst", durations), durations), durations)
    added = arrays.plain_arcs([instance.positions[job] for arc in plan.arcs for job in arc])
    incoming = arrays.pack(added, instance.size, incoming=True)
    return Order(with_arcs(instance, added).order, incoming.first, incoming.other)


def as_plan(instance: Instance, order: Order) -> PartialOrder:
    """With its hand-overs. In a large shop, chaining finds them in a third of the time of a minimum flow."""
    if all(group.disjunctive for group in resource_groups(instance)):
        return chain(instance.without_max_lags(), arrays.floats(np.argsort(order.jobs)), np.ones(instance.size))
    return with_flows(instance, order.arcs)
