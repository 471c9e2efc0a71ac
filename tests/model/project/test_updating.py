from datetime import date
from itertools import pairwise

import pytest
from msgspec.structs import replace

from riskplanner.formats.projects import import_file
from riskplanner.model.project.baselines import own_dates, with_baseline
from riskplanner.model.project.parts import Job
from riskplanner.model.project.updating import Update, matches
from riskplanner.model.uncertainty.distributions import Pert
from riskplanner.model.uncertainty.hazards import Risk
from riskplanner.model.validation.errors import InputError
from riskplanner.reports.updates import update_notes
from tests.builders import at, changed, dated, link


def listed(names, durations=None, **rest):
    """A chain, numbered by its rows."""
    ids = [str(number) for number in range(1, len(names.split()) + 1)]
    made = dated(dict(zip(ids, durations or [5] * len(ids), strict=True)), pairwise(ids), **rest)
    return changed(made, **{key: {"name": name} for key, name in zip(ids, names.split(), strict=True)})


def told(update, *, whole=True):
    made = update.whole() if whole else update.progress_only()
    return {note.text: note.subjects for note in update_notes(update, made, whole=whole)}


OURS = listed(
    "Dig Pour Wall Roof",
    [Pert(4, 5, 10)] * 4,
    resources={"crew": (3, {"2": 1})},
    risks=(Risk(id="Rain", probability=0.5, adds=2, jobs=("2", "4")),),
    deadline=25,
    overrun="typical",
)
OURS = with_baseline(OURS, own_dates(OURS))
NEWER = changed(
    listed("Dig Survey Pour Wall", [5, 2, 10, 5], status_date=at("12 17:00")),
    **{
        "1": {"actual_start": at("2 08:00"), "actual_finish": at("9 17:00")},
        "3": {"actual_start": at("11 08:00"), "done": 0.1},
    },
)


def test_ranges_risks_and_baselines_follow_their_jobs_when_a_row_is_inserted():
    made = Update(OURS, NEWER).whole()
    assert [job.duration for job in made.jobs] == [Pert(4, 5, 10), 2, Pert(8, 10, 20), Pert(4, 5, 10)]
    assert [job.baseline and job.baseline.start for job in made.jobs] == [
        at("1 08:00"),
        None,
        at("8 08:00"),
        at("15 08:00"),
    ]
    assert (made.risks[0].jobs, made.jobs[2].demands, made.resources) == (("3",), {"crew": 1}, OURS.resources)
    assert (made.deadline, made.overrun, made.status_date) == (25, "typical", at("12 17:00"))
    assert own_dates(made) == own_dates(NEWER)
    assert told(Update(OURS, NEWER)) == {
        "jobs that the update lacks are removed, with their links": ("4 Roof",),
        "risks that have lost a job stay in the register": ("Rain",),
        "new jobs are added, and have no range yet": ("2 Survey",),
        "jobs that have another ID in the update are matched by their names": ("2 is 3", "3 is 4"),
        "jobs that have finished": ("1 Dig",),
        "jobs that have started": ("3 Pour",),
        "durations that are changed": ("3 Pour 5 to 10 days",),
        "links that are removed": ("1 → 3 (FS)",),
    }


def test_a_job_that_the_file_lacks_can_stay_with_its_links_and_risks_under_a_free_id():
    update = Update(OURS, NEWER, keep_missing=True)
    made = update.whole()
    assert (made.jobs[-1], made.links[-1]) == (replace(OURS.jobs[-1], id="4 2"), link(4, "4 2"))
    assert (made.risks[0].jobs, told(update)["jobs that the update lacks stay as they were"]) == (
        ("3", "4 2"),
        ("4 Roof",),
    )
    assert not {"risks that have lost a job stay in the register", "links that are added"} & told(update).keys()


def test_the_progress_alone_leaves_jobs_and_links_as_they_were():
    made = Update(OURS, NEWER).progress_only()
    assert (made.links, made.risks, made.jobs[2:]) == (OURS.links, OURS.risks, OURS.jobs[2:])
    assert (made.jobs[1].duration, made.jobs[1].done, made.jobs[0].actual_finish) == (
        Pert(8, 10, 20),
        0.1,
        at("9 17:00"),
    )
    assert told(Update(OURS, NEWER), whole=False)["new jobs are left out"] == ("2 Survey",)
    assert not Update(OURS, replace(NEWER, links=())).is_schedule


@pytest.mark.parametrize(
    ("old", "new", "pairs"),
    [
        ("A B C", "A Renamed C", "11 22 33"),
        ("A Fix Fix", "New A Fix Fix", "12 23 34"),
        ("A B C D E", "A Renamed C New D E", "11 22 33 45 56"),
        ("A B C", "A C", "11 32"),
        ("Fix Fix Fix", "Fix Fix", "11 22"),
    ],
)
def test_jobs_match_by_id_unless_the_ids_have_shifted(old, new, pairs):
    assert matches(listed(old), listed(new)) == dict(pairs.split())


def test_the_deadline_keeps_its_date_and_a_maximum_lag_stays():
    ours = replace(OURS, links=(link(1, 2, max_lag=3), *OURS.links[1:]))
    made = Update(ours, listed("Dig Pour Wall Roof", start=date(2027, 2, 22))).whole()
    assert (made.deadline, made.links) == (30, ours.links)


def test_an_older_file_is_warned_of_and_another_schedule_is_refused():
    notes = told(Update(Update(OURS, NEWER).whole(), replace(OURS, status_date=at("1 08:00"))))
    assert "the update is older than the project: its status date is 1 Mar 2027, not 12 Mar 2027" in notes
    assert notes["jobs whose progress is taken back"] == ("1 Dig", "2 Pour")
    for other, words in (
        (listed("Plan Code Test Ship"), "another schedule"),
        (replace(NEWER, unit="hours"), "counts in hours"),
        (replace(OURS, start=None, jobs=(Job(id="1", duration=1),), links=(), risks=()), "no dates"),
    ):
        with pytest.raises(InputError, match=words):
            Update(OURS, other)


def test_real_updates_have_their_files_dates_and_keep_their_ranges(data):
    for folder in sorted(path.parent for path in data.glob("outcomes/*/plan.riskplan"))[:3]:
        project = import_file(folder / "plan.riskplan", "pert:0.8,1.5").project
        for name in ("at-25", "at-50"):
            newer = import_file(folder / f"{name}.riskplan").project
            project = Update(project, newer).whole()
            assert own_dates(project) == own_dates(newer)
            ranges = [job.duration for job in project.jobs if job.takes_time]
            assert [each.high / each.mode for each in ranges] == pytest.approx([1.5] * len(ranges), rel=0.011)
