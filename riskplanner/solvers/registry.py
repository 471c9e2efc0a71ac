"""All solvers, in the order in which they are offered."""

from riskplanner.model.errors import InputError
from riskplanner.solvers import auto, cpsat, priority
from riskplanner.solvers.contract import Solver

SOLVERS: dict[str, Solver] = {
    solver.name: solver for family in (auto.SOLVERS, priority.SOLVERS, cpsat.SOLVERS) for solver in family
}


def find(name: str) -> Solver:
    if name not in SOLVERS:
        raise InputError(f"there is no solver '{name}' (there are: {', '.join(SOLVERS)})")
    return SOLVERS[name]
