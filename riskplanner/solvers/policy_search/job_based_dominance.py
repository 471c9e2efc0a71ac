"""Section 5.5: the dominance rule for job-based priority policies."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Flags, Ints
from riskplanner.simulation.jit.decorators import leaf
from riskplanner.solvers.common.antichains import Transfers, empty_transfers, heaviest_antichain
from riskplanner.solvers.policy_search.sampled_network import SampledNetwork, SampledProject, Ticks

#: The capacity of every resource, in the units of `Needs.share`.
WHOLE = 2**30
#: With more jobs than this that might be running on a resource, a conflict is taken to be possible.
_MOST_RIVALS = 60


class Needs(NamedTuple):
    """`share` is resources x jobs. A `prompt` job can start as soon as its predecessors have finished.

    The rest, from `finished` on, is room to work in.
    """

    share: Ticks
    before: Flags
    prompt: Flags
    finished: Flags
    rivals: Ints
    among: Flags
    demand: Floats
    flow: Transfers


def needs_of(sampled: SampledProject) -> Needs:
    network, jobs = sampled.network, len(sampled.jobs)
    share = np.floor(sampled.demand / sampled.capacity[:, None] * WHOLE).astype(np.int32)
    ready = np.zeros_like(network.release)
    for job in range(jobs):
        earlier = network.predecessor[network.first[job] : network.first[job + 1]]
        ready[job] = (network.release[earlier] + network.duration[earlier]).max(axis=0, initial=0)
    prompt = (network.release - ready).max(axis=1) <= 0  # no date holds it back
    prompt[sampled.successor[network.lags.max(axis=1)[network.lag_row] > 0]] = False
    return Needs(
        share=np.ascontiguousarray(share),
        before=np.ascontiguousarray(sampled.before),
        prompt=prompt,
        finished=np.zeros(jobs, np.bool_),
        rivals=np.zeros(_MOST_RIVALS, np.int64),
        among=np.zeros((_MOST_RIVALS, _MOST_RIVALS), np.bool_),
        demand=np.zeros(_MOST_RIVALS),
        flow=empty_transfers(_MOST_RIVALS),
    )


@leaf
def _may_exceed(needs: Needs, resource: int, count: int, free: int) -> bool:
    """Whether some of the first `count` rivals, with no links between them, need more than is free."""
    rivals, demand, flow = needs.rivals, needs.demand[:count], needs.flow
    for one in range(count):
        demand[one] = needs.share[resource, rivals[one]]
        for other in range(count):
            needs.among[one, other] = needs.before[rivals[one], rivals[other]]
    for place in range(heaviest_antichain(needs.among, demand, flow, False)):
        free -= needs.share[resource, rivals[flow.members[place]]]
    return free < 0


@leaf
def is_dominated(network: SampledNetwork, needs: Needs, order: Ints, last: int) -> bool:
    """Lemma 5: the job at place `last` could go in front of one with a higher number, and would delay nothing."""
    job, place, finished = order[last], last - 1, needs.finished
    while place >= 0 and order[place] < job:
        place -= 1
    if place < 0 or not needs.prompt[job]:
        return False
    # Starts never go back, so what has finished before any job up to that place has before the one there.
    for other in range(len(finished)):
        finished[other] = False
    for other in order[: place + 1]:
        for link in range(network.first[other], network.first[other + 1]):
            finished[network.predecessor[link]] |= network.sure[link]
    for link in range(network.first[job], network.first[job + 1]):
        if not finished[network.predecessor[link]]:
            return False
    for resource in range(len(needs.share)):
        count, load, free = np.int64(0), 0, WHOLE - needs.share[resource, job]
        for other in order[: last if needs.share[resource, job] else 0]:
            if needs.share[resource, other] and not finished[other]:
                if count == _MOST_RIVALS:
                    return False
                needs.rivals[count], count, load = other, count + 1, load + needs.share[resource, other]
        if load > free and _may_exceed(needs, resource, int(count), free):
            return False
    return True
