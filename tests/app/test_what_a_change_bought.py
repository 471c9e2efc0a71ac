"""The answer strip, the Runs and Resources pages, studies, and saving in the background."""

import csv
import threading
from datetime import date

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocumentFragment

import riskplanner as rp
from riskplanner.app.document import saving
from riskplanner.model.uncertainty.distributions import Uniform
from tests.builders import changed, dated, project


@pytest.fixture
def site(planner):
    """From Monday 1 March 2027, with one crew: dig for 3 days and pour for 10; a fence for 4; then 2 to 6 of roof."""
    needs = dict.fromkeys("abc", 1)
    subject = dated({"a": 3, "b": 10, "c": 4, "d": Uniform(2, 6)}, ["ab", "bd", "cd"], resources={"Crew": (1, needs)})
    planner.document.open(changed(subject, b={"name": "Pour slab"}), None)
    planner.window.run_bar.settings = planner.window.run_bar.settings._replace(scenarios=1000)
    return planner


def steps(planner):
    return " ".join(QTextDocumentFragment.fromHtml(planner.space.banner.steps.text()).toPlainText().split())


def click_and_wait(planner, button):
    planner.click(button)
    planner.wait_for_runs()


def retype_cell(planner, row, title, text):
    planner.turn_to(planner.space.jobs)
    planner.click_cell(row, title)
    planner.type(text + "\n")


def click_run(planner, row, column):
    table = planner.turn_to(planner.space.runs_page).table
    planner.click(table.viewport(), table.visualItemRect(table.item(row, column)).center())
    return table


def test_a_job_is_shortened_and_the_days_gained_are_read(site, tmp_path):
    banner = site.space.banner
    assert steps(site) == "Your schedule 23 Mar 2027"
    click_and_wait(site, banner.forecast)
    assert steps(site) == "Your schedule 23 Mar 2027 › with resource limits 29 Mar › 80 % sure 31 Mar"
    assert not banner.detail.isVisible()

    retype_cell(site, 1, "Duration", "7")
    assert banner.answer.text() == "Out of date: Pour slab 10 to 7 days. Your schedule now ends on 18 Mar 2027."
    assert banner.property("stale")
    click_and_wait(site, banner.again)
    assert (banner.change.text(), banner.property("stale")) == ("Since run 1: 3 working days sooner", False)
    table = site.turn_to(site.space.runs_page).table
    assert [table.texts(title) for title in ("Run", "80 % sure", "Gained", "State")] == [
        ["1 · as it stands", "2 · Pour slab 10 to 7 days"],
        ["31 Mar 2027", "26 Mar 2027"],
        ["", "3 working days sooner"],
        ["out of date", "up to date"],
    ]

    click_run(site, 1, 1)
    site.press("Up", "Left", "Space")
    site.will(tmp_path / "p.riskplan", tmp_path / "p.riskplan")
    site.press("Ctrl+S", "Ctrl+N", "Ctrl+O")
    site.wait_for_runs()
    site.turn_to(site.space.runs_page)
    assert table.texts("Run") == ["1 · Pour slab 7 to 10 days", "2 · as it stands"]
    assert (table.texts("Gained")[0], table.item(0, 0).checkState()) == (
        "3 working days later",
        Qt.CheckState.Unchecked,
    )
    assert not site.window.isWindowModified()
    click_run(site, 0, 1)
    assert table.texts("Run") == ["1 · as it stands", "2 · Pour slab 10 to 7 days"]
    site.click(site.space.runs_page.listing.tools.widgetForAction(site.space.runs_page.listing.back_action))
    assert table.texts("State") == ["up to date", "out of date"]


def test_as_it_stands_the_earlier_date_goes_first_and_not_the_more_urgent_job(site):
    click_and_wait(site, site.space.banner.forecast)
    assert [job.start for job in site.window.runs.current.result.schedule] == [0, 7, 3, 17]


def test_a_rename_leaves_a_run_up_to_date_and_shows_in_its_schedule(site, tmp_path):
    click_and_wait(site, site.space.banner.forecast)
    retype_cell(site, 1, "Name", "Raft")
    site.turn_to(site.space.resources)
    site.click_cell(0, "Name")
    site.type("Gang\n")
    site.retype(site.turn_to(site.space.settings.project).name, "Barn\n")
    run = site.window.runs.current
    assert (run.out_of_date, run.result.schedule[1].name, run.result.project) == (False, "Raft", site.document.project)
    site.turn_to(site.space.schedule)
    site.will(tmp_path / "p.riskplan")
    site.press("Ctrl+S")
    assert rp.load(tmp_path / "p.riskplan").runs[0].project is None


def test_one_more_of_a_resource_is_estimated_tried_and_kept(site):
    def row():
        site.wait_for_runs()
        return [site.column(title)[0] for title in ("Capacity", "Peak", "One more saves", "Try")]

    site.turn_to(site.space.resources)
    assert row() == ["1", "2", "needs a run", "Try one more"]
    site.click(site.space.banner.forecast)
    assert row() == ["1", "1", "about 4 working days", "Try one more"]
    assert site.column("Used") == ["81 %"]  # 17 of 21 days
    site.click_cell(0, "Try")
    assert row() == ["1", "1", "tried: 4 working days sooner", "Keep 2"]
    site.click_cell(0, "Try")
    assert row() == ["2", "2", "nothing", "Try one more"]
    assert [(run.label, run.out_of_date) for run in site.window.runs.all] == [
        ("1 · as it stands", True),
        ("2 · Crew 1 to 2", False),
    ]


