"""The odds of the dates that a planner promises: the milestones, and with one or none the top summaries."""

from bisect import bisect_right
from datetime import datetime, time
from typing import NamedTuple

import numpy as np

from riskplanner.model.project.outline import outline
from riskplanner.model.project.parts import Job
from riskplanner.model.results.statistics import Floats, chance_by, percentile
from riskplanner.model.time.critical_path import TemporalNetwork


class Finish(NamedTuple):
    """In working time, and as a date if the project has dates."""

    time: float
    date: datetime | None


class Milestone(NamedTuple):
    """`planned` is by links and dates alone, and `due` the date of a constraint. Each has its chance of being met."""

    id: str
    planned: Finish
    p50: Finish
    p80: Finish
    chance: float
    due: datetime | None = None
    chance_due: float | None = None


def promised(network: TemporalNetwork) -> dict[str, list[int]]:
    """Each with the places of its jobs. What is done, and a milestone that waits for nothing, have no odds."""
    project, rows = network.project, outline(network.project)
    led_to = {gap.head for gap in network.least} | {gaps[0].head for gaps in network.either}
    found = {
        job.id: [place]
        for place, job in enumerate(project.jobs)
        if job.duration == 0 and place in led_to and not job.actual_finish
    }
    if len(found) > 1 or not project.summaries:
        return found
    places, top = project.positions(), 0
    while rows[top].end == len(rows) and not isinstance(rows[top].item, Job):
        top += 1  # one summary of everything says no more than the project's own finish
    for number, (item, depth, end) in enumerate(rows):
        if depth == top and not isinstance(item, Job):
            jobs = [row.item for row in rows[number:end] if isinstance(row.item, Job)]
            if not all(job.actual_finish for job in jobs):
                found[item.id] = [places[job.id] for job in jobs]
    return found


def milestones(network: TemporalNetwork, finishes: Floats, ends: Floats) -> tuple[Milestone, ...]:
    """From the jobs' finishes, jobs x scenarios, and the project's `ends`, which may be of further scenarios."""
    wanted = promised(network)
    if not wanted:
        return ()
    starts, early, _ = network.early_times()
    dates, found = network.all_dates(starts, early), []
    for name, places in wanted.items():
        own = finishes[places].max(axis=0)
        last = max(places, key=lambda place: (dates[place][1] or datetime.min, early[place]))
        planned = Finish(network.clock.working(early[last]), dates[last][1])
        # What ends the project has the project's own odds, to the day.
        sample = np.sort(ends if np.array_equal(own, ends[: len(own)]) else own)
        found.append(_odds(network, name, last, planned, sample))
    return tuple(sorted(found, key=lambda each: (each.planned.date or datetime.min, each.planned.time)))


def _odds(network: TemporalNetwork, name: str, last: int, planned: Finish, ascending: Floats) -> Milestone:
    job, clock = network.project.jobs[last], network.clock

    def finish(at: float) -> Finish:
        date = network.dates(last, at, at)[1] if job.duration == 0 else clock.date(at, finish=True)
        return Finish(clock.working(at), date)

    def chance(date: datetime) -> float:
        """Where dates are shown without a time, any time of that day will do."""
        limit = datetime.combine(date, time.max) if network.project.unit == "days" else date
        met = bisect_right(range(len(ascending)), limit, key=lambda n: finish(ascending[n].item()).date or datetime.max)
        return met / len(ascending)

    due = min((each.date for each in job.constraints if each.is_hard and job.id == name), default=None)
    p50, p80 = (finish(percentile(ascending, percent)) for percent in (50, 80))
    as_planned = chance(planned.date) if planned.date else chance_by(ascending, planned.time)
    return Milestone(name, planned, p50, p80, as_planned, due, chance(due) if due else None)
