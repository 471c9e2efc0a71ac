"""Upper bounds from priority lists (section 6.1): the best of ten rules, annealing, and the policy of a list."""

import random
from collections.abc import Callable, Iterator

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints, ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.bit_sets import WIDTH, lowest, others
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.common.priority_rules import RULES, dispatched, linked_order, rule_order
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.policy_search.and_or_schedule import Schedule, follow_links, follow_wait, place
from riskplanner.solvers.policy_search.forbidden_sets import ForbiddenSets
from riskplanner.solvers.policy_search.incumbent import total
from riskplanner.solvers.policy_search.sampled_network import SampledNetwork, SampledProject, last_finish

# Temperatures, as shares of the score.
_HOT, _COLD = 0.006, 0.0001
_FIRST_MOVES_PER_JOB = 20


def ten_rules(instance: Instance, durations: Floats) -> Iterator[Ints]:
    """The shared rules, then most direct successors and greatest use of resources."""
    for rule in RULES:
        yield rule_order(instance, rule, durations)
    yield np.argsort(-np.diff(instance.links_only.outgoing.first), kind="stable")
    demands = instance.demands
    use = np.bincount(demands.owners, demands.amount / demands.capacity[demands.resource], instance.size)
    yield np.argsort(-use * durations, kind="stable")


def best_rule_list(instance: Instance, durations: Floats, monitor: Monitor) -> Ints:
    """The jobs by their starts in the shortest of the rules' schedules."""
    found = []
    for order in ten_rules(instance, durations):
        found.append(dispatched(instance, order, durations))
        if monitor.interrupted:
            break
    return linked_order(instance, min(found, key=lambda starts: (starts + durations).max()))


class ListAnnealing:
    """Not in the paper; it gives the tree a low cutoff early. It moves one job at a time, as far as links allow.

    Each cooling sets out from the best list, and takes longer.
    `score` rates a list of the network's jobs, and keeps its policy if that is the best so far.
    """

    def __init__(self, sampled: SampledProject, order: Ints, score: Callable[[Ints], float], seed: int) -> None:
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


@inlined
def _first_to_finish(finishes: Ints, members: int) -> int:
    first = lowest(members)
    while members:
        first, members = lowest(members) if finishes[lowest(members)] < finishes[first] else first, others(members)
    return first


@kernel
def policy_of_list(
    network: SampledNetwork, sets: ForbiddenSets, schedule: Schedule, order: Ints, singly: bool, waits: Ints
) -> int:
    """The last job of each set waits: for any other, or `singly` for the one that ends first on average.

    Fills in the makespans, and the two rows of `waits` with the jobs and members of those waits that are not
    implied. Returns how many there are.
    """
    containing, held, words = sets.containing, schedule.held, sets.containing.shape[1]
    last_in, later = np.zeros((len(order), words), np.int64), np.zeros(words, np.int64)
    for position in range(len(order) - 1, -1, -1):
        for word in range(1, words):
            last_in[position, word] = containing[order[position], word] & ~later[word]
            later[word] |= containing[order[position], word]
    finishes, count = np.zeros(len(order), np.int64), 0
    for position in range(len(order)):
        job = order[position]
        follow_links(network, containing, schedule, job)
        for word in range(1, words):
            while last_in[position, word] & ~held[-1, word]:
                conflict = (word - 1) * WIDTH + lowest(last_in[position, word] & ~held[-1, word])
                members = sets.members[conflict] ^ 1 << job
                members = 1 << _first_to_finish(finishes, members) if singly else members
                follow_wait(containing, schedule, members)
                waits[0, count], waits[1, count], count = job, members, count + 1
        place(network, schedule, job)
        finishes[job] = total(schedule.finish[job]) if singly else 0
    last_finish(network, schedule.finish, schedule.makespan)
    return count
