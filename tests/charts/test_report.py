import re
from datetime import date

import pytest
from msgspec.structs import replace
from pypdf import PdfReader
from PySide6.QtGui import QFontDatabase

import riskplanner as rp
from riskplanner.charts import theme
from riskplanner.charts.pdf.report import write_report
from riskplanner.charts.plots.base import Series
from riskplanner.model.project.filters import JobFilter
from riskplanner.model.project.outline import with_outline
from riskplanner.model.project.parts import Job
from riskplanner.model.uncertainty.distributions import Normal, Pert
from riskplanner.reports.ranges import ranges_table
from riskplanner.reports.report_options import SECTIONS, Period, ReportOptions
from tests.builders import changed, dated, planners_project, project, random_project, random_shop


@pytest.fixture
def report(qapp, tmp_path):
    def pages(subject, label="run", *, rivals=1, **options):
        run = Series(label, theme.run_colour(0), rp.simulate(subject, scenarios=200))
        write_report([(run, [run] * rivals)], tmp_path / "r.pdf", ReportOptions(**options))
        return PdfReader(tmp_path / "r.pdf").pages

    return pages


def text_of(page):
    return " ".join(page.extract_text().split())


def text_in(pages):
    return " ".join(map(text_of, pages))


ALL = frozenset(SECTIONS)


def named(subject):
    return replace(subject, jobs=tuple(replace(job, name=f"Step{job.id}x") for job in subject.jobs))


@pytest.mark.parametrize("section", ["gantt", "jobs"])
def test_every_job_of_a_long_project_is_in_the_gantt_chart_and_in_the_table(report, section):
    subject = named(random_project(0, jobs=130))
    text = text_in(report(subject, sections=frozenset({section})))
    assert sorted(re.findall(r"Step\w+x", text)) == sorted(job.name for job in subject.jobs)


def test_the_report_has_no_pixel_images(report):
    pages = report(random_project(1), rivals=2, sections=ALL)
    assert (len(pages) > 5, [image for page in pages for image in page.images]) == (True, [])


def test_markup_in_names_is_printed_as_it_is(report):
    subject = changed(project({"a": 1}, name="<i>Site</i>"), a={"name": "<b>x</b>"})
    text = text_in(report(subject, "<u>r</u>", rivals=2, sections=frozenset({"comparison", "path", "gantt", "jobs"})))
    assert "<i>Site</i>" in text
    assert text.count("<u>r</u>") == 4  # twice in the table and twice in the legend
    assert text.count("<b>x</b>") == 3


def test_chinese_and_korean_names_are_printed(report):
    if not {QFontDatabase.WritingSystem.Korean, QFontDatabase.WritingSystem.SimplifiedChinese} <= set(
        QFontDatabase.writingSystems()
    ):
        pytest.skip("no font has these scripts")
    subject = changed(project({"a": 1, "b": 1}), a={"name": "浇筑"}, b={"name": "설계"})
    text = text_in(report(subject, sections=frozenset({"gantt", "jobs"})))
    assert (text.count("浇筑"), text.count("설계")) == (2, 2)


def test_an_outline_with_calendars_and_progress_is_drawn(report):
    assert all(name in text_of(report(planners_project(3))[-1]) for name in ("Summary early", "Job j9"))


@pytest.mark.parametrize("outlined", [True, False])
def test_the_usual_report_of_a_large_project_is_a_few_pages(report, outlined):
    rows = [Job(id=f"j{number}", duration=Pert(1, 2, 4) if number % 3 else 0) for number in range(600)]
    subject = with_outline(dated({}), rows, [int(outlined and number % 50 > 0) for number in range(600)])
    pages, today = report(subject), date.today()
    assert len(pages) <= 6
    assert ("The outline down to level 1" if outlined else "most critical of 600 jobs") in text_of(pages[-1])
    assert all(part in text_of(pages[0]) for part in (f"{today:%b %Y}", "Your schedule", "−50 % to +100 % (PERT)"))
    assert not re.search("seed|sampling", text_in(pages))


def test_only_a_shop_has_machine_sequences(report):
    crews = {"masons": (1, {"a": 1, "b": 1}), "roofers": (1, {"c": 1, "d": 1})}
    building = project(dict.fromkeys("abcd", 1), ["ab", "ac"], crews)
    text = text_in(report(building, sections=ALL))
    assert ("machine" in text.lower(), "Resource sequences" in text) == (False, True)
    assert "Machine sequences" in text_in(report(random_shop(0)))


@pytest.mark.parametrize(
    ("options", "jobs"),
    [
        ({"period": Period.parse("2027-03-03..2027-03-08")}, "bc"),
        ({"period": Period.parse("..2027-03-02")}, "a"),
        ({"filter": JobFilter(resource="crane")}, "ac"),
        ({"filter": JobFilter(resource="crane"), "period": Period.parse("2027-03-03..")}, "c"),
    ],
)
def test_a_period_and_a_filter_choose_the_rows(report, options, jobs):
    subject = named(dated({"a": 2, "b": 3, "c": 1, "d": 1}, ["ab", "bc", "cd"], {"crane": (1, {"a": 1, "c": 1})}))
    pages = report(subject, sections=frozenset({"gantt", "jobs"}), **options)
    assert re.findall(r"Step(\w)x", text_in(pages)) == [*jobs, *jobs]
    assert all(part in text_of(pages[0]) for part in ("Rows shown:", "9 Mar 2027"))


def test_larger_text_takes_more_pages(report):
    subject, jobs = random_project(0, jobs=100), frozenset({"jobs"})
    small, large = (len(report(subject, sections=jobs, text_size=size)) for size in ("small", "large"))
    assert small < large


def test_ranges_are_grouped_by_their_share_of_the_planned_duration():
    durations = {"a": Pert(8, 10, 15), "b": Pert(4, 5, 7.5), "c": Normal(10, 3), "d": 2, "end": 0}
    assert [row[:3] for row in ranges_table(project(durations)).rows] == [
        ("None: exactly as planned", "", "1"),
        ("−20 % to +50 %", "PERT", "2"),
        ("Standard deviation 30 %", "normal", "1"),
    ]
