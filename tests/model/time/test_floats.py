"""Total float and late dates, against holding each job back and against what the planning tools wrote."""

import re
import warnings
from datetime import datetime

import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Constraint, Job
from riskplanner.model.time.critical_path import network_of
from riskplanner.model.time.floats import timings_of
from tests.builders import at, changed, dated, link, planners_project, project, random_project


def floats(subject):
    return {name: timing.total_float for name, timing in timings_of(subject).items()}


def harms(network, place, slip, *, missed=False):
    """Whether starting the job so much later delays the finish, or makes a date that must be kept later.

    With `missed`, one that is too late already counts too.
    """
    clock, early, jobs = network.clock, network.early_times(), network.project.jobs
    holds = [0.0] * len(jobs)
    work = slip * clock.stretch(jobs[place].calendar)
    holds[place] = clock.shift(network.calendars[place], early.starts[place], work, finish=True)
    held = network.early_times(holds)
    limits = [(max(held.finishes), max(early.finishes))] + [
        (held[each.on_finish][number], max(clock.of(each.date), 0 if missed else early[each.on_finish][number]))
        for number, job in enumerate(jobs)
        for each in job.constraints
        if each.is_hard and not (job.actual_finish or (job.actual_start and not each.on_finish))
    ]
    return any(time > limit + 1e-6 for time, limit in limits)


def on_starts(subject):
    """Across calendars, Primavera lets no finish slip into time off, and so gives less float than there is."""
    links = tuple(replace(each, type=each.type[0] + "S") for each in subject.links)
    return replace(subject, links=links, jobs=tuple(replace(job, milestone="start") for job in subject.jobs))


@pytest.mark.parametrize("kind", ["undated", "one calendar", "calendars", "summaries"])
def test_a_job_can_slip_by_its_float_and_no_more(kind):
    tried = 0
    for seed in range(60):
        jobs = 10 if kind == "summaries" else 7
        subject = (
            random_project(seed)
            if kind == "undated"
            else planners_project(seed, jobs=jobs, calendars=kind != "one calendar")
        )
        if kind == "calendars" and seed % 3:
            subject = on_starts(subject)
        network, found = network_of(subject), floats(subject)
        # A link from a summary's start counts from its first job, though another might stand in for it. And a date
        # that is missed anyway limits a job's float, though using more would make it no later.
        is_exact = not network.either and (not network.clock.mixed or subject == on_starts(subject))
        is_exact = is_exact and not harms(network, 0, 0, missed=True)
        for place, job in enumerate(subject.jobs):
            assert (found[job.id] is None) == bool(job.actual_finish)
            if not job.actual_finish and found[job.id] >= 0:
                tried += 1
                assert found[job.id] < 1e-3 or not harms(network, place, found[job.id] - 1e-3), (seed, job.id)
                assert not is_exact or harms(network, place, found[job.id] + 1e-3), (seed, job.id)
    assert tried > 250


def test_a_constraint_that_is_missed_gives_negative_float_even_before_the_start():
    subject = dated({"a": 3, "b": 4, "c": 1}, [("a", "b")])
    due = {"constraints": (Constraint(type="finish-no-later", date=at("5 17:00")),)}
    for calendar, slack in ((None, 6), ("nights", 4)):  # 40 hours of night from the start to Tuesday, less its own 8
        timings = timings_of(changed(subject, b=due, c={"calendar": calendar}))
        assert [timings[job].total_float for job in "abc"] == [-2, -2, slack]
        assert (timings["a"].late_start, timings["b"].late_finish) == (datetime(2027, 2, 25, 8), at("5 17:00"))


def test_a_summary_spans_its_jobs_and_has_the_least_of_their_floats():
    rows = [Job(id=name, duration=days) for name, days in (("S", 0), ("a", 2), ("b", 3), ("long", 9))]
    timing = timings_of(with_outline(project({}), rows, [0, 1, 1, 0], [link("a", "b", "SS", 1)]))["S"]
    assert (timing.start, timing.finish, timing.latest_start, timing.latest_finish, timing.total_float) == (
        0,
        4,
        5,
        9,
        5,
    )


def stated_floats(path):
    """In minutes, by the job's id."""
    text = path.read_text("latin-1")
    if path.suffix == ".xml":
        pairs = (re.search(r"(?s)<ID>(\d+)<.*<TotalSlack>(-?\d+)", task) for task in text.split("<Task>"))
        return {pair[1]: int(pair[2]) / 10 for pair in pairs if pair}
    fields, *rows = (line.split("\t") for line in text.split("%T\tTASK\n")[1].split("%T")[0].splitlines())
    tasks = (dict(zip(fields, row, strict=False)) for row in rows)
    return {task["task_code"]: 60 * float(task["total_float_hr_cnt"]) for task in tasks if task["total_float_hr_cnt"]}


@pytest.mark.parametrize(
    ("name", "count", "misses"),
    [
        ("planners/building.xer", 197, 0),
        ("primavera/monthly-update.xer", 64, 0),
        ("planners/commercial-construction.xml", 76, 0),
        ("planners/server-deployment.xml", 178, 0),
        ("planners/software-development.xml", 74, 0),
        ("primavera/hotel.xer", 4217, 6),
    ],
)
def test_float_is_that_of_primavera_and_ms_project(data, name, count, misses):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        subject = rp.load(data / name)
    stated, found = stated_floats(data / name), floats(subject)
    ids = [job.id for job in subject.jobs if job.id in stated and not job.actual_finish]
    assert len(ids) == count
    assert sum(abs(found[job] * subject.units.minutes - stated[job]) > 1 for job in ids) <= misses
