"""Chaining one schedule (Policella, Cesta, Oddi and Smith 2007): givers are chosen to order few pairs of jobs."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import TO_FINISH, Arcs, Demands, Flags, Ints, first_of
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.solvers.common.chaining.chains import (
    POOL,
    Chains,
    empty_chains,
    extend_chains,
    hand_over,
    return_to_pool,
)


class ScheduleChaining(NamedTuple):
    """Times within `tolerance` are equal. Jobs that are `holding` have had their units from the outset.

    With `luck`, a uniform number for each job and the pool, givers are drawn by lot, as in iterative chaining.
    `before` has a bit set for each place in the order, packed by `first`: the places that have finished by its start.
    """

    chains: Chains
    tolerance: float
    holding: Flags
    luck: Floats
    place: Ints
    first: Ints
    before: Ints

    @property
    def ordered_pairs(self) -> int:
        return int.from_bytes(self.before.tobytes(), "little").bit_count()


def schedule_chaining(demands: Demands, tolerance: float) -> ScheduleChaining:
    jobs = len(demands.first) - 1
    first, holding = first_of(np.arange(jobs) // 64 + 1), np.zeros(jobs, np.bool_)
    place, before = np.zeros(jobs, np.int64), np.zeros(first[-1], np.int64)
    return ScheduleChaining(empty_chains(demands), tolerance, holding, np.zeros(0), place, first, before)


@inlined
def _follows(chaining: ScheduleChaining, job: int, giver: int) -> bool:
    own, other = chaining.first[chaining.place[job]], chaining.place[giver]
    return giver == POOL or bool(chaining.before[own + (other >> 6)] >> (other & 63) & 1)


@inlined
def _follow(chaining: ScheduleChaining, job: int, earlier: int, its_finish: bool) -> None:
    """The job starts after the earlier one has started, or has finished."""
    before, own, other = chaining.before, chaining.first[chaining.place[job]], chaining.place[earlier]
    for word in range((other >> 6) + 1):
        before[own + word] |= before[chaining.first[other] + word]
    before[own + (other >> 6)] |= int(its_finish) << (other & 63)


@inlined
def _best_holding(chaining: ScheduleChaining, job: int, start: float, resource: int, wanted: float) -> int:
    """Of those that are free, the latest that costs no arc; else one that is enough; else the one free longest.

    Only a lead can leave none free; then it is the first to come free. -1 if what is missing is rounding error.
    """
    chains, luck, best, best_grade, best_key = chaining.chains, chaining.luck, -1, 3, 0.0
    for place in range(chains.size[resource]):
        holding = chains.unspent[resource, place]
        giver, left, free_at = chains.owner[holding], chains.left[holding], chains.free_at[holding]
        if left and free_at > start + chaining.tolerance:
            return int(holding) if best < 0 else best
        grade = 0 if _follows(chaining, job, giver) else 1 if left >= wanted or len(luck) else 2
        key = (luck[giver] + luck[job] * (giver % len(luck) + 1)) % 1 if len(luck) else free_at if grade else -free_at
        if left and (grade < best_grade or (grade == best_grade and key <= best_key)):
            best, best_grade, best_key = holding, grade, key
    return best


@inlined
def _chain_job(chaining: ScheduleChaining, incoming: Arcs, job: int, start: float) -> None:
    chains, demands = chaining.chains, chaining.chains.demands
    for arc in range(incoming.first[job], incoming.first[job + 1]):
        other, ends = incoming.other[arc], incoming.ends[arc]
        if incoming.lag[arc] >= 0 and not ends & TO_FINISH and chaining.place[other] < chaining.place[job]:
            _follow(chaining, job, other, ends == 0)
    for demand in range(demands.first[job], demands.first[job + 1]):
        wanted = 0.0 if chaining.holding[job] else demands.amount[demand]
        while wanted:
            holding = _best_holding(chaining, job, start, demands.resource[demand], wanted)
            if holding < 0:
                break
            wanted = hand_over(chains, holding, job, demand, wanted)
            if not _follows(chaining, job, chains.owner[holding]):
                _follow(chaining, job, chains.owner[holding], True)


@leaf
def chain_in_turn(chaining: ScheduleChaining, incoming: Arcs, order: Ints, starts: Floats, durations: Floats) -> None:
    """Fill in the flow, with the jobs taking their turns in `order`."""
    chains, flow, entries = chaining.chains, chaining.chains.flow, 0
    return_to_pool(chains)
    chaining.before[:] = 0
    for place in range(len(order)):
        chaining.place[order[place]] = place
    for job in order:
        flow.first[job] = flow.end[job] = entries
        _chain_job(chaining, incoming, job, starts[job])
        extend_chains(chains, job, starts[job] + durations[job])
        entries = flow.end[job]


@kernel
def chain_schedule(chaining: ScheduleChaining, incoming: Arcs, order: Ints, starts: Floats, durations: Floats) -> None:
    """For Python. A kernel that called this one would count the references to each of its many arrays."""
    chain_in_turn(chaining, incoming, order, starts, durations)
