"""From JSON's lists and dictionaries to the model, with errors in a planner's words."""

import difflib
import re
from collections.abc import Mapping
from typing import Any, get_args

import msgspec

from riskplanner.model.project.parts import ConstraintType, Job, Link, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.results import plans
from riskplanner.model.results.plans import Plan
from riskplanner.model.time.calendars import Calendar
from riskplanner.model.uncertainty import distributions, hazards
from riskplanner.model.validation.errors import InputError, located

_SINGULAR = {
    "jobs": "job",
    "links": "link",
    "resources": "resource",
    "risks": "risk",
    "correlations": "correlation",
    "summaries": "summary",
    "calendars": "calendar",
    "exceptions": "exception",
    "constraints": "constraint",
    "runs": "run",
    "forecasts": "forecast",
    "range_classes": "range class",
    "arcs": "arc",
    "lagged_arcs": "lagged arc",
    "waits": "wait",
}
_TYPE_WORDS = {
    "float": "a number",
    "int": "a whole number",
    "str": "text",
    "bool": "true or false",
    "array": "a list",
    "object": "an object",
    "date": "a date",
    "null": "null",
}
_RECORDS = (Project, Job, Link, Resource, Calendar, hazards.Disruption, hazards.Risk, plans.Dispatch)
_KEYS = {key for record in (*_RECORDS, *distributions.KINDS.values()) for key in record.__struct_encode_fields__}
_CHOICES = {
    "links.type": "FS, SS, FF, SF",
    "lagged_arcs.type": "FS, SS",
    "constraints.type": ", ".join(get_args(ConstraintType)),
    "unit": "days, hours, minutes",
    "workdays": "mon, tue, wed, thu, fri, sat, sun",
    "day": "mon, tue, wed, thu, fri, sat, sun",
    "lag_unit": "working, elapsed, percent",
    "lag_calendar": "successor, predecessor, project",
    "milestone": "start, finish",
    "range_classes.kind": "pert, triangular",
    "overrun": "typical, a factor or a distribution; leave it out for none",
}


def project_from(data: Mapping[str, object]) -> Project:
    project: Project = _convert(data, Project, kinds=", ".join(distributions.KINDS))
    return project


def job_from(data: Mapping[str, object]) -> Job:
    job: Job = _convert(data, Job, kinds=", ".join(distributions.KINDS))
    return job


def plan_from(data: Mapping[str, object]) -> Plan:
    with located("the plan"):
        plan: Plan = _convert(data, Plan, kinds=", ".join(plans.DESCRIPTIONS))
    return plan


def _convert(data: Mapping[str, object], model: object, kinds: str) -> Any:
    try:
        return msgspec.convert(data, model)
    except msgspec.ValidationError as error:
        found = re.fullmatch(r"(.*) - at `(?:key` in `)?\$([^`]*)`", str(error), re.DOTALL)
        cause, path = found.groups() if found else (str(error), "")
        if not isinstance(error.__cause__, InputError):
            keys, choices = re.findall(r"[a-z_]+", path), {**_CHOICES, "kind": kinds}
            cause = _reworded(cause, choices.get(".".join(keys[-2:])) or choices.get("".join(keys[-1:])))
        place = _place(data, path)
        raise InputError(f"{place}: {cause}" if place else cause) from None


def _reworded(cause: str, choices: str | None) -> str:
    if found := re.fullmatch(r"Object contains unknown field `(.*)`", cause, re.DOTALL):
        close = [key for key in difflib.get_close_matches(found[1].lower(), _KEYS, 1, 0.75) if key != found[1]]
        return f"the key '{found[1]}' is unknown" + (f" (is '{close[0]}' meant?)" if close else "")
    if found := re.fullmatch(r"Object missing required field `(.*)`", cause):
        return f"the key '{found[1]}' is missing"
    if found := re.fullmatch(r"Invalid (?:enum )?value (.*)", cause, re.DOTALL):
        return f"{found[1]} is not one of {choices}"
    if found := re.fullmatch(r"Expected `(.*)`, got `(.*)`", cause):
        wanted, got = (
            " or ".join(_TYPE_WORDS.get(name, name) for name in part.split(" | ")) for part in found.groups()
        )
        return f"{wanted} is needed, not {got}"
    if "datetime" in cause:
        return "a date and time with no time zone is needed, written like 2027-03-01T08:00:00"
    if "RFC3339" in cause:
        return "a date is needed, written like 2027-03-01"
    return cause[0].lower() + cause[1:].replace("`array`", "a list")


def _place(data: Any, path: str) -> str:
    """`.jobs[3].duration` as "job 'a', duration"."""
    parts = []
    for key, index in re.findall(r"\.(\w+)(?:\[(\d+)\])?", path):
        data = data.get(key) if isinstance(data, Mapping) else None
        if not index:
            parts.append(key)
            continue
        data = data[int(index)]
        name = _SINGULAR.get(key, f"{key}, entry")
        if isinstance(data, Mapping) and data.get("id"):
            parts.append(f"{_SINGULAR.get(key, key)} '{data['id']}'")
        elif isinstance(data, Mapping) and "from" in data and "to" in data:
            parts.append(f"the {_SINGULAR.get(key, 'flow')} from '{data['from']}' to '{data['to']}'")
        else:
            parts.append(f"{name} {int(index) + 1}")
    return ", ".join(parts)
