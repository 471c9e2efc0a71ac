"""Every solver on projects that mix all features, before the independent checker.

`MIXED_PROJECTS=5000` makes a long run of it.
"""

import os
import random
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, seed, settings
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.project.parts import Link, Resource
from riskplanner.model.results.objective import Objective
from riskplanner.model.results.plans import PartialOrder
from riskplanner.model.time.calendars import Calendar
from riskplanner.model.uncertainty import distributions as laws
from riskplanner.model.uncertainty.hazards import Risk, Weather
from riskplanner.solvers.registry import SOLVERS
from riskplanner.study.overrun_factors import even_factors
from tests.checker.mixed_projects import mixed_project, mixed_projects
from tests.checker.runs import Runs

SHARDS, SCENARIOS = 4, 4
PROJECTS = int(os.environ.get("MIXED_PROJECTS", 60))
AIMS = [*((name, solver.objective) for name, solver in SOLVERS.items()), ("auto", "stability")]
# These keep maximum lags on planned durations, or say that they do not.
KEEP_LAGS = ("auto", "auto-pos", "cp-sat", "rls-sldr", "rls-gnldr")


def accepted(project):
    return [(name, aim) for name, aim in AIMS if SOLVERS[name].refusal(project, Objective.parse(aim)) is None]


def solved(project, name, aim):
    """None if the deadline is refused as too short."""
    options = {"samples": 16} if any(option.name == "samples" for option in SOLVERS[name].options) else {}
    try:
        return rp.solve(project, name, objective=aim, max_steps=40, scenarios=SCENARIOS, options=options)
    except rp.InputError as error:
        if "is shorter than the work" not in str(error):
            raise
    return None


def check_every_solver(project):
    runs, results = Runs(project, 0, SCENARIOS), {each: solved(project, *each) for each in accepted(project)}
    planned = {each: runs.as_planned(result.plan) for each, result in results.items() if result and result.plan}
    keeping = {each: runs.end(checker) for each, checker in planned.items() if not checker.broken_lags()}
    for (name, aim), result in results.items():
        print(name, aim, result and (result.status, result.plan, result.notes))
        if result is None:
            assert all(end > project.deadline - 1e-6 for end in keeping.values())
        elif result.plan is None:
            assert project.has_max_lags or aim == "stability"
            assert result.status == "unknown" or not keeping
        else:
            runs.check(result)
            check_claims(
                project, result, planned[name, aim], {end: results[each] for each, end in keeping.items()}, runs
            )
    by_rule, best = results["lft", "mean"], results["auto", "p80"]
    if not (project.is_uncertain or by_rule.lag_broken):
        assert best.makespan.mean <= by_rule.makespan.mean + 1e-6


def check_claims(project, result, as_planned, others, runs):
    """`others` are the results that keep the lags on planned durations, by their planned finish."""
    end, said = runs.end(as_planned), " ".join(result.notes)
    if as_planned.broken_lags() and not (result.solver.startswith("auto") and project.is_uncertain):
        assert "maximum lag" in said
        assert project.is_uncertain or result.solver not in KEEP_LAGS or "has run out" in said
    if result.objective.name == "stability":
        assert end <= project.deadline + 1e-6
        assert not as_planned.broken_lags() or "has run out" in said
        for job, row in zip(project.jobs, result.schedule, strict=True):
            assert job.actual_start or row.start == pytest.approx(result.plan.not_before[job.id], abs=1e-4)
        assert project.is_uncertain or result.stability_cost == pytest.approx(0, abs=1e-6)
    elif not project.is_uncertain and "has run out" not in said:
        general = result.solver in ("auto", "auto-pos", "cp-sat")
        best = min(
            (each for each, other in others.items() if general or other.plan.kind == result.plan.kind == "pos"),
            default=end,
        )
        assert result.status != "optimal" or end <= best + 1e-6
        if project.overrun is not None and result.solver.startswith("auto"):  # whose bound is after the overrun
            best = np.quantile(even_factors(project).crossed(np.array([best])), 0.8, method="inverted_cdf")
        assert (result.objective.bound or 0) <= best + 1e-6


