"""Schedules for fixed durations from lists of jobs, by the serial generation scheme and justification.

Unlike `common/serial_generation`, this rounds times to ticks and knows no maximum lags. In return it is 4 times as
fast on PSPLIB's projects of 30 jobs, and 9 times on those of 120.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints, first_of
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import leaf
from riskplanner.simulation.jit.search_intrinsics import at, put
from riskplanner.solvers.auto.packed_demands import integer_demands, packed
from riskplanner.solvers.common.precedence import release_dates, standardised

# A set bit above each of a word's four amounts, which a demand that does not fit borrows from.
_GUARDS = 0x4000_4000_4000_4000
_TICKS_TO_A_JOB = 8
# Ticks times resources, which bounds the memory.
_MOST_AMOUNTS = 8_000_000


class Direction(NamedTuple):
    """Job j starts no sooner than its `floor`, nor than `gap` after each `other` from `first[j]` on."""

    first: Ints
    other: Ints
    gap: Ints
    floor: Ints


class TickProblem(NamedTuple):
    """In whole ticks. Seen `backward`, time runs from the finish, and a job's start is its end."""

    length: Ints
    demand: Ints
    stock: Ints
    forward: Direction
    backward: Direction


class Room(NamedTuple):
    """What is free at each tick, and space to sort in."""

    free: Ints
    counts: Ints
    keys: Ints
    spare: Ints


def problem_of(instance: Instance, durations: Floats) -> tuple[TickProblem, float]:
    """With the length of a tick. Durations that are no small multiples of one are rounded."""
    gaps, floors = standardised(instance.links), release_dates(instance, durations)
    mean = float(durations[durations > 0].mean()) if durations.any() else 1.0
    times = 100 * np.concatenate((durations, gaps.at(durations), floors))
    tick = np.gcd.reduce(np.rint(times).astype(np.int64)) / 100 if np.allclose(np.rint(times), times) else 0.0
    tick = tick if tick > mean / 64 else mean / _TICKS_TO_A_JOB
    capacity, amounts = integer_demands(instance, 2000)
    horizon = durations.sum() + np.abs(gaps.at(durations)).sum() + floors.max()
    tick = max(tick, horizon * len(capacity) / _MOST_AMOUNTS)

    def ticks(times: Floats) -> Ints:
        return np.rint(times / tick).astype(np.int64)

    def direction(tail: Ints, head: Ints, gap: Ints, floor: Ints) -> Direction:
        by_head = np.argsort(head, kind="stable")
        return Direction(first_of(np.bincount(head, minlength=instance.size)), tail[by_head], gap[by_head], floor)

    length = np.maximum(ticks(durations), durations > 0)
    gap, floor = ticks(gaps.at(length * tick)), ticks(floors)
    forward = direction(gaps.tail, gaps.head, gap, floor)
    backward = direction(gaps.head, gaps.tail, gap + length[gaps.head] - length[gaps.tail], np.zeros_like(floor))
    return TickProblem(length, packed(amounts), packed(capacity) | _GUARDS, forward, backward), float(tick)


def horizon_of(problem: TickProblem) -> int:
    """A time that no schedule reaches, in either direction."""
    pushes = (
        np.maximum(each.gap - problem.length[each.other], 0).sum() for each in (problem.forward, problem.backward)
    )
    return int(problem.length.sum() + problem.forward.floor.max() + max(pushes)) + 2


def room_for(problem: TickProblem) -> Room:
    horizon, jobs = horizon_of(problem), len(problem.length)
    return Room(np.tile(problem.stock, horizon), *(np.zeros(size, np.int64) for size in (2 * horizon + 2, jobs, jobs)))


@leaf
def place(problem: TickProblem, way: Direction, order: Ints, starts: Ints, free: Ints) -> int:
    """Start each job in turn as early as it can. Returns the makespan."""
    groups, makespan = len(problem.stock), 0
    for job in order:
        start, length = at(way.floor, job), at(problem.length, job)
        for arc in range(at(way.first, job), at(way.first, job + 1)):
            start = max(start, at(starts, at(way.other, arc)) + at(way.gap, arc))
        if groups == 1:
            demand, fitting = at(problem.demand, job), 0
            while fitting < length:  # without a branch on whether it fits
                fitting = (fitting + 1) * int((at(free, start) - demand) & _GUARDS == _GUARDS)
                start += 1
            start -= length
            for tick in range(start, start + length):
                put(free, tick, at(free, tick) - demand)
        else:
            start = _take_several(problem, job, start, free)
        put(starts, job, start)
        makespan = max(makespan, start + length)
    for tick in range(makespan):
        for group in range(groups):
            put(free, tick * groups + group, at(problem.stock, group))
    return makespan


@leaf
def _take_several(problem: TickProblem, job: int, start: int, free: Ints) -> int:
    groups, length = len(problem.stock), at(problem.length, job)
    tick = start + length - 1
    while tick >= start:  # from the end, so that a clash skips all before it
        guards = _GUARDS
        for group in range(groups):
            guards &= at(free, tick * groups + group) - at(problem.demand, job * groups + group)
        start, tick = (start, tick - 1) if guards == _GUARDS else (tick + 1, tick + length)
    for tick in range(start, start + length):
        for group in range(groups):
            put(free, tick * groups + group, at(free, tick * groups + group) - at(problem.demand, job * groups + group))
    return start


@leaf
def sort_by_keys(way: Direction, order: Ints, room: Room) -> None:
    """By `room.keys`, but each job after those it waits for, as in the order given. Ties keep their turn."""
    keys, counts, highest = room.keys, room.counts, 0
    for job in order:
        key = min(max(at(keys, job), 0), len(counts) - 2)
        for arc in range(at(way.first, job), at(way.first, job + 1)):
            key = max(key, at(keys, at(way.other, arc)))
        put(keys, job, key)
        put(counts, key + 1, at(counts, key + 1) + 1)
        highest = max(highest, key)
    for key in range(highest):
        put(counts, key + 1, at(counts, key + 1) + at(counts, key))
    for job in order:
        put(room.spare, at(counts, at(keys, job)), job)
        put(counts, at(keys, job), at(counts, at(keys, job)) + 1)
    counts[: highest + 2] = 0
    for rank in range(len(order)):
        put(order, rank, at(room.spare, rank))


@leaf
def turn_round(problem: TickProblem, way: Direction, order: Ints, starts: Ints, makespan: int, room: Room) -> int:
    """Push the jobs of a schedule in the other direction to its far end, the last first. Returns the makespan."""
    for rank in range(len(order) // 2):
        order[rank], order[len(order) - 1 - rank] = order[len(order) - 1 - rank], order[rank]
    for job in range(len(order)):
        put(room.keys, job, makespan - at(starts, job) - at(problem.length, job))
    sort_by_keys(way, order, room)
    return place(problem, way, order, starts, room.free)
