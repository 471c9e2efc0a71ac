"""`check`, `convert` and `solvers`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from riskplanner.cli import flags
from riskplanner.formats import wording
from riskplanner.formats.projects import import_file, save
from riskplanner.model import checks
from riskplanner.model.errors import located
from riskplanner.model.objective import Objective
from riskplanner.solvers.registry import SOLVERS


def check(file: flags.File) -> None:
    """List a project's errors and warnings, and what an import changed."""
    project, format_name, notes = import_file(file)
    print(f"{file}: {format_name}, {wording.size(project)}")
    for note in notes:
        print(f"import: {note}")
    for warning in checks.warnings(project):
        print(f"warning: {warning.text}")
    errors = list(checks.errors(project))
    for error in errors:
        print(f"riskplanner: {file}: {error.text}", file=sys.stderr)
    if errors:
        raise typer.Exit(2)
    print("No errors.")


def convert(
    source: Annotated[Path, typer.Argument(help="Recognised by its content.", metavar="IN")],
    target: Annotated[Path, typer.Argument(help="Its ending gives the format: .riskplan.", metavar="OUT")],
    uncertainty: flags.Uncertainty = None,
) -> None:
    """Write a project in another format."""
    project, _, notes = import_file(source, uncertainty)
    with located(source):
        checks.refuse(checks.overdemands(project))
    save(project, target)
    for note in notes:
        print(f"import: {note}")


def solvers(
    file: Annotated[
        Path | None, typer.Argument(help="Also say which solvers cannot take it.", metavar="[FILE]")
    ] = None,
) -> None:
    """List the solvers and their options."""
    project = None if file is None else import_file(file).project
    if project is not None:
        with located(file):
            checks.refuse(checks.errors(project))
    for solver in SOLVERS.values():
        print(f"{solver.name:10} {solver.summary}")
        print(f"{'':10} source: {solver.source}; objective: {solver.objective}")
        for option in solver.options:
            print(f"{'':10} --option {option.name}={option.default}  {option.label}: {option.allowed}")
        if project is not None and (reason := solver.refusal(project, Objective.parse(solver.objective))):
            print(f"{'':10} cannot take {file}: {reason}")
