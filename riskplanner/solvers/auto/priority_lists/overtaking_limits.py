"""Priority lists that limit overtaking.

Plain dispatching starts whatever fits, and so lets an idle job take what an urgent one needs a moment later. Here
each job has a priority and an *overtaking limit*: it waits for the start of all jobs whose priority is ahead by more
than that. With a limit of 0 this is a job list, and with a large one it is plain dispatching.
"""

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import kernel
from riskplanner.simulation.jit.search_intrinsics import at, put
from riskplanner.solvers.auto.priority_lists.bitset_dispatch import Trace
from riskplanner.solvers.auto.priority_lists.event_graph import EventGraph, Small


@kernel
def as_lists(graph: EventGraph, priorities: Floats, limits: Floats, orders: Small, gates: Small) -> None:
    """For each row, the nodes in order, and by node its gate: how many first of the list it waits for.

    Nodes that need no resource come first, and play no part in gates. A gate is cut back to the first rank among
    the node and all that follow it, which rules out deadlocks.
    """
    jobs, nodes = graph.jobs, len(graph.needy)
    buckets = max(8 * jobs, 512)
    ends, bucket, soonest = np.empty(buckets + 2, np.int32), np.zeros(nodes, np.int32), np.empty(nodes + 1, np.int32)
    for row in range(len(priorities)):
        low, high = np.inf, -np.inf
        for job in range(jobs):
            low, high = min(low, priorities[row, job]), max(high, priorities[row, job])
        scale = (buckets - 1) / max(high - low, 1e-9)
        for job in range(jobs):
            put(bucket, job, (1 + int((priorities[row, job] - low) * scale)) * at(graph.needy, job))
        ends[:] = 0
        for node in range(nodes):
            put(ends, at(bucket, node) + 1, at(ends, at(bucket, node) + 1) + 1)
        total = 0
        for place in range(len(ends)):
            total += at(ends, place)
            put(ends, place, total)
        for node in range(nodes):
            rank = at(ends, at(bucket, node))
            put(ends, at(bucket, node), rank + 1)
            put(orders, row * nodes + rank, node)
            put(soonest, node, rank if at(graph.needy, node) else nodes)
        put(soonest, nodes, nodes)
        for place in range(nodes):
            node = at(graph.backwards, place)
            rank, gate = at(soonest, node), 0
            for arc in range(at(graph.first, 2 * node), at(graph.first, 2 * node + 2)):
                rank = min(rank, at(soonest, at(graph.successors, arc)))
            put(soonest, node, rank)
            if at(graph.needy, node):
                reach = int(min(max((priorities[row, node] - limits[row, node] - low) * scale + 1, 0), buckets))
                gate = min(at(ends, reach), rank) if reach else 0
            put(gates, row * nodes + node, gate)


@kernel
def openers(graph: EventGraph, order: Small, gates: Small, trace: Trace, out: Ints) -> None:
    """By scenario and job whose gate held it back: the last to start of those that it waited for. Otherwise -1."""
    last = np.empty(len(order) + 1, np.int64)
    for lane in range(len(out)):
        last[0] = -1
        for rank, node in enumerate(order):
            before = last[rank]
            is_later = graph.needy[node] and (before < 0 or trace.turns[lane, node] > trace.turns[lane, before])
            last[rank + 1] = node if is_later else before
            if node < graph.jobs:
                out[lane, node] = last[gates[node]] if trace.held[lane, rank >> 6] >> (rank & 63) & 1 else -1
