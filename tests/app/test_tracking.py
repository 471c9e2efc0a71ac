"""On paper: dig 1 to 5 March, pour 8 to 19, order 1 to 26, and wall 22 to 26."""

import pytest
from msgspec.structs import replace
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import riskplanner as rp
from riskplanner.charts import theme
from riskplanner.model.project.baselines import own_dates, with_baseline
from riskplanner.model.project.filters import JobFilter
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Job
from riskplanner.model.uncertainty.distributions import Pert
from riskplanner.reports.ranges import ranges_sentence, ranges_table
from tests.builders import at, changed, dated

SITE = dated({"dig": 5, "pour": Pert(8, 10, 15), "order": 20, "wall": 5}, [("dig", "pour"), ("pour", "wall")])


@pytest.fixture
def site(planner):
    planner.document.open(SITE, None)
    return planner


def keys(dialog, text):
    """Into whatever has the dialog's focus."""
    dialog.activateWindow()
    QApplication.processEvents()
    for character in text:
        key = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab, "↓": Qt.Key.Key_Down}.get(character)
        QTest.keyClick(dialog.focusWidget(), key or character)
        for _ in range(2):  # a cell is entered in the next turn of the event loop
            QApplication.processEvents()


def column(dialog, title):
    cells = dialog.view.cells
    return [cells.text(row, cells.titles.index(title)) for row in range(len(cells.sheet.ids))]


def progress(project):
    return {job.id: (job.actual_start, job.actual_finish, round(job.remaining, 6)) for job in project.jobs}


def test_a_months_update_is_one_step_and_each_status_date_keeps_its_forecast(site, tmp_path):
    page, seen = site.space.forecast, []
    site.run(5)
    site.will("Set")
    site.window.tracking.set_baseline.trigger()
    assert not site.window.runs.current.out_of_date
    assert not site.turn_to(page).tabs.isTabVisible(page.tabs.indexOf(page.trend))
    before = site.document.project

    def record(dialog):
        keys(dialog, "2027-03-17\n")
        seen.extend([column(dialog, "ID"), column(dialog, "Planned finish")])
        keys(dialog, "100\n↓\t6\n")
        QTest.mouseClick(dialog.others, Qt.MouseButton.LeftButton)
        seen.append(dialog.summary.text())
        return "Record"

    site.will(record)
    site.press("Ctrl+U")
    assert seen == [
        ["dig", "order", "pour"],
        ["5 Mar 2027", "26 Mar 2027", "19 Mar 2027"],
        "3 of 3 jobs due updated. Your schedule ends on 1 Apr 2027: "
        "4 working days later than before, and 4 working days later than the baseline.",
    ]
    assert progress(site.document.project) == {
        "dig": (at("1 08:00"), at("5 17:00"), 0),
        "pour": (at("8 08:00"), None, 0.6),
        "order": (at("1 08:00"), None, 0.35),
        "wall": (None, None, 1),
    }
    site.press("Ctrl+Z")
    assert site.document.project == before
    site.press("Ctrl+Y")

    site.run(5)
    assert site.window.runs.current.label.startswith("2 · progress to 17 Mar 2027")
    site.turn_to(page.trend)
    assert [row[:2] for row in page.trend.rows.shown.rows] == [
        ("1 Mar 2027", "26 Mar 2027"),
        ("17 Mar 2027", "1 Apr 2027"),
    ]
    assert "Baseline</span> <b>26 Mar 2027" in site.space.banner.steps.text()
    site.will(tmp_path / "site.riskplan")
    site.press("Ctrl+S")
    kept = rp.load(tmp_path / "site.riskplan").forecasts
    assert [each.p80 for each in kept] == [run.result.finish_date(80) for run in site.window.runs.all]
    site.window.files.open(tmp_path / "site.riskplan")
    site.wait_for_runs()
    assert (site.window.runs.forecasts, site.document.history.isClean()) == (kept, True)

    table = site.turn_to(page.trend).rows.table
    site.click(table.viewport(), table.visualRect(table.cells.index(0, 0)).center())
    site.will("Remove")
    site.press("Del", "Ctrl+S")
    site.window.files.open(tmp_path / "site.riskplan")
    site.wait_for_runs()
    assert site.window.runs.forecasts == kept[1:]


def test_another_start_date_is_no_update_and_an_untracked_file_keeps_no_forecast(site):
    site.run(5)
    site.document.edit("set start", replace(SITE, start=at("8 08:00").date()))
    site.run(5)
    assert [each.planned.day for each in site.space.forecast.trend.forecasts] == [2]
    assert site.window.runs.kept_forecasts() == ()


def test_what_cannot_be_read_keeps_the_dialog_open_and_undo_works_in_it(site):
    outlined = with_outline(SITE, [Job(id="all", duration=0), *SITE.jobs], [0, 1, 1, 1, 1])
    site.document.edit("set status date", replace(outlined, status_date=at("10 23:59")))
    seen = []

    def record(dialog):
        keys(dialog, "\nmost\n")
        dialog.accept()
        seen.extend([dialog.isVisible(), dialog.message.text(), column(dialog, "Planned start")])
        QTest.keySequence(dialog.view, QKeySequence("Ctrl+Z"))
        QTest.mouseClick(dialog.others, Qt.MouseButton.LeftButton)
        return "Record"

    site.will(record)
    site.press("Ctrl+U")
    assert (seen[0], "Job 'dig', % done" in seen[1], seen[2]) == (True, True, ["1 Mar 2027"] * 2 + ["8 Mar 2027"])
    assert own_dates(site.document.project) == own_dates(SITE)


