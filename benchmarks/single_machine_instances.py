"""Leus and Herroelen's random instances (section 4.1), and their integer programme (1)-(6)."""

import math
import random
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np
from scipy import optimize, sparse

from riskplanner.model.project.parts import Job, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.uncertainty.distributions import Discrete
from riskplanner.model.uncertainty.hazards import Disruption


class Drawn(NamedTuple):
    """By job: the chance of being the disrupted one, the lengths, and the delay cost."""

    chances: list[float]
    lengths: list[Discrete]
    costs: list[int]
    spare: int

    def project(self, disrupted_jobs: int = 1) -> Project:
        """Durations do not matter, so each is 1."""
        jobs = tuple(
            Job(
                id=str(number),
                duration=1,
                demands={"machine": 1},
                delay_cost=cost,
                disruption=Disruption(weight=chance, length=length),
            )
            for number, (chance, length, cost) in enumerate(zip(self.chances, self.lengths, self.costs, strict=True), 1)
        )
        machine = Resource(id="machine")
        return Project(jobs=jobs, resources=(machine,), deadline=len(jobs) + self.spare, disrupted_jobs=disrupted_jobs)


def draw(jobs: int, spare_factor: float, seed: int) -> Drawn:
    """The spare time is `spare_factor` mean disruption lengths, rounded up. As in the paper, 0 stands for 1 unit."""
    rng, lengths = random.Random(f"{jobs} {seed}"), []
    for _ in range(jobs):
        intercept = rng.randint(2, 25)
        values = range(rng.randint(1, min(4, intercept - 1)), intercept, 5)
        density = [intercept - value for value in values]
        lengths.append(Discrete(tuple(values), tuple(each / sum(density) for each in density)))
    weights, costs = [rng.uniform(1, 8) for _ in range(jobs)], [rng.randint(1, 4) for _ in range(jobs)]
    spare = max(math.ceil(spare_factor * sum(each.mean for each in lengths) / jobs), 1)
    return Drawn([weight / sum(weights) for weight in weights], lengths, costs, spare)


def integer_programme(drawn: Drawn, time_limit: float) -> float | None:
    """The optimum by HiGHS, or None if it is not proved in time. Columns: X by job and position, F, the delays."""
    jobs = len(drawn.costs)
    placed, buffers = np.arange(jobs * jobs).reshape(jobs, jobs), jobs * jobs + np.arange(jobs - 1)
    objective = [0.0] * (placed.size + len(buffers))
    rows: list[tuple[dict[int, float], float, float]] = [
        (dict.fromkeys(line, 1), 1, 1) for line in (*placed, *placed.T)
    ]  # (2), (3)
    rows.append((dict.fromkeys(buffers, 1), drawn.spare, drawn.spare))  # (5)
    for one, other in permutations(range(jobs), 2):
        for length, share in zip(drawn.lengths[one].values, drawn.lengths[one].probabilities, strict=True):
            delay = len(objective)
            objective.append(drawn.chances[one] * share * drawn.costs[other])  # (1)
            for early, late in combinations(range(jobs), 2):  # (4)
                terms = {delay: 1, placed[one, early]: -length, placed[other, late]: -length}
                rows.append((terms | dict.fromkeys(buffers[early:late], 1), -length, np.inf))
    matrix = sparse.lil_array((len(rows), len(objective)))
    for row, (terms, _, _) in enumerate(rows):
        matrix[row, list(terms)] = list(terms.values())
    binary = np.arange(len(objective)) < placed.size
    found = optimize.milp(
        objective,
        constraints=optimize.LinearConstraint(matrix.tocsr(), [row[1] for row in rows], [row[2] for row in rows]),
        integrality=binary,
        bounds=optimize.Bounds(0, np.where(binary, 1, np.inf)),
        options={"time_limit": time_limit},
    )
    return float(found.fun) if found.status == 0 else None
