"""What changes the answer is said with the answer."""

import subprocess
import sys
import warnings
from pathlib import Path

import openpyxl
import pytest
from pypdf import PdfReader

import riskplanner as rp
from riskplanner.cli import flags
from riskplanner.formats.notes import Note
from tests.builders import EXAMPLES, at, changed, dated, project

JOBS = [f"j{number}" for number in range(6)]
CROWDED = dated(
    dict.fromkeys(JOBS, 10), resources={"Weight": (1, dict.fromkeys(JOBS, 1)), "Van": (3, dict.fromkeys(JOBS, 1))}
)
HEADLINE = "delays the planned finish by about 50 working days, from 12 Mar 2027 to 21 May 2027."
WEIGHT = (
    "'Weight' has a capacity of 1, and the file's dates need 6. Were it the only limit, the delay would be about 50"
)


@pytest.fixture
def crowded(command):
    rp.save(CROWDED, "p.xml")
    return lambda name, *more: command(name, "p.xml", *more)


@pytest.mark.parametrize(
    "arguments",
    [
        ("check",),
        ("simulate",),
        ("solve", "--solver", "lft"),
        ("compare", "--solver", "lft"),
        ("drivers",),
        ("convert", "o.csv"),
    ],
)
def test_an_overload_is_named_with_its_delay_and_the_choices(crowded, arguments):
    ending = crowded(*arguments)
    assert ending.code == 0
    assert all(part in ending.out for part in (HEADLINE, WEIGHT, "--capacity Weight=unlimited"))


def test_json_has_the_overloads_and_keeps_the_capacities(crowded):
    ending = crowded("simulate", "--json", "--pdf", "r.pdf", "--xlsx", "r.xlsx")
    assert (ending.json["makespan"]["p80"], ending.json["overloads"]["delay"]) == (60, 50)
    assert ending.json["overloads"]["resources"] == [
        {"resource": "Weight", "name": "Weight", "capacity": 1, "peak": 6, "delay": 50},
        {"resource": "Van", "name": "Van", "capacity": 3, "peak": 6, "delay": 10},
    ]
    cells = " ".join(str(cell) for row in openpyxl.load_workbook("r.xlsx")["Forecast"].values for cell in row)
    first_page = " ".join(PdfReader("r.pdf").pages[0].extract_text().split())
    assert all(HEADLINE in text for text in (ending.err, ending.json["warnings"][0], cells, first_page))
    assert crowded("compare", "--solver", "lft", "--json").json["runs"][0]["overloads"] == ending.json["overloads"]


@pytest.mark.parametrize(
    ("choices", "finish", "named"),
    [
        (["keep"], 60, []),
        (["peak"], 10, []),
        (["unlimited"], 10, []),
        (["weight=unlimited"], 20, ["Van"]),
        (["Van=keep", "peak"], 20, []),
        (["Weight=2", "Van=peak"], 30, []),
    ],
)
def test_a_capacity_is_kept_raised_or_lifted(crowded, choices, finish, named):
    result = crowded("simulate", "--json", *(f"--capacity={each}" for each in choices)).json
    assert result["makespan"]["p80"] == finish
    assert [each["name"] for each in (result["overloads"] or {"resources": []})["resources"]] == named


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ("more", "keep, peak or unlimited"),
        ("3", "NAME=UNITS"),
        ("Bus=peak", "no resource 'Bus'"),
        ("Van=-1", "negative"),
    ],
)
def test_a_bad_choice_is_refused(crowded, choice, cause):
    ending = crowded("check", "--capacity", choice)
    assert (ending.code, cause in ending.err) == (2, True)


def test_projects_whose_resources_are_meant_to_bind_are_not_warned_of(command, crowded):
    Path("shop").write_text("2 2\n0 3 1 4\n0 5 1 6\n")
    Path("list.csv").write_text("Name,Duration,Resources\nDig,2,Crane\nLift,3,Crane\n")
    for arguments in (("shop",), ("list.csv", "--start", "2027-03-01"), *((each,) for each in EXAMPLES.iterdir())):
        assert "overload" not in command("check", *arguments).out
    assert "overload" not in crowded("simulate", "--ignore-resources").out
    crowded("simulate", "--xml", "levelled.xml")
    assert "overload" not in command("check", "levelled.xml").out


def test_check_finds_an_overload_without_a_kernel(crowded):
    script = "import sys, atexit; atexit.register(lambda: print('numba' in sys.modules)); "
    script += "from riskplanner.cli.main import main; main()"
    out = subprocess.run([sys.executable, "-c", script, "check", "p.xml"], capture_output=True, text=True).stdout
    assert (HEADLINE in out, out.split()[-1]) == (True, "False")
    assert crowded("check").out in out


def test_the_hotels_placeholder_is_named_first_and_its_peak_gives_the_files_finish(command, data):
    hotel = data / "primavera" / "hotel.xer"
    assert "The file's own dates overload 'EFFORT'" in command("check", hotel).out
    assert command("simulate", hotel, "--capacity", "peak", "--scenarios", 1).out.startswith(
        "Will finish by 23 Jul 2014"
    )


def test_a_guess_is_printed_briefly_with_the_answer(command, monkeypatch):
    rp.save(project({"a": 1}), "p.riskplan")
    notes = (Note("harmless"), Note("a guess", tuple(f"row {number}" for number in range(500)), decisive=True))
    read = flags.Reading.imported
    monkeypatch.setattr(flags.Reading, "imported", lambda *given: read(*given)._replace(notes=notes))
    line = "Warning: A guess: row 0; row 1; row 2 and 497 more.\n"
    assert command("simulate", "p.riskplan").out.endswith(f"feasible\n\n{line}")
    assert command("simulate", "p.riskplan", "--json").err.endswith(line)


def test_an_actual_date_after_the_status_date_is_warned_of_everywhere(command):
    subject = dated({"a": 4, "b": 2}, ["ab"], status_date=at("2 17:00"))
    rp.save(changed(subject, a={"actual_start": at("17 08:00")}), "p.riskplan")
    for ending in (command("check", "p.riskplan"), command("simulate", "p.riskplan")):
        assert (ending.code, "Actual start after the status date" in ending.out) == (0, True)
        assert "delays the planned finish by 10 working days" in ending.out
    with pytest.warns(UserWarning, match="p.riskplan: Actual start after the status date: job a"):
        rp.load("p.riskplan")


def test_load_warns_of_an_overload_and_of_nothing_in_a_sound_project(crowded):
    with pytest.warns(UserWarning, match="overload 'Weight', 'Van'") as caught:
        rp.load("p.xml")
    assert [each.filename for each in caught] == [__file__]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert all(rp.load(each).jobs for each in EXAMPLES.iterdir())


def test_a_report_names_what_no_font_can_print(command):
    rp.save(changed(project({"a": 1, "b": 1}), a={"name": "Café\u200b"}, b={"name": "Dig \U00050000"}), "p.riskplan")
    ending = command("simulate", "p.riskplan", "--pdf", "r.pdf")
    assert (ending.code, "U+50000" in ending.err, "Dig" in ending.err, "Café" in ending.err) == (0, True, True, False)
