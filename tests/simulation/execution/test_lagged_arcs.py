"""Holding a job back from an event, under every kind of plan."""

import json
import random
from collections import Counter
from datetime import date

import msgspec
import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.formats.native.result_json import result_data
from riskplanner.model.results.plans import Dispatch, JobList, LaggedArc, PartialOrder, Preselective, Wait, waits_by_job
from riskplanner.model.time.calendars import WEEKDAYS, Calendar
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.reports.driving_path import path_table
from riskplanner.reports.plan_tables import plan_tables
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.priority_rules import linked_order
from riskplanner.solvers.common.repair import order_by_list, repaired
from riskplanner.study.drivers import why_it_starts
from riskplanner.study.exporting import write_schedule
from riskplanner.study.handing_over import plan_as_links
from tests.builders import at, changed, project
from tests.checker.mixed_projects import mixed_project, with_lagged_arcs
from tests.checker.runs import Runs

POUR = project(
    {"dig": Uniform(6, 14), "form": 8, "mix": 4, "pour": 1},
    [("dig", "form"), ("form", "pour"), ("mix", "pour", "FS", 0, 1)],
    {"crew": (1, {"mix": 1, "pour": 1})},
)
ORDER = ("dig", "form", "mix", "pour")
KINDS = [PartialOrder(arcs=()), Preselective(waits=()), JobList(order=ORDER), Dispatch(order=ORDER)]


def held(plan, lag=3, type="SS", tail="form"):
    return replace(plan, lagged_arcs=(LaggedArc(predecessor=tail, successor="mix", type=type, lag=lag),))


def starts(result):
    return {row.job: row.start for row in result.schedule}


@pytest.mark.parametrize("plan", KINDS)
@pytest.mark.parametrize(("tail", "type"), [("form", "SS"), ("dig", "FS")])
def test_a_lagged_arc_follows_a_delay(plan, tail, type):
    result = rp.simulate(POUR, held(plan, 3, type, tail), scenarios=200)
    free = rp.simulate(POUR, plan, scenarios=200)
    assert (result.lag_broken, free.lag_broken, starts(result)["mix"]) == (0, 1, 13)
    assert result.makespan.samples == pytest.approx(free.makespan.samples)


def test_the_result_says_what_holds_the_job():
    result = rp.simulate(POUR, held(KINDS[0], 5), scenarios=200)
    assert [(row.criticality, row.buffer) for row in result.schedule] == [(1, 0), (1, 0), (1, 15), (1, 0)]
    steps = [(each.job, each.cause, adds, waits) for each, adds, waits in result.driving.path(POUR)]
    assert steps == [("dig", "now", 10, 0), ("form", "link", 0, 0), ("mix", "lagged-arc", 9, 5), ("pour", "link", 1, 0)]
    assert "counting from form" in str(path_table(POUR, result.driving))
    assert why_it_starts(result, "mix")[0] == [("The plan holds it back from the start of Job form", 1)]
    assert waits_by_job(result.plan) == {"mix": ["formSS+5"]}
    assert list(plan_tables(result)[-1].sheet().rows[0]) == ["mix", 5, "the start of form", 15]


def test_a_workbook_with_held_jobs_opens_again(tmp_path):
    write_schedule(rp.simulate(POUR, held(KINDS[0]), scenarios=2), tmp_path / "plan.xlsx", ".xlsx")
    assert rp.load(tmp_path / "plan.xlsx").jobs == POUR.jobs


def test_json_has_all_four_keys_or_no_lagged_arcs():
    data = json.loads(json.dumps(result_data(rp.simulate(POUR, held(KINDS[0], 0, "FS"), scenarios=2))["plan"]))
    assert data["lagged_arcs"] == [{"from": "form", "to": "mix", "type": "FS", "lag": 0}]
    assert rp.simulate(POUR, data, scenarios=2).plan == held(KINDS[0], 0, "FS")
    assert msgspec.to_builtins(KINDS[0]) == {"kind": "pos", "arcs": ()}


