from itertools import combinations, pairwise

import numpy as np
import pytest
from msgspec.structs import replace
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter, QTextDocumentFragment

import riskplanner as rp
from riskplanner.charts import theme
from riskplanner.charts.gantt.rows import gantt_rows
from riskplanner.charts.network.chart import Marks, NetworkChart
from riskplanner.charts.network.layout import NODE_HEIGHT, NODE_WIDTH, lay_out
from riskplanner.charts.tooltips import job_tooltip
from riskplanner.model.results.plans import Preselective, Wait
from riskplanner.model.time.resource_profile import load_profile
from tests.builders import project, random_project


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
