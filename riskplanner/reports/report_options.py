"""What goes into a report, and how it is set."""

from datetime import date, datetime
from typing import Literal, NamedTuple

from riskplanner.formats.notation.dates import parse_moment
from riskplanner.formats.notation.jobs import number_text
from riskplanner.model.project import filters
from riskplanner.model.project.filters import JobFilter
from riskplanner.model.project.project import Forecast, Project
from riskplanner.model.project.routings import has_only_routings
from riskplanner.model.results.forecasts import so_far, with_forecast
from riskplanner.model.results.result import Result
from riskplanner.model.validation.errors import InputError

Paper = Literal["a4", "letter"]
TextSize = Literal["small", "normal", "large"]

#: What may follow the first page, in the report's order. Each is left out where the run has nothing for it.
SECTIONS = {
    "milestones": "Milestones",
    "updates": "The forecast at each update",
    "drivers": "What drives the finish",
    "path": "Driving path",
    "changes": "What the plan changes",
    "comparison": "Comparison of runs",
    "assumptions": "Assumptions and ranges",
    "overview": "Gantt chart, on two pages at most",
    "gantt": "Gantt chart of every job",
    "resources": "Gantt chart by resource",
    "sequences": "Sequences and hand-overs",
    "jobs": "Table of jobs",
    "variances": "Jobs against the baseline",
    "details": "Method and margins",
}
# With more jobs than this, a workshop's sequences are no longer a few pages.
_SMALL_SHOP = 150


class Period(NamedTuple):
    """Days, both included; or for a project without dates, times. An end that is None is open."""

    first: date | float | None = None
    last: date | float | None = None

    @staticmethod
    def parse(text: str) -> "Period":
        """Like `2027-03-01..2027-06-30`, `2027-03-01..` or `10..40`."""
        ends = [_end(part.strip()) for part in text.split("..")]
        if len(ends) != 2 or len({type(end) for end in ends if end is not None}) != 1:
            raise InputError("write FROM..TO, with dates or else with times; one end may be left out")
        return Period(*ends)

    def __bool__(self) -> bool:
        return self != (None, None)

    def check(self, project: Project) -> None:
        if any(end is not None and isinstance(end, date) != bool(project.start) for end in self):
            has, give = ("has", "dates") if project.start else ("has no", "times")
            raise InputError(f"the project {has} dates, so give the report's period in {give}")
        if None not in self and _number(self.first or 0) > _number(self.last or 0):
            raise InputError("the report's period ends before it begins")

    def meets(self, start: datetime | float, finish: datetime | float) -> bool:
        begun = self.last is None or _number(start) <= _number(self.last)
        return begun and (self.first is None or _number(finish) >= _number(self.first))

    def describe(self) -> str:
        return " ".join(
            f"{word} {f'{end.day} {end:%b %Y}' if isinstance(end, date) else number_text(end, 6)}"
            for word, end in zip(("from", "until"), self, strict=True)
            if end is not None
        )


def _number(end: date | float) -> float:
    return end.toordinal() if isinstance(end, date) else end


def _end(text: str) -> date | float | None:
    if text.replace(".", "", 1).isdecimal():
        return float(text)
    return parse_moment(text, finish=False).date() if text else None


class ReportOptions(NamedTuple):
    """With no `sections`, it has the usual ones. The `period` and the `filter` choose among rows, and change no odds.

    `provisos` say that the run is not the project's present forecast. The window keeps its `forecasts` apart from
    the project's.
    """

    paper: Paper = "a4"
    text_size: TextSize = "normal"
    sections: frozenset[str] | None = None
    period: Period = Period()
    filter: JobFilter = JobFilter()
    provisos: tuple[str, ...] = ()
    forecasts: tuple[Forecast, ...] = ()

    def check(self, project: Project) -> None:
        self.period.check(project)
        if self.filter:
            filters.kept(project, self.filter)

    def sections_for(self, project: Project) -> frozenset[str]:
        """Whoever narrows the jobs down wants to see each of them."""
        if self.sections is not None:
            return self.sections
        usual = {"milestones", "updates", "drivers", "changes", "comparison", "assumptions"}
        if has_only_routings(project) and len(project.jobs) <= _SMALL_SHOP:
            usual |= {"resources", "sequences"}
        return frozenset({*usual, "gantt" if self.filter or self.period else "overview"})

    def shown(self, result: Result) -> frozenset[str] | None:
        """The jobs that pass the filter and are planned in the period, with their summaries. None stands for all."""
        if not (self.filter or self.period):
            return None
        project = result.project
        spans = ((row.job, row.start_date or row.start, row.finish_date or row.finish) for row in result.schedule)
        jobs = {job for job, start, finish in spans if self.period.meets(start, finish)}
        return filters.with_summaries(project, jobs & filters.kept(project, self.filter, result))

    def trend(self, result: Result) -> list[Forecast]:
        """The forecasts up to the result's, if there are two or more."""
        known = self.forecasts or result.project.forecasts
        found = so_far(known if self.provisos else with_forecast(known, result), result.project) if known else []
        return found if len(found) > 1 else []

    def scope(self, project: Project) -> str:
        """Like `critical, from 1 Mar 2027`."""
        return ", ".join(filter(None, (self.filter.describe(project), self.period.describe())))


def parse_sections(text: str) -> frozenset[str]:
    names = {name.strip().lower() for name in text.split(",")} - {"", "none"}
    for name in sorted(names - {*SECTIONS, "all"}):
        raise InputError(f"there is no section '{name}'; there are {', '.join(SECTIONS)}, and also all and none")
    return frozenset(SECTIONS if "all" in names else names)


def what_if_proviso(change: str) -> str:
    return f"What-if: {change}. This is not the forecast of the project as it stands."


OUT_OF_DATE = "Out of date: the project has changed since this run. All that follows is of the project as it was."
