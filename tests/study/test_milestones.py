import math

import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Constraint, Job
from riskplanner.model.uncertainty.distributions import Triangular, Uniform
from riskplanner.reports.milestone_table import milestone_table
from riskplanner.simulation.measures import job_statistics
from tests.builders import at, changed, dated, project

MANY = 40_000


def odds(result):
    return {each.id: (each.planned.time, each.chance, each.p50.time, each.p80.time) for each in result.milestones}


def test_a_milestone_after_one_job_and_one_after_two():
    durations = {"go": 0, "a": Triangular(0, 1, 4), "m": 0, "b": Uniform(0, 1), "c": Uniform(0, 1), "n": 0}
    found = odds(rp.simulate(project(durations, [("go", "a"), "am", "bn", "cn"]), scenarios=MANY))
    assert list(found) == ["n", "m"]
    assert found["n"] == pytest.approx((0.5, 0.25, math.sqrt(0.5), math.sqrt(0.8)), abs=0.01)
    assert found["m"] == pytest.approx((1, 0.25, 4 - math.sqrt(6), 4 - math.sqrt(2.4)), abs=0.02)


def test_the_planned_date_is_the_planners_own_and_not_the_plans():
    subject = project({"a": 2, "b": 2, "m": 0}, ["am", "bm"], {"crane": (1, {"a": 1, "b": 1})})
    assert odds(rp.simulate(subject, scenarios=10)) == {"m": (2, 0, 4, 4)}


@pytest.mark.parametrize("calendar", [None, "nights"])
def test_any_time_of_the_planned_or_due_day_counts(calendar):
    due = (Constraint(type="finish-no-later", date=at("4 12:00")),)
    subject = changed(
        dated({"a": Uniform(0, 5), "m": 0, "x": 1}, ["am"]), m={"constraints": due}, x={"calendar": calendar}
    )
    (found,) = rp.simulate(subject, scenarios=MANY).milestones
    assert (found.planned.date, found.due) == (at("3 12:00"), at("4 12:00"))
    assert (found.chance, found.chance_due) == pytest.approx((0.6, 0.8), abs=0.01)


def test_without_milestones_the_summaries_under_the_one_that_holds_everything():
    rows = [Job(id=name, duration=Uniform(0, 1)) for name in ("all", "one", "a", "b", "two", "deep", "c")]
    result = rp.simulate(with_outline(project({}), rows, [0, 1, 2, 2, 1, 2, 3]), scenarios=MANY)
    assert odds(result) == {
        "one": pytest.approx((0.5, 0.25, math.sqrt(0.5), math.sqrt(0.8)), abs=0.01),
        "two": pytest.approx((0.5, 0.5, 0.5, 0.8), abs=0.01),
    }
    assert milestone_table(result).title == "Summaries"


def test_the_last_milestone_has_the_projects_own_odds_although_jobs_get_fewer_scenarios(monkeypatch):
    monkeypatch.setattr(job_statistics, "MOST_VALUES", 1)
    result = rp.simulate(project({"a": Uniform(0, 9), "m": 0}, ["am"]))
    assert result.milestones[0].p80.time == result.makespan.p80


def test_a_short_table_keeps_the_last_milestone_and_those_that_are_due():
    subject = dated({"a": 1, "l": 0, "m": 0, "n": 0, "b": 1, "z": 0}, ["al", "am", "an", "ab", "bz"])
    subject = changed(subject, m={"constraints": (Constraint(type="must-finish", date=at("1 17:00")),)})
    result = rp.simulate(replace(subject, name="x"), scenarios=1)
    assert milestone_table(result, 2).ids == ["m", "z"]
