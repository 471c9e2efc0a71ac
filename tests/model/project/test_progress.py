"""Dates are worked out on paper: dig 1 to 5 March, pour 8 to 19, wall 22 to 26, and then the milestone."""

import pytest
from msgspec.structs import replace

from riskplanner.model.project.baselines import baseline_dates, own_dates, with_baseline
from riskplanner.model.project.changes import changes
from riskplanner.model.project.progress import Outset, Recorder
from riskplanner.model.uncertainty.distributions import Pert
from riskplanner.model.validation.decoding import project_from
from riskplanner.model.validation.errors import InputError
from riskplanner.model.validation.progress_checks import doubts
from riskplanner.reports.variances import Variances
from tests.builders import at, changed, dated, planners_project

SITE = dated(
    {"dig": 5, "pour": Pert(8, 10, 15), "wall": 5, "end": 0}, [("dig", "pour"), ("pour", "wall"), ("wall", "end")]
)
DIG, POUR, WALL, END = SITE.jobs


def outset_of(project):
    return Outset(project.status_date, own_dates(project), {job.id: job for job in project.jobs})


def recorder(status, project=SITE, **typed):
    return Recorder(changed(replace(project, status_date=at(status)), **typed), outset_of(project))


def progress(job):
    return job.actual_start, job.actual_finish, pytest.approx(job.remaining)


def test_as_scheduled_finishes_and_starts_what_was_due():
    assert outset_of(SITE).due(at("17 23:59")) == {"dig", "pour"}
    assert list(map(progress, recorder("17 23:59").as_scheduled(SITE.ids()).jobs)) == [
        (at("1 08:00"), at("5 17:00"), 0),
        (at("8 08:00"), None, 0.2),
        (None, None, 1),
        (None, None, 1),
    ]
    assert progress(recorder("26 17:00").as_scheduled(SITE.ids()).jobs[-1]) == (at("26 17:00"), at("26 17:00"), 0)


@pytest.mark.parametrize("seed", range(12))
def test_as_scheduled_moves_no_finish_and_is_never_in_doubt(seed):
    project = planners_project(seed, progress=False)
    planned, now = own_dates(project), project
    for status in ("4 12:00", "10 23:59", "22 00:00"):
        now = recorder(status, now).as_scheduled(project.ids())
        assert doubts(now) == []
        assert max(abs(own_dates(now)[job][1] - end).total_seconds() for job, (_, end) in planned.items()) <= 60


def test_what_follows_a_late_job_is_scheduled_after_it():
    late = recorder("17 23:59", dig={"actual_start": at("1 08:00"), "actual_finish": at("10 17:00")})
    assert progress(late.as_scheduled({"pour"}).jobs[1]) == (at("11 08:00"), None, 0.5)
    unfinished = recorder("17 23:59", dig={"actual_start": at("1 08:00"), "done": 0.8})
    assert unfinished.as_scheduled({"pour"}).jobs[1] == POUR


def test_a_finished_job_has_its_planned_dates_up_to_the_status_date():
    record = recorder("14 23:59")
    assert progress(record.with_share(DIG, 1)) == (at("1 08:00"), at("5 17:00"), 0)
    assert progress(record.with_share(POUR, 1)) == (at("8 08:00"), at("12 17:00"), 0)
    assert progress(record.with_remaining(WALL, 0)) == (at("8 08:00"), at("12 17:00"), 0)
    assert progress(record.finished(replace(DIG, actual_start=at("3 08:00")))) == (at("3 08:00"), at("9 17:00"), 0)
    assert progress(record.finished(END, at("11 23:59"))) == (at("11 23:59"), at("11 23:59"), 0)
    assert progress(record.with_share(WALL, 0.2)) == (at("12 08:00"), None, 0.8)


def test_a_remaining_duration_counts_from_the_status_date_and_may_lengthen_the_job():
    record = recorder("12 23:59")
    assert (progress(job := record.with_remaining(POUR, 4)), job.duration) == (
        (at("8 08:00"), None, 0.4),
        POUR.duration,
    )
    longer = record.with_remaining(POUR, 15)
    assert (longer.duration, longer.done) == (Pert(16, 20, 30), 0.25)
    with pytest.raises(InputError, match="remaining duration"):
        record.with_remaining(POUR, -1)


def test_a_baseline_is_no_change_and_variances_are_working_time_on_the_jobs_calendar():
    agreed = with_baseline(SITE, own_dates(SITE))
    assert (list(changes(SITE, agreed)), agreed.baseline_finish) == ([], at("26 17:00"))
    assert baseline_dates(agreed)["pour"] == (at("8 08:00"), at("19 17:00"))
    assert with_baseline(agreed, {}) == SITE
    variances = Variances(changed(agreed, wall={"calendar": "elapsed"}))
    assert variances.of("pour", at("23 17:00"), finish=True) == 2
    assert variances.of("pour", at("22 08:00"), finish=True) == 0
    assert variances.of("pour", at("4 13:00"), finish=False) == -1.5
    assert variances.of("wall", at("29 17:00"), finish=True) == 3


@pytest.mark.parametrize(
    ("start", "finish", "words"),
    [
        ("2027-03-01", "2027-02-01T17:00:00", "job 'a', baseline: it cannot finish before its start"),
        ("2027-03-01", "soon", "job 'a', baseline, finish: a date and time"),
        (None, "2027-03-05T17:00:00", "job 'a' has dates, which need a start date"),
    ],
)
def test_a_baseline_that_cannot_be_is_refused_with_its_place(start, finish, words):
    job = {"id": "a", "duration": 1, "baseline": {"start": "2027-03-01T08:00:00", "finish": finish}}
    with pytest.raises(InputError, match=words):
        project_from({"start": start, "jobs": [job]})
