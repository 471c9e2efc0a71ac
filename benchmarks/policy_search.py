"""Stork's exact searches on PSPLIB's j30 instances, with gamma durations of variance 3 and 200 samples.

    RISKPLANNER_DATA=FOLDER python benchmarks/policy_search.py [--quick] [--part proved] [--part rules]

proved   How many instances each search proves optimal in 10 s on one core. The paper's Table 4 has the share
         of the full set that it proved in 100 s on a 143 MHz machine.
rules    The dominance rules on and off, as in the paper's Table 1, in half a second each, with the ingredients
         that the paper does not have switched off. That table is for projects of 20 jobs and 1,000 s. These are
         the first jobs of one instance of each parameter class: few enough for a search to end without the rules.
"""

import math
import statistics
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from harness import arguments, data_folder, heading, one_core_each, row
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.policy_search import BY_NAME
from riskplanner.study.request import named_request
from riskplanner.study.solving import carry_out

# Instances of 480 that the paper proved: in Table 4, and in Table 1 with the dominance rules on and off.
TABLE_4 = {"lin-fs": 179, "prs-fs": 142, "es-fs": 123, "lin-pt": 101}
TABLE_1 = {"prs-fs": (295, 235), "lin-fs": (390, 348), "es-fs": (309, 188), "lin-pt": (320, 100), "jbp-pt": (161, 57)}
JOBS = {"prs-fs": 20, "lin-fs": 20, "es-fs": 20, "lin-pt": 14, "jbp-pt": 12}


class Trial(NamedTuple):
    file: Path
    solver: str
    seconds: float
    options: dict[str, bool]
    jobs: int | None = None


class Found(NamedTuple):
    proved: bool
    seconds: float
    steps: int
    gap: float


def run(trial: Trial) -> Found:
    project = rp.load(trial.file, uncertainty="gamma:3")
    if trial.jobs:
        jobs = tuple(job for job in project.jobs if job.takes_time)[: trial.jobs]
        kept = {job.id for job in jobs}
        links = tuple(link for link in project.links if {link.predecessor, link.successor} <= kept)
        project = replace(project, jobs=jobs, links=links)
    monitor = Monitor(trial.seconds)
    result = carry_out(named_request(project, trial.solver, "mean", 0, 1, trial.options), monitor)
    gap = 1 - (result.objective.bound or 0) / (result.objective.search_value or 1)
    return Found(result.status == "optimal", result.seconds, monitor.steps, gap)


def share(found: Sequence[Found]) -> str:
    count = sum(each.proved for each in found)
    return f"{count} ({count / len(found):.0%})"


def mean(values: Sequence[float]) -> float:
    return statistics.fmean(values) if values else math.nan


def proved(quick: bool) -> None:
    files, seconds = sorted(data_folder("j30").glob("*.sm"))[:: 16 if quick else 1], 0.3 if quick else 10
    heading(
        f"{len(files)} j30 instances, {seconds} s each",
        *("Solver", "Proved", "Paper, 100 s", "Mean seconds to a proof", "Mean gap of the rest", "Steps a second"),
    )
    for solver, paper in TABLE_4.items():
        found = one_core_each(run, [Trial(file, solver, seconds, {}) for file in files])
        row(
            f"`{solver}`",
            share(found),
            f"{paper / 480:.0%}",
            f"{mean([each.seconds for each in found if each.proved]):.2f}",
            f"{mean([each.gap for each in found if not each.proved]):.1%}",
            f"{sum(each.steps for each in found) / sum(each.seconds for each in found):,.0f}",
        )


def rules(quick: bool) -> None:
    files, seconds = sorted(data_folder("j30").glob("*_1.sm"))[:: 10 if quick else 1], 0.3 if quick else 0.5
    trials = []
    for solver, jobs in JOBS.items():
        plain = {each.name: False for each in BY_NAME[solver].options if each.name in ("local_search", "lookahead")}
        trials += [
            Trial(file, solver, seconds, plain | {"dominance": on}, jobs) for file in files for on in (True, False)
        ]
    results = list(zip(trials, one_core_each(run, trials), strict=True))
    heading(
        f"The first jobs of {len(files)} j30 instances, {seconds} s each. Means are over those proved both ways",
        *("Solver", "Jobs", "Proved, rules on", "off", "Mean nodes, on", "off", "Mean ms, on", "off"),
        *("Paper, on", "off"),
    )
    for solver, paper in TABLE_1.items():
        found = [result for trial, result in results if trial.solver == solver]
        both = [pair for pair in zip(found[::2], found[1::2], strict=True) if pair[0].proved and pair[1].proved]
        row(
            f"`{solver}`",
            JOBS[solver],
            share(found[::2]),
            share(found[1::2]),
            *(f"{mean([pair[side].steps for pair in both]):,.0f}" for side in (0, 1)),
            *(f"{mean([1000 * pair[side].seconds for pair in both]):.0f}" for side in (0, 1)),
            *(f"{count / 480:.0%}" for count in paper),
        )


def main() -> None:
    parts = {"proved": proved, "rules": rules}
    given = arguments(__doc__, parts)
    for solver in BY_NAME.values():  # once, and not in every process
        solver.load()
    for part in given.parts:
        parts[part](given.quick)


if __name__ == "__main__":
    main()
