"""Improving a fixed order by simulated annealing on the list that it is chained from.

Most moves reverse a hand-over that is on the critical path of one of the scenarios. The sample is
replaced every few hundred moves, before the list can fit itself to it.
"""

import math
from functools import cache

import numpy as np

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.calendars.calendar_time import arc_allows
from riskplanner.simulation.instance.arrays import Ints, Policy
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.auto.improver import Improver, Setting, between, small_setting
from riskplanner.solvers.common.activity_lists.moves import place_of, score, shift
from riskplanner.solvers.common.chaining.chains import POOL
from riskplanner.solvers.common.chaining.on_scenarios import ScenarioChaining, chain_on_scenarios, scenario_chaining
from riskplanner.solvers.common.sample import Sample, draw_sample

_LANES = 64
_FINAL_LANES = 256
# As shares of the makespan, divided by the number of jobs that need resources.
_HEAT = (0.2, 0.015)
_CRITICAL_SHARE = 0.7
_RANDOM_REACH = 20


@inlined
def _critical_arc(policy: Policy, chained: ScenarioChaining, lane: int, pick: float, path: Ints) -> tuple[int, int]:
    """Giver and taker of a hand-over on the scenario's critical path, or (POOL, POOL) if there is none."""
    times, flow, incoming = chained.sample.times, chained.chains.flow, policy.incoming
    (_, start, finish), job, count = times, 0, 0
    for other in range(len(finish)):
        job = other if finish[other, lane] > finish[job, lane] else job
    while job != POOL:
        cause = POOL
        for arc in range(incoming.first[job], incoming.first[job + 1]):
            other = incoming.other[arc]
            if arc_allows(policy.calendars, incoming, arc, other, job, times, lane) >= start[job, lane]:
                cause = other
        for entry in range(flow.first[job], flow.end[job]):
            giver = flow.giver[entry]
            if cause == POOL and giver != POOL and finish[giver, lane] >= start[job, lane]:
                cause, path[2 * count], path[2 * count + 1] = giver, giver, job
                count += 1
        job = cause
    chosen = int(pick * count)
    return (path[2 * chosen], path[2 * chosen + 1]) if count else (POOL, POOL)


@kernel
def anneal(
    policy: Policy, both: tuple[ScenarioChaining, ...], order: Ints, dice: Floats, caution: float, heat: float
) -> None:
    """Try a move of `order` for each row of five uniform `dice`. One of `both` keeps the list, and one tries a move."""
    jobs, lanes = both[0].sample.times.duration.shape
    path, moved, room = np.empty(2 * jobs, np.int64), np.empty(jobs, np.int64), np.empty((2, jobs), np.int64)
    chain_on_scenarios(both[0], order)
    kept, cost = 0, score(both[0].sample.makespans, caution)
    for row in range(len(dice)):
        giver, taker = _critical_arc(policy, both[kept], int(dice[row, 0] * lanes), dice[row, 1], path)
        if giver == POOL:
            continue
        early, late = place_of(order, giver), place_of(order, taker)
        if dice[row, 2] > _CRITICAL_SHARE:
            early = int(dice[row, 1] * (jobs - 1))
            late = min(early + 1 + int(dice[row, 0] * _RANDOM_REACH), jobs - 1)
        for place in range(jobs):
            moved[place] = order[place]
        if dice[row, 3] < 0.5:
            shift(policy.incoming, moved, late, early, room)
        else:
            shift(policy.outgoing, moved, early, late, room)
        chain_on_scenarios(both[1 - kept], moved)
        tried = score(both[1 - kept].sample.makespans, caution)
        if tried <= cost - heat * math.log(1 - dice[row, 4]):
            kept, cost = 1 - kept, tried
            for place in range(early, late + 1):
                order[place] = moved[place]


class OrderAnnealing(Improver):
    def __init__(self, setting: Setting, order: Ints) -> None:
        """`order` must respect the links."""
        super().__init__(setting)
        self._instance, self._order = setting.instance, order.copy()
        self._moves = max(60_000 // (setting.instance.size + len(setting.instance.demands.amount)), 4)

    def fork(self, setting: Setting) -> "OrderAnnealing":
        return OrderAnnealing(setting, self._order)

    def _fresh(self, lanes: int) -> Sample:
        return draw_sample(self._instance, self.setting.source, lanes, self.fresh_scenarios(lanes))

    def advance(self, progress: float, most_steps: int) -> int:
        instance, sample, moves = self._instance, self._fresh(_LANES), min(self._moves, most_steps)
        both = scenario_chaining(instance, sample), scenario_chaining(instance, sample)
        heat = self.setting.mean * between(_HEAT, progress) / max(len(instance.demands.users), 1)
        anneal(instance.links_only, both, self._order, self.random.random((moves, 5)), self.setting.caution, heat)
        return moves

    def plan(self) -> PartialOrder:
        chaining = scenario_chaining(self._instance, self._fresh(_FINAL_LANES))
        chain_on_scenarios(chaining, self._order)
        return chaining.plan(self._instance)


@cache
def compile_kernels() -> None:
    annealing = OrderAnnealing(small_setting(), np.arange(2))
    annealing.advance(0, 1)
    annealing.plan()
