"""Writing MS Project XML. Elements stand in the order of Microsoft's schema, which MS Project insists on."""

import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import msgspec

from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.msproject.codes import TEXT_FIELDS
from riskplanner.formats.planners.msproject.fitting import Fitting
from riskplanner.formats.planners.msproject.reading import (
    CONSTRAINT_TYPES,
    ESTIMATE_FIELDS,
    ID_ALIAS,
    ID_FIELD,
    LINK_TYPES,
    NAMESPACE,
    OVERRUN_ALIAS,
    OVERRUN_FIELD,
)
from riskplanner.formats.planners.shifts import work_between
from riskplanner.model.project.baselines import baseline_dates
from riskplanner.model.project.outline import outline, spans
from riskplanner.model.project.parts import Job, Link, Summary
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import DAY, ELAPSED, Calendar, Periods
from riskplanner.model.time.working_time import special_days
from riskplanner.model.uncertainty import distributions as laws
from riskplanner.model.validation.errors import InputError

_LONGEST_TEXT = 255
_FORMATS = {"minutes": 3, "hours": 5, "days": 7}
_CONSTRAINT_CODES = {name: code for code, name in CONSTRAINT_TYPES.items()}
_PERCENT_FORMAT, _FIXED_DURATION = 19, 1
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")

Value = str | float | datetime | None


def _add(parent: Element, tag: str, fields: Mapping[str, Value] | None = None) -> Element:
    return _fill(SubElement(parent, tag), fields or {})


def _fill(element: Element, fields: Mapping[str, Value]) -> Element:
    for name, value in fields.items():
        if isinstance(value, datetime):
            value = value.isoformat(timespec="seconds")
        if value is not None:
            SubElement(element, name).text = _NOT_IN_XML.sub(" ", value) if isinstance(value, str) else f"{value:.10g}"
    return element


def _duration(minutes: float) -> str:
    hours, seconds = divmod(round(60 * minutes), 3600)
    return f"PT{hours}H{seconds // 60}M{seconds % 60}S"


def write(project: Project, notes: Notes) -> bytes:
    """With the dates that links and constraints give. The project must have a start."""
    writer = _Writer(project, notes)
    indent(writer.root)
    return bytes(tostring(writer.root, "UTF-8", xml_declaration=True))


