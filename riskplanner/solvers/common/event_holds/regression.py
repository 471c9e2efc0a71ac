"""From a fixed order to the holds that keep its maximum lags.

The job that a maximum lag counts from must not start too long before whatever holds up the lag's other end. So each
path to that end is followed back until it meets an event that is sure to come first, and the job is held from there.
Jobs on the way have not finished by then, and a duration is allowed for each. This is the regression of Morris,
Muscettola and Vidal (2001), without their waits for the earlier of two events, which no plan can state.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import FROM_START, Arcs, Flags, Ints, pack
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.simulation.jit.heap import pop, push
from riskplanner.solvers.common.activity_lists.decoding import ChainedOrder, sort_by
from riskplanner.solvers.common.precedence import lag_terms
from riskplanner.solvers.common.serial_generation import Problem

# For one job. Those with the least slack are found first.
_MOST_ARCS = 32
_CLOSE = 1e-9


class Caution(NamedTuple):
    """By job: the duration that is `allowed` for it, and the `margin` by which it is held longer than that needs.

    It waits for an event, instead of reckoning with it, if it would else start no more than its `patience` before.
    """

    allowed: Floats
    margin: Floats
    patience: Floats


class Holds(NamedTuple):
    """The arcs to job j lie at `first[j]` up to `first[j + 1]`. `order` has each job after those that it waits for."""

    first: Ints
    tail: Ints
    ends: Ints
    lag: Floats
    until: Floats
    order: Ints


class Regression(NamedTuple):
    """`limits` are the maximum lags, packed by tail. The fields after `holds` are room to work in."""

    limits: Arcs
    floors: Floats
    typical: Floats
    varies: Flags
    started: Flags
    holds: Holds
    rank: Ints
    need: Floats  # by job: how long after its start the job in hand is to start
    seen: Ints  # by job: for which job in hand it was last reached, settled, and waited for
    when: Floats
    what: Ints


def regression_for(instance: Instance, varies: Flags) -> Regression:
    jobs, lags = instance.size, instance.max_lags
    most = (_MOST_ARCS + 1) * len(np.unique(lags.tail))
    tail, ends = np.zeros((2, most), np.int64)
    holds = Holds(np.zeros(jobs + 1, np.int64), tail, ends, np.zeros(most), np.zeros(jobs), np.arange(jobs))
    offers = len(instance.links.lag) + len(lags.lag) + 2 * len(instance.demands.amount) + 8 * jobs
    floors = np.maximum(instance.links_only.not_before, instance.links_only.finish_floor - instance.typical)
    room = np.arange(jobs), np.zeros(jobs), np.zeros((3, jobs), np.int64), np.zeros(offers), np.zeros(offers, np.int64)
    return Regression(
        pack(lags, jobs, incoming=False), floors, instance.typical, varies, instance.started, holds, *room
    )


@inlined
def _order_by_time(
    problem: Problem, chained: ChainedOrder, start: Floats, caution: Caution, regression: Regression
) -> None:
    """A job that is held with a margin, or is patient, comes that much later."""
    incoming, flow, key, order = problem.incoming, chained.flow, regression.need, regression.holds.order
    for place, job in enumerate(chained.order):
        is_held = regression.limits.first[job] < regression.limits.first[job + 1]
        order[place], key[job] = job, start[job] + is_held * (max(caution.margin[job], 0.0) + caution.patience[job])
        for arc in range(incoming.first[job], incoming.first[job + 1]):
            key[job] = max(key[job], key[incoming.other[arc]])
        for entry in range(flow.first[job], flow.end[job]):
            key[job] = max(key[job], key[flow.giver[entry]] if flow.giver[entry] >= 0 else 0.0)
    sort_by(key, order, len(order))
    for place, job in enumerate(order):
        regression.rank[job] = place


@inlined
def _hold(holds: Holds, job: int, tail: int, ends: int, lag: float) -> None:
    arc = holds.first[job + 1]
    holds.tail[arc], holds.ends[arc], holds.lag[arc], holds.first[job + 1] = tail, ends, max(lag, 0.0), arc + 1


@inlined
def _reach(
    regression: Regression, caution: Caution, start: Floats, job: int, other: int, lag: float, share: float, size: int
) -> int:
    """The job is to start `lag` after the other has done that `share` of its work. Returns the heap's size."""
    holds, seen, need = regression.holds, regression.seen, regression.need
    patience = caution.patience[job] * regression.varies[other] + _CLOSE
    if share == 1 and lag >= -patience and regression.rank[other] < regression.rank[job]:
        arc = seen[2, other]
        if arc >= holds.first[job]:
            holds.lag[arc] = max(holds.lag[arc], lag)
        elif holds.first[job + 1] - holds.first[job] < _MOST_ARCS:
            seen[2, other] = holds.first[job + 1]
            _hold(holds, job, other, 0, lag)
        return size
    lag += share * caution.allowed[other]
    if seen[1, other] == job or (seen[0, other] == job and need[other] >= lag) or size + 1 >= len(regression.when):
        return size
    seen[0, other], need[other] = job, lag
    return push(regression.when, regression.what, size, -lag - start[other], other)


@leaf
def _regress(
    problem: Problem, chained: ChainedOrder, start: Floats, caution: Caution, regression: Regression, job: int
) -> None:
    """Dijkstra's method, with the starts for potentials. Each job is settled once, even on a cycle that is too long."""
    incoming, flow, limits, holds = problem.incoming, chained.flow, regression.limits, regression.holds
    typical, seen = regression.typical, regression.seen
    regression.need[job], size = 0.0, push(regression.when, regression.what, 0, 0.0, job)
    while size and holds.first[job + 1] - holds.first[job] < _MOST_ARCS:
        other = regression.what[0]
        size = pop(regression.when, regression.what, size)
        if seen[1, other] == job:
            continue
        seen[1, other], need, started = job, regression.need[other], regression.started[other]
        if regression.rank[other] < regression.rank[job] and need >= -caution.patience[job] - _CLOSE and not started:
            _hold(holds, job, other, FROM_START, need)
            continue
        for arc in range(limits.first[other], limits.first[other + 1] * (not started)):
            lag, of_tail, of_head = lag_terms(limits.ends[arc], limits.lag[arc])
            lag = need + caution.margin[other] - lag - of_tail * typical[other]
            size = _reach(regression, caution, start, job, limits.other[arc], lag, -of_head, size)
        if other == job:
            continue
        holds.until[job] = max(holds.until[job], regression.floors[other] + need)
        for arc in range(incoming.first[other], incoming.first[other + 1]):
            lag, of_tail, of_head = lag_terms(incoming.ends[arc], incoming.lag[arc])
            lag += need + of_head * typical[other]
            size = _reach(regression, caution, start, job, incoming.other[arc], lag, of_tail, size)
        for entry in range(flow.first[other], flow.end[other]):
            if flow.giver[entry] >= 0:
                size = _reach(regression, caution, start, job, flow.giver[entry], need, 1.0, size)


@kernel
def regress(problem: Problem, chained: ChainedOrder, start: Floats, caution: Caution, regression: Regression) -> None:
    """Fill in the holds. `start` is a schedule of the order that keeps the lags, and says which events come first."""
    holds, limits = regression.holds, regression.limits
    _order_by_time(problem, chained, start, caution, regression)
    for job in range(len(start)):
        regression.seen[0, job] = regression.seen[1, job] = regression.seen[2, job] = -1
    for job in range(len(start)):
        holds.first[job + 1], holds.until[job] = holds.first[job], 0.0
        if limits.first[job] < limits.first[job + 1] and not regression.started[job]:
            _regress(problem, chained, start, caution, regression, job)
