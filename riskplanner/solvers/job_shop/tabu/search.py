"""Tabu search on fixed durations, for projects whose resources are single machines (section 5.3.3).

One run is TSAB. Where the paper stops, new runs set out from between two good orders, as in Nowicki and
Smutnicki's later i-TSAB.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from riskplanner.simulation.instance.arrays import Ints, first_of, ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.priority_rules import linked_order
from riskplanner.solvers.job_shop.deterministic import BACK, FRONT, DeterministicProblem
from riskplanner.solvers.job_shop.orders import Order, Solution
from riskplanner.solvers.job_shop.random_numbers import new_stream
from riskplanner.solvers.job_shop.tabu import moves
from riskplanner.solvers.job_shop.tabu.disjunctive_graph import LINK, Graph, arrange
from riskplanner.solvers.job_shop.tabu.moves import AT_RANDOM, CURRENT, ELITE, RECORD, SAVED, STALLED, TO_BEAT
from riskplanner.solvers.monitor import Monitor

# Jobs and links that a kernel call may pass over. It makes each call last some milliseconds.
_ENTRIES_A_CALL = 10_000_000
# Moves with no record, for each job, after which a run jumps back.
_PATIENCE = 15
# What a new run counts as, so that a step limit bounds the work also where runs end at once.
_STEPS_A_START = 50
# The good orders that are kept, and the share of their first mean distance by which they must differ at first.
_POPULATION, _SPREAD = 12, 0.3


class _Member(NamedTuple):
    """`jobs` are in order of time, and `turns` say when each demand is served on its machine."""

    makespan: float
    jobs: Ints
    turns: Ints


def make_graph(instance: Instance, problem: DeterministicProblem) -> Graph:
    jobs, links, demands = instance.size, instance.links, instance.demands
    idle, sides = np.flatnonzero(np.diff(demands.first) == 0), []
    for side, (owner, other) in enumerate(((links.head, links.tail), (links.tail, links.head))):
        floors = problem.release if side == FRONT else np.zeros(jobs)
        floored = np.flatnonzero((floors > 0) | (np.bincount(owner, minlength=jobs) == 0))
        parts = (  # each entry's job, the job ahead, the gap and the machine
            (instance.demands.owners, jobs, 0.0, demands.resource),
            (idle, jobs, 0.0, LINK),
            (owner, other, problem.gap, LINK),
            (floored, jobs, floors[floored], LINK),
        )
        entries = np.concatenate([np.column_stack(np.broadcast_arrays(*part)) for part in parts])
        sides.append(entries[np.argsort(entries[:, 0], kind="stable")])
    table = np.zeros((4, 2, max(map(len, sides))))
    for side in (FRONT, BACK):
        table[:, side, : len(sides[side])] = sides[side].T
    never_last = links.tail[problem.gap + problem.duration[links.head] > 0]
    order, place, held = np.zeros((3, jobs), np.uint32)
    return Graph(
        first=np.array([first_of(np.bincount(ints(entries[:, 0]))) for entries in sides], np.uint32),
        ahead=table[1].astype(np.uint32),
        gap=table[2],
        machine=ints(table[3]),
        duration=problem.duration,
        reach=np.zeros((2, jobs + 1)),
        order=order,
        place=place,
        last=np.setdiff1d(np.arange(jobs), never_last).astype(np.uint32),
        follows=np.zeros(jobs + 1, np.bool_),
        held=held,
    )


class TabuSearch:
    """A search that goes on from call to call. `best` is the shortest order that it has met."""

    def __init__(
        self, instance: Instance, problem: DeterministicProblem, monitor: Monitor, start: Order, seed: int = 0
    ) -> None:
        self.problem, self._instance, self._monitor = problem, instance, monitor
        self._random = np.random.default_rng(seed % 2**64)
        self._graph = make_graph(instance, problem)
        self._state = moves.new_state(instance.size, new_stream(self._random))
        self._moves_a_call = max(_ENTRIES_A_CALL // self._graph.ahead.size, 1)
        self._machine_entries = np.flatnonzero(self._graph.machine[FRONT, : self._graph.first[FRONT, -1]] != LINK)
        self._owners = instance.demands.owners
        self._members: list[_Member] = []
        self._spread = 0.0
        self.best = self._found(start.jobs)

    def improvements(self, until: float = 1, patience: float = math.inf) -> Iterator[Solution]:
        """Ever shorter orders, until `patience` steps bring none: the paper's findBestTabu."""
        monitor, began = self._monitor, self._monitor.progress
        improved = monitor.steps
        while not monitor.reached(until) and monitor.steps - improved < patience:
            for found in self._run(self._next_start(), until, _PATIENCE * self._instance.size, -math.inf):
                improved = monitor.steps
                yield found
            self._admit(self._record(), (monitor.progress - began) / (until - began))

    def within(self, ceiling: float, start: Order | None, patience: int, until: float = 1) -> Iterator[Solution]:
        """The orders that one run meets with a makespan within the ceiling: the paper's findNextTabu.

        Without a `start`, it sets out from between the good orders that are known.
        """
        yield from self._run(start.jobs if start else self._next_start(), until, patience, ceiling)
        if start is None:
            self._admit(self._record(), 1)

    def _run(self, start: Ints, until: float, patience: int, ceiling: float) -> Iterator[Solution]:
        """TSAB. It gives each order within the ceiling, and now and then a new `best`."""
        monitor, state, problem = self._monitor, self._state, self.problem
        counts, makespans = state.counts, state.makespans
        makespans[RECORD] = self._arrange(start)
        makespans[TO_BEAT], counts[:], state.tabu[:], state.elite[0] = (
            makespans[RECORD] - problem.grain / 2,
            0,
            0,
            start,
        )
        pool, pooled = [start], 0
        monitor.steps += monitor.steps_allowed(_STEPS_A_START + 1, until) - 1
        while not monitor.reached(until):
            most = monitor.steps_allowed(self._moves_a_call, until)
            monitor.steps += moves.advance(self._graph, state, most, patience, ceiling, problem.grain)
            if makespans[RECORD] <= problem.below(self.best.makespan):
                current = ints(self._graph.order)
                self.best = self._found(self._record())
                self._arrange(current)
                yield self.best
            if makespans[CURRENT] <= ceiling:
                yield Solution(self._order(), float(makespans[CURRENT]))
            if counts[STALLED] >= patience:  # jump back to the latest elite order, and leave it another way
                saved = range(max(pooled, counts[SAVED] - ELITE) + 1, counts[SAVED] + 1)
                pool, pooled = [*pool, *(ints(state.elite[each % ELITE]) for each in saved)][-ELITE:], counts[SAVED]
                if not pool:
                    return
                self._arrange(pool.pop())
                counts[STALLED], counts[AT_RANDOM], state.tabu[:] = 0, 1, 0

    def _next_start(self) -> Ints:
        if not self._members:
            return self.best.order.jobs
        if len(self._members) < _POPULATION:
            return self._relink(
                self._members[0].jobs, linked_order(self._instance, self._random.random(self._instance.size)), 0.7
            )
        one, other = self._random.choice(len(self._members), 2, replace=False)
        return self._relink(self._members[one].jobs, self._members[other].jobs, self._random.uniform(0.25, 0.5))

    def _relink(self, one: Ints, other: Ints, share: float) -> Ints:
        """An order that lies this share of the way to the other. It keeps what both agree on, and so the links."""
        return np.argsort((1 - share) * np.argsort(one) + share * np.argsort(other), kind="stable")

    def _admit(self, jobs: Ints, progress: float) -> None:
        """Keep the best orders that lie some way apart. That distance shrinks to nothing as the search goes on."""
        makespan, graph = self._arrange(jobs), self._graph
        by_time = linked_order(self._instance, graph.reach[FRONT, :-1] - graph.duration / 2)
        turns = np.argsort(np.lexsort((graph.place[self._owners], self._instance.demands.resource)))
        members = sorted([_Member(makespan, by_time, turns), *self._members], key=lambda each: each.makespan)
        if len(members) > _POPULATION:
            table = np.array([each.turns for each in members])
            distance = np.array([np.abs(table - row).sum(axis=1) for row in table], float)
            self._spread = self._spread or _SPREAD * float(distance.mean())
            distance[np.triu_indices(len(members))] = np.inf
            to_better = distance.min(axis=1)
            del members[to_better.argmin() if to_better.min() <= self._spread * max(1 - progress, 0) else -1]
        self._members = members

    def _arrange(self, jobs: Ints) -> float:
        self._state.makespans[CURRENT] = makespan = arrange(self._graph, jobs, len(self._instance.demands.capacity))
        return makespan

    def _record(self) -> Ints:
        return ints(self._state.elite[self._state.counts[SAVED] % ELITE])

    def _found(self, jobs: Ints) -> Solution:
        makespan = self._arrange(jobs)
        return Solution(self._order(), makespan)

    def _order(self) -> Order:
        givers = ints(self._graph.ahead[FRONT][self._machine_entries])
        real = givers < self._instance.size
        return Order(ints(self._graph.order), first_of(real)[self._instance.demands.first], givers[real])
