"""Bit-set dispatching against the core."""

import numpy as np
import pytest

import riskplanner as rp
from riskplanner.model.results.plans import Dispatch
from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.auto.priority_lists import evaluation
from riskplanner.solvers.auto.priority_lists.event_graph import EventProject
from tests.builders import EXAMPLES, project, random_project
from tests.solvers.auto.projects import SMOOTH, many_resources, with_forward_lags


@pytest.mark.parametrize(
    "subject",
    [
        *(random_project(seed, jobs=30, plain_links=True, durations=SMOOTH) for seed in range(4)),
        *(random_project(seed, jobs=30, plain_links=True, durations=(0, 1, 2, 3)) for seed in range(4)),
        with_forward_lags(random_project(4, jobs=40, plain_links=True, durations=SMOOTH)),
        many_resources(random_project(5, jobs=300, plain_links=True, durations=SMOOTH)),
        rp.load(EXAMPLES / "offshore-wind.riskplan"),
    ],
)
@pytest.mark.parametrize("limit", [0, 0.3, 9])
def test_bit_set_dispatching_gives_what_the_core_gives_for_its_plan(subject, limit, monkeypatch):
    monkeypatch.setattr(evaluation, "_WORTH_AN_ARC", 0)
    instance, random = Instance(subject, simplified=True), np.random.default_rng(0)
    source, (priorities, limits) = instance.source(0, Stream.SEARCH), random.random((2, 1, instance.size))
    evaluator = evaluation.ListEvaluator(instance, EventProject(instance), source)
    given = evaluator.scenarios(0, 1)
    plan = evaluator.plan(priorities[0], limit * limits[0], given)
    expected = outcomes(compile_plan(instance, plan), source, 16).makespan
    same = np.isclose(evaluator.makespans(priorities, limit * limits, given)[0], expected, rtol=1e-3)
    assert same.sum() >= 14  # times in whole ticks can turn a near tie


def test_a_gate_keeps_a_long_job_from_taking_the_machine_just_before_an_urgent_one():
    subject = project(
        {"first": Uniform(0.9, 1.1), "urgent": 1, "tail": 20, "long": 10},
        [("first", "urgent"), ("urgent", "tail")],
        {"m": (1, {"urgent": 1, "long": 1})},
    )
    instance = Instance(subject)
    evaluator = evaluation.ListEvaluator(instance, EventProject(instance), instance.source(0, Stream.SEARCH))
    plan = evaluator.plan(np.arange(4.0), np.ones(4), evaluator.scenarios(0, 2))
    assert plan.start_arcs == (("urgent", "long"),)
    plain = Dispatch(order=plan.order)
    assert [rp.simulate(subject, each).makespan.mean for each in (plan, plain)] == pytest.approx([22, 31], abs=0.01)
