import pytest

import riskplanner as rp
from riskplanner.model.time.calendars import Calendar
from tests.builders import changed, dated, project

# Earliest starts: a 0, b 0, c 2, d 3, e 0. Latest starts for a finish at 7: a 0, b 2, c 2, d 3, e 1.
FIVE = project({"a": 2, "b": 1, "c": 1, "d": 4, "e": 6}, ["ac", "cd", "bd"])


@pytest.mark.parametrize(
    ("rule", "order"),
    [
        ("lft", "abcde"),
        ("lst", "aebcd"),
        ("slack", "acdeb"),
        ("mts", "abcde"),
        ("grpw", "ebcda"),
        ("est", "abecd"),
        ("spt", "bcade"),
        ("lpt", "edabc"),
    ],
)
def test_each_rule_orders_jobs_as_worked_out_by_hand(rule, order):
    assert rp.solve(FIVE, "lft", options={"rule": rule}, scenarios=1).plan.order == tuple(order)


def test_latest_finishes_follow_the_type_of_link():
    subject = project({"free": 1, "ss": 5, "ff": 2, "last": 4}, [("ss", "last", "SS", 3), ("ff", "last", "FF", 3)])
    assert rp.solve(subject, "lft", scenarios=1).plan.order == ("ff", "ss", "free", "last")  # 3 and 2 before the end


@pytest.mark.parametrize(("kind", "lag", "order"), [("FS", 2, "abxy"), ("FS", 0, "baxy"), ("SS", 2, "baxy")])
def test_latest_finishes_count_lags_from_the_right_end(kind, lag, order):
    """Before the end, b must finish by 4; and a by 3 + 2, by 3, or by 3 + 2 - 4."""
    subject = project({"a": 4, "b": 1, "x": 3, "y": 4}, [("a", "x", kind, lag), "by"])
    assert rp.solve(subject, "lft", scenarios=1).plan.order == tuple(order)


def test_most_successors_counts_the_indirect_ones_too():
    subject = project(dict.fromkeys("abcdexy", 1), ["ax", "ay", "bc", "cd", "de"])
    assert rp.solve(subject, "lft", options={"rule": "mts"}, scenarios=1).plan.order[:3] == ("b", "a", "c")


@pytest.mark.parametrize(
    ("law", "published"), [("u1", 21.6), ("u2", 30.87), ("exp", 46.49), ("b1", 21.6), ("b2", 30.88)]
)
def test_lft_is_as_far_above_the_critical_path_as_on_the_complete_j30_set(data, law, published):
    excess = []
    for seed, path in enumerate(sorted((data / "j30").glob("*.sm"))):
        critical_path = rp.simulate(rp.load(path), scenarios=1, ignore_resources=True).makespan.mean
        excess.append(
            rp.simulate(rp.load(path, uncertainty=law), scenarios=1000, seed=seed).makespan.mean / critical_path - 1
        )
    assert 100 * sum(excess) / len(excess) == pytest.approx(published, abs=2)  # a fifth of its instances are here


def test_early_starts_follow_each_calendar_day_by_day():
    fridays = (Calendar(id="Fridays", workdays=("fri",)),)
    subject = changed(
        dated({"fri": 1, "mon": 2, "wed": 1}, [("mon", "wed")], calendars=fridays), fri={"calendar": "Fridays"}
    )
    result = rp.solve(subject, "lft", options={"rule": "est"}, scenarios=1)
    assert (result.plan.order, result.notes) == (("mon", "wed", "fri"), ())
