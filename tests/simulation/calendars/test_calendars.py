"""Calendars, summaries, constraints and progress: by hand, minute by minute, and against the plain pass."""

import random
from datetime import date, datetime, timedelta

import numpy as np
import pytest
from msgspec.structs import replace
from numba import njit

import riskplanner as rp
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Constraint, Job
from riskplanner.model.results.plans import Dispatch, JobList, PartialOrder
from riskplanner.model.time.calendars import Calendar, DateHours, DayHours
from riskplanner.model.time.critical_path import TemporalNetwork
from riskplanner.model.time.working_time import WorkingTime
from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.simulation.calendars import calendar_time
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.instance import Instance
from tests.builders import at, changed, dated, link, planners_project

ODD = Calendar(
    id="odd",
    day_hours=(DayHours(day="fri", hours=("08:00-12:30",)),),
    holidays=(date(2027, 3, 4),),
    exceptions=(
        DateHours(first=date(2027, 3, 8), last=date(2027, 3, 12)),
        DateHours(first=date(2027, 3, 10), last=date(2027, 3, 13), hours=("00:00-24:00",)),
    ),
)


def is_worked(minute):
    moment = datetime(2027, 3, 1) + timedelta(minutes=minute)
    if moment.month == 3 and (moment.day == 4 or 8 <= moment.day <= 13):
        return moment.day >= 10
    clock = moment.hour + moment.minute / 60
    return (
        8 <= clock < 12.5 if moment.weekday() == 4 else moment.weekday() < 5 and (8 <= clock < 12 or 13 <= clock < 17)
    )


def spans(subject, plan=None):
    return {job.job: (job.start_date, job.finish_date) for job in rp.simulate(subject, plan, scenarios=1).schedule}


def test_working_time_and_its_kernel_equal_counting_minute_by_minute():
    worked = [minute for minute in range(90 * 1440) if is_worked(minute)]
    table, rng = WorkingTime(ODD, date(2027, 3, 1)), random.Random(0)
    calendars = Instance(changed(dated({"a": 1}, calendars=(ODD,)), a={"calendar": "odd"})).links_only.calendars
    shift = njit(lambda tables, time, work, finish: calendar_time.shift(tables, 1, time, work, finish))
    for _ in range(2000):
        minute, work = 30 * rng.randrange(70 * 48), 30 * rng.randint(1, 100)
        before = int(np.searchsorted(worked, minute))
        assert table.worked(minute) == before
        for finish, expected in ((True, worked[before + work - 1] + 1), (False, worked[before + work])):
            assert table.minute(before + work, finish=finish) == expected
            assert 480 * shift(calendars, minute / 480, work / 480, finish) == pytest.approx(expected)


@pytest.mark.parametrize("calendars", [False, True])
def test_every_kind_of_plan_without_conflicts_equals_the_plain_pass(calendars):
    for seed in range(150):
        subject = planners_project(seed, calendars=calendars)
        subject = replace(subject, resources=(), jobs=tuple(replace(job, demands={}) for job in subject.jobs))
        instance, expected = Instance(subject), TemporalNetwork(subject).early_times()
        assert instance.clock.mixed <= calendars
        for method in (0, 2):  # the network and dispatching
            _, starts, finishes = schedules(instance.links_only._replace(method=method), instance.planned)
            assert (starts[:, 0], finishes[:, 0]) == (
                pytest.approx(expected.starts),
                pytest.approx(expected.finishes),
            ), seed


def test_a_job_longer_than_the_week_runs_across_the_weekend_and_a_national_holiday():
    subject = dated({"a": 7}, start=date(2027, 3, 22), calendar=Calendar(country="DE"))
    assert spans(subject)["a"][1] == datetime(2027, 4, 1, 17)  # Good Friday and Easter Monday


def test_an_elapsed_lag_of_55_days_is_55_calendar_days():
    subject = dated({"a": 1, "b": 1})
    subject = replace(subject, links=(replace(link("a", "b", lag=55), lag_unit="elapsed"),))
    assert spans(subject)["b"][0] == datetime(2027, 4, 26, 8)  # from Monday 17:00 to Sunday 17:00


def test_an_elapsed_duration_runs_through_the_weekend():
    subject = changed(
        dated({"pour": 5, "cure": 2, "strip": 1}, [("pour", "cure"), ("cure", "strip")]), cure={"calendar": "elapsed"}
    )
    assert list(spans(subject).values())[1:] == [(at("5 17:00"), at("7 17:00")), (at("8 08:00"), at("8 17:00"))]


@pytest.mark.parametrize(
    ("rule", "start"), [("successor", "9 08:00"), ("predecessor", "8 08:00"), ("project", "9 08:00")]
)
def test_a_lag_runs_on_the_chosen_calendar(rule, start):
    subject = changed(dated({"a": 49 / 8, "b": 1}, [("a", "b", "FS", 1)], lag_calendar=rule), a={"calendar": "six"})
    assert spans(subject) == {"a": (at("1 08:00"), at("5 17:00")), "b": (at(start), at(start.replace("08:", "17:")))}


def test_a_lag_in_percent_follows_each_scenarios_duration():
    subject = dated({"a": Uniform(2, 10), "b": 20})
    subject = replace(subject, links=(replace(link("a", "b", lag=-50), lag_unit="percent"),))
    makespan = rp.simulate(subject, scenarios=100_000).makespan
    assert (makespan.percentile(0), makespan.percentile(100)) == pytest.approx((21, 25), abs=0.01)


def test_a_finish_on_saturday_has_its_date_and_misses_fridays_deadline():
    result = rp.simulate(changed(dated({"a": 7}, deadline=5), a={"calendar": "six"}))
    assert (result.finish_date(80), result.on_time, result.makespan.p80) == (at("6 14:00"), 0, pytest.approx(5))


