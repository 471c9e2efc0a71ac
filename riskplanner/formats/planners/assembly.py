"""From what a file states to a project with the same dates."""

import math
from datetime import datetime
from itertools import pairwise

from msgspec.structs import replace

from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.differences import DateCheck
from riskplanner.formats.planners.roster import held
from riskplanner.formats.planners.source import Floor, Imported, Source, Task, leave_out
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Constraint, Link
from riskplanner.model.project.project import Project
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.uncertainty.distributions import planned


def assemble(source: Source, format_name: str, notes: Notes) -> Imported:
    summaries = {task.job.id: task for task, below in pairwise(source.tasks) if below.level > task.level}
    leaves = [task for task in source.tasks if task.job.id not in summaries]
    _pass_down(source, summaries, notes)
    source.links = _usable_links(source, summaries, notes)
    _apply_floors(source, leaves, notes)
    source.settings = _with_room(source.settings, leaves, notes)
    if not source.tasks:
        notes.add("the file has no jobs")
    if source.opening is None:
        return Imported(_project(source), format_name, notes.all(), exported=source.exported)
    _set_start(source, source.opening, leaves, notes)
    _pin(source, leaves, notes)
    check = DateCheck(_project(source), leaves, by_day=source.by_day)
    if source.tentative_status is not None:
        updated = DateCheck(replace(check.project, status_date=source.tentative_status), leaves, by_day=source.by_day)
        if updated.moved_from(check):
            notes.add(
                f"the status date {source.tentative_status:%Y-%m-%d} is not applied, "
                "since the file still has work to do before it; set it in the project's settings to move that work"
            )
        else:
            check = updated
    project = check.with_milestones_as_stated()
    compared = sum(bool(task.start or task.finish) for task in leaves)
    differences = tuple(check.differences())
    if finishes := check.other_finish(differences):
        notes.add(
            f"the file's own dates end on {finishes[0]:%Y-%m-%d}, but its durations and links end on "
            f"{finishes[1]:%Y-%m-%d}; the import report lists the jobs that differ",
            decisive=True,
        )
    return Imported(project, format_name, notes.all(), differences, compared, source.exported)


def _project(source: Source) -> Project:
    return with_outline(
        source.settings, [task.job for task in source.tasks], [task.level for task in source.tasks], source.links
    )


def _pass_down(source: Source, summaries: dict[str, Task], notes: Notes) -> None:
    """A summary has nothing of its own. What limits it limits each of its jobs."""
    above: list[tuple[float, tuple[Constraint, ...], Floor | None]] = [(-math.inf, (), None)]
    for task in source.tasks:
        while above[-1][0] >= task.level:
            above.pop()
        job = task.job
        floor = above[-1][2]
        is_before = floor and task.start and task.start < floor.date  # a job that is placed by hand can be anywhere
        if floor and (job.id in summaries or not is_before):
            task.floor = max(floor, task.floor or floor)
        if job.id not in summaries:
            task.job = replace(job, constraints=job.constraints + above[-1][1]) if above[-1][1] else job
            continue
        kept = tuple(each for each in job.constraints if each.type in ("start-no-earlier", "finish-no-later"))
        above.append((task.level, above[-1][1] + kept, task.floor))
        if job.constraints:
            fate = "passed to each of its jobs" if kept == job.constraints else "dropped"
            notes.add_job(f"a summary's date constraint is {fate}", job.id)
        if job.codes:
            leave_out("the codes of summaries", notes)
        if job.demands:
            notes.add_job("resources assigned to a summary are dropped", job.id)


def _apply_floors(source: Source, leaves: list[Task], notes: Notes) -> None:
    """A job needs no constraint of its own if it follows one that is held as long."""
    waiting = (task for task in leaves if not task.job.actual_start)
    floors = {task.job.id: task.floor for task in waiting if task.floor and task.floor.date != source.opening}
    covered = {
        link.successor
        for link in source.links
        if link.type[1] == "S" and link.lag is not None and link.lag >= 0
        if link.predecessor in floors and link.successor in floors
        if floors[link.predecessor].date >= floors[link.successor].date
    }
    for task in leaves:
        if (floor := floors.get(task.job.id)) and task.job.id not in covered:
            task.job = held(task.job, floor.date)
            notes.add_job(f"a job starts no earlier than {floor.reason}", task.job.id)


def _usable_links(source: Source, summaries: dict[str, Task], notes: Notes) -> list[Link]:
    """Other tools put up with a link between a summary and its own job, which here is a loop."""
    ancestors: dict[str, tuple[str, ...]] = {}
    path: list[Task] = []
    for task in source.tasks:
        path = [each for each in path if each.level < task.level]
        ancestors[task.job.id] = tuple(each.job.id for each in path)
        path.append(task)
    links = []
    for link in dict.fromkeys(source.links):
        ends = f"{link.predecessor} to {link.successor}"
        if link.predecessor in ancestors[link.successor] or link.successor in ancestors[link.predecessor]:
            notes.add("a link between a summary and its own job is dropped", ends)
        elif link.lag_unit == "percent" and link.predecessor in summaries:
            notes.add("a lag in percent of a summary is fixed at its present length", ends)
            length = planned(summaries[link.predecessor].job.duration)
            links.append(replace(link, lag=(link.lag or 0) * length / 100, lag_unit="working"))
        else:
            links.append(link)
    return links


def _with_room(settings: Project, leaves: list[Task], notes: Notes) -> Project:
    """With every capacity at least the largest single demand, or the job could never start."""
    largest: dict[str, float] = {}
    for task in leaves:
        for name, units in task.job.demands.items() if task.job.takes_time else ():
            largest[name] = max(units, largest.get(name, 0))
    resources = []
    for resource in settings.resources:
        needed = largest.get(resource.id, 0)
        if needed > resource.capacity:
            notes.add(
                "a capacity is raised to fit one job", f"{resource.label} from {resource.capacity:g} to {needed:g}"
            )
        resources.append(replace(resource, capacity=max(needed, resource.capacity)))
    return replace(settings, resources=tuple(resources))


def _set_start(source: Source, opening: datetime, leaves: list[Task], notes: Notes) -> None:
    """A project starts on a day, and before all of its jobs. Where the file's starts later, its jobs are held."""
    starts = [task.job.actual_start or task.start for task in leaves]
    first = min([opening, *filter(None, starts)])
    source.settings = replace(source.settings, start=first.date())
    timeline, status = source.settings.timeline, source.settings.status_date
    assert timeline is not None
    if source.due is not None:
        source.settings = replace(source.settings, deadline=timeline.worked_by(source.due))
    if first.date() < opening.date():
        notes.add(
            f"the project starts on {first:%Y-%m-%d} with its earliest job, not on {opening:%Y-%m-%d} as the file says"
        )
    if timeline.worked_by(opening) > 0 and not (status and status >= opening):
        for task in leaves:
            if task.pinned is None and not (task.start and task.start > opening):
                task.start, task.pinned = task.start or opening, "at the start of the file's project"


def _pin(source: Source, leaves: list[Task], notes: Notes) -> None:
    """Hold pinned tasks at their dates, where their links would not."""
    pins = [task.start if task.pinned and not task.job.actual_start else None for task in leaves]
    if not any(pins):
        return
    free = network_of(_project(source))
    starts = [free.clock.of(pin) if pin else 0.0 for pin in pins]
    for task, pin, is_early in zip(leaves, pins, free.needs_holding(starts, slack=0.5 / free.clock.unit), strict=True):
        if pin and is_early:
            task.job = held(task.job, pin)
            notes.add_job(f"a job that is {task.pinned} starts no earlier than its date in the file", task.job.id)
