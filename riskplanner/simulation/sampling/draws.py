"""Kernels that draw durations.

A random number is a hash of a key and the scenario's number, and a key depends only on the seed and
the job's id. So every plan meets the same scenarios, any thread can draw any of them, and editing one
job leaves the others' draws as they were.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Flags, Ints, Workability
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.simulation.jit.intrinsics import later, mix
from riskplanner.simulation.sampling.laws import BLEND, DISCRETE, FIXED, TRIANGLE, UNIFORM, Laws
from riskplanner.simulation.sampling.quantile_tables import CELL_BITS, SIDE_KNOTS

Bits = NDArray[np.uint32]
Keys = NDArray[np.uint64]

NORMAL_CENTRE, SCORE_LIMIT, SCORE_STEPS = 8, 7, 128

_FRACTION_BITS = 23 - CELL_BITS
_FIRST_CELL = 127 << CELL_BITS  # the leading bits of the float 1.0


class Disruptions(NamedTuple):
    """In each scenario, `struck` of `jobs` are lengthened."""

    struck: int
    jobs: Ints
    weights: Floats
    choice_keys: Keys
    lengths: Laws
    length_keys: Keys


class Copula(NamedTuple):
    """The `Mixture`s of the correlation groups, packed by class. A job in no group has the class -1.

    `normal` is centred far above 0, where draws are cut off. `tails` has 2^32 times the chance beyond a score.
    """

    class_of: Ints
    own: Floats
    first: Ints
    other: Ints
    weight: Floats
    normal: Laws
    tails: NDArray[np.uint64]


class Risks(NamedTuple):
    """By risk, with its jobs packed. `stretch` puts added time on each job's calendar."""

    probability: Floats
    multiplies: Flags
    first: Ints
    jobs: Ints
    stretch: Floats
    event_keys: Keys
    effects: Laws
    effect_keys: Keys


class Source(NamedTuple):
    """An endless, numbered sequence of scenarios."""

    laws: Laws
    keys: Keys
    copula: Copula
    risks: Risks
    disruptions: Disruptions
    workability: Workability


class _Scratch(NamedTuple):
    """Room for one job's draws. `pairs` is `cells` seen as values and slopes."""

    bits: Bits
    fractions: NDArray[np.float32]
    cells: NDArray[np.uint64]
    pairs: NDArray[np.float32]


@kernel
def _scratch(lanes: int) -> _Scratch:
    cells = np.empty((2, lanes), np.uint64)
    return _Scratch(np.empty(lanes, np.uint32), np.empty(lanes, np.float32), cells, cells.view(np.float32))


@inlined
def random_bits(key: np.uint64, scenario: int) -> np.uint32:
    """Each half of the key enters one round, so no two jobs' sequences are shifted copies."""
    inner = mix(np.uint32(np.uint32(scenario) + np.uint32(key)))
    return mix(np.uint32(inner + np.uint32(key >> np.uint64(32))))


@inlined
def _uniform(bits: np.uint32) -> float:
    # Through a signed number, which processors convert many at a time.
    return (float(np.int32(bits ^ np.uint32(1 << 31))) + (2.0**31 + 0.5)) * 2.0**-32


@inlined
def _cell(bits: np.uint32) -> tuple[np.uint32, np.float32]:
    """The table's cell for a random number, and how far into the cell the number lies."""
    upper = np.uint32(np.int32(bits) >> np.int32(31))
    distance = np.float32(np.int32(np.uint32(bits ^ upper) | np.uint32(1))).view(np.uint32)
    cell = np.uint32((distance >> np.uint32(_FRACTION_BITS)) - np.uint32(_FIRST_CELL))
    within = np.int32(distance & np.uint32((1 << _FRACTION_BITS) - 1))
    return np.uint32(cell + (upper & np.uint32(SIDE_KNOTS))), np.float32(within) * np.float32(2.0**-_FRACTION_BITS)


