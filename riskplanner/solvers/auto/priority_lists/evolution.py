"""Improving a priority list and its overtaking limits with an evolution strategy.

All priorities and limits are nudged at random, one way and the opposite way, and both lists are run on the same
few scenarios. The differences add up to a gradient. No scenario is used for long, so the list cannot fit itself to
a sample. Part of each nudge follows traits of the jobs, such as their size: in a large project, where little can be
learnt about each job, that still finds a good rule.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.plans import Dispatch
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.auto.improver import Improver, Setting, between, small_setting
from riskplanner.solvers.auto.priority_lists.bitset_dispatch import LANES, Scenarios
from riskplanner.solvers.auto.priority_lists.evaluation import ListEvaluator
from riskplanner.solvers.auto.priority_lists.event_graph import EventProject
from riskplanner.solvers.common.precedence import earliest_starts, neighbours

# Priorities, limits and nudges are in mean durations. Each pair is for the start and the end of the search.
_NUDGE, _LEARNING_RATE = (1.5, 0.35), (0.04, 0.008)
_TRAITS = 0.15
# Limits drift up, so that those that do no good come to hold nothing back.
_DRIFT = 0.002
# How many jobs can be told apart by the nudges of a usual search.
_LEARNABLE = 300
_USES_OF_A_SAMPLE = 4
# What the first limits may be multiplied by, and the share of the makespan that they may cost.
_LOOSENINGS, _BEARABLE = (1, 1.5, 2.5, 5, 20, 1000), 0.05


class Ranking(NamedTuple):
    """By job, in mean durations."""

    priorities: Floats
    limits: Floats


def traits_of(instance: Instance) -> Floats:
    """Traits x jobs, standardised: length, size, work, the work that follows, and the earliest start."""
    demands, durations = instance.demands, instance.typical
    owners, shares = (demands.owners, demands.amount / demands.capacity[demands.resource])
    load = np.bincount(demands.resource, shares * durations[owners])
    size = np.bincount(owners, shares * (load / (load.max() or 1))[demands.resource] ** 2, instance.size)
    ahead, sharers = (size * durations).tolist(), np.diff(instance.links_only.incoming.first).tolist()
    successors = neighbours(instance.links_only.outgoing)
    for job in reversed(instance.links_only.order.tolist()):
        ahead[job] += sum(ahead[other] / sharers[other] for other in successors[job])
    rows = np.array([durations, size, size * durations, np.sqrt(ahead), earliest_starts(instance, durations)])
    return floats((rows - rows.mean(axis=1, keepdims=True)) / np.maximum(rows.std(axis=1, keepdims=True), 1e-9))


class PriorityEvolution(Improver):
    def __init__(self, setting: Setting, project: EventProject, start: Ranking, *, is_fork: bool = False) -> None:
        super().__init__(setting)
        size, self._project = setting.instance.size, project
        self._evaluator, self._traits = (
            ListEvaluator(setting.instance, project, setting.source),
            traits_of(setting.instance),
        )
        self._pairs, self._own = min(max(2000 // size, 1), 16), min((_LEARNABLE / size) ** 0.5, 1)
        self._rounds, self._spread, self._given = 0, 0.0, self._fresh(self._pairs)
        self._point = np.array(start if is_fork else self._loosened(start))
        self._settled = self._point.copy()

    def fork(self, setting: Setting) -> "PriorityEvolution":
        return PriorityEvolution(setting, self._project, Ranking(*self._settled), is_fork=True)

    def _loosened(self, start: Ranking) -> Ranking:
        """With the least limits that do not cost too much. The search can open a gate, but not find a far one."""
        limits = np.outer(_LOOSENINGS, start.limits)
        priorities, blocks = np.tile(start.priorities, (len(limits), 1)), self._given.lengths[:2]
        means = sum(
            self._evaluator.makespans(priorities, limits, self._given._replace(lengths=block[None])).mean(axis=1)
            for block in blocks
        )
        return start._replace(limits=limits[np.argmax(means <= np.min(means) * (1 + _BEARABLE * self._own**2))])

    def _fresh(self, blocks: int) -> Scenarios:
        return self._evaluator.scenarios(self.fresh_scenarios(blocks * LANES), blocks)

    def advance(self, progress: float, most_steps: int) -> int:
        pairs, size = min(self._pairs, max(most_steps // 2, 1)), self.setting.instance.size
        nudge, rate = between(_NUDGE, progress), between(_LEARNING_RATE, progress)
        nudges = self.random.standard_normal((2, pairs, size)) * self._own
        nudges[0] += _TRAITS * self.random.standard_normal((pairs, len(self._traits))) @ self._traits
        nudges[1] += 0.5 * self.random.standard_normal((pairs, 1))
        nudges *= nudge
        tried = (self._point[:, None, None] + np.stack((nudges, -nudges), axis=2)).reshape(2, 2 * pairs, size)
        self._rounds += 1
        if self._rounds % _USES_OF_A_SAMPLE == 0:
            self._given = self._fresh(self._pairs)
        given = self._given._replace(lengths=self._given.lengths[:pairs])
        losses = self._loss(self._evaluator.makespans(tried[0], tried[1], given)).mean(axis=1)

        worse = losses[::2] - losses[1::2]
        self._spread += (float(np.mean(worse**2)) - self._spread) / min(self._rounds, 10 + 40 // pairs)
        if self._spread:
            self._point -= rate * (worse / self._spread**0.5) @ nudges
        self._point[1] += _DRIFT * rate * nudge * pairs
        self._settled += (self._point - self._settled) / (1 + self._rounds / 20)  # which the noise leaves alone
        return 2 * pairs

    def _loss(self, makespans: Floats) -> Floats:
        """For a percentile or a deadline, a smooth step there: scenarios far to either side matter less."""
        setting = self.setting
        if not setting.caution or not setting.sd:
            return makespans
        return np.tanh((makespans - setting.mean - setting.caution * setting.sd) / (3 * setting.sd))

    def plan(self) -> Dispatch:
        given = self._fresh(min(max(4000 // self.setting.instance.size, 2), 32))
        return self._evaluator.plan(self._settled[0], self._settled[1], given)


@cache
def compile_kernels() -> None:
    setting = small_setting()
    PriorityEvolution(setting, EventProject(setting.instance), Ranking(np.arange(2.0), np.ones(2))).plan()
