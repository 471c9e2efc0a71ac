"""A buffered baseline for any project: a fixed order, and planned starts that are seldom missed."""

from dataclasses import replace
from functools import cache

import numpy as np

from riskplanner.model.results.objective import STABILITY
from riskplanner.model.results.plans import Dispatch, PartialOrder
from riskplanner.model.results.runs import Status
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.jit.threads import map_threads
from riskplanner.simulation.measures.stability import exact_cost, sampled_costs
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.simulation.warm_up import SMALL_PROJECT, compile_job_figures
from riskplanner.solvers import single_machine
from riskplanner.solvers.auto import is_one_machine
from riskplanner.solvers.auto.baselines.annealing import BaselineAnnealing
from riskplanner.solvers.auto.deterministic import exact_lists
from riskplanner.solvers.auto.improver import team_size
from riskplanner.solvers.auto.leaderboard import ranking_scenarios
from riskplanner.solvers.common import release_times
from riskplanner.solvers.common.baselines import Baseline, BaselineBuilder
from riskplanner.solvers.common.buffering import Buffering
from riskplanner.solvers.common.chaining import chain, chain_policy
from riskplanner.solvers.common.cpsat_model import FixedSchedule, shortest_schedule
from riskplanner.solvers.common.priority_rules import rule_order
from riskplanner.solvers.common.repair import planned_finish
from riskplanner.solvers.contract import Outcome, Refusal, Task
from riskplanner.solvers.monitor import Monitor

# The progress at which CP-SAT ends: if the deadline is met by then, and if it is not.
_CP_SAT_ENDS, _CP_SAT_GIVES_UP = 0.1, 0.9
_IMPROVING_ENDS = 0.97
_BRANCHING_ENDS, _NODES_TO_A_STEP = 0.7, 100
_ROUND_SECONDS, _ROUND_STEPS = 0.5, 400
_EFFORT = 2_500_000


class _Incumbent:
    """The best baseline so far, by scenarios that no search fits itself to."""

    def __init__(self, task: Task, monitor: Monitor, deadline: float) -> None:
        self._task, self._monitor = task, monitor
        self._builder = BaselineBuilder(task.instance, task.exact, deadline)
        self._count = int(task.options["samples"]) or ranking_scenarios(task.instance.size)
        self._search = task.instance.source(task.seed, Stream.SEARCH)
        self._select = task.exact.source(task.seed, Stream.SELECT)
        self.baseline: Baseline | None = None
        self.cost = np.inf
        #: The earliest finish of the orders that were tried and missed the deadline.
        self.shortest = np.inf

    def buffered(self, order: PartialOrder, starts: Floats | None = None) -> tuple[float, Baseline | None]:
        """Safe on any thread. No baseline if the order cannot keep the deadline."""
        baseline = self._builder.baseline(order, self._search, _EFFORT, starts)
        return (np.inf, None) if baseline is None else (self.cost_of(baseline.plan), baseline)

    def cost_of(self, plan: PartialOrder) -> float:
        exact = self._task.exact
        policy = compile_plan(exact, plan)
        cost = exact_cost(exact, policy) if exact.size <= 50 else None
        return float(sampled_costs(exact, policy, self._select, self._count).mean()) if cost is None else cost

    def enter(self, cost: float, baseline: Baseline | None) -> None:
        if baseline is not None and cost < self.cost:
            self.cost, self.baseline = cost, baseline
            self._monitor.report(cost, baseline.plan)

    def try_order(self, order: PartialOrder) -> None:
        self.enter(*self.buffered(order))
        if self.baseline is None:
            self.shortest = min(self.shortest, self._builder.shortest(order))


def search(task: Task, monitor: Monitor) -> Outcome:
    instance, deadline = task.instance, task.instance.project.deadline
    assert deadline is not None
    leader = _Incumbent(task, monitor, deadline)
    if is_one_machine(instance.project) and (proved := _by_branching(task, monitor, leader, deadline)):
        return proved
    found = _find_an_order(task, monitor, leader)
    if leader.baseline is None:
        return _no_baseline(task.exact, found, leader.shortest, deadline)
    if instance.has_conflicts:
        _improve(task, monitor, leader)
    notes = ("The planned starts keep the maximum lags; the search did not look at how often delays break them.",)
    status: Status = "optimal" if leader.cost == 0 else "feasible"
    plan = leader.baseline.plan
    return Outcome(status, plan, leader.cost, notes=notes * instance.project.has_max_lags, general=True)


