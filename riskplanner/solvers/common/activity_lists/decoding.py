"""An activity list's schedule, and then its partial order."""

from typing import NamedTuple

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import kernel
from riskplanner.solvers.common.chaining.of_schedule import ChainEnds, Chains, chain_schedule, earliest_schedule
from riskplanner.solvers.common.serial_generation import ALL_PLACED, Problem, Profile, Schedule, generate_schedule

#: The lags contradict each other, whatever the list.
CONTRADICTION = -2


class Workspace(NamedTuple):
    """`schedule.start` and `chains` are those of the last list that was decoded."""

    schedule: Schedule
    profile: Profile
    ends: ChainEnds
    chains: Chains


@kernel
def decode(problem: Problem, order: Ints, room: Workspace) -> int:
    """Return `ALL_PLACED`, `CONTRADICTION`, or the first job that cannot be placed."""
    schedule, chains = room.schedule, room.chains
    for place in range(len(order)):
        chains.order[place], chains.end[place] = order[place], 0
    if not earliest_schedule(problem, chains, schedule.start):
        return CONTRADICTION
    stuck = generate_schedule(problem, order, schedule, room.profile)
    if stuck != ALL_PLACED:
        return stuck
    chain_schedule(problem, order, schedule, room.ends, chains)
    return ALL_PLACED if earliest_schedule(problem, chains, schedule.start) else int(order[-1])
