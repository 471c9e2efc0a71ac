"""A buffered baseline for any project: a fixed order, and planned starts that are seldom missed.

Order and starts improve each other. A move gives one job another planned start; chaining on scenarios then
picks the hand-overs that delay these starts least, and gradient descent the starts that suit the hand-overs.
"""

from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from riskplanner.model.objective import Objective
from riskplanner.model.plans import Dispatch, PartialOrder
from riskplanner.model.runs import Status
from riskplanner.model.statistics import Floats
from riskplanner.simulation import arrays
from riskplanner.simulation.arrays import Flags, Ints, Times
from riskplanner.simulation.execution import schedules
from riskplanner.simulation.instance import Instance
from riskplanner.simulation.policies import compile_plan
from riskplanner.simulation.scenarios import Stream
from riskplanner.simulation.stability import exact_cost, sampled_costs
from riskplanner.simulation.threads import map_threads
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers import stable
from riskplanner.solvers.auto import is_one_machine
from riskplanner.solvers.auto.improver import between, team_size
from riskplanner.solvers.auto.sampled_chaining import chain_on_sample, empty_hand_overs, empty_holdings
from riskplanner.solvers.common.buffering import LANES, Buffering, Frame, mean_cost, settled
from riskplanner.solvers.common.chaining import POOL, HandOver, chain, partial_order
from riskplanner.solvers.common.cpsat_model import shortest_schedule
from riskplanner.solvers.common.rules import linked_order, rule_order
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

    def __init__(self, task: Task, monitor: Monitor, buffering: Buffering) -> None:
        self._task, self._monitor, self._buffering = task, monitor, buffering
        self._count = int(task.options["samples"]) or min(max(250_000 // task.instance.size, 64), 4000)
        self._search = task.instance.source(task.seed, Stream.SEARCH)
        self._select = task.exact.source(task.seed, Stream.SELECT)
        self.plan: PartialOrder | None = None
        self.cost = np.inf

    def buffered(self, order: PartialOrder, starts: Floats | None = None) -> tuple[float, PartialOrder | None]:
        """Safe on any thread. No plan if the order cannot keep the deadline."""
        plan = self._buffering.baseline(order, self._search, _EFFORT, starts)
        return (np.inf, None) if plan is None else (self.cost_of(plan), plan)

    def cost_of(self, plan: PartialOrder) -> float:
        exact = self._task.exact
        policy = compile_plan(exact, plan)
        cost = exact_cost(exact, policy) if exact.size <= 50 else None
        return float(sampled_costs(exact, policy, self._select, self._count).mean()) if cost is None else cost

    def enter(self, cost: float, plan: PartialOrder | None) -> None:
        if cost < self.cost:
            self.cost, self.plan = cost, plan
            self._monitor.report(cost, plan)


def search(task: Task, monitor: Monitor) -> Outcome:
    instance, deadline = task.instance, task.instance.project.deadline
    assert deadline is not None
    buffering = Buffering(instance, deadline)
    leader = _Leader(task, monitor, buffering)
    if is_one_machine(instance.project) and (proved := _by_branching(task, monitor, leader)):
        return proved
    by_rule = Dispatch(order=instance.ids(rule_order(instance, "lft", instance.planned)))
    starts = schedules(compile_plan(instance, by_rule), instance.planned).start[:, 0]
    leader.enter(*leader.buffered(chain(instance, starts, instance.planned)))
    monitor.steps += 1
    for until in (_CP_SAT_ENDS, _CP_SAT_GIVES_UP):
        if leader.plan is not None and (
            until > _CP_SAT_ENDS or not instance.has_conflicts or monitor.progress >= until or monitor.expired
        ):
            break
        found = shortest_schedule(instance, instance.planned, monitor, seed=task.seed, until=until)
        if found.starts is not None:
            leader.enter(*leader.buffered(chain(instance, found.starts, instance.planned)))
        if found.status in ("optimal", "infeasible"):
            break
    if leader.plan is None:
        if found.starts is None:
            return Outcome(found.status)
        shortest = float((found.starts + instance.planned).max())
        if found.status == "optimal" or (found.bound or 0) > deadline:
            known = "possible" if found.status == "optimal" else "found"
            raise Refusal(f"the deadline ({deadline:g}) is shorter than the work; the shortest {known} is {shortest:g}")
        return Outcome(
            "unknown", notes=(f"No schedule was found that keeps the deadline; the shortest takes {shortest:g}.",)
        )
    if instance.has_conflicts:
        _improve(task, monitor, leader, buffering)
    notes = ("The planned starts keep the maximum lags; the search did not look at how often delays break them.",)
    status: Status = "optimal" if leader.cost == 0 else "feasible"
    return Outcome(status, leader.plan, leader.cost, notes=notes * instance.project.has_max_lags)


def _by_branching(task: Task, monitor: Monitor, leader: _Leader) -> Outcome | None:
    """The outcome of `stable-bb`, if that is proved best. Otherwise its plan is one to start from."""
    solver, part = stable.SOLVERS[0], monitor.part(_BRANCHING_ENDS, _NODES_TO_A_STEP)
    outcome = solver.load()(replace(task, options=solver.read_options({})), part)
    monitor.steps += -(-part.steps // _NODES_TO_A_STEP)
    assert isinstance(outcome.plan, PartialOrder)
    leader.enter(leader.cost_of(outcome.plan), outcome.plan)
    return outcome if outcome.status == "optimal" else None


def _improve(task: Task, monitor: Monitor, leader: _Leader, buffering: Buffering) -> None:
    count, began = team_size(monitor), monitor.progress
    assert leader.plan is not None
    walks = [_Walk(task, buffering, leader.plan, number) for number in range(count)]

    def work(walk: _Walk) -> tuple[int, float, PartialOrder | None]:
        if monitor.max_steps is None:
            most, until = 2**62, min(monitor.seconds + _ROUND_SECONDS, _IMPROVING_ENDS * monitor.time_limit)
        else:
            most, until = min(_ROUND_STEPS, (monitor.max_steps - monitor.steps) // count + 1), np.inf
        steps = 0
        while steps < most and not monitor.interrupted and monitor.seconds < until:
            walk.try_move(min((monitor.progress - began) / (_IMPROVING_ENDS - began), 1))
            steps += 1
        return steps, *((np.inf, None) if monitor.interrupted else leader.buffered(walk.order(), walk.state.starts))

    while leader.cost > 0 and not monitor.expired and monitor.progress < _IMPROVING_ENDS:
        for steps, cost, plan in map_threads(work, walks):
            monitor.steps += steps
            leader.enter(cost, plan)


class _State(NamedTuple):
    """`chained` has the list and the hand-overs, unless the order is still the one that the walk set out from."""

    frame: Frame
    starts: Floats
    chained: tuple[Ints, list[HandOver]] | None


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
        self._needy = np.flatnonzero(np.diff(task.instance.demands.first))
        self._holdings, self._hand_overs = empty_holdings(policy, LANES), empty_hand_overs(policy)
        self._blocks, self._cost = np.empty((0, 0, 0)), np.inf

    def order(self) -> PartialOrder:
        return self._first_plan if self.state.chained is None else partial_order(self._instance, *self.state.chained)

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
        instance, lengths, found = self._instance, self._blocks[-1], self._hand_overs
        order = linked_order(instance, starts)
        times = Times(lengths, np.empty_like(lengths), np.empty_like(lengths))
        chain_on_sample(instance.links_only._replace(not_before=starts), order, times, self._holdings, found)
        takers = np.repeat(order, (found.end - found.first)[order])
        givers, resources, units = (column[: len(takers)] for column in found[2:])
        pairs = np.unique((givers * instance.size + takers)[givers != POOL])
        added = arrays.plain_arcs(np.column_stack(np.divmod(pairs, instance.size)))
        if (frame := self._buffering.frame(arrays.joined(instance.links, added), order)) is None:
            return None
        hand_overs = list(map(HandOver, givers.tolist(), takers.tolist(), resources.tolist(), units.tolist()))
        return _State(frame, starts, (order, hand_overs))


@cache
def compile_kernels() -> None:
    instance = Instance(SMALL_PROJECT)
    task, buffering = Task(instance, instance, Objective("stability"), 0, {"samples": 2}), Buffering(instance, 9)
    _, plan = _Leader(task, Monitor(), buffering).buffered(PartialOrder(arcs=(("a", "b"),)))
    assert plan is not None
    _Walk(task, buffering, plan, 0).try_move(0)
