"""The six algorithms under uncertainty, and the framework of section 4."""

import math
from collections import Counter
from itertools import combinations, pairwise

import numpy as np
import pytest
from msgspec.structs import replace

import riskplanner as rp
from benchmarks import job_shop_instances as generator
from riskplanner.model.results.objective import Objective
from riskplanner.model.uncertainty.distributions import Normal
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.overtaking import can_overtake
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.job_shop import SOLVERS
from riskplanner.solvers.job_shop.confidence import surely_achievable, surely_missed, upper_estimate
from riskplanner.solvers.job_shop.monte_carlo import Sample
from riskplanner.solvers.job_shop.orders import as_policy, order_by_rule
from riskplanner.solvers.job_shop.padding import bounding_paddings, q_values
from tests.builders import planners_project, project, random_project, random_shop, with_hazards
from tests.solvers.job_shop import brute

NAMES = [solver.name for solver in SOLVERS]
COMPLETE = ("bb-n", "bb-dq-l", "bb-i-bs")
FIVE_ACTIVITIES = project(
    {1: 1, 2: Normal(2, 0.5), 3: Normal(3, 0.5), 4: Normal(4, 0.5), 5: 5},
    [(1, 2), (2, 3), (4, 5)],
    {"m1": (1, {1: 1, 4: 1}), "m2": (1, {3: 1, 5: 1})},
)


def findings(result):
    return {each.name: each for each in result.findings}


@pytest.mark.parametrize("name", NAMES)
def test_the_papers_five_activities(name):
    result = rp.solve(FIVE_ACTIVITIES, name, max_steps=5000, scenarios=400_000, options={"samples": 20_000})
    assert set(result.plan.arcs) == {("1", "4"), ("3", "5")}
    assert (result.objective.name, result.objective.value) == ("p95", pytest.approx(12.16, abs=0.01))
    lower, upper = findings(result)["lower_bound"], findings(result)["upper_estimate"]
    assert (lower.label, lower.kind) == ("Lower bound (estimate)", "finish")
    assert lower.value == pytest.approx(11.95, abs=0.02)
    assert 12.163 < upper.value < 12.25


def check_against_brute_force(subject, seed, objectives):
    drawn = brute.search_sample(subject, seed, 60)
    makespans = [brute.makespan(subject, order, drawn) for order in brute.every_order(subject)]
    subject = replace(subject, deadline=float(np.min(np.median(makespans, axis=1))) * 1.01)
    for objective in map(Objective.parse, objectives):
        best = objective.sign * min(objective.sign * objective.value(each, subject.deadline) for each in makespans)
        for name in COMPLETE:
            result = rp.solve(
                subject,
                name,
                objective=objective.name,
                max_steps=10**7,
                seed=seed,
                scenarios=1,
                options={"samples": 60},
            )
            assert result.objective.search_value == pytest.approx(best, rel=1e-12)
            claim = (
                ("feasible", None) if can_overtake(Instance(subject)) else ("optimal", result.objective.search_value)
            )
            assert (result.status, result.objective.bound) == claim


@pytest.mark.parametrize(("seed", "orders"), [(0, 3), (1, 3), (2, 3), (3, 3), (4, 4)])
def test_complete_searches_match_brute_force_on_shops(seed, orders):
    objectives = ("p95", "p30", "mean", "on-time") if orders == 3 else ("p95",)
    check_against_brute_force(random_shop(seed, orders=orders), seed, objectives)


@pytest.mark.parametrize("seed", range(12))
def test_complete_searches_match_brute_force_with_any_resources_and_links(seed):
    check_against_brute_force(random_project(seed, jobs=5, plain_links=seed % 2 == 0), seed, ("p80", "mean"))


