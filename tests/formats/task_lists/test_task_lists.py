"""Task lists as people really save them give the same project as a clean one."""

import io
import zipfile
from datetime import date, datetime

import pytest
from msgspec.structs import replace

from riskplanner.formats.projects import import_data
from riskplanner.formats.reading_options import ReadingOptions
from riskplanner.model.uncertainty.distributions import Pert
from riskplanner.model.validation import limits
from riskplanner.model.validation.errors import InputError
from tests.builders import link
from tests.formats.task_lists.lists import read, workbook

CLEAN = """\
ID,Name,Duration,Optimistic,Pessimistic,Predecessors,Resources
1,Dig,2.5,2,4,,Crew[2]
2,Pour,0.25,,,1,"Crew, Pump"
3,Frame,10,8,15,"1, 2SS+1.5",Crew
"""
DATED = "ID,Name,Duration,Start,Finish\n1,Dig,2,{},{}\n"


def test_the_clean_list():
    project, _, notes, *_ = read(CLEAN)
    jobs = [
        ("Dig", Pert(2, 2.5, 4), {"Crew": 2}),
        ("Pour", 0.25, {"Crew": 1, "Pump": 1}),
        ("Frame", Pert(8, 10, 15), {"Crew": 1}),
    ]
    assert [(job.name, job.duration, job.demands) for job in project.jobs] == jobs
    assert project.links == (link(1, 2), link(1, 3), link(2, 3, "SS", 1.5))
    assert list(map(str, notes)) == [
        "the list gives no capacities, so each is the largest single demand: Crew 2; Pump 1"
    ]


SEMICOLONS = """\
ID;Name;Duration;Optimistic;Pessimistic;Predecessors;Resources
1;Dig;2,5;2;4;;Crew[2]
2;Pour;0,25;;;1;"Crew;Pump"
3;Frame;10;8;15;"1;2SS+1,5";Crew
"""
GERMAN = (
    "Nr.\tVorgangsname\tDauer\tOptimistische Dauer\tPessimistisch\tVorgänger\tRessourcennamen\n1\tDig\t2,5 Tage\t2 "
    "Tage\t4 Tage\t\tCrew[200%]\n2\tPour\t2 "
    "Std.\t\t\t1EA\tCrew;Pump\n3\tFrame\t2 Wochen?\t8\t15\t1;2AA+1,5 Tage\tCrew\n"
)
SAME = {
    "semicolons and decimal commas": SEMICOLONS,
    "stated separator": "sep=;\n" + SEMICOLONS,
    "German, from the clipboard": GERMAN,
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "byte-order mark and CRLF": CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
    "title and empty rows": "House, plan B\nPrinted 3 May\n\n" + CLEAN.replace("\n2,", "\n\n,,,,,,\n2,") + "\n\n",
    "saved again by a spreadsheet": "House,,,,,,,,\n" + CLEAN.replace("\n", ",,\n") + ",,,,,,,,\n",
    "header case and synonyms": CLEAN.replace(
        CLEAN.split("\n")[0], "task id, TASK NAME ,Most Likely (days),min,Worst_Case,Depends on,Resource Names"
    ),
    "units in cells": CLEAN.replace("2.5,2,4", "20h,2 days,4d?")
    .replace("0.25", "120 mins")
    .replace(",10,", ",2 wks,")
    .replace("+1.5", "+12 hrs"),
    "spaces after commas": CLEAN.replace("1,Dig,2.5,2,4,,", "1, Dig, 2.5, 2, 4, , ").replace(',"Crew,', ', "Crew,'),
    "predecessors by name": CLEAN.replace(',1,"Crew', ',Dig,"Crew'),
    "ids as decimals": CLEAN.replace("\n1,", "\n1.0,")
    .replace("\n2,", "\n2.0,")
    .replace("\n3,", "\n3.0,")
    .replace(',1,"Crew', ',1.0,"Crew'),
    "a row of units": CLEAN.replace("\n1,", "\n,,days,days,days,,\n1,"),
    "wide digits and hard spaces": CLEAN.replace("2.5", "２．５").replace("Crew, Pump", "Crew,\xa0Pump"),
    "a total": CLEAN + ",Total,12.75,,,,\n",
    "a workbook": workbook(
        [["Read me"]],
        [
            ["House"],
            [],
            CLEAN.split("\n")[0].split(","),
            [1, "Dig", 2.5, 2, 4, None, "Crew[2]"],
            [2, "Pour", 0.25, None, None, 1, "Crew, Pump"],
            [3, "Frame", 10, 8, 15, "1, 2SS+1.5", "Crew"],
        ],
    ),
}


