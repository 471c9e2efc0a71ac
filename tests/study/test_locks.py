import random
from datetime import date, datetime

import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.formats.notation import dates, jobs
from riskplanner.model.project import locks
from riskplanner.model.project.parts import Constraint, Link
from riskplanner.model.results.plans import JobList
from riskplanner.model.time.calendars import Calendar
from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.reports.locks import locks_table
from riskplanner.reports.wording import answer
from tests.builders import changed, dated, random_project


def locked(subject, **days):
    return locks.lock_starts(subject, {job: datetime(2027, 3, day, 8) for job, day in days.items()})


def starts(result):
    return {row.job: row.start for row in result.schedule}


def site(long=5, **rest):
    """The crane is wanted most for `long`. The inspection needs it too, after a survey that needs it as well."""
    durations = {"long": long, "after": 20, "survey": 1, "inspect": 1}
    links, crane = [("long", "after"), ("survey", "inspect")], {"long": 1, "survey": 1, "inspect": 1}
    return dated(durations, links, {"crane": (1, crane)}, **rest)


@pytest.mark.parametrize("solver", ["auto", "auto-pos", "lft", "cp-sat"])
def test_the_plan_makes_room_for_a_locked_start_and_for_the_work_before_it(solver):
    result = rp.solve(locked(site(), inspect=3), solver, max_steps=300, scenarios=1)
    assert [starts(result)[job] for job in ("inspect", "long", "after")] == [2, 3, 8]
    assert (result.locks[0].late, result.locks[0].chance) == (0, 1)
    assert result.status != "optimal"


def test_a_must_start_constraint_that_is_no_lock_stays_a_floor():
    floor = Constraint(type="must-start", date=datetime(2027, 3, 3, 8))
    result = rp.solve(changed(site(), inspect={"constraints": (floor,)}), max_steps=300, scenarios=1)
    assert (starts(result)["long"], result.locks) == (0, ())


def test_it_is_kept_wherever_some_job_list_keeps_it():
    for seed in range(40):
        subject = random_project(seed, jobs=9, plain_links=True, durations=(1, 2, 3, 5))
        subject, rng = replace(subject, start=date(2027, 3, 1), calendar=Calendar()), random.Random(seed)
        order, before = [], subject.incoming()
        while left := [job.id for job in subject.jobs if job.id not in order]:
            order.append(rng.choice([job for job in left if all(k.predecessor in order for k in before.get(job, ()))]))
        row = rng.choice(rp.simulate(subject, JobList(order=tuple(order)), scenarios=1).schedule)
        result = rp.simulate(locks.lock_starts(subject, {row.job: row.start_date}), scenarios=1)
        assert starts(result)[row.job] == row.start, seed


def test_the_result_says_which_lock_cannot_be_kept_and_why():
    by_links = rp.solve(locked(site(), inspect=1), max_steps=300, scenarios=1)
    assert by_links.notes[0] == (
        "The start of job inspect is locked to 1 Mar 2027, but the plan starts it on 2 Mar 2027, 1 working day late: "
        "its links and dates allow no earlier start."
    )
    both = rp.solve(locked(site(), long=1, survey=1), max_steps=300, scenarios=1)
    assert sorted(each.late for each in both.locks) == [0, 1]
    assert "waits for resources" in both.notes[0]
    assert answer(both).endswith("; the plan misses 1 locked start.")


def test_the_chance_is_that_of_the_job_before_being_done_within_a_day():
    subject = locked(dated({"a": Uniform(0, 10), "b": 1}, ["ab"]), b=9)  # after six working days
    result = rp.simulate(subject, scenarios=2000)
    assert result.locks[0].chance == pytest.approx(0.7, abs=0.03)
    assert locks_table(subject, result.locks).rows[0][2].startswith("Yes, as planned; to the day in ")


def test_a_job_that_is_ready_early_does_not_take_the_resource():
    subject = dated(
        {"supply": Uniform(0, 12), "long": 9, "b": 1}, [("supply", "long")], {"crane": (1, {"long": 1, "b": 1})}
    )
    assert rp.simulate(locked(subject, b=5), scenarios=500).locks[0].chance == 1


@pytest.mark.parametrize("ending", [".riskplan", ".csv", ".xlsx"])
def test_locks_are_saved_and_lifting_them_leaves_the_project_as_it_was(tmp_path, ending):
    floor = Constraint(type="start-no-earlier", date=datetime(2027, 3, 2))
    before, order = (
        changed(site(), inspect={"constraints": (floor,)}),
        Link(predecessor="survey", successor="long", locked=True),
    )
    rp.save(locked(replace(before, links=(*before.links, order)), inspect=3), path := tmp_path / f"site{ending}")
    again = rp.load(path)
    assert (locks.locked_starts(again), locks.locked_orders(again)) == ({"inspect": datetime(2027, 3, 3, 8)}, [order])
    lifted = locks.lift_locks(again, {"inspect"}, {order})
    assert (set(lifted.links), lifted.jobs[3].constraints) == (set(before.links), (floor,))


def test_only_a_must_start_can_be_typed_as_a_lock():
    assert dates.parse_constraints("2027-03-03 Locked") == (
        Constraint(type="must-start", date=datetime(2027, 3, 3), locked=True),
    )
    with pytest.raises(rp.InputError, match="only a must-start"):
        dates.parse_constraints("FNLT 2027-03-03 locked")
    found = jobs.parse_links("gate locked, gateSS+2 locked", "b", {"gate", "gate locked"}, site().units)
    assert [(each.predecessor, each.locked) for each in found] == [("gate locked", False), ("gate", True)]
