"""Projects with the parameters of Song, Kang, Zhang and Xi's Set 2, and four seasonal kinds of weather."""

import random
from datetime import date
from itertools import combinations, product
from typing import NamedTuple

from riskplanner.model.project.parts import Job, Link, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.uncertainty.hazards import Weather

CAPACITY = 10
#: The chance that a day is workable, January to December. The paper gives its own only as a figure.
PROFILES = {
    "summer": (0.30, 0.35, 0.45, 0.60, 0.75, 0.85, 0.90, 0.85, 0.75, 0.60, 0.45, 0.35),
    "winter": (0.90, 0.85, 0.75, 0.60, 0.45, 0.35, 0.30, 0.35, 0.45, 0.60, 0.75, 0.85),
    "spring and autumn": (0.40, 0.55, 0.75, 0.90, 0.75, 0.55, 0.40, 0.55, 0.75, 0.90, 0.75, 0.55),
    "mild": (0.75, 0.75, 0.80, 0.85, 0.90, 0.95, 0.95, 0.95, 0.90, 0.85, 0.80, 0.75),
}


class Parameters(NamedTuple):
    jobs: int
    resources: int
    order_strength: float
    resource_factor: float
    constrainedness: float


SET_2 = [Parameters(*each) for each in product((10, 20, 30), (1, 2, 3), (0.2, 0.5), (0.7, 0.9), (0.2, 0.4))]


def _predecessors(rng: random.Random, jobs: int, strength: float) -> list[set[int]]:
    """Direct or not. Random pairs are ordered, unless that overshoots, until `strength` of all pairs are."""
    pairs = list(combinations(range(jobs), 2))
    wanted, before = round(strength * len(pairs)), [set[int]() for _ in range(jobs)]
    while sum(map(len, before)) < wanted:
        tail, head = rng.choice(pairs)
        gained = before[tail] | {tail}
        trial = [each | gained if job == head or head in each else each for job, each in enumerate(before)]
        if sum(map(len, trial)) <= wanted:
            before = trial
    return before


def _demands(rng: random.Random, given: Parameters) -> list[dict[str, float]]:
    """The resource factor is the share of pairs of job and resource in use; their mean is the constrainedness."""
    pairs = list(product(range(given.jobs), range(given.resources)))
    used = rng.sample(pairs, round(given.resource_factor * len(pairs)))
    demands: list[dict[str, float]] = [{} for _ in range(given.jobs)]
    for resource in range(given.resources):
        units = {job: 1 for job, each in used if each == resource}
        for _ in range(round((given.constrainedness * CAPACITY - 1) * len(units))):
            units[rng.choice([job for job in units if units[job] < CAPACITY])] += 1
        for job, amount in units.items():
            demands[job][f"r{resource}"] = amount
    return demands


def generate(given: Parameters, seed: int = 0) -> Project:
    """Durations of 1 to 10 are stretched to a critical path of 200 to 300 days, from 1 January on (section 7.1)."""
    rng = random.Random(f"{tuple(given)} {seed}")
    before, lengths = (
        _predecessors(rng, given.jobs, given.order_strength),
        [rng.randint(1, 10) for _ in range(given.jobs)],
    )
    finishes: list[int] = []
    for job, length in enumerate(lengths):
        finishes.append(length + max((finishes[other] for other in before[job]), default=0))
    stretch = rng.randint(200, 300) / max(finishes)
    return Project(
        start=date(2027, 1, 1),
        weather=tuple(Weather(id=name, monthly=monthly) for name, monthly in PROFILES.items()),
        resources=tuple(Resource(id=f"r{number}", capacity=CAPACITY) for number in range(given.resources)),
        jobs=tuple(
            Job(id=str(job), duration=round(stretch * lengths[job]), demands=needs, weather=rng.choice(list(PROFILES)))
            for job, needs in enumerate(_demands(rng, given))
        ),
        links=tuple(
            Link(predecessor=str(tail), successor=str(head))
            for head, tails in enumerate(before)
            for tail in sorted(tails.difference(*(before[other] for other in tails)))
        ),
    )
