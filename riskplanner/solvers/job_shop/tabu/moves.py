"""The moves of Nowicki and Smutnicki's tabu search TSAB (section 5.3.3)."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.solvers.job_shop.deterministic import FRONT
from riskplanner.solvers.job_shop.random_numbers import random_below
from riskplanner.solvers.job_shop.tabu.disjunctive_graph import LINK, Graph, Numbers, estimate, last_job, swap

ELITE = 8
# The tabu list is ten moves long on average. Its length is drawn anew now and then, which breaks cycles.
_SHORTEST, _LONGEST, _RING = 6, 14, 16
# The places in `counts`: moves made, moves since the last record, elite orders ever saved, the list's length, and
# the number of moves still to be made at random.
MOVES, STALLED, SAVED, _TENURE, AT_RANDOM = range(5)
# The places in `makespans`. A record has to be below `TO_BEAT`.
CURRENT, RECORD, TO_BEAT = range(3)


class TabuState(NamedTuple):
    """`tabu` is a ring of the latest moves, and `elite` one of the latest orders that set a record."""

    counts: Ints
    makespans: Floats
    tabu: Ints
    elite: Numbers
    stream: Ints
    moves: Ints
    estimates: Floats


def new_state(jobs: int, stream: Ints) -> TabuState:
    elite, moves = np.zeros((ELITE, jobs), np.uint32), np.zeros((jobs + 1, 2), np.int64)
    return TabuState(
        np.zeros(5, np.int64), np.zeros(3), np.zeros(_RING, np.int64), elite, stream, moves, np.zeros(jobs + 1)
    )


@inlined
def _binding_entry(graph: Graph, job: int, stream: Ints) -> int:
    """What holds a job back. Ties fall by chance, so that every critical path gets its turn."""
    found, head = np.int64(0), -np.inf
    for entry in range(graph.first[FRONT, job], graph.first[FRONT, job + 1]):
        time = graph.reach[FRONT, graph.ahead[FRONT, entry]] + graph.gap[FRONT, entry]
        if time == head:
            time += random_below(stream, 2) * 1e-15 * time
        found, head = np.int64(entry) if time > head else found, max(head, time)
    return int(found)


@leaf
def list_n5_moves(graph: Graph, state: TabuState) -> int:
    """Count the neighbourhood N5 into `moves`: the first and the last pair of each block of one critical path.

    The pair that ends the path cannot help, nor the one that begins it, unless a date holds it back.
    """
    job, count, nobody, moves = last_job(graph), 0, len(graph.order), state.moves
    block, listed, behind, at_end = LINK, False, job, True
    while True:
        entry = _binding_entry(graph, job, state.stream)
        other = int(np.int64(graph.ahead[FRONT, entry]))
        machine = LINK if other == nobody else graph.machine[FRONT, entry]
        begins_path = other == nobody and graph.gap[FRONT, entry] == 0
        if machine != block:
            moves[count, 0], moves[count, 1] = job, behind
            count += (block != LINK) & (not listed) & (not begins_path)
        listed = (machine != block) & (machine != LINK) & (not at_end)
        moves[count, 0], moves[count, 1] = other, job
        count += listed
        if other == nobody:
            return count
        block, behind, job, at_end = machine, job, other, False


@inlined
def _age(state: TabuState, earlier: int, following: int) -> int:
    """How many moves ago the two were put in this order, if the tabu list remembers."""
    move, age, made = earlier << 32 | following, _RING, state.counts[MOVES]
    for place in range(_RING):
        age = min(age, (made - place) & (_RING - 1) if state.tabu[place] == move else _RING)
    return age


@inlined
def _choose(state: TabuState, count: int) -> int:
    """The best move that is not tabu or sets a record; failing that, the tabu move that is oldest. -1 for none."""
    best, shortest, oldest, greatest_age = -1, np.inf, -1, -1
    move = random_below(state.stream, count)
    for _ in range(count):
        move = move + 1 if move + 1 < count else 0
        makespan = state.estimates[move]
        if makespan < shortest:
            if state.counts[AT_RANDOM]:
                return move
            age = _age(state, state.moves[move, 0], state.moves[move, 1])
            if age >= state.counts[_TENURE] or makespan < state.makespans[TO_BEAT]:
                best, shortest = move, makespan
            elif age > greatest_age:
                oldest, greatest_age = move, age
    return best if best >= 0 else oldest


@kernel
def advance(graph: Graph, state: TabuState, most: int, patience: int, ceiling: float, grain: float) -> int:
    """Make up to `most` moves and count them.

    Fewer once the makespan is within `ceiling`, or after `patience` moves with no record, which is one `grain` less.
    """
    counts, makespans = state.counts, state.makespans
    for made in range(1, most + 1):
        if counts[MOVES] % _RING == 0:
            counts[_TENURE] = _SHORTEST + random_below(state.stream, _LONGEST - _SHORTEST + 1)
        count = list_n5_moves(graph, state)
        for move in range(count):
            state.estimates[move] = estimate(graph, state.moves[move, 0], state.moves[move, 1])
        while True:
            move = _choose(state, count)
            if move < 0:
                counts[STALLED] = patience
                return made
            if swap(graph, state.moves[move, 0], state.moves[move, 1]):
                break
            state.estimates[move] = np.inf
        counts[MOVES], counts[STALLED], counts[AT_RANDOM] = (
            counts[MOVES] + 1,
            counts[STALLED] + 1,
            max(counts[AT_RANDOM] - 1, 0),
        )
        state.tabu[counts[MOVES] % _RING] = state.moves[move, 1] << 32 | state.moves[move, 0]
        makespans[CURRENT] = graph.reach[FRONT, last_job(graph)]
        if makespans[CURRENT] < makespans[TO_BEAT]:
            makespans[RECORD], makespans[TO_BEAT] = makespans[CURRENT], makespans[CURRENT] - grain / 2
            counts[STALLED], counts[SAVED] = 0, counts[SAVED] + 1
            for place in range(len(graph.order)):
                state.elite[counts[SAVED] % ELITE, place] = graph.order[place]
        if makespans[CURRENT] <= ceiling or counts[STALLED] >= patience:
            return made
    return most
