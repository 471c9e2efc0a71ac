"""A project or a schedule as a task list that imports again."""

import re
from typing import NamedTuple

from riskplanner.formats.io import spreadsheet
from riskplanner.formats.io.spreadsheet import Cell, Sheet
from riskplanner.formats.notation.dates import constraints_text, moment_text
from riskplanner.formats.notation.jobs import demands_text, duration_text, links_text
from riskplanner.formats.notes import Notes
from riskplanner.formats.task_lists import extras
from riskplanner.model.project.outline import outline
from riskplanner.model.project.parts import Job
from riskplanner.model.project.project import Project
from riskplanner.model.uncertainty.distributions import Duration

# Written even where no row has anything in them.
_ALWAYS = ("job", "name", "estimate", "predecessors", "resources", extras.SHEET)
OF_JOBS = ("estimate", "predecessors", "resources", "calendar", "constraint", "actual_start", "actual_finish", "done")
#: The titles of a schedule's columns, which are not read again.
FIGURES = re.compile(
    r"(start|finish)(_p\d+)?(_date)?|duration|criticality|priority|waits_for"
    r"|not_before|buffer|machine|sequence|hand_overs|baseline_(start|finish)|(start|finish)_variance"
)
RESOURCES = "Resources"
_CHUNK = 30_000  # a cell holds 32,767 characters


class Schedule(NamedTuple):
    """What a result adds: `cells` by job or summary and by title, and further `sheets` for a workbook."""

    cells: dict[str, dict[str, Cell]]
    sheets: list[Sheet]


def _estimate(duration: Duration) -> Cell:
    """A spreadsheet would make a date of 4/5/9."""
    if isinstance(duration, float | int):
        return duration
    text = duration_text(duration, digits=17)
    return f"pert({text.replace('/', ', ')})" if "/" in text else text


def _job_sheet(project: Project, schedule: Schedule | None, notes: Notes, *, with_settings: bool) -> Sheet:
    if project.risks or project.correlations:
        notes.add("a task list has no place for risks and correlations")
    if project.runs:
        notes.add("a task list has no place for saved runs")
    incoming, ids, labels, units = project.incoming(), project.ids(), project.resource_labels(), project.units
    scheduled = schedule.cells if schedule else {}
    figures = list(scheduled[project.jobs[0].id]) if scheduled else []
    rows: list[dict[str, Cell]] = []
    for item, level, _ in outline(project):
        job = item if isinstance(item, Job) else None
        row: dict[str, Cell] = {
            "job": item.id,
            "name": item.name,
            "outline_level": level + 1 if project.summaries else None,
        }
        row |= {name: scheduled[item.id].get(name) for name in figures}
        row |= dict.fromkeys(OF_JOBS) | {"predecessors": links_text(incoming.get(item.id, ()), ids, units)}
        if job is not None:
            row |= {
                "estimate": _estimate(job.duration),
                "resources": demands_text(job.demands, labels),
                "calendar": job.calendar,
                "constraint": constraints_text(job.constraints),
                "actual_start": moment_text(job.actual_start, finish=False),
                "actual_finish": moment_text(job.actual_finish, finish=True),
                "done": job.done or None,
            }
        row[extras.SHEET] = extras.extras_text(job, extras.settings_of(project) if with_settings and not rows else None)
        rows.append(row)
    titles = [
        title
        for title in (rows[0] if rows else _ALWAYS)
        if title in _ALWAYS or any(row[title] not in (None, "") for row in rows)
    ]
    return Sheet("Jobs", titles, [[row[title] for title in titles] for row in rows])


def as_csv(project: Project, schedule: Schedule | None, notes: Notes) -> bytes:
    return spreadsheet.csv_bytes(_job_sheet(project, schedule, notes, with_settings=True))


def as_workbook(project: Project, schedule: Schedule | None, notes: Notes) -> bytes:
    labels, text = project.resource_labels(), extras.extras_text(None, extras.settings_of(project))
    sheets = [
        _job_sheet(project, schedule, notes, with_settings=False),
        Sheet(RESOURCES, ["resource", "capacity"], [[labels[each.id], each.capacity] for each in project.resources]),
        Sheet(
            extras.SHEET,
            ["The project's settings, for importing this workbook again"],
            [[f"|{text[first : first + _CHUNK]}|"] for first in range(0, len(text), _CHUNK)],
        ),
    ]
    sheets[1:1] = schedule.sheets if schedule else ()
    return spreadsheet.workbook_bytes(sheets)
