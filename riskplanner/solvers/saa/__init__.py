"""Song, Kang, Zhang and Xi's search over resource flows, and the three methods they compare it with."""

from functools import partial

from riskplanner.model.project import features
from riskplanner.solvers.common.limits import too_many_jobs
from riskplanner.solvers.contract import Choice, Count, Search, Solver, Switch


def _load_saa() -> Search:
    from riskplanner.solvers.saa.replications import compile_kernels, search

    compile_kernels()
    return search


def _load_comparison(name: str) -> Search:
    from riskplanner.solvers.saa.comparisons import compiled_search

    return compiled_search(name)


def _comparison(name: str, title: str, summary: str, source: str, most_jobs: int) -> Solver:
    return Solver(
        name=name,
        title=title,
        summary=summary,
        source=source,
        load=partial(_load_comparison, name),
        objective="mean",
        options=(Count("passes", "Attempts, all but the first randomised", default=200, least=1, most=1_000_000),),
        searches_with=(*features.TIMING, *features.UNCERTAINTY),
        tolerates=(features.MAX_LAGS,),
        limits=lambda project, _: too_many_jobs(project, most_jobs, "auto-pos"),
        measure="finish on typical durations",
    )


SOLVERS = (
    Solver(
        name="saa-bb",
        title="Weather-aware order",
        summary="The fixed order that does best on sampled weather and durations, with a proof on small projects.",
        source="Song, Kang, Zhang and Xi (2017): sample average approximation by branch and bound",
        load=_load_saa,
        objective="mean",
        options=(
            Count("samples", "Scenarios to search on (0: by project size)", default=0, least=0, most=5000),
            Count("replications", "Searches on separate samples, to estimate the gap", default=1, least=1, most=1000),
            Choice(
                "job_rule",
                "Job to branch on first",
                default="mlft",
                meanings={"mlft": "earliest latest finish", "mts": "most successors, direct or not"},
            ),
            Choice(
                "link_rule",
                "Hand-overs to try first",
                default="maest",
                meanings={"maest": "earliest average start", "mlp": "fewest jobs to wait for"},
            ),
            Switch("annealing", "Anneal between spells of branching"),
        ),
        searches_with=(*features.TIMING, *features.UNCERTAINTY),
        tolerates=(features.MAX_LAGS,),
        limits=lambda project, _: too_many_jobs(project, 5000, "auto-pos"),
    ),
    _comparison(
        "esta-iter",
        "Level, then chain",
        "Levels the peaks of one schedule, then picks the hand-overs that tie the fewest jobs together.",
        "Policella, Cesta, Oddi and Smith (2009): earliest start time algorithm with iterative chaining",
        1000,
    ),
    _comparison(
        "eba-minflow",
        "Remove every clash",
        "Orders pairs of jobs until no durations at all could overload a resource.",
        "Envelope-based algorithm with Lombardi and Milano's (2012) minimum flow",
        1000,
    ),
    _comparison(
        "artigues",
        "Quick hand-overs",
        "Builds schedules by priority, and keeps the hand-overs of the shortest.",
        "Artigues, Michelon and Reusser (2003): parallel schedule generation with resource flows",
        5000,
    ),
)
