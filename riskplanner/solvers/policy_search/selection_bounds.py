"""The parts of a partial selection's bounds: Jensen's inequality, and the jobs' heads and tails."""

import numpy as np

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.bit_sets import lowest, others
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.solvers.policy_search.bounds import LEAST, SUM, Machines, Sums
from riskplanner.solvers.policy_search.incumbent import NO_COST, total
from riskplanner.solvers.policy_search.sampled_network import Network, Ticks
from riskplanner.solvers.policy_search.selection import Waits


@leaf
def jensen_bound(network: Network, sums: Sums, waits: Waits, order: Ints) -> int:
    """Section 6.2: mean durations pass through maxima, but a minimum takes finishes on the least durations.

    Lemma 6 as printed adds least durations to *mean* starts there, which is too high on its own Example 4.
    """
    finish, bound = sums.finish, 0
    for job in order:
        finish[job, LEAST] = sums.release[job, LEAST] + sums.duration[job, LEAST]
    for job in order:
        least, mean, wait = sums.release[job, LEAST], sums.release[job, SUM], waits.latest[job]
        for link in range(network.first[job], network.first[job + 1]):
            other, row = network.predecessor[link], network.lag_row[link]
            least = max(least, finish[other, LEAST] + sums.lags[row, LEAST])
            mean = max(mean, finish[other, SUM] + sums.lags[row, SUM])
        while wait >= 0:
            members, first = waits.members[wait], NO_COST
            if not others(members):
                mean = max(mean, finish[lowest(members), SUM])
            while members:
                first, members = min(first, finish[lowest(members), LEAST]), others(members)
            least, wait = max(least, first), waits.previous[wait]
        finish[job, LEAST] = least + sums.duration[job, LEAST]
        finish[job, SUM] = max(least, mean) + sums.duration[job, SUM]
        bound = max(bound, finish[job, SUM] + sums.after[job, SUM])
    return bound


@leaf
def find_tails(network: Network, waits: Waits, order: Ints, tail: Ticks) -> None:
    """The time from each job's start to the end, along links and waits for a single job."""
    duration = network.duration
    for job in order:
        for lane in range(tail.shape[1]):
            tail[job, lane] = duration[job, lane] + network.after[job, lane]
    lengthened = 0  # the links of other jobs are in `after` already
    for place in range(len(order) - 1, -1, -1):
        job = order[place]
        link, wait = network.first[job + 1] if lengthened >> job & 1 else network.first[job], waits.latest[job]
        while link > network.first[job] or wait >= 0:
            if wait >= 0:
                members, row, wait = waits.members[wait], 0, waits.previous[wait]
            else:
                link -= 1
                members, row = 1 << network.predecessor[link], network.lag_row[link]
            if not others(members):
                other, lengthened = lowest(members), lengthened | members
                for lane in range(tail.shape[1]):
                    time = np.int32(duration[other, lane] + network.lags[row, lane] + tail[job, lane])
                    tail[other, lane] = max(tail[other, lane], time)


@inlined
def load_machines(machines: Machines, finish: Ticks, tail: Ticks) -> None:
    for job in range(len(tail) if len(machines.job) else 0):
        machines.head[job] = total(finish[job]) - machines.work[job]
        machines.tail[job] = total(tail[job]) - machines.work[job]
