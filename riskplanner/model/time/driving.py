"""What drives each job's start in a schedule on planned durations, and the driving path to any job."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Literal, NamedTuple

import msgspec

from riskplanner.model.project.outline import outline
from riskplanner.model.project.parts import LinkType
from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import Dispatch, JobList, PartialOrder, Plan, Preselective
from riskplanner.model.time.critical_path import EarlyTimes, TemporalNetwork, TimeLag, network_of
from riskplanner.model.time.lagged_arcs import resolved
from riskplanner.model.validation.errors import InputError

#: Another job: through a link, a hand-over of the plan, a wait for resources, or the plan's order. Then a hold of
#: the plan, from an event or until a time. With the others a path begins: `past` is a link from, or a resource of,
#: work that is on record.
Cause = Literal[
    "link", "hand-over", "resource", "order", "lagged-arc", "hold", "constraint", "past", "progress", "now", "done"
]

# Relative to the schedule's length. Plans round their holds, so the kernels' tolerance is too fine.
_CLOSE = 1e-8


class Driven(msgspec.Struct, frozen=True, array_like=True, gc=False):
    """A job's remaining work, in working time, and why it is then.

    `by` are the places of the jobs that drive it. `cause`, `type` and `resources` are about the first of them.
    """

    job: str
    start: float
    finish: float
    start_date: datetime | None
    finish_date: datetime | None
    cause: Cause
    by: tuple[int, ...] = ()
    type: LinkType = "FS"
    resources: tuple[str, ...] = ()


class PathStep(NamedTuple):
    """A step `adds` the time from where the path leaves the job before to where it leaves this one.

    So a path's steps add up to the time from now to its end. `waits` is the part before the job's start.
    """

    driven: Driven
    adds: float
    waits: float


class Driving(msgspec.Struct, frozen=True):
    """By job. `now` is the status date, or else the start."""

    jobs: tuple[Driven, ...]
    now: float

    def __reduce__(self) -> tuple[Callable[[bytes], "Driving"], tuple[bytes]]:
        """Pickling each job of a large schedule would hold up the window."""
        return _decoded, (msgspec.msgpack.encode(self),)

    def drivers(self) -> dict[str, list[str]]:
        """By job, all those that drive it directly."""
        return {each.job: [self.jobs[other].job for other in each.by] for each in self.jobs}

    def last(self, project: Project, name: str | None = None) -> Driven:
        """The job of that id, or the one that finishes last in that summary or in the project."""
        jobs: Sequence[Driven] = self.jobs
        if name is not None:
            rows = outline(project)
            number = next((number for number, row in enumerate(rows) if row.item.id == name), len(rows))
            ids = {row.item.id for row in rows[number : rows[number].end]} if number < len(rows) else set()
            jobs = [each for each in jobs if each.job in ids]
        if not jobs:
            raise InputError(f"there is no job or summary '{name}'")
        ends = [(each.finish_date or datetime.min, round(each.finish, 9)) for each in jobs]
        latest = max(ends)
        tied = [each for each, end in zip(jobs, ends, strict=True) if end == latest]
        leading_on = {self.jobs[other].job for each in tied for other in each.by}
        return next((each for each in tied if each.job not in leading_on), tied[0])

    def path(self, project: Project, name: str | None = None) -> list[PathStep]:
        """From its beginning to the finish of `last`. Where several jobs drive one, it follows the first."""
        job = self.last(project, name)
        steps, seen, end = [], {job.job}, job.finish
        while True:
            before = self.jobs[job.by[0]] if job.by and self.jobs[job.by[0]].job not in seen else None
            begin = min(self.now, end) if before is None else before.start if job.type[0] == "S" else before.finish
            steps.append(PathStep(job, round(end - begin, 9), max(round(job.start - begin, 9), 0)))
            if before is None:
                return steps[::-1]
            job, end = before, begin
            seen.add(job.job)


def _decoded(data: bytes) -> Driving:
    return msgspec.msgpack.decode(data, type=Driving)


def early_driving(project: Project) -> Driving:
    """By links and dates alone."""
    network = network_of(project)
    return driving(network, *network.early_times()[:2])


def driving(network: TemporalNetwork, starts: list[float], finishes: list[float], plan: Plan | None = None) -> Driving:
    """The times are on the network's clock, and follow from the plan if there is one."""
    tracer, clock, status = _Tracer(network, starts, finishes, plan), network.clock, network.project.status_date
    dates, jobs = network.all_dates(starts, finishes), []
    for place, job in enumerate(network.project.jobs):
        start, finish, (first, last) = clock.working(starts[place]), clock.working(finishes[place]), dates[place]
        jobs.append(Driven(job.id, start, finish, first, last, *tracer.why(place)))
    return Driving(tuple(jobs), clock.working(clock.of(status)) if status else 0.0)


