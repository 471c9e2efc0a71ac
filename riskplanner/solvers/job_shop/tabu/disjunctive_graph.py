"""The machines' sequences as a disjunctive graph, in which a swap of neighbours is cheap to estimate and to make.

Jobs are numbered without sign, which spares the kernels a test at every index.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Flags, Ints
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.simulation.jit.intrinsics import later
from riskplanner.solvers.job_shop.deterministic import BACK, FRONT

Numbers = NDArray[np.uint32]

LINK = -1
_ONE = np.uint64(1)


class Graph(NamedTuple):
    """By side, each job's entries name the jobs `ahead` of it: one for each of its machines, then its links.

    Every job has at least two. Where no job is ahead they name the number after the last job, whose `reach` is 0.
    `reach` is head plus duration, and from the back tail plus duration. `order` is topological, and `place` its
    inverse. The makespan is the reach of one of the `last` jobs.
    """

    first: Numbers
    ahead: Numbers
    gap: Floats
    machine: Ints
    duration: Floats
    reach: Floats
    order: Numbers
    place: Numbers
    last: Numbers
    follows: Flags
    held: Numbers


@inlined
def entry_of(graph: Graph, side: int, job: int, machine: int) -> int:
    entry = np.int64(graph.first[side, job])
    while graph.machine[side, entry] != machine:
        entry += 1
    return int(entry)


@inlined
def _place_job(graph: Graph, side: int, job: int) -> None:
    reach, ahead, gap = graph.reach, graph.ahead, graph.gap
    entry, end = np.uint64(graph.first[side, job]) + _ONE, graph.first[side, np.uint64(job) + _ONE]
    head = later(reach[side, ahead[side, entry - _ONE]], reach[side, ahead[side, entry]] + gap[side, entry])
    entry += _ONE
    while entry < end:
        head = later(head, reach[side, ahead[side, entry]] + gap[side, entry])
        entry += _ONE
    reach[side, job] = head + graph.duration[job]


@leaf
def _refresh(graph: Graph, low: int, high: int) -> None:
    """Work out heads from one place in the order onwards, and tails from another backwards."""
    for place in range(low, len(graph.order)):
        _place_job(graph, FRONT, graph.order[np.uint64(place)])
    for place in range(high + 1):
        _place_job(graph, BACK, graph.order[np.uint64(high - place)])


@inlined
def last_job(graph: Graph) -> int:
    found = graph.last[0]
    for place in range(1, len(graph.last)):
        found = graph.last[place] if graph.reach[FRONT, graph.last[place]] > graph.reach[FRONT, found] else found
    return int(found)


@kernel
def arrange(graph: Graph, order: Ints, machines: int) -> float:
    """Put each machine's jobs in this order, and return the makespan."""
    jobs = len(order)
    for side in range(2):
        previous = np.full(machines, jobs)
        for step in range(jobs):
            place = jobs - 1 - step if side else step
            job = order[place]
            graph.order[place], graph.place[job] = job, place
            for entry in range(graph.first[side, job], graph.first[side, job + 1]):
                machine = graph.machine[side, entry]
                if machine != LINK:
                    graph.ahead[side, entry], previous[machine] = previous[machine], job
    _refresh(graph, 0, jobs - 1)
    return float(graph.reach[FRONT, last_job(graph)])


@inlined
def _reaches_if_swapped(graph: Graph, side: int, leader: int, follower: int) -> tuple[float, float]:
    """Of two neighbours as seen from one side, once the follower has passed the leader."""
    passer = 0.0
    for entry in range(graph.first[side, follower], graph.first[side, follower + 1]):
        other = graph.ahead[side, entry]
        if other == leader:
            if graph.machine[side, entry] == LINK:
                return np.inf, np.inf
            other = graph.ahead[side, entry_of(graph, side, leader, graph.machine[side, entry])]
        passer = later(passer, graph.reach[side, other] + graph.gap[side, entry])
    passed = passer = passer + graph.duration[follower]
    for entry in range(graph.first[side, leader] + 1, graph.first[side, leader + 1]):
        passed = later(passed, graph.reach[side, graph.ahead[side, entry]] + graph.gap[side, entry])
    passed = later(passed, graph.reach[side, graph.ahead[side, graph.first[side, leader]]])
    return passed + graph.duration[leader], passer


@inlined
def estimate(graph: Graph, earlier: int, following: int) -> float:
    """Taillard's estimate: the longest path through two neighbours after a swap. Infinite if they are linked."""
    earlier_front, following_front = _reaches_if_swapped(graph, FRONT, earlier, following)
    following_back, earlier_back = _reaches_if_swapped(graph, BACK, following, earlier)
    through_earlier = earlier_front + earlier_back - graph.duration[earlier]
    return later(through_earlier, following_front + following_back - graph.duration[following])


@inlined
def _reorder(graph: Graph, earlier: int, following: int) -> bool:
    """Move `earlier`, and what depends on it, behind `following` in the order. False if that depends on it too."""
    low, high, follows = np.int64(graph.place[earlier]), np.int64(graph.place[following]), graph.follows
    follows[earlier] = True
    for place in range(low + 1, high + 1):
        job, depends = graph.order[np.uint64(place)], False
        entry, end = np.uint64(graph.first[FRONT, job]), graph.first[FRONT, np.uint64(job) + _ONE]
        while entry < end:
            other = graph.ahead[FRONT, entry]
            depends |= follows[other] & ((place < high) | (other != earlier))
            entry += _ONE
        follows[job] = depends
    possible, kept, held = not follows[following], np.uint64(low), np.uint64(0)
    for place in range(low, high + 1):
        job = graph.order[np.uint64(place)]
        moves = np.uint64(follows[job] & possible)
        follows[job], graph.held[held], graph.order[kept], graph.place[job] = False, job, job, kept
        held, kept = held + moves, kept + _ONE - moves
    for each in range(np.int64(held)):
        job, new_place = graph.held[each], np.int64(kept) + each
        graph.order[new_place], graph.place[job] = job, new_place
    return possible


@leaf
def swap(graph: Graph, earlier: int, following: int) -> bool:
    """Swap two unlinked neighbours on every machine that they share. False, with no change, if that closes a loop."""
    low, high, nobody = np.int64(graph.place[earlier]), np.int64(graph.place[following]), len(graph.order)
    if not _reorder(graph, earlier, following):
        return False
    for entry in range(graph.first[FRONT, following], graph.first[FRONT, following + 1]):
        if graph.ahead[FRONT, entry] != earlier:
            continue
        machine = graph.machine[FRONT, entry]
        for side in range(2):
            leader, follower = (following, earlier) if side else (earlier, following)
            of_leader = entry_of(graph, side, leader, machine)
            outer = graph.ahead[side, of_leader]
            graph.ahead[side, entry_of(graph, side, follower, machine)], graph.ahead[side, of_leader] = outer, follower
            if outer != nobody:
                graph.ahead[1 - side, entry_of(graph, 1 - side, outer, machine)] = follower
    _refresh(graph, int(low), int(high))
    return True