@pytest.mark.parametrize("seed", range(4))
def test_filters_do_as_well_as_the_best_order_that_is_shortest_on_padded_durations(seed):
    subject = generator.random_shop(3, 3, 1, seed=seed)
    drawn, orders = brute.search_sample(subject, seed, 100), list(brute.every_order(subject))
    lengths = np.array([brute.makespan(subject, order, drawn.mean(axis=1)) for order in orders])
    values = np.array([np.sort(brute.makespan(subject, order, drawn))[94] for order in orders])

    def found(name):
        options = {"samples": 100, "q": "q0"}
        return rp.solve(subject, name, max_steps=20_000, seed=seed, scenarios=1, options=options).objective.search_value

    shortest = values[lengths <= lengths.min() + 1e-9]
    assert values.min() - 1e-9 <= found("bb-tbs") <= shortest.min() + 1e-9
    assert values.min() - 1e-9 <= found("tabu-tbs") <= shortest.max() + 1e-9
    assert found("tabu-i-bs") == pytest.approx(values.min())


def test_for_the_mean_the_lower_bound_is_the_shortest_makespan_on_means_and_is_proved():
    subject = generator.random_shop(3, 3, 1, seed=7)
    means = brute.search_sample(subject, 0, 1000).mean(axis=1)
    shortest = min(brute.makespan(subject, order, means) for order in brute.every_order(subject))
    result = rp.solve(subject, "bb-tbs", objective="mean", max_steps=10_000)
    assert findings(result)["lower_bound"].label == "Lower bound"
    assert findings(result)["lower_bound"].value == pytest.approx(shortest)
    assert shortest - 1e-9 <= result.objective.bound < result.objective.search_value


def test_with_a_margin_the_order_with_the_least_upper_estimate_wins_and_nothing_is_proved():
    subject = generator.random_shop(3, 3, 1, seed=1)
    drawn = brute.search_sample(subject, 0, 1000)
    ascending = [np.sort(brute.makespan(subject, order, drawn)) for order in brute.every_order(subject)]
    result = rp.solve(subject, "bb-n", max_steps=10**6, options={"margin": 2})
    best = min(ascending, key=lambda each: (each[963], each.mean()))
    assert (result.status, result.objective.search_value) == ("feasible", pytest.approx(best[949]))


def test_no_order_is_simulated_twice(monkeypatch):
    simulated, makespans = Counter(), Sample.makespans
    subject = generator.random_shop(5, 5, 1, seed=0)
    rp.solve(subject, "tabu-i-bs", max_steps=1)  # which compiles, on a shop of its own

    def counting(self, order):
        simulated[frozenset(map(tuple, order.arcs.tolist()))] += 1
        return makespans(self, order)

    monkeypatch.setattr(Sample, "makespans", counting)
    rp.solve(subject, "tabu-i-bs", max_steps=15_000)
    assert len(simulated) > 20
    assert set(simulated.values()) == {1}


@pytest.mark.parametrize("seed", range(12))
def test_the_search_simulates_as_the_core_does(seed):
    subject = planners_project(seed, calendars=False)
    instance = Instance(replace(with_hazards(subject), jobs=subject.jobs), simplified=True)
    source, order = instance.source(seed, Stream.SEARCH), order_by_rule(instance, instance.planned)
    expected = outcomes(as_policy(instance, order), source, 200).makespan
    assert Sample(instance, source, 200).makespans(order) == pytest.approx(expected, rel=1e-12)


def test_implausibility_and_the_upper_estimate_lie_two_standard_errors_from_the_risk():
    makespans = np.arange(1.0, 1001)  # 2 * sqrt(0.05 * 0.95 / 1000) is 13.8 scenarios, to either side of 50
    assert [surely_achievable(makespans, time, 0.05, 2) for time in (963, 964)] == [False, True]
    assert [surely_missed(makespans, time, 0.05, 2) for time in (936, 937)] == [True, False]
    assert [upper_estimate(makespans, 0.05, margin) for margin in (0, 2, 10)] == [950, 964, 1000]


def test_q_values_of_table_2():
    instance = Instance(generator.random_shop(10, 10, 1, seed=0))
    low, high = 1.645 / math.sqrt(20), 1.645 / math.sqrt(10)
    expected = {"q0": 0, "q1": low, "q2": (low + high) / 2, "q3": high}
    assert q_values(instance, np.full(100, 3.0), 1.645) == pytest.approx(expected)
    ratios = [math.sqrt(1 + 0.8 * threes) / (1 + 0.2 * threes) for threes in range(11)]
    unevenness = sum(math.comb(10, threes) * ratio for threes, ratio in enumerate(ratios)) / 1024
    assert q_values(instance, np.tile([1.0, 3], 50), 1.645)["q3"] == pytest.approx(high * unevenness, rel=0.002)


