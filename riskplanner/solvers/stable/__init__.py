"""Leus and Herroelen's buffered baselines for a single machine."""

from riskplanner.solvers.contract import Solver

SOLVERS: tuple[Solver, ...] = ()
