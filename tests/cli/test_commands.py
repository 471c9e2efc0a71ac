import csv
import os
import subprocess
import sys
from pathlib import Path

import pytest
from msgspec.structs import replace
from pypdf import PdfReader

import riskplanner as rp
from riskplanner.solvers.registry import SOLVERS
from tests.builders import EXAMPLES, project

SHUTDOWN, SHOP = EXAMPLES / "plant-shutdown.riskplan", EXAMPLES / "machine-shop.riskplan"


def rows_of(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def test_solve_prints_the_result_as_json_and_nothing_else(command):
    ending = command("solve", SHUTDOWN, "--json", "--max-steps", 200, "--seed", 5, "--scenarios", 500)
    result = ending.json
    assert (ending.code, ending.err) == (0, "")
    assert (result["solver"], result["status"], result["seed"], result["stability_cost"]) == (
        "auto",
        "feasible",
        5,
        None,
    )
    assert result["objective"].keys() == {"name", "value", "search_value", "bound"}
    assert (result["objective"]["name"], result["objective"]["value"]) == ("p80", result["makespan"]["p80"])
    assert result["makespan"].keys() >= {"mean", "mean_error", "sd", "p50", "p80", "p90", "p95", "scenarios"}
    first = {
        "job": "1",
        "start": 0,
        "finish": 1,
        "start_date": "2027-04-12T08:00",
        "finish_date": "2027-04-12T17:00",
        "criticality": 1,
    }
    assert result["schedule"][0].items() >= first.items()


def test_a_printed_plan_simulates_to_the_same_figures(command):
    solved = command("solve", SHOP, "--solver", "cp-sat", "--max-steps", 500, "--json", "--deadline", 36)
    Path("result.json").write_text(solved.out)
    again = command("simulate", SHOP, "--plan", "result.json", "--json", "--deadline", 36).json
    assert all(again[key] == solved.json[key] for key in ("makespan", "on_time", "plan", "schedule"))


@pytest.mark.parametrize(("file", "jobs"), [("j120/j1201_1.sm", 122), ("jobshop/ft10", 100)])
def test_public_instances_are_solved_and_exported(command, data, file, jobs):
    ending = command(
        "solve", data / file, "--uncertainty", "pert:0.8,1.5", "--csv", "s.csv", "--pdf", "s.pdf", "--max-steps", 300
    )
    assert ending.out.startswith("80 % sure to finish within")
    assert len(rows_of("s.csv")) == jobs
    assert ending.out.splitlines()[0] in " ".join(PdfReader("s.pdf").pages[0].extract_text().split())


def test_names_stay_text_in_the_csv(command):
    names, subject = ["=SUM(A1)", "-5", '桥, "north"'], project({"a": 1, "b": 1, "c": 1})
    rp.save(
        replace(subject, jobs=tuple(replace(job, name=name) for job, name in zip(subject.jobs, names, strict=True))),
        "p.riskplan",
    )
    command("simulate", "p.riskplan", "--csv", "s.csv")
    assert [row["name"] for row in rows_of("s.csv")] == ["'=SUM(A1)", "'-5", names[2]]


def test_no_plan_exits_with_3_and_still_prints_the_json(command):
    rp.save(project({"a": 2, "b": 2}, [("a", "b", "SS", 0, 1)], {"r": (1, {"a": 1, "b": 1})}), "p.riskplan")
    ending = command("solve", "p.riskplan", "--json", "--max-steps", 100, "--csv", "s.csv")
    assert (ending.code, ending.json["status"], ending.json["plan"], ending.json["makespan"]) == (
        3,
        "infeasible",
        None,
        None,
    )
    assert not Path("s.csv").exists()


def test_compare_runs_every_file_solver_and_seed(command):
    solvers = ("--solver", "lft", "--solver", "cp-sat", "--option", "rule=lst")
    printed = command(
        "compare",
        SHOP,
        SHUTDOWN,
        *solvers,
        "--seeds",
        2,
        "--max-steps",
        300,
        "--json",
        "--csv",
        "c.csv",
        "--pdf",
        "c.pdf",
    ).json
    expected = [(str(file), seed, name) for file in (SHOP, SHUTDOWN) for seed in (0, 1) for name in ("lft", "cp-sat")]
    assert [(run["file"], run["seed"], run["solver"]) for run in printed["runs"]] == expected
    assert [(row["file"], int(row["seed"]), row["solver"]) for row in rows_of("c.csv")] == expected
    rule, solver = (run["makespan"]["p80"] for run in printed["runs"][:2])
    assert printed["comparisons"][0]["best"] == "cp-sat"
    assert printed["comparisons"][0]["differences"][0]["behind"] == pytest.approx(rule - solver)
    assert "Behind on P80" in command("compare", SHOP, *solvers, "--max-steps", 10).out


def test_a_solver_that_gives_up_on_a_project_does_not_cost_the_other_runs(command):
    names = [f"j{number}" for number in range(40)]  # any 21 of them are a minimal forbidden set
    rp.save(project(dict.fromkeys(names, 1), resources={"r": (20, dict.fromkeys(names, 1))}), "p.riskplan")
    ending = command("compare", "p.riskplan", "--solver", "lin-fs", "--solver", "lft", "--max-steps", 5, "--json")
    assert (ending.code, [run["solver"] for run in ending.json["runs"]]) == (2, ["lft"])
    assert "forbidden sets" in ending.err


def test_solvers_for_start_dates_are_compared_on_stability(command):
    solvers = ("--solver", "hea", "--solver", "stable-bb")
    printed = command("compare", EXAMPLES / "operating-theatre.riskplan", *solvers, "--max-steps", 50, "--json").json
    assert printed["comparisons"][0]["objective"] == "stability"


def test_convert_and_check(command):
    Path("shop").write_text("2 2\n0 3 1 4\n1 5 0 6\n")
    assert "warning: No uncertainty: 4 jobs" in command("check", "shop").out
    assert command("convert", "shop", "shop.riskplan", "--uncertainty", "u2").code == 0
    assert rp.load("shop.riskplan") == rp.load("shop", uncertainty="u2")


def test_check_lists_every_error(command):
    rp.save(project({"a": 1, "b": 1}, resources={"r": (1, {"a": 2, "b": 3})}), "p.riskplan")
    ending = command("check", "p.riskplan")
    assert (ending.code, len(ending.err.splitlines())) == (2, 2)


def test_solvers_are_listed_with_their_options(command):
    listing = command("solvers", SHOP).out
    assert all(solver.summary in listing for solver in SOLVERS.values())
    assert "--option rule=lft" in listing


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("solve", "missing.sm"), "missing.sm: the file cannot be read: no such file"),
        (("solve", SHOP, "--csv", "nowhere/s.csv"), "its folder does not exist"),
        (("solve", SHOP, "--csv", SHOP), "would replace"),
        (("solve", SHOP, "--option", "samples"), "KEY=VALUE"),
        (("solve", SHOP, "--deadline", "nan"), "--deadline: the deadline must be a finite number"),
        (("simulate", SHOP, "--plan", SHOP), "holds no plan"),
        (("compare", SHOP, "--solver", "lft", "--option", "samples=3"), "none of the solvers"),
        (("convert", SHOP, "shop.doc"), "ending in .riskplan"),
        (("slove", SHOP), "neither a file"),
    ],
)
def test_bad_input_exits_with_2_and_one_line(command, arguments, cause):
    ending = command(*arguments)
    assert (ending.code, ending.out, ending.err.count("\n")) == (2, "", 1)
    assert cause in ending.err


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
@pytest.mark.parametrize("setting", [{}, {"QT_QPA_PLATFORM": "no-such-platform"}])
def test_a_window_without_a_display_ends_in_a_sentence_and_a_pdf_needs_none(setting, tmp_path):
    environment = {
        key: value for key, value in os.environ.items() if "DISPLAY" not in key and key != "QT_QPA_PLATFORM"
    } | setting
    start = [sys.executable, "-m", "riskplanner"]
    ending = subprocess.run(start, env=environment, capture_output=True, text=True)
    assert (ending.returncode, ending.stderr.count("\n")) == (2, 1)
    subprocess.run([*start, "simulate", SHOP, "--pdf", tmp_path / "s.pdf"], env=environment, check=True)
    assert len(PdfReader(tmp_path / "s.pdf").pages) > 2


