import pytest
from PySide6.QtCore import QSettings

from riskplanner.app.shell.window import MainWindow
from riskplanner.app.widgets.style import apply_style
from riskplanner.app.workers.compiler import Compiler
from tests.app.planner import Planner


@pytest.fixture(scope="session")
def styled(qapp):
    apply_style(qapp)


@pytest.fixture
def planner(qtbot, styled, tmp_path, monkeypatch):
    """Someone at a new window. A dialog that they do not expect fails the test."""
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "settings"))
    monkeypatch.setattr(Compiler, "prepare", lambda *_: True)
    window = MainWindow()
    window.resize(1400, 860)
    with qtbot.waitActive(window):
        window.show()
    person = Planner(qtbot, window)
    yield person
    if not window.runs.running:  # closing ends a busy helper process, and the next test would wait for a new one
        person.wait_for_runs()
    window.document.history.setClean()
    assert window.close()
    person.leave()
    window.deleteLater()
