"""An overrun against closed forms, and the promises of a reference class."""

import math
import pickle
from statistics import NormalDist

import numpy as np
import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.project.parts import Constraint
from riskplanner.model.project.project import SavedRun
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.results.result import packed, restated
from riskplanner.model.uncertainty.distributions import Discrete, Lognormal, Pert, Uniform
from riskplanner.model.uncertainty.hazards import Correlation, Risk
from riskplanner.model.uncertainty.overrun import History, reference_class
from riskplanner.reports import overrun_texts
from riskplanner.reports.answer import steps
from riskplanner.reports.changes import gain
from riskplanner.study.drivers import find_drivers
from riskplanner.study.replaying import part_of
from riskplanner.study.saved_runs import judge_again, request_of
from tests.builders import at, changed, dated, project, random_project, random_shop

MANY = 100_000


def chain(durations, **rest):
    return dated(dict(enumerate(durations)), [(job, job + 1) for job in range(len(durations) - 1)], **rest)


def lognormal_percentile(percent, *laws):
    """Of the product of independent ones."""
    variances = [math.log(1 + (law.sd / law.mean) ** 2) for law in laws]
    centre = sum(math.log(law.mean) - variance / 2 for law, variance in zip(laws, variances, strict=True))
    return math.exp(centre + math.sqrt(sum(variances)) * NormalDist().inv_cdf(percent / 100))


def typical_ratio(percent):
    """19 % are on plan, and the rest have a Pareto tail of index 1 / 0.19."""
    return max(0.81 / (1 - percent / 100), 1) ** 0.19


def test_a_lognormal_job_under_a_lognormal_overrun_is_lognormal():
    job, overrun = Lognormal(100, 15), Lognormal(1.1, 0.25)
    result = rp.simulate(
        project({"a": job}, overrun=overrun, deadline=lognormal_percentile(70, job, overrun)), scenarios=MANY
    )
    assert (result.makespan.mean, result.on_time) == pytest.approx((110, 0.7), rel=0.006)
    for percent in (10, 50, 80, 90):
        expected = pytest.approx(lognormal_percentile(percent, job, overrun), rel=0.006)
        assert result.makespan.percentile(percent) == result.schedule[0].finish_percentiles[f"p{percent}"] == expected
    assert result.without_overrun.makespan.p80 == pytest.approx(lognormal_percentile(80, job), rel=0.006)
    assert result.schedule[0].finish == 100


def under_way(overrun):
    """On the evening of day 10, with 5 days of job 1 and the 15 of job 2 to come."""
    return changed(
        chain([5, 10, 15], overrun=overrun, status_date=at("12 17:00")),
        **{
            "0": {"actual_start": at("01 08:00"), "actual_finish": at("05 17:00")},
            "1": {"actual_start": at("08 08:00"), "done": 0.5},
        },
    )


def test_only_the_time_after_the_status_date_is_stretched():
    result = rp.simulate(under_way(Uniform(0.5, 2.5)), scenarios=MANY)
    assert (result.makespan.mean, result.makespan.p80) == pytest.approx((10 + 20 * 1.5, 10 + 20 * 2.1), rel=0.005)
    done, running, waiting = result.schedule
    assert set(done.finish_percentiles.values()) == set(running.start_percentiles.values()) == {5}
    assert running.finish_percentiles["p80"] == waiting.start_percentiles["p80"] == pytest.approx(20.5, rel=0.005)
    assert [job.finish for job in result.schedule] == [5, 15, 30]
    assert part_of(result, "1").makespan.p80 == running.finish_percentiles["p80"]
    assert part_of(result, "1").without_overrun.makespan.p80 == 15
    assert part_of(result, "0").makespan.p95 == 5


@pytest.mark.parametrize("overrun", [0.5, 2, "typical"])
def test_a_project_that_is_over_keeps_its_finish_even_without_a_status_date(overrun):
    over = changed(
        chain([5], overrun=overrun), **{"0": {"actual_start": at("01 08:00"), "actual_finish": at("09 17:00")}}
    )
    result = rp.simulate(over, scenarios=50)
    assert (result.makespan.mean, result.finish_date(95)) == (7, at("09 17:00"))


