"""A buffered baseline for any project: a fixed order, and planned starts that are seldom missed.

Order and starts improve each other. A move gives one job another planned start; chaining on scenarios then
picks the hand-overs that delay these starts least, and gradient descent the starts that suit the hand-overs.
"""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.objective import STABILITY
from riskplanner.model.results.plans import Dispatch, PartialOrder
from riskplanner.model.results.runs import Status
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance import arrays
from riskplanner.simulation.instance.arrays import Flags
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.jit.threads import map_threads
from riskplanner.simulation.measures.stability import exact_cost, sampled_costs
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.simulation.warm_up import SMALL_PROJECT, compile_job_figures
from riskplanner.solvers import single_machine
from riskplanner.solvers.auto import is_one_machine
from riskplanner.solvers.auto.deterministic import exact_lists
from riskplanner.solvers.auto.improver import between, team_size
from riskplanner.solvers.common import release_times
from riskplanner.solvers.common.baselines import Baseline, BaselineBuilder
from riskplanner.solvers.common.buffering import LANES, Buffering, Frame, mean_cost, settled
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.chaining.on_scenarios import ScenarioChaining, chain_on_scenarios, scenario_chaining
from riskplanner.solvers.common.cpsat_model import FixedSchedule, shortest_schedule
from riskplanner.solvers.common.priority_rules import linked_order, rule_order
from riskplanner.solvers.common.sample import sample_of
from riskplanner.solvers.contract import Outcome, Refusal, Task
from riskplanner.solvers.monitor import Monitor

# The progress at which CP-SAT ends: if the deadline is met by then, and if it is not.
_CP_SAT_ENDS, _CP_SAT_GIVES_UP = 0.1, 0.9
_IMPROVING_ENDS = 0.97
_BRANCHING_ENDS, _NODES_TO_A_STEP = 0.7, 100
_ROUND_SECONDS, _ROUND_STEPS = 0.5, 400
_MOVES_TO_A_SAMPLE = 40
# As shares of the cost, divided by the number of jobs.
_HEAT = (0.15, 0.01)
_EFFORT = 2_500_000


