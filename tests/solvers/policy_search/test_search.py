"""What the searches take, what they say, and what their ingredients save."""

import numpy as np
import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.results.plans import Dispatch
from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.model.uncertainty.hazards import Weather
from riskplanner.simulation.instance.instance import Instance
from riskplanner.solvers.monitor import Monitor
from riskplanner.solvers.policy_search import policy_classes
from riskplanner.solvers.policy_search.bounds import Sums, sums_of
from riskplanner.solvers.policy_search.priority_lists import ten_rules
from tests.builders import changed, link, planners_project, project, random_project, run_plan
from tests.solvers.policy_search import brute_force
from tests.solvers.policy_search.brute_force import CLASSES, best, search

CRANE = project({job: Uniform(1, 3) for job in "abc"}, (), {"crane": (1, dict.fromkeys("ab", 1))})


@pytest.mark.parametrize("name", CLASSES)
def test_dates_progress_summaries_and_lags_in_percent_are_searched_as_they_are_simulated(name):
    proved = 0
    for seed in range(16):
        subject = planners_project(seed, jobs=6 + seed % 2 * 2 * (name != "jbp-pt"), calendars=False)
        if not Instance(subject).is_simple:
            continue
        outcome = search(name, subject, truncation=0.999999, local_search=False)
        if not outcome.notes:  # with this truncation, the bound is the search's own figure and not the core's
            assert outcome.bound == pytest.approx(outcome.search_value, rel=1e-5)
            proved += 1
        if name == "jbp-pt":
            assert outcome.search_value == pytest.approx(best(_job_lists(subject)), rel=1e-5)
    assert proved > 3


def _job_lists(subject):
    links, ids = Instance(subject).links, [job.id for job in subject.jobs]
    linked = project(dict.fromkeys(ids, 1), {(ids[a], ids[b]) for a, b in zip(links.tail, links.head, strict=True)})
    return brute_force.job_based(subject, brute_force.searched_durations(subject), brute_force.lists(linked))


@pytest.mark.parametrize("name", CLASSES)
def test_weather_and_maximum_lags_get_a_note_and_no_proof(name):
    windy = changed(replace(CRANE, weather=(Weather(id="wind", monthly=(0.5,) * 12),)), a={"weather": "wind"})
    monitor = Monitor(max_steps=1000)
    outcome = search(name, windy, monitor=monitor)
    assert (outcome.status, outcome.bound, monitor.bound) == ("feasible", None, None)
    assert "weather" in " ".join(outcome.notes)
    result = rp.solve(replace(CRANE, links=(link("a", "c", max_lag=1),)), name, max_steps=1000, scenarios=1)
    assert (result.status, result.objective.bound) == ("feasible", None)
    assert "maximum lags" in " ".join(result.notes)
    assert search(name, windy, samples=200).search_value > search(name, CRANE, samples=200).search_value + 1


def test_cycles_of_waits_are_left_out_where_a_lead_could_feed_them():
    outcome = search("prs-fs", replace(CRANE, links=(link("a", "b", "FS", -9),)))
    assert outcome.status == "feasible"
    assert "cycle" in outcome.notes[0]


def test_a_sample_that_is_too_large_for_the_project_is_refused():
    with pytest.raises(rp.InputError, match="with 1,000 jobs it takes up to 1,000 samples, not 1,001"):
        search("jbp-pt", project(dict.fromkeys(range(1000), Uniform(1, 2))), samples=1001)


def test_beyond_brute_force_the_schemes_and_rules_agree():
    """With more forbidden sets than fit one word."""
    needs = dict(zip("abcdefghij", (1, 2, 3, 1, 2, 3, 2, 2, 1, 3), strict=True))
    lengths = {job: Uniform(1, 2 + 3 * number % 11) for number, job in enumerate(needs)}
    subject = project(lengths, ["ab", "cd", "ef"], {"crew": (8, needs)})
    plain = {"lookahead": False, "local_search": False, "sorting": False, "paths": 1}
    found = {name: search(name, subject) for name in ("prs-fs", "lin-fs", "lin-pt", "es-fs")}
    prs, lin, by_lists, es = (each.search_value for each in found.values())
    assert found["lin-fs"].findings[0].value == len(brute_force.forbidden_sets(subject)) > 60
    assert {each.status for each in found.values()} == {"optimal"}
    assert prs <= lin + 1e-6 <= by_lists + 2e-6
    assert search("lin-fs", subject, dominance=False).search_value == pytest.approx(by_lists)
    assert search("es-fs", subject, **plain).search_value == pytest.approx(es)


def test_a_fixed_order_hands_over_what_each_job_needs():
    subject = random_project(4, jobs=10, plain_links=True)
    plan = search("es-fs", subject).plan
    for job in subject.jobs:
        for resource, amount in job.demands.items() if job.takes_time else ():
            units = sum(flow.units for flow in plan.flows if (flow.taker, flow.resource) == (job.id, resource))
            assert units == pytest.approx(amount)


def test_the_first_plan_comes_from_the_best_of_ten_rules():
    subject = random_project(5, jobs=30, plain_links=True, durations=(1, 2, 3, 5, 8))
    instance = Instance(subject)
    orders = {instance.ids(order) for order in ten_rules(instance, instance.planned)}
    shortest = min(run_plan(subject, Dispatch(order=order), instance.planned).finish.max() for order in orders)
    assert len(orders) == 10
    assert search("jbp-pt", subject, steps=1).search_value == shortest
    assert search("jbp-pt", subject, steps=1, priority_rules=False).search_value > shortest


def test_local_search_improves_a_list_that_the_tree_cannot():
    subject = random_project(5, jobs=40, plain_links=True)
    with_it, without = (search("jbp-pt", subject, steps=2000, local_search=on).search_value for on in (True, False))
    assert with_it < without


def nodes(name, **options):
    monitor = Monitor(max_steps=10**6)
    for seed in range(8):
        subject = brute_force.crowded_project(seed, 7, most=np.inf)
        assert search(name, subject, monitor=monitor, local_search=False, **options).status == "optimal"
    return monitor.steps


@pytest.mark.parametrize(
    ("name", "switch"),
    [
        *((name, "dominance") for name in CLASSES),
        *((name, "machine_bound") for name in ("lin-pt", "jbp-pt")),
        *((name, "sorting") for name in ("prs-fs", "lin-fs", "es-fs")),
        *((name, "lookahead") for name in ("lin-fs", "es-fs", "lin-pt")),
    ],
)
def test_an_ingredient_saves_nodes(name, switch):
    base = {} if name == "jbp-pt" else {"lookahead": False}
    assert nodes(name, **base | {switch: True}) < nodes(name, **base | {switch: False})


@pytest.mark.parametrize("name", CLASSES)
def test_nodes_are_first_tried_against_the_bound_on_mean_durations(name, monkeypatch):
    """Being below the critical-path bound, it saves time but no nodes. It shows if the means are made too long."""
    options = {"machine_bound": False, "priority_rules": False}
    usual = nodes(name, **options)
    monkeypatch.setattr(policy_classes, "sums_of", lambda sampled: Sums._make(2 * each for each in sums_of(sampled)))
    assert nodes(name, **options) < usual == nodes(name, **options, jensen_bound=False)


def test_a_public_instance_is_proved_by_every_scheme_on_forbidden_sets(data):
    """On fixed durations each class reaches the published optimum."""
    subject = rp.load(data / "j30" / "j301_1.sm")
    for name in ("prs-fs", "lin-fs", "es-fs"):
        outcome = search(name, subject, steps=20_000)
        assert (outcome.status, outcome.search_value) == ("optimal", 43)
