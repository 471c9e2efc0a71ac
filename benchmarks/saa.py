"""`saa-bb` against `esta-iter`, `artigues` and `eba-minflow`, as in Song, Kang, Zhang and Xi (2017).

    python benchmarks/saa.py [--quick] [--part table2] [--part gap]

table2  The right half of their Table 2, on one generated project for each of Set 2's 72 classes.
gap     Their Figure 2: the estimated optimality gap against the size of the sample.

Searches have 20 samples, and plans are judged on 2,000 other scenarios. As in the paper, a difference is the share
of the other method's mean makespan that `saa-bb` saves. ± is one standard error over the projects.
"""

from functools import partial

import numpy as np
from harness import arguments, one_core_each
from msgspec.structs import replace
from saa_instances import PROFILES, SET_2, Parameters, generate

import riskplanner as rp
from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import PartialOrder
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.antichains import with_flows
from riskplanner.solvers.saa.posting import post_arcs, prepare

SAMPLES, SCENARIOS = 20, 2000
OTHERS = ("esta-iter", "artigues", "eba-minflow")
SYMBOLS = ("N", "K", "OS", "RF", "RC")
#: The paper's mean makespan of the branch and bound, and its differences from the others. `all` is the mean of the
#: first three rows. At OS = 0.5 the paper has two columns swapped, as its other rows and its differences show.
PAPER = {
    "N = 10": (897, 10.0, 12.8, 20.5),
    "N = 20": (941, 12.8, 19.6, 29.4),
    "N = 30": (992, 11.2, 16.3, 34.4),
    "K = 1": (853, 10.9, 16.5, 29.8),
    "K = 2": (938, 12.4, 17.2, 30.0),
    "K = 3": (1040, 10.8, 15.5, 26.8),
    "OS = 0.2": (1119, 18.3, 20.6, 36.2),
    "OS = 0.5": (768, -1.1, 9.4, 14.2),
    "RF = 0.7": (875, 9.7, 15.2, 27.8),
    "RF = 0.9": (1012, 12.8, 17.4, 29.6),
    "RC = 0.2": (750, 9.2, 17.7, 34.4),
    "RC = 0.4": (1137, 12.7, 15.4, 24.6),
    "all": (944, 11.4, 16.4, 28.8),
}
Means = dict[str, float]


def blind_posting(project: Project) -> PartialOrder:
    """Minimum-flow conflict resolution whose choice of arcs follows random priorities instead of slack."""
    instance = Instance(project)
    problem, network = prepare(instance, instance.planned)
    network.bias[:] = 1e6 * np.random.default_rng(0).random(instance.size)
    while post_arcs(problem, network, True, 10**6)[1]:
        pass
    return with_flows(instance, np.argwhere(network.posted))


def compared(seconds: float, with_variants: bool, given: Parameters) -> Means:
    project = generate(given)
    solve = partial(rp.solve, project, time_limit=seconds, scenarios=SCENARIOS)
    best = solve("saa-bb", options={"samples": SAMPLES})
    results = {"saa-bb": best} | {name: solve(name) for name in OTHERS}
    if with_variants:
        clear = replace(project, jobs=tuple(replace(job, weather=None) for job in project.jobs))
        plans = {
            f"`{name}`, one pass on durations without weather": rp.solve(clear, name, options={"passes": 1}).plan
            for name in OTHERS
        }
        plans["`eba-minflow`, one pass that ignores slack"] = blind_posting(clear)
        results |= {label: rp.simulate(project, plan, scenarios=SCENARIOS) for label, plan in plans.items()}
        results["free"] = rp.simulate(project, scenarios=SCENARIOS, ignore_resources=True)
        results["`saa-bb` without annealing, in a tenth of the time"] = solve(
            "saa-bb", time_limit=seconds / 10, options={"samples": SAMPLES, "annealing": False}
        )
    return {"proved": best.status == "optimal"} | {label: each.makespan.mean for label, each in results.items()}


def difference(runs: list[Means], other: str) -> str:
    """A ratio of means, with its error by the delta method."""
    ours, theirs = (np.array([run[name] for run in runs]) for name in ("saa-bb", other))
    ratio = ours.mean() / theirs.mean()
    error = (ours - ratio * theirs).std(ddof=1) / np.sqrt(len(runs)) / theirs.mean()
    return f"{100 * (1 - ratio):.1f} ± {100 * error:.1f} %"


