"""From one schedule to a partial order that is resource-feasible whatever the durations.

Each unit of a resource passes along a chain of jobs, and a job waits for those it takes units from. `chains`
hands the units on; `of_schedule` and `on_scenarios` are the two ways to choose the givers.
"""

from collections.abc import Iterable
from functools import cache
from itertools import repeat

import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.plans import Flow, PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import Arcs, Ints, Policy, floats, plain_arcs
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan, with_arcs
from riskplanner.simulation.warm_up import SMALL_PROJECT
from riskplanner.solvers.common.chaining.chains import CRUMB, POOL, HandOver
from riskplanner.solvers.common.chaining.of_schedule import chain_schedule, schedule_chaining
from riskplanner.solvers.common.precedence import forbids_overlap, neighbours
from riskplanner.solvers.common.priority_rules import linked_order


def chain(
    instance: Instance,
    starts: Floats,
    durations: Floats,
    *,
    overtaking: Instance | None = None,
    preferring: Arcs | None = None,
) -> PartialOrder:
    """A partial order that, on these durations, finishes no later than the feasible schedule given.

    One exception: where a job hands resources to its own predecessor, it comes later instead, unless that cycle is
    harmless both here and in the instance given as `overtaking`. Hand-overs follow the links where they can, or
    the incoming arcs given as `preferring`.
    """
    free = preferring or instance.links_only.incoming
    by_time = np.lexsort((np.argsort(instance.links_only.order), starts + durations, starts))
    plan = None
    if not instance.links_only.holding.any():
        plan = partial_order(instance, by_time, _hand_overs(instance, free, by_time, starts, durations))
    if plan is None or not _has_a_schedule(instance, plan, overtaking):
        by_links = linked_order(instance, starts)
        plan = partial_order(instance, by_links, _hand_overs(instance, free, by_links, starts, durations))
    return _held_back(instance, plan, starts, durations) if len(instance.max_lags.lag) and instance.is_simple else plan


def chain_policy(
    instance: Instance, policy: Policy, durations: Floats, *, preferring: Arcs | None = None
) -> PartialOrder:
    """The fixed order that does what the policy does on these durations."""
    _, starts, finishes = (column[:, 0] for column in schedules(policy, durations))
    return chain(instance, starts, finishes - starts, preferring=preferring)


def _has_a_schedule(instance: Instance, plan: PartialOrder, overtaking: Instance | None) -> bool:
    arcs = plain_arcs([instance.positions[job] for arc in plan.arcs for job in arc])
    try:
        if with_arcs(instance, arcs, overtaking=overtaking is not None).back_arcs and overtaking:
            with_arcs(overtaking, arcs, overtaking=True)
    except InputError:
        return False
    return True


def _hand_overs(instance: Instance, free: Arcs, order: Ints, starts: Floats, durations: Floats) -> list[HandOver]:
    if not instance.has_conflicts:
        return []
    demands, holding = instance.demands, instance.links_only.holding
    held = [column[holding[demands.owners]] for column in (demands.owners, demands.resource, demands.amount)]
    spare = demands.capacity - np.bincount(held[1], held[2], len(demands.capacity))
    chaining = schedule_chaining(demands._replace(capacity=spare * (spare > CRUMB * demands.capacity)), 1e-9)
    chain_schedule(chaining._replace(holding=holding), free, order, floats(starts), floats(durations))
    return [*map(HandOver, repeat(POOL), *(each.tolist() for each in held)), *chaining.chains.flow.hand_overs()]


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

    # As bit sets, the jobs that are sure to have finished when each starts.
    incoming, before, rank, arcs = instance.links_only.incoming, [0] * instance.size, np.argsort(order).tolist(), []
    linked = neighbours(incoming, forbids_overlap(incoming))
    for job in order.tolist():
        for other in linked[job]:
            before[job] |= before[other] | 1 << other
        for giver in sorted(givers[job], key=rank.__getitem__, reverse=True):
            if not before[job] >> giver & 1:
                before[job] |= before[giver] | 1 << giver
                arcs.append((jobs[giver].id, jobs[job].id))
    return PartialOrder(arcs=tuple(arcs), flows=tuple(flows))


def _held_back(instance: Instance, plan: PartialOrder, starts: Floats, durations: Floats) -> PartialOrder:
    """Keep maximum lags by holding the jobs they are counted from until their time in the schedule."""
    earliest = schedules(compile_plan(instance, plan), durations).start[:, 0]
    anchors = np.unique(instance.max_lags.tail)
    anchors = anchors[(starts[anchors] > earliest[anchors] + 1e-9) & ~instance.started[anchors]]
    return replace(plan, not_before=dict(zip(instance.ids(anchors), starts[anchors].tolist(), strict=True)))


@cache
def compile_kernels() -> None:
    chain(Instance(SMALL_PROJECT), np.arange(2.0), np.ones(2))
