"""From the best plan to the nearest one that is as good."""

import math
from collections.abc import Iterator

import numpy as np

from riskplanner.model.results.plans import Dispatch, PartialOrder, Plan
from riskplanner.model.results.statistics import Floats
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.instance.arrays import floats
from riskplanner.solvers.auto.leaderboard import Leaderboard
from riskplanner.solvers.auto.nearest.descent import approach, replace_decisions
from riskplanner.solvers.auto.nearest.pruning import drop_restrictions, restore_priorities
from riskplanner.solvers.auto.nearest.trials import Candidate, Trials, rank_weights
from riskplanner.solvers.common.priority_rules import rule_order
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
    return 0 if not (exact.has_conflicts or len(exact.max_lags.lag)) else 0.15 if exact.project.start else 0.03


def choose_nearest(task: Task, monitor: Monitor, leaderboard: Leaderboard, *, fixed_order: bool) -> None:
    """Put the nearest plan that is as good in the leader's place. A proof stays true, since it then allows no loss."""
    best, instance = leaderboard.leader, task.exact
    allowed = min(_OF_THE_FINISH * best.makespans.mean(), _OF_ITS_SPREAD * best.makespans.std())
    allowed *= 0 if leaderboard.unbeatable else 1 if instance.project.start else _UNDATED
    fixed_order |= isinstance(best.plan, PartialOrder) and not (
        instance.project.is_uncertain and instance.has_conflicts
    )
    own_starts = instance.working(planned_starts(instance, PartialOrder(arcs=())))
    trials = Trials(task, monitor, own_starts, fixed_order=fixed_order)
    weights = rank_weights(task, best.makespans)
    for plan in _nearer_plans(trials, best.plan, float(allowed), leaderboard.tolerated):
        entry = leaderboard.score(plan)
        loss = (np.sort(entry.makespans) - np.sort(best.makespans)) @ weights
        lags, score, mean = np.subtract(entry.rank, best.rank)
        most = _OF_A_CHANCE * bool(allowed) if task.objective.kind == "on-time" else _CONFIRMED * allowed
        if lags <= 0 and max(loss - _CONFIRMED * allowed, score - most, mean * leaderboard.unbeatable) <= 1e-9:
            leaderboard.prefer(entry)
            return


def _as_a_list(trials: Trials, plan: Plan, plain: Floats) -> Candidate:
    """Its priorities fall between the plain rule's, so that the two can be mixed."""
    instance = trials.instance
    if not isinstance(plan, Dispatch):
        order = instance.ids(np.lexsort((plain, planned_starts(instance, plan))))
        plan = Dispatch(order=order, arcs=getattr(plan, "arcs", ()), not_before=plan.not_before)
    return trials.candidate(plan, floats(np.argsort([instance.positions[job] for job in plan.order]) + 0.5))


def _nearer_plans(trials: Trials, best: Plan, allowed: float, tolerated: float) -> Iterator[Plan]:
    """The nearest first. They were chosen on few scenarios, and each next one has had half as many changes."""
    instance, monitor = trials.instance, trials.monitor
    plain = floats(np.argsort(rule_order(instance, "lft", instance.planned)))
    try:
        first = _as_a_list(trials, best, plain)
    except InputError:  # a job hands over to its own predecessor, which no list can say
        return
    trials.begin(best, first, tolerated)
    by_rule = trials.candidate(Dispatch(order=first.rules.order), plain)
    if trials.attempt(by_rule, allowed) > allowed + 1e-9 or by_rule.deviation > first.deviation:
        trials.attempt(first, math.inf)
        drop_restrictions(trials, _PRUNING * allowed, until=0.25)
        restore_priorities(trials, plain, _PRUNING * allowed, until=0.45)
        drop_restrictions(trials, _PRUNING * allowed, until=0.55)
    fruitless = 0
    while fruitless < _PATIENCE and not monitor.expired:
        if not fruitless:
            approach(trials, allowed)
        before = trials.current
        replace_decisions(trials, allowed)
        fruitless = fruitless + 1 if trials.current is before else 0

    most = trials.deviation(planned_starts(instance, best)) + 1e-9
    good = [each for loss, each in trials.accepted if loss <= allowed + 1e-9 and each.deviation <= most]
    for tried in range(_TRIES):
        if good and not (tried and monitor.stopped):
            place = min(reversed(range(len(good))), key=lambda place: good[place].deviation)
            yield trials.plan(good[place])
            good = good[: (place + 1) // 2]
