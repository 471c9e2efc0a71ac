"""Dispatching several times as fast as the core, for the search alone.

Nodes are bits in the order of their priority, and a table has those that fit each amount of each resource, so the
next to start is the first bit of an intersection. Scenarios advance in step, one finish each, which leaves the
processor few branches to guess. Times are whole ticks.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.calendars.workability import begin_block, finish_on_even_days
from riskplanner.simulation.instance.arrays import Ints, Workability
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.simulation.jit.search_intrinsics import at, first_of_128, least_of_16, put
from riskplanner.solvers.auto.priority_lists.bitset_tables import Tables, fill_tables, flip
from riskplanner.solvers.auto.priority_lists.event_graph import NEVER, EventGraph, Small

#: Scenarios that advance together.
LANES = 16
# A running node's key is its finish, above the bits of its slot.
_SLOT_BITS = 9
#: No time is later than this.
LAST_TICK = (NEVER >> _SLOT_BITS) - 1


class Scenarios(NamedTuple):
    """`lengths` is blocks x lanes x nodes, in ticks. The weather is that of the scenarios from `first` on."""

    lengths: Small
    tick: float
    workability: Workability
    first: int


class Trace(NamedTuple):
    """By lane: each node's turn among the starts, and the ranks that a gate has kept from starting."""

    turns: Small
    held: Ints


class Lanes(NamedTuple):
    """Room to work in, a row for each. A `clock` has the time, the next key, the slots in use and the starts."""

    ready: Ints
    unstarted: Ints
    free: Ints
    clock: Ints
    missing: Small
    keys: Small
    holders: Small
    slots: Small
    lists: Small
    trace: Trace


class _Shape(NamedTuple):
    """If `plain`, no start frees a node, no weather holds one up, and nothing is traced."""

    blocks: int
    groups: int
    plain: bool
    traced: bool


