from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from msgspec.structs import replace
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter, QTextDocumentFragment

import riskplanner as rp
from riskplanner.charts import theme
from riskplanner.charts.gantt.chart import GanttChart
from riskplanner.charts.gantt.rows import gantt_rows
from riskplanner.charts.network.chart import Marks, NetworkChart
from riskplanner.charts.network.layout import NODE_HEIGHT, NODE_WIDTH, lay_out
from riskplanner.charts.time_scale import TimeScale
from riskplanner.charts.tooltips import job_tooltip
from riskplanner.model.results.plans import LaggedArc, PartialOrder, Preselective, Wait
from riskplanner.model.time.resource_profile import load_profile
from tests.builders import dated, project, random_project


@pytest.mark.parametrize(("jobs", "links"), [(1, 0), (9, 4), (60, 100), (250, 3000)])
def test_arrows_point_right_and_no_boxes_overlap(jobs, links):
    pairs = {
        tuple(sorted(pair))
        for pair in np.random.default_rng(0).integers(0, jobs, (links, 2)).tolist()
        if pair[0] != pair[1]
    }
    centres = lay_out(jobs, pairs).centres
    assert all(centres[head, 0] > centres[tail, 0] + NODE_WIDTH for tail, head in pairs)
    assert all(
        abs(a[0] - b[0]) > NODE_WIDTH or abs(a[1] - b[1]) > NODE_HEIGHT for a, b in combinations(centres.tolist(), 2)
    )


def test_links_arcs_and_either_or_waits_each_have_their_own_colour(qapp):
    plan = Preselective(waits=(Wait(job="c", any_of=("a", "b")), Wait(job="d", any_of=("c",))))
    result = rp.simulate(project(dict.fromkeys("abcde", 1), ["de"]), plan, scenarios=1)
    chart, image = NetworkChart(result.project, result), QImage(4000, 1200, QImage.Format.Format_RGB32)
    image.fill(theme.PAPER)
    with QPainter(image) as painter:
        painter.scale(4, 4)
        painter.translate(-chart.bounds().topLeft())
        chart.paint(painter, QRectF(chart.bounds()), 4, Marks())
    drawn = set(np.unique(np.frombuffer(image.constBits(), np.uint32)).tolist())
    assert {colour.rgb() for colour in (theme.LINK, theme.PLAN_ARC, theme.PLAN_WAIT)} <= drawn
    assert [label for label, _ in chart.legend][1:] == ["Link", "Waits for any one of", "Added by the plan"]


def test_a_lagged_arc_is_drawn_with_its_lag(qapp):
    plan = PartialOrder(arcs=(), lagged_arcs=(LaggedArc(predecessor="a", successor="b", type="SS", lag=2.5),))
    result = rp.simulate(project({"a": 4, "b": 1}), plan, scenarios=1)
    chart = NetworkChart(result.project, result)
    assert [(edge.ends, edge.label(result.project.units)) for edge in chart.edges] == [((0, 1), "SS+2.5")]
    for entries in (chart.legend, GanttChart(result).legend()):
        assert "Held back by the plan" in [label for label, _ in entries]


def hand_over_to_a_predecessor():
    """`b` may start 3 before `a` does, and gives it the crane. The milestones `m` and `n` come at the same time."""
    links = [("a", "b", "SS", -3), "am", "mn", "bc"]
    subject = project({"a": 4, "b": 2, "n": 0, "m": 0, "c": 1, "d": 1}, links, {"crane": (1, dict.fromkeys("abd", 1))})
    return rp.simulate(subject, PartialOrder(arcs=(("b", "a"), ("a", "d"))), scenarios=1)


def test_of_a_cycle_only_the_hand_over_points_backwards_and_it_goes_round_the_boxes(qapp):
    result = hand_over_to_a_predecessor()
    assert [job.start for job in result.schedule] == [2, 0, 6, 6, 2, 6]
    chart = NetworkChart(result.project, result)
    across = chart.layout.centres[:, 0]
    (back,) = (number for number, edge in enumerate(chart.edges) if across[edge.head] <= across[edge.tail])
    assert (chart.edges[back].kind, chart.edges[back].ends) == ("arc", (1, 0))
    points = [chart.path(back).pointAtPercent(step / 50) for step in range(1, 51)]
    assert not any(chart.box(job).contains(point) for job in range(6) for point in points)
    assert all(map(chart.bounds().contains, points))


