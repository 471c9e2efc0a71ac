"""A selection: a stack of waiting conditions, each holding a job until one of its members ends. And its plan."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.plans import PartialOrder, Preselective, Wait
from riskplanner.simulation.instance.arrays import Ints, ints, plain_arcs
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import with_arcs
from riskplanner.simulation.jit.bit_sets import members_of
from riskplanner.simulation.jit.decorators import inlined
from riskplanner.solvers.common.antichains import with_flows
from riskplanner.solvers.common.precedence import finished_before
from riskplanner.solvers.policy_search.sampled_network import SampledProject

# The places in `Selection.state`: how many waits there are, and the jobs whose waits changed since the last evaluation.
SIZE, STALE = range(2)


class Selection(NamedTuple):
    """A job's waits are chained from its `latest` through `previous` to -1. `conflict` is the set a wait resolves."""

    state: Ints
    job: Ints
    members: Ints
    conflict: Ints
    previous: Ints
    latest: Ints


def empty_selection(jobs: int, room: int) -> Selection:
    job, members, conflict, previous = np.zeros((4, room), np.int64)
    return Selection(ints([0, (1 << jobs) - 1]), job, members, conflict, previous, np.full(jobs, -1, np.int64))


@inlined
def add_wait(waits: Selection, job: int, members: int, conflict: int) -> None:
    wait = waits.state[SIZE]
    waits.job[wait], waits.members[wait], waits.conflict[wait] = job, members, conflict
    waits.previous[wait], waits.latest[job] = waits.latest[job], wait
    waits.state[SIZE] += 1
    waits.state[STALE] |= 1 << job


@inlined
def keep_waits(waits: Selection, size: int) -> None:
    """Take back all but the first so many."""
    for wait in range(waits.state[SIZE] - 1, size - 1, -1):
        waits.latest[waits.job[wait]] = waits.previous[wait]
        waits.state[STALE] |= 1 << waits.job[wait]
    waits.state[SIZE] = size


def preselective(instance: Instance, sampled: SampledProject, jobs: Ints, members: Ints) -> Preselective:
    """A wait is left out if the job also waits for just some of its members, or follows one of them anyway."""
    ids, waits, singly = instance.ids(sampled.jobs), [], np.bitwise_count(members) == 1
    direct, arcs = sampled.before.copy(), np.column_stack((np.bitwise_count(members[singly] - 1), jobs[singly]))
    direct[arcs[:, 0], arcs[:, 1]] = True
    before = finished_before(with_arcs(instance, plain_arcs(sampled.jobs[arcs])))[np.ix_(sampled.jobs, sampled.jobs)]
    indirectly = sampled.before | before @ direct
    for job in np.argsort(sampled.jobs).tolist():
        own = np.unique(members[jobs == job])
        for bits in own.tolist():
            any_of = sorted(members_of(bits), key=sampled.jobs.__getitem__)
            if np.count_nonzero(own & ~bits) == len(own) - 1 and not indirectly[any_of, job].any():
                waits.append(Wait(job=ids[job], any_of=tuple(ids[other] for other in any_of)))
    return Preselective(waits=tuple(waits))


def fixed_order(instance: Instance, sampled: SampledProject, jobs: Ints, members: Ints) -> PartialOrder:
    """Each wait is for a single job. The plan keeps the arcs that its hand-overs need."""
    return with_flows(instance, sampled.jobs[np.column_stack((np.bitwise_count(members - 1), jobs))])
