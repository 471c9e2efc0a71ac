"""Small projects in which features meet. Each expected value is worked out by hand."""

from datetime import date
from pathlib import Path

import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.project.parts import Constraint
from riskplanner.model.results.plans import Dispatch, JobList, PartialOrder, Preselective, Wait
from riskplanner.model.time.calendars import Calendar, DateHours
from riskplanner.model.time.clock import Clock
from riskplanner.model.uncertainty.distributions import Discrete, Exponential, Triangular, Uniform
from riskplanner.model.uncertainty.hazards import Disruption, Risk
from riskplanner.model.validation.health import cautions
from riskplanner.study.deadlines import deadline_curve
from riskplanner.study.drivers import why_it_starts
from riskplanner.study.handing_over import plan_as_links
from tests.builders import at, changed, dated, link, project
from tests.checker.runs import Runs

FIXED_ORDERS = ("auto", "auto-pos", "cp-sat")


def given(number):
    return rp.load(next((Path(__file__).parent / "combinations").glob(f"{number}-*.riskplan")))


def solved(subject, solver="auto", **choices):
    result = rp.solve(subject, solver, **{"max_steps": 300, "scenarios": 20} | choices)
    if result.plan:
        Runs(subject, 0, result.makespan.scenarios).check(result)
    return result


def times(result):
    return {row.job: (row.start, row.finish) for row in result.schedule}


def every_day(durations, links=(), resources=None, **rest):
    return project(durations, links, resources, start=date(2027, 3, 1), **rest)


@pytest.mark.parametrize("solver", ["auto", "auto-pos", "rls-sldr", "rls-gnldr"])
def test_mixing_is_held_back_from_the_start_of_forming(solver):
    plan = solved(given("12"), solver).plan
    result = rp.simulate(given("12"), plan)
    assert (len(plan.lagged_arcs), plan.not_before, times(result)["mix"][0] - times(result)["form"][0]) == (1, {}, 3)
    assert (result.lag_broken, result.makespan.mean) == (0, pytest.approx(19, abs=0.06))


@pytest.mark.parametrize("solver", [*FIXED_ORDERS, "rls-sldr", "lft"])
def test_a_lag_that_has_run_out_is_broken_by_every_plan(solver):
    result = solved(given("01"), solver)
    assert (result.status, result.lag_broken, result.plan.not_before) == ("feasible", 1, {})
    assert "run out already" in result.notes[0]
    assert "'pour' to 'seal'" in result.notes[0]


@pytest.mark.parametrize(
    "plan", [PartialOrder(arcs=(), not_before={"pour": 9}), JobList(order=("pour", "seal"), not_before={"pour": 9})]
)
def test_no_plan_moves_a_finished_job(plan):
    assert rp.simulate(given("01"), plan).lag_broken == 1


@pytest.mark.parametrize("solver", FIXED_ORDERS)
@pytest.mark.parametrize(("kind", "progress"), [("FS", {"actual_finish": at("2 17:00")}), ("SS", {"done": 0.5})])
def test_a_lag_from_an_actual_date_is_kept_by_going_first(solver, kind, progress):
    """The crane is better given to the long job, but the lag allows the seal only until day 3."""
    crane = {"crane": (1, {"seal": 1, "lift": 1})}
    links = [("pour", "seal", kind, 0, 1 if kind == "FS" else 3), ("lift", "long")]
    subject = every_day({"pour": 4, "seal": 3, "lift": 2, "long": 9}, links, crane, status_date=at("3 08:00"))
    result = solved(changed(subject, pour={"actual_start": at("1 08:00"), **progress}), solver)
    assert (result.makespan.mean, result.lag_broken) == (2 + 3 + 2 + 9, 0)


@pytest.mark.parametrize("solver", [*FIXED_ORDERS, "lft", "prs-fs", "jbp-pt", "bb-n", "saa-bb", "rls-sldr"])
def test_a_running_job_keeps_its_crane_while_it_waits_for_a_link(solver):
    assert solved(given("02"), solver).makespan.mean == 19


