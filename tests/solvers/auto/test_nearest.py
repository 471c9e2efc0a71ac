from itertools import permutations

import numpy as np
import pytest

import riskplanner as rp
from riskplanner.model.results.plans import JobList
from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.solvers.auto.nearest import search as nearest
from tests.builders import dated, project, random_project, run_plan


def starts(result):
    return {row.job: row.start for row in result.schedule}


@pytest.mark.parametrize("solver", ["auto", "auto-pos"])
@pytest.mark.parametrize("long", [40, Uniform(35, 50)])
def test_jobs_that_do_not_drive_the_finish_go_in_the_order_that_moves_them_least(solver, long):
    """On one crew that is the shortest first."""
    lengths = {"a": 5, "b": 1, "c": 4, "d": 2, "e": 3}
    subject = project({"long": long} | lengths, [], {"crew": (1, dict.fromkeys(lengths, 1))})
    result = rp.solve(subject, solver, max_steps=2000, scenarios=10)
    assert starts(result) == {"long": 0, "b": 0, "d": 1, "e": 3, "c": 6, "a": 10}
    assert result.status == "optimal"


def test_a_wait_that_shortens_the_project_stays_and_no_other():
    """The crane must stand idle for the lift, which is ready on day 1. The small jobs can then go at once."""
    subject = dated(
        {"prepare": 1, "lift": 2, "rest": Uniform(20, 30), "unload": 6, "x": 1, "y": 2},
        [("prepare", "lift"), ("lift", "rest")],
        {"crane": (1, {"lift": 1, "unload": 1}), "van": (1, {"x": 1, "y": 1})},
    )
    result = rp.solve(subject, max_steps=3000, scenarios=4000)
    assert starts(result) == {"prepare": 0, "lift": 1, "rest": 3, "unload": 3, "x": 0, "y": 1}
    assert result.makespan.p80 == pytest.approx(31, abs=0.2)
    assert [*result.plan.arcs, *getattr(result.plan, "start_arcs", ())] == [("lift", "unload")]


def test_with_fixed_durations_it_is_close_to_the_earliest_of_all_shortest_schedules():
    found = least = 0
    for seed in range(12):
        subject = random_project(seed, jobs=6, plain_links=True, durations=(1, 2, 3, 5, 8))
        lengths, schedules = np.array([job.duration for job in subject.jobs], float), []
        for order in permutations(job.id for job in subject.jobs):
            if all(order.index(link.predecessor) < order.index(link.successor) for link in subject.links):
                _, begins, ends = run_plan(subject, JobList(order=order), lengths)
                schedules.append((np.max(ends), np.sum(begins)))
        result = rp.solve(subject, max_steps=2000, scenarios=1)
        assert result.makespan.mean == min(schedules)[0]
        found, least = found + sum(starts(result).values()), least + min(schedules)[1]
    assert least <= found <= 1.02 * least


def test_a_real_schedule_is_moved_less_than_by_the_plain_rule_and_alike_for_two_seeds(data, monkeypatch):
    subject = rp.load(data / "planners" / "commercial-construction.xml", uncertainty="pert:0.8,1.5")
    rule, *runs = (
        rp.simulate(subject, scenarios=2000),
        *(rp.solve(subject, max_steps=12_000, seed=seed, scenarios=2000) for seed in (0, 1)),
    )
    plain, first, second = (np.array([*starts(each).values()]) for each in (rule, *runs))
    assert max(first.sum(), second.sum()) <= plain.sum()
    assert np.count_nonzero(abs(first - second) > 20) <= 2
    monkeypatch.setattr(nearest, "budget", lambda _: 0)
    assert (
        runs[0].makespan.p80
        <= 1.002 * rp.solve(subject, max_steps=12_000, scenarios=2000).makespan.p80
        < rule.makespan.p80
    )
