"""What the five solvers make of planners' projects."""

from datetime import date
from itertools import pairwise

import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.project.parts import Constraint, Job, Resource, Summary
from riskplanner.model.time.calendars import Calendar
from riskplanner.model.uncertainty.distributions import Discrete, Exponential, Pert, Uniform
from riskplanner.model.uncertainty.hazards import Risk
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.single_machine import SOLVERS
from riskplanner.study.request import named_request
from riskplanner.study.solving import carry_out
from tests.builders import EVERY_KIND, SIX_DAYS, at, changed, link
from tests.solvers.single_machine.reference import brute_force, machine, order_of, random_machine, solve

NAMES = [solver.name for solver in SOLVERS]
THREE = machine({"a": (2, 1, 2, 1), "b": (1.5, 2, 1, 3), "c": (4, 1, 3, 2)}, 2)
DATED = replace(THREE, start=date(2027, 3, 1), calendar=Calendar(), calendars=(SIX_DAYS,))


@pytest.mark.parametrize("name", NAMES)
def test_a_plan_holds_every_job_back_and_hands_the_machine_on(name):
    result = rp.solve(random_machine(4, 6, spare=3), name, max_steps=5000, scenarios=200_000)
    order = order_of(result.plan)
    assert (len(order), result.plan.arcs) == (6, tuple(pairwise(order)))
    assert [(flow.giver, flow.taker, flow.units) for flow in result.plan.flows] == [
        (*pair, 1) for pair in pairwise([None, *order])
    ]
    assert {job.job: job.start for job in result.schedule} == pytest.approx(result.plan.not_before)
    assert result.objective.value == pytest.approx(result.objective.search_value, rel=0.02)
    assert [(each.name, each.value) for each in result.findings] == [("spare_time", 3)]


@pytest.mark.parametrize("scale", [1 / 60, 0.1, 15, 1e6])
def test_another_unit_of_time_scales_the_cost(scale):
    subject = random_machine(8, 6, spare=5)

    def scaled(job):
        length = job.disruption.length
        longer = Discrete(tuple(scale * value for value in length.values), length.probabilities)
        return replace(job, duration=scale * job.duration, disruption=replace(job.disruption, length=longer))

    result = solve(replace(subject, jobs=tuple(map(scaled, subject.jobs)), deadline=scale * subject.deadline))
    assert (result.status, result.objective.search_value) == ("optimal", pytest.approx(scale * brute_force(subject)))


@pytest.mark.parametrize(("length", "passed_on"), [(Uniform(0, 4), 9 / 8), (Exponential(1), 0.367879)])
def test_a_continuous_length_costs_what_its_closed_form_says(length, passed_on):
    subject = machine({"a": (1, 1, length, 1), "b": (1, 1, None, 1)}, 1, ["ab"])
    rough, usual, fine = (solve(subject, samples=count).objective.search_value for count in (1, 32, 256))
    assert rough < usual <= passed_on
    assert (usual, fine) == (pytest.approx(passed_on, rel=2e-3), pytest.approx(passed_on, rel=1e-4))
    assert "as 32 values" in solve(subject).notes[0]


def test_every_kind_of_length_costs_what_the_judge_finds():
    subject = machine({str(number): (1, 1, length, 1 + number % 3) for number, length in enumerate(EVERY_KIND)}, 12.3)
    result = rp.solve(subject, "stable-bb", max_steps=300, scenarios=400_000)
    assert result.objective.value == pytest.approx(result.objective.search_value, rel=0.015)


def test_for_several_disruptions_it_plans_for_one_and_keeps_only_the_bound():
    result = rp.solve(replace(THREE, disrupted_jobs=2), "stable-bb", max_steps=1000)
    assert (result.status, result.plan) == ("feasible", solve(THREE).plan)
    assert result.objective.value > result.objective.bound == pytest.approx(brute_force(THREE))
    assert "planned for one disrupted job" in result.notes[0]


@pytest.mark.parametrize(
    "subject",
    [
        changed(THREE, a={"duration": Pert(1, 2, 9)}),
        replace(THREE, risks=(Risk(id="r", probability=0.5, adds=1, jobs=("a",)),)),
    ],
)
def test_other_uncertainty_is_left_out_with_a_note_and_no_proof(subject):
    result = solve(subject)
    assert (result.status, result.objective.bound, result.plan) == ("feasible", None, solve(THREE).plan)
    assert "did not look at" in result.notes[0]


