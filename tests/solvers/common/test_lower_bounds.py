import numpy as np
import pytest

import riskplanner as rp
from riskplanner.model.results.plans import Dispatch
from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.sampling.scenarios import Stream, sample
from riskplanner.solvers.common.lower_bounds import workload_bounds
from tests.builders import project, random_project, run_plan


def bound(durations, links, resources):
    instance = Instance(project(durations, links, resources))
    return workload_bounds(instance, instance.planned[:, None]).item()


def test_a_resources_work_lies_between_the_least_head_and_the_least_tail():
    links = [pair for job in "abc" for pair in (("open", job), (job, "close"))]
    durations = {"open": 1, "a": 4, "b": 4, "c": 4, "close": 2}
    assert bound(durations, links, {"crew": (2, dict.fromkeys("abc", 1))}) == 1 + 12 / 2 + 2


def test_jobs_of_which_no_two_fit_together_take_turns():
    assert bound({"a": 4, "b": 4, "c": 1}, (), {"crew": (5, {"a": 3, "b": 3, "c": 1})}) == 8


def test_with_no_scarce_resource_it_is_the_critical_path():
    assert bound({"a": 4, "b": 3}, [("a", "b", "SS", 2)], {}) == 5


def test_no_plan_beats_the_workload_bound_and_on_one_machine_it_is_met():
    for seed in range(60):
        instance = Instance(subject := random_project(seed, jobs=8))
        durations = sample(instance.source(seed, Stream.SEARCH), 20)
        plan = Dispatch(order=instance.ids(np.random.default_rng(seed).permutation(8)))
        assert np.all(
            workload_bounds(instance, durations) <= run_plan(subject, plan, durations).finish.max(axis=0) + 1e-9
        )
    subject = project(dict.fromkeys("abcd", Uniform(1, 5)), ["ab", "ac", "bd", "cd"], {"m": (1, {"b": 1, "c": 1})})
    result = rp.solve(subject, objective="mean", max_steps=10**9)
    assert (result.status, result.objective.bound) == ("optimal", pytest.approx(12, abs=0.15))
