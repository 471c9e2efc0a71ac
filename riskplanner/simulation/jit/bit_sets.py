"""Sets as the bits of an integer, for kernels."""

from numba.cpython.unsafe.numbers import trailing_zeros

from riskplanner.simulation.jit.decorators import inlined

#: The bits of a word that are used. That leaves the sign alone.
WIDTH = 60


@inlined
def lowest(bits: int) -> int:
    return int(trailing_zeros(bits))


@inlined
def others(bits: int) -> int:
    """All but the lowest."""
    return bits & (bits - 1)


@inlined
def has(bits: int, member: int) -> bool:
    return bits >> member & 1 != 0


def members_of(bits: int) -> list[int]:
    return [member for member in range(bits.bit_length()) if bits >> member & 1]