def _find_an_order(task: Task, monitor: Monitor, leader: _Incumbent) -> FixedSchedule:
    """One that keeps the deadline. Returns what CP-SAT found on the way."""
    instance, exact, found = task.instance, task.exact, FixedSchedule("unknown", None, None)
    by_rule = Dispatch(order=instance.ids(rule_order(instance, "lft", instance.planned)))
    leader.try_order(chain_policy(exact, compile_plan(exact, by_rule), exact.planned))
    monitor.steps += 1
    for until in (_CP_SAT_ENDS, _CP_SAT_GIVES_UP / 2 if exact_lists.suits(exact) else _CP_SAT_GIVES_UP):
        if leader.baseline is not None and (
            until > _CP_SAT_ENDS or not instance.has_conflicts or monitor.reached(until)
        ):
            break
        found = shortest_schedule(instance, instance.planned, monitor, seed=task.seed, until=until, overtaking=exact)
        if found.starts is not None:
            leader.try_order(chain(instance, found.starts, instance.planned, overtaking=exact))
        if found.status in ("optimal", "infeasible"):
            break
    if leader.baseline is None and not exact.is_simple:
        for order in exact_lists.shorter_orders(exact, by_rule, monitor, task.seed):
            leader.try_order(order)
            if leader.baseline is not None:
                break
    return found


def _no_baseline(exact: Instance, found: FixedSchedule, shortest: float, deadline: float) -> Outcome:
    """Only a bound on the exact instance shows that the deadline cannot be kept."""
    bound = planned_finish(exact, PartialOrder(arcs=()))
    bound = max(bound, found.bound or 0) if exact.is_simple else bound
    if found.status == "infeasible" and exact.is_simple:
        return release_times.no_plan(exact, proved=True)
    if bound > deadline * (1 + 1e-9):
        known = "possible is" if shortest <= bound * (1 + 1e-9) else "found is" if shortest < np.inf else "is at least"
        figure = shortest if shortest < np.inf else bound
        raise Refusal(f"the deadline ({deadline:g}) is shorter than the work; the shortest {known} {figure:g}")
    ending = f"; the shortest takes {shortest:g}" if shortest < np.inf else " and the maximum lags"
    return Outcome("unknown", notes=(f"No schedule was found that keeps the deadline{ending}.",), general=True)


def _by_branching(task: Task, monitor: Monitor, leader: _Incumbent, deadline: float) -> Outcome | None:
    """The outcome of `stable-bb`, if that is proved best. Otherwise its plan is one to start from."""
    solver, part = single_machine.SOLVERS[0], monitor.part(_BRANCHING_ENDS, _NODES_TO_A_STEP)
    outcome = solver.load()(replace(task, options=solver.read_options({})), part)
    monitor.steps += -(-part.steps // _NODES_TO_A_STEP)
    plan = outcome.plan
    assert isinstance(plan, PartialOrder)
    leader.enter(leader.cost_of(plan), Baseline(plan, plan, Buffering(task.instance, deadline)))
    return outcome if outcome.status == "optimal" else None


def _improve(task: Task, monitor: Monitor, leader: _Incumbent) -> None:
    count, began = team_size(monitor), monitor.progress
    assert leader.baseline is not None
    walks = [
        BaselineAnnealing(task, leader.baseline.buffering, leader.baseline.draft, number) for number in range(count)
    ]

    def work(walk: BaselineAnnealing) -> tuple[int, float, Baseline | None]:
        if monitor.max_steps is None:
            most, until = 2**62, min(monitor.seconds + _ROUND_SECONDS, _IMPROVING_ENDS * monitor.time_limit)
        else:
            most, until = min(_ROUND_STEPS, (monitor.max_steps - monitor.steps) // count + 1), np.inf
        steps = 0
        while steps < most and not monitor.interrupted and monitor.seconds < until:
            walk.try_move(min((monitor.progress - began) / (_IMPROVING_ENDS - began), 1))
            steps += 1
        return steps, *((np.inf, None) if monitor.interrupted else leader.buffered(walk.order(), walk.state.starts))

    while leader.cost > 0 and not monitor.reached(_IMPROVING_ENDS):
        for steps, cost, baseline in map_threads(work, walks):
            monitor.steps += steps
            leader.enter(cost, baseline)


@cache
def compile_kernels() -> None:
    instance = Instance(SMALL_PROJECT)
    task = Task(instance, instance, STABILITY, 0, {"samples": 2})
    _, baseline = _Incumbent(task, Monitor(), 9).buffered(PartialOrder(arcs=(("a", "b"),)))
    assert baseline is not None
    BaselineAnnealing(task, baseline.buffering, baseline.draft, 0).try_move(0)
    compile_job_figures()
