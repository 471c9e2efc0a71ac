"""Tabu search on fixed durations."""
