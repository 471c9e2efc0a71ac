"""Policella's chaining as a kernel, since the local search makes a partial order of every schedule that it tries."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import TO_FINISH, Demands, Flags, Ints
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.solvers.common.chaining import CRUMB, POOL
from riskplanner.solvers.common.serial_generation import Problem, Schedule, allowed_by_links, start_to_start


class Chains(NamedTuple):
    """A partial order. The hand-overs to job j lie at `first[j]` up to `end[j]`.

    `order` has every job after those that it waits for, and `hold` is when it may start at the earliest.
    """

    order: Ints
    hold: Floats
    first: Ints
    end: Ints
    giver: Ints
    resource: Ints
    units: Floats


class ChainEnds(NamedTuple):
    """Room to work in. By resource, `size` jobs that hold its units; and by job, who has finished before it."""

    size: Ints
    job: Ints
    units: Floats
    before: Flags


def empty_chains(demands: Demands) -> Chains:
    jobs, most = len(demands.first) - 1, 2 * len(demands.amount) + len(demands.capacity)
    first, end, giver, resource = (np.zeros(size, np.int64) for size in (jobs, jobs, most, most))
    return Chains(np.arange(jobs), np.zeros(jobs), first, end, giver, resource, np.zeros(most))


def empty_chain_ends(demands: Demands) -> ChainEnds:
    jobs, shape = len(demands.first) - 1, (len(demands.capacity), int(np.bincount(demands.resource).max(initial=0)) + 1)
    before = np.zeros((jobs, jobs), np.bool_)
    return ChainEnds(np.zeros(shape[0], np.int64), np.zeros(shape, np.int64), np.zeros(shape), before)


@leaf
def sort_by(keys: Floats, items: Ints, count: int) -> None:
    """The first `count` items by ascending key. Stable, and fast on what is nearly sorted."""
    for end in range(1, count):
        item, place = items[end], end
        while place and keys[items[place - 1]] > keys[item]:
            items[place] = items[place - 1]
            place -= 1
        items[place] = item


@inlined
def _inherit(before: Flags, earlier: int, job: int) -> None:
    for other in range(len(before)):
        before[job, other] |= before[earlier, other]


@inlined
def _best_chain(problem: Problem, start: Floats, ends: ChainEnds, job: int, resource: int, wanted: float) -> int:
    """Of the chains that are free: one that costs no arc, else one that is enough, else the one free longest."""
    best, best_grade, best_finish = 0, 4, 0.0
    for place in range(ends.size[resource]):
        giver = ends.job[resource, place]
        finish = 0.0 if giver == POOL else start[giver] + problem.durations[giver]
        if finish > start[job] + 2 * problem.tolerance:
            grade = 3
        elif giver == POOL or ends.before[job, giver]:
            grade, finish = 0, -finish
        else:
            grade = 1 if ends.units[resource, place] >= wanted else 2
        if grade < best_grade or (grade == best_grade and finish < best_finish):
            best, best_grade, best_finish = place, grade, finish
    return best


@inlined
def _join_chains(problem: Problem, start: Floats, ends: ChainEnds, chains: Chains, job: int, demand: int) -> None:
    resource, amount = problem.demands.resource[demand], problem.demands.amount[demand]
    wanted = amount
    while wanted > CRUMB * amount and ends.size[resource]:
        place, entry = _best_chain(problem, start, ends, job, resource, wanted), chains.end[job]
        giver, units = ends.job[resource, place], min(wanted, ends.units[resource, place])
        chains.giver[entry], chains.resource[entry], chains.units[entry] = giver, resource, units
        chains.end[job] += 1
        if giver != POOL and not ends.before[job, giver]:
            _inherit(ends.before, giver, job)
            ends.before[job, giver] = True
        wanted -= units
        ends.units[resource, place] -= units
        if ends.units[resource, place] <= CRUMB * units:
            last = ends.size[resource] = ends.size[resource] - 1
            ends.job[resource, place] = ends.job[resource, last]
            ends.units[resource, place] = ends.units[resource, last]
    ends.job[resource, ends.size[resource]], ends.units[resource, ends.size[resource]] = job, amount
    ends.size[resource] += 1


@leaf
def chain_schedule(problem: Problem, order: Ints, schedule: Schedule, ends: ChainEnds, chains: Chains) -> None:
    """Fill in the hand-overs and their order, for the schedule that was generated from `order`."""
    incoming, demands, entries = problem.incoming, problem.demands, 0
    for resource in range(len(demands.capacity)):
        ends.size[resource], ends.job[resource, 0], ends.units[resource, 0] = 1, POOL, demands.capacity[resource]
    for job in range(len(order)):
        ends.before[job, :] = False
    sort_by(schedule.start, chains.order, len(order))
    for job in chains.order:
        for arc in range(incoming.first[job], incoming.first[job + 1]):
            if incoming.lag[arc] >= 0 and not incoming.ends[arc] & TO_FINISH:
                _inherit(ends.before, incoming.other[arc], job)
                ends.before[job, incoming.other[arc]] |= incoming.ends[arc] == 0
        chains.first[job] = chains.end[job] = entries
        for demand in range(demands.first[job], demands.first[job + 1]):
            _join_chains(problem, schedule.start, ends, chains, job, demand)
        entries = chains.end[job]
    for place in range(len(order)):
        chains.order[place] = order[place]
    sort_by(schedule.reached, chains.order, len(order))


@leaf
def earliest_schedule(problem: Problem, chains: Chains, start: Floats) -> bool:
    """Fill in the least holds with which the chains keep the maximum lags, and the starts. False if none do.

    This is Bellman and Ford's method: a longest path takes each maximum lag once at most.
    """
    max_lags, durations = problem.max_lags, problem.durations
    chains.hold[:] = 0.0
    for _ in range(min(len(max_lags.lag), len(start)) + 1):
        for job in chains.order:
            time = max(chains.hold[job], allowed_by_links(problem, job, start))
            for entry in range(chains.first[job], chains.end[job]):
                giver = chains.giver[entry]
                time = time if giver == POOL else max(time, start[giver] + durations[giver])
            start[job] = time
        kept = True
        for head in range(len(start)):
            for arc in range(max_lags.first[head], max_lags.first[head + 1]):
                tail = max_lags.other[arc]
                needed = start[head] - start_to_start(max_lags, arc, tail, head, durations)
                if start[tail] < needed - problem.tolerance:
                    chains.hold[tail], kept = max(chains.hold[tail], needed), False
        if kept:
            return True
    return False
