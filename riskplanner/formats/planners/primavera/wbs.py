"""Primavera's work breakdown structure as an outline."""

from collections.abc import Iterator

from riskplanner.formats.planners.primavera.projects import Projects
from riskplanner.formats.planners.primavera.tables import Row, Tables
from riskplanner.formats.planners.roster import Roster
from riskplanner.formats.planners.source import Task
from riskplanner.model.project.parts import Job
from riskplanner.model.validation import limits


def outline(by_heading: dict[str, list[Task]], tables: Tables, projects: Projects, roster: Roster) -> Iterator[Task]:
    """Headings that hold no activity go, and so does the project's own if it is the only project."""
    headings, children = tables.by("PROJWBS", "wbs_id"), dict[str, list[Row]]()
    for row in sorted(headings.values(), key=_place_among_headings):
        parent = row.text("parent_wbs_id")
        children.setdefault(parent if parent in headings and not row.flag("proj_node_flag") else "", []).append(row)

    def below(row: Row, level: int, prefix: str) -> list[Task]:
        limits.check("levels in the outline", level, limits.OUTLINE_LEVELS)
        shown = not row.flag("proj_node_flag") or len(projects.rows) > 1
        code = prefix + (row.text("wbs_short_name") or row.text("wbs_id"))
        tasks = by_heading.pop(row.text("wbs_id"), [])
        for task in tasks:
            task.level = level + shown
        for child in children.pop(row.text("wbs_id"), ()):
            tasks += below(child, level + shown, f"{code}.")
        if not tasks and row.text("proj_id") not in projects.left_out:
            tables.notes.add("a WBS heading with no activities is left out", row.text("wbs_name"))
        if tasks and shown:
            tasks.insert(0, Task(Job(id=roster.job_id(code), name=row.text("wbs_name"), duration=0), level))
        return tasks

    placed = [task for row in children.pop("", ()) for task in below(row, 0, "")]
    yield from placed
    yield from (task for tasks in by_heading.values() for task in tasks)


def _place_among_headings(row: Row) -> float:
    with row.place(f"the WBS heading '{row.text('wbs_name')}'"):
        return row.number("seq_num")
