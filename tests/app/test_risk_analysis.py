import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QLineEdit

import riskplanner as rp
from riskplanner.model.uncertainty.distributions import Pert
from riskplanner.model.uncertainty.hazards import Correlation, Mitigation, Risk
from tests.builders import EXAMPLES, dated


@pytest.fixture
def site(planner):
    planner.document.open(dated(dict.fromkeys("1234", Pert(2, 3, 6)), ["12", "23", "34"], calendars=()), None)
    return planner


@pytest.fixture
def wind(planner):
    planner.window.files.open_example(EXAMPLES / "offshore-wind.riskplan")
    return planner


def test_risks_and_correlations_are_typed_and_undone(site):
    site.turn_to(site.space.risks)
    site.type("Rock\t30%\tx1.2/1.5/2\t2..4\t10\t\t")
    site.click_tab(site.space.risks.tabs.tabBar(), 1)
    site.type("1, 2\t0.8\n")
    project = site.document.project
    assert project.risks == (
        Risk(
            id="1",
            name="Rock",
            probability=0.3,
            factor=Pert(1.2, 1.5, 2),
            jobs=tuple("234"),
            mitigation=Mitigation(probability=0.1),
        ),
    )
    assert project.correlations == (Correlation(jobs=("1", "2"), rho=0.8),)
    site.press("Left")
    site.type("1..3\n")
    site.turn_to(site.space.risks.register)
    site.click_cell(0, "Chance")
    site.type("120\n")
    told = [problem.text for problem in site.document.problems]
    assert ("must be from 0 to 100 %" in told[0], "contradict each other" in told[1]) == (True, True)
    site.press("Ctrl+Z", "Ctrl+Z")
    assert (site.document.project, site.document.problems) == (project, [])


def test_weather_is_edited_and_its_start_months_shown(site):
    page = site.turn_to(site.space.risks.weather)
    page.add_action.trigger()
    site.type("Wind\n")
    site.retype(page.jobs, "2..3\n")
    page.months[2].setValue(40)
    site.wait_for_runs()
    project = site.document.project
    assert ([job.weather for job in project.jobs], project.weather[0].monthly[:3]) == (
        [None, "Wind", "Wind", None],
        (0.8, 0.8, 0.4),
    )
    assert page.season_note.text().startswith("Starting on the first of each month")
    page.remove_action.trigger()
    site.press("Ctrl+Z")
    assert site.document.project == project


def test_weather_is_derived_from_a_record(site, data):
    def set_limits(dialog):
        dialog.limits.setText("wind under 10 m/s and waves under 1.5 m")
        dialog.limits.editingFinished.emit()
        return "Use"

    site.will(data / "weather" / "offshore-hourly.csv", set_limits)
    site.turn_to(site.space.risks.weather).derive_action.trigger()
    assert len(site.document.project.weather[0].replay.days) > 4 * 365


def test_what_ifs_are_compared_saved_and_there_again(wind, tmp_path):
    def tick(dialog):
        for box in dialog.boxes.values():
            box.setChecked(False)
        dialog.what_ifs.item(1).setCheckState(Qt.CheckState.Checked)
        return "Run"

    def seen():
        return [
            (run.label, run.out_of_date, run.result.plan, run.result.makespan.samples.tolist(), run.result.history)
            for run in wind.window.runs.all
        ]

    wind.run()
    wind.turn_to(wind.space.resources.capacities)
    wind.click_cell(2, "Capacity")
    wind.type("3\n")
    wind.will(tick)
    wind.press("F6")
    wind.wait_for_runs()
    compare = wind.space.runs_page.compare
    assert compare.table.cells.columns[0].texts == ["2 · auto", "3 · no risks", "Resources ignored"]
    wind.space.runs_page.compare.tabs.setCurrentWidget(wind.space.runs_page.compare.gantts)
    assert compare.gantts.views[0].chart.whole() == compare.gantts.views[1].chart.whole()
    wind.will(lambda dialog: dialog.findChild(QLineEdit).setText("Three teams") or "OK")
    wind.space.runs_page.listing.rename_action.trigger()
    before = seen()
    wind.will(tmp_path / "w.riskplan", tmp_path / "w.riskplan")
    wind.press("Ctrl+S", "Ctrl+N", "Ctrl+O")
    wind.wait_for_runs()
    assert (seen(), wind.window.isWindowModified()) == (before, False)
    assert [(run.label, run.project is None) for run in rp.load(tmp_path / "w.riskplan").runs] == [
        ("1 · Commissioning teams 3 to 2", False),
        ("Three teams", True),
        ("3 · no risks", True),
    ]
    wind.window.runs.repeat(wind.window.runs.all[0])
    wind.wait_for_runs()
    assert seen()[-1][1:4] == before[0][1:4]


def test_every_chart_can_be_copied_and_saved_as_png(wind, tmp_path):
    wind.run()
    space = wind.space
    for number, page in enumerate(
        (space.schedule.rows, space.forecast, space.network, space.resources.capacities, space.runs_page.compare)
    ):
        wind.turn_to(page)
        wind.wait_for_runs()
        copy, save = (
            next(each for each in page.edit_actions if each.iconText().startswith(word))
            for word in ("Copy picture", "Save picture")
        )
        wind.will(tmp_path / f"{number}.png")
        save.trigger()
        copy.trigger()
        image = QImage(str(tmp_path / f"{number}.png"))
        assert image.size() == QApplication.clipboard().image().size()
        assert len({image.pixel(x, y) for x in range(0, image.width(), 9) for y in range(0, image.height(), 9)}) > 10


def test_the_report_on_letter_paper_has_every_part(wind, tmp_path):
    wind.window.run_bar.solver.setCurrentIndex(wind.window.run_bar.solver.findData("auto-pos"))
    wind.run()

    def choose(dialog):
        dialog.paper.setCurrentText("Letter")
        for name in ("sequences", "details"):
            dialog.sections[name].click()
        return "Export"

    wind.will(choose, tmp_path / "r.pdf")
    wind.press("Ctrl+P")
    pages = PdfReader(tmp_path / "r.pdf").pages
    text = " ".join(" ".join(page.extract_text().split()) for page in pages)
    assert (pages[0].mediabox.width, pages[0].mediabox.height) == (792, 612)
    assert all(
        part in text
        for part in (
            "80 % sure",
            "Assumptions",
            "Blades arrive late",
            "What drives the finish",
            "Resource hand-overs",
            "P80 if resources had no limit",
        )
    )
