import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.results.plans import Dispatch
from riskplanner.model.time.critical_path import TemporalNetwork
from riskplanner.model.time.levelling import Leveller
from riskplanner.model.uncertainty.distributions import planned
from riskplanner.model.validation import overloads
from riskplanner.model.validation.overloads import Usage, with_capacities
from tests.builders import at, changed, dated, planners_project, random_project

SITE = dated(
    {"a": 5, "b": 5, "c": 5, "d": 1, "e": 1},
    resources={
        "van": (1, {"d": 1, "e": 1}),
        "crew": (2, {"a": 1, "b": 1, "c": 1}),
        "crane": (1, {"a": 1, "b": 1, "c": 1}),
        "ample": (3, {"a": 1, "b": 2}),
    },
)


def figures(found):
    return [(each.resource.id, each.peak, each.delay and each.delay.length) for each in found.resources]


def test_each_overload_has_its_peak_and_the_delay_that_it_causes_by_itself():
    found = Usage(SITE, {}).overloads()
    assert figures(found) == [("crane", 3, 10), ("crew", 3, 5), ("van", 2, 0)]
    assert (found.finish_date, found.delay) == (at("5 17:00"), (10, at("19 17:00")))


def test_in_a_large_project_the_worst_get_a_delay_and_all_are_named(monkeypatch):
    monkeypatch.setattr(overloads, "_EFFORT", 0)
    monkeypatch.setattr(overloads, "_AT_LEAST", 1)
    assert figures(Usage(SITE, {}).overloads()) == [("crane", 3, 10), ("crew", 3, None), ("van", 2, None)]


def test_finished_work_and_dates_that_the_file_has_levelled_overload_nothing():
    pair = dated({"a": 5, "b": 5}, resources={"crane": (1, {"a": 1, "b": 1})})
    assert Usage(pair, {}).peaks == {"crane": 2}
    assert Usage(pair, {"b": (at("5 16:59"), at("12 16:59"))}).overloaded() == []
    assert (
        Usage(changed(pair, a={"actual_start": at("1 08:00"), "actual_finish": at("3 17:00")}), {}).overloaded() == []
    )


def test_choices_raise_lift_or_set_a_capacity_and_never_lower_one_unasked():
    subject = replace(SITE, links=dated({"a": 1, "b": 1}, ["ab"]).links)
    choices = {"van": 7, "crew": "unlimited", "crane": "peak", "ample": "peak"}
    chosen = with_capacities(subject, choices, Usage(subject, {}).peaks)
    assert [each.capacity for each in chosen.resources] == [7, 3, 2, 3]


@pytest.mark.parametrize("seed", range(30))
def test_levelling_gives_the_simulators_finish_for_the_same_priorities(seed):
    subject = random_project(seed, jobs=14, plain_links=True, durations=(1, 2.5, 4, 7))
    network = Leveller(TemporalNetwork(subject))
    plan = Dispatch(order=tuple(subject.jobs[place].id for *_, place in sorted(network.priorities)))
    finish = network.levelled_finish({each.id: each.capacity for each in subject.resources})
    assert finish == pytest.approx(rp.simulate(subject, plan, scenarios=1).makespan.mean)


@pytest.mark.parametrize("seed", range(30))
def test_at_the_peak_nothing_is_overloaded_and_without_limits_nothing_moves(seed):
    subject = planners_project(seed)
    subject = replace(subject, jobs=tuple(replace(job, duration=planned(job.duration)) for job in subject.jobs))
    usage, resolved = Usage(subject, {}), TemporalNetwork(subject)
    assert Usage(with_capacities(subject, dict.fromkeys(usage.peaks, "peak"), usage.peaks), {}).overloaded() == []
    assert Leveller(resolved).levelled_finish({}) == max(resolved.early_times().finishes)
