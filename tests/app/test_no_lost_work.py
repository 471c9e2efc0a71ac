import errno
import logging
import os
import subprocess
import sys
import textwrap
import time
from functools import partial
from pathlib import Path

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QProgressDialog, QPushButton

import riskplanner as rp
from riskplanner import folders
from riskplanner.app.document.state import Cell
from riskplanner.app.shell.faults import Faults
from riskplanner.app.workers import waiting
from tests.builders import project

EDIT_AND_WAIT = """
    import sys
    from pathlib import Path
    from PySide6.QtCore import QSettings, QTimer
    from riskplanner.app.workers.compiler import Compiler
    from riskplanner.app.shell.launch import open_window
    from riskplanner.app.editors.sheet import Entry
    from riskplanner.charts.application import start_qt

    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[2])
    Compiler.begin = lambda _: None
    application = start_qt(window=True)
    window = open_window(application, Path(sys.argv[1]))
    entries = [Entry(0, "Name", "Typed"), Entry(1, "Duration", "three-ish")]
    QTimer.singleShot(0, lambda: window.workspace.jobs.view.cells.fill("edit", entries))
    application.exec()
"""


@pytest.fixture
def path(tmp_path):
    rp.save(project({"a": 1, "b": 2}), tmp_path / "p.riskplan")
    return tmp_path / "p.riskplan"


@pytest.fixture
def edited(planner, path):
    planner.window.files.open(path)
    planner.type("Mine\n")
    return planner


def copies():
    return list(folders.recovery().glob("*.json"))


def test_work_is_offered_again_after_a_kill_and_not_before(planner, path, tmp_path):
    recovery = planner.window.recovery
    with subprocess.Popen([sys.executable, "-c", textwrap.dedent(EDIT_AND_WAIT), path, tmp_path]) as other:
        try:
            planner.qtbot.waitUntil(lambda: bool(copies()), timeout=120_000)
            assert not recovery.offer()
        finally:
            other.kill()
    planner.will("Decide later", "Recover")
    assert (recovery.offer(), recovery.offer()) == (False, True)
    document = planner.document
    assert (document.project.jobs[0].name, document.origin.path, planner.window.isWindowModified()) == (
        "Typed",
        path,
        True,
    )
    assert document.state.drafts[Cell("job", "b", "Duration")].text == "three-ish"
    assert len(copies()) == 1
    planner.will("Save")
    planner.press("Ctrl+S")
    assert (rp.load(path).jobs[0].name, copies()) == ("Typed", [])


def test_the_copy_has_the_runs_and_goes_when_the_work_is_given_up(edited):
    plan = edited.run(5).plan
    edited.window.recovery.keep()
    edited.qtbot.waitUntil(lambda: bool(copies()) and b'"runs"' in copies()[0].read_bytes(), timeout=60_000)
    left = copies()[0].read_bytes()
    edited.will(lambda box: box.button(box.StandardButton.Discard).text().replace("&", ""))
    edited.press("Ctrl+N")
    assert copies() == []
    (folders.recovery() / "other.json").write_bytes(left)
    edited.will("Recover")
    assert edited.window.recovery.offer()
    edited.wait_for_runs()
    assert edited.window.runs.current.result.plan == plan


@pytest.mark.parametrize(("answer", "left"), [("Keep it", 1), ("Discard", 0)])
def test_a_damaged_copy_is_named_and_kept_unless_it_is_given_up(planner, answer, left):
    folders.recovery().mkdir()
    (folders.recovery() / "cut.json").write_text('{"version": 1, "pro')
    planner.will(answer)
    assert not planner.window.recovery.offer()
    assert ("cut.json" in planner.told[0], len(copies())) == (True, left)


def test_an_autosave_that_fails_says_so(edited):
    folders.recovery().write_text("a file where the folder should be")
    edited.window.recovery.keep()
    edited.qtbot.waitUntil(lambda: "Autosave has failed" in edited.window.status.currentMessage(), timeout=60_000)