def test_leaving_out_nearly_certain_jobs_raises_the_lower_bound_to_near_the_percentile():
    """All nine jobs are in series, so the makespan is normal with mean 190 and standard deviation 10.2."""
    laws = {"a": Normal(110, 10)} | dict.fromkeys("bcdefghi", Normal(10, 0.7))
    subject = project(laws, pairwise("abcdefgh"), {"m": (1, dict.fromkeys(laws, 1))})
    drawn = brute.search_sample(subject, 0, 50_000)
    mean, sd = drawn.mean(axis=1).sum(), np.sort(drawn.std(axis=1))
    for epsilon, uncertain in ((0, 9), (0.05, 8), (0.4, 1)):
        result = rp.solve(subject, "bb-n", max_steps=5000, options={"epsilon": epsilon, "samples": 50_000})
        lower = findings(result)["lower_bound"].value
        assert lower == pytest.approx(mean + 1.644854 * sd[-uncertain:].sum() / math.sqrt(uncertain))
    assert 190 + 1.645 * 9.9 < lower < 190 + 1.645 * 10.2


def test_no_padding_for_the_lower_bound_adds_more_to_a_path_than_the_score_allows():
    instance, paddings = Instance(generator.random_shop(3, 3, 1, seed=0)), 0
    for seed in range(10):
        sd = np.random.default_rng(seed).choice([0.1, 0.1, 1, 2, 9], 9)
        for q in bounding_paddings(instance, sd, 2, 1):
            paddings += 1
            for path in (list(each) for size in range(1, 7) for each in combinations(range(9), size)):
                assert sd[path] @ q[path] <= 2 * math.sqrt(sd[path] @ sd[path]) + 1e-9
    assert paddings > 25


def test_the_generator_keeps_a_shop_at_every_level_of_uncertainty():
    fixed, uncertain = (generator.random_shop(20, 20, level, seed=5) for level in (0, 0.5))
    assert [(job.duration, job.demands) for job in fixed.jobs] == [
        (job.duration.mean, job.demands) for job in uncertain.jobs
    ]
    assert {job.duration for job in fixed.jobs} <= set(range(1, 100))
    assert len({(job.id.split(".")[0], *job.demands) for job in fixed.jobs}) == 400
    shares = [job.duration.sd / job.duration.mean for job in uncertain.jobs]
    assert (max(shares), np.mean(shares)) == pytest.approx((0.5, 0.25), abs=0.02)


@pytest.mark.parametrize("name", ["bb-i-bs", "tabu-tbs"])
def test_hand_overs_meet_every_demand_and_pass_on_no_more_than_was_held(name):
    needs = {"a": 3, "b": 2, "c": 2.5, "d": 1.5 if name == "tabu-tbs" else 1}
    subject = project({job: Normal(5, 1) for job in needs}, resources={"crew": (3, needs)})
    taken, given = Counter(), Counter()
    for flow in rp.solve(subject, name, max_steps=100).plan.flows:
        taken[flow.taker] += flow.units
        given[flow.giver] += flow.units
    assert taken == needs
    assert all(units <= needs.get(giver, 3) for giver, units in given.items())


def test_with_maximum_lags_nothing_is_proved():
    subject = project({"a": 1, "b": 2, "c": 3}, [("a", "b", "FS", 0, 0)], {"m": (1, dict.fromkeys("abc", 1))})
    result = rp.solve(subject, "bb-n", max_steps=100)
    assert (result.status, result.objective.bound) == ("feasible", None)


def test_too_many_jobs_are_refused():
    with pytest.raises(rp.InputError, match="up to 1,000 jobs, and the project has 1,001; use auto-pos"):
        rp.solve(project(dict.fromkeys(range(1001), 1)), "bb-n")
