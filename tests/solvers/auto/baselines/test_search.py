"""`auto` with the objective stability, and the buffers that it rests on."""

from itertools import permutations

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.optimize import linprog

import riskplanner as rp
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.model.uncertainty.hazards import Disruption
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.auto.baselines import search as baseline
from riskplanner.solvers.common.buffering import Buffering, mean_cost
from riskplanner.study.deadlines import deadline_curve
from tests import twins
from tests.builders import (
    EXAMPLES,
    changed,
    dated,
    one_machine,
    planners_project,
    project,
    random_project,
    with_hazards,
)


def least_cost(subject, arcs, lengths, chances):
    """By linear programming over planned and actual starts. `arcs` are places, finish to start."""
    size, count, planned = *lengths.shape, Instance(subject).planned
    rates, unit = np.array([job.delay_cost for job in subject.jobs]), np.eye(size * (count + 1))
    rows, limits = [], []
    for scenario, durations in enumerate([planned, *lengths.T]):
        rows += [unit[scenario * size + tail] - unit[scenario * size + head] for tail, head in arcs]
        limits += [-durations[tail] for tail, _ in arcs]
        rows += [unit[job] - unit[scenario * size + job] for job in range(size)]
        limits += [0] * size
    bounds = [(0, subject.deadline - duration) for duration in planned] + [(0, None)] * (size * count)
    return linprog(np.concatenate((-rates, np.outer(chances, rates).ravel())), rows, limits, bounds=bounds).fun


def with_slack(subject, factor):
    return replace(subject, deadline=factor * rp.solve(subject, "cp-sat", max_steps=50, scenarios=1).last_job.finish)


@pytest.mark.parametrize("seed", range(3))
def test_gradient_descent_comes_within_a_percent_of_the_linear_programme(seed):
    subject = with_slack(random_project(seed, jobs=7, plain_links=True, durations=[Uniform(0, 4), Uniform(1, 9)]), 1.15)
    instance, plan = Instance(subject), rp.solve(subject, "cp-sat", max_steps=50).plan
    buffering, policy = Buffering(instance, subject.deadline), compile_plan(instance, plan)
    frame, blocks = buffering.frame_of(policy), buffering.lengths(policy, instance.source(0, Stream.SEARCH), 1)
    starts = buffering.improved(frame, buffering.spread_out(frame), blocks, 600, (0.1, 0.001))
    best = least_cost(subject, list(zip(frame.tail, frame.head, strict=True)), blocks[0], np.full(128, 1 / 128))
    assert best - 1e-6 <= mean_cost(frame, starts, blocks) <= 1.01 * best


@pytest.mark.parametrize("seed", range(3))
def test_on_one_machine_auto_finds_the_best_of_all_orders_and_its_general_method_comes_close(seed, monkeypatch):
    subject = one_machine(seed, jobs=4, slack=0.2)
    planned, columns, chances = Instance(subject).planned, [], []
    for place, job in enumerate(subject.jobs):
        length = job.disruption.length
        for value, chance in [(length, 1)] if length == 3 else zip(length.values, length.probabilities, strict=True):
            columns.append(planned + value * (np.arange(4) == place))
            chances.append(job.disruption.weight * chance)
    arcs = ([(order[k], order[k + 1]) for k in range(3)] for order in permutations(range(4)))
    best = min(least_cost(subject, each, np.array(columns).T, np.array(chances) / sum(chances)) for each in arcs)
    assert rp.solve(subject, objective="stability", max_steps=300).stability_cost == pytest.approx(best)
    monkeypatch.setattr(baseline, "is_one_machine", lambda _: False)
    assert best - 1e-6 <= rp.solve(subject, objective="stability", max_steps=300).stability_cost <= 1.03 * best


@pytest.mark.parametrize("seed", range(12))
def test_a_baseline_keeps_links_capacities_and_deadline_and_is_its_own_schedule(seed):
    subject = with_slack(random_project(seed, jobs=10), 1.25)
    result = rp.solve(subject, objective="stability", max_steps=40, scenarios=50)
    starts = {row.job: row.start for row in result.schedule}
    assert starts == pytest.approx(result.plan.not_before, abs=1e-6)
    assert result.last_job.finish <= subject.deadline + 1e-6
    assert twins.violations(subject, twins.by_job(subject, Instance(subject).planned), starts) == []


