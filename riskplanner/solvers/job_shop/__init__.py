"""Beck and Wilson's searches for the makespan that holds with high probability."""

from functools import partial

from riskplanner.model.project import features
from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import Objective
from riskplanner.solvers.common.limits import is_machine, scarce_resources, too_many_jobs
from riskplanner.solvers.contract import Choice, Count, Number, Option, Search, Solver

MOST_JOBS_IN_A_TREE, _MOST_JOBS_BY_TABU = 1000, 5000

_SAMPLES = Count("samples", "Scenarios to compare orders on", default=1000, least=1, most=1_000_000)
_MARGIN = Number("margin", "Standard errors of caution in a percentile (K)", default=0, least=0, most=10)
_EPSILON = Number("epsilon", "Share of the uncertainty that the lower bound may leave out", default=0, least=0, most=1)
_Q = Choice(
    "q",
    "Padding of the fixed durations",
    default="q2",
    meanings={
        "q0": "none: the means",
        "q1": "enough for a very long critical path",
        "q2": "halfway between q1 and q3",
        "q3": "enough for a usual critical path",
    },
)


def _filter_options(first_phase: float) -> tuple[Option, ...]:
    return _Q, Number("first_phase", "Share of the search on fixed durations, at most", first_phase, 0.01, 1)


def _tree_refusal(project: Project, _objective: Objective) -> str | None:
    return too_many_jobs(project, MOST_JOBS_IN_A_TREE, "auto-pos")


def tabu_refusal(project: Project, _objective: Objective) -> str | None:
    if reason := too_many_jobs(project, _MOST_JOBS_BY_TABU, "auto-pos"):
        return reason
    for resource, demands in scarce_resources(project):
        if not is_machine(resource, demands):
            other = "bb-i-bs or auto-pos" if len(project.jobs) <= MOST_JOBS_IN_A_TREE else "auto-pos"
            return f"it needs single machines, and resource '{resource.label}' can serve two jobs at once; use {other}"
    return None


def _load(name: str) -> Search:
    from riskplanner.solvers.job_shop.algorithms import ALGORITHMS
    from riskplanner.solvers.job_shop.search import compile_kernels, search

    compile_kernels()
    return partial(search, algorithm=ALGORITHMS[name], by_tabu=name.startswith("tabu"))


def _solver(name: str, title: str, summary: str, options: tuple[Option, ...] = ()) -> Solver:
    by_tabu = name.startswith("tabu")
    return Solver(
        name=name,
        title=title,
        summary=summary,
        source=f"Beck and Wilson (2007), {name.upper().replace('BB', 'B&B').replace('TABU', 'Tabu')}",
        load=partial(_load, name),
        objective="p95",
        options=(_SAMPLES, *options, _MARGIN, _EPSILON),
        searches_with=(*features.TIMING, *features.UNCERTAINTY),
        tolerates=(features.MAX_LAGS,),
        limits=tabu_refusal if by_tabu else _tree_refusal,
    )


SOLVERS = (
    _solver(
        "bb-n", "Shop: try every order", "Proves the best fixed order of a very small project, simulating every step."
    ),
    _solver(
        "bb-dq-l",
        "Shop: shrinking padding",
        "Searches the fixed orders that finish in time with padded durations, with ever less padding.",
    ),
    _solver(
        "bb-tbs",
        "Shop: shortest orders",
        "Finds a short fixed order for padded durations, then simulates all that are as short.",
        _filter_options(0.5),
    ),
    _solver(
        "bb-i-bs",
        "Shop: near-shortest orders",
        "Finds the shortest fixed order for padded durations, then simulates ever longer ones.",
        _filter_options(0.9),
    ),
    _solver(
        "tabu-tbs",
        "Large shop: shortest orders",
        "Swaps jobs on machines to shorten the order, then simulates those that are as short.",
        _filter_options(0.5),
    ),
    _solver(
        "tabu-i-bs",
        "Large shop: near-shortest orders",
        "Swaps jobs on machines to shorten the order, then simulates ever longer ones. The first choice for a shop.",
        _filter_options(0.8),
    ),
)
