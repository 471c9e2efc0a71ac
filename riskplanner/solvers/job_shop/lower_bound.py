"""A lower bound on the shortest makespan of a fixed order on fixed durations, for section 4.2."""

import math

from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.lower_bounds import workload_bounds
from riskplanner.solvers.job_shop import MOST_JOBS_IN_A_TREE
from riskplanner.solvers.job_shop.deterministic import DeterministicProblem
from riskplanner.solvers.job_shop.padding import bounding_paddings
from riskplanner.solvers.job_shop.probabilistic import ProbabilisticShop
from riskplanner.solvers.job_shop.tree.search import TreeSearch
from riskplanner.solvers.monitor import Monitor

_PROBES = 12


def propagated_bound(
    instance: Instance, problem: DeterministicProblem, monitor: Monitor, known: float, until: float
) -> float:
    """The greatest makespan that propagation alone refutes, by halving. `known` is some order's makespan."""
    low, high = float(workload_bounds(instance, problem.duration[:, None])[0]), known
    if instance.size > MOST_JOBS_IN_A_TREE or monitor.reached(until):
        return min(low, known)
    tree = TreeSearch(instance, problem, monitor)
    for _ in range(_PROBES):
        middle = low + math.floor((high - low) / 2 / problem.grain) * problem.grain
        if monitor.reached(until) or middle > problem.below(high):
            break
        if next(tree.leaves(problem.at_most(middle), until, nodes=1), None) is None and tree.exhausted:
            low = (math.floor(problem.at_most(middle) / problem.grain) + 1) * problem.grain
        else:
            high = middle
    return min(low, known)


def padded_bound(shop: ProbabilisticShop, until: float) -> float:
    """The shortest makespan on padded durations (Proposition 2); or, if time is too short, a lower bound on it.

    Of the paddings that give a bound, it takes the one that lengthens the best order most.
    """
    instance, monitor, incumbent = shop.task.instance, shop.monitor, shop.incumbent
    epsilon = float(shop.task.options["epsilon"])
    paddings = bounding_paddings(instance, incumbent.sample.moments.sd, incumbent.score, epsilon)
    q = max(paddings, key=lambda each: shop.best_on(shop.problem(each)).makespan)
    problem = shop.problem(q)
    best = shop.best_on(problem)
    least = propagated_bound(instance, problem, monitor, best.makespan, until)
    if instance.size > MOST_JOBS_IN_A_TREE or monitor.reached(until):
        return least
    tree = shop.tree(q)
    shortest = min((found.makespan for found in tree.improvements(best, until)), default=best.makespan)
    return shortest if tree.exhausted else least
