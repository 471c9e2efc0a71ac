"""The way that `auto` takes for each kind of project."""

from riskplanner.model.plans import Dispatch
from riskplanner.simulation.execution import schedules
from riskplanner.simulation.policies import compile_plan
from riskplanner.solvers.auto import baseline, lags
from riskplanner.solvers.auto.board import Board
from riskplanner.solvers.auto.race import Race
from riskplanner.solvers.auto.shortening import short_schedules
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.cpsat_model import shortest_schedule
from riskplanner.solvers.common.rules import rule_order
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.monitor import Monitor

# With fixed durations, the progress at which CP-SAT's first try and the heuristics end.
_FIRST_TRY_ENDS, _HEURISTICS_END = 0.1, 0.85
# Beyond this, CP-SAT takes longer to set up than it is given.
_MOST_JOBS_FOR_CP_SAT = 1000


def search(task: Task, monitor: Monitor, *, fixed_order: bool) -> Outcome:
    if task.objective.kind == "stability":
        return baseline.search(task, monitor)
    instance, board = task.instance, Board(task, monitor, fixed_order=fixed_order)
    if len(instance.max_lags.lag):
        return lags.keep_max_lags(task, monitor, board)
    _enter_rules(task, monitor, board, fixed_order)
    if not (board.unbeatable or monitor.expired):
        board.bound_by_work()
    if not (board.unbeatable or monitor.expired):
        if not instance.project.is_uncertain:
            return board.outcome(_shorten(task, monitor, board))
        Race(task, monitor, board).run(fixed_order=fixed_order)
        board.run_off()
    return board.outcome()


def _enter_rules(task: Task, monitor: Monitor, board: Board, fixed_order: bool) -> None:
    instance = task.instance
    for rule, durations in (("lft", instance.planned), *((name, instance.typical) for name in ("lft", "lst", "mts"))):
        listed = Dispatch(order=instance.ids(rule_order(instance, rule, durations)))
        if fixed_order or not instance.has_conflicts:
            starts = schedules(compile_plan(instance, listed), durations).start[:, 0]
            board.enter(board.score(chain(instance, starts, durations)))
        else:
            board.enter(board.score(listed))
        monitor.steps += 1
        if monitor.expired or board.unbeatable or monitor.progress > _FIRST_TRY_ENDS:
            break


def _shorten(task: Task, monitor: Monitor, board: Board) -> float:
    """For fixed durations; returns a bound. CP-SAT proves easy cases at once, and may prove the heuristics' best."""
    instance, durations, bound = task.instance, task.instance.planned, float(board.ideal.makespans[0])
    with_cp_sat = instance.size <= _MOST_JOBS_FOR_CP_SAT

    def by_cp_sat(until: float) -> bool:
        nonlocal bound
        known = schedules(compile_plan(instance, board.leader.plan), durations).start[:, 0]
        found = shortest_schedule(instance, durations, monitor, seed=task.seed, until=until, known=known)
        if found.starts is not None:
            board.enter(board.score(chain(instance, found.starts, durations)))
        bound = max(bound, found.bound or 0)
        return found.status == "optimal"

    if not (with_cp_sat and by_cp_sat(_FIRST_TRY_ENDS)):
        for starts in short_schedules(task, monitor, durations, _HEURISTICS_END if with_cp_sat else 0.9, bound):
            board.enter(board.score(chain(instance, starts, durations)))
        if with_cp_sat and board.leader.makespans[0] > bound:
            by_cp_sat(1)
    return bound
