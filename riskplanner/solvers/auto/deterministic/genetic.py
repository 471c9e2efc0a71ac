"""The shortest schedule for fixed durations, by a genetic search on justified schedules.

A child takes a stretch of time from its father, the one that uses resources best of a few tried, and orders its
other jobs as its mother does. It replaces a member that it is like, or else the worst. What counts as alike
shrinks during the search, which keeps the population varied until near the end.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints, floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.auto.deterministic.tick_generation import (
    Room,
    TickProblem,
    place,
    problem_of,
    room_for,
    sort_by_keys,
    turn_round,
)
from riskplanner.solvers.auto.priority_lists.event_graph import Small
from riskplanner.solvers.common.precedence import latest_starts
from riskplanner.solvers.common.priority_rules import linked_order
from riskplanner.solvers.monitor import Monitor

_DICE = 16
_STRETCHES = 3
# The mean difference of starts, in mean durations, below which schedules are alike at first.
_ALIKE = 1.2
# About how many jobs a core schedules in a second, which with the time limit sets the size of the population.
_JOBS_A_SECOND, _MOST_MEMBERS = 5_000_000, 200


class Population(NamedTuple):
    """Members x jobs. `weights` are the jobs' shares of the scarce resources."""

    orders: Ints
    starts: Small
    makespans: Ints
    weights: Floats


@leaf
def _justified(problem: TickProblem, order: Ints, starts: Ints, room: Room) -> int:
    sort_by_keys(problem.forward, order, room)
    makespan = place(problem, problem.forward, order, starts, room.free)
    makespan = turn_round(problem, problem.backward, order, starts, makespan, room)
    return turn_round(problem, problem.forward, order, starts, makespan, room)


@inlined
def _keep(members: Population, member: int, order: Ints, starts: Ints, makespan: int) -> None:
    members.makespans[member] = makespan
    for job in range(len(order)):
        members.orders[member, job], members.starts[member, job] = order[job], starts[job]


@inlined
def _busiest_stretch(problem: TickProblem, members: Population, father: int, dice: Floats) -> tuple[int, int]:
    makespan, starts = members.makespans[father], members.starts[father]
    width, best, most = int(makespan * (0.1 + 0.65 * dice[0])) + 1, 0, -1.0
    for tried in range(_STRETCHES):
        begin, work = int((makespan + width / 2) * dice[1 + tried] - 0.75 * width), 0.0
        begin = max(min(begin, makespan - width), 0)
        for job in range(len(starts)):
            work += members.weights[job] * max(
                min(starts[job] + problem.length[job], begin + width) - max(starts[job], begin), 0
            )
        best, most = (begin, work) if work > most else (best, most)
    return best, best + width


@inlined
def _cross(problem: TickProblem, members: Population, dice: Floats, order: Ints, keys: Ints) -> None:
    count, jobs = members.starts.shape
    father, rival, mother = int(dice[4] * count), int(dice[5] * count), int(dice[6] * count)
    father = rival if members.makespans[rival] < members.makespans[father] else father
    begin, end = _busiest_stretch(problem, members, father, dice)
    for job in range(jobs):
        own, other = members.starts[father, job], members.starts[mother, job]
        order[job] = members.orders[mother, job]
        keys[job] = min(other, begin) if own < begin else max(other, end) if own >= end else own
    for mutation in range(int(4 * dice[7])):
        reach = 0.3 * members.makespans[father] * (2 * dice[8 + 2 * mutation] - 1)
        keys[int(dice[9 + 2 * mutation] * jobs)] += int(reach)


@leaf
def _distance(one: Small, other: Small) -> int:
    total = 0
    for job in range(len(one)):
        total += max(one[job], other[job]) - min(one[job], other[job])
    return total


@leaf
def _rival(members: Population, child: Small, makespan: int, alike: int) -> int:
    """The worst of the members that the child is like, or of all; or -1 if it is like a better one."""
    makespans, worst, twin = members.makespans, 0, -1
    for member in range(len(makespans)):
        if makespans[member] > makespans[worst]:
            worst = member
    if makespan > makespans[worst]:
        return -1
    for member in range(len(makespans)):
        if _distance(members.starts[member], child) <= alike:
            if makespans[member] < makespan:
                return -1
            if twin < 0 or makespans[member] > makespans[twin]:
                twin = member
    return worst if twin < 0 else twin


@kernel
def breed(problem: TickProblem, members: Population, dice: Floats, alike: int, room: Room) -> None:
    """A child for each row of uniform dice."""
    jobs = len(problem.length)
    order, starts, child = np.empty(jobs, np.int64), np.empty(jobs, np.int64), np.empty(jobs, np.int32)
    for row in range(len(dice)):
        _cross(problem, members, dice[row], order, room.keys)
        makespan = _justified(problem, order, starts, room)
        for job in range(jobs):
            child[job] = starts[job]
        member = _rival(members, child, makespan, alike)
        if member >= 0:
            _keep(members, member, order, starts, makespan)


def genetic_search(instance: Instance, durations: Floats, monitor: Monitor, seed: int, enough: float) -> Floats:
    """The starts of the shortest schedule found. They keep the capacities as far as durations are whole ticks."""
    (problem, tick), demands, jobs = problem_of(instance, durations), instance.demands, instance.size
    room, random, unit = room_for(problem), np.random.default_rng(seed), float(problem.length.mean())
    latest = latest_starts(instance, durations) + durations / 2
    children = monitor.max_steps or monitor.time_limit * _JOBS_A_SECOND / jobs
    size = int(np.clip(children**0.5 / 4 * min(120 / jobs, 1) ** 0.5, 2, _MOST_MEMBERS))
    members = Population(
        orders=np.tile(linked_order(instance, latest), (size, 1)),
        starts=np.zeros((size, jobs), np.int32),
        makespans=np.full(size, 2**62),
        weights=floats(np.bincount(demands.owners, demands.amount / demands.capacity[demands.resource], jobs)),
    )
    while not monitor.steps or not (monitor.expired or members.makespans.min() * tick <= enough):
        if monitor.steps < size:
            # A founder is the child of a rough schedule with itself. It takes the first place that is empty.
            noise, dice = 6 * unit * min(monitor.steps / 10, 1) * random.random(jobs), np.zeros((1, _DICE))
            members.starts[monitor.steps] = (latest - latest.min()) / tick + noise
            dice[0, 4:7] = (monitor.steps + 0.5) / size
            breed(problem, members, dice, -1, room)
            monitor.steps += 1
        else:
            steps = monitor.steps_allowed(max(20_000 // (jobs * len(problem.stock)), 1))
            alike = int(_ALIKE * unit * jobs * max(1 - 1.05 * monitor.progress, 0))
            breed(problem, members, random.random((steps, _DICE)), alike, room)
            monitor.steps += steps
    return floats(members.starts[members.makespans.argmin()] * tick)


@cache
def compile_kernels() -> None:
    instance = Instance(SMALL_PROJECT)
    genetic_search(instance, instance.planned, Monitor(max_steps=3), 0, 0)
