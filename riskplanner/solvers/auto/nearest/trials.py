"""Trying a change to a plan: how far it moves the planned schedule, and what it costs on common scenarios."""

import math
from collections.abc import Callable
from random import Random
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from riskplanner.model.results.plans import Dispatch, Plan
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import schedules, under_weather
from riskplanner.simulation.instance.arrays import BY_DISPATCH, Policy, Times, floats
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.jit.threads import map_threads
from riskplanner.simulation.measures.max_lags import mark_broken_lags
from riskplanner.simulation.sampling.scenarios import Stream, sample
from riskplanner.solvers.common.lists_with_arcs import as_a_fixed_order, in_order
from riskplanner.solvers.common.locked_starts import LockedStarts
from riskplanner.solvers.contract import Task
from riskplanner.solvers.monitor import Monitor

# Most bad changes show on the first few scenarios. All of them together hold about so many durations.
_FIRST_SCENARIOS, _MOST_SCENARIOS, _DURATIONS = 24, 512, 60_000
_SCENARIOS_IN_A_STEP = 16
# A percentile is smoothed over its neighbours, with this deviation in normal scores.
_SMOOTHING = 0.6


#: How far a schedule is from where it should be, from its starts in working time.
Deviation = Callable[[Floats], float]


def rank_weights(task: Task, makespans: Floats) -> Floats:
    """For the sorted makespans. Their weighted sum follows the objective, with much less noise."""
    objective, count = task.objective, len(makespans)
    if objective.kind == "mean":
        return np.full(count, 1 / count)
    share = objective.percent / 100 if objective.kind == "percentile" else task.value(makespans)
    scores = ndtri((np.arange(count) + 0.5) / count) - ndtri(min(max(share, 0.02), 0.98))
    weights = np.exp(-((scores / _SMOOTHING) ** 2) / 2)
    return floats(weights / weights.sum())


class Candidate(NamedTuple):
    """`rules` has all but the order, which is by `priority`. `planned` is its schedule on planned durations."""

    rules: Dispatch
    priority: Floats
    policy: Policy
    planned: Times
    deviation: float


class Trials:
    """Holds the `current` candidate. The scenarios do not depend on the seed, so that two runs decide alike.

    Its `loss` is by how much it is worse than the plan that the trials began with.
    """

    def __init__(self, task: Task, monitor: Monitor, deviation: Deviation, *, fixed_order: bool) -> None:
        self.instance, self.monitor, self._task = task.exact, monitor, task
        self._deviation, self._fixed_order, self.random = deviation, fixed_order, Random(0)
        self.locks = LockedStarts(self.instance)
        source, uncertain = self.instance.source(0, Stream.SEARCH), self.instance.project.is_uncertain
        half = (
            min(max(_DURATIONS // self.instance.size, 2 * _FIRST_SCENARIOS), _MOST_SCENARIOS) - _FIRST_SCENARIOS
        ) // 2
        counts = [_FIRST_SCENARIOS, half, half] if uncertain else [1]
        self._blocks = [
            (sample(source, count, first), under_weather(self.instance.links_only, source, count, first).workability)
            for count, first in zip(counts, np.cumsum([0, *counts]).tolist(), strict=False)
        ]

    def begin(self, plan: Plan, like: Candidate, tolerated: float) -> None:
        """No change may be later for locks than the plan, or break maximum lags more often, and than `tolerated`."""
        self._most_late = self.locks.missed_by(plan)
        policy = compile_plan(self.instance, plan)
        makespans, broken = np.hstack([self._run(policy, block) for block in range(len(self._blocks))])
        self._weights = rank_weights(self._task, makespans)
        self._most_broken = max(broken.sum(), tolerated * len(broken))
        self._base, self._makespans = float(np.sort(makespans) @ self._weights), makespans
        self.current, self.loss, self.accepted = like, 0.0, list[tuple[float, Candidate]]()

    @property
    def state(self) -> tuple[Candidate, float, Floats]:
        return self.current, self.loss, self._makespans

    @state.setter
    def state(self, state: tuple[Candidate, float, Floats]) -> None:
        self.current, self.loss, self._makespans = state

    @property
    def glimpse(self) -> Times:
        """The current candidate's schedules in the first few scenarios."""
        durations, workability = self._blocks[0]
        return schedules(self.current.policy._replace(workability=workability), durations)

    def candidate(self, rules: Dispatch, priority: Floats, like: Candidate | None = None) -> Candidate:
        policy = like.policy if like and like.rules is rules else compile_plan(self.instance, rules)
        if policy.method == BY_DISPATCH:
            policy = policy._replace(order=np.argsort(priority, kind="stable"))
        planned = schedules(policy, self.instance.planned)
        self.monitor.steps += 1
        return Candidate(rules, priority, policy, planned, self.deviation(planned.start[:, 0]))

    def deviation(self, starts: Floats) -> float:
        return self._deviation(self.instance.working(starts))

    def plan(self, candidate: Candidate) -> Plan:
        listed = in_order(self.instance, candidate.rules, candidate.priority)
        return as_a_fixed_order(self.instance, listed, candidate.policy) if self._fixed_order else listed

    def attempt(self, candidate: Candidate, most_loss: float) -> float:
        """Make it the current one if its loss is no more than that. Returns its loss, or an estimate."""
        if self.locks and self.locks.lateness(candidate.planned.start[:, 0]) > self._most_late:
            return math.inf
        commits = self._fixed_order and len(self._blocks) > 1
        policy = compile_plan(self.instance, self.plan(candidate)) if commits else candidate.policy
        first = self._run(policy, 0)
        self.monitor.steps += 1
        if len(self._blocks) > 1:
            worse = first[0] - self._makespans[:_FIRST_SCENARIOS]
            if self.loss + worse.mean() - 1.5 * worse.std() / math.sqrt(_FIRST_SCENARIOS) > most_loss + 1e-9:
                return self.loss + float(worse.mean())
        rest = map_threads(lambda block: self._run(policy, block), range(1, len(self._blocks)))
        makespans, broken = np.hstack([first, *rest])
        self.monitor.steps += len(makespans) // _SCENARIOS_IN_A_STEP
        loss = float(np.sort(makespans) @ self._weights) - self._base if broken.sum() <= self._most_broken else math.inf
        if loss <= most_loss + 1e-9:
            self.current, self.loss, self._makespans = candidate, loss, makespans
            self.accepted.append((loss, candidate))
        return loss

    def _run(self, policy: Policy, block: int) -> Floats:
        """By scenario: the makespan, and whether a maximum lag is broken."""
        durations, workability = self._blocks[block]
        policy = policy._replace(workability=workability)
        times, broken = schedules(policy, durations), np.zeros(durations.shape[1], np.bool_)
        if len(policy.max_lags.lag):
            mark_broken_lags(policy, times, broken)
        return np.array([self.instance.working(times.finish.max(axis=0)), broken])
