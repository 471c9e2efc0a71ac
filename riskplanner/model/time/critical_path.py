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


class TimeLag(NamedTuple):
    """A minimum or maximum time lag between two jobs, on a calendar.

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
    any search can take: it has one calendar, and only lags that are `is_plain`, chosen as planned durations suggest.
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

    def planned_lags(self) -> list[TimeLag]:
        """All minimum lags, with the one of each choice whose tail starts first on planned durations."""
        starts = self.early_times().starts if self.either else []
        return [*self.least, *(min(arcs, key=lambda arc: starts[arc.tail]) for arcs in self.either)]

    def durations(self) -> list[float]:
        return [planned(job.duration) * scale for job, scale in zip(self.project.jobs, self.scales, strict=True)]

    def duration_spans(self) -> list[tuple[float, float]]:
        """The least and the most time that each job's remaining work can take."""
        at_risk, spans = {job for risk in self.project.active_risks() for job in risk.jobs}, []
        for job, scale in zip(self.project.jobs, self.scales, strict=True):
            low, high = (0.0, math.inf) if job.id in at_risk else span_of(job.duration)
            spans.append((low * scale, (math.inf if job.weather or job.disruption else high) * scale if scale else 0.0))
        return spans

    def is_plain(self, arc: TimeLag) -> bool:
        """Whether it depends on nothing but the times and durations of its jobs' remaining work."""
        return not (arc.actual or (arc.relative and arc.tail in self.past and self.past[arc.tail].done))

    def _resolve(self) -> None:
        jobs = self.project.jobs
        self.start_floors, self.finish_floors = [0.0] * len(jobs), [0.0] * len(jobs)
        self.least: list[TimeLag] = []
        #: Links from the starts of summaries. Of each list, one lag must hold.
        self.either: list[list[TimeLag]] = []
        self.most: list[TimeLag] = []
        #: The link that each of `most` comes from.
        self.limited: list[Link] = []
        #: Of the started jobs whose lags may need it.
        self.past: dict[int, Past] = {}
        for tails, head, link in self._expanded:
            if len(tails) == 1:
                self._add_link(tails[0], head, link)
            elif link.lag is not None and not jobs[head].actual_finish:
                self.either.append([self.time_lag(tail, head, link, link.lag) for tail in tails])
        for place, job in enumerate(jobs if self.project.start else ()):
            self._add_dates(place, job)

    def time_lag(self, tail: int, head: int, link: Link, lag: float, *, maximum: bool = False) -> TimeLag:
        """A maximum of 0 has its calendar too, which says whether a night counts."""
        if lag == 0 and not maximum:
            return TimeLag(tail, head, link.type, 0, False, 0)
        jobs, rule = self.project.jobs, self.project.lag_calendar
        calendar = None if rule == "project" else jobs[head if rule == "successor" else tail].calendar
        calendar = None if calendar == ELAPSED else calendar
        if link.lag_unit == "elapsed" or (link.lag_unit == "percent" and jobs[tail].calendar == ELAPSED):
            calendar = ELAPSED
        number = self.clock.number(calendar)
        if link.lag_unit != "percent" or lag == 0:
            return TimeLag(tail, head, link.type, lag * self.clock.stretch(calendar), False, number)
        arc = TimeLag(tail, head, link.type, lag / 100, True, number)
        return self._share_of_started(arc) if jobs[tail].actual_start else arc

    def _share_of_started(self, arc: TimeLag) -> TimeLag:
        """A lag in percent is of the whole job: of the time that it took, or else of its draw.

        Where a risk or a disruption can add to what remains, the part that is done counts as planned.
        """
        job, past = self.project.jobs[arc.tail], self._past(arc.tail)
        if job.actual_finish:
            took = self.clock.work_between(self.calendars[arc.tail], past.start, past.finish)
            return arc._replace(lag=arc.lag * took, relative=False)
        whole = planned(job.duration) * self.clock.stretch(job.calendar)
        if not job.remaining:
            return arc._replace(lag=arc.lag * whole, relative=False)
        lengthened = job.disruption or any(risk.adds and job.id in risk.jobs for risk in self.project.active_risks())
        if lengthened and not self._simplified:
            self.past[arc.tail] = past._replace(done=job.done * whole)
            return arc
        return arc._replace(lag=arc.lag / job.remaining)

    def _past(self, place: int) -> Past:
        job = self.project.jobs[place]
        times = (self.clock.of(moment) if moment else 0.0 for moment in (job.actual_start, job.actual_finish))
        return self.past.setdefault(place, Past(*times))

    def _add_link(self, tail: int, head: int, link: Link) -> None:
        before, after = self.project.jobs[tail], self.project.jobs[head]
        happened = (before.actual_start if link.type[0] == "S" else before.actual_finish) is not None
        is_past = (after.actual_start if link.type[1] == "S" else after.actual_finish) is not None
        if link.max_lag is not None and not is_past:
            arc = self.time_lag(tail, head, link, link.max_lag, maximum=True)
            self.most.append(self._limit_from_the_past(arc) if happened else arc)
            self.limited.append(link)
        if link.lag is None or after.actual_finish or (happened and is_past):
            return
        # A job that started out of turn keeps the link for its remaining work.
        arc = self.time_lag(tail, head, link, link.lag)
        if not happened:
            self.least.append(arc)
        elif arc.relative and not self._simplified:
            self.least.append(arc._replace(actual=True))
        else:
            floors = self.finish_floors if link.type[1] == "F" else self.start_floors
            floors[head] = max(floors[head], time := self._from_the_past(arc))
            if arc.relative:  # so that plans keep the two jobs in the order that the real link gives them
                self.least.append(arc._replace(lag=min(time - self._resumes(tail), 0), relative=False))

    def _from_the_past(self, arc: TimeLag) -> float:
        """The tail's actual start or finish plus the lag, on planned durations."""
        self._past(arc.tail)
        duration = planned(self.project.jobs[arc.tail].duration) * self.scales[arc.tail]
        return self.lagged(arc._replace(actual=True), 0, 0, duration)

    def _limit_from_the_past(self, arc: TimeLag) -> TimeLag:
        """A search counts it from where the tail now stands."""
        limit, job = self._from_the_past(arc), self.project.jobs[arc.tail]
        if not self._simplified:
            return arc._replace(actual=True)
        stands = self.clock.of(job.actual_finish) if job.actual_finish else self._resumes(arc.tail)
        return arc._replace(lag=limit - stands, relative=False)

    def missed_lags(self) -> list[Link]:
        """Maximum lags whose time has run out already, so that no plan can keep them."""
        return [
            link
            for arc, link in zip(self.most, self.limited, strict=True)
            if arc.actual
            and not arc.relative
            and self.clock.work_between(arc.calendar, self._from_the_past(arc), self.start_floors[arc.head]) > 1e-9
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

    def lagged(self, arc: TimeLag, start: float, finish: float, duration: float) -> float:
        """The end of the tail that an arc leaves from, plus its lag. The last three arguments are the tail's."""
        if arc.actual:
            start, finish, _ = self.past[arc.tail]
        time, lag = start if arc.type[0] == "S" else finish, self.lag_for(arc, duration)
        return self.clock.shift(arc.calendar, time, lag, finish=lag > 0 or arc.type[0] == "F") if lag else time

    def lag_for(self, arc: TimeLag, tail_duration: float) -> float:
        return arc.lag * (tail_duration + self.past.get(arc.tail, Past()).done) if arc.relative else arc.lag

    def waits_for_work(self, job: Job) -> bool:
        """Whether, with no duration, it still moves on to its calendar's next working time."""
        return job.milestone == "start" and not job.actual_finish

    def needs_holding(self, starts: Sequence[float], slack: float) -> list[bool]:
        """Which jobs would start more than `slack` before these times, if all others kept to theirs."""
        unheld = self.early_times(starts).unheld
        return [time < start - slack for time, start in zip(unheld, starts, strict=True)]

    def early_times(self, at_least: Sequence[float] | None = None) -> EarlyTimes:
        """The plain critical-path pass, which needs no compiled kernel. `at_least` holds each start back."""
        jobs, durations = self.project.jobs, self.durations()
        incoming: list[list[TimeLag]] = [[] for _ in jobs]
        for arc in self.least:
            incoming[arc.head].append(arc)
        times = EarlyTimes([0.0] * len(jobs), [0.0] * len(jobs), [0.0] * len(jobs))
        order = TopologicalSorter({job: [arc.tail for arc in arcs] for job, arcs in enumerate(incoming)})
        choices: dict[int, list[list[TimeLag]]] = {}
        for arcs in self.either:
            choices.setdefault(arcs[0].head, []).append(arcs)
            order.add(arcs[0].head, *(arc.tail for arc in arcs))
        for job in order.static_order():
            incoming[job] += (min(arcs, key=lambda arc: times.starts[arc.tail]) for arcs in choices.get(job, ()))
            ready = self.allowed_start(job, incoming[job], times, durations)
            start = times.unheld[job] = self.working_start(job, ready, durations[job])
            if at_least and at_least[job] > ready:
                start = self.working_start(job, at_least[job], durations[job])
            times.starts[job], times.finishes[job] = start, self.finish(job, start, durations[job])
        return times

    def working_start(self, job: int, time: float, length: float) -> float:
        """The first time from this one on at which the job's calendar lets it start."""
        works = length or self.waits_for_work(self.project.jobs[job])
        return self.clock.shift(self.calendars[job], time, 0, finish=False) if works else time

    def finish(self, job: int, start: float, length: float) -> float:
        return self.clock.shift(self.calendars[job], start, length, finish=True) if length else start

    def allowed_start(
        self, job: int, incoming: Sequence[TimeLag], times: EarlyTimes, durations: Sequence[float]
    ) -> float:
        """By its dates and its links, once `times` has those of its predecessors. It may be outside working time."""
        ready, due, length = self.start_floors[job], self.finish_floors[job], durations[job]
        for arc in incoming:
            time = self.lagged(arc, times.starts[arc.tail], times.finishes[arc.tail], durations[arc.tail])
            ready, due = (ready, max(due, time)) if arc.type[1] == "F" else (max(ready, time), due)
        return max(ready, self.clock.shift(self.calendars[job], due, -length, finish=False) if length and due else due)

    def all_dates(self, starts: list[float], finishes: list[float]) -> list[tuple[datetime | None, datetime | None]]:
        """As in MS Project and Primavera, a job that finishes just as another starts, by an SF link, is dated so."""
        dates = [self.dates(place, *times) for place, times in enumerate(zip(starts, finishes, strict=True))]
        for arc in self.least:
            if arc.type == "SF" and arc.lag == 0 and dates[arc.head][0] != dates[arc.head][1]:
                between = self.clock.work_between(self.calendars[arc.head], finishes[arc.head], starts[arc.tail])
                if abs(between) < 1e-9:
                    dates[arc.head] = (dates[arc.head][0], dates[arc.tail][0])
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
