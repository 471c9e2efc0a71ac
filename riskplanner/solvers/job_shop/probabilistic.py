"""The probabilistic problem of section 3, with its associated problems and their lower bound (section 4.2)."""

import math

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.common.lower_bounds import workload_bounds
from riskplanner.solvers.contract import Task
from riskplanner.solvers.job_shop import MOST_JOBS_IN_A_TREE
from riskplanner.solvers.job_shop.deterministic import DeterministicProblem, deterministic_problem
from riskplanner.solvers.job_shop.incumbent import Incumbent
from riskplanner.solvers.job_shop.monte_carlo import MOST_DRAWS, Sample
from riskplanner.solvers.job_shop.orders import Solution, as_policy, order_by_rule
from riskplanner.solvers.job_shop.padding import bounding_paddings, q_values
from riskplanner.solvers.job_shop.tabu.search import TabuSearch
from riskplanner.solvers.job_shop.tree.search import TreeSearch
from riskplanner.solvers.monitor import Monitor

#: The share of the budget that goes on the lower bound.
BOUNDING = 0.08
_PROBES = 12


class ProbabilisticShop:
    """The algorithm ends at the progress `until`, and its first phase, if it has one, at `first_until`.

    `q` is the padding that was chosen, or q1 where there is no choice. The incumbent begins as a priority rule's order.
    """

    def __init__(self, task: Task, monitor: Monitor) -> None:
        instance, options, uncertain = task.instance, task.options, task.instance.project.is_uncertain
        count = min(int(options["samples"]), MOST_DRAWS // instance.size) if uncertain else 1
        self.task, self.monitor = task, monitor
        self.sample = sample = Sample(instance, instance.source(task.seed, Stream.SEARCH), count)
        self.incumbent = Incumbent(task, monitor, sample, order_by_rule(instance, sample.moments.mean))
        monitor.steps += 1
        self.q = q_values(instance, sample.moments.sd, self.incumbent.score)[str(options.get("q", "q1"))]
        #: Section 4.2 is about finishes at or above the middle of their distribution.
        self.has_lower_bound = uncertain and (task.objective.kind == "mean" or task.objective.percent >= 50)
        self.until = 1 - BOUNDING if self.has_lower_bound else 1
        self.first_until = self.until * float(options.get("first_phase", 1))
        #: Whether an order's makespan on mean durations is proved to be no more than its value, by Jensen.
        self.means_bound = task.objective.kind == "mean" and not sample.has_weather

    @property
    def ended(self) -> bool:
        return self.incumbent.unbeatable or self.monitor.reached(self.until)

    def problem(self, q: float | Floats) -> DeterministicProblem:
        return deterministic_problem(self.task.instance, self.sample.moments.padded(q))

    def best_on(self, problem: DeterministicProblem) -> Solution:
        times = schedules(as_policy(self.task.instance, self.incumbent.best), problem.duration)
        return Solution(self.incumbent.best, float(times.finish.max()))

    def tree(self, q: float | Floats) -> TreeSearch:
        return TreeSearch(self.task.instance, self.problem(q), self.monitor, self.task.seed)

    def tabu(self, q: float) -> TabuSearch:
        return TabuSearch(self.task.instance, self.problem(q), self.monitor, self.incumbent.best, self.task.seed)

    def propagated_bound(self, q: float | Floats, known: float, until: float) -> float:
        """The greatest makespan that propagation alone refutes, by halving. `known` is some order's makespan."""
        instance, monitor, problem = self.task.instance, self.monitor, self.problem(q)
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

    def padded_bound(self) -> float:
        """The shortest makespan on padded durations (Proposition 2); or, if time is too short, a lower bound on it.

        Of the paddings that give a bound, it takes the one that lengthens the best order most.
        """
        task, until = self.task, self.monitor.progress + BOUNDING
        epsilon = float(task.options["epsilon"])
        paddings = bounding_paddings(task.instance, self.sample.moments.sd, self.incumbent.score, epsilon)
        q = max(paddings, key=lambda each: self.best_on(self.problem(each)).makespan)
        best = self.best_on(self.problem(q))
        least = self.propagated_bound(q, best.makespan, until)
        if task.instance.size > MOST_JOBS_IN_A_TREE or self.monitor.reached(until):
            return least
        tree = self.tree(q)
        shortest = min((found.makespan for found in tree.improvements(best, until)), default=best.makespan)
        return shortest if tree.exhausted else least
