"""Reading MS Project XML."""

import re
from collections.abc import Iterator
from datetime import datetime

from msgspec.structs import replace

from riskplanner.formats.io import jsontext
from riskplanner.formats.io.xmltext import Document
from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.availability import Period, constant_capacity
from riskplanner.formats.planners.bridges import Network
from riskplanner.formats.planners.estimates import POINTS, Estimates
from riskplanner.formats.planners.fields import Fields
from riskplanner.formats.planners.msproject import calendars
from riskplanner.formats.planners.msproject import links as msproject_links
from riskplanner.formats.planners.msproject.codes import OUTLINE_FIELDS, TEXT_FIELDS
from riskplanner.formats.planners.msproject.progress import Progress
from riskplanner.formats.planners.msproject.records import Records, ResourceRecord, TaskRecord, minutes_in, minutes_of
from riskplanner.formats.planners.roster import Roster
from riskplanner.formats.planners.source import Floor, Source, Task, leave_out
from riskplanner.model.project.parts import Constraint, ConstraintType, Job, Link, LinkType, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import DAY, ELAPSED, Calendar
from riskplanner.model.uncertainty.overrun import Overrun
from riskplanner.model.validation.decoding import project_from
from riskplanner.model.validation.errors import InputError, located

NAMESPACE = "http://schemas.microsoft.com/project"
LINK_TYPES: tuple[LinkType, ...] = ("FF", "FS", "SF", "SS")
CONSTRAINT_TYPES: dict[int, ConstraintType] = {
    2: "must-start",
    3: "must-finish",
    4: "start-no-earlier",
    5: "start-no-later",
    6: "finish-no-earlier",
    7: "finish-no-later",
}
#: Duration1 to Duration3, which hold three-point estimates by custom; and Text30, where exports keep our ids.
ESTIMATE_FIELDS = dict(zip(("188743783", "188743784", "188743785"), POINTS, strict=True))
ID_FIELD, ID_ALIAS = "188744016", "riskplanner ID"
#: Text29 of the first task has the project's overrun, as JSON.
OVERRUN_FIELD, OVERRUN_ALIAS = "188744015", "riskplanner overrun"

_AS_LATE_AS_POSSIBLE, _WORK_RESOURCE = 1, 1
_NO_RESOURCE = ("", "0", "-1", "-65535")
# Flag1 to 20 and Cost1 to 10, whose numbers are no durations whatever the field is called.
_NO_TIMES = {
    str(188743000 + number)
    for first, count in ((752, 10), (972, 10), (786, 3), (938, 7))
    for number in range(first, first + count)
}


def _is_elapsed(fields: Fields, name: str) -> bool:
    return fields.number(name) % 32 in (4, 6, 8, 10, 12)


def _title(fields: Fields) -> str:
    return f"{fields.text('ID') or fields.text('UID')} '{fields.text('Name')}'"


def read(document: Document, notes: Notes) -> Source:
    return _Reader(Records(document, notes), notes).source()


