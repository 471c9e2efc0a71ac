"""Encodings for fixed orders under maximum lags, and the moves between them.

An encoding's list is scheduled on durations of its own, so that a job can be allowed for as longer or shorter than
planned. Jobs are held back as that schedule needs, and so their times follow every change of the list.
"""

import math
from copy import deepcopy
from typing import NamedTuple

import networkx as nx
import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.model.validation.errors import LoopError
from riskplanner.simulation.instance.arrays import Ints, Policy, joined, plain_arcs
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import with_arcs
from riskplanner.solvers.common.activity_lists import ActivityLists
from riskplanner.solvers.common.activity_lists.decoding import ChainedOrder, decode
from riskplanner.solvers.common.activity_lists.moves import push_ahead, swap_two
from riskplanner.solvers.common.precedence import start_lags
from riskplanner.solvers.common.priority_rules import linked_order
from riskplanner.solvers.common.serial_generation import ALL_PLACED

Wait = tuple[int, int]


class Encoding(NamedTuple):
    """By each of `waits`, the second job waits for the first to finish. `links` has them with the project's own.

    No job is scheduled before its time in `releases`. `margins` are added afterwards to the times until which jobs
    are held; at minus infinity, a job is not held.
    """

    order: Ints
    durations: Floats
    releases: Floats
    margins: Floats
    waits: tuple[Wait, ...]
    links: Policy


class Solution(NamedTuple):
    """An encoding worked out. `network` has all arcs, on the true calendars; `needed` are holds less margins."""

    encoding: Encoding
    start: Floats
    chained: ChainedOrder
    network: Policy
    needed: Floats

    @property
    def holds(self) -> Floats:
        return self.needed + self.encoding.margins

    def plan(self, lists: ActivityLists, held: Ints) -> PartialOrder:
        """With the holds of the `held` jobs."""
        holds = np.zeros(len(self.needed))
        holds[held] = self.holds[held]
        plan, jobs = lists.plan(self.chained._replace(hold=holds)), lists.instance.project.jobs
        waits = [(jobs[earlier].id, jobs[later].id) for earlier, later in self.encoding.waits]
        return replace(plan, arcs=tuple(dict.fromkeys((*plan.arcs, *waits))))


def decoded(lists: ActivityLists, exact: Instance, encoding: Encoding) -> Solution | None:
    """None if the list has no schedule on the encoding's durations."""
    links, floors = encoding.links, np.maximum(encoding.links.not_before, encoding.releases)
    problem = lists.on(encoding.durations)._replace(incoming=links.incoming, outgoing=links.outgoing, not_before=floors)
    if decode(problem, encoding.order, lists.room) != ALL_PLACED:
        return None
    chained, lags = deepcopy(lists.room.chained), lists.instance.max_lags
    start, needed = lists.room.schedule.start.copy(), np.full(exact.size, -np.inf)
    needed[lags.tail] = encoding.releases[lags.tail]
    np.maximum.at(needed, lags.tail, start[lags.head] - start_lags(lags, encoding.durations))
    arcs = joined(plain_arcs(chained.flow.arcs()), plain_arcs(encoding.waits))
    return Solution(encoding, start, chained, with_arcs(exact, arcs), needed)


