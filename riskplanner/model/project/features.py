"""What a project may use beyond jobs, resources and plain links.

A solver names the features that it searches with and those that it tolerates, and refuses all others. So a feature
that is added here needs no edit in any solver, and none can ignore it in silence.
"""

from collections.abc import Callable, Iterator

from riskplanner.model.project.parts import Link
from riskplanner.model.project.project import Project
from riskplanner.model.uncertainty.distributions import kind_of

#: Each of a project's uses of a feature, as a clause.
Uses = Callable[[Project], Iterator[str]]

TIME_LAGS, MAX_LAGS = "lags or links other than finish-to-start", "maximum lags"
CONSTRAINTS, PROGRESS, CALENDARS = "date constraints", "progress", "several calendars"
RANGES, RISKS, WEATHER, CORRELATIONS, DISRUPTIONS = "ranges", "risks", "bad weather", "correlations", "disruptions"
OVERRUN = "overrun"

# These groups never grow, or solvers would claim a feature that they have not met.
TIMING = (TIME_LAGS, CONSTRAINTS, PROGRESS, CALENDARS)
VARIATION = (RANGES, RISKS, WEATHER, CORRELATIONS)
UNCERTAINTY = (*VARIATION, DISRUPTIONS)
#: Every solver takes these, since the judge applies them to a plan's scenarios afterwards.
AFTERWARDS = (OVERRUN,)


def _named(link: Link) -> str:
    return f"there is one from '{link.predecessor}' to '{link.successor}'"


def _progress(project: Project) -> Iterator[str]:
    yield from (f"job '{job.id}' has begun" for job in project.jobs if job.actual_start)
    yield from ["the project has a status date"] if project.status_date else ()


#: By the name that planners read.
FEATURES: dict[str, Uses] = {
    TIME_LAGS: lambda project: (_named(link) for link in project.links if link.type != "FS" or link.lag),
    MAX_LAGS: lambda project: (_named(link) for link in project.links if link.max_lag is not None),
    CONSTRAINTS: lambda project: (f"job '{job.id}' has a date constraint" for job in project.jobs if job.constraints),
    PROGRESS: _progress,
    CALENDARS: lambda project: (
        f"job '{job.id}' has its own" for job in project.jobs if job.calendar and project.start
    ),
    RANGES: lambda project: (
        f"job '{job.id}' has one" for job in project.jobs if job.takes_time and kind_of(job.duration) != "fixed"
    ),
    RISKS: lambda project: (f"there is the risk '{risk.label}'" for risk in project.risks if risk.jobs),
    WEATHER: lambda project: (f"job '{job.id}' is exposed" for job in project.jobs if job.weather and job.remaining),
    CORRELATIONS: lambda project: ("the project has some" for _ in project.correlations if project.varies_undisrupted),
    DISRUPTIONS: lambda project: (
        f"job '{job.id}' has one" for job in project.jobs if job.disruption and job.takes_time
    ),
    OVERRUN: lambda project: iter(["the project has one"] * (project.overrun is not None)),
}
