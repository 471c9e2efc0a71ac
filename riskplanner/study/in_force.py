"""Reading the plan in force. Only a saved run needs numba, which works out its dates."""

from collections.abc import Mapping
from datetime import datetime
from os import PathLike
from pathlib import Path

import msgspec

from riskplanner.formats.io import jsontext
from riskplanner.formats.io.encodings import decode
from riskplanner.formats.io.files import read_bytes
from riskplanner.formats.projects import import_file
from riskplanner.model.project.project import Project
from riskplanner.model.results.in_force import PlanInForce
from riskplanner.model.results.result import Result
from riskplanner.model.validation.decoding import plan_from
from riskplanner.model.validation.errors import InputError, located
from riskplanner.study.saved_runs import judge_again, request_of

_NO_PLAN = "there is no plan in it to replan from; give the result of solve, or a project with a saved run"


class _Row(msgspec.Struct):
    job: str
    start: float
    start_date: str | None = None


def plan_in_force(source: Result | Mapping[str, object] | str | PathLike[str]) -> PlanInForce:
    if isinstance(source, Result):
        if source.plan is None:
            raise InputError(f"the earlier result: {_NO_PLAN}")
        return PlanInForce(plan=source.plan, starts={row.job: row.start_date or row.start for row in source.schedule})
    if isinstance(source, Mapping):
        with located("the earlier result"):
            return _of_json(source)
    if not isinstance(source, str | PathLike):
        raise InputError(f"replan_from takes an earlier result or a file, not a {type(source).__name__}")
    with located(path := Path(source)):
        data = jsontext.parse(decode(read_bytes(path)))
        if not (isinstance(data, dict) and "jobs" in data):
            return _of_json(data if isinstance(data, dict) else {})
    project = import_file(path).project
    with located(path):
        return _of_saved_runs(project)


def _of_json(data: Mapping[str, object]) -> PlanInForce:
    plan = data.get("plan", data if "kind" in data else None)
    if not isinstance(plan, Mapping):
        raise InputError(_NO_PLAN)
    try:
        rows = msgspec.convert(data.get("schedule") or [], list[_Row])
        starts = {row.job: datetime.fromisoformat(row.start_date) if row.start_date else row.start for row in rows}
    except ValueError as error:
        raise InputError(f"its schedule cannot be read: {error}") from None
    return PlanInForce(plan=plan_from(plan), starts=starts)


def _of_saved_runs(project: Project) -> PlanInForce:
    """The pinned one, or else the last that was no what-if."""
    runs = sorted((run for run in project.runs if run.plan and not run.what_if), key=lambda run: run.pinned)
    if not runs:
        raise InputError(_NO_PLAN)
    run = msgspec.structs.replace(runs[-1], scenarios=1)
    return plan_in_force(judge_again(run, request_of(run, project)))
