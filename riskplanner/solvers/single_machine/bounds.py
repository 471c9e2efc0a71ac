"""The paper's lower bounds on what the jobs that are not yet placed will cost (section 3.3).

`waiting` lists those jobs. Links between them are ignored, which can only lower a bound.
"""

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.solvers.single_machine.machine import Machine, delay
from riskplanner.solvers.single_machine.min_cost_flow import FlowNetwork, least_cost

#: The x of lb_x.
SHORTENED, IDENTICAL = 1, 2
#: Where buffers have no step, the spare time is shared out in this many parts.
PARTS = 1024
MOST_FLOWS = 40


@inlined
def placed_on_waiting(machine: Machine, placed: Ints, waiting: Ints) -> float:
    """q: the delays that reach the waiting jobs even if all spare time lies before them."""
    passed, cost = 0.0, 0.0
    for job in placed:
        passed += machine.disruptions.beyond[job]
    for job in waiting:
        cost += machine.cost[job]
    return passed * cost


@inlined
def _shortened_disruptions(machine: Machine, waiting: Ints, spare: float, passed: Floats) -> float:
    """lb1: every disruption is cushioned by all of `spare`. Each pair then costs what it does in EWDL order."""
    total = 0.0
    for place, job in enumerate(waiting):
        passed[place] = delay(machine.disruptions, job, spare)
        for other in range(place):
            total += min(passed[place] * machine.cost[waiting[other]], passed[other] * machine.cost[job])
    return total


@inlined
def _pairs_in_groups(jobs: int, groups: int) -> float:
    size, larger = jobs // groups, jobs % groups
    return groups * size * (size - 1) / 2 + larger * size


@inlined
def _identical_jobs(machine: Machine, waiting: Ints, spare: float) -> float:
    """lb2: every job has the least cost, chance and mean length of any.

    That needs no flow. With room for k whole disruptions, k + 1 equal groups are best, and only pairs
    within a group cost anything. In between the cost is linear.
    """
    cost, chance, length = np.inf, np.inf, np.inf
    for job in waiting:
        if machine.exposure[job] == 0:
            return 0.0
        own = 0.0
        for each in machine.disruptions.chance[job]:
            own += each
        cost, chance, length = min(cost, machine.cost[job]), min(chance, own), min(length, machine.exposure[job] / own)
    room = min(spare / length, float(len(waiting)))
    whole = int(room)
    fewer, more = _pairs_in_groups(len(waiting), whole + 1), _pairs_in_groups(len(waiting), whole + 2)
    return cost * chance * length * (fewer + (room - whole) * (more - fewer))


@leaf
def among_waiting(machine: Machine, kind: int, waiting: Ints, spare: float, scratch: Floats) -> float:
    """lb_x: what the waiting jobs cost each other with `spare` between them. More of it never costs more."""
    if len(waiting) < 2:
        return 0.0
    if kind == SHORTENED:
        return _shortened_disruptions(machine, waiting, spare, scratch)
    return _identical_jobs(machine, waiting, spare)


@leaf
def no_share_suffices(
    machine: Machine, kind: int, network: FlowNetwork, waiting: Ints, free: float, allowed: float, effort: int
) -> bool:
    """LB_x (15): whether placed and waiting jobs cost at least `allowed`, however they share the spare time.

    The waiting jobs can have up to `free`. The more they get, the more the placed jobs cost. So from one
    share, bisection finds the next at which the sum could be low enough, and only that needs a flow.
    """
    placed, limit = len(machine.cost) - len(waiting), network.work[0] + effort
    unit = machine.step if machine.step else free / PARTS
    share, most = 0, int(free / unit + 0.5) if free > 0 else 0
    for _ in range(MOST_FLOWS):
        cost = least_cost(network, placed, machine.spare - share * unit, 0.0, limit - network.work[0])
        if cost < 0:
            return False
        too_little, enough = share - 1, most + 1
        while enough - too_little > 1:
            middle = (too_little + enough) // 2
            network.work[0] += len(waiting) ** 2
            if cost + among_waiting(machine, kind, waiting, middle * unit, network.distance) < allowed:
                enough = middle
            else:
                too_little = middle
        if enough > most:
            return True
        following = enough if machine.step else too_little  # without a step, the share may lie between the two
        if following <= share:
            return False
        share = following
    return False
