"""The probabilistic problem of section 3, with the associated problems that the six algorithms search."""

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.contract import Task
from riskplanner.solvers.job_shop.deterministic import DeterministicProblem, deterministic_problem
from riskplanner.solvers.job_shop.incumbent import Incumbent
from riskplanner.solvers.job_shop.monte_carlo import MOST_DRAWS, Sample
from riskplanner.solvers.job_shop.orders import Solution, as_policy, order_by_rule
from riskplanner.solvers.job_shop.padding import q_values
from riskplanner.solvers.job_shop.tabu.search import TabuSearch
from riskplanner.solvers.job_shop.tree.search import TreeSearch
from riskplanner.solvers.monitor import Monitor

#: The share of the budget that goes on the lower bound.
BOUNDING = 0.08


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
