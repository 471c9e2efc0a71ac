"""An overrun's factors, applied to times on an instance's clock. What has happened stays where it is."""

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.model.uncertainty.overrun import Factors
from riskplanner.simulation.calendars.calendar_time import shift
from riskplanner.simulation.instance.arrays import Calendars
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import kernel


def stretched(instance: Instance, factors: Factors, times: Floats, *, finish: bool = True) -> Floats:
    """By scenario. With several calendars, a time that moves comes to lie in the project's working hours."""
    if not instance.clock.mixed:
        return factors.stretched(times)
    moved, working = times.copy(), instance.working(times)
    _move(instance.links_only.calendars, working, factors.stretched(working), finish, moved)
    return moved


@kernel
def _move(calendars: Calendars, before: Floats, after: Floats, finish: bool, times: Floats) -> None:
    for place in range(len(times)):
        if abs(after[place] - before[place]) > 1e-9 * before[place]:
            times[place] = shift(calendars, 0, 0.0, after[place], finish)


def stretch_jobs(instance: Instance, factors: Factors, starts: Floats, finishes: Floats) -> None:
    """In place, jobs x scenarios."""
    for place, job in enumerate(instance.project.jobs):
        if not job.actual_finish:
            like_a_start = job.milestone == "start" and not instance.planned[place]
            began = instance.clock.of(job.actual_start) if job.actual_start else 0
            finishes[place] = np.maximum(stretched(instance, factors, finishes[place], finish=not like_a_start), began)
            starts[place] = np.minimum(stretched(instance, factors, starts[place], finish=False), finishes[place])
