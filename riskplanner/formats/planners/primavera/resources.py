"""The resources and assignments in Primavera's tables."""

from collections.abc import Mapping
from datetime import datetime

from msgspec.structs import replace

from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.availability import Period, constant_capacity
from riskplanner.formats.planners.primavera.tables import Row, Tables
from riskplanner.formats.planners.roster import Roster
from riskplanner.formats.planners.source import Task, leave_out
from riskplanner.model.time.calendars import Calendar


def assign(tables: Tables, tasks: Mapping[str, Task], roster: Roster) -> None:
    """`tasks` are by their key in the tables."""
    rows, activities, notes = tables.by("RSRC", "rsrc_id"), tables.by("TASK", "task_id"), tables.notes
    needs: dict[str, dict[str, float]] = {}
    for row in tables["TASKRSRC"]:
        task, key = tasks.get(row.text("task_id")), row.text("rsrc_id")
        if row.has_amount("target_cost", "remain_cost", "act_reg_cost", "act_ot_cost"):
            leave_out("costs", notes)
        if task is not None and key not in rows:
            notes.add_job("an assignment of a role, or of a resource that is not in the file, is dropped", task.job.id)
        elif task is not None and rows[key].text("rsrc_type") != "RT_Mat":
            with row.place(f"an assignment of activity {task.job.id}"):
                own, task_row = needs.setdefault(key, {}), activities[row.text("task_id")]
                own[row.text("task_id")] = own.get(row.text("task_id"), 0) + _units(row, task_row)
                if task.job.takes_time and _is_uneven(row, task_row):
                    notes.add_job(
                        "a resource that works on part of a job, or unevenly, is held throughout", task.job.id
                    )

    periods, calendars = _periods(tables), dict[str, dict[str, Calendar]]()
    for key, row in rows.items():
        name = row.text("rsrc_name") or row.text("rsrc_short_name")
        if row.text("rsrc_notes").strip("\xef\xbb\xbf\ufeff"):
            leave_out("notes", notes)
        if row.text("rsrc_type") == "RT_Mat":
            notes.add("a material resource limits nothing and is left out", name)
            continue
        users = {activity: units for activity, units in needs.get(key, {}).items() if units}
        with row.place(f"resource '{name}'"):
            capacity = _capacity(name, row, periods.get(key, []), [tasks[each] for each in users], notes)
            resource = roster.add_resource(name, capacity)
            for activity, units in users.items():
                job = tasks[activity].job
                tasks[activity].job = replace(job, demands={**job.demands, resource: round(units, 9)})
        if users and (theirs := tables.calendar(row.text("clndr_id"))):
            for activity in users:
                calendars.setdefault(activity, {})[resource] = theirs
    for activity, of_resources in calendars.items():
        _use_calendars(tasks[activity], activities[activity], of_resources, roster)


def _units(assignment: Row, activity: Row) -> float:
    """With no rate in the file, its work is spread over the activity."""
    hours = activity.number("target_drtn_hr_cnt")
    return assignment.number("target_qty_per_hr", assignment.number("target_qty", hours) / hours if hours else 1)


def _is_uneven(assignment: Row, activity: Row) -> bool:
    if assignment.has_amount("target_lag_drtn_hr_cnt", "curv_id", "target_crv"):
        return True
    whole = assignment.number("target_qty_per_hr") * activity.number("target_drtn_hr_cnt")
    return 0 < assignment.number("target_qty") < 0.95 * whole


def _periods(tables: Tables) -> dict[str, list[Period]]:
    """A rate holds until the next one does, and the first from the beginning."""
    rates: dict[str, list[tuple[datetime, float]]] = {}
    for row in tables["RSRCRATE"]:
        if row.has_amount("cost_per_qty"):
            leave_out("costs", tables.notes)
        with row.place("a resource's rate"):
            rate = (row.moment("start_date") or datetime.min, row.number("max_qty_per_hr", 1))
        rates.setdefault(row.text("rsrc_id"), []).append(rate)
    periods = {}
    for key, own in rates.items():
        own.sort()
        changes = [datetime.min, *(since for since, _ in own[1:]), datetime.max]
        periods[key] = [Period(changes[place], changes[place + 1], units) for place, (_, units) in enumerate(own)]
    return periods


def _capacity(name: str, row: Row, periods: list[Period], users: list[Task], notes: Notes) -> float:
    if periods:
        return constant_capacity(name, periods, users, notes)
    if not row.text("max_qty_per_hr"):
        is_shared = sum(task.job.takes_time for task in users) > 1
        notes.add("a capacity that the file does not give is taken as 1", name, decisive=is_shared)
    return row.number("max_qty_per_hr", 1)


def _use_calendars(task: Task, activity: Row, of_resources: dict[str, Calendar], roster: Roster) -> None:
    """Primavera too heeds them only for a resource-dependent activity."""
    own = roster.calendar(task.job.calendar)
    if activity.text("task_type") == "TT_Rsrc":
        is_shared = len({each.anonymous() for each in of_resources.values()}) == 1
        roster.give_calendar(task, None if is_shared else own, of_resources)
        return
    for resource, calendar in of_resources.items():
        if calendar.anonymous() != own.anonymous():
            roster.notes.add("a resource calendar is not applied", resource)
