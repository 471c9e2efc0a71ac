"""How the finish moves with the month in which the project starts."""

from datetime import date, timedelta

from msgspec.structs import replace

from riskplanner.model.project.project import Project
from riskplanner.model.results.drivers import Season
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import Plan
from riskplanner.model.validation.errors import InputError
from riskplanner.study.simulating import forecast


def by_start_month(project: Project, plan: Plan | None = None, *, seed: int = 0) -> list[Season]:
    """For the first of each of twelve months, from the project's own. With no plan, under the lft rule."""
    if project.start is None:
        raise InputError("the project has no start date")
    if project.status_date or any(job.actual_start for job in project.jobs):
        raise InputError("the project has begun, so its start cannot move")
    seasons, scenarios = [], min(max(4_000_000 // max(len(project.jobs), 1), 200), 4000)
    for month in range(project.start.month - 1, project.start.month + 11):
        start = date(project.start.year + month // 12, month % 12 + 1, 1)
        result = forecast(replace(project, start=start), plan, Objective("mean"), seed, scenarios, basis=project)
        median, sure = (
            ((finish.date() if (finish := result.finish_date(percent)) else date.max) - start) / timedelta(1) + 1
            for percent in (50, 80)
        )
        seasons.append(Season(start, median, sure))
    return seasons