def test_a_job_outside_its_hours_leaves_a_resource_to_one_that_can_work():
    needs = {"crane": (1, {"first": 1, "office": 1, "night": 1})}
    subject = changed(dated({"first": 1, "office": 1, "night": 0.25}, resources=needs), night={"calendar": "nights"})
    order = ("first", "office", "night")
    assert spans(subject, Dispatch(order=order))["night"] == (at("1 22:00"), at("2 00:00"))
    assert spans(subject, JobList(order=order))["night"][0] == at("2 22:00")
    assert [job.criticality for job in rp.simulate(subject, JobList(order=order), scenarios=1).schedule] == [1, 1, 1]


def test_a_project_whose_calendars_are_all_alike_keeps_the_fast_path():
    subject = changed(dated({"a": 1}, calendars=(Calendar(id="same"), ODD)), a={"calendar": "same"})
    assert not Instance(subject).clock.mixed


@pytest.mark.parametrize(
    ("kind", "day", "start"),
    [
        ("start-no-earlier", "10 08:00", "10 08:00"),
        ("must-start", "10 08:00", "10 08:00"),
        ("finish-no-earlier", "10 17:00", "9 08:00"),
        ("must-finish", "2 17:00", "4 08:00"),
        ("start-no-later", "2 08:00", "4 08:00"),
    ],
)
def test_a_constraint_holds_a_job_back_and_never_overrules_a_link(kind, day, start):
    subject = changed(dated({"a": 3, "b": 2}, ["ab"]), b={"constraints": (Constraint(type=kind, date=at(day)),)})
    assert spans(subject)["b"][0] == at(start)


def test_milestones_are_dated_in_the_evening_or_the_morning():
    held = {"constraints": (Constraint(type="start-no-earlier", date=at("10 08:00")),)}
    subject = changed(
        dated({"a": 5, "end": 0, "begin": 0, "held": 0}, [("a", "end"), ("a", "begin")]),
        begin={"milestone": "start"},
        held=held,
    )
    assert [spans(subject)[job][0] for job in ("end", "begin", "held")] == [
        at("5 17:00"),
        at("8 08:00"),
        at("10 08:00"),
    ]


def outlined(links):
    rows = {"first": 2, "phase": 1, "long": Uniform(4, 6), "short": 1, "after": 1}
    return with_outline(
        dated({}),
        [Job(id=name, duration=days) for name, days in rows.items()],
        [0, 0, 1, 1, 0],
        [link(*each) for each in links],
    )


@pytest.mark.parametrize(
    ("links", "starts"),
    [
        ([("first", "phase"), ("phase", "after")], [0, 2, 2, 7]),
        ([("first", "long"), ("phase", "after", "SS", 1)], [0, 2, 0, 1]),
        ([("first", "phase", "FF", 6)], [0, 3, 0, 0]),
        ([("short", "long"), ("phase", "after", "FF", 0), ("first", "phase", "SS", 1)], [0, 2, 1, 6]),
    ],
)
def test_links_to_and_from_a_summary(links, starts):
    assert [job.start for job in rp.simulate(outlined(links), scenarios=1).schedule] == starts


@pytest.mark.parametrize("links", [[("phase", "long")], [("long", "after"), ("after", "phase")]])
def test_a_loop_through_a_summary_is_named(links):
    with pytest.raises(rp.InputError, match=r"loop: .*phase"):
        outlined(links)


def test_only_remaining_work_is_uncertain():
    subject = dated(
        {"dug": Uniform(1, 9), "wall": Uniform(4, 12), "roof": 1, "fence": 1},
        [("dug", "wall"), ("wall", "roof")],
        status_date=at("5 17:00"),
    )
    progress = {
        "dug": {"actual_start": at("1 08:00"), "actual_finish": at("2 12:00")},
        "wall": {"actual_start": at("3 08:00"), "done": 0.75},
    }
    result = rp.simulate(changed(subject, **progress), scenarios=100_000)
    assert (result.makespan.percentile(0), result.makespan.percentile(100)) == pytest.approx(
        (5 + 1 + 1, 5 + 3 + 1), abs=0.01
    )
    assert [(job.start, job.finish) for job in result.schedule] == [(0, 1.5), (2, 7), (7, 8), (5, 6)]
    assert (result.schedule[0].criticality, result.schedule[0].finish_percentiles["p90"]) == (0, 1.5)


def test_a_lag_from_a_started_job_counts_from_its_actual_start():
    subject = dated({"a": 10, "b": 1}, [("a", "b", "SS", 6)], status_date=at("3 17:00"))
    assert spans(changed(subject, a={"actual_start": at("1 08:00"), "done": 0.1}))["b"][0] == at("9 08:00")


@pytest.mark.parametrize("solver", ["lft", "cp-sat", "auto"])
def test_a_job_under_way_keeps_its_resources(solver):
    subject = dated(
        {"urgent": 1, "tail": 9, "running": 4},
        [("urgent", "tail")],
        {"crane": (1, {"urgent": 1, "running": 1})},
        status_date=at("2 17:00"),
    )
    result = rp.solve(changed(subject, running={"actual_start": at("1 08:00"), "done": 0.5}), solver, max_steps=100)
    assert result.schedule[0].start == 4


def test_a_plan_holds_a_job_back_in_working_time_whatever_the_calendars():
    subject = changed(dated({"a": 1, "b": 1}), b={"calendar": "six"})
    assert spans(subject, PartialOrder(arcs=(), not_before={"a": 5}))["a"][0] == at("8 08:00")
