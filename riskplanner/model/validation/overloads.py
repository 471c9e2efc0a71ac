"""Resources of which a schedule needs more than there is, and what keeping their capacities does to the finish."""

import math
from collections.abc import Collection, Mapping
from datetime import datetime
from typing import Literal, NamedTuple

import numpy as np
from msgspec.structs import replace

from riskplanner.model.project.parts import Resource
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import ROUNDING
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.time.levelling import Leveller
from riskplanner.model.time.resource_profile import load_profile
from riskplanner.model.validation.errors import LARGEST_NUMBER

#: By job, a start and a finish that stand in for its early dates.
Stated = Mapping[str, tuple[datetime | None, datetime | None]]
#: What to do about a capacity.
Choice = Literal["keep", "peak", "unlimited"]

# Jobs and links, over all levellings. With more, only the most overloaded resources get a figure.
_EFFORT, _AT_LEAST = 250_000, 3


class Delay(NamedTuple):
    """Of the planned finish, in working time, and the date that it leads to."""

    length: float
    until: datetime | None


class Overload(NamedTuple):
    """`delay` is what this resource would cause if no other had a limit. It is None if it was not worked out."""

    resource: Resource
    peak: float
    delay: Delay | None


class Overloads(NamedTuple):
    """The worst first. The finish is that with resources ignored, and `delay` what all capacities add to it."""

    resources: tuple[Overload, ...] = ()
    finish: float = 0
    finish_date: datetime | None = None
    delay: Delay = Delay(0, None)

    def at_most(self, known: Delay) -> "Overloads":
        """A plan that keeps all capacities keeps each, so none of them need cost more than that plan does."""

        def capped(delay: Delay) -> Delay:
            return known if known.length < delay.length else delay

        resources = tuple(each._replace(delay=each.delay and capped(each.delay)) for each in self.resources)
        return self._replace(resources=resources, delay=capped(self.delay))


class Usage:
    """What the work that is still to do needs of each resource, with capacities ignored."""

    def __init__(self, project: Project, stated: Stated) -> None:
        self._project, self._network = project, network_of(project)
        self._times, clock = self._network.early_times(), self._network.clock
        slack = ROUNDING / clock.unit if project.start else 0
        spans: dict[str, list[tuple[float, float, float]]] = {}
        for job, start, finish in zip(project.jobs, self._times.starts, self._times.finishes, strict=True):
            first, last = stated.get(job.id, (None, None))
            if job.takes_time and job.demands:
                begin = clock.of(first) if first and not job.actual_start else start
                end = clock.of(last) if last else begin + finish - start
                for name, units in job.demands.items() if end > begin else ():
                    spans.setdefault(name, []).append((begin, max(end - slack, (begin + end) / 2), units))
        self._profiles = {name: load_profile(*np.array(each).T) for name, each in spans.items()}
        #: By resource, rounded up to hundredths.
        self.peaks = {name: math.ceil(100 * load.max() - 1e-6) / 100 for name, (_, load) in self._profiles.items()}

    def overloaded(self) -> list[Resource]:
        """Those with the most work above capacity come first."""

        def excess(resource: Resource) -> float:
            if resource.id not in self._profiles:
                return 0
            times, load = self._profiles[resource.id]
            above = np.maximum(load[:-1] - resource.capacity * (1 + 1e-9), 0)
            return float(above @ np.diff(times)) / (resource.capacity or 1)

        return sorted(filter(excess, self._project.resources), key=excess, reverse=True)

    def overloads(self, decided: Collection[str] = ()) -> Overloads:
        """Resources that are `decided` on are not listed, but count for the delay of all."""
        resources = [each for each in self.overloaded() if each.id not in decided]
        if not resources:
            return Overloads()
        project, clock, leveller = self._project, self._network.clock, Leveller(self._network)
        finish, dates = clock.working(max(self._times.finishes)), self._network.all_dates(*self._times[:2])
        finish_date = max(filter(None, (end for _, end in dates)), default=None)

        def delay(limited: Collection[Resource]) -> Delay:
            end = leveller.levelled_finish({each.id: each.capacity for each in limited})
            length = clock.working(end) - finish
            return Delay(length, clock.date(end, finish=True)) if length * clock.unit > 1 else Delay(0, finish_date)

        affordable = max(_EFFORT // (len(project.jobs) + len(project.links)), _AT_LEAST)
        found = [
            Overload(each, self.peaks[each.id], delay([each]) if number < affordable else None)
            for number, each in enumerate(resources)
        ]
        found.sort(key=lambda each: -each.delay.length if each.delay else -1e-9)
        of_all = delay(project.resources)
        return Overloads(tuple(found), finish, finish_date, of_all).at_most(of_all)


def with_capacities(project: Project, choices: Mapping[str, Choice | float], peaks: Mapping[str, float]) -> Project:
    """By resource. An unlimited one gets enough for all its jobs at once, so that they keep their assignments."""
    totals = dict.fromkeys(choices, 0.0)
    for job in project.jobs:
        for name in job.demands.keys() & totals.keys():
            totals[name] += job.demands[name]

    def capacity(resource: Resource) -> float:
        choice = choices.get(resource.id, "keep")
        if not isinstance(choice, str):
            return choice
        wanted = {"keep": 0, "peak": peaks.get(resource.id, 0), "unlimited": math.ceil(totals.get(resource.id, 0))}
        return max(resource.capacity, min(wanted[choice], LARGEST_NUMBER))

    return replace(project, resources=tuple(replace(each, capacity=capacity(each)) for each in project.resources))
