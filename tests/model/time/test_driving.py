import pickle
import random

import pytest

import riskplanner as rp
from riskplanner.model.project.parts import Constraint
from riskplanner.model.results.plans import Flow, JobList, PartialOrder, Preselective, Wait
from riskplanner.model.results.result import packed, restated
from riskplanner.model.time.calendars import Calendar
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.time.driving import early_driving
from riskplanner.model.uncertainty.distributions import Triangular
from riskplanner.reports.answer import steps
from riskplanner.reports.driving_path import path_table
from tests.builders import at, changed, dated, planners_project, project, random_project


def path(subject, driving, name=None):
    return [(each.job, each.cause, adds, waits) for each, adds, waits in driving.path(subject, name)]


def test_each_kind_of_link_adds_what_it_moves_the_path_on():
    links = [("a", "b", "SS", 2), ("b", "c", "FS", 1), ("c", "d", "FF", 3), ("x", "d")]
    subject = project({"a": 10, "b": 9, "c": 4, "d": 5, "x": 1}, links)
    driving = early_driving(subject)
    assert path(subject, driving) == [
        ("a", "now", 0, 0),
        ("b", "link", 11, 2),
        ("c", "link", 5, 1),
        ("d", "link", 3, 0),
    ]
    assert path(subject, driving, "a") == [("a", "now", 10, 0)]
    with pytest.raises(rp.InputError, match="no job or summary 'y'"):
        driving.path(subject, "y")


def test_jobs_that_tie_all_drive():
    subject = project({"a": 2, "b": 2, "c": 1, "end": 0}, [(job, "end") for job in "abc"])
    driving = early_driving(subject)
    assert (driving.drivers()["end"], driving.last(subject).job) == (["a", "b"], "end")


def test_a_path_crosses_calendars_and_begins_at_a_constraint_or_at_work_under_way():
    subject = changed(
        dated({"a": 1, "b": 1.25, "c": 2, "r": 4}, ["ab", "bc"], status_date=at("2 17:00")),
        a={"constraints": (Constraint(type="start-no-earlier", date=at("5 08:00")),)},
        b={"calendar": "six"},  # which works the Saturday
        r={"actual_start": at("1 08:00"), "done": 0.25},
    )
    driving = early_driving(subject)
    assert path(subject, driving) == [("a", "constraint", 3, 2), ("b", "link", 0, 0), ("c", "link", 2, 0)]
    assert path(subject, driving, "r") == [("r", "progress", 3, 0)]


def test_a_job_that_waits_for_its_calendars_first_working_day_follows_the_start():
    subject = changed(dated({"a": 1}, calendars=(Calendar(id="late", workdays=("thu",)),)), a={"calendar": "late"})
    assert path(subject, early_driving(subject)) == [("a", "now", 4, 3)]


NEEDS = {"van": (2, {"a": 1, "c": 1, "d": 1}), "crane": (1, {"a": 1, "c": 1})}
RIVALS = project({"a": 4, "b": 1, "c": Triangular(2, 2, 12), "d": 1}, ["bc", "cd"], NEEDS)
HANDED = PartialOrder(arcs=(("a", "c"),), flows=(Flow(giver="a", taker="c", resource="crane", units=1),))


@pytest.mark.parametrize(
    ("plan", "cause"),
    [
        ({"kind": "dispatch", "order": list("abcd")}, "Waits for crane, from a"),
        (JobList(order=tuple("abcd")), "Waits for crane, from a"),
        (HANDED, "Takes over crane from a"),
        (Preselective(waits=(Wait(job="c", any_of=("a",)),)), "Takes over van, crane from a"),
    ],
)
def test_the_path_goes_through_resources_under_every_kind_of_plan(plan, cause):
    result = restated(pickle.loads(pickle.dumps(packed(rp.simulate(RIVALS, plan, scenarios=10)))), RIVALS)
    assert [(row[0], row[1], row[-1]) for row in path_table(RIVALS, result.driving).rows] == [
        ("a", "The project's start", "4.0"),
        ("c", cause, "2.0"),
        ("d", "FS link from c", "1.0"),
    ]


def test_the_path_goes_on_through_a_hold():
    result = rp.simulate(RIVALS, PartialOrder(arcs=HANDED.arcs, not_before={"c": 7}), scenarios=10)
    assert path(RIVALS, result.driving) == [("a", "now", 4, 0), ("c", "hold", 5, 3), ("d", "link", 1, 0)]
    assert steps(result)[1].label == "With limits and buffers"


def test_the_answer_goes_from_the_own_finish_through_the_limits_to_the_forecast():
    assert [(step.label, step.time, step.adds) for step in steps(rp.simulate(RIVALS, HANDED, scenarios=100_000))] == [
        ("Your schedule", 4, 0),
        ("With resource limits", 7, 3),
        ("80 % sure", pytest.approx(17 - 10 * 0.2**0.5, abs=0.05), pytest.approx(10 - 10 * 0.2**0.5, abs=0.05)),
    ]
    assert [step.text for step in steps(rp.simulate(dated({"a": 6})))] == ["8 Mar 2027"]


@pytest.mark.parametrize("seed", range(25))
def test_lengthening_a_job_delays_the_finish_only_if_it_drives_it(seed):
    subject = random_project(seed, jobs=12, plain_links=True, durations=(1, 2, 3))
    driving = early_driving(subject)
    end = max(each.finish for each in driving.jobs)
    reached, drivers = [each.job for each in driving.jobs if each.finish == end], driving.drivers()
    for job in reached:
        reached += drivers[job]
    longer = {job.id: changed(subject, **{job.id: {"duration": job.duration + 0.5}}) for job in subject.jobs}
    assert set(reached) == {job for job, each in longer.items() if max(network_of(each).early_times().finishes) > end}


@pytest.mark.parametrize("seed", range(40))
def test_every_start_has_a_cause_and_every_path_adds_up(seed):
    subject = planners_project(seed, progress=seed % 2)
    result = rp.simulate(subject, scenarios=1)
    job = random.Random(seed).choice([row for row in result.driving.jobs if row.cause != "done"])
    total = sum(step.adds for step in result.driving.path(subject, job.job))
    assert total == pytest.approx(max(job.finish - result.driving.now, 0))
    assert seed % 2 or "past" not in {row.cause for row in result.driving.jobs}