def test_three_algorithms_are_compared_and_a_plans_graph_is_opened(site):
    site.limit_steps(20)
    site.will(lambda dialog: dialog.boxes["auto"].click() or "Run")
    site.click_tool(site.window.run_bar.compare_action)
    site.wait_for_runs()
    page = site.space.runs_page
    assert (site.space.page, page.table.texts("Run")) == (page, ["1 · auto-pos", "2 · lft", "3 · cp-sat"])
    assert page.table.texts("Gained") == ["", "no change", "no change"]  # one crew does all, in whatever order
    site.click_tab(page.compare.tabs.tabBar(), 2)
    assert page.compare.table.isVisible()
    assert page.compare.table.cells.columns[1].texts[:3] == ["fixed order", "priority list", "fixed order"]
    click_run(site, 2, 0)
    schedule = site.turn_to(site.space.schedule)
    site.click_tool(schedule.network_action)
    chart, plan = schedule.network.canvas.chart, site.window.runs.current.result.plan
    assert (schedule.network.isVisible(), plan.kind, chart.result.plan) == (True, "pos", plan)
    assert any(edge.kind == "arc" for edge in chart.edges)


def test_a_study_of_files_and_seeds_is_stopped_goes_on_and_is_exported(planner, tmp_path):
    for name, length in (("p", 3), ("q", 5)):
        rp.save(project({"a": length, "b": 2}, resources={"R": (1, {"a": 1, "b": 1})}), tmp_path / f"{name}.riskplan")
    (tmp_path / "bad.riskplan").write_text("{")

    def set_up(dialog):
        dialog.solvers.item(0).setCheckState(Qt.CheckState.Unchecked)
        dialog.solvers.item(3).setCheckState(Qt.CheckState.Checked)
        dialog.seeds.setValue(2)
        dialog.list_files(tmp_path / f"{name}.riskplan" for name in ("p", "q", "bad"))
        return "Start"

    planner.press("Ctrl+N")
    planner.limit_steps(5)
    page = planner.turn_to(planner.space.runs_page)
    planner.will(set_up)
    planner.click(page.listing.tools.widgetForAction(page.study_action))
    shown = page.study_page
    planner.click(shown.tools.widgetForAction(shown.stop_action))
    assert (page.study.busy, bool(page.study.left)) == (False, True)
    planner.click(shown.tools.widgetForAction(shown.go_on_action))
    planner.qtbot.waitUntil(lambda: not page.study.busy, timeout=300_000)
    _, *solvers = shown.table.cells.columns
    assert [each.title for each in solvers] == ["lft", "cp-sat"]
    assert [each.texts for each in solvers] == [["0.00 %", "4 of 4", "5.00", "7.00", "failed"]] * 2
    assert ("bad.riskplan" in shown.notes.toPlainText(), shown.state.text()) == (True, " 12 of 12 runs done")
    planner.will(tmp_path / "s.csv")
    planner.click(shown.tools.widgetForAction(shown.export_action))
    rows = list(csv.DictReader((tmp_path / "s.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["seed"], float(row["value"])) for row in rows] == [(s, v) for v in (5, 7) for s in "0011"]


@pytest.fixture
def slow_disk(planner, tmp_path, monkeypatch):
    """A project with an edit, whose saving goes on until the gate is opened."""
    gate, write = threading.Event(), saving.write_atomically
    rp.save(project({"a": 1, "b": 2}), tmp_path / "p.riskplan")
    planner.window.files.open(tmp_path / "p.riskplan")
    monkeypatch.setattr(saving, "write_atomically", lambda *both: gate.wait(60) and write(*both))
    planner.waits_for_saving = False
    planner.type("One\n")
    planner.press("Ctrl+S")
    yield gate
    gate.set()


def names_in(folder):
    return [job.name for job in rp.load(folder / "p.riskplan").jobs]


@pytest.mark.parametrize(
    ("keys", "names", "modified"),
    [((), ["One", ""], True), (("Ctrl+S",), ["One", "Two"], False), (("Ctrl+Z", "Ctrl+Z"), ["One", ""], True)],
)
def test_what_is_done_during_a_save_is_not_taken_for_saved(planner, slow_disk, tmp_path, keys, names, modified):
    planner.type("Two\n")
    planner.press(*keys)
    assert names_in(tmp_path) == ["", ""]
    slow_disk.set()
    planner.qtbot.waitUntil(lambda: not planner.window.files.saving.busy)
    assert (names_in(tmp_path), planner.window.isWindowModified()) == (names, modified)


def test_closing_during_a_save_waits_for_it_and_asks_about_later_edits(planner, slow_disk, tmp_path):
    planner.type("Two\n")
    threading.Timer(0.05, slow_disk.set).start()
    planner.will("Save")
    assert planner.window.close()
    assert names_in(tmp_path) == ["One", "Two"]


def test_a_new_project_starts_on_the_coming_monday_and_rests_at_weekends(planner):
    planner.click(planner.window.start_page.new_button)
    planner.type("Dig\t6\n")
    start = planner.document.project.start
    assert (start.weekday(), 0 <= (start - date.today()).days < 7) == (0, True)
    assert (planner.document.timings.known["1"].early_finish.date() - start).days == 7
