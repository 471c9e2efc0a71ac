"""Projects with maximum lags: first a plan that keeps them on planned durations, then one that seldom breaks them.

These plans are fixed orders, since a priority list lets any job get in between the two ends of a lag.
"""

from functools import cache

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.auto.leaderboard import Leaderboard
from riskplanner.solvers.auto.max_lags.annealing import LagAnnealing, Start
from riskplanner.solvers.common import release_times
from riskplanner.solvers.common.activity_lists import ActivityLists
from riskplanner.solvers.common.activity_lists.moves import place_ahead, push_ahead, swap_two
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.cpsat_model import FixedSchedule, rounded, shortest_schedule
from riskplanner.solvers.contract import Task
from riskplanner.solvers.monitor import Monitor

# The progress at which each phase ends, where annealing follows.
_LISTS_END, _PLANNED_ENDS, _LONGER_ENDS = 0.05, 0.2, 0.3
_MOST_LISTS = 1000
# Chaining an activity list takes time with the square of the jobs.
_MOST_JOBS = 10_000
# Percentiles of the durations for CP-SAT. Longer ones hold jobs further back.
_LONGER = (0.7, 0.9, 0.99)
# How long the annealing works on one sample before it shows its plan.
_ROUND_SECONDS, _ROUND_STEPS = 0.2, 200


def keep_max_lags(task: Task, monitor: Monitor, leaderboard: Leaderboard) -> tuple[float | None, bool]:
    """Returns a bound on the makespan for fixed durations, and whether planned durations allow no schedule."""
    instance, uncertain = task.instance, task.instance.project.is_uncertain
    lists = ActivityLists.of(instance) if instance.size <= _MOST_JOBS else None
    if lists and lists.lags_contradict():
        return None, True
    known = _enter_a_list(task, monitor, leaderboard, lists) if lists else None
    if leaderboard.unbeatable:
        return None, False

    settled = task.exact.is_simple and not uncertain  # by the planned durations
    found = _enter_cp_sat(task, monitor, leaderboard, instance.planned, 1 if settled else _PLANNED_ENDS, known)
    if found.status == "unknown" and not settled:
        found = _enter_cp_sat(task, monitor, leaderboard, instance.planned, 1)
    if found.starts is not None and not settled:
        longer = _enter_longer(task, monitor, leaderboard, _LONGER_ENDS if lists else 1)
        if lists and not (monitor.expired or leaderboard.unbeatable):
            starts = [(found.starts, instance.planned), *longer]
            _anneal(LagAnnealing(task, lists, leaderboard, starts), monitor, leaderboard)
    return found.bound if settled else None, found.status == "infeasible"


def _enter_a_list(task: Task, monitor: Monitor, leaderboard: Leaderboard, lists: ActivityLists) -> Floats | None:
    """The starts of the first activity list that has a schedule. On large projects this beats CP-SAT to it."""
    random, order = np.random.default_rng(task.seed % 2**64), lists.greedy()
    for _ in range(_MOST_LISTS):
        monitor.steps += 1
        if lists.schedule_or_push(order, random.random()):
            leaderboard.offer(release_times.keeping_max_lags(task.exact, lists.plan(lists.room.chained)))
            starts, instance = lists.room.schedule.start, task.instance
            moves_a_fact = (starts > instance.links_only.not_before + 1e-9)[instance.pinned].any()
            return None if moves_a_fact else starts.copy()
        if monitor.reached(_LISTS_END):
            break
    return None


def _enter_cp_sat(
    task: Task, monitor: Monitor, leaderboard: Leaderboard, durations: Floats, until: float, known: Floats | None = None
) -> FixedSchedule:
    instance, exact = task.instance, task.exact
    found = shortest_schedule(instance, durations, monitor, seed=task.seed, until=until, known=known, overtaking=exact)
    if found.starts is not None and found.starts is not known:
        plan = chain(instance, found.starts, durations, overtaking=exact)
        leaderboard.offer(release_times.keeping_max_lags(exact, plan))
    return found


def _enter_longer(task: Task, monitor: Monitor, leaderboard: Leaderboard, until: float) -> list[Start]:
    instance, starts = task.instance, []
    for done, longer in enumerate(instance.quantiles(np.array(_LONGER)).T if instance.project.is_uncertain else ()):
        if monitor.reached(until) or leaderboard.unbeatable:
            break
        durations, share = rounded(instance.with_hazards(longer)), (until - monitor.progress) / (len(_LONGER) - done)
        found = _enter_cp_sat(task, monitor, leaderboard, durations, monitor.progress + share)
        if found.starts is not None:
            starts.append((found.starts, durations))
    return starts


def _anneal(annealing: LagAnnealing, monitor: Monitor, leaderboard: Leaderboard) -> None:
    began = monitor.progress
    most_steps = _ROUND_STEPS if monitor.max_steps is None else min(_ROUND_STEPS, monitor.max_steps // 20 + 1)
    seconds = min(_ROUND_SECONDS, monitor.time_limit / 20) if monitor.max_steps is None else np.inf
    while annealing.has_plan and not (monitor.expired or leaderboard.unbeatable):
        annealing.begin_round((monitor.progress - began) / (1 - began))
        until = monitor.seconds + seconds
        for _ in range(most_steps):
            annealing.try_move()
            monitor.steps += 1
            if monitor.expired or monitor.seconds >= until:
                break
        leaderboard.offer(None if monitor.stopped else annealing.plan())


def notes_on(task: Task, leaderboard: Leaderboard) -> tuple[str, ...]:
    risk, notes = float(task.options["lag_risk"]), []
    if leaderboard.leader.broken > risk:
        notes.append(f"No plan was found that keeps the maximum lags in {100 * (1 - risk):g} % of scenarios.")
    if task.instance.size > _MOST_JOBS and task.instance.project.is_uncertain:
        notes.append(f"With maximum lags and over {_MOST_JOBS:,} jobs, the search saw a few sets of durations only.")
    return tuple(notes)


@cache
def compile_kernels() -> None:
    lists = ActivityLists.of(Instance(SMALL_PROJECT))
    problem, order = lists.problem, lists.greedy()
    lists.schedule_or_push(order, 0.5)
    swap_two(problem.incoming, problem.outgoing, order, 0.5, 0.5)
    push_ahead(problem.incoming, order, 0, place_ahead(problem.max_lags, order, 0, 0.5))
