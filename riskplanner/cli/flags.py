"""The flags that several commands share."""

import inspect
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

from msgspec.structs import replace
from typer import Argument, Option

from riskplanner.cli.opening import Opened
from riskplanner.formats import overruns
from riskplanner.formats.notation.dates import parse_moment
from riskplanner.formats.planners.source import Imported
from riskplanner.formats.projects import import_file
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.formats.task_lists.columns import FIELDS
from riskplanner.formats.task_lists.doubts import TOPICS
from riskplanner.model.project.filters import JobFilter
from riskplanner.model.project.project import Project
from riskplanner.model.uncertainty import ranges as rules
from riskplanner.model.validation.errors import InputError, located
from riskplanner.reports.report_options import SECTIONS, Paper, Period, ReportOptions, TextSize, parse_sections
from riskplanner.reports.updates import updated
from riskplanner.study.request import DEFAULT_SCENARIOS

File = Annotated[Path, Argument(help="A project, in any format that can be read.", metavar="FILE")]
Objective = Annotated[str | None, Option(help="mean, a percentile such as p80, on-time, or stability.")]
TimeLimit = Annotated[float | None, Option(help="Seconds to search: 10, unless --max-steps is given.")]
MaxSteps = Annotated[int | None, Option(help="Search for so many steps, which makes the plan repeatable.")]
Options = Annotated[
    list[str] | None, Option("--option", help="An option of the solver; see `solvers`.", metavar="KEY=VALUE")
]
Seed = Annotated[int, Option(help="The same seed gives the same scenarios.")]
Scenarios = Annotated[int, Option(help="How many scenarios a plan is judged on.")]
Json = Annotated[bool, Option("--json", help="Print JSON and nothing else.")]
Order = Annotated[Literal["dmy", "mdy", "ymd"] | None, Option(help="Of day, month and year in a table's dates.")]
PlanFile = Annotated[
    Path | None, Option(help="What `solve --json` printed, or a project with a saved run. By default, the lft rule.")
]


class Reading(NamedTuple):
    """How to read a file."""

    uncertainty: Annotated[str | None, Option(help=f"Give each fixed duration a distribution: {rules.EXAMPLES}")] = None
    overrun: Annotated[
        str | None, Option(help=f"What the project as a whole runs over, in place of its own: {overruns.EXAMPLES}.")
    ] = None
    update_from: Annotated[
        Path | None,
        Option(
            help="A newer export of the schedule. Its progress, jobs and links are taken; ranges, risks and runs stay.",
            metavar="FILE",
        ),
    ] = None
    capacity: Annotated[
        list[str] | None,
        Option(
            help="For the resources that the file's own dates overload: keep, peak (raise to what those dates need) "
            "or unlimited. For one resource, NAME=one of those or NAME=UNITS. Repeat it.",
            metavar="[NAME=]CHOICE",
        ),
    ] = None
    start: Annotated[str | None, Option(help="A start date for a project that has no dates.", metavar="DATE")] = None
    encoding: Annotated[str | None, Option(help="The file's, such as cp1251, if it is guessed wrongly.")] = None
    column: Annotated[
        list[str] | None,
        Option(
            help=f"In a task list, a field's column, by header or number. Fields: {', '.join(FIELDS)}.",
            metavar="FIELD=HEADER",
        ),
    ] = None
    sheet: Annotated[str | None, Option(help="The sheet of a workbook that has the task list.")] = None
    header_row: Annotated[int | None, Option(min=0, help="The row of a task list's header; 0 if it has none.")] = None
    date_order: Order = None
    decimal: Annotated[Literal["point", "comma"] | None, Option(help="A task list's decimal sign.")] = None
    assume: Annotated[
        list[str] | None,
        Option(
            help=f"Which reading to take where a task list allows several. Topics: {', '.join(TOPICS)}.",
            metavar="TOPIC=READING",
        ),
    ] = None

    def imported(self, file: Path) -> Imported:
        with located("--start"):
            start = parse_moment(self.start, finish=False).date() if self.start else None
        columns, assume = key_values("--column", self.column), key_values("--assume", self.assume)
        options = ReadingOptions(
            self.encoding, start, self.sheet, self.header_row, columns, self.date_order, self.decimal, assume
        )
        imported = import_file(file, self.uncertainty, options)
        if self.update_from is not None:
            newer = import_file(self.update_from, self.uncertainty, options._replace(start=None))
            with located(self.update_from):
                imported, changed = updated(imported, newer)
            print(f"riskplanner: {self.update_from}: {changed}", file=sys.stderr)
        if self.overrun is None:
            return imported
        overrun = overruns.read_overrun(self.overrun, options)
        return imported._replace(project=replace(imported.project, overrun=overrun))

    def opened(self, file: Path, deadline: float | None = None) -> Opened:
        others = filter(None, (overruns.table_path(self.overrun), self.update_from))
        return Opened(file, self.imported(file), self.capacity or (), deadline, list(others))