@pytest.mark.parametrize("variant", SAME)
def test_it_is_the_same_project(variant):
    assert read(SAME[variant]).project == read(CLEAN).project


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Grube ausheben", "Gerüst für Außenwände", "Dach"]),
        ("cp1252", ["Béton", "Fenêtres à l’étage", "Maçonnerie"]),
        ("cp1250", ["Wykop ław", "Ściany nośne", "Więźba"]),
        ("cp1250", ["Výkop", "Základová deska", "Střecha a zdění"]),
        ("cp1254", ["Kazı", "Çatı işleri", "Doğrama"]),
        ("cp1251", ["Котлован", "Заливка фундамента", "Каркас"]),
        ("cp1256", ["الحفر", "صب الخرسانة", "الهيكل"]),
        ("cp1253", ["Εκσκαφή", "Σκυροδέτηση", "Σκελετός"]),
        ("cp949", ["터파기 공사", "콘크리트 타설", "골조 공사"]),
        ("cp932", ["基礎の掘削", "コンクリートを打つ", "骨組みの工事"]),
        ("gbk", ["基础开挖", "浇筑混凝土", "主体结构施工"]),
    ],
)
def test_a_windows_code_page_is_read_and_reported(encoding, names):
    imported = read(CLEAN.replace("Dig", names[0]).replace("Pour", names[1]).replace("Frame", names[2]), encoding)
    assert [job.name for job in imported.project.jobs] == names
    assert "is not UTF-8 and was read as" in imported.notes[0].text


def test_a_stray_byte_in_utf_8_is_refused_rather_than_garbling_the_rest():
    with pytest.raises(InputError, match="line 3 is not UTF-8"):
        read(CLEAN.replace("Dig", "Béton coulé").encode().replace(b"Pour", b"P\xf6ur"))


def test_the_encoding_can_be_stated():
    data = CLEAN.replace("Dig", "Яма").encode("koi8-r")
    assert import_data(data, "list", ReadingOptions(encoding="koi8-r")).project.jobs[0].name == "Яма"


@pytest.mark.parametrize(
    "dates",
    [
        ("2027-03-12", "2027-03-15"),
        ("12.03.2027", "15.03.2027"),
        ("3/12/27", "3/15/27"),
        ("Fri 3/12/27", "Mon 3/15/27 5:00 PM"),
        ("12-Mar-27 A", "15 März 2027"),
        ('"March 12, 2027"', "2027/03/15 17:00:00"),
        ("46458", "46461"),
    ],
)
def test_dates_in_every_spelling(dates):
    imported = read(DATED.format(*dates))
    assert (imported.project.start, imported.compared, imported.differences) == (date(2027, 3, 12), 1, ())


