"""Projects with maximum lags: first a plan that keeps them on planned durations, then one that seldom breaks them.

Planned durations may allow no schedule while some scenarios do. The search then sets out from shorter ones.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice

import numpy as np
from msgspec.structs import replace

from riskplanner.model.project.parts import Link
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import PartialOrder, Plan
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.threads import map_threads
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.auto.improver import team_size
from riskplanner.solvers.auto.leaderboard import Entry, Leaderboard
from riskplanner.solvers.auto.max_lags.annealing import LagAnnealing, Start, encodings, neighbourhood
from riskplanner.solvers.auto.max_lags.lists import enter_as_lists, enter_held_lists
from riskplanner.solvers.auto.max_lags.moves import Encoding, Neighbourhood
from riskplanner.solvers.common import event_holds, release_times
from riskplanner.solvers.common.activity_lists import ActivityLists
from riskplanner.solvers.common.activity_lists.moves import place_ahead, push_ahead
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.cpsat_model import FixedSchedule, rounded, shortest_schedule
from riskplanner.solvers.contract import Task
from riskplanner.solvers.monitor import Monitor

# The progress at which each phase ends, where annealing follows.
_LISTS_END, _PLANNED_ENDS, _LONGER_ENDS, _SHORTER_ENDS, _ANNEALING_ENDS = 0.05, 0.15, 0.35, 0.6, 0.96
_SHORTEST_ENDS = 0.85
_MOST_LISTS = 1000
# Chaining an activity list takes time with the square of the jobs.
_MOST_JOBS = 10_000
# Percentiles of the durations for CP-SAT. Longer ones give safer orders, and shorter ones may have a schedule at all.
_LONGER, _SHORTER = (0.7, 0.9, 0.99), (0.35, 0.2, 0.05, 0.001)
# How long the annealing works on one sample before it shows its plan.
_ROUND_SECONDS, _ROUND_STEPS = 0.2, 100
# A step tries so many moves, divided by the jobs, but no more than the second figure.
_JOBS_AT_ONCE, _MOST_AT_ONCE = 1000, 16
# The annealing's progress from which the cores share their best.
_JOIN = 0.6


def keep_max_lags(
    task: Task, monitor: Monitor, leaderboard: Leaderboard, *, fixed_order: bool
) -> tuple[float | None, bool]:
    """Returns a bound on the makespan for fixed durations, and whether planned durations allow no schedule."""
    instance, uncertain = task.instance, task.instance.project.is_uncertain
    if with_lists := uncertain and instance.has_conflicts and not fixed_order:
        enter_held_lists(task, monitor, leaderboard)
    if leaderboard.unbeatable or (monitor.expired and leaderboard.entries):
        return None, False
    part = monitor.part(1) if monitor.progress > _LISTS_END else monitor
    answer = _keep_by_orders(task, part, leaderboard, with_lists=with_lists)
    monitor.steps += 0 if part is monitor else part.steps
    return answer


def _keep_by_orders(
    task: Task, monitor: Monitor, leaderboard: Leaderboard, *, with_lists: bool
) -> tuple[float | None, bool]:
    instance, uncertain = task.instance, task.instance.project.is_uncertain
    lists = ActivityLists.of(instance) if instance.size <= _MOST_JOBS else None
    settled = task.exact.is_simple and not uncertain  # by the planned durations
    found = FixedSchedule("infeasible", None, None)
    if not (lists and lists.lags_contradict()):
        known = _enter_a_list(task, monitor, leaderboard, lists) if lists else None
        if leaderboard.unbeatable:
            return None, False
        found = _enter_cp_sat(task, monitor, leaderboard, instance.planned, 1 if settled else _PLANNED_ENDS, known)
    if settled:
        return found.bound, found.status == "infeasible"
    if found.starts is None:
        starts = list(islice(_enter_others(task, monitor, leaderboard, _SHORTER, _SHORTER_ENDS), 1))
        if not starts and found.status == "infeasible":  # so the time that is left has no better use
            starts = list(_enter_others(task, monitor, leaderboard, _SHORTER[-1:], _SHORTEST_ENDS))
    else:
        longer = _enter_others(task, monitor, leaderboard, _LONGER, _LONGER_ENDS if lists else 1)
        starts = [(found.starts, instance.planned), *longer]
    if found.status == "unknown" and not starts:
        found = _enter_cp_sat(task, monitor, leaderboard, instance.planned, 1)
        starts = [] if found.starts is None else [(found.starts, instance.planned)]
    if lists and starts and not (monitor.expired or leaderboard.unbeatable):
        moves = neighbourhood(task, lists)
        best = _anneal(task, monitor, leaderboard, moves, starts, _ANNEALING_ENDS if with_lists else 1)
        if with_lists and best and not (monitor.interrupted or leaderboard.unbeatable):
            enter_as_lists(task, leaderboard, best, set(instance.ids(np.flatnonzero(moves.group >= 0))))
    return None, found.status == "infeasible"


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
        _offer(leaderboard, release_times.keeping_max_lags(exact, plan), hopeless_too=durations is instance.planned)
    return found


def _enter_others(
    task: Task, monitor: Monitor, leaderboard: Leaderboard, chances: Sequence[float], until: float
) -> Iterator[Start]:
    """CP-SAT's schedules for these percentiles of the durations."""
    instance = task.instance
    for done, column in enumerate(instance.quantiles(np.array(chances)).T if instance.project.is_uncertain else ()):
        if monitor.reached(until) or leaderboard.unbeatable:
            break
        durations = rounded(instance.with_hazards(column) if chances[done] > 0.5 else column)
        share = (until - monitor.progress) / (len(chances) - done)
        found = _enter_cp_sat(task, monitor, leaderboard, durations, monitor.progress + share)
        if found.starts is not None:
            yield found.starts, durations