def test_with_several_calendars_a_finish_keeps_its_date_until_it_is_stretched():
    """Six days of ten hours, from the project's opening at 08:00, end on Saturday, after five of its own."""
    subject = changed(chain([7], overrun=Discrete((1, 2), (0.5, 0.5))), **{"0": {"calendar": "six"}})
    result = rp.simulate(subject, scenarios=1000)
    assert result.finish_date(20) == result.without_overrun.finish_date(80) == at("06 14:00")
    assert result.finish_date(80) == result.schedule[0].finish_percentile_dates["p80"] == at("12 17:00")


def test_a_start_milestone_is_still_dated_on_the_next_morning():
    result = rp.simulate(changed(chain([5, 0], overrun=2), **{"1": {"milestone": "start"}}), scenarios=10)
    assert result.finish_date(80) == result.schedule[1].finish_percentile_dates["p80"] == at("15 08:00")


def test_a_milestone_has_the_overrun_in_its_odds_but_not_in_its_planned_date():
    result = rp.simulate(chain([10, 0, 10, 0], overrun=Discrete((1, 2), (0.7, 0.3))))
    assert [(each.planned.time, each.p50.time, each.p80.time) for each in result.milestones] == [
        (10, 10, 20),
        (20, 20, 40),
    ]
    assert [each.chance for each in result.milestones] == pytest.approx([0.7, 0.7], abs=0.015)


def test_fixed_durations_go_as_typical_projects_do():
    for subject, now, left in ((chain([40, 60], overrun="typical"), 0, 100), (under_way("typical"), 10, 20)):
        makespan = rp.simulate(subject, scenarios=MANY).makespan
        for percent in (0, 10, 50, 80, 95):
            assert makespan.percentile(percent) == pytest.approx(now + left * typical_ratio(percent), rel=0.007)


@pytest.mark.parametrize("rho", [0, 0.5, 0.99])
def test_typical_only_tops_the_ranges_up(rho):
    together = Correlation(jobs=tuple("0123456789"), rho=rho)
    subject = chain([Pert(8, 10, 15)] * 10, overrun="typical", correlations=(together,))
    makespan = rp.simulate(subject, scenarios=MANY).makespan
    assert (makespan.p80, makespan.p95) == pytest.approx((100 * typical_ratio(80), 100 * typical_ratio(95)), rel=0.05)


def test_typical_adds_nothing_to_a_forecast_that_is_as_wide_as_real_projects():
    risk = Risk(id="all", probability=1, factor=Lognormal(1.2, 0.4), jobs=("0", "1"))
    result = rp.simulate(chain([40, 60], overrun="typical", risks=(risk,)))
    assert result.makespan.samples.tolist() == result.without_overrun.makespan.samples.tolist()


def test_typical_never_brings_a_date_forward():
    held = {"1": {"constraints": (Constraint(type="start-no-earlier", date=at("22 08:00")),)}}
    result = rp.simulate(changed(chain([Pert(2, 3, 9), Pert(1, 2, 4)], overrun="typical"), **held))
    assert np.all(result.makespan.samples >= result.without_overrun.makespan.samples)
    assert result.schedule[1].start_percentile_dates["p10"] == at("22 08:00")


def test_a_history_gives_the_kth_of_n_projects_the_chance_k_over_n_plus_one():
    history = History((1.5, 0.9, 1.2, 1.1))
    makespan = rp.simulate(chain([100], overrun=history), scenarios=MANY).makespan
    assert [makespan.percentile(each) for each in (0, 20, 40, 60, 80)] == pytest.approx(
        [90, 90, 110, 120, 150], rel=0.01
    )
    assert makespan.p95 == pytest.approx(150 * 4**0.19, rel=0.01)
    assert reference_class(History((1.3,) * 9)).ratio(90) == pytest.approx(1.3)
    assert rp.simulate(chain([100], overrun=History((1.3,) * 19))).makespan.p80 == pytest.approx(130)


def test_a_short_history_says_how_little_it_knows():
    """The worst of four is beaten with a chance whose distribution is p^4."""
    text = overrun_texts.doubt(History((1.5, 0.9, 1.2, 1.1)))
    assert f"{100 * 0.05**0.25:.0f} to {100 * 0.95**0.25:.0f} % sure" in text
    assert "Odds above 80 %" in text
    assert not overrun_texts.doubt(History((1.1,) * 50))


