"""Simulated annealing on the list that a descent follows.

This is not in the paper. A depth-first search of twenty jobs never returns to its first choices, so this makes them.
"""

import math
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.common.chaining.on_scenarios import Holdings, Network, descend, empty_network, hand_over_plan
from riskplanner.solvers.common.sample import Precedence, Sample, own_copy, total_of

_FORWARD, _STAYS, _BACK = range(3)
#: The most jobs with scarce resources that a move passes.
_REACH = 16
# In makespans per job with scarce resources.
_FIRST_HEAT, _LAST_HEAT = 0.2, 0.02


class Lists(NamedTuple):
    current: Ints
    best: Ints
    trial: Ints
    way: Ints  # by job, in a move
    contested: Ints  # the places in `current` of jobs with scarce resources


@inlined
def _cost(makespans: Floats, caution: float) -> float:
    mean, squares = total_of(makespans) / len(makespans), 0.0
    for lane in range(len(makespans) if caution else 0):
        squares += (makespans[lane] - mean) ** 2
    return mean + caution * math.sqrt(squares / len(makespans))


@inlined
def _propose(precedence: Precedence, lists: Lists, early: int, late: int, kind: float) -> None:
    """The late job goes forward, or the early one back, or both. Each takes along those that its links tie to it."""
    first, tail, current = precedence.first, precedence.tail, lists.current
    for place in range(len(lists.current)):
        lists.trial[place], lists.way[place] = lists.current[place], _STAYS
    if kind < 0.7:
        lists.way[current[late]] = _FORWARD
        for place in range(late, early, -1):
            job = current[place]
            for arc in range(first[job], first[job + 1] if lists.way[job] == _FORWARD else 0):
                lists.way[tail[arc]] = _FORWARD
    if kind > 0.3:
        lists.way[current[early]] = _BACK
        for place in range(early, late + 1):
            job = current[place]
            for arc in range(first[job], first[job + 1]):
                lists.way[job] = _BACK if lists.way[tail[arc]] == _BACK else lists.way[job]
    filled = early
    for way in (_FORWARD, _STAYS, _BACK):
        for place in range(early, late + 1):
            if lists.way[lists.current[place]] == way:
                lists.trial[filled] = lists.current[place]
                filled += 1


@inlined
def _adopt(first_demand: Ints, lists: Lists) -> None:
    count = 0
    for place in range(len(lists.trial)):
        job = lists.current[place] = lists.trial[place]
        if first_demand[job] < first_demand[job + 1]:
            lists.contested[count] = place
            count += 1


@kernel
def anneal(
    sample: Sample, network: Network, held: Holdings, lists: Lists, dice: Floats, climate: tuple[float, float, float]
) -> float:
    """Try a move for each row of four uniform `dice` but the first, and return the cost of `lists.best`.

    `climate` is the heat, the standard deviations that a cost adds to the mean, and the best cost so far.
    """
    heat, caution, best = climate
    count, cost = len(lists.contested), np.inf
    for row in range(len(dice)):
        early = int(dice[row, 0] * (count - 1))
        late = early + 1 + int(dice[row, 1] * min(_REACH, count - 1 - early))
        if row:
            _propose(sample.precedence, lists, lists.contested[early], lists.contested[late], dice[row, 2])
        descend(sample, network, held, lists.trial)
        tried = _cost(sample.makespans, caution)
        if tried <= cost - heat * math.log(1 - dice[row, 3]):
            cost = tried
            _adopt(held.demands.first, lists)
            for place in range(len(lists.best) if cost < best else 0):
                lists.best[place] = lists.current[place]
            best = min(best, cost)
    return best


class Annealing:
    """It aims at the mean makespan plus `caution` standard deviations, which is smoother than a percentile."""

    def __init__(self, instance: Instance, sample: Sample, order: Ints, random: np.random.Generator) -> None:
        self._instance, self._sample, self._random = instance, own_copy(sample), random
        self._network, self._held = empty_network(instance)
        self.contested = int(np.count_nonzero(np.diff(instance.demands.first)))
        copies = (order.copy() for _ in range(4))
        self._lists = Lists._make((*copies, np.zeros(self.contested, np.int64)))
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
        dice[:, 0] = np.sort(dice[:, 0])[::-1]  # from the back, so that each move keeps the network before it
        heat, before = self._scale * _FIRST_HEAT * (_LAST_HEAT / _FIRST_HEAT) ** coolness, self._best
        self._lists.trial[:] = self._lists.current
        self._best = anneal(self._sample, self._network, self._held, self._lists, dice, (heat, self._caution, before))
        return self._best < before

    def makespans(self, order: Ints) -> Floats:
        descend(self._sample, self._network, self._held, order)
        return self._sample.makespans.copy()

    def plan(self, order: Ints) -> PartialOrder:
        descend(self._sample, self._network, self._held, order)
        return hand_over_plan(self._instance, self._network, self._held)
