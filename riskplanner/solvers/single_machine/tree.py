"""The depth-first search of section 3.2 and Appendix B, which fills one position at each level.

Jobs are numbered in EWDL order, as far as links allow, and are tried in that order (3.4.3).
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.single_machine import bounds
from riskplanner.solvers.single_machine.bounds import IDENTICAL, SHORTENED, among_waiting
from riskplanner.solvers.single_machine.lookahead import PIECES, Table, look_ahead
from riskplanner.solvers.single_machine.machine import Machine
from riskplanner.solvers.single_machine.min_cost_flow import FlowNetwork, empty_network, least_cost, place
from riskplanner.solvers.single_machine.rules import share_by_float_factors


class Rules(NamedTuple):
    """The switches of the paper's Table 2."""

    lb0: bool
    slb1: bool
    slb2: bool
    lb1: bool
    lb2: bool
    dominance: bool
    intermediate: bool


class Tree(NamedTuple):
    """`order` has the jobs placed, then the others in ascending order. `level[0]` is -1 once all is searched.

    By level: `tried` counts the alternatives done with, `gap` is the least buffer before the job placed, and
    `children` has a bound for each job in that place. When a baseline beats the cutoff, `found[0]` is its cost,
    and `best_order` and `best_idle` have it.
    """

    order: Ints
    level: Ints
    tried: Ints
    gap: Floats
    children: Floats
    found: Floats
    best_order: Ints
    best_idle: Floats
    scratch: Floats
    exact: FlowNetwork
    ahead: FlowNetwork


def new_tree(machine: Machine, table: Table) -> Tree:
    jobs, lengths = machine.disruptions.length.shape
    return Tree(
        order=np.arange(jobs, dtype=np.int64),
        level=np.zeros(1, np.int64),
        tried=np.zeros(jobs, np.int64),
        gap=np.zeros(jobs),
        children=np.zeros((jobs, jobs)),
        found=np.full(1, np.inf),
        best_order=np.zeros(jobs, np.int64),
        best_idle=np.zeros(jobs),
        scratch=np.zeros(jobs),
        exact=empty_network(jobs, lengths),
        ahead=empty_network(len(table.predecessors), lengths + PIECES),
    )


@inlined
def _move(order: Ints, origin: int, target: int) -> None:
    job, direction = order[origin], 1 if target > origin else -1
    for position in range(origin, target, direction):
        order[position] = order[position + direction]
    order[target] = job


@inlined
def _waits_for_link(machine: Machine, job: int, waiting: Ints) -> bool:
    waits = False
    for other in waiting:
        waits |= machine.linked[other, job]
    return waits


@inlined
def _least_buffer(machine: Machine, earlier: int, later: int) -> float:
    """The dominance rule (3.4.1): neighbours out of EWDL order had better swap, unless a buffer parts them."""
    kept, swapped = machine.exposure[earlier] * machine.cost[later], machine.exposure[later] * machine.cost[earlier]
    return machine.step if kept > swapped * (1 + 1e-12) and not machine.linked[earlier, later] else 0.0


@inlined
def _keep(tree: Tree, cost: float, idle: Floats) -> None:
    tree.found[0] = cost
    for position in range(len(tree.order)):
        tree.best_order[position], tree.best_idle[position] = tree.order[position], idle[position]


@inlined
def _papers_bounds_fathom(
    machine: Machine, rules: Rules, tree: Tree, size: int, free: float, cutoff: float, effort: int
) -> bool:
    """From the cheapest to the dearest. `free` is the spare time that the dominance rule has not claimed."""
    waiting = tree.order[size:]
    allowed = cutoff - bounds.placed_on_waiting(machine, tree.order[:size], waiting)
    if rules.lb0 or rules.slb1 or rules.slb2:
        cost = max(least_cost(tree.exact, size, machine.spare, 0.0, effort), 0.0)
        if cost >= allowed:
            return True
        for kind, wanted in ((SHORTENED, rules.slb1), (IDENTICAL, rules.slb2)):
            if wanted and cost + among_waiting(machine, kind, waiting, free, tree.scratch) >= allowed:
                return True
    for kind, wanted in ((SHORTENED, rules.lb1), (IDENTICAL, rules.lb2)):
        if wanted and bounds.no_share_suffices(machine, kind, tree.exact, waiting, free, allowed, effort):
            return True
    return False


@inlined
def _lookahead_fathoms(machine: Machine, table: Table, tree: Tree, size: int, cutoff: float) -> bool:
    waiting = 0
    for job in tree.order[size:]:
        waiting |= 1 << job
    return look_ahead(machine, table, tree.ahead, tree.order[:size], tree.gap, waiting, tree.children[size]) >= cutoff


@inlined
def _branch(machine: Machine, rules: Rules, tree: Tree, level: int) -> float:
    """Give the job at this level its least buffer. Returns the spare time still free, or -1 if it does not fit."""
    job, free = tree.order[level], machine.spare
    tree.gap[level] = _least_buffer(machine, tree.order[level - 1], job) if rules.dominance and level else 0.0
    place(tree.exact, level, machine, job, tree.gap[level])
    for gap in tree.gap[: level + 1]:
        free -= gap
    return -1.0 if free < -machine.step / 2 else max(free, 0.0)


@inlined
def _next_alternative(tree: Tree, level: int) -> None:
    _move(tree.order, level, level + tree.tried[level])
    tree.tried[level] += 1


@kernel
def explore(machine: Machine, rules: Rules, table: Table, tree: Tree, cutoff: float, nodes: int, effort: int) -> int:
    """Go on until a baseline costs less than `cutoff`, or the nodes or the effort are spent. Returns the nodes."""
    jobs, level, visited = len(tree.order), tree.level[0], 0
    tree.found[0], tree.exact.work[0], tree.ahead.work[0] = np.inf, 0, 0
    while level >= 0 and visited < nodes and tree.exact.work[0] + tree.ahead.work[0] < effort:
        if level + tree.tried[level] == jobs:
            level -= 1
            if level >= 0:
                _next_alternative(tree, level)
            continue
        _move(tree.order, level + tree.tried[level], level)
        job, size, free = tree.order[level], level + 1, -1.0
        tree.exact.work[0] += jobs
        if not _waits_for_link(machine, job, tree.order[size:]):
            visited += 1
            if tree.children[level, job] < cutoff:
                free = _branch(machine, rules, tree, level)
        if free < 0:
            fathomed = True
        elif size == jobs:
            cost, fathomed = least_cost(tree.exact, jobs, machine.spare, 0.0, effort), True
            if cost < 0:  # the next call comes back to this leaf
                break
            if cost < cutoff:
                _keep(tree, cost, tree.exact.idle)
        else:
            tree.exact.work[0] += (jobs - size) ** 2
            fathomed = len(table.cost) > 0 and _lookahead_fathoms(machine, table, tree, size, cutoff)
            fathomed = fathomed or _papers_bounds_fathom(machine, rules, tree, size, free, cutoff, effort)
            if rules.intermediate and not fathomed:  # 3.4.2
                tree.exact.work[0] += jobs * jobs
                cost = share_by_float_factors(machine, tree.order, tree.scratch)
                if cost < cutoff:
                    _keep(tree, cost, tree.scratch)
        if fathomed:
            _next_alternative(tree, level)
        else:
            level += 1
            tree.tried[level] = 0
        if tree.found[0] < cutoff:
            break
    tree.level[0] = level
    return visited


@kernel
def papers_root_bound(machine: Machine, kind: int) -> float:
    jobs = len(machine.cost)
    return among_waiting(machine, kind, np.arange(jobs), machine.spare, np.empty(jobs))
