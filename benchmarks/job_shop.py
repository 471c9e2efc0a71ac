"""Beck and Wilson's searches, beside the figures of their paper.

    RISKPLANNER_DATA=FOLDER python benchmarks/job_shop.py [--quick] [--part NAME] [--instances N]

proofs: the tree search on fixed durations. tabu: the tabu search on one core against cp-sat on all.
table3: the six algorithms on generated shops; --instances gives every row that many. tails: its 4x4 shops, proved,
with whole normal distributions and with ones that end at two standard deviations. table9: how well the makespan on
padded durations predicts the 95th percentile.
"""

import math
import statistics
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np
from harness import arguments, best_known, data_folder, one_core_each, print_table
from job_shop_instances import random_shop
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.project.project import Project
from riskplanner.model.results.statistics import Floats, percentile
from riskplanner.model.uncertainty.distributions import Discrete
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import first_of, floats
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.threads import thread_count
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.job_shop.monte_carlo import Sample
from riskplanner.solvers.job_shop.orders import Order, as_policy
from riskplanner.solvers.job_shop.padding import q_values

SOLVERS = ("bb-n", "bb-dq-l", "bb-tbs", "bb-i-bs", "tabu-tbs", "tabu-i-bs")
SCORE, LEVELS = 1.645, (0.1, 0.5, 1)
# By size, how many instances a row has, and the paper's rows.
INSTANCES = {4: 10, 6: 2, 10: 3, 20: 2}
TABLE_3 = {
    4: (
        "1.027 1.023 1.026 1.026 1.027 1.023",
        "1.060 1.049 1.064 1.059 1.063 1.046",
        "1.151 1.129 1.154 1.149 1.153 1.128",
    ),
    6: (
        "1.034 1.021 1.022 1.022 1.027 1.023",
        "1.113 1.073 1.083 1.077 1.074 1.074",
        "1.226 1.170 1.178 1.174 1.185 1.168",
    ),
    10: (
        "1.185 1.028 1.024 1.024 1.035 1.028",
        "1.241 1.115 1.101 1.101 1.121 1.112",
        "1.346 1.234 1.215 1.215 1.244 1.223",
    ),
    20: (
        "1.256 1.142 1.077 1.071 1.029 1.027",
        "1.326 1.233 1.177 1.181 1.136 1.137",
        "1.482 1.388 1.334 1.338 1.297 1.307",
    ),
}
TABLE_9 = {
    0.1: "0.9990 0.9996 0.9996 0.9995",
    0.5: "0.9767 0.9912 0.9917 0.9909",
    1: "0.9176 0.9740 0.9751 0.9736",
    2: "0.8240 0.9451 0.9507 0.9517",
    3: "0.7381 0.9362 0.9418 0.9423",
}


def solve_public(name: str, solver: str, seconds: float) -> tuple[float, str, float]:
    result = rp.solve(rp.load(data_folder("jobshop") / name), solver, time_limit=seconds, scenarios=1)
    return result.makespan.mean, result.status, result.seconds


def proofs(quick: bool) -> None:
    rows = []
    for name in ("ft06", "la01") if quick else ("ft06", "la01", "ft10"):
        runs = [solve_public(name, solver, 25) for solver in ("bb-i-bs", "cp-sat")]
        cells = [f"{makespan:g}, {status}, {seconds:.2f} s" for makespan, status, seconds in runs]
        rows.append([name, best_known("jobshop")[name]["upper"], *cells, f"{runs[0][2] / runs[1][2]:.2f}"])
    header = ("Instance", "Optimum", "Tree search, 1 core", f"cp-sat, {thread_count()} cores", "Ratio of times")
    print_table("Proofs on fixed durations", header, rows)


def tabu(quick: bool) -> None:
    names, seconds = (("la21",), 0.5) if quick else (("la21", "la36", "ta01", "ta02", "ta03", "abz7"), 30)
    optima = [float(best_known("jobshop")[name]["upper"]) for name in names]
    by_tabu = one_core_each(partial(solve_public, solver="tabu-i-bs", seconds=seconds), names)
    found = floats(
        [[run[0] for run in runs] for runs in (by_tabu, [solve_public(name, "cp-sat", seconds) for name in names])]
    )
    rows = [[name, *(f"{each:g}" for each in row)] for name, *row in zip(names, optima, *found, strict=True)]
    rows.append(["Mean excess", "", *(f"{100 * each:.2f} %" for each in (found / optima - 1).mean(axis=1))])
    header = ("Instance", "Optimum", "Tabu search, 1 core", f"cp-sat, {thread_count()} cores")
    print_table(f"Makespans on fixed durations after {seconds} s", header, rows)


