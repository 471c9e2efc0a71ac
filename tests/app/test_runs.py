import dataclasses
from functools import partial
from html import unescape
from statistics import fmean

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, QPointF

import riskplanner as rp
from riskplanner.app.workers.background import Worker
from riskplanner.reports import wording
from riskplanner.solvers.registry import SOLVERS
from tests.builders import EXAMPLES


@pytest.fixture
def shop(planner):
    planner.window.files.open_example(EXAMPLES / "machine-shop.riskplan")
    return planner


def start_endless_run(planner):
    planner.limit_steps(2**31 - 1)
    planner.press("F5")
    planner.qtbot.waitUntil(lambda: planner.space.banner.steps.text().startswith("<b>Best so far"), timeout=300_000)
    return planner.window.runs.running


def test_the_window_stays_live_during_a_run_and_stop_keeps_the_best_plan(shop):
    run = start_endless_run(shop)
    shop.type("Renamed\t9\n")
    assert (shop.document.project.jobs[0].name, shop.window.runs.running) == ("Renamed", run)
    shop.click_tool(shop.window.run_bar.stop_action)
    shop.wait_for_runs()
    assert run.result.objective.search_value == run.monitor.best.value
    assert (run.out_of_date, shop.space.page) == (True, shop.space.schedule)


def helper_of(planner):
    return next(each.work.process for each in planner.window.runs.findChildren(Worker) if each.isRunning())


def test_opening_another_project_drops_the_run_under_way(shop):
    start_endless_run(shop)
    helper = helper_of(shop)
    shop.press("Ctrl+N")
    shop.wait_for_runs()
    assert (shop.window.runs.all, shop.window.runs.current, helper.poll() is None) == ([], None, False)


def test_closing_the_window_ends_the_run_and_its_process(shop):
    start_endless_run(shop)
    helper = helper_of(shop)
    assert shop.window.close()
    assert helper.poll() is not None


def test_the_plain_rules_forecast_is_shown_while_the_search_is_being_compiled(shop, monkeypatch):
    runs, banner, compiled = shop.window.runs, shop.space.banner, []
    monkeypatch.setattr(runs.compiler, "prepare", lambda names: "auto" not in names or bool(compiled))
    shop.limit_steps(20)
    shop.press("F5")
    shop.qtbot.waitUntil(lambda: banner.steps.text().startswith("<b>First forecast"), timeout=300_000)
    assert f"First forecast: {wording.answer(rp.simulate(shop.document.project))}" in unescape(banner.steps.text())
    assert not runs.running.monitor.started
    compiled.append("auto")
    shop.wait_for_runs()
    assert (runs.current.result.solver, banner.answer.text()) == ("auto", wording.answer(runs.current.result))


def test_a_solver_that_crashes_is_a_message_and_the_next_run_works(shop):
    before = shop.document.project
    start_endless_run(shop)
    shop.will("OK")
    helper_of(shop).kill()
    shop.wait_for_runs()
    assert ("has ended" in shop.told[0], shop.document.project) == (True, before)
    assert shop.run().plan is not None
    assert [run.stage for run in shop.window.runs.all] == ["failed", "done"]


def test_a_fault_in_the_background_is_reported_and_logged_with_its_place(shop, caplog):
    answers = []
    shop.window.runs.inquiries.ask("any", partial(fmean, []), lambda *both: answers.append(both))
    shop.wait_for_runs()
    assert answers == [(None, "StatisticsError: fmean requires at least one data point")]
    assert "statistics.py" in caplog.text


def test_a_solver_that_cannot_take_the_project_is_greyed_out_with_the_reason(shop, monkeypatch):
    monkeypatch.setitem(SOLVERS, "lft", dataclasses.replace(SOLVERS["lft"], limits=lambda *_: "it is too small"))
    shop.type("x\n")
    box = shop.window.run_bar.solver
    item = box.model().item(box.findData("lft"))
    assert (item.isEnabled(), "it is too small" in item.toolTip()) == (False, True)


def test_a_solvers_option_is_set_in_a_form(shop):
    bar = shop.window.run_bar
    bar.solver.setCurrentIndex(bar.solver.findData("lft"))
    shop.will(lambda dialog: dialog.fields["rule"].setCurrentIndex(dialog.fields["rule"].findData("lpt")) or "OK")
    bar.options_action.trigger()
    first = shop.run().plan.order[0]
    assert shop.document.project.jobs[shop.document.project.positions()[first]].name == "Gearbox housings: mill"


def test_an_edit_makes_a_run_out_of_date_and_undoing_it_does_not(shop):
    shop.run()
    shop.turn_to(shop.space.jobs)
    shop.click_cell(0, "Duration")
    shop.type("9\n")
    assert shop.space.banner.answer.text().startswith("Out of date")
    shop.press("Ctrl+Z")
    assert not shop.window.runs.current.out_of_date


@pytest.mark.parametrize("had_deadline", [True, False])
def test_dragging_the_deadline_sets_it_and_updates_the_odds_without_a_new_run(shop, had_deadline):
    median = shop.run().makespan.p50
    shop.document.edit("deadline", replace(shop.document.project, deadline=median + 2 if had_deadline else None))
    page = shop.turn_to(shop.space.forecast)
    page.view.grab()

    def point(time):
        return page.view.mapFromScene(page.chart.plot.vb.mapViewToScene(QPointF(time, 70)))

    shop.drag(page.view.viewport(), point(page.chart.deadline_line.value()), point(median))
    shop.qtbot.waitUntil(lambda: shop.document.project.deadline == pytest.approx(median, abs=0.1))
    run = shop.window.runs.current
    assert (run.result.on_time, run.out_of_date) == (pytest.approx(0.5, abs=0.04), False)
    assert f"met in {round(100 * run.result.on_time)} %" in shop.space.banner.answer.text()


def test_a_job_clicked_in_the_gantt_chart_is_selected_everywhere(shop):
    shop.run()
    gantt = shop.turn_to(shop.space.schedule).gantt
    shop.click(gantt.viewport(), QPoint(gantt.viewport().width() - 4, round(gantt.frame.y(4))))
    assert shop.document.selection == "5"
    page = shop.turn_to(shop.space.resources.tables)
    assert page.table.cells.columns[-3].texts[page.table.current_place].startswith("5 ")
    assert shop.turn_to(shop.space.network).canvas.marks().job == 4
    assert shop.turn_to(shop.space.jobs).view.currentIndex().row() == 4


def test_ticking_a_run_adds_it_to_the_overlay(shop):
    shop.run()
    shop.run(1)
    page = shop.turn_to(shop.space.runs_page)
    table, runs = page.compare.table, page.table
    assert table.cells.rowCount() == 3
    shop.click(runs.viewport(), QPoint(14, runs.visualItemRect(runs.item(0, 0)).center().y()))
    shop.click(runs.viewport(), runs.visualItemRect(runs.item(1, 0)).center())
    assert table.cells.columns[0].texts == ["2 · auto", "Resources ignored"]
