"""The job-shop family's tabu search, as a source of short schedules."""

from functools import cache

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.job_shop.deterministic import deterministic_problem
from riskplanner.solvers.job_shop.orders import as_policy, order_by_rule
from riskplanner.solvers.job_shop.tabu.search import TabuSearch
from riskplanner.solvers.monitor import Monitor

#: A move is so much less work than the other things that count as a step.
MOVES_TO_A_STEP = 20
# It gives up after this many moves with no gain, times the square of the jobs.
_STAGNATION = 500


def tabu_search(instance: Instance, durations: Floats, monitor: Monitor, seed: int, enough: float) -> Floats:
    """The starts of the shortest schedule found."""
    problem, first = deterministic_problem(instance, durations), order_by_rule(instance, durations)
    tabu = TabuSearch(instance, problem, monitor, first, seed)
    for found in tabu.improvements(1, _STAGNATION * instance.size**2):
        if found.makespan <= enough:
            break
    return schedules(as_policy(instance, tabu.best.order), durations).start[:, 0]


@cache
def compile_kernels() -> None:
    instance = Instance(SMALL_PROJECT)
    tabu_search(instance, instance.planned, Monitor(max_steps=100), 0, 0)
