"""What sets each of the six algorithms apart: which searches it runs, on which durations, and what they simulate."""

import math
from functools import cache
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np
import pytest

import riskplanner as rp
from benchmarks.job_shop_instances import random_shop
from riskplanner.solvers.job_shop.incumbent import Incumbent
from riskplanner.solvers.job_shop.tabu.search import TabuSearch
from riskplanner.solvers.job_shop.tree.search import TreeSearch
from riskplanner.solvers.registry import SOLVERS
from tests.solvers.job_shop import brute

SHOP, SAMPLES = random_shop(3, 3, 1, seed=0), 100
#: Table 2, for 3 x 3.
Q1 = 1.644854 / math.sqrt(6)


class Sweep(NamedTuple):
    """One search for orders to simulate. Only B&B-N asks about `partial` orders."""

    by: type
    durations: np.ndarray
    limit: float
    partial: list
    simulated: list


@pytest.fixture
def sweeps(monkeypatch):
    """Runs a solver, and gives its searches other than those for a shortest order."""
    SOLVERS["bb-n"].load()  # which runs some of its own
    found, running = [], []

    def watch(owner, name):
        method = getattr(owner, name)

        def watched(self, limit, *rest, **named):
            if owner is TreeSearch and (len(rest) > 1 or "nodes" in named):
                yield from method(self, limit, *rest, **named)
                return
            found.append(Sweep(owner, self.problem.duration, limit, [], []))
            running.append(found[-1])
            try:
                yield from method(self, limit, *rest, **named)
            finally:
                running.clear()

        monkeypatch.setattr(owner, name, watched)

    def note(name, field):
        method = getattr(Incumbent, name)

        def noted(self, order):
            for sweep in running:
                getattr(sweep, field).append(brute.sure_order(SHOP, map(tuple, order.arcs.tolist())))
            return method(self, order)

        monkeypatch.setattr(Incumbent, name, noted)

    watch(TreeSearch, "leaves")
    watch(TabuSearch, "within")
    note("simulate", "simulated")
    note("fathoms", "partial")

    def run(name, **options):
        rp.solve(SHOP, name, max_steps=100_000, scenarios=1, options={"samples": SAMPLES, **options})
        return found

    return run


@cache
def drawn():
    return brute.search_sample(SHOP, 0, SAMPLES)


def padded(q):
    return drawn().mean(axis=1) + q * drawn().std(axis=1)


@cache
def lengths(q):
    return {order: brute.makespan(SHOP, order, padded(q)) for order in brute.every_order(SHOP)}


def within(q, limit):
    return {order for order, length in lengths(q).items() if length <= limit * (1 + 1e-6)}


def p95(order):
    return np.sort(brute.makespan(SHOP, order, drawn()))[94]


def test_bb_n_simulates_partial_orders_and_so_drops_most_whole_ones(sweeps):
    (only,) = sweeps("bb-n")
    assert (only.by, only.limit) == (TreeSearch, math.inf)
    assert set(only.partial) - set(lengths(0))
    assert len(only.simulated) < len(lengths(0)) / 4


def test_bb_dq_l_simulates_leaves_within_the_best_percentile_as_q_falls_from_1_25_to_0(sweeps):
    *descent, proof = sweeps("bb-dq-l")
    best = descent[0].limit
    for q, sweep in zip(np.linspace(1.25, 0, 26), descent, strict=True):
        assert (sweep.by, sweep.partial, sweep.limit) == (TreeSearch, [], pytest.approx(best))
        assert sweep.durations == pytest.approx(padded(q))
        best = min([best, *map(p95, sweep.simulated)])
        assert within(q, best) <= set(sweep.simulated) <= within(q, sweep.limit)
    assert best == pytest.approx(min(map(p95, lengths(0))))
    assert proof.partial


@pytest.mark.parametrize(("option", "q"), [("q0", 0), ("q1", Q1)])
def test_bb_tbs_simulates_exactly_the_shortest_orders_on_padded_durations(sweeps, option, q):
    (only,) = sweeps("bb-tbs", q=option)
    assert (only.by, only.partial) == (TreeSearch, [])
    assert only.durations == pytest.approx(padded(q))
    assert set(only.simulated) == within(q, min(lengths(q).values()))
    assert len(only.simulated) > 1


def test_bb_i_bs_simulates_every_order_within_0_1_2_and_more_percent_of_the_shortest(sweeps):
    *filters, proof = sweeps("bb-i-bs", q="q1")
    shortest = min(lengths(Q1).values())
    for percent, sweep in enumerate(filters):
        assert (sweep.by, sweep.partial) == (TreeSearch, [])
        assert sweep.limit == pytest.approx(shortest * (1 + percent / 100))
        assert set(sweep.simulated) == within(Q1, sweep.limit)
    assert len(filters[-1].simulated) > len(filters[0].simulated)
    assert proof.partial


def test_tabu_tbs_goes_on_to_simulate_the_other_orders_that_are_as_short(sweeps):
    runs, shortest = sweeps("tabu-tbs", q="q1"), min(lengths(Q1).values())
    assert {run.by for run in runs} == {TabuSearch}
    assert [run.limit for run in runs] == pytest.approx([shortest] * len(runs))
    simulated = {order for run in runs for order in run.simulated}
    assert simulated <= within(Q1, shortest)
    assert len(simulated) > 1


def test_tabu_i_bs_widens_its_filter_by_one_percent_at_a_time(sweeps):
    runs, shortest = sweeps("tabu-i-bs", q="q1"), min(lengths(Q1).values())
    assert {run.by for run in runs} == {TabuSearch}
    limits = [limit for limit, _ in groupby(run.limit for run in runs)]
    assert limits[:6] == pytest.approx(shortest * np.linspace(1, 1.05, 6))
    assert all(set(run.simulated) <= within(Q1, run.limit) for run in runs)
    assert {order for run in runs for order in run.simulated} - within(Q1, shortest)


def test_the_usual_padding_lies_between_q1_and_q3(sweeps):
    for options in ({"q": "q1"}, {}, {"q": "q3"}):
        found = sweeps("bb-tbs", **options)
    low, usual, high = (sweep.durations for sweep in found)
    assert np.all(low < high)
    assert usual == pytest.approx((low + high) / 2)


def test_the_search_for_a_shortest_order_restarts_with_more_nodes_and_every_other_time_with_a_guide(monkeypatch):
    SOLVERS["bb-n"].load()
    starts, leaves = [], TreeSearch.leaves

    def watched(self, limit, until, nodes):
        starts.append((limit, nodes, bool(self._texture.guide.any())))
        return leaves(self, limit, until, nodes)

    monkeypatch.setattr(TreeSearch, "leaves", watched)
    rp.solve(random_shop(12, 12, 0, seed=1), "bb-tbs", max_steps=8000, scenarios=1)
    again = [(one, other) for one, other in pairwise(each for each in starts if each[1] > 1) if one[0] == other[0]]
    assert len(again) > 2
    assert all(other[1] > one[1] and other[2] != one[2] for one, other in again)


def test_each_new_tabu_run_sets_out_from_another_order(monkeypatch):
    SOLVERS["bb-n"].load()
    starts, run = [], TabuSearch._run

    def watched(self, start, *rest):
        starts.append(tuple(start))
        return run(self, start, *rest)

    monkeypatch.setattr(TabuSearch, "_run", watched)
    rp.solve(random_shop(6, 6, 0.1, seed=0), "tabu-tbs", max_steps=30_000, scenarios=1, options={"first_phase": 1})
    assert len(set(starts)) == len(starts) > 3
