"""Policella's randomised chaining, which turns one schedule into one of many partial orders.

A job takes units first from jobs that it follows anyway, and all that it can from each giver it picks.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Flags, Ints
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.common.chaining import CRUMB
from riskplanner.solvers.saa.posting import PostingProblem


class Chains(NamedTuple):
    """The matrices are takers x givers. In `held`, resources x givers, the pool comes after the jobs."""

    linked: Flags
    follows: Flags
    takes: Flags
    held: Floats


def empty_chains(problem: PostingProblem, before: Flags) -> Chains:
    linked = np.ascontiguousarray(before.T)
    return Chains(linked, linked.copy(), linked.copy(), np.zeros((len(problem.capacity), len(before) + 1)))


@inlined
def _follow(follows: Flags, job: int, earlier: int) -> None:
    if not follows[job, earlier]:
        for other in range(len(follows)):
            follows[job, other] |= follows[earlier, other]
        follows[job, earlier] = True


@inlined
def _pick_giver(problem: PostingProblem, chains: Chains, starts: Floats, job: int, resource: int, luck: Floats) -> int:
    """By lot among the best class of givers. Only a lead can leave none that has finished; then the first to do so."""
    pool, best, best_key = len(starts), -1, (np.inf, True, 0.0)
    for giver in range(pool + 1):
        if chains.held[resource, giver] > 0:
            late = 0.0 if giver == pool else starts[giver] + problem.duration[giver] - starts[job] - 4 * problem.hair
            lot = (luck[giver] + luck[job] * (giver + 1)) % 1
            key = (max(late, 0.0), giver != pool and not chains.follows[job, giver], lot)
            if key < best_key:
                best, best_key = giver, key
    return best


@kernel
def chain_by_lot(problem: PostingProblem, chains: Chains, starts: Floats, order: Ints, luck: Floats) -> int:
    """Fill in who takes from whom, and count the pairs of jobs that are then ordered.

    `order` is by start and respects the links. `luck` is uniform, for each job and the pool.
    """
    pool, ordered = len(order), 0
    for resource in range(len(problem.capacity)):
        for giver in range(pool + 1):
            chains.held[resource, giver] = problem.capacity[resource] * (giver == pool)
    for place in range(pool):
        job = order[place]
        for other in range(pool):
            chains.follows[job, other] = chains.takes[job, other] = False
        for earlier in range(place - 1, -1, -1):
            if chains.linked[job, order[earlier]]:
                _follow(chains.follows, job, order[earlier])
        for resource in range(len(problem.capacity)):
            demand = wanted = problem.demand[resource, job]
            while wanted > CRUMB * demand:
                giver = _pick_giver(problem, chains, starts, job, resource, luck)
                if giver < 0:  # what is missing is rounding error
                    break
                had = chains.held[resource, giver]
                chains.held[resource, giver] = had - wanted if had - wanted > CRUMB * had else 0
                wanted -= had
                if giver != pool:
                    chains.takes[job, giver] = True
                    _follow(chains.follows, job, giver)
            chains.held[resource, job] = demand
        for other in range(pool):
            ordered += chains.follows[job, other]
    return ordered
