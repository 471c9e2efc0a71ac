"""What solving or simulating returns."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Any, Generic, NamedTuple, TypeVar

import msgspec
import numpy as np
from numpy.typing import NDArray

from riskplanner.model.project.parts import Link
from riskplanner.model.project.project import Project
from riskplanner.model.results.milestones import Finish, Milestone
from riskplanner.model.results.objective import STABILITY, Measure, Objective
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.runs import Finding, Status
from riskplanner.model.results.statistics import TIME_TOLERANCE, Floats, Makespan, rank
from riskplanner.model.time.critical_path import TemporalNetwork, network_of
from riskplanner.model.time.driving import Driving, driving
from riskplanner.model.uncertainty.overrun import Factors, Overrun

JOB_PERCENTS = (10, 50, 80, 90)
FINISH_PERCENTS = (50, 80, 90, 95)
# The cached figures that go with a result to another process, and stay when it is restated.
_WORKED_OUT = ("schedule", "max_lags", "driving", "own_finish", "own_starts")


class JobFigures(NamedTuple):
    """By job, on the clock of the simulation. The percentiles have a column for each of `JOB_PERCENTS`.

    `unheld` is when the job could start as planned, if the plan did not hold it back.
    """

    start: Floats
    finish: Floats
    unheld: Floats
    criticality: Floats
    correlation: Floats
    sensitivity: Floats
    start_percentiles: Floats
    finish_percentiles: Floats


class Details(NamedTuple):
    """By maximum lag: the share of scenarios that break it, and the latest time that it allows as planned."""

    jobs: JobFigures
    lag_breaks: Floats
    lag_limits: Floats
    milestones: tuple[Milestone, ...]


Figures = TypeVar("Figures")


class Once(Generic[Figures]):
    """Figures that cost as much again as the rest, and so are worked out when first asked for."""

    def __init__(self, work: Callable[[], Figures]) -> None:
        self._work = work

    @cached_property
    def figures(self) -> Figures:
        return self._work()

    def __getstate__(self) -> dict[str, Figures]:
        """Another process gets the figures, not the means to work them out."""
        return {"figures": self.figures}


@dataclass(frozen=True, kw_only=True)
class ScheduledJob:
    """A job when the plan runs on planned durations, and how it fares over the scenarios.

    `buffer` is the time before its start for which only the plan holds it back.
    """

    job: str
    name: str
    start: float
    finish: float
    start_date: datetime | None
    finish_date: datetime | None
    buffer: float
    criticality: float
    correlation: float
    sensitivity: float
    start_percentiles: dict[str, float]
    finish_percentiles: dict[str, float]
    start_percentile_dates: dict[str, datetime | None]
    finish_percentile_dates: dict[str, datetime | None]


@dataclass(frozen=True)
class MaximumLag:
    """`limit` is the latest that the link's successor may be if all goes to plan, and `broken` a chance."""

    link: Link
    broken: float
    limit: float
    limit_date: datetime | None


@dataclass(frozen=True)
class LockedStart:
    """As planned, the job starts so much `late`, of which its links alone cause `by_links`.

    `chance` is the share of the scenarios that start it within a working day of its date.
    """

    job: str
    date: datetime
    start_date: datetime
    late: float
    by_links: float
    chance: float


@dataclass(frozen=True)
class Score:
    """`value` is the judge's. `search_value` and `bound` hold for the sample that the solver searched on."""

    name: str
    value: float | None
    search_value: float | None
    bound: float | None


