"""Reading Primavera XER."""

from collections.abc import Iterator
from typing import Literal, cast

from msgspec.structs import replace

from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.estimates import POINTS, use_estimate
from riskplanner.formats.planners.primavera_tables import Row, read_calendar, read_tables
from riskplanner.formats.planners.roster import Roster, progress
from riskplanner.formats.planners.source import Source, Task
from riskplanner.formats.task_lists.columns import field_of
from riskplanner.model import limits
from riskplanner.model.calendars import Calendar
from riskplanner.model.errors import InputError, located
from riskplanner.model.parts import Constraint, ConstraintType, Job, Link, LinkType
from riskplanner.model.project import Project

_TABLES = set("PROJECT CALENDAR SCHEDOPTIONS PROJWBS TASK TASKPRED RSRC RSRCRATE TASKRSRC UDFTYPE UDFVALUE".split())
_CONSTRAINTS: dict[str, ConstraintType] = {
    "CS_MSO": "must-start",
    "CS_MANDSTART": "must-start",
    "CS_MEO": "must-finish",
    "CS_MANDFIN": "must-finish",
    "CS_MSOA": "start-no-earlier",
    "CS_MSOB": "start-no-later",
    "CS_MEOA": "finish-no-earlier",
    "CS_MEOB": "finish-no-later",
}
_LAG_CALENDARS: dict[str, Literal["successor", "project"]] = {
    "rcal_successor": "successor",
    "rcal_projdefault": "project",
}
_NO_ROW = Row(0, {})


def recognises(text: str) -> bool:
    return text.lstrip('" \n\t').startswith("ERMHDR")


def read(text: str, notes: Notes) -> Source:
    return _Reader(read_tables(text, _TABLES, notes), notes).source()


