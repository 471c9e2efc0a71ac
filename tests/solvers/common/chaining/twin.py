"""Chaining on scenarios, the slow and obvious way."""

import numpy as np

from riskplanner.model.uncertainty.distributions import Pert, Uniform
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.sampling.scenarios import Stream, sample, scenario_source
from riskplanner.solvers.common.chaining.on_scenarios import scenario_chaining
from riskplanner.solvers.common.sample import sample_of
from tests.builders import random_project


def twin_chaining(instance, order, durations):
    """Starts, jobs x scenarios. Holdings are lists of [finishes, units], from the first to finish to the last."""
    demands, links, starts = instance.demands, instance.links, np.zeros_like(durations)
    holdings = [[[np.zeros(durations.shape[1]), capacity]] for capacity in demands.capacity]
    for job in order:
        for tail in links.tail[links.head == job]:
            starts[job] = np.maximum(starts[job], starts[tail] + durations[tail])
        own = [
            (holdings[demands.resource[each]], demands.amount[each]) for each in range(*demands.first[job : job + 2])
        ]
        ready = starts[job].copy()
        for held, amount in own:
            while sum(units for finish, units in held if all(finish <= ready)) < amount - 1e-12:
                ready = min((np.maximum(finish, ready) for finish, _ in held if any(finish > ready)), key=np.sum)
        for held, amount in own:
            wanted = amount
            for holder in reversed([each for each in held if all(each[0] <= ready)]):
                starts[job] = np.maximum(starts[job], holder[0] * (wanted > 1e-12))
                holder[1], wanted = holder[1] - min(holder[1], wanted), wanted - min(holder[1], wanted)
        for held, amount in own:
            held[:] = sorted(
                [*(each for each in held if each[1] > 1e-12), [starts[job] + durations[job], amount]],
                key=lambda each: each[0].sum(),
            )
    return starts


def chained(instance, durations):
    return scenario_chaining(instance, sample_of(instance.links_only, durations))


def smooth_case(seed):
    subject = random_project(seed, jobs=14, plain_links=True, durations=(Pert(1, 2, 6), Uniform(1, 9)))
    return Instance(subject), sample(scenario_source(subject, seed, Stream.SEARCH), 16)
