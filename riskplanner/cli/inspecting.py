"""`check`, `convert` and `solvers`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from riskplanner.cli import flags, output
from riskplanner.cli.opening import offer
from riskplanner.formats.io.overwriting import UsedFile, refuse_replacing
from riskplanner.formats.planners.source import Imported
from riskplanner.formats.saving import NATIVE_ENDINGS, write_project
from riskplanner.model.results.objective import Objective
from riskplanner.model.validation import checks
from riskplanner.model.validation.errors import located
from riskplanner.reports import caveats, wording
from riskplanner.reports.import_report import dates_verdict, difference_text
from riskplanner.solvers.registry import GROUPS


def _print_import_report(imported: Imported) -> None:
    for line in filter(None, (dates_verdict(imported), *map(str, imported.notes))):
        output.say(f"import: {line}")
    for difference in imported.differences:
        output.say(f"import: job {difference.job}: {difference_text(difference)}")


def check(file: flags.File, reading: flags.Reading) -> None:
    """List a project's errors, what its import changed, and what the health check finds."""
    opened = reading.opened(file)
    imported, project, overloads = opened.imported, opened.project, opened.overloads
    output.say(f"{file}: {imported.format}, {wording.size(project)}")
    _print_import_report(imported)
    for text in caveats.of_overloads(project, overloads, most=None):
        output.say(f"warning: {text}")
    for text in offer(overloads):
        output.say(text)
    for title, effect, ids in caveats.all_cautions(project):
        output.say(f"warning: {title}: {wording.counted(len(ids), 'job')} ({', '.join(ids)}). {effect}")
    errors = list(checks.errors(project)) if project.jobs else []
    for error in errors:
        print(f"riskplanner: {file}: {error.text}", file=sys.stderr)
    if errors:
        raise typer.Exit(2)
    output.say("No errors." if project.jobs else "warning: the project has no jobs")


def convert(
    source: Annotated[Path, typer.Argument(help="Recognised by its content.", metavar="IN")],
    target: Annotated[
        Path,
        typer.Argument(help="Its ending gives the format: .riskplan, .xml (MS Project), .xlsx or .csv.", metavar="OUT"),
    ],
    reading: flags.Reading,
) -> None:
    """Write a project in another format."""
    opened, ending = reading.opened(source), target.suffix.lower()
    project = opened.project
    refuse_replacing(UsedFile(target, ending in NATIVE_ENDINGS), opened.inputs)
    with located(source):
        checks.refuse(checks.overdemands(project))
    lost = write_project(project, target, ending)
    _print_import_report(opened.imported)
    for text in (
        *caveats.of_progress(project),
        *caveats.of_history(project),
        *caveats.of_overloads(project, opened.overloads),
    ):
        output.say(f"warning: {text}")
    for text in offer(opened.overloads):
        output.say(text)
    for note in lost:
        output.say(f"export: {note}")


def solvers(
    reading: flags.Reading,
    file: Annotated[
        Path | None, typer.Argument(help="Also say which solvers cannot take it.", metavar="[FILE]")
    ] = None,
) -> None:
    """List the solvers and their options."""
    project = None if file is None else reading.opened(file).project
    if project is not None:
        with located(file):
            checks.refuse(checks.errors(project))
    for heading, group in GROUPS.items():
        output.say(f"{heading}:")
        for solver in group:
            output.say(f"{solver.name:12} {solver.summary}")
            output.say(f"{'':12} source: {solver.source}; objective: {solver.objective}")
            for option in solver.options:
                default = ("off", "on")[option.default] if isinstance(option.default, bool) else option.default
                output.say(f"{'':12} --option {option.name}={default}  {option.label}: {option.allowed}")
            if project is not None and (reason := solver.refusal(project, Objective.parse(solver.objective))):
                output.say(f"{'':12} cannot take {file}: {reason}")
        output.say()
