"""A bound beyond the paper's, which counts the delays from placed to waiting jobs and among the waiting jobs.

It relaxes two things. The deadline becomes a `price` on idle time. And a job's disruption is taken to meet all
later waiting jobs at their mean idle time, weighted by delay cost, which by Jensen's inequality costs no more.
In the flow, that means: `price` units cross each buffer, and what a job sends to later waiting jobs is spread
over them by delay cost. Then the profit to be made among a set of waiting jobs depends only on how much of the
flow is already bound for them, so its least over all their orders can be tabled for every set.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints, ints
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.solvers.single_machine.machine import Machine
from riskplanner.solvers.single_machine.min_cost_flow import CLOSE, FlowNetwork, least_cost, place

#: The table has a row for each set of jobs: 84 MB for this many.
MOST_JOBS = 20
#: Profit is concave in the flow, so straight pieces between tabled values never overstate it.
PIECES = 8


class Table(NamedTuple):
    """Sets of jobs are bits. `profit[jobs, k]` is for k pieces of the flow being bound for them."""

    price: float
    profit: Floats
    cost: Floats
    predecessors: Ints


def empty_table(machine: Machine, price: float) -> Table:
    jobs = len(machine.cost)
    return Table(price, np.zeros((1 << jobs, PIECES + 1)), np.zeros(1 << jobs), (1 << np.arange(jobs)) @ machine.linked)


def no_table() -> Table:
    return Table(0.0, np.zeros((0, PIECES + 1)), np.zeros(0), ints([]))


@inlined
def _profit_at(table: Table, jobs: int, pieces: float) -> float:
    piece = min(int(pieces), PIECES - 1)
    low, high = table.profit[jobs, piece], table.profit[jobs, piece + 1]
    return float(low + (pieces - piece) * (high - low))


@inlined
def _profit_if_first(machine: Machine, table: Table, jobs: int, first: int, pieces: float) -> float:
    """The first job sends flow for its longest disruptions, as long as that earns more than the others lose."""
    others, disruptions = jobs ^ (1 << first), machine.disruptions
    cost, width = table.cost[others], table.price / PIECES
    if cost == 0:
        return 0.0
    pieces *= cost / table.cost[jobs]
    earned, piece, scenario = cost * disruptions.beyond[first], int(pieces), 0
    room = disruptions.chance[first, 0] * cost / width if width else 0.0
    while piece < PIECES:
        rate = disruptions.length[first, scenario] * width
        if rate <= max(table.profit[others, piece] - table.profit[others, piece + 1], 0.0):
            break
        sent = min(room, piece + 1 - pieces)
        earned, pieces, room = earned + sent * rate, pieces + sent, room - sent
        if room > 0:
            piece += 1
        else:
            scenario += 1
            room = disruptions.chance[first, scenario] * cost / width
    return float(earned) + _profit_at(table, others, pieces)


@kernel
def fill(machine: Machine, table: Table, begin: int, end: int) -> None:
    """The rows from `begin` to `end`. Those before them must have been filled."""
    for jobs in range(max(begin, 1), end):
        table.profit[jobs] = np.inf
        for job in range(len(machine.cost)):
            table.cost[jobs] += machine.cost[job] * (jobs >> job & 1)
        for job in range(len(machine.cost)):
            if jobs >> job & 1 and not jobs & table.predecessors[job]:
                for piece in range(PIECES + 1):
                    profit = _profit_if_first(machine, table, jobs, job, float(piece))
                    table.profit[jobs, piece] = min(table.profit[jobs, piece], profit)


def root_bound(machine: Machine, table: Table) -> float:
    return float(table.profit[-1, 0]) - table.price * machine.spare


@inlined
def _piece_length(table: Table, jobs: int, piece: int) -> float:
    return float(table.profit[jobs, piece] - table.profit[jobs, piece + 1]) * PIECES / table.price


@inlined
def _add_pieces(network: FlowNetwork, last: int, table: Table, waiting: int) -> None:
    """Flow that passes the waiting jobs by leaves them more profit: further arcs from the last job placed."""
    length, chance, count = network.disruptions.length[last], network.disruptions.chance[last], 0
    while length[count] > 0:
        count += 1
    for piece in range(PIECES if table.price > 0 else 0):
        added = _piece_length(table, waiting, piece)
        if added > 0:
            slot, count = count, count + 1
            while slot and length[slot - 1] < added:
                length[slot], chance[slot] = length[slot - 1], chance[slot - 1]
                slot -= 1
            length[slot], chance[slot] = added, table.price / PIECES / table.cost[waiting]
    length[count] = 0


@inlined
def _bound_for_waiting(
    machine: Machine, table: Table, network: FlowNetwork, last: int, job: int, waiting: int
) -> float:
    """The pieces of the flow that do not pass the waiting jobs by, in the network just solved."""
    if table.price == 0:
        return 0.0
    buffer, close = network.idle[last + 1] - network.idle[last], CLOSE * machine.spare
    chance, scenario = 0.0, 0
    for arc in range(network.full[last, last + 1]):
        chance += network.disruptions.chance[last, arc]
    while machine.disruptions.length[job, scenario] > max(buffer + close, 0.0):
        chance -= machine.disruptions.chance[job, scenario]
        scenario += 1
    passing = (chance * table.cost[waiting] + network.part[last, last + 1]) * PIECES / table.price
    tight = 0
    for piece in range(PIECES):
        tight += _piece_length(table, waiting, piece) >= buffer - close
    return PIECES - max(min(float(passing), float(tight)), 0.0)


@leaf
def look_ahead(
    machine: Machine, table: Table, network: FlowNetwork, placed: Ints, gaps: Floats, waiting: int, children: Floats
) -> float:
    """A bound for all orders that begin with `placed`. `children` gets one for each job that might come next.

    All waiting jobs are one node. The network must last have been used for this order's parent or a descendant of it.
    """
    last = len(placed) - 1
    for position in range(max(last - 1, 0), last + 1):
        place(network, position, machine, placed[position], gaps[position])
    _add_pieces(network, last, table, waiting)
    network.cost[last + 1], network.gap[last + 1], network.disruptions.length[last + 1, 0] = table.cost[waiting], 0, 0
    bound = least_cost(network, last + 2, machine.spare, table.price, 1 << 40)
    bound += table.profit[waiting, PIECES] - table.price * machine.spare
    pieces = _bound_for_waiting(machine, table, network, last, placed[last], waiting)
    settled = bound - _profit_at(table, waiting, pieces)
    for job in range(len(children)):
        if waiting >> job & 1:
            children[job] = settled + _profit_if_first(machine, table, waiting, job, pieces)
    return float(bound)