@pytest.mark.parametrize("name", NAMES)
def test_with_no_disruption_the_spare_time_is_spread_evenly(name):
    for subject in (machine(dict.fromkeys("abc", (1, 0, 5, 1)), 4), machine(dict.fromkeys("abc", (1, 1, None, 1)), 4)):
        result = solve(subject, name)
        assert (result.plan.not_before, result.stability_cost) == ({"a": 0, "b": 3, "c": 6}, 0)
        assert "No job is ever disrupted" in result.notes[0]


def test_milestones_at_either_end_are_exact_and_one_in_between_is_not():
    jobs = (Job(id="open", duration=0), *THREE.jobs, Job(id="close", duration=0, delay_cost=5))
    links = [link("open", job) for job in "abc"] + [link(job, "close") for job in "abc"]
    subject = replace(THREE, jobs=jobs, links=tuple(links))
    result = solve(subject)
    assert (result.status, result.objective.search_value) == ("optimal", pytest.approx(brute_force(subject)))
    assert result.plan.not_before["close"] == subject.deadline
    between = solve(replace(subject, links=tuple(links[:-1])))
    assert (between.status, between.objective.bound) == ("feasible", None)
    assert "'close'" in between.notes[0]


@pytest.mark.parametrize("name", NAMES)
def test_a_link_from_a_summary_holds_for_all_its_jobs(name):
    jobs = (DATED.jobs[0], *(replace(job, parent="s") for job in DATED.jobs[1:]))
    subject = replace(DATED, jobs=jobs, summaries=(Summary(id="s"),), links=(link("s", "a"),))
    assert order_of(solve(subject, name).plan)[-1] == "a"


def test_any_resource_that_no_two_jobs_fit_on_is_a_machine():
    demands = {job: {"demands": {"crew": crew, "van": 1}} for job, crew in zip("abc", (2, 3, 2), strict=True)}
    resources = (*THREE.resources, Resource(id="crew", capacity=3), Resource(id="van", capacity=2))
    result = solve(changed(replace(THREE, resources=resources), **demands))
    assert result.plan.not_before == solve(THREE).plan.not_before
    assert rp.simulate(result.project, result.plan, scenarios=1).plan == result.plan  # which checks the capacities


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize(
    ("subject", "reason"),
    [
        (replace(THREE, deadline=None), "needs a deadline.* takes 7.5 days"),
        (replace(THREE, deadline=7, unit="hours"), r"deadline \(7\) .* takes 7.5 hours: that is the shortest possible"),
        (replace(DATED, deadline=7), r"7.5 days \(until 2027-03-10 12:00\)"),
        (replace(THREE, resources=(Resource(id="machine", capacity=2),)), "one at a time; use auto"),
        (changed(THREE, b={"demands": {}}), "one resource that all jobs use"),
        (replace(THREE, links=(link("a", "b", "SS"),)), "from 'a' to 'b'; use auto"),
        (replace(THREE, links=(link("a", "b", "FS", 1),)), "takes no lags"),
        (replace(THREE, links=(link("a", "b", "FS", 0, 3),)), "takes no maximum lags"),
        (replace(DATED, status_date=at("2 08:00")), "status date"),
        (changed(DATED, a={"actual_start": at("1 08:00")}), "job 'a' has begun"),
        (changed(DATED, c={"calendar": "six"}), "job 'c' has its own"),
        (changed(DATED, b={"constraints": (Constraint(type="must-start", date=at("3 08:00")),)}), "'b' has a date"),
    ],
)
def test_a_refusal_names_its_cause(name, subject, reason):
    with pytest.raises(rp.InputError, match=reason):
        solve(subject, name)


def test_other_objectives_and_very_long_lists_are_refused():
    with pytest.raises(rp.InputError, match="objective stability"):
        rp.solve(THREE, "stable-bb", objective="p80")
    with pytest.raises(rp.InputError, match="up to 1,000 jobs"):
        solve(machine(dict.fromkeys(map(str, range(1001)), (1, 1, 1, 1)), 5), "hea")


def test_a_deadline_that_equals_the_work_but_for_rounding_is_met():
    subject = replace(machine({"a": (0.1, 1, 1, 1), "b": (0.2, 1, 2, 1)}, 0), deadline=0.3)
    assert solve(subject).plan.not_before == {"a": 0, "b": 0.1}


def test_a_flow_that_is_stopped_says_so_and_keeps_the_deadline():
    subject, monitor = random_machine(0, 300, spare=200, whole=False), Monitor(max_steps=10)
    monitor.stop()
    result = carry_out(named_request(subject, "hen", None, 0, 1, {}), monitor)
    assert "before it had the best buffers" in result.notes[0]
    assert max(job.finish for job in result.schedule) == pytest.approx(subject.deadline)
    assert result.objective.search_value <= solve(subject, "hea").objective.search_value
