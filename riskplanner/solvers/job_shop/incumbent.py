"""Simulating orders and keeping the best: the paper's simulate(s), s* and D*.

All orders meet the same scenarios, so none can come back for a luckier figure.
"""

import math
from collections.abc import Iterable
from statistics import NormalDist
from typing import NamedTuple

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import ints
from riskplanner.solvers.contract import Task
from riskplanner.solvers.job_shop.confidence import surely_missed, upper_estimate
from riskplanner.solvers.job_shop.monte_carlo import Sample
from riskplanner.solvers.job_shop.orders import Order, Solution, as_plan
from riskplanner.solvers.monitor import Monitor

_REMEMBERED = 500_000
# The share of the time that may go on building plans for whoever watches. Beyond it they get only the value.
_REPORTING = 0.02


class Rank(NamedTuple):
    """Lower is better. `cost` is the objective, or D(s) where there is a margin; the mean settles ties."""

    cost: float
    mean: float


class Incumbent:
    """`best` is the best order so far. `ideal` is the rank with resources ignored, which no order beats."""

    def __init__(self, task: Task, monitor: Monitor, sample: Sample, first: Order) -> None:
        self.sample, self._task, self._monitor = sample, task, monitor
        self._risk = 1 - task.objective.percent / 100
        self.margin = float(task.options["margin"]) if task.objective.kind == "percentile" and sample.count > 1 else 0
        no_arcs = Order(task.instance.links_only.order, ints([0] * (task.instance.size + 1)), ints([]))
        self.ideal = self._rank(sample.makespans(no_arcs))
        self.best, self.rank = first, Rank(math.inf, math.inf)
        #: The step at which an order was last simulated.
        self.last_simulated = 0
        self._seen: set[int] = set()
        self._reporting = 0.0
        self.simulate(first)
        self.score = self._score(first)

    @property
    def unbeatable(self) -> bool:
        return self.rank <= self.ideal

    @property
    def to_beat(self) -> float:
        """D*: the finish that a better order has to meet."""
        if self._task.objective.kind == "on-time":
            return max(self._task.instance.project.deadline or 0, self.rank.mean)
        return self.rank.cost

    def simulate(self, order: Order) -> None:
        key = hash((order.first.tobytes(), order.givers.tobytes()))
        if key in self._seen:
            return
        if len(self._seen) >= _REMEMBERED:
            self._seen.clear()
        self._seen.add(key)
        self.last_simulated, makespans = self._monitor.steps, self.sample.makespans(order)
        rank = self._rank(makespans)
        if rank < self.rank:
            self.best, self.rank = order, rank
            self._report(self._task.objective.value(makespans, self._task.instance.project.deadline))

    def simulate_each(self, orders: Iterable[Solution]) -> Solution | None:
        """Returns the last."""
        found = None
        for found in orders:
            self.simulate(found.order)
            if self.unbeatable:
                break
        return found

    def fathoms(self, partial: Order) -> bool:
        """Whether nothing that extends a partial order can be better (section 5.2.1).

        More arcs shorten no scenario. So on a common sample the test needs no margin to be exact.
        """
        makespans = self.sample.makespans(partial)
        if self.margin:
            return surely_missed(makespans, self.rank.cost, self._risk, self.margin)
        return self._rank(makespans) >= self.rank

    def _rank(self, makespans: Floats) -> Rank:
        objective, mean = self._task.objective, float(makespans.sum()) / len(makespans)
        if objective.kind == "percentile":
            return Rank(upper_estimate(makespans, self._risk, self.margin), mean)
        return Rank(objective.loss(makespans, self._task.instance.project.deadline), mean)

    def _score(self, first: Order) -> float:
        """The paper's B: how many standard deviations above the mean the objective looks, if any."""
        objective, deadline = self._task.objective, self._task.instance.project.deadline
        if objective.kind == "percentile":
            return max(NormalDist().inv_cdf(objective.percent / 100), 0)
        if objective.kind == "on-time" and deadline is not None and (makespans := self.sample.makespans(first)).std():
            return min(max((deadline - float(makespans.mean())) / float(makespans.std()), 0), 2.5)
        return 0

    def _report(self, value: float) -> None:
        began = self._monitor.seconds
        plan = as_plan(self._task.instance, self.best) if self._reporting <= _REPORTING * began else None
        self._reporting += self._monitor.seconds - began
        self._monitor.report(value, plan)
