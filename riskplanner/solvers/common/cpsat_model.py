"""The shortest schedule for fixed durations, by CP-SAT."""

import math
import threading
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from riskplanner.model.results.runs import Status
from riskplanner.model.results.statistics import Floats
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.arrays import ArcList, floats, lags_for
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.jit.threads import thread_count
from riskplanner.solvers.common.chaining import chain
from riskplanner.solvers.common.lower_bounds import resource_users
from riskplanner.solvers.common.precedence import release_dates, start_lags
from riskplanner.solvers.common.priority_rules import dispatched, rule_order
from riskplanner.solvers.monitor import Monitor

# A step, in CP-SAT's deterministic time, which is about a second's work to the unit.
_STEP = 0.001
_MOST_TICKS = 100_000


class FixedSchedule(NamedTuple):
    """`bound` is a proved lower bound on the makespan. Nothing is proved where values had to be rounded."""

    status: Status
    starts: Floats | None
    bound: float | None


class _Scale(NamedTuple):
    """CP-SAT takes whole numbers: values times `factor`."""

    factor: float
    exact: bool

    def up(self, value: float) -> int:
        return math.ceil(value * self.factor - 1e-7)

    def down(self, value: float) -> int:
        return math.floor(value * self.factor + 1e-7)


def _scale_for(values: Floats) -> _Scale:
    """The smallest factor that makes all values whole, or failing that a fine grid."""
    sizes, denominator = np.unique(np.abs(values)).tolist(), 1
    for size in sizes:
        fraction = Fraction(size).limit_denominator(10_000)
        denominator = math.lcm(denominator, fraction.denominator)
        if abs(fraction - Fraction(size)) > 1e-12 * size or denominator > 10_000:
            return _Scale(10.0 ** math.floor(math.log10(_MOST_TICKS / max(sizes[-1], 1e-100))), exact=False)
    return _Scale(denominator, exact=True)


class _Model:
    def __init__(self, instance: Instance, durations: Floats) -> None:
        self.model = cp_model.CpModel()
        links, max_lags = (arcs._replace(lag=lags_for(arcs, durations)) for arcs in (instance.links, instance.max_lags))
        floors = release_dates(instance, durations)
        self.time = _scale_for(np.concatenate((durations, links.lag, max_lags.lag, floors)))
        self.exact = self.time.exact
        self._lengths = [self.time.up(duration) for duration in durations.tolist()]
        # No job need start after the sum of all that can push it.
        pushes = np.abs(links.lag).sum() + np.abs(max_lags.lag).sum() + floors.max()
        horizon = sum(self._lengths) + self.time.up(pushes) + instance.size
        self.starts = [
            self.model.new_int_var(floor, floor if pinned else horizon, "")
            for floor, pinned in zip(map(self.time.up, floors.tolist()), instance.pinned.tolist(), strict=True)
        ]
        self.makespan = self.model.new_int_var(0, horizon, "")
        for start, length in zip(self.starts, self._lengths, strict=True):
            self.model.add(self.makespan >= start + length)
        for gap, lag in self._gaps(links):
            self.model.add(gap >= self.time.up(lag))
        for gap, lag in self._gaps(max_lags):
            self.model.add(gap <= self.time.up(lag))  # rounded as a minimum is, since the two may be equal
        self._limit_resources(instance)
        self.model.minimize(self.makespan)
        self._horizon = horizon

    def keep_chainable(self, instance: Instance) -> None:
        """No job that needs resources finishes before one has started that precedes it and needs some too.

        A lead allows that, but the job might then hand over to its own predecessor, which few fixed orders can.
        """
        reached = [self.model.new_int_var(0, self._horizon, "") for _ in self.starts]
        for tail, head in zip(instance.links.tail.tolist(), instance.links.head.tolist(), strict=True):
            self.model.add(reached[head] >= reached[tail])
        for job in np.flatnonzero(np.diff(instance.demands.first) * self._lengths).tolist():
            self.model.add_linear_constraint(reached[job] - self.starts[job], 0, self._lengths[job] - 1)

    def _gaps(self, arcs: ArcList) -> list[tuple[cp_model.LinearExpr, float]]:
        """The time between the ends that each arc joins, and its lag, which is rounded apart from the durations."""
        offsets = start_lags(arcs._replace(lag=0 * arcs.lag), floats(self._lengths)).astype(int)
        rows = zip(arcs.tail.tolist(), arcs.head.tolist(), offsets.tolist(), arcs.lag.tolist(), strict=True)
        return [(self.starts[head] - self.starts[tail] - offset, lag) for tail, head, offset, lag in rows]

    def _limit_resources(self, instance: Instance) -> None:
        lengths = np.array(self._lengths)
        intervals = {
            job: self.model.new_fixed_size_interval_var(self.starts[job], self._lengths[job], "")
            for job in np.unique(instance.demands.owners).tolist()
        }
        for jobs, needs, units, _ in resource_users(instance):
            timed = lengths[jobs] > 0
            scale = _scale_for(np.append(needs[timed], units))
            self.exact &= scale.exact
            capacity = scale.down(units)
            amounts = [min(scale.up(amount), capacity) for amount in needs[timed].tolist()]
            users = [intervals[job] for job in jobs[timed].tolist()]
            if sum(sorted(amounts)[:2]) > capacity:
                self.model.add_no_overlap(users)
            else:
                self.model.add_cumulative(users, amounts, capacity)

    def hint(self, starts: Floats, makespan: float) -> None:
        for variable, start in zip(self.starts, starts.tolist(), strict=True):
            self.model.add_hint(variable, self.time.up(start))
        self.model.add_hint(self.makespan, self.time.up(makespan))


