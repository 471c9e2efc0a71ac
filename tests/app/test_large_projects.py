"""What is worked out in the background where a project is large. The times are in benchmarks/window.py."""

from pathlib import Path

import pytest
from PySide6.QtCore import QEvent, QPoint, QPointF
from PySide6.QtGui import QMouseEvent

import riskplanner as rp
from riskplanner.app.workers import compiler
from riskplanner.app.workers.compiler import Compiler
from riskplanner.model.project import edits
from riskplanner.model.project.filters import JobFilter
from riskplanner.solvers import auto
from riskplanner.solvers.registry import SOLVERS
from riskplanner.study import precompile
from tests.app.planner import LEFT, NO_KEY
from tests.builders import changed, dated

JOBS = 600


@pytest.fixture
def chain(planner, tmp_path):
    subject = dated(dict.fromkeys(range(JOBS), 1), [(job, job + 1) for job in range(JOBS - 1)])
    rp.save(subject, tmp_path / "p.riskplan")
    planner.window.files.open(tmp_path / "p.riskplan")
    assert planner.document.project == subject
    return planner


def test_early_dates_follow_an_edit(chain):
    def last_finish_is(text):
        chain.qtbot.waitUntil(lambda: text in chain.column("Early finish")[-1], timeout=60_000)

    last_finish_is("15 Jun 2029")  # the Friday of the 120th week
    chain.click_cell(0, "Duration")
    chain.type("6\n")
    last_finish_is("22 Jun 2029")


def test_the_network_appears_once_it_is_laid_out_and_takes_no_clicks_before(chain):
    chain.space.show_page(chain.space.network)
    canvas = chain.space.network.canvas
    assert canvas.excuse == "Arranging 600 jobs…"
    canvas.mouseDoubleClickEvent(
        QMouseEvent(QEvent.Type.MouseButtonDblClick, QPointF(9, 9), QPointF(9, 9), LEFT, LEFT, NO_KEY)
    )
    chain.document.edit("remove", edits.remove_jobs(chain.document.project, ["599"]))
    chain.wait_for_runs()
    across = canvas.chart.layout.centres[:, 0]
    assert (canvas.excuse, len(across), (across[1:] > across[:-1]).all()) == ("", JOBS - 1, True)


def test_the_health_check_comes_when_it_is_done_and_can_show_all(chain):
    page = chain.space.check
    chain.document.open(chain.document.project, None)
    chain.space.show_page(page)
    assert "Checking…" in page.text.toPlainText()
    chain.wait_for_runs()
    assert f"No uncertainty: {JOBS} jobs" in page.text.toPlainText()
    page.text.find("588 more")
    chain.click(page.text.viewport(), page.text.cursorRect().center() - QPoint(5, 0))
    assert "599" in page.text.toPlainText()


def test_the_list_of_solvers_is_up_to_date_when_it_opens(chain):
    box = chain.window.run_bar.solver
    box.showPopup()
    box.hidePopup()
    assert [box.model().item(box.findData(name)).isEnabled() for name in ("lft", "stable-bb")] == [True, False]


def test_what_a_run_waits_for_is_compiled_first_and_nothing_twice(monkeypatch):
    class Process:
        def __init__(self, _module, *names):
            self.names, self.ended = names, None
            started.append(self)

        def poll(self):
            return self.ended

    started, done = [], set()
    monkeypatch.setattr(compiler, "start_module", Process)
    monkeypatch.setattr(compiler, "end", lambda process: setattr(process, "ended", -9))
    monkeypatch.setattr(precompile, "is_needed", lambda name: name not in done)
    first = Compiler()
    first.begin()
    assert (first.prepare(["forecast", "auto"]), len(started)) == (False, 2)
    assert (first.prepare(["saa-bb"]), started[1].ended, started[2].names[0]) == (False, -9, "saa-bb")
    assert (started[0].names[0], started[0].ended) == ("forecast", None)
    assert {*started[0].names, *started[2].names} == set(precompile.EVERYTHING)
    done.add("saa-bb")
    assert first.prepare(["saa-bb"])
    started[2].ended = 1  # a failure, after which runs compile for themselves
    assert first.prepare(["auto"])
    done.update(precompile.EVERYTHING)
    Compiler().begin()
    assert len(started) == 3


def test_every_part_of_a_solver_is_compiled_at_the_first_start():
    parts = {
        ".".join(path.relative_to(Path(auto.__file__).parents[1]).with_suffix("").parts)
        for path in Path(auto.__file__).parent.rglob("*.py")
        if "def compile_kernels" in path.read_text()
    }
    assert parts | set(SOLVERS) <= set(precompile.EVERYTHING)


def test_a_filter_that_needs_dates_waits_for_those_of_the_latest_edit(planner):
    document = planner.document
    document.open(dated({f"j{number}": 1 + (number == 0) for number in range(250)}), None)
    document.edit("lengthen", changed(document.project, j7={"duration": 5}))
    document.set_filter(JobFilter(critical=True))
    assert document.shown is None
    planner.qtbot.waitUntil(lambda: document.shown is not None, timeout=60_000)
    assert planner.column("ID") == ["j7"]
