"""`solve` and `simulate`."""

from pathlib import Path
from typing import Annotated

import typer

from riskplanner.cli import flags, output, running
from riskplanner.formats.result_json import read_plan
from riskplanner.model.errors import located
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.registry import SOLVERS
from riskplanner.study.request import named_request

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
) -> None:
    """Find a plan, and show its odds."""
    project, monitor = reading.project(file, judging.deadline), Monitor(time_limit, max_steps)
    output.check_outputs([file], judging, exports)
    given = flags.key_values("--option", options)
    with located(file):
        result = running.run(named_request(project, solver, objective, judging.seed, judging.scenarios, given), monitor)
    output.deliver(result, judging, exports)
    if result.plan is None:
        raise typer.Exit(NO_PLAN)


def simulate(
    file: flags.File,
    judging: flags.Judging,
    exports: flags.Exports,
    reading: flags.Reading,
    plan: Annotated[Path | None, typer.Option(help="What `solve --json` printed. By default, the lft rule.")] = None,
    ignore_resources: Annotated[bool, typer.Option("--ignore-resources", help="As if resources had no limit.")] = False,
    objective: flags.Objective = None,
) -> None:
    """Show the odds of a plan that you already have."""
    project, given = reading.project(file, judging.deadline), read_plan(plan) if plan else None
    output.check_outputs([file, plan or file], judging, exports)
    from riskplanner.study import simulating

    with located(file):
        result = simulating.simulate(
            project,
            given,
            scenarios=judging.scenarios,
            seed=judging.seed,
            objective=objective or "mean",
            ignore_resources=ignore_resources,
        )
    output.deliver(result, judging, exports)
