"""Maximum lags and the robust makespan on the ProGen/max sets, as in Fu, Varakantham and Lau (2010).

`feasibility` has fixed durations. `bounds` gives every job a normal duration, with the paper's standard deviations
and levels of risk, on the instances that have a schedule. All runs have step limits, so they can be repeated.
"""

from itertools import product
from statistics import fmean
from typing import NamedTuple

from harness import arguments, best_known, data_folder, one_core_each, print_table

import riskplanner as rp
from riskplanner.model.uncertainty.distributions import Normal
from riskplanner.model.uncertainty.ranges import with_uncertainty
from riskplanner.solvers.registry import SOLVERS

SETS = ("sm_j10", "sm_j20", "sm_j30")
STEPS = {"rls-sldr": 1000, "rls-gnldr": 1000, "cp-sat": 300, "auto": 300}
RULES = {"linear": ("rls-sldr", {}), "non-linear": ("rls-gnldr", {}), "Clark": ("rls-gnldr", {"clark": True})}
SDS, RISKS = (0.1, 0.5, 1, 1.5, 2), (0.01, 0.05, 0.1, 0.2)
SCENARIOS = 5000


class Fixed(NamedTuple):
    status: str
    makespan: float | None = None
    lag_broken: bool = False


class Bounded(NamedTuple):
    """Of one rule's plan: the rule's own figure, the Chernoff bound, and what is simulated."""

    own: float
    chernoff: float
    percentile: float
    lag_broken: float


def instances(name: str, quick: bool) -> list[dict[str, str]]:
    return list(best_known(name).values())[:: 15 if quick else 1]


def solve_fixed(run: tuple[str, str, str]) -> Fixed:
    name, instance, solver = run
    try:
        result = rp.solve(rp.load(data_folder(name) / f"{instance}.SCH"), solver, max_steps=STEPS[solver], scenarios=1)
    except rp.InputError:  # a demand above capacity, or lags that contradict each other
        return Fixed("refused")
    return Fixed(result.status, result.makespan and result.makespan.mean, bool(result.lag_broken))


def feasibility(quick: bool) -> None:
    known = {(name, row["instance"]): row for name in SETS for row in instances(name, quick)}
    runs = [(*key, solver) for key in known for solver in STEPS]
    found, rows = dict(zip(runs, one_core_each(solve_fixed, runs), strict=True)), []
    for name, solver in product(SETS, STEPS):
        own = [(row["upper"], found[*key, solver]) for key, row in known.items() if key[0] == name]
        feasible, others = [each for each in own if each[0]], [run for upper, run in own if not upper]
        gaps = [run.makespan / float(upper) - 1 for upper, run in feasible if run.makespan is not None]
        proved, refused = (sum(run.status == status for run in others) for status in ("infeasible", "refused"))
        rows.append(
            [
                name,
                f"`{solver}`",
                STEPS[solver],
                f"{len(gaps)} of {len(feasible)}",
                f"{100 * fmean(gaps):.1f} %" if gaps else "",
                sum(run.lag_broken for _, run in own),
                f"{sum(run.makespan is not None for run in others)} of {len(others)}",
                f"{proved} + {refused}",
            ]
        )
    header = ["Set", "Solver", "Steps", "Feasible: with a plan", "Above best known", "Plans that break a lag"]
    print_table("Fixed durations", [*header, "Infeasible: with a plan", "Proved + refused as input"], rows)


def solve_uncertain(run: tuple[str, str, float]) -> dict[float, list[Bounded]]:
    """By risk, every rule's figures, where all found a plan."""
    name, instance, sd = run
    project = with_uncertainty(rp.load(data_folder(name) / f"{instance}.SCH"), lambda mean: Normal(mean, sd))
    found = {}
    for risk in RISKS:
        runs, objective = [], f"p{100 * (1 - risk):g}"
        for solver, options in RULES.values():
            result = rp.solve(
                project, solver, objective=objective, max_steps=STEPS[solver], scenarios=SCENARIOS, options=options
            )
            if result.plan is not None:
                chernoff = next(each.value for each in result.findings if each.name == "chernoff_bound")
                runs.append(Bounded(result.objective.search_value, chernoff, result.objective.value, result.lag_broken))
        if len(runs) == len(RULES):
            found[risk] = runs
    return found


def above_simulated(runs: list[Bounded]) -> str:
    return f"{100 * fmean(run.chernoff / run.percentile - 1 for run in runs):.1f} %"


def summary(cases: list[list[Bounded]]) -> list[object]:
    means = [Bounded._make(map(fmean, zip(*runs, strict=True))) for runs in zip(*cases, strict=True)]
    times = (*(each.own for each in means), means[0].chernoff, *(each.percentile for each in means))
    tighter = sum(clark.own < linear.own for linear, _, clark in cases)
    broken = " / ".join(f"{100 * each.lag_broken:.0f}" for each in means)
    above = above_simulated([run for case in cases for run in case])
    return [*(f"{time:.1f}" for time in times), above, f"{tighter} of {len(cases)}", f"{broken} %"]


def print_checks(cases: list[list[Bounded]]) -> None:
    rows = []
    for rule, runs in zip(RULES, map(list, zip(*cases, strict=True)), strict=True):
        exceeded = (sum(run.percentile > getattr(run, figure) for run in runs) for figure in ("own", "chernoff"))
        rows.append([rule, len(runs), *exceeded, above_simulated(runs), sum(run.chernoff < run.own for run in runs)])
    header = ["Rule", "Runs", "Its figure exceeded", "Chernoff exceeded", "Chernoff above simulated"]
    print_table("All runs, against the simulated percentile", [*header, "Chernoff below its figure"], rows)


def bounds(quick: bool) -> None:
    sds = SDS[3:4] if quick else SDS
    runs = [
        (name, row["instance"], sd) for name in SETS for row in instances(name, quick) if row["upper"] for sd in sds
    ]
    found = list(zip(runs, one_core_each(solve_uncertain, runs), strict=True))

    def row(names: tuple[str, ...], sd: float, risk: float) -> list[object]:
        cases = [by_risk[risk] for run, by_risk in found if run[0] in names and run[2] == sd and risk in by_risk]
        return [risk, *summary(cases)] if cases else [risk]

    header = ["ε", "Linear", "Non-linear", "Clark's estimate", "Chernoff, of the linear rule's plan"]
    header += [f"Simulated, {rule}" for rule in RULES]
    header += ["Chernoff above simulated", "Clark below linear", "Lag broken"]
    rows = [[sd, *row(SETS, sd, risk)] for sd, risk in product(sds, RISKS)]
    title = f"Means over all sets: {STEPS['rls-sldr']} lists a run, and the (1 - ε) percentile of {SCENARIOS} scenarios"
    print_table(title, ["σ", *header], rows)
    rows = [
        [name, *row((name,), 1.5, risk), "linear" if risk == 0.01 else "non-linear"] for name in SETS for risk in RISKS
    ]
    print_table("By set at σ = 1.5, as in the paper's Figure 2", ["Set", *header, "Tighter in the paper"], rows)
    print_checks([case for _, by_risk in found for case in by_risk.values()])


PARTS = {"feasibility": feasibility, "bounds": bounds}

if __name__ == "__main__":
    given = arguments(__doc__, PARTS)
    for each in STEPS:
        SOLVERS[each].load()  # or every process would compile
    for part in given.parts:
        PARTS[part](given.quick)
