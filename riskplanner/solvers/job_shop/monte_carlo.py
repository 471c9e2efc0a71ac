"""The scenarios on which a search simulates all its orders (section 4.3)."""

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import BLOCK, outcomes, scenario_lengths
from riskplanner.simulation.instance.arrays import Arcs, Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import kernel
from riskplanner.simulation.jit.intrinsics import later
from riskplanner.simulation.sampling.draws import Source
from riskplanner.solvers.common.precedence import lag_terms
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
            block[:] = scenario_lengths(policy, source, lanes, number * lanes)
        self.moments = _moments(blocks, count)
        self._floors = np.stack((policy.not_before, policy.finish_floor))
        self._blocks = None if self.has_weather else blocks

    def makespans(self, order: Order) -> Floats:
        if self._blocks is None:
            return outcomes(as_policy(self._instance, order), self._source, self.count).makespan
        return _makespans(self._instance.links_only.incoming, self._floors, *order, self._blocks)[: self.count]


def _moments(blocks: Floats, count: int) -> Moments:
    """Measured from the first scenario, so that a fixed duration gives exactly itself and no spread."""
    origin, total, squares = blocks[0, :, 0], np.zeros(blocks.shape[1]), np.zeros(blocks.shape[1])
    for number, block in enumerate(blocks):
        offsets = block[:, : count - number * blocks.shape[2]] - origin[:, None]
        total, squares = total + offsets.sum(axis=1), squares + (offsets**2).sum(axis=1)
    return Moments(
        np.maximum(origin + total / count, 0), np.sqrt(np.maximum(squares / count - (total / count) ** 2, 0))
    )


@kernel
def _makespans(links: Arcs, floors: Floats, jobs: Ints, first: Ints, givers: Ints, blocks: Floats) -> Floats:
    """With no weather. `floors` are on starts and on finishes, and `blocks` x jobs x scenarios are the durations.

    It repeats the forward pass, as it builds no policy and keeps no starts: `schedules` takes 6 to 9 times as long.
    """
    lanes = blocks.shape[2]
    finish, ready, makespans = np.empty((len(jobs), lanes)), np.empty(lanes), np.zeros(len(blocks) * lanes)
    for block in range(len(blocks)):
        latest = makespans[block * lanes : (block + 1) * lanes]
        for job in jobs:
            start_floor, finish_floor = floors[0, job], floors[1, job]
            for lane in range(lanes):
                ready[lane] = later(start_floor, finish_floor - blocks[block, job, lane])
            for link in range(links.first[job], links.first[job + 1]):
                other, ends = links.other[link], links.ends[link]
                lag, of_tail, of_head = lag_terms(ends, links.lag[link])
                for lane in range(lanes if ends else 0):
                    gap = lag + (of_tail - 1) * blocks[block, other, lane] + of_head * blocks[block, job, lane]
                    ready[lane] = later(ready[lane], finish[other, lane] + gap)
                for lane in range(0 if ends else lanes):
                    ready[lane] = later(ready[lane], finish[other, lane] + lag)
            for arc in range(first[job], first[job + 1]):
                other = givers[arc]
                for lane in range(lanes):
                    ready[lane] = later(ready[lane], finish[other, lane])
            for lane in range(lanes):
                time = ready[lane] + blocks[block, job, lane]
                finish[job, lane], latest[lane] = time, later(latest[lane], time)
    return makespans
