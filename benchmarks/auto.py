"""`auto` and `auto-pos` against the other solvers.

    RISKPLANNER_DATA=FOLDER python benchmarks/auto.py [--quick] [--part NAME] [--every N]

Every solver gets 10 s and all cores, and all plans of a project are judged on the same fresh scenarios. Each part
takes evenly spaced instances of its sets, which makes about 40 minutes in all. --every 1 takes all, and six hours.

j120     The mean against `lft`.
worst    j30, j60 and j120, mean and P80: the worst instance against `lft` and `cp-sat`.
papers   Each paper's benchmark and objective, against its solvers.
shops    P95 of Taillard's shops, `auto-pos` against `cp-sat`.
fixed    Fixed durations, against the best known makespans.
large    5,000 jobs and 20 resources in 60 s, against `lft`.
"""

import resource
import sys
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import product
from pathlib import Path
from statistics import fmean, stdev
from typing import Any, NamedTuple, TypeVar

from harness import arguments, best_known, data_folder, heading, row
from job_shop_instances import random_shop
from large_instances import large_project
from saa_instances import SET_2, generate
from single_machine_instances import draw

import riskplanner as rp
from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.paired_comparison import standings
from riskplanner.model.results.plans import Plan
from riskplanner.model.results.result import Result
from riskplanner.model.uncertainty.distributions import Normal
from riskplanner.model.uncertainty.ranges import with_uncertainty

Item = TypeVar("Item")


#: The spacing of each part's instances. j30 with fixed durations is always taken whole.
EVERY = {"j120": 3, "fixed": 3, "papers": 11, "worst": 19}
#: For each run of auto and auto-pos, the seconds to its first plan, and the share of its limit that it took.
TIMES: list[tuple[float, float]] = []


def solve(project: Project, solver: str = "auto", *, time_limit: float, **rest: Any) -> Result:
    result = rp.solve(project, solver, time_limit=time_limit, **rest)
    if solver.startswith("auto"):
        TIMES.append((result.history[0][0], result.seconds / time_limit))
    return result


