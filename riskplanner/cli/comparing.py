"""`compare`."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from itertools import count, product
from pathlib import Path
from typing import Annotated, Generic, NamedTuple, TypeVar

import typer

from riskplanner.cli import flags, output, running
from riskplanner.cli.opening import Opened
from riskplanner.cli.planning import NO_PLAN
from riskplanner.formats.native.result_json import makespan_data
from riskplanner.model.project import what_if
from riskplanner.model.project.project import SavedRun
from riskplanner.model.results.objective import STABILITY, Objective
from riskplanner.model.results.paired_comparison import standings
from riskplanner.model.results.result import Result
from riskplanner.model.validation.errors import InputError, located
from riskplanner.reports.comparison import comparison_table, run_cells, write_comparison
from riskplanner.solvers import registry
from riskplanner.study.batch import Batch
from riskplanner.study.request import Request, named_request
from riskplanner.study.saved_runs import judge_again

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
    cluster: Annotated[
        str | None, typer.Option(help="Search on the workers of this Dask scheduler.", metavar="ADDRESS")
    ] = None,
) -> None:
    """Run several solvers, and judge their plans on the same scenarios. If interrupted, the same command goes on."""
    for_stability = any(registry.find(name).objective == "stability" for name in solvers or ())
    aim = Objective.parse(objective or ("stability" if for_stability else "p80"))
    names = solvers or (["auto"] if aim == STABILITY else _USUAL)
    own_options, seed = _share_out(flags.key_values("--option", options), names), judging.seed
    trials: dict[tuple[Path, int], list[Entry[Request]]] = {}
    opened = {file: reading.opened(file, judging.deadline) for file in files}
    for file in files:
        project = opened[file].project
        with located(file):
            for name, subject in (("", project), *(what_if.variant(project, text) for text in what_ifs or ())):
                for each, (solver, own) in product(range(seed, seed + seeds), own_options.items()):
                    label = ", ".join(filter(None, (file.name * variants, solver, name)))
                    basis = project if name else None
                    request = named_request(subject, solver, aim.name, each, judging.scenarios, own, basis)
                    trials.setdefault((files[0] if variants else file, each), []).append(Entry(file, label, request))
    output.check_outputs([used for each in opened.values() for used in each.inputs], judging)
    judging.report(*(each.project for each in opened.values()))
    for each_file in opened.values():
        each_file.point_to_check()
    waiting = [entry for entries in trials.values() for entry in entries]
    batch = Batch([entry.run for entry in waiting], time_limit, max_steps)
    running.run_batch(batch, cluster)
    done = _judged(trials.values(), batch)
    if done:
        _deliver(done, opened, aim, judging)
    _conclude(waiting, batch)
    if all(entry.run.plan is None for entries in done for entry in entries):
        raise typer.Exit(NO_PLAN)


def _deliver(
    done: list[list[Entry[Result]]], opened: Mapping[Path, Opened], aim: Objective, judging: flags.Judging
) -> None:
    """Each inner list is one table. Its first run is of the project as it is."""
    every = [entry for entries in done for entry in entries]
    if judging.as_json:
        runs = [
            {"file": str(file), "label": label, **output.answer_data(opened[file], result)}
            for file, label, result in every
        ]
        output.print_json({"runs": runs, "comparisons": [_comparison_data(entries, aim) for entries in done]})
    for entries in [] if judging.as_json else done:
        file, _, first = entries[0]
        table = comparison_table(
            [each.label for each in entries], [each.run for each in entries], aim, first.without_resources
        )
        output.print_table(table._replace(title=f"{file}, seed {first.seed}, in {first.project.unit}"))
        output.say()
    for each_file in opened.values():
        output.warn(each_file, each_file.overloads, as_json=judging.as_json, named=len(opened) > 1)
    if judging.csv:
        write_comparison([run_cells(str(file), label, result) for file, label, result in every], judging.csv)
    if judging.pdf:
        groups = [
            (
                _best_as_it_is(entries, aim),
                [(label, output.for_report(opened[file], run)) for file, label, run in entries],
            )
            for entries in done
        ]
        output.write_pdf(groups, judging.pdf, judging.report())


def _share_out(options: dict[str, str], names: Sequence[str]) -> dict[str, dict[str, str]]:
    """Each solver gets the options that it has."""
    known = {name: {option.name for option in registry.find(name).options} for name in names}
    for key in options:
        if not any(key in own for own in known.values()):
            raise InputError(f"none of the solvers {', '.join(known)} has the option '{key}'")
    return {name: {key: value for key, value in options.items() if key in own} for name, own in known.items()}


def _judged(trials: Iterable[list[Entry[Request]]], batch: Batch) -> list[list[Entry[Result]]]:
    """The runs that have come back, in their tables."""
    done: list[list[Entry[Result]]] = []
    places = count()
    for entries in trials:
        done.append([])
        for (file, label, request), place in zip(entries, places, strict=False):
            if isinstance(record := batch.outcomes.get(place), SavedRun):
                try:
                    done[-1].append(Entry(file, label, judge_again(record, request, trusted=True)))
                except Exception as error:
                    batch.outcomes[place] = error
    return list(filter(None, done))


def _conclude(entries: list[Entry[Request]], batch: Batch) -> None:
    """Say what is missing from the tables, and exit with its code."""
    errors = {place: each for place, each in sorted(batch.outcomes.items()) if isinstance(each, BaseException)}
    told = []
    for place, error in errors.items():
        file, label, request = entries[place]
        failure = f"{label} with seed {request.seed} failed: {type(error).__name__}: {error}"
        told.append(f"{file}: {error if isinstance(error, InputError) else failure}")
    if batch.is_complete:
        batch.forget()
    else:
        told.append("the comparison is not complete; the same command goes on from here")
    for text in dict.fromkeys(told):
        print(f"riskplanner: {text}", file=sys.stderr)
    if errors:
        raise typer.Exit(2 if all(isinstance(error, InputError) for error in errors.values()) else 1)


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
