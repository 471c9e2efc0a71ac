"""Reading Primavera's tables, from its XER or its XML."""

from collections.abc import Iterator
from typing import cast

from msgspec.structs import replace

from riskplanner.formats.planners.bridges import Network
from riskplanner.formats.planners.estimates import POINTS, Estimates
from riskplanner.formats.planners.primavera import baselines
from riskplanner.formats.planners.primavera import codes as primavera_codes
from riskplanner.formats.planners.primavera import progress as primavera_progress
from riskplanner.formats.planners.primavera import resources as primavera_resources
from riskplanner.formats.planners.primavera.projects import Projects
from riskplanner.formats.planners.primavera.tables import NO_ROW, Row, Tables
from riskplanner.formats.planners.primavera.wbs import outline
from riskplanner.formats.planners.roster import Roster, progress
from riskplanner.formats.planners.shifts import after_work, work_between
from riskplanner.formats.planners.source import Source, Task, leave_out
from riskplanner.model.project.parts import Constraint, ConstraintType, Job, Link, LinkType
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import Calendar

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
_TYPES = ("", "TT_Task", "TT_Rsrc", "TT_Mile", "TT_FinMile")
_STATUSES = ("", "TK_NotStart", "TK_Active", "TK_Complete")


def read(tables: Tables) -> Source:
    return _Reader(tables).source()


