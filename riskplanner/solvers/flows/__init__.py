"""Song, Kang, Zhang and Xi's search over resource flows, and the three methods they compare it with."""

from riskplanner.solvers.contract import Solver

SOLVERS: tuple[Solver, ...] = ()