def waits_before(
    network: TemporalNetwork, starts: list[float], finishes: list[float], plan: Plan, place: int
) -> Iterator[tuple[int, int]]:
    """Back along a job's driving path, each job that waits for more than its links, and for whom: itself, if held."""
    tracer, seen = _Tracer(network, starts, finishes, plan), set[int]()
    while place not in seen:
        seen.add(place)
        cause, by, *_ = tracer.why(place)
        yield from ((place, other) for other in {"link": (), "hold": (place,)}.get(cause, by))
        place = by[0] if by else place


class _Why(NamedTuple):
    cause: Cause
    by: tuple[int, ...] = ()
    type: LinkType = "FS"
    resources: tuple[str, ...] = ()


class _Use:
    """Of one resource, from the start, finish, units and place of each job that needs it."""

    def __init__(self, spans: list[tuple[float, float, float, int]]) -> None:
        begun, ended = sorted(spans), sorted(spans, key=lambda span: span[1])
        self._starts, self._finishes = [span[0] for span in begun], [span[1] for span in ended]
        self._taken, self._given = ([0, *accumulate(span[2] for span in each)] for each in (begun, ended))
        self._jobs = [span[3] for span in ended]

    def load(self, time: float) -> float:
        return self._taken[bisect_right(self._starts, time)] - self._given[bisect_right(self._finishes, time)]

    def givers(self, since: float, until: float) -> list[int]:
        return self._jobs[bisect_left(self._finishes, since) : bisect_right(self._finishes, until)]


