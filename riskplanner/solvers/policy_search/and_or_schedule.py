"""Formula (2): earliest starts under AND/OR constraints, in all scenarios at once.

The test of section 5.2 is the same recurrence with forbidden sets in place of scenarios: a job is *held* by a
set if a predecessor is in the set or held by it, or if all members of one of its waits are. So it is done in
the same pass, sixty sets to a word. Only jobs downstream of a changed wait are worked out again.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.bit_sets import has, lowest, others
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.solvers.policy_search.sampled_network import (
    NEVER,
    SampledNetwork,
    Ticks,
    allowed_by_links,
    last_finish,
)
from riskplanner.solvers.policy_search.selection import SIZE, STALE, Selection

DEADLOCK, ACYCLIC, CYCLIC = range(3)


class Schedule(NamedTuple):
    """What follows from a partial selection.

    Jobs can start in `order`, and each depends directly on its `inputs`. Those `ahead` of it come before it in
    every such order. `finish` and `held` each have two more rows to work in, and `ready` is one.
    """

    order: Ints
    inputs: Ints
    ahead: Ints
    held: Ints
    finish: Ticks
    ready: Ticks
    makespan: Ticks


def new_schedule(network: SampledNetwork, words: int) -> Schedule:
    jobs, lanes = network.duration.shape
    order, inputs, ahead = np.zeros((3, jobs), np.int64)
    held, finish = np.zeros((jobs + 2, words), np.int64), np.zeros((jobs + 2, lanes), np.int32)
    return Schedule(order, inputs, ahead, held, finish, np.zeros(lanes, np.int32), np.zeros(lanes, np.int32))


@inlined
def _next_row(members: int, otherwise: int) -> tuple[int, int]:
    return (lowest(members), others(members)) if members else (otherwise, 0)


@inlined
def four_rows(finish: Ticks, members: int) -> tuple[int, int, int, int]:
    """Rows whose minimum is the members' first finish. One loop reads four rows almost as fast as one."""
    a, members, spare = lowest(members), others(members), len(finish) - 1
    while True:
        b, members = _next_row(members, a)
        c, members = _next_row(members, a)
        d, members = _next_row(members, a)
        if not members:
            return a, b, c, d
        for lane in range(finish.shape[1]):
            finish[spare, lane] = min(min(finish[a, lane], finish[b, lane]), min(finish[c, lane], finish[d, lane]))
        a, spare = spare, 2 * len(finish) - 3 - spare


@inlined
def follow_links(network: SampledNetwork, containing: Ints, schedule: Schedule, job: int) -> None:
    """Begin to place a job: its start goes into `ready`, and the sets that hold it into the last row of `held`."""
    held, new = schedule.held, len(schedule.held) - 1
    allowed_by_links(network, schedule.finish, job, schedule.ready)
    for word in range(held.shape[1]):
        held[new, word] = 0
    for link in range(network.first[job], network.first[job + 1]):
        other = network.predecessor[link]
        for word in range(held.shape[1] if network.sure[link] else 0):
            held[new, word] |= held[other, word] | containing[other, word]


@inlined
def follow_wait(containing: Ints, schedule: Schedule, members: int) -> None:
    ready, finish, held, new = schedule.ready, schedule.finish, schedule.held, len(schedule.held) - 1
    a, b, c, d = four_rows(finish, members)
    for lane in range(len(ready)):
        first = min(min(finish[a, lane], finish[b, lane]), min(finish[c, lane], finish[d, lane]))
        ready[lane] = max(ready[lane], first)
    for word in range(held.shape[1]):
        held[new - 1, word] = -1
    while members:
        other, members = lowest(members), others(members)
        for word in range(held.shape[1]):
            held[new - 1, word] &= held[other, word] | containing[other, word]
    for word in range(held.shape[1]):
        held[new, word] |= held[new - 1, word]


@inlined
def place(network: SampledNetwork, schedule: Schedule, job: int) -> bool:
    """Finish placing a job, and say whether anything about it has changed."""
    finish, held, new = schedule.finish, schedule.held, len(schedule.held) - 1
    moved, changed = np.int32(0), 0
    for lane in range(len(schedule.ready)):
        time = np.int32(schedule.ready[lane] + network.duration[job, lane])
        moved, finish[job, lane] = np.int32(moved | (time ^ finish[job, lane])), time
    for word in range(held.shape[1]):
        changed, held[job, word] = changed | (held[new, word] ^ held[job, word]), held[new, word]
    return bool(moved != 0 or changed != 0)