@inlined
def _look_up(laws: Laws, law: int, scratch: _Scratch, out: Floats, job: int) -> None:
    """Fetching cells is the one step that cannot be vectorised, so it has a loop to itself."""
    bits, fractions, cells, pairs = scratch
    offset, scale = laws.offset[law], laws.scale[law]
    lanes, tables, source = len(bits), laws.tables, np.uint64(laws.source[law])
    for lane in range(lanes):
        bits[lane], fractions[lane] = _cell(bits[lane])
    if laws.form[law] == BLEND:
        for lane in range(lanes):
            cell = np.uint64(bits[lane])
            cells[0, lane], cells[1, lane] = tables[source, cell], tables[source + np.uint64(1), cell]
        weight = np.float32(laws.shape[law])
        for place in range(2 * lanes):
            pairs[0, place] += weight * (pairs[1, place] - pairs[0, place])
    else:
        for lane in range(lanes):
            cells[0, lane] = tables[source, np.uint64(bits[lane])]
    for lane in range(lanes):
        out[job, lane] = later(0.0, offset + scale * (pairs[0, 2 * lane] + fractions[lane] * pairs[0, 2 * lane + 1]))


@inlined
def _invert(laws: Laws, job: int, scratch: _Scratch, out: Floats) -> None:
    """Fill the job's row with its quantiles at `scratch.bits / 2^32`, which it overwrites."""
    bits, form, shape = scratch.bits, laws.form[job], laws.shape[job]
    offset, scale = laws.offset[job], laws.scale[job]
    if form == FIXED:
        for lane in range(len(bits)):
            out[job, lane] = offset
    elif form == UNIFORM:
        for lane in range(len(bits)):
            out[job, lane] = later(0.0, offset + scale * _uniform(bits[lane]))
    elif form == TRIANGLE:
        for lane in range(len(bits)):
            u = _uniform(bits[lane])
            root = math.sqrt(u * shape if u < shape else (1 - u) * (1 - shape))
            out[job, lane] = later(0.0, offset + scale * (root if u < shape else 1 - root))
    elif form == DISCRETE:
        for lane in range(len(bits)):
            place, u = laws.source[job], _uniform(bits[lane])
            while laws.cumulative[place] < u:
                place += 1
            out[job, lane] = scale * laws.values[place]
    else:
        _look_up(laws, job, scratch, out, job)


@kernel
def quantiles(laws: Laws, bits: Bits) -> Floats:
    """Every law's quantiles at the probabilities `bits / 2^32`."""
    out, scratch = np.empty((len(laws.form), len(bits))), _scratch(len(bits))
    for job in range(len(out)):
        for lane in range(len(bits)):
            scratch.bits[lane] = bits[lane]
        _invert(laws, job, scratch, out)
    return out


@inlined
def _hash(key: np.uint64, first: int, bits: Bits) -> None:
    for lane in range(len(bits)):
        bits[lane] = random_bits(key, first + lane)


@kernel
def _draw_laws(laws: Laws, keys: Keys, first: int, out: Floats, class_of: Ints) -> None:
    """All but the rows that have a class in `class_of`, which may be empty."""
    scratch = _scratch(out.shape[1])
    for job in range(len(out)):
        if not len(class_of) or class_of[job] < 0:
            _hash(keys[job], first, scratch.bits)
            _invert(laws, job, scratch, out)


@inlined
def _mixed_bits(copula: Copula, job: int, shifts: Floats, normals: Floats, scratch: _Scratch) -> None:
    """The job's mixed normal, as the random number that has the same rank."""
    bits, fractions, cells, pairs = scratch
    own, tails = copula.class_of[job], copula.tails
    weight = copula.own[own]
    for lane in range(len(bits)):
        normals[job, lane] = weight * (normals[job, lane] - NORMAL_CENTRE) + shifts[own, lane]
        place = -later(-float(SCORE_LIMIT), -abs(normals[job, lane])) * SCORE_STEPS
        bits[lane], fractions[lane] = np.int32(place), place - np.int32(place)
    for lane in range(len(bits)):
        cells[0, lane] = tails[np.uint64(bits[lane])]
    for lane in range(len(bits)):
        tail = np.int32(pairs[0, 2 * lane] + fractions[lane] * pairs[0, 2 * lane + 1])
        bits[lane] = tail ^ -np.int32(normals[job, lane] > 0)


