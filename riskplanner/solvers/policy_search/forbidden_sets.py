"""Section 2: minimal forbidden sets.

Such a set's jobs may overlap as far as links go, but together need too much of a resource; without any one of
them, the rest fit.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.lists import CAPACITY_SLACK
from riskplanner.simulation.instance.arrays import Flags, Ints
from riskplanner.simulation.jit.bit_sets import WIDTH, lowest, others
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.contract import Refusal
from riskplanner.solvers.policy_search.sampled_network import SampledProject

MOST_SETS = 20_000
#: Groups of jobs to look at; with many resources, each counts for more. It takes a few tenths of a second.
_MOST_WORK = 12_000_000


class ForbiddenSets(NamedTuple):
    """`members` has each set's jobs as bits, and row j of `containing` has the sets that job j is in.

    Set s is bit `s % WIDTH` of word `1 + s // WIDTH`. Word 0 is for the sets of a single job.
    """

    members: Ints
    containing: Ints


def as_bits(flags: Flags) -> Ints:
    """Each row of the last axis as one integer."""
    bits: Ints = flags @ (1 << np.arange(flags.shape[-1], dtype=np.int64))
    return bits


def indexed(members: Ints, jobs: int) -> ForbiddenSets:
    words = -(-len(members) // WIDTH)
    padded = np.zeros((1 + words) * WIDTH, np.int64)
    padded[:jobs], padded[WIDTH : WIDTH + len(members)] = 1 << np.arange(jobs), members
    inside = (padded >> np.arange(jobs)[:, None]) & 1 == 1
    return ForbiddenSets(members, as_bits(inside.reshape(jobs, 1 + words, WIDTH)))


def minimal_forbidden_sets(sampled: SampledProject) -> Ints:
    """The smallest first."""
    found, count, work = np.zeros(MOST_SETS + 1, np.int64), 0, _MOST_WORK
    may_overlap, capacity = ~(sampled.before | sampled.before.T), sampled.capacity * CAPACITY_SLACK
    for resource, needs in enumerate(sampled.demand):
        jobs = np.argsort(-needs, kind="stable")[: np.count_nonzero(needs)]
        partners, demand = as_bits(may_overlap[np.ix_(jobs, jobs)]), np.ascontiguousarray(sampled.demand.T[jobs])
        count, work = _overloading(resource, jobs, partners, demand, capacity, found, count, work)
        if count > MOST_SETS or work <= 0:
            cause = f"more than {MOST_SETS:,} groups of jobs" if work > 0 else "too many groups of jobs to list"
            raise Refusal(f"{cause} could overload a resource (minimal forbidden sets); use jbp-pt or auto")
    return found[:count][np.argsort(np.bitwise_count(found[:count]), kind="stable")]


@inlined
def _first_overloaded(load: Floats, capacity: Floats) -> int:
    for resource in range(len(capacity)):
        if load[resource] > capacity[resource]:
            return resource
    return -1


@inlined
def _is_minimal(chosen: Ints, size: int, load: Floats, demand: Floats, capacity: Floats) -> bool:
    for place in range(size):
        for resource in range(len(capacity)):
            if load[resource] - demand[chosen[place], resource] > capacity[resource]:
                return False
    return True


@kernel
def _overloading(
    resource: int, jobs: Ints, partners: Ints, demand: Floats, capacity: Floats, found: Ints, count: int, work: int
) -> tuple[int, int]:
    """Add the sets that overload this resource and no earlier one. Returns the new `count` and the `work` left.

    Groups grow by ever smaller demands, and are dropped when all their possible partners would still fit.
    """
    chosen, candidates = np.zeros(len(jobs) + 1, np.int64), np.zeros(len(jobs) + 1, np.int64)
    load, size = np.zeros((len(jobs) + 1, len(capacity))), 0
    candidates[0] = (1 << len(jobs)) - 1
    while size >= 0 and work > 0 and count < len(found):
        most, rest = load[size, resource], candidates[size]
        while rest and most <= capacity[resource]:
            most, rest = most + demand[lowest(rest), resource], others(rest)
        if most <= capacity[resource]:
            size -= 1
            continue
        job, work = lowest(candidates[size]), work - 1 - len(capacity) // 4
        chosen[size], candidates[size] = job, others(candidates[size])
        for each in range(len(capacity)):
            load[size + 1, each] = load[size, each] + demand[job, each]
        overloaded = _first_overloaded(load[size + 1], capacity)
        if overloaded < 0:
            candidates[size + 1] = candidates[size] & partners[job]
            size += 1
        elif overloaded == resource and _is_minimal(chosen, size + 1, load[size + 1], demand, capacity):
            for place in range(size + 1):
                found[count] |= 1 << jobs[chosen[place]]
            count += 1
    return count, work
