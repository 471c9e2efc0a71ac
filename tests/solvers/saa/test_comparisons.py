"""The three methods that plan on fixed durations."""

from itertools import combinations

import numpy as np
import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.uncertainty.distributions import Triangular
from riskplanner.model.uncertainty.hazards import Risk
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.solvers.common.precedence import earliest_starts, finished_before, latest_starts
from riskplanner.solvers.saa.posting import post_arcs, prepare
from tests.builders import project, random_project
from tests.solvers.saa.brute_force import all_makespans, check_flows, feasible_orders

NAMES = ("esta-iter", "eba-minflow", "artigues")


def solve(subject, name, max_steps=10**7, **options):
    return rp.solve(subject, name, max_steps=max_steps, scenarios=1, options=options)


def order_of(subject, plan):
    return finished_before(compile_plan(Instance(subject), plan))


@pytest.mark.parametrize("name", NAMES)
def test_the_flows_balance_and_no_forbidden_set_is_left(name):
    for seed in range(20):
        subject = random_project(seed, jobs=9)
        plan = solve(subject, name, passes=3).plan
        check_flows(subject, plan)
        before, timed = order_of(subject, plan), [place for place, job in enumerate(subject.jobs) if job.takes_time]
        for jobs in (jobs for size in range(2, 6) for jobs in combinations(timed, size)):
            for resource in subject.resources if not before[np.ix_(jobs, jobs)].any() else ():
                assert sum(subject.jobs[job].demands.get(resource.id, 0) for job in jobs) <= resource.capacity + 1e-9


@pytest.mark.parametrize("name", ["esta-iter", "eba-minflow"])
def test_posting_finds_the_shortest_schedule_of_small_projects(name):
    for seed in range(15):
        subject = random_project(seed, jobs=5, plain_links=True, durations=(1, 2.5, 4, 7))
        assert solve(subject, name).makespan.mean == pytest.approx(all_makespans(subject, 0, 1).min())


@pytest.mark.parametrize("name", NAMES)
def test_further_passes_shorten_a_hard_instance_to_near_its_optimum(name, data):
    subject, optimum = rp.load(data / "j30" / "j3013_1.sm"), 58
    one, many = (solve(subject, name, passes=passes).makespan.mean for passes in (1, 60))
    assert optimum <= many < one
    assert many <= 1.2 * optimum


def test_artigues_starts_by_latest_finish_and_hands_on_what_is_released():
    subject = project({"a": 2, "b": 3, "c": 1, "d": 5}, ["bd"], {"crew": (3, {"a": 2, "b": 2, "c": 3})})
    result = solve(subject, "artigues", passes=1)
    assert set(result.plan.arcs) == {("b", "a"), ("a", "c")}
    assert result.makespan.mean == 8


def test_artigues_goes_by_latest_finish_and_not_by_latest_start():
    subject = project({"short": 1, "after": 2, "long": 5}, [("short", "after")], {"m": (1, {"short": 1, "long": 1})})
    assert solve(subject, "artigues", passes=1).plan.arcs == (("short", "long"),)


@pytest.mark.parametrize(("name", "giver"), [("eba-minflow", "quick"), ("esta-iter", "slow")])
def test_where_the_earliest_schedule_fits_one_takes_the_most_slack_and_the_other_the_fewest_pairs(name, giver):
    """In each of four crews, `late` could take over from either job. Only `quick` brings a predecessor along."""
    lengths = {"before": 1, "quick": 1, "slow": 4, "wait": 5, "late": 1}
    subject = project(
        {f"{job}{crew}": length for crew in "1234" for job, length in lengths.items()},
        [(a + crew, b + crew) for crew in "1234" for a, b in (("before", "quick"), ("wait", "late"))],
        {crew: (2, {job + crew: 1 for job in ("quick", "slow", "late")}) for crew in "1234"},
    )
    plans = (rp.solve(subject, name, max_steps=10**6, seed=seed, scenarios=1).plan for seed in range(3))
    assert {frozenset(plan.arcs) for plan in plans} == {frozenset((giver + each, "late" + each) for each in "1234")}


@pytest.mark.parametrize("name", NAMES)
def test_a_duration_includes_what_risks_add_on_average(name):
    subject = project({"a": 1, "b": 1, "x": 1, "y": 3}, ["ax", "by"], {"m": (1, {"a": 1, "b": 1})})
    risky = replace(subject, risks=(Risk(id="r", probability=0.5, adds=10, jobs=("x",)),))
    assert [solve(each, name).plan.arcs for each in (subject, risky)] == [(("b", "a"),), (("a", "b"),)]


def test_iterative_chaining_orders_as_few_pairs_as_the_schedule_allows():
    """Two crews each have a job after another. Handing over crosswise would order two more pairs."""
    subject = project(dict.fromkeys("abcdef", 1), ["ae", "bf", "ac", "bd"], {"crew": (2, dict.fromkeys("abcd", 1))})
    fewest = np.unpackbits(feasible_orders(subject)[0], axis=1).sum(axis=1).min()
    assert order_of(subject, solve(subject, "esta-iter").plan).sum() == fewest == 4


@pytest.mark.parametrize("envelope", [False, True])
def test_posting_keeps_the_earliest_and_latest_starts_up_to_date(envelope):
    for seed in range(10):
        subject = random_project(seed, jobs=12, durations=(1, 2.5, 4, 7))
        instance = Instance(subject)
        problem, network = prepare(instance, instance.planned)
        assert not post_arcs(problem, network, envelope, 100)[1]
        arcs = [(subject.jobs[tail].id, subject.jobs[head].id) for tail, head in np.argwhere(network.posted)]
        links = [(each.predecessor, each.successor, each.type, each.lag) for each in subject.links]
        linked = Instance(project({job.id: job.duration for job in subject.jobs}, links + arcs))
        assert network.earliest == pytest.approx(earliest_starts(linked, linked.planned))
        assert network.latest == pytest.approx(latest_starts(linked, linked.planned))


@pytest.mark.parametrize("name", NAMES)
def test_jobs_that_usually_take_no_time_are_still_kept_apart(name):
    subject = project(dict.fromkeys("abc", Triangular(0, 0, 3)), (), {"rig": (1, dict.fromkeys("abc", 1))})
    assert order_of(subject, solve(subject, name).plan).sum() == 3


@pytest.mark.parametrize("name", ["esta-iter", "eba-minflow"])
def test_an_unfinished_first_pass_is_noted(name):
    assert "before its first pass" in solve(random_project(3, jobs=30), name, max_steps=2).notes[0]


def test_a_project_too_large_is_refused_with_a_solver_that_takes_it():
    with pytest.raises(rp.InputError, match="up to 1,000 jobs, and the project has 1,001; use auto-pos"):
        solve(project(dict.fromkeys(range(1001), 1)), "eba-minflow")
