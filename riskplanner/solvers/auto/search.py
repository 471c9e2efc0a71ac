"""The way that `auto` takes for each kind of project."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from riskplanner.model.results.objective import STABILITY
from riskplanner.model.results.plans import Dispatch
from riskplanner.simulation.instance.overtaking import can_overtake
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.solvers.auto.baselines import search as baseline
from riskplanner.solvers.auto.deterministic import exact_lists
from riskplanner.solvers.auto.deterministic.short_schedules import short_schedules
from riskplanner.solvers.auto.leaderboard import Leaderboard
from riskplanner.solvers.auto.max_lags import search as lag_search
from riskplanner.solvers.auto.nearest import search as nearest
from riskplanner.solvers.auto.nearest.replanning import Replanning
from riskplanner.solvers.auto.race import Race
from riskplanner.solvers.common import release_times
from riskplanner.solvers.common.chaining import chain, chain_policy
from riskplanner.solvers.common.cpsat_model import FixedSchedule, shortest_schedule
from riskplanner.solvers.common.priority_rules import rule_order
from riskplanner.solvers.common.repair import planned_starts, searchable
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.monitor import Monitor

# With fixed durations, the progress at which CP-SAT's first try and the heuristics end.
_FIRST_TRY_ENDS, _HEURISTICS_END = 0.1, 0.85
# Where a search on the exact instance follows, the progress at which that on the simplified one ends.
_SIMPLIFIED_ENDS = 0.6
# Beyond this, CP-SAT takes longer to set up than it is given.
_MOST_JOBS_FOR_CP_SAT = 1000
# So many steps towards the second objective count as one.
_NEAREST_STEPS = 4


def search(task: Task, monitor: Monitor, *, fixed_order: bool) -> Outcome:
    if task.objective == STABILITY:
        return baseline.search(task, monitor)
    leaderboard, kept = Leaderboard(task, monitor, fixed_order=fixed_order), nearest.budget(task)
    replanning = task.in_force and Replanning(task, task.in_force, leaderboard, fixed_order=fixed_order)
    with _until(monitor, 1 - kept if kept else None) as first:
        shortest, infeasible = _first_objective(task, first, leaderboard, fixed_order)
    if not leaderboard.entries:
        return replace(release_times.no_plan(task.exact, proved=infeasible), general=True)
    if replanning or (kept and not monitor.interrupted):
        scoring = leaderboard.leader.seconds / monitor.time_limit if monitor.max_steps is None else 0
        second = monitor.part(min(monitor.progress + 2 * kept, 1 - scoring), _NEAREST_STEPS)
        if replanning:
            replanning.choose(second)
        else:
            nearest.choose_nearest(task, second, leaderboard, fixed_order=fixed_order)
        monitor.steps += second.steps // _NEAREST_STEPS
    notes = lag_search.notes_on(task, leaderboard) if len(task.exact.max_lags.lag) else ()
    outcome = leaderboard.outcome(shortest, notes)
    return replanning.reported(outcome) if replanning else outcome


def _first_objective(
    task: Task, monitor: Monitor, leaderboard: Leaderboard, fixed_order: bool
) -> tuple[float | None, bool]:
    """Returns a bound on the makespan for fixed durations, and whether it is proved that no plan keeps the lags."""
    exact = task.exact
    uncertain, has_lags = exact.project.is_uncertain, len(exact.max_lags.lag) > 0
    ends_exactly = exact_lists.suits(exact) and (has_lags or not uncertain)
    with _until(monitor, _SIMPLIFIED_ENDS if ends_exactly else None) as main:
        relaxed = replace(task, instance=task.instance.without_max_lags()) if has_lags else task
        _enter_rules(relaxed, main, leaderboard, fixed_order)
        # As long as the best plans keep the lags without trying to, every search can take part.
        lags_bind = not leaderboard.entries or leaderboard.leader.rank[0] > 0
        shortest, infeasible = None if lags_bind else _improve(relaxed, main, leaderboard, fixed_order), False
        if has_lags and (lags_bind or leaderboard.lags_bind) and not leaderboard.unbeatable:
            with _until(main, None if lags_bind else 1) as rest:
                shortest, infeasible = lag_search.keep_max_lags(task, rest, leaderboard, fixed_order=fixed_order)
    wants_more = not leaderboard.entries or (ends_exactly and (not uncertain or leaderboard.leader.rank[0] > 0))
    if wants_more and not (exact.is_simple or leaderboard.unbeatable):
        first = leaderboard.leader.plan if leaderboard.entries else None
        for plan in exact_lists.shorter_orders(exact, first, monitor, task.seed):
            leaderboard.offer(plan)
            if leaderboard.unbeatable:
                break
    return shortest, infeasible


@contextmanager
def _until(monitor: Monitor, progress: float | None) -> Iterator[Monitor]:
    """A monitor whose whole budget is the part of this one's up to that progress, if any is given."""
    part = monitor if progress is None else monitor.part(progress)
    yield part
    monitor.steps += 0 if part is monitor else part.steps


