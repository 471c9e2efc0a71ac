"""The solvers to use when in doubt: they start from the others' plans and improve them by simulation."""

from functools import partial

from riskplanner.solvers.contract import Count, Number, Search, Solver


def _load(*, fixed_order: bool) -> Search:
    from riskplanner.solvers.auto.search import compile_kernels, search

    compile_kernels()
    return partial(search, fixed_order=fixed_order)


_SOURCE = "Priority rules and CP-SAT, improved on simulated scenarios"
_SAMPLES = Count("samples", "Scenarios to compare plans on (0: by project size)", default=0, least=0, most=1_000_000)
_LAG_RISK = Number("lag_risk", "Accepted chance of breaking a maximum lag", default=0.05, least=0, most=1)

SOLVERS = (
    Solver(
        name="auto",
        title="Best plan",
        summary="Searches priority lists and fixed orders for the plan that does best under uncertainty.",
        source=_SOURCE,
        load=partial(_load, fixed_order=False),
        objective="p80",
        options=(_SAMPLES, _LAG_RISK),
    ),
    Solver(
        name="auto-pos",
        title="Best fixed order",
        summary="The best plan whose order and hand-overs are fixed, for committing crews in advance.",
        source=_SOURCE,
        load=partial(_load, fixed_order=True),
        objective="p80",
        options=(_SAMPLES, _LAG_RISK),
    ),
)
