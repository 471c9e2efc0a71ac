"""Beck and Wilson's searches for the makespan that holds with high probability."""

from riskplanner.solvers.contract import Solver

SOLVERS: tuple[Solver, ...] = ()
