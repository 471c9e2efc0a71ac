"""The records of MS Project XML, with as much of each as is used."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from riskplanner.formats.io.xmltext import Document
from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.fields import Fields
from riskplanner.formats.planners.msproject import calendars
from riskplanner.formats.planners.msproject.codes import Lookups
from riskplanner.formats.planners.source import leave_out
from riskplanner.model.time.calendars import DAY
from riskplanner.model.validation import limits

_USED = frozenset(
    "UID ID Name OutlineLevel Start Finish Duration DurationFormat IsNull Active Manual ManualStart ManualFinish "
    "ManualDuration ExternalTask IsSubproject ConstraintType ConstraintDate CalendarUID IgnoreResourceCalendar "
    "LevelingDelay ActualStart ActualFinish RemainingDuration PercentComplete Stop Resume Deadline "
    "TaskUID ResourceUID Units Delay WorkContour".split()
)
_NUMBER = r"(-?[0-9]{1,12}(?:[.,][0-9]*)?)"
_DURATION = re.compile(
    rf"P(?=.*[0-9])(?:0Y)?(?:0M(?=.*[DT]))?(?:{_NUMBER}D)?T?(?:{_NUMBER}H)?(?:{_NUMBER}M)?(?:{_NUMBER}S)?"
)
_REMAINING_WORK = "1"


class TaskRecord(NamedTuple):
    fields: Fields
    links: list[Fields]
    custom: dict[str, str]
    baselines: dict[int, Fields]


class Assignment(NamedTuple):
    """`pauses` are the periods of its remaining work in which none is done."""

    fields: Fields
    pauses: list[Fields]


class ResourceRecord(NamedTuple):
    fields: Fields
    periods: list[Fields]


class Records:
    """Assignments are by their task's UID, and the aliases of custom fields by the field's id."""

    def __init__(self, document: Document, notes: Notes) -> None:
        self.tasks: list[TaskRecord] = []
        self.calendars: dict[str, calendars.Stated] = {}
        self.resources: dict[str, ResourceRecord] = {}
        self.assignments: dict[str, list[Assignment]] = {}
        self.aliases: dict[str, str] = {}
        self._lookups = Lookups()
        kinds = {"Task", "Resource", "Assignment", "Calendar", "ExtendedAttribute", "OutlineCode"}
        for element in document.records({2: kinds}):
            self._take(element, notes)

    def _take(self, element: Element, notes: Notes) -> None:
        fields = Fields.of(element)
        used = Fields({name: text for name, text in fields.texts.items() if name in _USED})
        custom = dict(self._lookups.custom_fields(element)) if element.tag == "Task" else {}
        if not all(custom.get(each.findtext("FieldID", "").strip()) for each in element.iterfind("OutlineCode")):
            leave_out("outline codes", notes)
        for things in _unused(element.tag, fields):
            leave_out(things, notes)
        if element.tag == "Task":
            links = [Fields.of(each) for each in element.iterfind("PredecessorLink")]
            self.tasks.append(TaskRecord(used, links, custom, dict(_baselines(element))))
            limits.check("jobs", len(self.tasks), limits.JOBS)
        elif element.tag == "Assignment":
            pauses = [
                Fields.of(each)
                for each in element.iterfind("TimephasedData")
                if each.findtext("Type") == _REMAINING_WORK and not re.search("[1-9]", each.findtext("Value", ""))
            ]
            self.assignments.setdefault(fields.text("TaskUID"), []).append(Assignment(used, pauses))
        elif element.tag == "Resource":
            periods = [Fields.of(each) for each in element.iterfind("AvailabilityPeriods/AvailabilityPeriod")]
            self.resources[fields.text("UID")] = ResourceRecord(fields, periods)
        elif element.tag == "Calendar":
            self.calendars[fields.text("UID")] = calendars.read_calendar(element, notes)
        elif element.tag in ("ExtendedAttribute", "OutlineCode"):
            self._lookups.add(element)
            if fields.text("Alias"):
                self.aliases[fields.text("FieldID")] = fields.text("Alias")
        else:
            self.head = fields


def _baselines(task: Element) -> Iterator[tuple[int, Fields]]:
    """Those that have dates, by their numbers."""
    for fields in map(Fields.of, task.iterfind("Baseline")):
        if {fields.text("Start"), fields.text("Finish")} - {"", "NA"}:
            yield int(number) if re.fullmatch("[0-9]{1,2}", number := fields.text("Number")) else 0, fields


def _unused(tag: str, fields: Fields) -> Iterator[str]:
    for things, present in (
        ("notes", fields.text("Notes")),
        ("costs", fields.has_amount("Cost", "FixedCost", "ActualCost", "StandardRate", "OvertimeRate", "CostPerUse")),
        ("web links", fields.text("HyperlinkAddress")),
        ("levelling priorities", fields.text("Priority") not in ("", "500") and fields.text("UID") != "0"),
        ("WBS codes", fields.text("WBS") not in ("", "0", fields.text("OutlineNumber"))),
        ("custom fields", tag != "Task" and "ExtendedAttribute" in fields.texts),
    ):
        if present:
            yield things


def minutes_in(text: str) -> float | None:
    """Of a duration like PT8H0M0S."""
    found = _DURATION.fullmatch(text)
    sizes = (DAY, 60, 1, 1 / 60)
    return found and sum(
        float(part.replace(",", ".")) * size for part, size in zip(found.groups("0"), sizes, strict=True)
    )


def minutes_of(fields: Fields, name: str) -> float:
    if (minutes := minutes_in(fields.text(name) or "PT0H")) is None:
        raise fields.wrong(name, "a duration like PT8H0M0S")
    return minutes
