"""An overrun as typed, as a table of past projects, and through every format."""

from datetime import date

import openpyxl
import pytest
from msgspec.structs import replace

import riskplanner as rp
from riskplanner.formats.overruns import read_history, read_overrun
from riskplanner.formats.saving import write_project
from riskplanner.model.uncertainty.distributions import Lognormal, Pert
from riskplanner.model.uncertainty.overrun import History
from riskplanner.model.validation.decoding import project_from
from tests.builders import dated

PAST = History((1.25, 1, 0.9))


def test_what_can_be_typed():
    texts = {"Typical": "typical", "none": None, "lognormal:1.1,0.2": Lognormal(1.1, 0.2), "1.2": 1.2}
    assert {text: read_overrun(text) for text in texts} == texts


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("usual", "it is not typical, none"),
        ("", "it is not typical, none"),
        ("lognormal:1.1", "write it like lognormal:MEAN,SD"),
        ("lognormal:1.1,wide", "sd 'wide' is not a number"),
        ("lognormal:1.1,-1", "must not be negative"),
        ("lognormal:0.05,0.2", "is a factor, such as 1.1"),
        ("missing.csv", "missing.csv: "),
    ],
)
def test_what_cannot(text, cause):
    with pytest.raises(rp.InputError, match=cause):
        read_overrun(text)


@pytest.mark.parametrize(
    ("overrun", "cause"),
    [
        ("usual", "'usual' is not one of typical"),
        (20, "is a factor"),
        ({"kind": "history", "ratios": [1]}, "at least 3"),
    ],
)
def test_a_bad_overrun_in_a_file_is_named(overrun, cause):
    with pytest.raises(rp.InputError, match=cause):
        project_from({"jobs": [], "overrun": overrun})


@pytest.mark.parametrize(
    "text",
    [
        "planned,actual\n100,125\n40,40\n10,9\n",
        "planned,actual\n(days),(days)\n100,125\n40,40\n10,9\n",
        "name,actual_cost,actual_duration,planned_duration,planned_finish\na,1,125,100,x\nb,1,40,40,x\nc,1,9,10,x\n",
        "Unsere Projekte\n\nProjekt;Soll-Dauer;Ist-Dauer\na;10;12,5\nb;4;4\nc;1.000;900\nSumme;1.014;916,5\n",
        "Contractor,Estimate,Took\na,8 weeks,10 weeks\nb,40 days,40d\n2024\nc,10 months,9 months\nAverage,19,20\n",
        "Start,Planned finish,Actual finish\n1/3/20,20/3/20,25/3/20\n1/1/21,9/1/21,9/1/21\n1/5/22,10/5/22,9/5/22\n",
    ],
)
def test_tables_of_past_projects(text):
    assert read_history(text.encode()) == PAST


def test_the_encoding_of_the_names_does_not_matter():
    assert read_history("name,planned,actual\nСисуге,100,125\nb,40,40\nc,10,9\n".encode("cp1251")) == PAST


def test_a_workbook_of_past_projects(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this file", "nothing"])
    sheet = book.create_sheet()
    sheet.append(["Planned start", "Planned end", "Actual start", "Actual end"])
    for planned, actual in ((20, 25), (9, 9), (10, 9)):
        sheet.append([date(2020, 3, 1), date(2020, 3, planned), date(2020, 3, 3), date(2020, 3, actual)])
    book.save(tmp_path / "past.xlsx")
    rp.save(dated({"a": 1}), tmp_path / "p.riskplan")
    assert rp.load(tmp_path / "p.riskplan", overrun=tmp_path / "past.xlsx").overrun == PAST


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("planned,actual\n1,1\n2,\n3,3\n", "row 3 has no 'actual'"),
        ("planned,actual\n1,1\n2,late\n3,3\n", "row 3, column 'actual': the duration 'late' is not a number"),
        ("planned,actual\n1,1\n0,2\n3,3\n", "row 3, column 'planned': the duration must be above 0"),
        ("planned,actual\n1,1\n2,2\n3,-3\n", "row 4, column 'actual': .* must not be negative"),
        ("planned,actual\n1,1\n2,600\n3,3\n", "row 3: no project takes 300 times its plan"),
        ("planned (weeks),actual (days)\n1,5\n2,9\n3,20\n", "row 2: one duration is in weeks and the other in days"),
        ("planned,actual\n1,1\n2,2\n", "at least 3 finished projects are needed, not 2"),
        ("baseline,planned,actual\n1,1,1\n", "row 1: both 'baseline' and 'planned'"),
        ("planned cost,actual cost\n1,1\n2,2\n3,3\n", "needs the columns 'planned' and 'actual'"),
        ("start,planned end,actual end\n2020-03-01,2020-04-01,2020-02-01\n", "row 2: 'actual end' is before 'start'"),
        ("", "the file is empty"),
    ],
)
def test_a_bad_table_names_its_row_and_the_cause(text, cause):
    with pytest.raises(rp.InputError, match=cause):
        read_history(text.encode())


@pytest.mark.parametrize("ending", [".riskplan", ".csv", ".xlsx", ".xml"])
@pytest.mark.parametrize("overrun", ["typical", PAST, Pert(1, 1.1, 2), 1.2])
def test_it_survives_every_format(tmp_path, ending, overrun):
    path = tmp_path / f"p{ending}"
    assert write_project(dated({"a": 1, "b": 2}, overrun=overrun), path, ending) == ()
    assert rp.load(path).overrun == overrun
    assert rp.load(path, overrun="none") == replace(rp.load(path), overrun=None)


def test_a_history_that_is_too_long_for_ms_project_is_said_to_be_lost(tmp_path):
    (note,) = write_project(dated({"a": 1}, overrun=History((1.234,) * 60)), tmp_path / "p.xml", ".xml")
    assert "overrun" in str(note)
