from pathlib import Path

import pytest

import riskplanner as rp
from riskplanner.model.uncertainty.distributions import Uniform
from tests.builders import dated

PAST = "planned,actual\n10,12\n10,10\n10,15\n10,11\n"


@pytest.fixture(autouse=True)
def files(command):
    rp.save(dated({"a": Uniform(19, 21)}, deadline=30), "p.riskplan")
    Path("past.csv").write_text(PAST)


def test_both_figures_are_printed_and_in_the_json(command):
    plain, doubled = (command("simulate", "p.riskplan", "--json", *flags).json for flags in ((), ("--overrun", "2")))
    assert (plain["overrun"], plain["without_overrun"], plain["on_time"], doubled["on_time"]) == (None, None, 1, 0)
    assert doubled["without_overrun"] == {key: plain[key] for key in doubled["without_overrun"]}
    assert doubled["makespan"]["p80"] == pytest.approx(2 * plain["makespan"]["p80"])
    text = command("simulate", "p.riskplan", "--overrun", "typical").out
    assert "as such projects have gone, and by 29 Mar 2027 from your ranges" in text
    assert ("mostly construction" in text, "much narrower" in text) == (True, False)
    assert "much narrower" in command("simulate", "p.riskplan").out


def test_a_history_is_stored_and_said_to_be_short(command):
    assert "4 past projects are few" in command("convert", "p.riskplan", "q.riskplan", "--overrun", "past.csv").out
    Path("past.csv").unlink()
    answer = command("simulate", "q.riskplan", "--json").json
    assert answer["overrun"] == {"kind": "history", "ratios": [1.2, 1, 1.5, 1.1]}
    assert "4 past projects are few" in answer["warnings"][0]
    assert command("simulate", "q.riskplan", "--json", "--overrun", "none").json["on_time"] == 1


@pytest.mark.parametrize(
    "writer", [("solve", "--csv"), ("solve", "--save"), ("simulate", "--xlsx"), ("compare", "--csv"), ("convert",)]
)
def test_no_output_replaces_the_history(command, writer):
    ending = command(writer[0], "p.riskplan", *writer[1:], "./past.csv", "--overrun", "past.csv")
    assert (ending.code, "would replace" in ending.err, Path("past.csv").read_text()) == (2, True, PAST)


def test_an_earlier_run_keeps_the_project_that_had_no_overrun(command):
    for flags in ((), ("--overrun", "typical")):
        assert command("solve", "p.riskplan", "--solver", "lft", "--save", "p.riskplan", *flags).code == 0
    stored = rp.load("p.riskplan")
    assert (stored.overrun, stored.runs[0].project.overrun, stored.runs[1].project) == ("typical", None, None)