def test_a_plan_that_takes_the_crane_from_a_running_job_is_refused():
    with pytest.raises(rp.InputError, match="lets jobs 'b', 'c' run together"):
        rp.simulate(given("02"), PartialOrder(arcs=(("c", "b"),)))
    with pytest.raises(rp.InputError, match="deadlock"):
        rp.simulate(given("02"), Dispatch(order=tuple("abcd"), start_arcs=(("c", "b"),)))


@pytest.mark.parametrize(("crews", "finish"), [(1, 2 + 4 + 3 + 1), (2, 2 + 4 + 3)])
def test_a_running_job_gives_up_its_crew_only_if_the_work_that_it_waits_for_needs_it(crews, finish):
    crew = {"crew": (crews, {"first": 1, "begun": 1, "other": 1})}
    subject = every_day({"first": 4, "begun": 6, "other": 1}, [("first", "begun")], crew, status_date=at("3 08:00"))
    result = solved(changed(subject, begun={"actual_start": at("1 08:00"), "done": 0.5}))
    assert result.makespan.mean == finish
    assert crews == 1 or times(result)["other"][0] >= 6


def test_without_a_status_date_no_job_uses_a_crane_while_the_record_has_it_busy():
    subject = every_day({"done": 5, "next": 2}, (), {"crane": (1, {"done": 1, "next": 1})})
    result = solved(changed(subject, done={"actual_start": at("1 08:00"), "actual_finish": at("5 17:00")}))
    assert times(result)["next"] == (5, 7)


def test_a_job_with_nothing_done_has_no_record_up_to_its_first_working_day():
    late = Calendar(id="late", workdays=("thu", "fri"))
    subject = dated({"begun": 1, "a": 1, "b": 1}, (), {"crew": (2, {"begun": 1, "a": 1, "b": 1})}, calendars=(late,))
    result = solved(changed(subject, begun={"calendar": "late", "actual_start": at("1 08:00")}), "lft")
    assert (times(result)["a"], times(result)["b"]) == ((0, 1), (1, 2))


def test_a_start_after_the_status_date_keeps_nobody_from_the_crane_until_then():
    subject = every_day({"late": 2, "next": 3}, (), {"crane": (1, {"late": 1, "next": 1})}, status_date=at("2 08:00"))
    assert times(solved(changed(subject, late={"actual_start": at("20 08:00")}))) == {"late": (19, 21), "next": (1, 4)}


def test_a_lag_that_cannot_break_does_not_shut_out_priority_lists():
    result, by_rule = (rp.solve(given("03"), solver, max_steps=600) for solver in ("auto", "lft"))
    assert result.plan.kind == "dispatch"
    # Nine exponential jobs on three crews: seven finishes at the rate 3/5, and then one each at 2/5 and 1/5.
    assert result.makespan.mean == pytest.approx(7 * 5 / 3 + 5 / 2 + 5, abs=0.25)
    assert result.makespan.p80 <= by_rule.makespan.p80 + 0.3


def test_auto_has_the_rules_plan_where_planned_durations_allow_no_schedule():
    subject = project({"a": 1, "b": Exponential(5), "c": 1}, ["ab", "bc", ("a", "c", "FS", 0, 4)])
    result = rp.solve(subject, max_steps=50)
    assert result.status == "feasible"
    assert result.lag_broken == pytest.approx(2.718282 ** (-4 / 5), abs=0.02)


@pytest.mark.parametrize("solver", [*FIXED_ORDERS, "rls-sldr"])
def test_a_cure_over_the_weekend_keeps_a_lag_that_weekly_hours_would_break(solver):
    result = solved(given("04"), solver)
    assert (result.makespan.mean, result.lag_broken) == (4, 0)
    assert "Lags in contradiction" not in [caution.title for caution in cautions(given("04"))]


@pytest.mark.parametrize("solver", FIXED_ORDERS)
def test_a_pour_is_held_until_its_cure_falls_on_the_weekend(solver):
    """From Monday: the cure may end a day before the strip, so the pour must last into Thursday."""
    result = solved(replace(given("04"), start=date(2027, 3, 1)), solver)
    assert result.lag_broken == 0
    assert 3 <= times(result)["pour"][1] <= 4
    assert result.makespan.mean == 7


