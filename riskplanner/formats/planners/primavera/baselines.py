"""A Primavera project's baseline, which is a copy of the project.

An activity's planned (target) dates are no baseline: Primavera moves them with every update until the activity starts.
"""

from collections.abc import Mapping
from datetime import datetime
from functools import partial

from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.primavera.tables import Row, Tables
from riskplanner.formats.planners.source import Task, leave_out

#: The XML keeps baselines and their activities apart. An XER has them among the projects and theirs.
COPIES, COPIED = "BASELINE", "BASELINE_TASK"


def stated_dates(row: Row) -> tuple[datetime | None, datetime | None]:
    """An activity's start and finish, as Primavera shows them."""
    began, ended, kind = row.moment("act_start_date"), row.moment("act_end_date"), row.text("task_type")
    start = began or row.moment("early_start_date") or row.moment("restart_date") or row.moment("target_start_date")
    finish = ended or row.moment("early_end_date") or row.moment("reend_date") or row.moment("target_end_date")
    if kind in ("TT_Mile", "TT_FinMile") and not (began or ended):  # a milestone's other date means nothing
        start = finish = (start or finish) if kind == "TT_Mile" else (finish or start)
    return start, finish


def assign(tables: Tables, projects: Mapping[str, Row], tasks: Mapping[str, Task], notes: Notes) -> None:
    """Each project takes the baseline that is assigned to it, or else its only one. Activities match by their IDs."""
    copies, unused = [*tables["PROJECT"], *tables[COPIES]], {row.text("proj_id") for row in tables[COPIES]}
    for key, project in projects.items():
        own = {row.text("proj_id"): row for row in copies if key and row.text("orig_proj_id") == key}
        wanted = project.text("sum_base_proj_id")
        chosen = own.get(wanted) or (next(iter(own.values())) if len(own) == 1 else None)
        if chosen is None:
            if wanted not in ("", key) and not own:
                notes.add("the project's baseline is not in the file, and its planned dates are not taken for one")
            continue
        unused.discard(copy := chosen.text("proj_id"))
        notes.add("the baseline is", chosen.text("proj_short_name") or copy)
        rows = {row.text("task_code"): row for row in (*tables["TASK"], *tables[COPIED]) if row.text("proj_id") == copy}
        for row in tables["TASK"]:
            task, same = tasks.get(row.text("task_id")), rows.get(row.text("task_code"))
            if task and same and row.text("proj_id") == key:
                task.set_baseline(partial(stated_dates, same), notes)
    if unused:
        leave_out("baselines", notes)
