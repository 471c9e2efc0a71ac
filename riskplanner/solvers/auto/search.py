"""Start from priority rules and CP-SAT, then improve both kinds of plan by simulation.

Neither kind wins everywhere: a fixed order does when spread is low and resources are tight, a priority
list when spread is high. So both are searched at first, and the leader gets all cores for the rest.
"""

from functools import cache
from statistics import NormalDist

import numpy as np

from riskplanner.model.objective import Objective
from riskplanner.model.plans import Dispatch
from riskplanner.model.statistics import Floats
from riskplanner.simulation.execution import schedules
from riskplanner.simulation.instance import Instance
from riskplanner.simulation.policies import compile_plan
from riskplanner.simulation.scenarios import Stream
from riskplanner.simulation.threads import map_threads, thread_count
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.auto import lags
from riskplanner.solvers.auto.annealing import OrderAnnealing
from riskplanner.solvers.auto.board import Board, Entry
from riskplanner.solvers.auto.evolution import PriorityEvolution
from riskplanner.solvers.auto.improver import Improver, Setting
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.cpsat_model import FixedSchedule, rounded, shortest_schedule
from riskplanner.solvers.common.rules import linked_order, rule_order
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.monitor import Monitor

# The progress at which each phase ends. The run-off has the rest. On machines, CP-SAT is worth more time.
_CP_SAT_ENDS, _CP_SAT_ENDS_ON_MACHINES, _IMPROVING_ENDS = 0.25, 0.6, 0.95
# The share of the improving for which both kinds of plan are searched.
_CONTEST = 0.35
# How long improvers work between showing their plans.
_ROUND_SECONDS, _ROUND_STEPS = 0.25, 2000


def search(task: Task, monitor: Monitor, *, fixed_order: bool) -> Outcome:
    instance, board = task.instance, Board(task, monitor)
    if len(instance.max_lags.lag):
        return lags.keep_max_lags(task, monitor, board)
    _enter_rules(instance, monitor, board, fixed_order)
    if not board.unbeatable and not monitor.expired:
        if not instance.project.is_uncertain:
            found = _enter_cp_sat(task, monitor, board, instance.planned, until=1)
            return board.outcome(found.bound)
        demands = instance.demands
        machines = np.all(2 * demands.amount > demands.capacity[demands.resource])
        until = _CP_SAT_ENDS_ON_MACHINES if machines else _CP_SAT_ENDS
        _enter_cp_sat(task, monitor, board, _typical_durations(instance), until)
        _improve(task, monitor, board, fixed_order)
        board.run_off()
    return board.outcome()


def _enter_rules(instance: Instance, monitor: Monitor, board: Board, fixed_order: bool) -> None:
    for rule, durations in (("lft", instance.planned), *((name, instance.typical) for name in ("lft", "lst", "mts"))):
        listed = Dispatch(order=instance.ids(rule_order(instance, rule, durations)))
        if fixed_order or not instance.has_conflicts:
            starts = schedules(compile_plan(instance, listed), durations).start[:, 0]
            board.enter(board.score(chain(instance, starts, durations)))
        else:
            board.enter(board.score(listed))
        monitor.steps += 1
        if monitor.expired or board.unbeatable:
            break


def _enter_cp_sat(task: Task, monitor: Monitor, board: Board, durations: Floats, until: float) -> FixedSchedule:
    found = shortest_schedule(task.instance, durations, monitor, seed=task.seed, until=until)
    if found.starts is not None:
        board.enter(board.score(chain(task.instance, found.starts, durations)))
    return found


def _typical_durations(instance: Instance) -> Floats:
    """The means; or, where those are in proportion to them, the planned durations."""
    means = instance.with_hazards(instance.quantiles((np.arange(200) + 0.5) / 200).mean(axis=1))
    if np.allclose(means * instance.planned.sum(), instance.planned * means.sum(), rtol=0.02, atol=0):
        return instance.planned
    return rounded(means)


def _improve(task: Task, monitor: Monitor, board: Board, fixed_order: bool) -> None:
    # Under a step limit the plan must not depend on the machine.
    count = max(thread_count(), 2) if monitor.max_steps is None else 2
    kinds = ["pos"] if fixed_order else ["dispatch", "pos"]
    improvers = [_improver(task, board, kinds[number % len(kinds)], number) for number in range(count)]
    began, decided = monitor.progress, fixed_order
    while not (monitor.expired or board.unbeatable) and monitor.progress < _IMPROVING_ENDS:
        progress = (monitor.progress - began) / (_IMPROVING_ENDS - began)
        if not decided and progress >= _CONTEST:
            decided, kind = True, board.leader.plan.kind
            for number in range(count):
                if kinds[number % 2] != kind:
                    improvers[number] = _improver(task, board, kind, count + number)
        _run_round(improvers, monitor, board, progress)


def _run_round(improvers: list[Improver], monitor: Monitor, board: Board, progress: float) -> None:
    if monitor.max_steps is None:
        most_steps = 2**62
        seconds = min(_ROUND_SECONDS, monitor.time_limit * min(_IMPROVING_ENDS - monitor.progress, 0.1))
    else:
        most_steps = min(_ROUND_STEPS, monitor.max_steps // 20 + 1, monitor.max_steps - monitor.steps)
        seconds = np.inf

    def work(improver: Improver) -> tuple[int, Entry | None]:
        steps, until = 0, monitor.seconds + seconds
        while steps < most_steps and not monitor.interrupted and (not steps or monitor.seconds < until):
            steps += improver.advance(progress, most_steps - steps)
        return steps, None if monitor.interrupted else board.score(improver.plan())

    for steps, entry in map_threads(work, improvers):
        monitor.steps += steps
        if entry is not None:
            board.enter(entry)


def _improver(task: Task, board: Board, kind: str, number: int) -> Improver:
    """A search that sets out from the best plan of its kind."""
    instance, makespans = task.instance, board.leader.makespans
    mean, sd = float(makespans.mean()), float(makespans.std())
    source = instance.source(task.seed, Stream.SEARCH)
    setting = Setting(instance, source, (task.seed % 2**64, number), mean, sd, _caution(task, mean, sd))
    policy = compile_plan(instance, board.best_of(kind).plan)
    if kind == "pos":
        return OrderAnnealing(setting, linked_order(instance, schedules(policy, instance.typical).start[:, 0]))
    return PriorityEvolution(setting, policy.order)


def _caution(task: Task, mean: float, sd: float) -> float:
    """How many standard deviations above the mean the objective looks."""
    deadline = task.instance.project.deadline
    if task.objective.kind == "percentile":
        return NormalDist().inv_cdf(task.objective.percent / 100)
    if task.objective.kind == "on-time" and deadline is not None and sd > 0:
        return min(max((deadline - mean) / sd, -2.0), 2.5)
    return 0.0


@cache
def compile_kernels() -> None:
    instance = Instance(SMALL_PROJECT)
    task = Task(instance, instance, Objective("mean"), 0, {"samples": 2, "lag_risk": 0.05})
    monitor = Monitor(max_steps=100)
    board = Board(task, monitor)
    for fixed_order, kind in ((False, "dispatch"), (True, "pos")):
        _enter_rules(task.instance, monitor, board, fixed_order)
        improver = _improver(task, board, kind, 0)
        improver.advance(0, 2)
        improver.plan()
    lags.compile_kernels()
