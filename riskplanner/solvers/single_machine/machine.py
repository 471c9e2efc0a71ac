"""The problem of section 2 as arrays, and the cost of a baseline.

Durations do not appear (Lemma 1). A baseline is an order, and for each position the idle time before it in all.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Flags, Ints
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf


class Disruptions(NamedTuple):
    """A row for each job: its disruption lengths, longest first, and the chance that each is the one disruption.

    Every row ends with a length of 0. No buffer exceeds the spare time, so lengths are cut there, and
    `beyond` is the expected part that was cut off.
    """

    length: Floats
    chance: Floats
    beyond: Floats


class Machine(NamedTuple):
    """`exposure` is a job's chance of disruption times the mean length. `linked[i, j]`: job i must precede job j.

    Some best baseline has only multiples of `step` as buffers. `grain` is the unit that the user's times are
    whole in. Either is 0 where there is none.
    """

    disruptions: Disruptions
    exposure: Floats
    cost: Floats
    linked: Flags
    spare: float
    step: float
    grain: float


class Baseline(NamedTuple):
    order: Ints
    idle: Floats
    cost: float


def only(machine: Machine, jobs: Ints) -> Machine:
    """These jobs, numbered in this order."""
    return machine._replace(
        disruptions=Disruptions._make(column[jobs] for column in machine.disruptions),
        exposure=machine.exposure[jobs],
        cost=machine.cost[jobs],
        linked=np.ascontiguousarray(machine.linked[np.ix_(jobs, jobs)]),
    )


def to_beat(machine: Machine, cost: float) -> float:
    """What a baseline must cost less than, to be better by more than rounding error."""
    return cost * (1 - 1e-10) - 1e-14 * float(machine.exposure.sum() * machine.cost.sum())


@inlined
def delay(disruptions: Disruptions, job: int, buffer: float) -> float:
    """The expected delay that a job passes on to one that is `buffer` of idle time behind it."""
    total, scenario = disruptions.beyond[job], 0
    while disruptions.length[job, scenario] > max(buffer, 0.0):
        total += disruptions.chance[job, scenario] * (disruptions.length[job, scenario] - buffer)
        scenario += 1
    return float(total)


@leaf
def weighted_delays(disruptions: Disruptions, cost: Floats, order: Ints, idle: Floats) -> float:
    """The objective (1)."""
    total = 0.0
    for earlier in range(len(order)):
        for later in range(earlier + 1, len(order)):
            total += cost[order[later]] * delay(disruptions, order[earlier], idle[later] - idle[earlier])
    return total


@kernel
def stability_cost(machine: Machine, order: Ints, idle: Floats) -> float:
    return weighted_delays(machine.disruptions, machine.cost, order, idle)