def print_row(label: str, runs: list[Means]) -> None:
    cells = [f"{np.mean([run['saa-bb'] for run in runs]):.0f}", *(difference(runs, other) for other in OTHERS)]
    if label in PAPER:
        cells = [f"{cell} ({figure})" for cell, figure in zip(cells, PAPER[label], strict=True)]
    print(f"| {label} | {sum(run['proved'] for run in runs)} of {len(runs)} | {' | '.join(cells)} |", flush=True)


def table2(quick: bool) -> None:
    classes, seconds = (SET_2[::7], 0.3) if quick else (SET_2, 10)
    print("| Chance of a workable day | January to December |\n|---|---|")
    for name, monthly in PROFILES.items():
        print(f"| {name} | {', '.join(f'{chance:.2f}' for chance in monthly)} |")
    runs = one_core_each(partial(compared, seconds, True), classes)
    print(f"\n{seconds:g} s on one core. The paper's figures, from 300 s, are in brackets.\n")
    print(f"| Projects | Proved | Mean of `saa-bb` | {' | '.join(f'Saved on `{name}`' for name in OTHERS)} |")
    print("|---" * 6 + "|")
    for place, symbol in enumerate(SYMBOLS):
        for value in sorted({given[place] for given in classes}):
            group = [run for run, given in zip(runs, classes, strict=True) if given[place] == value]
            print_row(f"{symbol} = {value}", group)
    print_row("all", runs)
    crowded = [given._replace(constrainedness=2 * given.constrainedness) for given in classes]
    print_row(
        f"all, demands doubled, {seconds / 20:g} s", one_core_each(partial(compared, seconds / 20, False), crowded)
    )
    loose = [run["saa-bb"] < 1.05 * run["free"] for run in runs]
    for label, wanted in (("within 5 % of the finish with no limit on resources", True), ("the others", False)):
        print_row(label, [run for run, is_loose in zip(runs, loose, strict=True) if is_loose == wanted])
    print("\n| Weaker variant | Saved by `saa-bb` |\n|---|---|")
    for label in runs[0]:
        if label.startswith("`"):
            print(f"| {label} | {difference(runs, label)} |", flush=True)


def estimated(replications: int, case: tuple[int, int]) -> tuple[float, float, float, float, float, bool]:
    samples, seed = case
    project = generate(Parameters(10, 2, 0.2, 0.9, 0.4), seed)
    options = {"samples": samples, "replications": replications}
    result = rp.solve(project, "saa-bb", time_limit=5, scenarios=SCENARIOS, seed=seed, options=options)
    found, mean = {each.name: each.value for each in result.findings}, result.makespan.mean
    shares = 100 * np.array([found["gap"], found["gap_error"], mean - found["mean_sample_best"]]) / mean
    return (*shares, mean, result.seconds, not result.notes)


def gap(quick: bool) -> None:
    sizes, projects, replications = ((2, 20), 2, 4) if quick else ((2, 5, 10, 20, 50), 4, 20)
    cases = [(samples, seed) for samples in sizes for seed in range(projects)]
    figures = np.array(one_core_each(partial(estimated, replications), cases)).reshape(len(sizes), projects, -1)
    print(f"\n{projects} projects of 10 jobs, {replications} replications. In the paper the gap levels off at 20.\n")
    print("| Samples | Gap | Its error | Judged mean less samples' best | Judged mean | Seconds | All proved |")
    print("|---" * 7 + "|")
    for samples, (estimate, error, signed, mean, seconds, proved) in zip(sizes, figures.mean(axis=1), strict=True):
        shares = f"{estimate:.2f} % | {error:.2f} % | {signed:+.2f} %"
        print(f"| {samples} | {shares} | {mean:.1f} | {seconds:.1f} | {round(proved * projects)} of {projects} |")


def main() -> None:
    parts = {"table2": table2, "gap": gap}
    given = arguments(__doc__, parts)
    for name in given.parts:
        parts[name](given.quick)


if __name__ == "__main__":
    main()
