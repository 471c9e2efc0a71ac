"""Which of the projects in Primavera's tables are read, and how they are joined into one."""

from collections import Counter
from datetime import datetime
from typing import Literal

from msgspec.structs import replace

from riskplanner.formats.planners.primavera.tables import NO_ROW, Row, Tables
from riskplanner.formats.planners.source import Floor, Source, Task

_LAG_CALENDARS: dict[str, Literal["successor", "project"]] = {
    "rcal_successor": "successor",
    "rcal_projdefault": "project",
}
_LAG_OPTION = "sched_calendar_on_relationship_lag"


class Projects:
    """The largest is the `head`: it gives the name, the calendar and the calendar of lags."""

    def __init__(self, tables: Tables) -> None:
        self._tables, self._notes = tables, tables.notes
        rows, sizes = self._tables["PROJECT"], Counter(row.text("proj_id") for row in self._tables["TASK"])
        filled = [row for row in rows if sizes[row.text("proj_id")]] or rows
        keys = {row.text("proj_id") for row in filled}
        own = [row for row in filled if row.flag("export_flag", default=True) and row.text("orig_proj_id") not in keys]
        self.rows = {row.text("proj_id"): row for row in own or filled}
        self.left_out = keys - self.rows.keys()
        self.head = max(self.rows.values(), key=lambda row: sizes[row.text("proj_id")], default=NO_ROW)
        for row in rows:
            if row.text("proj_id") not in self.rows:
                kind = "the work of a baseline or external project" if row in filled else "a project with no activities"
                self._notes.add(f"{kind} is left out", row.text("proj_short_name"))
        self._options = tables.by("SCHEDOPTIONS", "proj_id")
        self.lag_option = self.options_of(self.head).text(_LAG_OPTION).lower()

    def options_of(self, project: Row) -> Row:
        """Projects that were scheduled together have one row between them."""
        keys = (project.text("proj_id"), self.head.text("proj_id"), *self.rows, "")
        return next((self._options[key] for key in keys if key in self._options), NO_ROW)

    def name(self) -> str:
        key = self.head.text("proj_id")
        tops = (row for row in self._tables["PROJWBS"] if row.flag("proj_node_flag") and row.text("proj_id") == key)
        return next(tops, NO_ROW).text("wbs_name") or self.head.text("proj_short_name")

    def set_dates(self, source: Source, by_project: dict[Row, list[Task]]) -> None:
        dates = {}
        for row in by_project:
            with row.place("the project"):
                dates[row] = [row.moment(name) for name in ("plan_start_date", "last_recalc_date", "plan_end_date")]
        starts, statuses, dues = ([*filter(None, column)] for column in zip(*dates.values(), strict=True))
        unfinished = [dates[row][1] for row, own in by_project.items() if not all(t.job.actual_finish for t in own)]
        status = min(filter(None, unfinished), default=max(statuses, default=None))
        source.opening = min(starts or [task.start for task in source.tasks if task.start] or statuses, default=None)
        source.due = max(dues) if len(dues) == len(dates) else None
        if len(by_project) > 1:
            self._note_joining(by_project, has_dues=bool(dues), due=source.due)
            if status and max(statuses) > status:
                status = self._shared_status(source, status, {row: own[1] for row, own in dates.items()}, by_project)
            now = max(filter(None, (source.opening, status)), default=None)
            for row, (start, data_date, _) in dates.items():
                _keep_own_dates(by_project[row], start, data_date, now)
        source.settings = replace(
            source.settings,
            lag_calendar=_LAG_CALENDARS.get(self.lag_option, "predecessor"),
            start=source.opening and source.opening.date(),
            status_date=status,
        )

    def _shared_status(
        self, source: Source, earliest: datetime, data_dates: dict[Row, datetime | None], tasks: dict[Row, list[Task]]
    ) -> datetime | None:
        """One that no true actual date is after. If the earliest is not that, each job is held by its own."""
        actuals = [(each, row, task.job) for row in tasks for task in tasks[row] if (each := _last_actual(task))]
        if all(moment <= earliest for moment, *_ in actuals):
            self._notes.add(f"the status date is {earliest:%Y-%m-%d}, the earliest data date with work left")
            return earliest
        for moment, row, job in actuals:
            if moment.date() > (data_dates[row] or moment).date():
                text = "an actual date after its own project's data date is taken as it stands"
                self._notes.add_job(text, job.id, decisive=True)
        source.tentative_status = max(filter(None, data_dates.values()))
        return None

    def _note_joining(self, by_project: dict[Row, list[Task]], *, has_dues: bool, due: datetime | None) -> None:
        for row in by_project:
            name = row.text("proj_short_name")
            self._notes.add("the file's projects are joined into one, each with its own start and data date", name)
            if self.options_of(row).text(_LAG_OPTION).lower() != self.lag_option:
                self._notes.add("lags run on the calendar that the largest project has chosen", name, decisive=True)
        if has_dues:
            fate = f"the latest, {due:%Y-%m-%d}, is the deadline" if due else "there is no deadline, as some have none"
            self._notes.add(f"of the dates by which the projects must finish, {fate}")


def _last_actual(task: Task) -> datetime | None:
    return task.job.actual_finish or task.job.actual_start


def _keep_own_dates(tasks: list[Task], start: datetime | None, status: datetime | None, now: datetime | None) -> None:
    """For one of several projects, where `now` is when the work of the whole can go on."""
    opening = max(filter(None, (start, status)), default=None)
    if opening is None or now is None or opening <= now:
        return
    for task in tasks:
        task.floor, job = Floor(opening, "its own project's start or data date"), task.job
        if status and status > now and job.actual_start and not job.actual_finish:
            task.job = replace(job, resume=max(status, job.resume or job.actual_start))
