"""Chaining that looks at scenarios: a list of jobs becomes a partial order.

Jobs are placed in list order, in all scenarios at once. Each takes its units from the holders that
delay it least on average, and of those that do not delay it at all, from the ones that finish last.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.calendars.calendar_time import finish_of
from riskplanner.simulation.calendars.workability import is_exposed
from riskplanner.simulation.execution.forward_pass import allowed_by_arcs
from riskplanner.simulation.instance.arrays import Demands, Ints, Policy, Times
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.simulation.jit.intrinsics import add_in_any_order, later
from riskplanner.solvers.common.chaining import CRUMB, POOL


class HandOvers(NamedTuple):
    """Those to job j lie at `first[j]` up to `end[j]`."""

    first: Ints
    end: Ints
    giver: Ints
    resource: Ints
    units: Floats


class Holdings(NamedTuple):
    """Room to work in. By resource, `size` holders of its units, from the first to finish to the last."""

    size: Ints
    job: Ints
    units: Floats
    delay: Floats
    total_finish: Floats
    ready: Floats


def empty_hand_overs(policy: Policy) -> HandOvers:
    # Each hand-over meets a demand in full or empties a holder, and each demand makes one holder.
    jobs, most = len(policy.order), 2 * len(policy.demands.amount) + len(policy.demands.capacity)
    first, end, giver, resource = (np.zeros(size, np.int64) for size in (jobs, jobs, most, most))
    return HandOvers(first, end, giver, resource, np.zeros(most))


def empty_holdings(policy: Policy, lanes: int) -> Holdings:
    demands = policy.demands
    shape = (len(demands.capacity), int(np.bincount(demands.resource).max(initial=0)) + 1)
    return Holdings(
        np.zeros(shape[0], np.int64),
        np.zeros(shape, np.int64),
        np.zeros(shape),
        np.zeros(shape[1]),
        np.zeros(len(policy.order)),
        np.zeros(lanes),
    )


@inlined
def _delay(finish: Floats, giver: int, ready: Floats) -> float:
    """The total, over the scenarios, by which waiting for the giver would put off the start."""
    total = 0.0
    if giver != POOL:
        for lane in range(len(ready)):
            total = add_in_any_order(total, later(0.0, finish[giver, lane] - ready[lane]))
    return total


@inlined
def _wait_for_enough(held: Holdings, resource: int, amount: float, finish: Floats) -> None:
    """Raise `held.ready` until enough units are free by then in every scenario."""
    ready, delay, count = held.ready, held.delay, held.size[resource]
    delay[:count] = 1
    while True:
        free, cheapest = 0.0, -1
        for place in range(count):
            if delay[place] > 0:
                delay[place] = _delay(finish, held.job[resource, place], ready) if count > 1 else delay[place]
            if delay[place] == 0:
                free += held.units[resource, place]
                if free >= amount * (1 - CRUMB):
                    return
            elif cheapest < 0 or delay[place] < delay[cheapest]:
                cheapest = place
        if cheapest < 0:
            return
        giver, delay[cheapest] = held.job[resource, cheapest], 0
        if giver != POOL:
            for lane in range(len(ready)):
                ready[lane] = later(ready[lane], finish[giver, lane])


@inlined
def _take(held: Holdings, demands: Demands, demand: int, job: int, finish: Floats, out: HandOvers) -> None:
    """Meet one demand from holders that have finished, and make the job a holder in their place."""
    resource, wanted = demands.resource[demand], demands.amount[demand]
    count = held.size[resource]
    for place in range(count - 1, -1, -1):
        giver = held.job[resource, place]
        if wanted > CRUMB * demands.amount[demand] and (count == 1 or _delay(finish, giver, held.ready) == 0):
            units, entry = min(wanted, held.units[resource, place]), out.end[job]
            out.giver[entry], out.resource[entry], out.units[entry] = giver, resource, units
            out.end[job] += 1
            wanted -= units
            left = held.units[resource, place] - units
            held.units[resource, place] = left if left > CRUMB * units else 0
    kept = 0
    for place in range(count):
        held.job[resource, kept], held.units[resource, kept] = (held.job[resource, place], held.units[resource, place])
        kept += held.units[resource, place] > 0
    held.size[resource] = kept + 1
    while kept and held.job[resource, kept - 1] != POOL:
        if held.total_finish[held.job[resource, kept - 1]] <= held.total_finish[job]:
            break
        held.job[resource, kept] = held.job[resource, kept - 1]
        held.units[resource, kept] = held.units[resource, kept - 1]
        kept -= 1
    held.job[resource, kept], held.units[resource, kept] = job, demands.amount[demand]


@kernel
def chain_on_sample(policy: Policy, order: Ints, times: Times, held: Holdings, out: HandOvers) -> None:
    """Fill in the hand-overs for a list that respects the links, and the starts and finishes they give."""
    demands, ready = policy.demands, held.ready
    for resource in range(len(demands.capacity)):
        held.size[resource], held.job[resource, 0], held.units[resource, 0] = (1, POOL, demands.capacity[resource])
    entries = 0
    for job in order:
        allowed_by_arcs(policy, job, times, ready)
        for demand in range(demands.first[job], demands.first[job + 1]):
            _wait_for_enough(held, demands.resource[demand], demands.amount[demand], times.finish)
        total = 0.0
        for lane in range(len(ready)):
            times.start[job, lane], times.finish[job, lane] = ready[lane], ready[lane] + times.duration[job, lane]
        for lane in range(len(ready) if is_exposed(policy.workability, job) else 0):
            times.finish[job, lane] = finish_of(
                policy.calendars, policy.workability, job, lane, ready[lane], times.duration[job, lane]
            )
        for lane in range(len(ready)):
            total = add_in_any_order(total, times.finish[job, lane])
        held.total_finish[job] = total
        out.first[job] = out.end[job] = entries
        for demand in range(demands.first[job], demands.first[job + 1]):
            _take(held, demands, demand, job, times.finish, out)
        entries = out.end[job]
