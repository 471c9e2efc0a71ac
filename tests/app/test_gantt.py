"""Days are counted along the time axis from Monday 1 March 2027, so the first weekend lies from 5 to 7."""

from datetime import datetime

import pytest
from msgspec.structs import replace
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from riskplanner.app.schedule.handles import handles
from riskplanner.model.project.filters import JobFilter
from riskplanner.model.project.parts import Constraint
from riskplanner.model.uncertainty.distributions import Pert
from tests.app.planner import LEFT, NO_KEY
from tests.builders import changed, dated, link, project


class Chart:
    def __init__(self, planner):
        self.planner, self.document, self.page = planner, planner.document, planner.space.schedule
        self.gantt, self.paper = self.page.gantt, self.page.gantt.viewport()

    def open(self, subject, **changes):
        self.document.open(changed(subject, **changes), None)
        self.planner.press()
        return self.document.project

    def at(self, day, job=None):
        """On that job's row, or on the empty one."""
        frame, chart = self.gantt.frame, self.gantt.chart
        return QPoint(round(frame.x(day)), round(frame.y(chart.row_of[job] if job else len(chart.rows))))

    def part(self, job, part="body"):
        bars = self.gantt.chart.bars
        middle = self.at((bars[job].start + bars[job].finish) / 2, job)
        return middle if part == "body" else QPoint(round(handles(self.gantt.frame, bars, job)[part]), middle.y())

    def hold(self, start, end):
        QTest.mousePress(self.paper, LEFT, NO_KEY, start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(self.paper, point)
        self.paper.repaint()

    def drag(self, start, end):
        self.hold(start, end)
        QTest.mouseRelease(self.paper, LEFT, NO_KEY, end)
        self.planner.press()

    def pull(self, job, part, days):
        start = self.part(job, part)
        self.drag(start, start + QPoint(round(days * self.gantt.frame.pixels), 0))

    def draw(self, first, last, name):
        self.drag(self.at(first), self.at(last))
        self.planner.type(f"{name}\n")

    def span(self, job):
        return self.gantt.chart.bars[job][:2]

    def job(self, name):
        return next(job for job in self.document.project.jobs if job.id == name)

    @property
    def refusal(self):
        label = self.page.rows.refusal
        return label.text() if label.isVisible() else ""


@pytest.fixture
def chart(planner):
    return Chart(planner)


def three():
    return dated({"a": 3, "b": Pert(2, 4, 8), "c": 2}, ["ab"])


def no_earlier(day):
    return (Constraint(type="start-no-earlier", date=datetime(2027, 3, day)),)


def test_eight_jobs_are_built_on_the_chart_alone(chart, planner):
    chart.open(dated({}))
    chart.draw(0, 3, "Dig")
    chart.draw(3, 7, "Pour")  # Thursday, Friday and the weekend
    assert chart.job("2").constraints == no_earlier(4)
    chart.drag(chart.part("1"), chart.part("2"))
    chart.drag(chart.part("2"), chart.at(9))
    planner.type("Frame\n")
    chart.drag(chart.part("3", "end"), chart.at(12, "3"))
    for days, name in ((2, "Roof"), (4, "Wire"), (1, "Order glass"), (3, "Glaze"), (1, "Inspect")):
        chart.draw(0, days, name)
    chart.pull("6", "body", 9)
    for tail, head in ("34", "47", "67"):
        chart.drag(chart.part(tail), chart.part(head))
    chart.drag(chart.part("3", "S"), chart.part("5"))
    chart.drag(chart.part("7", "F"), chart.at(1, "8") + QPoint(10, 0))
    chart.pull("7", "worst", 4)  # over a weekend

    assert planner.column("Name") == ["Dig", "Pour", "Frame", "Roof", "Wire", "Order glass", "Glaze", "Inspect"]
    assert planner.column("Duration") == ["3", "2", "5", "2", "4", "1", "3/3/5", "1"]
    assert planner.column("Predecessors") == ["", "1", "2", "3", "3SS", "", "4, 6", "7FF"]
    assert [job.constraints for job in chart.document.project.jobs] == [()] * 5 + [no_earlier(10), (), ()]
    days = [(1, 3), (4, 5), (8, 12), (15, 16), (8, 11), (10, 10), (17, 19), (19, 19)]
    assert planner.column("Early start") == [f"{first} Mar 2027" for first, _ in days]
    assert planner.column("Early finish") == [f"{last} Mar 2027" for _, last in days]
    assert [chart.span(job) for job in "12345678"] == [(first - 1, last) for first, last in days]


def test_each_drag_is_one_step_to_undo(chart, planner):
    before = chart.open(three())
    for job, part, days, field, value in (
        ("a", "end", 1.2, "duration", 4),
        ("a", "end", -9, "duration", 1),
        ("b", "end", 2, "duration", Pert(3, 6, 12)),
        ("b", "worst", 2, "duration", Pert(2, 4, 10)),
        ("b", "worst", -9, "duration", Pert(2, 4, 4)),
        ("b", "best", -1, "duration", Pert(1, 4, 8)),
        ("c", "worst", 1, "duration", Pert(2, 2, 3)),
        ("c", "body", 2.2, "constraints", no_earlier(3)),
        ("c", "body", 5, "constraints", no_earlier(8)),  # not on a Saturday
    ):
        chart.pull(job, part, days)
        assert getattr(chart.job(job), field) == value
        planner.press("Ctrl+Z")
        assert (chart.document.project, chart.document.history.index()) == (before, 0)
    for start, end, jobs, links in (
        (chart.part("b"), chart.part("c"), 3, (link("b", "c"),)),
        (chart.part("c"), chart.at(4), 4, (link("c", "1"),)),
        (chart.at(9), chart.at(7), 4, ()),
    ):
        chart.drag(start, end)
        assert (len(chart.document.project.jobs), chart.document.project.links[1:]) == (jobs, links)
        planner.press("Ctrl+Z")
        assert (chart.document.project, chart.document.history.index()) == (before, 0)


def test_a_drag_shows_its_value_and_esc_gives_it_up(chart, planner):
    before = chart.open(three())
    chart.hold(chart.part("a", "end"), chart.at(8, "a"))
    assert chart.gantt.gesture.proposal.text == "6 days, until Mon 8 Mar 2027"
    assert (chart.paper.cursor().shape(), chart.document.project) == (Qt.CursorShape.SizeHorCursor, before)
    planner.press("Del", "Esc")
    QTest.mouseRelease(chart.paper, LEFT, NO_KEY, chart.at(8, "a"))
    assert (chart.gantt.gesture, chart.document.history.count()) == (None, 0)


def test_no_finish_is_promised_where_a_link_holds_it(chart):
    chart.open(dated({"a": 4, "b": 1}, [("a", "b", "FF")]))
    chart.hold(chart.part("b", "end"), chart.at(5, "b"))
    assert chart.gantt.gesture.proposal.text == "2 days. Its finish is tied, so its start may move"
    QTest.mouseRelease(chart.paper, LEFT, NO_KEY, chart.at(5, "b"))
    assert chart.span("b") == (2, 4)


def test_a_bar_stops_at_its_links_and_loses_its_constraint_there(chart):
    before = chart.open(three())
    chart.pull("b", "body", -2)
    assert chart.document.history.count() == 0
    chart.pull("b", "body", 6)
    assert (chart.job("b").constraints, chart.span("b")) == (no_earlier(10), (9, 15))
    chart.pull("b", "body", -7)
    assert chart.document.project == before


def test_drags_count_on_the_jobs_own_calendar(chart):
    chart.open(three(), c={"calendar": "elapsed"})
    chart.pull("c", "end", 6)
    chart.pull("a", "end", 6)
    assert (chart.job("c").duration, chart.job("a").duration) == (8, 7)


def test_a_project_in_hours_snaps_to_hours_and_a_slip_changes_nothing(chart):
    chart.open(dated({"a": 2.6}, unit="hours"))
    chart.pull("a", "body", 5 / chart.gantt.frame.pixels)
    chart.pull("a", "end", 0.4 / 24)
    assert chart.document.history.count() == 0
    chart.pull("a", "end", 3.3 / 24)  # from 10:36, over the lunch hour
    chart.pull("a", "body", 26 / 24)
    assert (chart.job("a").duration, chart.job("a").constraints[0].date) == (5, datetime(2027, 3, 2, 10))


def test_a_drag_past_the_edge_scrolls_on(chart, planner):
    chart.open(three())
    shown, edge = chart.gantt.frame.view.right, QPoint(chart.paper.width() + 60, chart.at(0, "c").y())
    chart.hold(chart.part("c", "end"), edge)
    planner.qtbot.waitUntil(lambda: chart.gantt.frame.view.right > shown + 7)
    QTest.mouseRelease(chart.paper, LEFT, NO_KEY, edge)
    assert chart.span("c")[1] > shown + 5


def test_a_loop_or_a_second_link_is_refused_with_a_sentence(chart):
    chart.open(three())
    chart.drag(chart.part("b"), chart.part("a"))
    assert chart.refusal == "That link would close a loop: Job b → Job a → Job b"
    chart.drag(chart.part("a"), chart.part("b"))
    assert (chart.refusal.split(".")[0], chart.document.history.count()) == ("These jobs are linked already", 0)


def test_work_that_is_done_stays_as_it_was(chart):
    done = {"actual_start": datetime(2027, 3, 1, 8), "actual_finish": datetime(2027, 3, 3, 17)}
    begun = {"actual_start": datetime(2027, 3, 4, 8), "done": 0.5, "duration": 4}
    chart.open(replace(three(), status_date=datetime(2027, 3, 8, 8)), a=done, b=begun)
    chart.drag(chart.at(3, "a"), chart.at(5, "a"))
    assert chart.refusal.startswith("Job a has finished, so it cannot be moved")
    chart.pull("b", "body", 3)
    assert chart.refusal.startswith("Job b has started, so it cannot be moved")
    chart.drag(chart.part("c"), chart.part("b"))
    assert chart.refusal == "Job b has started already, so it cannot wait for Job c."
    chart.pull("c", "body", -5)  # to before the status date
    assert chart.document.history.count() == 0
    chart.pull("b", "end", 1)
    assert (chart.job("b").duration, chart.job("b").done, chart.span("b")) == (5, 0.4, (3, 10))
    chart.pull("b", "end", -9)
    assert (chart.job("b").duration, chart.span("b")) == (3, (3, 8))


def test_a_project_without_dates_is_drawn_in_numbers_and_takes_no_constraint(chart):
    chart.open(project({"a": 3}))
    chart.pull("a", "end", 4)
    chart.draw(2, 6, "Pour")
    chart.pull("a", "body", 2)
    assert ([chart.span(job) for job in "a1"], "start date" in chart.refusal) == ([(0, 7), (0, 4)], True)


def test_an_arrow_is_edited_and_removed_and_jobs_are_linked_by_key(chart, planner):
    chart.open(three(), b={"constraints": no_earlier(15)})
    planner.will(lambda dialog: dialog.least.setText("2") or "OK")
    planner.double_click(chart.paper, *chart.at(9, "b").toTuple())
    assert chart.document.project.links == (link("a", "b", "FS", 2),)
    planner.click(chart.paper, chart.at(9, "b"))
    planner.press("Del")
    planner.click(chart.paper, chart.part("a"))
    planner.click(chart.paper, chart.part("c"), Qt.KeyboardModifier.ControlModifier)
    planner.press("Ctrl+F2")
    assert (len(chart.document.project.jobs), chart.document.project.links) == (3, (link("a", "c"),))


def test_table_and_chart_keep_their_rows_level(chart, planner):
    chart.open(dated(dict.fromkeys(range(90), 1), [(job, job + 1) for job in range(89)]))
    table, window = chart.page.jobs.view, planner.window

    def level(job):
        cell = table.visualRect(table.cells.index(table.sheet.ids.index(job), 0))
        y = chart.paper.mapTo(window, chart.at(0, job)).y()
        return abs(table.viewport().mapTo(window, cell.center()).y() - y) <= 1 and table.viewport().rect().contains(
            cell
        )

    chart.gantt.verticalScrollBar().setValue(10_000)
    assert (level("89"), level("2")) == (True, False)
    assert chart.gantt.frame.plot.contains(chart.at(9))
    planner.click_cell(40, "Name")
    assert level("40")
    chart.document.set_filter(JobFilter(text="7"))
    planner.press()
    assert (level("77"), [row.tag for row in chart.gantt.chart.rows]) == (True, planner.column("ID"))


def test_the_view_zooms_fits_and_follows_the_selected_job(chart, planner):
    chart.open(dated(dict.fromkeys(range(20), 5), [(job, job + 1) for job in range(19)]))
    whole = chart.gantt.frame.view
    planner.click(chart.paper, chart.part("0"))
    planner.press(*"++++++")
    assert chart.gantt.frame.view.right < 30
    planner.click_cell(19, "Name")
    assert chart.gantt.frame.view.left < 19 * 7 < chart.gantt.frame.view.right
    planner.click(chart.paper, chart.part("19"))
    planner.press("F")
    assert chart.gantt.frame.view == whole
    planner.press("Up", "G")
    assert (chart.part("18", "end") - chart.at(18 * 7, "18")).x() == pytest.approx(60, abs=1)


def test_a_run_shows_its_plan_over_a_ghost_until_it_is_out_of_date(chart, planner):
    chart.open(dated({"a": 3, "b": 2, "c": 1}, ["ac"], {"crane": (1, {"a": 1, "b": 1})}))
    planner.run(5)
    bars = chart.gantt.chart.bars
    assert (chart.span("b"), bars["b"].ghost, bars["a"].ghost) == ((3, 5), (0, 2), None)
    assert "Your own dates" in dict(chart.gantt.chart.legend())
    chart.pull("b", "end", -1)
    assert (chart.gantt.chart.result, chart.span("b")) == (None, (0, 1))
    planner.press("Ctrl+Z")
    assert chart.span("b") == (3, 5)
    chart.page.rows.view.setCurrentText("Your own dates")
    assert chart.span("b") == (0, 2)


def test_in_a_large_project_a_dropped_bar_stays_while_the_others_are_worked_out(chart, planner):
    chart.open(dated(dict.fromkeys(range(201), 2), [(0, 1)]))
    timings = chart.document.timings
    planner.qtbot.waitUntil(lambda: not timings.lags, timeout=60_000)
    chart.hold(chart.part("0", "end"), chart.at(4, "0"))
    QTest.mouseRelease(chart.paper, LEFT, NO_KEY, chart.at(4, "0"))
    assert (timings.lags, chart.span("0"), chart.span("1")) == (True, (0, 4), (2, 4))
    planner.qtbot.waitUntil(lambda: not timings.lags, timeout=60_000)
    assert (chart.span("0"), chart.span("1")) == ((0, 4), (4, 8))
