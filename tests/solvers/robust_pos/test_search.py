import csv
from copy import deepcopy
from itertools import permutations

import numpy as np
import pytest

import riskplanner as rp
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.uncertainty.distributions import Normal
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.common.activity_lists import ActivityLists
from riskplanner.solvers.common.activity_lists.decoding import decode
from riskplanner.solvers.common.activity_lists.moves import swap_two
from riskplanner.solvers.common.serial_generation import ALL_PLACED
from riskplanner.solvers.registry import SOLVERS
from riskplanner.solvers.robust_pos import MOST_JOBS, search
from riskplanner.solvers.robust_pos.bound import rule_for
from riskplanner.solvers.robust_pos.local_search import CURRENT, advance, walk_from
from riskplanner.solvers.robust_pos.moments import moments_of
from riskplanner.solvers.robust_pos.rules import CLARK, LINEAR, NON_LINEAR
from tests.builders import changed, dated, one_machine, project, random_project, with_hazards
from tests.solvers.robust_pos.lagged import batches, keeps_everything, lagged_project
from tests.solvers.robust_pos.outcomes import findings, robust_makespan

both = pytest.mark.parametrize("name", ["rls-sldr", "rls-gnldr"])
CLARKS = {"clark": True}


@pytest.fixture
def walks(monkeypatch):
    """What each walk of a search sets out with."""
    SOLVERS["rls-gnldr"].load()  # which takes a walk of its own
    begun = []

    def watched(problem, room, rule, walk, first_step, dice):
        if not first_step:
            begun.append((problem, room, rule, deepcopy(walk)))
        advance(problem, room, rule, walk, first_step, dice)

    monkeypatch.setattr(search, "advance", watched)
    return begun


def test_the_extended_search_moves_to_the_best_of_five_neighbours():
    tails = dict(zip("uvwxyz", (1, 5, 9, 13, 17, 21), strict=True))
    machine = {"m": (1, dict.fromkeys("abcdef", 1))}
    instance = Instance(project(dict.fromkeys("abcdef", 3) | tails, zip("abcdef", tails, strict=True), machine))
    lists, dice = ActivityLists.of(instance), np.random.default_rng(1).random((6, 3))
    rule = rule_for(lists.problem, moments_of(instance), 0.1, NON_LINEAR)
    walk, finishes = walk_from(np.arange(12), non_linear=True), []
    for first, second, _ in dice[1:]:
        order = np.arange(12)
        swap_two(lists.problem.incoming, lists.problem.outgoing, order, first, second)
        finishes.append(max(3 * turn + 1 + 4 * job for turn, job in enumerate(order[order < 6], 1)))
    advance(lists.problem, lists.room, rule, walk, 0, dice[:5])
    assert walk.values[CURRENT] == 39
    advance(lists.problem, lists.room, rule, walk, 5, dice[5:])
    assert walk.values[CURRENT] == min(finishes) < max(finishes)


def a_list_and_a_swap_that_spoils_it(problem, room, order):
    for dice in np.random.default_rng(0).random((1000, 2)):
        swapped = order.copy()
        swap_two(problem.incoming, problem.outgoing, swapped, *dice)
        if decode(problem, swapped, room) != ALL_PLACED:
            return order, dice
        order = swapped
    raise AssertionError("every list has a schedule")


@pytest.mark.parametrize(("name", "neighbours", "chance"), [("rls-sldr", 1, 0.01), ("rls-gnldr", 5, 0.8)])
def test_a_move_to_a_list_with_no_schedule_is_taken_with_the_papers_chance(name, neighbours, chance, walks):
    rp.solve(lagged_project(19, jobs=5), name, max_steps=1, scenarios=1)
    problem, room, rule, begun = walks[-1]
    order, dice = a_list_and_a_swap_that_spoils_it(problem, room, begun.lists[CURRENT])
    for die, taken in ((0.99 * chance, True), (1.01 * chance, False)):
        walk, rows = deepcopy(begun)._replace(lists=np.tile(order, (4, 1))), np.tile([*dice, die], (neighbours, 1))
        advance(problem, room, rule, walk, 0, rows[:1])
        advance(problem, room, rule, walk, 1, rows[:-1])
        assert walk.stuck[CURRENT] == ALL_PLACED
        advance(problem, room, rule, walk, neighbours, rows[-1:])
        assert (walk.stuck[CURRENT] != ALL_PLACED) == taken