class _Tracer:
    def __init__(self, network: TemporalNetwork, starts: list[float], finishes: list[float], plan: Plan | None) -> None:
        self._network, self._starts, self._finishes, self._plan = network, starts, finishes, plan
        self._jobs, self._durations = network.project.jobs, network.durations()
        self._close = _CLOSE * max(finishes, default=0)
        self._capacities = {each.id: each.capacity for each in network.project.resources}
        self._links: list[list[TimeLag]] = [[] for _ in starts]
        self._arcs: list[list[TimeLag]] = [[] for _ in starts]
        for gap in (*network.least, *(min(gaps, key=lambda gap: starts[gap.tail]) for gaps in network.either)):
            self._links[gap.head].append(gap)
        for tail, head, kind in self._added(network.project.positions()):
            self._arcs[head].append(TimeLag(tail, head, kind, 0, False, 0))
        self._lagged: list[list[TimeLag]] = [[] for _ in starts]
        lags, self._floors = resolved(network, plan.lagged_arcs if plan else ())
        for lag in lags:
            self._lagged[lag.head].append(lag)
        self._handed: dict[tuple[str | None, str], list[str]] = {}
        for flow in plan.flows if isinstance(plan, PartialOrder) else ():
            self._handed.setdefault((flow.giver, flow.taker), []).append(flow.resource)

    def _added(self, places: dict[str, int]) -> Iterator[tuple[int, int, LinkType]]:
        """What the plan makes jobs wait for, as arcs."""
        plan, arcs = self._plan, list[tuple[str, str, LinkType]]()
        if isinstance(plan, PartialOrder | Dispatch):
            arcs += ((*arc, "FS") for arc in plan.arcs)
        if isinstance(plan, Dispatch):
            arcs += ((*arc, "SS") for arc in plan.start_arcs)
        for wait in plan.waits if isinstance(plan, Preselective) else ():
            arcs.append((min(wait.any_of, key=lambda job: self._finishes[places[job]]), wait.job, "FS"))
        if isinstance(plan, JobList):
            order = [job for job in plan.order if not self._jobs[places[job]].actual_finish]
            arcs += ((*arc, "SS") for arc in pairwise(order))
        return ((places[tail], places[head], kind) for tail, head, kind in arcs)

    @cached_property
    def _uses(self) -> dict[str, _Use]:
        spans: dict[str, list[tuple[float, float, float, int]]] = {name: [] for name in self._capacities}
        for place, job in enumerate(self._jobs):
            for name, units in job.demands.items() if self._durations[place] else ():
                if units:
                    spans[name].append((self._starts[place], self._finishes[place], units, place))
        return {name: _Use(each) for name, each in spans.items()}

    def _allowed(self, gap: TimeLag) -> float:
        time = self._network.lagged(gap, self._starts[gap.tail], self._finishes[gap.tail], self._durations[gap.tail])
        return self._start_for(gap.head, time, on_finish=gap.type[1] == "F")

    def _start_for(self, place: int, time: float, *, on_finish: bool) -> float:
        """The start that puts that end of the job at the time."""
        length, network = self._durations[place] * on_finish, self._network
        return network.clock.shift(network.calendars[place], time, -length, finish=False) if length else time

    def why(self, place: int) -> _Why:
        network, job, start, length = self._network, self._jobs[place], self._starts[place], self._durations[place]
        if job.actual_finish:
            return _Why("done")
        clock, calendar, works = network.clock, network.calendars[place], length or network.waits_for_work(job)
        # Whatever allowed it only after its calendar's last working time has driven it.
        worked_until = clock.shift(calendar, start, 0, finish=True) if clock.work_between(calendar, 0, start) > 0 else 0
        since = (min(worked_until, start) if works else start) - self._close
        links, arcs = (
            sorted(((self._allowed(gap), gap) for gap in each[place]), key=lambda pair: -pair[0])
            for each in (self._links, self._arcs)
        )
        if tight := [gap for time, gap in links if time >= since]:
            return _Why("link", tuple(dict.fromkeys(gap.tail for gap in tight)), tight[0].type)
        floor = network.allowed_start(place, (), EarlyTimes([], [], []), self._durations)
        if floor >= since:
            return _Why(self._own_cause(place, since))
        if tight := [gap for time, gap in arcs if time >= since and not self._jobs[gap.tail].actual_finish]:
            return self._by_arc(tight)
        if tight := [lag for lag in self._lagged[place] if self._allowed(lag) >= since]:
            return _Why("lagged-arc", tuple(dict.fromkeys(lag.tail for lag in tight)), tight[0].type)
        hold = self._plan.not_before.get(job.id, 0) if self._plan and not job.actual_start else 0
        until = max(clock.from_working(hold, finish=False), self._floors.get(place, 0))
        if until >= since - clock.hair * clock.mixed and until > 0:
            time, gap = max([*links[:1], *arcs[:1]], key=lambda pair: pair[0], default=(0, None))
            return _Why("hold", (gap.tail,), gap.type) if gap and time >= floor else _Why("hold")
        if length and (waited := self._for_resources(place, since)):
            return waited
        # Behind a lead, a priority list knows of a job only once its predecessors have started.
        known = [gap.tail for _, gap in (*links, *arcs) if abs(self._starts[gap.tail] - start) <= start - since]
        return _Why("order", tuple(known[:1]), "SS") if known else _Why("past")

    def _own_cause(self, place: int, since: float) -> Cause:
        job, clock, status = self._jobs[place], self._network.clock, self._network.project.status_date
        if job.actual_start:
            return "progress"
        if max(clock.shift(0, 0, 0, finish=False), clock.of(status) if status else 0) >= since:
            return "now"
        held = (each for each in job.constraints if each.holds_back)
        floors = (self._start_for(place, clock.of(each.date), on_finish=each.on_finish) for each in held)
        return "constraint" if any(floor >= since for floor in floors) else "past"

    def _by_arc(self, tight: list[TimeLag]) -> _Why:
        gap, by = tight[0], tuple(dict.fromkeys(gap.tail for gap in tight))
        before, job = self._jobs[gap.tail], self._jobs[gap.head]
        shared = self._handed.get((before.id, job.id)) or [name for name in job.demands if before.demands.get(name)]
        return (
            _Why("hand-over", by, "FS", tuple(shared)) if shared and gap.type == "FS" else _Why("order", by, gap.type)
        )

    def _for_resources(self, place: int, since: float) -> _Why | None:
        """The jobs that ended as it began and had what it needs: of the resources that were short, if any was."""
        until, needs = self._starts[place] + self._close, self._jobs[place].demands
        givers = {name: found for name in needs if needs[name] and (found := self._uses[name].givers(since, until))}
        short = [name for name in givers if self._uses[name].load(since) + needs[name] > self._capacities[name] + 1e-9]
        by = tuple(dict.fromkeys(job for name in short or givers for job in reversed(givers[name]) if job != place))
        return _Why("resource", by, "FS", tuple(n for n in short or givers if by[0] in givers[n])) if by else None
