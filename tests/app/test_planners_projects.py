from datetime import date

import pytest
from pypdf import PdfReader
from PySide6.QtCore import QPoint

import riskplanner as rp
from riskplanner.model.time.calendars import DateHours
from tests.builders import at, dated, link


@pytest.fixture
def site(planner):
    planner.document.open(dated({"1": 1, "2": 3, "3": 2, "4": 1}, ["12", "23"], calendars=()), None)
    return planner


def indent_second_and_third(planner):
    planner.click_cell(1, "Name")
    planner.press("Shift+Down", "Alt+Shift+Right")


def test_a_new_user_gets_from_an_ms_project_file_to_an_80_percent_date_and_a_report(planner, data, tmp_path):
    planner.will(data / "planners" / "commercial-construction.xml")
    planner.click(planner.window.start_page.open_button)
    assert "every job has the file's own dates" in planner.space.banner.answer.text()
    planner.will("Apply")
    planner.click(planner.space.banner.give_range)
    result = planner.run()
    sure = result.finish_date(80)
    assert sure.date() > date(2017, 10, 27)
    assert f"80 % sure to finish by {sure.day} {sure:%b %Y}" in planner.space.banner.answer.text()
    for page in planner.every_page():
        assert not page.grab().isNull()
    planner.will("Export", tmp_path / "r.pdf")
    planner.press("Ctrl+P")
    assert f"{sure:%b %Y}" in " ".join(PdfReader(tmp_path / "r.pdf").pages[0].extract_text().split())


def test_the_preview_asks_for_columns_that_are_not_recognised(planner):
    def map_columns(dialog):
        assert (dialog.imported, "recognised as the duration" in dialog.verdict.text()) == (None, True)
        for box, field in zip(dialog.fields, ("name", "duration", "start"), strict=True):
            box.setCurrentIndex(box.findData(field))
            box.activated.emit(box.currentIndex())
        assert "could be 3 April 2027 or 4 March 2027; say which." in dialog.verdict.text()
        dialog.date_order.setCurrentIndex(dialog.date_order.findData("mdy"))
        dialog.date_order.activated.emit(0)
        return "Import"

    planner.will(map_columns)
    planner.press("Ctrl+N")
    planner.copy("Was\tWie lange\tAb\nDig\t2\t03/04/2027\nPour\t3\t03/08/2027\n")
    planner.press("Ctrl+Shift+V")
    assert (planner.column("Name"), planner.column("Early start")) == (["Dig", "Pour"], ["4 Mar 2027", "8 Mar 2027"])


def test_the_preview_shows_the_result_of_each_reading(planner):
    def pick(dialog, value):
        next(button for choice, button in dialog.questions.buttons.items() if choice.value == value).click()
        return dialog.verdict.text(), [dialog.jobs.item(3, column).text() for column in range(1, 6)]

    def answer(dialog):
        assert (dialog.imported, dialog.jobs.rowCount()) == (None, 0)
        assert pick(dialog, "jobs")[1] == ["Pour", "3 d", "3", "3", "6"]
        assert pick(dialog, "rows") == (
            "4 jobs, 3 links, 0 resources; the last job finishes after 15 days.",
            ["Pour", "3 d", "3", "12", "15"],
        )
        return "Import"

    planner.will(answer)
    planner.press("Ctrl+N")
    planner.copy("Task\tDuration\tPredecessors\nSurvey\t2\t\n\t\t\nDig\t10\t1\nOrder\t1\t1\nPour\t3\t3\n")
    planner.press("Ctrl+Shift+V")
    assert planner.column("Predecessors") == ["", "1", "1", "3"]
    assert [job.id for job in planner.document.project.jobs] == ["1", "3", "4", "5"]


def test_a_wide_block_pasted_into_an_empty_project_goes_through_the_preview(planner):
    planner.press("Ctrl+N")
    planner.will("Import")
    planner.paste("Task\tBest\tLikely\tWorst\tOwner\nDig\t1\t2\t4\tCivil\n")
    assert planner.column("Duration") == ["1/2/4"]
    planner.click(planner.space.banner.report)
    assert "Owner" in planner.space.check.text.toPlainText()