def _offer(leaderboard: Leaderboard, plan: Plan | None, *, hopeless_too: bool = False) -> None:
    entry = plan and leaderboard.score(plan)
    if entry and (hopeless_too or entry.broken < 1):
        leaderboard.enter(entry)


def _anneal(
    task: Task, monitor: Monitor, leaderboard: Leaderboard, moves: Neighbourhood, starts: list[Start], until: float
) -> PartialOrder | None:
    """Each core anneals by itself at first, and later goes on from the best that any has."""
    began = monitor.progress
    team = [LagAnnealing(task, moves, leaderboard.tolerated, number) for number in range(team_size(monitor))]
    affordable = starts[: max(_JOBS_AT_ONCE // task.instance.size, 1)]
    first = [each for start in affordable for each in encodings(task.instance, moves, start)]
    most_steps = math.inf if monitor.max_steps is None else min(_ROUND_STEPS, monitor.max_steps // 40 + 1)
    seconds = min(_ROUND_SECONDS, monitor.time_limit / 20) if monitor.max_steps is None else math.inf
    at_once = min(max(_JOBS_AT_ONCE // task.instance.size, 1), _MOST_AT_ONCE)
    best: list[Encoding] = []

    def run_round(annealing: LagAnnealing) -> tuple[int, Entry | None]:
        own = first if rounds < 2 else [annealing.current] if progress < _JOIN else latest + best
        if not annealing.begin_round(progress, own, strict=not rounds):
            return 0, None
        end, steps = monitor.seconds + seconds / (1 if rounds else 4), 0
        while steps < most_steps and monitor.seconds < end and not monitor.interrupted:
            annealing.try_moves(at_once)
            steps += 1
        return steps, None if monitor.stopped else leaderboard.score(annealing.plan())

    rounds, rank, plan = 0, (math.inf, 0.0, 0.0), None
    while not (monitor.reached(until if rounds else 1) or leaderboard.unbeatable):
        progress, latest = (
            min((monitor.progress - began) / max(until - began, 1e-9), 1),
            [each.current for each in team],
        )
        for annealing, (steps, entry) in zip(team, map_threads(run_round, team), strict=True):
            if entry is None:
                return None
            monitor.steps += steps
            if entry.broken < 1:
                leaderboard.enter(entry)
            if entry.rank < rank:
                rank, plan, best = entry.rank, entry.plan, [annealing.current]
        rounds += 1
    return plan if isinstance(plan, PartialOrder) else None


def notes_on(task: Task, leaderboard: Leaderboard) -> tuple[str, ...]:
    risk, notes = float(task.options["lag_risk"]), []
    if leaderboard.leader.broken > risk:
        notes.append(f"No plan was found that keeps the maximum lags in {100 * (1 - risk):g} % of scenarios.")
    if task.instance.size > _MOST_JOBS and task.instance.project.is_uncertain:
        notes.append(f"With maximum lags and over {_MOST_JOBS:,} jobs, the search saw a few sets of durations only.")
    return tuple(notes)


@cache
def compile_kernels() -> None:
    instance = Instance(replace(SMALL_PROJECT, links=(Link(predecessor="a", successor="b", max_lag=1),)))
    task, lists = Task(instance, instance, Objective("mean"), 0, {}), ActivityLists.of(instance)
    problem, order, moves = lists.problem, lists.greedy(), neighbourhood(task, lists)
    lists.schedule_or_push(order, 0.5)
    push_ahead(problem.incoming, order, 0, place_ahead(problem.max_lags, order, 0, 0.5))
    annealing = LagAnnealing(task, moves, 0, 0)
    annealing.begin_round(0, [next(encodings(instance, moves, (lists.room.schedule.start, instance.planned)))])
    annealing.plan()
    event_holds.compile_kernels()
