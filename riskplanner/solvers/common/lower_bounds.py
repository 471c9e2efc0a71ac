"""A lower bound on each scenario's makespan, from the work that each resource has to do."""

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.precedence import gaps_of, sizes


def workload_bounds(instance: Instance, durations: Floats) -> Floats:
    """For one calendar. Durations are jobs x scenarios; weather, which only lengthens jobs, is left out.

    Some jobs of a resource cannot all be done sooner than the least of their heads, their work at full capacity,
    and the least of their tails. The sets tried are those with the longest heads, and with the longest tails.
    """
    demands, gaps = instance.demands, gaps_of(instance.links)
    heads, spans, lags = schedules(instance.links_only, durations).start, durations.copy(), sizes(gaps, durations.T).T
    for arc in np.argsort(-np.argsort(instance.links_only.order)[gaps.tail], kind="stable").tolist():
        np.maximum(spans[gaps.tail[arc]], lags[arc] + spans[gaps.head[arc]], out=spans[gaps.tail[arc]])
    owners, bounds = demands.owners, np.zeros(durations.shape[1])
    for resource in np.unique(demands.resource).tolist():
        jobs = owners[demands.resource == resource]
        work = durations[jobs] * demands.amount[demands.resource == resource, None] / demands.capacity[resource]
        margins = np.array([heads[jobs], spans[jobs] - durations[jobs]])
        for side in margins:
            order = np.argsort(-side.mean(axis=1))
            least = np.minimum.accumulate(margins[:, order], axis=1).sum(axis=0)
            bounds = np.maximum(bounds, (least + work[order].cumsum(axis=0)).max(axis=0))
    return bounds