class _Reader:
    def __init__(self, tables: dict[str, list[Row]], notes: Notes) -> None:
        self._tables, self._notes = tables, notes
        for name, meaning in (
            ("PROJECT", "dates come from the activities"),
            ("CALENDAR", "weeks are Monday to Friday, 8 hours a day"),
            ("TASKPRED", "there are no links"),
        ):
            if not tables[name]:
                notes.add(f"the file has no {name} table, so {meaning}")
        used = {row.text("proj_id") for row in tables["TASK"]}
        projects = [row for row in tables["PROJECT"] if row.text("proj_id") in used] or tables["PROJECT"]
        self._projects = [row for row in projects if row.flag("export_flag", default=True)] or projects
        self._left_out = {row.text("proj_id") for row in projects if row not in self._projects}
        self._head = next(iter(self._projects), _NO_ROW)
        self._options = next(
            (row for row in tables["SCHEDOPTIONS"] if row.text("proj_id") in ("", self._head.text("proj_id"))), _NO_ROW
        )

        rows, self._calendars = self._by("CALENDAR", "clndr_id"), dict[str, Calendar]()
        for key, row in rows.items():
            with located(f"line {row.line}, calendar '{row.text('clndr_name')}'"):
                self._calendars[key] = read_calendar(row, rows.get(row.text("base_clndr_id")), notes)
        own = self._head.text("clndr_id")
        own = (
            own
            if own in rows
            else next((key for key, row in rows.items() if row.flag("default_flag")), next(iter(rows), ""))
        )
        self._own = self._calendars.get(own, Calendar())
        self._hours = self._own.usual_day() / 60
        if own in rows and (stated := rows[own].number("day_hr_cnt", self._hours)) != self._hours:
            notes.add(
                f"durations are in days of {self._hours:g} hours, "
                f"as the calendar's shifts have, though it states {stated:g}"
            )
        self._roster = Roster(self._own, notes)

    def _by(self, table: str, key: str) -> dict[str, Row]:
        return {row.text(key): row for row in self._tables[table]}

    def source(self) -> Source:
        source, tasks, notes = Source(Project(jobs=())), dict[str, Task](), self._notes
        rows = [row for row in self._tables["TASK"] if row.text("proj_id") not in self._left_out]
        by_heading: dict[str, list[Task]] = {}
        for row in rows:
            with located(f"line {row.line}, activity {row.text('task_code')}"):
                if row.text("task_type") in ("TT_LOE", "TT_WBS"):
                    notes.add(
                        "a level-of-effort or WBS activity drives nothing and is left out, "
                        "with its links and resources",
                        row.text("task_code"),
                    )
                else:
                    tasks[row.text("task_id")] = task = self._task(row)
                    by_heading.setdefault(row.text("wbs_id"), []).append(task)
        for task in self._outline(by_heading):
            source.add(task)
        self._assign(tasks)
        self._estimate(tasks)
        passive = {row.text("task_id") for row in rows} - tasks.keys()
        for row in self._tables["TASKPRED"]:
            if row.text("pred_task_id") not in passive and row.text("task_id") not in passive:
                with located(f"line {row.line}, a link"):
                    source.links += filter(None, [self._link(row, tasks)])
        self._set_dates(source)
        return source

    def _set_dates(self, source: Source) -> None:
        with located(f"line {self._head.line}, the project"):
            starts = list(filter(None, (row.moment("plan_start_date") for row in self._projects)))
            statuses = set(filter(None, (row.moment("last_recalc_date") for row in self._projects)))
            due = self._head.moment("plan_end_date")
        starts = starts or list(filter(None, (task.start for task in source.tasks))) or list(statuses)
        if len(self._projects) > 1:
            self._notes.add(
                "the file's projects are joined into one, with the earliest status date and the first one's options"
            )
        if self._left_out:
            self._notes.add("baseline and external projects in the file are left out")
        heading = next(
            (
                row
                for row in self._tables["PROJWBS"]
                if row.flag("proj_node_flag") and row.text("proj_id") == self._head.text("proj_id")
            ),
            _NO_ROW,
        )
        rule = _LAG_CALENDARS.get(self._options.text("sched_calendar_on_relationship_lag").lower(), "predecessor")
        settings = self._roster.settings(
            heading.text("wbs_name") or self._head.text("proj_short_name"), 60 * self._hours
        )
        source.opening = min(starts, default=None)
        start = source.opening and source.opening.date()
        source.settings = replace(settings, lag_calendar=rule, start=start, status_date=min(statuses, default=None))
        source.due = due

    def _task(self, row: Row) -> Task:
        status, kind = row.text("status_code"), row.text("task_type")
        whole = row.number("target_drtn_hr_cnt", row.number("remain_drtn_hr_cnt"))
        rest = row.number("remain_drtn_hr_cnt", whole)
        began, ended = row.moment("act_start_date"), row.moment("act_end_date")
        start = began or row.moment("early_start_date") or row.moment("target_start_date")
        finish = ended or row.moment("early_end_date") or row.moment("target_end_date")
        is_begun = bool(began or ended) or status in ("TK_Active", "TK_Complete")
        hours = 0 if kind in ("TT_Mile", "TT_FinMile") else max(whole, rest) if is_begun else rest
        dates = ((row.text(f"cstr_type{n}"), row.moment(f"cstr_date{n}")) for n in ("", "2"))
        job = Job(
            id=self._roster.job_id(row.text("task_code") or row.text("task_id")),
            name=row.text("task_name"),
            duration=hours / self._hours,
            calendar=self._roster.calendar_id(self._calendars.get(row.text("clndr_id"), self._own)),
            milestone="start" if kind == "TT_Mile" else "finish",
            constraints=tuple(
                Constraint(type=_CONSTRAINTS[name], date=when) for name, when in dates if name in _CONSTRAINTS and when
            ),
        )
        if is_begun:
            is_over = status == "TK_Complete" or ended is not None
            job = progress(
                job,
                start,
                (ended or start if not hours else finish) if is_over else None,
                done=1 - rest / hours if hours else 0,
                resume=row.moment("resume_date"),
            )
        task = Task(job, start=start, finish=finish)
        if self._calendars and row.text("clndr_id") not in self._calendars:
            self._notes.add_job("a job whose calendar is not in the file has the project's", job.id)
            task.cause = "its calendar is not in the file"
        if "CS_ALAP" in (row.text("cstr_type"), row.text("cstr_type2")):
            task.pinned = "as late as possible"
        if row.text("external_early_start_date"):
            task.pinned = "linked from another project"
        if row.text("expect_end_date") and not job.actual_finish:
            self._notes.add_job("an expected finish is dropped, and the remaining duration used", job.id)
        return task

    def _outline(self, by_heading: dict[str, list[Task]]) -> Iterator[Task]:
        """Headings that hold no activity go, and so does the project's own if it is the only project."""
        headings, children = self._by("PROJWBS", "wbs_id"), dict[str, list[Row]]()
        for row in sorted(headings.values(), key=lambda each: each.number("seq_num")):
            parent = row.text("parent_wbs_id")
            children.setdefault(parent if parent in headings and not row.flag("proj_node_flag") else "", []).append(row)

        def below(row: Row, level: int, prefix: str) -> list[Task]:
            limits.check("levels in the outline", level, limits.OUTLINE_LEVELS)
            shown = not row.flag("proj_node_flag") or len(self._projects) > 1
            code = prefix + (row.text("wbs_short_name") or row.text("wbs_id"))
            tasks = by_heading.pop(row.text("wbs_id"), [])
            for task in tasks:
                task.level = level + shown
            for child in children.pop(row.text("wbs_id"), ()):
                tasks += below(child, level + shown, f"{code}.")
            if not tasks and row.text("proj_id") not in self._left_out:
                self._notes.add("a WBS heading with no activities is left out", row.text("wbs_name"))
            if tasks and shown:
                tasks.insert(0, Task(Job(id=self._roster.job_id(code), name=row.text("wbs_name"), duration=0), level))
            return tasks

        placed = [task for row in children.pop("", ()) for task in below(row, 0, "")]
        yield from placed
        yield from (task for tasks in by_heading.values() for task in tasks)

    def _assign(self, tasks: dict[str, Task]) -> None:
        rates: dict[str, list[float]] = {}
        for row in sorted(self._tables["RSRCRATE"], key=lambda each: each.text("start_date")):
            with located(f"line {row.line}"):
                rates.setdefault(row.text("rsrc_id"), []).append(row.number("max_qty_per_hr", 1))
        ids, rows, kinds = {}, self._by("RSRC", "rsrc_id"), self._by("TASK", "task_id")
        for key, row in rows.items():
            name = row.text("rsrc_name") or row.text("rsrc_short_name")
            if row.text("rsrc_type") == "RT_Mat":
                self._notes.add("a material resource limits nothing and is left out", name)
                continue
            if len(set(rates.get(key, ()))) != 1:
                self._notes.add(
                    "a capacity that changes over time is taken at its last value"
                    if key in rates
                    else "a capacity that the file does not give is taken as 1",
                    name,
                )
            with located(f"line {row.line}, resource '{name}'"):
                ids[key] = self._roster.add_resource(name, rates.get(key, [1])[-1])
        for row in self._tables["TASKRSRC"]:
            task, key = tasks.get(row.text("task_id")), row.text("rsrc_id")
            if task is not None and key not in rows:
                self._notes.add_job(
                    "an assignment of a role, or of a resource that is not in the file, is dropped", task.job.id
                )
            if task is None or key not in ids:
                continue
            with located(f"line {row.line}, an assignment"):
                if units := task.job.demands.get(ids[key], 0) + row.number("target_qty_per_hr", 1):
                    task.job = replace(task.job, demands={**task.job.demands, ids[key]: round(units, 9)})
            activity = kinds[row.text("task_id")]
            theirs = self._calendars.get(rows[key].text("clndr_id"))
            if theirs and theirs.anonymous() != self._calendars.get(activity.text("clndr_id"), self._own).anonymous():
                self._notes.add("a resource calendar is not applied", ids[key])
                if activity.text("task_type") == "TT_Rsrc":
                    task.cause = f"the calendar of its resource '{ids[key]}' is not applied"

    def _estimate(self, tasks: dict[str, Task]) -> None:
        """From user-defined number fields with telling names. Their values are taken as days."""
        meanings = {
            key: field_of(row.text("udf_type_label"))
            for key, row in self._by("UDFTYPE", "udf_type_id").items()
            if row.text("table_name") == "TASK"
        }
        points: dict[str, dict[str, float]] = {}
        for row in self._tables["UDFVALUE"]:
            point = meanings.get(row.text("udf_type_id"))
            if point in POINTS and row.text("fk_id") in tasks and row.text("udf_number"):
                with located(f"line {row.line}"):
                    points.setdefault(row.text("fk_id"), {})[point] = row.number("udf_number")
            else:
                self._notes.add("tables that do not bear on dates are not imported", "UDFVALUE")
        for key, own in points.items():
            use_estimate(tasks[key], own, self._notes)

    def _link(self, row: Row, tasks: dict[str, Task]) -> Link | None:
        before, after = tasks.get(row.text("pred_task_id")), tasks.get(row.text("task_id"))
        if before is None or after is None:
            for task in filter(None, (before, after)):
                self._notes.add_job("a link to or from an activity that is not in the file is dropped", task.job.id)
            if after is not None:
                after.pinned = "linked from another project"
            return None
        kind = row.text("pred_type").rstrip("0123456789").removeprefix("PR_") or "FS"
        if kind not in ("FS", "SS", "FF", "SF"):
            raise InputError(f"pred_type is '{row.text('pred_type')}', not PR_FS, PR_SS, PR_FF or PR_SF")
        if (
            self._options.flag("sched_progress_override")
            and after.job.actual_start
            and not before.job.actual_finish
            and kind[1] == "S"
        ):
            self._notes.add_job(
                "under progress override, a link into a job that started out of turn is dropped", after.job.id
            )
            return None
        link, hours = (
            Link(predecessor=before.job.id, successor=after.job.id, type=cast(LinkType, kind)),
            row.number("lag_hr_cnt"),
        )
        if hours and self._options.text("sched_calendar_on_relationship_lag").lower() == "rcal_24hour":
            return replace(link, lag=hours / 24, lag_unit="elapsed")
        return replace(link, lag=hours / self._hours)
