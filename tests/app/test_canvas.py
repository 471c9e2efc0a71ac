import pytest
from PySide6.QtCore import QPoint

from riskplanner.model.project.filters import JobFilter
from tests.builders import link, project


@pytest.fixture
def canvas(planner):
    planner.document.open(project(dict.fromkeys("abc", 1), ["ab", "bc"]), None)
    return planner.turn_to(planner.space.network).canvas


def test_a_new_job_stays_where_it_was_put_and_the_others_do_not_move(planner, canvas):
    before = planner.node("b")
    planner.double_click(canvas, 300, 90)
    planner.type("Paint\n")
    assert (planner.node("1"), planner.node("b"), planner.document.project.jobs[-1].name) == (
        QPoint(300, 90),
        before,
        "Paint",
    )


def test_a_link_that_would_close_a_loop_is_refused_and_the_loop_shown(planner, canvas):
    planner.drag(canvas, planner.node("c"), planner.node("a"))
    assert len(planner.document.project.links) == 2
    assert planner.space.network.refusal.text() == "That link would close a loop: Job c → Job a → Job b → Job c"
    assert canvas.marks().loop == (2, 0, 1, 2)


def test_a_link_that_points_backwards_rearranges_the_network(planner, canvas):
    planner.double_click(canvas, canvas.width() - 80, 90)
    planner.press("Esc")
    planner.drag(canvas, planner.node("1"), planner.node("a"))
    assert planner.node("1").x() < planner.node("a").x()


def test_delete_removes_the_clicked_link_or_job(planner, canvas):
    planner.click(canvas, (planner.node("a") + planner.node("b")) / 2)
    planner.press("Del")
    assert planner.document.project.links == (link("b", "c"),)
    planner.click(canvas, planner.node("c"))
    planner.press("Del")
    assert planner.document.project == project({"a": 1, "b": 1})


def test_zooming_and_panning_move_the_jobs(planner, canvas):
    a, b = planner.node("a"), planner.node("b")
    planner.drag(canvas, QPoint(20, 20), QPoint(60, 100))
    assert planner.node("a") == a + QPoint(40, 80)
    planner.press("+")
    assert (planner.node("b") - planner.node("a")).x() == pytest.approx(1.4 * (b - a).x(), abs=1)
    planner.press("F")
    assert planner.node("a") == a


def test_a_job_selected_here_is_selected_in_the_table(planner, canvas):
    planner.click(canvas, planner.node("c"))
    assert planner.turn_to(planner.space.jobs).view.currentIndex().row() == 2


def test_the_network_has_the_plans_arcs_until_an_edit_and_obeys_the_filter(planner):
    planner.document.open(project({"a": 3, "b": 2, "c": 1}, ["ac"], {"crane": (1, {"a": 1, "b": 1})}), None)
    page, solver = planner.space.schedule, planner.window.run_bar.solver
    planner.turn_to(page)
    solver.setCurrentIndex(solver.findData("auto-pos"))
    planner.run(20)
    planner.press("Ctrl+Shift+G")
    canvas = page.network.canvas

    def drawn():
        return canvas.chart.shown.tolist(), [(edge.kind, *edge.ends) for edge in canvas.chart.edges]

    assert drawn() == ([0, 1, 2], [("link", 0, 2), ("arc", 0, 1)])
    planner.document.set_filter(JobFilter(resource="crane"))
    assert drawn() == ([0, 1], [("arc", 0, 1)])
    before = planner.node("b")
    planner.drag(canvas, planner.node("a"), planner.node("b"))
    assert (drawn(), planner.node("b")) == (([0, 1], [("link", 0, 1)]), before)
    planner.document.set_filter(JobFilter(text="no such job"))
    canvas.repaint()
    assert drawn() == ([], [])
