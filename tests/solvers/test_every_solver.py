"""What every registered solver must do."""

import threading

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import riskplanner as rp
from riskplanner.model.distributions import Pert
from riskplanner.model.objective import Objective
from riskplanner.simulation.execution import scenario_schedules
from riskplanner.simulation.instance import Instance
from riskplanner.simulation.policies import compile_plan
from riskplanner.simulation.scenarios import Stream, sample
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.registry import SOLVERS
from riskplanner.study.request import named_request
from riskplanner.study.solving import carry_out
from tests import twins
from tests.builders import EXAMPLES, planners_project, project, random_project, run_plan, with_hazards

pytestmark = pytest.mark.parametrize("name", SOLVERS)


@settings(max_examples=60)
@given(seed=st.integers(0, 10**6), jobs=st.integers(1, 12))
def test_no_scenario_breaks_a_link_or_a_capacity(name, seed, jobs):
    subject = random_project(seed, jobs=jobs)
    if SOLVERS[name].refusal(subject, Objective.parse(SOLVERS[name].objective)):
        return
    result = rp.solve(subject, name, max_steps=150, seed=seed, scenarios=50)
    drawn = sample(Instance(subject).source(seed, Stream.JUDGE), 50)
    assert run_plan(subject, result.plan, drawn).finish.max(axis=0).tolist() == result.makespan.samples.tolist()
    drawn[:, 40:] *= drawn[::-1, :10] ** 2  # and durations far outside their distributions
    times = run_plan(subject, result.plan, drawn)
    for durations, starts in zip(times.duration.T, times.start.T, strict=True):
        assert twins.violations(subject, twins.by_job(subject, durations), twins.by_job(subject, starts)) == []


def test_a_step_limit_gives_the_same_result_on_any_number_of_threads(name, monkeypatch):
    subject, found = rp.load(EXAMPLES / "plant-shutdown.riskplan"), []
    for threads in ("1", "5"):
        monkeypatch.setenv("RISKPLANNER_THREADS", threads)
        result = rp.solve(subject, name, max_steps=1500, seed=3)
        found.append((result.plan, result.makespan.samples.tolist(), result.schedule))
    assert found[0] == found[1]


def test_a_stop_before_the_start_still_gives_a_plan(name):
    monitor = Monitor(max_steps=10**9)
    monitor.stop()
    assert carry_out(named_request(random_project(1, jobs=40), name, None, 0, 10, {}), monitor).plan is not None


def test_a_stop_during_the_search_keeps_the_best_plan(name):
    class StopsAtFirstReport(Monitor):
        def report(self, value, plan=None):
            super().report(value, plan)
            threading.Thread(target=self.stop).start()

    monitor = StopsAtFirstReport(max_steps=10**9)
    result = carry_out(named_request(random_project(2, jobs=150), name, None, 0, 10, {}), monitor)
    assert result.plan is not None
    assert monitor.best is None or monitor.best.plan == result.plan


def test_maximum_lags_are_kept_or_the_result_says_so(name):
    subject = project({"mix": 1, "pour": 1, "form": 6}, [("mix", "pour", "FS", 0, 1), ("form", "pour")])
    result = rp.solve(subject, name, max_steps=100)
    assert result.lag_broken == 0 or "maximum lags" in " ".join(result.notes)


def test_a_project_with_one_job_or_only_milestones_is_solved(name):
    assert rp.solve(project({"a": Pert(1, 2, 9)}), name, max_steps=20).makespan.mean == pytest.approx(3, abs=0.06)
    assert rp.solve(project({"a": 0, "b": 0}, ["ab"]), name, max_steps=20).makespan.p95 == 0


def test_an_unknown_option_is_refused(name):
    with pytest.raises(rp.InputError, match="has no option 'colour'"):
        rp.solve(project({"a": 1}), name, options={"colour": "red"})


@settings(max_examples=40)
@given(seed=st.integers(0, 10**6), calendars=st.booleans())
@example(seed=150774, calendars=True)  # the last job of a summary depends on the calendars
def test_with_calendars_progress_weather_and_risks_no_scenario_is_early_or_overloaded(name, seed, calendars):
    subject = with_hazards(planners_project(seed, calendars=calendars))
    if SOLVERS[name].refusal(subject, Objective.parse(SOLVERS[name].objective)):
        return
    instance, plan = Instance(subject), rp.solve(subject, name, max_steps=100, seed=seed, scenarios=1).plan
    source = instance.source(seed, Stream.JUDGE)
    _, starts, finishes = scenario_schedules(compile_plan(instance, plan), source, 20)
    assert np.all(starts >= scenario_schedules(instance.links_only, source, 20).start - 1e-9)
    for resource in subject.resources:
        amounts = np.array([job.demands.get(resource.id, 0) for job in subject.jobs])
        running = (starts[:, None] <= starts[None] + 1e-9) & (starts[None] + 1e-9 < finishes[:, None])
        assert np.einsum("j,jks->ks", amounts, running).max() <= resource.capacity + 1e-9
