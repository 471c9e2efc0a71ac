"""The job table's figures that are worked out, not typed: early and late dates, and those of the current run."""

from functools import cached_property

from riskplanner.model.project.outline import outline
from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import priorities, waits_by_job
from riskplanner.model.results.result import Result, ScheduledJob
from riskplanner.model.time.floats import Timing
from riskplanner.reports import wording


def timing_text(project: Project, timing: Timing, column: str) -> str:
    """A summary's `Duration` is the working time that it spans."""
    if column == "Duration":
        return wording.figure(round(timing.finish - timing.start, 6))
    if column == "Total float":
        return "" if timing.total_float is None else wording.figure(timing.total_float)
    time, moment = {
        "Early start": (timing.start, timing.early_start),
        "Early finish": (timing.finish, timing.early_finish),
        "Late start": (timing.latest_start, timing.late_start),
        "Late finish": (timing.latest_finish, timing.late_finish),
    }[column]
    return wording.when(project, round(time, 6), moment)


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

    def text(self, name: str, column: str) -> str:
        project, row = self.result.project, self._rows.get(name)
        jobs = [row] if row else self._spanned.get(name)
        if jobs and column == "Plan start":
            return wording.when(project, *min((job.start, job.start_date) for job in jobs))
        if jobs and column == "Plan finish":
            return wording.when(project, *max((job.finish, job.finish_date) for job in jobs))
        if row is None:
            return ""
        if column.endswith("finish"):
            key = column[:3].lower()
            return wording.when(project, row.finish_percentiles[key], row.finish_percentile_dates[key])
        if column == "Not before":
            return wording.when(project, self._held[name], finish=False) if self._held.get(name) else ""
        return {
            "Critical": wording.share(row.criticality),
            "Priority": str(self._places.get(name, "")),
            "Buffer": wording.figure(row.buffer) if row.buffer > 0 else "",
            "Also waits for": ", ".join(self._waits.get(name, ())),
        }[column]
