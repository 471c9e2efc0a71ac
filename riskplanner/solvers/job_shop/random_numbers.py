"""Random choices inside kernels."""

import numpy as np

from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined
from riskplanner.simulation.sampling.draws import random_bits


def new_stream(random: np.random.Generator) -> Ints:
    """A key, and a count of draws."""
    return np.array([random.integers(2**62), 0], np.int64)


@inlined
def random_below(stream: Ints, sides: int) -> int:
    """A number from 0 up to `sides`."""
    stream[1] += 1
    return int(np.int64(random_bits(np.uint64(stream[0]), stream[1])) * sides >> 32)
