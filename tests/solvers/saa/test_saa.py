"""The sample-average search against every partial order, and its estimate of the gap."""

from datetime import date
from functools import cache

import numpy as np
import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.results.objective import Objective
from riskplanner.model.uncertainty.distributions import Discrete, Uniform
from riskplanner.model.uncertainty.hazards import Weather
from riskplanner.simulation.execution.run import outcomes
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.overtaking import can_overtake
from riskplanner.simulation.instance.policy import compile_plan
from riskplanner.simulation.sampling.scenarios import Stream
from riskplanner.solvers.common.priority_rules import linked_order
from riskplanner.solvers.common.sample import draw_sample
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.saa import nodes, saa
from riskplanner.solvers.saa.annealing import Annealing
from riskplanner.solvers.saa.nodes import Rules
from riskplanner.solvers.saa.saa import Method, SampleAverageSearch
from riskplanner.solvers.saa.tree import solution_arcs
from tests.builders import changed, planners_project, project, random_project, with_hazards
from tests.solvers.saa.brute_force import all_makespans, check_flows, partial_orders, small_project

SAMPLES, SEEDS, ENOUGH = 4, range(24), 10**7
PRUNING = ("activity_bound", "link_bound", "supersets", "single_list", "needed_arcs")


@cache
def enumerated(seed):
    subject = small_project(seed, jobs=6 if seed % 6 else 4)
    makespans = all_makespans(subject, seed, SAMPLES)
    return replace(subject, deadline=1.03 * float(np.median(makespans.min(axis=0)))), makespans


def solve(subject, max_steps=ENOUGH, objective="mean", seed=0, **options):
    return rp.solve(
        subject, "saa-bb", objective=objective, max_steps=max_steps, seed=seed, scenarios=10, options=options
    )


def branched(subject, seed, method):
    instance, monitor = Instance(subject), Monitor(max_steps=ENOUGH)
    sample = draw_sample(instance, instance.source(seed, Stream.SEARCH), SAMPLES)
    search = SampleAverageSearch(instance, sample, Objective("mean"), method, seed)
    search.run(monitor)
    return search.best, monitor.steps


def on_sample(subject, plan, seed, count, stream=Stream.SEARCH):
    instance = Instance(subject, simplified=True)
    return outcomes(compile_plan(instance, plan), instance.source(seed, stream), count).makespan


def test_the_enumeration_has_the_known_numbers_of_partial_orders():
    assert [len(partial_orders(jobs)) for jobs in range(1, 7)] == [1, 3, 19, 219, 4231, 130_023]


@pytest.mark.parametrize(
    "options",
    [{}, *({"annealing": "off", "job_rule": a, "link_rule": b} for a in ("mlft", "mts") for b in ("maest", "mlp"))],
    ids=str,
)
def test_the_mean_is_the_least_of_all_partial_orders(options):
    for seed in SEEDS:
        subject, makespans = enumerated(seed)
        result, least = solve(subject, seed=seed, samples=SAMPLES, **options), makespans.mean(axis=1).min()
        proved = not can_overtake(Instance(subject))
        assert result.status == ("optimal" if proved else "feasible")
        assert [result.objective.search_value, result.objective.bound] == pytest.approx(
            [least, least if proved else None]
        )
        assert on_sample(subject, result.plan, seed, SAMPLES).mean() == pytest.approx(least)
        check_flows(subject, result.plan)


@pytest.mark.parametrize("objective", ["p75", "on-time"])
def test_percentiles_and_deadlines_are_exact_too(objective):
    for seed in SEEDS:
        subject, makespans = enumerated(seed)
        result = solve(subject, objective=objective, seed=seed, samples=SAMPLES, annealing=seed % 3 == 0)
        third, on_time = np.sort(makespans)[:, 2], (makespans <= subject.deadline).mean(axis=1)
        assert result.status == "optimal" or can_overtake(Instance(subject))
        assert result.objective.search_value == pytest.approx(third.min() if objective == "p75" else on_time.max())


