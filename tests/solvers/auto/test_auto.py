from itertools import permutations

import pytest

import riskplanner as rp
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.uncertainty.distributions import Discrete, Exponential, Pert, Uniform
from riskplanner.simulation.execution.run import outcomes
from tests.builders import EXAMPLES, project
from tests.solvers.robust_pos.lagged import batches


def test_it_finds_the_best_order_on_a_machine_where_planned_durations_mislead():
    tails = {"x": Pert(0, 1, 60), "y": 4, "z": 3}
    subject = project({"a": 3, "b": 3, "c": 3, **tails}, ["ax", "by", "cz"], {"m": (1, dict.fromkeys("abc", 1))})
    every = (PartialOrder(arcs=((a, b), (b, c))) for a, b, c in permutations("abc"))
    best = min(rp.simulate(subject, plan).makespan.p80 for plan in every)
    assert rp.solve(subject, "auto-pos", max_steps=1000).objective.value == best
    assert rp.solve(subject, "cp-sat", max_steps=1000).makespan.p80 > best + 5


@pytest.mark.parametrize("example", ["plant-shutdown", "machine-shop"])
def test_it_improves_on_the_rule_and_on_cp_sat(example):
    subject = rp.load(EXAMPLES / f"{example}.riskplan")
    p80 = {
        name: rp.solve(subject, name, max_steps=20_000).makespan.p80 for name in ("lft", "cp-sat", "auto", "auto-pos")
    }
    assert p80["auto"] < min(p80["lft"], p80["cp-sat"])
    assert p80["auto-pos"] < p80["cp-sat"]


def test_it_improves_a_priority_list_where_spread_is_high(data):
    subject = rp.load(data / "j60" / "j6013_1.sm", uncertainty="u2")
    result = rp.solve(subject, objective="mean", max_steps=20_000)
    assert result.plan.kind == "dispatch"
    assert result.makespan.mean < 0.985 * rp.simulate(subject).makespan.mean


def test_it_ends_at_once_when_resources_never_run_short():
    result = rp.solve(project({"a": Pert(1, 2, 5), "b": 3}, resources={"r": (2, {"a": 1, "b": 1})}), max_steps=10**9)
    assert (result.status, result.objective.bound) == ("optimal", result.objective.search_value)


def test_it_holds_a_job_back_further_than_planned_to_keep_a_maximum_lag():
    subject = project({"mix": 1, "pour": 1, "form": Pert(5, 6, 12)}, [("mix", "pour", "FS", 0, 1), ("form", "pour")])
    assert rp.solve(subject, "cp-sat", max_steps=500).lag_broken > 0.3
    assert rp.solve(subject, max_steps=500).lag_broken < 0.06


@pytest.mark.parametrize("risk", [0.1, 0.3])
def test_it_holds_a_job_back_no_further_than_the_accepted_chance_of_a_break_needs(risk):
    subject = project({"mix": 5, "pour": 1, "form": Uniform(10, 20)}, [("mix", "pour", "FS", 0, 1), ("form", "pour")])
    result = rp.solve(subject, objective="mean", max_steps=600, options={"lag_risk": risk})
    assert risk - 0.04 < result.lag_broken <= risk
    assert result.plan.not_before["mix"] == pytest.approx(20 - 10 * risk - 6, abs=0.4)


def test_it_lets_a_job_wait_for_another_where_that_is_better_than_a_date():
    subject = project({"mix": 1, "pour": 1, "form": Exponential(10)}, [("mix", "pour", "FS", 0, 1), ("form", "pour")])
    result = rp.solve(subject, objective="mean", max_steps=400)
    assert (result.plan.arcs, result.lag_broken) == ((("form", "mix"),), 0)
    assert result.makespan.mean == pytest.approx(12, abs=0.3)


def test_it_keeps_batches_within_their_hold_times():
    subject = batches(5)
    assert rp.solve(subject, "cp-sat", max_steps=100).lag_broken > 0.5
    result = rp.solve(subject, "auto-pos", max_steps=600)
    assert (result.lag_broken <= 0.05, result.notes) == (True, ())
    assert result.makespan.p80 < 0.6 * 5 * 19 * 1.07  # one batch after another


def test_it_says_so_where_no_plan_keeps_a_lag_often_enough():
    subject = project({"a": Uniform(0, 10), "b": 1, "c": Uniform(0, 30)}, ["ab", "cb", ("a", "b", "SS", None, 8)])
    result = rp.solve(subject, max_steps=300)
    assert result.lag_broken == pytest.approx(0.2, abs=0.015)
    assert "maximum lags in 95 %" in result.notes[0]


def test_its_first_plan_is_that_of_the_rule():
    subject = rp.load(EXAMPLES / "plant-shutdown.riskplan")
    assert rp.solve(subject, max_steps=1, scenarios=1).plan == rp.solve(subject, "lft", scenarios=1).plan


@pytest.mark.parametrize(("objective", "arc", "value"), [("mean", ("b", "a"), 22.7), ("p95", ("a", "b"), 105)])
def test_the_objective_decides_which_plan_wins(objective, arc, value):
    tails = {"x": Discrete((0, 100), (0.9, 0.1)), "y": 8}
    subject = project({"a": 5, "b": 5, **tails}, ["ax", "by"], {"m": (1, {"a": 1, "b": 1})})
    result = rp.solve(subject, "auto-pos", objective=objective, max_steps=500)
    assert (result.plan.arcs, result.objective.value) == ((arc,), pytest.approx(value, abs=0.8))


def test_plans_are_not_ranked_on_the_judges_scenarios():
    result = rp.solve(project({"a": Uniform(1, 9)}), objective="mean", scenarios=5, options={"samples": 5})
    assert result.objective.search_value != pytest.approx(result.objective.value)


def test_the_best_plans_run_off_on_a_sample_that_doubles(monkeypatch):
    counts = []

    def counted(policy, source, count):
        counts.append(count)
        return outcomes(policy, source, count)

    monkeypatch.setattr("riskplanner.solvers.auto.leaderboard.outcomes", counted)
    rp.solve(rp.load(EXAMPLES / "plant-shutdown.riskplan"), max_steps=200, scenarios=1, options={"samples": 10})
    assert [count for count in counts if count > 10][:9] == [20] * 3 + [40] * 3 + [80] * 3
