import math
from datetime import date

import pytest
from scipy import stats

import riskplanner as rp
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Job
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.paired_comparison import standings
from riskplanner.model.results.plans import JobList, PartialOrder, Preselective, Wait
from riskplanner.model.uncertainty.distributions import Exponential, Normal, Uniform
from riskplanner.model.uncertainty.hazards import Mitigation, Risk, Weather
from riskplanner.study.drivers import find_drivers, why_it_starts
from riskplanner.study.replaying import part_of
from riskplanner.study.seasons import by_start_month
from tests.builders import changed, dated, project


def test_criticality_of_two_parallel_jobs():
    drivers = find_drivers(rp.simulate(project({"a": Normal(20, 3), "b": Normal(18, 4)}), scenarios=200_000))
    expected = stats.norm.cdf(2 / 5)
    assert {job.id: job.criticality for job in drivers.jobs} == pytest.approx(
        {"a": expected, "b": 1 - expected}, abs=0.004
    )


def test_correlation_and_sensitivity_of_jobs_in_series():
    drivers = find_drivers(
        rp.simulate(project({"a": Normal(20, 3), "b": Normal(30, 4), "c": 0.1}, ["ab", "bc"]), scenarios=200_000)
    )
    assert [job.id for job in drivers.jobs] == ["b", "a", "c"]
    assert [value for job in drivers.jobs for value in job[3:]] == pytest.approx([0.8, 0.8, 0.6, 0.6, 0, 0], abs=0.005)


@pytest.mark.parametrize(("mitigated", "saved"), [(False, 6), (True, 2)])
def test_what_each_risk_and_its_mitigation_save(mitigated, saved):
    risks = (
        Risk(id="big", probability=0.5, adds=6, jobs=("a",), mitigation=Mitigation(adds=2)),
        Risk(id="idle", probability=0.5, adds=3, jobs=("b",)),
    )
    drivers = find_drivers(rp.simulate(project({"a": 10, "b": 1}, risks=risks, mitigated=mitigated)))
    assert [(each.id, each.saved, each.by_mitigation) for each in drivers.gains.risks] == [
        ("big", saved, 4),
        ("idle", 0, None),
    ]


@pytest.mark.parametrize("solver", ["lft", "cp-sat"])
def test_what_one_more_unit_saves(solver):
    needs = {"crane": (1, {"a": 1, "b": 1}), "van": (1, {"c": 1, "d": 1})}
    drivers = find_drivers(rp.solve(project({"a": 5, "b": 4, "c": 1, "d": 1}, resources=needs), solver, max_steps=100))
    assert [(each.id, each.saved) for each in drivers.resources] == [("crane", 4), ("van", 0)]


RIVALS = project({"a": Uniform(0, 4), "b": 1, "c": 1}, ["bc"], {"crane": (1, {"a": 1, "c": 1})})


@pytest.mark.parametrize(
    "plan",
    [
        None,
        PartialOrder(arcs=(("a", "c"),)),
        JobList(order=("a", "b", "c")),
        Preselective(waits=(Wait(job="c", any_of=("a",)),)),
    ],
)
def test_why_a_job_starts_when_it_does(plan):
    plan = plan or {"kind": "dispatch", "order": ["a", "b", "c"]}
    result = rp.simulate(RIVALS, plan)
    assert dict(why_it_starts(result, "c").shares) == pytest.approx(
        {"Resource: crane, from Job a": 0.75, "Link from Job b": 0.25}, abs=0.015
    )
    assert why_it_starts(result, "a").shares == [("Nothing: it starts at once", 1)]


def windy(monthly):
    return changed(
        dated({"a": 1, "b": 3}, ["ab"], calendar=None, weather=(Weather(id="wind", monthly=monthly),)),
        b={"weather": "wind"},
    )


def test_weather_as_a_reason_and_as_a_driver():
    result = rp.simulate(windy((0.6,) * 12))
    reasons = why_it_starts(result, "b")
    assert (dict(reasons.shares), reasons.lost_to_weather) == (
        pytest.approx({"Link from Job a": 0.6, "Weather: wind": 0.4}, abs=0.015),
        pytest.approx(2, abs=0.06),
    )
    assert find_drivers(result).gains.weather[0].saved == stats.nbinom(3, 0.6).ppf(0.8)


def test_the_finish_by_start_month():
    seasons = by_start_month(windy((0,) + (1,) * 11))
    assert (seasons[0].start, seasons[-1].start) == (date(2027, 3, 1), date(2028, 2, 1))
    assert [season.p80 for season in seasons] == [4] * 10 + [31 + 3, 4]


def test_the_finish_of_a_summary_and_of_a_job():
    rows = [
        Job(id="phase", duration=1),
        Job(id="a", duration=Uniform(0, 1)),
        Job(id="b", duration=Uniform(0, 1)),
        Job(id="long", duration=9),
    ]
    result = rp.simulate(with_outline(project({}), rows, [0, 1, 1, 0]), scenarios=100_000)
    assert [part_of(result, name).makespan.p80 for name in ("phase", "a")] == pytest.approx(
        [math.sqrt(0.8), 0.8], abs=0.004
    )
    assert part_of(result, "phase").last_job.finish == 0.5


def test_95_percent_intervals_cover_the_truth_about_95_percent_of_the_time():
    one = project({"a": Exponential(1), "b": Exponential(1)}, ["ab"], deadline=3)
    other = project({"a": Exponential(1), "c": Exponential(1), "d": 0.5}, ["ac", "cd"])
    truth, seeds, covered = (
        stats.gamma(2),
        1000,
        dict.fromkeys(("mean", "p50", "p80", "p95", "on time", "difference"), 0),
    )
    for seed in range(seeds):
        result = rp.simulate(one, scenarios=4000, seed=seed)
        makespan = result.makespan
        behind = standings([result, rp.simulate(other, scenarios=4000, seed=seed)], Objective.parse("p80"), None)[1]
        covered["mean"] += abs(makespan.mean - 2) <= 1.96 * makespan.mean_error
        covered["on time"] += abs(result.on_time - truth.cdf(3)) <= 1.96 * result.on_time_error
        covered["difference"] += abs(behind.behind - 0.5) <= behind.margin
        for percent in (50, 80, 95):
            covered[f"p{percent}"] += abs(
                makespan.percentile(percent) - truth.ppf(percent / 100)
            ) <= 1.96 * makespan.percentile_error(percent)
    assert {name: count / seeds for name, count in covered.items()} == pytest.approx(
        dict.fromkeys(covered, 0.95), abs=0.022
    )


def test_a_well_searched_fixed_order_does_not_hide_what_a_unit_saves(data):
    """The best plans of this job shop are far above its longest order, so some machine must be worth doubling."""
    shop = rp.load(data / "jobshop" / "ft10", uncertainty="pert:0.8,1.5")
    drivers = find_drivers(rp.solve(shop, "cp-sat", max_steps=1000, scenarios=500))
    assert drivers.resources[0].saved > 0
