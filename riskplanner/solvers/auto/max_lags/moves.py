"""The encoding of fixed orders with holds, and the moves between encodings.

An activity list is scheduled on durations of its own, so that a job can be taken as longer or shorter than planned,
and with release times, which keep jobs apart. That only gives the order. The holds follow from it and a `Caution`.
"""

import math
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined, leaf
from riskplanner.solvers.common.activity_lists.moves import place_of, shift
from riskplanner.solvers.common.serial_generation import Problem

#: The rows of an encoding's `values`. `START` is the list's schedule, and the last three are a `Caution`.
DURATION, RELEASE, START, ALLOWED, MARGIN, PATIENCE = range(6)
#: Uniform numbers for one move.
DICE = 8


class Encoding(NamedTuple):
    order: Ints
    values: Floats


class Neighbourhood(NamedTuple):
    """`spread` is by how much each job's time varies, and `usual` a typical one. Steps are multiples of `grid`.

    `anchors` are the jobs that maximum lags count from. Jobs that such lags tie together have one `group`, others -1.
    """

    spread: Floats
    usual: float
    grid: float
    shortest: Floats
    floors: Floats
    anchors: Ints
    group: Ints
    room: Ints


@inlined
def _lot(die: float, job: int) -> float:
    """Another uniform number for each job."""
    return (die * 7919 * (job + 1) * (job + 13.37)) % 1


@inlined
def _step(moves: Neighbourhood, size: float) -> float:
    return float(np.rint(size / moves.grid) * moves.grid)


@inlined
def _is_with(moves: Neighbourhood, start: Floats, job: int, other: int, die: float) -> bool:
    """Whether the other is moved too: by the die, none is, or its group, or all from there on, or all."""
    if other == job or die < 0.45:
        return other == job
    if die < 0.75:
        return bool(moves.group[other] == moves.group[job] >= 0)
    return bool(die > 0.88 or start[other] >= start[job])


@inlined
def _change_holds(moves: Neighbourhood, values: Floats, row: int, size: float, dice: Floats) -> None:
    job = moves.anchors[int(dice[1] * len(moves.anchors))]
    for other in moves.anchors:
        if _is_with(moves, values[START], job, other, dice[2]):
            value = values[row, other] + _step(moves, size * moves.usual * (2 if row == PATIENCE else 1))
            values[row, other] = 0.0 if dice[3] < 0.15 or (row == PATIENCE and value < 0) else value


@inlined
def _change_durations(moves: Neighbourhood, values: Floats, rows: int, size: float, dice: Floats) -> None:
    """The bits of `rows` are for the list's durations and the allowed ones."""
    job = int(dice[1] * values.shape[1])
    for other in range(values.shape[1]):
        if _is_with(moves, values[START], job, other, dice[2] * 1.4 - 0.4) and (
            other == job or dice[3] < 0.6 or _lot(dice[3], other) < 0.3
        ):
            spread = max(moves.spread[other], moves.usual / 2 * (other == job))
            if rows & 1:
                values[DURATION, other] = max(values[DURATION, other] + size * spread, moves.shortest[other])
            if rows & 2:
                values[ALLOWED, other] = max(values[ALLOWED, other] + _step(moves, size * moves.spread[other]), 0.0)


@inlined
def _change_releases(moves: Neighbourhood, values: Floats, size: float, dice: Floats) -> None:
    job = int(dice[1] * values.shape[1])
    for other in range(values.shape[1]):
        if _is_with(moves, values[START], job, other, dice[2]) and (other == job or moves.group[other] >= 0):
            time = values[START, other] + 4 * size * moves.usual if dice[3] < 0.6 else 0.0
            values[RELEASE, other] = max(time, moves.floors[other])


@inlined
def _change_order(problem: Problem, moves: Neighbourhood, encoding: Encoding, dice: Floats) -> None:
    """A job or its group goes ahead or back, and mostly gives up its release times."""
    order, values, jobs = encoding.order, encoding.values, len(encoding.order)
    job, ahead, whole = int(dice[1] * jobs), dice[4] < 0.5, dice[2] < 0.25
    reach = 1 + int(-math.log(1 - dice[5]) * (12 if whole else 6))
    target = min(max(place_of(order, job) + (-reach if ahead else reach), 0), jobs - 1)
    for turn in range(jobs):
        place = turn if ahead else jobs - 1 - turn
        other = order[place]
        is_tied = other == job or moves.group[other] == moves.group[job] >= 0
        if is_tied and dice[3] < 0.6:
            values[RELEASE, other] = moves.floors[other]
        if (is_tied if whole else other == job) and (place > target if ahead else place < target):
            shift(problem.incoming if ahead else problem.outgoing, order, place, target, moves.room)
            target = place_of(order, other) + (1 if ahead else -1)


@leaf
def make_move(problem: Problem, moves: Neighbourhood, encoding: Encoding, dice: Floats) -> bool:
    """Returns whether the list must be scheduled again.

    Steps are of all sizes, since the chance of a break is steep in some places and flat in others.
    """
    die, values = dice[0] * (1 if len(problem.demands.amount) else 0.62), encoding.values
    size = (1 if dice[4] < 0.5 else -1) * 2 ** (5.5 * dice[5] - 4)
    if die < 0.16:
        _change_holds(moves, values, MARGIN if die < 0.11 else PATIENCE, size, dice)
    elif die < 0.55:
        _change_durations(moves, values, 2 if die < 0.3 else 3 if die < 0.4 else 1, size, dice)
    elif die < 0.65:
        _change_releases(moves, values, size, dice)
    else:
        _change_order(problem, moves, encoding, dice)
    return bool(die >= 0.3)
