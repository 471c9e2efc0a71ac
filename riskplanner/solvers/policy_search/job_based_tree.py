"""The precedence tree for job-based priority policies (section 4). It needs no forbidden sets.

A listed job's times are final, so a node places one job and leaves nothing to take back.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.solvers.policy_search.bounds import SUM, machine_bound
from riskplanner.solvers.policy_search.incumbent import CUTOFF, cost_of, keep_if_best, total
from riskplanner.solvers.policy_search.job_based_dominance import WHOLE, Needs, is_dominated
from riskplanner.solvers.policy_search.sampled_network import (
    NEVER,
    SampledNetwork,
    Ticks,
    allowed_by_links,
    last_finish,
)
from riskplanner.solvers.policy_search.tree import BOUND, JOB, Problem, Tree, add_child, next_node, open_level


class Segment(NamedTuple):
    """The list so far, each job's `place` in it, and each listed job's sum of starts.

    A job is `gone` from the place on at which it has finished in all scenarios. The rest is room to work in.
    """

    order: Ints
    place: Ints
    head: Ints
    gone: Ints
    running: Ints
    finish: Ticks
    now: Ticks
    load: Ticks
    soonest: Ticks


def new_segment(network: SampledNetwork) -> Segment:
    jobs, lanes = network.duration.shape
    order, place, head, gone, running = np.zeros((5, jobs), np.int64)
    now, load, soonest = np.zeros((3, lanes), np.int32)
    return Segment(order, place, head, gone, running, np.zeros_like(network.duration), now, load, soonest)


@inlined
def _is_listed(segment: Segment, job: int, length: int) -> bool:
    return bool(segment.place[job] < length and segment.order[segment.place[job]] == job)


@inlined
def _find_running(segment: Segment, length: int) -> int:
    """The listed jobs that may be under way `now`."""
    count = 0
    for job in segment.order[:length]:
        if segment.gone[job] >= length:
            busy = False
            for lane in range(len(segment.now)):
                busy |= segment.finish[job, lane] > segment.now[lane]
            segment.gone[job], segment.running[count] = NEVER if busy else length, job
            count += busy
    return count


@inlined
def _wait_for_room(share: Ticks, duration: Ticks, segment: Segment, job: int, running: int) -> None:
    """Move `now` from finish to finish, in each scenario until one resource has room for the job."""
    now, load, soonest, free, moved = segment.now, segment.load, segment.soonest, np.int32(WHOLE - share[job]), True
    while moved:
        for lane in range(len(now)):
            load[lane], soonest[lane] = 0, NEVER
        moved = False
        for other in segment.running[:running]:
            amount = share[other]
            for lane in range(len(now) if amount else 0):
                finish = segment.finish[other, lane]
                load[lane] += amount if finish > now[lane] else np.int32(0)
                soonest[lane] = min(soonest[lane], finish if finish > now[lane] else np.int32(NEVER))
        for lane in range(len(now)):
            short, later, time = (load[lane] > free) & (duration[job, lane] > 0), soonest[lane], now[lane]
            now[lane], moved = later if short else time, moved | short


@leaf
def _append(network: SampledNetwork, share: Ticks, segment: Segment, length: int) -> None:
    """Place the job that follows the first `length`. Its start is left in `now`."""
    job, previous, now, finish = segment.order[length], segment.order[max(length - 1, 0)], segment.now, segment.finish
    allowed_by_links(network, finish, job, now)
    for lane in range(len(now) if length else 0):
        now[lane] = max(now[lane], np.int32(finish[previous, lane] - network.duration[previous, lane]))
    running = _find_running(segment, length)
    for resource in range(len(share)):
        if share[resource, job]:
            _wait_for_room(share[resource], network.duration, segment, job, running)
    for lane in range(len(now)):
        finish[job, lane] = now[lane] + network.duration[job, lane]
    segment.place[job], segment.gone[job], segment.head[job] = length, NEVER, total(now)


@inlined
def _bound_on_means(problem: Problem, segment: Segment, length: int) -> int:
    """Sections 6.2 and 6.3. Listed jobs have their true mean starts, and the others follow by maxima alone."""
    network, sums, head, bound = problem.network, problem.sums, problem.machines.head, 0
    now = total(segment.now)
    for job in range(len(head)):
        head[job] = segment.head[job]
        if not _is_listed(segment, job, length):
            head[job] = max(now, sums.release[job, SUM])
            for link in range(network.first[job], network.first[job + 1]):
                other, lag = network.predecessor[link], sums.lags[network.lag_row[link], SUM]
                head[job] = max(head[job], head[other] + sums.duration[other, SUM] + lag)
        bound = max(bound, head[job] + sums.duration[job, SUM] + sums.after[job, SUM])
    return max(bound if problem.rules.jensen else 0, machine_bound(problem.machines))


@inlined
def _critical_path(network: SampledNetwork, segment: Segment, length: int, makespan: Ticks) -> None:
    """With no resources for the jobs to come, none of which starts before `now`."""
    for job in range(len(segment.order)):
        for lane in range(0 if _is_listed(segment, job, length) else len(makespan)):
            segment.finish[job, lane] = segment.now[lane] + network.duration[job, lane]
    last_finish(network, segment.finish, makespan)


@kernel
def visit_job_lists(problem: Problem, needs: Needs, tree: Tree, segment: Segment, nodes: int) -> int:
    """Visit up to so many nodes, and say how many there were."""
    network, _, machines, incumbent, rules = problem
    makespan = np.empty(len(network.floor), np.int32)
    for visited in range(nodes):
        node = next_node(tree, incumbent.best[CUTOFF])
        if node < 0:
            return visited
        length, bound = tree.depth[0], tree.nodes[node, BOUND]
        if length:
            segment.order[length - 1] = tree.nodes[node, JOB]
            if rules.dominance and is_dominated(network, needs, segment.order, length - 1):
                continue
            _append(network, needs.share, segment, length - 1)
        if rules.jensen or len(machines.job):
            bound = max(bound, _bound_on_means(problem, segment, length))
            if bound >= incumbent.best[CUTOFF]:
                continue
        _critical_path(network, segment, length, makespan)
        if length == len(segment.order):
            keep_if_best(incumbent, makespan, segment.order, segment.order, length)
            continue
        bound = max(bound, cost_of(incumbent, makespan))
        open_level(tree, 0)
        for job in range(len(segment.order) if bound < incumbent.best[CUTOFF] else 0):
            eligible = not _is_listed(segment, job, length)
            for link in range(network.first[job], network.first[job + 1] if eligible else 0):
                eligible &= _is_listed(segment, network.predecessor[link], length)
            if eligible:
                add_child(tree, (job, 0, 0, bound, job))
    return nodes