class _Writer:
    def __init__(self, project: Project, notes: Notes) -> None:
        assert project.start is not None
        fitting = Fitting(project, notes)
        for link in (link for link in project.links if link.max_lag is not None):
            notes.add_job("MS Project has no maximum lags, so they are left out", link.successor)
        self._project, self._notes, self._start = fitting.fitted(), notes, project.start
        self._clock, self._rows = fitting.clock, outline(self._project)
        self._uids = {row.item.id: uid for uid, row in enumerate(self._rows, 1)}
        self._calendar_uids = {calendar.id: uid for uid, calendar in enumerate(project.calendars, 2)}
        free = (field for field in TEXT_FIELDS if field not in (ID_FIELD, OVERRUN_FIELD))
        self._code_fields = dict(zip(project.code_names(), free, strict=False))
        self._starts: dict[str, datetime] = {}
        self._finishes: dict[str, datetime] = {}
        self._resumes = {job.id: date for job, date in zip(project.jobs, fitting.resumes, strict=True)}
        for job, (start, finish) in zip(project.jobs, fitting.dates, strict=True):
            if start is None or finish is None:
                raise InputError(f"job '{job.id}' would finish after the year 9999")
            self._starts[job.id], self._finishes[job.id] = start, finish
        spans(self._rows, self._starts, self._finishes)
        overrun = "" if project.overrun is None else msgspec.json.encode(project.overrun).decode()
        self._overrun = overrun if len(overrun) <= _LONGEST_TEXT else ""
        self.root = Element("Project", xmlns=NAMESPACE)
        self._add_head()
        self._add_tasks()
        self._add_resources()

    def _add_head(self) -> None:
        project, timeline = self._project, self._project.timeline
        assert timeline is not None
        finish = max(self._finishes.values(), default=timeline.origin)
        fields: dict[str, Value] = {
            "SaveVersion": 14,
            "Name": project.name or None,
            "Title": project.name or None,
            "ScheduleFromStart": 1,
            "StartDate": timeline.moment(0, finish=False),
            "FinishDate": finish,
            "CalendarUID": 1,
            "MinutesPerDay": round(project.units.day),
            "MinutesPerWeek": round(5 * project.units.day),
            "DaysPerMonth": 20,
            "DurationFormat": _FORMATS[project.unit],
            "HonorConstraints": 0,
            "StatusDate": project.status_date,
            "NewTasksAreManual": 0,
        }
        attributes = _add(_fill(self.root, fields), "ExtendedAttributes")
        for number, (field, point) in enumerate(ESTIMATE_FIELDS.items(), 1):
            _add(
                attributes,
                "ExtendedAttribute",
                {"FieldID": field, "FieldName": f"Duration{number}", "Alias": f"{point.capitalize()} duration"},
            )
        for name, field in self._code_fields.items():
            _add(attributes, "ExtendedAttribute", {"FieldID": field, "FieldName": TEXT_FIELDS[field], "Alias": name})
        if self._overrun:
            _add(
                attributes,
                "ExtendedAttribute",
                {"FieldID": OVERRUN_FIELD, "FieldName": "Text29", "Alias": OVERRUN_ALIAS},
            )
        _add(attributes, "ExtendedAttribute", {"FieldID": ID_FIELD, "FieldName": "Text30", "Alias": ID_ALIAS})
        calendars = _add(self.root, "Calendars")
        for uid, calendar in enumerate((project.own_calendar, *project.calendars), 1):
            _add_calendar(calendars, uid, calendar, self._start, finish.year - self._start.year + 5)
        lost = {
            "the deadline": project.deadline is not None,
            "weather, risks and correlations": bool(project.weather or project.risks or project.correlations),
            "more than 28 activity codes": len(project.code_names()) > len(self._code_fields),
            "an overrun of so many figures": project.overrun is not None and not (self._overrun and self._rows),
            "saved runs": bool(project.runs),
            "earlier forecasts": bool(project.forecasts),
            "the names of classes of range": bool(project.range_classes),
            "disruptions": any(job.disruption for job in project.jobs),
        }
        for part in filter(lost.get, lost):
            self._notes.add("MS Project has no place for", part)

    def _add_tasks(self) -> None:
        tasks, incoming, counters = _add(self.root, "Tasks"), self._project.incoming(), list[int]()
        clock, working, agreed = self._clock, self._clock.calendars[0], baseline_dates(self._project)
        assert clock.timeline is not None
        for item, level, _ in self._rows:
            counters = [*counters[:level], counters[level] + 1 if level < len(counters) else 1]
            uid, start, finish = self._uids[item.id], self._starts[item.id], self._finishes[item.id]
            fields: dict[str, Value] = {
                "UID": uid,
                "ID": uid,
                "Name": item.name or item.label,
                "Active": 1,
                "Manual": 0,
                "Type": _FIXED_DURATION,
                "IsNull": 0,
                "OutlineNumber": ".".join(map(str, counters)),
                "OutlineLevel": level + 1,
                "Start": start,
                "Finish": finish,
            }
            if isinstance(item, Job):
                fields |= self._job_fields(item)
            else:
                first, last = map(clock.timeline.minute_of, (start, finish))
                minutes = working.worked(last) - working.worked(first)
                fields |= {"Duration": _duration(minutes), "DurationFormat": _FORMATS[self._project.unit], "Summary": 1}
            task = _add(tasks, "Task", fields)
            self._add_links(task, item.id, incoming.get(item.id, ()))
            if isinstance(item, Job):
                self._add_estimate(task, item)
                for name in filter(item.codes.get, self._code_fields):
                    _add(task, "ExtendedAttribute", {"FieldID": self._code_fields[name], "Value": item.codes[name]})
            if self._overrun and uid == 1:
                _add(task, "ExtendedAttribute", {"FieldID": OVERRUN_FIELD, "Value": self._overrun})
            _add(task, "ExtendedAttribute", {"FieldID": ID_FIELD, "Value": item.id})
            if item.id in agreed:
                self._add_baseline(task, item, *agreed[item.id])

    def _add_baseline(self, task: Element, item: Job | Summary, start: datetime, finish: datetime) -> None:
        name = item.calendar if isinstance(item, Job) else None
        length = _duration(work_between(self._project.calendar_named(name), start, finish))
        fields: dict[str, Value] = {"Number": 0, "Start": start, "Finish": finish, "Duration": length}
        _add(task, "Baseline", {**fields, "DurationFormat": _FORMATS[self._project.unit] + (name == ELAPSED)})

    def _minutes(self, job: Job) -> float:
        """In a unit of its duration."""
        return self._project.units.elapsed_minutes if job.calendar == ELAPSED else self._project.units.minutes

    def _format(self, job: Job) -> int:
        return _FORMATS[self._project.unit] + (job.calendar == ELAPSED)

    def _job_fields(self, job: Job) -> dict[str, Value]:
        minutes = laws.planned(job.duration) * self._minutes(job)
        resume = self._resumes[job.id] if job.actual_start and not job.actual_finish else None
        constraint = next(iter(job.constraints), None)
        return {
            "Duration": _duration(minutes),
            "DurationFormat": self._format(job),
            "Stop": resume,
            "Resume": resume,
            "EffortDriven": 0,
            "Milestone": int(minutes == 0),
            "Summary": 0,
            "PercentComplete": 100 if job.actual_finish else min(round(100 * job.done), 99),
            "ActualStart": job.actual_start,
            "ActualFinish": job.actual_finish,
            "ActualDuration": _duration(minutes * (1 - job.remaining)),
            "RemainingDuration": _duration(minutes * job.remaining),
            "ConstraintType": _CONSTRAINT_CODES[constraint.type] if constraint else 0,
            "CalendarUID": self._calendar_uids.get(job.calendar or "", -1),
            "ConstraintDate": constraint.date if constraint else None,
            "IgnoreResourceCalendar": int(job.calendar in self._calendar_uids),
        }

    def _add_links(self, task: Element, name: str, links: Iterable[Link]) -> None:
        units, seen = self._project.units, set()
        for link in links:
            if link.lag is None:
                continue
            if link.predecessor in seen:
                self._notes.add_job("MS Project allows one link between two jobs, and may drop the second", name)
            seen.add(link.predecessor)
            lag, code = {
                "working": (10 * link.lag * units.minutes, _FORMATS[units.name]),
                "elapsed": (10 * link.lag * units.elapsed_minutes, _FORMATS[units.name] + 1),
                "percent": (link.lag, _PERCENT_FORMAT),
            }[link.lag_unit]
            ends = {"PredecessorUID": self._uids[link.predecessor], "Type": LINK_TYPES.index(link.type)}
            _add(task, "PredecessorLink", {**ends, "CrossProject": 0, "LinkLag": round(lag), "LagFormat": code})

    def _add_estimate(self, task: Element, job: Job) -> None:
        law = job.duration
        if isinstance(law, laws.Pert | laws.Triangular):
            for field, value in zip(ESTIMATE_FIELDS, (max(law.low, 0), law.mode, law.high), strict=True):
                text = _duration(value * self._minutes(job))
                _add(task, "ExtendedAttribute", {"FieldID": field, "Value": text, "DurationFormat": self._format(job)})
        if laws.kind_of(law) not in ("fixed", "pert"):
            kept = "its three points" if isinstance(law, laws.Triangular) else "its planned duration"
            self._notes.add_job(f"of a {laws.kind_of(law)} distribution only {kept} can be written", job.id)

    def _add_resources(self) -> None:
        resources, assignments = _add(self.root, "Resources"), _add(self.root, "Assignments")
        uids = {resource.id: uid for uid, resource in enumerate(self._project.resources, 1)}
        for uid, resource in enumerate(self._project.resources, 1):
            _add(
                resources,
                "Resource",
                {"UID": uid, "ID": uid, "Name": resource.label, "Type": 1, "IsNull": 0, "MaxUnits": resource.capacity},
            )
        for job in self._project.jobs:
            for name, units in job.demands.items():
                work = laws.planned(job.duration) * self._minutes(job) * units
                fields: dict[str, Value] = {
                    "UID": len(assignments) + 1,
                    "TaskUID": self._uids[job.id],
                    "ResourceUID": uids[name],
                    "ActualWork": _duration(work * (1 - job.remaining)),
                    "Finish": self._finishes[job.id],
                    "RemainingWork": _duration(work * job.remaining),
                    "Start": self._starts[job.id],
                    "Units": units,
                    "Work": _duration(work),
                }
                _add(assignments, "Assignment", fields)


