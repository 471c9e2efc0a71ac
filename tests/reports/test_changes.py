from datetime import date, datetime

import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.project import edits
from riskplanner.model.project.changes import changes
from riskplanner.model.project.parts import Constraint, Job, Resource, Summary
from riskplanner.model.time.calendars import Calendar
from riskplanner.model.uncertainty.distributions import Pert
from riskplanner.model.uncertainty.hazards import Mitigation, Risk
from riskplanner.reports.changes import gain, summary
from tests.builders import changed, dated, link

ROCK = Risk(id="r", name="Rock", probability=0.3, adds=4, jobs=("a",))
RAIN = Risk(id="s", probability=0.5, factor=1.5, jobs=("a", "b"))
SITE = Calendar(id="Site", workdays=("mon", "tue", "wed"))
OLD = changed(
    dated(
        {"a": Pert(2, 3, 6), "b": 10, "c": 4},
        ["ab", "ac"],
        resources={"Crew": (1, {"b": 1, "c": 1})},
        risks=(ROCK, RAIN),
        calendars=(SITE,),
    ),
    a={"name": "Dig"},
    b={"name": "Pour slab"},
    c={"calendar": "Site"},
)


def under_a_summary(project):
    jobs = (replace(project.jobs[0], parent="S"), *project.jobs[1:])
    return replace(project, summaries=(Summary(id="S"),), jobs=jobs)


@pytest.mark.parametrize(
    "new",
    [
        replace(OLD, name="Barn", deadline=9, links=OLD.links[::-1]),
        changed(OLD, a={"name": "Excavate", "codes": {"Area": "North"}}),
        replace(OLD, resources=(Resource(id="Van"), replace(OLD.resources[0], name="Gang"))),
        replace(OLD, risks=(replace(ROCK, name="Granite", mitigation=Mitigation(probability=0)), RAIN)),
        replace(OLD, risks=(RAIN, ROCK), mitigated=True),
        edits.change_calendar(OLD, "Site", replace(SITE, id="Yard")),
        replace(OLD, calendars=(Calendar(id="Unused", workdays=("sun",)), SITE)),
        under_a_summary(OLD),
    ],
)
def test_what_is_no_change_leaves_every_scenario_as_it_was(new):
    before = rp.simulate(OLD, scenarios=200)
    assert list(changes(OLD, new)) == []
    assert rp.simulate(new, before.plan, scenarios=200).makespan.samples.tolist() == before.makespan.samples.tolist()


@pytest.mark.parametrize(
    ("new", "text"),
    [
        (changed(OLD, b={"duration": 7}), "Pour slab 10 to 7 days"),
        (changed(OLD, b={"duration": 7}, c={"name": "Pour slab"}), "Pour slab (b) 10 to 7 days"),
        (changed(OLD, a={"duration": Pert(2, 3, 9)}), "Dig 2/3/6 to 2/3/9 days"),
        (changed(OLD, **{job: {"duration": 1} for job in "abc"}), "duration of 3 jobs"),
        (replace(OLD, resources=(Resource(id="Crew", capacity=2),)), "Crew 1 to 2"),
        (replace(OLD, links=OLD.links[1:]), "link Dig → Pour slab removed"),
        (replace(OLD, links=(link("a", "b", "FS", 2), OLD.links[1])), "link Dig → Pour slab lag 0 to 2"),
        (replace(OLD, risks=(replace(ROCK, probability=0.1), RAIN)), "risk Rock chance 30 % to 10 %"),
        (replace(OLD, start=date(2027, 4, 5)), "start 1 Mar 2027 to 5 Apr 2027"),
        (replace(OLD, calendars=(replace(SITE, workdays=("mon",)),)), "Job c: calendar changed"),
        (replace(OLD, jobs=OLD.jobs[::-1]), "order of jobs changed"),
        (
            replace(OLD, jobs=(*OLD.jobs, Job(id="d", name="Roof", duration=1)), links=(*OLD.links, link("b", "d"))),
            "Roof added",
        ),
    ],
)
def test_a_change_is_named(new, text):
    assert summary(list(changes(OLD, new)), OLD, new) == text


def test_moving_a_job_under_a_linked_summary_is_a_change():
    old = replace(under_a_summary(OLD), links=(link("S", "c"),))
    assert [each.field for each in changes(old, changed(old, b={"parent": "S"}))] == ["outline"]


def test_a_gain_is_in_working_time_unless_the_two_count_it_differently():
    old = dated({"a": Pert(2, 3, 6), "b": 10}, ["ab"])
    base, shorter, later = (
        rp.simulate(each, scenarios=200)
        for each in (old, changed(old, b={"duration": 7}), replace(old, start=date(2027, 3, 8)))
    )
    assert (gain(shorter, base), gain(base, base)) == (("3 working days sooner", 3), ("no change", 0))
    assert gain(later, base) == ("7 calendar days later", -7)
    assert gain(rp.simulate(old, scenarios=200, seed=1), base) == ("too close to tell", 0)


def test_a_constraint_is_named_as_it_is_typed():
    held = changed(OLD, b={"constraints": (Constraint(type="start-no-earlier", date=datetime(2027, 3, 8)),)})
    assert summary(list(changes(OLD, held)), OLD, held) == "Pour slab: SNET 2027-03-08"
    assert summary(list(changes(held, OLD)), held, OLD) == "Pour slab: no constraint"