class _Reader:
    def __init__(self, records: Records, notes: Notes) -> None:
        self._records, self._head, self._notes = records, records.head, notes
        self._calendars: dict[str, Calendar] = {}
        own = self._head.text("CalendarUID")
        if own not in records.calendars:
            known, own = own, next(iter(records.calendars), "")
            if known not in ("", "-1") or not own:
                taken = f"'{records.calendars[own].name}' is" if own else "weeks of five 8-hour days are"
                notes.add(f"the project's calendar is not in the file, so {taken} used")
        self._own = self._calendar(own)
        self._roster, self._estimates = Roster(self._own, notes), Estimates(notes)
        self._field_names = ESTIMATE_FIELDS | TEXT_FIELDS | OUTLINE_FIELDS | records.aliases
        self._code_names = {self._field_names[field] for field in (*TEXT_FIELDS, *OUTLINE_FIELDS)}
        self._day = self._head.number("MinutesPerDay") or 480
        self._resources = self._add_resources()
        self._baseline, *others = sorted({number for task in records.tasks for number in task.baselines}) or [0]
        if self._baseline:
            notes.add("the baseline is", f"Baseline {self._baseline}")
        if others:
            leave_out("further baselines", notes)

    def _calendar(self, uid: str) -> Calendar:
        if uid not in self._calendars:
            self._calendars[uid] = calendars.resolve(uid, self._records.calendars, self._notes)
        return self._calendars[uid]

    def source(self) -> Source:
        head, notes = self._head, self._notes
        source = Source(Project(jobs=()), opening=head.moment("StartDate"), tentative_status=head.moment("StatusDate"))
        source.exported = self._records.aliases.get(ID_FIELD) == ID_ALIAS
        tasks, inactive, manual_summaries = dict[str, Task](), dict[str, Task](), set[str]()
        rows = list(self._rows())
        for record, level, is_summary, is_active in rows:
            fields = record.fields
            with located(f"task {_title(fields)}"):
                if is_active:
                    task = self._task(record, level, is_summary=is_summary)
                    source.add(task)
                    manual_summaries.update([task.job.id] if task.floor else [])
                else:
                    notes.add("an inactive task is left out, with its links", _title(fields))
                    task = Task(Job(id=self._roster.job_id(self._id(record)), name=fields.text("Name"), duration=0))
                    inactive[task.job.id] = task
            tasks[fields.text("UID")] = task
        for record, *_ in rows:
            task = tasks[record.fields.text("UID")]
            with located(f"task {task.job.id}, a link"):
                links = list(filter(None, (self._link(fields, task, tasks) for fields in record.links)))
            source.links += links
            if any(link.predecessor in manual_summaries for link in links):
                task.pinned = task.pinned or "linked from a summary scheduled by hand"
        source.opening = source.opening or min(
            filter(None, (task.start or task.job.actual_start for task in source.tasks)), default=None
        )
        title = head.text("Title") or re.sub(r"\.(xml|mpp)$", "", head.text("Name"), flags=re.IGNORECASE)
        settings = replace(self._roster.settings(title, self._day), overrun=self._overrun())
        source.settings = replace(settings, resources=tuple(self._with_capacities(settings.resources, source.tasks)))
        network = Network(source, self._roster, inactive.values())
        msproject_links.bridge_inactive(network, inactive)
        msproject_links.drop_overridden(network)
        return source

    def _overrun(self) -> Overrun | None:
        texts = (record.custom.get(OVERRUN_FIELD) for record in self._records.tasks)
        if self._records.aliases.get(OVERRUN_FIELD) != OVERRUN_ALIAS or not (text := next(filter(None, texts), None)):
            return None
        try:
            return project_from({"jobs": [], "overrun": jsontext.parse(text)}).overrun
        except InputError as error:
            self._notes.add(f"the field '{OVERRUN_ALIAS}' cannot be read, so there is none", str(error), decisive=True)
            return None

    def _rows(self) -> Iterator[tuple[TaskRecord, int, bool, bool]]:
        """Each task with its level, whether it is a summary, and whether it is active, as a summary's tasks decide."""
        rows: list[tuple[TaskRecord, int, bool, bool]] = []
        below: list[tuple[int, bool]] = []
        for record in reversed(self._records.tasks):
            fields = record.fields
            is_project = fields.text("UID") == "0" or (fields.text("ID"), fields.text("OutlineLevel")) == ("0", "0")
            with located(f"task {_title(fields)}"):
                if is_project or fields.flag("IsNull"):
                    continue
                level, own = int(fields.number("OutlineLevel", 1)), list[bool]()
                while below and below[-1][0] > level:
                    own.append(below.pop()[1])
                below.append((level, any(own) if own else fields.flag("Active", default=True)))
            rows.append((record, level, bool(own), below[-1][1]))
        return reversed(rows)

    def _add_resources(self) -> dict[str, str]:
        """Our id for each UID that limits anything."""
        ids = {}
        for uid, (fields, _) in self._records.resources.items():
            name = fields.text("Name")
            with located(f"resource '{name}'"):
                if uid in _NO_RESOURCE or fields.flag("IsNull"):
                    continue
                if fields.number("Type", _WORK_RESOURCE) != _WORK_RESOURCE or fields.flag("IsCostResource"):
                    self._notes.add("a material or cost resource limits nothing and is left out", name)
                else:
                    ids[uid] = self._roster.add_resource(name, fields.number("MaxUnits", 1))
        return ids

    def _with_capacities(self, resources: tuple[Resource, ...], tasks: list[Task]) -> Iterator[Resource]:
        users: dict[str, list[Task]] = {}
        for task in tasks:
            for name in task.job.demands:
                users.setdefault(name, []).append(task)
        for uid, resource in zip(self._resources, resources, strict=True):
            with located(f"resource '{resource.id}'"):
                periods = _periods(self._records.resources[uid], resource.capacity)
                capacity = constant_capacity(resource.id, periods, users.get(resource.id, []), self._notes)
                yield replace(resource, capacity=capacity)

    def _id(self, record: TaskRecord) -> str:
        ours = record.custom.get(ID_FIELD, "") if self._records.aliases.get(ID_FIELD) == ID_ALIAS else ""
        return ours or record.fields.text("ID") or record.fields.text("UID")

    def _task(self, record: TaskRecord, level: int, *, is_summary: bool) -> Task:
        fields = record.fields
        task = Task(
            Job(id=self._roster.job_id(self._id(record)), name=fields.text("Name"), duration=0),
            level,
            fields.moment("Start") or fields.moment("ManualStart"),
            fields.moment("Finish") or fields.moment("ManualFinish"),
        )
        self._assign(task, fields)
        self._place(task, fields, is_summary=is_summary)
        day = DAY if _is_elapsed(fields, "DurationFormat") else self._day
        stated = next(filter(fields.text, ("Duration", "ManualDuration")), None)
        whole = minutes_of(fields, stated) if stated else 0 if is_summary else self._roster.missing_minutes(task)
        task.job = replace(task.job, duration=whole / day)
        if not is_summary:
            assignments = self._records.assignments.get(fields.text("UID"), [])
            Progress(task, fields, assignments, self._roster.calendar(task.job.calendar), self._notes).add(whole, day)
            if (agreed := record.baselines.get(self._baseline)) is not None:
                task.set_baseline(lambda: (agreed.moment("Start"), agreed.moment("Finish")), self._notes)
        self._estimates.use(task, self._custom_fields(record), day, self._code_names)
        return task

    def _custom_fields(self, record: TaskRecord) -> Iterator[tuple[str, str]]:
        for field, text in record.custom.items():
            name, is_code = self._field_names.get(field, ""), field in TEXT_FIELDS or field in OUTLINE_FIELDS
            minutes = None if is_code and not text.startswith("PT") else minutes_in(text)
            if name not in (ID_ALIAS, OVERRUN_ALIAS):
                yield "" if field in _NO_TIMES else name, text if minutes is None else f"{minutes} min"

    def _place(self, task: Task, fields: Fields, *, is_summary: bool) -> None:
        """By what else than its links."""
        kind, when, name = int(fields.number("ConstraintType")), fields.moment("ConstraintDate"), task.job.id
        if kind in CONSTRAINT_TYPES and when and not fields.flag("Manual"):
            task.job = replace(task.job, constraints=(Constraint(type=CONSTRAINT_TYPES[kind], date=when),))
        elif kind not in (0, _AS_LATE_AS_POSSIBLE) and not fields.flag("Manual"):
            self._notes.add_job("a constraint with no date, or of an unknown type, is dropped", name, decisive=True)
        is_backwards = not self._head.flag("ScheduleFromStart", default=True)
        for applies, reason in (
            (fields.number("LevelingDelay") > 0, "delayed by resource levelling"),
            (kind == _AS_LATE_AS_POSSIBLE or is_backwards, "as late as possible"),
            (fields.flag("ExternalTask") or fields.flag("IsSubproject"), "from another project"),
            (fields.flag("Manual"), "scheduled by hand"),
        ):
            task.pinned = reason if applies else task.pinned
        if is_summary and fields.flag("Manual") and task.start:
            task.floor = Floor(task.start, "its summary, which is scheduled by hand")
        if fields.flag("IsSubproject") and not is_summary:
            self._notes.add_job("a subproject whose tasks are in another file is one job", name, decisive=True)
        if fields.moment("Deadline"):
            self._notes.add_job("a task's own deadline moves no date and is dropped", name)

    def _assign(self, task: Task, fields: Fields) -> None:
        """A task with no calendar of its own works on that of its resources, if they agree."""
        demands: dict[str, float] = {}
        theirs: dict[str, Calendar] = {}
        stated, name = self._records.calendars, task.job.id
        for assignment, _ in self._records.assignments.get(fields.text("UID"), ()):
            uid, units = assignment.text("ResourceUID"), assignment.number("Units", 1)
            if uid in self._resources and units > 0:
                demands[self._resources[uid]] = demands.get(self._resources[uid], 0) + units
                calendar = self._records.resources[uid].fields.text("CalendarUID")
                theirs[self._resources[uid]] = self._calendar(calendar) if calendar in stated else self._own
                if assignment.number("Delay") > 0 or assignment.number("LevelingDelay") > 0:
                    self._notes.add_job("a resource that joins a job late is held from the job's start", name)
                if assignment.has_amount("WorkContour"):
                    self._notes.add_job("a resource that works on part of a job, or unevenly, is held throughout", name)
            elif uid not in self._records.resources and uid not in _NO_RESOURCE:
                self._notes.add_job("an assignment of a resource that is not in the file is dropped", name)
        uid = fields.text("CalendarUID")
        own = self._calendar(uid) if uid in stated else None
        if own is None and uid not in ("", "-1", "0", self._head.text("CalendarUID")):
            self._notes.add_job("a job whose calendar is not in the file has the project's", name, decisive=True)
            task.cause = "its calendar is not in the file"
        task.job = replace(task.job, demands=demands)
        if _is_elapsed(fields, "DurationFormat"):
            task.job = replace(task.job, calendar=ELAPSED)
        else:
            self._roster.give_calendar(task, own, {} if own and fields.flag("IgnoreResourceCalendar") else theirs)

    def _link(self, fields: Fields, task: Task, tasks: dict[str, Task]) -> Link | None:
        predecessor, kind = tasks.get(fields.text("PredecessorUID")), fields.number("Type", 1)
        if predecessor is None:
            self._notes.add_job("a link from a task that is not in the file is dropped", task.job.id)
            task.pinned = task.pinned or "linked from a task that is left out"
            return None
        if kind not in range(4):
            raise fields.wrong("Type", "one of 0 to 3")
        link = Link(predecessor=predecessor.job.id, successor=task.job.id, type=LINK_TYPES[int(kind)])
        lag = fields.number("LinkLag")
        if lag and fields.number("LagFormat") % 32 in (19, 20):
            if fields.number("LagFormat") % 32 == 20 and predecessor.job.calendar != ELAPSED:
                self._notes.add_job("a lag in elapsed percent is counted in working time", task.job.id, decisive=True)
            return replace(link, lag=lag, lag_unit="percent")
        if lag and _is_elapsed(fields, "LagFormat"):
            return replace(link, lag=lag / 10 / DAY, lag_unit="elapsed")
        return replace(link, lag=lag / 10 / self._day)


def _periods(resource: ResourceRecord, units: float) -> list[Period]:
    return [
        Period(
            each.moment("AvailableFrom") or datetime.min,
            each.moment("AvailableTo") or datetime.max,
            each.number("AvailableUnits", units),
        )
        for each in resource.periods or [resource.fields]
    ]
