"""Holds from events, in the plans of `auto`."""

import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.project.parts import Job
from riskplanner.model.time.calendars import WEEKDAYS, Calendar
from riskplanner.model.uncertainty.distributions import Exponential, Uniform
from tests.builders import changed, dated, link, project, random_project
from tests.checker.runs import Runs
from tests.solvers.robust_pos.lagged import batches

SAFEST = {"lag_risk": 0}


def test_a_hold_allows_for_the_longest_duration_of_the_job_on_the_way():
    """Mixing ends 7 after digging, and so waits at most 3 for forming."""
    links = [("dig", "form"), ("form", "pour"), ("mix", "pour", "FS", 0, 3)]
    subject = project({"dig": Exponential(10), "form": Uniform(8, 10), "mix": 4, "pour": 1}, links)
    result = rp.solve(subject, objective="mean", max_steps=200, options=SAFEST)
    (arc,) = result.plan.lagged_arcs
    assert (result.lag_broken, result.plan.not_before) == (pytest.approx(0, abs=0.002), {})
    assert 2.99 <= arc.lag <= 4
    assert result.makespan.mean == pytest.approx(20, abs=0.3)


def test_a_hold_passes_from_lag_to_lag_and_through_a_hand_over():
    links = [("dig", "lift"), ("heat", "mix", "FS", 0, 0), ("mix", "pour", "FS", 0, 0), ("dig", "pour")]
    durations = {"dig": Exponential(10), "lift": 6, "heat": 2, "mix": 3, "pour": 1}
    subject = project(durations, links, {"crane": (1, {"lift": 1, "pour": 1})})
    result = rp.solve(subject, "auto-pos", objective="mean", max_steps=200, scenarios=20, options=SAFEST)
    Runs(subject, 0, 20).check(result)
    free = rp.simulate(subject, ignore_resources=True, scenarios=20)
    assert (result.lag_broken, result.makespan.mean) == (0, pytest.approx(free.makespan.mean + 1))


def test_holds_are_tried_on_the_true_calendars():
    links = [("dig", "form"), ("form", "pour"), ("mix", "pour", "FS", 0, 2)]
    subject = dated({"dig": Uniform(1, 20), "form": 8, "mix": 4, "pour": 1}, links)
    subject = replace(subject, calendars=(*subject.calendars, Calendar(id="daily", workdays=WEEKDAYS)))
    subject = changed(subject, mix={"calendar": "daily"})
    result = rp.solve(subject, objective="mean", max_steps=100, scenarios=500, options=SAFEST)
    assert result.lag_broken == 0
    assert result.makespan.mean == pytest.approx(rp.simulate(subject, scenarios=500).makespan.mean, abs=0.5)


def test_it_finds_a_plan_where_only_short_durations_have_a_schedule():
    """The rule's plan lets c in between. With b straight after a, the lag is kept whenever a takes at most 2."""
    links = [("a", "b", "SS", 1, 2), ("a", "c", "SS", 0), ("c", "long")]
    subject = project({"a": Uniform(0, 10), "b": 1, "c": 5, "long": 30}, links, {"m": (1, dict.fromkeys("abc", 1))})
    assert rp.simulate(subject).lag_broken == 1
    assert rp.solve(subject, "cp-sat", max_steps=50).status == "infeasible"
    result = rp.solve(subject, max_steps=100)
    assert (result.status, result.lag_broken) == ("feasible", pytest.approx(1 - 0.2, abs=0.015))


def test_a_priority_list_keeps_a_lag_whose_later_end_needs_no_resources():
    plain = random_project(4, jobs=25, plain_links=True, durations=(Exponential(3), Exponential(8)))
    jobs = (*plain.jobs, Job(id="mix", duration=1), Job(id="pour", duration=0))
    links = (*plain.links, link(plain.jobs[12].id, "pour"), link("mix", "pour", max_lag=1))
    subject = replace(plain, jobs=jobs, links=links)
    result, by_rule = rp.solve(subject, max_steps=150, options={"samples": 500}), rp.simulate(subject)
    assert by_rule.lag_broken > 0.5
    assert (result.plan.kind, result.lag_broken <= 0.05) == ("dispatch", True)
    assert result.makespan.p80 <= by_rule.makespan.p80


def test_a_step_limit_gives_one_plan_on_any_number_of_threads(monkeypatch):
    plans = []
    for threads in "13":
        monkeypatch.setenv("RISKPLANNER_THREADS", threads)
        plans.append(rp.solve(batches(3), max_steps=80, scenarios=1).plan)
    assert plans[0] == plans[1]
    assert plans[0].lagged_arcs


def test_its_first_round_keeps_the_lags_of_many_batches():
    """Each batch breaks one but rarely under lesser holds, and two batches begin together."""
    assert (
        rp.solve(batches(40), "auto-pos", max_steps=12, scenarios=500, options=SAFEST | {"samples": 200}).lag_broken
        == 0
    )
