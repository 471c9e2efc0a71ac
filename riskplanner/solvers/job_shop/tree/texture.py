"""The texture heuristic: where a resource is most contended, and which two jobs to order there (section 5.2.5).

A job is taken to start anywhere in its window with equal chance, and its reliance on a moment is the chance that
it runs then. Contention is the expected demand of a job and of those that are not yet ordered with it.
"""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.simulation.jit.intrinsics import later
from riskplanner.solvers.job_shop.deterministic import BACK, FRONT
from riskplanner.solvers.job_shop.random_numbers import random_below
from riskplanner.solvers.job_shop.tree.constraint_model import Groups, Model
from riskplanner.solvers.job_shop.tree.time_windows import AFTER, BARRED, BEFORE, Node, has, upstream_layer

# The columns of `shape`: a job's reliance is a trapezium.
_OPENS, _CLOSES, _TOP, _SLOPE = range(4)
# Without a limit on the makespan, windows end at this multiple of the longest path.
_LOOSE_HORIZON = 1.2


class Texture(NamedTuple):
    """The set to branch on is put in `chosen`. Contention is blurred by up to the share `noise[0]`.

    Unless `guide` is all zeros, it has the starts of a schedule whose order is tried first.
    """

    chosen: Ints
    guide: Floats
    noise: Floats
    stream: Ints
    shape: Floats
    near: Ints
    taken: Ints


def make_texture(jobs: int, stream: Ints) -> Texture:
    chosen, near, taken = np.zeros((3, jobs), np.int64)
    return Texture(chosen, np.zeros(jobs), np.zeros(1), stream, np.zeros((jobs, 4)), near, taken)


@inlined
def _draw_shapes(duration: Floats, margin: Floats, shape: Floats, limit: float) -> None:
    horizon = limit
    if limit == np.inf:
        horizon = 0.0
        for job in range(len(duration)):
            horizon = later(horizon, _LOOSE_HORIZON * (margin[FRONT, job] + duration[job] + margin[BACK, job]))
    blur = 1e-4 * horizon + 1e-100  # so that a job with no slack has a shape too
    for job in range(len(duration)):
        opens, closes = margin[FRONT, job] - blur, horizon - margin[BACK, job] + blur
        slack = later(closes - opens - duration[job], blur)
        shape[job, _OPENS], shape[job, _CLOSES] = opens, closes
        shape[job, _TOP], shape[job, _SLOPE] = min(duration[job], slack), 1 / slack


@inlined
def _reliance(shape: Floats, job: int, time: float) -> float:
    """Negative outside the job's window."""
    inside = -later(later(shape[job, _OPENS] - time, time - shape[job, _CLOSES]), -shape[job, _TOP])
    return float(inside * shape[job, _SLOPE])


@inlined
def _unordered(related: Ints, job: int, other: int) -> bool:
    ordered = related[BEFORE, job, other >> 6] | related[AFTER, job, other >> 6]
    return bool((ordered >> (other & 63) & 1 == 0) & (job != other))


@inlined
def _gather(groups: Groups, related: Ints, texture: Texture, group: int, job: int, count: int, time: float) -> int:
    """Choose a minimal forbidden set of the job and those `near` it that rely most on a moment, and count it."""
    near, taken, size, load = texture.near, texture.taken, 1, groups.amount[group, job]
    taken[0] = job
    while load <= groups.capacity[group]:
        if not count:
            return 0
        keenest, most, kept = 0, -np.inf, 0
        for place in range(count):
            reliance = _reliance(texture.shape, near[place], time)
            if reliance > most:
                keenest, most = near[place], reliance
        for place in range(count):
            near[kept] = near[place]
            kept += _unordered(related, keenest, near[place])
        taken[size], size, load, count = keenest, size + 1, load + groups.amount[group, keenest], kept
    kept = 0
    for place in range(size - 1, -1, -1):
        if load - groups.amount[group, taken[place]] > groups.capacity[group]:
            load -= groups.amount[group, taken[place]]
        else:
            texture.chosen[kept], kept = taken[place], kept + 1
    return kept


@leaf
def choose_set(model: Model, groups: Groups, node: Node, texture: Texture, limit: float) -> int:
    """Count the forbidden set at the peak of contention into `chosen`. On machines it is a pair, and none is missed."""
    shape, near, size, peak = texture.shape, texture.near, 0, -1.0
    _draw_shapes(model.duration, node.margin, shape, limit)
    for group in range(len(groups.capacity)):
        first, end = groups.first[group], groups.first[group + 1]
        weight = (1 + texture.noise[0] * random_below(texture.stream, 1024) / 1024) / groups.capacity[group]
        for place in range(first, end):
            job, count = groups.member[FRONT, place], 0
            for other_place in range(first, end):
                near[count] = groups.member[FRONT, other_place]
                count += _unordered(node.related, job, near[count])
            if not count:
                continue
            early, late = shape[job, _OPENS] + shape[job, _TOP], shape[job, _CLOSES] - shape[job, _TOP]
            at_early = at_late = groups.amount[group, job] * shape[job, _TOP] * shape[job, _SLOPE]
            for each in range(count):
                other = near[each]
                at_early += groups.amount[group, other] * later(_reliance(shape, other, early), 0.0)
                at_late += groups.amount[group, other] * later(_reliance(shape, other, late), 0.0)
            contention = weight * later(at_early, at_late)
            if contention > peak:
                found = _gather(groups, node.related, texture, group, job, count, early if at_early > at_late else late)
                if found:
                    size, peak = found, contention
    return size


@leaf
def choose_pair(model: Model, node: Node, texture: Texture, size: int, limit: float) -> tuple[int, int]:
    """The arc within the chosen set that leaves the most slack; (-1, -1) if none can be added."""
    duration, guide, related = model.duration, texture.guide, node.related
    best, best_guided, shortest = (-1, -1), False, np.inf
    for one in range(size):
        for other in range(size):
            earlier, following = texture.chosen[one], texture.chosen[other]
            ruled_out = has(related, BARRED, earlier, following) or has(
                related, upstream_layer(related), earlier, following
            )
            path = node.margin[FRONT, earlier] + duration[earlier] + duration[following] + node.margin[BACK, following]
            if one == other or ruled_out or path > limit:
                continue
            guided = guide[earlier] + duration[earlier] < guide[following] + model.tiny and guide[following] > 0
            if guided > best_guided or (guided == best_guided and path < shortest):
                best, best_guided, shortest = (earlier, following), guided, path
    return best
