"""Where a plan departs from the plain rule, as decisions that can be added to that rule one by one."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.decisions import Decision, DecisionKind
from riskplanner.model.results.plans import Dispatch, LaggedArc, Plan
from riskplanner.simulation.instance.arrays import Ints, floats, ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common import lists_with_arcs as lists
from riskplanner.solvers.common.locked_starts import LockedStarts
from riskplanner.solvers.common.repair import planned_times

# A list with more decisions than this is also read off its schedule. So many of each sort are looked at.
_SHORT, _MOST = 8, 200
_CLOSE = 1e-6


class Departure(NamedTuple):
    """One of priority gives its job this one, among the plain rule's."""

    decision: Decision
    priority: float | None = None


class Departures:
    """`found` has the most promising first. If it `is_complete`, the rule with all of them is the plan.

    That is so for a priority list. Of any other plan, and of a long list, there are also the jobs that go first in
    its schedule though they would wait in the rule's.
    """

    def __init__(self, instance: Instance, plan: Plan, criticality: Sequence[float]) -> None:
        self.instance, self._locks = instance, LockedStarts(instance)
        self.rule = lists.as_a_list(instance, self._locks.guarded(self._locks.kept(lists.plain_list(instance))))
        self.found, self.differs, self.is_complete = list[Departure](), False, True
        if plan == self.rule:
            return
        self._plain = lists.ranks(instance, self.rule)
        self._times, self._by_rule = (planned_times(instance, each) for each in (plan, self.rule))
        self._starts = self._times.start[:, 0]
        sooner = np.maximum(self._by_rule.start[:, 0] - self._starts, 0)
        self._promise = (floats(criticality) + 0.02) * np.sqrt(sooner + instance.planned.mean() / 10)
        own = plan if isinstance(plan, Dispatch) else replace(lists.as_a_list(instance, plan), arcs=())
        found = [*self._holds(own), *(self._priorities(plan) if isinstance(plan, Dispatch) else ())]
        self.is_complete = isinstance(plan, Dispatch) and len(found) <= _SHORT
        self.differs = bool(found) or not isinstance(plan, Dispatch)
        found += () if self.is_complete else self._going_first()
        self.found = sorted(dict.fromkeys(found), key=self._promised, reverse=True)

    def _promised(self, each: Departure) -> float:
        kind, job, others, *_ = each.decision
        favoured = others if kind == "behind" else (job,)
        return float(self._promise[[self.instance.positions[name] for name in favoured]].max())

    def plan_with(self, chosen: Iterable[Departure]) -> Plan:
        plan, priority = self.rule, self._plain.copy()
        for (kind, job, others, time, _), place in chosen:
            arcs = tuple((job, other) for other in others)
            if place is not None:
                priority[self.instance.positions[job]] = place
            elif kind == "not-before":
                plan = replace(plan, not_before=plan.not_before | {job: time})
            elif time:
                end: Literal["FS", "SS"] = "SS" if kind == "until-started" else "FS"
                lagged = (LaggedArc(predecessor=job, successor=each, type=end, lag=time) for each in others)
                plan = replace(plan, lagged_arcs=(*plan.lagged_arcs, *lagged))
            elif kind == "until-started":
                plan = replace(plan, start_arcs=tuple(dict.fromkeys((*plan.start_arcs, *arcs))))
            else:
                plan = replace(plan, arcs=(*plan.arcs, *arcs))
        return self._locks.kept(lists.in_order(self.instance, plan, priority))

    def _holds(self, plan: Dispatch) -> Iterator[Departure]:
        """The jobs that wait for the same event are one decision."""
        plan = lists.without(plan, lists.restrictions(self.rule))
        waits: list[tuple[DecisionKind, str, float, str]] = [
            ("until-finished", job, 0, other) for job, other in plan.arcs
        ]
        waits += (("until-started", job, 0, other) for job, other in plan.start_arcs)
        for arc in plan.lagged_arcs:
            waits.append(
                ("until-started" if arc.type == "SS" else "until-finished", arc.predecessor, arc.lag, arc.successor)
            )
        for (kind, job, lag), group in groupby(sorted(waits), key=lambda wait: wait[:3]):
            yield Departure(
                Decision(kind, job, self._by_start(ints([self.instance.positions[w[3]] for w in group])), lag)
            )
        yield from (
            Departure(Decision("not-before", job, (), time)) for job, time in plan.not_before.items() if time > 0
        )

    def _by_start(self, jobs: Ints) -> tuple[str, ...]:
        return self.instance.ids(jobs[np.argsort(self._starts[jobs], kind="stable")])

    def _priorities(self, plan: Dispatch) -> Iterator[Departure]:
        """The fewest jobs that have to move in the rule's list to make it the plan's, if they pass a rival."""
        instance, plain, rank = self.instance, self._plain, lists.ranks(self.instance, plan)
        order = np.argsort(rank)
        order = order[(np.diff(instance.demands.first)[order] > 0) & ~instance.started[order]]
        stay = _longest_rise(plain[order].tolist())
        edges = floats([-1, *plain[order[stay]], instance.size])
        priority = np.interp(np.arange(len(order)), [-1, *stay, len(order)], edges)
        priority += 1e-6 * (priority % 1 == 0)
        moved = np.setdiff1d(np.arange(len(order)), stay)
        for place in moved[np.argsort(-self._promise[order[moved]], kind="stable")][:_MOST].tolist():
            job = int(order[place])
            others, is_up = lists.rivals(instance, job), priority[place] < plain[job]
            passed = (plain[others] < plain[job]) & (rank[others] > rank[job])
            passed = passed if is_up else (plain[others] > plain[job]) & (rank[others] < rank[job])
            if len(others := others[passed & ~instance.started[others]]):
                apart = np.abs(self._by_rule.start[others, 0] - self._by_rule.start[job, 0])
                nearest = instance.ids(others[np.argsort(apart, kind="stable")])
                decision = Decision("ahead" if is_up else "behind", instance.project.jobs[job].id, nearest)
                yield Departure(decision, float(priority[place]))

    def _going_first(self) -> Iterator[Departure]:
        """Each with the rivals that follow it in the plan, and that would start before it by the rule."""
        instance, starts, by_rule = self.instance, self._starts, self._by_rule.start[:, 0]
        for job in np.argsort(-self._promise, kind="stable")[:_MOST].tolist():
            others = lists.rivals(instance, job)
            others = others[(starts[others] > starts[job] + _CLOSE) & (by_rule[others] < by_rule[job] - _CLOSE)]
            if len(others := others[~instance.started[others]]):
                yield Departure(Decision("until-started", instance.project.jobs[job].id, self._by_start(others)))


def _longest_rise(values: Sequence[float]) -> list[int]:
    """The places of a longest increasing subsequence."""
    ends, before = list[int](), list[int]()
    for place, value in enumerate(values):
        length = bisect_left(ends, value, key=values.__getitem__)
        before.append(ends[length - 1] if length else -1)
        ends[length : length + 1] = [place]
    found = ends[-1:]
    while found and before[found[-1]] >= 0:
        found.append(before[found[-1]])
    return found[::-1]