class Judging(NamedTuple):
    """How plans are judged, and where the answer goes."""

    seed: Seed = 0
    scenarios: Scenarios = DEFAULT_SCENARIOS
    deadline: Annotated[float | None, Option(help="In the project's unit, in place of its own deadline.")] = None
    as_json: Json = False
    csv: Annotated[Path | None, Option(help="Write a CSV file.")] = None
    pdf: Annotated[Path | None, Option(help="Write a PDF report.")] = None
    paper: Annotated[Paper, Option(help="The report's paper size.")] = "a4"
    pdf_sections: Annotated[
        str | None,
        Option(
            help=f"What follows the report's first page: all, none, or some of {', '.join(SECTIONS)}.", metavar="A,B"
        ),
    ] = None
    pdf_period: Annotated[
        str | None, Option(help="The report shows only the jobs of these dates or times.", metavar="FROM..TO")
    ] = None
    pdf_filter: Annotated[
        str | None, Option(help="The report shows only such jobs, as in 'critical; resource=Crane'.", metavar="FILTER")
    ] = None
    pdf_text: Annotated[TextSize, Option(help="The size of the report's text.")] = "normal"

    def report(self, *projects: Project) -> ReportOptions:
        """Checked against the projects."""
        if not self.pdf and (self.pdf_sections or self.pdf_period or self.pdf_filter or self.pdf_text != "normal"):
            raise InputError("the flags for the report need --pdf PATH")
        with located("--pdf-sections"):
            sections = None if self.pdf_sections is None else parse_sections(self.pdf_sections)
        with located("--pdf-period"):
            period = Period.parse(self.pdf_period) if self.pdf_period else Period()
            for project in projects:
                period.check(project)
        with located("--pdf-filter"):
            options = ReportOptions(self.paper, self.pdf_text, sections, period, JobFilter.parse(self.pdf_filter or ""))
            for project in projects:
                options.check(project)
        return options


class Exports(NamedTuple):
    """Further output for one schedule."""

    details: Annotated[bool, Option("--details", help="Also print margins, the sample, and the solver's bounds.")] = (
        False
    )
    xlsx: Annotated[Path | None, Option(help="Write the schedule as an Excel workbook.")] = None
    xml: Annotated[Path | None, Option(help="Write the plan as MS Project XML.")] = None

    @property
    def paths(self) -> tuple[Path | None, ...]:
        return self.xlsx, self.xml


def with_groups(command: Callable[..., None]) -> Callable[..., None]:
    """The command, taking a flag for each field of those of its parameters that are one of the groups above."""
    signature = inspect.signature(command)
    groups = {
        name: each.annotation
        for name, each in signature.parameters.items()
        if each.annotation in (Reading, Judging, Exports)
    }
    parameters = [each for name, each in signature.parameters.items() if name not in groups]
    parameters += [each for group in groups.values() for each in inspect.signature(group).parameters.values()]

    def run(**given: object) -> None:
        grouped = {name: group(*(given.pop(field) for field in group._fields)) for name, group in groups.items()}
        command(**given, **grouped)

    run.__name__, run.__doc__ = command.__name__, command.__doc__
    run.__annotations__ = {each.name: each.annotation for each in parameters}
    vars(run)["__signature__"] = signature.replace(parameters=parameters)
    return run


def key_values(flag: str, given: Sequence[str] | None) -> dict[str, str]:
    pairs = {}
    for text in given or ():
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{flag} {text}: write it as KEY=VALUE")
        pairs[key.strip()] = value
    return pairs
