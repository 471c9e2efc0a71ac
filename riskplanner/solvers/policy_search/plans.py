"""From a selection to a plan."""

import numpy as np

from riskplanner.model.results.plans import PartialOrder, Preselective, Wait
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.bit_sets import members_of
from riskplanner.solvers.common.antichains import with_flows
from riskplanner.solvers.policy_search.sampled_network import Sampled


def preselective(instance: Instance, sampled: Sampled, jobs: Ints, members: Ints) -> Preselective:
    """A wait is left out if the job also waits for just some of its members, or follows one of them anyway."""
    ids, waits, singly = instance.ids(sampled.jobs), [], np.bitwise_count(members) == 1
    direct = sampled.before.copy()
    direct[np.bitwise_count(members[singly] - 1), jobs[singly]] = True
    before = direct
    for _ in range(len(ids).bit_length()):
        before = before | before @ before
    indirectly = sampled.before | before @ direct
    for job in np.argsort(sampled.jobs).tolist():
        own = np.unique(members[jobs == job])
        for bits in own.tolist():
            any_of = sorted(members_of(bits), key=sampled.jobs.__getitem__)
            if np.count_nonzero(own & ~bits) == len(own) - 1 and not indirectly[any_of, job].any():
                waits.append(Wait(job=ids[job], any_of=tuple(ids[other] for other in any_of)))
    return Preselective(waits=tuple(waits))


def fixed_order(instance: Instance, sampled: Sampled, jobs: Ints, members: Ints) -> PartialOrder:
    """Each wait is for a single job. The plan keeps the arcs that its hand-overs need."""
    return with_flows(instance, sampled.jobs[np.column_stack((np.bitwise_count(members - 1), jobs))])
