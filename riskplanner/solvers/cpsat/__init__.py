"""The best schedule for planned durations, made into a fixed order."""

from riskplanner.model.project import features
from riskplanner.solvers.contract import Search, Solver


def _load() -> Search:
    from riskplanner.solvers.common.chaining import compile_kernels
    from riskplanner.solvers.cpsat.search import search

    compile_kernels()
    return search


SOLVERS = (
    Solver(
        name="cp-sat",
        title="Best if all goes to plan",
        summary="The shortest schedule for the planned durations, kept as a fixed order with hand-overs.",
        source="OR-Tools CP-SAT, then chaining into a partial-order schedule",
        load=_load,
        objective="mean",
        searches_with=(*features.TIMING, features.MAX_LAGS),
        tolerates=features.UNCERTAINTY,
        measure="planned finish",
        proves_its_measure=True,
    ),
)
