"""The health check: what in a project makes its forecast less trustworthy, and how."""

from collections.abc import Iterator
from typing import NamedTuple

from riskplanner.model.project.project import Project
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.time.lag_cycles import planned_contradiction
from riskplanner.model.uncertainty.distributions import kind_of

# In working days. Two months is the usual bar for a job in schedule audits.
LONG_JOB, LONG_LAG = 44, 10


class Caution(NamedTuple):
    """`ids` are those of the jobs or summaries concerned."""

    title: str
    effect: str
    ids: tuple[str, ...]


def cautions(project: Project) -> list[Caution]:
    """About work that is still to do."""
    return [caution for caution in _all(project) if caution.ids]


def _all(project: Project) -> Iterator[Caution]:
    network = network_of(project, simplified=True)
    jobs, day = project.jobs, project.units.day / project.units.minutes
    _, finishes, _ = network.early_times()
    durations = network.durations()
    open_jobs = [place for place, job in enumerate(jobs) if not job.actual_finish]

    exposed = {job for risk in project.risks for job in risk.jobs} | {
        job.id for job in jobs if job.weather or job.disruption
    }

    def ids(places: Iterator[int]) -> tuple[str, ...]:
        return tuple(jobs[place].id for place in sorted(set(places)))

    followed = {tail for tail, _, link in network.job_links if link.type[0] == "F" or not durations[tail]}
    preceded = {head for _, head, link in network.job_links if link.type[1] == "S" or not durations[head]}
    last = max(open_jobs, key=lambda place: (finishes[place], place not in followed), default=None)
    first = next((place for place in range(len(jobs)) if place not in preceded), None)
    yield Caution(
        "Open end: nothing waits for the finish",
        "However late such a job runs, it delays no other, so the forecast is too early if a link is missing.",
        ids(place for place in open_jobs if place not in followed and place != last),
    )
    yield Caution(
        "Open end: the start waits for nothing",
        "Such a job starts at once in every scenario, so the forecast is too early if a link is missing.",
        ids(place for place in open_jobs if place not in preceded and place != first and not jobs[place].actual_start),
    )
    if found := planned_contradiction(project):
        effect = f"On planned durations, {found.text}. No schedule keeps them unless a duration turns out otherwise."
        yield Caution("Lags in contradiction", effect, tuple(dict.fromkeys(found.cycle)))
    yield Caution(
        "Progress out of sequence",
        "The job has started, though one that must finish first has not finished. If the link or a date is wrong, "
        "so is the forecast, in which the remaining work waits for that job.",
        ids(
            head
            for tail, head, link in network.job_links
            if link.type == "FS" and link.lag == 0 and jobs[head].actual_start and not jobs[tail].actual_finish
        ),
    )
    yield Caution(
        "Lead (negative lag)",
        "The job starts on foreknowledge of when its predecessor will end, so the forecast is a little too early.",
        ids(gap.head for gap in network.least if gap.lag < 0),
    )
    yield Caution(
        f"Long lag (over {LONG_LAG} working days)",
        "A lag has no uncertainty, so if it stands for work or a delivery the forecast is too narrow.",
        ids(
            gap.head for gap in network.least if gap.lag * (durations[gap.tail] if gap.relative else 1) > LONG_LAG * day
        ),
    )
    yield Caution(
        "Hard constraint (must, or no later than)",
        "A date cannot hurry work: the forecast lets the job slip past it, and may be later than your own tool's.",
        ids(place for place in open_jobs if any(each.is_hard and not each.locked for each in jobs[place].constraints)),
    )
    yield Caution(
        f"Very long job (over {LONG_JOB} working days)",
        "One draw decides all of it and it holds its resources throughout, so the forecast is too wide and too late.",
        ids(place for place in open_jobs if durations[place] > LONG_JOB * day),
    )
    yield Caution(
        "No uncertainty",
        "The job takes its planned time in every scenario, so the forecast is too narrow. Give it a range.",
        ids(
            place
            for place in open_jobs
            if jobs[place].takes_time and kind_of(jobs[place].duration) == "fixed" and jobs[place].id not in exposed
        ),
    )