def lanes_for(graph: EventGraph, at_once: int) -> Lanes:
    """No more than `at_once` nodes, or 512, will run at a time."""
    nodes, slots = len(graph.needy), min(-(-at_once // 16) * 16, 1 << _SLOT_BITS)
    words = 2 * -(-nodes // 128)

    def wide(size: int) -> Ints:
        return np.zeros((LANES, size), np.int64)

    def narrow(size: int) -> Small:
        return np.zeros((LANES, size), np.int32)

    return Lanes(
        ready=wide(words),
        unstarted=wide(words),
        free=wide(len(graph.stock)),
        clock=wide(4),
        missing=narrow(nodes + 1),
        keys=narrow(slots),
        holders=narrow(slots),
        slots=narrow(slots),
        lists=narrow(3),
        trace=Trace(narrow(nodes), wide(words)),
    )


@inlined
def _reset(graph: EventGraph, tables: Tables, lanes: Lanes) -> None:
    nodes, words, slots, groups = len(graph.needy), lanes.ready.shape[1], lanes.keys.shape[1], len(graph.stock)
    for word in range(words):
        put(lanes.ready, word, 0)
        put(lanes.unstarted, word, 0)
    for node in range(nodes):
        if at(graph.predecessors, node) == 0:
            flip(lanes.ready, 0, at(tables.rank, node))
        if at(graph.needy, node):
            flip(lanes.unstarted, 0, at(tables.rank, node))
    for lane in range(LANES):
        for word in range(words):
            put(lanes.ready, lane * words + word, at(lanes.ready, word))
            put(lanes.unstarted, lane * words + word, at(lanes.unstarted, word))
            put(lanes.trace.held, lane * words + word, 0)
        for group in range(groups):
            put(lanes.free, lane * groups + group, at(graph.stock, group))
        for node in range(nodes + 1):
            put(lanes.missing, lane * (nodes + 1) + node, at(graph.predecessors, node))
        for slot in range(slots):
            put(lanes.keys, lane * slots + slot, NEVER)
            put(lanes.slots, lane * slots + slot, slot)
        for field in range(4):
            put(lanes.clock, 4 * lane + field, NEVER if field == 1 else 0)
        put(lanes.lists, lane, lane)


@inlined
def _that_fit(tables: Tables, lanes: Lanes, lane: int, block: int, groups: int, low: int, high: int) -> tuple[int, int]:
    for group in range(groups):
        free = at(lanes.free, lane * groups + group)
        for field in range(4):
            row = 2 * block * tables.fits.shape[1] + (free >> 16 * field & 0xFFFF)
            low, high = low & at(tables.fits, row), high & at(tables.fits, row + 1)
        if groups > 1 and not low | high:
            break
    return low, high


@inlined
def _first_that_can_start(tables: Tables, lanes: Lanes, lane: int, shape: _Shape) -> int:
    """Its rank, or one beyond all blocks."""
    blocks, oldest, rank = shape.blocks, 0, 0
    for block in range(blocks):
        word = 2 * (blocks * lane + block)
        oldest = 128 * block + first_of_128(at(lanes.unstarted, word), at(lanes.unstarted, word + 1))
        if oldest < 128 * (block + 1):
            break
    for block in range(blocks):
        word, rank = 2 * (blocks * lane + block), 128 * (block + 1)
        low, high = at(lanes.ready, word), at(lanes.ready, word + 1)
        if blocks == 1 or low | high:
            row = 2 * (block * (128 * blocks + 1) + oldest)
            low, high = low & at(tables.allowed, row), high & at(tables.allowed, row + 1)
            if blocks == 1 or low | high:
                low, high = _that_fit(tables, lanes, lane, block, shape.groups, low, high)
                rank = 128 * block + first_of_128(low, high)
        if rank < 128 * (block + 1):
            break
    return rank


@inlined
def _note_held(tables: Tables, lanes: Lanes, lane: int, rank: int, shape: _Shape) -> None:
    """Whatever is ready, fits, and comes before the first that can start, is held by its gate."""
    for block in range(shape.blocks):
        word = 2 * (shape.blocks * lane + block)
        both = _that_fit(tables, lanes, lane, block, shape.groups, at(lanes.ready, word), at(lanes.ready, word + 1))
        for half in range(2):
            before = max(rank - 128 * block - 64 * half, 0)
            held = both[half] & ((1 << before) - 1 if before < 64 else -1)
            put(lanes.trace.held, word + half, at(lanes.trace.held, word + half) | held)


@inlined
def _free_successors(graph: EventGraph, tables: Tables, lanes: Lanes, lane: int, event: int, blocks: int) -> None:
    arc, end, row = at(graph.first, event), at(graph.first, event + 1), lane * len(graph.predecessors)
    while arc < end:
        for each in range(3):
            other = at(graph.successors, arc + each)
            missing, rank = at(lanes.missing, row + other) - 1, at(tables.rank, other)
            put(lanes.missing, row + other, missing)
            word = 2 * blocks * lane + (rank >> 6)
            put(lanes.ready, word, at(lanes.ready, word) | int(missing == 0) << (rank & 63))
        arc += 3


@inlined
def _change_free(graph: EventGraph, lanes: Lanes, lane: int, node: int, groups: int, sign: int) -> None:
    for group in range(groups):
        free = lane * groups + group
        put(lanes.free, free, at(lanes.free, free) + sign * at(graph.demand, node * groups + group))


@inlined
def _start(
    graph: EventGraph, tables: Tables, lanes: Lanes, lane: int, rank: int, given: Scenarios, block: int, shape: _Shape
) -> bool:
    """Whether more may start in this lane before the next finish."""
    node, nodes, slots, clock = at(tables.node, rank), len(graph.needy), lanes.keys.shape[1], 4 * lane
    word, kept = 2 * shape.blocks * lane + (rank >> 6), ~(1 << (rank & 63))
    put(lanes.ready, word, at(lanes.ready, word) & kept)
    put(lanes.unstarted, word, at(lanes.unstarted, word) & kept)
    _change_free(graph, lanes, lane, node, shape.groups, -1)
    now, running = at(lanes.clock, clock), at(lanes.clock, clock + 2)
    finish = now + at(given.lengths, (block * LANES + lane) * nodes + node)
    if not shape.plain:
        _free_successors(graph, tables, lanes, lane, 2 * node + 1, shape.blocks)
        put(lanes.trace.turns, lane * nodes + node, at(lanes.clock, clock + 3))
        put(lanes.clock, clock + 3, at(lanes.clock, clock + 3) + 1)
        if node < len(given.workability.of_job) and given.workability.of_job[node] >= 0 and finish > now:
            time = finish_on_even_days(given.workability, node, lane, now * given.tick, (finish - now) * given.tick)
            finish = int(time / given.tick + 0.5)
        finish = min(finish, LAST_TICK)
    slot = at(lanes.slots, lane * slots + running)
    key = finish << _SLOT_BITS | slot
    put(lanes.keys, lane * slots + slot, key)
    put(lanes.holders, lane * slots + slot, node)
    put(lanes.clock, clock + 1, min(at(lanes.clock, clock + 1), key))
    put(lanes.clock, clock + 2, running + 1)
    return bool((finish > now) & (running + 1 < slots))


@inlined
def _finish(graph: EventGraph, tables: Tables, lanes: Lanes, lane: int, shape: _Shape) -> None:
    slots, clock = lanes.keys.shape[1], 4 * lane
    key, running = at(lanes.clock, clock + 1), at(lanes.clock, clock + 2) - 1
    slot = key & (1 << _SLOT_BITS) - 1
    node = at(lanes.holders, lane * slots + slot)
    put(lanes.keys, lane * slots + slot, NEVER)
    put(lanes.slots, lane * slots + running, slot)
    put(lanes.clock, clock, key >> _SLOT_BITS)
    put(lanes.clock, clock + 2, running)
    _change_free(graph, lanes, lane, node, shape.groups, 1)
    _free_successors(graph, tables, lanes, lane, 2 * node, shape.blocks)


@inlined
def _run_lanes(graph: EventGraph, tables: Tables, lanes: Lanes, given: Scenarios, block: int, shape: _Shape) -> None:
    """`lanes.lists` has the lanes to try, those that found a node to start, and the ranks that they found."""
    lists, slots, trying = lanes.lists, lanes.keys.shape[1], LANES
    for _ in range(len(graph.needy)):
        while trying:
            found = 0
            for place in range(trying):
                lane = at(lists, place)
                rank = _first_that_can_start(tables, lanes, lane, shape)
                if shape.traced:
                    _note_held(tables, lanes, lane, rank, shape)
                put(lists, LANES + found, lane)
                put(lists, 2 * LANES + found, rank)
                found += rank < 128 * shape.blocks
            trying = 0
            for place in range(found):
                lane, rank = at(lists, LANES + place), at(lists, 2 * LANES + place)
                put(lists, trying, lane)
                trying += _start(graph, tables, lanes, lane, rank, given, block, shape)
        for lane in range(LANES):
            _finish(graph, tables, lanes, lane, shape)
        for lane in range(LANES):  # nothing starts until all that finish at this time have
            key, slot = least_of_16(lanes.keys, lane * slots), 16
            while slot < slots:
                key, slot = min(key, least_of_16(lanes.keys, lane * slots + slot)), slot + 16
            put(lanes.clock, 4 * lane + 1, key)
            put(lists, trying, lane)
            trying += key >> _SLOT_BITS > at(lanes.clock, 4 * lane)


@kernel
def run_lists(
    graph: EventGraph,
    tables: Tables,
    lanes: Lanes,
    orders: Small,
    gates: Small,
    given: Scenarios,
    traced: bool,
    out: Floats,
) -> None:
    """The makespans, lists x lanes. Equally many lists in turn share each block. A trace is the last list's."""
    blocks, groups, sharing = len(tables.fits), len(graph.stock), len(orders) // len(given.lengths)
    plain = len(graph.needy) == graph.jobs and not (len(given.workability.of_job) or traced)
    for number in range(len(orders)):
        fill_tables(graph, orders[number], gates[number], tables)
        _reset(graph, tables, lanes)
        if number % sharing == 0:
            begin_block(given.workability, given.first + number // sharing * LANES)
        if plain and blocks == groups == 1:  # the commonest shape, as constants
            _run_lanes(graph, tables, lanes, given, number // sharing, _Shape(1, 1, True, False))
        else:
            _run_lanes(graph, tables, lanes, given, number // sharing, _Shape(blocks, groups, False, traced))
        for lane in range(LANES):
            out[number, lane] = at(lanes.clock, 4 * lane) * given.tick
