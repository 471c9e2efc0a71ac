"""From Primavera's XML to its tables."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from riskplanner.formats.io.xmltext import Document
from riskplanner.formats.notes import Notes
from riskplanner.formats.planners.fields import Fields
from riskplanner.formats.planners.primavera.baselines import COPIED, COPIES
from riskplanner.formats.planners.primavera.tables import NAMES, Row, Shifts, Tables, contents, note_undated
from riskplanner.formats.planners.shifts import shift_hours
from riskplanner.formats.planners.source import leave_out
from riskplanner.model.time.calendars import WEEKDAYS, DateHours, Hours


class _Kind(NamedTuple):
    """`tags` has, by field, the tags that may hold it, the best first."""

    table: str
    tags: dict[str, list[str]]
    labels: dict[str, str]


def _kind(table: str, pairs: str) -> _Kind:
    tags = {field: names.split("|") for field, names in (pair.split("=") for pair in pairs.split())}
    return _Kind(table, tags, {field: " or ".join(names) for field, names in tags.items()})


_KINDS = {
    "Project": _kind(
        "PROJECT",
        "proj_id=ObjectId proj_short_name=Id clndr_id=ActivityDefaultCalendarObjectId last_recalc_date=DataDate "
        "plan_start_date=PlannedStartDate|StartDate plan_end_date=MustFinishByDate "
        "sum_base_proj_id=CurrentBaselineProjectObjectId",
    ),
    "BaselineProject": _kind(COPIES, "proj_id=ObjectId proj_short_name=Name|Id orig_proj_id=OriginalProjectObjectId"),
    "ScheduleOptions": _kind(
        "SCHEDOPTIONS",
        "sched_calendar_on_relationship_lag=RelationshipLagCalendar sched_retained_logic=OutOfSequenceScheduleType "
        "sched_progress_override=OutOfSequenceScheduleType sched_lag_early_start_flag=StartToStartLagCalculationType",
    ),
    "Calendar": _kind(
        "CALENDAR",
        "clndr_id=ObjectId clndr_name=Name base_clndr_id=BaseCalendarObjectId default_flag=IsDefault "
        "day_hr_cnt=HoursPerDay",
    ),
    "WBS": _kind(
        "PROJWBS",
        "wbs_id=ObjectId parent_wbs_id=ParentObjectId wbs_short_name=Code wbs_name=Name seq_num=SequenceNumber",
    ),
    "Activity": _kind(
        "TASK",
        "task_id=ObjectId wbs_id=WBSObjectId clndr_id=CalendarObjectId task_code=Id task_name=Name task_type=Type "
        "status_code=Status target_drtn_hr_cnt=PlannedDuration remain_drtn_hr_cnt=RemainingDuration "
        "act_start_date=ActualStartDate act_end_date=ActualFinishDate resume_date=ResumeDate suspend_date=SuspendDate "
        "early_start_date=EarlyStartDate|RemainingEarlyStartDate|StartDate restart_date=RemainingEarlyStartDate "
        "early_end_date=EarlyFinishDate|RemainingEarlyFinishDate|FinishDate target_start_date=PlannedStartDate "
        "target_end_date=PlannedFinishDate cstr_type=PrimaryConstraintType cstr_date=PrimaryConstraintDate "
        "cstr_type2=SecondaryConstraintType cstr_date2=SecondaryConstraintDate expect_end_date=ExpectedFinishDate "
        "external_early_start_date=ExternalEarlyStartDate priority_type=LevelingPriority "
        "optimistic=MinimumDuration likely=MostLikelyDuration pessimistic=MaximumDuration",
    ),
    "Relationship": _kind(
        "TASKPRED",
        "task_id=SuccessorActivityObjectId pred_task_id=PredecessorActivityObjectId pred_type=Type lag_hr_cnt=Lag "
        "comments=Comments",
    ),
    "Resource": _kind(
        "RSRC",
        "rsrc_id=ObjectId rsrc_name=Name rsrc_short_name=Id rsrc_type=ResourceType clndr_id=CalendarObjectId "
        "max_qty_per_hr=MaxUnitsPerTime rsrc_notes=ResourceNotes",
    ),
    "ResourceRate": _kind(
        "RSRCRATE",
        "rsrc_id=ResourceObjectId max_qty_per_hr=MaxUnitsPerTime start_date=EffectiveDate cost_per_qty=PricePerUnit",
    ),
    "ResourceAssignment": _kind(
        "TASKRSRC",
        "task_id=ActivityObjectId rsrc_id=ResourceObjectId target_qty_per_hr=PlannedUnitsPerTime|RemainingUnitsPerTime "
        "target_cost=PlannedCost remain_cost=RemainingCost act_reg_cost=ActualCost target_lag_drtn_hr_cnt=PlannedLag "
        "curv_id=ResourceCurveObjectId target_qty=PlannedUnits",
    ),
    "ActivityCodeType": _kind("ACTVTYPE", "actv_code_type_id=ObjectId actv_code_type=Name"),
    "ActivityCode": _kind(
        "ACTVCODE",
        "actv_code_id=ObjectId actv_code_type_id=CodeTypeObjectId short_name=CodeValue actv_code_name=Description",
    ),
    "Code": _kind("TASKACTV", "actv_code_id=ValueObjectId"),
    "UDFType": _kind("UDFTYPE", "udf_type_id=ObjectId table_name=SubjectArea udf_type_label=Title"),
    "UDF": _kind("UDFVALUE", "udf_type_id=TypeObjectId udf_number=DoubleValue|IntegerValue udf_text=TextValue"),
}
_CONSTRAINTS = {
    "start on": "CS_MSO",
    "start on or after": "CS_MSOA",
    "start on or before": "CS_MSOB",
    "finish on": "CS_MEO",
    "finish on or after": "CS_MEOA",
    "finish on or before": "CS_MEOB",
    "mandatory start": "CS_MANDSTART",
    "mandatory finish": "CS_MANDFIN",
    "as late as possible": "CS_ALAP",
    "none": "",
}
# By field, the XER's code for each of the XML's words.
_CODES = {
    "cstr_type": _CONSTRAINTS,
    "cstr_type2": _CONSTRAINTS,
    "task_type": {
        "task dependent": "TT_Task",
        "0": "TT_Task",
        "resource dependent": "TT_Rsrc",
        "start milestone": "TT_Mile",
        "finish milestone": "TT_FinMile",
        "level of effort": "TT_LOE",
        "wbs summary": "TT_WBS",
    },
    "status_code": {"not started": "TK_NotStart", "in progress": "TK_Active", "completed": "TK_Complete"},
    "pred_type": {"finish to start": "FS", "start to start": "SS", "finish to finish": "FF", "start to finish": "SF"},
    "priority_type": {"normal": "PT_Normal"},
    "rsrc_type": {"material": "RT_Mat"},
    "table_name": {"activity": "TASK"},
    "sched_retained_logic": {"retained logic": "Y", "progress override": "N", "actual dates": "N"},
    "sched_progress_override": {"retained logic": "N", "progress override": "Y", "actual dates": "N"},
    "sched_calendar_on_relationship_lag": {
        "predecessor activity calendar": "rcal_Predecessor",
        "successor activity calendar": "rcal_Successor",
        "project default calendar": "rcal_ProjDefault",
        "24 hour calendar": "rcal_24Hour",
    },
}
# What other elements hold, by how their names begin. Those with no words only define the terms of the rest.
_CONTENTS = contents(
    {
        "activity codes": "ActivityCode",
        "project codes": "ProjectCode",
        "resource codes": "ResourceCode",
        "costs": "ActivityExpense Expense Cost Fund ProjectFund ProjectBudget ProjectSpending ActivityPeriod",
        "notes": "ActivityNote ProjectNote",
        "activity steps": "ActivityStep WBSMilestone",
        "roles": "Role ResourceRole",
        "resource curves": "ResourceCurve",
        "documents": "Document ProjectDocument",
        "risks": "Risk ActivityRisk",
        "": "Currency DisplayCurrency OBS EPS NotebookTopic UnitOfMeasure Financial ProjectList",
    }
)
# Early versions number the days, from Sunday.
_DAYS = {name: number for names in (WEEKDAYS, "2345671") for number, name in enumerate(names)}
_CODE_LISTS = ("ActivityCodeType", "ActivityCode")
_SHARED = (*_CODE_LISTS, "Calendar", "Resource", "ResourceRate", "UDFType")
_OF_A_PROJECT = (*_CODE_LISTS, "Calendar", "WBS", "Activity", "Relationship", "ResourceAssignment")


def read(document: Document, notes: Notes) -> Tables:
    rows: dict[str, list[Row]] = {name: [] for name in (*NAMES, COPIES, COPIED)}
    calendars: dict[Row, list[Element]] = {}
    pending: list[tuple[str, Row]] = []  # until it is known what holds them
    for element in document.records({1: {"Project", "BaselineProject", *_SHARED, *_OF_A_PROJECT}, 2: _OF_A_PROJECT}):
        if element.tag == "BaselineProject":
            rows[COPIES].append(copy := _row(element))
            for row in (row for table, row in pending if table == "TASK"):
                row.texts["proj_id"] = copy.text("proj_id")
                rows[COPIED].append(row)
            pending = []
        elif element.tag == "Project":
            for table, row in _of_project(element, pending):
                rows[table].append(row)
            pending = []
        elif element.tag == "Calendar":
            rows["CALENDAR"].append(row := _row(element))
            calendars[row] = list(element)
        elif element.tag in _SHARED:
            rows[_KINDS[element.tag].table].append(_row(element))
        elif element.tag in _KINDS:
            pending.append((_KINDS[element.tag].table, row := _row(element)))
            for value in map(_row, element.iterfind("UDF")):
                value.texts["fk_id"] = row.text("task_id")
                pending.append(("UDFVALUE", value))
            for code in map(_row, element.iterfind("Code") if element.tag == "Activity" else ()):
                code.texts["task_id"] = row.text("task_id")
                pending.append(("TASKACTV", code))
        if element.tag in ("Project", document.root):
            _note_the_rest(element, notes)
    for table, row in pending:
        rows[table].append(row)
    return Tables(rows, lambda row: _shifts(row, calendars[row], notes), notes)


def _row(element: Element, name: str | None = None) -> Row:
    kind, stated, texts = _KINDS[name or element.tag], Fields.of(element), {}
    for field, tags in kind.tags.items():
        if text := next(filter(None, map(stated.text, tags)), ""):
            texts[field] = _CODES[field].get(text.lower(), text) if field in _CODES else text
    return Row(texts, labels=kind.labels)


def _of_project(element: Element, parts: list[tuple[str, Row]]) -> list[tuple[str, Row]]:
    """In the tables, a project is also the top heading of its WBS."""
    project, stated = _row(element), Fields.of(element)
    key = project.texts.setdefault("proj_id", project.text("proj_short_name"))
    if stated.flag("external"):
        project.texts["export_flag"] = "N"
    options = _row(element, "ScheduleOptions")  # older versions have them among the project's own fields
    for each in element.iterfind("ScheduleOptions"):
        options.texts |= _row(each).texts
    headings = {row.text("wbs_id"): row for table, row in parts if table == "PROJWBS"}
    heading = _own_heading(stated, headings)
    if heading is None:
        heading = Row({"wbs_id": f"project {key}", "wbs_short_name": stated.text("Id")})
        parts = [("PROJWBS", heading), *parts]
    heading.texts |= {"proj_node_flag": "Y", "wbs_name": stated.text("Name") or heading.text("wbs_name")}
    parts = [("PROJECT", project), ("SCHEDOPTIONS", options), *parts]
    for table, row in parts:
        row.texts["proj_id"] = key
        above = {"PROJWBS": "parent_wbs_id", "TASK": "wbs_id"}.get(table)
        if above and row.text(above) not in headings:
            row.texts[above] = heading.text("wbs_id")
    return parts


def _own_heading(project: Fields, headings: dict[str, Row]) -> Row | None:
    """Primavera leaves it out, but other tools write it."""
    tops = [row for row in headings.values() if row.text("parent_wbs_id") not in headings]
    names = (("wbs_id", "WBSObjectId"), ("wbs_short_name", "Id"), ("wbs_name", "Name"))
    is_own = len(tops) == 1 and any(tops[0].text(field) == project.text(tag) != "" for field, tag in names)
    return tops[0] if is_own else None


def _note_the_rest(holder: Element, notes: Notes) -> None:
    for tag in dict.fromkeys(child.tag for child in holder if len(child) and child.tag != "ScheduleOptions"):
        known = {"Code": "project codes", "UDF": "custom fields"}.get(tag, f"the element {tag}")
        if words := next((words for start, words in _CONTENTS.items() if tag.startswith(start)), known):
            leave_out(words, notes)


def _hours(day: Element) -> Hours:
    """A shift is given by its last minute, as in 08:00 to 15:59."""
    times = [Fields.of(each) for each in day.iterfind("WorkTime")]
    return shift_hours(((each.text("Start"), each.text("Finish")) for each in times), to_last_minute=True)


def _shifts(row: Row, parts: list[Element], notes: Notes) -> Shifts:
    shifts = Shifts({}, [])
    for day in (each for part in parts for each in part):
        fields = Fields.of(day)
        if day.tag == "StandardWorkHours":
            if (number := _DAYS.get(fields.text("DayOfWeek").lower()[:3])) is None:
                raise fields.wrong("DayOfWeek", "a day of the week")
            shifts.week[number] = _hours(day)
        elif day.tag == "HolidayOrException" and (when := fields.moment("Date")):
            is_off = re.match("23:59", day.findtext("WorkTime/Finish", "")) and _hours(day) == ("00:00-24:00",)
            shifts.exceptions.append(
                DateHours(first=when.date(), last=when.date(), hours=() if is_off else _hours(day))
            )
        elif day.tag == "HolidayOrException":
            note_undated(row, notes)
    return shifts
