"""Small projects that mix every feature. Each new feature joins them."""

import random
from datetime import date, timedelta
from itertools import combinations
from typing import get_args

from hypothesis import strategies as st
from msgspec.structs import replace

from riskplanner.model.project.parts import Constraint, ConstraintType, Job, Link, Resource, Summary
from riskplanner.model.project.project import Project
from riskplanner.model.results.plans import LaggedArc
from riskplanner.model.time.calendars import WEEKDAYS, Calendar, DateHours, DayHours
from riskplanner.model.uncertainty import distributions as laws
from riskplanner.model.uncertainty.hazards import Correlation, Disruption, Mitigation, Replay, Risk, Weather
from riskplanner.model.uncertainty.overrun import History
from riskplanner.model.validation import checks
from riskplanner.model.validation.errors import InputError
from tests.builders import EVERY_KIND, NIGHTS, SIX_DAYS, at

FEATURES = (
    *("link types", "lags", "lag units", "maximum lags", "summaries", "crews", "fractions"),
    *("dates", "calendars", "constraints", "progress", "status date", "weather", "other unit"),
    *("ranges", "risks", "correlations", "disruptions"),
)
UNCERTAIN = {"weather", "ranges", "risks", "correlations", "disruptions"}
_NEED_DATES = {"calendars", "constraints", "progress", "status date", "weather"}

_SHUTDOWN = DateHours(first=date(2027, 3, 8), last=date(2027, 3, 17))
_OWN = (
    None,
    Calendar(),
    Calendar(holidays=(date(2027, 3, 4),), day_hours=(DayHours(day="fri", hours=("08:00-12:00",)),)),
)
_OTHERS = (SIX_DAYS, NIGHTS, Calendar(id="part", workdays=WEEKDAYS[3:5]), Calendar(id="leave", exceptions=(_SHUTDOWN,)))
_OVERRUNS = ("typical", History((0.9, 1.2, 1.6)), 1.5, laws.Uniform(0.5, 1.5), laws.Discrete((1, 2), (0.5, 0.5)))


