"""Improving plans of both kinds by simulation, and giving the time to those that lead.

Neither kind wins everywhere: a fixed order may when spread is low and resources are tight, and a priority list
does otherwise. So one of each sets out. The better goes on beside one that takes up what the other has found, and
the better of these two gets all cores for the rest.
"""

from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from riskplanner.model.results.plans import Plan
from riskplanner.model.results.statistics import Floats
from riskplanner.model.uncertainty.overrun import Factors
from riskplanner.simulation.execution.run import scenario_schedules
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.jit.threads import map_threads
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers import saa
from riskplanner.solvers.auto import depends_on_seasons, is_on_machines
from riskplanner.solvers.auto.deterministic.short_schedules import short_schedules
from riskplanner.solvers.auto.improver import Improver, Setting, team_size
from riskplanner.solvers.auto.leaderboard import Entry, Leaderboard
from riskplanner.solvers.auto.partial_orders.annealing import OrderAnnealing
from riskplanner.solvers.auto.partial_orders.machine_annealing import MachineAnnealing, is_job_shop
from riskplanner.solvers.auto.priority_lists.event_graph import EventProject
from riskplanner.solvers.auto.priority_lists.evolution import PriorityEvolution, Ranking
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.priority_rules import RULES, linked_order
from riskplanner.solvers.common.repair import searchable
from riskplanner.solvers.contract import Task
from riskplanner.solvers.monitor import Monitor

# The share of the budget for a short schedule. It grows where the makespan varies by less than the last figure.
_SHORTENING, _SHORTENING_ON_MACHINES, _MOST_SHORTENING, _CALM = 0.08, 0.25, 0.6, 0.025
# The share of the rest for an order that suits the seasons.
_SEASONS = 0.45
# The shares of the rest at which the stages end.
_STAGES, _STAGES_FOR_ORDERS = (0.25, 0.55, 1), (0.15, 0.6, 1)
# The run-off has the rest.
_RACE_ENDS = 0.95
# A round is at least so long, and so many times as long as it takes to score its plan.
_ROUND_SECONDS, _ROUND_TO_SCORING = 0.25, 15
# The first overtaking limits, in mean durations, of a list from the lft rule and of one from a schedule.
_LIMIT_BY_RULE, _LIMIT_BY_SCHEDULE = 4.0, 1.0


@dataclass
class _Runner:
    """`entry` is its latest plan."""

    improver: Improver
    entry: Entry | None = None


def _caution_under(overrun: Factors, task: Task, makespans: Floats) -> float:
    """A plan's own spread counts only by its share in the whole: the wider the overrun, the nearer to the mean."""
    if task.objective.kind == "mean":
        return 0.0
    chance = task.value(makespans) if task.objective.kind == "on-time" else task.objective.percent / 100
    whole = overrun.crossed(makespans).std()
    share = min(makespans.std() * overrun.values.mean() / whole, 1) if whole else 0
    return float(NormalDist().inv_cdf(min(max(chance, 0.02), 0.995)) * share)


