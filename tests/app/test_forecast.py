import pytest
from msgspec.structs import replace
from pypdf import PdfReader
from PySide6.QtCore import QPoint, Qt

from riskplanner.model.project.filters import JobFilter
from riskplanner.model.project.what_if import variant
from riskplanner.model.uncertainty.distributions import Triangular, Uniform
from riskplanner.model.uncertainty.hazards import Risk
from riskplanner.solvers.monitor import Monitor
from riskplanner.study.request import named_request
from tests.builders import changed, project


@pytest.fixture
def site(planner):
    durations = {"dig": Triangular(0, 0, 20), "dug": 0, "pour": Uniform(4, 6), "end": 0}
    links, rock = (
        [("dig", "dug"), ("dug", "pour"), ("pour", "end")],
        Risk(id="Rock", probability=1, adds=3, jobs=("pour",)),
    )
    planner.document.open(changed(project(durations, links, risks=(rock,)), dig={"name": "Dig"}), None)
    planner.run(5)
    planner.turn_to(planner.space.forecast)
    planner.wait_for_runs()
    return planner


def test_the_page_has_the_gains_and_a_click_on_a_bar_selects_its_job(site):
    page = site.space.forecast
    chart = page.drivers.chart
    assert chart.tornado.columns[0].texts[:2] == ["dig Dig", "Risk: Rock"]
    assert chart.tornado.columns[1].values[:2] == pytest.approx([20 - 20 * 0.2**0.5 - 0.6, 3], abs=0.3)
    site.click(chart, QPoint(50, next(y for y in range(200) if chart.row_at(y) == 0) + 5))
    assert site.document.selection == "dig"
    assert not page.tabs.isTabVisible(page.tabs.indexOf(page.deadlines))
    site.document.edit("deadline", replace(site.document.project, deadline=12))
    assert (site.window.runs.inquiries.busy, chart.tornado.ids[0]) == (False, "dig")


def test_a_click_on_a_milestone_shows_its_odds_and_its_path(site):
    page = site.space.forecast
    table = page.milestones.table
    site.click_tab(page.tabs.tabBar(), 1)
    assert (page.milestones.shown.ids, page.path.shown.ids) == (["dug", "end"], ["dig", "dug", "pour", "end"])
    site.click(table.viewport(), table.visualRect(table.cells.index(0, 1)).center())
    site.wait_for_runs()
    places = {each.toPlainText()[:3]: each.pos().x() for each in page.chart.plot.items if hasattr(each, "toPlainText")}
    assert places["P80"] == pytest.approx(20 - 20 * 0.2**0.5, abs=0.3)
    assert (site.document.selection, page.path.shown.ids) == ("dug", ["dig", "dug"])


def test_the_report_of_a_run_that_is_out_of_date_asks_first_and_says_so(site, tmp_path):
    def narrow(dialog):
        dialog.filtered.click()
        assert (dialog.sections["gantt"].isChecked(), dialog.sections["overview"].isChecked()) == (True, False)
        return "Export"

    site.document.edit("shorten", changed(site.document.project, pour={"duration": 1}))
    site.document.set_filter(JobFilter(text="dig"))
    site.will("Cancel", "anyway", narrow, tmp_path / "r.pdf")
    site.press("Ctrl+P", "Ctrl+P")
    first, *_, gantt = (" ".join(page.extract_text().split()) for page in PdfReader(tmp_path / "r.pdf").pages)
    assert ["Out of date: the project has changed" in text for text in (site.told[0], first)] == [True, True]
    assert ("Out of date" in gantt, "Dig" in gantt, "pour" in gantt) == (True, True, False)


def test_the_report_of_a_what_if_asks_first_and_says_so(site, tmp_path):
    runs, request = (
        site.window.runs,
        named_request(variant(site.document.project, "no-risks")[1], "lft", "p80", 0, 50, {}),
    )
    run = runs.add(request, Monitor(max_steps=1), "no-risks")
    site.wait_for_runs()
    runs.choose(run)
    site.will("anyway", "Export", tmp_path / "r.pdf")
    site.press("Ctrl+P")
    first = " ".join(PdfReader(tmp_path / "r.pdf").pages[0].extract_text().split())
    assert ["What-if: no risks." in text for text in (site.told[0], first)] == [True, True]


def test_the_focus_in_a_table_of_results_leaves_the_selected_job(site):
    page = site.turn_to(site.space.forecast)
    site.document.select("pour")
    page.milestones.table.setFocus(Qt.FocusReason.TabFocusReason)
    assert (page.milestones.current, site.document.selection) == ("dug", "pour")
    site.press("Down")
    assert site.document.selection == "end"
