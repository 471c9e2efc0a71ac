"""The paper's two rules of thumb: EWDL for the order (section 2), and ADFF for the buffers (3.4.2)."""

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import kernel
from riskplanner.solvers.single_machine.machine import Baseline, Machine, weighted_delays


def expected_weighted_disruption_lengths(machine: Machine) -> Floats:
    """With no spare time, ascending order of these is best. Jobs whose delay costs nothing come last."""
    ratios = np.full(len(machine.cost), np.inf)
    np.divide(machine.exposure, machine.cost, out=ratios, where=machine.cost > 0)
    ratios[machine.exposure == 0] = 0
    return np.array([float(f"{ratio:.12g}") for ratio in ratios])  # so that rounding errors break no ties


@kernel
def share_by_float_factors(machine: Machine, order: Ints, idle: Floats) -> float:
    """Fill in `idle`, and return the cost.

    A job's factor is the weight of the pairs of jobs up to it, as a share of those and the pairs from it on.
    """
    pairs, passed = 0.0, 0.0
    for position in range(len(order) - 1, -1, -1):
        pairs += machine.exposure[order[position]] * passed
        passed += machine.cost[order[position]]
        idle[position] = pairs
    pairs, passed = 0.0, 0.0
    for position in range(len(order)):
        pairs += passed * machine.cost[order[position]]
        passed += machine.exposure[order[position]]
        time = machine.spare * (pairs / (pairs + idle[position])) if pairs > 0 else 0.0
        idle[position] = np.floor(time / machine.grain + 0.5) * machine.grain if machine.grain else time
    return weighted_delays(machine.disruptions, machine.cost, order, idle)


def activity_dependent_float_factor(machine: Machine, order: Ints) -> Baseline:
    idle = np.empty(len(order))
    return Baseline(order, idle, share_by_float_factors(machine, order, idle))