def _enter_rules(task: Task, monitor: Monitor, leaderboard: Leaderboard, fixed_order: bool) -> None:
    """The first is the plan of the solver `lft`. One that breaks a maximum lag in every scenario is no plan."""
    instance = task.instance
    for rule, durations in (("lft", instance.planned), *((name, instance.typical) for name in ("lft", "lst", "mts"))):
        listed = Dispatch(order=instance.ids(rule_order(instance, rule, durations)))
        as_order = fixed_order or not instance.has_conflicts
        plan = chain_policy(instance, compile_plan(instance, listed), durations) if as_order else listed
        entry = leaderboard.score(plan)
        if entry.broken < 1:
            leaderboard.enter(entry)
        monitor.steps += 1
        if monitor.expired or leaderboard.unbeatable or monitor.progress > _FIRST_TRY_ENDS:
            break


def _improve(task: Task, monitor: Monitor, leaderboard: Leaderboard, fixed_order: bool) -> float | None:
    """With no eye for maximum lags. Returns a bound on the makespan for fixed durations."""
    instance, leaderboard.lags_bind = task.instance, False
    if not (leaderboard.unbeatable or monitor.expired):
        leaderboard.bound_by_work()
    if leaderboard.unbeatable or monitor.expired or not instance.has_conflicts:
        return None
    if not instance.project.is_uncertain:
        return _shorten(task, monitor, leaderboard)
    if instance.size <= _MOST_JOBS_FOR_CP_SAT and can_overtake(instance):  # which no other search tries
        _enter_cp_sat(task, monitor, leaderboard, monitor.progress + _FIRST_TRY_ENDS / 2)
    Race(task, monitor, leaderboard).run(fixed_order=fixed_order)
    if not leaderboard.lags_bind:
        leaderboard.run_off(monitor)
    return None


def _enter_cp_sat(task: Task, monitor: Monitor, leaderboard: Leaderboard, until: float) -> FixedSchedule:
    instance = task.instance
    known = planned_starts(instance, searchable(instance, task.exact, leaderboard.leader.plan))
    found = shortest_schedule(instance, instance.planned, monitor, seed=task.seed, until=until, known=known)
    if found.starts is not None:
        leaderboard.offer(chain(instance, found.starts, instance.planned, overtaking=task.exact))
    return found


def _shorten(task: Task, monitor: Monitor, leaderboard: Leaderboard) -> float:
    """For fixed durations; returns a bound. CP-SAT proves easy cases at once, and may prove the heuristics' best."""
    instance, durations, bound = task.instance, task.instance.planned, float(leaderboard.ideal.makespans[0])
    with_cp_sat = instance.size <= _MOST_JOBS_FOR_CP_SAT

    def by_cp_sat(until: float) -> bool:
        nonlocal bound
        found = _enter_cp_sat(task, monitor, leaderboard, until)
        bound = max(bound, found.bound or 0)
        return found.status == "optimal" or leaderboard.is_settled

    if not (with_cp_sat and by_cp_sat(_FIRST_TRY_ENDS)):
        for starts in short_schedules(task, monitor, durations, _HEURISTICS_END if with_cp_sat else 0.9, bound):
            leaderboard.offer(chain(instance, starts, durations))
        if with_cp_sat and leaderboard.leader.makespans[0] > bound and not leaderboard.is_settled:
            by_cp_sat(1)
    return bound
