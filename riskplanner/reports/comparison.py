"""The table that compares runs: as text for people, and as CSV."""

from collections.abc import Sequence
from pathlib import Path

from riskplanner.formats.io.files import write_atomically
from riskplanner.formats.io.spreadsheet import Cell, Sheet, csv_bytes
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.paired_comparison import Standing, standings
from riskplanner.model.results.plans import DESCRIPTIONS
from riskplanner.model.results.result import Result
from riskplanner.model.results.statistics import Makespan
from riskplanner.reports import wording
from riskplanner.reports.table import Figure, Table, tabulate

REFERENCE = "Resources ignored"
_PERCENTS = (50, 80, 95)


def _against_best(standing: Standing, objective: Objective) -> str:
    if standing.best:
        return "best"
    if standing.margin is not None and not standing.clear:
        return "as good" if standing.behind == 0 else "too close to tell"
    scale, sign, unit = (100, "−", " points") if objective.kind == "on-time" else (1, "+", "")
    margin = f" ± {float(f'{scale * standing.margin:.1g}'):g}" if standing.margin else ""
    return f"{sign}{wording.figure(scale * standing.behind)}{margin}{unit}"


def comparison_table(
    labels: Sequence[str], results: Sequence[Result], objective: Objective, reference: Result | None = None
) -> Table:
    """A row for each run and one for the `reference`. Columns that say nothing are left out."""
    project = results[-1].project
    header = ["Run", "Plan", "Mean", *(f"P{percent}" for percent in _PERCENTS), "On time", "Lag broken", "Late starts"]
    header += [f"Behind on {objective.name.replace('p', 'P')}", "Time", "Status"]
    rows: list[list[str | Figure]] = []

    def figure(value: float | None, *, share: bool = False) -> str | Figure:
        if value is None:
            return "–"
        return Figure(wording.share(value) if share else wording.figure(value, trim=False), value)

    def odds(result: Result, makespan: Makespan) -> list[str | Figure]:
        on_time = None if project.deadline is None else makespan.chance_by(project.deadline)
        return [
            *map(figure, (makespan.mean, *map(makespan.percentile, _PERCENTS))),
            *(figure(chance, share=True) for chance in (on_time, result.lag_broken or 0)),
            figure(result.stability_cost),
        ]

    for label, result, standing in zip(labels, results, standings(results, objective, project.deadline), strict=True):
        figures: list[str | Figure] = ["–"] * (len(header) - 3)
        if result.plan and result.makespan:
            figures = [
                DESCRIPTIONS[result.plan.kind][0],
                *odds(result, result.makespan),
                Figure(_against_best(standing, objective), standing.behind) if standing else "–",
            ]
        caveat = " by its own measure" * (result.status == "optimal" and result.project.is_uncertain)
        rows.append([label, *figures, Figure(f"{result.seconds:.1f} s", result.seconds), result.status + caveat])
    if reference and reference.makespan:
        rows.append([REFERENCE, "–", *odds(reference, reference.makespan), "–", "–", "as most tools forecast"])
    silent = {
        "On time": project.deadline is None,
        "Lag broken": not project.has_max_lags,
        "Late starts": all(each.stability_cost is None for each in results),
    }
    columns = tabulate("", header, rows).columns
    return Table("Comparison", [column for column in columns if not silent.get(column.title)])


def run_cells(file: str, label: str, result: Result) -> list[Cell]:
    """A run's row of the CSV file."""
    makespan = result.makespan
    times = [makespan.mean, *map(makespan.percentile, _PERCENTS)] if makespan else [None] * (1 + len(_PERCENTS))
    described: list[Cell] = [file, label, result.solver, result.seed, result.status, round(result.seconds, 3)]
    return [*described, result.objective.name, result.objective.value, result.on_time, result.lag_broken, *times]


def write_comparison(rows: list[list[Cell]], path: Path) -> None:
    header = "file run solver seed status seconds objective value on_time lag_broken mean".split()
    write_atomically(path, csv_bytes(Sheet("Runs", [*header, *(f"p{percent}" for percent in _PERCENTS)], rows)))
