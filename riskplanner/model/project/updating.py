"""Bringing a project up to date from a newer export of its schedule, with all that only riskplanner knows kept."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from datetime import datetime
from functools import cached_property

from msgspec.structs import replace

from riskplanner.model.project import edits
from riskplanner.model.project.parts import Job, Link, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import ELAPSED
from riskplanner.model.uncertainty.distributions import Duration, kind_of, planned
from riskplanner.model.uncertainty.reshaping import scaled_to
from riskplanner.model.validation.errors import InputError

#: A job's fields.
PROGRESS = ("actual_start", "actual_finish", "done", "resume")
_OF_THE_SCHEDULE = ("start", "hours_per_day", "calendar", "calendars", "lag_calendar", "summaries")
_Key = Callable[[Job, str], Hashable]


def _by_id(job: Job, _summary: str) -> Hashable:
    return job.id


def _by_place(job: Job, summary: str) -> Hashable:
    return job.name and (summary, job.name)


def _by_name(job: Job, _summary: str) -> Hashable:
    return job.name


def _pairs(old: Project, new: Project, key: _Key, known: Mapping[str, str], *, in_turn: bool = False) -> dict[str, str]:
    """Among the jobs that are not `known` yet. Those that share a key are paired `in_turn`, or else not at all."""
    sides = []
    for project, taken in ((old, set(known)), (new, set(known.values()))):
        names, groups = {each.id: each.name for each in project.summaries}, dict[Hashable, list[str]]()
        for job in project.jobs:
            if job.id not in taken and (found := key(job, names.get(job.parent or "", ""))):
                groups.setdefault(found, []).append(job.id)
        sides.append(groups)
    both = ((ids, sides[1][found]) for found, ids in sides[0].items() if found in sides[1])
    sure = (pair for pair in both if len(pair[0]) == len(pair[1]) and (in_turn or len(pair[0]) == 1))
    return {one: other for ours, theirs in sure for one, other in zip(ours, theirs, strict=True)}


def matches(old: Project, new: Project) -> dict[str, str]:
    """The new id of each job that both have. MS Project's ids count rows, so where they have shifted, names decide."""
    named, old_ids, new_ids = _pairs(old, new, _by_place, {}), old.ids(), new.ids()
    moved = [one for one, other in named.items() if one != other and (one in new_ids or other in old_ids)]
    found = {} if moved else _pairs(old, new, _by_id, {})
    found |= _pairs(old, new, _by_place, found, in_turn=bool(moved))
    found |= _pairs(old, new, _by_name, found) if moved else {}
    if moved:  # the ids that have not shifted, around a job that was renamed
        ids, kept = [job.id for job in old.jobs], _pairs(old, new, _by_id, found)
        for before, own, after in zip([None, *ids], ids, [*ids[1:], None], strict=False):
            if own in kept and all(each is None or found.get(each) == each for each in (before, after)):
                found[own] = own
    return found


