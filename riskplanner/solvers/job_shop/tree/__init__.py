"""Constraint-based branch and bound on fixed durations."""
