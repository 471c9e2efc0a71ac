import csv
from itertools import permutations

import numpy as np
import pytest

import riskplanner as rp
from riskplanner.model.distributions import Normal
from riskplanner.model.objective import Objective
from riskplanner.model.plans import PartialOrder
from riskplanner.simulation.instance import Instance
from riskplanner.solvers.registry import SOLVERS
from riskplanner.solvers.robust import MOST_JOBS
from riskplanner.solvers.robust.activity_lists import ActivityLists
from riskplanner.solvers.robust.bound import rule_for
from riskplanner.solvers.robust.local_search import CURRENT, advance, walk_from
from riskplanner.solvers.robust.moments import moments_of
from riskplanner.solvers.robust.moves import push_ahead, swap_two
from riskplanner.solvers.robust.search import robust_makespan
from tests.builders import one_machine, project, random_project, with_hazards
from tests.solvers.robust.lagged import batches, keeps_everything

both = pytest.mark.parametrize("name", ["rls-sldr", "rls-gnldr"])


def test_the_moves_keep_every_job_after_its_predecessors():
    rng = np.random.default_rng(0)
    for seed in range(10):
        instance = Instance(random_project(seed, jobs=12))
        links, order = instance.links_only, instance.links_only.order.copy()
        for _ in range(30):
            before = order.copy()
            swap_two(links.incoming, links.outgoing, order, rng.random(), rng.random())
            assert np.count_nonzero(order != before) == 2
            target, place = sorted(rng.choice(12, 2, replace=False))
            job = order[place]
            push_ahead(links.incoming, order, job, target)
            rank = np.argsort(order)
            assert sorted(order) == list(range(12))
            assert target <= rank[job] <= place
            assert np.all(rank[instance.links.tail] < rank[instance.links.head])


def test_the_extended_search_moves_to_the_best_of_five_neighbours():
    tails = dict(zip("uvwxyz", (1, 5, 9, 13, 17, 21), strict=True))
    machine = {"m": (1, dict.fromkeys("abcdef", 1))}
    instance = Instance(project(dict.fromkeys("abcdef", 3) | tails, zip("abcdef", tails, strict=True), machine))
    lists, dice = ActivityLists.of(instance), np.random.default_rng(1).random((6, 3))
    rule = rule_for(lists.problem, moments_of(instance), 0.1, non_linear=True)
    walk, finishes = walk_from(np.arange(12), non_linear=True), []
    for first, second, _ in dice[1:]:
        order = np.arange(12)
        swap_two(lists.problem.incoming, lists.problem.outgoing, order, first, second)
        finishes.append(max(3 * turn + 1 + 4 * job for turn, job in enumerate(order[order < 6], 1)))
    advance(lists.problem, lists.room, rule, walk, 0, dice[:5])
    assert walk.values[CURRENT] == 39
    advance(lists.problem, lists.room, rule, walk, 5, dice[5:])
    assert walk.values[CURRENT] == min(finishes) < max(finishes)


@both
def test_it_finds_the_order_with_the_least_robust_makespan(name):
    laws = [Normal(*law) for law in ((4, 2), (3, 0.1), (5, 1), (2, 0.5), (9, 0.2), (7, 2), (8, 1), (3, 0.1))]
    machine = {"m": (1, dict.fromkeys("abcd", 1))}
    subject = project(dict(zip("abcdwxyz", laws, strict=True)), ["aw", "bx", "cy", "dz"], machine)
    plans = (PartialOrder(arcs=((a, b), (b, c), (c, d))) for a, b, c, d in permutations("abcd"))
    least = min(robust_makespan(Instance(subject), plan, 0.05, non_linear=name == "rls-gnldr") for plan in plans)
    result = rp.solve(subject, name, objective="p95", max_steps=1000)
    (finding,) = result.findings
    assert (finding.name, finding.kind, finding.value) == ("robust_makespan", "finish", pytest.approx(least))
    assert result.makespan.p95 < result.objective.search_value == finding.value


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
    ("subject", "cause"), [(with_hazards(random_project(1)), "weather"), (one_machine(1), "disruptions")]
)
def test_the_robust_makespan_is_withheld_where_it_need_not_hold(subject, cause):
    result = rp.solve(subject, "rls-gnldr", max_steps=20, scenarios=10)
    assert result.plan is not None
    assert (result.findings, result.objective.search_value) == ((), None)
    assert cause in result.notes[-1]


def test_an_objective_without_odds_is_taken_with_a_note():
    result = rp.solve(project({"a": Normal(10, 1)}), "rls-sldr", objective="mean", max_steps=5)
    assert result.findings[0].value == pytest.approx(13, rel=1e-4)
    assert "90 % sure" in result.notes[0]


def test_a_project_that_is_too_large_is_refused():
    subject = project(dict.fromkeys(range(MOST_JOBS + 1), 1))
    assert "use auto" in SOLVERS["rls-sldr"].refusal(subject, Objective.parse("p90"))
