"""The kernels that only `auto` has, against the core and against brute force."""

import numpy as np
import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.results.plans import Dispatch
from riskplanner.model.uncertainty.distributions import Pert, Uniform
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream, sample
from riskplanner.solvers.auto.deterministic.genetic import genetic_search
from riskplanner.solvers.auto.improver import Setting
from riskplanner.solvers.auto.partial_orders.machine_annealing import MachineAnnealing, anneal_machines, in_ticks
from riskplanner.solvers.auto.priority_lists import evaluation
from riskplanner.solvers.auto.priority_lists.event_graph import EventProject
from riskplanner.solvers.common.lower_bounds import workload_bounds
from riskplanner.solvers.monitor import Monitor
from tests import twins
from tests.builders import EXAMPLES, project, random_project, random_shop, run_plan

SMOOTH = (0, Pert(1, 2, 6), Uniform(1, 9))


def with_forward_lags(subject):
    kinds = [("FS", 0), ("FS", 1.5), ("SS", 0), ("SS", 2)]
    links = (replace(link, type=kinds[k % 4][0], lag=kinds[k % 4][1]) for k, link in enumerate(subject.links))
    return replace(subject, links=tuple(links))


def many_resources(subject):
    resources = (*subject.resources, *(replace(each, id=each.id + "2") for each in subject.resources))
    jobs = (
        replace(job, demands=job.demands | {name + "2": units for name, units in other.demands.items()})
        for job, other in zip(subject.jobs, subject.jobs[::-1], strict=True)
    )
    return replace(subject, resources=resources, jobs=tuple(jobs))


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


@pytest.mark.parametrize("seed", range(10))
def test_breeding_finds_the_shortest_schedule_of_a_small_project(seed):
    subject = random_project(seed, jobs=9, durations=(1, 2, 3, 5))
    subject = many_resources(with_forward_lags(subject)) if seed % 2 else subject
    instance = Instance(subject)
    starts = genetic_search(instance, instance.planned, Monitor(max_steps=3000), seed, 0)
    assert twins.violations(subject, twins.by_job(subject, instance.planned), twins.by_job(subject, starts)) == []
    best = rp.solve(subject, "cp-sat", max_steps=2000).objective.bound
    assert (starts + instance.planned).max() == pytest.approx(best)


@pytest.mark.parametrize("seed", range(6))
def test_machine_annealing_scores_its_sequences_as_the_core_does_and_when_cold_only_improves(seed):
    subject = random_shop(seed, orders=5, machines=4, durations=SMOOTH)
    instance, dice = Instance(subject), np.random.default_rng(seed).random((300, 4))
    source = instance.source(0, Stream.SEARCH)
    annealing = MachineAnnealing(Setting(instance, source, (0,), 1, 1, 0), instance.links_only.order)
    durations, scores = (100 * sample(source, 64)).round(), []
    for heat, moves in ((0, 0), (0, 30), (0, 300), (500, 300)):
        scores.append(anneal_machines(annealing.shop, in_ticks(durations, 1), dice[:moves], 1.5, float(heat)))
        makespans = run_plan(subject, annealing.plan(), durations).finish.max(axis=0)
        assert scores[-1] == pytest.approx(makespans.mean() + 1.5 * makespans.std())
    assert scores[0] > scores[1] >= scores[2]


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
