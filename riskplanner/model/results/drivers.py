"""What drives a result's finish."""

from datetime import date
from typing import NamedTuple

from riskplanner.model.results.result import Result


class JobDriver(NamedTuple):
    """`correlation` is that of its length with the finish. `sensitivity` is criticality x its sd / the finish's."""

    id: str
    name: str
    criticality: float
    correlation: float
    sensitivity: float


def job_drivers(result: Result) -> list[JobDriver]:
    rows = zip(result.project.jobs, result.schedule, strict=True)
    found = (
        JobDriver(job.id, job.label, row.criticality, row.correlation, row.sensitivity)
        for job, row in rows
        if job.takes_time or row.sensitivity
    )
    return sorted(found, key=lambda each: (-each.sensitivity, -each.criticality))


class Saving(NamedTuple):
    """How much earlier the P80 finish would be. For a risk, `by_mitigation` is the part that its mitigation saves.

    One that comes from only some of the run's scenarios has a 95 % `margin`.
    """

    id: str
    name: str
    saved: float
    by_mitigation: float | None = None
    margin: float | None = None


class Gains(NamedTuple):
    """Under the same plan, on `scenarios` of the run's scenarios. Each list has the strongest first.

    `durations` are of the likeliest jobs keeping to their planned durations, and `together` of all those at once.
    """

    durations: list[Saving]
    risks: list[Saving]
    weather: list[Saving]
    together: float | None
    scenarios: int


class Drivers(NamedTuple):
    """Each list has the strongest first."""

    jobs: list[JobDriver]
    gains: Gains
    resources: list[Saving]


class Reasons(NamedTuple):
    """What held a job's start, by share of scenarios; and the mean time that it then lost to bad weather."""

    shares: list[tuple[str, float]]
    lost_to_weather: float


class Season(NamedTuple):
    """The calendar days from `start` to the P50 and the P80 finish."""

    start: date
    p50: float
    p80: float