def test_a_task_list_is_read_with_flags_and_its_plan_exported(command):
    Path("list.csv").write_bytes("Работа;Дни;С\nЯма;1,500;03/04/2027\nСтена;2;03/04/2027\n".encode("koi8-r"))
    columns = [part for pair in ("name=Работа", "duration=2", "start=3") for part in ("--column", pair)]
    flags = ("list.csv", *columns, "--encoding", "koi8-r", "--decimal", "comma", "--date-order", "mdy")
    ending = command("simulate", *flags, "--json", "--xml", "p.xml", "--xlsx", "p.xlsx")
    assert (ending.json["schedule"][0]["name"], ending.json["schedule"][0]["finish_date"]) == (
        "Яма",
        "2027-03-05T12:00",
    )
    assert "`riskplanner check` lists them" in ending.err
    assert rp.load("p.xml").jobs == rp.load("p.xlsx").jobs
    report = command("check", *flags).out
    assert all(part in report for part in ("import: no column is recognised as the predecessors", "warning: Open end"))


WIND = EXAMPLES / "offshore-wind.riskplan"


def test_what_ifs_and_variant_files_share_one_table(command):
    rp.save(replace(rp.load(WIND), risks=()), "calm.riskplan")
    printed = command(
        "compare", WIND, "calm.riskplan", "--variants", "--solver", "lft", "--what-if", "no-risks", "--json"
    ).json
    (comparison,) = printed["comparisons"]
    assert [each["clear"] for each in comparison["differences"]] == [True, False, False, False]
    assert comparison["resources_ignored"]["p80"] < printed["runs"][0]["makespan"]["p80"]
    table = command(
        "compare", WIND, "--solver", "lft", "--what-if", "capacity:jackup=2", "--pdf", "c.pdf", "--paper", "letter"
    ).out
    assert all(part in table for part in ("lft, 2 × Jack-up vessel", "Resources ignored"))


