"""`solve` and `simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from riskplanner.cli import flags, output, running
from riskplanner.formats.result_json import read_plan
from riskplanner.model.errors import located
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.registry import SOLVERS
from riskplanner.study.request import DEFAULT_SCENARIOS, named_request

NO_PLAN = 3


def solve(
    file: flags.File,
    solver: Annotated[str, typer.Option(help=f"One of {', '.join(SOLVERS)}.")] = "auto",
    objective: flags.Objective = None,
    time_limit: flags.TimeLimit = None,
    max_steps: flags.MaxSteps = None,
    options: flags.Options = None,
    seed: flags.Seed = 0,
    scenarios: flags.Scenarios = DEFAULT_SCENARIOS,
    deadline: flags.Deadline = None,
    uncertainty: flags.Uncertainty = None,
    as_json: flags.Json = False,
    csv: flags.Csv = None,
    pdf: flags.Pdf = None,
) -> None:
    """Find a plan, and show its odds."""
    project, monitor = flags.read_project(file, uncertainty, deadline), Monitor(time_limit, max_steps)
    output.check_outputs([file], csv, pdf)
    with located(file):
        result = running.run(
            named_request(project, solver, objective, seed, scenarios, flags.read_options(options)), monitor
        )
    output.deliver(result, as_json=as_json, csv=csv, pdf=pdf)
    if result.plan is None:
        raise typer.Exit(NO_PLAN)


def simulate(
    file: flags.File,
    plan: Annotated[Path | None, typer.Option(help="What `solve --json` printed. By default, the lft rule.")] = None,
    ignore_resources: Annotated[bool, typer.Option("--ignore-resources", help="As if resources had no limit.")] = False,
    objective: flags.Objective = None,
    seed: flags.Seed = 0,
    scenarios: flags.Scenarios = DEFAULT_SCENARIOS,
    deadline: flags.Deadline = None,
    uncertainty: flags.Uncertainty = None,
    as_json: flags.Json = False,
    csv: flags.Csv = None,
    pdf: flags.Pdf = None,
) -> None:
    """Show the odds of a plan that you already have."""
    project, given = flags.read_project(file, uncertainty, deadline), read_plan(plan) if plan else None
    output.check_outputs([file, plan or file], csv, pdf)
    from riskplanner.study import simulating

    with located(file):
        result = simulating.simulate(
            project,
            given,
            scenarios=scenarios,
            seed=seed,
            objective=objective or "mean",
            ignore_resources=ignore_resources,
        )
    output.deliver(result, as_json=as_json, csv=csv, pdf=pdf)
