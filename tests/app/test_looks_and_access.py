"""Themes, access by keyboard and screen reader, help, and what the window remembers."""

import subprocess
import sys
from collections import Counter

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QAccessible, QDragEnterEvent, QDropEvent, QImage
from PySide6.QtWidgets import QApplication, QLabel, QTextBrowser, QWidget

from riskplanner.app.shell.window import MainWindow
from riskplanner.charts import theme
from riskplanner.reports import terms, wording
from tests.builders import EXAMPLES

WIND = EXAMPLES / "offshore-wind.riskplan"
# What those without the one or the other kind of cone see, on linear RGB, by Machado, Oliveira and Fernandes (2009).
SIGHTS = {
    "all cones": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
}


@pytest.fixture
def wind(planner):
    planner.window.files.open_example(WIND)
    planner.run(20)
    return planner


@pytest.fixture(params=["light", "dark"])
def either_theme(request):
    theme.use(dark=request.param == "dark")
    yield
    theme.use(dark=False)


def linear(colour):
    values = np.array(colour.getRgbF()[:3])
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def contrast(one, other):
    low, high = sorted(linear(colour) @ (0.2126, 0.7152, 0.0722) + 0.05 for colour in (one, other))
    return high / low


def as_seen(colour, sight):
    """In CIELAB."""
    to_xyz = np.array([[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0178, 0.1095, 0.8728]])
    x, y, z = np.cbrt(np.maximum(to_xyz @ np.clip(sight @ linear(colour), 0, 1), 0.009))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def test_text_has_the_contrast_that_wcag_asks_for(either_theme):
    grounds = (theme.PAPER, theme.PANEL, theme.SELECTED)
    pairs = [(text, ground) for text in (theme.INK, theme.MUTED, theme.ACCENT, theme.ALARM) for ground in grounds]
    pairs += [(theme.INK, theme.criticality_colour(share / 10)) for share in range(11)]
    pairs += [(theme.INK, theme.order_colour(number)) for number in range(10)]
    assert [(one.name(), other.name()) for one, other in pairs if contrast(one, other) < 4.5] == []


@pytest.mark.parametrize("sight", SIGHTS)
def test_runs_and_degrees_of_criticality_stay_apart_for_colour_blind_eyes(either_theme, sight):
    for colours in (map(theme.run_colour, range(8)), map(theme.criticality_colour, (0, 0.15, 0.55, 1))):
        seen = np.array([as_seen(colour, np.array(SIGHTS[sight])) for colour in colours])
        distances = np.linalg.norm(seen[:, None] - seen, axis=2)
        assert distances[np.triu_indices(len(seen), 1)].min() > 10


def share_of_white(widget):
    image = widget.grab().toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    return (np.frombuffer(image.constBits(), np.uint8) > 238).mean()


def test_every_page_turns_dark_and_light_again(wind):
    light, dark = wind.window.menus.theme.actions()[1:]
    pages = list(wind.every_page())
    try:
        dark.trigger()
        assert max(share_of_white(wind.turn_to(page).window()) for page in pages) < 0.01
    finally:
        light.trigger()
    assert min(share_of_white(wind.turn_to(page).window()) for page in pages) > 0.5


def test_tab_reaches_the_controls_of_every_page_and_each_has_a_name(wind):
    missed, unnamed = [], set()
    for page in wind.every_page():
        wind.wait_for_runs()
        stops = [
            each
            for each in wind.window.findChildren(QWidget)
            if each.isVisible() and each.focusPolicy() & Qt.FocusPolicy.TabFocus and not each.focusProxy()
        ]
        for stop in stops:
            if not QAccessible.queryAccessibleInterface(stop).text(QAccessible.Text.Name):
                unnamed.add((type(page).__name__, type(stop).__name__, type(stop.parent()).__name__))
        wind.space.navigation.setFocus()
        reached = set()
        for _ in range(2 * len(stops)):
            wind.press("Ctrl+Tab" if getattr(QApplication.focusWidget(), "tabKeyNavigation", bool)() else "Tab")
            reached.add(QApplication.focusWidget())
        missed += [
            (type(page).__name__, type(each).__name__) for each in stops if each.isEnabled() and each not in reached
        ]
    assert missed + sorted(unnamed) == []


