"""Leus and Herroelen's buffered baselines for a single machine."""

from functools import partial

from riskplanner.model.project import features
from riskplanner.model.results.objective import Measure
from riskplanner.solvers.contract import Count, Option, Search, Solver, Switch
from riskplanner.solvers.single_machine.suitability import refusal


def _load(name: str) -> Search:
    """The second letter of a heuristic's name says how jobs are ordered, and the third how buffers are sized."""
    from riskplanner.solvers.single_machine import search

    search.compile_kernels(with_tree=name == "stable-bb")
    if name == "stable-bb":
        return search.branch_and_bound
    return partial(search.heuristic, by_ewdl=name[1] == "e", by_flow=name[2] == "n")


_SOURCE = (
    "Leus and Herroelen, A Branch-and-Bound Algorithm for Stable Scheduling in Single-Machine Production Systems, 2004"
)
_SAMPLES = Count("samples", "Values that stand for a continuous disruption length", default=32, least=1, most=256)


def _solver(name: str, title: str, summary: str, *options: Option) -> Solver:
    return Solver(
        name=name,
        title=title,
        summary=summary,
        source=_SOURCE,
        load=partial(_load, name),
        objective="stability",
        aims_at=(Measure.DELAY_COST,),
        options=(_SAMPLES, *options),
        searches_with=(features.DISRUPTIONS,),
        tolerates=features.VARIATION,
        limits=refusal,
        measure="cost of one disruption",
    )


SOLVERS = (
    _solver(
        "stable-bb",
        "Best order and buffers",
        "The order and buffers on one machine with the least cost of late starts, proved for short lists.",
        Switch("local_search", "Improve orders by moving jobs"),
        Switch("lookahead", "Bound by a table of the jobs still to come"),
        Switch("lb0", "Bound by the jobs placed (LB0)"),
        Switch("slb1", "Bound by shortened disruptions (SLB1)"),
        Switch("slb2", "Bound by identical jobs (SLB2)"),
        Switch("lb1", "Share out the spare time in SLB1 (LB1)", default=False),
        Switch("lb2", "Share out the spare time in SLB2 (LB2)", default=False),
        Switch("dominance", "Require a buffer where the riskier job goes first"),
        Switch("intermediate", "Complete each partial order into a plan", default=False),
        Switch("preprocessing", "Place harmless and identical jobs beforehand"),
        Switch("easy_cases", "Answer at once with no spare time, or ample"),
    ),
    _solver("hea", "Safest first, quick buffers", "Safe and costly jobs go first; a formula sizes the buffers."),
    _solver("hen", "Safest first, best buffers", "Safe and costly jobs go first, with the best buffers for that."),
    _solver("hia", "Listed order, quick buffers", "Keeps the jobs in your order; a formula sizes the buffers."),
    _solver("hin", "Listed order, best buffers", "Keeps the jobs in your order, with the best buffers for it."),
)
