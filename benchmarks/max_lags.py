"""How often plans break a maximum lag that perfect foresight could keep, on sm_j30 and ubo50 with `u1` durations.

A scenario is *lost* if no schedule keeps its lags even when its durations are known. With resources ignored, that is
a cycle of positive length. CP-SAT decides both cases, on durations rounded down to 0.01, and a scenario that it
leaves open counts as not lost. So the floor is never too high. No plan counts as breaking a lag in every scenario.

Floors, and the plans of the other checkout, are kept in the user's folder for temporary files between runs.
"""

import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any, NamedTuple

import networkx as nx
import numpy as np
from harness import arguments, data_folder, heading, row
from ortools.sat.python import cp_model

import riskplanner as rp
from riskplanner.model.project.project import Project
from riskplanner.model.results.statistics import Floats
from riskplanner.model.validation.decoding import plan_from
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream, sample
from riskplanner.solvers.common.lower_bounds import resource_users

KEPT = Path(tempfile.gettempdir()) / "riskplanner-max-lags"
SETS = ("sm_j30", "ubo50")
JUDGED, FLOOR_SCENARIOS, TICKS = 10_000, 400, 100
#: By part, its solvers and their options.
PARTS: dict[str, list[tuple[str, dict[str, float]]]] = {
    "safest": [("auto", {"lag_risk": 0})],
    "default": [("auto", {})],
    "robust": [("rls-sldr", {}), ("rls-gnldr", {})],
}
_SOLVE = """
import json, sys, msgspec, riskplanner as rp
file, solver, options, seconds = json.loads(sys.argv[1])
result = rp.solve(rp.load(file, uncertainty="u1"), solver, time_limit=seconds, options=options, scenarios=10)
print(json.dumps(msgspec.to_builtins(result.plan)))
"""


def kept(name: str, work: Callable[[], Any]) -> Any:
    file = KEPT / f"{name}.json"
    if not file.exists():
        KEPT.mkdir(exist_ok=True)
        file.write_text(json.dumps(work()))
    return json.loads(file.read_text())


def has_a_schedule(instance: Instance, jobs: set[int], durations: Floats, *, resources: bool) -> bool | None:
    """For these jobs alone; None if it stays open. All lags of these sets are whole, and from start to start."""
    model, lengths = cp_model.CpModel(), (durations * TICKS).astype(int).tolist()
    horizon = sum(lengths) + TICKS * int(instance.links.lag.sum())
    starts = {job: model.new_int_var(0, 2 * horizon, "") for job in jobs}
    model.add(starts[min(jobs)] == horizon)
    for sign, arcs in ((1, instance.links), (-1, instance.max_lags)):
        for tail, head, lag in zip(arcs.tail.tolist(), arcs.head.tolist(), arcs.lag.tolist(), strict=True):
            if {tail, head} <= jobs:
                model.add(sign * (starts[head] - starts[tail] - int(lag) * TICKS) >= 0)
    apart = set()
    for users, needs, units, _ in resource_users(instance) if resources else ():
        own = {job: int(need) for job, need in zip(users.tolist(), needs, strict=True) if job in jobs and lengths[job]}
        spans = [model.new_fixed_size_interval_var(starts[job], lengths[job], "") for job in own]
        model.add_cumulative(spans, list(own.values()), int(units))
        apart |= {(one, other) for one, other in combinations(own, 2) if own[one] + own[other] > units}
    for one, other in sorted(apart):  # implied, but far quicker to branch on than times
        first = model.new_bool_var("")
        model.add(starts[one] + lengths[one] <= starts[other]).only_enforce_if(first)
        model.add(starts[other] + lengths[other] <= starts[one]).only_enforce_if(~first)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 0
    solver.parameters.max_deterministic_time, solver.parameters.cp_model_probing_level = 0.05, 0
    solver.parameters.cp_model_presolve = False
    return {cp_model.OPTIMAL: True, cp_model.INFEASIBLE: False}.get(solver.solve(model))


def lost(instance: Instance, *, resources: bool) -> list[bool | None]:
    """For the judge's first scenarios.

    The jobs that lags tie into a cycle are tried by themselves, since such groups can go one after another. A longer
    job never helps here, so the extremes may settle all scenarios.
    """
    durations, links, lags = (
        sample(instance.source(0, Stream.JUDGE), FLOOR_SCENARIOS),
        instance.links,
        instance.max_lags,
    )
    graph = nx.DiGraph(np.column_stack((np.append(links.tail, lags.head), np.append(links.head, lags.tail))).tolist())
    found: list[bool | None] = [False] * FLOOR_SCENARIOS
    for jobs in sorted(nx.strongly_connected_components(graph), key=len):
        fits = partial(has_a_schedule, instance, jobs, resources=resources)
        if len(jobs) == 1 or fits(durations.max(axis=1)):
            continue
        if fits(durations.min(axis=1)) is False:
            return [True] * FLOOR_SCENARIOS
        for number in (number for number, is_lost in enumerate(found) if not is_lost):
            found[number] = {True: found[number], False: True, None: None}[fits(durations[:, number])]
    return found


