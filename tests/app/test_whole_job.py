"""From an empty window to a report."""

import csv

import pytest
from pypdf import PdfReader

from riskplanner.model.uncertainty.distributions import Pert
from tests import twins
from tests.builders import link


def test_a_project_is_built_solved_compared_exported_saved_and_reopened(planner, tmp_path):
    window, space, document = planner.window, planner.space, planner.document
    planner.click(window.start_page.new_button)
    planner.type("Dig\t2/3/6\t\tCrew[2]\tPour\t4\t1\tCrew, Pump\t")
    planner.paste("Frame\t4/5/9\t2SS+2\tCrew[2]\r\nDrains\t2\t1\tCrew[2]\r\n")

    canvas = planner.turn_to(space.network).canvas
    planner.double_click(canvas, canvas.width() - 90, 60)
    planner.type("Roof\n")
    planner.drag(canvas, planner.node("3"), planner.node("5"))
    planner.turn_to(space.resources.capacities)
    planner.click_cell(0, "Capacity")
    planner.type("3\n")
    planner.retype(planner.turn_to(space.settings.project).deadline, "15\n")
    planner.turn_to(space.jobs)
    planner.will("Apply")
    planner.press("Ctrl+R")

    built = document.project
    assert [(job.name, job.duration, job.demands) for job in built.jobs] == [
        ("Dig", Pert(2, 3, 6), {"Crew": 2}),
        ("Pour", Pert(3.2, 4, 6), {"Crew": 1, "Pump": 1}),
        ("Frame", Pert(4, 5, 9), {"Crew": 2}),
        ("Drains", Pert(1.6, 2, 3), {"Crew": 2}),
        ("Roof", Pert(0.8, 1, 1.5), {}),
    ]
    assert set(built.links) == {link(1, 2), link(2, 3, "SS", 2), link(1, 4), link(3, 5)}
    assert ([each.capacity for each in built.resources], built.deadline) == ([3, 1], 15)

    planner.limit_steps(300)
    planner.click_tool(window.run_bar.run_action)
    planner.wait_for_runs()
    assert space.page is space.schedule
    assert space.banner.answer.text().startswith("80 % sure to finish by")
    # Dig, then drains beside pouring, then the frame and the roof.
    assert [job.start for job in window.runs.current.result.schedule] == [0, 3, 5, 3, 10]

    planner.will(lambda dialog: dialog.boxes["auto-pos"].click() or "Run")
    planner.click_tool(window.run_bar.compare_action)
    planner.wait_for_runs()
    assert space.page is space.runs_page
    assert space.runs_page.compare.table.cells.columns[0].texts == [
        "2 · auto",
        "3 · lft",
        "4 · cp-sat",
        "Resources ignored",
    ]

    planner.will(tmp_path / "house.csv", "Export", tmp_path / "house.pdf", tmp_path / "house")
    planner.press("Ctrl+E", "Ctrl+P", "Ctrl+S")
    rows = list(csv.DictReader((tmp_path / "house.csv").read_text("utf-8-sig").splitlines()))
    durations, starts = ({row["job"]: float(row[key]) for row in rows} for key in ("duration", "start"))
    assert (len(rows), twins.violations(built, durations, starts)) == (5, [])
    assert all(
        word in " ".join(page.extract_text() for page in PdfReader(tmp_path / "house.pdf").pages)
        for word in ("Drains", "cp-sat")
    )
    assert not window.isWindowModified()

    planner.press("Ctrl+N")
    assert (document.project.jobs, window.runs.all) == ((), [])
    planner.will(tmp_path / "house.riskplan")
    planner.press("Ctrl+O")
    planner.wait_for_runs()
    assert (document.project, len(window.runs.all)) == (built, 4)


@pytest.mark.parametrize(("file", "jobs"), [("j120/j1201_1.sm", 122), ("jobshop/ft10", 100)])
def test_public_instances_are_solved_and_exported_from_the_window(planner, data, tmp_path, file, jobs):
    planner.will(data / file, "Apply")
    planner.press("Ctrl+O", "Ctrl+R")
    assert planner.run().makespan.sd > 0
    for page in planner.every_page():
        assert not page.grab().isNull()
    planner.will(tmp_path / "s.csv", "Export", tmp_path / "s.pdf")
    planner.press("Ctrl+E", "Ctrl+P")
    assert len((tmp_path / "s.csv").read_text().splitlines()) == jobs + 1
    assert len(PdfReader(tmp_path / "s.pdf").pages) > 4
    assert planner.document.origin is None  # so that Save does not write over the imported file
