"""Improving a fixed order by simulated annealing on the list that it is chained from.

Most moves reverse a hand-over that is on the critical path of one of the scenarios. The sample is
replaced every few hundred moves, before the list can fit itself to it.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.calendars.calendar_time import arc_allows
from riskplanner.simulation.instance.arrays import Ints, Policy, Times
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.auto.improver import Improver, Setting, between, small_setting
from riskplanner.solvers.common.activity_lists.moves import place_of, score, shift
from riskplanner.solvers.common.chaining.chains import POOL, ResourceFlow, empty_chains
from riskplanner.solvers.common.chaining.on_scenarios import ScenarioChaining, chain_on_scenarios, scenario_chaining
from riskplanner.solvers.common.sample import Sample, draw_sample

_LANES = 64
_FINAL_LANES = 256
# As shares of the makespan, divided by the number of jobs that need resources.
_HEAT = (0.2, 0.015)
_CRITICAL_SHARE = 0.7
_RANDOM_REACH = 20


class Accepted(NamedTuple):
    """What the list that the search stands at gives on the sample."""

    order: Ints
    times: Times
    flow: ResourceFlow


@inlined
def _accept(accepted: Accepted, order: Ints, times: Times, flow: ResourceFlow, changed: int) -> None:
    """All is as it was before the place `changed`."""
    for place in range(changed, len(order)):
        job = accepted.order[place] = order[place]
        accepted.flow.first[job], accepted.flow.end[job] = flow.first[job], flow.end[job]
        for entry in range(flow.first[job], flow.end[job]):
            accepted.flow.giver[entry] = flow.giver[entry]
        for lane in range(times.start.shape[1]):
            accepted.times.start[job, lane] = times.start[job, lane]
            accepted.times.finish[job, lane] = times.finish[job, lane]


@inlined
def _critical_arc(policy: Policy, accepted: Accepted, lane: int, pick: float, path: Ints) -> tuple[int, int]:
    """Giver and taker of a hand-over on the scenario's critical path, or (POOL, POOL) if there is none."""
    (_, times, flow), incoming = accepted, policy.incoming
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


@inlined
def _propose(policy: Policy, accepted: Accepted, dice: Floats, moved: Ints, path: Ints, room: Ints) -> int:
    """Make `moved` a neighbour of the accepted list. Return the first place that may differ, or -1 for no move."""
    order, jobs = accepted.order, len(moved)
    giver, taker = _critical_arc(policy, accepted, int(dice[0] * accepted.times.start.shape[1]), dice[1], path)
    if giver == POOL:
        return -1
    early, late = place_of(order, giver), place_of(order, taker)
    if dice[2] > _CRITICAL_SHARE:
        early = int(dice[1] * (jobs - 1))
        late = min(early + 1 + int(dice[0] * _RANDOM_REACH), jobs - 1)
    arcs, origin, target = (policy.incoming, late, early) if dice[3] < 0.5 else (policy.outgoing, early, late)
    shift(arcs, moved, origin, target, room)
    return early


@kernel
def anneal(
    policy: Policy, chaining: ScenarioChaining, accepted: Accepted, dice: Floats, caution: float, heat: float
) -> None:
    """Try a move of the accepted list for each row of five uniform `dice`."""
    jobs, cost, sample = len(accepted.order), np.inf, chaining.sample
    path, moved, room = np.empty(2 * jobs, np.int64), np.empty(jobs, np.int64), np.empty((2, jobs), np.int64)
    for row in range(-1, len(dice)):  # first the list itself
        for place in range(jobs):
            moved[place] = accepted.order[place]
        changed = _propose(policy, accepted, dice[row], moved, path, room) if row >= 0 else 0
        if changed >= 0:
            chain_on_scenarios(chaining, moved)
            tried = score(sample.makespans, caution)
            if tried <= cost - heat * math.log(1 - dice[row, 4]):
                cost = tried
                _accept(accepted, moved, sample.times, chaining.chains.flow, changed)


class OrderAnnealing(Improver):
    def __init__(self, setting: Setting, order: Ints) -> None:
        """`order` must respect the links."""
        super().__init__(setting)
        self._instance, self._order = setting.instance, order.copy()
        self._moves = max(60_000 // (setting.instance.size + len(setting.instance.demands.amount)), 4)

    def fork(self, setting: Setting) -> "OrderAnnealing":
        return OrderAnnealing(setting, self._order)

    def _fresh(self, lanes: int) -> Sample:
        sample = draw_sample(self._instance, self.setting.source, lanes, self.fresh_scenarios(lanes))
        return sample if len(self.setting.source.workability.of_job) else sample._replace(workability=None)

    def advance(self, progress: float, most_steps: int) -> int:
        instance, sample, moves = self._instance, self._fresh(_LANES), min(self._moves, most_steps)
        accepted = Accepted(self._order, sample.times, empty_chains(instance.demands).flow)
        heat = self.setting.mean * between(_HEAT, progress) / max(len(instance.demands.users), 1)
        chaining, dice = scenario_chaining(instance, sample), self.random.random((moves, 5))
        anneal(instance.links_only, chaining, accepted, dice, self.setting.caution, heat)
        return moves

    def plan(self) -> PartialOrder:
        chaining = scenario_chaining(self._instance, self._fresh(_FINAL_LANES))
        chain_on_scenarios(chaining, self._order)
        return chaining.plan(self._instance)


def compile_for(project: Project) -> None:
    annealing = OrderAnnealing(small_setting(project), np.arange(2))
    annealing.advance(0, 1)
    annealing.plan()


@cache
def compile_kernels() -> None:
    compile_for(SMALL_PROJECT)
