"""A project with its summaries, dates and progress resolved into numbers on one clock."""

import math
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from graphlib import TopologicalSorter
from typing import NamedTuple

from riskplanner.model.project.parts import Job, Link, LinkType
from riskplanner.model.project.project import Project, once_per_project
from riskplanner.model.time.calendars import ELAPSED
from riskplanner.model.time.clock import clock_of
from riskplanner.model.time.summary_links import Expanded, JobLink, SummaryLinks
from riskplanner.model.uncertainty.distributions import planned, span_of


class Gap(NamedTuple):
    """A least or greatest lag between two jobs, on a calendar.

    If `relative`, it is a share of the tail's duration. If `actual`, it counts from the tail's actual start or finish.
    """

    tail: int
    head: int
    type: LinkType
    lag: float
    relative: bool
    calendar: int
    actual: bool = False


class Past(NamedTuple):
    """A job's actual start and finish, and the work `done` that a relative lag adds to its remaining duration."""

    start: float = 0
    finish: float = 0
    done: float = 0


class EarlyTimes(NamedTuple):
    """On planned durations, with resources ignored. `unheld` is when each job would start, were it not held."""

    starts: list[float]
    finishes: list[float]
    unheld: list[float]


class TemporalNetwork:
    """Lists are by job. A job stands for its remaining work: one that has finished is a point in time.

    Links from what has already happened become the floors of their successors. A `simplified` project is one that
    any search can take: it has one calendar, and only gaps that are `is_plain`, chosen as planned durations suggest.
    """

    def __init__(self, project: Project, *, simplified: bool = False) -> None:
        self.project, self._simplified, jobs = project, simplified, project.jobs
        self.clock = clock = clock_of(project, simplified=simplified)
        self.calendars = [clock.number(job.calendar) for job in jobs]
        #: What each job's duration is multiplied by.
        self.scales = [job.remaining * clock.stretch(job.calendar) for job in jobs]
        expansion = SummaryLinks(project)
        self._expanded = expansion.between_jobs(None)
        if simplified and (expansion.has_choices or any(len(each.tails) > 1 for each in self._expanded)):
            # A plan that is found on this project must fit the real one, so it takes its links from that.
            self._expanded = [Expanded((tail,), head, link) for tail, head, link in network_of(project).job_links]
        self._resolve()
        for _ in range(10 if expansion.has_choices and not simplified else 0):  # one choice can change the next
            links = expansion.between_jobs(self.early_times().finishes)
            if links == self._expanded:
                break
            self._expanded = links
            self._resolve()

    @cached_property
    def job_links(self) -> list[JobLink]:
        """A link from a summary's start is given to the job that starts first on planned durations."""
        starts = self.early_times().starts if any(len(each.tails) > 1 for each in self._expanded) else None
        return [
            (min(tails, key=starts.__getitem__) if starts else tails[0], head, link)
            for tails, head, link in self._expanded
        ]

    def planned_gaps(self) -> list[Gap]:
        """All least gaps, with the one of each choice whose tail starts first on planned durations."""
        starts = self.early_times().starts if self.either else []
        return [*self.least, *(min(gaps, key=lambda gap: starts[gap.tail]) for gaps in self.either)]

    def durations(self) -> list[float]:
        return [planned(job.duration) * scale for job, scale in zip(self.project.jobs, self.scales, strict=True)]

    def duration_spans(self) -> list[tuple[float, float]]:
        """The least and the most time that each job's remaining work can take."""
        at_risk, spans = {job for risk in self.project.active_risks() for job in risk.jobs}, []
        for job, scale in zip(self.project.jobs, self.scales, strict=True):
            low, high = (0.0, math.inf) if job.id in at_risk else span_of(job.duration)
            spans.append((low * scale, (math.inf if job.weather or job.disruption else high) * scale if scale else 0.0))
        return spans

    def is_plain(self, gap: Gap) -> bool:
        """Whether it depends on nothing but the times and durations of its jobs' remaining work."""
        return not (gap.actual or (gap.relative and gap.tail in self.past and self.past[gap.tail].done))

    def _resolve(self) -> None:
        jobs = self.project.jobs
        self.start_floors, self.finish_floors = [0.0] * len(jobs), [0.0] * len(jobs)
        self.least: list[Gap] = []
        #: Links from the starts of summaries. Of each list, one gap must hold.
        self.either: list[list[Gap]] = []
        self.most: list[Gap] = []
        #: The link that each of `most` comes from.
        self.limited: list[Link] = []
        #: Of the started jobs whose gaps may need it.
        self.past: dict[int, Past] = {}
        for tails, head, link in self._expanded:
            if len(tails) == 1:
                self._add_link(tails[0], head, link)
            elif link.lag is not None and not jobs[head].actual_finish:
                self.either.append([self._gap(tail, head, link, link.lag) for tail in tails])
        for place, job in enumerate(jobs if self.project.start else ()):
            self._add_dates(place, job)

    def _gap(self, tail: int, head: int, link: Link, lag: float, *, maximum: bool = False) -> Gap:
        """A maximum of 0 has its calendar too, which says whether a night counts."""
        if lag == 0 and not maximum:
            return Gap(tail, head, link.type, 0, False, 0)
        jobs, rule = self.project.jobs, self.project.lag_calendar
        calendar = None if rule == "project" else jobs[head if rule == "successor" else tail].calendar
        calendar = None if calendar == ELAPSED else calendar
        if link.lag_unit == "elapsed" or (link.lag_unit == "percent" and jobs[tail].calendar == ELAPSED):
            calendar = ELAPSED
        if link.lag_unit != "percent" or lag == 0:
            return Gap(tail, head, link.type, lag * self.clock.stretch(calendar), False, self.clock.number(calendar))
        gap = Gap(tail, head, link.type, lag / 100, True, self.clock.number(calendar))
        return self._share_of_started(gap) if jobs[tail].actual_start else gap

    def _share_of_started(self, gap: Gap) -> Gap:
        """A lag in percent is of the whole job: of the time that it took, or else of its draw.

        Where a risk or a disruption can add to what remains, the part that is done counts as planned.
        """
        job, past = self.project.jobs[gap.tail], self._past(gap.tail)
        if job.actual_finish:
            took = self.clock.work_between(self.calendars[gap.tail], past.start, past.finish)
            return gap._replace(lag=gap.lag * took, relative=False)
        whole = planned(job.duration) * self.clock.stretch(job.calendar)
        if not job.remaining:
            return gap._replace(lag=gap.lag * whole, relative=False)
        lengthened = job.disruption or any(risk.adds and job.id in risk.jobs for risk in self.project.active_risks())
        if lengthened and not self._simplified:
            self.past[gap.tail] = past._replace(done=job.done * whole)
            return gap
        return gap._replace(lag=gap.lag / job.remaining)

    def _past(self, place: int) -> Past:
        job = self.project.jobs[place]
        times = (self.clock.of(moment) if moment else 0.0 for moment in (job.actual_start, job.actual_finish))
        return self.past.setdefault(place, Past(*times))

    def _add_link(self, tail: int, head: int, link: Link) -> None:
        before, after = self.project.jobs[tail], self.project.jobs[head]
        happened = (before.actual_start if link.type[0] == "S" else before.actual_finish) is not None
        is_past = (after.actual_start if link.type[1] == "S" else after.actual_finish) is not None
        if link.max_lag is not None and not is_past:
            gap = self._gap(tail, head, link, link.max_lag, maximum=True)
            self.most.append(self._limit_from_the_past(gap) if happened else gap)
            self.limited.append(link)
        if link.lag is None or after.actual_finish or (happened and is_past):
            return
        # A job that started out of turn keeps the link for its remaining work.
        gap = self._gap(tail, head, link, link.lag)
        if not happened:
            self.least.append(gap)
        elif gap.relative and not self._simplified:
            self.least.append(gap._replace(actual=True))
        else:
            floors = self.finish_floors if link.type[1] == "F" else self.start_floors
            floors[head] = max(floors[head], time := self._from_the_past(gap))
            if gap.relative:  # so that plans keep the two jobs in the order that the real link gives them
                self.least.append(gap._replace(lag=min(time - self._resumes(tail), 0), relative=False))

    def _from_the_past(self, gap: Gap) -> float:
        """The tail's actual start or finish plus the lag, on planned durations."""
        self._past(gap.tail)
        duration = planned(self.project.jobs[gap.tail].duration) * self.scales[gap.tail]
        return self.lagged(gap._replace(actual=True), 0, 0, duration)

    def _limit_from_the_past(self, gap: Gap) -> Gap:
        """A search counts it from where the tail now stands."""
        limit, job = self._from_the_past(gap), self.project.jobs[gap.tail]
        if not self._simplified:
            return gap._replace(actual=True)
        stands = self.clock.of(job.actual_finish) if job.actual_finish else self._resumes(gap.tail)
        return gap._replace(lag=limit - stands, relative=False)

    def missed_lags(self) -> list[Link]:
        """Maximum lags whose time has run out already, so that no plan can keep them."""
        return [
            link
            for gap, link in zip(self.most, self.limited, strict=True)
            if gap.actual
            and not gap.relative
            and self.clock.work_between(gap.calendar, self._from_the_past(gap), self.start_floors[gap.head]) > 1e-9
        ]

    def recorded_until(self, place: int) -> float:
        """Of a started job: the time up to which its work is a matter of record."""
        job, clock, status = self.project.jobs[place], self.clock, self.project.status_date
        assert job.actual_start is not None
        if job.actual_finish or status:
            return clock.of(job.actual_finish or max(job.actual_start, status or job.actual_start))
        began, done = clock.of(job.actual_start), job.done * planned(job.duration) * clock.stretch(job.calendar)
        time = clock.shift(self.calendars[place], began, done, finish=True) if done else began
        return min(time, clock.of(job.resume)) if job.resume else time

    def _resumes(self, place: int) -> float:
        resume = self.project.jobs[place].resume
        return max(self.recorded_until(place), self.clock.of(resume) if resume else 0)

    def _add_dates(self, place: int, job: Job) -> None:
        if job.actual_finish:
            self.start_floors[place] = self.clock.of(job.actual_finish)
            return
        status = self.project.status_date
        opening = self.clock.shift(0, 0, 0, finish=False)  # the project's first working moment
        now = self._resumes(place) if job.actual_start else max(opening, self.clock.of(status) if status else 0)
        self.start_floors[place] = max(self.start_floors[place], now)
        for constraint in job.constraints:
            if constraint.holds_back and (constraint.on_finish or not job.actual_start):
                floors = self.finish_floors if constraint.on_finish else self.start_floors
                floors[place] = max(floors[place], self.clock.of(constraint.date))

    def lagged(self, gap: Gap, start: float, finish: float, duration: float) -> float:
        """The end of the tail that a gap leaves from, plus its lag. The last three arguments are the tail's."""
        if gap.actual:
            start, finish, _ = self.past[gap.tail]
        time, lag = start if gap.type[0] == "S" else finish, self.lag_for(gap, duration)
        return self.clock.shift(gap.calendar, time, lag, finish=lag > 0 or gap.type[0] == "F") if lag else time

    def lag_for(self, gap: Gap, tail_duration: float) -> float:
        return gap.lag * (tail_duration + self.past.get(gap.tail, Past()).done) if gap.relative else gap.lag

    def waits_for_work(self, job: Job) -> bool:
        """Whether, with no duration, it still moves on to its calendar's next working time."""
        return job.milestone == "start" and not job.actual_finish

    def needs_holding(self, starts: Sequence[float], slack: float) -> list[bool]:
        """Which jobs would start more than `slack` before these times, if all others kept to theirs."""
        unheld = self.early_times(starts).unheld
        return [time < start - slack for time, start in zip(unheld, starts, strict=True)]

    def early_times(self, at_least: Sequence[float] | None = None) -> EarlyTimes:
        """The plain critical-path pass, which needs no compiled kernel. `at_least` holds each start back."""
        jobs, durations, shift = self.project.jobs, self.durations(), self.clock.shift
        incoming: list[list[Gap]] = [[] for _ in jobs]
        for gap in self.least:
            incoming[gap.head].append(gap)
        times = EarlyTimes([0.0] * len(jobs), [0.0] * len(jobs), [0.0] * len(jobs))
        order = TopologicalSorter({job: [gap.tail for gap in gaps] for job, gaps in enumerate(incoming)})
        choices: dict[int, list[list[Gap]]] = {}
        for gaps in self.either:
            choices.setdefault(gaps[0].head, []).append(gaps)
            order.add(gaps[0].head, *(gap.tail for gap in gaps))
        for job in order.static_order():
            incoming[job] += (min(gaps, key=lambda gap: times.starts[gap.tail]) for gaps in choices.get(job, ()))
            length, calendar = durations[job], self.calendars[job]
            ready = self.allowed_start(job, incoming[job], times, durations)
            start = max(ready, at_least[job] if at_least else 0)
            if length or self.waits_for_work(jobs[job]):
                ready, start = (shift(calendar, time, 0, finish=False) for time in (ready, start))
            times.unheld[job] = ready
            times.starts[job], times.finishes[job] = (
                start,
                shift(calendar, start, length, finish=True) if length else start,
            )
        return times

    def allowed_start(self, job: int, incoming: Sequence[Gap], times: EarlyTimes, durations: Sequence[float]) -> float:
        """By its dates and its links, once `times` has those of its predecessors. It may be outside working time."""
        ready, due, length = self.start_floors[job], self.finish_floors[job], durations[job]
        for gap in incoming:
            time = self.lagged(gap, times.starts[gap.tail], times.finishes[gap.tail], durations[gap.tail])
            ready, due = (ready, max(due, time)) if gap.type[1] == "F" else (max(ready, time), due)
        return max(ready, self.clock.shift(self.calendars[job], due, -length, finish=False) if length and due else due)

    def all_dates(self, starts: list[float], finishes: list[float]) -> list[tuple[datetime | None, datetime | None]]:
        """As in MS Project and Primavera, a job that finishes just as another starts, by an SF link, is dated so."""
        dates = [self.dates(place, *times) for place, times in enumerate(zip(starts, finishes, strict=True))]
        for gap in self.least:
            if gap.type == "SF" and gap.lag == 0 and dates[gap.head][0] != dates[gap.head][1]:
                between = self.clock.work_between(self.calendars[gap.head], finishes[gap.head], starts[gap.tail])
                if abs(between) < 1e-9:
                    dates[gap.head] = (dates[gap.head][0], dates[gap.tail][0])
        return dates

    def dates(self, place: int, start: float, finish: float) -> tuple[datetime | None, datetime | None]:
        """The whole job's dates, from the times of its remaining work."""
        job, clock = self.project.jobs[place], self.clock
        is_point = math.isclose(start, finish, rel_tol=1e-12)
        end = job.actual_finish or clock.date(finish, finish=not (is_point and job.milestone == "start"))
        if is_point and end and not job.actual_finish:  # never the evening before the date that it is held to
            held = () if job.actual_start else job.constraints
            floors = (each.date for each in held if each.holds_back and not each.on_finish)
            end = max([end, *floors, *filter(None, [self.project.status_date])])
        return job.actual_start or (end if is_point else clock.date(start, finish=False)), end


@once_per_project
def network_of(project: Project, simplified: bool) -> TemporalNetwork:
    return TemporalNetwork(project, simplified=simplified)
