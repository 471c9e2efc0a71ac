"""Handing the units of resources on from job to job, which is the same whoever is chosen to give them.

A *holding* is what one job, or the pool, has of one resource. Holdings are numbered like the demands, and the pool's
come after those. A job takes from holdings until its demand is met, and then ends the chains itself.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Demands, Ints
from riskplanner.simulation.jit.decorators import inlined

#: The giver of units that no job has held yet.
POOL = -1
#: What is left of a demand or a holding below this share of it is rounding error.
CRUMB = 1e-12


class HandOver(NamedTuple):
    giver: int
    taker: int
    resource: int
    units: float


class ResourceFlow(NamedTuple):
    """The hand-overs to job j lie at `first[j]` up to `end[j]`."""

    first: Ints
    end: Ints
    giver: Ints
    taker: Ints
    resource: Ints
    units: Floats

    def hand_overs(self) -> list[HandOver]:
        return list(map(HandOver, *(column[: self.end.max()].tolist() for column in self[2:])))

    def arcs(self) -> Ints:
        """Each pair of a giving job and its taker, once."""
        pairs = np.unique((self.giver * len(self.end) + self.taker)[: self.end.max()])
        return np.column_stack(np.divmod(pairs[pairs >= 0], len(self.end)))


class Chains(NamedTuple):
    """A flow in the making."""

    demands: Demands
    flow: ResourceFlow
    owner: Ints
    left: Floats  # what is not yet handed on
    free_at: Floats
    unspent: Ints  # by resource, `size` holdings with units left, from the first to come free to the last
    size: Ints
    source: Ints  # by hand-over: its holding, and what that `had` before
    had: Floats


def empty_chains(demands: Demands) -> Chains:
    # Each hand-over meets a demand in full or empties a holding, and each demand makes one holding.
    resources, most = len(demands.capacity), 2 * len(demands.amount) + len(demands.capacity)
    first, end = np.zeros((2, len(demands.first) - 1), np.int64)
    giver, taker, resource, source = np.zeros((4, most), np.int64)
    owner, (units, had) = np.append(demands.owners, np.full(resources, POOL)), np.zeros((2, most))
    unspent = np.zeros((resources, np.bincount(demands.resource).max(initial=0) + 1), np.int64)
    flow, (left, free_at) = ResourceFlow(first, end, giver, taker, resource, units), np.zeros((2, len(owner)))
    return Chains(demands, flow, owner, left, free_at, unspent, np.zeros(resources, np.int64), source, had)


@inlined
def return_to_pool(chains: Chains) -> None:
    for resource, units in enumerate(chains.demands.capacity):
        pool = len(chains.demands.amount) + resource
        chains.size[resource], chains.unspent[resource, 0], chains.left[pool] = 1, pool, units


@inlined
def hand_over(chains: Chains, holding: int, job: int, demand: int, wanted: float) -> float:
    """Give the job all that it still wants for the demand, or all of the holding. Return what it then wants."""
    flow, entry, had = chains.flow, chains.flow.end[job], chains.left[holding]
    flow.giver[entry], flow.taker[entry], flow.end[job] = chains.owner[holding], job, entry + 1
    flow.resource[entry], flow.units[entry] = chains.demands.resource[demand], min(wanted, had)
    chains.source[entry], chains.had[entry] = holding, had
    chains.left[holding] = had - wanted if had - wanted > CRUMB * had else 0.0
    return float(wanted - had) if wanted - had > CRUMB * chains.demands.amount[demand] else 0.0


@inlined
def _enter(chains: Chains, resource: int, holding: int) -> None:
    """Ties go by number, so that a list gives one flow whatever was chained and taken back before."""
    unspent, place = chains.unspent, chains.size[resource]
    while place:
        other = unspent[resource, place - 1]
        if (chains.free_at[other], -other) < (chains.free_at[holding], -holding):
            break
        unspent[resource, place] = other
        place -= 1
    unspent[resource, place] = holding
    chains.size[resource] += 1


@inlined
def _drop_spent(chains: Chains, resource: int) -> None:
    kept = 0
    for place in range(chains.size[resource]):
        chains.unspent[resource, kept] = chains.unspent[resource, place]
        kept += chains.left[chains.unspent[resource, place]] > 0
    chains.size[resource] = kept


@inlined
def extend_chains(chains: Chains, job: int, free_at: float) -> None:
    """The job has its units, and may give them to the next."""
    demands = chains.demands
    for demand in range(demands.first[job], demands.first[job + 1]):
        _drop_spent(chains, demands.resource[demand])
        chains.left[demand], chains.free_at[demand] = demands.amount[demand], free_at
        _enter(chains, demands.resource[demand], demand)


@inlined
def take_back(chains: Chains, job: int) -> None:
    """Undo the job that was chained last."""
    demands, flow = chains.demands, chains.flow
    for demand in range(demands.first[job], demands.first[job + 1]):
        chains.left[demand] = 0
        _drop_spent(chains, demands.resource[demand])
    for entry in range(flow.first[job], flow.end[job]):
        holding = chains.source[entry]
        if not chains.left[holding]:
            _enter(chains, flow.resource[entry], holding)
        chains.left[holding] = chains.had[entry]