@pytest.mark.parametrize("seed", range(6))
def test_calendars_progress_and_hazards_are_taken(seed):
    subject = with_slack(with_hazards(planners_project(seed, calendars=seed % 2)), 3)
    result = rp.solve(subject, objective="stability", max_steps=40, scenarios=200)
    assert (len(result.plan.not_before), result.stability_cost >= 0) == (len(subject.jobs), True)


def test_the_planned_starts_keep_maximum_lags():
    subject = replace(rp.load(EXAMPLES / "batch-process.riskplan"), deadline=60)
    rows = {row.job: row for row in rp.solve(subject, objective="stability", max_steps=300).schedule}
    waits = [
        rows[link.successor].start - rows[link.predecessor].finish - link.max_lag
        for link in subject.links
        if link.max_lag
    ]
    assert max(waits) <= 1e-6


def test_a_step_limit_gives_the_same_baseline_on_any_number_of_threads(monkeypatch):
    subject, plans = with_slack(random_project(5, jobs=12), 1.2), []
    for threads in ("1", "3"):
        monkeypatch.setenv("RISKPLANNER_THREADS", threads)
        plans.append(rp.solve(subject, objective="stability", max_steps=100).plan)
    assert plans[0] == plans[1]


def test_a_deadline_shorter_than_the_work_is_refused_with_the_shortest_possible():
    subject = project({"a": Uniform(2, 4), "b": 4}, (), {"crew": (1, {"a": 1, "b": 1})}, deadline=6)
    with pytest.raises(rp.InputError, match=r"deadline \(6\) is shorter than the work; the shortest possible is 7"):
        rp.solve(subject, objective="stability", max_steps=100)
    with pytest.raises(rp.InputError, match="needs a deadline"):
        rp.solve(replace(subject, deadline=None), objective="stability")


def test_the_cost_of_one_disruption_is_exact_and_that_of_several_is_simulated():
    subject = changed(
        project(dict.fromkeys("abc", 2), ["ab", "bc"]),
        c={"delay_cost": 3},
        **{job: {"disruption": Disruption(length=Uniform(0, 2))} for job in "ab"},
    )
    plan = PartialOrder(arcs=(), not_before={"a": 0, "b": 3, "c": 5})
    # If a is struck, b and c are late by max(0, L - 1), which is 1/4 on average. If b is, c is late by L.
    assert rp.simulate(subject, plan, scenarios=5).stability_cost == pytest.approx((4 / 4 + 3) / 2, abs=1e-6)
    both = rp.simulate(replace(subject, disrupted_jobs=2), plan, scenarios=200_000)
    assert both.stability_cost == pytest.approx(4 / 4 + 3, abs=0.02)
    assert [row.buffer for row in both.schedule] == [0, 1, 0]


def test_with_several_calendars_a_late_start_is_counted_in_working_time():
    subject = dated({"a": Uniform(1, 3), "b": 1, "c": 1}, ["ab"])
    plan = PartialOrder(arcs=(), not_before={"a": 0, "b": 2, "c": 0})
    costs = [rp.simulate(each, plan).stability_cost for each in (subject, changed(subject, c={"calendar": "six"}))]
    assert costs == pytest.approx([0.25, 0.25], abs=0.01)


def test_the_deadline_curve_follows_the_closed_form():
    """With a buffer of x after a job that takes 0 to 8, the next is late by (4 - x)^2 / 16 on average."""
    subject = project({"a": Uniform(0, 8), "b": 1}, ["ab"], deadline=7)
    result = rp.solve(subject, objective="stability", max_steps=10, scenarios=100_000)
    curve = deadline_curve(result)
    assert (curve.deadlines, curve.own, curve.costs[2]) == ([5, 6, 7, 8, 9], 2, result.stability_cost)
    assert curve.costs == pytest.approx([(9 - deadline) ** 2 / 16 for deadline in curve.deadlines], abs=0.015)
