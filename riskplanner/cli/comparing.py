"""`compare`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from riskplanner.cli import flags, output, running
from riskplanner.cli.planning import NO_PLAN
from riskplanner.formats.comparison import comparison_table, write_comparison
from riskplanner.formats.result_json import result_data
from riskplanner.model.errors import InputError, located
from riskplanner.model.objective import Objective
from riskplanner.model.result import Result
from riskplanner.model.standings import standings
from riskplanner.solvers import registry
from riskplanner.solvers.monitor import Monitor
from riskplanner.study.request import Request, named_request

_USUAL = ("auto", "auto-pos", "lft", "cp-sat")


def compare(
    files: Annotated[list[Path], typer.Argument(help="One or more projects.", metavar="FILE...")],
    judging: flags.Judging,
    reading: flags.Reading,
    solvers: Annotated[
        list[str] | None, typer.Option("--solver", help=f"Repeat it. By default {', '.join(_USUAL)}.")
    ] = None,
    seeds: Annotated[int, typer.Option(min=1, help="Repeat each run with so many seeds, from --seed up.")] = 1,
    objective: flags.Objective = "p80",
    time_limit: flags.TimeLimit = None,
    max_steps: flags.MaxSteps = None,
    options: flags.Options = None,
) -> None:
    """Run several solvers, and judge their plans on the same scenarios."""
    seed, scenarios, deadline, as_json, csv, pdf = judging
    own_options = _share_out(flags.key_values("--option", options), solvers or _USUAL)
    trials: list[tuple[Path, list[Request]]] = []
    for file in files:
        project = reading.project(file, deadline)
        with located(file):
            trials += [
                (
                    file,
                    [
                        named_request(project, name, objective, each, scenarios, own)
                        for name, own in own_options.items()
                    ],
                )
                for each in range(seed, seed + seeds)
            ]
    output.check_outputs(files, judging)
    aim, done = trials[0][1][0].objective, _run_all(trials, time_limit, max_steps)

    if as_json:
        runs = [{"file": str(file), **result_data(result)} for file, results in done for result in results]
        output.print_json({"runs": runs, "comparisons": [_comparison_data(*trial, aim) for trial in done]})
    else:
        for file, results in done:
            rows = comparison_table([str(result.solver) for result in results], results, aim)
            print(f"{file}, seed {results[0].seed}, in {results[0].project.unit}")
            output.print_table(rows, right=range(2, len(rows[0]) - 1))
            print()
    every = [(str(file), result) for file, results in done for result in results]
    if csv:
        write_comparison([file for file, _ in every], [result for _, result in every], csv)
    if pdf:
        output.write_pdf(
            [(_best(results, aim), [(str(each.solver), each) for each in results]) for _, results in done], pdf
        )
    if all(result.plan is None for _, result in every):
        raise typer.Exit(NO_PLAN)


def _share_out(options: dict[str, str], names: Sequence[str]) -> dict[str, dict[str, str]]:
    """Each solver gets the options that it has."""
    known = {name: {option.name for option in registry.find(name).options} for name in names}
    for key in options:
        if not any(key in own for own in known.values()):
            raise InputError(f"none of the solvers {', '.join(known)} has the option '{key}'")
    return {name: {key: value for key, value in options.items() if key in own} for name, own in known.items()}


def _run_all(
    trials: list[tuple[Path, list[Request]]], time_limit: float | None, max_steps: int | None
) -> list[tuple[Path, list[Result]]]:
    """One after another, since each run uses all cores. Ctrl-C keeps the runs so far."""
    done: list[tuple[Path, list[Result]]] = []
    for file, requests in trials:
        done.append((file, []))
        for request in requests:
            monitor = Monitor(time_limit, max_steps)
            with located(file):
                done[-1][1].append(running.run(request, monitor))
            if monitor.stopped:
                return done
    return done


def _best(results: list[Result], objective: Objective) -> int:
    table = standings(results, objective, results[0].project.deadline)
    return next((place for place, standing in enumerate(table) if standing and standing.best), 0)


def _comparison_data(file: Path, results: list[Result], objective: Objective) -> dict[str, object]:
    table = standings(results, objective, results[0].project.deadline)
    return {
        "file": str(file),
        "seed": results[0].seed,
        "objective": objective.name,
        "best": results[_best(results, objective)].solver if any(table) else None,
        "differences": [
            {"solver": result.solver, "behind": standing.behind, "margin": standing.margin, "clear": standing.clear}
            for result, standing in zip(results, table, strict=True)
            if standing
        ],
    }
