import json
from datetime import datetime

import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.formats.native.result_json import result_data
from riskplanner.model.project import edits
from riskplanner.model.project.parts import Job
from riskplanner.model.results.plans import Dispatch, JobList, PartialOrder
from riskplanner.model.uncertainty.distributions import Uniform
from tests.builders import changed, dated, link, planners_project


def starts(result):
    return {row.job: row.start for row in result.schedule}


def found(result):
    return {each.name: each.value for each in result.findings}


def two_lines(after_a, after_b, spread=0):
    """Whichever of a and b has the crew second is 5 days late."""
    durations = {"a": 5, "b": 5, "after a": after_a, "after b": after_b, "end": Uniform(0, spread) if spread else 0}
    links = [("a", "after a"), ("b", "after b"), ("after a", "end"), ("after b", "end")]
    return dated(durations, links, {"crew": (1, {"a": 1, "b": 1})})


@pytest.mark.parametrize("solver", ["auto", "auto-pos"])
@pytest.mark.parametrize("spread", [0, 4])
def test_near_term_work_moves_only_for_a_clear_gain(solver, spread):
    def solved(after_b, **more):
        return rp.solve(two_lines(100, after_b, spread), solver, max_steps=400, scenarios=200, **more)

    old = solved(98)
    slight, clear = (solved(after_b, replan_from=old) for after_b in (100.5, 104))
    assert [starts(each)["b"] for each in (old, solved(100.5), slight, clear)] == [5, 0, 5, 0]
    assert (slight.status, found(slight)["free_search_gain"]) == ("feasible", pytest.approx(0.5))
    assert slight.notes[0] == (
        "Replanned from the plan in force: 4 of its 5 open starts stay, and 4 of the 4 in the next 20 working days. "
        "Its order stays: the others move with the changes to the project. "
        "A free search would gain 0.5 working days more, and move 5 starts."
    )
    assert (found(clear)["replanning_gain"], found(clear)["free_search_gain"]) == pytest.approx((4, 0))


@pytest.mark.parametrize("spread", [0, 4])
def test_a_gain_late_in_the_project_leaves_the_early_order_alone(spread):
    """Swapping a and b gains 0.2 days, and swapping c and d 4."""

    def subject(after_b, after_d):
        first = two_lines(100, after_b, spread)
        later = [Job(id=name, duration=5, demands={"crew": 1}) for name in "cd"]
        later += [Job(id="after c", duration=20), Job(id="after d", duration=after_d)]
        links = [link("end", "c"), link("end", "d"), link("c", "after c"), link("d", "after d")]
        return replace(first, jobs=(*first.jobs, *later), links=(*first.links, *links))

    old = rp.solve(subject(98, 18), max_steps=400, scenarios=10)
    new = starts(rp.solve(subject(100.2, 24), max_steps=1000, scenarios=10, replan_from=old))
    assert (new["a"], new["b"], new["c"] - new["d"]) == pytest.approx((0, 5, 5))


@pytest.mark.parametrize(
    "plan",
    [
        Dispatch(order=(*"cadb", "long"), start_arcs=(("c", "a"), ("d", "b"))),
        JobList(order=("long", *"cadb")),
        PartialOrder(arcs=(("c", "a"), ("a", "d"), ("d", "b"))),
    ],
)
def test_the_order_outlives_jobs_that_are_added_removed_relinked_and_finished(plan):
    lengths = {"a": 5, "b": 1, "c": 4, "d": 2}
    subject = dated({"long": Uniform(90, 99)} | lengths, [], {"crew": (1, dict.fromkeys(lengths, 1))})
    old = json.loads(json.dumps(result_data(rp.simulate(subject, plan, scenarios=10))))

    def replanned(now):
        result = rp.solve(now, max_steps=600, scenarios=10, replan_from=old)
        return "".join(sorted(starts(result).keys() - {"long"}, key=starts(result).get))

    done = {"actual_start": datetime(2027, 3, 1, 8), "actual_finish": datetime(2027, 3, 5, 17)}
    assert replanned(subject) == "cadb"
    assert replanned(edits.remove_jobs(subject, ["c"])) == "adb"
    assert replanned(replace(subject, links=(link("b", "d"),))) == "cabd"
    assert replanned(replace(subject, jobs=(Job(id="n", duration=1, demands={"crew": 1}), *subject.jobs))) == "cadbn"
    assert replanned(replace(changed(subject, c=done), status_date=datetime(2027, 3, 8, 8))) == "cadb"


def test_a_job_that_has_grown_gives_way_if_that_keeps_the_starts_of_several():
    lengths = dict.fromkeys("abcd", 2)
    subject = dated({"long": Uniform(90, 99), "free": 2} | lengths, [], {"crew": (1, dict.fromkeys(lengths, 1))})
    subject = replace(subject, links=(link("free", "b"), link("b", "c"), link("c", "d")))
    old = rp.simulate(subject, Dispatch(order=(*"abcd", "long", "free")), scenarios=10)
    result = rp.solve(changed(subject, a={"duration": 12}), max_steps=2000, scenarios=10, replan_from=old)
    assert [starts(result)[job] for job in "abcd"] == [8, 2, 4, 6]
    assert (found(result)["starts_moved"], found(result)["starts_moved_unchanged"]) == (1, 3)


@pytest.mark.parametrize("seed", range(6))
def test_the_plan_of_quite_another_project_still_gives_a_plan_that_fits(seed):
    old = rp.solve(planners_project(seed + 100), "auto-pos" if seed % 2 else "auto", max_steps=60, scenarios=5)
    result = rp.solve(subject := planners_project(seed), max_steps=60, scenarios=20, replan_from=old)
    assert rp.simulate(subject, result.plan, scenarios=20).makespan.mean == result.makespan.mean


def test_what_cannot_be_replanned_is_refused():
    old = rp.solve(subject := two_lines(1, 2), "lft", scenarios=1)
    for project, choices, cause in (
        (subject, {"solver": "lft", "replan_from": old}, "only the solvers auto and auto-pos"),
        (dated({"x": 1}), {"replan_from": old}, "none of this project's jobs"),
        (subject, {"replan_from": {"plan": None}}, "no plan in it"),
        (subject, {"replan_from": old.plan}, "an earlier result or a file"),
    ):
        with pytest.raises(rp.InputError, match=cause):
            rp.solve(project, **choices)
