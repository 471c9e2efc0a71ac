"""Simulated annealing on orders and holds, with a penalty on breaking maximum lags too often.

Every round has fresh scenarios, and more of them than the last: few are enough to find a good order, but it takes
many to tell how far a job must be held back.
"""

import math
from collections.abc import Iterator, Sequence
from copy import deepcopy

import networkx as nx
import numpy as np

from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import BLOCK, under_weather
from riskplanner.simulation.instance.arrays import Arcs, Ints
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.sampling.scenarios import Stream, sample
from riskplanner.solvers.auto.improver import between
from riskplanner.solvers.auto.leaderboard import safely_below
from riskplanner.solvers.auto.max_lags.moves import ALLOWED, DICE, DURATION, RELEASE, Encoding, Neighbourhood
from riskplanner.solvers.auto.max_lags.walk import CURRENT, FINISH, Aim, Sample, Walk, advance
from riskplanner.solvers.common.activity_lists import ActivityLists
from riskplanner.solvers.common.event_holds import cautions, spreads, usual_spread, with_holds, with_waits_as_arcs
from riskplanner.solvers.common.event_holds.regression import Caution, regression_for
from riskplanner.solvers.common.priority_rules import linked_order
from riskplanner.solvers.contract import Task

# Costs are shares of the makespan. Each pair is for the first round and the last.
_HEAT = (0.003, 0.0001)
_PENALTY = (2.0, 30.0)  # on the chance of a break, beyond a level of 5 %
_BOLD_UNTIL = 0.45
_FEWEST_BLOCKS, _MOST_BLOCKS, _MOST_CELLS = 4, 64, 500_000

#: A schedule's starts, and the durations that it is for.
Start = tuple[Floats, Floats]


def _groups(instance: Instance) -> Ints:
    """By job, the number of those that maximum lags and the links between their ends tie together, or -1."""
    links, lags = instance.links, instance.max_lags
    pairs = np.hstack(((links.tail, links.head), (lags.tail, lags.head), (lags.head, lags.tail))).T.tolist()
    tied = (members for members in nx.strongly_connected_components(nx.DiGraph(pairs)) if len(members) > 1)
    group = np.full(instance.size, -1)
    for number, members in enumerate(tied):
        group[list(members)] = number
    return group


def neighbourhood(task: Task, lists: ActivityLists) -> Neighbourhood:
    instance = task.instance
    spread = spreads(task) if instance.project.is_uncertain else instance.planned / 5
    shortest, floors = lists.on(np.zeros(instance.size)).durations, instance.links_only.not_before
    anchors, room = np.unique(instance.max_lags.tail), np.zeros((2, instance.size), np.int64)
    return Neighbourhood(spread, *usual_spread(spread), shortest, floors, anchors, _groups(instance), room)


def encodings(instance: Instance, moves: Neighbourhood, start: Start) -> Iterator[Encoding]:
    """Its list alone, with releases that make sure of its schedule, and with one group of jobs after another."""
    (starts, durations), group = start, moves.group
    first = np.full(group.max() + 2, np.inf)
    np.minimum.at(first, group, starts)
    turns = np.argsort(np.argsort(first, kind="stable"))[group] + 1
    turns[group < 0] = np.searchsorted(np.sort(first), starts[group < 0], side="right")
    apart = starts + turns * ((starts + durations).max() + 4 * moves.usual)
    allowed = np.where(moves.spread > 0, durations, instance.typical)
    for times, releases in ((starts, moves.floors), (starts, starts), (apart, apart * (group >= 0))):
        order, listed = linked_order(instance, times), np.maximum((durations, releases), (moves.shortest, moves.floors))
        for caution in cautions(allowed, moves.spread):
            yield Encoding(order, np.array([*listed, times, *caution]))


def _walk(task: Task, lists: ActivityLists, moves: Neighbourhood) -> Walk:
    instance, links = task.instance, task.exact.links_only
    current, trial = (Encoding(np.arange(instance.size), np.zeros((6, instance.size))) for _ in range(2))
    problem = lists.problem._replace(durations=trial.values[DURATION], not_before=trial.values[RELEASE])
    regression = regression_for(instance, moves.spread > 0)
    most = len(links.incoming.lag) + len(lists.room.chained.flow.giver) + len(regression.holds.lag)
    other, ends, calendar = np.zeros((3, most), np.int64)
    arcs = Arcs(np.zeros(instance.size + 1, np.int64), other, ends, np.zeros(most), calendar)
    policy = links._replace(order=links.order.copy(), incoming=arcs, not_before=links.not_before.copy())
    caution, own = Caution(*trial.values[ALLOWED:]), moves._replace(room=moves.room.copy())
    return Walk(problem, lists.room, caution, regression, own, current, trial, links, policy)


