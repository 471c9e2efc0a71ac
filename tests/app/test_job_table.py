import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from riskplanner.app.editors.column_chooser import ColumnChooser
from riskplanner.app.editors.job_view import JobView
from riskplanner.charts import theme
from riskplanner.model.uncertainty.distributions import Pert, Triangular, Uniform
from riskplanner.model.uncertainty.ranges import with_point
from tests.app.test_find_and_filter import pick
from tests.builders import at, link
from tests.model.project.test_filters import SITE


@pytest.fixture
def site(planner):
    planner.document.open(SITE, None)
    return planner


def in_view(view):
    return [title for column, title in enumerate(view.cells.titles) if view.columnWidth(column)]


def test_enter_returns_to_the_column_where_the_row_began(planner):
    planner.press("Ctrl+N")
    planner.type("Dig\t3-5-8\nPour\t2\t1\nCure\t\t2\n")
    assert list(zip(*map(planner.column, ("Name", "Duration", "Predecessors")), strict=True)) == [
        ("Dig", "3/5/8", ""),
        ("Pour", "2", "1"),
        ("Cure", "1", "2"),
    ]
    planner.click_cell(0, "Duration")
    planner.type("4\t\n5\n")
    assert planner.column("Duration") == ["4", "5", "1"]
    planner.turn_to(planner.space.resources.capacities)
    planner.type("Crane\t2\nCrew\t5\n")
    assert [(each.id, each.capacity) for each in planner.document.project.resources] == [("Crane", 2), ("Crew", 5)]


def test_a_demand_above_capacity_offers_to_raise_it_and_typing_goes_on(site):
    offer, document = site.space.jobs.offer, site.document
    site.click_cell(4, "Resources")
    site.type("Crane[3]\n")
    assert (offer.isVisible(), offer.text(), site.table.hasFocus()) == (True, "Raise Crane to 3 (Alt+Enter)", True)
    assert site.table.cells.look(4, 0)[2] == theme.ALARM_PALE  # its ID, which is always in view
    site.click(offer)
    assert (document.project.resources[0].capacity, document.problems, offer.isVisible()) == (3, [], False)
    site.press("Ctrl+Z")
    assert (document.project.resources[0].capacity, site.column("Resources")[4]) == (1, "Crane[3]")
    site.type("Crane\n")
    assert not offer.isVisible()
    site.click_cell(4, "Resources")
    site.press("Alt+Return")
    assert document.project.resources[0].capacity == 3


def test_best_likely_and_worst_are_typed_across_whatever_was_there(site):
    pick(site, site.space.jobs.columns, "Best, likely")
    site.click_cell(4, "Best")
    site.type("3\t5\t8\n\t\t2\n")
    assert [job.duration for job in site.document.project.jobs[3:]] == [Pert(3, 5, 8), Pert(1, 1, 2)]
    site.click_cell(4, "Worst")
    site.type("4\n")
    assert site.document.problems[0].cell == ("job", "4", "Worst")


@pytest.mark.parametrize(
    ("before", "place", "value", "after"),
    [
        (5.0, 1, 7, 7),
        (5.0, 0, 3, Pert(3, 5, 5)),
        (Triangular(1, 2, 3), 1, 4, Triangular(1, 4, 4)),
        (Uniform(2, 6), 2, 8, Uniform(2, 8)),
        (Uniform(2, 6), 1, 3, Pert(2, 3, 6)),
        (Pert(2, 3, 6), 1, None, Uniform(2, 6)),
        (Pert(3, 3, 6), 2, None, 3),
    ],
)
def test_one_point_of_a_range_is_changed(before, place, value, after):
    assert with_point(before, place, value) == after


def test_float_late_dates_and_the_length_of_a_summary(site):
    pick(site, site.space.jobs.columns, "Float and late")
    assert site.column("Total float") == ["0", "0", "0", "2", "0", "5"]
    assert [site.column(title)[3] for title in ("Late start", "Late finish")] == ["3 Mar 2027", "5 Mar 2027"]
    assert site.column("Duration")[0] == "5"


