"""Reading GanttProject's .gan files."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date
from xml.etree.ElementTree import Element

from msgspec.structs import replace

from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.estimates import POINTS, use_estimate
from riskplanner.formats.planners.roster import Roster, progress
from riskplanner.formats.planners.shifts import calendar_from
from riskplanner.formats.planners.source import Source, Task
from riskplanner.formats.task_lists.columns import field_of
from riskplanner.formats.xmltext import Fields, records
from riskplanner.model.calendars import OFFICE_HOURS, WEEKDAYS, Calendar, DateHours
from riskplanner.model.errors import InputError, located
from riskplanner.model.parts import Constraint, Job, Link, LinkType
from riskplanner.model.project import Project
from riskplanner.model.working_time import HORIZON_YEARS

_LINK_TYPES: dict[str, LinkType] = {"1": "SS", "2": "FS", "3": "FF", "4": "SF"}


def read(data: bytes, notes: Notes) -> Source:
    elements = records(data, (), depth=0)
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
    points = {
        each.get("id"): field_of(each.get("name", "")) for each in root.iterfind("tasks/taskproperties/taskproperty")
    }
    tasks = {}
    for element, level in rows:
        with located(f"task {element.get('id')} '{element.get('name', '')}'"):
            tasks[element.get("id")] = task = _task(Fields(element.attrib), level, roster, dated)
            custom = {
                points.get(each.get("taskproperty-id")): Fields(each.attrib)
                for each in element.iterfind("customproperty")
            }
            use_estimate(task, {point: custom[point].number("value") for point in POINTS if point in custom}, notes)
        source.add(task)
        for things, present in (
            ("notes", element.find("notes") is not None),
            ("custom fields", custom.keys() - set(POINTS)),
        ):
            if present:
                notes.add("what does not bear on dates is not imported", things)
    for element, _ in rows:
        for fields in (Fields(each.attrib) for each in element.iterfind("depend")):
            job = tasks[element.get("id")].job.id
            with located(f"task {job}, a link"):
                if fields.text("id") not in tasks:
                    notes.add_job("a link to a task that is not in the file is dropped", job)
                elif (kind := _LINK_TYPES.get(fields.text("type") or "2")) is None:
                    raise InputError(f"type is '{fields.text('type')}', not one of 1 to 4")
                else:
                    source.links.append(
                        Link(
                            predecessor=job,
                            successor=tasks[fields.text("id")].job.id,
                            type=kind,
                            lag=fields.number("difference"),
                        )
                    )
    _assign(root, tasks, roster, notes)
    source.settings = roster.settings(root.get("name", "").replace("Untitled Gantt Project", ""), calendar.usual_day())
    return source


def _walk(elements: Iterator[Element], level: int) -> Iterator[tuple[Element, int]]:
    for element in elements:
        yield element, level
        yield from _walk(element.iterfind("task"), level + 1)


def _task(fields: Fields, level: int, roster: Roster, dated: Project) -> Task:
    """The file has no end dates: a task runs for its duration in working days from its start."""
    days, start, timeline = (
        0 if fields.flag("meeting") else fields.number("duration"),
        fields.moment("start"),
        dated.timeline,
    )
    job = Job(
        id=roster.job_id(fields.text("id")),
        name=fields.text("name"),
        duration=days,
        milestone="finish" if days else "start",
    )
    if start is None or timeline is None:
        return Task(job, level)
    worked = timeline.worked(timeline.minute_of(start))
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
    for fields in sorted(
        (Fields(each.attrib) for each in root.iterfind("calendars/date")), key=lambda each: bool(each.text("year"))
    ):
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
    return calendar_from(
        "", [() if weekend.flag(day) and not works_weekends else OFFICE_HOURS for day in WEEKDAYS], exceptions, notes
    )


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
            task.job = replace(
                task.job, demands={**task.job.demands, resource: Fields(each.attrib).number("load", 100) / 100}
            )
    for each in root.iterfind("vacations/vacation"):
        notes.add("a resource's days off are not applied", ids.get(each.get("resourceid"), "?"))
