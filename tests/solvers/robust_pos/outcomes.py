"""Small networks with all their outcomes, and the guarantees of any fixed order."""

import random
from itertools import combinations, product

import numpy as np
from msgspec.structs import replace

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.uncertainty.distributions import Discrete
from riskplanner.model.uncertainty.hazards import Risk
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.activity_lists import ActivityLists
from riskplanner.solvers.robust_pos.fixed_order import FixedOrder
from riskplanner.solvers.robust_pos.rules import LINEAR
from tests.builders import link, project

NO_ARCS = PartialOrder(arcs=())


def robust_makespan(subject, risk, kind, plan=NO_ARCS):
    order = FixedOrder.of(ActivityLists.of(Instance(subject)), plan)
    return order.robust_makespan(order.rule(risk, kind))


def chernoff_bound(subject, risk, plan=NO_ARCS):
    order = FixedOrder.of(ActivityLists.of(Instance(subject)), plan)
    return order.chernoff_bound(order.rule(risk, LINEAR))


def findings(result):
    return {each.name: each.value for each in result.findings}


def small_network(seed, jobs=6):
    """With two-point durations, every type of link, leads, lags in percent, held-back starts and risks."""
    rng, ids = random.Random(seed), [f"j{number}" for number in range(jobs)]
    durations = {
        job: Discrete((rng.choice([0, 1, 3]), rng.choice([4, 5, 12])), (1 - chance, chance))
        for job in ids
        if (chance := rng.choice([0.02, 0.1, 0.5, 0.9]))
    }
    links = [
        link(a, b, rng.choice(["FS", "FS", "SS", "FF", "SF"]), rng.choice([0, 0, 2, -3]))
        for a, b in combinations(ids, 2)
        for _ in range(rng.choice([0, 0, 0, 1, 1, 2]))
    ]
    links = [replace(each, lag=50 * each.lag, lag_unit="percent") if rng.random() < 0.2 else each for each in links]
    risks = (
        Risk(id="more", probability=0.1, adds=6, jobs=tuple(rng.sample(ids, 2))),
        Risk(id="times", probability=0.3, factor=rng.choice([0.5, 2]), jobs=tuple(rng.sample(ids, 2))),
    )
    arcs = tuple(pair for pair in combinations(ids, 2) if rng.random() < 0.15)
    plan = PartialOrder(arcs=arcs, not_before={job: rng.choice([2, 9]) for job in ids if rng.random() < 0.2})
    return replace(project(durations), links=tuple(links), risks=risks[: rng.choice([0, 0, 1, 2])]), plan


def every_outcome(subject, plan):
    """Makespans and their chances. Jobs are in an order that respects all links and arcs."""
    choices = [zip(job.duration.values, job.duration.probabilities, strict=True) for job in subject.jobs]
    choices += [((1, risk.probability), (0, 1 - risk.probability)) for risk in subject.risks]
    values, chances = np.array([*product(*choices)], float).T
    length, start = {job.id: values[place] for place, job in enumerate(subject.jobs)}, {}
    for risk, occurs in reversed([*zip(subject.risks, values[len(subject.jobs) :], strict=True)]):
        for job in risk.jobs:
            length[job] = length[job] + occurs * (risk.adds or (risk.factor - 1) * length[job])
    for job in length:
        start[job] = np.full(values.shape[1], plan.not_before.get(job, 0))
        for each in (*subject.links, *(link(*arc) for arc in plan.arcs)):
            if each.successor == job:
                before = length[each.predecessor]
                time = start[each.predecessor] + before * (each.type[0] == "F") - length[job] * (each.type[1] == "F")
                start[job] = np.maximum(
                    start[job], time + each.lag * (before / 100 if each.lag_unit == "percent" else 1)
                )
    return np.max([start[job] + length[job] for job in length], axis=0), chances.prod(axis=0)
