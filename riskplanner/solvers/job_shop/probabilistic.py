"""What the six algorithms work with."""

from dataclasses import dataclass

from riskplanner.model.results.statistics import Floats
from riskplanner.solvers.contract import Task
from riskplanner.solvers.job_shop.deterministic import FixedProblem, fixed_problem
from riskplanner.solvers.job_shop.incumbent import Trials
from riskplanner.solvers.job_shop.orders import Found, timed
from riskplanner.solvers.job_shop.tabu.search import Tabu
from riskplanner.solvers.job_shop.tree.search import Tree
from riskplanner.solvers.monitor import Monitor


@dataclass(frozen=True)
class Setting:
    """The algorithm ends at the progress `until`, and its first phase, if it has one, at `first_until`.

    `q` is the padding that was chosen, or q1 where there is no choice.
    """

    task: Task
    monitor: Monitor
    trials: Trials
    q: float
    first_until: float
    until: float

    @property
    def ended(self) -> bool:
        return self.trials.unbeatable or self.monitor.reached(self.until)

    @property
    def means_bound(self) -> bool:
        """Whether an order's makespan on mean durations is proved to be no more than its value, by Jensen."""
        sample = self.trials.sample
        return self.task.objective.kind == "mean" and not sample.has_weather

    def problem(self, q: float | Floats) -> FixedProblem:
        return fixed_problem(self.task.instance, self.trials.sample.moments.padded(q))

    def best_on(self, problem: FixedProblem) -> Found:
        return timed(self.task.instance, self.trials.best, problem.duration)

    def tree(self, q: float | Floats) -> Tree:
        return Tree(self.task.instance, self.problem(q), self.monitor, self.task.seed)

    def tabu(self, q: float) -> Tabu:
        return Tabu(self.task.instance, self.problem(q), self.monitor, self.trials.best, self.task.seed)
