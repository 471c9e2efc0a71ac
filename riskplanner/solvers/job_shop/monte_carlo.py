"""The scenarios on which a search simulates all its orders (section 4.3)."""

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import BLOCK, outcomes, scenario_schedules
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.sampling.draws import Source
from riskplanner.simulation.sampling.scenarios import sample
from riskplanner.solvers.job_shop.makespans import clear_makespans
from riskplanner.solvers.job_shop.orders import Order, as_policy
from riskplanner.solvers.job_shop.padding import Moments

#: Jobs x scenarios in a sample, at most. It bounds the memory, and the time that one order takes.
MOST_DRAWS = 10_000_000


class Sample:
    """`moments` are the sample's own, with its risks and disruptions, and the time lost to weather at early starts."""

    def __init__(self, instance: Instance, source: Source, count: int) -> None:
        self.count, self._instance, self._source = count, instance, source
        self.has_weather, policy = len(source.workability.of_job) > 0, instance.links_only
        lanes = min(BLOCK, count)
        blocks = np.empty((-(-count // lanes), instance.size, lanes))
        for number, block in enumerate(blocks):
            if self.has_weather:
                _, starts, finishes = scenario_schedules(policy, source, lanes, number * lanes)
                block[:] = finishes - starts
            else:
                block[:] = sample(source, lanes, number * lanes)
        self.moments = _moments(blocks, count)
        self._floors = np.stack((policy.not_before, policy.finish_floor))
        self._blocks = None if self.has_weather else blocks

    def makespans(self, order: Order) -> Floats:
        if self._blocks is None:
            return outcomes(as_policy(self._instance, order), self._source, self.count).makespan
        return clear_makespans(self._instance.links_only.incoming, self._floors, *order, self._blocks)[: self.count]


def _moments(blocks: Floats, count: int) -> Moments:
    """Measured from the first scenario, so that a fixed duration gives exactly itself and no spread."""
    origin, total, squares = blocks[0, :, 0], np.zeros(blocks.shape[1]), np.zeros(blocks.shape[1])
    for number, block in enumerate(blocks):
        offsets = block[:, : count - number * blocks.shape[2]] - origin[:, None]
        total, squares = total + offsets.sum(axis=1), squares + (offsets**2).sum(axis=1)
    return Moments(
        np.maximum(origin + total / count, 0), np.sqrt(np.maximum(squares / count - (total / count) ** 2, 0))
    )
