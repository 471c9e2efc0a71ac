"""One descent without backtracking: jobs are linked in list order, each to the givers that let it start soonest.

Flows are fixed as they are made, in the outgoing capacities of section 6.1. A *holding* is what one job, or the
pool, has of one resource: holdings are numbered like the demands, and the pool's come after those.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import last_finish
from riskplanner.simulation.instance.arrays import Demands, Ints, ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.common.chaining import CRUMB, POOL, HandOver, partial_order
from riskplanner.solvers.common.sample import Sample, allowed_start, delay_from, finish_job, total_of, wait_for


class Holdings(NamedTuple):
    demands: Demands
    owner: Ints
    outgoing: Floats  # what is not yet handed on
    free_at: Floats  # the owner's finishes, summed
    delay: Floats
    unspent: Ints  # by resource, `size` holdings with units left, from the first to come free to the last
    size: Ints


class Network(NamedTuple):
    """The first `linked[0]` jobs of `order`. The flows into the job at a place begin at `first[place]`."""

    order: Ints
    linked: Ints
    first: Ints
    holding: Ints
    resource: Ints
    had: Floats  # the holding's units before the flow
    units: Floats


def empty_network(instance: Instance) -> tuple[Network, Holdings]:
    _, resource, amount, capacity = instance.demands
    most, size = 2 * len(amount) + len(capacity), len(amount) + len(capacity)
    owner = np.concatenate((instance.demands.owners, np.full(len(capacity), POOL)))
    unspent = np.zeros((len(capacity), np.bincount(resource).max(initial=0) + 1), np.int64)
    unspent[:, 0] = np.arange(len(amount), size)
    outgoing, count = np.concatenate((amount, capacity)), np.ones(len(capacity), np.int64)
    counters = (np.zeros(length, np.int64) for length in (instance.size, 1, instance.size + 1, most, most))
    network = Network._make((*counters, np.zeros(most), np.zeros(most)))
    return network, Holdings(instance.demands, ints(owner), outgoing, np.zeros(size), np.zeros(size), unspent, count)


@inlined
def _enter(held: Holdings, resource: int, holding: int) -> None:
    """Ties go by number, so that a list gives one network whatever was linked and removed before."""
    unspent, place = held.unspent, held.size[resource]
    while place:
        other = unspent[resource, place - 1]
        if (held.free_at[other], -other) < (held.free_at[holding], -holding):
            break
        unspent[resource, place] = other
        place -= 1
    unspent[resource, place] = holding
    held.size[resource] += 1


@inlined
def _drop_spent(held: Holdings, resource: int) -> None:
    kept = 0
    for place in range(held.size[resource]):
        held.unspent[resource, kept] = held.unspent[resource, place]
        kept += held.outgoing[held.unspent[resource, place]] > 0
    held.size[resource] = kept


@inlined
def _await_units(held: Holdings, resource: int, wanted: float, finish: Floats, ready: Floats) -> None:
    """Minimum average earliest start, greedily: wait for the cheapest giver until there is enough."""
    for place in range(held.size[resource]):
        holding = held.unspent[resource, place]
        held.delay[holding] = held.owner[holding] != POOL
    while True:
        free, cheapest = 0.0, -1
        for place in range(held.size[resource]):
            holding = held.unspent[resource, place]
            if held.delay[holding]:
                held.delay[holding] = delay_from(finish[held.owner[holding]], ready)
            if not held.delay[holding]:
                free += held.outgoing[holding]
            elif cheapest < 0 or held.delay[holding] < held.delay[cheapest]:
                cheapest = holding
            if free >= wanted * (1 - CRUMB):
                return
        if cheapest < 0:
            return
        wait_for(finish[held.owner[cheapest]], ready)
        held.delay[cheapest] = 0


@inlined
def _link_activity(sample: Sample, network: Network, held: Holdings, place: int) -> None:
    """Of the givers that cause no further delay, the last to finish give first: the others' units are of more use."""
    job, demands, ready = network.order[place], held.demands, sample.ready
    start, finish, flow = sample.times.start[job], sample.times.finish, network.first[place]
    allowed_start(sample.precedence, job, sample.times, start)
    for lane in range(len(ready)):
        ready[lane] = start[lane]
    for demand in range(demands.first[job], demands.first[job + 1]):
        _await_units(held, demands.resource[demand], demands.amount[demand], finish, ready)
    for demand in range(demands.first[job], demands.first[job + 1]):
        resource, wanted = demands.resource[demand], demands.amount[demand]
        for slot in range(held.size[resource] - 1, -1, -1):
            holding = held.unspent[resource, slot]
            giver, had = held.owner[holding], held.outgoing[holding]
            if giver != POOL:
                if held.delay[holding] and delay_from(finish[giver], ready):
                    continue
                wait_for(finish[giver], start)
            units = min(wanted, had)
            network.holding[flow], network.resource[flow] = holding, resource
            network.had[flow], network.units[flow] = had, units
            held.outgoing[holding] = had - units if had - units > CRUMB * had else 0
            flow, wanted = flow + 1, wanted - units
            if wanted <= CRUMB * demands.amount[demand]:
                break
        _drop_spent(held, resource)
    network.first[place + 1] = flow
    finish_job(sample.workability, job, sample.times, sample.room)
    for demand in range(demands.first[job], demands.first[job + 1]):
        held.outgoing[demand], held.free_at[demand] = demands.amount[demand], total_of(finish[job])
        _enter(held, demands.resource[demand], demand)


@inlined
def _remove_activity(network: Network, held: Holdings, place: int) -> None:
    job, demands = network.order[place], held.demands
    for demand in range(demands.first[job], demands.first[job + 1]):
        held.outgoing[demand] = 0
        _drop_spent(held, demands.resource[demand])
    for flow in range(network.first[place], network.first[place + 1]):
        holding = network.holding[flow]
        if not held.outgoing[holding]:
            _enter(held, network.resource[flow], holding)
        held.outgoing[holding] = network.had[flow]


@kernel
def descend(sample: Sample, network: Network, held: Holdings, order: Ints) -> None:
    """Make the network and its makespans for a list that respects the links. What begins the same way is kept."""
    same = 0
    while same < network.linked[0] and network.order[same] == order[same]:
        same += 1
    for place in range(network.linked[0] - 1, same - 1, -1):
        _remove_activity(network, held, place)
    for place in range(same, len(order)):
        network.order[place] = order[place]
        _link_activity(sample, network, held, place)
    network.linked[0] = len(order)
    last_finish(sample.times.finish, sample.makespans)


def hand_over_plan(instance: Instance, network: Network, held: Holdings) -> PartialOrder:
    flows = network.first[-1]
    takers = np.repeat(network.order, np.diff(network.first))
    columns = (held.owner[network.holding[:flows]], takers, network.resource[:flows], network.units[:flows])
    return partial_order(instance, network.order, map(HandOver, *(column.tolist() for column in columns)))
