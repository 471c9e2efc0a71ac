"""An activity list's schedule, and then its partial order."""

from typing import NamedTuple

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import kernel, leaf
from riskplanner.solvers.common.chaining.chains import POOL, ResourceFlow
from riskplanner.solvers.common.chaining.of_schedule import ScheduleChaining, chain_in_turn
from riskplanner.solvers.common.serial_generation import (
    ALL_PLACED,
    Problem,
    Profile,
    Schedule,
    allowed_by_links,
    generate_schedule,
    start_to_start,
)

#: The lags contradict each other, whatever the list.
CONTRADICTION = -2


class ChainedOrder(NamedTuple):
    """A partial order. `order` has each job after those that it waits for, and it may not start before its `hold`."""

    order: Ints
    hold: Floats
    flow: ResourceFlow


class Workspace(NamedTuple):
    """`schedule.start` and `chained` are those of the last list that was decoded."""

    schedule: Schedule
    profile: Profile
    chaining: ScheduleChaining
    chained: ChainedOrder


@leaf
def sort_by(keys: Floats, items: Ints, count: int) -> None:
    """The first `count` items by ascending key. Stable, and fast on what is nearly sorted."""
    for end in range(1, count):
        item, place = items[end], end
        while place and keys[items[place - 1]] > keys[item]:
            items[place] = items[place - 1]
            place -= 1
        items[place] = item


@leaf
def _earliest_schedule(problem: Problem, chained: ChainedOrder, start: Floats) -> bool:
    """Fill in the least holds with which the chains keep the maximum lags, and the starts. False if none do.

    This is Bellman and Ford's method: a longest path takes each maximum lag once at most.
    """
    max_lags, durations, flow = problem.max_lags, problem.durations, chained.flow
    chained.hold[:] = 0.0
    for _ in range(min(len(max_lags.lag), len(start)) + 1):
        for job in chained.order:
            time = max(chained.hold[job], allowed_by_links(problem, job, start))
            for entry in range(flow.first[job], flow.end[job]):
                giver = flow.giver[entry]
                time = time if giver == POOL else max(time, start[giver] + durations[giver])
            start[job] = time
        kept = True
        for head in range(len(start)):
            for arc in range(max_lags.first[head], max_lags.first[head + 1]):
                tail = max_lags.other[arc]
                needed = start[head] - start_to_start(max_lags, arc, tail, head, durations)
                if start[tail] < needed - problem.tolerance:
                    chained.hold[tail], kept = max(chained.hold[tail], needed), False
        if kept:
            return True
    return False


@kernel
def decode(problem: Problem, order: Ints, room: Workspace) -> int:
    """Return `ALL_PLACED`, `CONTRADICTION`, or the first job that cannot be placed."""
    schedule, chained = room.schedule, room.chained
    for place in range(len(order)):
        chained.order[place], chained.flow.end[place] = order[place], 0
    if not _earliest_schedule(problem, chained, schedule.start):
        return CONTRADICTION
    stuck = generate_schedule(problem, order, schedule, room.profile)
    if stuck != ALL_PLACED:
        return stuck
    sort_by(schedule.start, chained.order, len(order))
    chain_in_turn(room.chaining, problem.incoming, chained.order, schedule.start, problem.durations)
    for place in range(len(order)):
        chained.order[place] = order[place]
    sort_by(schedule.reached, chained.order, len(order))
    return ALL_PLACED if _earliest_schedule(problem, chained, schedule.start) else int(order[-1])
