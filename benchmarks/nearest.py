"""How far `auto` moves the jobs of real schedules, and what keeping them near costs.

    RISKPLANNER_DATA=FOLDER python benchmarks/nearest.py [--quick] [--part NAME] [--steps N]

Durations are pert:0.8,1.5. Each search has 10 s and all cores, or --steps. "Held" is the sum of the planned starts
less those with resources ignored. The last column counts jobs that two seeds start more than 20 days apart.

planners  Every schedule in the folder `planners` on which resources can run short.
changes   The same schedules: the time that weighing the plan's decisions takes, against judging the plan; and after
          a tenth of the jobs have grown by half, the starts that replanning and a free search move by more than a day.
j120      Instances of PSPLIB with u1, and the mean: what the second objective costs on a benchmark.
"""

import warnings
from collections.abc import Iterator
from statistics import fmean, stdev
from time import perf_counter
from typing import Any
from unittest.mock import patch

import numpy as np
from harness import arguments, data_folder, heading, row
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.project import edits
from riskplanner.model.project.parts import Job
from riskplanner.model.project.project import Project
from riskplanner.model.results.result import Result
from riskplanner.model.uncertainty.distributions import planned
from riskplanner.model.uncertainty.reshaping import scaled_to
from riskplanner.solvers.auto.nearest import search as nearest
from riskplanner.study.decisions import find_decisions


def first_objective_alone(project: Project, **choices: Any) -> Result:
    with patch.object(nearest, "budget", return_value=0):
        return rp.solve(project, **choices)


def starts(result: Result) -> Any:
    return np.array([job.start for job in result.schedule])


def loaded_schedules() -> Iterator[tuple[str, Project, Result, Result]]:
    for path in sorted(data_folder("planners").iterdir()):
        try:
            project = rp.load(path, uncertainty="pert:0.8,1.5")
            rule = rp.simulate(project)
        except rp.InputError:
            continue
        if rule.without_resources:
            yield path.name, project, rule, rule.without_resources


def planners(limit: dict[str, Any]) -> None:
    columns = ("Held: `lft`", "First objective alone", "`auto`", "P80: `lft`", "First alone", "`auto`", "Cost", "Apart")
    heading("Real schedules", "File", *columns)
    for name, project, rule, free in loaded_schedules():
        results = rule, first_objective_alone(project, **limit), rp.solve(project, **limit)
        other = rp.solve(project, seed=1, **limit)
        held, p80 = [(starts(each) - starts(free)).sum() for each in results], [each.makespan.p80 for each in results]
        apart = np.count_nonzero(abs(starts(results[2]) - starts(other)) > 20)
        row(
            name,
            *(f"{days:,.0f}" for days in held),
            *(f"{days:.1f}" for days in p80),
            f"{p80[2] / p80[1] - 1:+.2%}",
            apart,
        )


def longer(job: Job) -> Job:
    return replace(job, duration=scaled_to(job.duration, 1.5 * planned(job.duration)))


def changes(limit: dict[str, Any]) -> None:
    columns = ("Gain", "Few changes", "Their gain", "Time, in judgings", "Moved: replanned", "Free", "P80 lost")
    heading("What changes, and replanning", "File", *columns)
    for name, project, _, _ in loaded_schedules():
        old, began = rp.solve(project, **limit), perf_counter()
        rp.simulate(project, old.plan)
        judged, _ = perf_counter() - began, old.schedule
        began, found = perf_counter(), find_decisions(old)
        weighed, few = perf_counter() - began, found.few
        grown = {job.id for job in project.jobs[::10]}
        edited = edits.change_jobs(project, grown, longer)
        kept, free = rp.solve(edited, replan_from=old, **limit), rp.solve(edited, **limit)
        row(
            name,
            f"{found.gain:.1f}",
            *((few.decisions, f"{few.gain:.1f}") if few else ("", "")),
            f"{weighed / judged:.1f}",
            *(np.count_nonzero(abs(starts(each) - starts(old)) > 1) for each in (kept, free)),
            f"{kept.makespan.p80 - free.makespan.p80:.1f}",
        )


def j120(limit: dict[str, Any], count: int) -> None:
    paths, costs, held = sorted(data_folder("j120").glob("*.sm")), [], []
    for path in paths[:: len(paths) // count][:count]:
        project = rp.load(path, uncertainty="u1")
        alone, both = (solve(project, objective="mean", **limit) for solve in (first_objective_alone, rp.solve))
        costs.append(both.makespan.mean / alone.makespan.mean - 1)
        held.append(starts(both).sum() / starts(alone).sum() - 1)
    heading("j120, against the first objective alone", "Instances", "Mean", "Sum of starts")
    row(count, f"{fmean(costs):+.2%} ± {2 * stdev(costs) / count**0.5:.2%}", f"{fmean(held):+.1%}")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    given = arguments(__doc__, ("planners", "changes", "j120"), steps="a step limit in place of the time limit")
    limit = {"max_steps": given.steps} if given.steps else {"time_limit": 1 if given.quick else 10}
    if "planners" in given.parts:
        planners(limit)
    if "changes" in given.parts:
        changes(limit)
    if "j120" in given.parts:
        j120(limit, 2 if given.quick else 8)
