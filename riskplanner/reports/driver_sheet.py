"""All that explains a finish, as data: for JSON, and as one spreadsheet."""

from collections.abc import Mapping
from datetime import datetime

from riskplanner.formats.io.spreadsheet import Cell, Sheet
from riskplanner.formats.native.result_json import milestone_data
from riskplanner.model.results.drivers import Drivers
from riskplanner.model.results.result import Result

Lists = Mapping[str, list[dict[str, Cell]]]


def explanations(result: Result, drivers: Drivers, job: str | None) -> Lists:
    """`path` is the driving path to the job, or to the finish."""
    names, gains = {each.id: each.name for each in result.project.jobs}, drivers.gains

    def text(date: datetime | None) -> str | None:
        return date.isoformat(timespec="minutes") if date else None

    path: list[dict[str, Cell]] = [
        {
            "id": step.job,
            "name": names[step.job],
            "cause": step.cause,
            "resources": ", ".join(step.resources) or None,
            "adds": adds,
            "waits": waits,
            "start": step.start,
            "finish": step.finish,
            "start_date": text(step.start_date),
            "finish_date": text(step.finish_date),
        }
        for step, adds, waits in result.driving.path(result.project, job)
    ]
    savings = {"durations": gains.durations, "risks": gains.risks, "weather": gains.weather}
    savings["resources"] = drivers.resources
    return {
        **{name: [each._asdict() for each in own] for name, own in savings.items()},
        "milestones": milestone_data(result),
        "path": path,
        "jobs": [each._asdict() for each in drivers.jobs],
    }


def explanation_sheet(lists: Lists) -> Sheet:
    """Each row's first cell names its list."""
    rows = [{"list": name, **row} for name, own in lists.items() for row in own]
    header = list(dict.fromkeys(key for row in rows for key in row))
    return Sheet("Drivers", header, [[row.get(key) for key in header] for row in rows])