class _Reporter(cp_model.CpSolverSolutionCallback):
    def __init__(self, report: Callable[[float], None]) -> None:
        super().__init__()
        self._report = report

    def on_solution_callback(self) -> None:
        self._report(self.objective_value)


def rounded(durations: Floats) -> Floats:
    """To two digits of a typical one, since CP-SAT is fastest on small whole numbers."""
    typical = np.median(durations[durations > 0]) if durations.any() else 1.0
    return durations.round(1 - int(np.floor(np.log10(typical))))


def shortest_schedule(
    instance: Instance,
    durations: Floats,
    monitor: Monitor,
    *,
    seed: int,
    until: float = 1.0,
    report: Callable[[float], None] = lambda _makespan: None,
    known: Floats | None = None,
    overtaking: Instance | None = None,
) -> FixedSchedule:
    """Search until the monitor's progress reaches `until`, from the `known` starts of a schedule if there is one.

    Without maximum lags there always is a schedule. With them, one is preferred that `chain` can reproduce,
    given the same `overtaking`.
    """
    has_max_lags = len(instance.max_lags.lag) > 0
    if known is None and not has_max_lags:
        known = dispatched(instance, rule_order(instance, "lft", durations), durations)
    if known is not None:
        report(float((known + durations).max()))

    def search(starts: Floats | None, report: Callable[[float], None], *, chainable: bool) -> FixedSchedule:
        if monitor.expired:
            return FixedSchedule("unknown" if starts is None else "feasible", starts, None)
        model = _Model(instance, durations)
        if chainable:
            model.keep_chainable(instance)
        makespan, factor = math.inf if starts is None else float((starts + durations).max()), model.time.factor
        if starts is not None:
            model.hint(starts, makespan)
        solver = _solver(monitor, seed, until)
        answer = _solve(solver, model.model, monitor, _Reporter(lambda ticks: report(min(ticks / factor, makespan))))
        monitor.steps += math.ceil(solver.deterministic_time / _STEP)
        return _found(model, solver, answer, starts, makespan)

    starts_before_predecessor = (start_lags(instance.links, durations) < 0).any()
    if not (has_max_lags and instance.has_conflicts and starts_before_predecessor):
        return search(known, report, chainable=False)
    chainable = search(known, report, chainable=True)
    free = search(chainable.starts, lambda _makespan: None, chainable=False)  # only this one proves anything
    if overtaking and free.starts is not None:
        plan = chain(instance, free.starts, durations, overtaking=overtaking)
        if (schedules(compile_plan(instance, plan), durations).start[:, 0] <= free.starts + 1e-9).all():
            return free
    return free if chainable.starts is None else FixedSchedule("feasible", chainable.starts, free.bound)


def _found(
    model: _Model, solver: cp_model.CpSolver, answer: cp_model.CpSolverStatus, starts: Floats | None, makespan: float
) -> FixedSchedule:
    """The better of the solver's schedule and the one with the given `starts`."""
    factor, solved = model.time.factor, answer in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    if solved and solver.objective_value / factor <= makespan:
        starts = floats([solver.value(start) for start in model.starts]) / factor
    if starts is None:
        return FixedSchedule("infeasible" if answer == cp_model.INFEASIBLE and model.exact else "unknown", None, None)
    bound = solver.best_objective_bound / factor if model.exact and solved else None
    return FixedSchedule("optimal" if answer == cp_model.OPTIMAL and model.exact else "feasible", starts, bound)


def _solver(monitor: Monitor, seed: int, until: float) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.catch_sigint_signal = False
    solver.parameters.linearization_level = 0  # linear relaxations cost more than they prune here
    if monitor.max_steps is None:
        # One worker searches the tree, and the others neighbourhoods of the best schedule.
        solver.parameters.num_workers = max(thread_count(), 2)
        if thread_count() < 8:
            solver.parameters.subsolvers.append("no_lp")
        solver.parameters.max_time_in_seconds = max(until * monitor.time_limit - monitor.seconds, 0.001)
    else:
        solver.parameters.num_workers = 1
        solver.parameters.max_deterministic_time = max(until * monitor.max_steps - monitor.steps, 1) * _STEP
    return solver


def _solve(
    solver: cp_model.CpSolver, model: cp_model.CpModel, monitor: Monitor, reporter: _Reporter
) -> cp_model.CpSolverStatus:
    done = threading.Event()

    def pass_on_stop() -> None:
        # Again and again, since a stop that is sent before the search has begun is lost.
        while not done.wait(0.02):
            if monitor.interrupted:
                solver.stop_search()

    watcher = threading.Thread(target=pass_on_stop, name="riskplanner-stop")
    watcher.start()
    try:
        return solver.solve(model, reporter)
    finally:
        done.set()
        watcher.join()
