"""Random choices inside kernels."""

import numpy as np

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined
from riskplanner.simulation.sampling.draws import random_bits


def make_dice(random: np.random.Generator) -> Ints:
    """A key, and a count of throws."""
    return np.array([random.integers(2**62), 0], np.int64)


@inlined
def throw(dice: Ints, sides: int) -> int:
    """A number from 0 up to `sides`."""
    dice[1] += 1
    return int(np.int64(random_bits(np.uint64(dice[0]), dice[1])) * sides >> 32)
