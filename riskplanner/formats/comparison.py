"""The table that compares runs: as text for people, and as CSV."""

from collections.abc import Sequence
from pathlib import Path

from riskplanner.formats import wording
from riskplanner.formats.files import write_atomically
from riskplanner.formats.spreadsheet import Cell, Sheet, csv_bytes
from riskplanner.model.objective import Objective
from riskplanner.model.plans import DESCRIPTIONS
from riskplanner.model.result import Result
from riskplanner.model.standings import Standing, standings

_PERCENTS = (50, 80, 95)


def _against_best(standing: Standing, objective: Objective) -> str:
    if standing.best:
        return "best"
    if standing.margin is not None and not standing.clear:
        return "as good" if standing.behind == 0 else "too close to tell"
    scale, sign, unit = (100, "−", " points") if objective.kind == "on-time" else (1, "+", "")
    margin = f" ± {float(f'{scale * standing.margin:.1g}'):g}" if standing.margin else ""
    return f"{sign}{wording.figure(scale * standing.behind)}{margin}{unit}"


def comparison_table(labels: Sequence[str], results: Sequence[Result], objective: Objective) -> list[list[str]]:
    """A header, then a row for each run. Columns that say nothing about this project are left out."""
    project = results[-1].project
    header = ["Run", "Plan", "Mean", *(f"P{percent}" for percent in _PERCENTS), "On time", "Lag broken"]
    header += [f"Behind on {objective.name.replace('p', 'P')}", "Time", "Status"]
    rows = [header]
    for label, result, standing in zip(labels, results, standings(results, objective, project.deadline), strict=True):
        figures = ["–"] * (len(header) - 3)
        if result.plan and result.makespan and standing:
            times = (result.makespan.mean, *map(result.makespan.percentile, _PERCENTS))
            figures = [
                DESCRIPTIONS[result.plan.kind][0],
                *(wording.figure(time, trim=False) for time in times),
                "–" if project.deadline is None else wording.share(result.makespan.chance_by(project.deadline)),
                wording.share(result.lag_broken or 0),
                _against_best(standing, objective),
            ]
        partly_proved = result.status == "optimal" and result.project.is_uncertain
        rows.append([label, *figures, f"{result.seconds:.1f} s", result.status + " on its own sample" * partly_proved])
    silent = {"On time": project.deadline is None, "Lag broken": not project.has_max_lags}
    return [[cell for title, cell in zip(header, row, strict=True) if not silent.get(title)] for row in rows]


def write_comparison(labels: Sequence[str], results: Sequence[Result], path: Path) -> None:
    header = ["run", "solver", "seed", "status", "seconds", "objective", "value", "on_time", "lag_broken", "mean"]
    rows: list[list[Cell]] = []
    for label, result in zip(labels, results, strict=True):
        makespan = result.makespan
        times = [makespan.mean, *map(makespan.percentile, _PERCENTS)] if makespan else [None] * (1 + len(_PERCENTS))
        described: list[Cell] = [label, result.solver, result.seed, result.status, round(result.seconds, 3)]
        rows.append(
            [*described, result.objective.name, result.objective.value, result.on_time, result.lag_broken, *times]
        )
    write_atomically(path, csv_bytes(Sheet("Runs", [*header, *(f"p{percent}" for percent in _PERCENTS)], rows)))
