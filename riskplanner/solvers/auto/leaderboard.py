"""The leaderboard on which plans of every kind compete."""

import math
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.plans import PartialOrder, Plan
from riskplanner.model.results.runs import Finding, Status
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream, sample
from riskplanner.solvers.common.locked_starts import LockedStarts
from riskplanner.solvers.common.lower_bounds import workload_bounds
from riskplanner.solvers.common.repair import repaired
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.monitor import Monitor

_FINALISTS = 3
# A small chance takes more scenarios to measure than a finish does.
_MORE_FOR_LAGS = 4


def ranking_scenarios(jobs: int) -> int:
    return min(max(250_000 // jobs, 64), 4000)


def safely_below(chance: float, count: int, errors: float) -> float:
    """The share of `count` scenarios that lies so many standard errors below a chance, but at least half of it."""
    return max(chance - errors * math.sqrt(chance * (1 - chance) / count), chance / 2)


class Entry(NamedTuple):
    """`rank` is lower for a better plan: lags kept, then the objective, then the mean.

    Lags count as kept while the share of scenarios that break one, `broken`, is within what the leaderboard tolerates.
    """

    plan: Plan
    makespans: Floats
    value: float
    rank: tuple[float, float, float]
    seconds: float
    broken: float
    #: How many locked starts it misses as planned, and by how much. That counts before its rank.
    late: tuple[int, float] = (0, 0.0)


def _standing(entry: Entry) -> tuple[float, ...]:
    return *entry.late, *entry.rank


class Leaderboard:
    """Scores plans on scenarios that no search fits itself to, and reports each new leader."""

    def __init__(self, task: Task, monitor: Monitor, *, fixed_order: bool = False) -> None:
        self._task, self._monitor, self._fixed_order = task, monitor, fixed_order
        #: The best of each kind, on the first sample, whether or not it may win.
        self._best_of: dict[str, Entry] = {}
        instance = task.instance
        uncertain, more = instance.project.is_uncertain, _MORE_FOR_LAGS if len(instance.max_lags.lag) else 1
        by_size = more * ranking_scenarios(instance.size) if uncertain else 1
        self._count = int(task.options["samples"]) or by_size
        #: A plan that breaks a maximum lag in more of the scenarios than this loses to any that breaks fewer.
        self.tolerated = safely_below(float(task.options["lag_risk"]), self._count, 2) if uncertain else 0.0
        self._source = task.exact.source(task.seed, Stream.SELECT)
        self.locks = LockedStarts(task.exact)
        self.entries: list[Entry] = []
        #: Whether the leader is proved best.
        self.unbeatable = False
        #: Whether a plan that would lead has lost because it breaks maximum lags.
        self.lags_bind = False
        #: What no plan beats in any scenario: at first, the project with its resources ignored.
        self.ideal = self.score(PartialOrder(arcs=()))

    @property
    def leader(self) -> Entry:
        return self.entries[0]

    @property
    def is_settled(self) -> bool:
        """Whether a search that does not look at maximum lags has nothing more to offer."""
        return self.unbeatable or self.lags_bind

    def score(self, plan: Plan) -> Entry:
        """Safe on any thread."""
        instance, began = self._task.exact, self._monitor.seconds
        plan = self.locks.kept(repaired(instance, plan))
        finishes, broken, _ = outcomes(compile_plan(instance, plan), self._source, self._count)
        return self._entry(plan, instance.working(finishes), float(broken.mean()), self._monitor.seconds - began)

    def _entry(self, plan: Plan, makespans: Floats, share: float, seconds: float) -> Entry:
        objective = self._task.objective
        value = self._task.value(makespans)
        rank = (max(share - self.tolerated, 0), objective.sign * value, float(makespans.mean()))
        return Entry(plan, makespans, value, rank, seconds, share, self.locks.missed_by(plan))

    def bound_by_work(self) -> None:
        """Raise the ideal to what the resources' workloads allow."""
        if self._task.exact.is_simple:
            bounds = workload_bounds(self._task.exact, sample(self._source, self._count))
            self.ideal = self._entry(self.ideal.plan, np.maximum(self.ideal.makespans, bounds), 0, 0)
            self._look_for_proof()

    def _look_for_proof(self) -> None:
        lags, *figures = self.leader.rank
        self._monitor.bound = self.ideal.value
        meets_ideal = np.all(np.array(figures) <= self.ideal.rank[1:] + 1e-10 * np.abs(figures))
        self.unbeatable = not (lags or self.leader.late[0]) and bool(meets_ideal)

    def offer(self, plan: Plan | None) -> None:
        if plan is not None:
            self.enter(self.score(plan))

    def enter(self, entry: Entry) -> None:
        """The best few are kept. Where nothing is uncertain, a plan that breaks a lag is none."""
        kind = entry.plan.kind
        if entry.rank[0] and (kind == "pos" or not self._fixed_order):
            self.lags_bind |= not self.entries or entry.rank[1:] < self.leader.rank[1:]
        if entry.broken and not self._task.exact.project.is_uncertain:
            return
        self._best_of[kind] = min(self._best_of.get(kind, entry), entry, key=lambda each: each.rank)
        if (self._fixed_order and kind != "pos") or _standing(entry) in map(_standing, self.entries):
            return
        self.entries = sorted([*self.entries, entry], key=_standing)[:_FINALISTS]
        if self.leader is entry:
            self._look_for_proof()
            self._monitor.report(entry.value, entry.plan)

    def prefer(self, entry: Entry) -> None:
        """For a reason other than its rank. No search may follow."""
        self.entries = [entry]
        if self.unbeatable:
            self._look_for_proof()
        self._monitor.report(entry.value, entry.plan)

    def _cost_of_commitment(self) -> tuple[Finding, ...]:
        """How much worse the best fixed order is than the best priority list. Only one of them had a full search."""
        project, objective = self._task.instance.project, self._task.objective
        if len(self._best_of) < 2 or any(each.rank[0] for each in self._best_of.values()) or not project.is_uncertain:
            return ()
        cost = max(self._best_of["pos"].rank[1] - self._best_of["dispatch"].rank[1], 0)
        label = "Estimated cost of committing crews"
        if objective.kind == "on-time":
            return (Finding(name="commitment_cost", label=f"{label}, in chance on time", value=cost, kind="share"),)
        return (Finding(name="commitment_cost", label=f"{label}, in {project.unit}", value=cost),)

    def outcome(self, shortest: float | None = None, notes: tuple[str, ...] = ()) -> Outcome:
        """`shortest` is a makespan that no plan can beat in any scenario."""
        task, leader, bound, proved = self._task, self.leader, self.ideal.value, self.unbeatable
        if shortest is not None and task.exact.is_simple:
            bound = task.value(np.maximum(self.ideal.makespans, shortest))
            proved |= bool(leader.makespans.max() <= shortest * (1 + 1e-9)) and leader.rank[0] == 0
        bound = task.objective.sign * min(task.objective.sign * bound, leader.rank[1])  # the samples may differ
        status: Status = "optimal" if proved else "feasible"
        return Outcome(status, leader.plan, leader.value, bound, notes, self._cost_of_commitment(), general=True)

    def run_off(self, monitor: Monitor) -> None:
        """The leader may owe its place to luck: race the best few on a sample that doubles while time lasts."""
        uncertain = self._task.instance.project.is_uncertain
        for _ in range(3 if uncertain and len(self.entries) > 1 and not self.unbeatable else 0):
            finalists = self.entries
            if monitor.stopped or monitor.seconds + 2 * sum(each.seconds for each in finalists) > monitor.time_limit:
                break
            self._count *= 2
            self.entries = sorted((self.score(each.plan) for each in finalists), key=_standing)
            self._monitor.report(self.leader.value, self.leader.plan)
