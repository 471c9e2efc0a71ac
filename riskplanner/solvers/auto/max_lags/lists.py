"""Priority lists that keep maximum lags by holds.

A list lets any job get between the two ends of a lag. That does no harm where the later end seldom waits for resources.
"""

from dataclasses import replace as with_fields

import numpy as np
from msgspec.structs import replace

from riskplanner.model.project.parts import Link
from riskplanner.model.results.plans import Dispatch, PartialOrder, Plan
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.auto.leaderboard import Entry, Leaderboard, ranking_scenarios
from riskplanner.solvers.auto.race import Race
from riskplanner.solvers.common import release_times
from riskplanner.solvers.common.event_holds import held_from_events
from riskplanner.solvers.common.priority_rules import rule_order
from riskplanner.solvers.common.repair import fits, planned_starts
from riskplanner.solvers.contract import Task
from riskplanner.solvers.monitor import Monitor

# The most of the budget that goes to finding holds, and the progress at which the search for a list ends.
_FOR_HOLDS, _RACE_ENDS = 0.15, 0.6
# The place of the safest among the cautions. If that fails, resources break the lags, and no hold helps.
_SAFEST = 2


class _Held(Leaderboard):
    """Gives every plan the same holds."""

    def __init__(self, task: Task, monitor: Monitor, holds: Plan) -> None:
        self._holds = holds
        super().__init__(task, monitor)

    def score(self, plan: Plan) -> Entry:
        return super().score(replace(plan, not_before=self._holds.not_before, lagged_arcs=self._holds.lagged_arcs))


def _if_it_keeps_the_lags(task: Task, leaderboard: Leaderboard, plan: Dispatch) -> Entry | None:
    """Most do not, which a few scenarios show."""
    exact = task.exact
    if not fits(exact, plan):
        return None
    count = min(ranking_scenarios(exact.size), 256)
    broken = outcomes(compile_plan(exact, plan), exact.source(task.seed, Stream.SEARCH), count).lag_broken.mean()
    if broken > 2 * leaderboard.tolerated + 1 / count:
        return None
    entry = leaderboard.score(plan)
    return None if entry.rank[0] else entry


def enter_held_lists(task: Task, monitor: Monitor, leaderboard: Leaderboard) -> None:
    """The lft rule with the holds that the links alone need. If that keeps the lags, better lists are searched for."""
    instance, exact = task.instance, task.exact
    unordered = release_times.held_back(instance, PartialOrder(arcs=()))
    if unordered is None:
        return
    order, found = Dispatch(order=instance.ids(rule_order(instance, "lft", instance.typical))), list[Entry]()
    until = monitor.progress + _FOR_HOLDS
    for tried, held in enumerate(held_from_events(task, unordered, order), 1):
        found += filter(None, [_if_it_keeps_the_lags(task, leaderboard, held)])
        monitor.steps += 1
        if monitor.reached(until) or (tried == _SAFEST and not found):
            break
    if found:
        best = min(found, key=lambda entry: entry.rank)
        leaderboard.enter(best)
        if not (exact.choices or exact.links_only.holding.any() or leaderboard.unbeatable):
            _improve(task, monitor, leaderboard, best.plan)


def _improve(task: Task, monitor: Monitor, leaderboard: Leaderboard, plan: Plan) -> None:
    """The usual search, which takes the lagged arcs for links."""
    project = task.exact.project
    links = (Link(predecessor=a.predecessor, successor=a.successor, type=a.type, lag=a.lag) for a in plan.lagged_arcs)
    linked = Instance(replace(project, links=(*project.links, *links))).for_search().without_max_lags()
    part = monitor.part(_RACE_ENDS)
    own = _Held(task, part, plan)
    own.offer(plan)
    Race(with_fields(task, instance=linked), part, own).run(fixed_order=False)
    monitor.steps += part.steps
    for entry in own.entries:
        leaderboard.enter(entry)


def enter_as_lists(task: Task, leaderboard: Leaderboard, plan: PartialOrder, tied: set[str]) -> None:
    """The fixed order with its holds, but with the arcs to the `tied` jobs only, or with none."""
    order = task.exact.ids(np.argsort(planned_starts(task.exact, plan), kind="stable"))
    for arcs in {tuple(arc for arc in plan.arcs if arc[1] in tied): None, (): None}:
        listed = Dispatch(order=order, arcs=arcs, not_before=plan.not_before, lagged_arcs=plan.lagged_arcs)
        if entry := _if_it_keeps_the_lags(task, leaderboard, listed):
            leaderboard.enter(entry)