class LagAnnealing:
    """For one thread. Those of one task see the same scenarios in each round."""

    def __init__(self, task: Task, moves: Neighbourhood, tolerated: float, number: int) -> None:
        self._task, self._lists, self._tolerated = task, ActivityLists.of(task.instance), tolerated
        self._walk, self._random = (
            _walk(task, self._lists, moves),
            np.random.default_rng((task.seed % 2**64, 1, number)),
        )
        self._source, self._next_scenario = task.exact.source(task.seed, Stream.SEARCH), 0
        self._aim = Aim(0.0, 0.0, math.inf, 0.0, 0.0, 0.0, 0.0)

    @property
    def current(self) -> Encoding:
        return deepcopy(self._walk.current)

    def begin_round(self, progress: float, candidates: Sequence[Encoding], *, strict: bool = False) -> bool:
        """From the best of the candidates, if any has a schedule. If `strict`, with the last penalty and no heat."""
        lanes = self._draw(progress)
        if not self._aim.scale:
            self._aim = self._aim._replace(scale=1.0)
            if not any(self._cost(each) < math.inf for each in candidates):
                return False
            self._aim = self._aim._replace(scale=float(self._finishes.mean()) or 1.0)
        penalty = between(_PENALTY, 1 if strict else progress) * 0.05 / min(max(self._tolerated, 0.005), 0.05)
        level = safely_below(self._tolerated, lanes, 1)
        heat, bold = 0.0 if strict else between(_HEAT, progress), max(1 - progress / _BOLD_UNTIL, 0.0)
        self._aim = self._aim._replace(level=level, penalty=penalty, heat=heat, bold=bold)
        best = min(candidates, key=self._cost)
        self._cost(best)
        if self._task.objective.kind != "mean":
            self._aim_at_the_objective()
            self._cost(best)
        return True

    def try_moves(self, count: int) -> None:
        advance(self._walk, self._sample, self._aim, self._random.random((count, DICE)))

    def plan(self) -> PartialOrder:
        self._cost(self._walk.current)
        order = self._lists.plan(self._lists.room.chained)
        return with_waits_as_arcs(with_holds(self._task.exact, order, self._walk.regression.holds, self._source))

    def _draw(self, progress: float) -> int:
        """The weather is drawn for one block, so with it there is only one."""
        exact = self._task.exact
        most = min(max(_MOST_CELLS // (BLOCK * (exact.size + len(exact.max_lags.lag))), 2), _MOST_BLOCKS)
        blocks, lanes = int(between((min(_FEWEST_BLOCKS, most), most), min(1.2 * progress, 1) ** 2)), BLOCK
        if exact.project.has_weather or not exact.project.is_uncertain:
            blocks, lanes = 1, blocks * BLOCK // 2 if exact.project.is_uncertain else 1
        first, self._next_scenario = self._next_scenario, self._next_scenario + blocks * lanes
        durations = np.array([sample(self._source, lanes, first + block * lanes) for block in range(blocks)])
        times = np.zeros((2, exact.size, lanes))
        self._sample = Sample(durations, times[0], times[1], np.zeros((2, blocks, 4, lanes)), np.zeros((2, 4)))
        self._walk = self._walk._replace(policy=under_weather(self._walk.policy, self._source, lanes, first))
        return blocks * lanes

    @property
    def _finishes(self) -> Floats:
        return self._sample.measures[CURRENT, :, FINISH].ravel()

    def _cost(self, encoding: Encoding) -> float:
        """Makes it the current one."""
        self._walk.current.order[:], self._walk.current.values[:] = encoding
        return advance(self._walk, self._sample, self._aim, np.zeros((0, DICE)))

    def _aim_at_the_objective(self) -> None:
        """The finishes around the percentile, or the deadline, decide it."""
        task, finishes = self._task, self._finishes
        is_percentile = task.objective.kind == "percentile"
        chance = task.objective.percent / 100 if is_percentile else task.value(task.exact.working(finishes))
        decisive, width = float(np.quantile(finishes, chance)), float(finishes.std())
        self._aim = self._aim._replace(low=decisive - width, high=decisive + width)
