"""The window says what changes the answer, and replaces no file that it has read."""

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt
from PySide6.QtGui import QAction

import riskplanner as rp
from riskplanner.charts import theme
from riskplanner.formats.notes import Note
from riskplanner.formats.planners.source import Imported
from tests.builders import at, changed, dated


def crowded(count):
    jobs = [f"j{number}" for number in range(count)]
    needs = dict.fromkeys(jobs[:6], 1)
    return dated(dict.fromkeys(jobs, 10), resources={"<b>Weight": (1, needs), "Van": (3, needs)})


def opened(planner, subject, path):
    rp.save(subject, path)
    planner.window.files.open(path)
    return planner.space.warnings


@pytest.mark.parametrize("count", [6, 250])
def test_capacities_are_chosen_in_one_step_that_can_be_undone(planner, tmp_path, count):
    strip = opened(planner, crowded(count), tmp_path / "p.xml")
    planner.qtbot.waitUntil(strip.isVisible, timeout=120_000)
    assert "overload '<b>Weight', 'Van'" in strip.text.text()
    assert "about 50 working days, from 12 Mar 2027 to 21 May 2027" in strip.text.text()
    assert "'<b>Weight' has a capacity of 1" in planner.turn_to(planner.space.check).text.toPlainText()
    planner.will(lambda dialog: dialog.for_all[1].click() or "Apply")
    planner.click(strip.choose)
    assert ([each.capacity for each in planner.document.project.resources], strip.isVisible()) == ([6, 6], False)
    planner.press("Ctrl+Z")
    assert [each.capacity for each in planner.document.project.resources] == [1, 3]
    planner.qtbot.waitUntil(strip.isVisible, timeout=120_000)
    planner.will("Apply")
    planner.click(strip.choose)
    assert (strip.isVisible(), planner.document.history.isClean()) == (False, True)


def test_lifting_one_capacity_shows_what_the_next_one_costs(planner, tmp_path):
    strip = opened(planner, crowded(6), tmp_path / "p.xml")
    planner.will(lambda dialog: dialog.boxes["<b>Weight"].setCurrentText("No limit") or "Apply")
    planner.click(strip.choose)
    assert all(part in strip.text.text() for part in ("overload 'Van'.", "about 10 working days"))


def test_the_report_has_the_overload_and_tells_of_missing_characters(planner, tmp_path):
    opened(planner, changed(crowded(6), j0={"name": "Dig \U00050000"}), tmp_path / "p.xml")
    planner.run(steps=5)
    assert (planner.space.warnings.isVisible(), planner.space.banner.capacities.isVisible()) == (False, True)
    planner.will("Export", tmp_path / "r.pdf", "OK")
    planner.window.exports.report()
    assert "U+50000" in planner.told[-1]
    assert "overload" in PdfReader(tmp_path / "r.pdf").pages[0].extract_text()


def test_a_guess_is_shown_briefly(planner):
    subject, note = dated({"a": 1}), Note("a guess (--flag)", tuple(map(str, range(500))), decisive=True)
    planner.document.open(subject, None, Imported(subject, "task list", (Note("harmless"), note)))
    assert planner.space.warnings.text.text() == "A guess: 0; 1; 2 and 497 more."


def test_an_actual_date_after_the_status_date_is_marked_until_it_is_mended(planner, tmp_path):
    sound = dated({"a": 4, "b": 2}, ["ab"], status_date=at("2 17:00"))
    strip = opened(planner, changed(sound, a={"actual_start": at("17 08:00")}), tmp_path / "p.riskplan")
    cells = planner.space.jobs.view.cells
    cell = cells.index(0, cells.titles.index("Actual start"))
    assert cells.look(0, cell.column())[2] == theme.WARNING_PALE
    shown = (
        cell.data(Qt.ItemDataRole.ToolTipRole),
        strip.text.text(),
        planner.turn_to(planner.space.check).text.toPlainText(),
    )
    assert all("Actual start after the status date" in text for text in shown)
    planner.turn_to(planner.space.jobs)
    cells.setData(cell, "2027-03-01")
    assert (cells.look(0, cell.column())[2], strip.isVisible()) == (None, False)


def test_no_export_save_or_picture_replaces_the_file_that_was_opened(planner, tmp_path):
    window, source = planner.window, tmp_path / "site.xml"
    opened(planner, dated({"a": 1}), source)
    before, picture = source.read_bytes(), save_picture(planner)
    for name in ("link.riskplan", "link.png"):
        (tmp_path / name).symlink_to(source)
    for name, write in (
        ("site", lambda: window.exports.table("XML", ".xml")),
        ("link", window.files.saving.save_as),
        ("link", picture),
    ):
        planner.will(tmp_path / name, "OK")
        write()
        assert "would replace" in planner.told[-1]
    assert source.read_bytes() == before


def test_a_picture_asks_before_it_replaces_a_file_that_was_not_named(planner, tmp_path):
    opened(planner, dated({"a": 1}), tmp_path / "p.riskplan")
    (tmp_path / "photo.png").write_text("mine")
    planner.will(tmp_path / "photo", "No")
    save_picture(planner)()
    assert (planner.told, (tmp_path / "photo.png").read_text()) == (["Replace photo.png?"], "mine")


def save_picture(planner):
    return next(each for each in planner.space.findChildren(QAction) if "ve picture" in each.text()).trigger
