"""Priority rules, and orders of jobs that respect the links."""

from collections.abc import Callable

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import BY_DISPATCH, Ints, floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.start_order import start_order
from riskplanner.solvers.common.precedence import closure, earliest_starts, latest_starts, neighbours


def _all_successors(instance: Instance) -> Floats:
    policy = instance.links_only
    return floats([jobs.bit_count() for jobs in closure(policy.outgoing, policy.order[::-1])])


def _positional_weight(instance: Instance, durations: Floats) -> Floats:
    return durations + floats([durations[list(set(jobs))].sum() for jobs in neighbours(instance.links_only.outgoing)])


# The lower a job's value, the sooner it is tried.
RULES: dict[str, Callable[[Instance, Floats], Floats]] = {
    "lft": lambda instance, durations: latest_starts(instance, durations) + durations,
    "lst": latest_starts,
    "slack": lambda instance, durations: latest_starts(instance, durations) - earliest_starts(instance, durations),
    "mts": lambda instance, _: -_all_successors(instance),
    "grpw": lambda instance, durations: -_positional_weight(instance, durations),
    "est": earliest_starts,
    "spt": lambda _, durations: durations,
    "lpt": lambda _, durations: -durations,
}


def rule_order(instance: Instance, rule: str, durations: Floats) -> Ints:
    """Ties, rounding errors aside, go to the job that comes first in the project."""
    return np.argsort(RULES[rule](instance, durations).round(7), kind="stable")


def dispatched(instance: Instance, order: Ints, durations: Floats) -> Floats:
    """The starts by the parallel generation scheme, with priorities in this order."""
    return schedules(instance.links_only._replace(method=BY_DISPATCH, order=order), durations).start[:, 0]


def linked_order(instance: Instance, priority: Floats) -> Ints:
    """Jobs by ascending priority, as far as that keeps each after its predecessors."""
    return start_order(instance.links_only, priority)