@pytest.mark.parametrize("pruning", PRUNING)
def test_each_way_to_prune_saves_steps_and_keeps_the_optimum(pruning):
    steps = {True: 0, False: 0}
    for seed in SEEDS:
        subject, makespans = enumerated(seed)
        for on in steps:
            best, taken = branched(subject, seed, Method(annealing=False, rules=Rules(**{pruning: on})))
            assert best.proved
            assert best.value == pytest.approx(makespans.mean(axis=1).min())
            steps[on] += taken
    assert steps[True] < steps[False]


def test_with_no_pruning_at_all_the_tree_has_the_optimum():
    method = Method(annealing=False, rules=Rules(**dict.fromkeys(PRUNING, False)))
    for seed in range(12):
        subject = small_project(seed, jobs=5)
        least = all_makespans(subject, seed, SAMPLES).mean(axis=1).min()
        assert branched(subject, seed, method)[0].value == pytest.approx(least)


@pytest.mark.parametrize(("rule", "arc"), [("mlft", ("a", "b")), ("mts", ("b", "a"))])
def test_the_job_rule_takes_the_longest_tail_or_the_most_successors_first(rule, arc):
    lengths = {"a": 1, "b": 1, "w": 9, "x": 1, "y": 1, "z": 1}
    subject = project(lengths, ["aw", "bx", "xy", "yz"], {"m": (1, {"a": 1, "b": 1})})
    assert solve(subject, 1, annealing=False, job_rule=rule).plan.arcs == (arc,)


@pytest.mark.parametrize(("rule", "givers"), [("maest", [0, 1]), ("mlp", [2])])
def test_the_link_rule_takes_the_earliest_start_or_the_fewest_givers_first(rule, givers, monkeypatch):
    """`d` comes last, and can have its two units from the short jobs a and b or from the long job c."""
    needs, leaves = {"a": 1, "b": 1, "c": 2, "d": 2}, []
    subject = project({"a": 1, "b": 1, "c": 5, "d": 1, "e": 1}, ["ae", "be", "ce"], {"crew": (4, needs)})
    monkeypatch.setattr(SampleAverageSearch, "offer_list", lambda *_: False)  # so that no plan prunes the first leaf
    monkeypatch.setattr(saa, "solution_arcs", lambda tree: leaves.append(solution_arcs(tree)) or leaves[-1])
    solve(subject, annealing=False, link_rule=rule)
    assert leaves[0].tolist() == [[giver, 3] for giver in givers]


def test_a_job_waits_although_units_are_free_if_that_leaves_them_to_a_rival():
    """Only a -> b and d -> c finish at 11. In any list, the first of b and c could have started without its arc."""
    durations = {"a": 1, "b": 10, "c": 10, "d": 1, "after a": 10, "after d": 10}
    resources = {"left": (2, dict.fromkeys("abc", 1)), "right": (2, dict.fromkeys("bcd", 1))}
    subject = project(durations, [("a", "after a"), ("d", "after d")], resources)
    result = solve(subject)
    assert (result.status, result.makespan.mean) == ("optimal", 11)


def test_each_job_gets_the_season_that_suits_it():
    seasons = (Weather(id="early", monthly=(1,) + (0.1,) * 11), Weather(id="late", monthly=(0.1,) + (1,) * 11))
    subject = project({"a": 28, "b": 31}, (), {"rig": (1, {"a": 1, "b": 1})}, start=date(2027, 1, 1), weather=seasons)
    result = solve(changed(subject, a={"weather": "late"}, b={"weather": "early"}))
    assert result.plan.arcs == (("b", "a"),)
    assert result.makespan.mean == 59


def test_a_search_that_is_cut_short_has_a_bound_that_holds_and_claims_no_proof():
    cut_short = 0
    for seed in SEEDS:
        subject, makespans = enumerated(seed)
        result, least = solve(subject, 3, seed=seed, samples=SAMPLES, annealing=False), makespans.mean(axis=1).min()
        assert (result.objective.bound or 0) - 1e-9 <= least <= result.objective.search_value + 1e-9
        if result.objective.search_value > least + 1e-6:
            cut_short += 1
            assert result.status == "feasible"
    assert cut_short