class Neighbourhood:
    """`spread` is by how much each job's time varies."""

    def __init__(self, instance: Instance, spread: Floats, random: np.random.Generator) -> None:
        self._instance, self._spread, self._random = instance, spread, random
        self._anchors = np.unique(instance.max_lags.tail)
        tied = nx.Graph(zip(instance.max_lags.tail.tolist(), instance.max_lags.head.tolist(), strict=True))
        self._groups = [sorted(group) for group in nx.connected_components(tied)]
        self._usual = float(np.sqrt(np.mean(spread[spread > 0] ** 2))) if spread.any() else 1.0

    def _size(self) -> float:
        """Steps of all sizes, since the chance of a break is steep in some places and flat in others."""
        return float(self._random.standard_normal() * 2 ** self._random.uniform(-4, 2))

    def _turns(self, solution: Solution) -> tuple[Floats, Floats]:
        """Jobs that maximum lags tie together move as a group. By job, its group's turn (or -1) and start."""
        turns, starts = np.full(len(solution.start), -1.0), np.zeros(len(solution.start))
        for turn, (start, group) in enumerate(sorted((solution.start[each].min(), each) for each in self._groups)):
            turns[group], starts[group] = turn, start
        return turns, starts

    def spaced_out(self, solution: Solution, stretch: float) -> Encoding:
        """A cautious encoding: buffers between the groups stretch it so many times. Inside a group, none is held."""
        (turns, starts), margins = self._turns(solution), np.zeros(len(solution.start))
        span = (solution.start + solution.encoding.durations).max()
        releases = starts + (stretch - 1) * span * np.maximum(turns, 0) / len(self._groups)
        margins[self._instance.max_lags.head] = -np.inf
        order = linked_order(
            self._instance, np.where(turns < 0, stretch * solution.start, releases + solution.start - starts)
        )
        return solution.encoding._replace(order=order, releases=releases, margins=margins)

    def other_releases(self, solution: Solution) -> Encoding:
        """For one group, for all from there on, or for all in proportion."""
        (turns, starts), die, releases = self._turns(solution), self._random.random(), solution.encoding.releases
        turn = self._random.integers(len(self._groups))
        if die < 0.2:
            return solution.encoding._replace(releases=releases * math.exp(self._size() / 30))
        moved = turns == turn if die < 0.6 else turns >= turn
        return solution.encoding._replace(releases=np.where(moved, starts + self._size() * self._usual, releases))

    def other_margins(self, solution: Solution) -> Solution:
        """For one job, for all that are held until later, for its group, or for all groups from there on."""
        job, die, margins = self._random.choice(self._anchors), self._random.random(), solution.encoding.margins.copy()
        if die < 0.15 or np.isinf(margins[job]):
            margins[job] = 0 if np.isinf(margins[job]) else -np.inf
        elif die < 0.5:
            margins[job] += self._size() * self._usual
        elif die < 0.6:
            margins[solution.needed >= solution.needed[job]] += self._size() * self._usual
        else:
            turns, _ = self._turns(solution)
            margins[turns == turns[job] if die < 0.75 else turns >= turns[job]] += self._size() * self._usual
        return solution._replace(encoding=solution.encoding._replace(margins=margins))

    def other_durations(self, encoding: Encoding) -> Encoding:
        """For one job, some, or all."""
        die, change = self._random.random(), np.zeros(len(encoding.order))
        if die < 0.6:
            job = self._random.integers(len(change))
            change[job] = self._size() * max(self._spread[job], self._usual / 2)
        else:
            change = self._size() * self._spread * (self._random.random(len(change)) < (0.3 if die < 0.8 else 1))
        return encoding._replace(durations=np.maximum(encoding.durations + change, 0))

    def other_order(self, encoding: Encoding) -> Encoding:
        order, links, random = encoding.order.copy(), encoding.links, self._random
        if random.random() < 0.3:
            swap_two(links.incoming, links.outgoing, order, random.random(), random.random())
        else:
            place = int(random.integers(len(order)))
            push_ahead(links.incoming, order, int(order[place]), max(place - int(random.geometric(0.15)), 0))
        return encoding._replace(order=order)

    def other_waits(self, solution: Solution, broken: Floats) -> Encoding | None:
        """Drop a wait, or let the job that a lag counts from wait for something that holds up the lag's other end.

        `broken` is the chance of breaking each lag.
        """
        encoding, lags, incoming, random = (
            solution.encoding,
            self._instance.max_lags,
            solution.network.incoming,
            self._random,
        )
        if encoding.waits and random.random() < 0.35:
            dropped = encoding.waits[random.integers(len(encoding.waits))]
            margins = encoding.margins.copy()
            margins[dropped[1]] = abs(self._size()) * self._usual  # a hold may do in its place
            kept = tuple(wait for wait in encoding.waits if wait != dropped)
            return self._with_waits(encoding._replace(margins=margins), kept)
        weights = broken + 0.01
        lag = random.choice(len(weights), p=weights / weights.sum())
        job, blocker = int(lags.tail[lag]), int(lags.head[lag])
        for _ in range(random.geometric(0.6)):
            others = [
                each for each in incoming.other[incoming.first[blocker] : incoming.first[blocker + 1]] if each != job
            ]
            blocker = int(random.choice(others)) if others else blocker
        if blocker == job or (blocker, job) in encoding.waits:
            return None
        order, margins = encoding.order.copy(), encoding.margins.copy()
        push_ahead(encoding.links.incoming, order, blocker, int(np.argmax(order == job)))
        margins[job] = -np.inf if random.random() < 0.5 else margins[job]
        return self._with_waits(encoding._replace(order=order, margins=margins), (*encoding.waits, (blocker, job)))

    def _with_waits(self, encoding: Encoding, waits: tuple[Wait, ...]) -> Encoding | None:
        try:
            return encoding._replace(waits=waits, links=with_arcs(self._instance, plain_arcs(waits)))
        except LoopError:
            return None