def test_lags_that_contradict_each_other_on_the_projects_calendar_are_found_beside_other_calendars():
    subject = changed(
        dated({"a": 1, "b": 3, "c": 1, "d": 1}, ["ab", "bc", ("a", "c", "FS", 0, 2)]), d={"calendar": "six"}
    )
    with pytest.raises(rp.InputError, match="contradict each other, by 1"):
        rp.solve(subject)


@pytest.mark.parametrize(("number", "end", "cost"), [("05a", 5, 12), ("05b", None, 0), ("05c", None, 0)])
def test_a_baseline_holds_on_the_true_calendars(number, end, cost):
    """In the first, the job b can be promised for Thursday at the latest, and then starts on day 15."""
    subject = given(number)
    result = solved(subject, objective="stability")
    assert result.last_job.finish <= (end or subject.deadline)
    assert result.stability_cost == cost
    assert {row.job: row.start for row in result.schedule} == pytest.approx(result.plan.not_before)
    assert min(deadline_curve(result).costs) <= cost


def test_a_deadline_is_refused_only_if_the_true_calendars_rule_it_out():
    assert solved(replace(given("05b"), deadline=4), objective="stability").last_job.finish == 4
    with pytest.raises(rp.InputError, match="the shortest possible is 4"):
        solved(replace(given("05b"), deadline=3.5), objective="stability")


def test_a_start_can_be_promised_outside_the_projects_hours():
    subject = changed(dated({"day": 1, "night": 0.25}, [("day", "night")], deadline=1.5), night={"calendar": "nights"})
    result = solved(subject, objective="stability")
    assert (result.schedule[1].start_date, result.stability_cost) == (at("1 22:00"), 0)


@pytest.mark.parametrize("solver", [*FIXED_ORDERS, "lft", "lin-fs", "jbp-pt"])
def test_a_paused_job_blocks_only_the_units_that_it_holds(solver):
    result = solved(given("06"), solver)
    assert result.makespan.mean == 22
    assert times(result)["a"] == (0, 22)


@pytest.mark.parametrize("solver", [*FIXED_ORDERS, "lft"])
@pytest.mark.parametrize("rows", ["bctf", "cbtf"])
def test_a_summary_starts_with_whichever_job_starts_first(solver, rows):
    subject = given("07")
    subject = replace(subject, jobs=tuple(sorted(subject.jobs, key=lambda job: rows.index(job.id))))
    assert solved(subject, solver).makespan.mean == 20


@pytest.mark.parametrize(
    "plan",
    [
        PartialOrder(arcs=(("c", "b"),)),
        Preselective(waits=(Wait(job="b", any_of=("c",)),)),
        JobList(order=tuple("cftb")),
        Dispatch(order=tuple("cbtf")),
    ],
    ids=lambda plan: plan.kind,
)
def test_every_kind_of_plan_follows_the_first_job_of_a_summary(plan):
    result = rp.simulate(given("07"), plan, scenarios=5)
    assert times(result)["f"] == (0, 20)
    assert {row.job: row.criticality for row in result.schedule} == {"b": 0, "c": 1, "t": 1, "f": 1}


def test_a_lag_from_a_summary_runs_on_the_calendar_of_each_of_its_jobs():
    """The first job ends on Friday, and its day of lag on Monday evening. The second job's is over on Saturday."""
    subject = dated({"b": 5, "c": 0, "f": 1}, lag_calendar="predecessor")
    subject = replace(
        subject,
        summaries=given("07").summaries,
        jobs=tuple(replace(job, parent=None if job.id == "f" else "S") for job in subject.jobs),
    )
    subject = changed(replace(subject, links=(link("b", "c"), link("S", "f", "FS", 1))), c={"calendar": "six"})
    assert times(solved(subject))["f"] == (6, 7)


def test_a_summary_has_started_with_a_job_that_went_out_of_turn():
    subject = replace(given("07"), start=date(2027, 3, 1), status_date=at("3 08:00"))
    subject = replace(subject, links=(link("t", "b"), link("b", "c"), link("S", "f", "SS")))
    done = {"actual_start": at("1 08:00"), "actual_finish": at("1 17:00")}
    assert times(solved(changed(subject, c=done)))["f"] == (2, 22)


