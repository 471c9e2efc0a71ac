"""Reading GanttProject's .gan files."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime
from functools import partial
from xml.etree.ElementTree import Element

from msgspec.structs import replace

from riskplanner.formats.io.xmltext import Document
from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.estimates import Estimates
from riskplanner.formats.planners.fields import Fields
from riskplanner.formats.planners.roster import Roster, progress
from riskplanner.formats.planners.shifts import after_work, calendar_from
from riskplanner.formats.planners.source import Source, Task, leave_out
from riskplanner.model.project.parts import Constraint, Job, Link, LinkType
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import OFFICE_HOURS, WEEKDAYS, Calendar, DateHours
from riskplanner.model.time.working_time import HORIZON_YEARS
from riskplanner.model.validation.errors import InputError, located

_LINK_TYPES: dict[str, LinkType] = {"1": "SS", "2": "FS", "3": "FF", "4": "SF"}


def read(document: Document, notes: Notes) -> Source:
    elements = document.records({})
    root = next(elements)
    rows = list(_walk(root.iterfind("tasks/task"), 0))
    starts = []
    for element, _ in rows:
        with located(f"task {element.get('id')}"):
            starts.append(Fields(element.attrib).moment("start"))
    source = Source(Project(jobs=()), opening=min(filter(None, starts), default=None), by_day=True)
    with located("the calendar"):
        calendar = _calendar(root, source.opening.year if source.opening else 2000, notes)
    roster = Roster(calendar, notes)
    dated = Project(jobs=(), start=source.opening and source.opening.date(), calendar=calendar)
    custom = {each.get("id"): each for each in root.iterfind("tasks/taskproperties/taskproperty")}
    defaults = {key: each.get("defaultvalue", "") for key, each in custom.items() if each.get("defaultvalue")}
    names = {each.get("name", "") for each in custom.values()} - {""}
    tasks, estimates = {}, Estimates(notes)
    for element, level in rows:
        with located(f"task {element.get('id')} '{element.get('name', '')}'"):
            tasks[element.get("id")] = task = _task(Fields(element.attrib), level, roster, dated)
            own = {each.get("taskproperty-id"): each.get("value", "") for each in element.iterfind("customproperty")}
            values = ((custom[key].get("name", ""), text) for key, text in (defaults | own).items() if key in custom)
            estimates.use(task, values, calendar.usual_day(), names)
        source.add(task)
    for element, _ in rows:
        for fields in (Fields(each.attrib) for each in element.iterfind("depend")):
            job = tasks[element.get("id")].job.id
            with located(f"task {job}, a link"):
                if fields.text("id") not in tasks:
                    notes.add_job("a link to a task that is not in the file is dropped", job)
                elif (kind := _LINK_TYPES.get(fields.text("type") or "2")) is None:
                    raise InputError(f"type is '{fields.text('type')}', not one of 1 to 4")
                else:
                    successor, lag = tasks[fields.text("id")].job.id, fields.number("difference")
                    source.links.append(Link(predecessor=job, successor=successor, type=kind, lag=lag))
    _assign(root, tasks, roster, notes)
    _add_baseline(root, tasks, calendar, notes)
    _note_the_rest(root, notes)
    source.settings = roster.settings(root.get("name", "").replace("Untitled Gantt Project", ""), calendar.usual_day())
    return source


def _walk(elements: Iterator[Element], level: int) -> Iterator[tuple[Element, int]]:
    for element in elements:
        yield element, level
        yield from _walk(element.iterfind("task"), level + 1)


def _task(fields: Fields, level: int, roster: Roster, dated: Project) -> Task:
    """The file has no end dates: a task runs for its duration in working days from its start."""
    days = 0 if fields.flag("meeting") else fields.number("duration")
    start, timeline = fields.moment("start"), dated.timeline
    job = Job(
        id=roster.job_id(fields.text("id")),
        name=fields.text("name"),
        duration=days,
        milestone="finish" if days else "start",
    )
    if not fields.text("duration") and not fields.flag("meeting"):
        roster.missing_minutes(Task(job))
    if start is None or timeline is None:
        if fields.has_amount("complete"):
            roster.notes.add_job("progress with no date is dropped", job.id, decisive=True)
        return Task(job, level)
    worked = timeline.worked_by(start)
    begin = timeline.moment(worked, finish=False) or start
    finish = timeline.moment(worked + days, finish=True) if days else begin
    if fields.flag("thirdDate-constraint") and (earliest := fields.moment("thirdDate")):
        job = replace(job, constraints=(Constraint(type="start-no-earlier", date=earliest),))
    if percent := fields.number("complete"):
        job = progress(job, begin, finish if percent >= 100 else None, done=percent / 100)
    return Task(job, level, start, finish, pinned="placed by hand")


def _calendar(root: Element, first_year: int, notes: Notes) -> Calendar:
    week = root.find("calendars/day-types/default-week")
    weekend = Fields({"sat": "1", "sun": "1"} if week is None else week.attrib)
    works_weekends = root.find("calendars/day-types/only-show-weekends[@value='true']") is not None
    exceptions = []
    listed = (Fields(each.attrib) for each in root.iterfind("calendars/date"))
    for fields in sorted(listed, key=lambda each: bool(each.text("year"))):
        years = [int(fields.number("year"))] if fields.text("year") else range(first_year, first_year + HORIZON_YEARS)
        days = []
        for year in years:
            with suppress(ValueError):  # as with 29 February
                days.append(date(year, int(fields.number("month")), int(fields.number("date"))))
        if not days:
            notes.add("a calendar exception with no date is left out")
        if fields.text("type") != "NEUTRAL":
            hours = OFFICE_HOURS if fields.text("type") == "WORKING_DAY" else ()
            exceptions += [DateHours(first=day, last=day, hours=hours) for day in days]
    by_weekday = [() if weekend.flag(day) and not works_weekends else OFFICE_HOURS for day in WEEKDAYS]
    return calendar_from("", by_weekday, exceptions, notes)


def _assign(root: Element, tasks: dict[str | None, Task], roster: Roster, notes: Notes) -> None:
    """Each resource is one person."""
    ids = {
        each.get("id"): roster.add_resource(each.get("name", "").strip(), 1)
        for each in root.iterfind("resources/resource")
    }
    for each in root.iterfind("allocations/allocation"):
        task, resource = tasks.get(each.get("task-id")), ids.get(each.get("resource-id"))
        if task is None or resource is None:
            notes.add("an assignment of a task or resource that is not in the file is dropped")
            continue
        with located(f"task {task.job.id}, an assignment"):
            units = Fields(each.attrib).number("load", 100) / 100
            task.job = replace(task.job, demands={**task.job.demands, resource: units})
    for each in root.iterfind("vacations/vacation"):
        name, days = ids.get(each.get("resourceid"), "?"), Fields(each.attrib)
        with located(f"the days off of '{name}'"):
            first, last = days.moment("start") or datetime.min, days.moment("end") or datetime.max
        users = (task for task in tasks.values() if name in task.job.demands and task.job.takes_time)
        is_met = any(task.start and task.finish and task.start < last and task.finish > first for task in users)
        notes.add("a resource's days off are not applied", name, decisive=is_met)


def _add_baseline(root: Element, tasks: dict[str | None, Task], calendar: Calendar, notes: Notes) -> None:
    """The last in the file."""

    def dates(fields: Fields) -> tuple[datetime | None, datetime | None]:
        if (day := fields.moment("start")) is None:
            return None, None
        start = after_work(calendar, after_work(calendar, day, 1), -1)  # of the first work from that day on
        days = 0 if fields.flag("meeting") else fields.number("duration")
        return start, after_work(calendar, start, days * calendar.usual_day())

    for baseline in root.findall("previous/previous-tasks")[-1:]:
        notes.add("the baseline is", baseline.get("name", "").strip() or "the last in the file")
        for each in baseline.iterfind("previous-task"):
            if task := tasks.get(each.get("id")):
                task.set_baseline(partial(dates, Fields(each.attrib)), notes)


def _note_the_rest(root: Element, notes: Notes) -> None:
    tasks = [Fields(each.attrib) for each in root.iterfind("tasks//task")]
    rates = [Fields(each.attrib) for each in root.iterfind("resources/resource/rate")]
    for things, present in (
        ("notes", root.find("tasks//notes") is not None or root.findtext("description", "").strip()),
        ("costs", any(each.has_amount("cost-manual-value", "value") for each in tasks + rates)),
        ("further baselines", len(root.findall("previous/previous-tasks")) > 1),
        ("priorities", any(each.text("priority") not in ("", "1") for each in tasks)),
        ("web links", any(each.text("webLink") for each in tasks)),
        ("roles", root.find("roles/role") is not None),
        ("custom fields", root.find("resources/resource/custom-property") is not None),
    ):
        if present:
            leave_out(things, notes)
