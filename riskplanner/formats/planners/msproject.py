"""Reading MS Project XML."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from msgspec.structs import replace

from riskplanner.formats.notes import Notes
from riskplanner.formats.planners import msproject_calendars
from riskplanner.formats.planners.estimates import POINTS, use_estimate
from riskplanner.formats.planners.roster import Roster, progress
from riskplanner.formats.planners.source import Source, Task
from riskplanner.formats.task_lists.columns import field_of
from riskplanner.formats.xmltext import Fields, records
from riskplanner.model import limits
from riskplanner.model.calendars import DAY, ELAPSED, Calendar
from riskplanner.model.errors import InputError, located
from riskplanner.model.parts import Constraint, ConstraintType, Job, Link, LinkType
from riskplanner.model.project import Project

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

_AS_LATE_AS_POSSIBLE, _WORK_RESOURCE = 1, 1
_USED = frozenset(
    "UID ID Name OutlineLevel Start Finish Duration DurationFormat IsNull Active Manual ExternalTask ConstraintType "
    "ConstraintDate CalendarUID IgnoreResourceCalendar LevelingDelay ActualStart ActualFinish RemainingDuration "
    "PercentComplete Resume Deadline TaskUID ResourceUID Units Delay".split()
)


class _Row(NamedTuple):
    fields: Fields
    links: list[Fields]
    custom: dict[str, str]


def _minutes(fields: Fields, name: str) -> float:
    number = r"(-?[0-9]{1,12}(?:[.,][0-9]*)?)"
    found = re.fullmatch(rf"P(?:{number}D)?T?(?:{number}H)?(?:{number}M)?(?:{number}S)?", fields.text(name) or "P")
    if not found:
        raise InputError(f"{name} is '{fields.text(name)[:30]}', not a duration like PT8H0M0S")
    return sum(
        float(part.replace(",", ".")) * size for part, size in zip(found.groups("0"), (DAY, 60, 1, 1 / 60), strict=True)
    )


def _is_elapsed(fields: Fields, name: str) -> bool:
    return fields.number(name) % 32 in (4, 6, 8, 10, 12)


def read(data: bytes, notes: Notes) -> Source:
    return _Reader(data, notes).source()


class _Reader:
    def __init__(self, data: bytes, notes: Notes) -> None:
        self._notes = notes
        self._rows: list[_Row] = []
        self._stated: dict[str, msproject_calendars.Stated] = {}
        self._resources: dict[str, Fields] = {}
        self._assignments: dict[str, list[Fields]] = {}
        self._aliases: dict[str, str] = {}
        self._calendars: dict[str, Calendar] = {}
        for element in records(data, {"Task", "Resource", "Assignment", "Calendar", "ExtendedAttribute"}, depth=2):
            self._take(element)
        self._own = self._calendar(self._head.text("CalendarUID") or next(iter(self._stated), ""))
        self._roster = Roster(self._own, notes)
        self._day = self._head.number("MinutesPerDay") or 480

    def _take(self, element: Element) -> None:
        fields = Fields.of(element)
        used = Fields({name: text for name, text in fields.texts.items() if name in _USED})
        if element.tag == "Task":
            custom = {
                each.findtext("FieldID", ""): each.findtext("Value", "")
                for each in element.iterfind("ExtendedAttribute")
            }
            self._rows.append(_Row(used, [Fields.of(each) for each in element.iterfind("PredecessorLink")], custom))
            limits.check("jobs", len(self._rows), limits.JOBS)
            for things, present in (
                ("notes", fields.text("Notes")),
                ("costs", fields.text("Cost").strip("0.")),
                ("baselines", "Baseline" in fields.texts),
            ):
                if present:
                    self._notes.add("what does not bear on dates is not imported", things)
        elif element.tag == "Assignment":
            self._assignments.setdefault(fields.text("TaskUID"), []).append(used)
        elif element.tag == "Resource":
            self._resources[fields.text("UID")] = fields
            if len(element.findall("AvailabilityPeriods/AvailabilityPeriod")) > 1:
                self._notes.add("a capacity that changes over time is taken as constant", fields.text("Name"))
        elif element.tag == "Calendar":
            self._stated[fields.text("UID")] = msproject_calendars.read_calendar(element, self._notes)
        elif element.tag == "ExtendedAttribute":
            self._aliases[fields.text("FieldID")] = fields.text("Alias")
        else:
            self._head = fields

    def _calendar(self, uid: str) -> Calendar:
        if uid not in self._calendars:
            self._calendars[uid] = msproject_calendars.resolve(uid, self._stated, self._notes)
        return self._calendars[uid]

    def source(self) -> Source:
        head, notes = self._head, self._notes
        resources = self._add_resources()
        source = Source(Project(jobs=()), opening=head.moment("StartDate"), tentative_status=head.moment("StatusDate"))
        tasks: dict[str, Task] = {}
        for row in self._rows:
            fields = row.fields
            name = f"{fields.text('ID') or fields.text('UID')} '{fields.text('Name')}'"
            is_project = fields.text("UID") == "0" or (fields.text("ID"), fields.text("OutlineLevel")) == ("0", "0")
            with located(f"task {name}"):
                if not fields.flag("Active", default=True) and not fields.flag("IsNull"):
                    notes.add("an inactive task is left out, with its links", name)
                elif not is_project and not fields.flag("IsNull"):
                    tasks[fields.text("UID")] = task = self._task(row, resources)
                    source.add(task)
        for row in self._rows:
            if task_of_row := tasks.get(row.fields.text("UID")):
                with located(f"task {task_of_row.job.id}, a link"):
                    source.links += filter(None, (self._link(fields, task_of_row, tasks) for fields in row.links))
        source.opening = source.opening or min(
            filter(None, (task.start or task.job.actual_start for task in source.tasks)), default=None
        )
        title = head.text("Title") or re.sub(r"\.(xml|mpp)$", "", head.text("Name"), flags=re.IGNORECASE)
        source.settings = self._roster.settings(title, self._day)
        return source

    def _add_resources(self) -> dict[str, str]:
        """Our id for each UID that limits anything."""
        ids = {}
        for uid, fields in self._resources.items():
            name = fields.text("Name")
            if uid in ("0", "-65535") or fields.flag("IsNull"):
                continue
            with located(f"resource '{name}'"):
                if fields.number("Type", _WORK_RESOURCE) != _WORK_RESOURCE or fields.flag("IsCostResource"):
                    self._notes.add("a material or cost resource limits nothing and is left out", name)
                else:
                    ids[uid] = self._roster.add_resource(name, fields.number("MaxUnits", 1))
        return ids

    def _task(self, row: _Row, resources: dict[str, str]) -> Task:
        fields, notes = row.fields, self._notes
        ours = row.custom.get(ID_FIELD, "") if self._aliases.get(ID_FIELD) == ID_ALIAS else ""
        name = self._roster.job_id(ours.strip() or fields.text("ID") or fields.text("UID"))
        day = DAY if _is_elapsed(fields, "DurationFormat") else self._day
        task = Task(
            Job(id=name, name=fields.text("Name"), duration=_minutes(fields, "Duration") / day),
            int(fields.number("OutlineLevel", 1)),
            fields.moment("Start"),
            fields.moment("Finish"),
        )
        self._assign(task, fields, resources)
        kind, when = int(fields.number("ConstraintType")), fields.moment("ConstraintDate")
        if kind in CONSTRAINT_TYPES and when and not fields.flag("Manual"):
            task.job = replace(task.job, constraints=(Constraint(type=CONSTRAINT_TYPES[kind], date=when),))
        for applies, reason in (
            (fields.number("LevelingDelay") > 0, "delayed by resource levelling"),
            (
                kind == _AS_LATE_AS_POSSIBLE or not self._head.flag("ScheduleFromStart", default=True),
                "as late as possible",
            ),
            (fields.flag("ExternalTask"), "from another project"),
            (fields.flag("Manual"), "scheduled by hand"),
        ):
            task.pinned = reason if applies else task.pinned
        if fields.moment("Deadline"):
            notes.add_job("a task's own deadline moves no date and is dropped", name)

        percent, whole = fields.number("PercentComplete"), _minutes(fields, "Duration")
        stated_rest = fields.text("RemainingDuration") and whole and 0 < _minutes(fields, "RemainingDuration") < whole
        task.job = progress(
            task.job,
            fields.moment("ActualStart") or (task.start if percent else None),
            fields.moment("ActualFinish") or (task.finish if percent >= 100 else None),
            done=1 - _minutes(fields, "RemainingDuration") / whole if stated_rest else percent / 100,
            resume=fields.moment("Resume"),
        )
        points = {}
        for field, text in row.custom.items():
            alias = self._aliases.get(field)
            point = field_of(alias) if alias else ESTIMATE_FIELDS.get(field)
            if point in POINTS and text.startswith("P"):
                points[point] = _minutes(Fields({point: text}), point) / day
            elif alias != ID_ALIAS:
                notes.add("what does not bear on dates is not imported", "custom fields")
        use_estimate(task, points, notes)
        return task

    def _assign(self, task: Task, fields: Fields, resources: dict[str, str]) -> None:
        """A task with no calendar of its own works on that of its resources, if they agree."""
        demands: dict[str, float] = {}
        theirs: dict[str, Calendar] = {}
        for assignment in self._assignments.get(fields.text("UID"), ()):
            uid, units = assignment.text("ResourceUID"), assignment.number("Units", 1)
            if uid in resources and units > 0:
                demands[resources[uid]] = demands.get(resources[uid], 0) + units
                calendar = self._resources[uid].text("CalendarUID")
                theirs[resources[uid]] = self._calendar(calendar) if calendar in self._stated else self._own
                if assignment.number("Delay") > 0 or assignment.number("LevelingDelay") > 0:
                    self._notes.add_job("a resource that joins a job late is held from the job's start", task.job.id)
        own = self._calendar(fields.text("CalendarUID")) if fields.text("CalendarUID") in self._stated else None
        task.job = replace(task.job, demands=demands)
        if _is_elapsed(fields, "DurationFormat"):
            task.job = replace(task.job, calendar=ELAPSED)
        else:
            self._roster.give_calendar(task, own, {} if own and fields.flag("IgnoreResourceCalendar") else theirs)

    def _link(self, fields: Fields, task: Task, tasks: dict[str, Task]) -> Link | None:
        predecessor, kind = tasks.get(fields.text("PredecessorUID")), fields.number("Type", 1)
        if predecessor is None:
            self._notes.add_job("a link from a task that is inactive or not in the file is dropped", task.job.id)
            task.pinned = task.pinned or "linked from a task that is left out"
            return None
        if kind not in range(4):
            raise InputError(f"Type is {kind:g}, not one of 0 to 3")
        link = Link(predecessor=predecessor.job.id, successor=task.job.id, type=LINK_TYPES[int(kind)])
        lag = fields.number("LinkLag")
        if lag and fields.number("LagFormat") % 32 in (19, 20):
            return replace(link, lag=lag, lag_unit="percent")
        if lag and _is_elapsed(fields, "LagFormat"):
            return replace(link, lag=lag / 10 / DAY, lag_unit="elapsed")
        return replace(link, lag=lag / 10 / self._day)
