"""Recording progress: from a share done, a remaining duration or "as scheduled" to a job's actual dates."""

from collections.abc import Container, Mapping
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from msgspec.structs import replace

from riskplanner.model.project import edits
from riskplanner.model.project.baselines import Dates, own_dates
from riskplanner.model.project.parts import Constraint, Job
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import ELAPSED
from riskplanner.model.time.dates import Timeline
from riskplanner.model.uncertainty.distributions import planned
from riskplanner.model.uncertainty.reshaping import scaled_to
from riskplanner.model.validation.errors import InputError, check_number


class Outset(NamedTuple):
    """How things stood before an update: the status date, the jobs' planned dates, and the jobs by id.

    Those that are `standing` are known not to have moved since.
    """

    status_date: datetime | None = None
    planned: Mapping[str, tuple[datetime, datetime]] = {}
    jobs: Mapping[str, Job] = {}
    standing: frozenset[str] = frozenset()

    def due(self, until: datetime) -> set[str]:
        """The unfinished jobs that had started, or were to start by then."""
        waiting = (job for job in self.jobs.values() if not job.actual_finish and job.id in self.planned)
        return {job.id for job in waiting if job.actual_start or _begins_by(*self.planned[job.id], until)}

    def is_reported(self, job: Job) -> bool:
        """Whether its finish, or how much of it is left, has been given since."""
        before = self.jobs.get(job.id)
        left = planned(before.duration) * before.remaining if before else planned(job.duration)
        return bool(job.actual_finish) or job.id in self.standing or planned(job.duration) * job.remaining != left


UNKNOWN = Outset()


def _begins_by(start: datetime, finish: datetime, until: datetime) -> bool:
    return start < until or finish <= until


class Recorder:
    """An actual date that is not given is the one that was expected, and never after the project's status date."""

    def __init__(self, project: Project, outset: Outset = UNKNOWN) -> None:
        self._project, self._outset, self._now = project, outset, project.status_date

    def with_share(self, job: Job, done: float) -> Job:
        if done == 1:
            return self.finished(job)
        return replace(self._started(job) if done else job, done=done, resume=None, actual_finish=None)

    def with_remaining(self, job: Job, remaining: float) -> Job:
        """More than its whole duration lengthens the job, and its range in proportion."""
        check_number("the remaining duration", remaining)
        if not remaining:
            return self.finished(job)
        job = self._started(job)
        if remaining >= planned(job.duration):
            worked = self._work(job, job.actual_start, self._now) if job.actual_start and self._now else 0
            job = replace(job, duration=scaled_to(job.duration, round(max(worked, 0), 2) + remaining))
        return replace(job, done=round(1 - remaining / planned(job.duration), 12), resume=None, actual_finish=None)

    def finished(self, job: Job, finish: datetime | None = None) -> Job:
        length = planned(job.duration)
        if finish is None and job.actual_finish:
            return job
        if finish is None:
            start, finish = self._expected(job)
            if job.actual_start and job.actual_start > start:
                finish = max(finish, self._after(job, job.actual_start, length))
            finish = max(self._by_now(job, finish), job.actual_start or datetime.min)
        start = job.actual_start or (self._expected(job)[0] if length else finish)
        if start >= finish and not job.actual_start:
            start = min(self._after(job, finish, -length), finish)
        return replace(job, actual_start=start, actual_finish=finish, resume=None)

    def as_scheduled(self, ids: Container[str]) -> Project:
        """Those jobs have gone as expected up to the status date."""

        def updated(job: Job) -> Job:
            (start, finish), now = self._expected(job), self._now
            if now is None or job.actual_finish or not (job.actual_start or _begins_by(start, finish, now)):
                return job
            if finish <= now:
                return self.finished(job)
            left = min(self._work(job, now, finish) / (planned(job.duration) or 1), job.remaining)
            begun = replace(job, actual_start=job.actual_start or start, done=round(1 - left, 12))
            return replace(begun, resume=None) if job.resume and job.resume <= now else begun

        return edits.change_jobs(self._project, ids, updated)

    @cached_property
    def _own_dates(self) -> Dates:
        """As of the earlier status date, with what has been reported since."""

        def going_on(job: Job) -> Job:
            if not self._now or job.actual_finish or not self._outset.is_reported(job):
                return job
            if job.actual_start is None:
                return replace(job, constraints=(*job.constraints, Constraint(type="start-no-earlier", date=self._now)))
            return replace(job, resume=max(self._now, job.resume or job.actual_start))

        jobs = tuple(map(going_on, self._project.jobs))
        return own_dates(replace(self._project, status_date=self._outset.status_date, jobs=jobs))

    def _expected(self, job: Job) -> tuple[datetime, datetime]:
        """As planned, or later if what it waits for was."""
        if (own := self._own_dates.get(job.id)) is None:  # a job that is being added
            start = self._timeline(job).moment(0, finish=False) or datetime.max
            return start, self._after(job, start, planned(job.duration))
        start, finish = self._outset.planned.get(job.id, own)
        return max(start, own[0]), max(finish, own[1])

    def _started(self, job: Job) -> Job:
        if job.actual_start:
            return job
        start = self._expected(job)[0]
        if self._now and start >= self._now:  # on the last day of work
            last = self._by_now(job, start)
            start = min(self._after(job, last.replace(hour=0, minute=0), 0, onward=True), last)
        return replace(job, actual_start=start)

    def _by_now(self, job: Job, moment: datetime) -> datetime:
        """The moment, or else the end of the last work before the status date."""
        if self._now is None or moment <= self._now:
            return moment
        line = self._timeline(job)
        evening = line.moment(line.worked_by(self._now), finish=True) or self._now
        return max(min(evening, self._now), line.origin)

    def _timeline(self, job: Job) -> Timeline:
        project, units = self._project, self._project.units
        if project.start is None:
            raise InputError("progress needs a start date; set one in the project's settings")
        units = units._replace(day=units.elapsed_minutes) if job.calendar == ELAPSED else units
        return Timeline(project.start, project.calendar_named(job.calendar), units)

    def _work(self, job: Job, first: datetime, last: datetime) -> float:
        line = self._timeline(job)
        return line.worked_by(last) - line.worked_by(first)

    def _after(self, job: Job, moment: datetime, work: float, *, onward: bool = False) -> datetime:
        """Or before it. With no work it stays, unless it goes `onward` to the next working time."""
        line = self._timeline(job)
        worked = line.worked_by(moment) + work
        return (line.moment(worked, finish=work > 0) or moment) if work or onward else moment
