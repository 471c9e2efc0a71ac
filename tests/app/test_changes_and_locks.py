from datetime import datetime

import pytest
from PySide6.QtCore import QPoint, Qt

import riskplanner as rp
from riskplanner.model.project import locks
from tests.builders import changed, three_lifts


@pytest.fixture
def site(planner):
    planner.document.open(three_lifts(), None)
    planner.run(300)
    return planner


def starts(planner):
    return {row.job: row.start for row in planner.window.runs.current.result.schedule}


def choose(planner, menu, text):
    planner.press("Ctrl+L")
    entries = {each.text(): each for each in menu.actions()}
    assert text in entries, list(entries)
    planner.click(menu, menu.actionGeometry(entries[text]).center())


def open_changes(planner):
    page = planner.turn_to(planner.space.forecast)
    planner.click_tab(page.tabs.tabBar(), page.tabs.indexOf(page.changes))
    planner.wait_for_runs()
    return page.changes


def click_row(planner, pane, row):
    planner.click(pane.table.viewport(), pane.table.visualRect(pane.table.cells.index(row, 1)).center())


def test_one_click_makes_the_few_changes_a_run_that_is_saved(site):
    pane = open_changes(site)
    assert [row[2] for row in pane.decisions.shown.rows[:3]] == ["5.0", "3.0", "1.0"]
    assert pane.offer.text() == "The first two changes alone get 8 of the 9 working days."
    site.click(pane.few)
    site.wait_for_runs()
    run = site.window.runs.current
    assert (run.label, run.result.makespan.p80, pane.few.isVisible()) == ("2 · 2 changes of run 1", 40, False)
    assert site.window.runs.records()[1].plan.start_arcs == (("lift1", "unload1"), ("lift2", "unload2"))


def test_a_moved_job_is_locked_to_its_own_date_and_the_next_run_keeps_that(site):
    pane = open_changes(site)
    click_row(site, pane.moves, 0)
    choose(site, pane.lock_menu, "Lock the start on 1 Mar 2027, as in your own schedule")
    page, pane = site.space.forecast, site.space.forecast.locks
    site.click_tab(page.tabs.tabBar(), page.tabs.indexOf(pane))
    assert pane.locks.shown.rows == [("1", "Start unload1 on 1 Mar 2027", "Not run yet")]
    site.click(site.space.banner.again)
    site.wait_for_runs()
    assert (starts(site)["unload1"], starts(site)["lift1"], pane.locks.shown.rows[0][2]) == (0, 6, "Yes")
    click_row(site, pane.locks, 0)
    choose(site, pane.lock_menu, "Lift the lock: unload1 on 1 Mar 2027")
    assert (site.document.project, pane.locks.isVisible(), site.document.history.count()) == (three_lifts(), False, 2)


def test_orders_and_starts_are_locked_from_the_table_and_the_chart_in_one_step_each(site, tmp_path):
    rows = site.space.schedule.rows
    site.click_cell(5, "Name")
    site.click_cell(7, "Name", Qt.KeyboardModifier.ControlModifier)
    choose(site, rows.lock_menu, "Lock lift2 before unload2")
    choose(site, rows.lock_menu, "Lock unload2 before lift2")
    assert site.column("Predecessors")[5::2][:2] == ["prepare2, unload2 locked", "build1"]
    frame = rows.gantt.frame
    site.click(rows.gantt.viewport(), QPoint(round(frame.plot.right()) - 4, round(frame.y(3))))
    choose(site, rows.lock_menu, "Lock the start on 4 Mar 2027, as in the plan")
    assert {"Locked start", "Locked order"} <= {label for label, _ in rows.gantt.chart.legend()}
    site.press("F5")
    site.wait_for_runs()
    assert (starts(site)["unload1"], starts(site)["lift2"] - starts(site)["unload2"]) == (3, 4)
    site.will(path := tmp_path / "site.riskplan")
    site.press("Ctrl+S")
    saved = rp.load(path)
    assert (locks.locked_starts(saved), len(locks.locked_orders(saved))) == ({"unload1": datetime(2027, 3, 4, 8)}, 1)
    assert saved.runs[1].in_force.plan == saved.runs[0].plan
    site.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert site.document.project == three_lifts()


def test_a_decision_is_locked_as_an_order_and_names_the_next_run(site):
    pane = open_changes(site)
    click_row(site, pane.decisions, 1)
    choose(site, pane.lock_menu, "Lock lift2 before unload2")
    site.press("F5")
    site.wait_for_runs()
    assert site.window.runs.current.label == "2 · lift2 locked before unload2, replanned"
    assert [row[2] for row in pane.decisions.shown.rows[:2]] == ["5.0", "1.0"]


def test_an_order_against_the_links_is_refused(site):
    site.click_cell(0, "Name")
    site.click_cell(2, "Name", Qt.KeyboardModifier.ControlModifier)
    site.will("OK")
    choose(site, site.space.schedule.rows.lock_menu, "Lock build1 before prepare1")
    assert ("would close a loop" in site.told[-1], site.document.history.count()) == (True, 0)


def test_run_replans_after_an_edit_and_plan_afresh_does_not(site):
    """Unloading first would now end the project half a day sooner."""
    site.document.edit("edit", changed(three_lifts(), build3={"duration": 0.5}))
    site.press("F5")
    site.wait_for_runs()
    kept = site.window.runs.current
    assert (starts(site)["unload3"], kept.result.makespan.p80, "replanned" in kept.label) == (29, 31, True)
    assert "A free search would gain 0.5 working days more" in open_changes(site).replanned.text()
    site.press("Ctrl+Shift+F5")
    site.wait_for_runs()
    assert (starts(site)["unload3"], site.window.runs.current.result.makespan.p80) == (26, 30.5)