def test_the_first_job_of_a_summary_differs_by_scenario():
    """The summary starts at the lesser of two uniform times, whose mean is a third."""
    subject = given("07")
    jobs = (*subject.jobs, *project({"x": Uniform(0, 9), "y": Uniform(0, 9)}).jobs)
    subject = replace(subject, jobs=jobs, links=(link("x", "b"), link("y", "c"), link("S", "f", "SS", 1)))
    result = rp.simulate(subject, ignore_resources=True)
    assert result.makespan.mean == pytest.approx(3 + 1 + 20, abs=0.07)
    assert dict(why_it_starts(result, "f")[0]) == pytest.approx(
        {"Link from Job b": 0.5, "Link from Job c": 0.5}, abs=0.02
    )


@pytest.mark.parametrize(
    ("kind", "done", "mean"), [("FS", 0, 16 + 8 + 1), ("FS", 0.5, 8 + 8 + 1), ("SS", 0.9, 8 + 1), ("FF", 0.5, 8 + 8)]
)
def test_a_percent_lag_from_a_running_job_follows_its_draw(kind, done, mean):
    subject = changed(given("08"), a={"done": done})
    assert subject.jobs[0].duration == Triangular(4, 4, 40)
    result = rp.simulate(replace(subject, links=(replace(subject.links[0], type=kind),)), scenarios=100_000)
    assert result.makespan.mean == pytest.approx(mean, abs=0.1)


def test_a_percent_lag_counts_the_time_that_a_risk_adds_once():
    subject = changed(given("08"), a={"duration": 10, "done": 0.9})
    result = rp.simulate(replace(subject, risks=(Risk(id="r", probability=1, adds=4, jobs=("a",)),)))
    assert result.makespan.mean == pytest.approx(1 + 4 + 14 / 2 + 1)


def test_a_percent_lag_from_a_finished_job_is_of_the_time_that_it_took():
    assert rp.simulate(changed(given("08"), a={"actual_finish": at("10 17:00")})).makespan.mean == 10 + 5 + 1


def test_a_disruption_of_an_elapsed_job_counts_elapsed_days():
    assert rp.simulate(given("09")).makespan.mean == pytest.approx(5)
    subject = replace(given("09"), jobs=(*given("09").jobs, *project({"b": 1}).jobs), links=(link("a", "b"),))
    subject = changed(subject, a={"disruption": Disruption(length=Discrete((1, 3), (0.5, 0.5)))})
    assert rp.simulate(subject, PartialOrder(arcs=(), not_before={"a": 0, "b": 2})).stability_cost == 2


@pytest.mark.parametrize("solver", FIXED_ORDERS)
def test_under_a_start_to_finish_link_the_successor_may_go_wholly_first(solver):
    result = solved(given("10"), solver)
    assert (result.status, result.plan.arcs) == ("optimal", (("rig", "lift"),))
    assert times(result) == {"lift": (10, 14), "rig": (5, 10)}
    assert rp.simulate(plan_as_links(result), ignore_resources=True).makespan.mean == 14


def test_it_may_do_so_whatever_its_duration():
    result = solved(changed(given("10"), rig={"duration": Exponential(5)}), objective="mean")
    assert rp.simulate(result.project, result.plan).makespan.mean == pytest.approx(14 + 5 * 2.718282**-2, abs=0.1)


@pytest.mark.parametrize(("rig", "fits"), [(5, True), (Uniform(1, 6), True), (Uniform(1, 7), False)])
def test_under_a_lead_it_may_only_if_no_durations_can_close_the_gap(rig, fits):
    subject = changed(replace(given("10"), links=(link("lift", "rig", "FS", -10),)), rig={"duration": rig})
    if fits:
        assert rp.simulate(subject, PartialOrder(arcs=(("rig", "lift"),))).makespan.mean == 14
    else:
        with pytest.raises(rp.InputError, match="loop"):
            rp.simulate(subject, PartialOrder(arcs=(("rig", "lift"),)))


@pytest.mark.parametrize("solver", ["es-fs", "bb-n", "saa-bb"])
def test_a_search_that_does_not_try_that_proves_nothing(solver):
    result = solved(given("10"), solver)
    assert (result.makespan.mean, result.status, result.objective.bound) == (19, "feasible", None)


