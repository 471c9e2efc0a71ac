"""Changes to a project that touch more than one of its parts."""

from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping
from itertools import count, groupby

from msgspec.structs import replace

from riskplanner.model.project.outline import as_job, outline, with_outline
from riskplanner.model.project.parts import Job, Link, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import Calendar
from riskplanner.model.uncertainty.hazards import Weather
from riskplanner.model.validation.cycles import Node, order_graph
from riskplanner.model.validation.errors import LoopError

NEW_DURATION = 1.0


def fresh_ids(taken: Collection[str]) -> Iterator[str]:
    """Whole numbers above all that are in use."""
    highest = max((int(text) for text in taken if text.isdecimal() and len(text) < 10), default=0)
    return (str(number) for number in count(highest + 1) if str(number) not in taken)


def unique(name: str, taken: Container[str]) -> str:
    return next(text for number in count(1) if (text := name if number == 1 else f"{name} {number}") not in taken)


def resource_named(resources: Collection[Resource], name: str) -> Resource | None:
    """The one with that id, or else with that name or id in any case."""
    alike = (each for each in resources if name.casefold() in (each.label.casefold(), each.id.casefold()))
    return next((each for each in resources if each.id == name), next(alike, None))


def rows_of(project: Project) -> tuple[list[Job], list[int]]:
    """The outline as `with_outline` takes it."""
    rows = outline(project)
    return [as_job(row.item) for row in rows], [row.level for row in rows]


def insert_jobs(project: Project, row: int, number: int = 1) -> Project:
    """Above that row of the outline, at its level."""
    (rows, levels), ids = rows_of(project), fresh_ids(project.ids())
    rows[row:row] = [Job(id=next(ids), duration=NEW_DURATION) for _ in range(number)]
    levels[row:row] = [levels[row] if row < len(levels) else 0] * number
    return with_outline(project, rows, levels)


def indent(project: Project, chosen: Collection[int], by: int) -> Project:
    """Move rows, with all that is under them, one level in or out.

    A row's links to what comes to be above or under it go, since they would be loops.
    """
    rows, (jobs, levels), end = outline(project), rows_of(project), 0
    for number in sorted(chosen):
        if number >= end:
            end = rows[number].end
            if 0 <= levels[number] + by <= (levels[number - 1] + 1 if number else 0):
                levels[number:end] = [level + by for level in levels[number:end]]
    moved = with_outline(replace(project, risks=(), correlations=()), jobs, levels, links=())
    reach = {row.item.id: range(number, row.end) for number, row in enumerate(outline(moved))}
    links = (
        link
        for link in project.links
        if reach[link.successor].start not in reach[link.predecessor]
        and reach[link.predecessor].start not in reach[link.successor]
    )
    return with_outline(project, jobs, levels, links)


def change_jobs(project: Project, ids: Container[str], change: Callable[[Job], Job]) -> Project:
    return replace(project, jobs=tuple(change(job) if job.id in ids else job for job in project.jobs))


def remap_jobs(project: Project, new_ids: Mapping[str, str | None]) -> Project:
    """Give jobs and summaries new ids wherever they are named. One whose new id is None goes, with its links."""

    def kept(ids: Iterable[str]) -> tuple[str, ...]:
        return tuple(new for old in ids if (new := new_ids.get(old, old)) is not None)

    rows = [
        (row if new == row.id else replace(row, id=new), level)
        for row, level in zip(*rows_of(project), strict=True)
        for new in kept([row.id])
    ]
    links = []
    for link in project.links:
        if link.predecessor not in new_ids and link.successor not in new_ids:
            links.append(link)
        elif len(ends := kept((link.predecessor, link.successor))) == 2:
            links.append(replace(link, predecessor=ends[0], successor=ends[1]))
    risks = tuple(replace(risk, jobs=kept(risk.jobs)) for risk in project.risks)
    groups = tuple(replace(group, jobs=kept(group.jobs)) for group in project.correlations)
    bare = replace(project, risks=(), correlations=()) if risks or groups else project
    remapped = with_outline(bare, [row for row, _ in rows], [level for _, level in rows], links)
    return replace(remapped, risks=risks, correlations=groups) if risks or groups else remapped


def remove_jobs(project: Project, ids: Collection[str]) -> Project:
    """A summary takes its jobs with it."""
    rows = outline(project)
    doomed = (under for number, row in enumerate(rows) if row.item.id in ids for under in rows[number : row.end])
    return remap_jobs(project, dict.fromkeys(row.item.id for row in doomed))


def remove_resources(project: Project, ids: Collection[str]) -> Project:
    def without(job: Job) -> Job:
        demands = {resource: units for resource, units in job.demands.items() if resource not in ids}
        return job if len(demands) == len(job.demands) else replace(job, demands=demands)

    resources = tuple(resource for resource in project.resources if resource.id not in ids)
    return replace(project, resources=resources, jobs=tuple(map(without, project.jobs)))


def change_calendar(project: Project, name: str, calendar: Calendar | None) -> Project:
    """Replace or remove a calendar. The project's own has no name, and the deadline keeps its date."""
    if name:
        calendars = tuple(filter(None, (calendar if each.id == name else each for each in project.calendars)))
        jobs = (
            replace(job, calendar=calendar and calendar.id) if job.calendar == name else job for job in project.jobs
        )
        return replace(project, calendars=calendars, jobs=tuple(jobs))
    changed = replace(project, calendar=calendar)
    if project.deadline is None or project.timeline is None or changed.timeline is None:
        return changed
    return replace(changed, deadline=changed.timeline.worked(project.timeline.minute(project.deadline, finish=True)))


def change_weather(project: Project, name: str, weather: Weather | None, jobs: Container[str] | None = None) -> Project:
    """Replace or remove a kind of weather. `jobs`, if given, are all that are to have it."""

    def changed(job: Job) -> Job:
        if job.weather == name if jobs is None else job.id in jobs:
            return replace(job, weather=weather and weather.id)
        return replace(job, weather=None) if job.weather == name else job

    kinds = tuple(filter(None, (weather if each.id == name else each for each in project.weather)))
    return replace(project, weather=kinds, jobs=tuple(map(changed, project.jobs)))


def loop_closed_by(project: Project, link: Link) -> tuple[str, ...]:
    """The shortest, beginning with the link; or nothing."""
    parents = {row.item.id: row.item.parent for row in outline(project) if row.item.parent}
    summaries = {each.id for each in project.summaries}
    graph = order_graph((*project.links, link), parents, summaries)
    way_out: Node = (link.predecessor,) if link.predecessor in summaries else link.predecessor
    onward, reached = {way_out: way_out}, [way_out]
    for node in reached:
        for earlier in graph.get(node, ()):
            if earlier not in onward:
                onward[earlier] = node
                reached.append(earlier)
    if link.successor not in onward:
        return ()
    path: list[Node] = [link.successor]
    while path[-1] != way_out:
        path.append(onward[path[-1]])
    return (
        link.predecessor,
        *(name for name, _ in groupby(node if isinstance(node, str) else node[0] for node in path)),
    )


def add_link(project: Project, link: Link) -> Project:
    """If the link would close loops, the error shows the shortest, beginning with the link."""
    try:
        return replace(project, links=(*project.links, link))
    except LoopError:
        raise LoopError(loop_closed_by(project, link)) from None


def remove_link(project: Project, link: Link) -> Project:
    return replace(project, links=tuple(each for each in project.links if each != link))
