"""The forecast that each status date keeps."""

from collections.abc import Iterable
from datetime import datetime, time

from riskplanner.model.project.project import Forecast, Project
from riskplanner.model.results.result import Result


def _as_of(project: Project) -> datetime | None:
    return project.status_date or (datetime.combine(project.start, time()) if project.start else None)


def is_tracked(project: Project) -> bool:
    """Whether its file keeps forecasts."""
    return project.status_date is not None or project.baseline_finish is not None


def with_forecast(known: Iterable[Forecast], result: Result, *, replacing: bool = True) -> tuple[Forecast, ...]:
    """In order, and one for each status date. A project that counts days has one for each day."""
    project, p50, p80 = result.project, result.finish_date(50), result.finish_date(80)

    def key(moment: datetime) -> object:
        return moment.date() if project.unit == "days" else moment

    forecasts, now = {key(each.status_date): each for each in known}, _as_of(project)
    is_wanted = now and (replacing or key(now) not in forecasts)
    if now and is_wanted and p50 and p80 and (planned := result.last_job.finish_date):
        forecasts[key(now)] = Forecast(status_date=now, planned=planned, p50=p50, p80=p80)
    return tuple(sorted(forecasts.values(), key=lambda each: each.status_date))


def so_far(known: Iterable[Forecast], project: Project) -> list[Forecast]:
    """In order, up to the day of its status date."""
    now = _as_of(project)
    past = (each for each in known if now and each.status_date.date() <= now.date())
    return sorted(past, key=lambda each: each.status_date)
