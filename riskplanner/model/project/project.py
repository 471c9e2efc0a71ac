"""A project.

One that exists is well formed: its ids are unique, what it names is there, and its links have no
loop. What can still keep it from being scheduled is found by `checks`.
"""

from collections import Counter, deque
from collections.abc import Callable, Iterable
from datetime import date, datetime
from typing import Generic, Literal, TypeVar

import msgspec

from riskplanner.model.project.parts import Job, Link, Resource, Summary
from riskplanner.model.project.record import Record
from riskplanner.model.results.in_force import PlanInForce
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.runs import Finding, OptionValue, Status
from riskplanner.model.time.calendars import AROUND_THE_CLOCK, ELAPSED, EVERY_DAY, Calendar
from riskplanner.model.time.dates import Moment, Timeline, Unit, Units
from riskplanner.model.uncertainty.distributions import kind_of
from riskplanner.model.uncertainty.hazards import Correlation, Risk, Weather
from riskplanner.model.uncertainty.overrun import Overrun, check_overrun
from riskplanner.model.uncertainty.range_classes import RangeClass, check_classes
from riskplanner.model.validation import limits
from riskplanner.model.validation.cycles import check_order
from riskplanner.model.validation.errors import InputError, check_number

Made = TypeVar("Made")


class SavedRun(Record, frozen=True, kw_only=True):
    """What is needed to show a run again, or to repeat it. It has a `project` if that has changed since.

    `history` has the seconds at which the search improved, each with its new best value. The window compares the
    `ticked` runs with the `pinned` one.
    """

    label: str
    pinned: bool = False
    ticked: bool = True
    what_if: str | None = None
    solver: str
    objective: str
    options: dict[str, OptionValue] = msgspec.field(default_factory=dict)
    seed: int
    scenarios: int
    time_limit: float | None = None
    max_steps: int | None = None
    status: Status
    seconds: float
    search_value: float | None = None
    bound: float | None = None
    notes: tuple[str, ...] = ()
    findings: tuple[Finding, ...] = ()
    history: tuple[tuple[float, float], ...] = ()
    plan: Plan | None = None
    project: "Project | None" = None
    in_force: PlanInForce | None = None


class Forecast(Record, frozen=True, kw_only=True):
    """The finish as it was forecast at a status date, or before there was one. `planned` is if all goes to plan."""

    status_date: Moment | None = None
    planned: Moment
    p50: Moment
    p80: Moment


