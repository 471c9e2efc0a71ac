"""Solvers: each family in a folder, described in its `__init__` and listed in `registry`."""
