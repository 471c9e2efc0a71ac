"""A project as flat arrays."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from riskplanner.model import checks
from riskplanner.model.clock import Clock
from riskplanner.model.distributions import planned
from riskplanner.model.project import Project
from riskplanner.model.resolved import Gap, Resolved
from riskplanner.model.statistics import Floats
from riskplanner.simulation import arrays
from riskplanner.simulation.arrays import ArcList, Calendars, Demands, Ints, Policy, Sky, Waits, floats, ints
from riskplanner.simulation.network import topological_order
from riskplanner.simulation.sampling import Source
from riskplanner.simulation.scenarios import Stream, quantiles, scenario_source
from riskplanner.simulation.skies import CLEAR, compile_sky
from riskplanner.simulation.started import started_first
from riskplanner.simulation.timing import as_working_time


class Instance:
    """What solvers and the judge work on. Jobs and resources are numbered in the project's order.

    Times are on `clock`. An `averaged` instance has one calendar, whatever the project has.
    """

    def __init__(self, project: Project, *, averaged: bool = False) -> None:
        checks.refuse(checks.errors(project))
        self.project, self.size, self.positions = project, len(project.jobs), project.positions()
        self._averaged, self.demands = averaged, _scarce_demands(project)
        self.clock = Clock(project, averaged=averaged)
        if (
            _is_plain(project) and not self.clock.mixed
        ):  # nothing to resolve, which would take longer than a small simulation
            self._scales, self._floors = np.ones(self.size), np.zeros((2, self.size))
            self.links, self.max_lags = _plain_links(project, self.positions), _arc_list([])
        else:
            resolved = self.resolved
            self._scales = floats(resolved.scales)
            self._floors = floats([resolved.start_floors, resolved.finish_floors])
            self.links, self.max_lags = _arc_list(resolved.least), _arc_list(resolved.most)
        self.links_only = self._links_only()
        if len((first := started_first(project, self.links_only)).tail):
            self.links = arrays.joined(self.links, first)
            self.links_only = self._links_only()

    @cached_property
    def resolved(self) -> Resolved:
        return Resolved(self.project, averaged=self._averaged)

    def _links_only(self) -> Policy:
        """Every job as early as its links and dates allow, with resources ignored. Other policies build on this."""
        incoming = arrays.pack(self.links, self.size, incoming=True)
        outgoing = arrays.pack(self.links, self.size, incoming=False)
        return Policy(
            method=arrays.BY_NETWORK,
            order=topological_order(incoming, outgoing),
            incoming=incoming,
            outgoing=outgoing,
            waits=Waits(np.zeros(self.size + 1, np.int64), ints([0]), ints([])),
            demands=self.demands,
            calendars=_calendars(self.resolved if self.clock.mixed else None),
            sky=CLEAR,
            not_before=self._floors[0],
            finish_floor=self._floors[1],
            max_lags=self.max_lags,
        )

    @cached_property
    def planned(self) -> Floats:
        return floats([planned(job.duration) for job in self.project.jobs]) * self._scales

    @cached_property
    def _weather(self) -> tuple[Sky, Floats]:
        if not (self.project.weather and self.project.has_weather):
            return CLEAR, np.ones(self.size)
        return compile_sky(self.project, self.clock, self.planned)

    @cached_property
    def typical(self) -> Floats:
        """The planned durations, lengthened by what risks and weather do to them on average."""
        return self.with_hazards(self.planned)

    def with_hazards(self, durations: Floats) -> Floats:
        longer = durations.copy()
        for risk in self.project.active_risks():
            places = [self.positions[job] for job in set(risk.jobs) if self.project.jobs[self.positions[job]].remaining]
            effect = planned(risk.effect)
            longer[places] += risk.probability * (effect if risk.factor is None else (effect - 1) * durations[places])
        return np.maximum(longer, 0) / self._weather[1]

    @property
    def has_conflicts(self) -> bool:
        """Whether any resource can run short."""
        return len(self.demands.amount) > 0

    def ids(self, jobs: Ints) -> tuple[str, ...]:
        return tuple(self.project.jobs[job].id for job in jobs.tolist())

    def source(self, seed: int, stream: Stream) -> Source:
        return scenario_source(self.project, seed, stream, self._scales, self.clock, self._weather[0])

    def quantiles(self, probabilities: Floats) -> Floats:
        """Of the durations, jobs x probabilities."""
        return quantiles([job.duration for job in self.project.jobs], probabilities) * self._scales[:, None]

    def working(self, times: Floats) -> Floats:
        """From the clock to working time on the project's calendar."""
        return as_working_time(self.links_only.calendars, times) if self.clock.mixed else times


def _arc_list(gaps: Sequence[Gap]) -> ArcList:
    tails, heads, types, lags, relative, calendars = zip(*gaps, strict=True) if gaps else [()] * 6
    ends = ints(list(map(arrays.ENDS.__getitem__, types))) | arrays.RELATIVE * ints(relative)
    return ArcList(ints(tails), ints(heads), ends, floats(lags), ints(calendars))


def _is_plain(project: Project) -> bool:
    simple = {(link.max_lag, link.lag_unit) for link in project.links} <= {(None, "working")}
    dated = project.start and any(job.calendar or job.constraints or job.actual_start for job in project.jobs)
    return simple and not (dated or project.status_date or project.summaries)


def _plain_links(project: Project, places: dict[str, int]) -> ArcList:
    links = project.links
    tails, heads = ints([places[link.predecessor] for link in links]), ints([places[link.successor] for link in links])
    ends = ints([arrays.ENDS[link.type] for link in links])
    return ArcList(tails, heads, ends, floats([link.lag for link in links]), np.zeros_like(tails))


def _calendars(resolved: Resolved | None) -> Calendars:
    used = resolved.clock.calendars if resolved else []
    return Calendars(
        first=arrays.first_of([len(each.before) for each in used]),
        begins=floats([minute for each in used for minute in (*each.begins, each.span)]),
        before=floats([worked for each in used for worked in each.before]),
        span=floats([each.span for each in used]),
        weekly=floats([each.weekly for each in used]),
        unit=float(resolved.clock.unit if resolved else 1),
        of_job=ints(resolved.calendars if resolved else []),
        waits_for_work=np.array(
            list(map(resolved.waits_for_work, resolved.project.jobs)) if resolved else [], np.bool_
        ),
    )


def _scarce_demands(project: Project) -> Demands:
    """Leave out milestones' demands, and resources of which there is enough for all jobs at once."""
    numbers = {resource.id: number for number, resource in enumerate(project.resources)}
    timed = project.timed_jobs() if numbers else set()
    capacity = floats([resource.capacity for resource in project.resources])
    entries = floats(
        [
            (place, numbers[resource], amount)
            for place, job in enumerate(project.jobs)
            for resource, amount in job.demands.items()
            if amount > 0 and job.id in timed
        ]
    ).reshape(-1, 3)
    job, resource, amount = ints(entries[:, 0]), ints(entries[:, 1]), entries[:, 2]
    scarce = (np.bincount(resource, amount, len(capacity)) > capacity)[resource]
    first = arrays.first_of(np.bincount(job[scarce], minlength=len(project.jobs)))
    return Demands(first, resource[scarce], amount[scarce], capacity)
