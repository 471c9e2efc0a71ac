"""A plan as a policy for the kernels, checked against the project on the way."""

from collections.abc import Iterable, Sequence

import numpy as np

from riskplanner.model.errors import InputError, located
from riskplanner.model.loops import Node, check_acyclic
from riskplanner.model.plans import Arc, Dispatch, JobList, PartialOrder, Plan, Wait
from riskplanner.simulation import arrays
from riskplanner.simulation.arrays import ArcList, Ints, Policy, Waits, ints
from riskplanner.simulation.instance import Instance
from riskplanner.simulation.network import topological_order


def compile_plan(instance: Instance, plan: Plan) -> Policy:
    with located("the plan does not fit the project"):
        if isinstance(plan, PartialOrder):
            policy = with_arcs(instance, _arcs(instance, plan.arcs, "FS"))
        elif isinstance(plan, Dispatch):
            added = arrays.joined(_arcs(instance, plan.arcs, "FS"), _arcs(instance, plan.start_arcs, "SS"))
            policy = with_arcs(instance, added)
            order = _order(instance, plan.order)
            if instance.has_conflicts:  # otherwise the order decides nothing, and the network is faster
                policy = policy._replace(method=arrays.BY_DISPATCH, order=order)
        elif isinstance(plan, JobList):
            policy = _job_list(instance, _order(instance, plan.order))
        else:
            policy = _preselective(instance, plan.waits)
        not_before, held = policy.not_before.copy(), _numbers(instance, plan.not_before)
        times = [instance.clock.from_working(time, finish=False) for time in plan.not_before.values()]
        not_before[held] = np.maximum(not_before[held], times)
        return policy._replace(not_before=not_before)


def with_arcs(instance: Instance, added: ArcList) -> Policy:
    """Every job as early as the links and the added arcs allow."""
    if not len(added.tail):
        return instance.links_only
    arcs = arrays.joined(instance.links, added)
    incoming = arrays.pack(arcs, instance.size, incoming=True)
    outgoing = arrays.pack(arcs, instance.size, incoming=False)
    order = topological_order(incoming, outgoing)
    if len(order) < instance.size:
        predecessors: dict[Node, list[Node]] = {}
        for tail, head in zip(instance.ids(arcs.tail), instance.ids(arcs.head), strict=True):
            predecessors.setdefault(head, []).append(tail)
        check_acyclic(predecessors)
    return instance.links_only._replace(order=order, incoming=incoming, outgoing=outgoing)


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


def _job_list(instance: Instance, order: Ints) -> Policy:
    rank, links = np.argsort(order), instance.links
    backward = rank[links.tail] > rank[links.head]
    for tail, head in zip(instance.ids(links.tail[backward]), instance.ids(links.head[backward]), strict=True):
        raise InputError(f"its order has job '{head}' before its predecessor '{tail}'")
    return instance.links_only._replace(method=arrays.BY_JOB_LIST, order=order)


def _preselective(instance: Instance, waits: Sequence[Wait]) -> Policy:
    jobs = _numbers(instance, (wait.job for wait in waits))
    by_job = np.argsort(jobs, kind="stable")
    members = [_numbers(instance, waits[wait].any_of) for wait in by_job]
    packed = Waits(
        arrays.first_of(np.bincount(jobs, minlength=instance.size)),
        arrays.first_of([len(each) for each in members]),
        np.concatenate([ints([]), *members]),
    )
    order = _startable_order(instance, jobs[by_job].tolist(), members)
    if len(order) < instance.size:
        stuck = ", ".join(f"'{job}'" for job in instance.ids(np.setdiff1d(instance.links_only.order, order))[:8])
        raise InputError(f"its waits are a deadlock, in which jobs {stuck} never start")
    return instance.links_only._replace(order=order, waits=packed)


def _startable_order(instance: Instance, waiting: list[int], members: list[Ints]) -> Ints:
    """Each job after its predecessors and after one job of each of its waits, as far as that goes."""
    outgoing = instance.links_only.outgoing
    missing = np.diff(instance.links_only.incoming.first) + np.bincount(ints(waiting), minlength=instance.size)
    ends_waits: dict[int, list[int]] = {}
    for wait, jobs in enumerate(members):
        for job in jobs.tolist():
            ends_waits.setdefault(job, []).append(wait)
    open_waits = set(range(len(waiting)))
    order: list[int] = np.flatnonzero(missing == 0).tolist()
    for job in order:  # which grows on the way
        ended = sorted(open_waits.intersection(ends_waits.get(job, ())))
        open_waits.difference_update(ended)
        successors = outgoing.other[outgoing.first[job] : outgoing.first[job + 1]].tolist()
        for other in successors + [waiting[wait] for wait in ended]:
            missing[other] -= 1
            if missing[other] == 0:
                order.append(other)
    return ints(order)
