"""A project and its parts.

A project that exists is well formed: its ids are unique, what it names is there, and its links have no
loop. What can still keep it from being scheduled is found by `checks`.
"""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from graphlib import CycleError, TopologicalSorter
from typing import Literal

import msgspec

from riskplanner.model.dates import Calendar, Timeline, Unit
from riskplanner.model.distributions import Duration, check_duration, kind_of
from riskplanner.model.errors import InputError, LoopError, check_number
from riskplanner.model.hazards import Correlation, Disruption, Risk, Weather
from riskplanner.model.record import Record

LinkType = Literal["FS", "SS", "FF", "SF"]


class Resource(Record, frozen=True, kw_only=True):
    """Something renewable that jobs hold from start to finish: a crew, a crane, a machine."""

    id: str
    name: str = ""
    capacity: float = 1

    def __post_init__(self) -> None:
        _check_id(self.id)
        check_number("capacity", self.capacity)

    @property
    def label(self) -> str:
        return self.name or self.id


class Job(Record, frozen=True, kw_only=True):
    id: str
    name: str = ""
    duration: Duration
    demands: dict[str, float] = msgspec.field(default_factory=dict)
    weather: str | None = None
    delay_cost: float = 1
    disruption: Disruption | None = None

    def __post_init__(self) -> None:
        _check_id(self.id)
        check_duration("duration", self.duration)
        check_number("delay_cost", self.delay_cost)
        for resource, amount in self.demands.items():
            check_number(f"the demand for '{resource}'", amount)

    @property
    def label(self) -> str:
        return self.name or f"Job {self.id}"

    @property
    def takes_time(self) -> bool:
        """False for a milestone, which needs no resources whatever it asks for."""
        return self.duration != 0 or self.disruption is not None


class Link(Record, frozen=True, kw_only=True):
    """From one end of a job to one end of another: at least `lag` apart, and at most `max_lag`.

    A link whose `lag` is None has a maximum only. It puts its jobs in no order and closes no loop.
    """

    predecessor: str = msgspec.field(name="from")
    successor: str = msgspec.field(name="to")
    type: LinkType = "FS"
    lag: float | None = 0
    max_lag: float | None = None

    def __post_init__(self) -> None:
        if self.lag is not None:
            check_number("lag", self.lag, negative=True)
        if self.max_lag is not None:
            check_number("max_lag", self.max_lag, negative=True)
            if self.lag is not None and self.lag > self.max_lag:
                raise InputError(f"lag ({self.lag:g}) is above max_lag ({self.max_lag:g})")
        elif self.lag is None:
            raise InputError("a link with no lag needs a max_lag")


class Project(Record, frozen=True, kw_only=True):
    name: str = ""
    unit: Unit = "days"
    start: date | None = None
    deadline: float | None = None
    calendar: Calendar | None = None
    resources: tuple[Resource, ...] = ()
    jobs: tuple[Job, ...]
    links: tuple[Link, ...] = ()
    weather: tuple[Weather, ...] = ()
    risks: tuple[Risk, ...] = ()
    correlations: tuple[Correlation, ...] = ()
    disrupted_jobs: int = 1

    def __post_init__(self) -> None:
        if self.deadline is not None:
            check_number("the deadline", self.deadline)
        check_number("disrupted_jobs", self.disrupted_jobs)
        _check_references(self)
        _check_for_loops(self.links)

    @property
    def timeline(self) -> Timeline | None:
        return None if self.start is None else Timeline(self.start, self.calendar, self.unit)

    @property
    def has_max_lags(self) -> bool:
        return any(link.max_lag is not None for link in self.links)

    @property
    def is_uncertain(self) -> bool:
        return any(kind_of(job.duration) != "fixed" or job.disruption for job in self.jobs)

    def resource_labels(self) -> dict[str, str]:
        """Each resource's name by its id; or its id, where the name would not tell it from another."""
        counts = Counter(text for each in self.resources for text in {each.label.casefold(), each.id.casefold()})
        return {each.id: each.label if counts[each.label.casefold()] == 1 else each.id for each in self.resources}

    def incoming(self) -> dict[str, list[Link]]:
        """The links into each job that has any."""
        links: dict[str, list[Link]] = {}
        for link in self.links:
            links.setdefault(link.successor, []).append(link)
        return links

    def positions(self) -> dict[str, int]:
        """Each job's place in `jobs`, by id."""
        return {job.id: position for position, job in enumerate(self.jobs)}


def _check_id(text: str) -> None:
    if not text.strip():
        raise InputError("the id is empty")


def _unique_ids(kind: str, parts: Iterable[Job | Resource | Weather | Risk]) -> set[str]:
    ids: set[str] = set()
    for part in parts:
        if part.id in ids:
            raise InputError(f"two {kind} have the id '{part.id}'")
        ids.add(part.id)
    return ids


def _check_references(project: Project) -> None:
    jobs = _unique_ids("jobs", project.jobs)
    resources = _unique_ids("resources", project.resources)
    weather = _unique_ids("kinds of weather", project.weather)
    _unique_ids("risks", project.risks)
    for job in project.jobs:
        for resource in job.demands:
            if resource not in resources:
                raise InputError(f"job '{job.id}' needs the unknown resource '{resource}'")
        if job.weather is not None and job.weather not in weather:
            raise InputError(f"job '{job.id}' names the unknown weather '{job.weather}'")
    for link in project.links:
        if link.predecessor not in jobs or link.successor not in jobs:
            unknown = link.successor if link.predecessor in jobs else link.predecessor
            raise InputError(
                f"the link from '{link.predecessor}' to '{link.successor}' names the unknown job '{unknown}'"
            )
    groups = [(f"risk '{risk.id}'", risk.jobs) for risk in project.risks]
    groups += [(f"correlation {number}", group.jobs) for number, group in enumerate(project.correlations, 1)]
    for place, members in groups:
        for member in members:
            if member not in jobs:
                raise InputError(f"{place} names the unknown job '{member}'")


def _check_for_loops(links: Iterable[Link]) -> None:
    predecessors: dict[str, list[str]] = {}
    for link in links:
        if link.lag is not None or link.predecessor == link.successor:
            predecessors.setdefault(link.successor, []).append(link.predecessor)
    check_acyclic(predecessors)


def check_acyclic(predecessors: dict[str, list[str]]) -> None:
    try:
        TopologicalSorter(predecessors).prepare()
    except CycleError as error:
        raise LoopError(error.args[1]) from None
