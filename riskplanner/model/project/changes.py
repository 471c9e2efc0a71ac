"""How two versions of a project differ in what their scenarios depend on.

Names, activity codes, the baseline, the deadline, an outline without links, and whatever no job uses are no difference.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple, TypeVar

from riskplanner.model.project.parts import Job, Link, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.project.record import Record
from riskplanner.model.uncertainty.hazards import Risk, Weather

Part = Job | Link | Resource | Risk | Weather
Item = TypeVar("Item", Job, Link)
# Of a part. Its outline, calendar and mitigation count only by their effect.
_LABELS = ("name", "codes", "baseline", "parent", "calendar", "mitigation")
_COMPARED_APART = ("name", "deadline", "runs", "forecasts", "range_classes", "mitigated", "calendars", "summaries")
_LISTS = ("jobs", "links", "resources", "risks", "weather")


class Change(NamedTuple):
    """Of a `part`, or else of the project. The `field` of a whole part is `added` or `removed`."""

    part: Part | None
    field: str
    old: Any = None
    new: Any = None


def changes(old: Project, new: Project) -> Iterator[Change]:
    if old is new:
        return
    yield from _of_jobs(old, new)
    if old.links != new.links:
        yield from _of_parts(*_without_common(old.links, new.links))
    if old.resources != new.resources:
        used = {name for project in (old, new) for job in project.jobs for name in job.demands}
        yield from _of_parts(*({each.id: each for each in side.resources if each.id in used} for side in (old, new)))
    risks = [{risk.id: risk for risk in side.active_risks()} for side in (old, new)]
    if found := list(_of_parts(*risks)):
        yield from [Change(None, "mitigated", old.mitigated, new.mitigated)] if old.risks == new.risks else found
    if old.weather != new.weather:
        used = {job.weather for project in (old, new) for job in project.jobs if job.weather}
        yield from _of_parts(*({each.id: each for each in side.weather if each.id in used} for side in (old, new)))
    for field in _differing(old, new, (*_COMPARED_APART, *_LISTS)):
        yield Change(None, field, getattr(old, field), getattr(new, field))
    if _parents(old) != _parents(new) and _linked_summaries(old) != _linked_summaries(new):
        yield Change(None, "outline")


def _differing(old: Record, new: Record, skipped: tuple[str, ...]) -> list[str]:
    return [name for name in old.__struct_fields__ if name not in skipped and getattr(old, name) != getattr(new, name)]


def _of_parts(old: Mapping[Any, Part], new: Mapping[Any, Part]) -> Iterator[Change]:
    for key, part in new.items():
        if (before := old.get(key)) is None:
            yield Change(part, "added")
        elif before is not part and before != part:
            for field in _differing(before, part, _LABELS):
                yield Change(part, field, getattr(before, field), getattr(part, field))
    yield from (Change(part, "removed") for key, part in old.items() if key not in new)


def _without_same(old: tuple[Item, ...], new: tuple[Item, ...]) -> tuple[tuple[Item, ...], tuple[Item, ...]]:
    """An edit keeps most parts as the very same objects, which is quicker to see than that they are equal."""
    same = set(map(id, old)).intersection(map(id, new))
    return tuple(each for each in old if id(each) not in same), tuple(each for each in new if id(each) not in same)


def _without_common(old: tuple[Link, ...], new: tuple[Link, ...]) -> list[dict[tuple[str, str, str], Link]]:
    old, new = _without_same(old, new)
    common = set(old) & set(new)
    return [
        {(link.predecessor, link.successor, link.type): link for link in links if link not in common}
        for links in (old, new)
    ]


def _of_jobs(old: Project, new: Project) -> Iterator[Change]:
    """A calendar's id is its name, so calendars count by what they hold. A result has its jobs in order."""
    olds, news = old.jobs, new.jobs
    if len(olds) == len(news) and old.calendars == new.calendars:  # most edits leave most jobs in their places
        places = [place for place, (one, other) in enumerate(zip(olds, news, strict=True)) if one is not other]
        olds, news = (tuple(map(jobs.__getitem__, places)) for jobs in (olds, news))
    elif old.calendars == new.calendars:
        olds, news = _without_same(olds, news)
    before, after = ({job.id: job for job in jobs} for jobs in (olds, news))
    yield from _of_parts(before, after)
    was, now = ({each.id: each.anonymous() for each in side.calendars} for side in (old, new))
    same = {(one, other) for one in was for other in now if was[one] == now[other]}
    for job in news:
        pair = (before.get(job.id, job).calendar, job.calendar)
        if job.id in before and pair not in same and (pair[0] != pair[1] or job.calendar in now):
            yield Change(job, "calendar", *pair)
    if before.keys() == after.keys() and list(before) != list(after):
        yield Change(None, "order of jobs")


def _parents(project: Project) -> list[str | None]:
    return [job.parent for job in project.jobs] + [each.parent for each in project.summaries]


def _linked_summaries(project: Project) -> dict[str, set[str]]:
    """Each with the jobs that it holds."""
    parents = {each.id: each.parent for each in project.summaries}
    ends = (end for link in project.links for end in (link.predecessor, link.successor)) if parents else ()
    held = {end: set[str]() for end in parents.keys() & ends}
    for job in project.jobs if held else ():
        above = job.parent
        while above is not None:
            held.get(above, set()).add(job.id)
            above = parents[above]
    return held