class Update:
    """`found` has the newer file's id of each job that both have, and `renumbered` those that differ."""

    def __init__(self, project: Project, newer: Project, *, keep_missing: bool = False) -> None:
        if newer.start is None:
            raise InputError("it has no dates, and so no progress")
        if newer.unit != project.unit:
            raise InputError(f"it counts in {newer.unit}, and the project in {project.unit}")
        self.found = matches(project, newer)
        names = {job.id: job.name for job in newer.jobs}
        alike = sum(job.name == names[self.found[job.id]] for job in project.jobs if job.id in self.found)
        if not self.found or (not alike and all(names.values()) and all(job.name for job in project.jobs)):
            raise InputError("it is another schedule: none of its jobs has the ID and the name of one of the project's")
        self.project, self.newer = project, newer
        self.renumbered = {one: other for one, other in self.found.items() if one != other}
        #: The jobs that the newer file lacks.
        self.missing = [job for job in project.jobs if job.id not in self.found]
        taken = newer.ids() | project.ids()
        #: Those of them that stay all the same, each with an id that the newer file does not use.
        self.kept = {job.id: job.id for job in self.missing if keep_missing}
        self.kept |= {name: edits.unique(name, taken) for name in self.kept.keys() & newer.ids()}
        self._new_ids = self.found | self.kept
        #: A list with no links is a report from the site, and no schedule.
        self.is_schedule = bool(newer.links) or not project.links

    def progress_only(self) -> Project:
        """The project's own jobs and links, with the file's status date, actual dates and remaining durations."""
        theirs, project = {job.id: job for job in self.newer.jobs}, self.project

        def updated(job: Job) -> Job:
            new = theirs[self.found[job.id]]
            duration = _ranged(job, new) if new.actual_start and not new.actual_finish else job.duration
            progress = {name: getattr(new, name) for name in PROGRESS}
            return replace(job, duration=duration, baseline=job.baseline or new.baseline, **progress)

        starts = (job.actual_start.date() for job in theirs.values() if job.actual_start)
        start = min([project.start or self.newer.start or datetime.max.date(), *starts])
        dated = project if project.start else replace(project, calendar=project.calendar or self.newer.calendar)
        return self._completed(edits.change_jobs(replace(dated, start=start), self.found, updated))

    def whole(self) -> Project:
        """The file's jobs, links, calendars and progress, with the project's ranges, risks and settings."""
        project, newer = self.project, self.newer
        ours = {self.found[job.id]: job for job in project.jobs if job.id in self.found}
        jobs = tuple(_merged(ours[job.id], job) if job.id in ours else job for job in newer.jobs)
        jobs += tuple(self._kept_jobs())
        risks = {each.id: each for each in newer.risks}
        risks |= {each.id: replace(each, jobs=self._ids(each.jobs)) for each in project.risks}
        groups = tuple(replace(each, jobs=self._ids(each.jobs)) for each in project.correlations)
        made = replace(
            project,
            **{name: getattr(newer, name) for name in _OF_THE_SCHEDULE},
            jobs=jobs,
            links=(*self._links(), *self._kept_links()),
            resources=tuple(_resources(project, newer, jobs)),
            weather=tuple({each.id: each for each in (*newer.weather, *project.weather)}.values()),
            risks=tuple(risks.values()),
            correlations=groups or newer.correlations,
            deadline=newer.deadline,
        )
        return self._completed(made)

    def _ids(self, ids: Iterable[str]) -> tuple[str, ...]:
        return tuple(self._new_ids[each] for each in ids if each in self._new_ids)

    @cached_property
    def _summaries(self) -> dict[str, str]:
        """The newer file's id of each summary that it has too, by its name."""
        theirs = {each.name: each.id for each in reversed(self.newer.summaries)}
        same = {(each.id, each.name) for each in self.newer.summaries}
        own = (each for each in self.project.summaries if each.name in theirs)
        return {each.id: each.id if (each.id, each.name) in same else theirs[each.name] for each in own}

    def _kept_jobs(self) -> Iterator[Job]:
        calendars = {ELAPSED, *(each.id for each in self.newer.calendars)}
        for job in self.missing if self.kept else ():
            calendar = job.calendar if job.calendar in calendars else None
            yield replace(job, id=self.kept[job.id], parent=self._summaries.get(job.parent or ""), calendar=calendar)

    def _kept_links(self) -> Iterator[Link]:
        ids = self._summaries | self._new_ids
        for link in self.project.links:
            ends = {link.predecessor, link.successor}
            if ends & self.kept.keys() and ends <= ids.keys():
                yield replace(link, predecessor=ids[link.predecessor], successor=ids[link.successor])

    def _links(self) -> Iterator[Link]:
        """No other tool has maximum lags, so the project's stay."""
        limited = {
            (*ends, link.type): replace(link, predecessor=ends[0], successor=ends[1])
            for link in self.project.links
            if link.max_lag is not None and {link.predecessor, link.successor} <= self.found.keys()
            for ends in [self._ids((link.predecessor, link.successor))]
        }
        for link in self.newer.links:
            own = limited.pop((link.predecessor, link.successor, link.type), None)
            if own is None or link.max_lag is not None:
                yield link
            elif (own.lag, own.lag_unit) == (link.lag, link.lag_unit):
                yield own
            else:
                yield from (link, replace(own, lag=None))
        yield from (replace(link, lag=None) for link in limited.values())

    def _completed(self, made: Project) -> Project:
        """The deadline keeps its date, and each saved run the project that it was made on."""
        project, status, deadline = self.project, self.newer.status_date, made.deadline
        if status is None and project.status_date:
            actuals = (job.actual_finish or job.actual_start for job in made.jobs)
            status = max([project.status_date, *filter(None, actuals)])
        old, new = project.timeline, made.timeline
        if project.deadline is not None:
            due = old and old.moment(project.deadline, finish=True)
            is_same = (project.start, project.calendar, project.units) == (made.start, made.calendar, made.units)
            deadline = new.worked_by(due) if new and due and not is_same else project.deadline
        before = replace(project, runs=(), forecasts=()) if project.runs else project
        runs = tuple(replace(run, project=run.project or before) for run in project.runs)
        return replace(made, status_date=status, deadline=deadline, runs=runs)


def _ranged(old: Job, new: Job) -> Duration:
    """The file's planned duration, with the project's range in proportion."""
    length = planned(new.duration)
    if abs(length - planned(old.duration)) <= 1e-6 * length and kind_of(old.duration) != "fixed":
        return old.duration
    return new.duration if kind_of(old.duration) == "fixed" or not length else scaled_to(old.duration, length)


def _merged(old: Job, new: Job) -> Job:
    """Whatever is not named here stays the project's."""
    return replace(
        old,
        **{name: getattr(new, name) for name in ("id", "parent", "calendar", "milestone", "constraints", *PROGRESS)},
        name=new.name or old.name,
        duration=_ranged(old, new),
        demands=new.demands or old.demands,
        weather=old.weather or new.weather,
        disruption=old.disruption or new.disruption,
        codes=old.codes | new.codes,
        baseline=old.baseline or new.baseline,
    )


def _resources(project: Project, newer: Project, jobs: Iterable[Job]) -> Iterator[Resource]:
    """With the project's capacities, unless one job alone now needs more."""
    largest = dict[str, float]()
    for job in jobs:
        for name, units in job.demands.items() if job.takes_time else ():
            largest[name] = max(units, largest.get(name, 0))
    own = {each.id: each for each in project.resources}
    for each in (*own.values(), *(each for each in newer.resources if each.id not in own)):
        yield replace(each, capacity=max(each.capacity, largest.get(each.id, 0)))
