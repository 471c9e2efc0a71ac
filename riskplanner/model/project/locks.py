"""What the planner has locked. A locked order is a link, and a locked start a constraint, each marked as a lock."""

from collections.abc import Container
from datetime import datetime

from msgspec.structs import replace

from riskplanner.model.project import edits
from riskplanner.model.project.parts import Constraint, Job, Link
from riskplanner.model.project.project import Project

#: A start may be so many minutes after its lock, since dates are to the minute.
ROUNDING = 0.51


def locked_starts(project: Project) -> dict[str, datetime]:
    """Of the jobs that have not begun."""
    waiting = (job for job in project.jobs if job.constraints and not job.actual_start)
    return {job.id: each.date for job in waiting for each in job.constraints if each.locked}


def locked_orders(project: Project) -> list[Link]:
    return [link for link in project.links if link.locked]


def _unlocked(job: Job) -> Job:
    return replace(job, constraints=tuple(each for each in job.constraints if not each.locked))


def lock_starts(project: Project, starts: dict[str, datetime]) -> Project:
    """A job's other constraints stay, for when the lock is lifted."""

    def locked(job: Job) -> Job:
        lock = Constraint(type="must-start", date=starts[job.id], locked=True)
        return replace(job, constraints=(lock, *_unlocked(job).constraints))

    return edits.change_jobs(project, starts, locked)


def lift_locks(project: Project, jobs: Container[str], orders: Container[Link]) -> Project:
    """The starts of these jobs, and these orders."""
    links = tuple(link for link in project.links if not (link.locked and link in orders))
    return replace(edits.change_jobs(project, jobs, _unlocked), links=links)