@pytest.mark.parametrize("seed", range(5))
def test_whatever_a_plan_adds_links_point_right_and_so_do_arcs_on_no_cycle(seed):
    pairs = [(a, b) for a, b in np.random.default_rng(seed).integers(0, 30, (50, 2)).tolist() if a != b]
    links, added = [(min(pair), max(pair)) for pair in pairs[:30]], pairs[30:]
    across = lay_out(30, links, added, [(0, 0)] * 30).centres[:, 0]
    graph = nx.DiGraph(links + added)
    forward = links + [(tail, head) for tail, head in added if not nx.has_path(graph, head, tail)]
    assert all(across[head] > across[tail] for tail, head in forward)


@pytest.mark.parametrize("kind", ["FS", "SS", "FF", "SF"])
@pytest.mark.parametrize("lag", [-3, 0, 6])
def test_a_gantt_arrow_joins_the_right_ends_in_right_angles_outside_its_bars(qapp, kind, lag):
    chart = GanttChart(rp.simulate(project({"z": 5, "a": 4, "b": 3}, ["za", ("a", "b", kind, lag)]), scenarios=1))
    frame = chart.frame(QRectF(0, 0, 900, 300), chart.whole())
    route = chart.links.route(frame, next(each for each in chart.links.arrows(frame, None) if each.head == "b"))
    for job, end, (x, y) in zip("ab", kind, (route[0], route[-1]), strict=True):
        left, right = map(frame.x, chart.bars[job][:2])
        middle = frame.y(chart.row_of[job])
        assert (x, y) == pytest.approx((left if end == "S" else right, middle), abs=frame.half)
        inside = QRectF(left + 1, middle - frame.half + 1, right - left - 2, 2 * frame.half - 2)
        assert not any(inside.contains((a + c) / 2, (b + d) / 2) for (a, b), (c, d) in pairwise(route))
    assert all(one[0] == other[0] or one[1] == other[1] for one, other in pairwise(route))


def test_the_time_axis_has_two_tiers_that_begin_with_the_period_in_view():
    scale = TimeScale(dated({}))  # from Monday 1 March 2027

    def labels(*view):
        return [[tick.label for tick in tier] for tier in scale.tiers(*view)]

    assert labels(29.5, 32.5, 90) == [["Mar 2027", "Apr 2027"], ["30", "31", "1", "2"]]
    assert labels(3, 20, 90) == [["Mar 2027"], ["1", "8", "15"]]
    assert labels(280, 340, 90) == [["2027", "2028"], ["Dec", "Jan", "Feb"]]
    assert labels(0, 320, 90) == [["2027", "2028"], ["Q1", "Q2", "Q3", "Q4", "Q1"]]


def test_bars_on_one_row_of_a_resource_never_overlap():
    result = rp.simulate(random_project(4, jobs=40), scenarios=1)
    rows = gantt_rows(result, "resource")
    assert len(rows) > len(result.project.resources) + 1
    times = {job.job: job for job in result.schedule}
    assert all(times[a].finish <= times[b].start + 1e-9 for row in rows for a, b in pairwise(row.jobs))


def test_the_load_is_the_sum_of_the_running_jobs():
    times, load = load_profile(np.array([0, 1, 0.3, 2]), np.array([0.1 + 0.2, 4, 2, 2]), np.array([2.0, 1, 2, 9]))
    assert (times.tolist(), load.tolist()) == (pytest.approx([0, 0.3, 1, 2, 4]), [2, 2, 3, 1, 0])


def test_markup_in_a_tooltip_is_shown_as_it_is(qapp):
    subject = project({"<i>": 1}, resources={"<u>r": (1, {"<i>": 1})})
    subject = replace(subject, jobs=(replace(subject.jobs[0], name="<b>x</b>"),))
    shown = QTextDocumentFragment.fromHtml(job_tooltip(subject, 0, rp.simulate(subject))).toPlainText()
    assert all(text in shown for text in ("<b>x</b>", "<i>", "<u>r"))