def parameters(shop: Project) -> Floats:
    """The means and the standard deviations."""
    return floats([(job.duration.mean, job.duration.sd) for job in shop.jobs]).T


class Run(NamedTuple):
    """With no solver, it finds the paper's lower bound."""

    size: int
    level: float
    seed: int
    solver: str | None
    seconds: float


class Score(NamedTuple):
    """`luckiest` is the least of 50 estimates from 1,000 scenarios each, as in a search that simulates afresh."""

    value: float
    luckiest: float
    proved: bool


def with_durations(shop: Project, durations: Iterable[float | Discrete]) -> Project:
    return replace(
        shop, jobs=tuple(replace(job, duration=each) for job, each in zip(shop.jobs, durations, strict=True))
    )


def padded_by_q1(shop: Project, size: int) -> Project:
    """Rounded down, as in the paper."""
    mean, sd = parameters(shop)
    return with_durations(shop, np.floor(mean + SCORE / math.sqrt(2 * size) * sd).tolist())


def score(run: Run) -> Score:
    shop = random_shop(run.size, run.size, run.level, seed=run.seed)
    if run.solver is None:  # as in the paper, for 20x20 it is the best order found, which is no bound
        shop = padded_by_q1(shop, run.size)
    solver = run.solver or ("bb-i-bs" if run.size < 20 else "tabu-i-bs")
    result = rp.solve(shop, solver, time_limit=run.seconds, seed=run.seed, scenarios=50_000 if run.solver else 50)
    luckiest = min(percentile(batch, 95) for batch in result.makespan.samples.reshape(50, -1))
    return Score(result.makespan.p95, luckiest, result.status == "optimal")


def normalised(size: int, count: int, solvers: Sequence[str], seconds: float) -> Floats:
    """Levels x instances x solvers x the fields of a score."""
    runs = [
        Run(size, level, seed, solver, seconds if solver or size == 20 else 60)
        for level, seed, solver in product(LEVELS, range(count), (None, *solvers))
    ]
    scores = floats(one_core_each(score, runs)).reshape(len(LEVELS), count, len(solvers) + 1, 3)
    scores[:, :, 1:, :2] /= scores[:, :, :1, :1]
    return scores[:, :, 1:]


def with_error(values: Floats) -> str:
    error = f" ± {statistics.stdev(values.tolist()) / math.sqrt(len(values)):.3f}" if len(values) > 1 else ""
    return f"{values.mean():.3f}{error}"


def comparable(size: int, paper: str) -> float:
    """On small shops the paper's lowest figures come from simulating one order many times, which B&B-N never does."""
    return float(paper.split()[0] if size <= 6 else min(paper.split()))


def table3(quick: bool, instances: int | None) -> None:
    seconds = 0.1 if quick else 10
    for size, usual in ({4: 2} if quick else INSTANCES).items():
        count, rows = instances or usual, []
        for level, paper, scores in zip(LEVELS, TABLE_3[size], normalised(size, count, SOLVERS, seconds), strict=True):
            cells = [
                f"{with_error(own)} ({theirs})" for own, theirs in zip(scores[:, :, 0].T, paper.split(), strict=True)
            ]
            best = scores[:, scores[:, :, 0].mean(axis=0).argmin()].mean(axis=0)
            gaps = [f"{figure - comparable(size, paper):+.3f}" for figure in best[:2]]
            rows.append([level, *cells, *gaps, f"{scores[:, :, 2].any(axis=1).sum()} of {count}"])
        title = (
            f"Table 3, {size}x{size}, {seconds} s: P95 on fresh scenarios over the bound, ± 1 standard error (paper)"
        )
        print_table(title, ("u", *SOLVERS, "Best less the paper's", "The same, luckiest of 50", "Proved"), rows)
    count, seconds, rows = (2, 0.1, []) if quick else (15, 1, [])
    for size in (6,) if quick else (6, 10):
        scores = normalised(size, count, ("tabu-i-bs",), seconds)[:, :, 0]
        for level, paper, own in zip(LEVELS, TABLE_3[size], scores, strict=True):
            rows.append(
                [f"{size}x{size}", level, with_error(own[:, 0]), with_error(own[:, 1]), comparable(size, paper)]
            )
    title = f"Table 3 on {count} instances a row, by tabu-i-bs in {seconds} s"
    print_table(title, ("Size", "u", "Fresh scenarios", "Luckiest of 50", "Paper"), rows)


