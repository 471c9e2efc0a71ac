"""Reading a task list that is as riskplanner writes it, with no guess at all.

One that has been edited into other spellings, or has gained columns or sheets, is left to the general reader.
"""

from collections.abc import Mapping, Sequence
from datetime import datetime

from msgspec.structs import replace

from riskplanner.formats.io.spreadsheet import from_text
from riskplanner.formats.notation import dates as date_notation
from riskplanner.formats.notation import jobs as notation
from riskplanner.formats.planners.source import Source, Task
from riskplanner.formats.task_lists import extras, vocabulary
from riskplanner.formats.task_lists.tables import Table
from riskplanner.formats.task_lists.writing import FIGURES, OF_JOBS, RESOURCES
from riskplanner.model.project.parts import Job
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import ELAPSED
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError

Row = Mapping[str, str]


def read(tables: Sequence[Table]) -> Source | None:
    try:
        return _source(tables)
    except InputError:
        return None


def _expect(condition: object) -> None:
    if not condition:
        raise InputError("the list is not as riskplanner writes it")


def _rows(table: Table) -> list[dict[str, str]]:
    header, *rows = table.rows.values() or [[]]
    _expect(len(set(header)) == len(header) and all(len(cells) <= len(header) for cells in rows))
    unescaped = from_text if table.separator else str
    return [dict.fromkeys(header, "") | dict(zip(header, map(unescaped, cells), strict=False)) for cells in rows]


def _source(tables: Sequence[Table]) -> Source:
    jobs, *others = tables
    header = next(iter(jobs.rows.values()), [])
    _expect(jobs.separator in ("", ",") and header[:2] == ["job", "name"] and header[-1] == extras.SHEET)
    _expect({"estimate", "predecessors", "resources"} <= set(header))
    _expect(all(title in (*OF_JOBS, "outline_level") or FIGURES.fullmatch(title) for title in header[2:-1]))
    _expect("criticality" in header or not any(map(FIGURES.fullmatch, header)))
    _expect(all(table.name in (*extras.OWN_SHEETS, RESOURCES) for table in others))
    rows = _rows(jobs)
    settings = extras.read_settings({(place, ""): row[extras.SHEET] for place, row in enumerate(rows)}, tables)
    _expect(settings and not (rows and not rows[-1]["name"] and vocabulary.is_total(rows[-1]["job"])))
    assert settings is not None
    source = Source(_with_capacities(settings, others), exported=True)
    resources = {label: name for name, label in settings.resource_labels().items()}
    levels = [notation.parse_number(row.get("outline_level", "1"), "the level") for row in rows]
    ids = {row["job"] for row in rows}
    _expect(len(ids) == len(rows))
    for row, level, below in zip(rows, levels, [*levels[1:], 0], strict=False):
        if below > level:
            _expect(not any(row.get(title) for title in OF_JOBS if title != "predecessors"))
        job = Job(id=row["job"], name=row["name"], duration=0)
        source.add(Task(job if below > level else _filled(job, row, settings, resources), int(level)))
        source.links += notation.parse_links(row["predecessors"], job.id, ids, settings.units)
        limits.check("links", len(source.links), limits.LINKS)
    return source


def _with_capacities(settings: Project, sheets: Sequence[Table]) -> Project:
    """A workbook shows them on a sheet, where they may have been changed."""
    labels = settings.resource_labels()
    for rows in (_rows(table) for table in sheets if table.name == RESOURCES):
        _expect([row.get("resource") for row in rows] == list(labels.values()))
        stated = (notation.parse_amount(row.get("capacity", ""), "the capacity") for row in rows)
        resources = (
            each if abs(capacity - each.capacity) <= 1e-12 * capacity else replace(each, capacity=capacity)
            for each, capacity in zip(settings.resources, stated, strict=True)
        )
        settings = replace(settings, resources=tuple(resources))
    return settings


def _moment(text: str, *, finish: bool) -> datetime | None:
    moment = date_notation.parse_moment(text, finish=finish) if text else None
    _expect(date_notation.moment_text(moment, finish=finish) == text)
    return moment


def _filled(job: Job, row: Row, settings: Project, resources: Mapping[str, str]) -> Job:
    demands, calendar = notation.parse_demands(row["resources"]), row.get("calendar") or None
    _expect(resources.keys() >= dict(demands).keys() and len(dict(demands)) == len(demands))
    _expect(calendar in (None, ELAPSED) or any(each.id == calendar for each in settings.calendars))
    constraints = date_notation.parse_constraints(row.get("constraint", ""))
    _expect(date_notation.constraints_text(constraints) == row.get("constraint", ""))
    _expect(
        not notation.is_elapsed(row["estimate"]) and (settings.start or not (constraints or row.get("actual_start")))
    )
    job = Job(
        id=job.id,
        name=job.name,
        duration=notation.parse_duration(row["estimate"], settings.units),
        demands={resources[label]: units for label, units in demands},
        calendar=calendar,
        constraints=constraints,
        actual_start=_moment(row.get("actual_start", ""), finish=False),
        actual_finish=_moment(row.get("actual_finish", ""), finish=True),
        done=notation.parse_number(row.get("done") or "0", "the share done"),
    )
    _expect(not (settings.start and job.actual_start and job.actual_start.date() < settings.start))
    return extras.with_extras(job, row[extras.SHEET])
