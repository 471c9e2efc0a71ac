import csv

import pytest
from openpyxl import load_workbook

import riskplanner as rp
from riskplanner.formats.native.result_json import result_data
from riskplanner.formats.task_lists.extras import HAND_OVERS, MILESTONES, SEQUENCES
from riskplanner.model.results.plans import Flow, PartialOrder
from riskplanner.model.uncertainty.distributions import Uniform
from riskplanner.reports import wording
from riskplanner.study.exporting import write_schedule
from tests.builders import project


@pytest.fixture
def result():
    resources = {"=lathe": (1, {"a": 1, "b": 1}), "crew": (4, {"a": 2, "b": 3, "c": 1})}
    flows = (
        Flow(giver="b", taker="a", resource="=lathe", units=1),
        Flow(giver="b", taker="a", resource="crew", units=2),
    )
    return rp.simulate(project({"a": 2, "b": 3, "c": 1}, (), resources), PartialOrder(arcs=(("b", "a"),), flows=flows))


def test_the_csv_has_each_machines_sequence_and_the_hand_overs_and_imports_again(result, tmp_path):
    write_schedule(result, path := tmp_path / "plan.csv", ".csv")
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    assert [(row["machine"], row["sequence"], row["hand_overs"]) for row in rows] == [
        ("'=lathe", "2", "1 =lathe from b, 2 crew from b"),
        ("'=lathe", "1", ""),
        ("", "", ""),
    ]
    assert rp.load(path).jobs == result.project.jobs


def test_the_workbook_has_a_sheet_for_each_table_and_imports_again(result, tmp_path):
    write_schedule(result, path := tmp_path / "plan.xlsx", ".xlsx")
    book = load_workbook(path)
    assert list(book[SEQUENCES].values)[1:] == [("=lathe", 1, "b", 0, 3), ("=lathe", 2, "a", 3, 5)]
    assert list(book[HAND_OVERS].values)[1:] == [("=lathe", 1, "b", "a", 3), ("crew", 2, "b", "a", 3)]
    again = rp.load(path)
    assert (again.jobs, again.resources) == (result.project.jobs, result.project.resources)


def test_the_lags_that_break_most_come_first():
    links = ["wa", "wb", "wc", *(("s", job, "SS", 0, most) for job, most in (("a", 8), ("b", 4), ("c", 10)))]
    result = rp.simulate(project({"s": 1, "w": Uniform(0, 10), "a": 1, "b": 1, "c": 1}, links))
    lags = result_data(result)["max_lags"]
    assert [(lag["to"], lag["broken"]) for lag in lags] == [
        ("b", pytest.approx(0.6, abs=0.02)),
        ("a", pytest.approx(0.2, abs=0.02)),
        ("c", 0),
    ]
    assert (lags[0]["broken"], [lag.limit for lag in result.max_lags]) == (result.lag_broken, [4, 8, 10])
    assert [label for label, _ in wording.key_figures(result)][-2:] == [
        "Broken: Job s → Job b",
        "Broken: Job s → Job a",
    ]


def test_the_workbook_has_the_milestones_as_numbers_and_imports_again(tmp_path):
    result = rp.simulate(project({"a": Uniform(0, 10), "end": 0}, [("a", "end")]))
    write_schedule(result, path := tmp_path / "plan.xlsx", ".xlsx")
    ((name, *figures),) = list(load_workbook(path)[MILESTONES].values)[1:]
    assert (name, figures) == ("end", pytest.approx([5, 0.5, 5, 8], rel=0.03))
    assert rp.load(path).jobs == result.project.jobs