def test_a_baseline_may_let_the_successor_go_first_too():
    assert solved(replace(given("10"), deadline=14), objective="stability").last_job.finish == 14


def test_an_elapsed_maximum_lag_of_zero_is_broken_by_a_weekend():
    assert rp.simulate(given("11")).lag_broken == 1
    assert solved(given("11")).lag_broken == 0


def test_a_working_maximum_lag_of_zero_runs_on_its_own_calendar():
    """The second job's calendar works on the Saturday, on which its constraint keeps it from starting."""
    held = {"calendar": "six", "constraints": (Constraint(type="start-no-earlier", date=at("8 07:00")),)}
    subject = changed(dated({"a": 5, "b": 1}, [("a", "b", "FS", 0, 0)], calendar=Calendar()), b=held)
    assert rp.simulate(subject).lag_broken == 1
    assert rp.simulate(replace(subject, lag_calendar="project")).lag_broken == 0


def test_a_lag_from_a_start_is_over_on_the_evening_of_its_last_day():
    subject = changed(dated({"a": 9, "b": 1}, [("a", "b", "SS", 5)], lag_calendar="predecessor"), b={"calendar": "six"})
    assert rp.simulate(subject).schedule[1].start_date == at("6 07:00")


def test_no_plan_holds_back_a_job_that_has_started():
    assert rp.simulate(given("01"), PartialOrder(arcs=(), not_before={"pour": 50})).makespan.mean == 13
    assert rp.simulate(given("06"), PartialOrder(arcs=(("b", "c"),), not_before={"a": 30})).makespan.mean == 22


def test_a_job_that_has_started_cannot_start_late():
    subject = every_day({"a": 1, "b": 4}, ["ab"], status_date=at("3 08:00"))
    subject = changed(subject, a={"disruption": Disruption(length=2)}, b={"actual_start": at("1 08:00")})
    assert rp.simulate(subject, PartialOrder(arcs=(), not_before={"a": 2, "b": 3})).stability_cost == 0


@pytest.mark.parametrize("rows", ["bctf", "cbtf"])
def test_a_link_to_a_summarys_finish_holds_its_last_job(rows):
    subject = replace(given("07"), links=(link("t", "S", "FF"),))
    subject = replace(subject, jobs=tuple(sorted(subject.jobs, key=lambda job: rows.index(job.id))))
    found = times(rp.simulate(subject, ignore_resources=True))
    assert (found["b"], found["c"]) == ((6, 14), (0, 6))


@pytest.mark.parametrize("solver", ["auto", "auto-pos"])
def test_a_job_goes_first_to_be_done_before_its_leave(solver):
    """By weekly hours the other job would, since more waits for it."""
    leave = Calendar(id="leave", exceptions=(DateHours(first=date(2027, 3, 3), last=date(2027, 3, 31)),))
    subject = dated({"a": 2, "b": 1, "c": 5}, ["bc"], {"crane": (1, {"a": 1, "b": 1})}, calendars=(leave,))
    assert solved(changed(subject, a={"calendar": "leave"}), solver).makespan.mean == 8


@pytest.mark.parametrize("held", [("start-no-earlier", "6 08:00"), ("finish-no-earlier", "6 17:00")])
def test_cp_sat_does_not_keep_a_crane_for_a_job_that_a_date_holds_back(held):
    subject = every_day({"a": 1, "b": 5, "x": 1.5, "y": 1}, ["ax", "by"], {"crane": (1, {"a": 1, "b": 1})})
    result = solved(changed(subject, a={"constraints": (Constraint(type=held[0], date=at(held[1])),)}), "cp-sat")
    assert (result.status, result.makespan.mean) == ("optimal", 7.5)


@pytest.mark.parametrize("day", [2 / 3, 1.2345678916, 3, 3.5, 11.1])
def test_a_promised_start_is_never_later_than_the_start_itself(day):
    clock = Clock(changed(dated({"a": 1}), a={"calendar": "nights"}))
    time = 3 * day
    assert clock.from_working(clock.as_hold(time), finish=False) <= time * (1 + 1e-13)
    assert clock.as_hold(time) == pytest.approx(clock.working(time), abs=1e-7)