@dataclass(frozen=True, kw_only=True, eq=False)
class Result:
    """A plan and its odds. Where no plan was found, `plan` and the figures are None."""

    project: Project = field(repr=False)
    solver: str | None
    status: Status
    seconds: float
    seed: int
    objective: Score
    plan: Plan | None = field(default=None, repr=False)
    makespan: Makespan | None = None
    lag_broken: float | None = None
    stability_cost: float | None = None
    notes: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    locks: tuple[LockedStart, ...] = ()
    history: tuple[tuple[float, float], ...] = field(default=(), repr=False)
    #: Warnings about the project and its file, which a report prints with the answer.
    caveats: tuple[str, ...] = field(default=(), repr=False)
    #: The jobs whose finish `makespan` is about, if not all.
    part: frozenset[str] | None = field(default=None, repr=False)
    #: The overrun, as it was applied to each scenario.
    factors: Factors | None = field(default=None, repr=False)
    # With several calendars a finish can fall outside the working time that `makespan` counts.
    _finish_minutes: Makespan | None = field(default=None, repr=False)
    # With one, a scenario that ends on a start milestone is dated on the next working morning.
    _ends_on_a_start: Once[NDArray[np.bool_]] | None = field(default=None, repr=False)
    # `makespan` and `_finish_minutes` as they were before the overrun.
    _unstretched: tuple[Makespan, Makespan | None] | None = field(default=None, repr=False)
    _reference: "Once[Result] | None" = field(default=None, repr=False)
    _details: Once[Details] | None = field(default=None, repr=False)
    #: The other measures than the makespan, by scenario. Only a baseline has costs of late starts.
    _measures: Mapping[Measure, Floats] = field(default_factory=dict, repr=False)

    def __getstate__(self) -> tuple[dict[str, Any], bytes | None]:
        """Pickling each job of a large schedule would hold up the window."""
        rest = dict(vars(self))
        schedule = rest.pop("schedule", None)
        return rest, None if schedule is None else msgspec.msgpack.encode(schedule)

    def __setstate__(self, state: tuple[dict[str, Any], bytes | None]) -> None:
        rest, schedule = state
        vars(self).update(rest)
        if schedule is not None:
            vars(self)["schedule"] = msgspec.msgpack.decode(schedule, type=tuple[ScheduledJob, ...])

    @property
    def on_time(self) -> float | None:
        """The chance of meeting the deadline."""
        if self.makespan is None or self.project.deadline is None:
            return None
        return self.makespan.chance_by(self.project.deadline)

    @property
    def on_time_error(self) -> float | None:
        chance = self.on_time
        return (
            None
            if chance is None or self.makespan is None
            else math.sqrt(chance * (1 - chance) / self.makespan.scenarios)
        )

    @cached_property
    def schedule(self) -> tuple[ScheduledJob, ...]:
        if self._details is None:
            return ()
        network = network_of(self.project)
        starts, finishes, *columns = (column.tolist() for column in self._details.figures.jobs)
        rows = zip(starts, finishes, network.all_dates(starts, finishes), *columns, strict=True)
        return tuple(_scheduled(network, place, *row) for place, row in enumerate(rows))

    @cached_property
    def max_lags(self) -> tuple[MaximumLag, ...]:
        """Those that are still to be kept, the most often broken first."""
        if self._details is None or not self.project.has_max_lags:
            return ()
        network, (_, breaks, limits, _) = network_of(self.project), self._details.figures
        lags = (
            MaximumLag(link, broken, network.clock.working(limit), network.clock.date(limit, finish=True))
            for link, broken, limit in zip(network.limited, breaks.tolist(), limits.tolist(), strict=True)
        )
        return tuple(sorted(lags, key=lambda lag: -lag.broken))

    @property
    def milestones(self) -> tuple[Milestone, ...]:
        return () if self._details is None else self._details.figures.milestones

    @cached_property
    def driving(self) -> Driving:
        """Why each job of the schedule starts when it does."""
        if self._details is None:
            return Driving((), 0)
        jobs = self._details.figures.jobs
        return driving(network_of(self.project), jobs.start.tolist(), jobs.finish.tolist(), self.plan)

    @cached_property
    def own_finish(self) -> Finish:
        """That of the planner's own schedule: by links and dates alone, on planned durations."""
        network = network_of(self.project)
        starts, finishes, _ = network.early_times()
        dates = filter(None, (end for _, end in network.all_dates(starts, finishes)))
        return Finish(network.clock.working(max(finishes, default=0)), max(dates, default=None))

    @cached_property
    def own_starts(self) -> tuple[tuple[float, datetime | None], ...]:
        """By job, when its remaining work starts in the planner's own schedule."""
        network = network_of(self.project)
        starts, finishes, _ = network.early_times()
        dates = (start for start, _ in network.all_dates(starts, finishes))
        return tuple(zip(map(network.clock.working, starts), dates, strict=True))

    def outcomes(self, objective: Objective) -> Floats | None:
        """What the objective is worked out from, by scenario."""
        if objective.measure is Measure.MAKESPAN:
            return self.makespan.samples if self.makespan else None
        return self._measures.get(objective.measure)

    def value_for(self, objective: Objective, deadline: float | None) -> float | None:
        if objective == STABILITY:  # which may be known exactly
            return self.stability_cost
        return None if (outcomes := self.outcomes(objective)) is None else objective.value(outcomes, deadline)

    @property
    def without_resources(self) -> "Result | None":
        """The forecast that most tools give, on the same scenarios. None where no resource can run short."""
        return None if self._reference is None else restated(self._reference.figures, self.project)

    @property
    def overrun(self) -> Overrun | None:
        return self.project.overrun

    @cached_property
    def without_overrun(self) -> "Result | None":
        """The plan's odds from the ranges and risks alone, with no figures by job. None if there is no overrun."""
        if self._unstretched is None:
            return None
        (makespan, minutes), aim = self._unstretched, Objective.parse(self.objective.name)
        made = replace(
            self,
            makespan=makespan,
            _finish_minutes=minutes,
            factors=None,
            _unstretched=None,
            _reference=None,
            _details=None,
        )
        known = aim.kind != "on-time" or self.project.deadline is not None
        value = made.value_for(aim, self.project.deadline) if known else None
        return replace(made, objective=Score(aim.name, value, None, None))

    @property
    def last_job(self) -> ScheduledJob:
        """The one that finishes last if all goes to plan."""
        return max(
            (job for job in self.schedule if self.part is None or job.job in self.part),
            key=lambda job: (job.finish_date or datetime.min, job.finish),
        )

    def finish_date(self, percent: float) -> datetime | None:
        """The date by which so many percent of the scenarios finish, if the project has dates."""
        timeline = self.project.timeline
        if timeline is None or self.makespan is None:
            return None
        if self._finish_minutes is not None:
            return timeline.at(self._finish_minutes.percentile(percent))
        time = self.makespan.percentile(percent)
        evening, morning = (timeline.moment(time, finish=finish) for finish in (True, False))
        moment = morning if morning != evening and self._is_morning(self.makespan, percent) else evening
        return moment and max(moment, self._earliest_end)

    @property
    def finish_dates(self) -> dict[str, datetime | None] | None:
        """The percentiles of `makespan` as dates."""
        return {f"p{each}": self.finish_date(each) for each in FINISH_PERCENTS} if self.finish_date(50) else None

    def _is_morning(self, makespan: Makespan, percent: float) -> bool:
        """Of scenarios with the same working time, those that end on a start milestone are the later ones."""
        if self._ends_on_a_start is None:
            return False
        times, time = makespan.samples, makespan.percentile(percent)
        tied = np.abs(times - time) <= TIME_TOLERANCE * time
        by_evening = np.count_nonzero(np.where(tied, ~self._ends_on_a_start.figures, times < time))
        return bool(rank(makespan.scenarios, percent) >= by_evening)

    @cached_property
    def _earliest_end(self) -> datetime:
        """No scenario ends before these dates, though they may lie outside working time."""
        dates = [datetime.min]
        for job in (job for job in self.project.jobs if self.part is None or job.id in self.part):
            dates += filter(None, [job.actual_finish or self.project.status_date])
            if not job.actual_start:
                dates += (each.date for each in job.constraints if each.holds_back and not each.on_finish)
        return max(dates)