@pytest.mark.parametrize(
    ("kind", "change", "message"),
    [
        (0, {"lag": -1}, r"lagged arc from 'form' to 'mix': its lag \(-1\) must not be negative"),
        (0, {"type": "FF"}, "lagged arc from 'form' to 'mix', type: 'FF' is not one of FS, SS"),
        (0, {"from": "mix"}, "a job cannot wait for itself"),
        (1, {"from": "nobody"}, "unknown job 'nobody'"),
        *((kind, {"from": "pour"}, "loop: (mix -> pour -> mix|pour -> mix -> pour)") for kind in (0, 1, 3)),
        (2, {"from": "mix", "to": "dig"}, "has job 'dig' before 'mix', from which it has a lagged arc"),
    ],
)
def test_a_bad_lagged_arc_is_named(kind, change, message):
    arc = {"from": "form", "to": "mix", "type": "SS", "lag": 3} | change
    with pytest.raises(rp.InputError, match=message):
        rp.simulate(POUR, msgspec.to_builtins(KINDS[kind]) | {"lagged_arcs": [arc]})


@pytest.mark.parametrize("plan", KINDS)
def test_it_counts_from_an_actual_date_and_holds_no_job_that_has_started(plan):
    subject = replace(POUR, start=date(2027, 3, 1), status_date=at("5 08:00"))
    done = {"actual_start": at("1 08:00"), "actual_finish": at("2 17:00")}
    subject = changed(subject, dig=done, form={"actual_start": at("3 08:00"), "done": 0.25})
    assert starts(rp.simulate(subject, held(plan), scenarios=2))["mix"] == 2 + 3
    begun = changed(subject, mix={"actual_start": at("4 08:00"), "done": 0.25})
    assert rp.simulate(begun, held(plan, 9, "FS"), scenarios=2).schedule[2].finish == 4 + 3


def test_ms_project_gets_a_link_that_gives_the_same_dates(tmp_path):
    """Three of the project's days from Thursday end on Monday, which is five of the mixer's."""
    calendars = (Calendar(id="daily", workdays=WEEKDAYS),)
    subject = replace(POUR, start=date(2027, 3, 1), calendar=Calendar(workdays=WEEKDAYS[:5]), calendars=calendars)
    subject = changed(replace(subject, lag_calendar="successor"), dig={"duration": 3}, mix={"calendar": "daily"})
    result = rp.simulate(subject, held(KINDS[0]), scenarios=2)
    write_schedule(result, tmp_path / "plan.xml", ".xml")
    back = rp.load(tmp_path / "plan.xml")
    assert [each.lag for each in back.links if each.type == "SS"] == [5]
    assert not any(job.constraints for job in back.jobs)
    assert rp.simulate(back, scenarios=2).schedule[2].start_date == result.schedule[2].start_date == at("9 08:00")


def test_every_kind_of_plan_passes_the_checker_on_mixed_projects():
    checked = Counter()
    for number in range(40):
        rng = random.Random(number)
        subject = mixed_project(rng)
        instance, runs = Instance(subject), Runs(subject, 0, 3)
        priority = instance.planned * 0
        order = instance.ids(linked_order(instance, priority))
        fixed = order_by_list(instance, priority)
        waits = Preselective(waits=tuple(Wait(job=head, any_of=(tail,)) for tail, head in fixed.arcs))
        for plain in (fixed, waits, JobList(order=order), Dispatch(order=order)):
            result = rp.simulate(subject, repaired(instance, with_lagged_arcs(rng, plain, order)), scenarios=3)
            runs.check(result)
            checked[result.plan.kind] += bool(result.plan.lagged_arcs)
            if subject.start and plain is fixed and not subject.summaries:
                early = network_of(plan_as_links(result)).early_times().finishes
                finishes = [row.finish for row in result.driving.jobs]
                assert list(map(instance.clock.working, early)) == pytest.approx(finishes, abs=0.01)
    assert len(checked) == 4
    assert min(checked.values()) > 20
