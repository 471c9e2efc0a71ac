"""The leaderboard on which plans of every kind compete."""

import math
from typing import NamedTuple

import numpy as np

from riskplanner.model.plans import PartialOrder, Plan
from riskplanner.model.statistics import Floats
from riskplanner.simulation.execution import outcomes
from riskplanner.simulation.policies import compile_plan
from riskplanner.simulation.scenarios import Stream
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.monitor import Monitor

_FINALISTS = 3
# A small chance takes more scenarios to measure than a finish does.
_MORE_FOR_LAGS = 4


def safely_below(chance: float, count: int, errors: float) -> float:
    """The share of `count` scenarios that lies so many standard errors below a chance, but at least half of it."""
    return max(chance - errors * math.sqrt(chance * (1 - chance) / count), chance / 2)


class Entry(NamedTuple):
    """`rank` is lower for a better plan: lags kept, then the objective, then the mean.

    Lags count as kept while the share of scenarios that break one, `broken`, is within what the board tolerates.
    """

    plan: Plan
    makespans: Floats
    value: float
    rank: tuple[float, float, float]
    seconds: float
    broken: float


class Board:
    """Scores plans on scenarios that no search fits itself to, and reports each new leader."""

    def __init__(self, task: Task, monitor: Monitor) -> None:
        self._task, self._monitor = task, monitor
        instance = task.instance
        uncertain, more = instance.project.is_uncertain, _MORE_FOR_LAGS if len(instance.max_lags.lag) else 1
        by_size = more * min(max(250_000 // instance.size, 64), 4000) if uncertain else 1
        self._count = int(task.options["samples"]) or by_size
        #: A plan that breaks a maximum lag in more of the scenarios than this loses to any that breaks fewer.
        self.tolerated = safely_below(float(task.options["lag_risk"]), self._count, 2) if uncertain else 0.0
        self._source = task.exact.source(task.seed, Stream.SELECT)
        self.entries: list[Entry] = []
        #: The project with its resources ignored, which no plan beats in any scenario.
        self.ideal = self.score(PartialOrder(arcs=()))

    @property
    def leader(self) -> Entry:
        return self.entries[0]

    @property
    def unbeatable(self) -> bool:
        return bool(self.entries) and self.leader.rank <= (0, *self.ideal.rank[1:])

    def best_of(self, kind: str) -> Entry:
        return next(entry for entry in self.entries if entry.plan.kind == kind)

    def score(self, plan: Plan) -> Entry:
        """Safe on any thread."""
        instance, objective, began = self._task.exact, self._task.objective, self._monitor.seconds
        finishes, broken, _ = outcomes(compile_plan(instance, plan), self._source, self._count)
        makespans = instance.working(finishes)
        value = objective.value(makespans, instance.project.deadline)
        share = float(broken.mean())
        rank = (max(share - self.tolerated, 0), objective.sign * value, float(makespans.mean()))
        return Entry(plan, makespans, value, rank, self._monitor.seconds - began, share)

    def enter(self, entry: Entry) -> None:
        """The best few are kept, and the best of each kind."""
        if any(entry.rank == old.rank and entry.plan.kind == old.plan.kind for old in self.entries):
            return
        ranked = sorted([*self.entries, entry], key=lambda each: each.rank)
        kinds = [each.plan.kind for each in ranked]
        self.entries = [
            each for place, each in enumerate(ranked) if place < _FINALISTS or kinds.index(kinds[place]) == place
        ]
        if self.leader is entry:
            self._monitor.report(entry.value, entry.plan)

    def outcome(self, shortest: float | None = None, notes: tuple[str, ...] = ()) -> Outcome:
        """`shortest` is a makespan that no plan can beat in any scenario."""
        task, leader, bound, proved = self._task, self.leader, self.ideal.value, self.unbeatable
        if shortest is not None:
            bound = task.objective.value(np.maximum(self.ideal.makespans, shortest), task.instance.project.deadline)
            proved |= bool(leader.makespans.max() <= shortest * (1 + 1e-9)) and leader.rank[0] == 0
        return Outcome("optimal" if proved else "feasible", leader.plan, leader.value, bound, notes)

    def run_off(self) -> None:
        """The leader may owe its place to luck: race the best few on a sample that doubles while time lasts."""
        monitor = self._monitor
        for _ in range(3 if len(self.entries) > 1 and self._task.instance.project.is_uncertain else 0):
            finalists = self.entries[:_FINALISTS]
            if monitor.stopped or monitor.seconds + 2 * sum(each.seconds for each in finalists) > monitor.time_limit:
                break
            self._count *= 2
            self.ideal = self.score(self.ideal.plan)
            self.entries = sorted((self.score(each.plan) for each in finalists), key=lambda each: each.rank)
            monitor.report(self.leader.value, self.leader.plan)
