"""A search's own figures in a planner's words. Importing this does not import numba."""

from riskplanner.model.project.features import OVERRUN
from riskplanner.model.results.objective import STABILITY
from riskplanner.model.results.result import Result
from riskplanner.reports import wording
from riskplanner.solvers.monitor import Monitor
from riskplanner.study.request import Request


def _value_in_words(request: Request, value: float) -> tuple[str, str]:
    """What it is, and how much."""
    measure, kind = request.solver.measure, request.objective.kind
    if request.objective == STABILITY:
        return measure or "cost of late starts", wording.figure(value)
    before = " before the overrun" * (
        request.project.overrun is not None and OVERRUN not in request.solver.searches_with
    )
    if measure is None and kind == "on-time":
        return f"chance on time{before}", wording.share(value)
    return (measure or request.objective.label) + before, wording.length(request.project, value)


def best_so_far(request: Request, monitor: Monitor, *, with_bound: bool = True) -> str:
    best, bound = monitor.best, monitor.bound if with_bound else None
    if best is None:
        return ""
    return " ".join(_value_in_words(request, best.value)) + (
        "" if bound is None else f" (bound {wording.figure(bound)})"
    )


def proof_text(request: Request, result: Result) -> str:
    """What the search has proved, if anything."""
    sample = " on the scenarios searched" * (result.project.is_uncertain and request.solver.measure is None)
    if result.status == "optimal":
        return f"No plan of this kind has a better {request.solver.measure or 'score'}{sample}: that is proved."
    if result.plan is None or result.objective.bound is None:
        return ""
    what, amount = _value_in_words(request, result.objective.bound)
    return f"No plan of this kind can beat {amount} ({what}{sample})."
