"""Stork's exact searches for the best policy of a class."""

from functools import partial

from riskplanner.model.project import features
from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import Objective
from riskplanner.solvers.common.limits import scarce_resources, too_many_jobs
from riskplanner.solvers.contract import Count, Number, Option, Search, Solver, Switch

_MOST_JOBS = 2000
#: Searches on forbidden sets keep the jobs that need a scarce resource as the bits of one word.
_MOST_RIVALS = 60


def _load(name: str) -> Search:
    from riskplanner.solvers.policy_search.search import compile_kernels, search

    compile_kernels(name)
    return partial(search, solver=name)


def _refuse_size(project: Project, _objective: Objective) -> str | None:
    return too_many_jobs(project, _MOST_JOBS)


def _refuse_rivals(project: Project, objective: Objective) -> str | None:
    rivals = len({job for _, demands in scarce_resources(project) for job in demands})
    too_many = f"it takes up to {_MOST_RIVALS} jobs that compete for resources, not {rivals:,}; use jbp-pt or auto"
    return _refuse_size(project, objective) or (too_many if rivals > _MOST_RIVALS else None)


_OPTIONS: tuple[Option, ...] = (
    Count("samples", "Scenarios to search on", default=200, least=1, most=2000),
    Number("truncation", "Skip plans that cannot get below this share of the best", default=1, least=0.5, most=1),
    Count("paths", "Branches to follow by turns (1: depth first)", default=3, least=1, most=16),
    Switch("dominance", "Skip plans that others dominate"),
    Switch("priority_rules", "Start from the best of ten priority rules"),
    Switch("local_search", "Improve the best plan by local search"),
    Switch("jensen_bound", "Bound from average durations"),
    Switch("machine_bound", "Bound from jobs that cannot overlap"),
)
_LOOK_AHEAD = Switch("lookahead", "Weigh the open conflicts at every step")
_SORTING = Switch("sorting", "Sort the conflicts before the search")


def _solver(name: str, title: str, summary: str, scheme: str, *more: Option) -> Solver:
    return Solver(
        name=name,
        title=title,
        summary=summary,
        source=f"Stork (2000), branch and bound for {scheme}",
        load=partial(_load, name),
        objective="mean",
        options=(*_OPTIONS, *more),
        searches_with=(*features.TIMING, *features.UNCERTAINTY),
        tolerates=(features.MAX_LAGS,),
        limits=_refuse_size if name == "jbp-pt" else _refuse_rivals,
    )


SOLVERS = (
    _solver(
        "prs-fs",
        "Exact either-or waits",
        "For small projects: proves which job should give way in each conflict over resources.",
        "preselective policies, on forbidden sets",
        _LOOK_AHEAD,
        _SORTING,
    ),
    _solver(
        "lin-fs",
        "Exact ranked waits",
        "For small projects, and the quickest to a proof: in each conflict, the job of lowest rank gives way.",
        "linear preselective policies, on forbidden sets",
        _LOOK_AHEAD,
        _SORTING,
    ),
    _solver(
        "es-fs",
        "Exact fixed order",
        "For small projects: proves the best fixed order and hand-overs under uncertainty.",
        "earliest-start policies, on forbidden sets",
        _LOOK_AHEAD,
        _SORTING,
    ),
    _solver(
        "lin-pt",
        "Exact waits by list",
        "For small projects: tries every ranking of the jobs, where the lowest in each conflict gives way.",
        "linear preselective policies, on the precedence tree",
        _LOOK_AHEAD,
    ),
    _solver(
        "jbp-pt",
        "Best job list",
        "Searches lists in which jobs start strictly by turn. It takes large projects, but proves only tiny ones.",
        "job-based priority policies, on the precedence tree",
    ),
)
BY_NAME = {solver.name: solver for solver in SOLVERS}
