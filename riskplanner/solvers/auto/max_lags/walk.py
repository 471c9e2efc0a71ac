"""The annealing's kernel: it decodes each move, and runs it on the true calendars, block by block of scenarios.

A move is given up after the first block that shows it to be clearly worse, so a large sample costs little.
"""

import math
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import TIME_TOLERANCE, Floats
from riskplanner.simulation.calendars.calendar_time import is_mixed, shift
from riskplanner.simulation.execution.forward_pass import forward_pass
from riskplanner.simulation.execution.run import last_finish
from riskplanner.simulation.instance.arrays import FROM_START, RELATIVE, TO_FINISH, Arcs, Policy, Times
from riskplanner.simulation.jit.decorators import inlined, kernel, leaf
from riskplanner.simulation.jit.intrinsics import later
from riskplanner.simulation.measures.max_lags import overrun
from riskplanner.solvers.auto.max_lags.moves import START, Encoding, Neighbourhood, make_move
from riskplanner.solvers.common.activity_lists.decoding import Workspace, decode
from riskplanner.solvers.common.activity_lists.moves import place_ahead, push_ahead
from riskplanner.solvers.common.chaining.chains import ResourceFlow
from riskplanner.solvers.common.event_holds.regression import Caution, Holds, Regression, regress
from riskplanner.solvers.common.serial_generation import ALL_PLACED, Problem

CURRENT, TRIAL = range(2)
#: What is measured in a scenario. `HARM` is 0 or, with a broken lag, 1 and a little for by how much.
LOSS, BROKEN, HARM, FINISH = range(4)
# So many times a job that cannot be placed is pushed ahead, before the move is given up.
_REPAIRS = 1
# Of the anchors' mean start, so that none is held for nothing.
_IDLING = 0.003


class Aim(NamedTuple):
    """The loss is a share of `scale`. Finishes from `low` to `high` decide the objective, and so count double.

    Breaking a lag in more than the `level` of scenarios costs the `penalty`. While the search is `bold`, up to 1, it
    also counts by how much lags are broken, and is the hotter the more it pays for them.
    """

    scale: float
    low: float
    high: float
    level: float
    penalty: float
    heat: float
    bold: float


class Walk(NamedTuple):
    """`problem` and `caution` are views of the `trial`, and `policy` has room for its network beside the `links`."""

    problem: Problem
    room: Workspace
    caution: Caution
    regression: Regression
    moves: Neighbourhood
    current: Encoding
    trial: Encoding
    links: Policy
    policy: Policy


class Sample(NamedTuple):
    """`durations` are by block. `measures` are those of the current encoding and the trial, and `means` their means."""

    durations: Floats
    start: Floats
    finish: Floats
    measures: Floats
    means: Floats


@inlined
def _add(arcs: Arcs, head: int, tail: int, ends: int, lag: float, calendar: int) -> float:
    """Returns a number that tells this arc from others."""
    arc = arcs.first[head + 1]
    arcs.other[arc], arcs.ends[arc], arcs.lag[arc], arcs.calendar[arc] = tail, ends, lag, calendar
    arcs.first[head + 1] = arc + 1
    return (lag + 1.37 + 0.71 * ends) * math.sqrt(head + 2.3) / (tail + 7.9)


@leaf
def _assemble(links: Policy, flow: ResourceFlow, holds: Holds, policy: Policy) -> float:
    """Fill in the policy, and return a number that tells it from others."""
    own, arcs, mark = links.incoming, policy.incoming, 0.0
    for job in range(len(policy.order)):
        policy.order[job], arcs.first[job + 1] = holds.order[job], arcs.first[job]
        for arc in range(own.first[job], own.first[job + 1]):
            _add(arcs, job, own.other[arc], own.ends[arc], own.lag[arc], own.calendar[arc])
        linked = arcs.first[job + 1]
        for entry in range(flow.first[job], flow.end[job]):
            is_new = flow.giver[entry] >= 0
            for arc in range(linked, arcs.first[job + 1]):
                is_new &= arcs.other[arc] != flow.giver[entry]
            mark += _add(arcs, job, flow.giver[entry], 0, 0.0, 0) if is_new else 0.0
        for arc in range(holds.first[job], holds.first[job + 1]):
            mark += _add(arcs, job, holds.tail[arc], holds.ends[arc], holds.lag[arc], 0)
        until = holds.until[job]
        until = shift(links.calendars, 0, 0.0, until, False) if until > 0 and is_mixed(links.calendars) else until
        policy.not_before[job] = max(links.not_before[job], until)
        mark += until / (job + 3.1)
    return mark


