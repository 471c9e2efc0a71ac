"""Maximum lags and the robust makespan on the ProGen/max sets, as in Fu, Varakantham and Lau (2010).

`feasibility` has fixed durations. `bounds` gives every job a normal duration, with the paper's standard deviations
and levels of risk, on the instances that have a schedule. All runs have step limits, so they can be repeated.
"""

from itertools import product
from statistics import fmean
from typing import NamedTuple

from harness import arguments, best_known, data_folder, one_core_each, print_table

import riskplanner as rp
from riskplanner.model.distributions import Normal
from riskplanner.model.plans import PartialOrder
from riskplanner.model.uncertainty import with_uncertainty
from riskplanner.simulation.instance import Instance
from riskplanner.solvers.registry import SOLVERS
from riskplanner.solvers.robust.search import robust_makespan

SETS = ("sm_j10", "sm_j20", "sm_j30")
STEPS = {"rls-sldr": 1000, "rls-gnldr": 1000, "cp-sat": 300, "auto": 300}
RULES = ("rls-sldr", "rls-gnldr")
SDS, RISKS = (0.1, 0.5, 1, 1.5, 2), (0.01, 0.05, 0.1, 0.2)
SCENARIOS = 5000


class Fixed(NamedTuple):
    status: str
    makespan: float | None = None
    lag_broken: bool = False


class Bounded(NamedTuple):
    """`linear_bound` is the linear rule's for the same plan."""

    bound: float
    linear_bound: float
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
    """By risk, both rules' figures, where both found a plan."""
    name, instance, sd = run
    project = with_uncertainty(rp.load(data_folder(name) / f"{instance}.SCH"), lambda mean: Normal(mean, sd))
    arrays, found = Instance(project), {}
    for risk in RISKS:
        both = []
        for solver in RULES:
            objective = f"p{100 * (1 - risk):g}"
            result = rp.solve(project, solver, objective=objective, max_steps=STEPS[solver], scenarios=SCENARIOS)
            if isinstance(result.plan, PartialOrder):
                linear = robust_makespan(arrays, result.plan, risk, non_linear=False)
                both.append(Bounded(result.findings[0].value, linear, result.objective.value, result.lag_broken))
        if len(both) == len(RULES):
            found[risk] = both
    return found


def summary(pairs: list[list[Bounded]]) -> list[object]:
    linear, non_linear = (Bounded._make(map(fmean, zip(*runs, strict=True))) for runs in zip(*pairs, strict=True))
    times = (linear.bound, non_linear.bound, non_linear.linear_bound, linear.percentile, non_linear.percentile)
    exceeded = sum(run.percentile > run.bound for pair in pairs for run in pair)
    broken = (f"{100 * each.lag_broken:.0f} %" for each in (linear, non_linear))
    return [*(f"{time:.1f}" for time in times), f"{exceeded} of {2 * len(pairs)}", *broken]


def bounds(quick: bool) -> None:
    sds = SDS[3:4] if quick else SDS
    runs = [
        (name, row["instance"], sd) for name in SETS for row in instances(name, quick) if row["upper"] for sd in sds
    ]
    found = list(zip(runs, one_core_each(solve_uncertain, runs), strict=True))

    def row(names: tuple[str, ...], sd: float, risk: float) -> list[object]:
        pairs = [by_risk[risk] for run, by_risk in found if run[0] in names and run[2] == sd and risk in by_risk]
        return [risk, *summary(pairs)] if pairs else [risk]

    header = ["ε", "Bound, linear", "Bound, non-linear", "Linear bound of that plan", "Simulated, linear"]
    header += ["Simulated, non-linear", "Bounds exceeded", "Lag broken, linear", "Lag broken, non-linear"]
    rows = [[sd, *row(SETS, sd, risk)] for sd, risk in product(sds, RISKS)]
    title = f"Means over all sets: {STEPS[RULES[0]]} lists a run, and the (1 - ε) percentile of {SCENARIOS} scenarios"
    print_table(title, ["σ", *header], rows)
    rows = [
        [name, *row((name,), 1.5, risk), "linear" if risk == 0.01 else "non-linear"] for name in SETS for risk in RISKS
    ]
    print_table("By set at σ = 1.5, as in the paper's Figure 2", ["Set", *header, "Tighter in the paper"], rows)


PARTS = {"feasibility": feasibility, "bounds": bounds}

if __name__ == "__main__":
    given = arguments(__doc__, PARTS)
    for each in STEPS:
        SOLVERS[each].load()  # or every process would compile
    for part in given.parts:
        PARTS[part](given.quick)