def test_all_plans_meet_the_same_factors_and_the_ranges_the_same_draws():
    subject = replace(random_project(3, plain_links=True), overrun="typical")
    results = [rp.solve(subject, name, max_steps=20, scenarios=500) for name in ("lft", "auto-pos")]
    results += [rp.simulate(subject, ignore_resources=True, scenarios=500), results[0].without_resources]
    first, *others = (each.makespan.samples / each.without_overrun.makespan.samples for each in results)
    assert first.std() > 0
    assert all(each == pytest.approx(first) for each in others)
    plain = rp.simulate(replace(subject, overrun=None), results[1].plan, scenarios=500)
    assert plain.makespan.samples.tolist() == results[1].without_overrun.makespan.samples.tolist()
    assert plain.without_overrun is None
    sent = restated(pickle.loads(pickle.dumps(packed(results[1]))), subject)
    assert sent.without_overrun.makespan.p80 == plain.makespan.p80


def test_typical_does_not_fill_in_what_a_what_if_or_a_driver_takes_out():
    risk = Risk(id="late", probability=1, adds=8, jobs=("0",))
    subject = chain([100], overrun="typical", risks=(risk,))
    result = rp.simulate(subject, scenarios=2000)
    run = SavedRun(
        label="",
        what_if="no-risks",
        solver="lft",
        objective="p80",
        seed=0,
        scenarios=2000,
        status="feasible",
        seconds=0,
        plan=result.plan,
    )
    without = judge_again(run, pickle.loads(pickle.dumps(request_of(run, subject))))
    assert without.makespan.p80 == pytest.approx(result.makespan.p80 * 100 / 108)
    assert find_drivers(result).gains.risks[0].saved == pytest.approx(result.makespan.p80 * 8 / 108)


def test_an_edit_that_typical_fills_in_still_shows_its_gain():
    risk = Risk(id="late", probability=1, adds=5, jobs=("0",))
    before, after = (rp.simulate(chain([100], overrun="typical", risks=risks)) for risks in ((risk,), ()))
    assert gain(after, before) == ("5 working days sooner from your ranges", 5)
    assert gain(rp.simulate(chain([100])), after) == ("no change from your ranges", 0)


def steady_or_risky(**rest):
    """`a` first ends at 21 for sure. `b` first ends at 12, or three times in ten at 22."""
    durations = {"a": 10, "b": 1, "after a": Discrete((0, 11), (0.7, 0.3)), "after b": 10}
    links = [("a", "after a"), ("b", "after b")]
    return project(durations, links, {"crane": (1, {"a": 1, "b": 1})}, **rest)


@pytest.mark.parametrize("objective", ["p80", "on-time"])
def test_auto_aims_at_the_finish_after_the_overrun(objective):
    subject, overrun = steady_or_risky(deadline=21.5), Uniform(1, 2)
    plain = rp.solve(subject, "auto-pos", objective=objective, max_steps=300)
    result = rp.solve(replace(subject, overrun=overrun), "auto-pos", objective=objective, max_steps=300)
    assert (("a", "b") in plain.plan.arcs, ("b", "a") in result.plan.arcs) == (True, True)
    score = result.objective
    assert score.search_value == pytest.approx(score.value, rel=0.04)
    assert (score.bound - score.search_value) * (1 if objective == "p80" else -1) <= 0


def test_another_solver_gives_no_figure_or_proof_that_the_overrun_outdates():
    subject = steady_or_risky(overrun=Uniform(1, 2))
    sure, mean = (rp.solve(subject, "prs-fs", objective=aim, max_steps=500) for aim in ("p80", "mean"))
    assert (sure.status, mean.status) == ("feasible", "optimal")
    for result in (sure, mean):
        assert (result.objective.search_value, result.objective.bound) == (None, None)
        assert "leave out the overrun" in result.notes[-1]


def test_the_answer_has_both_figures():
    result = rp.simulate(chain([Uniform(10, 20)], overrun=2), PartialOrder(arcs=()), scenarios=MANY)
    own, whole = steps(result)[-2:]
    assert (own.label, whole.label) == ("80 % sure from your ranges", "80 % sure with your overrun")
    assert (own.time, whole.time) == pytest.approx((18, 36), rel=0.005)


def test_only_a_narrow_forecast_of_a_dated_project_is_called_narrow():
    narrow = chain([Pert(8, 10, 15)] * 10)
    assert "much narrower" in overrun_texts.note(rp.simulate(narrow, scenarios=500))
    shop = replace(random_shop(1, durations=(Pert(9, 10, 11),)), start=narrow.start)
    for other in (chain([Lognormal(100, 30)]), replace(narrow, start=None), replace(narrow, overrun=1.1), shop):
        assert not overrun_texts.too_narrow(rp.simulate(other, scenarios=500))