def test_a_job_that_has_not_started_holds_back_what_is_updated_as_scheduled(site):
    def record(dialog):
        keys(dialog, "2027-03-17\n0\n")
        QTest.mouseClick(dialog.others, Qt.MouseButton.LeftButton)
        return "Record"

    site.will(record)
    site.press("Ctrl+U")
    expected = changed(replace(SITE, status_date=at("17 23:59")), order={"actual_start": at("1 08:00"), "done": 0.65})
    assert site.document.project == expected


def test_the_table_fills_in_actual_dates_and_shows_variances_only_with_a_baseline(site):
    jobs, gantt = site.space.jobs, site.space.schedule.gantt

    def is_drawn():
        QApplication.processEvents()
        image, plot = gantt.viewport().grab().toImage(), gantt.chart.plot_area(gantt.viewport().rect().toRectF())
        x = round(gantt.frame.x(2))
        return any(image.pixelColor(x, y) == theme.BASELINE for y in range(round(plot.top()), image.height()))

    jobs.columns.choose(["% done", "Remaining", "Finish variance"])
    variance = jobs.view.cells.titles.index("Finish variance")
    assert (jobs.view.isColumnHidden(variance), is_drawn()) == (True, False)
    site.document.edit("baseline", replace(with_baseline(SITE, own_dates(SITE)), status_date=at("12 23:59")))
    assert (jobs.view.isColumnHidden(variance), is_drawn()) == (False, True)
    site.click_cell(0, "% done")
    site.type("100\n\t7\n")
    assert progress(site.document.project)["dig"] == (at("1 08:00"), at("5 17:00"), 0)
    assert site.column("Finish variance") == ["0", "+2", "+10", "+2"]
    site.window.tracking.clear_baseline.trigger()
    assert (site.document.project.baseline_finish, jobs.view.isColumnHidden(variance)) == (None, True)


def test_a_newer_export_is_shown_before_it_is_taken_and_a_file_can_give_the_baseline(site, tmp_path):
    newer = dated(
        {"dig": 5, "pour": 20, "wall": 5, "roof": 2}, [("dig", "pour"), ("pour", "wall")], status_date=at("5 17:00")
    )
    rp.save(
        changed(newer, dig={"actual_start": at("1 08:00"), "actual_finish": at("5 17:00")}), tmp_path / "new.riskplan"
    )
    seen = []

    def look(dialog):
        seen.extend(dialog.changes.topLevelItem(row).text(0) for row in range(dialog.changes.topLevelItemCount()))
        return "Update"

    site.will(tmp_path / "new.riskplan", look)
    site.press("Ctrl+Shift+U")
    assert seen == [
        "Jobs that the update lacks are removed, with their links (1)",
        "New jobs are added, and have no range yet (1)",
        "Jobs that have finished (1)",
        "Durations that are changed (1)",
    ]
    assert [job.duration for job in site.document.project.jobs] == [5, Pert(16, 20, 30), 5, 2]
    site.press("Ctrl+Z")
    assert site.document.project == SITE
    site.will(tmp_path / "new.riskplan", lambda dialog: dialog.keep.click() or "Update")
    site.press("Ctrl+Shift+U")
    assert [job.id for job in site.document.project.jobs] == ["dig", "pour", "wall", "roof", "order"]
    site.press("Ctrl+Z")
    site.will(lambda dialog: dialog.source.setCurrentIndex(1) or "Set", tmp_path / "new.riskplan")
    site.window.tracking.set_baseline.trigger()
    assert [job.baseline and job.baseline.finish.day for job in site.document.project.jobs] == [5, 2, None, 9]


def test_a_class_of_range_is_given_to_a_filter_and_its_jobs_follow_it(site):
    def give(name, scope=None, longer=None):
        def fill(dialog):
            dialog.name.setFocus()
            keys(dialog, name)
            dialog.scope.setCurrentIndex(dialog.scope.currentIndex() if scope is None else scope)
            dialog.longer.setValue(longer or dialog.longer.value())
            return "Apply"

        site.will(fill)
        site.press("Ctrl+R")
        return [job.duration for job in site.document.project.jobs]

    site.document.set_filter(JobFilter(text="order"))
    assert give("new to us") == [5, Pert(8, 10, 15), Pert(16, 20, 40), 5]
    site.document.set_filter(JobFilter())
    assert give("routine") == [Pert(4.5, 5, 6), Pert(8, 10, 15), Pert(16, 20, 40), Pert(4.5, 5, 6)]
    assert give("routine", scope=3, longer=40) == [Pert(4.5, 5, 7), Pert(8, 10, 15), Pert(16, 20, 40), Pert(4.5, 5, 7)]
    site.press("Ctrl+Z")
    site.space.jobs.columns.choose(["Range class"])
    site.click_cell(1, "Range class")
    site.type("New to us\n")
    assert site.column("Range class") == ["routine", "new to us", "new to us", "routine"]
    project = site.document.project
    assert [row[0] for row in ranges_table(project).rows] == [
        "“routine”, −10 % to +20 %",
        "“new to us”, −20 % to +100 %",
    ]
    assert "2 “routine”, −10 % to +20 %; 2 “new to us”" in ranges_sentence(project)
