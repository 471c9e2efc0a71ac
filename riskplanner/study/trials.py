"""A study: solvers on many projects and seeds, one trial at a time. Importing this does not import numba."""

from collections.abc import Mapping, Sequence
from itertools import product
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

from riskplanner.formats.io.spreadsheet import Cell
from riskplanner.formats.projects import import_file
from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import Objective
from riskplanner.model.uncertainty.ranges import parse_rule, with_uncertainty
from riskplanner.model.validation.errors import located
from riskplanner.reports import caveats, wording
from riskplanner.reports.comparison import run_cells
from riskplanner.reports.table import Figure, Table, tabulate
from riskplanner.solvers.monitor import Monitor
from riskplanner.study.request import named_request


class Trial(NamedTuple):
    """`subject` is the name of one of the design's."""

    subject: str
    seed: int
    solver: str


class Design(NamedTuple):
    """`uncertainty` is a rule for the durations that are fixed, and `options` are by solver."""

    subjects: Mapping[str, Path | Project]
    solvers: Sequence[str]
    seeds: range
    objective: str
    scenarios: int
    limits: tuple[float | None, int | None]
    uncertainty: str
    options: Mapping[str, Mapping[str, object]]

    def trials(self) -> list[Trial]:
        return [Trial(*each) for each in product(self.subjects, self.seeds, self.solvers)]


class Tried(NamedTuple):
    """`value` is None without a plan. `cells` are its row of the CSV file, and `warnings` are about its project."""

    value: float | None
    cells: list[Cell]
    warnings: list[str]


def carry_out_trial(design: Design, trial: Trial, monitor: Monitor) -> Tried:
    from riskplanner.study.solving import carry_out

    subject, warnings = design.subjects[trial.subject], []
    if isinstance(subject, Path):
        imported = import_file(subject, design.uncertainty or None)
        project, warnings = imported.project, caveats.on_loading(imported)
    else:
        project = with_uncertainty(subject, parse_rule(design.uncertainty)) if design.uncertainty else subject
    with located(trial.subject):
        options = design.options.get(trial.solver, {})
        request = named_request(project, trial.solver, design.objective, trial.seed, design.scenarios, options)
        result = carry_out(request, monitor)
    file = str(subject) if isinstance(subject, Path) else trial.subject
    return Tried(result.objective.value, run_cells(file, trial.solver, result), warnings)


def study_table(design: Design, done: Mapping[Trial, Tried | str]) -> Table:
    """A row for each project, with each solver's mean over the seeds. A text in `done` is why a trial failed."""
    aim = Objective.parse(design.objective)
    values = {trial: each.value for trial, each in done.items() if isinstance(each, Tried) and each.value is not None}

    def mean(subject: str, solver: str) -> str | Figure:
        trials = [trial for seed in design.seeds if (trial := Trial(subject, seed, solver)) in done]
        if not (found := [values[trial] for trial in trials if trial in values]):
            return "…" if not trials else "failed" if isinstance(done[trials[0]], str) else "no plan"
        text = wording.share(fmean(found)) if aim.kind == "on-time" else wording.figure(fmean(found), trim=False)
        return Figure(text + f" ({len(found)} of {len(design.seeds)})" * (len(found) < len(design.seeds)), fmean(found))

    rows: list[list[str | Figure]] = [
        [name, *(mean(name, each) for each in design.solvers)] for name in design.subjects
    ]
    rounds = [[Trial(*pair, each) for each in design.solvers] for pair in product(design.subjects, design.seeds)]
    losses = [[aim.sign * values[trial] for trial in each] for each in rounds if all(map(values.__contains__, each))]
    if losses and len(design.solvers) > 1:
        places = range(len(design.solvers))
        unit = " points" if aim.kind == "on-time" else " %"
        gaps = [[(loss - min(row)) / (1 if aim.kind == "on-time" else min(row) or 1) for loss in row] for row in losses]
        behind = (100 * fmean(row[place] for row in gaps) for place in places)
        wins = (sum(row[place] <= 1e-9 for row in gaps) for place in places)
        rows[:0] = [
            ["Behind the best, on average", *(Figure(f"{each:.2f}{unit}", each) for each in behind)],
            ["Best or equal in", *(Figure(f"{each} of {len(gaps)}", each) for each in wins)],
        ]
    hint = (
        f"Aim: {aim.label}, in each project's own unit, as a mean over {wording.counted(len(design.seeds), 'seed')}. "
        "With one seed, all plans meet the same scenarios. Solvers are ranked where all of them have a plan."
    )
    return tabulate("Study", ["Project", *design.solvers], rows, hint)
