"""Annealing on lists of jobs. It is not in the paper; it gives the tree a low cutoff early."""

import random
from collections.abc import Callable

from riskplanner.simulation.instance.arrays import Ints, ints
from riskplanner.solvers.policy_search.sampled_network import Sampled

# Temperatures, as shares of the score.
_HOT, _COLD = 0.006, 0.0001
_FIRST_MOVES_PER_JOB = 20


class ListAnnealing:
    """Moves one job at a time, as far as links allow. Each cooling sets out from the best list, and takes longer.

    `score` rates a list of the network's jobs, and keeps its policy if that is the best so far.
    """

    def __init__(self, sampled: Sampled, order: Ints, score: Callable[[Ints], float], seed: int) -> None:
        self._score, self._random = score, random.Random(seed)
        self._linked: list[set[int]] = [set() for _ in order]
        for one, other in zip(sampled.network.predecessor.tolist(), sampled.successor.tolist(), strict=True):
            self._linked[one].add(other)
            self._linked[other].add(one)
        self._best = self._current = score(order), order.tolist()
        self._moves, self.period = 0, _FIRST_MOVES_PER_JOB * len(order)

    def advance(self, moves: int) -> None:
        for _ in range(moves):
            if self._moves == self.period:
                self._moves, self.period, self._current = 0, 2 * self.period, self._best
            self._moves += 1
            value, order = self._current
            moved = self._neighbour(order)
            if moved == order:
                continue
            # A move changes less of a large project's finish.
            temperature = value * _HOT * (_COLD / _HOT) ** (self._moves / self.period) * min(1, 30 / len(order))
            new = self._score(ints(moved))
            if new <= value + temperature * self._random.expovariate(1):
                self._current = new, moved
                self._best = self._current if new < self._best[0] else self._best

    def _neighbour(self, order: list[int]) -> list[int]:
        moved = order.copy()
        first = last = self._random.randrange(len(order))
        job = moved.pop(first)
        while first > 0 and moved[first - 1] not in self._linked[job]:
            first -= 1
        while last < len(moved) and moved[last] not in self._linked[job]:
            last += 1
        moved.insert(self._random.randint(first, last), job)
        return moved