def test_no_two_commands_of_the_window_share_a_key(wind):
    for page in wind.space.pages:
        owners = [page, *page.findChildren(QWidget)]
        for owner in filter(QWidget.actions, owners):
            actions = {*wind.window.actions(), *owner.actions()}
            keys = Counter(key.toString() for action in actions for key in action.shortcuts())
            assert [key for key, count in keys.items() if key and count > 1] == []


def test_f1_explains_the_terms_and_each_key_figure_has_its_own(wind):
    shown = []
    wind.will(lambda dialog: shown.append(dialog.findChild(QTextBrowser).toPlainText()) or "Close")
    wind.press("F1")
    assert all(meaning in shown[0] for meaning in terms.MEANINGS.values())
    labels = [label for label, _ in wording.key_figures(wind.window.runs.current.result)]
    assert [label for label in labels if not terms.meaning_of(label)] == ["Deadline"]
    assert terms.meaning_of("Critical") == terms.MEANINGS["Criticality"]


def test_the_next_window_has_the_same_layout_and_the_recent_file(planner):
    planner.window.files.open(WIND)
    planner.window.resize(790, 700)
    planner.turn_to(planner.space.check)
    planner.space.adjustable["check"].setSizes([1000, 290])
    width, size = planner.space.check.width(), planner.window.size()
    assert planner.window.close()
    again = MainWindow()
    again.show()
    again.files.open(again.files.recent()[0])
    again.workspace.badge.trigger()
    QApplication.processEvents()
    assert (again.document.origin.path, again.height(), again.workspace.check.width()) == (WIND, size.height(), width)
    assert again.close()
    again.deleteLater()


def test_a_dropped_file_is_opened_and_other_things_are_refused(planner):
    rest = (Qt.DropAction.CopyAction, content := QMimeData(), Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    for address, welcome in ((QUrl("mailto:nobody"), False), (QUrl.fromLocalFile(WIND), True)):
        content.setUrls([address])
        QApplication.sendEvent(planner.window, entering := QDragEnterEvent(QPoint(9, 9), *rest))
        assert entering.isAccepted() == welcome
    QApplication.sendEvent(planner.window, QDropEvent(QPointF(9, 9), *rest))
    planner.qtbot.waitUntil(lambda: planner.document.origin is not None)
    assert planner.document.origin.path == WIND


def test_every_empty_page_of_results_says_what_to_do(planner):
    planner.press("Ctrl+N")
    for page in (planner.space.forecast, planner.space.runs_page):
        texts = [each.text() for each in planner.turn_to(page).findChildren(QLabel) if each.isVisible()]
        assert texts == ["Add some jobs under Schedule, and then press Run."]


WHOLE_VISIT = """
import sys, time
from pathlib import Path
from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QApplication
from riskplanner.app.workers.compiler import Compiler
from riskplanner.app.shell.launch import open_window
from riskplanner.charts.application import start_qt

QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[2])
Compiler.begin, Compiler.prepare = lambda _: None, lambda *_: True
window = open_window(start_qt(window=True), Path(sys.argv[1]))
sys.excepthook = sys.__excepthook__
while not window.document.project.jobs:
    QApplication.processEvents()
window.run_bar.settings = window.run_bar.settings._replace(max_steps=5, scenarios=100)
window.run_bar.run_action.trigger()
for page in window.workspace.pages:
    window.workspace.show_page(page)
    while window.runs.running or window.runs.inquiries.busy:
        QApplication.processEvents()
        time.sleep(0.01)
print(window.runs.current.result.status, sorted({"numba", "ortools"} & set(sys.modules)))
window.document.history.setClean()
window.close()
"""


def test_the_window_itself_never_loads_numba_or_ortools(tmp_path):
    ending = subprocess.run([sys.executable, "-c", WHOLE_VISIT, WIND, tmp_path], capture_output=True, text=True)
    assert (ending.stdout, "Traceback" in ending.stderr) == ("feasible []\n", False)


def test_the_window_fits_a_laptops_screen_at_twice_the_scale(wind):
    for page in wind.every_page():
        least = wind.window.minimumSizeHint()
        assert (least.width() <= 960, least.height() <= 600) == (True, True), (page, least)
