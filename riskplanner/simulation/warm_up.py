"""Compiling the core's kernels, or loading them from disk, ahead of a timed search."""

from functools import cache

import numpy as np

from riskplanner.model.distributions import Uniform
from riskplanner.model.hazards import Weather
from riskplanner.model.parts import Job, Resource
from riskplanner.model.project import Project
from riskplanner.simulation.execution import outcomes, schedules
from riskplanner.simulation.instance import Instance
from riskplanner.simulation.max_lags import overruns
from riskplanner.simulation.scenarios import Stream, quantiles, sample
from riskplanner.simulation.timing import as_working_time

SMALL_PROJECT = Project(
    weather=(Weather(id="wind", monthly=(0.9,) * 12),),
    resources=(Resource(id="crane"),),
    jobs=tuple(Job(id=name, duration=Uniform(1, 2), demands={"crane": 1}, weather="wind") for name in "ab"),
)


@cache
def warm_up() -> None:
    instance = Instance(SMALL_PROJECT)
    policy, source = instance.links_only, instance.source(0, Stream.SEARCH)
    outcomes(policy, source, 1)
    overruns(policy, schedules(policy, sample(source, 1)))
    as_working_time(policy.calendars, np.zeros(0))
    quantiles([1.0], np.zeros(1))
