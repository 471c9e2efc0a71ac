"""The two moves between activity lists. A list has every job after its predecessors, and the moves keep it so."""

import numpy as np

from riskplanner.simulation.instance.arrays import Arcs, Ints
from riskplanner.simulation.jit.decorators import inlined, kernel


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


@kernel
def push_ahead(incoming: Arcs, order: Ints, job: int, target: int) -> None:
    """Move a job to before the one at place `target`, and with it the predecessors that it would pass."""
    moving, passed, count = np.zeros(len(order), np.bool_), np.empty(len(order), np.int64), 0
    moving[job] = True
    for place in range(len(order) - 1, target - 1, -1):
        if moving[order[place]]:
            for arc in range(incoming.first[order[place]], incoming.first[order[place] + 1]):
                moving[incoming.other[arc]] = True
    filled = target
    for place in range(target, len(order)):
        if moving[order[place]]:
            order[filled] = order[place]
            filled += 1
        else:
            passed[count] = order[place]
            count += 1
    for place in range(count):
        order[filled + place] = passed[place]


@kernel
def place_ahead(max_lags: Arcs, order: Ints, job: int, die: float) -> int:
    """A random place to push a job ahead to: mostly among the jobs that its maximum lags span."""
    own = first = 0
    while order[own] != job:
        own += 1
    for place in range(own - 1, -1, -1):
        for arc in range(max_lags.first[job], max_lags.first[job + 1]):
            first = place if order[place] == max_lags.other[arc] else first
    return first + int(die / 0.8 * (own - first)) if die < 0.8 else int((die - 0.8) / 0.2 * own)
