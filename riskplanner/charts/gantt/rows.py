"""Which jobs go on which row of a Gantt chart."""

from collections.abc import Container, Iterable
from typing import Literal, NamedTuple

from riskplanner.model.project import outline
from riskplanner.model.results.result import Result

#: `machine` has the rows of `resource`, and colours by order.
Grouping = Literal["job", "start", "resource", "machine"]


class Row(NamedTuple):
    """`jobs` are ids. A resource has a row for each job it serves at once."""

    tag: str
    label: str
    jobs: list[str]
    begins_group: bool = True
    level: int = 0


def outline_rows(rows: Iterable[outline.Row]) -> list[Row]:
    return [Row(item.id, item.label, [item.id], True, level) for item, level, _ in rows]


def gantt_rows(
    result: Result, grouping: Grouping, folded: Container[str] = (), shown: Container[str] | None = None
) -> list[Row]:
    """`shown` has the ids to keep, if not all."""
    project = result.project
    if grouping == "job":
        rows = outline.unfolded(outline.outline(project), folded)
        return outline_rows(row for row in rows if shown is None or row.item.id in shown)
    pairs = [pair for pair in zip(project.jobs, result.schedule, strict=True) if shown is None or pair[0].id in shown]
    pairs.sort(key=lambda pair: (pair[1].start, pair[1].finish))
    if grouping == "start":
        return [Row(job.id, job.label, [job.id]) for job, _ in pairs]

    lanes: dict[str | None, list[list[str]]] = {name: [] for name in (*(each.id for each in project.resources), None)}
    finishes = {row.job: row.finish - 1e-9 for row in result.schedule}
    for job, times in pairs:
        needed: list[str | None] = [name for name, units in job.demands.items() if units]
        for resource in (needed or [None]) if times.finish > times.start else ():
            for lane in lanes[resource]:
                if finishes[lane[-1]] <= times.start:
                    lane.append(job.id)
                    break
            else:
                lanes[resource].append([job.id])
    labels: dict[str | None, str] = {resource.id: resource.label for resource in project.resources}
    return [
        Row("", "" if number else labels.get(name, "No resource"), lane, begins_group=not number)
        for name, own in lanes.items()
        for number, lane in enumerate(own)
    ]