class Race:
    def __init__(self, task: Task, monitor: Monitor, leaderboard: Leaderboard) -> None:
        self._task, self._monitor, self._leaderboard, self._instance = task, monitor, leaderboard, task.instance
        self._source, self._events = task.instance.source(task.seed, Stream.SEARCH), EventProject(task.instance)
        self._on_machines, self._count, self._began = is_on_machines(task.instance.project), 0, 0.0
        self._durations = self._padded_means()
        self._unit = float(self._durations[self._durations > 0].mean()) if self._durations.any() else 1.0

    def _padded_means(self) -> Floats:
        """Each mean with the job's share of the caution that a critical path needs, as Beck and Wilson pad them."""
        instance, setting = self._instance, self._setting()
        values = instance.quantiles((np.arange(200) + 0.5) / 200)
        means, planned = instance.with_hazards(values.mean(axis=1)), instance.planned
        on_a_path = max(setting.mean * np.count_nonzero(means) / (means.sum() or 1), 1)
        padded: Floats = means + max(setting.caution, 0) / on_a_path**0.5 * values.std(axis=1)
        in_proportion = np.allclose(padded * planned.sum(), planned * padded.sum(), rtol=0.02, atol=0)
        return planned if in_proportion and planned.any() else padded  # which are more often whole numbers

    def run(self, *, fixed_order: bool) -> None:
        monitor, instance, leaderboard = self._monitor, self._instance, self._leaderboard
        with_lists = self._events.fits
        calm = _CALM * leaderboard.leader.makespans.mean() / (leaderboard.leader.makespans.std() or 1e-9)
        share = (_SHORTENING_ON_MACHINES if self._on_machines else _SHORTENING) * max(calm, 1)
        until = monitor.progress + min(share, _MOST_SHORTENING)
        schedules = short_schedules(self._task, monitor, self._durations, min(until, _RACE_ENDS))
        schedules.sort(key=lambda starts: float((starts + self._durations).max()))
        for starts in schedules:
            if not monitor.interrupted:
                leaderboard.offer(chain(instance, starts, self._durations))
        if depends_on_seasons(instance.project) and not self._is_over:
            schedules.insert(0, self._mean_starts(self._order_for_seasons()))
        if self._is_over:
            return
        self._began, (first, second, last) = monitor.progress, _STAGES_FOR_ORDERS if fixed_order else _STAGES

        by_order = self._annealing(schedules[0])
        by_list = self._evolution(None) if with_lists else self._annealing(schedules[-1])
        self._stage([by_order, by_list], first)
        if self._is_over or by_order.entry is None or by_list.entry is None:
            return
        if fixed_order or not with_lists:
            other = schedules[-1] if self._on_machines else self._mean_starts(by_list.entry.plan)
            pair = [by_order, self._annealing(other)]
        else:
            pair = [self._best([by_order, by_list]), self._evolution(self._mean_starts(by_order.entry.plan))]
        self._stage(pair, second)
        if not self._is_over:
            self._stage([self._best(pair)], last)

    def _order_for_seasons(self) -> Plan:
        """By `saa-bb` on every core. Which jobs fall into which season is settled by larger moves than the race's."""
        task, monitor, solver = self._task, self._monitor, saa.SOLVERS[0]
        count, until = team_size(monitor), monitor.progress + _SEASONS * (_RACE_ENDS - monitor.progress)
        search, parts = solver.load(), [monitor.part(until, 1 / count) for _ in range(count)]
        tasks = [replace(task, seed=task.seed + number, options=solver.read_options({})) for number in range(count)]
        outcomes = map_threads(lambda number: search(tasks[number], parts[number]), range(count))
        monitor.steps += sum(part.steps for part in parts)
        entries = [self._leaderboard.score(outcome.plan) for outcome in outcomes if outcome.plan]
        for entry in entries:
            self._leaderboard.enter(entry)
        return min(entries, key=lambda entry: entry.rank).plan

    @property
    def _is_over(self) -> bool:
        return self._monitor.reached(_RACE_ENDS) or self._leaderboard.is_settled

    @staticmethod
    def _best(runners: list[_Runner]) -> _Runner:
        return min(runners, key=lambda runner: runner.entry.rank if runner.entry else (np.inf,))

    def _mean_starts(self, plan: Plan) -> Floats:
        plan = searchable(self._instance, self._task.exact, plan)
        return np.asarray(scenario_schedules(compile_plan(self._instance, plan), self._source, 32).start.mean(axis=1))

    def _setting(self, like: Entry | None = None) -> Setting:
        makespans, task, caution = (like or self._leaderboard.leader).makespans, self._task, 0.0
        mean, sd, deadline = float(makespans.mean()), float(makespans.std()), task.instance.project.deadline
        if task.overrun:
            caution = _caution_under(task.overrun, task, makespans)
        elif task.objective.kind == "percentile":
            caution = NormalDist().inv_cdf(task.objective.percent / 100)
        elif task.objective.kind == "on-time" and deadline is not None and sd > 0:
            caution = min(max((deadline - mean) / sd, -2.0), 2.5)
        self._count += 1
        return Setting(task.instance, self._source, (task.seed % 2**64, self._count), mean, sd, caution)

    def _annealing(self, starts: Floats) -> _Runner:
        kind = MachineAnnealing if self._on_machines and is_job_shop(self._instance) else OrderAnnealing
        return _Runner(kind(self._setting(), linked_order(self._instance, starts)))

    def _evolution(self, starts: Floats | None) -> _Runner:
        """From a schedule, or else from the lft rule."""
        times = RULES["lft"](self._instance, self._durations) if starts is None else starts
        limits = np.full(len(times), _LIMIT_BY_RULE if starts is None else _LIMIT_BY_SCHEDULE)
        return _Runner(PriorityEvolution(self._setting(), self._events, Ranking(times / self._unit, limits)))

    def _stage(self, runners: list[_Runner], share: float) -> None:
        """Until that share of the race. Further cores get copies of the runners, and the best copy goes on."""
        monitor, span = self._monitor, _RACE_ENDS - self._began
        originals = [runners[number % len(runners)] for number in range(team_size(monitor))]
        team = runners + [_Runner(each.improver.fork(self._setting(each.entry))) for each in originals[len(runners) :]]
        end = self._began + share * span
        while not self._is_over and (monitor.progress < end or team[0].entry is None):
            self._round(team, end)
        for runner in runners:
            best = self._best([each for each, original in zip(team, originals, strict=True) if original is runner])
            runner.improver, runner.entry = best.improver, best.entry

    def _round(self, team: list[_Runner], end: float) -> None:
        monitor, leaderboard, most_steps, until = self._monitor, self._leaderboard, 2**62, np.inf
        if monitor.max_steps is None:
            scoring = max(runner.entry.seconds if runner.entry else 0 for runner in team)
            seconds, last = max(_ROUND_SECONDS, _ROUND_TO_SCORING * scoring), end * monitor.time_limit - scoring
            until = monitor.seconds + seconds if monitor.seconds + 1.5 * seconds < last else last
        else:
            most_steps = min(monitor.max_steps // 16, int(end * monitor.max_steps - monitor.steps) // len(team)) + 1

        def work(runner: _Runner) -> tuple[int, Entry | None]:
            steps = 0
            while steps < most_steps and not monitor.interrupted and (not steps or monitor.seconds < until):
                progress = (monitor.progress - self._began) / (_RACE_ENDS - self._began)
                steps += runner.improver.advance(min(progress, 1), most_steps - steps)
            return steps, None if monitor.interrupted else leaderboard.score(runner.improver.plan())

        for runner, (steps, entry) in zip(team, map_threads(work, team), strict=True):
            monitor.steps += steps
            if entry is not None:
                runner.entry = entry
                runner.improver.aim_at(entry.makespans)
                leaderboard.enter(entry)
