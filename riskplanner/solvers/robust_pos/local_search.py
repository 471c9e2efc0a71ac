"""Robust local search on activity lists, as a kernel that goes on from where it left off."""

from typing import NamedTuple

import numpy as np

from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Ints
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.solvers.common.activity_lists.decoding import Workspace, decode
from riskplanner.solvers.common.activity_lists.moves import place_ahead, push_ahead, swap_two
from riskplanner.solvers.common.serial_generation import ALL_PLACED, Problem
from riskplanner.solvers.robust_pos.bound import Rule, bound_makespan

CURRENT, TRIAL, CHOSEN, BEST = range(4)


class Walk(NamedTuple):
    """Four lists, each with its fitness (infinite without a schedule) and the job that could not be placed.

    Each move picks the best of so many `neighbours`, and leaves feasibility with the chance `daring`.
    """

    neighbours: int
    daring: float
    lists: Ints
    values: Floats
    stuck: Ints


def walk_from(order: Ints, *, non_linear: bool) -> Walk:
    """With the paper's settings: the extended search for the non-linear rule, and Lau's for the linear one."""
    neighbours, daring = (5, 0.8) if non_linear else (1, 0.01)
    return Walk(neighbours, daring, np.tile(order, (4, 1)), np.full(4, np.inf), np.full(4, ALL_PLACED))


@inlined
def _copy(walk: Walk, source: int, target: int) -> None:
    walk.values[target], walk.stuck[target] = walk.values[source], walk.stuck[source]
    for place in range(walk.lists.shape[1]):
        walk.lists[target, place] = walk.lists[source, place]


@inlined
def accepts(current: float, chosen: float, daring: float, die: float) -> bool:
    """A list that is no worse is taken, and one without a schedule now and then."""
    return chosen <= current or (chosen == np.inf and die < daring)


@kernel
def advance(problem: Problem, room: Workspace, rule: Rule, walk: Walk, first_step: int, dice: Floats) -> None:
    """Try a list for each row of three uniform `dice`. Step 0 tries the list that the walk starts from."""
    trial = walk.lists[TRIAL]
    for row in range(len(dice)):
        step, stuck = first_step + row, walk.stuck[CURRENT]
        _copy(walk, CURRENT, TRIAL)
        if stuck >= 0:
            push_ahead(problem.incoming, trial, stuck, place_ahead(problem.max_lags, trial, stuck, dice[row, 0]))
        elif step:
            swap_two(problem.incoming, problem.outgoing, trial, dice[row, 0], dice[row, 1])
        walk.stuck[TRIAL] = decode(problem, trial, room)
        walk.values[TRIAL] = bound_makespan(problem, room.chained, rule) if walk.stuck[TRIAL] == ALL_PLACED else np.inf
        if walk.values[TRIAL] < walk.values[BEST]:
            _copy(walk, TRIAL, BEST)
        if walk.values[TRIAL] <= walk.values[CHOSEN]:
            _copy(walk, TRIAL, CHOSEN)
        if step % walk.neighbours == 0:
            if accepts(walk.values[CURRENT], walk.values[CHOSEN], walk.daring, dice[row, 2]):
                _copy(walk, CHOSEN, CURRENT)
            walk.values[CHOSEN] = np.inf
