"""Each job's planned times, criticality and percentiles, and how each maximum lag fares."""

import numpy as np
from msgspec.structs import replace
from numpy.typing import NDArray

from riskplanner.model.results.milestones import milestones
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.result import JOB_PERCENTS, Details, JobFigures
from riskplanner.model.results.statistics import Floats, rank
from riskplanner.model.uncertainty.overrun import Factors
from riskplanner.simulation.calendars.calendar_time import working_start
from riskplanner.simulation.execution.forward_pass import allowed_by_arcs, allowed_by_waits
from riskplanner.simulation.execution.run import BLOCK, scenario_schedules, schedules
from riskplanner.simulation.instance.arrays import BY_NETWORK, Policy, Times
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.jit.decorators import kernel
from riskplanner.simulation.jit.threads import map_threads
from riskplanner.simulation.measures.criticality import count_critical
from riskplanner.simulation.measures.max_lags import limits, overruns
from riskplanner.simulation.measures.overrunning import stretch_jobs
from riskplanner.simulation.sampling.draws import Source

# Percentiles need every value at hand, so these figures use only as many scenarios as fit in 320 MB.
MOST_VALUES = 20_000_000


def job_figures(
    instance: Instance, plan: Plan, policy: Policy, source: Source, ends: Floats, overrun: Factors | None
) -> Details:
    """`ends` are the project's finishes in the scenarios that it was judged on.

    An overrun moves the percentiles. It is no job's doing, so the figures that rank the jobs leave it out.
    """
    jobs = instance.size
    count = min(len(ends), max(MOST_VALUES // jobs, BLOCK))
    starts, finishes = np.empty((jobs, count)), np.empty((jobs, count))
    block = max(BLOCK, 100_000 // jobs)

    as_planned = schedules(policy, instance.planned)
    centres, centre = instance.planned[:, None], as_planned.finish.max()  # near the means, so that sums stay exact

    breaks: list[Floats] = []
    has_lags = len(policy.max_lags.lag) > 0

    def run_block(first: int) -> Floats:
        """By job: how often it was critical, and the sums that correlate its length with the makespan."""
        times = scenario_schedules(policy, source, min(block, count - first), first)
        starts[:, first : first + block], finishes[:, first : first + block] = times.start, times.finish
        lengths = ((times.duration if instance.clock.mixed else times.finish - times.start) - centres).round(9)
        makespans = instance.working(times.finish.max(axis=0)) - (0 if instance.clock.mixed else centre)
        sums = (lengths.sum(axis=1), (lengths**2).sum(axis=1), (lengths * makespans).sum(axis=1))
        breaks.append(np.sign(overruns(policy, times)).sum(axis=1) if has_lags else np.zeros(0))
        return np.array(
            [
                count_critical(policy, times),
                *sums,
                *np.repeat([[makespans.sum()], [(makespans**2).sum()]], jobs, axis=1),
            ]
        )

    def percentiles(values: NDArray[np.float64]) -> Floats:
        values.sort(axis=1)
        return values[:, [rank(count, percent) for percent in JOB_PERCENTS]]

    criticality, own, own_square, product, whole, whole_square = (
        sum(map_threads(run_block, range(0, count, block)), np.zeros((6, jobs))) / count
    )
    own_sd, whole_sd = (
        np.sqrt(np.where(square - mean**2 > 1e-11 * square, square - mean**2, 0))
        for mean, square in ((own, own_square), (whole, whole_square))
    )
    varies = own_sd * whole_sd > 0
    correlation = np.divide(product - own * whole, own_sd * whole_sd, out=np.zeros(jobs), where=varies).clip(-1, 1)
    sensitivity = np.divide(criticality * own_sd, whole_sd, out=np.zeros(jobs), where=varies)
    if overrun:
        stretch_jobs(instance, overrun, starts, finishes)
    promised = milestones(instance.network, finishes, ends)  # before `percentiles` sorts them
    by_job = JobFigures(
        as_planned.start[:, 0],
        as_planned.finish[:, 0],
        _unheld_starts(instance, plan, policy, as_planned),
        criticality,
        correlation,
        sensitivity,
        *map_threads(percentiles, [starts, finishes]),
    )
    lag_limits = limits(policy, as_planned) if has_lags else np.zeros(0)
    return Details(by_job, np.sum(breaks, axis=0) / count, lag_limits, promised)


def _unheld_starts(instance: Instance, plan: Plan, policy: Policy, as_planned: Times) -> Floats:
    """When each job could start if the plan did not hold it back, and all others kept their times.

    Not under a list, where a job may be waiting for resources.
    """
    starts = as_planned.start[:, 0].copy()
    if policy.method == BY_NETWORK:
        free = compile_plan(instance, replace(plan, lagged_arcs=())) if plan.lagged_arcs else policy
        _allowed_starts(free._replace(not_before=instance.links_only.not_before), as_planned, starts)
    return starts


@kernel
def _allowed_starts(policy: Policy, times: Times, starts: Floats) -> None:
    ready, earliest = np.empty(1), np.empty(1)
    for job in range(len(starts)):
        allowed_by_arcs(policy, job, times, ready)
        allowed_by_waits(policy, job, times, ready, earliest)
        starts[job] = working_start(policy.calendars, job, ready[0], times.duration[job, 0])
