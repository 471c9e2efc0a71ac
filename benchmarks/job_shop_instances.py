"""Random job shops, as in section 6.1."""

import numpy as np

from riskplanner.model.project.parts import Job, Link, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.uncertainty.distributions import Normal


def random_shop(orders: int, machines: int, uncertainty: float, *, seed: int) -> Project:
    """Each order visits the machines in a random sequence. Step k of order j is the job `j.k`.

    Means are whole numbers from 1 to 99, and each standard deviation is from 0 to `uncertainty` times its mean.
    A seed gives the same routings and means at every level of uncertainty.
    """
    shop, spread = (
        np.random.default_rng([seed, orders, machines]),
        np.random.default_rng([seed, round(uncertainty * 1000)]),
    )
    jobs, links = [], []
    for order in range(1, orders + 1):
        for step, machine in enumerate(shop.permutation(machines).tolist(), 1):
            mean = int(shop.integers(1, 100))
            duration = Normal(mean, spread.uniform(0, uncertainty * mean)) if uncertainty else mean
            jobs.append(Job(id=f"{order}.{step}", duration=duration, demands={f"M{machine + 1}": 1}))
            if step > 1:
                links.append(Link(predecessor=f"{order}.{step - 1}", successor=f"{order}.{step}"))
    resources = tuple(Resource(id=f"M{number}") for number in range(1, machines + 1))
    return Project(resources=resources, jobs=tuple(jobs), links=tuple(links))
