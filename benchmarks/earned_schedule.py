"""What the work done so far says of the time that is left, for the benchmark of the odds."""

import numpy as np
from msgspec.structs import replace

from riskplanner.model.project.project import Project
from riskplanner.model.time.critical_path import TemporalNetwork, network_of

# Near the end, or where little of the work lies on the critical path, the two estimates can be any way apart.
_FURTHEST = 2


def _working_times(network: TemporalNetwork) -> list[list[float]]:
    return [list(map(network.clock.working, times)) for times in network.early_times()[:2]]


def pace(project: Project, now: float) -> float:
    """The time left by earned schedule, over the time left by the network. Above 1, less is done than it suggests.

    The baseline is the early schedule without any progress. The earned schedule is the time by which that has done as
    much work, counted in job durations, as is done now.
    """
    if not any(job.actual_start for job in project.jobs):
        return 1
    fresh = tuple(replace(job, actual_start=None, actual_finish=None, done=0, resume=None) for job in project.jobs)
    starts, finishes = np.array(_working_times(TemporalNetwork(replace(project, status_date=None, jobs=fresh))))
    left = max(_working_times(network_of(project))[1]) - now
    times = np.concatenate([starts, finishes])
    order = np.argsort(times, kind="stable")
    under_way = np.cumsum(np.where(order < len(starts), 1, -1))
    times, work = times[order], np.concatenate([[0], np.cumsum(under_way[:-1] * np.diff(times[order]))])
    if left <= 0 or work[-1] <= 0:
        return 1
    earned = float((finishes - starts) @ [1 - job.remaining for job in project.jobs])
    # Where the baseline has a pause, the same work is done throughout it: then the time nearest to now.
    first, last = (np.interp(earned + side * 1e-9 * work[-1], work, times) for side in (-1, 1))
    return float(np.clip((times[-1] - np.clip(now, first, last)) / left, 1 / _FURTHEST, _FURTHEST))
