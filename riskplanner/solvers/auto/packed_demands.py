"""Demands and capacities as small whole numbers, four to a word."""

import numpy as np

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.instance.instance import Instance


def integer_demands(instance: Instance, most: int) -> tuple[Ints, Ints]:
    """Capacities up to `most`, and jobs x resources, filled up to a multiple of four resources.

    Where no unit makes them whole, demands are rounded up.
    """
    demands = instance.demands
    owners, used = demands.owners, np.unique(demands.resource)
    width = max(-(-len(used) // 4), 1) * 4
    capacity, amounts = np.zeros(width, np.int64), np.zeros((instance.size, width), np.int64)
    for column, resource in enumerate(used.tolist()):
        own = demands.resource == resource
        shares = demands.amount[own] / demands.capacity[resource]
        units = np.arange(1, most + 1)[:, None] * np.unique(shares)
        exact = np.flatnonzero((np.abs(units - units.round()) < 1e-7).all(axis=1))
        capacity[column] = exact[0] + 1 if len(exact) else most
        amounts[owners[own], column] = np.maximum(np.ceil(capacity[column] * shares - 1e-7), 1)
    return capacity, amounts


def packed(amounts: Ints) -> Ints:
    """16 bits each, the first lowest."""
    return np.ascontiguousarray(amounts.astype("<u2")).view("<i8").astype(np.int64)