class _Builder:
    def __init__(self, rng, features):
        self.rng, self.features = rng, features

    def uses(self, feature, chance=1):
        return feature in self.features and self.rng.random() < chance

    def moment(self, first, last):
        return at(f"{self.rng.randint(first, last)} {self.rng.choice(['08:00', '12:00', '17:00', '23:00'])}")

    def resources(self):
        """Each with the demands that a job may make."""
        yield Resource(id="crane"), [1]
        if self.uses("crews"):
            yield Resource(id="crew", capacity=self.rng.choice([2, 3])), [1, 1, 2]
        if self.uses("fractions"):
            yield Resource(id="power", capacity=0.3), [0.1, 0.2]

    def job(self, name, resources):
        rng = self.rng
        job = Job(
            id=name,
            duration=rng.choice(EVERY_KIND) if self.uses("ranges", 0.6) else rng.choice([1, 2, 4, 0.5, 3, 0]),
            demands={each.id: rng.choice(units) for each, units in resources if rng.random() < 0.6},
            milestone=rng.choice(["finish", "start"]),
            delay_cost=rng.choice([1, 2]),
        )
        if self.uses("calendars", 0.5):
            job = replace(job, calendar=rng.choice(["elapsed", *(each.id for each in _OTHERS)]))
        if self.uses("constraints", 0.35):
            kind, date = rng.choice(get_args(ConstraintType)), self.moment(1, 16)
            locked = kind == "must-start" and date.day > 3
            job = replace(job, constraints=(Constraint(type=kind, date=date, locked=locked),))
        if self.uses("weather", 0.5):
            job = replace(job, weather="wind")
        if self.uses("disruptions", 0.6):
            job = replace(
                job,
                disruption=Disruption(
                    weight=rng.randint(1, 3), length=rng.choice([2, laws.Discrete((1, 3), (0.6, 0.4))])
                ),
            )
        if self.uses("progress", 0.04):  # which is after any status date
            return replace(job, actual_start=self.moment(9, 10), actual_finish=rng.choice([None, at("11 12:00")]))
        if self.uses("progress", 0.4):
            job = replace(job, actual_start=self.moment(1, 2))
            if rng.random() < 0.35:
                return replace(job, actual_finish=self.moment(3, 3))
            return replace(
                job, done=rng.choice([0.5, 0, 0.75, 1]), resume=self.moment(3, 12) if rng.random() < 0.3 else None
            )
        return job

    def link(self, tail, head, summaries):
        rng = self.rng
        link = Link(predecessor=tail, successor=head)
        if self.uses("link types", 0.6):
            link = replace(link, type=rng.choice(["SS", "FF", "SF"]))
        if self.uses("lags", 0.5):
            link = replace(link, lag=rng.choice([1, 2.5, -1, -6]))
        if self.uses("maximum lags", 0.45) and not summaries & {tail, head}:
            link = replace(link, max_lag=max(link.lag, 0) + rng.choice([1, 0, 3, 10]))
            link = replace(link, lag=None) if rng.random() < 0.2 else link
        if self.uses("lag units", 0.3):
            return replace(link, lag_unit="elapsed")
        if self.uses("lag units", 0.5) and tail not in summaries:
            most = link.max_lag and 25 * (link.max_lag + 2)
            lag = link.lag if link.lag is None else min(25 * link.lag or 50, most if most is not None else 50)
            return replace(link, lag=lag, max_lag=most, lag_unit="percent")
        return link

    def outlined(self, project):
        """One summary, or two, the second perhaps inside the first."""
        rng, jobs = self.rng, list(project.jobs)
        names = ["S", "T"][: 1 + (len(jobs) > 3 and rng.random() < 0.5)]
        first = rng.randint(0, len(jobs) - 2 * len(names))
        for place in range(2 * len(names)):
            jobs[first + place] = replace(jobs[first + place], parent=names[place // 2])
        summaries = [Summary(id=name, parent="S" if name == "T" and rng.random() < 0.4 else None) for name in names]
        return replace(project, jobs=tuple(jobs), summaries=tuple(summaries))

    def with_hazards(self, project):
        rng, ids = self.rng, list(project.positions())
        if self.uses("risks"):
            adds = Risk(id="a", probability=0.5, adds=laws.Uniform(0, 3), jobs=tuple(rng.sample(ids, 2)))
            factor = Risk(id="b", probability=0.5, factor=2, jobs=(rng.choice(ids),), mitigation=Mitigation(adds=1))
            project = replace(project, risks=(adds, factor), mitigated=rng.random() < 0.2)
        if self.uses("correlations"):
            project = replace(project, correlations=(Correlation(jobs=tuple(ids[:3]), rho=0.6),))
        return replace(project, disrupted_jobs=rng.choice([1, 1, 2]))

    def project(self, most_jobs):
        rng, resources = self.rng, list(self.resources())
        jobs = [self.job(f"j{number}", resources) for number in range(rng.randint(2, most_jobs))]
        days = "".join(rng.choice("110") for _ in range(10)) + "1"
        project = Project(
            jobs=tuple(jobs),
            resources=tuple(each for each, _ in resources),
            start=date(2027, 3, 1) if self.uses("dates") else None,
            status_date=self.moment(3, 3).replace(hour=23) + timedelta(hours=rng.choice([0, 9, 34]))
            if self.uses("status date")
            else None,
            calendar=rng.choice(_OWN),
            calendars=_OTHERS if self.uses("calendars") else (),
            lag_calendar=rng.choice(["successor", "predecessor", "project"]),
            unit="hours" if self.uses("other unit", 0.5) else "days",
            hours_per_day=10 if self.uses("other unit", 0.5) and not self.uses("weather") else None,
            weather=(
                Weather(id="wind", monthly=(0.7,) * 12, replay=Replay(first=date(2027, 3, 1), days=(days * 34)[:365])),
            )
            * self.uses("weather"),
        )
        project = self.with_hazards(self.outlined(project) if self.uses("summaries") else project)
        summaries = {each.id for each in project.summaries}
        pairs = [pair for pair in combinations([job.id for job in jobs], 2) if rng.random() < 2 / len(jobs)]
        for name in sorted(summaries):
            others = sorted(project.ids() - {name})
            pairs += [(name, rng.choice(others)), (rng.choice(others), name)]
        for tail, head in pairs:
            project = _with_link(project, self.link(tail, head, summaries))
        return (
            replace(project, jobs=tuple(sorted(project.jobs, key=lambda _: rng.random()))) if not summaries else project
        )


def _with_link(project, link):
    """Unless it closes a loop, or contradicts the others whatever the durations."""
    try:
        linked = replace(project, links=(*project.links, link))
    except InputError:
        return project
    return project if any(checks.errors(linked)) else linked


def mixed_project(rng, *, most_jobs=7, fixed=False):
    """Half have about half of the features, and the rest a few, which more solvers take."""
    chance = rng.choice([0.55, 0.55, 0.3, 0.1])
    features = {name for name in FEATURES if rng.random() < chance} - (UNCERTAIN if fixed else set())
    features |= {"dates"} if features & _NEED_DATES else set()
    project = _Builder(rng, features).project(most_jobs)
    if chance == 0.1:  # all on one machine
        project = replace(project, jobs=tuple(replace(job, demands=job.demands | {"crane": 1}) for job in project.jobs))
    work = sum(laws.planned(job.duration) for job in project.jobs)
    project = replace(project, deadline=round(work * rng.choice([1.4, 2.5, 0.8]) + 1))
    return project if fixed or rng.random() > 0.3 else replace(project, overrun=rng.choice(_OVERRUNS))


def mixed_projects(series, **choices):
    """Two series have no seed in common."""
    return st.integers(0, 2**32).map(lambda seed: mixed_project(random.Random(f"{series}-{seed}"), **choices))


def with_lagged_arcs(rng, plan, order):
    """Each runs forward in the `order` of the jobs' ids."""
    pairs = (sorted(rng.sample(range(len(order)), 2)) for _ in range(3 if len(order) > 1 else 0))
    arcs = (
        LaggedArc(
            predecessor=order[one],
            successor=order[other],
            type=rng.choice(["SS", "FS"]),
            lag=rng.choice([0, 1, 2.5, 6]),
        )
        for one, other in pairs
    )
    return replace(plan, lagged_arcs=(*plan.lagged_arcs, *arcs))
