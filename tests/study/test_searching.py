import dataclasses
from collections import Counter

import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.project import features
from riskplanner.model.project.parts import Link
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.time.clock import Clock
from riskplanner.model.time.critical_path import TemporalNetwork
from riskplanner.solvers.contract import Outcome
from riskplanner.solvers.registry import SOLVERS
from tests.builders import planners_project


def with_a_maximum_lag(subject):
    first, second = subject.jobs[-2:]
    return replace(subject, links=(*subject.links, Link(predecessor=first.id, successor=second.id, max_lag=999)))


@pytest.mark.parametrize("calendars", [False, True])
def test_a_run_resolves_its_project_once_and_once_more_only_to_simplify_it(calendars, monkeypatch):
    subject, made = with_a_maximum_lag(planners_project(1, calendars=calendars)), Counter()
    for kind in (Clock, TemporalNetwork):

        def counted(self, project, kind=kind, make=kind.__init__, **options):
            made[kind, *options.values()] += project is subject
            make(self, project, **options)

        monkeypatch.setattr(kind, "__init__", counted)
    result = rp.solve(subject, "lft", scenarios=10)
    assert len(result.schedule) == len(subject.jobs)
    assert len(result.max_lags) == 1
    assert made[Clock, False] == made[TemporalNetwork, False] == max(made.values()) == 1


def test_a_search_that_is_tried_again_without_maximum_lags_still_says_what_it_overlooked(monkeypatch):
    def search(task, _monitor):
        return Outcome("unknown") if len(task.instance.max_lags.lag) else Outcome("feasible", PartialOrder(arcs=()))

    blind = dataclasses.replace(SOLVERS["lft"], load=lambda: search, tolerates=(features.MAX_LAGS,))
    monkeypatch.setitem(SOLVERS, "lft", blind)
    subject = with_a_maximum_lag(planners_project(1, calendars=True))
    subject = replace(subject, jobs=tuple(replace(job, demands={}) for job in subject.jobs))
    result = rp.solve(subject, "lft", scenarios=10)
    assert result.plan is not None
    assert "The search did not look at maximum lags." in result.notes
