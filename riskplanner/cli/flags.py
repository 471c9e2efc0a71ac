"""The flags that several commands share."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

from msgspec.structs import replace
from typer import Argument, Option

from riskplanner.formats.projects import import_file
from riskplanner.model import uncertainty as rules
from riskplanner.model.errors import InputError, located
from riskplanner.model.project import Project

File = Annotated[Path, Argument(help="A project, in any format that can be read.", metavar="FILE")]
Objective = Annotated[str | None, Option(help="mean, a percentile such as p80, or on-time.")]
TimeLimit = Annotated[float | None, Option(help="Seconds to search: 10, unless --max-steps is given.")]
MaxSteps = Annotated[int | None, Option(help="Search for so many steps, which makes the plan repeatable.")]
Options = Annotated[
    list[str] | None, Option("--option", help="An option of the solver; see `solvers`.", metavar="KEY=VALUE")
]
Seed = Annotated[int, Option(help="The same seed gives the same scenarios.")]
Scenarios = Annotated[int, Option(help="How many scenarios a plan is judged on.")]
Deadline = Annotated[float | None, Option(help="In the project's unit, in place of its own deadline.")]
Uncertainty = Annotated[str | None, Option(help=f"Give each fixed duration a distribution: {rules.EXAMPLES}")]
Json = Annotated[bool, Option("--json", help="Print JSON and nothing else.")]
Csv = Annotated[Path | None, Option(help="Write a CSV file.")]
Pdf = Annotated[Path | None, Option(help="Write a PDF report.")]


def read_project(file: Path, uncertainty: str | None, deadline: float | None) -> Project:
    project = import_file(file, uncertainty).project
    with located("--deadline"):
        return project if deadline is None else replace(project, deadline=deadline)


def read_options(given: Sequence[str] | None) -> dict[str, str]:
    options = {}
    for text in given or ():
        key, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"--option {text}: write it as KEY=VALUE")
        options[key.strip()] = value
    return options