def test_a_saved_run_is_explained(command):
    solved = command("solve", WIND, "--max-steps", 200, "--save", "w.riskplan", "--json").json
    assert command("simulate", "w.riskplan", "--plan", "w.riskplan", "--json").json["makespan"] == solved["makespan"]
    flags = ("w.riskplan", "--plan", "w.riskplan", "--job", "H2", "--start-months")
    printed = command("drivers", *flags, "--json").json
    assert (printed["finish"]["p80"], printed["reasons"]["shares"]) == (
        solved["makespan"]["p80"],
        [["Link from Reliability run", 1]],
    )
    assert (len(printed["risks"]), len(printed["start_months"])) == (4, 12)
    assert "Blades arrive late" in command("drivers", *flags).out


def test_weather_from_a_record_goes_into_a_project(command, data):
    Path("w.riskplan").write_bytes(WIND.read_bytes())
    arguments = (data / "weather" / "offshore-hourly.csv", "wind < 10, wave < 1.5", "--replay", "--name", "Heavy lifts")
    assert "Jan" in command("weather", *arguments, "--into", "w.riskplan").out
    assert list(rp.load("w.riskplan").weather[0].monthly) == command("weather", *arguments, "--json").json["monthly"]
    assert command("simulate", "w.riskplan").code == 0


def test_files_are_written_although_nobody_reads_the_output(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    subprocess.run(
        [sys.executable, "-m", "riskplanner", "simulate", SHOP, "--csv", tmp_path / "s.csv"], stdout=writer, check=True
    )
    os.close(writer)
    assert len(rows_of(tmp_path / "s.csv")) >= len(rp.load(SHOP).jobs)


def test_the_answer_comes_in_steps_and_sampling_is_for_those_who_ask(command):
    plain, detailed = (command("simulate", WIND, "--scenarios", 200, *flags).out for flags in ((), ("--details",)))
    assert [line[:20].strip() for line in plain.splitlines()[2:5]] == [
        "Your schedule",
        "With resource limits",
        "80 % sure",
    ]
    assert "Grid energised" in plain
    assert [(word in plain, word in detailed) for word in ("±", "seed")] == [(False, True)] * 2


def test_drivers_milestones_and_the_path_are_the_same_in_json_and_csv(command):
    printed = command("drivers", WIND, "--scenarios", 200, "--job", "E4", "--json", "--csv", "d.csv").json
    rows = rows_of("d.csv")
    for name, key in (("durations", "saved"), ("risks", "saved"), ("milestones", "p80"), ("path", "adds")):
        assert [(row["id"], float(row[key])) for row in rows if row["list"] == name] == [
            (each["id"], each[key]) for each in printed[name]
        ]
    assert printed["milestones"][0]["p80"] == printed["finish"]["p80"]
    assert sum(step["adds"] for step in printed["path"]) == pytest.approx(printed["path"][-1]["finish"])
    assert printed["path"][-1]["id"] == "E4"


def test_the_report_takes_its_flags_and_says_when_resources_are_ignored(command):
    flags = ("--pdf-sections", "jobs", "--pdf-filter", "text=monopile", "--pdf-period", "2027-01-01..", "--pdf-text")
    assert (
        command("simulate", WIND, "--scenarios", 50, "--ignore-resources", "--pdf", "r.pdf", *flags, "large").code == 0
    )
    first, *rest = (" ".join(page.extract_text().split()) for page in PdfReader("r.pdf").pages)
    assert "What-if: resource limits are ignored" in first
    assert [("What-if" in text, "monopile" in text, "Erect" in text) for text in rest] == [(True, True, False)]


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        (("--pdf", "r.pdf", "--pdf-sections", "gant"), "--pdf-sections: there is no section 'gant'"),
        (("--pdf", "r.pdf", "--pdf-period", "2027-05-01"), "--pdf-period: write FROM..TO"),
        (("--pdf", "r.pdf", "--pdf-period", "3..9"), "--pdf-period: the project has dates"),
        (("--pdf", "r.pdf", "--pdf-period", "2027-05-01..2027-04-01"), "ends before it begins"),
        (("--pdf", "r.pdf", "--pdf-filter", "resource=Crane 9"), "--pdf-filter: the filter names the unknown resource"),
        (("--pdf-sections", "all"), "need --pdf"),
    ],
)
def test_a_bad_flag_of_the_report_is_refused_before_the_search(command, flags, told):
    ending = command("solve", WIND, *flags)
    assert (ending.code, ending.out, told in ending.err) == (2, "", True)
