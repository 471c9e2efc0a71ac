"""The ids, resources and calendars of a project that is being read."""

from collections.abc import Mapping
from datetime import datetime

from msgspec.structs import replace

from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.shifts import work_between
from riskplanner.formats.planners.source import Task
from riskplanner.model.project.parts import Constraint, Job, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import AROUND_THE_CLOCK, ELAPSED, Calendar


class _Names:
    """Hands out each name once. A repeat gets a number."""

    def __init__(self, *taken: str) -> None:
        self._repeats = dict.fromkeys(taken, 1)

    def take(self, wanted: str) -> str:
        name = wanted
        while name in self._repeats:
            self._repeats[wanted] += 1
            name = f"{wanted} ({self._repeats[wanted]})"
        self._repeats[name] = 1
        return name


class Roster:
    """Only the calendars that some job works on are kept, and equal ones once."""

    def __init__(self, own: Calendar, notes: Notes) -> None:
        self._own, self.notes = own, notes
        self._jobs, self._resource_names, self._calendar_names = _Names(), _Names(), _Names(ELAPSED)
        self._resources: list[Resource] = []
        self._ids: dict[Calendar, str | None] = {own.anonymous(): None}
        self._kept: dict[str, Calendar] = {}

    def job_id(self, wanted: str) -> str:
        name = self._jobs.take(wanted or "?")
        if name != wanted:
            self.notes.add_job("an ID that is missing or used twice is changed", name)
        return name

    def add_resource(self, name: str, capacity: float) -> str:
        self._resources.append(Resource(id=self._resource_names.take(name or "Resource"), capacity=capacity))
        return self._resources[-1].id

    def calendar_id(self, calendar: Calendar) -> str | None:
        key = calendar.anonymous()
        if key not in self._ids:
            self._ids[key] = name = self._calendar_names.take(calendar.id or "Calendar")
            self._kept[name] = replace(calendar, id=name)
        return self._ids[key]

    def calendar(self, name: str | None) -> Calendar:
        return self._own if name is None else AROUND_THE_CLOCK if name == ELAPSED else self._kept[name]

    def missing_minutes(self, task: Task) -> float:
        """The duration of a task for which the file gives none."""
        if task.start and task.finish:
            minutes = max(work_between(self.calendar(task.job.calendar), task.start, task.finish), 0)
            if minutes:
                self.notes.add_job("a duration that the file does not give is taken from the dates", task.job.id)
            return minutes
        self.notes.add_job("a duration that the file does not give is taken as 0", task.job.id, decisive=True)
        return 0

    def give_calendar(self, task: Task, own: Calendar | None, of_resources: Mapping[str, Calendar]) -> None:
        """A job has one calendar: its own, or else the one that all its resources share."""
        shared = {calendar.anonymous() for calendar in of_resources.values()}
        chosen = own or (next(iter(of_resources.values())) if len(shared) == 1 else self._own)
        task.job = replace(task.job, calendar=self.calendar_id(chosen))
        for resource, calendar in of_resources.items():
            if calendar.anonymous() != chosen.anonymous():
                self.notes.add("a resource calendar is not applied where a job has another calendar too", resource)
                task.cause = f"the calendar of its resource '{resource}' is not applied"
            elif own is None and task.job.calendar:
                self.notes.add("a resource calendar has become the calendar of the jobs that need only it", resource)

    def settings(self, name: str, minutes_per_day: float) -> Project:
        return Project(
            name=name,
            hours_per_day=None if minutes_per_day == self._own.usual_day() else minutes_per_day / 60,
            calendar=self._own.anonymous(),
            calendars=tuple(self._kept.values()),
            resources=tuple(self._resources),
            jobs=(),
        )


def held(job: Job, until: datetime, *, on_finish: bool = False) -> Job:
    constraint = Constraint(type="finish-no-earlier" if on_finish else "start-no-earlier", date=until)
    return replace(job, constraints=(*job.constraints, constraint))


def progress(
    job: Job, start: datetime | None, finish: datetime | None, *, done: float, resume: datetime | None = None
) -> Job:
    """The job with as much of this as applies. Tools leave stale values in the other fields."""
    if finish is not None:
        return replace(job, actual_start=min(start or finish, finish), actual_finish=finish)
    if start is None:
        return job
    return replace(
        job,
        actual_start=start,
        done=round(min(max(done, 0), 1), 12),
        resume=resume if resume and resume > start else None,
    )
