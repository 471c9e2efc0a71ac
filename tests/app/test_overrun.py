"""Choosing an overrun, and being offered one."""

from PySide6.QtCore import QPoint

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
