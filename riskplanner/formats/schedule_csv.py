"""Schedules as CSV, for spreadsheets."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import datetime
from pathlib import Path

from riskplanner.formats.files import write_atomically
from riskplanner.formats.notation import demands_text, duration_text, links_text
from riskplanner.model.errors import InputError
from riskplanner.model.plans import priorities, waits_by_job
from riskplanner.model.result import Result

Cell = str | float | datetime | None


def as_text(text: str) -> str:
    """With an apostrophe in front of what a spreadsheet would take for a formula."""
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text


def from_text(text: str) -> str:
    """Undo `as_text`."""
    return text[1:] if as_text(text[1:]) == text else text


def _written(cell: Cell) -> str:
    if isinstance(cell, datetime):
        return cell.isoformat(sep=" ", timespec="minutes")
    if isinstance(cell, float | int):
        return f"{cell + 0.0:.6f}".rstrip("0").rstrip(".")
    return as_text(cell or "")


def write_table(path: Path, header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    """UTF-8 with a byte-order mark, without which Excel garbles every name that is not ASCII."""
    text = io.StringIO()
    csv.writer(text).writerows([header, *([_written(cell) for cell in row] for row in rows)])
    write_atomically(path, text.getvalue().encode("utf-8-sig", "replace"))


def write_schedule(result: Result, path: Path) -> None:
    if result.plan is None:
        raise InputError(f"{path}: there is no plan, and so no schedule to write")
    project, plan = result.project, result.plan
    incoming, ids, labels = project.incoming(), project.positions(), project.resource_labels()
    waits, places = waits_by_job(plan), priorities(plan)
    rows: list[dict[str, Cell]] = [
        {
            "job": job.id,
            "name": job.name,
            "start": row.start,
            "finish": row.finish,
            **({"start_date": row.start_date, "finish_date": row.finish_date} if project.start else {}),
            "duration": row.finish - row.start,
            "criticality": row.criticality,
            **{f"start_{name}": value for name, value in row.start_percentiles.items()},
            **{f"finish_{name}": value for name, value in row.finish_percentiles.items()},
            "estimate": _estimate(duration_text(job.duration)),
            "predecessors": links_text(incoming.get(job.id, ()), ids),
            "resources": demands_text(job.demands, labels),
            "priority": places.get(job.id),
            "waits_for": ", ".join(waits.get(job.id, ())),
            "not_before": plan.not_before.get(job.id),
        }
        for job, row in zip(project.jobs, result.schedule, strict=True)
    ]
    write_table(path, list(rows[0]), [list(row.values()) for row in rows])


def _estimate(text: str) -> str:
    """A spreadsheet would make a date of 4/5/9."""
    return f"pert({text.replace('/', ', ')})" if "/" in text else text