@pytest.mark.parametrize("shard", range(SHARDS))
def test_every_plan_keeps_every_rule_and_every_claim_is_true(shard):
    @seed(shard)
    @settings(max_examples=PROJECTS // SHARDS)
    @given(mixed_projects(shard))
    def run(project):
        check_every_solver(project)

    run()


def test_every_solver_accepts_some_of_the_projects():
    counts = Counter(each for number in range(200) for each in accepted(mixed_project(random.Random(number))))
    assert min(counts[each] for each in AIMS) >= 15


def test_the_checker_notices_a_job_that_is_moved():
    """Of the jobs that a fixed order starts as early as they can, none can be moved either way."""
    noticed = Counter()
    for number in range(50):
        project = mixed_project(random.Random(number))
        links = tuple(each for each in project.links if each.max_lag is None)
        project = replace(project, links=links, lag_calendar="project")
        if project.status_date is None and any(job.actual_start for job in project.jobs):
            continue  # where a job may wait for the record of a resource, but need not
        plan = rp.solve(project, "cp-sat", max_steps=5, scenarios=1).plan
        for job in (job for job in project.jobs if not job.actual_finish and job.duration != 0 and job.done < 1):
            for minutes in (-20, 20):
                checker = Runs(project, 0, 1).as_planned(plan)
                hours, unit = checker.calendars.hours(job.calendar), checker.calendars.unit()
                for times, moment in ((checker.starts, hours.latest), (checker.finishes, hours.earliest)):
                    times[job.id] = moment(hours.worked(times[job.id]) + minutes * unit / 480)
                noticed[bool(checker.violations())] += 1
        overloaded = Runs(project, 0, 1).as_planned(PartialOrder(arcs=())).violations()
        noticed["overload"] += any("overload" in text for text in overloaded)
    assert noticed[True] > 100
    assert noticed[False] == 0
    assert noticed["overload"] > 10


def reordered(project):
    return replace(project, jobs=project.jobs[::-1], links=project.links[::-1], resources=project.resources[::-1])


def renamed(project):
    names = {old: f"new {99 - number}" for number, old in enumerate(sorted(project.ids()))} | {None: None}
    jobs, summaries = (
        tuple(replace(row, id=names[row.id], parent=names[row.parent]) for row in rows)
        for rows in (project.jobs, project.summaries)
    )
    links = (
        replace(each, predecessor=names[each.predecessor], successor=names[each.successor]) for each in project.links
    )
    return replace(project, jobs=jobs, summaries=summaries, links=tuple(links))


def in_minutes(project):
    def minutes(value, elapsed):
        return value and value * (project.units.elapsed_minutes if elapsed and project.start else project.units.minutes)

    jobs = (replace(job, duration=minutes(job.duration, job.calendar == "elapsed")) for job in project.jobs)
    links = (
        each
        if each.lag_unit == "percent"
        else replace(
            each, **{name: minutes(getattr(each, name), each.lag_unit == "elapsed") for name in ("lag", "max_lag")}
        )
        for each in project.links
    )
    return replace(project, unit="minutes", jobs=tuple(jobs), links=tuple(links))


def with_unused_parts(project):
    jobs = [replace(job, demands=job.demands | {"plenty": 1}) for job in project.jobs]
    return replace(
        project,
        jobs=tuple(jobs),
        resources=(Resource(id="spare"), Resource(id="plenty", capacity=99), *project.resources),
        calendars=(Calendar(id="sundays", workdays=("sun",)), *project.calendars),
        weather=(Weather(id="ice", monthly=(0.5,) * 12),),
        risks=(Risk(id="nobody's", probability=1, adds=laws.Uniform(1, 2), jobs=()),),
    )


def with_a_lag_that_cannot_break(project):
    one, other = project.jobs[0].id, project.jobs[-1].id
    return replace(project, links=(*project.links, Link(predecessor=one, successor=other, lag=None, max_lag=5000)))


CHANGES = (reordered, renamed, in_minutes, with_unused_parts, with_a_lag_that_cannot_break)


def check_the_optimum_stays(project):
    """To the minute: that is how far a job is held into the next day, where an elapsed lag allows no night."""

    def optimum(subject):
        result = rp.solve(subject, max_steps=1000, scenarios=1)
        return result.makespan and result.makespan.mean * subject.units.minutes

    first = optimum(project)
    for change in CHANGES:
        assert optimum(change(project)) == pytest.approx(first, abs=1), change.__name__


@pytest.mark.parametrize("shard", range(SHARDS))
def test_the_optimum_is_the_same_however_the_project_is_written_down(shard):
    @seed(shard)
    @settings(max_examples=PROJECTS // (SHARDS * (1 if PROJECTS < 500 else 5)))
    @given(mixed_projects(shard, most_jobs=5, fixed=True))
    def run(project):
        check_the_optimum_stays(project)

    run()
