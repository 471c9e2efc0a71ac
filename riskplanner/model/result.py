"""What solving or simulating returns."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import Literal, NamedTuple

from riskplanner.model.plans import Plan
from riskplanner.model.project import Project
from riskplanner.model.statistics import Floats, Makespan

Status = Literal["optimal", "feasible", "infeasible", "unknown"]

JOB_PERCENTS = (10, 50, 80, 90)


class JobFigures(NamedTuple):
    """By job, in the project's order. The percentiles have a column for each of `JOB_PERCENTS`."""

    start: Floats
    finish: Floats
    criticality: Floats
    start_percentiles: Floats
    finish_percentiles: Floats


class Once:
    """Per-job figures cost several times the rest, so they are worked out when first asked for."""

    def __init__(self, work: Callable[[], JobFigures]) -> None:
        self._work = work

    @cached_property
    def figures(self) -> JobFigures:
        return self._work()


@dataclass(frozen=True, kw_only=True)
class ScheduledJob:
    """A job when the plan runs on planned durations, and how it fares over the scenarios."""

    job: str
    name: str
    start: float
    finish: float
    start_date: datetime | None
    finish_date: datetime | None
    criticality: float
    start_percentiles: dict[str, float]
    finish_percentiles: dict[str, float]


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
    _job_figures: Once | None = field(default=None, repr=False)

    @property
    def on_time(self) -> float | None:
        """The chance of meeting the deadline."""
        if self.makespan is None or self.project.deadline is None:
            return None
        return self.makespan.chance_by(self.project.deadline)

    @cached_property
    def schedule(self) -> tuple[ScheduledJob, ...]:
        if self._job_figures is None:
            return ()
        timeline = self.project.timeline
        names = [f"p{percent}" for percent in JOB_PERCENTS]
        columns = (column.tolist() for column in self._job_figures.figures)
        return tuple(
            ScheduledJob(
                job=job.id,
                name=job.name,
                start=start,
                finish=finish,
                start_date=timeline.moment(start, finish=start == finish) if timeline else None,
                finish_date=timeline.moment(finish, finish=True) if timeline else None,
                criticality=criticality,
                start_percentiles=dict(zip(names, starts, strict=True)),
                finish_percentiles=dict(zip(names, finishes, strict=True)),
            )
            for job, start, finish, criticality, starts, finishes in zip(self.project.jobs, *columns, strict=True)
        )


def restated(result: Result, project: Project) -> Result:
    """The result for a project that differs in nothing that a scenario depends on, such as its deadline."""
    return replace(result, project=project)
