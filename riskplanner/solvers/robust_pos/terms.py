"""A partial order as the terms that each time is the latest of, without those that others imply."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.simulation.jit.intrinsics import later
from riskplanner.solvers.common.activity_lists.decoding import ChainedOrder, sort_by
from riskplanner.solvers.common.precedence import lag_terms
from riskplanner.solvers.common.serial_generation import Problem
from riskplanner.solvers.robust_pos.moments import Moments


class Terms(NamedTuple):
    """What jobs wait for. Each is the tail's start + `share` x its duration + `lag` - `own` x the waiting job's.

    The project's start is the tail numbered after the jobs.
    """

    tail: Ints
    share: Floats
    lag: Floats
    own: Floats


class TermNetwork(NamedTuple):
    """`terms` are packed by the jobs' places in the order. After them come those of the project's finish.

    The other fields are room to work in. A job's start is sure to be at least `gaps[job, 2 * other]` after the other
    job's start, and the next entry after its finish.
    """

    first: Ints
    terms: Terms
    offered: Terms
    keys: Floats
    order: Ints
    gaps: Floats
    rank: Ints
    least: Floats
    most: Floats


def empty_network(problem: Problem, moments: Moments) -> TermNetwork:
    jobs, demands = len(problem.durations), problem.demands
    most = len(problem.incoming.lag) + 2 * len(demands.amount) + len(demands.capacity) + 3 * jobs
    terms, offered = (Terms(np.zeros(most, np.int64), np.zeros(most), np.zeros(most), np.zeros(most)) for _ in range(2))
    first, keys, order = np.zeros(jobs + 2, np.int64), np.zeros(most), np.zeros(most, np.int64)
    gaps, rank = np.full((jobs + 2, 2 * jobs + 2), -np.inf), np.full(jobs + 1, -1)
    return TermNetwork(first, terms, offered, keys, order, gaps, rank, moments.least, moments.most)


@inlined
def _offer(network: TermNetwork, count: int, tail: int, share: float, lag: float, own: float) -> int:
    terms = network.offered
    terms.tail[count], terms.share[count], terms.lag[count], terms.own[count] = tail, share, lag, own
    network.keys[count], network.order[count] = -2.0 * network.rank[tail] - (share >= 1), count
    return count + 1


@inlined
def _is_implied(network: TermNetwork, row: int, job: int, term: int) -> bool:
    """Whether the terms taken so far are at least as late, whatever the durations."""
    terms, least = network.offered, network.least
    tail, share, lag = terms.tail[term], terms.share[term], terms.lag[term] - terms.own[term] * least[job]
    by_start = share <= 0 and network.gaps[row, 2 * tail] >= lag + share * least[tail]
    return bool(by_start or (share <= 1 and network.gaps[row, 2 * tail + 1] >= lag + (share - 1) * least[tail]))


@inlined
def _widen_gaps(network: TermNetwork, row: int, job: int, term: int) -> None:
    terms, gaps, least, most = network.offered, network.gaps, network.least, network.most
    tail, share, lag = terms.tail[term], terms.share[term], terms.lag[term] - (most[job] if terms.own[term] else 0.0)
    from_start = lag + share * (least[tail] if share >= 0 else most[tail])
    from_finish = lag + (share - 1) * (least[tail] if share >= 1 else most[tail])
    for event in range(gaps.shape[1]):
        gaps[row, event] = later(gaps[row, event], gaps[tail, event] + from_start)
    gaps[row, 2 * tail] = max(gaps[row, 2 * tail], from_start)
    gaps[row, 2 * tail + 1] = max(gaps[row, 2 * tail + 1], from_finish)


@leaf
def _take_offered(network: TermNetwork, place: int, row: int, job: int, count: int) -> None:
    """The latest tails first, since their terms imply most."""
    terms, offered, end = network.terms, network.offered, network.first[place]
    network.gaps[row, :] = -np.inf
    sort_by(network.keys, network.order, count)
    for turn in range(count):
        term = network.order[turn]
        if not _is_implied(network, row, job, term):
            _widen_gaps(network, row, job, term)
            terms.tail[end], terms.share[end] = offered.tail[term], offered.share[term]
            terms.lag[end], terms.own[end] = offered.lag[term], offered.own[term]
            end += 1
    network.first[place + 1] = end


@kernel
def list_terms(problem: Problem, chained: ChainedOrder, network: TermNetwork) -> None:
    incoming, origin = problem.incoming, len(chained.order)
    for place in range(origin):
        job = chained.order[place]
        network.rank[job], count = place, 0
        for arc in range(incoming.first[job], incoming.first[job + 1]):
            lag, of_tail, of_head = lag_terms(incoming.ends[arc], incoming.lag[arc])
            count = _offer(network, count, incoming.other[arc], of_tail, lag, -of_head)
        for entry in range(chained.flow.first[job], chained.flow.end[job]):
            if chained.flow.giver[entry] >= 0:
                count = _offer(network, count, chained.flow.giver[entry], 1.0, 0.0, 0.0)
        count = _offer(network, count, origin, 0.0, max(problem.not_before[job], chained.hold[job]), 0.0)
        count = _offer(network, count, origin, 0.0, problem.finish_floor[job], 1.0)
        _take_offered(network, place, job, job, count)
    for place in range(origin):
        _offer(network, place, chained.order[origin - 1 - place], 1.0, 0.0, 0.0)
    _take_offered(network, origin, origin + 1, origin, origin)
