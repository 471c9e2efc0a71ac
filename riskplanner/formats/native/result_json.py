"""A result as JSON, and the plan back out of it."""

from datetime import datetime
from pathlib import Path
from typing import Any

import msgspec

from riskplanner.formats.io import jsontext
from riskplanner.formats.io.encodings import decode
from riskplanner.formats.io.files import read_bytes
from riskplanner.model.project.outline import outline
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.result import FINISH_PERCENTS, Result
from riskplanner.model.results.statistics import Makespan
from riskplanner.model.validation.decoding import plan_from
from riskplanner.model.validation.errors import InputError, located
from riskplanner.model.validation.overloads import Overloads


def makespan_data(makespan: Makespan) -> dict[str, float]:
    figures = {"mean": makespan.mean, "mean_error": makespan.mean_error, "sd": makespan.sd}
    for percent in FINISH_PERCENTS:
        figures[f"p{percent}"] = makespan.percentile(percent)
        figures[f"p{percent}_error"] = makespan.percentile_error(percent)
    return {**figures, "scenarios": makespan.scenarios}


def _date(moment: datetime | None) -> str | None:
    return None if moment is None else moment.isoformat(timespec="minutes")


def _odds(result: Result) -> dict[str, object]:
    return {
        "makespan": None if result.makespan is None else makespan_data(result.makespan),
        "finish_dates": (dates := result.finish_dates) and {name: _date(each) for name, each in dates.items()},
        "on_time": result.on_time,
        "on_time_error": result.on_time_error,
    }


def milestone_data(result: Result) -> list[dict[str, Any]]:
    names = {item.id: item.name for item, _, _ in outline(result.project)}
    found = []
    for each in result.milestones:
        finishes = {"planned": each.planned, "p50": each.p50, "p80": each.p80}
        found.append(
            {"id": each.id, "name": names[each.id], "chance": each.chance}
            | {key: finish.time for key, finish in finishes.items()}
            | {f"{key}_date": _date(finish.date) for key, finish in finishes.items()}
            | {"due_date": _date(each.due), "chance_due": each.chance_due}
        )
    return found


def result_data(result: Result) -> dict[str, Any]:
    schedule = [
        {
            key: _date(value) if isinstance(value, datetime) else value
            for key, value in vars(job).items()
            if not key.endswith("_dates")
        }
        for job in result.schedule
    ]
    return {
        "solver": result.solver,
        "status": result.status,
        "seconds": round(result.seconds, 3),
        "seed": result.seed,
        "objective": vars(result.objective),
        **_odds(result),
        "overrun": msgspec.to_builtins(result.overrun),
        "without_overrun": (own := result.without_overrun) and _odds(own),
        "lag_broken": result.lag_broken,
        "max_lags": [
            {"from": lag.link.predecessor, "to": lag.link.successor, "type": lag.link.type, "broken": lag.broken}
            for lag in result.max_lags
        ],
        "stability_cost": result.stability_cost,
        "plan": msgspec.to_builtins(result.plan),
        "schedule": schedule or None,
        "milestones": milestone_data(result),
        "locks": [
            {key: _date(value) if isinstance(value, datetime) else value for key, value in vars(lock).items()}
            for lock in result.locks
        ],
        "findings": {finding.name: finding.value for finding in result.findings},
        "history": result.history,
        "notes": result.notes,
    }


def overload_data(overloads: Overloads) -> dict[str, object] | None:
    resources = [
        {
            "resource": each.id,
            "name": each.label,
            "capacity": each.capacity,
            "peak": peak,
            "delay": delay and delay.length,
        }
        for each, peak, delay in overloads.resources
    ]
    return {"delay": overloads.delay.length, "resources": resources} if resources else None


def read_plan(path: Path) -> Plan:
    """From a result, a project's last saved run, or a file that holds the plan alone."""
    with located(path):
        data = jsontext.parse(decode(read_bytes(path)))
        plan = data.get("plan", data if "kind" in data else None) if isinstance(data, dict) else None
        if (
            isinstance(data, dict)
            and isinstance(runs := data.get("runs"), list)
            and runs
            and isinstance(runs[-1], dict)
        ):
            plan = runs[-1].get("plan")
        if not isinstance(plan, dict):
            raise InputError("the file holds no plan")
        return plan_from(plan)
