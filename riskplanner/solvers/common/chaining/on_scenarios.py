"""Chaining a list of jobs in many scenarios at once: givers are chosen to let each job start soonest on average.

This is one descent of Song, Kang, Zhang and Xi's search (2017, section 6), without backtracking.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import last_finish
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.common.chaining import partial_order
from riskplanner.solvers.common.chaining.chains import (
    CRUMB,
    POOL,
    Chains,
    empty_chains,
    extend_chains,
    hand_over,
    return_to_pool,
    take_back,
)
from riskplanner.solvers.common.sample import (
    Sample,
    allowed_start,
    delay_from,
    finish_job,
    own_copy,
    total_of,
    wait_for,
)


class ScenarioChaining(NamedTuple):
    """The chains and the sample's times are those of `order`, the last list that was chained."""

    sample: Sample
    chains: Chains
    order: Ints
    delay: Floats  # by holding: what waiting for it would cost the job in hand

    def plan(self, instance: Instance) -> PartialOrder:
        return partial_order(instance, self.order, self.chains.flow.hand_overs())


def scenario_chaining(instance: Instance, sample: Sample) -> ScenarioChaining:
    chains = empty_chains(instance.demands)
    return ScenarioChaining(own_copy(sample), chains, np.full(instance.size, -1), np.zeros(len(chains.owner)))


@inlined
def _await_units(chains: Chains, delay: Floats, demand: int, finish: Floats, ready: Floats) -> None:
    """Minimum average earliest start, greedily: wait for the cheapest giver until there is enough."""
    resource = chains.demands.resource[demand]
    for place in range(chains.size[resource]):
        holding = chains.unspent[resource, place]
        delay[holding] = chains.owner[holding] != POOL
    while True:
        free, cheapest = 0.0, -1
        for place in range(chains.size[resource]):
            holding = chains.unspent[resource, place]
            if delay[holding]:
                delay[holding] = delay_from(finish[chains.owner[holding]], ready)
            if not delay[holding]:
                free += chains.left[holding]
            elif cheapest < 0 or delay[holding] < delay[cheapest]:
                cheapest = holding
            if free >= chains.demands.amount[demand] * (1 - CRUMB):
                return
        if cheapest < 0:
            return
        wait_for(finish[chains.owner[cheapest]], ready)
        delay[cheapest] = 0


@inlined
def _chain_job(sample: Sample, chains: Chains, delay: Floats, job: int) -> None:
    """Of the givers that cause no further delay, the last to finish give first: the others' units are of more use."""
    demands, ready, start, finish = chains.demands, sample.ready, sample.times.start[job], sample.times.finish
    allowed_start(sample.precedence, job, sample.times, start)
    for lane in range(len(ready)):
        ready[lane] = start[lane]
    for demand in range(demands.first[job], demands.first[job + 1]):
        _await_units(chains, delay, demand, finish, ready)
    for demand in range(demands.first[job], demands.first[job + 1]):
        resource, wanted = demands.resource[demand], demands.amount[demand]
        for place in range(chains.size[resource] - 1, -1, -1):
            holding = chains.unspent[resource, place]
            giver = chains.owner[holding]
            if giver != POOL:
                if delay[holding] and delay_from(finish[giver], ready):
                    continue
                wait_for(finish[giver], start)
            wanted = hand_over(chains, holding, job, demand, wanted)
            if not wanted:
                break
    finish_job(sample.workability, job, sample.times, sample.room)
    if demands.first[job] < demands.first[job + 1]:
        extend_chains(chains, job, total_of(finish[job]))


@kernel
def chain_on_scenarios(chaining: ScenarioChaining, order: Ints) -> None:
    """For a list that respects the links. As far as it begins like the last one, that one's work is kept."""
    sample, chains, last, delay = chaining
    same, flow = 0, chains.flow
    while same < len(order) and last[same] == order[same]:
        same += 1
    if not same:
        return_to_pool(chains)
    for place in range(len(order) - 1 if same else -1, same - 1, -1):
        take_back(chains, last[place])
    for place in range(same, len(order)):
        job = last[place] = order[place]
        flow.first[job] = flow.end[job] = flow.end[order[place - 1]] if place else 0
        _chain_job(sample, chains, delay, job)
    last_finish(sample.times.finish, sample.makespans)
