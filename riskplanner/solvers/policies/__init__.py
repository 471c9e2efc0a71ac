"""Stork's exact searches for the best policy of a class."""

from riskplanner.solvers.contract import Solver

SOLVERS: tuple[Solver, ...] = ()
