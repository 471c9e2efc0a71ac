"""Local search for the fixed order with the least robust makespan: a finish that is missed with at most a set risk."""

import math
from functools import cache

import numpy as np

from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.runs import Finding
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.common import release_times
from riskplanner.solvers.common.activity_lists import ActivityLists
from riskplanner.solvers.common.activity_lists.decoding import decode
from riskplanner.solvers.common.repair import searchable
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.robust_pos.bound import Rule, rule_for
from riskplanner.solvers.robust_pos.chernoff import has_factors
from riskplanner.solvers.robust_pos.fixed_order import FixedOrder
from riskplanner.solvers.robust_pos.holding import best_held
from riskplanner.solvers.robust_pos.local_search import BEST, advance, walk_from
from riskplanner.solvers.robust_pos.moments import moments_of
from riskplanner.solvers.robust_pos.rules import CLARK, LINEAR, NON_LINEAR

# For an objective that names no odds.
_USUAL_PERCENT = 90
# The length of the paper's runs. A walk that has not improved for this many moves makes way for a new one.
_STALE_MOVES = 1000
# Roughly the pairs of jobs to work through between looks at the monitor.
_SLICE = 200_000


def search(task: Task, monitor: Monitor, *, non_linear: bool) -> Outcome:
    instance, random = task.instance, np.random.default_rng(task.seed % 2**64)
    lists = ActivityLists.of(instance)
    if len(instance.max_lags.lag) and lists.lags_contradict():
        return release_times.no_plan(task.exact, proved=True)
    kind = CLARK if task.options.get("clark") else NON_LINEAR if non_linear else LINEAR
    rule = rule_for(lists.problem, moments_of(instance), 1 - _percent(task.objective) / 100, kind)
    walk, walked, improved = walk_from(lists.greedy(), non_linear=non_linear), 0, 0
    least, plan = math.inf, None
    while True:
        steps = monitor.steps_allowed(min(max(_SLICE // instance.size**2, 1), 250) if walked else 1)
        before = walk.values[BEST]
        advance(lists.problem, lists.room, rule, walk, walked, random.random((steps, 3)))
        walked, monitor.steps = walked + steps, monitor.steps + steps
        improved = walked if walk.values[BEST] < before else improved
        if walk.values[BEST] < min(before, least * (1 - 1e-12)):
            decode(lists.problem, walk.lists[BEST], lists.room)
            found = release_times.keeping_max_lags(task.exact, lists.plan(lists.room.chained))
            similar = found and searchable(instance, task.exact, found)
            if similar is not None and (value := FixedOrder.of(lists, similar).robust_makespan(rule)) < least:
                least, plan = value, found
                monitor.report(least, plan)
        if monitor.expired or not instance.has_conflicts:  # without conflicts, all lists give the same plan
            return _outcome(task, monitor, lists, rule, plan, least)
        if walked - improved >= _STALE_MOVES * walk.neighbours:
            noise = random.normal(0, 2 * instance.planned.mean(), instance.size)
            walk, walked, improved = walk_from(lists.greedy(noise), non_linear=non_linear), 0, 0


def _percent(objective: Objective) -> float:
    return objective.percent if objective.kind == "percentile" else _USUAL_PERCENT


def _left_out(task: Task) -> list[str]:
    """What lengthens jobs in ways that the rules cannot bound."""
    project = task.instance.project
    disrupted = project.disrupted_jobs > 0 and any(job.disruption and job.takes_time for job in project.jobs)
    present = {"weather": project.has_weather, "disruptions": disrupted, "other calendars": task.exact.clock.mixed}
    present["links from summaries or work under way"] = not (task.exact.is_simple or task.exact.clock.mixed)
    return [name for name, there in present.items() if there]


def _outcome(
    task: Task, monitor: Monitor, lists: ActivityLists, rule: Rule, plan: PartialOrder | None, value: float
) -> Outcome:
    if plan is None:
        return release_times.no_plan(task.exact, proved=False)

    def guarantee(candidate: PartialOrder) -> float:
        fixed = FixedOrder.of(lists, candidate)
        return fixed.robust_makespan(fixed.rule(rule.risk, rule.kind))

    if (held := best_held(task, plan, guarantee)) is not plan:
        plan, value, rule = held, guarantee(held), FixedOrder.of(lists, held).rule(rule.risk, rule.kind)
        monitor.report(value, plan)
    percent, notes = _percent(task.objective), list(release_times.notes_on(task.exact, plan))
    if task.objective.kind != "percentile":
        notes.append(f"The search aimed at a finish that is {percent:g} % sure, not at '{task.objective.label}'.")
    if left_out := _left_out(task):
        notes.append(f"No robust makespan is given, since the search cannot allow for {' or '.join(left_out)}.")
        return Outcome("feasible", plan, notes=tuple(notes))
    order, sure = FixedOrder.of(lists, plan), f"(at least {percent:g} % sure)"
    proved = order.robust_makespan(rule._replace(kind=NON_LINEAR)) if rule.kind == CLARK else value
    findings = [Finding(name="robust_makespan", label=f"Robust makespan {sure}", value=proved, kind="finish")]
    if has_factors(task.instance):
        notes.append("No Chernoff bound is given, since it cannot allow for risks that multiply durations.")
    elif task.instance.project.is_uncertain and (bound := order.chernoff_bound(rule)) < math.inf:
        findings.append(Finding(name="chernoff_bound", label=f"Chernoff bound {sure}", value=bound, kind="finish"))
    if rule.kind == CLARK:
        label = "Clark's estimate (no guarantee)"
        findings.append(Finding(name="clark_estimate", label=label, value=value, kind="finish"))
        notes.append("Plans were ranked by Clark's estimate, which takes all times as normal and so proves nothing.")
    return Outcome("feasible", plan, value, notes=tuple(notes), findings=tuple(findings))


@cache
def compile_kernels() -> None:
    instance = Instance(SMALL_PROJECT)
    search(Task(instance, instance, Objective("mean"), 0, {}), Monitor(max_steps=2), non_linear=True)
    order = FixedOrder.of(ActivityLists.of(instance), PartialOrder(arcs=()))
    order.chernoff_bound(order.rule(0.1, LINEAR))
