"""The outline: summaries and jobs as indented rows."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from datetime import datetime
from functools import partial
from typing import NamedTuple, TypeVar

from msgspec.structs import replace

from riskplanner.model.project.parts import Job, Link, Summary
from riskplanner.model.project.project import Project

Time = TypeVar("Time", float, datetime)


class Row(NamedTuple):
    """Levels count from 0. `end` is the number of the first row that is not under this one."""

    item: Job | Summary
    level: int
    end: int


# Twice as fast as the named tuple's own constructor.
_new_row = partial(tuple.__new__, Row)
# An edit asks for the same outline several times. Hashing a project would take longer than making it.
_latest: tuple[object, object, list[Row], dict[str, int]] = (None, None, [], {})


def _known(project: Project) -> tuple[list[Row], dict[str, int]]:
    global _latest
    known = _latest
    if known[0] is not project.jobs or known[1] is not project.summaries:
        rows = _rows(project)
        known = _latest = (project.jobs, project.summaries, rows, {row[0].id: place for place, row in enumerate(rows)})
    return known[2:]


def outline(project: Project) -> list[Row]:
    return list(_known(project)[0])


def row_numbers(project: Project) -> Mapping[str, int]:
    """In the outline, by id."""
    return _known(project)[1]


def _rows(project: Project) -> list[Row]:
    if not project.summaries:
        return [Row(job, 0, number) for number, job in enumerate(project.jobs, 1)]
    summaries = {summary.id: summary for summary in project.summaries}
    children: dict[str | None, list[Job | Summary]] = {}
    for job in project.jobs:
        item: Job | Summary = job
        while item.parent is not None and item.parent not in children:
            children[item.parent] = [item]
            item = summaries[item.parent]
        children.setdefault(item.parent, []).append(item)
    rows: list[Row] = []

    def add(items: list[Job | Summary], level: int) -> None:
        for item in items:
            place = len(rows)
            rows.append(_new_row((item, level, place + 1)))
            if item.id in children:
                add(children[item.id], level + 1)
                rows[place] = Row(item, level, len(rows))

    add(children[None], 0)
    return rows


def unfolded(rows: Sequence[Row], folded: Container[str]) -> Iterator[Row]:
    """The rows that are not under a folded summary."""
    number = 0
    while number < len(rows):
        yield rows[number]
        number = rows[number].end if rows[number].item.id in folded else number + 1


def as_job(item: Job | Summary) -> Job:
    """A summary whose last job is taken from it becomes a job of one unit."""
    return item if isinstance(item, Job) else Job(id=item.id, name=item.name, duration=1.0)


def with_outline(
    project: Project, rows: Sequence[Job], levels: Sequence[int], links: Iterable[Link] | None = None
) -> Project:
    """The project with these rows. One with a deeper row after it is a summary, and keeps its id and name only."""
    jobs, summaries, above = [], [], list[tuple[int, str]]()
    for number, (row, level) in enumerate(zip(rows, levels, strict=True)):
        while above and above[-1][0] >= level:
            above.pop()
        parent = above[-1][1] if above else None
        if number + 1 < len(rows) and levels[number + 1] > level:
            summaries.append(Summary(id=row.id, name=row.name, parent=parent))
            above.append((level, row.id))
        else:
            jobs.append(row if row.parent == parent else replace(row, parent=parent))
    return replace(
        project, jobs=tuple(jobs), summaries=tuple(summaries), links=project.links if links is None else tuple(links)
    )


def spans(rows: Sequence[Row], starts: dict[str, Time], finishes: dict[str, Time]) -> None:
    """Add each summary's start and finish to those of the jobs."""
    for item, _, _ in reversed(rows):
        if item.parent is not None:
            starts[item.parent] = min(starts.get(item.parent, starts[item.id]), starts[item.id])
            finishes[item.parent] = max(finishes.get(item.parent, finishes[item.id]), finishes[item.id])