@pytest.mark.parametrize(("number", "call"), [(errno.ENOSPC, "fsync"), (errno.EROFS, "replace")])
def test_a_failed_save_says_so_and_keeps_the_file_the_work_and_the_window(edited, path, monkeypatch, number, call):
    def fail(*_):
        raise OSError(number, os.strerror(number))

    before = path.read_bytes()
    with monkeypatch.context() as patch:
        patch.setattr(os, call, fail)
        edited.will("Save", "OK")
        assert not edited.window.close()
    assert os.strerror(number).lower() in edited.told[-1]
    assert (path.read_bytes(), list(path.parent.glob(".*")), edited.window.isWindowModified()) == (before, [], True)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
@pytest.mark.parametrize(("number", "ending"), list(enumerate(["pdf", "xlsx", "csv", "xml"])))
def test_an_export_to_a_full_disk_says_so(edited, tmp_path, monkeypatch, number, ending):
    edited.run(5)
    (tmp_path / f"full.{ending}").symlink_to("/dev/full")
    monkeypatch.setattr("riskplanner.app.document.targets.choose_target", lambda *_: tmp_path / f"full.{ending}")
    edited.will(*["Export"] * (ending == "pdf"), "OK")
    edited.window.menus.exports[number].trigger()
    assert f"full.{ending}: the file cannot be written: no space left" in edited.told[-1]


@pytest.mark.parametrize(
    ("answer", "names"), [("Cancel", ["Theirs"]), ("Overwrite", ["Mine"]), ("another name", ["Mine", "Theirs"])]
)
def test_a_file_changed_elsewhere_is_not_overwritten_unasked(edited, path, answer, names):
    theirs = rp.load(path)
    rp.save(replace(theirs, jobs=(replace(theirs.jobs[0], name="Theirs"),)), path)
    edited.will(answer, *[path.with_name("copy.riskplan")] * (len(names) > 1))
    edited.press("Ctrl+S")
    assert "changed elsewhere" in edited.told[0]
    assert [rp.load(each).jobs[0].name for each in sorted(path.parent.glob("*.riskplan"))] == names


def test_saving_twice_or_after_the_file_was_touched_asks_nothing(edited, path):
    edited.press("Ctrl+S")
    path.write_bytes(path.read_bytes())
    edited.type("Again\n")
    edited.press("Ctrl+S")
    assert [job.name for job in rp.load(path).jobs] == ["Mine", "Again"]


def test_an_unexpected_error_is_shown_once_and_logged_and_the_work_is_kept(edited, monkeypatch):
    faults = Faults(edited.window, edited.window.recovery.keep)
    monkeypatch.setattr(sys, "excepthook", faults)
    edited.will("OK")
    for _ in range(3):
        QTimer.singleShot(0, lambda: 1 / 0)
    edited.qtbot.waitUntil(lambda: bool(edited.told and copies()), timeout=60_000)
    logging.getLogger("riskplanner").removeHandler(faults.handler)
    faults.handler.close()
    assert ("ZeroDivisionError" in edited.told[0], str(folders.log()) in edited.told[0]) == (True, True)
    assert folders.log().read_text().count("Traceback") == 1
    assert edited.document.project.jobs[0].name == "Mine"


def test_work_that_does_not_end_can_be_cancelled(planner):
    def cancel():
        if isinstance(dialog := QApplication.activeModalWidget(), QProgressDialog):
            dialog.findChild(QPushButton).click()

    timer = QTimer(interval=20)
    timer.timeout.connect(cancel)
    timer.start()
    with pytest.raises(waiting.CancelledError):
        waiting.wait_for(planner.window, "Waiting…", partial(time.sleep, 3600))
    timer.stop()
    assert waiting.wait_for(planner.window, "Adding…", partial(sum, [1, 2])) == 3