def test_links_that_find_no_room_leave_the_plan_unproved(monkeypatch):
    monkeypatch.setattr(nodes, "_MOST_LINKS", 2)
    subject = project({"a": 2, "b": 2, "c": 2}, (), {"crew": (2, dict.fromkeys("abc", 1))})
    result = solve(subject, 2000, annealing=False)
    assert (result.status, result.makespan.mean, result.objective.bound) == ("feasible", 4, 3)


@pytest.mark.parametrize("seed", range(6))
def test_a_descent_is_the_same_after_any_other_and_agrees_with_the_simulation(seed):
    subject = with_hazards(planners_project(seed, jobs=14, calendars=False))
    instance, random = Instance(subject, simplified=True), np.random.default_rng(seed)
    sample = draw_sample(instance, instance.source(seed, Stream.SEARCH), 9)
    order = linked_order(instance, random.random(instance.size))
    used = Annealing(instance, sample, order, random)
    used.advance(200, 0.0)
    for each in (used.best_order, order):
        plan = used.plan(each)
        assert plan == Annealing(instance, sample, each, random).plan(each)
        assert used.makespans(each) == pytest.approx(on_sample(subject, plan, seed, 9))


def test_annealing_finds_the_published_optimum_of_a_hard_instance(data):
    assert solve(rp.load(data / "jobshop" / "ft06"), 30_000).makespan.mean == 55


def test_the_gap_is_the_distance_from_each_samples_optimum_to_the_plans_fresh_mean():
    subject = small_project(2, jobs=5)
    result = solve(subject, samples=3, replications=5)
    optima = np.array([all_makespans(subject, 0, 3, 3 * number).mean(axis=1).min() for number in range(5)])
    fresh = on_sample(subject, result.plan, 0, 4000, Stream.SELECT)[2000:]
    assert {each.name: each.value for each in result.findings} == pytest.approx(
        {
            "gap": np.abs(optima - fresh.mean()).mean(),
            "gap_error": np.sqrt(fresh.var(ddof=1) / 2000 + optima.var(ddof=1) / 5),
            "mean_sample_best": optima.mean(),
        }
    )
    assert result.notes == ()


def test_replications_keep_the_plan_that_is_best_on_fresh_scenarios():
    """A sample of one misleads one time in three: `a` first has the mean 44 / 3, and `b` first 45 / 3."""
    durations = {"a": 1, "b": 1, "after a": Discrete((1, 15), (1 / 3, 2 / 3)), "after b": 10}
    subject = project(durations, [("a", "after a"), ("b", "after b")], {"rig": (1, {"a": 1, "b": 1})})
    assert {solve(subject, seed=seed, samples=1).plan.arcs for seed in range(8)} == {(("a", "b"),), (("b", "a"),)}
    assert {solve(subject, seed=seed, samples=1, replications=9).plan.arcs for seed in range(8)} == {(("a", "b"),)}


def test_replications_that_were_not_proved_or_not_begun_are_noted():
    subject = random_project(3, jobs=30)
    assert "3 of 3 replications ended without a proof" in solve(subject, 60, replications=3).notes[0]
    assert "ended after 2 of 9 replications" in solve(subject, 2, replications=9).notes[0]


def test_too_many_rivals_to_branch_on_are_noted_and_too_large_a_sample_is_refused():
    durations = {job: Uniform(1, 2 + job % 5) for job in range(500)}
    subject = project(durations, (), {"crew": (3, dict.fromkeys(range(70), 1))})
    assert "did not branch" in solve(subject, 5).notes[0]
    with pytest.raises(rp.InputError, match="5,000 samples of 500 jobs are too many; ask for 4,000"):
        solve(subject, samples=5000)