@pytest.mark.parametrize(("name", "neighbours"), [("rls-sldr", 1), ("rls-gnldr", 5)])
def test_after_a_thousand_moves_without_gain_it_sets_out_from_another_list(name, neighbours, walks):
    subject = project(dict.fromkeys("abcdef", 1), (), {"m": (1, dict.fromkeys("abcdef", 1))})  # all orders tie
    rp.solve(subject, name, max_steps=1000 * neighbours)
    assert len(walks) == 1
    rp.solve(subject, name, max_steps=3500 * neighbours)
    assert len(walks) == 1 + 4
    assert len({tuple(walk.lists[CURRENT]) for *_, walk in walks[1:]}) == 4


@pytest.mark.parametrize(
    ("name", "options", "kind"), [("rls-sldr", {}, LINEAR), ("rls-gnldr", {}, NON_LINEAR), ("rls-gnldr", CLARKS, CLARK)]
)
def test_it_finds_the_order_that_is_best_by_its_own_rule(name, options, kind):
    laws = [Normal(*law) for law in ((4, 2), (3, 0.1), (5, 1), (2, 0.5), (9, 0.2), (7, 2), (8, 1), (3, 0.1))]
    machine = {"m": (1, dict.fromkeys("abcd", 1))}
    subject = project(dict(zip("abcdwxyz", laws, strict=True)), ["aw", "bx", "cy", "dz"], machine)
    plans = (PartialOrder(arcs=((a, b), (b, c), (c, d))) for a, b, c, d in permutations("abcd"))
    least = min(robust_makespan(subject, 0.05, kind, plan) for plan in plans)
    result = rp.solve(subject, name, objective="p95", max_steps=1000, options=options)
    found = findings(result)["clark_estimate" if options else "robust_makespan"]
    assert result.makespan.p95 < result.objective.search_value == found == pytest.approx(least)
    assert {each.kind for each in result.findings} == {"finish"}


def test_clarks_estimate_is_never_called_sure_and_the_proofs_stand_beside_it():
    subject = project({"a": Normal(20, 1), "b": Normal(20, 2)})
    proved, estimated = (rp.solve(subject, "rls-gnldr", max_steps=5, options=each) for each in ({}, CLARKS))
    assert estimated.findings[:2] == proved.findings
    assert [each.label for each in estimated.findings] == [
        "Robust makespan (at least 90 % sure)",
        "Chernoff bound (at least 90 % sure)",
        "Clark's estimate (no guarantee)",
    ]
    assert proved.notes == ()
    assert "proves nothing" in estimated.notes[0]


@both
def test_it_finds_plans_for_the_feasible_public_instances_and_for_no_others(data, name):
    for row in list(csv.DictReader((data / "sm_j20" / "best_known.csv").read_text().splitlines()))[::2]:
        result = rp.solve(rp.load(data / "sm_j20" / f"{row['instance']}.SCH"), name, max_steps=400, scenarios=1)
        if row["status"] == "infeasible":
            assert result.plan is None, row["instance"]
        else:
            assert keeps_everything(result), row["instance"]
            assert result.makespan.mean >= int(row["lower"])


def test_its_first_list_has_a_schedule_for_a_long_run_of_batches():
    result = rp.solve(batches(60), "rls-sldr", max_steps=1, scenarios=10)
    assert "maximum lags on planned durations;" in result.notes[0]
    assert max(row.finish for row in result.schedule) < 1.5 * 60 * 8 / 2  # the reactors' work


@pytest.mark.parametrize(
    ("subject", "cause"),
    [
        (with_hazards(random_project(1)), "weather"),
        (one_machine(1), "disruptions"),
        (changed(dated({"a": Normal(9, 1), "b": 2}), a={"calendar": "six"}), "other calendars"),
    ],
)
def test_the_guarantees_are_withheld_where_they_need_not_hold(subject, cause):
    result = rp.solve(subject, "rls-gnldr", max_steps=20, scenarios=10)
    assert result.plan is not None
    assert (result.findings, result.objective.search_value) == ((), None)
    assert any(cause in note for note in result.notes if "No robust makespan" in note)


def test_an_objective_without_odds_is_taken_with_a_note():
    result = rp.solve(project({"a": Normal(10, 1)}), "rls-sldr", objective="mean", max_steps=5)
    assert result.findings[0].value == pytest.approx(13, rel=1e-4)
    assert "90 % sure" in result.notes[0]


def test_a_project_that_is_too_large_is_refused():
    subject = project(dict.fromkeys(range(MOST_JOBS + 1), 1))
    assert "use auto" in SOLVERS["rls-sldr"].refusal(subject, Objective.parse("p90"))