def _scheduled(
    network: TemporalNetwork,
    place: int,
    start: float,
    finish: float,
    planned_dates: tuple[datetime | None, datetime | None],
    unheld: float,
    criticality: float,
    correlation: float,
    sensitivity: float,
    starts: list[float],
    finishes: list[float],
) -> ScheduledJob:
    """A job that has started keeps its actual dates, whatever the plan."""
    job, clock = network.project.jobs[place], network.clock
    dates = [network.dates(place, *times) for times in zip(starts, finishes, strict=True)]
    if job.actual_start:
        start, *starts = [clock.of(job.actual_start)] * (1 + len(starts))
    if job.actual_finish:
        finish, *finishes = [clock.of(job.actual_finish)] * (1 + len(finishes))
    names = [f"p{percent}" for percent in JOB_PERCENTS]
    return ScheduledJob(
        job=job.id,
        name=job.name,
        start=clock.working(start),
        finish=clock.working(finish),
        start_date=planned_dates[0],
        finish_date=planned_dates[1],
        buffer=0.0 if job.actual_start else round(clock.working(start) - clock.working(unheld), 9),
        criticality=0.0 if job.actual_finish else criticality,
        correlation=correlation,
        sensitivity=0.0 if job.actual_finish else sensitivity,
        start_percentiles=dict(zip(names, map(clock.working, starts), strict=True)),
        finish_percentiles=dict(zip(names, map(clock.working, finishes), strict=True)),
        start_percentile_dates={name: both[0] for name, both in zip(names, dates, strict=True)},
        finish_percentile_dates={name: both[1] for name, both in zip(names, dates, strict=True)},
    )


def restated(result: Result, project: Project) -> Result:
    """The result for a project that differs in nothing that a scenario depends on, such as names or its deadline."""
    made = replace(result, project=project)
    if project.start == result.project.start:
        vars(made).update({name: vars(result)[name] for name in _WORKED_OUT if name in vars(result)})
    if project.jobs and (schedule := vars(made).get("schedule")):
        rows = zip(schedule, project.jobs, strict=True)
        vars(made)["schedule"] = tuple(
            row if row.name == job.name else replace(row, name=job.name) for row, job in rows
        )
    return made


def packed(result: Result) -> Result:
    """For a process that has the project already, and restates the result for it.

    All that views ask of it is worked out. The forecast without resources has its odds only.
    """
    bare, reference = Project(jobs=(), start=result.project.start), result.without_resources
    made = (
        replace(result, _reference=Once(lambda: replace(reference, project=bare, _details=None)))
        if reference
        else result
    )
    for name in _WORKED_OUT:
        getattr(made, name)
    return restated(made, bare)
