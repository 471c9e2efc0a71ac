"""A node of the search tree: each job's head and tail, and which jobs are ordered. Every change can be undone.

Sets of jobs are bits in words of 64. The order is kept transitively closed.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Flags, Ints
from riskplanner.simulation.jit.bit_sets import lowest, others
from riskplanner.simulation.jit.decorators import inlined, leaf

# The layers of `related`. The first two are by side: the jobs that are ahead, as seen from there. A job may not
# come before those that are BARRED to it. Where links leave jobs free to overlap, two more layers, again by side,
# follow every link and arc, since a plan may have no loop.
BEFORE, AFTER, BARRED, UPSTREAM = range(4)
# The places in `counts`.
TRAIL_TOP, EPOCH, QUEUE_HEAD, QUEUE_TAIL = range(4)


class Node(NamedTuple):
    """`margin` (sides x jobs) and `related` (layers x jobs x words) are views of `cells`.

    The `trail` has the number and old content of each cell that changed, once in each epoch. The `queue` is a ring
    of the margins, as 2 x job + side, whose consequences are still to be drawn.
    """

    cells: Ints
    margin: Floats
    related: Ints
    stamp: Ints
    trail: Ints
    queue: Ints
    queued: Flags
    counts: Ints
    joining: Ints


def empty_node(jobs: int, layers: int) -> Node:
    words = -(-jobs // 64)
    cells = np.zeros(jobs * (2 + layers * words), np.int64)
    return Node(
        cells=cells,
        margin=cells[: 2 * jobs].view(np.float64).reshape(2, jobs),
        related=cells[2 * jobs :].reshape(layers, jobs, words),
        stamp=np.zeros_like(cells),
        trail=np.empty((2 * len(cells), 2), np.int64),
        queue=np.zeros(1 << (2 * jobs).bit_length(), np.int64),
        queued=np.zeros(2 * jobs, np.bool_),
        counts=np.zeros(4, np.int64),
        joining=np.zeros((2, words), np.int64),
    )


def reset(node: Node, cells: Ints) -> None:
    """Begin again from a copy of the root's cells."""
    node.cells[:], node.stamp[:], node.queued[:], node.counts[:] = cells, -1, False, 0


@inlined
def has(sets: Ints, layer: int, job: int, other: int) -> bool:
    return bool(sets[layer, job, other >> 6] >> (other & 63) & 1)


@inlined
def upstream_layer(related: Ints) -> int:
    return UPSTREAM if len(related) > UPSTREAM else BEFORE


@inlined
def _remember(node: Node, cell: int) -> None:
    if node.stamp[cell] != node.counts[EPOCH]:
        top = node.counts[TRAIL_TOP]
        node.stamp[cell], node.trail[top, 0], node.trail[top, 1] = node.counts[EPOCH], cell, node.cells[cell]
        node.counts[TRAIL_TOP] = top + 1


@inlined
def undo(node: Node, mark: int) -> None:
    """Go back to when the trail had this length."""
    for entry in range(node.counts[TRAIL_TOP] - 1, mark - 1, -1):
        node.cells[node.trail[entry, 0]] = node.trail[entry, 1]
    while node.counts[QUEUE_HEAD] != node.counts[QUEUE_TAIL]:
        dequeue(node)
    node.counts[TRAIL_TOP] = mark
    node.counts[EPOCH] += 1


@inlined
def enqueue(node: Node, side: int, job: int) -> None:
    if not node.queued[2 * job + side]:
        node.queued[2 * job + side], node.queue[node.counts[QUEUE_TAIL]] = True, 2 * job + side
        node.counts[QUEUE_TAIL] = (node.counts[QUEUE_TAIL] + 1) & (len(node.queue) - 1)


@inlined
def dequeue(node: Node) -> tuple[int, int]:
    """The side and job that have waited longest."""
    entry = node.queue[node.counts[QUEUE_HEAD]]
    node.queued[entry], node.counts[QUEUE_HEAD] = False, (node.counts[QUEUE_HEAD] + 1) & (len(node.queue) - 1)
    return entry & 1, entry >> 1


@leaf
def tighten(node: Node, side: int, job: int, margin: float) -> None:
    """Give a job a greater head or tail."""
    _remember(node, side * node.margin.shape[1] + job)
    node.margin[side, job] = margin
    enqueue(node, side, job)


@inlined
def _include(node: Node, layer: int, job: int, word: int, bits: int) -> None:
    _, jobs, words = node.related.shape
    if bits & ~node.related[layer, job, word]:
        _remember(node, 2 * jobs + (layer * jobs + job) * words + word)
        node.related[layer, job, word] |= bits


@inlined
def bar(node: Node, earlier: int, later: int) -> None:
    """Rule out that one job comes before the other."""
    _include(node, BARRED, earlier, later >> 6, 1 << (later & 63))


@inlined
def _join(node: Node, layer: int, earlier: int, later: int) -> bool:
    """Add an arc to the closed order in this layer and the next. False if that orders a barred pair."""
    related, joining, words, allowed = node.related, node.joining, node.related.shape[2], True
    for word in range(words):
        joining[0, word] = related[layer, earlier, word] & ~related[layer, later, word]
        joining[1, word] = related[layer + 1, later, word] & ~related[layer + 1, earlier, word]
    joining[0, earlier >> 6] |= 1 << (earlier & 63)
    joining[1, later >> 6] |= 1 << (later & 63)
    for side in range(2):
        for word in range(words):
            bits = joining[1 - side, word]
            while bits:
                job, bits = 64 * word + lowest(bits), others(bits)
                for each in range(words):
                    _include(node, layer + side, job, each, joining[side, each])
                    if layer + side == AFTER and joining[side, each] & related[BARRED, job, each]:
                        allowed = False
    return allowed


@leaf
def put_before(node: Node, earlier: int, later: int) -> bool:
    """Order two jobs. False if that closes a loop or orders a barred pair."""
    upstream = upstream_layer(node.related)
    if has(node.related, upstream, earlier, later):
        return False
    for layer in range(BEFORE, upstream + 1, UPSTREAM):
        if not has(node.related, layer, later, earlier) and not _join(node, layer, earlier, later):
            return False
    enqueue(node, BEFORE, earlier)
    enqueue(node, AFTER, later)
    return True
