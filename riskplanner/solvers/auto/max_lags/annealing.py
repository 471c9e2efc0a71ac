"""Simulated annealing on orders, waits and hold-back times, with a penalty on breaking maximum lags too often.

Every round has fresh scenarios, and more of them than the last: few are enough to find a good order, but it takes
many to tell how far a job must be held back.
"""

import math
from typing import NamedTuple

import numpy as np

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import run, scenario_schedules, under_weather
from riskplanner.simulation.instance.arrays import Ints, Times
from riskplanner.simulation.measures.max_lags import overruns
from riskplanner.simulation.sampling.scenarios import Stream, sample
from riskplanner.solvers.auto.improver import between
from riskplanner.solvers.auto.leaderboard import Leaderboard, safely_below
from riskplanner.solvers.auto.max_lags.neighbourhood import Encoding, Neighbourhood, Solution, decoded
from riskplanner.solvers.common.activity_lists import ActivityLists
from riskplanner.solvers.common.priority_rules import linked_order
from riskplanner.solvers.contract import Task

# Costs are shares of the makespan. Each pair is for the first round and the last.
_HEAT = (0.003, 0.0001)
_PENALTY = (2.0, 30.0)  # on the chance of a break, beyond a level of 5 %
_CLUTTER = 1e-4  # for each wait and hold, so that none stays that does nothing
_STRETCHES = (1.1, 1.2, 1.35, 1.5, 1.75, 2, 3, 5)  # of time, for cautious plans to start from
_FALL_BACK = 0.5  # the progress from which those may take over
_FEWEST_LANES, _MOST_LANES, _MOST_CELLS = 128, 8192, 250_000

#: A schedule's starts, and the durations that it is for.
Start = tuple[Floats, Floats]


class Trial(NamedTuple):
    """On the round's scenarios: the chance of breaking each lag, and the jobs that their holds hold back."""

    solution: Solution
    cost: float
    broken: Floats
    held: Ints


class LagAnnealing:
    def __init__(self, task: Task, lists: ActivityLists, leaderboard: Leaderboard, starts: list[Start]) -> None:
        """Sets out from the best of some schedules."""
        instance, exact = task.instance, task.exact
        self.task, self._lists, self._tolerated = task, lists, leaderboard.tolerated
        self._random = np.random.default_rng((task.seed % 2**64, 1))
        self._source, self._next_scenario = exact.source(task.seed, Stream.SEARCH), 0
        self._scale = float((starts[0][0] + starts[0][1]).max()) or float(leaderboard.ideal.makespans.mean()) or 1.0
        _, begin, end = scenario_schedules(instance.links_only, instance.source(task.seed, Stream.SEARCH), 256)
        spread = (end - begin).std(axis=1) if instance.project.is_uncertain else instance.planned / 5
        self._moves = Neighbourhood(instance, np.where(spread > 1e-9 * self._scale, spread, 0), self._random)
        none = np.zeros(instance.size)
        encodings = (
            Encoding(linked_order(instance, times), durations, none, none, (), instance.links_only)
            for times, durations in starts
        )
        self._starts = [solution for encoding in encodings if (solution := decoded(lists, exact, encoding))]
        spaced = [self._moves.spaced_out(solution, stretch) for solution in self._starts[:1] for stretch in _STRETCHES]
        self._cautious = [solution for encoding in spaced if (solution := decoded(lists, exact, encoding))]
        self._latest: list[Solution] = []
        self._rounds = 0

    @property
    def has_plan(self) -> bool:
        return bool(self._starts)

    def begin_round(self, progress: float) -> None:
        exact = self.task.exact
        most = min(max(_MOST_CELLS // (exact.size + len(exact.max_lags.lag)), 2 * _FEWEST_LANES), _MOST_LANES)
        lanes = int(between((_FEWEST_LANES, most), min(1.2 * progress, 1))) if exact.project.is_uncertain else 1
        duration = sample(self._source, lanes, self._next_scenario)
        self._times = Times(duration, np.empty_like(duration), np.empty_like(duration))
        self._workability = under_weather(exact.links_only, self._source, lanes, self._next_scenario).workability
        self._next_scenario += lanes
        self._level = safely_below(self._tolerated, lanes, 1)
        penalty = between(_PENALTY, progress if self._rounds else 1)
        self._penalty = penalty * 0.05 / min(max(self._tolerated, 0.005), 0.05)
        self._heat = between(_HEAT, progress)
        self._rounds += 1
        if self._rounds == 2:  # the first round gave a plan to fall back on, but seldom one that leads to the best
            self._cautious, self._latest = self._cautious + self._latest, []
        cautious = self._cautious if self._rounds == 1 or progress > _FALL_BACK else []
        self._current = min(map(self._tried, self._latest + self._starts + cautious), key=lambda trial: trial.cost)
        self._latest = [self._current.solution]

    def try_move(self) -> None:
        solution = self._changed(self._current)
        if solution is not None:
            trial = self._tried(solution)
            if trial.cost <= self._current.cost - self._heat * math.log(1 - self._random.random()):
                self._current, self._latest = trial, [solution]

    def plan(self) -> PartialOrder:
        return self._current.solution.plan(self._lists, self._current.held)

    def _changed(self, current: Trial) -> Solution | None:
        solution, moves, die = current.solution, self._moves, self._random.random()
        if die < 0.25:
            return moves.other_margins(solution)
        if die < 0.35:
            encoding = moves.other_waits(solution, current.broken)
        elif die < 0.55:
            encoding = moves.other_releases(solution)
        elif die < 0.75 or not self.task.instance.has_conflicts:
            encoding = moves.other_durations(solution.encoding)
        else:
            encoding = moves.other_order(solution.encoding)
        return encoding and decoded(self._lists, self.task.exact, encoding)

    def _tried(self, solution: Solution) -> Trial:
        exact, times, holds = self.task.exact, self._times, solution.holds
        holds[exact.started] = 0
        for job in np.flatnonzero(holds > 0).tolist() if exact.clock.mixed else ():
            holds[job] = exact.clock.from_working(holds[job], finish=False)
        floors = solution.network.not_before
        policy = solution.network._replace(not_before=np.maximum(floors, holds), workability=self._workability)
        run(policy, times)
        held = np.flatnonzero(holds > floors)
        if not exact.clock.mixed:  # where a job may start later than its hold, and yet because of it
            held = held[times.start[held].min(axis=1) <= holds[held]]
        breaks = overruns(policy, times) > 0
        broken = breaks.mean(axis=1)
        # Where nearly every scenario breaks some lag, it is still progress to break fewer.
        excess = max(breaks.any(axis=0).mean() - self._level, 0)
        excess += 0.3 * max(broken.sum() - 1, 0) * (excess > 0)
        clutter = _CLUTTER * (len(held) + len(solution.encoding.waits))
        loss = self._loss(exact.working(times.finish.max(axis=0)))
        return Trial(solution, loss + self._penalty * excess + clutter, broken, held)

    def _loss(self, makespans: Floats) -> float:
        """The objective, and a little of the mean, which shows the way where the objective is flat."""
        objective = self.task.objective
        value = objective.sign * self.task.value(makespans)
        if objective.kind == "on-time":
            return 0.3 * value + 0.3 * float(makespans.mean()) / self._scale
        return (0.9 * value + 0.1 * float(makespans.mean())) / self._scale
