"""How dates compare with the baseline's."""

from datetime import datetime

from riskplanner.formats.planners.shifts import work_between
from riskplanner.model.project.baselines import baseline_dates
from riskplanner.model.project.project import Project
from riskplanner.model.results.result import Result
from riskplanner.model.time.calendars import ELAPSED
from riskplanner.reports import wording
from riskplanner.reports.table import Figure, Table, tabulate


class Variances:
    """Of jobs and summaries. A variance is working time on the job's own calendar, and above 0 if it is late."""

    def __init__(self, project: Project) -> None:
        self._project, self._dates = project, baseline_dates(project)
        self._calendars = {job.id: job.calendar for job in project.jobs} if self._dates else {}

    def __bool__(self) -> bool:
        return bool(self._dates)

    def agreed(self, name: str, *, finish: bool) -> datetime | None:
        return self._dates[name][finish] if name in self._dates else None

    def of(self, name: str, moment: datetime | None, *, finish: bool) -> float | None:
        agreed, calendar, units = self.agreed(name, finish=finish), self._calendars.get(name), self._project.units
        if agreed is None or moment is None:
            return None
        minutes = work_between(self._project.calendar_named(calendar), agreed, moment)
        return round(minutes / (units.elapsed_minutes if calendar == ELAPSED else units.minutes), 6) + 0.0

    def date_figure(self, name: str, *, finish: bool) -> Figure | str:
        agreed = self.agreed(name, finish=finish)
        return "" if agreed is None else Figure(wording.date_text(self._project, agreed), agreed)

    def figure(self, name: str, moment: datetime | None, *, finish: bool) -> Figure | str:
        variance = self.of(name, moment, finish=finish)
        return "" if variance is None else Figure(variance_text(variance), variance)


def variance_table(result: Result) -> Table:
    """Of the jobs that have a baseline."""
    project, variances = result.project, Variances(result.project)
    rows: list[list[str | Figure]] = []
    listed = [row for row in result.schedule if variances.agreed(row.job, finish=True)]
    for row in listed:
        cells: list[str | Figure] = [row.job, row.name]
        rows.append(cells)
        for finish, moment in ((False, row.start_date), (True, row.finish_date)):
            own = Figure(wording.date_text(project, moment), moment) if moment else ""
            cells += (
                variances.date_figure(row.job, finish=finish),
                own,
                variances.figure(row.job, moment, finish=finish),
            )
    header = ["ID", "Name", "Baseline start", "Start", "Variance", "Baseline finish", "Finish", "Variance"]
    hint = f"Dates are actual, or else as planned. Variances are in {wording.unit_name(project)}, and late is above 0."
    return tabulate("Against the baseline", header, rows, hint, [row.job for row in listed])


def variance_text(variance: float) -> str:
    size = round(abs(variance), 2)
    return f"{'−' if variance < 0 else '+'}{wording.figure(size)}" if size else "0"