def test_indenting_makes_a_summary_that_folds_in_the_table_and_the_chart(site):
    indent_second_and_third(site)
    project, view = site.document.project, site.space.jobs.view
    assert ([job.parent for job in project.jobs], project.links) == (["1", "1", None], (link(2, 3),))
    assert site.column("Early finish")[0] == "5 Mar 2027"
    site.click(view.viewport(), view.visualRect(view.cells.index(0, 1)).topLeft() + QPoint(9, 12))
    assert site.column("ID") == ["1", "4"]
    site.run()
    gantt = site.space.schedule.gantt
    assert [row.tag for row in gantt.chart.rows] == ["1", "4"]
    site.double_click(gantt.viewport(), round(gantt.frame.x(2)), round(gantt.frame.y(0)))
    assert len(gantt.chart.rows) == 4


def test_a_summary_can_be_linked_and_takes_its_jobs_along_when_removed(site):
    indent_second_and_third(site)
    site.click_cell(3, "Predecessors")
    site.type("1\n")
    assert site.column("Early start")[3] == "8 Mar 2027"
    site.click_cell(0, "Name")
    site.press("Ctrl+-")
    assert (site.column("ID"), site.document.project.links) == (["4"], ())


def test_indented_names_are_pasted_as_an_outline(planner):
    planner.press("Ctrl+N")
    planner.paste("House\t\n   Walls\t2\n   Roof\t1\n")
    assert [(job.name, job.parent) for job in planner.document.project.jobs] == [("Walls", "1"), ("Roof", "1")]


def test_progress_constraints_and_elapsed_durations_are_typed_in_the_table(site):
    site.retype(site.turn_to(site.space.settings.project).status, "2027-03-05\n")
    site.turn_to(site.space.jobs).columns.choose_set("Dates and progress")
    site.click_cell(0, "Actual start")
    site.type("2027-03-01\t2027-03-02\n")
    site.click_cell(1, "Actual start")
    site.type("3 Mar 2027\t\t50\n")
    site.click_cell(2, "Duration")
    site.type("2ed\n")
    site.click_cell(3, "Constraint")
    site.type("FNET 2027-03-12\n")
    assert site.document.problems == []
    finishes = [job.finish_date for job in site.run().schedule]
    assert finishes == [at("2 23:59"), at("9 12:00"), at("11 12:00"), at("12 17:00")]


def test_calendars_are_edited_and_given_to_jobs(site):
    page = site.turn_to(site.space.settings.calendars)
    editor = page.editor
    editor.exceptions.item(0, 0).setText("2027-03-02")
    editor.exceptions.item(0, 2).setText("8-12")
    assert site.document.project.calendar.exceptions == (
        DateHours(first=date(2027, 3, 2), last=date(2027, 3, 2), hours=("08:00-12:00",)),
    )
    page.add_action.trigger()
    site.type("Site\n")
    site.click(editor.days[5][0], QPoint(8, 10))
    editor.country.setCurrentIndex(editor.country.findData("FR"))
    editor.country.activated.emit(0)
    site.retype(editor.days[0][1], "25-3\n")
    assert editor.message.text().startswith("Not changed: Monday: '25:00-3:00' is not a period")
    site.turn_to(site.space.jobs).columns.choose_set("Dates and progress")
    site.click_cell(2, "Calendar")
    site.type("site\n")
    (calendar,) = site.document.project.calendars
    assert (calendar.id, calendar.country, site.column("Early finish")[2]) == ("Site", "FR", "8 Mar 2027")


def test_the_health_check_shows_names_as_text_and_leads_to_the_job(site):
    site.click_cell(3, "Name")
    site.type("<b>x</b>\n")
    page = site.turn_to(site.space.check)
    assert "4 <b>x</b>" in page.text.toPlainText()
    page.text.find("<b>x")
    site.click(page.text.viewport(), page.text.cursorRect().center() - QPoint(5, 0))
    assert (site.space.page, site.document.selection) == (site.space.schedule, "4")


def test_a_plan_is_exported_for_ms_project_and_excel(site, tmp_path):
    site.run()
    for name, action in zip(("p.xlsx", "p.csv", "p.xml"), site.window.menus.exports[1:], strict=True):
        site.will(tmp_path / name)
        action.trigger()
        assert set(rp.load(tmp_path / name).links) == {link(1, 2), link(2, 3)}
