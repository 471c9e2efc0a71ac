"""Sizing the buffers of whole orders by the flow, in slices between which a search can be stopped."""

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import kernel
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.single_machine.machine import Baseline, Machine, stability_cost
from riskplanner.solvers.single_machine.min_cost_flow import FlowNetwork, empty_network, least_cost, place

#: Arcs to look at before returning to Python: some tens of milliseconds.
EFFORT = 5_000_000


@kernel
def _size_buffers(machine: Machine, order: Ints, network: FlowNetwork, effort: int) -> float:
    for position in range(len(order)):
        place(network, position, machine, order[position], 0.0)
    return least_cost(network, len(order), machine.spare, 0.0, effort)


class Buffers:
    """It keeps its flow from one order to the next."""

    def __init__(self, machine: Machine, monitor: Monitor) -> None:
        self._machine, self._monitor = machine, monitor
        self._network = empty_network(*machine.disruptions.length.shape)
        #: False if the last call was interrupted, which leaves feasible buffers but not the best.
        self.finished = True

    def best_for(self, order: Ints, guess: Floats) -> Baseline:
        """The nearer the `guess` at the idle times, the sooner it is done."""
        machine, network = self._machine, self._network
        network.idle[:-1] = guess
        while (cost := _size_buffers(machine, order, network, EFFORT)) < 0 and not self._monitor.interrupted:
            pass
        idle, self.finished = np.maximum.accumulate(network.idle[:-1]), cost >= 0
        return Baseline(order, idle, cost if self.finished else stability_cost(machine, order, idle))
