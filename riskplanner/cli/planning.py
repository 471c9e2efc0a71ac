"""`solve` and `simulate`."""

from pathlib import Path
from typing import Annotated

import typer
from msgspec.structs import replace

from riskplanner.cli import flags, output, running
from riskplanner.formats.io.files import fingerprint, has_changed, read_bytes
from riskplanner.formats.io.overwriting import UsedFile, is_same_file
from riskplanner.formats.native.result_json import read_plan
from riskplanner.formats.native.riskplan import SUFFIX
from riskplanner.formats.saving import write_project
from riskplanner.model.results.forecasts import is_tracked, with_forecast
from riskplanner.model.validation.errors import InputError, located
from riskplanner.reports.report_options import what_if_proviso
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.registry import SOLVERS
from riskplanner.study.in_force import plan_in_force
from riskplanner.study.precompile import JOB_FIGURES
from riskplanner.study.progress import proof_text
from riskplanner.study.request import named_request
from riskplanner.study.saved_runs import saved, with_run

NO_PLAN = 3


def solve(
    file: flags.File,
    judging: flags.Judging,
    exports: flags.Exports,
    reading: flags.Reading,
    solver: Annotated[str, typer.Option(help=f"One of {', '.join(SOLVERS)}.")] = "auto",
    objective: flags.Objective = None,
    time_limit: flags.TimeLimit = None,
    max_steps: flags.MaxSteps = None,
    options: flags.Options = None,
    replan_from: Annotated[
        Path | None,
        typer.Option(
            help="The plan in force, to change only for a clear gain: what `solve --json` printed, "
            "or a project with a saved run."
        ),
    ] = None,
    keep: Annotated[
        Path | None, typer.Option("--save", help="Write the project with this run as a .riskplan file.")
    ] = None,
) -> None:
    """Find a plan, and show its odds."""
    opened, monitor = reading.opened(file, judging.deadline), Monitor(time_limit, max_steps)
    project, in_place = opened.project, keep is not None and is_same_file(keep, file)
    output.check_outputs(opened.inputs, judging, exports.paths, keep)
    in_force = plan_in_force(replan_from) if replan_from else None
    output.check_outputs([UsedFile(replan_from)] if replan_from else [], judging, exports.paths)
    opened.point_to_check()
    given, report = flags.key_values("--option", options), judging.report(project)
    as_read = fingerprint(read_bytes(file)) if in_place else None
    with located(file):
        request = named_request(project, solver, objective, judging.seed, judging.scenarios, given, in_force=in_force)
        result = running.run(request, monitor)
    output.deliver(opened, result, judging, exports, report, proof_text(request, result))
    if as_read and has_changed(file, as_read):
        raise InputError(f"{file}: the file was changed elsewhere during the search, so the run is not saved in it")
    if keep is not None:
        run = saved(f"{len(project.runs) + 1} · {solver}", request, monitor, result)
        # Earlier runs were made on the project as the file has it, before the flags changed it.
        stored = (
            reading._replace(uncertainty=None, overrun=None, update_from=None, start=None).imported(file).project
            if project.runs
            else project
        )
        forecasts = with_forecast(project.forecasts, result) if is_tracked(project) else project.forecasts
        write_project(replace(with_run(stored, project, run), forecasts=forecasts), keep, SUFFIX)
    if result.plan is None:
        raise typer.Exit(NO_PLAN)


def simulate(
    file: flags.File,
    judging: flags.Judging,
    exports: flags.Exports,
    reading: flags.Reading,
    plan: flags.PlanFile = None,
    ignore_resources: Annotated[bool, typer.Option("--ignore-resources", help="As if resources had no limit.")] = False,
    objective: flags.Objective = None,
) -> None:
    """Show the odds of a plan that you already have."""
    opened, given = reading.opened(file, judging.deadline), read_plan(plan) if plan else None
    output.check_outputs([*opened.inputs, UsedFile(plan or file)], judging, exports.paths)
    opened.point_to_check()
    report = judging.report(opened.project)
    if ignore_resources:
        report = report._replace(provisos=(what_if_proviso("resource limits are ignored"),))
    with located(file), running.compiling_aside(JOB_FIGURES):
        from riskplanner.study import simulating

        result = simulating.simulate(
            opened.project,
            given,
            scenarios=judging.scenarios,
            seed=judging.seed,
            objective=objective or "mean",
            ignore_resources=ignore_resources,
        )
    output.deliver(opened, result, judging, exports, report)