@leaf
def _measure(policy: Policy, moves: Neighbourhood, times: Times, aim: Aim, measures: Floats) -> None:
    lags, over, loss, finish = policy.max_lags, measures[HARM], measures[LOSS], measures[FINISH]
    last_finish(times.finish, finish)
    for lane in range(len(finish)):
        over[lane], loss[lane] = 0.0, (finish[lane] + min(max(finish[lane], aim.low), aim.high)) / 2
    for arc in range(len(lags.lag)):
        if is_mixed(policy.calendars) or lags.ends[arc] >= RELATIVE:
            for lane in range(len(finish)):
                over[lane] += overrun(policy, times, arc, lane)
        else:
            first = (times.start if lags.ends[arc] & FROM_START else times.finish)[lags.tail[arc]]
            last, lag = (times.finish if lags.ends[arc] & TO_FINISH else times.start)[lags.head[arc]], lags.lag[arc]
            for lane in range(len(finish)):
                over[lane] += later(last[lane] - first[lane] - lag - TIME_TOLERANCE * (last[lane] + 1), 0.0)
    for job in moves.anchors:
        for lane in range(len(finish)):
            loss[lane] += _IDLING / len(moves.anchors) * times.start[job, lane]
    for lane in range(len(finish)):
        measures[BROKEN, lane] = over[lane] > 0
        over[lane] = (over[lane] > 0) + 0.3 * aim.bold * over[lane] / (over[lane] + 3 * moves.usual)
        loss[lane] /= aim.scale


@inlined
def _excess(aim: Aim, means: Floats) -> float:
    excess = means[BROKEN] - aim.level
    return float(aim.penalty * excess * means[HARM] / means[BROKEN]) if excess > 0 else 0.0


@leaf
def _is_hopeless(sample: Sample, aim: Aim, blocks: int, most: float) -> bool:
    """Estimates the trial's means from its differences to the current encoding in so many blocks."""
    measures, means, count = sample.measures, sample.means, blocks * sample.measures.shape[3]
    squares, discordant = 0.0, 0.0
    for row in range(FINISH):
        total = 0.0
        for block in range(blocks):
            for lane in range(measures.shape[3]):
                change = measures[TRIAL, block, row, lane] - measures[CURRENT, block, row, lane]
                total += change
                squares += change**2 * (row == LOSS)
                discordant += change**2 * (row == HARM)
        means[TRIAL, row] = means[CURRENT, row] + total / count
    squares -= count * (means[TRIAL, LOSS] - means[CURRENT, LOSS]) ** 2
    cost, excess = means[TRIAL, LOSS], _excess(aim, means[TRIAL])
    error = math.sqrt(max(squares, 0) + aim.penalty**2 * discordant * (excess > 0)) / count
    return bool(cost + excess - 1.2 * error * math.sqrt(1 - blocks / measures.shape[1]) > most)


@inlined
def _copy(source: Encoding, target: Encoding) -> None:
    for job in range(len(source.order)):
        target.order[job] = source.order[job]
        for row in range(len(source.values)):
            target.values[row, job] = source.values[row, job]


@leaf
def _accept(sample: Sample) -> None:
    for row in range(sample.measures.shape[2]):
        sample.means[CURRENT, row] = sample.means[TRIAL, row]
        for block in range(sample.measures.shape[1]):
            for lane in range(sample.measures.shape[3]):
                sample.measures[CURRENT, block, row, lane] = sample.measures[TRIAL, block, row, lane]


@kernel
def advance(walk: Walk, sample: Sample, aim: Aim, dice: Floats) -> float:
    """Try a move for each row of `dice`, and return the cost arrived at.

    With no rows, the current encoding is measured afresh and left decoded. It costs infinity if it has no schedule.
    """
    problem, room, policy, trial, means = walk.problem, walk.room, walk.policy, walk.trial, sample.means
    blocks, mark, is_decoded = len(sample.durations), np.nan, False
    if not len(dice):
        sample.measures[CURRENT], means[CURRENT] = 0.0, 0.0
    for row in range(max(len(dice), 1)):
        _copy(walk.current, trial)
        most, reordered, stuck = np.inf, False, ALL_PLACED
        if len(dice):
            excess = _excess(aim, means[CURRENT])
            most = means[CURRENT, LOSS] + excess - aim.heat * (1 + 4 * aim.bold * excess) * math.log(1 - dice[row, 7])
            reordered = make_move(problem, walk.moves, trial, dice[row])
        for _ in range(1 + _REPAIRS * reordered if reordered or not is_decoded else 0):
            if stuck >= 0:
                place = place_ahead(problem.max_lags, trial.order, stuck, dice[row, 6])
                push_ahead(problem.incoming, trial.order, stuck, place)
            stuck = decode(problem, trial.order, room)
            if stuck < 0:
                break
        is_decoded = not reordered
        if stuck != ALL_PLACED:
            if len(dice):
                continue
            return np.inf
        regress(problem, room.chained, room.schedule.start, walk.caution, walk.regression)
        own, hopeless = _assemble(walk.links, room.chained.flow, walk.regression.holds, policy), False
        for block in range(0 if own == mark else blocks):
            times = Times(sample.durations[block], sample.start, sample.finish)
            if len(policy.waits.members.other):
                sample.start[:] = np.inf
            forward_pass(policy, policy.workability, times)
            _measure(policy, walk.moves, times, aim, sample.measures[TRIAL, block])
            is_due = not block & (block + 1) or block + 1 == blocks  # after 1, 2, 4, and so on
            hopeless = is_due and _is_hopeless(sample, aim, block + 1, most)
            if hopeless:
                break
        if not hopeless:
            for job in range(len(trial.order)):
                trial.values[START, job] = room.schedule.start[job]
            _copy(trial, walk.current)
            if own != mark:
                _accept(sample)
            mark, is_decoded = own, True
    return float(means[CURRENT, LOSS] + _excess(aim, means[CURRENT]))