@inlined
def _can_start(network: SampledNetwork, waits: Selection, job: int, left: int) -> bool:
    """Whether its predecessors, and a member of each of its waits, are not among the jobs `left`."""
    for link in range(network.first[job], network.first[job + 1]):
        if has(left, network.predecessor[link]):
            return False
    wait = waits.latest[job]
    while wait >= 0 and waits.members[wait] & ~left:
        wait = waits.previous[wait]
    return bool(wait < 0)


@leaf
def find_start_order(network: SampledNetwork, waits: Selection, schedule: Schedule, cycles: bool) -> int:
    """Find an order in which jobs can start. With no `cycles` allowed, any cycle counts as a deadlock."""
    order, inputs = schedule.order, schedule.inputs
    for job in range(len(order)):
        inputs[job] = 0
        for link in range(network.first[job], network.first[job + 1]):
            inputs[job] |= 1 << network.predecessor[link]
    for wait in range(waits.state[SIZE]):
        inputs[waits.job[wait]] |= waits.members[wait]
    left, count, shape, stuck = (1 << len(order)) - 1, 0, ACYCLIC, False
    while left:
        rest, before = left, left
        while rest:
            job, rest = lowest(rest), others(rest)
            if not inputs[job] & left or (stuck and _can_start(network, waits, job, left)):
                order[count], count, left, stuck = job, count + 1, left ^ 1 << job, False
        if left == before:
            if stuck or not cycles:
                return DEADLOCK
            stuck, shape = True, CYCLIC
    return shape


@inlined
def _forget_downstream(schedule: Schedule, stale: int) -> int:
    """On a cycle, jobs would hold each other at their old times. So they set out from never starting."""
    known = 0
    while known != stale:
        known = stale
        for job in schedule.order:
            stale |= 1 << job if schedule.inputs[job] & stale else 0
    for job in range(len(schedule.order)):
        if has(stale, job):
            schedule.ahead[job] = -1
            for lane in range(schedule.finish.shape[1]):
                schedule.finish[job, lane] = NEVER
            for word in range(schedule.held.shape[1]):
                schedule.held[job, word] = -1
    return stale


@inlined
def _ahead_of(network: SampledNetwork, waits: Selection, ahead: Ints, job: int, cycles: bool) -> int:
    """In a list, all members of a wait come first. Where there may be cycles, only what all of them need does."""
    found, wait = 0, waits.latest[job]
    for link in range(network.first[job], network.first[job + 1]):
        found |= ahead[network.predecessor[link]] | 1 << network.predecessor[link]
    while wait >= 0:
        members, for_all, for_any = waits.members[wait], -1, 0
        while members:
            needed = ahead[lowest(members)] | 1 << lowest(members)
            members, for_all, for_any = others(members), for_all & needed, for_any | needed
        found, wait = found | (for_all if cycles else for_any), waits.previous[wait]
    return found


@leaf
def evaluate(
    network: SampledNetwork, containing: Ints, waits: Selection, schedule: Schedule, cycles: bool, shape: int
) -> None:
    """Bring the schedule up to date, after `find_start_order`. With no cycle, that takes one pass."""
    stale, waits.state[STALE] = waits.state[STALE], 0
    if shape == CYCLIC:
        stale = _forget_downstream(schedule, stale)
    while stale:
        for job in schedule.order:
            if not has(stale, job):
                continue
            stale ^= 1 << job
            follow_links(network, containing, schedule, job)
            wait = waits.latest[job]
            while wait >= 0:
                follow_wait(containing, schedule, waits.members[wait])
                wait = waits.previous[wait]
            ahead = _ahead_of(network, waits, schedule.ahead, job, cycles)
            if place(network, schedule, job) or ahead != schedule.ahead[job]:
                schedule.ahead[job] = ahead
                for other in range(len(schedule.order)):
                    stale |= (schedule.inputs[other] >> job & 1) << other
    last_finish(network, schedule.finish, schedule.makespan)
