"""What our own task lists carry beyond their plain columns, so that they import again as the same project.

A last column, `riskplanner`, has JSON: each job's rarer fields, and in a CSV file's first row the project's
settings too. A workbook has the settings on a sheet of that name.
"""

import json
from collections.abc import Mapping, Sequence

import msgspec
from msgspec.structs import replace

from riskplanner.formats.io import jsontext
from riskplanner.formats.native import riskplan
from riskplanner.formats.task_lists.tables import Table
from riskplanner.model.project.parts import Job
from riskplanner.model.project.project import Project
from riskplanner.model.validation.decoding import job_from, project_from
from riskplanner.model.validation.errors import InputError, located

SHEET, FORECAST, MILESTONES = "riskplanner", "Forecast", "Milestone odds"
SEQUENCES, HAND_OVERS, MAX_LAGS = "Machine sequences", "Resource hand-overs", "Maximum lags"
HOLDS = "Jobs held back"
#: Those of our workbooks that hold no jobs and no resources.
OWN_SHEETS = (SHEET, FORECAST, MILESTONES, SEQUENCES, HAND_OVERS, MAX_LAGS, HOLDS)
# A job's fields that have columns of their own.
_PLAIN = "id name parent duration demands calendar constraints actual_start actual_finish done".split()


def settings_of(project: Project) -> dict[str, object]:
    """Risks and correlations name jobs, and so cannot be part of settings without them."""
    bare = replace(project, jobs=(), summaries=(), links=(), risks=(), correlations=(), runs=())
    return {"version": riskplan.VERSION, **msgspec.to_builtins(bare)}


def extras_text(job: Job | None, settings: Mapping[str, object] | None = None) -> str:
    fields = {name: value for name, value in (msgspec.to_builtins(job) or {}).items() if name not in _PLAIN}
    fields |= {"project": settings} if settings else {}
    return json.dumps(fields, ensure_ascii=False) if fields else ""


def _parse(text: str) -> dict[str, object]:
    data = jsontext.parse(text or "{}")
    if not isinstance(data, dict):
        raise InputError("the cell is not as riskplanner wrote it")
    return data


def read_settings(cells: Mapping[tuple[int, str], str], tables: Sequence[Table]) -> Project | None:
    texts = {f"row {number}, column '{SHEET}'": text for (number, _), text in cells.items() if '"project"' in text}
    texts |= {
        f"sheet '{SHEET}'": "".join(row[0][1:-1] for row in table.rows.values() if row[0].startswith("|"))
        for table in tables
        if table.name == SHEET
    }
    for place, text in texts.items():
        with located(place):
            if isinstance(settings := _parse(text).get("project"), dict):
                riskplan.check_version(settings)
                return project_from(settings)
    return None


def with_extras(job: Job, text: str) -> Job:
    rare = {
        name: value
        for name, value in _parse(text).items()
        if name != "project" and (name != "resume" or job.actual_start)
    }
    return job_from({**msgspec.to_builtins(job), **rare}) if rare else job
