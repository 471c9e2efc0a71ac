"""Every partial-order schedule of a small project, run on the search's scenarios without the kernels."""

import random
from collections import Counter
from datetime import date
from functools import cache
from itertools import combinations, product

import numpy as np
import pytest

from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.model.uncertainty.hazards import Weather
from riskplanner.simulation.execution.run import schedules, under_weather
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.sampling.scenarios import Stream, sample
from tests.builders import changed, project

SEASONS = (Weather(id="dry", monthly=(0.9, 0.3) * 6), Weather(id="calm", monthly=(0.3, 0.6, 0.9) * 4))
_WORDS = 100


def small_project(seed, jobs=6):
    """Crowded resources, fractions, seasons and random durations; for odd seeds, every type of link too."""
    rng, ids = random.Random(seed), "abcdef"[:jobs]
    durations = {job: rng.choice([0, 4, 9, 15, 22.5, Uniform(0, 30), Uniform(5, 12), Uniform(10, 25)]) for job in ids}
    links = [
        (a, b, rng.choice(["FS", "SS", "FF", "SF"]), rng.choice([0, 3, -8])) if seed % 2 else (a, b)
        for a, b in combinations(rng.sample(ids, jobs), 2)
        if rng.random() < 0.17
    ]
    kinds = rng.sample([(1, [1]), (2, [1]), (5, [1, 2, 3]), (10, [2, 3, 4, 7]), (0.3, [0.1, 0.2])], rng.randint(1, 3))
    resources = {
        f"r{number}": (capacity, {job: rng.choice(amounts) for job in ids if rng.random() < 0.75})
        for number, (capacity, amounts) in enumerate(kinds)
    }
    subject = project(durations, links, resources, start=date(2027, 1, 15), weather=SEASONS)
    return changed(subject, **{job: {"weather": rng.choice(["dry", "calm", None])} for job in ids})


@cache
def partial_orders(jobs):
    """Orders x jobs: the bits of all that go before each job."""
    if jobs == 0:
        return np.zeros((1, 0), np.uint8)
    smaller, found, bits = partial_orders(jobs - 1), [], 1 << np.arange(jobs - 1, dtype=np.uint8)
    for sides in product("<|>", repeat=jobs - 1):  # where each other job lies from the new one
        below, above = (np.array([each == side for each in sides], bool) for side in "<>")
        down, up = np.uint8(bits[below].sum()), np.uint8(bits[above].sum())
        closed = ~(smaller[:, below] & ~down).any(axis=1) & ~(smaller[:, ~above] & up).any(axis=1)
        kept = smaller[closed & (smaller[:, above] & down == down).all(axis=1)]
        found.append(np.column_stack((kept | above * np.uint8(1 << jobs - 1), np.full(len(kept), down))))
    return np.concatenate(found)


def feasible_orders(subject):
    orders, places = partial_orders(len(subject.jobs)), subject.positions()
    links = [(places[each.predecessor], places[each.successor], each) for each in subject.links]
    for tail, head, link in links:
        if link.type == "FS" and link.lag >= 0:
            orders = orders[orders[:, head] >> tail & 1 == 1]
    timed = [place for place, job in enumerate(subject.jobs) if job.takes_time]
    for jobs in (jobs for size in range(2, len(timed) + 1) for jobs in combinations(timed, size)):
        loads = {each: sum(subject.jobs[job].demands.get(each.id, 0) for job in jobs) for each in subject.resources}
        if any(load > each.capacity + 1e-9 for each, load in loads.items()):
            orders = orders[(orders[:, jobs] & sum(1 << job for job in jobs)).any(axis=1)]
    reach = orders.copy()
    for tail, head, _ in links:
        reach[:, head] |= 1 << tail
    for middle in places.values():
        reach |= (reach >> middle & 1) * reach[:, [middle]]
    return orders[~(reach >> np.arange(len(places)) & 1).any(axis=1)], links


def scenarios(subject, seed, count, first=0):
    """Durations, and for each job and scenario the days that are workable."""
    instance = Instance(subject)
    source = instance.source(seed, Stream.SEARCH)
    durations, policy = sample(source, count, first), under_weather(instance.links_only, source, count, first)
    schedules(policy, np.full_like(durations, 32 * _WORDS))  # which draws that many days
    workable = np.ones((*durations.shape, 32 * _WORDS), bool)
    for job, weather in enumerate(policy.workability.of_job):
        if weather >= 0:
            words = np.ascontiguousarray(policy.workability.cache[weather, :_WORDS].T)
            workable[job] = np.unpackbits(words.view(np.uint8), axis=1, bitorder="little")
    return durations, workable


def finish_after(starts, duration, workable):
    worked = np.concatenate(([0], np.cumsum(workable)))
    needed = np.interp(starts, np.arange(len(worked)), worked) + duration
    day = np.searchsorted(worked, needed - 1e-9)
    return day - (worked[day] - needed) if duration else starts


def all_makespans(subject, seed, count, first=0):
    """Feasible orders x scenarios."""
    (orders, links), (durations, workable) = feasible_orders(subject), scenarios(subject, seed, count, first)
    jobs, makespans = len(durations), np.zeros((len(orders), count))
    waits = [(orders[:, job] >> np.arange(jobs)[:, None] & 1).astype(bool) for job in range(jobs)]
    for lane in range(count):
        start, finish, earlier = np.zeros((jobs, len(orders))), np.zeros((jobs, len(orders))), None
        while not np.array_equal(finish, earlier):
            earlier = finish.copy()
            for job in range(jobs):
                start[job] = (finish * waits[job]).max(axis=0)
                for tail, _, link in (each for each in links if each[1] == job):
                    time = (finish if link.type[0] == "F" else start)[tail] + link.lag
                    start[job] = np.maximum(start[job], time - durations[job, lane] * (link.type[1] == "F"))
                finish[job] = finish_after(start[job], durations[job, lane], workable[job, lane])
        makespans[:, lane] = finish.max(axis=0)
    return makespans


def check_flows(subject, plan):
    """Each job gets what it needs, nobody gives more than it has, and whole demands pass in whole units."""
    taken, given = Counter(), Counter()
    for flow in plan.flows:
        taken[flow.taker, flow.resource] += flow.units
        given[flow.giver, flow.resource] += flow.units
    held = {(job.id, name): units for job in subject.jobs if job.takes_time for name, units in job.demands.items()}
    assert taken == pytest.approx(held)
    held |= {(None, resource.id): resource.capacity for resource in subject.resources}
    assert all(units <= held[giver] + 1e-9 for giver, units in given.items())
    fractional = {resource for (_, resource), units in held.items() if units % 1}
    assert all(flow.units % 1 == 0 for flow in plan.flows if flow.resource not in fractional)
    assert set(plan.arcs) <= {(flow.giver, flow.taker) for flow in plan.flows}
