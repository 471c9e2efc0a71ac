"""Which jobs go on which row of a Gantt chart."""

from collections.abc import Container, Iterable, Sequence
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


class OutlineRows(Sequence[Row]):
    """Each is made when it is asked for, since an edit brings all of them anew and few are in view."""

    def __init__(self, rows: Iterable[outline.Row]) -> None:
        self._rows = list(rows)

    def __len__(self) -> int:
        return len(self._rows)

    def __getitem__(self, number: int) -> Row:  # type: ignore[override]  # nobody takes slices
        item, level, _ = self._rows[number]
        return Row(item.id, item.label, [item.id], True, level)

    def numbers(self) -> dict[str, int]:
        return {row[0].id: number for number, row in enumerate(self._rows)}


def row_numbers(rows: Sequence[Row]) -> dict[str, int]:
    """By the ids of the jobs and summaries on them."""
    if isinstance(rows, OutlineRows):
        return rows.numbers()
    return {job: number for number, row in enumerate(rows) for job in row.jobs}


def gantt_rows(
    result: Result, grouping: Grouping, folded: Container[str] = (), shown: Container[str] | None = None
) -> Sequence[Row]:
    """`shown` has the ids to keep, if not all."""
    project = result.project
    if grouping == "job":
        rows = outline.unfolded(outline.outline(project), folded)
        return OutlineRows(row for row in rows if shown is None or row.item.id in shown)
    pairs = [pair for pair in zip(project.jobs, result.schedule, strict=True) if shown is None or pair[0].id in shown]
    pairs.sort(key=lambda pair: (pair[1].start, pair[1].finish))
    if grouping == "start":
        return [Row(job.id, job.label, [job.id]) for job, _ in pairs]

    lanes: dict[str | None, list[list[str]]] = {name: [] for name in (*(each.id for each in project.resources), None)}
    free_from: dict[str | None, list[float]] = {name: [] for name in lanes}
    for job, times in pairs:
        start, finish = times.start, times.finish
        needed: list[str | None] = [name for name, units in job.demands.items() if units]
        for resource in (needed or [None]) if finish > start else ():
            ends = free_from[resource]
            for number, end in enumerate(ends):
                if end <= start:
                    ends[number] = finish - 1e-9
                    lanes[resource][number].append(job.id)
                    break
            else:
                ends.append(finish - 1e-9)
                lanes[resource].append([job.id])
    labels: dict[str | None, str] = {resource.id: resource.label for resource in project.resources}
    return [
        Row("", "" if number else labels.get(name, "No resource"), lane, begins_group=not number)
        for name, own in lanes.items()
        for number, lane in enumerate(own)
    ]
