"""Fu, Varakantham and Lau's local search for a robust makespan under minimum and maximum lags."""

from functools import partial

from riskplanner.model.project import features
from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import Objective
from riskplanner.solvers.common.limits import too_many_jobs
from riskplanner.solvers.contract import Search, Solver, Switch

#: The rules keep a figure for each pair of jobs.
MOST_JOBS = 2000


def _load(*, non_linear: bool) -> Search:
    from riskplanner.solvers.robust_pos.search import compile_kernels, search

    compile_kernels()
    return partial(search, non_linear=non_linear)


def _parts(project: Project, _objective: Objective) -> tuple[str, ...]:
    return ("common.event_holds",) * (project.has_max_lags and project.is_uncertain)


SOLVERS: tuple[Solver, ...] = (
    Solver(
        name="rls-sldr",
        title="Guaranteed finish, linear",
        summary="A fixed order with a finish that is guaranteed at the chosen odds, by adding up every job's lateness.",
        source="Robust local search with the segregated linear decision rule (Fu, Varakantham and Lau 2010)",
        load=partial(_load, non_linear=False),
        parts=_parts,
        objective="p90",
        searches_with=(*features.TIMING, *features.UNCERTAINTY, features.MAX_LAGS),
        limits=lambda project, _: too_many_jobs(project, MOST_JOBS),
        measure="robust makespan",
    ),
    Solver(
        name="rls-gnldr",
        title="Guaranteed finish, non-linear",
        summary="A fixed order with a finish that is guaranteed at the chosen odds, by weighing parallel branches.",
        source="Robust local search with the general non-linear decision rule (Fu, Varakantham and Lau 2010)",
        load=partial(_load, non_linear=True),
        parts=_parts,
        objective="p90",
        options=(Switch("clark", "Rank plans by Clark's estimate, which is no guarantee", default=False),),
        searches_with=(*features.TIMING, *features.UNCERTAINTY, features.MAX_LAGS),
        limits=lambda project, _: too_many_jobs(project, MOST_JOBS),
        measure="robust makespan",
    ),
)
