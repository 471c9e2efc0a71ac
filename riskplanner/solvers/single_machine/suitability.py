"""Which projects are one machine with a deadline. Importing this does not import numba."""

import math

from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.statistics import TIME_TOLERANCE
from riskplanner.model.uncertainty.distributions import planned
from riskplanner.solvers.common.limits import is_machine, scarce_resources, too_many_jobs

#: The flow network has an arc for every pair of jobs.
MOST_JOBS = 1000


def refusal(project: Project, _objective: Objective) -> str | None:
    """With more resources, a delay would depend on more than the order and the buffers (Lemma 1)."""
    if reason := too_many_jobs(project, MOST_JOBS):
        return reason
    timed = len(project.timed_jobs())
    machines = (demands for resource, demands in scarce_resources(project) if is_machine(resource, demands))
    if timed > 1 and timed not in map(len, machines):
        return "it needs one resource that all jobs use, one at a time; use auto instead"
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
