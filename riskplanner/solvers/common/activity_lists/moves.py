"""Moves between activity lists, and their score. A list has each job after its predecessors, and stays so."""

import math

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Arcs, Ints
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.common.sample import total_of


@inlined
def _may_lead(incoming: Arcs, rank: Ints, job: int, place: int) -> bool:
    """Whether all of the job's predecessors come before `place`."""
    latest = -1
    for arc in range(incoming.first[job], incoming.first[job + 1]):
        latest = max(latest, rank[incoming.other[arc]])
    return latest < place


@kernel
def swap_two(incoming: Arcs, outgoing: Arcs, order: Ints, first_die: float, second_die: float) -> None:
    """Swap two jobs that the dice pick, of those whose links allow it."""
    jobs = len(order)
    rank, partners = np.empty(jobs, np.int64), np.empty(jobs, np.int64)
    for place in range(jobs):
        rank[order[place]] = place
    for turn in range(jobs - 1):
        early = (int(first_die * (jobs - 1)) + turn) % (jobs - 1)
        job, end, count = order[early], jobs, 0
        for arc in range(outgoing.first[job], outgoing.first[job + 1]):
            end = min(end, rank[outgoing.other[arc]])
        for late in range(early + 1, end):
            partners[count] = late
            count += _may_lead(incoming, rank, order[late], early)
        if count:
            late = partners[int(second_die * count)]
            order[early], order[late] = order[late], job
            return


@inlined
def place_of(order: Ints, job: int) -> int:
    place = 0
    while order[place] != job:
        place += 1
    return place


@inlined
def shift(arcs: Arcs, order: Ints, origin: int, target: int, room: Ints) -> None:
    """Move the job at place `origin` past that at `target`, and with it those on the way that the arcs tie to it.

    Those are the incoming arcs for a move ahead, and the outgoing ones for a move back. `room` has two rows.
    """
    moving, was, step = room[0], room[1], 1 if origin > target else -1
    moving[:] = False
    moving[order[origin]] = True
    for place in range(origin, target - step, -step):
        job = was[place] = order[place]
        for arc in range(arcs.first[job], arcs.first[job + 1] if moving[job] else 0):
            moving[arcs.other[arc]] = True
    filled = target
    for wanted in (True, False):
        for place in range(target, origin + step, step):
            if moving[was[place]] == wanted:
                order[filled] = was[place]
                filled += step


@kernel
def push_ahead(incoming: Arcs, order: Ints, job: int, target: int) -> None:
    """Shift a job to before the one at place `target`, unless it is before that already."""
    shift(incoming, order, max(place_of(order, job), target), target, np.empty((2, len(order)), np.int64))


@kernel
def place_ahead(max_lags: Arcs, order: Ints, job: int, die: float) -> int:
    """A random place to push a job ahead to: mostly among the jobs that its maximum lags span."""
    own, first = place_of(order, job), 0
    for place in range(own - 1, -1, -1):
        for arc in range(max_lags.first[job], max_lags.first[job + 1]):
            first = place if order[place] == max_lags.other[arc] else first
    return first + int(die / 0.8 * (own - first)) if die < 0.8 else int((die - 0.8) / 0.2 * own)


@inlined
def score(makespans: Floats, caution: float) -> float:
    """The mean plus `caution` standard deviations, which is smoother than a percentile."""
    mean, squares = total_of(makespans) / len(makespans), 0.0
    for lane in range(len(makespans) if caution else 0):
        squares += (makespans[lane] - mean) ** 2
    return mean + caution * math.sqrt(squares / len(makespans))
