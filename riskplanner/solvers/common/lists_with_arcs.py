"""Any plan as a priority list with arcs, which keeps within capacity whatever is put in or taken out."""

from collections.abc import Iterable

import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.plans import Arc, Dispatch, LaggedArc, PartialOrder, Plan
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints, Policy, floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.solvers.common.chaining import chain_policy
from riskplanner.solvers.common.priority_rules import rule_order
from riskplanner.solvers.common.repair import planned_starts, with_lagged_arcs

#: The field of a plan, and one of its entries.
Restriction = tuple[str, Arc | LaggedArc | str]


def plain_list(instance: Instance) -> Dispatch:
    """The plan of the solver `lft`."""
    return Dispatch(order=instance.ids(rule_order(instance, "lft", instance.planned)))


def ranks(instance: Instance, listed: Dispatch) -> Floats:
    """By job, its place in the list."""
    return floats(np.argsort([instance.positions[job] for job in listed.order]))


def in_order(instance: Instance, listed: Dispatch, priority: Floats) -> Dispatch:
    return replace(listed, order=instance.ids(np.argsort(priority, kind="stable")))


def as_a_list(instance: Instance, plan: Plan) -> Dispatch:
    """In the order of its planned starts. A job list and either-or waits lose their waits."""
    if isinstance(plan, Dispatch):
        return plan
    order = instance.ids(np.lexsort((ranks(instance, plain_list(instance)), planned_starts(instance, plan))))
    arcs = getattr(plan, "arcs", ())
    return Dispatch(order=order, arcs=arcs, not_before=plan.not_before, lagged_arcs=plan.lagged_arcs)


def as_a_fixed_order(instance: Instance, listed: Dispatch, policy: Policy | None = None) -> PartialOrder:
    """It may start a job sooner than the list did. With fixed durations, its own holds then keep the maximum lags."""
    policy = policy or compile_plan(instance, listed)
    chained = chain_policy(instance, policy, instance.planned, preferring=policy.incoming)
    holds = listed.not_before | ({} if instance.project.is_uncertain else chained.not_before)
    return with_lagged_arcs(instance, replace(chained, not_before=holds), listed)


def restrictions(listed: Dispatch) -> list[Restriction]:
    fields = ("arcs", "start_arcs", "not_before", "lagged_arcs")
    return [(field, each) for field in fields for each in getattr(listed, field)]


def ends_of(restriction: Restriction) -> tuple[str, str]:
    """The job that is waited for, and the one that waits. A hold has its one job twice."""
    _, entry = restriction
    if isinstance(entry, LaggedArc):
        return entry.predecessor, entry.successor
    return (entry, entry) if isinstance(entry, str) else entry


def without(listed: Dispatch, gone: Iterable[Restriction]) -> Dispatch:
    dropped = set(gone)
    return replace(
        listed,
        arcs=tuple(arc for arc in listed.arcs if ("arcs", arc) not in dropped),
        start_arcs=tuple(arc for arc in listed.start_arcs if ("start_arcs", arc) not in dropped),
        not_before={job: time for job, time in listed.not_before.items() if ("not_before", job) not in dropped},
        lagged_arcs=tuple(arc for arc in listed.lagged_arcs if ("lagged_arcs", arc) not in dropped),
    )


def moved_beside(priority: Floats, job: int, other: int, side: int) -> Floats:
    """The priorities with the job just ahead of the other (-1) or just behind it (1)."""
    moved, beyond = priority.copy(), side * (priority - priority[other])
    moved[job] = priority[other] + side * beyond[beyond > 0].min(initial=1) / 2
    return moved


def rivals(instance: Instance, job: int) -> Ints:
    """The jobs that need one of its scarce resources, itself among them."""
    demands = instance.demands
    needed = demands.resource[demands.first[job] : demands.first[job + 1]]
    return np.unique(demands.owners[np.isin(demands.resource, needed)])
