"""A project as flat arrays."""

from collections.abc import Sequence
from copy import copy
from functools import cached_property

import numpy as np

from riskplanner.model.project.project import Project
from riskplanner.model.results.statistics import Floats
from riskplanner.model.time.clock import clock_of
from riskplanner.model.time.critical_path import Past, TemporalNetwork, TimeLag, network_of
from riskplanner.model.uncertainty.distributions import planned
from riskplanner.model.validation import checks
from riskplanner.simulation.calendars.calendar_time import as_working_time
from riskplanner.simulation.calendars.weather_tables import CLEAR, compile_workability
from riskplanner.simulation.execution.forward_pass import topological_order
from riskplanner.simulation.instance import arrays
from riskplanner.simulation.instance.arrays import ArcList, Calendars, Demands, Ints, Policy, Workability, floats, ints
from riskplanner.simulation.instance.in_progress import (
    able_to_hold,
    after_the_record,
    is_on_record,
    running_jobs,
    started_first,
)
from riskplanner.simulation.sampling.draws import Source
from riskplanner.simulation.sampling.scenarios import Stream, quantiles, scenario_source


class Instance:
    """What solvers and the judge work on. Jobs and resources are numbered in the project's order.

    Times are on `clock`. A `simplified` instance is a network of plain arcs on one calendar, whatever the project
    has: see `TemporalNetwork`. A running job's pause is part of its duration there.
    """

    def __init__(self, project: Project, *, simplified: bool = False) -> None:
        checks.refuse(checks.errors(project))
        self.project, self.size, self.positions = project, len(project.jobs), project.positions()
        self._simplified, self.demands = simplified, _scarce_demands(project)
        self.clock = clock_of(project, simplified=simplified)
        #: By job: whether it has started, and whether it then goes on at its floor under every plan.
        self.started = self.pinned = np.zeros(self.size, np.bool_)
        #: Links from the starts of summaries, each a wait.
        self.choices: list[ArcList] = []
        if _is_plain(project) and not self.clock.mixed:
            # Nothing to resolve, which would take longer than a small simulation.
            self._scales, self.max_lags = np.ones(self.size), arc_list([])
            self._set_links(_plain_links(project, self.positions), _calendars(None), np.zeros((2, self.size)))
            return
        network = self.network
        self._scales, self.max_lags = floats(network.scales), arc_list(network.most)
        self.choices = list(map(arc_list, network.either))
        floors = floats([network.start_floors, network.finish_floors])
        self._set_links(arc_list(network.least), _calendars(network), floors)
        self.started = np.array([job.actual_start is not None for job in project.jobs])
        if self.started.any():
            self._keep_resources_of_started(floors)

    @cached_property
    def network(self) -> TemporalNetwork:
        return network_of(self.project, simplified=self._simplified)

    def _set_links(self, links: ArcList, calendars: Calendars, floors: Floats) -> None:
        incoming, outgoing = (arrays.pack(links, self.size, incoming=side) for side in (True, False))
        self.links = links
        #: Every job as early as its links and dates allow, with resources ignored. Other policies build on this.
        self.links_only = Policy(
            method=arrays.BY_NETWORK,
            order=self.in_order(links) if self.choices else topological_order(incoming, outgoing),
            incoming=incoming,
            outgoing=outgoing,
            waits=arrays.pack_waits(self.choices, self.size),
            demands=self.demands,
            calendars=calendars,
            workability=CLEAR,
            not_before=floors[0],
            finish_floor=floors[1],
            max_lags=self.max_lags,
            holding=np.zeros(self.size, np.bool_),
            back_arcs=0,
        )

    def in_order(self, arcs: ArcList) -> Ints:
        """Each job after all those with arcs to it, or among its `choices`. Jobs on or behind a loop are left out."""
        arcs = arrays.joined(arcs, *self.choices)
        return topological_order(*(arrays.pack(arcs, self.size, incoming=side) for side in (True, False)))

    def _keep_resources_of_started(self, floors: Floats) -> None:
        """For a job that goes on at once, arcs to its rivals are exact, and any search can take those."""
        policy, lengths = self.links_only, floats(self.network.durations())
        floors[0] = np.maximum(floors[0], after_the_record(self.network))
        begun = np.array([is_on_record(job, self.project) for job in self.project.jobs])
        running = running_jobs(self.network, policy, begun)
        keepers, at_once = running.jobs & ~running.crowded, running.jobs & ~running.waits & (running.pause <= 0)
        self.pinned = begun & ~running.waits & ~running.crowded
        needs_holding = not self._simplified and (self.clock.mixed or (keepers & ~at_once).any())
        if self._simplified:
            paused = keepers & ~running.waits & ~at_once & (lengths > 0)
            self._scales[paused] *= 1 + running.pause[paused] / lengths[paused]
            floors[0, paused] -= running.pause[paused]
            at_once |= paused
        first = started_first(policy, at_once & ~keepers if needs_holding else at_once, begun)
        self._set_links(arrays.joined(self.links, first), policy.calendars, floors)
        if needs_holding:
            holding = able_to_hold(self.links_only, keepers) if (keepers & running.waits).any() else keepers
            self.links_only = self.links_only._replace(holding=holding)

    @property
    def is_simple(self) -> bool:
        """Whether searches can take it as it is."""
        policy = self.links_only
        return not (self.clock.mixed or self.choices or len(policy.calendars.past) or policy.holding.any())

    def for_search(self) -> "Instance":
        return self if self.is_simple else Instance(self.project, simplified=True)

    def without_max_lags(self) -> "Instance":
        relaxed = copy(self)
        relaxed.max_lags = arc_list([])
        relaxed.links_only = self.links_only._replace(max_lags=relaxed.max_lags)
        return relaxed

    @cached_property
    def planned(self) -> Floats:
        return floats([planned(job.duration) for job in self.project.jobs]) * self._scales

    @cached_property
    def _weather(self) -> tuple[Workability, Floats]:
        if not (self.project.weather and self.project.has_weather):
            return CLEAR, np.ones(self.size)
        return compile_workability(self.project, self.clock, self.planned)

    @cached_property
    def typical(self) -> Floats:
        """The planned durations, lengthened by what risks and weather do to them on average."""
        return self.with_hazards(self.planned)

    def with_hazards(self, durations: Floats) -> Floats:
        longer = durations.copy()
        for risk in self.project.active_risks():
            places = [self.positions[job] for job in set(risk.jobs) if self.project.jobs[self.positions[job]].remaining]
            effect = planned(risk.effect)
            added = effect * floats([self.clock.stretch(self.project.jobs[place].calendar) for place in places])
            longer[places] += risk.probability * (added if risk.factor is None else (effect - 1) * durations[places])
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


def arc_list(gaps: Sequence[TimeLag]) -> ArcList:
    tails, heads, types, lags, relative, calendars, actual = zip(*gaps, strict=True) if gaps else [()] * 7
    ends = ints(list(map(arrays.ENDS.__getitem__, types))) | arrays.RELATIVE * ints(relative)
    ends |= arrays.ACTUAL * ints(actual)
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


def _calendars(network: TemporalNetwork | None) -> Calendars:
    past = []
    if network and network.past and not all(map(network.is_plain, (*network.least, *network.most))):
        past = [network.past.get(job, Past()) for job in range(len(network.project.jobs))]
    network = network if network and network.clock.mixed else None
    used = network.clock.calendars if network else []
    return Calendars(
        first=arrays.first_of([len(each.before) for each in used]),
        begins=floats([minute for each in used for minute in (*each.begins, each.span)]),
        before=floats([worked for each in used for worked in each.before]),
        span=floats([each.span for each in used]),
        weekly=floats([each.weekly for each in used]),
        unit=float(network.clock.unit if network else 1),
        of_job=ints(network.calendars if network else []),
        waits_for_work=np.array(list(map(network.waits_for_work, network.project.jobs)) if network else [], np.bool_),
        past=floats(past).reshape(-1, 3),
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
