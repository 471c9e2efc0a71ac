"""Simulated annealing on the list that a descent follows.

This is not in the paper. A depth-first search of twenty jobs never returns to its first choices, so this makes them.
Unlike `auto`'s annealing it stays on one sample, and moves any competing jobs, not mainly those on a critical path.
"""

import math
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Arcs, Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.common.activity_lists.moves import place_of, score, shift
from riskplanner.solvers.common.chaining.on_scenarios import ScenarioChaining, chain_on_scenarios, scenario_chaining
from riskplanner.solvers.common.sample import Sample

#: The most jobs with scarce resources that a move passes.
_REACH = 16
# In makespans per job with scarce resources.
_FIRST_HEAT, _LAST_HEAT = 0.2, 0.02


class Lists(NamedTuple):
    incoming: Arcs
    outgoing: Arcs
    current: Ints
    best: Ints
    trial: Ints
    contested: Ints  # the places in `current` of jobs with scarce resources
    room: Ints


@inlined
def _propose(lists: Lists, early: int, late: int, kind: float) -> None:
    """The late job goes ahead, or the early one back, or both."""
    for place in range(len(lists.current)):
        lists.trial[place] = lists.current[place]
    if kind < 0.7:
        shift(lists.incoming, lists.trial, late, early, lists.room)
    if kind > 0.3:
        shift(lists.outgoing, lists.trial, place_of(lists.trial, lists.current[early]), late, lists.room)


@inlined
def _adopt(first_demand: Ints, lists: Lists) -> None:
    count = 0
    for place in range(len(lists.trial)):
        job = lists.current[place] = lists.trial[place]
        if first_demand[job] < first_demand[job + 1]:
            lists.contested[count] = place
            count += 1


@kernel
def anneal(chaining: ScenarioChaining, lists: Lists, dice: Floats, climate: tuple[float, float, float]) -> float:
    """Try a move for each row of four uniform `dice` but the first, and return the cost of `lists.best`.

    `climate` is the heat, the standard deviations that a cost adds to the mean, and the best cost so far.
    """
    heat, caution, best = climate
    count, cost = len(lists.contested), np.inf
    for row in range(len(dice)):
        early = int(dice[row, 0] * (count - 1))
        late = early + 1 + int(dice[row, 1] * min(_REACH, count - 1 - early))
        if row:
            _propose(lists, lists.contested[early], lists.contested[late], dice[row, 2])
        chain_on_scenarios(chaining, lists.trial)
        tried = score(chaining.sample.makespans, caution)
        if tried <= cost - heat * math.log(1 - dice[row, 3]):
            cost = tried
            _adopt(chaining.chains.demands.first, lists)
            for place in range(len(lists.best) if cost < best else 0):
                lists.best[place] = lists.current[place]
            best = min(best, cost)
    return best


class Annealing:
    """It aims at the mean makespan plus `caution` standard deviations."""

    def __init__(self, instance: Instance, sample: Sample, order: Ints, random: np.random.Generator) -> None:
        self._instance, self._chaining, self._random = instance, scenario_chaining(instance, sample), random
        self.contested = len(instance.demands.users)
        links, (current, best, trial) = instance.links_only, np.tile(order, (3, 1))
        places, room = np.zeros(self.contested, np.int64), np.zeros((2, len(order)), np.int64)
        self._lists = Lists(links.incoming, links.outgoing, current, best, trial, places, room)
        self._best, self._caution = np.inf, 0.0
        self._scale = float(self.makespans(order).mean()) / max(self.contested, 1)

    @property
    def best_order(self) -> Ints:
        return self._lists.best.copy()

    def restart(self, order: Ints, caution: float) -> None:
        self._lists.current[:], self._caution, self._best = order, caution, np.inf

    def advance(self, moves: int, coolness: float) -> bool:
        """Whether the best list changed. `coolness` runs from 0 to 1 over a run."""
        dice = self._random.random((moves + 1, 4))
        dice[:, 0] = np.sort(dice[:, 0])[::-1]  # from the back, so that each move keeps the chains before it
        heat, before = self._scale * _FIRST_HEAT * (_LAST_HEAT / _FIRST_HEAT) ** coolness, self._best
        self._lists.trial[:] = self._lists.current
        self._best = anneal(self._chaining, self._lists, dice, (heat, self._caution, before))
        return self._best < before

    def makespans(self, order: Ints) -> Floats:
        chain_on_scenarios(self._chaining, order)
        return self._chaining.sample.makespans.copy()

    def plan(self, order: Ints) -> PartialOrder:
        chain_on_scenarios(self._chaining, order)
        return self._chaining.plan(self._instance)