class Project(Record, frozen=True, kw_only=True):
    """Without `start` there are no dates, and calendars have no effect.

    `hours_per_day` is what a day of duration means, on every calendar; by default, the usual day of the
    project's own. No remaining work is done before `status_date`. If `mitigated`, risks are as after mitigation.
    """

    name: str = ""
    unit: Unit = "days"
    hours_per_day: float | None = None
    start: date | None = None
    status_date: Moment | None = None
    deadline: float | None = None
    calendar: Calendar | None = None
    calendars: tuple[Calendar, ...] = ()
    lag_calendar: Literal["successor", "predecessor", "project"] = "successor"
    resources: tuple[Resource, ...] = ()
    summaries: tuple[Summary, ...] = ()
    jobs: tuple[Job, ...]
    links: tuple[Link, ...] = ()
    weather: tuple[Weather, ...] = ()
    risks: tuple[Risk, ...] = ()
    mitigated: bool = False
    correlations: tuple[Correlation, ...] = ()
    disrupted_jobs: int = 1
    overrun: Overrun | None = None
    range_classes: tuple[RangeClass, ...] = ()
    forecasts: tuple[Forecast, ...] = ()
    runs: tuple[SavedRun, ...] = ()

    def __post_init__(self) -> None:
        limits.check("jobs", len(self.jobs) + len(self.summaries), limits.JOBS)
        limits.check("links", len(self.links), limits.LINKS)
        if self.deadline is not None:
            check_number("the deadline", self.deadline)
        if self.hours_per_day is not None and not 0.1 <= self.hours_per_day <= 24:
            raise InputError(f"hours_per_day ({self.hours_per_day:g}) must be from 0.1 to 24")
        check_number("disrupted_jobs", self.disrupted_jobs)
        check_overrun(self.overrun)
        check_classes(self.range_classes)
        _check_references(self)
        _check_dates(self)
        parents = _checked_parents(self)
        check_order(self.links, parents, {summary.id for summary in self.summaries})

    def __reduce__(self) -> tuple[Callable[[bytes], "Project"], tuple[bytes]]:
        """Pickling its parts one by one takes twenty times as long."""
        return _decoded, (msgspec.json.encode(self),)

    @property
    def own_calendar(self) -> Calendar:
        return self.calendar or EVERY_DAY

    @property
    def units(self) -> Units:
        return Units(self.unit, 60 * self.hours_per_day if self.hours_per_day else self.own_calendar.usual_day())

    @property
    def timeline(self) -> Timeline | None:
        return None if self.start is None else Timeline(self.start, self.own_calendar, self.units)

    @property
    def baseline_finish(self) -> datetime | None:
        """None if no job has a baseline."""
        return max((job.baseline.finish for job in self.jobs if job.baseline), default=None)

    @property
    def has_max_lags(self) -> bool:
        return any(link.max_lag is not None for link in self.links)

    @property
    def has_weather(self) -> bool:
        return any(job.weather and job.remaining for job in self.jobs)

    @property
    def is_uncertain(self) -> bool:
        """Whether its scenarios differ before any overrun, and so whether one plan can be safer than another."""
        return self.varies_undisrupted or any(job.disruption and job.takes_time for job in self.jobs)

    @property
    def varies_undisrupted(self) -> bool:
        """Whether anything but disruptions is uncertain."""
        varies = any(job.takes_time and kind_of(job.duration) != "fixed" for job in self.jobs)
        return varies or self.has_weather or any(risk.jobs for risk in self.risks)

    def calendar_named(self, name: str | None) -> Calendar:
        """As a job names it."""
        known = (each for each in self.calendars if each.id == name)
        return AROUND_THE_CLOCK if name == ELAPSED else next(known, self.own_calendar)

    def active_risks(self) -> list[Risk]:
        return [risk.mitigated() if self.mitigated else risk for risk in self.risks]

    def timed_jobs(self) -> set[str]:
        """Those that may take time, and so need their resources. A risk can give a milestone a duration."""
        lengthened = {job for risk in self.active_risks() if risk.adds for job in risk.jobs}
        return {job.id for job in self.jobs if job.takes_time or (job.remaining and job.id in lengthened)}

    def resource_labels(self) -> dict[str, str]:
        """Each resource's name by its id; or its id, where the name would not tell it from another."""
        counts = Counter(text for each in self.resources for text in {each.label.casefold(), each.id.casefold()})
        return {each.id: each.label if counts[each.label.casefold()] == 1 else each.id for each in self.resources}

    def incoming(self) -> dict[str, list[Link]]:
        """The links into each job or summary that has any."""
        links: dict[str, list[Link]] = {}
        for link in self.links:
            links.setdefault(link.successor, []).append(link)
        return links

    def outgoing(self) -> dict[str, list[Link]]:
        links: dict[str, list[Link]] = {}
        for link in self.links:
            links.setdefault(link.predecessor, []).append(link)
        return links

    def code_names(self) -> list[str]:
        """Of the activity codes that its jobs have, in alphabetical order."""
        return sorted({name for job in self.jobs for name in job.codes})

    def positions(self) -> dict[str, int]:
        """Each job's place in `jobs`, by id."""
        return {job.id: position for position, job in enumerate(self.jobs)}

    def ids(self) -> set[str]:
        """Of all jobs and summaries."""
        return {job.id for job in self.jobs} | {summary.id for summary in self.summaries}


class once_per_project(Generic[Made]):
    """Keeps what was made of the last few projects, exact or simplified, so that checks, search, judge and result
    share one. Projects are frozen, and are told apart by identity: comparing them would take as long as the making.
    """

    def __init__(self, make: Callable[[Project, bool], Made]) -> None:
        self._make, self._kept = make, deque[tuple[Project, bool, Made]](maxlen=6)

    def __call__(self, project: Project, *, simplified: bool = False) -> Made:
        for known, was_simplified, made in tuple(self._kept):
            if known is project and was_simplified == simplified:
                return made
        self._kept.append((project, simplified, made := self._make(project, simplified)))
        return made


