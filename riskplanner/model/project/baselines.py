"""The dates that were agreed, to hold later ones against. No forecast depends on them."""

from collections.abc import Container, Mapping
from datetime import datetime

from msgspec.structs import replace

from riskplanner.model.project.outline import outline
from riskplanner.model.project.parts import Baseline
from riskplanner.model.project.project import Project
from riskplanner.model.results.result import Result
from riskplanner.model.time.critical_path import network_of

#: By id, a start and a finish.
Dates = Mapping[str, tuple[datetime, datetime]]


def own_dates(project: Project) -> Dates:
    """The jobs' early dates. A project without a start date has none."""
    network = network_of(project)
    dates = zip(project.jobs, network.all_dates(*network.early_times()[:2]), strict=True)
    return {job.id: (start, max(start, finish)) for job, (start, finish) in dates if start and finish}


def own_finish(project: Project) -> datetime | None:
    return max((finish for _, finish in own_dates(project).values()), default=None)


def plan_dates(result: Result) -> Dates:
    rows = ((row.job, row.start_date, row.finish_date) for row in result.schedule)
    return {job: (start, max(start, finish)) for job, start, finish in rows if start and finish}


def with_baseline(project: Project, dates: Dates, ids: Container[str] | None = None) -> Project:
    """For these jobs, or for all. One that has no `dates` then has no baseline."""
    made = {name: Baseline(start=start, finish=finish) for name, (start, finish) in dates.items()}
    jobs = (replace(job, baseline=made.get(job.id)) if ids is None or job.id in ids else job for job in project.jobs)
    return replace(project, jobs=tuple(jobs))


def baseline_dates(project: Project) -> Dates:
    """Of the jobs that have a baseline, and of the summaries above them."""
    dates = {job.id: (job.baseline.start, job.baseline.finish) for job in project.jobs if job.baseline}
    for item, _, _ in reversed(outline(project) if dates and project.summaries else ()):
        if item.parent is not None and (own := dates.get(item.id)):
            start, finish = dates.get(item.parent, own)
            dates[item.parent] = min(start, own[0]), max(finish, own[1])
    return dates