class Scale(NamedTuple):
    seconds: float
    every: int

    def some(self, items: Iterable[Item]) -> list[Item]:
        listed = list(items)
        return listed[min(self.every, len(listed)) // 2 :: self.every]

    def files(self, name: str) -> list[Path]:
        return self.some(sorted(data_folder(name).glob("*.sm")))


@cache
def planned(file: Path, seconds: float) -> Plan | None:
    """The plan of `cp-sat`, which is the same for all distributions that keep the planned durations."""
    return solve(rp.load(file), "cp-sat", time_limit=seconds, scenarios=1).plan


@cache
def solved(file: Path, law: str, solver: str, objective: str, seconds: float) -> Result:
    project = rp.load(file, uncertainty=law)
    if solver == "cp-sat":
        return rp.simulate(project, planned(file, seconds), objective=objective)
    return solve(project, solver, objective=objective, time_limit=seconds)


def change(one: Result, other: Result) -> float:
    return one.objective.value / other.objective.value - 1


def with_error(changes: Sequence[float]) -> str:
    error = f" ± {100 * stdev(changes) / len(changes) ** 0.5:.1f}" if len(changes) > 1 else ""
    return f"{100 * fmean(changes):+.1f}{error} %"


def j120(scale: Scale) -> None:
    files = scale.files("j120")
    heading(f"Mean makespan on {len(files)} j120 instances", "Durations", "`auto` against `lft`", "At worst", "Target")
    for law, target in (("u1", 3), ("u2", 1), ("exp", 0.5)):
        changes = [
            change(*(solved(file, law, name, "mean", scale.seconds) for name in ("auto", "lft"))) for file in files
        ]
        row(f"`{law}`", with_error(changes), f"{100 * max(changes):+.1f} %", f"-{target} %")


def worst(scale: Scale) -> None:
    columns = ("Set", "Instances", "Durations", "Objective", "Clearly worse than `lft` or `cp-sat`")
    heading("`auto` on each instance, and `auto-pos` on average", *columns, "`auto-pos` against `cp-sat`")
    everywhere = []
    for name, law, objective in product(("j30", "j60", "j120"), ("u1", "u2"), ("mean", "p80")):
        files, worse, changes = scale.files(name), 0, []
        for file in files:
            own, fixed, by_rule, by_cp_sat = (
                solved(file, law, solver, objective, scale.seconds) for solver in ("auto", "auto-pos", "lft", "cp-sat")
            )
            worse += any(
                standings([own, rival], Objective.parse(objective), None)[0].clear for rival in (by_rule, by_cp_sat)
            )
            changes.append(change(fixed, by_cp_sat))
        row(name, len(files), f"`{law}`", objective, worse, with_error(changes))
        everywhere += changes
    row("All", "", "", "", "", with_error(everywhere))


def papers(scale: Scale) -> None:
    sets = ("sm_j10", "sm_j20", "sm_j30")
    lagged = [
        data_folder(name) / f"{key}.SCH" for name in sets for key, known in best_known(name).items() if known["upper"]
    ]
    shops = product((6, 10, 20), range(7), (0.1, 0.5, 1))
    cases = (
        ("Stork", "mean", ("lin-fs",), {}, [rp.load(file, uncertainty="gamma:3") for file in scale.files("j30")]),
        (
            "Fu, with no limit on breaking lags",
            "p90",
            ("rls-sldr", "rls-gnldr"),
            {"lag_risk": 1},
            [with_uncertainty(rp.load(file), lambda mean: Normal(mean, 1.5)) for file in scale.some(lagged)],
        ),
        (
            "Beck and Wilson",
            "p95",
            ("tabu-i-bs",),
            {},
            [random_shop(n, n, u, seed=seed) for n, seed, u in scale.some(shops)],
        ),
        ("Song", "mean", ("saa-bb",), {}, list(map(generate, scale.some(SET_2)))),
        (
            "Leus and Herroelen",
            "stability",
            ("stable-bb",),
            {},
            [draw(10, 2.5, seed).project() for seed in scale.some(range(50))],
        ),
    )
    heading("Each paper's benchmark", "Paper", "Instances", "Objective", "Its solver", "`auto` against it", "At worst")
    for paper, objective, rivals, options, projects in cases:
        own = [solve(each, objective=objective, time_limit=scale.seconds, options=options) for each in projects]
        for rival in rivals:
            theirs = (solve(each, rival, objective=objective, time_limit=scale.seconds) for each in projects)
            changes = list(map(change, own, theirs))
            row(paper, len(projects), objective, f"`{rival}`", with_error(changes), f"{100 * max(changes):+.1f} %")


def shops(scale: Scale) -> None:
    names, changes = ("ta01", "ta02", "ta03", "ta11", "ta21")[: 5 if scale.seconds >= 10 else 1], []
    heading("P95 with `normal:0.3`", "Shop", "`cp-sat`", "`auto-pos`", "Change")
    for name in names:
        pair = [
            solved(data_folder("jobshop") / name, "normal:0.3", each, "p95", scale.seconds)
            for each in ("auto-pos", "cp-sat")
        ]
        changes.append(change(*pair))
        row(name, *(f"{each.objective.value:.0f}" for each in reversed(pair)), with_error(changes[-1:]))
    row("Mean", "", "", with_error(changes))


def fixed(scale: Scale) -> None:
    heading("Fixed durations", "Set", "Instances", "At the best known", "Above it, on average", "At worst")
    for name in ("j30", "j120"):
        known = best_known(name)
        gaps = [
            solve(rp.load(file), time_limit=scale.seconds, scenarios=1).makespan.mean / float(known[file.stem]["upper"])
            - 1
            for file in (scale._replace(every=1) if name == "j30" and scale.seconds >= 10 else scale).files(name)
        ]
        row(name, len(gaps), sum(gap < 1e-9 for gap in gaps), with_error(gaps), f"{100 * max(gaps):+.1f} %")


def large(scale: Scale) -> None:
    project, seconds = large_project(5000 if scale.seconds >= 10 else 500, 20), 6 * scale.seconds
    own, by_rule = (
        solve(project, name, objective="p80", time_limit=seconds, scenarios=1000) for name in ("auto", "lft")
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    heading(f"{len(project.jobs):,} jobs in {seconds:g} s", "P80 against `lft`", "First plan", "Search", "Peak memory")
    row(with_error([change(own, by_rule)]), f"{own.history[0][0]:.2f} s", f"{own.seconds:.1f} s", f"{peak:.0f} MB")


def main() -> None:
    parts = {"large": large, "j120": j120, "shops": shops, "fixed": fixed, "papers": papers, "worst": worst}
    given = arguments(__doc__, parts, every="take every Nth instance of each set")
    for part in given.parts:
        parts[part](Scale(0.3, 200) if given.quick else Scale(10, given.every or EVERY.get(part, 1)))
    heading(f"All {len(TIMES)} runs of `auto` and `auto-pos`", "Latest first plan", "Most time, of the limit")
    row(f"{max(first for first, _ in TIMES):.2f} s", f"{100 * max(share for _, share in TIMES):.0f} %")


if __name__ == "__main__":
    main()
