"""Replanning: the plan in force stays, unless the free search has found a clear gain, and then as much of it as can."""

from contextlib import suppress
from dataclasses import replace

import msgspec
import numpy as np

from riskplanner.model.results.in_force import PlanInForce
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.runs import Finding
from riskplanner.model.results.statistics import Floats
from riskplanner.model.validation.errors import InputError
from riskplanner.simulation.instance.arrays import Flags
from riskplanner.solvers.auto.leaderboard import Entry, Leaderboard
from riskplanner.solvers.auto.nearest import search as nearest
from riskplanner.solvers.auto.nearest.carrying import OldDates, carried_list, working_day
from riskplanner.solvers.auto.nearest.descent import approach, win_back
from riskplanner.solvers.auto.nearest.trials import Trials
from riskplanner.solvers.common import lists_with_arcs as lists
from riskplanner.solvers.common.repair import planned_starts
from riskplanner.solvers.contract import Outcome, Task
from riskplanner.solvers.monitor import Monitor

# A gain is clear from one working day on, but no less and no more than these shares of the time that is left.
_CLEAR_SHARES = (0.005, 0.03)
# A plan that has to change may lose this share of a clear gain, and has this share of the time to do so by few changes.
_STILL_LOST, _WINNING_BACK = 0.5, 0.4
# Of the time for a plan that stays, this share goes to letting one job after another give way.
_GIVING_WAY = 0.5


class Replanning:
    def __init__(self, task: Task, in_force: PlanInForce, leaderboard: Leaderboard, *, fixed_order: bool) -> None:
        """The plan in force enters the free search too."""
        self._task, self._in_force, self._leaderboard, instance = task, in_force, leaderboard, task.exact
        self._fixed_order, listed = fixed_order, carried_list(instance, in_force)
        stays_fixed = fixed_order or isinstance(in_force.plan, PartialOrder)
        self._carried = leaderboard.score(lists.as_a_fixed_order(instance, listed) if stays_fixed else listed)
        if self._carried.broken < 1:
            leaderboard.enter(self._carried)

    def choose(self, monitor: Monitor) -> None:
        task, leaderboard, instance = self._task, self._leaderboard, self._task.exact
        self._free = free = leaderboard.leader
        if len(self._carried.makespans) != len(free.makespans):  # the run-off has taken more scenarios
            self._carried = leaderboard.score(self._carried.plan)
        carried = self._carried
        self._old = old = OldDates(instance, self._in_force, carried.plan, float(free.makespans.mean()))
        clear = float(np.clip(working_day(instance), *np.multiply(_CLEAR_SHARES, old.left)))
        is_sound = (carried.late, carried.rank[0]) <= (free.late, free.rank[0]) and carried.broken < 1
        self._stays = is_sound and nearest.loss_of(task, carried, free) <= clear
        if self._stays:
            leaderboard.prefer(carried)
        best = leaderboard.leader
        fixed_order = self._fixed_order or (self._stays and isinstance(best.plan, PartialOrder))
        trials = nearest.trials_for(task, monitor, best.plan, old.deviation, fixed_order=fixed_order)
        if monitor.interrupted or not self._moved(best).any() or not nearest.begin(trials, best.plan, leaderboard):
            return
        if self._stays:
            allowed = nearest.allowance(task, leaderboard)
            self._give_way(trials, allowed)
            approach(trials, allowed)
        else:
            allowed = _STILL_LOST * clear
            self._change_little(trials, allowed)
        nearest.confirm(task, trials, leaderboard, allowed)
        if self._stays and self._moved_soon(leaderboard.leader).sum() > self._moved_soon(carried).sum():
            leaderboard.prefer(carried)

    def _give_way(self, trials: Trials, allowed: float) -> None:
        """A job that is new, or has grown or slipped, lets all those go first whose old dates it is in the way of."""
        instance, old = trials.instance, self._old
        for job in np.argsort(self._starts(self._carried), kind="stable").tolist():
            if trials.monitor.reached(_GIVING_WAY):
                return
            current, others = trials.current, lists.rivals(instance, job)
            starts, finishes = (instance.working(times[:, 0].copy()) for times in current.planned[1:])
            pushed = old.moved(starts) & (starts > starts[job]) & (old.starts < finishes[job] - old.same)
            if len(others := others[pushed[others]]) and not instance.started[job]:
                arcs = tuple((other, instance.project.jobs[job].id) for other in instance.ids(others))
                with suppress(InputError):  # one of them follows it
                    rules = msgspec.structs.replace(current.rules, start_arcs=(*current.rules.start_arcs, *arcs))
                    if (tried := trials.candidate(rules, current.priority)).deviation < current.deviation:
                        trials.attempt(tried, allowed)

    def _change_little(self, trials: Trials, allowed: float) -> None:
        """From both sides: improving the plan in force, and making the best plan more like it."""
        instance, from_the_best, monitor = trials.instance, trials.state, trials.monitor
        listed = lists.as_a_list(instance, self._carried.plan)
        start = trials.candidate(listed, lists.ranks(instance, listed))
        trials.attempt(start, np.inf)
        if trials.current is start:
            trials.monitor = monitor.part(_WINNING_BACK)
            win_back(trials, allowed)
            monitor.steps, trials.monitor = monitor.steps + trials.monitor.steps, monitor
        improved, trials.state = trials.state, from_the_best
        nearest.prune(trials, start.priority, allowed)
        if improved[1] <= allowed and improved[0].deviation < trials.current.deviation:
            trials.state = improved
        nearest.descend(trials, allowed)

    def _starts(self, entry: Entry) -> Floats:
        return self._task.exact.working(planned_starts(self._task.exact, entry.plan))

    def _moved(self, entry: Entry) -> Flags:
        return self._old.moved(self._starts(entry))

    def _moved_soon(self, entry: Entry) -> Flags:
        return self._moved(entry) & self._old.is_near(self._starts(entry))

    def reported(self, outcome: Outcome) -> Outcome:
        """With what was kept, and what that cost."""
        chosen, old, project = self._leaderboard.leader, self._old, self._task.exact.project
        moved, near = self._moved(chosen), old.is_near(self._starts(chosen))
        reordered = old.open & (np.abs(self._starts(chosen) - self._starts(self._carried)) > old.same)
        more, gained = (max(a.rank[1] - b.rank[1], 0.0) for a, b in ((chosen, self._free), (self._carried, chosen)))
        is_chance = self._task.objective.kind == "on-time"
        unit = "chance on time" if is_chance else project.unit

        def count(name: str, label: str, jobs: Flags) -> Finding:
            return Finding(name=name, label=label, value=float(jobs.sum()))

        def gain(name: str, label: str, value: float) -> Finding:
            return Finding(name=name, label=f"{label}, in {unit}", value=value, kind="share" if is_chance else "number")

        findings = (
            count("starts_kept", "Starts kept from the plan in force", old.open & ~moved),
            count("starts_moved", "Starts moved", moved),
            count("starts_moved_unchanged", "Starts that move if the plan stays as it is", self._moved(self._carried)),
            count("starts_reordered", "Starts that differ for a change of the plan", reordered),
            count("near_starts_kept", "Near-term starts kept", near & ~moved),
            count("near_starts_moved", "Near-term starts moved", near & moved),
            count("free_starts_moved", "Starts that a free search moves", self._moved(self._free)),
            Finding(name="near_term", label=f"The near term, in {project.unit}", value=old.horizon),
            gain("replanning_gain", "Gained by changing the plan", 0.0 if self._stays else gained),
            gain("free_search_gain", "A free search gains more", more),
        )
        return replace(outcome, findings=(*outcome.findings, *findings))
