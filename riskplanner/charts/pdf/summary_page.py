"""A report's first page: the answer step by step, what must be said with it, and the odds."""

from collections.abc import Sequence
from datetime import date

from PySide6.QtCore import QRectF

from riskplanner.charts import theme
from riskplanner.charts.pdf.pages import Pages
from riskplanner.charts.plots.base import Series
from riskplanner.charts.plots.distribution import DistributionChart
from riskplanner.model.results.result import Result
from riskplanner.reports import assumptions, overrun_texts, wording
from riskplanner.reports.answer import after_baseline, steps

# In pixels. Warnings leave the odds so much room, and go on the next page.
_LEAST_CHART, _STEPS = 190, 58


def summary_page(pages: Pages, run: Series, provisos: Sequence[str], scope: str) -> None:
    result, project, today = run.result, run.result.project, date.today()
    pages.new_page(project.name or "Untitled project", pixels=22)
    said = [f"Schedule forecast, written on {today.day} {today:%b %Y}"]
    said += [f"progress as of {wording.date_text(project, project.status_date)}"] if project.status_date else []
    pages.paragraph(", with ".join(said) + "." + f" Rows shown: {scope}." * bool(scope), colour=theme.MUTED)
    for text in provisos:
        pages.notice(text)
    pages.take(8)
    pages.paragraph(wording.answer(result), 15, theme.ACCENT, bold=True)
    if result.plan is not None:
        pages.take(8)
        _steps(pages, result)
        pages.take(6)
        pages.paragraph(f"{assumptions.in_short(project)} {wording.without_flags(overrun_texts.note(result))}", 10)
    warnings = [wording.without_flags(text) for text in result.caveats]
    while warnings and pages.room - pages.height_of(warnings[0], 10) > _LEAST_CHART + 20:
        pages.take(3)
        pages.paragraph(warnings.pop(0), 10, theme.ALARM)
    if warnings:
        pages.take(3)
        pages.paragraph(f"See the next page for {wording.counted(len(warnings), 'more warning')}.", 10, theme.ALARM)
    if result.plan is not None:
        pages.take(10)
        _odds(pages, run)
    if warnings:
        pages.new_page("Further warnings")
        for text in warnings:
            pages.paragraph(text, 10, theme.ALARM)
            pages.take(3)


def _steps(pages: Pages, result: Result) -> None:
    found, gap = after_baseline(result.project, steps(result)), 24
    first = "as agreed" if result.project.baseline_finish else "if all goes to plan"
    width = min((pages.width + gap) / len(found) - gap, 300)
    strip = pages.take(_STEPS + 12 * any(theme.text_width(step.label, 10) > width - 15 for step in found))
    for number, step in enumerate(found):
        box = QRectF(number * (width + gap), strip.top(), width, strip.height())
        pages.painter.fillRect(box, theme.SELECTED if step is found[-1] else theme.PANEL)
        added = wording.change(result.project, step.adds) if number else first
        left, top, room = box.left() + 10, box.top() + 4, width - 14
        label = theme.wrapped(step.label, room - 1, 10)
        for line, text in enumerate(label[:2]):
            theme.write(pages.painter, QRectF(left, top + 12 * line, room, 14), text, pixels=10)
        theme.write(pages.painter, QRectF(left, box.bottom() - 39, room, 21), step.text, pixels=15, bold=True)
        theme.write(pages.painter, QRectF(left, box.bottom() - 18, room, 14), added, pixels=10, colour=theme.MUTED)
        if number:
            x, y = box.left() - gap / 2, box.center().y()
            theme.fill_polygon(pages.painter, theme.LINK, (x - 4, y - 7), (x + 5, y), (x - 4, y + 7))


def _odds(pages: Pages, run: Series) -> None:
    """The chart, beside as many figures as fit."""
    box, figures = pages.take(pages.room), wording.key_figures(run.result, details=False)[1:]
    width = min(max(theme.text_width(text, 10, bold=True) for row in figures for text in row) + 2, 0.4 * box.width())
    height = max(min(38, box.height() / len(figures)), 28)
    for number, (label, value) in enumerate(figures[: int(box.height() / height + 1e-6)]):
        line = QRectF(box.right() - width, box.top() + number * height, width, 13)
        theme.write(pages.painter, line, label, pixels=10, colour=theme.MUTED)
        theme.write(pages.painter, line.translated(0, 13), value, pixels=10, bold=True)
    chart = DistributionChart()
    chart.show(run.result.project, [run], run)
    pages.plot(chart.plot, box.adjusted(0, 0, -width - 16, 0))
