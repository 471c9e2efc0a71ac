"""The toolbar, the strips, and what appears only when it is needed."""

import pytest
from PySide6.QtCore import QPoint, QTimer
from PySide6.QtTest import QTest

from riskplanner.app.runs.run_dialogs import CompareDialog
from riskplanner.formats.notes import Note
from riskplanner.formats.planners.source import Imported
from riskplanner.solvers.registry import SOLVERS
from tests.builders import EXAMPLES, dated


def test_the_aim_is_chosen_under_runs_arrow(planner):
    planner.document.open(dated({"a": 1}), None)
    bar, seen = planner.window.run_bar, []

    def choose():
        seen.append(bar.aim.isVisible())
        QTest.keyClick(bar.aim, "5")
        bar.menu.close()

    assert not bar.aim.isVisible()
    bar.menu.aboutToShow.connect(lambda: QTimer.singleShot(0, choose))
    planner.click(bar.button, QPoint(bar.button.width() - 8, bar.button.height() // 2))
    planner.qtbot.waitUntil(lambda: bool(seen))
    assert (seen, bar.objective.name, planner.window.runs.all) == ([True], "p50", [])


@pytest.mark.parametrize(("example", "is_shop"), [("machine-shop", True), ("plant-shutdown", False)])
def test_only_a_shop_has_a_tab_for_orders(planner, example, is_shop):
    planner.window.files.open_example(EXAMPLES / f"{example}.riskplan")
    page = planner.turn_to(planner.space.resources)
    assert page.offered() == [page.capacities, *[page.orders] * is_shop]


def test_many_warnings_take_one_strip_and_the_badge_counts_them(planner):
    subject, notes = dated({"a": 1}), tuple(Note(f"guess {number}", decisive=True) for number in range(6))
    planner.window.resize(1280, 720)
    planner.document.open(subject, None, Imported(subject, "task list", notes))
    space = planner.space
    assert planner.turn_to(space.schedule).height() > 520
    assert (space.warnings.details.text(), space.badge.iconText()) == ("5 more in Check", "Check 7")  # no uncertainty
    planner.click_tool(space.badge)
    assert (space.check.isVisible(), "Guess 5" in space.check.text.toPlainText()) == (True, True)
    planner.press("F7")
    assert not space.check.isVisible()


def test_dialogs_leave_room_on_the_screen_for_their_title_bars(planner):
    compare = CompareDialog(dict.fromkeys(SOLVERS), dated({"a": 1}), "auto", planner.window)
    room = planner.window.screen().availableSize().height()
    assert max(dialog.height() for dialog in (compare, planner.space.settings)) <= room - 60
