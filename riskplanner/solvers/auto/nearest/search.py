"""From the best plan to the nearest one that is as good."""

import math
from collections.abc import Iterator

import numpy as np

from riskplanner.model.results.plans import PartialOrder, Plan
from riskplanner.model.results.statistics import Floats
from riskplanner.model.validation.errors import InputError
from riskplanner.solvers.auto.leaderboard import Entry, Leaderboard
from riskplanner.solvers.auto.nearest.descent import approach, replace_decisions
from riskplanner.solvers.auto.nearest.pruning import drop_restrictions, restore_priorities
from riskplanner.solvers.auto.nearest.trials import Deviation, Trials, rank_weights
from riskplanner.solvers.common.lists_with_arcs import as_a_list, plain_list, ranks
from riskplanner.solvers.common.repair import planned_starts
from riskplanner.solvers.contract import Task
from riskplanner.solvers.monitor import Monitor

# Plans cannot be told apart if they differ by less than both of these shares: of the finish, and of its deviation.
_OF_THE_FINISH, _OF_ITS_SPREAD = 0.001, 0.05
# Nor may a chance of being on time fall by more than this.
_OF_A_CHANCE = 0.01
# A project without dates has none to stay near, so its plan may lose only this part of that.
_UNDATED = 0.25
# Pruning may use this share of the allowed loss. On further scenarios, the loss may turn out so many times as large.
_PRUNING, _CONFIRMED = 0.5, 1.8
# So many rounds without a gain end the search, and so many plans that are not confirmed.
_PATIENCE, _TRIES = 4, 3


def budget(task: Task) -> float:
    """The share of a run that is kept for this search."""
    exact = task.exact
    if not (exact.has_conflicts or len(exact.max_lags.lag)):
        return 0
    return 0.3 if task.in_force else 0.15 if exact.project.start else 0.03


def choose_nearest(task: Task, monitor: Monitor, leaderboard: Leaderboard, *, fixed_order: bool) -> None:
    """Put the nearest plan that is as good in the leader's place."""
    best, instance, allowed = leaderboard.leader.plan, task.exact, allowance(task, leaderboard)
    own_starts = instance.working(planned_starts(instance, PartialOrder(arcs=())))

    def deviation(starts: Floats) -> float:
        """The days by which jobs are moved. Of equal sums, that of many small moves is a little less."""
        moved = np.abs(starts - own_starts)
        return float(moved.sum() + 0.05 * math.sqrt(moved @ moved))

    trials = trials_for(task, monitor, best, deviation, fixed_order=fixed_order)
    if not begin(trials, best, leaderboard):
        return
    first, rule = trials.current, as_a_list(instance, trials.locks.kept(plain_list(instance)))
    by_rule = trials.candidate(rule, ranks(instance, rule))
    if trials.attempt(by_rule, allowed) > allowed + 1e-9 or by_rule.deviation > first.deviation:
        trials.attempt(first, math.inf)
        prune(trials, by_rule.priority, allowed)
    descend(trials, allowed)
    confirm(task, trials, leaderboard, allowed)


def allowance(task: Task, leaderboard: Leaderboard) -> float:
    """What the leader may lose. A proof stays true, since it then is nothing."""
    makespans = leaderboard.leader.makespans
    allowed = float(min(_OF_THE_FINISH * makespans.mean(), _OF_ITS_SPREAD * makespans.std()))
    return allowed * (0 if leaderboard.unbeatable else 1 if task.exact.project.start else _UNDATED)


def loss_of(task: Task, entry: Entry, best: Entry) -> float:
    return float((np.sort(entry.makespans) - np.sort(best.makespans)) @ rank_weights(task, best.makespans))


def trials_for(task: Task, monitor: Monitor, best: Plan, deviation: Deviation, *, fixed_order: bool) -> Trials:
    lists_differ = task.exact.project.is_uncertain and task.exact.has_conflicts
    fixed_order |= isinstance(best, PartialOrder) and not lists_differ
    return Trials(task, monitor, deviation, fixed_order=fixed_order)


def begin(trials: Trials, best: Plan, leaderboard: Leaderboard) -> bool:
    """Its priorities fall between another list's, so that the two can be mixed."""
    listed = as_a_list(trials.instance, best)
    try:
        first = trials.candidate(listed, ranks(trials.instance, listed) + 0.5)
    except InputError:  # a job hands over to its own predecessor, which no list can say
        return False
    trials.begin(best, first, leaderboard.tolerated)
    return True


def prune(trials: Trials, usual: Floats, allowed: float) -> None:
    """Towards the `usual` priorities, and no arcs."""
    began = trials.monitor.progress if trials.monitor.progress > 0.25 else 0
    ends = [began + (1 - began) * share for share in (0.25, 0.45, 0.55)]
    drop_restrictions(trials, _PRUNING * allowed, until=ends[0])
    restore_priorities(trials, usual, _PRUNING * allowed, until=ends[1])
    drop_restrictions(trials, _PRUNING * allowed, until=ends[2])


def descend(trials: Trials, allowed: float) -> None:
    fruitless = 0
    while fruitless < _PATIENCE and not trials.monitor.expired:
        if not fruitless:
            approach(trials, allowed)
        before = trials.current
        replace_decisions(trials, allowed)
        fruitless = fruitless + 1 if trials.current is before else 0


def confirm(task: Task, trials: Trials, leaderboard: Leaderboard, allowed: float) -> None:
    """Prefer the nearest of the plans met that holds up on the scenarios that rank plans."""
    best = leaderboard.leader
    most = _OF_A_CHANCE * bool(allowed) if task.objective.kind == "on-time" else _CONFIRMED * allowed
    for plan in _nearest_first(trials, best.plan, allowed):
        entry = leaderboard.score(plan)
        lags, score, mean = np.subtract(entry.rank, best.rank)
        later = mean * (leaderboard.unbeatable and not allowed)
        excess = max(loss_of(task, entry, best) - _CONFIRMED * allowed, score - most, later)
        if lags <= 0 and entry.late <= best.late and excess <= 1e-9:
            leaderboard.prefer(entry)
            return


def _nearest_first(trials: Trials, best: Plan, allowed: float) -> Iterator[Plan]:
    """They were chosen on few scenarios, and each next one has had half as many changes."""
    instance, monitor = trials.instance, trials.monitor
    most = trials.deviation(planned_starts(instance, best)) + 1e-9
    good = [each for loss, each in trials.accepted if loss <= allowed + 1e-9 and each.deviation <= most]
    for tried in range(_TRIES):
        if good and not (tried and monitor.stopped):
            place = min(reversed(range(len(good))), key=lambda place: good[place].deviation)
            yield trials.plan(good[place])
            good = good[: (place + 1) // 2]
