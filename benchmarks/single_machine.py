"""`stable-bb` and the four heuristics on Leus and Herroelen's random instances.

    python benchmarks/single_machine.py [--quick] [--part programme|ten|heuristics]

programme: against their integer programme under HiGHS. ten: the time to prove 10 jobs, and more.
heuristics: the cost of `hea`, `hen`, `hia` and `hin` with 1 to 4 disruptions.
The float is the spare time, in mean disruption lengths. Times leave out compiling and judging.
"""

import math
import time
from functools import partial
from statistics import mean

from harness import arguments, heading, one_core_each, row
from single_machine_instances import draw, integer_programme

import riskplanner as rp
from riskplanner.model.results.result import Result

#: The spare time of the paper's columns. 0 stands for one unit of time.
FLOATS = (0, 0.5, 1.5, 2.5)
#: Setting (5) of the paper's Table 2.
AS_IN_THE_PAPER = {"local_search": False, "lookahead": False}
HEURISTICS = ("hea", "hen", "hia", "hin")

# Table 3, on a 1.4 GHz Pentium M. By jobs at a float of 2.5, its search and Lindo; by float, its largest size.
PAPERS_TIMES = {4: "0.00 s / 0.20 s", 6: "0.05 s / 81 s", 8: "5.19 s / over 20 min"}
PAPERS_LARGEST = {0: "12 in 268 s", 0.5: "10 in 176 s", 1.5: "10 in 524 s", 2.5: "10 in 746 s"}


def float_text(factor: float) -> str:
    return f"{factor:g}" if factor else "1 unit"


def prove(jobs: int, factor: float, seed: int, limit: float, options: dict[str, bool] | None = None) -> Result:
    return rp.solve(draw(jobs, factor, seed).project(), "stable-bb", time_limit=limit, scenarios=1, options=options)


def seconds_to_prove(jobs: int, factor: float, limit: float, options: dict[str, bool], seed: int) -> float:
    result = prove(jobs, factor, seed, limit, options)
    return result.seconds if result.status == "optimal" else math.inf


def race(jobs: int, limit: float, seed: int) -> tuple[float, float]:
    """The seconds of `stable-bb` and of HiGHS, in one process."""
    prove(3, 2.5, seed, limit)  # so that neither is timed while it loads
    integer_programme(draw(2, 2.5, seed), limit)
    result, began = prove(jobs, 2.5, seed, limit), time.perf_counter()
    optimum = integer_programme(draw(jobs, 2.5, seed), limit)
    seconds = time.perf_counter() - began
    if result.status != "optimal" or result.objective.search_value is None:
        raise SystemExit(f"stable-bb did not prove instance {seed} of {jobs} jobs")
    if optimum is not None and not math.isclose(optimum, result.objective.search_value, rel_tol=2e-4, abs_tol=1e-6):
        raise SystemExit(f"instance {seed} of {jobs} jobs: HiGHS has {optimum}, not {result.objective.search_value}")
    return result.seconds, math.inf if optimum is None else seconds


def programme(quick: bool) -> None:
    limit = 60
    title = f"Mean time to the same proved optimum, at a float of 2.5. HiGHS has {limit} s"
    heading(title, "Jobs", "Instances", "stable-bb", "HiGHS", "Ratio", "Paper: its search / Lindo")
    for jobs, count in ((4, 2), (5, 2)) if quick else ((4, 4), (5, 4), (6, 4), (7, 2), (8, 2), (9, 2)):
        ours, theirs = map(mean, zip(*one_core_each(partial(race, jobs, limit), range(count)), strict=True))
        cells = (f"{theirs:.2f} s", f"{theirs / ours:,.0f}x") if theirs < math.inf else ("not all finished", "")
        row(jobs, count, f"{1000 * ours:.1f} ms", *cells, PAPERS_TIMES.get(jobs, ""))
        if theirs == math.inf:
            break


def largest(limit: float, case: tuple[float, int]) -> tuple[int, float]:
    """Add jobs until an instance is not proved in time: the last size that was, and its seconds."""
    (factor, seed), proved = case, (0, math.inf)
    for jobs in range(10, 21):
        seconds = seconds_to_prove(jobs, factor, limit, {}, seed)
        if seconds == math.inf:
            break
        proved = (jobs, seconds)
    return proved


def ten(quick: bool) -> None:
    heading("10 jobs at a float of 2.5, with 60 s each", "Setting", "Proved", "Mean", "Longest", "Paper")
    settings = [("default", {}, 4 if quick else 25), ("the paper's rules only", AS_IN_THE_PAPER, 4)]
    for name, options, count in settings[:1] if quick else settings:
        times = one_core_each(partial(seconds_to_prove, 10, 2.5, 60, options), range(count))
        proved = sum(map(math.isfinite, times))
        row(name, f"{proved} of {count}", f"{mean(times):.2f} s", f"{max(times):.2f} s", "746 s")

    limit, seeds = (0.5, range(1)) if quick else (6, range(2))
    heading(f"The most jobs proved within {limit} s, trying 10 to 20", "Float", "By instance", "Paper, in 20 min")
    found = iter(one_core_each(partial(largest, limit), [(factor, seed) for factor in FLOATS for seed in seeds]))
    for factor in FLOATS:
        cells = [f"{jobs} in {seconds:.1f} s" if jobs else "none" for jobs, seconds in (next(found) for _ in seeds)]
        row(float_text(factor), ", ".join(cells), PAPERS_LARGEST[factor])


def cost_ratios(scenarios: int, case: tuple[float, int]) -> dict[tuple[str, int], float]:
    """By heuristic and number of disruptions, its cost over that of `stable-bb` on the same scenarios."""
    drawn, costs = draw(8, *case), {}
    for name in ("stable-bb", *HEURISTICS):
        plan = rp.solve(drawn.project(), name, scenarios=1).plan
        for struck in range(1, 5):
            costs[name, struck] = rp.simulate(drawn.project(struck), plan, scenarios=scenarios).stability_cost or 0.0
    return {(name, struck): cost / costs["stable-bb", struck] for (name, struck), cost in costs.items()}


def heuristics(quick: bool) -> None:
    count, scenarios = (2, 5000) if quick else (25, 50_000)
    title = f"Cost as a share of stable-bb's: the mean over {count} instances of 8 jobs, on {scenarios:,} scenarios"
    heading(title, "Float", "Disruptions", *HEURISTICS, "Paper")
    found = iter(one_core_each(partial(cost_ratios, scenarios), [(f, seed) for f in FLOATS for seed in range(count)]))
    for factor in FLOATS:
        ratios = [next(found) for _ in range(count)]
        for struck in range(1, 5):
            shares = (f"{100 * mean(each[name, struck] for each in ratios):.0f} %" for name in HEURISTICS)
            paper = "hea, hen just over 100 %; hia, hin about 200 %" if (factor, struck) == (0, 1) else ""
            row(float_text(factor), struck, *shares, paper)
    print(
        "\nThe paper has the rest as curves only: all above 100 %, falling from 1 to 4 disruptions, and hen the best."
    )


PARTS = {"programme": programme, "ten": ten, "heuristics": heuristics}

if __name__ == "__main__":
    given = arguments(__doc__, PARTS)
    for part in given.parts:
        PARTS[part](given.quick)