def test_successors_and_codes_are_typed_and_the_choice_of_columns_is_remembered(site):
    pick(site, site.space.jobs.columns, "Estimates", "Successors")
    pick(site, site.space.jobs.columns, "Activity codes", "Area")
    site.click_cell(3, "Successors")
    site.type("5SS+1\n")
    assert site.document.project.links == (link(1, 2), link(2, 4), link(3, 5, "SS", 1))
    site.type("1\n")
    assert "loop" in site.document.problems[0].text
    site.click_cell(5, "Code: Area")
    site.type("Yard\n")
    assert site.document.project.jobs[-1].codes == {"Area": "Yard"}
    later = JobView(site.document)
    ColumnChooser(later).apply()
    assert {"Successors", "Code: Area"} <= set(in_view(later))


def test_the_table_is_sorted_from_a_heading_and_edits_go_to_the_rows_as_shown(site):
    jobs, header = site.space.jobs, site.table.horizontalHeader()
    header.customContextMenuRequested.emit(QPoint(header.sectionViewportPosition(2) + 9, 9))
    pick(site, jobs.sorting, "Sort &descending")
    assert site.column("ID") == list("23145")
    site.click_cell(1, "Duration")
    site.paste("7\n8\n")
    assert (site.column("ID"), [job.duration for job in site.document.project.jobs]) == (list("23145"), [8, 3, 7, 1, 1])
    jobs.sort("Name")
    assert site.column("Name") == ["Dig", "Fence", "Lift steel", "Pour roof", "Pour slab"]
    site.click(jobs.tools.widgetForAction(jobs.unsort_action))
    assert site.column("ID") == list("S12345")


def test_id_and_name_stay_while_the_other_columns_scroll(site):
    view = site.table
    view.setFixedWidth(460)
    site.click_cell(1, "Name")
    site.press("End")
    assert in_view(view)[:2] == ["ID", "Name"]
    assert "Duration" not in in_view(view)
    assert view.viewport().rect().contains(view.visualRect(view.currentIndex()))
    site.press("Home", "Right", "Right")
    assert in_view(view)[:3] == ["ID", "Name", "Duration"]


def test_progress_and_links_are_changed_in_the_panel(site):
    panel = site.space.schedule.panel
    site.click_cell(2, "Name")
    site.retype(panel.fields["% done"], "150\n")
    assert (panel.message.text(), site.document.problems[0].cell.column) == (
        "The share done (150 %) must be from 0 to 100.",
        "% done",
    )
    site.retype(panel.fields["% done"], "50\n")
    assert site.document.project.jobs[1].actual_start == site.document.timings.known["2"].early_start
    site.retype(panel.fields["Actual start"], "2027-03-03\n")
    job = site.document.project.jobs[1]
    assert (job.actual_start.date(), job.done, panel.message.text()) == (at("3 08:00").date(), 0.5, "")
    site.will(lambda dialog: dialog.least.setText("2") or "OK")
    site.click(panel.links.after, QPoint(panel.links.after.width() - 6, 8))
    assert link(2, 4, "FS", 2) in site.document.project.links


def test_a_whole_row_is_copied_with_its_dates_and_pasted_without_them(site):
    site.click(site.table.verticalHeader().viewport(), QPoint(5, site.table.rowViewportPosition(3) + 5))
    site.press("Ctrl+C")
    assert QApplication.clipboard().text() == "3\tLift steel\t3\t\tCrane\t1 Mar 2027\t3 Mar 2027\n"
    site.click_cell(6, "Name")
    site.press("Ctrl+V")
    assert [site.column(title)[-1] for title in ("ID", "Name", "Resources")] == ["6", "Lift steel", "Crane"]


def test_the_panel_takes_a_range_in_place_of_a_fixed_duration(site):
    site.click_cell(5, "Name")
    site.retype(site.space.schedule.panel.duration.fields["value"], "2-3-5\n")
    assert (site.column("Duration")[5], site.space.schedule.panel.duration.fields["high"].text()) == ("2/3/5", "5")
