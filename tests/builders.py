"""Short ways to make projects."""

import random
from itertools import combinations
from pathlib import Path

import numpy as np

from riskplanner.model import distributions as laws
from riskplanner.model.project import Job, Link, Project, Resource
from riskplanner.simulation.execution import schedules
from riskplanner.simulation.instance import Instance
from riskplanner.simulation.policies import compile_plan

EXAMPLES = Path(__file__).parent.parent / "resources" / "examples"

EVERY_KIND = (
    laws.Uniform(2, 6),
    laws.Triangular(1, 2, 7),
    laws.Pert(2, 3, 11),
    laws.Trigen(3, 4, 8),
    laws.Normal(10, 1.5),
    laws.Lognormal(5, 4),
    laws.Gamma(5, 2),
    laws.Exponential(3),
    laws.Beta(1, 4, 1 / 6, 1 / 3),
    laws.Discrete((4, 0, 1.5), (0.5, 0.2, 0.3)),
)
ANY_DURATION = (0, 1, 2.5, 4, laws.Triangular(0, 0, 3), *EVERY_KIND)


def link(predecessor, successor, type="FS", lag=0, max_lag=None):
    return Link(predecessor=str(predecessor), successor=str(successor), type=type, lag=lag, max_lag=max_lag)


def project(durations, links=(), resources=None, **rest):
    """`durations` by job id; `resources` maps an id to its capacity and the demands on it by job id."""
    resources = resources or {}
    return Project(
        jobs=tuple(
            Job(
                id=str(job),
                duration=duration,
                demands={name: need[job] for name, (_, need) in resources.items() if job in need},
            )
            for job, duration in durations.items()
        ),
        links=tuple(link(*each) for each in links),
        resources=tuple(Resource(id=name, capacity=capacity) for name, (capacity, _) in resources.items()),
        **rest,
    )


def random_project(seed, *, jobs=8, plain_links=False, durations=ANY_DURATION):
    """With milestones, fractions, every distribution and link type, leads, and jobs in no useful order."""
    rng = random.Random(seed)
    ids = [f"j{number}" for number in range(jobs)]
    links = [
        (a, b)
        if plain_links
        else (a, b, rng.choice(["FS", "FS", "SS", "FF", "SF"]), rng.choice([0, 0, 1, 2.5, -1, -6]))
        for a, b in combinations(ids, 2)
        if rng.random() < 2 / jobs
    ]
    rng.shuffle(ids)
    resources = {
        name: (capacity, {job: rng.choice(amounts) for job in ids if rng.random() < 0.6})
        for name, capacity, amounts in (("machine", 1, [1]), ("crew", 4, [1, 2, 3]), ("power", 0.3, [0.1, 0.2]))
        if rng.random() < 0.8
    }
    return project({job: rng.choice(durations) for job in ids}, links, resources)


def run_plan(subject, plan, durations):
    """Durations, starts and finishes by the kernels, jobs x scenarios."""
    return schedules(compile_plan(Instance(subject), plan), np.array(durations, float))
