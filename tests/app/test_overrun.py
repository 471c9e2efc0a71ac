"""Choosing an overrun, and being offered one."""

import re

from PySide6.QtCore import QPoint

import riskplanner as rp
from riskplanner.model.uncertainty.distributions import Pert
from riskplanner.model.uncertainty.overrun import History
from tests.builders import dated

ON_THE_MARK = QPoint(8, 10)


def test_each_kind_of_overrun_can_be_chosen_and_undone(planner, tmp_path):
    document, good, bad = planner.document, tmp_path / "past.csv", tmp_path / "bad.csv"
    good.write_text("planned,actual\n10,12\n10,10\n10,15\n")
    bad.write_text("planned,actual\n10,12\n10,soon\n10,15\n")
    document.open(dated({"a": 5}), None)
    page = planner.turn_to(planner.space.settings.overrun)
    planner.click(page.typical, ON_THE_MARK)
    assert (document.project.overrun, "mostly construction" in page.effect.text()) == ("typical", True)
    planner.will(bad)
    planner.click(page.own, ON_THE_MARK)
    assert (page.typical.isChecked(), "bad.csv: row 3" in page.message.text()) == (True, True)
    planner.will(good)
    planner.click(page.table)
    assert (document.project.overrun, page.own.isChecked()) == (History((1.2, 1, 1.5)), True)
    assert ("3 past projects are few" in page.effect.text(), document.inputs[-1].path) == (True, good)
    planner.retype(page.factor, "1/1.1/1.5\n")
    assert (document.project.overrun, page.given.isChecked()) == (Pert(1, 1.1, 1.5), True)
    planner.retype(page.factor, "20\n")
    assert (document.project.overrun, "is a factor" in page.message.text()) == (Pert(1, 1.1, 1.5), True)
    planner.click(page.none, ON_THE_MARK)
    assert document.project.overrun is None
    document.history.undo()
    assert document.project.overrun == Pert(1, 1.1, 1.5)


def test_a_new_project_is_offered_typical_unless_it_becomes_a_shop(planner):
    document, strip = planner.document, planner.space.overrun
    planner.press("Ctrl+N")
    assert (document.project.overrun, strip.typical.isVisible(), strip.typical.isChecked()) == ("typical", True, True)
    assert "mostly construction" in strip.text.text()
    planner.click(strip.typical, ON_THE_MARK)
    assert (document.project.overrun, strip.typical.isVisible(), strip.typical.isChecked()) == (None, True, False)
    planner.click(strip.typical, ON_THE_MARK)
    planner.turn_to(planner.space.resources.orders)
    planner.paste("Gear\tSaw\t3\tLathe\t2\nShaft\tLathe\t1\tSaw\t4\n")
    assert (len(document.project.jobs), document.project.overrun, strip.isVisible()) == (4, None, False)


def test_an_import_gets_typical_but_a_stored_file_our_own_export_or_an_instance_does_not(planner, tmp_path):
    document, strip = planner.document, planner.space.overrun
    for name in ("p.riskplan", "p.xml"):
        rp.save(dated({"a": 5}), tmp_path / name)
    (tmp_path / "theirs.xml").write_text((tmp_path / "p.xml").read_text().replace("riskplanner ID", "Code"))
    (tmp_path / "shop.txt").write_text("2 2\n0 3 1 2\n1 1 0 4\n")
    for name, expected in {
        "p.riskplan": (None, False),
        "p.xml": (None, True),
        "theirs.xml": ("typical", True),
        "shop.txt": (None, False),
    }.items():
        document.history.setClean()
        planner.window.files.open(tmp_path / name)
        assert (document.project.overrun, strip.isVisible()) == expected, name


def test_narrow_odds_say_so_and_a_tick_gives_both_figures(planner):
    strip, banner = planner.space.overrun, planner.space.banner
    planner.document.open(dated({"a": Pert(19, 20, 21)}), None)
    assert not strip.isVisible()
    planner.click(banner.forecast)
    planner.wait_for_runs()
    assert (strip.isVisible(), "much narrower" in strip.text.text()) == (True, True)
    planner.click(strip.typical, ON_THE_MARK)
    planner.click(banner.again)
    planner.wait_for_runs()
    assert all(words in banner.steps.text() for words in ("from your ranges", "as such projects have gone"))
    assert banner.steps.text().count("80 % sure") == 1
    assert re.fullmatch(
        r"80 % sure to finish by .*\. In working days: uncertainty \+0\.\d, overrun \+.*", banner.answer.text()
    )
    assert not strip.isVisible()