class _Leader:
    """The best baseline so far, by scenarios that no search fits itself to."""

    def __init__(self, task: Task, monitor: Monitor, deadline: float) -> None:
        self._task, self._monitor = task, monitor
        self._builder = BaselineBuilder(task.instance, task.exact, deadline)
        self._count = int(task.options["samples"]) or min(max(250_000 // task.instance.size, 64), 4000)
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
    leader = _Leader(task, monitor, deadline)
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


def _find_an_order(task: Task, monitor: Monitor, leader: _Leader) -> FixedSchedule:
    """One that keeps the deadline. Returns what CP-SAT found on the way."""
    instance, exact, found = task.instance, task.exact, FixedSchedule("unknown", None, None)
    by_rule = Dispatch(order=instance.ids(rule_order(instance, "lft", instance.planned)))
    _, starts, finishes = (column[:, 0] for column in schedules(compile_plan(exact, by_rule), exact.planned))
    leader.try_order(chain(exact, starts, finishes - starts))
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
    bound = float(exact.working(schedules(exact.links_only, exact.planned).finish.max(axis=0))[0])
    bound = max(bound, found.bound or 0) if exact.is_simple else bound
    if found.status == "infeasible" and exact.is_simple:
        return release_times.no_plan(exact, proved=True)
    if bound > deadline * (1 + 1e-9):
        known = "possible is" if shortest <= bound * (1 + 1e-9) else "found is" if shortest < np.inf else "is at least"
        figure = shortest if shortest < np.inf else bound
        raise Refusal(f"the deadline ({deadline:g}) is shorter than the work; the shortest {known} {figure:g}")
    ending = f"; the shortest takes {shortest:g}" if shortest < np.inf else " and the maximum lags"
    return Outcome("unknown", notes=(f"No schedule was found that keeps the deadline{ending}.",), general=True)


def _by_branching(task: Task, monitor: Monitor, leader: _Leader, deadline: float) -> Outcome | None:
    """The outcome of `stable-bb`, if that is proved best. Otherwise its plan is one to start from."""
    solver, part = single_machine.SOLVERS[0], monitor.part(_BRANCHING_ENDS, _NODES_TO_A_STEP)
    outcome = solver.load()(replace(task, options=solver.read_options({})), part)
    monitor.steps += -(-part.steps // _NODES_TO_A_STEP)
    plan = outcome.plan
    assert isinstance(plan, PartialOrder)
    leader.enter(leader.cost_of(plan), Baseline(plan, plan, Buffering(task.instance, deadline)))
    return outcome if outcome.status == "optimal" else None


def _improve(task: Task, monitor: Monitor, leader: _Leader) -> None:
    count, began = team_size(monitor), monitor.progress
    assert leader.baseline is not None
    walks = [_Walk(task, leader.baseline.buffering, leader.baseline.draft, number) for number in range(count)]

    def work(walk: _Walk) -> tuple[int, float, Baseline | None]:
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


class _State(NamedTuple):
    """`chained` has the list and the hand-overs, unless the order is still the one that the walk set out from."""

    frame: Frame
    starts: Floats
    chained: ScenarioChaining | None


class _Walk:
    """Simulated annealing. The sample is replaced every few dozen moves, before the order can fit itself to it."""

    def __init__(self, task: Task, buffering: Buffering, plan: PartialOrder, number: int) -> None:
        self._instance, self._buffering, self._first_plan = task.instance, buffering, plan
        self._random = np.random.default_rng([task.seed % 2**64, number])
        self._source, self._next_scenario = task.instance.source(task.seed, Stream.SEARCH), (number + 1) << 24
        self._policy = policy = compile_plan(task.instance, plan)
        frame = buffering.frame_of(policy)
        assert frame is not None
        self.state, self._moves = _State(frame, settled(frame, policy.not_before), None), 0
        self._needy = task.instance.demands.users
        self._blocks, self._cost = np.empty((0, 0, 0)), np.inf

    def order(self) -> PartialOrder:
        return self._first_plan if self.state.chained is None else self.state.chained.plan(self._instance)

    def _descended(self, frame: Frame, starts: Floats) -> tuple[float, Floats]:
        """Fitted to half of the sample, and scored on all of it."""
        starts = self._buffering.improved(frame, starts, self._blocks[:2], 16, (0.08, 0.01))
        return mean_cost(frame, starts, self._blocks), starts

    def try_move(self, progress: float) -> None:
        if self._moves % _MOVES_TO_A_SAMPLE == 0:
            policy = self._policy._replace(not_before=self.state.starts)
            self._blocks = self._buffering.lengths(policy, self._source, 4, self._next_scenario)
            self._next_scenario += 4 * LANES
            self._cost, starts = self._descended(self.state.frame, self.state.starts)
            self.state = self.state._replace(starts=starts)
        self._moves += 1
        starts = self._moved()
        if (trial := self._chained(starts)) is None:
            return
        cost, starts = self._descended(trial.frame, settled(trial.frame, starts))
        heat = self._cost / self._instance.size * between(_HEAT, progress)
        if cost <= self._cost + heat * self._random.exponential():
            self.state, self._cost = trial._replace(starts=starts), cost

    def _moved(self) -> Floats:
        """Two jobs of an arc change places, or one job moves by a few durations."""
        frame, starts, planned = self.state.frame, self.state.starts.copy(), self._instance.planned
        added = np.flatnonzero(~self._is_link(frame))
        if len(added) and self._random.random() < 0.6:
            arc = self._random.choice(added)
            giver, taker = frame.arcs.tail[arc], frame.arcs.head[arc]
            starts[taker], starts[giver] = starts[giver], starts[taker] + planned[taker] - planned[giver]
        else:
            starts[self._random.choice(self._needy)] += self._random.normal() * 2 * planned[self._needy].mean()
        return np.maximum(starts, self._instance.links_only.not_before)

    def _is_link(self, frame: Frame) -> Flags:
        links, size = self._instance.links, self._instance.size
        return np.isin(frame.arcs.tail * size + frame.arcs.head, links.tail * size + links.head)

    def _chained(self, starts: Floats) -> _State | None:
        instance, order = self._instance, linked_order(self._instance, starts)
        chained = scenario_chaining(
            instance, sample_of(instance.links_only._replace(not_before=starts), self._blocks[-1])
        )
        chain_on_scenarios(chained, order)
        frame = self._buffering.frame(
            arrays.joined(instance.links, arrays.plain_arcs(chained.chains.flow.arcs())), order
        )
        return None if frame is None else _State(frame, starts, chained)


@cache
def compile_kernels() -> None:
    instance = Instance(SMALL_PROJECT)
    task = Task(instance, instance, STABILITY, 0, {"samples": 2})
    _, baseline = _Leader(task, Monitor(), 9).buffered(PartialOrder(arcs=(("a", "b"),)))
    assert baseline is not None
    _Walk(task, baseline.buffering, baseline.draft, 0).try_move(0)
    compile_job_figures()
