"""Which projects are one machine with a deadline. Importing this does not import numba."""

import heapq
import math
from collections.abc import Iterator

from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.statistics import TIME_TOLERANCE
from riskplanner.model.uncertainty.distributions import planned

#: The flow network has an arc for every pair of jobs.
MOST_JOBS = 1000


def refusal(project: Project, _objective: Objective) -> str | None:
    for obstacle in _obstacles(project):
        return f"{obstacle}; use auto instead"
    if project.deadline is None:
        return f"it needs a deadline, to know how much time there is for buffers; the work alone {_takes(project)}"
    if _work(project) > project.deadline * (1 + TIME_TOLERANCE):
        return (
            f"the deadline ({project.deadline:.12g}) is shorter than the work, which {_takes(project)}: "
            "that is the shortest possible deadline"
        )
    return None


def spare_time(project: Project) -> float:
    """The paper's float: what the deadline leaves for buffers."""
    assert project.deadline is not None
    spare = project.deadline - _work(project)
    return spare if spare > TIME_TOLERANCE * project.deadline else 0.0


def _work(project: Project) -> float:
    return math.fsum(planned(job.duration) for job in project.jobs)


def _takes(project: Project) -> str:
    work, timeline = _work(project), project.timeline
    unit = project.unit.removesuffix("s") if work == 1 else project.unit
    end = timeline.moment(work, finish=True) if timeline else None
    return f"takes {work:.12g} {unit}" + (f" (until {end:%Y-%m-%d %H:%M})" if end else "")


def _obstacles(project: Project) -> Iterator[str]:
    """Beyond these, a delay would depend on more than the order and the buffers (Lemma 1)."""
    if len(project.jobs) > MOST_JOBS:
        yield f"it takes at most {MOST_JOBS:,} jobs, and there are {len(project.jobs):,}"
    if not _is_one_machine(project):
        yield "it needs one resource that all jobs use, one at a time"


def _is_one_machine(project: Project) -> bool:
    timed = project.timed_jobs()
    demands: dict[str, list[float]] = {resource.id: [] for resource in project.resources}
    for job in project.jobs:
        for resource, amount in job.demands.items() if job.id in timed else ():
            demands[resource].append(amount)
    return len(timed) < 2 or any(
        len(demands[each.id]) == len(timed) and sum(heapq.nsmallest(2, demands[each.id])) > each.capacity * (1 + 1e-9)
        for each in project.resources
    )