@kernel
def _draw_correlated(laws: Laws, keys: Keys, copula: Copula, first: int, out: Floats) -> None:
    """A Gaussian copula: independent normals, mixed, then through each job's own quantiles."""
    scratch = _scratch(out.shape[1])
    sums, shifts = np.zeros((len(copula.own), out.shape[1])), np.zeros((len(copula.own), out.shape[1]))
    for job in range(len(out)):
        own = copula.class_of[job]
        if own >= 0:
            _hash(keys[job], first, scratch.bits)
            _look_up(copula.normal, 0, scratch, out, job)
            for lane in range(out.shape[1]):
                sums[own, lane] += out[job, lane] - NORMAL_CENTRE
    for own in range(len(copula.own)):
        for entry in range(copula.first[own], copula.first[own + 1]):
            other, weight = copula.other[entry], copula.weight[entry]
            for lane in range(out.shape[1]):
                shifts[own, lane] += weight * sums[other, lane]
    for job in range(len(out)):
        if copula.class_of[job] >= 0:
            _mixed_bits(copula, job, shifts, out, scratch)
            _invert(laws, job, scratch, out)


@kernel
def _strike(risks: Risks, effects: Floats, first: int, out: Floats) -> None:
    for risk in range(len(effects)):
        multiplies, key, probability = risks.multiplies[risk], risks.event_keys[risk], risks.probability[risk]
        for lane in range(out.shape[1]):
            occurs = _uniform(random_bits(key, first + lane)) < probability
            effects[risk, lane] = effects[risk, lane] * occurs + (multiplies and not occurs)
        for entry in range(risks.first[risk], risks.first[risk + 1]):
            job, stretch = risks.jobs[entry], risks.stretch[entry]
            for lane in range(out.shape[1] if multiplies else 0):
                out[job, lane] *= effects[risk, lane]
            for lane in range(0 if multiplies else out.shape[1]):
                out[job, lane] += stretch * effects[risk, lane]


@kernel
def _disrupt(disruptions: Disruptions, lengths: Floats, first: int, out: Floats) -> None:
    """The first to arrive of exponential clocks, at rates by weight, are a draw without replacement."""
    candidates = len(disruptions.jobs)
    arrival = np.empty(candidates)
    for lane in range(out.shape[1]):
        for each in range(candidates):
            u = _uniform(random_bits(disruptions.choice_keys[each], first + lane))
            arrival[each] = -math.log(u) / disruptions.weights[each]
        for _ in range(disruptions.struck):
            chosen = 0
            for each in range(candidates):
                chosen = each if arrival[each] < arrival[chosen] else chosen
            arrival[chosen] = np.inf
            out[disruptions.jobs[chosen], lane] += lengths[chosen, lane]


def draw(source: Source, first: int, out: Floats) -> None:
    """Fill `out`, jobs x scenarios, with the durations of the scenarios numbered from `first`."""
    laws, keys, copula, risks, disruptions, _ = source

    def drawn(laws: Laws, keys: Keys) -> Floats:
        values = np.empty((len(keys), out.shape[1]))
        _draw_laws(laws, keys, first, values, copula.class_of[:0])
        return values

    _draw_laws(laws, keys, first, out, copula.class_of)
    if len(copula.own):
        _draw_correlated(laws, keys, copula, first, out)
    if len(risks.probability):
        _strike(risks, drawn(risks.effects, risks.effect_keys), first, out)
    if disruptions.struck:
        _disrupt(disruptions, drawn(disruptions.lengths, disruptions.length_keys), first, out)