def whole_and_cut(case: tuple[float, int]) -> Floats:
    """The best P95 over the bound. A cut distribution is given by 200 equally likely values."""
    level, seed = case
    shop, solve = random_shop(4, 4, level, seed=seed), partial(rp.solve, solver="bb-n", max_steps=10**7, seed=seed)
    normal = statistics.NormalDist()
    scores = floats([normal.inv_cdf(each) for each in np.linspace(normal.cdf(-2), normal.cdf(2), 401)[1::2]])
    values = (np.maximum(mean + sd * scores, 0).tolist() for mean, sd in parameters(shop).T)
    cut = with_durations(shop, (Discrete(tuple(each), (1 / 200,) * 200) for each in values))
    bound = solve(padded_by_q1(shop, 4), scenarios=1).makespan.mean
    return floats([solve(each, scenarios=50_000).makespan.p95 / bound for each in (shop, cut)])


def tails(quick: bool) -> None:
    count = 2 if quick else INSTANCES[4]
    found = floats(one_core_each(whole_and_cut, product(LEVELS, range(count)))).reshape(len(LEVELS), count, 2)
    rows = [
        [level, *map(with_error, own.T), paper.split()[0]]
        for level, own, paper in zip(LEVELS, found, TABLE_3[4], strict=True)
    ]
    print_table(f"Table 3 on {count} 4x4 shops, by bb-n", ("u", "Whole tails", "Cut at ± 2 σ", "Paper's B&B-N"), rows)


def random_orders(level: float, seed: int) -> Floats:
    """For 100 random orders of a 10x10 shop: the makespans for q0 to q3, and the 95th percentile."""
    instance, random = Instance(random_shop(10, 10, level, seed=1000 + seed)), np.random.default_rng(seed)
    (mean, sd), machine = parameters(instance.project), instance.demands.resource
    padded = np.column_stack([np.floor(mean + q * sd) for q in q_values(instance, sd, SCORE).values()])
    sample, rows = Sample(instance, instance.source(seed, Stream.JUDGE), 1000), []
    for _ in range(100):
        jobs = np.argsort(np.sort(random.random((10, 10)), axis=1), axis=None)  # any interleaving of the routings
        sequences, givers = jobs[np.argsort(machine[jobs], kind="stable")].reshape(10, 10), np.full(100, -1)
        givers[sequences[:, 1:]] = sequences[:, :-1]
        order = Order(jobs, first_of(givers >= 0), givers[givers >= 0])
        fixed = schedules(as_policy(instance, order), padded).finish.max(axis=0)
        rows.append([*fixed, percentile(sample.makespans(order), 95)])
    return floats(rows)


def correlations(level: float, count: int) -> Floats:
    return np.corrcoef(np.concatenate([random_orders(level, seed) for seed in range(count)]).T)[-1, :-1]


def table9(quick: bool) -> None:
    count = 3 if quick else 100
    rows = [
        [level, *(f"{own:.4f} ({paper})" for own, paper in zip(found, TABLE_9[level].split(), strict=True))]
        for level, found in zip(TABLE_9, one_core_each(partial(correlations, count=count), TABLE_9), strict=True)
    ]
    title = f"Table 9: correlation of padded makespan and P95, 100 random orders of {count} 10x10 shops (paper)"
    print_table(title, ("u", "q0", "q1", "q2", "q3"), rows)


def main() -> None:
    names = ("proofs", "tabu", "table3", "tails", "table9")
    given = arguments(__doc__, names, instances="for every row of table3")
    parts = dict(zip(names, (proofs, tabu, partial(table3, instances=given.instances), tails, table9), strict=True))
    for part in given.parts:
        parts[part](given.quick)


if __name__ == "__main__":
    main()