def test_dates_in_a_workbook():
    data = workbook([["Task", "Start", "End"], ["Dig", datetime(2027, 3, 12), datetime(2027, 3, 15)]])
    assert read(data).project.jobs[0].duration == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Name,Start,Finish\nDig,03/04/2027,03/05/2027\n",
            r"row 2, column 'Start': '03/04/2027' could be 3 April 2027 \(--date-order dmy\) or 4 March 2027",
        ),
        (DATED.format("2027-03-12", "soon"), "row 2, column 'Finish': 'soon' is not a date"),
        (DATED.format("2027-02-30", ""), "row 2, column 'Start': '2027-02-30' is not a date"),
        (DATED.format("13/03/2027", "03/15/2027"), "row 2, column 'Finish': .* another order"),
        ("Name;Duration\nDig;1,500\n", r"row 2, column 'Duration': '1,500' could be 1500 \(--decimal point\) or 1.500"),
        ("ID;Name;Duration;Predecessors\n1;a;1;\n5;b;1;\n6;c;1;1FS+1,5\n", "could be two links .* or one lag"),
        (
            "Was,Wie lange\nDig,2\nPour,3\n",
            "none of the columns 'Was', 'Wie lange' is recognised as the duration; .*--column duration=",
        ),
        ("Name,Duration,Duration\nDig,2,3\n", "the duration could be column 2, .*duration=2.* or column 3"),
        ("Name,Duration\nDig,2,5\n", "row 2 has 3 cells but the header has 2"),
        ("Name,Duration\n", "no jobs under the header in row 1"),
        ('Name,Duration\nDig,2\n"Pour,3\n', "row 3 has a quotation mark that is never closed"),
        (CLEAN.replace("\n3,", "\n2,"), "rows 3 and 4 both have the ID '2'"),
        (CLEAN.replace("2,4,,", "2,4,9,"), "row 2, column 'Predecessors': there is no job '9'"),
        (CLEAN.replace("2,4,,", "2,4,3,"), "the links form a loop: (1 -> |2 -> |3 -> ){2,3}[123]$"),
        (CLEAN.replace("2,4,,", "2,4,1,"), "job '1' is linked to itself"),
        (CLEAN.replace("2.5,2,4", "2.5,3,4"), r"row 2: low \(3\) is above mode"),
        (CLEAN.replace("2.5", "NaN"), "row 2, column 'Duration': 'NaN' is not a duration"),
    ],
    ids=range(17),
)
def test_what_is_ambiguous_or_wrong_gets_a_message(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_the_planner_settles_what_is_ambiguous():
    assert read(DATED.format("03/04/2027", "03/05/2027"), date_order="mdy").project.start == date(2027, 3, 4)
    assert [
        read("Name;Duration\nDig;1,500\n", decimal=sign).project.jobs[0].duration for sign in ("comma", "point")
    ] == [1.5, 1500]
    mapped = read("Was,Wie lange\nDig,2\nPour,3\n", columns={"name": "was", "duration": "2"})
    bare = read("Dig,2\nPour,3\n", columns={"name": "1", "duration": "2"}, header_row=0)
    assert [job.duration for job in mapped.project.jobs] == [2, 3]
    assert bare.project == mapped.project


def test_elapsed_negative_and_percent_lags_are_kept():
    project = read(
        "Name,Duration,Predecessors\na,3 edays,\nb,1,1FS+55 edays\nc,1,1SS-2 days\nd,1,1FS+50%\n",
        start=date(2027, 3, 1),
    ).project
    expected = [(link(1, 2, lag=55), "elapsed"), (link(1, 3, "SS", -2), "working"), (link(1, 4, lag=50), "percent")]
    assert project.links == tuple(replace(each, lag_unit=unit) for each, unit in expected)
    assert (project.jobs[0].duration, project.jobs[0].calendar) == (3, "elapsed")


def test_links_as_ganttproject_writes_them():
    project = read('ID,Name,Duration,Predecessors\n3,a,1,\n5,b,1,\n7,c,1,\n8,d,1,"3;5-SS;7-FS=P2D"\n').project
    assert project.links == (link(3, 8), link(5, 8, "SS"), link(7, 8, lag=2))


@pytest.mark.parametrize(
    "text",
    [
        "Name,Duration,Outline Level\nHouse,,1\nWalls,,2\nBricks,2,3\nRoof,1,2\nGarden,1,1\n",
        "WBS,Name,Duration\n1,House,\n1.1,Walls,\n1.1.1,Bricks,2\n1.2,Roof,1\n2,Garden,1\n",
        "Name,Duration\nHouse,3\n   Walls,2\n      Bricks,2\n   Roof,1\nGarden,1\n",
    ],
)
def test_an_outline_from_levels_codes_or_indentation(text):
    project = read(text).project
    assert [(each.name, each.parent) for each in (*project.summaries, *project.jobs)] == [
        ("House", None),
        ("Walls", "1"),
        ("Bricks", "2"),
        ("Roof", "1"),
        ("Garden", None),
    ]


def test_the_working_week_is_the_one_that_the_dates_fit():
    rows = [("2027-03-07", "2027-03-11", 5), ("2027-03-11", "2027-03-14", 2), ("2027-03-14", "2027-03-22", 7)]
    imported = read("Name,Start,Finish,Duration\n" + "".join(f"job,{a},{b},{days}\n" for a, b, days in rows))
    assert (imported.project.calendar.workdays, imported.differences) == (("mon", "tue", "wed", "thu", "sun"), ())


def test_dates_that_differ_are_listed_with_their_causes():
    rows = "1,a,3,2027-03-01,2027-03-03,\n2,b,2,2027-03-02,2027-03-03,1\n3,c,1,2027-03-04,2027-03-04,2\n"
    differences = read("ID,Name,Duration,Start,Finish,Predecessors\n" + rows).differences
    assert [(each.job, each.cause.split(" (")[0]) for each in differences] == [
        ("2", "its date in the file breaks its link from job 1"),
        ("3", "it follows job 2, whose dates differ"),
    ]


def test_capacities_come_from_a_resource_sheet_and_what_is_left_out_is_said():
    jobs = [["Name", "Duration", "Resources", "Cost"], ["Dig", 1, "Crew[4], Van, Sand[5 t]", 90]]
    imported = read(workbook(jobs, [["Resource Name", "Max. Units"], ["Crew", 3], ["Van", "200%"]], [["Minutes"]]))
    assert [(each.id, each.capacity) for each in imported.project.resources] == [("Crew", 4), ("Van", 2)]
    told = " ".join(map(str, imported.notes))
    assert all(part in told for part in ("Crew from 3 to 4", "not used: Cost", "Sand[5 t]", "not read: S2"))


def test_a_workbook_that_unpacks_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "UNPACKED_MEGABYTES", 1)
    content = io.BytesIO(workbook([["Name"]]))
    with zipfile.ZipFile(content, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding", bytes(2**21))
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        read(content.getvalue())


def test_a_workbook_that_is_cut_short_is_refused():
    with pytest.raises(InputError, match="damaged or cut short"):
        read(workbook([["Name"]])[:-40])
