"""Between the plans of a simplified instance, on which searches work, and those of the exact one."""

from typing import TypeVar

import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.plans import Dispatch, JobList, PartialOrder, Plan, Preselective
from riskplanner.model.results.statistics import Floats
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import BY_JOB_LIST, Times, floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.solvers.common.chaining import chain, chain_policy
from riskplanner.solvers.common.priority_rules import linked_order

AnyPlan = TypeVar("AnyPlan", bound=Plan)


def repaired(exact: Instance, plan: Plan) -> Plan:
    """The plan, or one like it, that leaves running jobs the resources that they hold while they wait for a link."""
    policy = exact.links_only
    if not policy.holding.any():
        return plan
    if isinstance(plan, PartialOrder):
        return repaired_order(exact, plan)
    if isinstance(plan, JobList):
        rank = np.argsort([exact.positions[job] for job in plan.order])
        listed = replace(plan, order=exact.ids(linked_order(exact, floats(rank))), lagged_arcs=())
        return with_lagged_arcs(exact, listed, plan)
    if isinstance(plan, Preselective):
        waiting = np.diff(policy.incoming.first) + np.diff(policy.waits.first) + policy.finish_floor > 0
        waiting[[exact.positions[wait.job] for wait in plan.waits]] = True
        return _chained_anew(exact, plan) if (waiting & policy.holding).any() else plan
    return plan if fits(exact, plan) else with_lagged_arcs(exact, Dispatch(order=plan.order), plan)


def repaired_order(exact: Instance, plan: PartialOrder) -> PartialOrder:
    holders = set(exact.ids(np.flatnonzero(exact.links_only.holding)))
    return _chained_anew(exact, plan) if any(flow.giver and flow.taker in holders for flow in plan.flows) else plan


def _chained_anew(exact: Instance, plan: Plan) -> PartialOrder:
    order = replace(order_by_list(exact, planned_starts(exact, plan)), not_before=plan.not_before)
    return with_lagged_arcs(exact, order, plan)


def with_lagged_arcs(instance: Instance, plan: AnyPlan, source: Plan) -> AnyPlan:
    """The plan with those of the source's lagged arcs that close no loop in it."""
    if not source.lagged_arcs or fits(instance, replace(plan, lagged_arcs=source.lagged_arcs)):
        return replace(plan, lagged_arcs=source.lagged_arcs)
    for arc in source.lagged_arcs:
        more = replace(plan, lagged_arcs=(*plan.lagged_arcs, arc))
        plan = more if fits(instance, more) else plan
    return plan


def order_by_list(exact: Instance, priority: Floats) -> PartialOrder:
    """The fixed order that comes of starting the jobs by priority, on planned durations."""
    listed = exact.links_only._replace(method=BY_JOB_LIST, order=linked_order(exact, priority))
    return chain_policy(exact, listed, exact.planned)


def planned_times(instance: Instance, plan: Plan) -> Times:
    return schedules(compile_plan(instance, plan), instance.planned)


def planned_starts(instance: Instance, plan: Plan) -> Floats:
    return planned_times(instance, plan).start[:, 0]


def planned_finish(instance: Instance, plan: Plan) -> float:
    """In working time."""
    return float(instance.working(planned_times(instance, plan).finish.max(axis=0))[0])


def fits(instance: Instance, plan: Plan) -> bool:
    try:
        compile_plan(instance, plan)
    except InputError:
        return False
    return True


def searchable(instance: Instance, exact: Instance, plan: AnyPlan) -> AnyPlan | PartialOrder:
    """The plan for the exact instance, or a fixed order like it if the simplified one has no schedule for it."""
    if instance is exact or fits(instance, plan):
        return plan
    return chain(instance, exact.working(planned_starts(exact, plan).copy()), instance.planned)
