"""Fu, Varakantham and Lau's local search for a robust makespan under minimum and maximum lags."""

from riskplanner.solvers.contract import Solver

SOLVERS: tuple[Solver, ...] = ()
