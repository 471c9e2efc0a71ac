"""`saa-bb`: the sample-average problem solved once, or on several samples to estimate the gap (section 7.2.1)."""

import math
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.runs import Finding
from riskplanner.model.results.statistics import Floats, Makespan
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.arrays import floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.common.antichains import with_flows
from riskplanner.solvers.common.sample import draw_sample
from riskplanner.solvers.contract import Outcome, Refusal, Task
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.saa.annealing import Annealing
from riskplanner.solvers.saa.bounds import Cutoff
from riskplanner.solvers.saa.incumbent import Incumbent
from riskplanner.solvers.saa.nodes import MOST_ACTIVITIES, Rules, root
from riskplanner.solvers.saa.saa import Method, SampleAverageSearch
from riskplanner.solvers.saa.tree import branch_and_bound

#: Scenarios to choose among the replications' plans on, and as many others to measure the chosen one.
_TEST_SCENARIOS = 2000
_MOST_DRAWS = 2_000_000
#: Beyond so many jobs, a plan takes too long to write out for each report.
_LIVE_PLANS = 300


class Replication(NamedTuple):
    plan: PartialOrder
    value: float
    bound: float
    proved: bool


def search(task: Task, monitor: Monitor) -> Outcome:
    instance, wanted = task.instance, int(task.options["replications"])
    solved: list[Replication] = []
    chosen, best_score = 0, (math.inf, math.inf)
    while len(solved) < wanted and not (solved and monitor.expired):
        until = 1 - (1 - monitor.progress) * (1 - 1 / (wanted - len(solved)))
        solved.append(_replicate(task, monitor, until, len(solved)))
        if wanted > 1:  # each plan's own value says more of its sample than of the plan
            makespans = _tested(task, solved[-1].plan, _TEST_SCENARIOS)
            score = (task.objective.loss(makespans, instance.project.deadline), makespans.mean())
            chosen, best_score = (len(solved) - 1, score) if score < best_score else (chosen, best_score)
        if chosen == len(solved) - 1:
            monitor.bound = solved[chosen].bound
            monitor.report(solved[chosen].value, solved[chosen].plan)
    plan, value, bound, proved = solved[chosen]
    findings = _gap(task, solved, plan) if len(solved) > 1 else ()
    return Outcome("optimal" if proved else "feasible", plan, value, bound, _notes(task, solved), findings)


def _sample_size(task: Task) -> int:
    jobs, count = task.instance.size, int(task.options["samples"])
    if not task.instance.project.is_uncertain:
        return 1
    if count * jobs > _MOST_DRAWS:
        raise Refusal(f"{count:,} samples of {jobs:,} jobs are too many; ask for {_MOST_DRAWS // jobs:,} at most")
    return count or (128 if jobs <= 150 else 64 if jobs <= 500 else 32)


def _replicate(task: Task, monitor: Monitor, until: float, number: int) -> Replication:
    instance, options, count = task.instance, task.options, _sample_size(task)
    sample = draw_sample(instance, instance.source(task.seed, Stream.SEARCH), count, number * count)
    method = Method(options["job_rule"] == "mts", bool(options["annealing"]), Rules(options["link_rule"] == "mlp"))
    problem = SampleAverageSearch(instance, sample, task.objective, method, task.seed + number)
    best = problem.best
    monitor.steps += 1
    if number == 0:
        problem.watch = partial(_report, monitor, instance.size <= _LIVE_PLANS)
        problem.watch(best)
    problem.run(monitor, until)
    return Replication(best.plan(), best.value, best.value if best.proved else best.bound, best.proved)


def _report(monitor: Monitor, with_plan: bool, best: Incumbent) -> None:
    monitor.bound = best.bound
    monitor.report(best.value, best.plan() if with_plan else None)


def _tested(task: Task, plan: PartialOrder, count: int) -> Floats:
    instance = task.instance
    return outcomes(compile_plan(instance, plan), instance.source(task.seed, Stream.SELECT), count).makespan


def _with_error(objective: Objective, makespans: Floats, deadline: float | None) -> tuple[float, float]:
    value = objective.value(makespans, deadline)
    if objective.kind == "on-time":
        return value, math.sqrt(value * (1 - value) / len(makespans))
    figures = Makespan(makespans)
    return value, figures.mean_error if objective.kind == "mean" else figures.percentile_error(objective.percent)


def _gap(task: Task, solved: list[Replication], plan: PartialOrder) -> tuple[Finding, ...]:
    """The paper's estimate: how far, on average, the samples' best values lie from the plan's on fresh scenarios."""
    fresh = _tested(task, plan, 2 * _TEST_SCENARIOS)[_TEST_SCENARIOS:]
    value, error = _with_error(task.objective, fresh, task.instance.project.deadline)
    values = floats([each.value for each in solved])
    figures = (
        ("gap", "Estimated gap to the best fixed order", np.abs(values - value).mean()),
        ("gap_error", "Standard error of that gap", math.sqrt(error**2 + values.var(ddof=1) / len(values))),
        ("mean_sample_best", "Best result on a sample, averaged over replications", values.mean()),
    )
    is_share = task.objective.kind == "on-time"
    return tuple(
        Finding(name=name, label=label, value=float(figure), kind="share" if is_share else "number")
        for name, label, figure in figures
    )


def _notes(task: Task, solved: list[Replication]) -> tuple[str, ...]:
    instance, wanted, notes = task.instance, int(task.options["replications"]), []
    unproved = sum(not each.proved for each in solved)
    if unproved and len(instance.demands.users) > MOST_ACTIVITIES:
        notes.append(f"More than {MOST_ACTIVITIES} jobs compete for resources, so the search did not branch.")
    if len(solved) < wanted:
        notes.append(f"The search ended after {len(solved)} of {wanted} replications.")
    if unproved and len(solved) > 1:
        notes.append(f"{unproved} of {len(solved)} replications ended without a proof, so the gap may be larger.")
    return tuple(notes)


@cache
def compile_kernels() -> None:
    instance = Instance(SMALL_PROJECT)
    sample, order = draw_sample(instance, instance.source(0, Stream.SEARCH), 2), instance.links_only.order
    Annealing(instance, sample, order, np.random.default_rng(0)).advance(1, 0.0)
    with_flows(instance, [(0, 1)])
    branch_and_bound(root(instance, order, 2, Rules()), sample, Cutoff(0.0, 0), 1)
