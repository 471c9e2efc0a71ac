from datetime import date

import pytest
from msgspec.structs import replace

from riskplanner.model.project.parts import Link, Summary
from riskplanner.model.time.floats import timings_of
from riskplanner.model.time.own_start import early_start
from tests.builders import dated, planners_project


@pytest.mark.parametrize("seed", range(30))
def test_a_jobs_start_from_its_predecessors_alone_is_that_of_the_whole_pass(seed):
    subject = planners_project(seed)
    known = timings_of(subject)
    for job in filter(lambda each: each.duration, subject.jobs):
        assert early_start(subject, job, known) == known[job.id].early_start


@pytest.mark.parametrize("kind", ["FS", "SS", "FF"])
def test_links_from_a_summary_and_to_the_one_above_count_too(kind):
    plain = dated({"a": 3, "b": 5, "c": 2, "d": 1, "e": 1}, ["ab"])
    jobs = tuple(replace(job, parent="S" if job.id in "abc" else "T") for job in plain.jobs)
    links = (*plain.links, Link(predecessor="S", successor="T", type=kind, lag=2))
    subject = replace(plain, jobs=jobs, summaries=(Summary(id="S"), Summary(id="T")), links=links)
    day = {"FS": 15, "SS": 3, "FF": 12}[kind]  # the summary works from Monday the 1st to Wednesday the 10th
    assert early_start(subject, jobs[3], timings_of(subject)).date() == date(2027, 3, day)
