"""The job table's figures that are worked out, not typed: early and late dates, and those of the current run."""

from datetime import datetime
from functools import cached_property

from riskplanner.model.project.outline import outline
from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import priorities, waits_by_job
from riskplanner.model.results.result import Result, ScheduledJob
from riskplanner.model.time.floats import Timing
from riskplanner.reports import wording

#: A number, or None where a cell is empty; and its date, if it is a time that has one.
Value = tuple[float | None, datetime | None]


def timing_value(timing: Timing, column: str) -> Value:
    """A summary's `Duration` is the working time that it spans."""
    return {
        "Duration": (timing.finish - timing.start, None),
        "Total float": (timing.total_float, None),
        "Early start": (timing.start, timing.early_start),
        "Early finish": (timing.finish, timing.early_finish),
        "Late start": (timing.latest_start, timing.late_start),
        "Late finish": (timing.latest_finish, timing.late_finish),
    }[column]


def value_text(project: Project, column: str, value: Value) -> str:
    number, moment = value
    if number is None:
        return ""
    if column.endswith(("start", "finish", "before")):
        return wording.when(project, round(number, 6) + 0.0, moment, finish=column.endswith("finish"))
    return wording.share(number) if column == "Critical" else wording.figure(round(number, 6) + 0.0)


class RunFigures:
    """A summary has the planned dates of its jobs. Its odds are not theirs, and so are left out."""

    def __init__(self, result: Result) -> None:
        assert result.plan is not None
        self.result, self._held = result, result.plan.not_before
        self._places, self._waits = priorities(result.plan), waits_by_job(result.plan)
        self._rows = {row.job: row for row in result.schedule}
        used = {
            "Priority": self._places,
            "Not before": any(self._held.values()),
            "Buffer": any(row.buffer > 0 for row in result.schedule),
            "Also waits for": self._waits,
        }
        #: The columns that this kind of plan has nothing for.
        self.empty = {title for title, is_used in used.items() if not is_used}

    @cached_property
    def _spanned(self) -> dict[str, list[ScheduledJob]]:
        rows = outline(self.result.project)
        return {
            item.id: [self._rows[each.item.id] for each in rows[number:end] if each.item.id in self._rows]
            for number, (item, _, end) in enumerate(rows)
            if item.id not in self._rows
        }

    def value(self, name: str, column: str) -> Value:
        row = self._rows.get(name)
        jobs = [row] if row else self._spanned.get(name)
        if jobs and column == "Plan start":
            return min((job.start, job.start_date) for job in jobs)
        if jobs and column == "Plan finish":
            return max((job.finish, job.finish_date) for job in jobs)
        if row is None:
            return None, None
        if column.endswith("finish"):
            return row.finish_percentiles[column[:3].lower()], row.finish_percentile_dates[column[:3].lower()]
        return {
            "Critical": row.criticality,
            "Priority": self._places.get(name),
            "Not before": self._held.get(name) or None,
            "Buffer": row.buffer if row.buffer > 0 else None,
        }[column], None

    def text(self, name: str, column: str) -> str:
        if column == "Also waits for":
            return ", ".join(self._waits.get(name, ()))
        return value_text(self.result.project, column, self.value(name, column))
