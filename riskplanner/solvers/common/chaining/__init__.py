"""From one schedule to a partial order that is resource-feasible whatever the durations.

Each unit of a resource passes along a chain of jobs, and a job waits for those it takes units from.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.plans import Flow, PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import Ints, plain_arcs
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan, with_arcs
from riskplanner.solvers.common.priority_rules import linked_order

#: The giver of units that no job has held yet.
POOL = -1
#: What is left of a demand or a holding below this share of it is rounding error.
CRUMB = 1e-12


class HandOver(NamedTuple):
    giver: int
    taker: int
    resource: int
    units: float


class _Precedence:
    """Which jobs are sure to have finished when a job starts, as bit sets."""

    def __init__(self, instance: Instance) -> None:
        links = instance.links
        sure = (links.ends == 0) & (links.lag >= 0)
        self._linked: list[list[int]] = [[] for _ in range(instance.size)]
        for tail, head in zip(links.tail[sure].tolist(), links.head[sure].tolist(), strict=True):
            self._linked[head].append(tail)
        self._before = [0] * instance.size

    def follow_links(self, job: int) -> None:
        for other in self._linked[job]:
            self.add(other, job)

    def add(self, earlier: int, later: int) -> None:
        self._before[later] |= self._before[earlier] | 1 << earlier

    def holds(self, earlier: int, later: int) -> bool:
        return earlier == POOL or bool(self._before[later] >> earlier & 1)


def chain(instance: Instance, starts: Floats, durations: Floats, *, overtaking: Instance | None = None) -> PartialOrder:
    """A partial order that, on these durations, finishes no later than the feasible schedule given.

    One exception: where a job hands resources to its own predecessor, it comes later instead, unless that cycle is
    harmless both here and in the instance given as `overtaking`.
    """
    by_time = np.lexsort((np.argsort(instance.links_only.order), starts + durations, starts))
    plan = None
    if not instance.links_only.holding.any():
        plan = partial_order(instance, by_time, _hand_overs(instance, by_time, starts, durations))
    if plan is None or not _has_a_schedule(instance, plan, overtaking):
        by_links = linked_order(instance, starts)
        plan = partial_order(instance, by_links, _hand_overs(instance, by_links, starts, durations))
    return _held_back(instance, plan, starts, durations) if len(instance.max_lags.lag) and instance.is_simple else plan


def _has_a_schedule(instance: Instance, plan: PartialOrder, overtaking: Instance | None) -> bool:
    arcs = plain_arcs([instance.positions[job] for arc in plan.arcs for job in arc])
    try:
        if with_arcs(instance, arcs, overtaking=overtaking is not None).back_arcs and overtaking:
            with_arcs(overtaking, arcs, overtaking=True)
    except InputError:
        return False
    return True


def _hand_overs(instance: Instance, order: Ints, starts: Floats, durations: Floats) -> list[HandOver]:
    first, resources, amounts, capacity = (column.tolist() for column in instance.demands)
    start, finish = starts.tolist(), [*(starts + durations).tolist(), 0.0]  # the last is the pool's
    holding, demands = instance.links_only.holding, instance.demands
    in_use = np.bincount(demands.resource, demands.amount * holding[demands.owners], len(capacity)).tolist()
    holdings = [
        {POOL: units - used} if units - used > CRUMB * units else {}
        for units, used in zip(capacity, in_use, strict=True)
    ]
    precedence, hand_overs = _Precedence(instance), []
    for job in order.tolist():
        precedence.follow_links(job)
        for demand in range(first[job], first[job + 1]):
            held, wanted = holdings[resources[demand]], amounts[demand]
            if holding[job]:  # it has had its units from the outset
                hand_overs.append(HandOver(POOL, job, resources[demand], wanted))
                held[job] = wanted
                continue
            choices = []
            for giver, units in held.items():
                # Givers that have finished. Of those, the ones that cost no arc, the latest first; then
                # ones for which a single arc is enough; then the ones that leave the most slack.
                late = max(finish[giver] - start[job] - 1e-9, 0)
                free = precedence.holds(giver, job)
                choices.append(
                    (late, not free, not free and units < wanted, finish[giver] * (-1 if free else 1), giver)
                )
            for *_, giver in sorted(choices):
                units = min(wanted, held[giver])
                hand_overs.append(HandOver(giver, job, resources[demand], units))
                if giver != POOL:
                    precedence.add(giver, job)
                held[giver] -= units
                wanted -= units
                if held[giver] <= CRUMB * units:
                    del held[giver]
                if wanted <= CRUMB * amounts[demand]:
                    break
            held[job] = amounts[demand]
    return hand_overs


def partial_order(instance: Instance, order: Ints, hand_overs: Iterable[HandOver]) -> PartialOrder:
    """The plan for hand-overs that all run forward in `order`, without arcs that others imply."""
    jobs, resources = instance.project.jobs, instance.project.resources
    givers: list[set[int]] = [set() for _ in jobs]
    flows = []
    for giver, taker, resource, units in hand_overs:
        if giver != POOL:
            givers[taker].add(giver)
        source = None if giver == POOL else jobs[giver].id
        flows.append(
            Flow(giver=source, taker=jobs[taker].id, resource=resources[resource].id, units=float(f"{units:.12g}"))
        )
    scarce = {resources[resource].id for resource in set(instance.demands.resource.tolist())}
    timed = instance.project.timed_jobs()
    flows += [
        Flow(giver=None, taker=job.id, resource=resource, units=units)
        for job in jobs
        for resource, units in job.demands.items()
        if resource not in scarce and units and job.id in timed
    ]

    precedence, rank, arcs = _Precedence(instance), np.argsort(order).tolist(), []
    for job in order.tolist():
        precedence.follow_links(job)
        for giver in sorted(givers[job], key=rank.__getitem__, reverse=True):
            if not precedence.holds(giver, job):
                precedence.add(giver, job)
                arcs.append((jobs[giver].id, jobs[job].id))
    return PartialOrder(arcs=tuple(arcs), flows=tuple(flows))


def _held_back(instance: Instance, plan: PartialOrder, starts: Floats, durations: Floats) -> PartialOrder:
    """Keep maximum lags by holding the jobs they are counted from until their time in the schedule."""
    earliest = schedules(compile_plan(instance, plan), durations).start[:, 0]
    anchors = np.unique(instance.max_lags.tail)
    anchors = anchors[(starts[anchors] > earliest[anchors] + 1e-9) & ~instance.started[anchors]]
    return replace(plan, not_before=dict(zip(instance.ids(anchors), starts[anchors].tolist(), strict=True)))
