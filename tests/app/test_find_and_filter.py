import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from riskplanner.formats.projects import import_data
from riskplanner.model.project.filters import JobFilter
from riskplanner.model.uncertainty.distributions import Pert
from tests.app.planner import LEFT
from tests.builders import link
from tests.model.project.test_filters import SITE

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def site(planner):
    """Shell (S) holds Dig (1) and Pour slab (2). Then come Lift steel (3), Pour roof (4) and Fence (5)."""
    planner.document.open(SITE, None)
    return planner


def pick(planner, menu, *texts):
    """Click through the menu and its submenus."""
    menu.popup(planner.window.mapToGlobal(QPoint(400, 40)))
    for text in texts:
        action = next(each for each in menu.actions() if each.text().startswith(text))
        QTest.mouseMove(menu, menu.actionGeometry(action).center())
        QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())
        if menu := action.menu():
            planner.qtbot.waitUntil(menu.isVisible)
    planner.press()


def only(planner, *texts):
    pick(planner, planner.space.find_bar.menu, *texts)


def rows(planner):
    return "".join(planner.column("ID"))


def test_find_steps_through_the_matches_and_opens_their_summaries(site):
    site.document.fold({"S"})
    site.turn_to(site.space.risks)
    site.press("Ctrl+F")
    site.type("pour")
    assert (site.document.selection, rows(site), site.space.find_bar.tally.text()) == ("2", "S12345", "1 of 2")
    seen = []
    for key in ("Return", "F3", "Shift+F3"):
        site.press(key)
        seen.append(site.column("ID")[site.table.currentIndex().row()])
    assert (seen, site.document.project) == (["4", "2", "4"], SITE)
    site.type("x")
    assert site.space.find_bar.tally.text() == "No match"
    site.press("Esc")
    assert site.table.hasFocus()


def test_filters_combine_say_how_many_and_are_cleared_with_one_click(site):
    bar = site.space.find_bar
    only(site, "Resource", "Crane")
    assert (rows(site), bar.filter.text()) == ("S23", "2 of 5 jobs")
    only(site, "Area", "N")
    assert (rows(site), site.document.selection) == ("3", "3")
    site.press("Ctrl+F")
    site.type("pour")
    assert bar.tally.text() == "2 filtered out"
    site.click(bar.clear)
    assert (rows(site), bar.filter.text(), bar.clear.isVisible()) == ("S12345", "Filter", False)
    site.press("Ctrl+Return")
    assert rows(site) == "S24"
    site.type(" roof")
    assert rows(site) == "4"


def test_a_job_of_a_real_schedule_is_found_and_only_its_driving_path_shown(planner, data):
    source = (data / "planners" / "building.xer").read_bytes()
    planner.document.open(import_data(source, "building").project, None)
    fields, *lines = (
        line.split("\t") for line in source.decode("latin-1").split("%T\tTASK\r\n")[1].split("%T")[0].splitlines()
    )
    tasks = [dict(zip(fields, line, strict=True)) for line in lines]
    last = max(tasks, key=lambda task: (task["early_end_date"], task["early_start_date"]))
    planner.press("Ctrl+F")
    planner.type(last["task_code"])
    planner.click(planner.space.schedule.panel.holds.path)
    shown = {job.id for job in planner.document.project.jobs} & set(planner.column("ID"))
    assert shown == {task["task_code"] for task in tasks if task["driving_path_flag"] == "Y"}  # Primavera's own
    assert planner.space.find_bar.filter.text() == f"{len(shown)} of 198 jobs"
    planner.click(planner.space.schedule.panel.holds.path)
    assert planner.document.shown is None


def test_no_edit_under_a_filter_touches_a_hidden_row(site):
    document, hidden = site.document, [job for job in SITE.jobs if job.id in "135"]
    document.set_filter(JobFilter(text="pour"))
    site.click_cell(1, "Duration")
    site.paste("7\n8\n9\n")
    assert (rows(site), site.column("Duration")[1:]) == ("S246", ["7", "8", "9"])
    site.click_cell(2, "Name")
    site.press("Ctrl+D", "Alt+Shift+Right", "Ins")
    assert (rows(site), site.column("Name")[3]) == ("S2746", "Pour slab")
    site.will("Apply")
    site.press("Ctrl+R", "Ctrl+A", "Ctrl+-")
    assert (list(document.project.jobs), document.project.summaries) == (hidden, SITE.summaries)


def test_text_that_is_being_typed_goes_to_its_own_job_when_the_rows_change(site):
    site.document.set_filter(JobFilter(text="fence"))
    site.click_cell(0, "Name")
    site.type("Gate")
    site.click(site.space.find_bar.clear)
    assert site.column("Name") == ["Shell", "Dig", "Pour slab", "Lift steel", "Pour roof", "Gate"]


def test_an_edit_hides_no_row_until_the_filter_is_applied_again(site):
    only(site, "Critical")
    site.click_cell(2, "Duration")
    site.type("0.5\n")
    assert (rows(site), site.space.find_bar.again.isVisible()) == ("S124", True)
    site.press("Ctrl+F3")
    assert (rows(site), site.space.find_bar.again.isVisible()) == ("34", False)


def test_a_run_brings_its_columns_its_filter_and_what_holds_a_job(site):
    site.document.edit("range", replace(SITE, jobs=(*SITE.jobs[:-1], replace(SITE.jobs[-1], duration=Pert(1, 1, 2)))))
    site.run(steps=20)
    jobs = site.turn_to(site.space.jobs)
    pick(site, jobs.columns, "Plan and odds")
    assert site.column("Plan finish") == [f"{day} Mar 2027" for day in (8, 2, 8, 3, 9, 1)]
    assert site.column("Critical")[3:] == ["100 %", "100 %", "0 %"]
    only(site, "Moved by the plan")
    assert rows(site) == "S24"
    site.click_cell(1, "Name")
    holds = site.space.schedule.panel.holds
    assert "Crane" in holds.planned.text()
    site.qtbot.waitUntil(lambda: "100 %" in holds.shares.text(), timeout=120_000)
    assert "Lift steel" in holds.shares.text()


def test_a_job_that_is_selected_elsewhere_comes_through_the_filter(site):
    site.document.set_filter(JobFilter(text="roof"))
    label = site.space.schedule.panel.links.before
    site.click(label, QPoint(20, 8))
    assert (site.document.selection, rows(site), site.table.currentIndex().row()) == ("2", "S24", 1)


def test_selected_jobs_are_linked_from_the_top_down_and_unlinked(site):
    site.click_cell(3, "Name")
    site.click_cell(5, "Name", SHIFT)
    site.press("Ctrl+F2")
    assert site.document.project.links == (*SITE.links, link(4, 5))
    site.press("Ctrl+Shift+F2")
    assert site.document.project.links == SITE.links[:2]
    site.click_cell(2, "Name")
    site.press("Ctrl+Shift+F2")
    assert site.document.project.links == ()