class _Reader:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._notes = notes = tables.notes
        if not tables["PROJECT"]:
            notes.add("the file has no PROJECT table, so dates come from the activities")
        if not tables["CALENDAR"]:
            notes.add("the file has no CALENDAR table, so weeks are Monday to Friday, 8 hours a day", decisive=True)
        self._projects = Projects(tables)

        rows, own = tables.by("CALENDAR", "clndr_id"), self._projects.head.text("clndr_id")
        if own not in rows:
            own = next((key for key, row in rows.items() if row.flag("default_flag")), next(iter(rows), ""))
        self._own = tables.calendar(own) or Calendar()
        self._hours = self._own.usual_day() / 60
        with rows.get(own, NO_ROW).place("the project's calendar"):
            stated = rows.get(own, NO_ROW).number("day_hr_cnt", self._hours)
        if stated != self._hours:
            notes.add(
                f"durations are in days of {self._hours:g} hours, "
                f"as the calendar's shifts have, though it states {stated:g}"
            )
        self._roster = Roster(self._own, notes)

    def source(self) -> Source:
        source, tasks, notes = Source(Project(jobs=())), dict[str, Task](), self._notes
        rows = [row for row in self._tables["TASK"] if row.text("proj_id") not in self._projects.left_out]
        by_heading: dict[str, list[Task]] = {}
        by_project: dict[Row, list[Task]] = {}
        passive = set()
        for row in rows:
            with row.place(f"activity {row.text('task_code')}"):
                if row.text("task_type") in ("TT_LOE", "TT_WBS"):
                    passive.add(row.text("task_id"))
                    notes.add(
                        "a level-of-effort or WBS activity drives nothing and is left out, "
                        "with its links and resources",
                        row.text("task_code"),
                    )
                else:
                    tasks[row.text("task_id")] = task = self._task(row)
                    by_heading.setdefault(row.text("wbs_id"), []).append(task)
                    project = self._projects.rows.get(row.text("proj_id"), self._projects.head)
                    by_project.setdefault(project, []).append(task)
        for task in outline(by_heading, self._tables, self._projects, self._roster):
            source.add(task)
        primavera_resources.assign(self._tables, tasks, self._roster)
        self._estimate(tasks)
        primavera_codes.assign(self._tables, tasks)
        baselines.assign(self._tables, self._projects.rows, tasks, notes)
        for row in self._tables["TASKPRED"]:
            if row.text("pred_task_id") not in passive and row.text("task_id") not in passive:
                with row.place("a link"):
                    source.links += filter(None, [self._link(row, tasks)])
        source.settings = self._roster.settings(self._projects.name(), 60 * self._hours)
        self._projects.set_dates(source, by_project or {self._projects.head: []})
        rules: dict[str, primavera_progress.Rules] = {}
        for project, own in by_project.items():
            with project.place("the project's options"):
                theirs = primavera_progress.rules_of(project, self._projects.options_of(project))
            rules |= {task.job.id: theirs for task in own}
        primavera_progress.apply_rules(Network(source, self._roster), rules)
        return source

    def _task(self, row: Row) -> Task:
        status, kind = row.text("status_code"), row.text("task_type")
        began, ended = row.moment("act_start_date"), row.moment("act_end_date")
        restart = row.moment("early_start_date") or row.moment("restart_date")
        start, finish = baselines.stated_dates(row)
        calendar, name = self._tables.calendar(row.text("clndr_id")), row.text("task_code") or row.text("task_id")
        job = Job(
            id=self._roster.job_id(name),
            name=row.text("task_name"),
            duration=0,
            calendar=self._roster.calendar_id(calendar or self._own),
            milestone="start" if kind == "TT_Mile" else "finish",
        )
        task = Task(job, start=start, finish=finish)
        is_begun = bool(began or ended) or status in ("TK_Active", "TK_Complete")
        whole = row.number("target_drtn_hr_cnt", row.number("remain_drtn_hr_cnt"))
        rest = row.number("remain_drtn_hr_cnt", whole)
        if kind in ("TT_Mile", "TT_FinMile"):
            whole = rest = 0
        elif not row.text("target_drtn_hr_cnt") and not row.text("remain_drtn_hr_cnt"):
            whole = rest = self._roster.missing_minutes(task) / 60
        hours = max(whole, rest) if is_begun else rest
        task.job = replace(job, duration=hours / self._hours, constraints=tuple(self._constraints(row, task)))
        if is_begun:
            is_over = status == "TK_Complete" or ended is not None
            task.job = progress(
                task.job,
                start if began or hours else ended or start,
                (ended or start if not hours else finish) if is_over else None,
                done=1 - rest / hours if hours else 0,
                resume=row.moment("resume_date"),
            )
            task.restart = finish and after_work(calendar or self._own, finish, -60 * rest)
            if not is_over and began and restart and work_between(calendar or self._own, restart, began) > 1:
                task.cause = "the file has its remaining work begin before its actual start"
            if not task.job.actual_start:
                self._notes.add_job("progress with no date is dropped", job.id, decisive=True)
        if not is_begun and not row.text("early_start_date") and row.text("restart_date"):
            task.cause = "Primavera has not scheduled it, so the file has only the dates that it was entered with"
        if calendar is None and self._tables["CALENDAR"]:
            self._notes.add_job("a job whose calendar is not in the file has the project's", job.id, decisive=True)
            task.cause = "its calendar is not in the file"
        if row.text("external_early_start_date"):
            task.pinned = "linked from another project"
        if not task.job.actual_finish:
            self._note_the_rest(row, task)
        return task

    def _constraints(self, row: Row, task: Task) -> Iterator[Constraint]:
        for number in ("", "2"):
            name, when = row.text(f"cstr_type{number}"), row.moment(f"cstr_date{number}")
            if name == "CS_ALAP":
                task.pinned = "as late as possible"
            elif name in _CONSTRAINTS and when:
                yield Constraint(type=_CONSTRAINTS[name], date=when)
            elif name:
                text = "a constraint with no date, or of an unknown type, is dropped"
                self._notes.add_job(text, task.job.id, decisive=True)

    def _note_the_rest(self, row: Row, task: Task) -> None:
        levelled = not task.job.actual_start and (row.moment("restart_date") or task.start) != task.start
        if row.text("task_type") not in _TYPES or row.text("status_code") not in _STATUSES:
            text = "an activity of an unknown type or status is read by its duration and its actual dates"
            self._notes.add_job(text, task.job.id, decisive=True)
        if row.text("expect_end_date"):
            self._notes.add_job("an expected finish is dropped, and the remaining duration used", task.job.id)
        if row.text("suspend_date") and not row.text("resume_date"):
            self._notes.add_job("a suspended job with no date to resume goes on", task.job.id)
        if levelled:
            self._notes.add_job("a delay from resource levelling is dropped, and the early dates are used", task.job.id)
        if row.text("priority_type") not in ("", "PT_Normal"):
            leave_out("levelling priorities", self._notes)

    def _estimate(self, tasks: dict[str, Task]) -> None:
        kinds, fields = self._tables.by("UDFTYPE", "udf_type_id"), dict[str, list[tuple[str, str]]]()
        for row in self._tables["TASK"]:  # the XML has fields for them, which are the duration until they are set
            hours = {point: row.text(point) for point in POINTS if row.text(point)}
            if len(set(hours.values())) > 1 and row.text("task_id") in tasks:
                fields[row.text("task_id")] = [(point, f"{text} h") for point, text in hours.items()]
        for row in self._tables["UDFVALUE"]:
            kind = kinds.get(row.text("udf_type_id"), NO_ROW)
            if kind.text("table_name") == "TASK" and row.text("fk_id") in tasks:
                text = "" if kind.text("logical_data_type") == "FT_MONEY" else row.text("udf_number")
                fields.setdefault(row.text("fk_id"), []).append(
                    (kind.text("udf_type_label"), text or row.text("udf_text"))
                )
            else:
                leave_out("custom fields", self._notes)
        estimates = Estimates(self._notes)
        for key, own in fields.items():
            estimates.use(tasks[key], own, 60 * self._hours)

    def _link(self, row: Row, tasks: dict[str, Task]) -> Link | None:
        before, after = tasks.get(row.text("pred_task_id")), tasks.get(row.text("task_id"))
        if before is None or after is None:
            for task in filter(None, (before, after)):
                self._notes.add_job("a link to or from an activity that is not in the file is dropped", task.job.id)
            if not (row.text("pred_task_id") and row.text("task_id")):
                self._notes.add("a link that does not say which activities it joins is dropped", decisive=True)
            if after is not None:
                after.pinned = "linked from another project"
            return None
        if row.text("comments"):
            leave_out("notes", self._notes)
        kind = row.text("pred_type").rstrip("0123456789").removeprefix("PR_") or "FS"
        if kind not in ("FS", "SS", "FF", "SF"):
            raise row.wrong("pred_type", "one of the four types of link")
        link = Link(predecessor=before.job.id, successor=after.job.id, type=cast(LinkType, kind))
        hours = row.number("lag_hr_cnt")
        if hours and self._projects.lag_option == "rcal_24hour":
            return replace(link, lag=hours / 24, lag_unit="elapsed")
        return replace(link, lag=hours / self._hours)
