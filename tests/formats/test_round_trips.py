"""Through our own CSV, Excel and MS Project XML every date is kept, or the export names the job."""

from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.formats.notation.dates import moment_text, parse_moment
from riskplanner.formats.projects import import_file
from riskplanner.formats.round_trip import MOVED
from riskplanner.formats.saving import write_project
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Constraint
from riskplanner.model.time.critical_path import TemporalNetwork
from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.study.exporting import write_schedule
from tests.builders import EXAMPLES, at, changed, dated, link
from tests.formats.awkward import CLOCKS, awkward_project


def dates(project):
    network = TemporalNetwork(project)
    return network.all_dates(*network.early_times()[:2])


def trip(subject, path):
    """The jobs whose dates have moved, and those that the export says so of."""
    named = {job for note in write_project(subject, path, path.suffix) if note.text == MOVED for job in note.ids}
    again = import_file(path).project
    rows = zip(subject.jobs, dates(replace(subject, start=again.start)), dates(again), strict=True)
    moved = {
        job.id
        for job, ours, theirs in rows
        if any(one != two and abs(one - two) > timedelta(minutes=2) for one, two in zip(ours, theirs, strict=True))
    }
    return moved, named


@pytest.mark.parametrize("finish", [False, True])
@pytest.mark.parametrize("clock", CLOCKS)
def test_a_moment_is_read_as_it_was_written(clock, finish):
    moment = at("5 00:00").combine(at("5 00:00"), clock)
    assert parse_moment(moment_text(moment, finish=finish), finish=finish) == moment


@pytest.mark.parametrize(("ending", "count"), [(".csv", 120), (".xlsx", 30)])
def test_awkward_projects_and_their_schedules_come_back_from_a_list_as_they_were(ending, count, tmp_path):
    path = tmp_path / f"p{ending}"
    for seed in range(count):
        subject = awkward_project(seed)
        notes = (
            write_schedule(rp.simulate(subject, scenarios=2), path, ending)
            if seed % 4 > 1
            else write_project(subject, path, ending)
        )
        again = import_file(path)
        assert (notes, again.notes, set(again.project.links)) == ((), (), set(subject.links)), seed
        assert replace(again.project, links=subject.links) == subject, seed


@pytest.mark.parametrize(
    ("old", "new", "durations"),
    [
        ("b,,1,", "b,,2,", [4, 2]),
        ("b,,1,", "b,,1w,", [4, 5]),
        ("b,,1,", "b,,3-5 days,", [4, Uniform(3, 5)]),
        ("b,,1,a,,,,\r\n", "b,,1,a,,,,\r\nTotal,,5\r\n", [4, 1]),
        ("2027-03-05 00:00", "5 Mar 2027 0:00", [4, 1]),
    ],
)
def test_an_edited_list_has_its_edits_and_keeps_a_finish_at_midnight(old, new, durations, tmp_path):
    subject = changed(
        dated({"a": 4, "b": 1}, ["ab"]), a={"actual_start": at("1 08:00"), "actual_finish": at("5 00:00")}
    )
    write_project(subject, path := tmp_path / "p.csv", ".csv")
    assert old.encode() in path.read_bytes()
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))
    jobs = import_file(path).project.jobs
    assert ([job.duration for job in jobs], jobs[0].actual_finish) == (durations, at("5 00:00"))


def test_a_capacity_that_is_changed_in_the_workbook_counts(tmp_path):
    write_project(dated({"a": 1}, resources={"crew": (2, {"a": 1})}), path := tmp_path / "p.xlsx", ".xlsx")
    book = openpyxl.load_workbook(path)
    book["Resources"]["B2"] = 5
    book.save(path)
    assert import_file(path).project.resources[0].capacity == 5


def test_awkward_projects_keep_their_dates_through_ms_project_or_name_the_jobs(tmp_path):
    trips = [trip(awkward_project(seed), tmp_path / "p.xml") for seed in range(100)]
    assert [seed for seed, (moved, named) in enumerate(trips) if moved != named] == []
    assert sum(bool(moved) for moved, _ in trips) <= 8


def test_a_lag_on_the_predecessors_calendar_ends_at_the_same_moment(tmp_path):
    subject = changed(
        dated({"a": 5, "b": 1}, [("a", "b", "FS", 2.5)], lag_calendar="predecessor"), a={"calendar": "six"}
    )
    assert trip(subject, tmp_path / "p.xml") == (set(), set())
    assert dates(import_file(tmp_path / "p.xml").project)[1][0] == at("8 08:00")


def test_of_two_constraints_the_one_that_binds_is_written(tmp_path):
    both = Constraint(type="start-no-earlier", date=at("8 08:00")), Constraint(type="must-finish", date=at("9 17:00"))
    assert trip(changed(dated({"a": 5}), a={"constraints": both}), tmp_path / "p.xml") == (set(), set())


def test_a_lag_that_ms_project_cannot_count_alike_is_named(tmp_path):
    subject = changed(dated({"a": 5, "phase": 0, "b": 1}, lag_calendar="project"), b={"calendar": "nights"})
    subject = with_outline(subject, subject.jobs, [0, 0, 1], [link("a", "phase", "FS", 2)])
    assert trip(subject, tmp_path / "p.xml") == ({"b"}, {"b"})


@pytest.mark.parametrize("ending", [".csv", ".xlsx", ".xml"])
def test_the_examples_and_the_first_version_keep_every_date(ending, tmp_path):
    for path in (*EXAMPLES.iterdir(), Path(__file__).with_name("version-1.riskplan")):
        assert trip(import_file(path).project, tmp_path / f"p{ending}") == (set(), set()), path


@pytest.mark.parametrize("ending", [".csv", ".xlsx", ".xml"])
def test_planners_files_keep_every_date(ending, data, tmp_path):
    paths = [path for path in (data / "planners").iterdir() if path.suffix != ".mpp"]
    for path in (*paths, data / "primavera" / "monthly-update.xer"):
        subject = import_file(path).project
        assert not subject.jobs or trip(subject, tmp_path / f"p{ending}") == (set(), set()), path
