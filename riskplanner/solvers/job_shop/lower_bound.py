"""A lower bound on the shortest makespan of a fixed order on fixed durations, for section 4.2."""

import math

from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.precedence import earliest_starts, latest_starts
from riskplanner.solvers.job_shop.deterministic import FixedProblem, exclusive, users
from riskplanner.solvers.job_shop.padding import bounding_paddings
from riskplanner.solvers.job_shop.probabilistic import Setting
from riskplanner.solvers.job_shop.refusals import MOST_JOBS_IN_A_TREE
from riskplanner.solvers.job_shop.tree.search import Tree
from riskplanner.solvers.monitor import Monitor

_PROBES = 12


def load_bound(instance: Instance, problem: FixedProblem) -> float:
    """The critical path; or a resource's work, with the least that comes before and after it."""
    duration = problem.duration
    heads, tails = earliest_starts(instance, duration), -latest_starts(instance, duration) - duration
    bound = float((heads + duration).max())
    for resource, (jobs, amounts) in users(instance).items():
        capacity = float(instance.demands.capacity[resource])
        work = max(duration[jobs] @ amounts / capacity, duration[jobs[exclusive(amounts, capacity)]].sum())
        bound = max(bound, float(heads[jobs].min() + work + tails[jobs].min()))
    return bound


def propagated_bound(instance: Instance, problem: FixedProblem, monitor: Monitor, known: float, until: float) -> float:
    """The greatest makespan that propagation alone refutes, by halving. `known` is some order's makespan."""
    low, high = load_bound(instance, problem), known
    if instance.size > MOST_JOBS_IN_A_TREE or monitor.reached(until):
        return min(low, known)
    tree = Tree(instance, problem, monitor)
    for _ in range(_PROBES):
        middle = low + math.floor((high - low) / 2 / problem.grain) * problem.grain
        if monitor.reached(until) or middle > problem.below(high):
            break
        if next(tree.leaves(problem.at_most(middle), until, nodes=1), None) is None and tree.exhausted:
            low = (math.floor(problem.at_most(middle) / problem.grain) + 1) * problem.grain
        else:
            high = middle
    return min(low, known)


def padded_bound(setting: Setting, until: float) -> float:
    """The shortest makespan on padded durations (Proposition 2); or, if time is too short, a lower bound on it.

    Of the paddings that give a bound, it takes the one that lengthens the best order most.
    """
    instance, monitor, trials = setting.task.instance, setting.monitor, setting.trials
    epsilon = float(setting.task.options["epsilon"])
    paddings = bounding_paddings(instance, trials.sample.moments.sd, trials.score, epsilon)
    q = max(paddings, key=lambda each: setting.best_on(setting.problem(each)).makespan)
    problem = setting.problem(q)
    best = setting.best_on(problem)
    least = propagated_bound(instance, problem, monitor, best.makespan, until)
    if instance.size > MOST_JOBS_IN_A_TREE or monitor.reached(until):
        return least
    tree = setting.tree(q)
    shortest = min((found.makespan for found in tree.improvements(best, until)), default=best.makespan)
    return shortest if tree.exhausted else least
