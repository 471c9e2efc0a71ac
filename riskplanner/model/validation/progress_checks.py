"""Progress that cannot be true. Real schedules have some, so it is warned of and taken as it stands."""

from collections.abc import Iterator
from datetime import datetime, time
from typing import Literal, NamedTuple

from msgspec.structs import replace

from riskplanner.model.project.parts import Job
from riskplanner.model.project.project import Project
from riskplanner.model.time.critical_path import network_of

Fault = Literal["actual_start", "actual_finish", "resume", "done", "no_status"]
_DATES: tuple[Fault, ...] = ("actual_start", "actual_finish", "resume")
# A date that was given without a time of day.
_WHOLE_DAY = (time(), time(23, 59))


class Doubt(NamedTuple):
    """`delay` is the working time by which these dates move the planned finish, against the status date."""

    fault: Fault
    ids: tuple[str, ...]
    delay: float = 0


def _is_ahead(project: Project, moment: datetime | None) -> bool:
    """Work that is reported for the day of the status date is no fault, unless the project counts hours."""
    status = project.status_date
    if moment is None or status is None or moment <= status:
        return False
    by_day = project.unit == "days" or status.time() in _WHOLE_DAY or moment.time() in _WHOLE_DAY
    return moment.date() > status.date() or not by_day


def faults_of(project: Project, job: Job) -> Iterator[Fault]:
    """The job's fields that cannot be true."""
    if _is_ahead(project, job.actual_start):
        yield "actual_start"
    if _is_ahead(project, job.actual_finish):
        yield "actual_finish"
    if job.done == 1 and not job.actual_finish:
        yield "done"


def last_actual(project: Project) -> tuple[datetime, str]:
    """The latest actual date, and its job. The project must have one."""
    return max((job.actual_finish or job.actual_start, job.id) for job in project.jobs if job.actual_start)


def doubts(project: Project) -> list[Doubt]:
    """A job may well be meant to resume later, so that counts only where it moves the finish."""
    found: dict[Fault, list[str]] = {}
    started = [job for job in project.jobs if job.actual_start]
    for job in started:
        for fault in faults_of(project, job):
            found.setdefault(fault, []).append(job.id)
        if not job.actual_finish and _is_ahead(project, job.resume) and not _is_ahead(project, job.actual_start):
            found.setdefault("resume", []).append(job.id)
    finish = _finish(project) if found.keys() & _DATES else 0
    listed = [
        Doubt(fault, tuple(ids), _delay(project, finish, set(ids), fault) if fault in _DATES else 0)
        for fault, ids in found.items()
    ]
    if started and project.status_date is None and (ids := _left_behind(project)):
        listed.append(Doubt("no_status", ids))
    return [each for each in listed if each.delay or each.fault != "resume"]


def _finish(project: Project) -> float:
    network = network_of(project)
    return network.clock.working(max(network.early_times().finishes))


def _delay(project: Project, finish: float, ids: set[str], fault: Fault) -> float:
    assert project.start is not None
    assert project.status_date is not None
    now = max(project.status_date, datetime.combine(project.start, time()))

    def mended(job: Job) -> Job:
        """What follows a date that is moved back moves back too."""
        fields = _DATES if fault == "actual_start" else (fault,)
        limit = now if fault == "actual_start" else max(now, job.actual_start or now)
        return replace(job, **{name: min(date, limit) for name in fields if (date := getattr(job, name))})

    jobs = tuple(mended(job) if job.id in ids else job for job in project.jobs)
    return max(round(finish - _finish(replace(project, jobs=jobs)), 6), 0)


def _left_behind(project: Project) -> tuple[str, ...]:
    """The jobs that are forecast to finish on a day that has passed, to judge by the latest actual date."""
    network, today = network_of(project), last_actual(project)[0].date()
    dates = network.all_dates(*network.early_times()[:2])
    return tuple(
        job.id
        for job, (_, finish) in zip(project.jobs, dates, strict=True)
        if job.takes_time and finish and finish.date() < today
    )