class Figures(NamedTuple):
    """Shares of the scenarios. Where some are lost, `avoidable` is of those that the floor was worked out on."""

    broken: float
    avoidable: float
    mean: float


def judged(instance: Instance, plan: Any, floor: list[bool | None]) -> Figures:
    broken, mean, is_lost = np.ones(JUDGED, bool), np.nan, np.array(floor, bool)
    if plan is not None:
        plan = plan_from(plan) if isinstance(plan, dict) else plan
        finishes, broken, _ = outcomes(compile_plan(instance, plan), instance.source(0, Stream.JUDGE), JUDGED)
        mean = float(finishes.mean())
    assert broken[: len(floor)][is_lost].all()
    return Figures(broken.mean(), (broken[: len(floor)] & ~is_lost).mean() if is_lost.any() else broken.mean(), mean)


def plan_of(checkout: Path, file: Path, solver: str, options: dict[str, float], seconds: float) -> Any:
    def solve() -> Any:
        command = [sys.executable, "-c", _SOLVE, json.dumps([str(file), solver, options, seconds])]
        environment = os.environ | {"PYTHONPATH": str(checkout), "PYTHONDONTWRITEBYTECODE": "1"}
        return json.loads(subprocess.check_output(command, cwd=checkout, env=environment))

    return kept("-".join(map(str, (checkout.name, file.parent.name, file.stem, solver, *options, seconds))), solve)


def instances(every: int, first: int) -> list[tuple[Path, Project, float, list[bool | None]]]:
    """With the floors without and with resources. Those in which every scenario is lost are left out."""
    files = [file for name in SETS for file in sorted(data_folder(name).iterdir()) if file.suffix.lower() == ".sch"]
    found = []
    for file in files[first::every]:
        try:
            instance = Instance(rp.load(file, uncertainty="u1"))
        except rp.InputError:  # its lags contradict each other whatever the durations
            continue
        free, floor = kept(
            f"floor-{file.parent.name}-{file.stem}",
            lambda instance=instance: [lost(instance, resources=each) for each in (False, True)],  # type: ignore[misc]
        )
        found += [(file, instance.project, float(np.mean(free)), floor)] * (not all(floor))
    print(f"{len(found)} of {len(files[first::every])} instances have scenarios that are not lost.")
    return found


def percent(share: float) -> str:
    return f"{100 * share:.1f} %"


def cells(figures: list[Figures]) -> list[str]:
    return [text for each in figures for text in (percent(each.broken), percent(each.avoidable), f"{each.mean:.1f}")]


def main() -> None:
    given = arguments(
        __doc__,
        PARTS,
        against="a checkout of another commit to run beside this one",
        every="take every Nth instance",
        first="the place of the first instance, from 0",
        seconds="for each run of auto (10); the robust solvers get a tenth",
    )
    chosen = instances(given.every or (30 if given.quick else 1), given.first or 0)
    names = [f"{name}{side}" for side in ("", ", other")[: 1 + bool(given.against)] for name in Figures._fields]
    for solver, options in (run for part in given.parts for run in PARTS[part]):
        seconds = (given.seconds or (1 if given.quick else 10)) / (1 if solver == "auto" else 10)
        heading(f"{solver} {options or ''} in {seconds:g} s", "instance", "lost by lags", "lost", "open", *names)
        table, floors = [], []
        for file, project, free, floor in chosen:
            plans: list[Any] = [rp.solve(project, solver, time_limit=seconds, options=options, scenarios=10).plan]
            plans += [plan_of(given.against.resolve(), file, solver, options, seconds)] if given.against else []
            table.append([judged(Instance(project), plan, floor) for plan in plans])
            floors.append([free, floor.count(True) / len(floor), floor.count(None) / len(floor)])
            row(f"{file.parent.name}/{file.stem}", *map(percent, floors[-1]), *cells(table[-1]))
        values = np.array(table)
        planned = values[~np.isnan(values[:, :, 2]).any(axis=1), :, 2]
        means = [Figures(*values[:, side, :2].mean(axis=0), planned[:, side].mean()) for side in range(len(table[0]))]
        row("all (the mean where each has a plan)", *map(percent, np.mean(floors, axis=0)), *cells(means))


if __name__ == "__main__":
    main()
