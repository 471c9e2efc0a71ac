"""A plan as a policy for the kernels, checked against the project on the way."""

from collections.abc import Iterable, Sequence

import numpy as np

from riskplanner.model.results.plans import Arc, Dispatch, JobList, PartialOrder, Plan, Wait
from riskplanner.model.time.lagged_arcs import Holds, resolved
from riskplanner.model.validation.cycles import Node, check_acyclic
from riskplanner.model.validation.errors import InputError, located
from riskplanner.simulation.execution.forward_pass import topological_order
from riskplanner.simulation.instance import arrays
from riskplanner.simulation.instance.arrays import ArcList, Ints, Policy, ints
from riskplanner.simulation.instance.instance import Instance, arc_list
from riskplanner.simulation.instance.overtaking import harmless_cycles
from riskplanner.simulation.instance.start_order import start_order


def compile_plan(instance: Instance, plan: Plan) -> Policy:
    """No plan holds back a job that has started."""
    with located("the plan does not fit the project"):
        _numbers(instance, (end for arc in plan.lagged_arcs for end in (arc.predecessor, arc.successor)))
        holds = resolved(instance.network, plan.lagged_arcs) if plan.lagged_arcs else Holds([], {})
        lagged = arc_list(holds.lags)
        if isinstance(plan, PartialOrder):
            policy = with_arcs(instance, arrays.joined(_arcs(instance, plan.arcs, "FS"), lagged), overtaking=True)
        elif isinstance(plan, Dispatch):
            added = arrays.joined(_arcs(instance, plan.arcs, "FS"), _arcs(instance, plan.start_arcs, "SS"), lagged)
            policy = with_arcs(instance, added)
            order = _order(instance, plan.order)
            if len(added.tail) and policy.holding.any():
                _without_deadlock(instance, policy, "its arcs and the resources of running jobs")
            if instance.has_conflicts:  # otherwise the order decides nothing, and the network is faster
                policy = policy._replace(method=arrays.BY_DISPATCH, order=order)
        elif isinstance(plan, JobList):
            policy = _job_list(instance, _order(instance, plan.order), lagged)
        else:
            policy = _preselective(instance, plan.waits, lagged)
        not_before, held = policy.not_before.copy(), _numbers(instance, plan.not_before)
        times = [instance.clock.from_working(time, finish=False) for time in plan.not_before.values()]
        not_before[held] = np.maximum(not_before[held], np.where(instance.started[held], 0, times))
        for job, time in holds.floors.items():
            not_before[job] = max(not_before[job], time)
        return policy._replace(not_before=not_before)


def with_arcs(instance: Instance, added: ArcList, *, overtaking: bool = False) -> Policy:
    """Every job as early as the links and the added arcs allow. With `overtaking`, they may form harmless cycles."""
    if not len(added.tail):
        return instance.links_only
    arcs = arrays.joined(instance.links, added)
    incoming, outgoing = (arrays.pack(arcs, instance.size, incoming=side) for side in (True, False))
    policy = instance.links_only._replace(incoming=incoming, outgoing=outgoing)
    order = instance.in_order(arcs) if instance.choices else topological_order(incoming, outgoing)
    if len(order) == instance.size:
        return policy._replace(order=order)
    back = harmless_cycles(instance, arcs) if overtaking else None
    if back is not None:
        order = instance.in_order(ArcList._make(column[~back] for column in arcs))
        if len(order) == instance.size:
            return policy._replace(order=order, back_arcs=int(back.sum()))
    predecessors: dict[Node, list[Node]] = {}
    for tail, head in zip(instance.ids(arcs.tail), instance.ids(arcs.head), strict=True):
        predecessors.setdefault(head, []).append(tail)
    check_acyclic(predecessors)
    return _in_start_order(instance, policy, "its arcs and the links from summaries")


def _without_deadlock(instance: Instance, policy: Policy, cause: str) -> Ints:
    order = start_order(policy)
    if len(order) < instance.size:
        stuck = ", ".join(f"'{job}'" for job in instance.ids(np.setdiff1d(np.arange(instance.size), order))[:8])
        raise InputError(f"{cause} are a deadlock, in which jobs {stuck} never start")
    return order


def _in_start_order(instance: Instance, network: Policy, cause: str) -> Policy:
    """A network does not wait for resources, whoever holds them."""
    unheld = network._replace(holding=np.zeros_like(network.holding))
    return network._replace(order=_without_deadlock(instance, unheld, cause))


def _numbers(instance: Instance, ids: Iterable[str]) -> Ints:
    try:
        return ints([instance.positions[each] for each in ids])
    except KeyError as error:
        raise InputError(f"it names the unknown job '{error.args[0]}'") from None


def _arcs(instance: Instance, arcs: Sequence[Arc], link_type: str) -> ArcList:
    return arrays.plain_arcs(_numbers(instance, (end for arc in arcs for end in arc)), arrays.ENDS[link_type])


def _order(instance: Instance, ids: Sequence[str]) -> Ints:
    order = _numbers(instance, ids)
    counts = np.bincount(order, minlength=instance.size)
    for job in np.flatnonzero(counts != 1):
        fault = "repeats" if counts[job] else "leaves out"
        raise InputError(f"its order {fault} job '{instance.project.jobs[job].id}'")
    return order


def _job_list(instance: Instance, order: Ints, lagged: ArcList) -> Policy:
    rank = np.argsort(order)
    for arcs, other in ((instance.links, "its predecessor '{}'"), (lagged, "'{}', from which it has a lagged arc")):
        backward = rank[arcs.tail] > rank[arcs.head]
        for tail, head in zip(instance.ids(arcs.tail[backward]), instance.ids(arcs.head[backward]), strict=True):
            raise InputError(f"its order has job '{head}' before {other.format(tail)}")
    finished = np.array([job.actual_finish is not None for job in instance.project.jobs])
    policy = with_arcs(instance, lagged)
    policy = policy._replace(method=arrays.BY_JOB_LIST, holding=policy.holding | finished)
    if not (instance.choices or policy.holding.any()):
        return policy._replace(order=order)
    possible = start_order(policy, rank)
    for listed, instead in zip(order[~policy.holding[order]], possible[~policy.holding[possible]], strict=True):
        if listed != instead:
            raise InputError(
                f"its order has job '{instance.project.jobs[listed].id}' before the start of a summary that it "
                "follows, or before the work that a running job needs to give up its resources"
            )
    return policy._replace(order=possible)


def _preselective(instance: Instance, waits: Sequence[Wait], lagged: ArcList) -> Policy:
    for wait in waits:
        if not wait.any_of:
            raise InputError(f"its waits are a deadlock, in which job '{wait.job}' waits for one of no jobs")
    own = [_arcs(instance, [(other, wait.job) for other in wait.any_of], "FS") for wait in waits]
    packed = arrays.pack_waits([*instance.choices, *own], instance.size)
    return _in_start_order(instance, with_arcs(instance, lagged)._replace(waits=packed), "its waits")
