"""Improving the sequences of a job shop by simulated annealing on scenarios.

A move swaps two neighbours on a machine that lie on the critical path of one of the scenarios. Only what comes
after them is worked out again, in ticks of 16 bits, which makes this many times as fast as chaining a list.
"""

import math
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.instance.arrays import Flags, Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.jit.decorators import inlined, kernel
from riskplanner.simulation.jit.search_intrinsics import at, follow_32, put
from riskplanner.simulation.sampling.scenarios import sample
from riskplanner.solvers.auto.improver import Improver, Setting, between, small_setting
from riskplanner.solvers.common.chaining import chain

Ticks = NDArray[np.uint16]

# For the start and the end of the search. Heat is a share of the makespan, divided by the root of the jobs.
_HEAT, _LANES = (0.06, 0.0045), (64, 512)
_MOVES_TO_A_SAMPLE = 600
_MOVES_TO_A_STEP = 10
_AT_BLOCK_ENDS = 0.8


class Shop(NamedTuple):
    """By job, its neighbours in its order and on its machine; the number of jobs stands for none.

    `sequence` has each job after those before it, and `place` is the inverse. `lasts` are the orders' last jobs.
    """

    previous: Ints
    before: Ints
    after: Ints
    sequence: Ints
    place: Ints
    lasts: Ints


class Sample(NamedTuple):
    """Each job has two rows of `finish`, of which `row` names the one that counts. `work` is room for a move."""

    duration: Ticks
    finish: Ticks
    row: Ints
    work: Ints
    moving: Flags


def is_job_shop(instance: Instance) -> bool:
    """Plain chains of jobs, each on one machine at most, with no dates and no weather."""
    links, demands, policy = instance.links, instance.demands, instance.links_only
    plain = not (links.ends.any() or links.lag.any() or policy.not_before.any() or policy.finish_floor.any())
    single = max(np.diff(policy.incoming.first).max(), np.diff(demands.first).max()) <= 1
    machines = np.all(2 * demands.amount > demands.capacity[demands.resource])
    return bool(plain and single and machines and not instance.project.has_weather)


def in_ticks(durations: Floats, tick: float) -> Sample:
    jobs, lanes = durations.shape
    ticks, finish = np.minimum(durations / tick + 0.5, 2**16 - 1), np.zeros((2 * jobs + 2, lanes), np.uint16)
    rows, work = 2 * np.arange(jobs + 1), np.zeros(jobs, np.int64)
    return Sample(ticks.astype(np.uint16), finish, rows, work, np.zeros(jobs + 1, np.bool_))


@inlined
def _run_from(shop: Shop, given: Sample, first: int, caution: float) -> float:
    """Work the finishes from that place on into the jobs' other rows, and return the score."""
    jobs, lanes = given.duration.shape
    for place in range(first, jobs):
        job = at(shop.sequence, place)
        own = at(given.row, job) ^ 1
        put(given.row, job, own)
        one, other = at(given.row, at(shop.previous, job)) * lanes, at(given.row, at(shop.before, job)) * lanes
        for lane in range(0, lanes, 32):
            follow_32(given.finish, own * lanes + lane, one + lane, other + lane, given.duration, job * lanes + lane)
    makespan, total, squares = given.finish[2 * jobs + 1], 0, 0
    makespan[:] = 0
    for job in shop.lasts:
        own = at(given.row, job)
        for lane in range(0, lanes, 32):  # the row before is all zeros
            last = (2 * jobs + 1) * lanes + lane
            follow_32(given.finish, last, last, own * lanes + lane, given.finish, last - lanes)
    for lane in range(lanes):
        time = at(makespan, lane)
        total, squares = total + time, squares + time * time
    return float((total + caution * math.sqrt(lanes * squares - total * total)) / lanes)


@inlined
def _critical_pair(shop: Shop, given: Sample, dice: Floats) -> int:
    """The later of two neighbours on a machine in a scenario's critical path, or -1.

    Mostly at either end of a block, since a swap inside it leaves that path as long as it was.
    """
    none, lanes = given.duration.shape
    lane, job, count, was_on_machine = int(dice[0] * lanes), shop.lasts[0], 0, False
    for other in shop.lasts:
        job = other if given.finish[given.row[other], lane] > given.finish[given.row[job], lane] else job
    later = none
    while job != none:
        previous, before = at(shop.previous, job), at(shop.before, job)
        on_machine = (
            before != previous and given.finish[given.row[before], lane] > given.finish[given.row[previous], lane]
        )
        if on_machine and (not was_on_machine or dice[1] > _AT_BLOCK_ENDS):
            given.work[count], count = job, count + 1
        elif was_on_machine and not on_machine and given.work[count - 1] != later:
            given.work[count], count = later, count + 1
        later, job, was_on_machine = job, before if on_machine else previous, on_machine
    return int(given.work[int(dice[2] * count)]) if count else -1


