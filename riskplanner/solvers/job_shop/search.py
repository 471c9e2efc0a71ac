"""What goes before and after each algorithm: the lower bound, the upper estimate and the outcome."""

from collections.abc import Callable
from functools import cache

from riskplanner.model.results.objective import Objective
from riskplanner.model.results.runs import Finding
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.arrays import Policy
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.common.antichains import with_flows
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.job_shop.confidence import surely_achievable, upper_estimate
from riskplanner.solvers.job_shop.monte_carlo import MOST_DRAWS
from riskplanner.solvers.job_shop.orders import as_plan
from riskplanner.solvers.job_shop.probabilistic import BOUNDING, ProbabilisticShop
from riskplanner.solvers.monitor import Monitor

# The K of the upper estimate that is reported, which makes it 97.7 % sure, and the scenarios that it is taken from.
_REPORTED_MARGIN, _REPORTED_COUNT = 2, 10_000
# With fixed durations, a tabu search gives up after this many steps with no gain, times the square of the jobs.
_STAGNATION = 2000


def search(task: Task, monitor: Monitor, *, algorithm: Callable[[ProbabilisticShop], bool], by_tabu: bool) -> Outcome:
    shop = ProbabilisticShop(task, monitor)
    incumbent, objective, lower = shop.incumbent, task.objective, None
    if not incumbent.margin:
        monitor.bound = _bound(shop, 0)
    if not task.instance.project.is_uncertain:
        least = _solve_fixed(shop, by_tabu)
        proved = shop.problem(0).below(incumbent.rank.mean) < least
    else:
        proved = not shop.ended and algorithm(shop)
        lower = shop.padded_bound() if shop.has_lower_bound else None
        least = lower if lower is not None and shop.means_bound else 0

    plan = as_plan(task.instance, incumbent.best)  # which may drop arcs that no hand-over needs
    policy, deadline = compile_plan(task.instance, plan), task.instance.project.deadline
    makespans = outcomes(policy, task.instance.source(task.seed, Stream.SEARCH), incumbent.sample.count).makespan
    value = objective.value(makespans, deadline)
    monitor.report(value, plan)
    if incumbent.margin:
        proved = False
    else:
        proved |= incumbent.rank.cost <= incumbent.ideal.cost
        monitor.bound = value if proved else _bound(shop, least)
    findings = (*_lower_finding(shop, lower, value), *_upper_finding(task, policy))
    return Outcome("optimal" if proved else "feasible", plan, value, monitor.bound, _notes(shop), findings)


def _bound(shop: ProbabilisticShop, least: float) -> float:
    """What is proved of the objective on the sample, given that it is at least `least` if it is a finish."""
    cost = shop.incumbent.ideal.cost
    return -cost if shop.task.objective.kind == "on-time" else max(cost, least)


def _solve_fixed(shop: ProbabilisticShop, by_tabu: bool) -> float:
    """With nothing to simulate, each algorithm is its first phase. Returns a bound on the makespan."""
    instance, monitor, incumbent, problem = shop.task.instance, shop.monitor, shop.incumbent, shop.problem(0)
    start = shop.best_on(problem)
    least = shop.propagated_bound(0, start.makespan, BOUNDING)
    if monitor.bound is not None:
        monitor.bound = _bound(shop, least)
    if shop.ended or problem.below(start.makespan) < least:
        return least
    tree = None if by_tabu else shop.tree(0)
    for found in tree.improvements(start) if tree else shop.tabu(0).improvements(1, _STAGNATION * instance.size**2):
        incumbent.simulate(found.order)
        if problem.below(found.makespan) < least:
            return least
    return incumbent.rank.mean if tree and tree.exhausted else least


def _lower_finding(shop: ProbabilisticShop, lower: float | None, value: float) -> tuple[Finding, ...]:
    if lower is None or lower > value * (1 + 1e-9):  # then what the estimate assumes is plainly untrue
        return ()
    label = "Lower bound" if shop.means_bound else "Lower bound (estimate)"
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


def _notes(shop: ProbabilisticShop) -> tuple[str, ...]:
    task, count, notes = shop.task, shop.sample.count, []
    if task.instance.project.is_uncertain and count < int(task.options["samples"]):
        notes.append(f"The search took only {count:,} scenarios, to bound its memory.")
    if task.options["margin"] and task.objective.kind != "percentile":
        notes.append("The margin applies to percentiles only, and was not used.")
    return tuple(notes)


@cache
def compile_kernels() -> None:
    instance, monitor = Instance(SMALL_PROJECT), Monitor(max_steps=100)
    task = Task(instance, instance, Objective("mean"), 0, {"samples": 2, "margin": 0})
    shop = ProbabilisticShop(task, monitor)
    next(shop.tree(0).leaves(float("inf")))
    list(shop.tabu(0).improvements())
    with_flows(instance, shop.incumbent.best.arcs)
