"""Short ways to make projects."""

import random
from datetime import date, datetime
from itertools import combinations
from pathlib import Path
from typing import get_args

import numpy as np
from msgspec.structs import replace

from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Constraint, ConstraintType, Job, Link, Resource
from riskplanner.model.project.project import Project
from riskplanner.model.time.calendars import WEEKDAYS, Calendar
from riskplanner.model.uncertainty import distributions as laws
from riskplanner.model.uncertainty.hazards import Correlation, Disruption, Risk, Weather
from riskplanner.simulation.execution.run import schedules
from riskplanner.simulation.instance.instance import Instance
from riskplanner.simulation.instance.policy import compile_plan

EXAMPLES = Path(__file__).parent.parent / "resources" / "examples"

EVERY_KIND = (
    laws.Uniform(2, 6),
    laws.Triangular(1, 2, 7),
    laws.Pert(2, 3, 11),
    laws.Trigen(3, 4, 8),
    laws.Normal(10, 1.5),
    laws.Lognormal(5, 4),
    laws.Gamma(5, 2),
    laws.Exponential(3),
    laws.Beta(1, 4, 1 / 6, 1 / 3),
    laws.Discrete((4, 0, 1.5), (0.5, 0.2, 0.3)),
)
ANY_DURATION = (0, 1, 2.5, 4, laws.Triangular(0, 0, 3), *EVERY_KIND)


def link(predecessor, successor, type="FS", lag=0, max_lag=None):
    return Link(predecessor=str(predecessor), successor=str(successor), type=type, lag=lag, max_lag=max_lag)


def project(durations, links=(), resources=None, **rest):
    """`durations` by job id; `resources` maps an id to its capacity and the demands on it by job id."""
    resources = resources or {}
    return Project(
        jobs=tuple(
            Job(
                id=str(job),
                duration=duration,
                demands={name: need[job] for name, (_, need) in resources.items() if job in need},
            )
            for job, duration in durations.items()
        ),
        links=tuple(link(*each) for each in links),
        resources=tuple(Resource(id=name, capacity=capacity) for name, (capacity, _) in resources.items()),
        **rest,
    )


def random_project(seed, *, jobs=8, plain_links=False, durations=ANY_DURATION):
    """With milestones, fractions, every distribution and link type, leads, and jobs in no useful order."""
    rng = random.Random(seed)
    ids = [f"j{number}" for number in range(jobs)]
    links = [
        (a, b)
        if plain_links
        else (a, b, rng.choice(["FS", "FS", "SS", "FF", "SF"]), rng.choice([0, 0, 1, 2.5, -1, -6]))
        for a, b in combinations(ids, 2)
        if rng.random() < 2 / jobs
    ]
    rng.shuffle(ids)
    resources = {
        name: (capacity, {job: rng.choice(amounts) for job in ids if rng.random() < 0.6})
        for name, capacity, amounts in (("machine", 1, [1]), ("crew", 4, [1, 2, 3]), ("power", 0.3, [0.1, 0.2]))
        if rng.random() < 0.8
    }
    return project({job: rng.choice(durations) for job in ids}, links, resources)


def random_shop(seed, *, orders=3, machines=3, durations=EVERY_KIND):
    """Each order visits every machine once. Job `2.0` is the first step of order 2."""
    rng = random.Random(seed)
    routes = [rng.sample(range(machines), machines) for _ in range(orders)]
    steps = {f"{order}.{step}": route[step] for order, route in enumerate(routes) for step in range(machines)}
    links = [(f"{order}.{step - 1}", f"{order}.{step}") for order in range(orders) for step in range(1, machines)]
    resources = {f"m{each}": (1, {job: 1 for job in steps if steps[job] == each}) for each in range(machines)}
    return project({job: rng.choice(durations) for job in steps}, links, resources)


def one_machine(seed, *, jobs=6, slack=0.3):
    """Jobs of fixed duration that may be disrupted, with a deadline that leaves `slack` times the work to spare."""
    rng = random.Random(seed)
    durations = {f"j{number}": rng.randint(1, 5) for number in range(jobs)}
    deadline = round((1 + slack) * sum(durations.values()))
    subject = project(durations, (), {"machine": (1, dict.fromkeys(durations, 1))}, deadline=deadline)
    lengths = [laws.Discrete((1, 2), (0.7, 0.3)), laws.Discrete((1, 2, 4), (0.5, 0.25, 0.25)), 3]
    exposure = {
        job: {
            "delay_cost": rng.randint(1, 4),
            "disruption": Disruption(weight=rng.randint(1, 3), length=rng.choice(lengths)),
        }
        for job in durations
    }
    return changed(subject, **exposure)


