import math

import pytest
from msgspec.structs import replace
from scipy import stats

import riskplanner as rp
from riskplanner.model.uncertainty.distributions import Normal, Pert, Uniform, planned
from riskplanner.reports.driver_texts import gain_tornado
from riskplanner.study import replaying
from riskplanner.study.gains import find_gains
from tests.builders import changed, planners_project, project, with_hazards

Z80 = stats.norm.ppf(0.8)
SERIES = project({"a": Normal(20, 3), "b": Normal(30, 4), "c": 2, "idle": Uniform(0, 9)}, ["ab", "bc"])


def test_what_each_of_two_normal_jobs_in_series_gains():
    gains = find_gains(rp.simulate(SERIES, scenarios=200_000))
    assert [(each.id, each.saved, each.margin) for each in gains.durations] == [
        ("b", pytest.approx(Z80 * (5 - 3), abs=0.03), None),
        ("a", pytest.approx(Z80 * (5 - 4), abs=0.03), None),
    ]
    assert gains.together == pytest.approx(Z80 * 5, abs=0.03)


def test_a_parallel_job_takes_back_most_of_the_gain():
    gains = find_gains(rp.simulate(project({"a": Uniform(0, 1), "b": Uniform(0, 1)}), scenarios=200_000))
    assert [each.saved for each in gains.durations] == pytest.approx([math.sqrt(0.8) - 0.8] * 2, abs=0.003)


@pytest.mark.parametrize("seed", range(6))
def test_a_gain_is_what_fixing_that_duration_and_running_again_shows(seed):
    subject = planners_project(seed)
    subject = replace(
        subject, jobs=tuple(replace(j, duration=Pert(1, 2, 7)) if j.duration else j for j in subject.jobs)
    )
    subject = with_hazards(subject) if seed % 2 else subject
    result, jobs = rp.simulate(subject, scenarios=300), {job.id: job for job in subject.jobs}
    gains = find_gains(result).durations
    fixed = [changed(subject, **{each.id: {"duration": planned(jobs[each.id].duration)}}) for each in gains]
    again = [result.makespan.p80 - rp.simulate(each, result.plan, scenarios=300).makespan.p80 for each in fixed]
    assert gains
    assert [each.saved for each in gains] == pytest.approx(again, abs=1e-6)


def test_on_few_scenarios_the_margin_covers_the_truth_about_19_times_in_20(monkeypatch):
    monkeypatch.setattr(replaying, "_BUDGET", 300 * 4 * 4 * 20)
    found = [find_gains(rp.simulate(SERIES, scenarios=400, seed=seed)) for seed in range(100)]
    truth = {"a": Z80, "b": 2 * Z80}
    covered = [abs(each.saved - truth[each.id]) <= each.margin for gains in found for each in gains.durations]
    assert {gains.scenarios for gains in found} == {300}
    assert sum(covered) / len(covered) == pytest.approx(0.95, abs=0.04)


def test_bars_of_one_name_are_told_apart():
    subject = changed(SERIES, a={"name": "PLASTER"}, b={"name": "PLASTER"})
    tornado = gain_tornado(find_gains(rp.simulate(subject, scenarios=200_000)), subject, 5)
    assert tornado.rows == [("b PLASTER", "1.7"), ("a PLASTER", "0.8")]
    assert tornado.hint.startswith("Days gained if that job alone takes just its planned duration.")
