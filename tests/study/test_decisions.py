import json

import pytest

import riskplanner as rp
from riskplanner.model.results.plans import Dispatch, JobList, LaggedArc, PartialOrder
from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.reports.plan_changes import changes_data, decisions_table, moves_table, offer_text
from riskplanner.simulation.instance.instance import Instance
from riskplanner.study import decisions
from riskplanner.study.decisions import find_decisions
from riskplanner.study.departures import Departures
from tests.builders import project, random_project, three_lifts

ARCS = tuple((f"lift{stage}", f"unload{stage}") for stage in (1, 2, 3))
ORDER = tuple(f"{name}{stage}" for stage in (1, 2, 3) for name in ("prepare", "lift", "build", "unload"))
HAND_OVERS = (*ARCS, ("unload1", "lift2"), ("unload2", "lift3"))


@pytest.mark.parametrize("last", [10, Uniform(10, 20)])
@pytest.mark.parametrize(
    "plan", [Dispatch(order=ORDER, start_arcs=ARCS), PartialOrder(arcs=HAND_OVERS), JobList(order=ORDER)]
)
def test_each_decision_buys_what_it_does_on_paper_in_any_kind_of_plan(plan, last):
    result = rp.simulate(three_lifts(last), plan, scenarios=500)
    found = find_decisions(result)
    assert [(each.job, *each.others) for each in found.largest] == list(ARCS)
    assert [each.buys for each in found.largest] == pytest.approx([5, 3, 1])
    assert decisions_table(result, found).rows[0] == ("1", "Hold unload1 until lift1 has started", "5.0")
    assert offer_text(result.project, found) == "The first two changes alone get 8 of the 9 working days."
    few = json.loads(json.dumps(changes_data(result, found)))["few_changes"]["plan"]
    assert rp.simulate(result.project, few, scenarios=500).makespan.p80 == pytest.approx(result.makespan.p80 + 1)


def test_the_jobs_that_wait_come_before_those_that_follow_them():
    subject = project({"a": 4, "b": 2, "c": 9, "d": 1, "e": 1}, ["ac", "bd", "de"], {"crew": (1, {"a": 1, "b": 1})})
    table = moves_table(rp.simulate(subject, scenarios=1))
    assert table.rows == [
        ("b", "", "0", "4", "4.0", "Waits for crew, from a"),
        ("d", "", "2", "6", "4.0", "Follows b"),
        ("e", "", "3", "7", "4.0", "Follows b"),
    ]
    assert "3 of 5 jobs later than you do, by 12 days in all. Of these, 2 only" in table.hint


def test_a_priority_and_a_hold_that_costs_time_are_told_as_they_are():
    subject = project({"a": 4, "b": 2, "c": 9}, ["ac"], {"crew": (1, {"a": 1, "b": 1})})
    hold = LaggedArc(predecessor="a", successor="c", type="FS", lag=1.5)
    result = rp.simulate(subject, Dispatch(order=tuple("bac"), lagged_arcs=(hold,)), scenarios=1)
    table = decisions_table(result, found := find_decisions(result))
    assert [row[1:] for row in table.rows] == [
        ("Hold c until 1.5 days after a has finished", "−1.5"),
        ("Give b priority over a", "−2.0"),
    ]
    assert ("3.5 days later" in table.hint, found.few) == (True, None)


@pytest.mark.parametrize("seed", range(8))
def test_the_rule_with_all_the_decisions_of_a_list_is_that_list(seed):
    subject = random_project(seed, jobs=7, plain_links=True)
    plan = Dispatch(order=tuple(job.id for job in subject.jobs))
    departures = Departures(Instance(subject), plan, [1] * 7)
    own, rebuilt = (rp.simulate(subject, each, scenarios=50) for each in (plan, departures.plan_with(departures.found)))
    assert departures.is_complete
    assert rebuilt.makespan.mean == pytest.approx(own.makespan.mean)


def test_the_plain_rule_and_a_project_without_limits_need_no_replay(monkeypatch):
    monkeypatch.setattr(decisions, "Replay", None)
    for subject in (three_lifts(), project({"a": Uniform(1, 2), "b": 1}, ["ab"])):
        result = rp.simulate(subject, scenarios=10)
        assert decisions_table(result, find_decisions(result)).columns == []
    assert moves_table(result).hint == "The plan moves no job from your own dates."


def test_on_a_real_schedule_the_figures_are_those_of_separate_runs(data):
    subject = rp.load(data / "planners" / "commercial-construction.xml", uncertainty="pert:0.8,1.5", overrun="typical")
    found = find_decisions(result := rp.solve(subject, max_steps=2000, scenarios=1000))
    rule, few = (rp.simulate(subject, plan, scenarios=1000).makespan.p80 for plan in (None, found.few.plan))
    assert (found.gain, found.few.gain) == pytest.approx((rule - result.makespan.p80, rule - few))
    assert found.few.gain >= 0.7 * found.gain > 0
