"""The solvers to use when in doubt: they start from the others' plans and improve them by simulation."""

from functools import partial

from riskplanner.model.project import features
from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import STABILITY, Measure, Objective
from riskplanner.solvers import single_machine
from riskplanner.solvers.contract import Count, Number, Search, Solver
from riskplanner.solvers.job_shop import tabu_refusal

#: The parts that most projects need.
USUAL_PARTS = (
    "common.chaining",
    "auto.partial_orders.annealing",
    "auto.deterministic.genetic",
    "auto.priority_lists.evolution",
)
OTHER_PARTS = (
    "auto.partial_orders.in_weather",
    "saa.replications",
    "auto.deterministic.tabu",
    "auto.partial_orders.machine_annealing",
    "auto.max_lags.search",
    "auto.baselines.search",
    "single_machine.search",
)


def is_on_machines(project: Project) -> bool:
    return tabu_refusal(project, Objective("mean")) is None


def is_one_machine(project: Project) -> bool:
    """As `stable-bb` sees it: with nothing uncertain but disruptions."""
    return not project.varies_undisrupted and single_machine.SOLVERS[0].refusal(project, STABILITY) is None


def depends_on_seasons(project: Project) -> bool:
    """And is small enough for `saa-bb` to try orders that are far apart."""
    used = {job.weather for job in project.jobs if job.remaining}
    seasonal = any(each.id in used and (each.replay or len(set(each.monthly)) > 1) for each in project.weather)
    return seasonal and len(project.jobs) <= 100


def _parts(project: Project, objective: Objective) -> tuple[str, ...]:
    if objective == STABILITY:
        return "common.chaining", "auto.baselines.search", *["single_machine.search"] * is_one_machine(project)
    parts = ["auto.max_lags.search"] * project.has_max_lags
    if any(job.demands for job in project.jobs):
        parts += ["common.chaining"]
        annealing = "auto.partial_orders.in_weather" if project.has_weather else "auto.partial_orders.annealing"
        parts += ["auto.priority_lists.evolution", annealing] * project.is_uncertain
        parts += ["saa.replications"] * depends_on_seasons(project)
        parts += (
            ["auto.deterministic.tabu", "auto.partial_orders.machine_annealing"]
            if is_on_machines(project)
            else ["auto.deterministic.genetic"]
        )
    return tuple(parts)


def _load(*, fixed_order: bool) -> Search:
    from riskplanner.solvers.auto.search import search

    return partial(search, fixed_order=fixed_order)


def _refusal(project: Project, objective: Objective) -> str | None:
    if objective == STABILITY and project.deadline is None:
        return "keeping start dates needs a deadline, which says how much time there is for buffers"
    return None


def _solver(name: str, title: str, summary: str, *, fixed_order: bool) -> Solver:
    return Solver(
        name=name,
        title=title,
        summary=summary,
        source="Priority rules and the shortest schedule, improved on simulated scenarios",
        load=partial(_load, fixed_order=fixed_order),
        parts=_parts,
        objective="p80",
        options=(
            Count("samples", "Scenarios to compare plans on (0: by project size)", default=0, least=0, most=1_000_000),
            Number("lag_risk", "Accepted chance of breaking a maximum lag", default=0.05, least=0, most=1),
        ),
        aims_at=(Measure.MAKESPAN, Measure.DELAY_COST),
        searches_with=(*features.TIMING, *features.UNCERTAINTY, features.MAX_LAGS, features.OVERRUN),
        limits=_refusal,
        replans=(Measure.MAKESPAN,),
    )


SOLVERS = (
    _solver(
        "auto",
        "Best plan",
        "Searches priority lists and fixed orders for the plan that does best under uncertainty.",
        fixed_order=False,
    ),
    _solver(
        "auto-pos",
        "Best plan with crews committed",
        "The best plan whose order and hand-overs are fixed in advance. It says what that commitment costs.",
        fixed_order=True,
    ),
)
