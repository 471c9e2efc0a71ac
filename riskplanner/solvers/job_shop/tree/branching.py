"""Depth-first search over orders, in pieces of a few nodes.

A node has two children: one job comes before another, or it does not. On a machine it then comes after. Within
a larger forbidden set (section 7.1) the pair is barred, and another must be ordered. So no order is met twice.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.bit_sets import lowest, others
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.simulation.jit.intrinsics import count_bits
from riskplanner.solvers.job_shop.tree import time_windows as windows
from riskplanner.solvers.job_shop.tree.constraint_model import PARTNERS, RIVALS, Groups, Model
from riskplanner.solvers.job_shop.tree.propagation import propagate
from riskplanner.solvers.job_shop.tree.texture import Texture, choose_pair, choose_set
from riskplanner.solvers.job_shop.tree.time_windows import BEFORE, EPOCH, TRAIL_TOP, Node, has

# The places in `status`, and what the search does next. At NO_SET it waits to be given a set, or sent back.
NEXT, DEPTH, SET_SIZE = range(3)
ENTER_ROOT, BRANCH, BACKTRACK, NO_SET, EXHAUSTED = range(5)


class Path(NamedTuple):
    """The decisions whose other child is still to come: two jobs, and the trail's length.

    By depth, `settled` is the limit under which the node was last propagated.
    """

    status: Ints
    decisions: Ints
    settled: Floats


@inlined
def _enter_next(model: Model, node: Node, texture: Texture, path: Path, limit: float) -> bool:
    """Move to the next node. False if it is a dead end at first sight."""
    status, depth = path.status, path.status[DEPTH]
    if status[NEXT] == ENTER_ROOT:
        return True
    if status[NEXT] == BRANCH:
        earlier, later = choose_pair(model, node, texture, status[SET_SIZE], limit)
        if earlier < 0:
            return False
        path.decisions[depth, 0], path.decisions[depth, 1] = earlier, later
        path.decisions[depth, 2], path.settled[depth + 1] = node.counts[TRAIL_TOP], path.settled[depth]
        status[DEPTH] += 1
        node.counts[EPOCH] += 1
    else:
        status[DEPTH] -= 1
        later, earlier = path.decisions[depth - 1, 0], path.decisions[depth - 1, 1]
        windows.undo(node, path.decisions[depth - 1, 2])
        if not has(model.sets, RIVALS, earlier, later):
            windows.bar(node, later, earlier)
            return True
    return windows.put_before(node, earlier, later)


@kernel
def explore(model: Model, groups: Groups, node: Node, texture: Texture, path: Path, limit: float, most: int) -> int:
    """Visit up to `most` nodes and count them. Fewer at NO_SET, when EXHAUSTED, or if the trail needs more room."""
    status, visited = path.status, 0
    while visited < most and status[NEXT] < NO_SET and node.counts[TRAIL_TOP] + len(node.cells) <= len(node.trail):
        visited += 1
        alive = _enter_next(model, node, texture, path, limit)
        if alive and path.settled[status[DEPTH]] != limit:  # a new limit is a cut at every node (section 5.2.2)
            path.settled[status[DEPTH]] = limit
            for entry in range(2 * len(model.duration)):
                windows.enqueue(node, entry & 1, entry >> 1)
        if alive and propagate(model, groups, node, limit):
            status[SET_SIZE] = choose_set(model, groups, node, texture, limit)
            status[NEXT] = BRANCH if status[SET_SIZE] else NO_SET
        else:
            status[NEXT] = BACKTRACK if status[DEPTH] else EXHAUSTED
    return visited


@kernel
def read_order(related: Ints, sets: Ints, givers: Ints) -> tuple[Ints, Ints]:
    """The jobs in order, and where each job's `givers` begin: the partners that are directly before it."""
    _, jobs, words = related.shape
    level, places = np.zeros(jobs, np.int64), np.zeros(jobs + 1, np.int64)
    for job in range(jobs):
        for word in range(words):
            level[job] += count_bits(related[windows.upstream_layer(related), job, word])
        places[level[job] + 1] += 1
    for place in range(jobs):
        places[place + 1] += places[place]
    order, first, left = np.zeros(jobs, np.int64), np.zeros(jobs + 1, np.int64), np.zeros(words, np.int64)
    for job in range(jobs):
        order[places[level[job]]], first[job + 1] = job, first[job]
        places[level[job]] += 1
        for word in range(words):
            left[word] = related[BEFORE, job, word] & sets[PARTNERS, job, word]
        while True:
            last = -1
            for word in range(words):
                bits = left[word]
                while bits:
                    other, bits = 64 * word + lowest(bits), others(bits)
                    last = other if last < 0 or level[other] > level[last] else last
            if last < 0:
                break
            givers[first[job + 1]] = last
            first[job + 1] += 1
            left[last >> 6] &= ~(1 << (last & 63))
            for word in range(words):
                left[word] &= ~related[BEFORE, last, word]
    return order, first