@inlined
def _relink(shop: Shop, early: int, late: int) -> None:
    head, tail = shop.before[early], shop.after[late]
    shop.after[head], shop.before[late], shop.after[late] = late, head, early
    shop.before[early], shop.after[early], shop.before[tail] = late, tail, early


@inlined
def _swap(shop: Shop, given: Sample, early: int, late: int) -> bool:
    """False, with nothing changed, if that closes a loop. The sequence as it was is left in `given.work`."""
    first, last, moving = shop.place[early], shop.place[late], given.moving
    _relink(shop, early, late)
    for place in range(first, last + 1):
        job = given.work[place] = shop.sequence[place]
        moving[job] = place == first or moving[shop.previous[job]] or moving[shop.before[job]]
    closes_loop, filled = moving[late], first
    for wanted in (False, True):
        for place in range(first, first if closes_loop else last + 1):
            if moving[given.work[place]] == wanted:
                shop.sequence[filled], shop.place[given.work[place]] = given.work[place], filled
                filled += 1
    for place in range(first, last + 1):
        moving[given.work[place]] = False
    if closes_loop:
        _relink(shop, late, early)
    return not closes_loop


@kernel
def anneal_machines(shop: Shop, given: Sample, dice: Floats, caution: float, heat: float) -> float:
    """Try a move for each row of four uniform dice, and return the score."""
    jobs, score = len(shop.sequence), np.inf
    for row in range(-1, len(dice)):
        late = _critical_pair(shop, given, dice[row]) if row >= 0 else 0
        early = shop.before[late]
        first, last = (shop.place[early], shop.place[late]) if row >= 0 and late >= 0 else (0, 0)
        if row >= 0 and (late < 0 or not _swap(shop, given, early, late)):
            continue
        tried = _run_from(shop, given, first, caution)
        if tried <= score - heat * math.log(1 - dice[row, 3]):
            score = tried
            continue
        for place in range(first, jobs):
            put(given.row, at(shop.sequence, place), at(given.row, at(shop.sequence, place)) ^ 1)
        for place in range(first, last + 1):
            shop.sequence[place], shop.place[given.work[place]] = given.work[place], place
        _relink(shop, late, early)
    return score


class MachineAnnealing(Improver):
    def __init__(self, setting: Setting, order: Ints) -> None:
        """For a project that `is_job_shop`. `order` must respect the links."""
        super().__init__(setting)
        instance, none = setting.instance, setting.instance.size
        previous, before, after = np.full((3, none + 1), none)
        previous[instance.links.head] = instance.links.tail
        machine = np.full(none, -1)
        machine[instance.demands.users] = instance.demands.resource
        for each in np.unique(instance.demands.resource):
            queue = order[machine[order] == each]
            before[queue[1:]], after[queue[:-1]] = queue[:-1], queue[1:]
        lasts = np.setdiff1d(np.arange(none), instance.links.tail)
        self.shop = Shop(previous, before, after, order.copy(), np.argsort(order), lasts)

    def fork(self, setting: Setting) -> "MachineAnnealing":
        return MachineAnnealing(setting, self.shop.sequence)

    def advance(self, progress: float, most_steps: int) -> int:
        setting, jobs = self.setting, self.setting.instance.size
        moves = min(_MOVES_TO_A_SAMPLE, _MOVES_TO_A_STEP * most_steps)
        heat, count = between(_HEAT, progress), 32 * max(round(min(between(_LANES, progress), 200_000 / jobs) / 32), 1)
        tick = (1.5 * setting.mean + 10 * setting.sd) / 2**16 or 1
        given = in_ticks(sample(setting.source, count, self.fresh_scenarios(count)), tick)
        heat = heat * setting.mean / tick / jobs**0.5
        anneal_machines(self.shop, given, self.random.random((moves, 4)), setting.caution, heat)
        return moves // _MOVES_TO_A_STEP

    def plan(self) -> PartialOrder:
        """The places in the sequence are a feasible schedule for durations of 1."""
        return chain(self.setting.instance, self.shop.place.astype(float), np.ones(self.setting.instance.size))


@cache
def compile_kernels() -> None:
    MachineAnnealing(small_setting(), np.arange(2)).advance(0, 1)
