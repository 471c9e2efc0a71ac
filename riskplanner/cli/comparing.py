"""`compare`."""

from collections.abc import Iterable, Sequence
from itertools import product
from pathlib import Path
from typing import Annotated, Generic, NamedTuple, TypeVar

import typer

from riskplanner.cli import flags, output, running
from riskplanner.cli.planning import NO_PLAN
from riskplanner.formats.comparison import comparison_table, write_comparison
from riskplanner.formats.result_json import makespan_data, result_data
from riskplanner.model import what_if
from riskplanner.model.errors import InputError, located
from riskplanner.model.objective import Objective
from riskplanner.model.result import Result
from riskplanner.model.standings import standings
from riskplanner.solvers import registry
from riskplanner.solvers.monitor import Monitor
from riskplanner.study.request import Request, named_request

_USUAL = ("auto", "auto-pos", "lft", "cp-sat")


Run = TypeVar("Run", Request, Result)


class Entry(NamedTuple, Generic[Run]):
    """A row of a comparison, before its run or after."""

    file: Path
    label: str
    run: Run


def compare(
    files: Annotated[list[Path], typer.Argument(help="One or more projects.", metavar="FILE...")],
    judging: flags.Judging,
    reading: flags.Reading,
    solvers: Annotated[
        list[str] | None, typer.Option("--solver", help=f"Repeat it. By default {', '.join(_USUAL)}.")
    ] = None,
    seeds: Annotated[int, typer.Option(min=1, help="Repeat each run with so many seeds, from --seed up.")] = 1,
    what_ifs: Annotated[
        list[str] | None, typer.Option("--what-if", help=f"Also solve this variant: {what_if.EXAMPLES}.")
    ] = None,
    variants: Annotated[
        bool, typer.Option("--variants", help="The files are variants of one project: one table for all.")
    ] = False,
    objective: flags.Objective = None,
    time_limit: flags.TimeLimit = None,
    max_steps: flags.MaxSteps = None,
    options: flags.Options = None,
) -> None:
    """Run several solvers, and judge their plans on the same scenarios."""
    for_stability = any(registry.find(name).objective == "stability" for name in solvers or ())
    aim = Objective.parse(objective or ("stability" if for_stability else "p80"))
    names = solvers or (["auto"] if aim.kind == "stability" else _USUAL)
    own_options, seed = _share_out(flags.key_values("--option", options), names), judging.seed
    trials: dict[tuple[Path, int], list[Entry[Request]]] = {}
    for file in files:
        project = reading.project(file, judging.deadline)
        with located(file):
            for name, subject in (("", project), *(what_if.variant(project, text) for text in what_ifs or ())):
                for each, (solver, own) in product(range(seed, seed + seeds), own_options.items()):
                    label = ", ".join(filter(None, (file.name * variants, solver, name)))
                    request = named_request(subject, solver, aim.name, each, judging.scenarios, own)
                    trials.setdefault((files[0] if variants else file, each), []).append(Entry(file, label, request))
    output.check_outputs(files, judging)
    done, refusals = _run_all(trials.values(), time_limit, max_steps)
    if done:
        _deliver(done, aim, judging)
    if refusals:
        raise InputError("; ".join(dict.fromkeys(refusals)))
    if all(entry.run.plan is None for entries in done for entry in entries):
        raise typer.Exit(NO_PLAN)


def _deliver(done: list[list[Entry[Result]]], aim: Objective, judging: flags.Judging) -> None:
    """Each inner list is one table. Its first run is of the project as it is."""
    every = [entry for entries in done for entry in entries]
    if judging.as_json:
        runs = [{"file": str(file), "label": label, **result_data(result)} for file, label, result in every]
        output.print_json({"runs": runs, "comparisons": [_comparison_data(entries, aim) for entries in done]})
    for entries in [] if judging.as_json else done:
        file, _, first = entries[0]
        rows = comparison_table(
            [each.label for each in entries], [each.run for each in entries], aim, first.without_resources
        )
        output.say(f"{file}, seed {first.seed}, in {first.project.unit}")
        output.print_table(rows, right=range(2, len(rows[0]) - 1))
        output.say()
    if judging.csv:
        write_comparison([(str(file), label, result) for file, label, result in every], judging.csv)
    if judging.pdf:
        groups = [(_best_as_it_is(entries, aim), [(label, result) for _, label, result in entries]) for entries in done]
        output.write_pdf(groups, judging.pdf, judging.paper)


def _share_out(options: dict[str, str], names: Sequence[str]) -> dict[str, dict[str, str]]:
    """Each solver gets the options that it has."""
    known = {name: {option.name for option in registry.find(name).options} for name in names}
    for key in options:
        if not any(key in own for own in known.values()):
            raise InputError(f"none of the solvers {', '.join(known)} has the option '{key}'")
    return {name: {key: value for key, value in options.items() if key in own} for name, own in known.items()}


def _run_all(
    trials: Iterable[list[Entry[Request]]], time_limit: float | None, max_steps: int | None
) -> tuple[list[list[Entry[Result]]], list[str]]:
    """One after another, since each run uses all cores. Neither Ctrl-C nor a solver's refusal loses the other runs."""
    done: list[list[Entry[Result]]] = []
    refusals, stopped = [], False
    for entries in trials:
        done.append([])
        for file, label, request in entries:
            monitor = Monitor(time_limit, max_steps)
            try:
                done[-1] += [] if stopped else [Entry(file, label, running.run(request, monitor))]
            except InputError as error:
                refusals.append(f"{file}: {error}")
            stopped |= monitor.stopped
    return list(filter(None, done)), refusals


def _best_as_it_is(entries: list[Entry[Result]], objective: Objective) -> int:
    project = entries[0].run.project
    table = standings([entry.run for entry in entries if entry.run.project is project], objective, project.deadline)
    return next((place for place, standing in enumerate(table) if standing and standing.best), 0)


def _comparison_data(entries: list[Entry[Result]], objective: Objective) -> dict[str, object]:
    file, _, first = entries[0]
    table = list(
        zip(entries, standings([entry.run for entry in entries], objective, first.project.deadline), strict=True)
    )
    reference = first.without_resources
    return {
        "file": str(file),
        "seed": first.seed,
        "objective": objective.name,
        "best": next((entry.label for entry, standing in table if standing and standing.best), None),
        "differences": [
            {"label": entry.label, "behind": standing.behind, "margin": standing.margin, "clear": standing.clear}
            for entry, standing in table
            if standing
        ],
        "resources_ignored": reference and reference.makespan and makespan_data(reference.makespan),
    }
