"""What goes before and after each algorithm: the sample, a first order, the lower bound and the upper estimate."""

from collections.abc import Callable
from functools import cache

from riskplanner.model.results.objective import Objective
from riskplanner.model.results.runs import Finding
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.arrays import Policy
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.common.antichains import with_flows
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.job_shop.confidence import surely_achievable, upper_estimate
from riskplanner.solvers.job_shop.generator import random_shop
from riskplanner.solvers.job_shop.incumbent import Trials
from riskplanner.solvers.job_shop.lower_bound import padded_bound, propagated_bound
from riskplanner.solvers.job_shop.monte_carlo import MOST_DRAWS, Sample
from riskplanner.solvers.job_shop.orders import as_plan, order_by_rule
from riskplanner.solvers.job_shop.padding import q_values
from riskplanner.solvers.job_shop.probabilistic import Setting
from riskplanner.solvers.monitor import Monitor

Algorithm = Callable[[Setting], bool]

# The share of the budget that goes on the lower bound.
_BOUNDING = 0.08
# The K of the upper estimate that is reported, which makes it 97.7 % sure, and the scenarios that it is taken from.
_REPORTED_MARGIN, _REPORTED_COUNT = 2, 10_000
# With fixed durations, a tabu search gives up after this many steps with no gain, times the square of the jobs.
_STAGNATION = 2000


def search(task: Task, monitor: Monitor, *, algorithm: Algorithm, by_tabu: bool) -> Outcome:
    setting = _prepare(task, monitor)
    trials, objective, lower = setting.trials, task.objective, None
    if not task.instance.project.is_uncertain:
        least = _solve_fixed(setting, by_tabu)
        proved = setting.problem(0).below(trials.rank.mean) < least
    else:
        proved = not setting.ended and algorithm(setting)
        lower = padded_bound(setting, monitor.progress + _BOUNDING) if _has_lower_bound(objective) else None
        least = lower if lower is not None and setting.means_bound else 0

    plan = as_plan(task.instance, trials.best)  # which may drop arcs that no hand-over needs
    policy, deadline = compile_plan(task.instance, plan), task.instance.project.deadline
    makespans = outcomes(policy, task.instance.source(task.seed, Stream.SEARCH), trials.sample.count).makespan
    value = objective.value(makespans, deadline)
    monitor.report(value, plan)
    if trials.margin:
        proved = False
    else:
        proved |= trials.rank.cost <= trials.ideal.cost
        monitor.bound = value if proved else _bound(setting, least)
    findings = (*_lower_finding(setting, lower, value), *_upper_finding(task, policy))
    return Outcome("optimal" if proved else "feasible", plan, value, monitor.bound, _notes(setting), findings)


def _prepare(task: Task, monitor: Monitor) -> Setting:
    """With a first order in it."""
    instance, options, uncertain = task.instance, task.options, task.instance.project.is_uncertain
    count = min(int(options["samples"]), MOST_DRAWS // instance.size) if uncertain else 1
    sample = Sample(instance, instance.source(task.seed, Stream.SEARCH), count)
    trials = Trials(task, monitor, sample, order_by_rule(instance, sample.moments.mean), float(options["margin"]))
    monitor.steps += 1
    q = q_values(instance, sample.moments.sd, trials.score)
    until = 1 - _BOUNDING if uncertain and _has_lower_bound(task.objective) else 1
    first_until = until * float(options.get("first_phase", 1))
    setting = Setting(task, monitor, trials, q[str(options.get("q", "q1"))], first_until, until)
    if not trials.margin:
        monitor.bound = _bound(setting, 0)
    return setting


def _has_lower_bound(objective: Objective) -> bool:
    """Section 4.2 is about finishes at or above the middle of their distribution."""
    return objective.kind == "mean" or objective.percent >= 50


def _bound(setting: Setting, least: float) -> float:
    """What is proved of the objective on the sample, given that it is at least `least` if it is a finish."""
    cost = setting.trials.ideal.cost
    return -cost if setting.task.objective.kind == "on-time" else max(cost, least)


def _solve_fixed(setting: Setting, by_tabu: bool) -> float:
    """With nothing to simulate, each algorithm is its first phase. Returns a bound on the makespan."""
    instance, monitor, trials, problem = setting.task.instance, setting.monitor, setting.trials, setting.problem(0)
    start = setting.best_on(problem)
    least = propagated_bound(instance, problem, monitor, start.makespan, _BOUNDING)
    if monitor.bound is not None:
        monitor.bound = _bound(setting, least)
    if setting.ended or problem.below(start.makespan) < least:
        return least
    tree = None if by_tabu else setting.tree(0)
    for found in tree.improvements(start) if tree else setting.tabu(0).improvements(1, _STAGNATION * instance.size**2):
        trials.simulate(found.order)
        if problem.below(found.makespan) < least:
            return least
    return trials.rank.mean if tree and tree.exhausted else least


def _lower_finding(setting: Setting, lower: float | None, value: float) -> tuple[Finding, ...]:
    if lower is None or lower > value * (1 + 1e-9):  # then what the estimate assumes is plainly untrue
        return ()
    label = "Lower bound" if setting.means_bound else "Lower bound (estimate)"
    return (Finding(name="lower_bound", label=label, value=lower, kind="finish"),)


def _upper_finding(task: Task, policy: Policy) -> tuple[Finding, ...]:
    """D(s), on scenarios that the plan was not chosen on."""
    instance, objective = task.instance, task.objective
    if objective.kind != "percentile" or not instance.project.is_uncertain:
        return ()
    count, risk = min(_REPORTED_COUNT, MOST_DRAWS // (2 * instance.size)), 1 - objective.percent / 100
    makespans = outcomes(policy, instance.source(task.seed, Stream.SELECT), count).makespan
    upper = upper_estimate(makespans, risk, _REPORTED_MARGIN)
    if not surely_achievable(makespans, upper, risk, _REPORTED_MARGIN):  # the percentile is too high for the sample
        return ()
    return (Finding(name="upper_estimate", label=f"Upper estimate of the {objective.label}", value=upper),)


def _notes(setting: Setting) -> tuple[str, ...]:
    task, count, notes = setting.task, setting.trials.sample.count, []
    if task.instance.project.is_uncertain and count < int(task.options["samples"]):
        notes.append(f"The search took only {count:,} scenarios, to bound its memory.")
    if task.options["margin"] and task.objective.kind != "percentile":
        notes.append("The margin applies to percentiles only, and was not used.")
    return tuple(notes)


@cache
def compile_kernels() -> None:
    instance, monitor = Instance(random_shop(2, 2, 1, seed=0)), Monitor(max_steps=100)
    task = Task(instance, instance, Objective("mean"), 0, {"samples": 2, "margin": 0})
    setting = _prepare(task, monitor)
    next(setting.tree(0).leaves(float("inf")))
    list(setting.tabu(0).improvements())
    with_flows(instance, setting.trials.best.arcs)
