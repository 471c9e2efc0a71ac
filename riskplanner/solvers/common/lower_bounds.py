"""A lower bound on each scenario's makespan, from the work that each resource has to do."""

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.precedence import earliest_starts, tails


def workload_bounds(instance: Instance, durations: Floats) -> Floats:
    """For one calendar. Durations are jobs x scenarios; weather, which only lengthens jobs, is left out.

    Some jobs of a resource cannot all be done sooner than the least of their heads, their work at full capacity,
    and the least of their tails. The sets tried are those with the longest heads, and with the longest tails.
    """
    demands, head_and_tail = (
        instance.demands,
        np.array([earliest_starts(instance, durations), tails(instance, durations)]),
    )
    owners, bounds = demands.owners, np.zeros(durations.shape[1])
    for resource in np.unique(demands.resource).tolist():
        jobs = owners[demands.resource == resource]
        work = durations[jobs] * demands.amount[demands.resource == resource, None] / demands.capacity[resource]
        margins = head_and_tail[:, jobs]
        for side in margins:
            order = np.argsort(-side.mean(axis=1))
            least = np.minimum.accumulate(margins[:, order], axis=1).sum(axis=0)
            bounds = np.maximum(bounds, (least + work[order].cumsum(axis=0)).max(axis=0))
    return bounds