def run_plan(subject, plan, durations):
    """Durations, starts and finishes by the kernels, jobs x scenarios."""
    return schedules(compile_plan(Instance(subject), plan), np.array(durations, float))


SIX_DAYS = Calendar(id="six", workdays=WEEKDAYS[:6], hours=("07:00-17:00",), holidays=(date(2027, 3, 13),))
NIGHTS = Calendar(id="nights", workdays=WEEKDAYS, hours=("00:00-03:00", "22:00-24:00"))


def at(text):
    """A moment in March 2027, whose first day is a Monday, from `day hh:mm`."""
    return datetime.strptime(f"2027-03-{text}", "%Y-%m-%d %H:%M")


def changed(subject, **fields_by_job):
    return replace(subject, jobs=tuple(replace(job, **fields_by_job.get(job.id, {})) for job in subject.jobs))


def dated(durations, links=(), resources=None, **rest):
    """Starting on Monday 1 March 2027, in office hours."""
    defaults = {"start": date(2027, 3, 1), "calendar": Calendar(), "calendars": (SIX_DAYS, NIGHTS)}
    return project(durations, links, resources, **(defaults | rest))


def three_lifts(last=10):
    """At each stage the crane can be taken for unloading a day before the lift is ready, which costs 5, 3 and 1."""
    durations, links, crane = {}, [], {}
    for stage, (unloading, rest) in enumerate(((6, 10), (4, 10), (2, last)), 1):
        prepare, lift, build, unload = (f"{name}{stage}" for name in ("prepare", "lift", "build", "unload"))
        durations |= {prepare: 1, lift: 2, build: rest, unload: unloading}
        links += [
            (prepare, lift),
            (lift, build),
            *((f"build{stage - 1}", job) for job in (prepare, unload) if stage > 1),
        ]
        crane |= {lift: 1, unload: 1}
    return dated(durations, links, {"crane": (1, crane)})


def planners_project(seed, *, jobs=10, calendars=True, progress=True):
    """A random project with calendars, every kind of lag, constraints, progress and an outline."""
    rng, base = random.Random(seed), random_project(seed, jobs=jobs, durations=(0, 0.25, 1, 2.5, 4, laws.Pert(1, 2, 6)))
    rows = []
    for job in sorted(base.jobs, key=lambda each: int(each.id[1:])):
        fields = {"calendar": rng.choice([None, None, "six", "nights", "elapsed"]) if calendars else None}
        moment = at(f"{rng.randint(1, 20)} {rng.choice(['08:00', '12:00', '17:00', '23:00'])}")
        if rng.random() < 0.25:
            fields["constraints"] = (Constraint(type=rng.choice(get_args(ConstraintType)), date=moment),)
        if progress and rng.random() < 0.2:
            fields |= {"actual_start": at("2 08:00"), **rng.choice([{"done": 0.5}, {"actual_finish": at("3 12:00")}])}
        rows.append(
            replace(
                job,
                name=f"Job {job.id}",
                milestone=rng.choice(["start", "finish"]) if job.duration == 0 else "finish",
                **fields,
            )
        )
    units = ["working", "working", "percent", "elapsed"][: 3 + calendars]
    links = [
        replace(each, lag=each.lag * 10 if unit == "percent" else each.lag, lag_unit=unit)
        if each.lag and (unit := rng.choice(units))
        else each
        for each in base.links
    ]
    status = rng.choice([None, at("3 17:00")]) if progress else None
    subject = replace(dated({}), jobs=tuple(rows), links=tuple(links), resources=base.resources, status_date=status)
    if jobs < 8:
        return subject
    rows[5:5], rows[1:1] = [Job(id="late", duration=1)], [Job(id="early", duration=1)]
    links.append(link("early", "late", rng.choice(["FS", "SS", "FF"]), rng.choice([0, 1])))
    return with_outline(subject, rows, [0, 0, 1, 1, 1, 0, 0, 1, 1] + [0] * (len(rows) - 9), links)


def with_hazards(subject):
    ids = tuple(job.id for job in subject.jobs)
    risks = (
        Risk(id="a", probability=0.5, adds=laws.Uniform(0, 3), jobs=ids[::3]),
        Risk(id="b", probability=0.3, factor=2, jobs=ids[1::2]),
    )
    subject = replace(
        subject,
        weather=(Weather(id="w", monthly=(0.7,) * 12),),
        risks=risks,
        correlations=(Correlation(jobs=ids[:4], rho=0.5),),
    )
    return changed(subject, **{job: {"weather": "w"} for job in ids[::2]})
