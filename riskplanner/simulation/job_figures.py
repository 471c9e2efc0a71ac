"""Each job's planned times, criticality and percentiles."""

import numpy as np
from numpy.typing import NDArray

from riskplanner.model.result import JOB_PERCENTS, JobFigures
from riskplanner.model.statistics import Floats, rank
from riskplanner.simulation.arrays import Ints, Policy
from riskplanner.simulation.criticality import count_critical
from riskplanner.simulation.execution import BLOCK, schedules
from riskplanner.simulation.sampling import Source
from riskplanner.simulation.scenarios import sample
from riskplanner.simulation.threads import map_threads

# Percentiles need every value at hand, so these figures use only as many scenarios as fit in 320 MB.
MOST_VALUES = 20_000_000


def job_figures(policy: Policy, source: Source, planned: Floats, scenarios: int) -> JobFigures:
    jobs = len(planned)
    count = min(scenarios, max(MOST_VALUES // jobs, BLOCK))
    starts, finishes = np.empty((jobs, count)), np.empty((jobs, count))
    block = max(BLOCK, 100_000 // jobs)

    def run_block(first: int) -> Ints:
        times = schedules(policy, sample(source, min(block, count - first), first))
        starts[:, first : first + block], finishes[:, first : first + block] = times.start, times.finish
        return count_critical(policy, times)

    def percentiles(values: NDArray[np.float64]) -> Floats:
        values.sort(axis=1)
        return values[:, [rank(count, percent) for percent in JOB_PERCENTS]]

    criticality = np.sum(map_threads(run_block, range(0, count, block)), axis=0) / count
    as_planned = schedules(policy, planned)
    return JobFigures(
        as_planned.start[:, 0], as_planned.finish[:, 0], criticality, *map_threads(percentiles, [starts, finishes])
    )
