"""The forecast that each status date keeps."""

from collections.abc import Iterable
from datetime import datetime, time

from riskplanner.model.project.project import Forecast, Project
from riskplanner.model.results.result import Result


def as_of(forecast: Forecast, project: Project) -> datetime:
    """Its status date, or else the project's start."""
    return forecast.status_date or datetime.combine(project.start or datetime.min, time())


def is_tracked(project: Project) -> bool:
    """Whether its file keeps forecasts."""
    return project.status_date is not None or project.baseline_finish is not None


def with_forecast(known: Iterable[Forecast], result: Result, *, replacing: bool = True) -> tuple[Forecast, ...]:
    """In order, and one for each status date. A project that counts days has one for each day."""
    project, p50, p80 = result.project, result.finish_date(50), result.finish_date(80)

    def key(moment: datetime | None) -> object:
        return moment.date() if moment and project.unit == "days" else moment

    forecasts, now = {key(each.status_date): each for each in known}, project.status_date
    if (replacing or key(now) not in forecasts) and p50 and p80 and (planned := result.last_job.finish_date):
        forecasts[key(now)] = Forecast(status_date=now, planned=planned, p50=p50, p80=p80)
    return tuple(sorted(forecasts.values(), key=lambda each: each.status_date or datetime.min))


def so_far(known: Iterable[Forecast], project: Project) -> list[Forecast]:
    """In order, up to the day of its status date."""
    now = project.status_date
    past = (each for each in known if each.status_date is None or (now and each.status_date.date() <= now.date()))
    return sorted(past, key=lambda each: as_of(each, project))