def _add_calendar(calendars: Element, uid: int, calendar: Calendar, start: date, years: int) -> None:
    """Public holidays are written out until some years after the finish."""
    name = calendar.id or "Standard"
    element = _add(calendars, "Calendar", {"UID": uid, "Name": name, "IsBaseCalendar": 1, "BaseCalendarUID": -1})
    days, week = _add(element, "WeekDays"), calendar.week()
    for kind in range(1, 8):
        _add_hours(_add(days, "WeekDay", {"DayType": kind}), week[(kind + 5) % 7])
    special = special_days(calendar, start, years)
    exceptions = _add(element, "Exceptions") if special else element
    for day, periods in sorted(special.items()):
        exception = _add(exceptions, "Exception", {"EnteredByOccurrences": 0})
        _add(exception, "TimePeriod", {"FromDate": f"{day}T00:00:00", "ToDate": f"{day}T23:59:00"})
        _add_hours(_fill(exception, {"Occurrences": 1, "Type": 1}), periods)


def _add_hours(day: Element, periods: Periods) -> None:
    _fill(day, {"DayWorking": int(bool(periods))})
    times = _add(day, "WorkingTimes") if periods else day
    for period in periods:
        begin, end = (f"{minute % DAY // 60:02}:{minute % 60:02}:00" for minute in period)
        _add(times, "WorkingTime", {"FromTime": begin, "ToTime": end})
