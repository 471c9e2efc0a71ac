"""The tables in which bit-set dispatching looks up the nodes that may start under one plan."""

from typing import NamedTuple

import numpy as np

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.simulation.jit.search_intrinsics import at, put
from riskplanner.solvers.auto.priority_lists.event_graph import EventGraph, Small


class Tables(NamedTuple):
    """Sets of nodes are in blocks of 128 ranks; `fits` and `allowed` are blocks x rows x 2 words.

    Row r of `allowed` has the nodes whose gates are open while r is the first rank that has not started.
    """

    rank: Small
    node: Small
    fits: Ints
    allowed: Ints


def tables_for(graph: EventGraph) -> Tables:
    nodes = len(graph.needy)
    blocks = -(-nodes // 128)
    fits, allowed = (np.zeros((blocks, rows, 2), np.int64) for rows in (graph.floors[-1], 128 * blocks + 1))
    return Tables(np.zeros(nodes + 1, np.int32), np.zeros(nodes, np.int32), fits, allowed)


@inlined
def flip(bits: Ints, first: int, rank: int) -> None:
    put(bits, first + (rank >> 6), at(bits, first + (rank >> 6)) ^ (1 << (rank & 63)))


@inlined
def _carry_on(table: Ints, first: int, end: int) -> None:
    low = high = 0
    for row in range(first, end):
        low, high = low | at(table, 2 * row), high | at(table, 2 * row + 1)
        put(table, 2 * row, low)
        put(table, 2 * row + 1, high)


@leaf
def fill_tables(graph: EventGraph, order: Small, gates: Small, tables: Tables) -> None:
    """Set each node's bit in the first row that it belongs to, then carry the bits on to the later rows."""
    fits, allowed, groups = tables.fits, tables.allowed, len(graph.stock)
    levels, ranks = fits.shape[1], allowed.shape[1]
    fits[:], allowed[:] = 0, 0
    for rank in range(len(order)):
        node, block = at(order, rank), rank >> 7
        put(tables.rank, node, rank)
        put(tables.node, rank, node)
        flip(allowed, 2 * (block * ranks + at(gates, node)), rank & 127)
        for resource in range(4 * groups):
            amount = at(graph.demand, node * groups + (resource >> 2)) >> 16 * (resource & 3) & 0xFFFF
            flip(fits, 2 * (block * levels + at(graph.floors, resource)) + amount, rank & 127)
    for block in range(len(fits)):
        for resource in range(4 * groups):
            _carry_on(
                fits, block * levels + at(graph.floors, resource), block * levels + at(graph.floors, resource + 1)
            )
        _carry_on(allowed, block * ranks, (block + 1) * ranks)