def _decoded(text: bytes) -> Project:
    return msgspec.json.decode(text, type=Project)


def _unique_ids(kind: str, parts: Iterable[Job | Summary | Resource | Calendar | Weather | Risk]) -> set[str]:
    ids: set[str] = set()
    for part in parts:
        if part.id in ids:
            raise InputError(f"two {kind} have the id '{part.id}'")
        ids.add(part.id)
    return ids


def _check_references(project: Project) -> None:
    linkable = _unique_ids("jobs", (*project.jobs, *project.summaries))
    summaries = {summary.id for summary in project.summaries}
    resources = _unique_ids("resources", project.resources)
    weather = _unique_ids("kinds of weather", project.weather)
    calendars = _unique_ids("calendars", project.calendars)
    _unique_ids("risks", project.risks)
    if calendars & {"", ELAPSED}:
        raise InputError(f"each of the further calendars needs an id, other than '{ELAPSED}'")
    for job in project.jobs:
        if not resources.issuperset(job.demands):
            raise InputError(f"job '{job.id}' needs the unknown resource '{min(job.demands.keys() - resources)}'")
        if job.weather is not None and job.weather not in weather:
            raise InputError(f"job '{job.id}' names the unknown weather '{job.weather}'")
        if job.calendar not in (None, ELAPSED) and job.calendar not in calendars:
            raise InputError(f"job '{job.id}' names the unknown calendar '{job.calendar}'")
    plain = linkable - summaries
    for link in project.links:
        if link.predecessor in plain and link.successor in plain:
            continue
        if link.predecessor not in linkable or link.successor not in linkable:
            unknown = link.successor if link.predecessor in linkable else link.predecessor
            raise InputError(
                f"the link from '{link.predecessor}' to '{link.successor}' names the unknown job '{unknown}'"
            )
        check_summary_link(link, summaries)
    groups = [(f"risk '{risk.id}'", risk.jobs) for risk in project.risks]
    groups += [(f"correlation {number}", group.jobs) for number, group in enumerate(project.correlations, 1)]
    for place, members in groups:
        for member in members:
            if member not in linkable or member in summaries:
                raise InputError(f"{place} names the unknown job '{member}'")


def check_summary_link(link: Link, summaries: set[str]) -> None:
    if link.max_lag is not None and summaries & {link.predecessor, link.successor}:
        raise InputError(
            f"the link from '{link.predecessor}' to '{link.successor}' joins a summary, so it cannot have a maximum lag"
        )
    if link.lag_unit == "percent" and link.predecessor in summaries:
        raise InputError(f"the link from the summary '{link.predecessor}' cannot have a lag in percent")


def _check_dates(project: Project) -> None:
    start = project.start
    if start is not None and not 1900 <= start.year <= 9000:
        raise InputError(f"the start ({start}) must be in the years 1900 to 9000")
    if start is None and project.status_date:
        raise InputError("a status date needs a start date for the project")
    for job in project.jobs:
        if start is None and (job.constraints or job.actual_start or job.baseline):
            raise InputError(f"job '{job.id}' has dates, which need a start date for the project")
        if start is not None and job.actual_start and job.actual_start.date() < start:
            raise InputError(f"job '{job.id}' started on {job.actual_start:%Y-%m-%d}, before the project ({start})")


def _checked_parents(project: Project) -> dict[str, str]:
    rows: tuple[Job | Summary, ...] = (*project.summaries, *project.jobs)
    parents = {row.id: row.parent for row in rows if row.parent is not None}
    summaries, holders = {summary.id for summary in project.summaries}, set(parents.values())
    for child, parent in parents.items():
        if parent not in summaries:
            raise InputError(f"'{child}' is under the unknown summary '{parent}'")
    for summary in project.summaries:
        if summary.id not in holders:
            raise InputError(f"the summary '{summary.id}' holds no job")
        above, depth = summary.id, 1
        while above in parents:
            above, depth = parents[above], depth + 1
            if above == summary.id:
                raise InputError(f"the summary '{summary.id}' is under itself")
            limits.check("levels in the outline", depth, limits.OUTLINE_LEVELS)
    return parents
