"""A project restated by MS Project's rules, so that it has the same planned dates there."""

from collections.abc import Iterator

from msgspec.structs import replace

from riskplanner.formats.notes import Notes
from riskplanner.model.project.parts import Constraint, Job, Link
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import ELAPSED
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.uncertainty.distributions import planned


class Fitting:
    """`dates` are by job, and `resumes` are those at which the remaining work begins."""

    def __init__(self, project: Project, notes: Notes) -> None:
        self._project, self._notes, self._places = project, notes, project.positions()
        self._network = network = network_of(project)
        self.clock, self._times, self._durations = network.clock, network.early_times(), network.durations()
        self.dates = network.all_dates(self._times.starts, self._times.finishes)
        self.resumes = [self.clock.date(start, finish=False) for start in self._times.starts]

    def fitted(self) -> Project:
        jobs = tuple(self._job(place, job) for place, job in enumerate(self._project.jobs))
        return replace(self._project, jobs=jobs, links=tuple(map(self._link, self._to_jobs())))

    def _to_jobs(self) -> Iterator[Link]:
        """A link to a summary's finish goes to the jobs that it holds here, which other dates would change."""
        heads: dict[Link, dict[str, None]] = {}
        for _, head, link in self._network.job_links:
            if link.type[1] == "F" and link.successor not in self._places:
                heads.setdefault(link, {})[self._project.jobs[head].id] = None
        for link in self._project.links:
            if link in heads:
                self._notes.add_job("a link to a summary's finish is written to its last job", link.successor)
            yield from (replace(link, successor=job) for job in heads[link]) if link in heads else [link]

    def _job(self, place: int, job: Job) -> Job:
        if job.actual_start and not job.actual_finish and not self._durations[place]:
            finish = max(self.dates[place][1] or job.actual_start, job.actual_start)
            if job.done == 1 or finish <= (self._project.status_date or finish):
                self._notes.add_job("a job that has started and has no work left is written as finished", job.id)
                job = replace(job, actual_finish=finish)
        if len(job.constraints) > 1:
            self._notes.add_job(
                "MS Project keeps one constraint for a job, so the one that binds most is written", job.id
            )
        kept = self._constraint(place, job)
        return job if kept == job.constraints else replace(job, constraints=kept)

    def _constraint(self, place: int, job: Job) -> tuple[Constraint, ...]:
        """MS Project moves no work to the status date by itself, so a job that starts there needs a constraint."""
        clock, calendar, status = self.clock, self._network.calendars[place], self._project.status_date
        now = clock.of(status) if status and not job.actual_start else 0
        if status and now > 0 and self._times.starts[place] <= clock.shift(calendar, now, 0, finish=False):
            floors = (each.date for each in job.constraints if each.holds_back and not each.on_finish)
            return (Constraint(type="start-no-earlier", date=max([status, *floors])),)

        def earliest_start(constraint: Constraint) -> float:
            if not constraint.holds_back or (job.actual_start and not constraint.on_finish):
                return float("-inf")
            ahead = self._durations[place] * constraint.on_finish
            return clock.shift(calendar, clock.of(constraint.date), -ahead, finish=False)

        return (max(job.constraints, key=earliest_start),) if len(job.constraints) > 1 else job.constraints

    def _link(self, link: Link) -> Link:
        """MS Project counts a lag on the successor's calendar."""
        project, clock = self._project, self.clock
        tail, head = self._places.get(link.predecessor), self._places.get(link.successor)
        if not (link.lag and clock.mixed) or link.lag_unit == "elapsed" or project.lag_calendar == "successor":
            return link
        if tail is None or head is None:
            return link
        before, after = project.jobs[tail], project.jobs[head]
        if link.lag_unit == "percent" and before.calendar == ELAPSED:
            return link
        ours, theirs = (
            0 if calendar == ELAPSED else clock.number(calendar)
            for calendar in (before.calendar if project.lag_calendar == "predecessor" else None, after.calendar)
        )
        if ours == theirs:
            return link
        if link.type[0] == "F":
            anchor = self._times.finishes[tail]
        else:
            anchor = clock.of(before.actual_start) if before.actual_start else self._times.starts[tail]
        lag = link.lag * (planned(before.duration) / 100 if link.lag_unit == "percent" else 1)
        end = clock.shift(ours, anchor, lag, finish=lag > 0 or link.type[0] == "F")
        self._notes.add_job("a lag is restated on its successor's calendar, as MS Project counts it", after.id)
        # Only elapsed time reaches a moment at which that calendar does not work.
        if after.calendar == ELAPSED or not self._durations[head]:
            return replace(link, lag=(end - anchor) / clock.stretch(ELAPSED), max_lag=None, lag_unit="elapsed")
        return replace(link, lag=clock.work_between(theirs, anchor, end), max_lag=None, lag_unit="working")
