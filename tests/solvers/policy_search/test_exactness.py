"""Each search against brute force over its class of policy."""

from functools import cache

import numpy as np
import pytest
from msgspec.structs import replace

from riskplanner.model.results.objective import Objective
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.policy_search import BY_NAME
from riskplanner.solvers.policy_search import search as searching
from riskplanner.solvers.policy_search.policy_classes import SelectionPolicies
from tests.builders import run_plan
from tests.solvers.policy_search import brute_force
from tests.solvers.policy_search.brute_force import (
    ANY_LINK,
    CLASSES,
    FORWARD,
    PLAIN,
    POSITIVE,
    WITH_ZEROS,
    best,
    search,
)

CLOSE = 1e-5
KINDS = [(POSITIVE, PLAIN), (WITH_ZEROS, FORWARD), (POSITIVE, PLAIN), (WITH_ZEROS, ANY_LINK)]
SEEDS = range(16)
# The tree has to find the best policy by itself.
UNAIDED = {"local_search": False, "priority_rules": False}


@cache
def subject_of(seed):
    return brute_force.crowded_project(seed, 5 + seed % 3, *KINDS[seed % 4], most=300)


@cache
def _every(policies, seed):
    return policies(subject_of(seed), brute_force.searched_durations(subject_of(seed)))


def every(name, seed):
    return _every(CLASSES[name], seed)


def check(name, seed, objective="mean", **options):
    deadline = float(np.median(min(every("lin-fs", seed), key=np.mean))) + 0.01
    subject, goal = replace(subject_of(seed), deadline=deadline), Objective.parse(objective)
    outcome = search(name, subject, objective, **options)
    drawn = list(brute_force.searched_durations(subject).values())
    value = goal.value(run_plan(subject, outcome.plan, drawn).finish.max(axis=0), deadline)
    assert value == pytest.approx(outcome.search_value)
    if outcome.notes:  # prs-fs, where links run backward
        assert (name, outcome.status, outcome.bound) == ("prs-fs", "feasible", None)
        name = "lin-fs"
    else:
        assert (outcome.status, outcome.bound) == ("optimal", outcome.search_value)
    expected = best(every(name, seed), objective, deadline)
    if name == "lin-fs" and options.get("dominance", True):  # section 5.3: it may do better than its class
        assert goal.sign * value <= goal.sign * expected + CLOSE
        if KINDS[seed % 4][1] is not ANY_LINK:
            assert goal.sign * value >= goal.sign * best(every("prs-fs", seed), objective, deadline) - CLOSE
    else:
        assert value == pytest.approx(expected, abs=CLOSE)


def switches(name):
    return [option.name for option in BY_NAME[name].options if option.default is True and option.name not in UNAIDED]


@pytest.fixture
def short_turns(monkeypatch):
    """So that even small trees are left, taken up again, and shared out between paths."""
    monkeypatch.setattr(searching, "_TURN", 200_000)


@pytest.mark.parametrize("name", CLASSES)
def test_with_all_ingredients_it_finds_the_best_of_its_class(name):
    for seed in SEEDS:
        check(name, seed)


@pytest.mark.parametrize(("name", "switch"), [(name, switch) for name in CLASSES for switch in switches(name)])
def test_with_one_rule_off_or_only_one_on_it_finds_the_same(name, switch):
    for seed in SEEDS:
        check(name, seed, **UNAIDED, **{switch: False})
        check(name, seed, **UNAIDED, **{each: each == switch for each in switches(name)})


@pytest.mark.parametrize("name", CLASSES)
def test_with_no_rule_at_all_it_finds_the_same(name):
    for seed in SEEDS:
        check(name, seed, **UNAIDED, **dict.fromkeys(switches(name), False), paths=1)


@pytest.mark.parametrize("objective", ["p80", "p30", "on-time"])
@pytest.mark.parametrize("name", CLASSES)
def test_it_is_exact_for_percentiles_and_deadlines_too(name, objective):
    for seed in SEEDS:
        check(name, seed, objective, **UNAIDED)


@pytest.mark.parametrize("name", CLASSES)
def test_paths_that_share_the_tree_miss_nothing(name, short_turns):
    for seed in SEEDS:
        check(name, seed, **UNAIDED, paths=5, **({} if name == "jbp-pt" else {"lookahead": False}))


@pytest.mark.parametrize("paths", [1, 2, 3])
def test_the_flexible_search_follows_so_many_paths_by_turns(paths, short_turns, monkeypatch):
    BY_NAME["lin-pt"].load()
    visit, under_way, widths = SelectionPolicies.visit, {}, []

    def watched(self, path, nodes):
        visited, under_way[id(path)] = visit(self, path, nodes), path
        widths.append(sum(each.tree.depth[0] >= 0 for each in under_way.values()))
        return visited

    monkeypatch.setattr(SelectionPolicies, "visit", watched)
    subject = brute_force.crowded_project(0, 7, most=np.inf)
    search("lin-pt", subject, **UNAIDED, **dict.fromkeys(switches("lin-pt"), False), paths=paths)
    assert max(widths) == paths


@pytest.mark.parametrize("seed", [84, 142])
def test_waits_in_a_cycle_can_beat_every_linear_policy(seed):
    subject = brute_force.crowded_project(seed, 5 + seed % 3, most=700)
    drawn = brute_force.searched_durations(subject)
    optimum = best(brute_force.preselective(subject, drawn))
    assert optimum < best(brute_force.linear(subject, drawn)) - CLOSE
    for switch in switches("prs-fs"):
        assert search("prs-fs", subject, **{switch: False}).search_value == pytest.approx(optimum, abs=CLOSE)


def test_the_classes_are_ordered_as_in_section_3():
    gaps = []
    for seed in range(0, 32, 2):  # a job list gains where a job takes no time, which the paper rules out
        prs, lin, es, by_lists, jbp = (search(name, subject_of(seed)).search_value for name in CLASSES)
        gaps.append([lin - prs, by_lists - lin, jbp - by_lists, es - prs])
    assert np.min(gaps) > -CLOSE
    assert np.max(gaps, axis=0)[2:].min() > 0.01


@pytest.mark.parametrize("name", CLASSES)
def test_the_bound_holds_whenever_the_search_is_cut_short(name, short_turns):
    unproved = 0
    for seed in SEEDS[::2]:
        for steps in (2, 4, 9):
            monitor = Monitor(max_steps=steps)
            outcome = search(name, subject_of(seed), monitor=monitor, **UNAIDED)
            assert outcome.bound <= min(best(every(name, seed)) + CLOSE, outcome.search_value)
            assert (monitor.bound, monitor.best.plan) == (outcome.bound, outcome.plan)
            assert monitor.steps <= steps
            unproved += outcome.status == "feasible"
    assert unproved > 10


@pytest.mark.parametrize("name", CLASSES)
def test_truncation_saves_nodes_and_stays_within_its_factor(name):
    full, cut = Monitor(max_steps=10**7), Monitor(max_steps=10**7)
    for seed in SEEDS[::2]:
        search(name, subject_of(seed), monitor=full, **UNAIDED)
        outcome, optimum = (
            search(name, subject_of(seed), monitor=cut, truncation=0.8, **UNAIDED),
            best(every(name, seed)),
        )
        assert 0.8 * outcome.search_value - CLOSE <= outcome.bound <= optimum + CLOSE
        assert outcome.status == "feasible" or outcome.search_value <= optimum + CLOSE
    assert cut.steps < full.steps
