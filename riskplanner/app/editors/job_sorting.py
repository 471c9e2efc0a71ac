"""The order of the jobs by one of the job table's columns."""

import math
import re
from datetime import datetime

from riskplanner.app.editors.job_columns import OF_BASELINE, OF_PLANS, OF_RUNS, OF_TIMINGS
from riskplanner.app.editors.job_figures import timing_value
from riskplanner.app.editors.job_sheet import JobSheet
from riskplanner.model.project.parts import Job
from riskplanner.model.uncertainty.distributions import planned

Key = tuple[float, str]
_DIGITS, _NUMBER = re.compile("[0-9]+"), re.compile(r"-?[0-9]+(\.[0-9]+)?")


def ranks_by(sheet: JobSheet, column: str, *, descending: bool) -> dict[str, int]:
    """Of all jobs, filtered out or not. Those with an empty cell have none, and ties stay in the outline's order."""
    jobs = (row.item for row in sheet.outline if isinstance(row.item, Job))
    keys = {job.id: key for job in jobs if (key := _key(sheet, job, column)) is not None}
    return {name: rank for rank, name in enumerate(sorted(keys, key=keys.__getitem__, reverse=descending))}


def _key(sheet: JobSheet, job: Job, column: str) -> Key | None:
    if column == "Duration":
        value: float | None = planned(job.duration)
    elif column in OF_BASELINE:
        figure = sheet.against_baseline(job.id, column)
        own = None if isinstance(figure, str) else figure.value
        value = (own - datetime.min).total_seconds() if isinstance(own, datetime) else own
    elif column in OF_TIMINGS:
        value = timing_value(sheet.timings[job.id], column)[0] if job.id in sheet.timings else None
    elif column in (*OF_RUNS, *OF_PLANS[:-1]):
        value = sheet.figures.value(job.id, column)[0] if sheet.figures else None
    else:
        first = sheet.labels[next(iter(job.demands))] if job.demands else ""
        text = first if column == "Resources" else sheet.text_of(job, column)
        if not _NUMBER.fullmatch(text):  # so that Level 2 comes before Level 10
            return (math.inf, _DIGITS.sub(lambda digits: digits[0].zfill(12), text.casefold())) if text else None
        value = float(text)
    return None if value is None else (value, "")
