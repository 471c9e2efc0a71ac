"""The strip above every page: the answer step by step, how the search is going, or what to do next."""

from collections.abc import Sequence
from html import escape

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QProgressBar, QPushButton, QWidget

from riskplanner.app.assets import icon
from riskplanner.app.document.caveats import Caveats
from riskplanner.app.document.document import Document
from riskplanner.app.runs.run import Run
from riskplanner.app.runs.run_bar import RunBar
from riskplanner.app.runs.runs import Runs
from riskplanner.app.shell import banner_texts as texts
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts import theme
from riskplanner.charts.tooltips import plain_tooltip
from riskplanner.model.results.result import Result
from riskplanner.reports import wording
from riskplanner.reports.answer import Step, after_baseline, beside_steps, steps
from riskplanner.reports.changes import gain, summary

_ONE_LINE = 70


class Banner(QWidget):
    """It is always there, so that the page below stays where it is."""

    def __init__(self, document: Document, runs: Runs, run_bar: RunBar, caveats: Caveats) -> None:
        super().__init__()
        widgets.styled(self, "banner")
        self._document, self._runs, self._caveats = document, runs, caveats
        self._steps: tuple[object, list[Step]] = (None, [])
        self.steps, self.answer = widgets.label(role="steps", wrap=True), widgets.label(wrap=True)
        self.steps.setTextFormat(Qt.TextFormat.RichText)
        self.change, self.detail = widgets.label(), widgets.label(role="hint", wrap=True)
        self.report, self.give_range = QPushButton("Import report"), QPushButton("Give a range…")
        self.forecast, self.again = QPushButton("Forecast as it stands"), QPushButton("Run again")
        self.capacities, self.more = QPushButton("Capacities…"), QPushButton()
        self.capacities.setIcon(icon("alert", theme.MAX_LAG))
        self.capacities.setToolTip("The file's own dates overload some resources. Keep, raise or lift their capacities")
        self.more.setCheckable(True)
        self.again.setObjectName("primary")
        self.forecast.setToolTip(run_bar.forecast_action.toolTip())
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedSize(220, 8)
        self.progress.setAccessibleName("Progress of the run")
        #: At the end of the second line, for what is offered with an answer.
        self.offers, buttons, grid = QHBoxLayout(), QHBoxLayout(), QGridLayout(self)
        self.offers.addWidget(self.change)
        self._buttons = (self.report, self.give_range, self.forecast, self.again, self.capacities, self.more)
        for part in (self.progress, *self._buttons):
            buttons.addWidget(part)
        buttons.setSpacing(6)
        grid.setContentsMargins(12, 6, 10, 6)
        grid.setVerticalSpacing(2)
        grid.setHorizontalSpacing(14)
        grid.addWidget(self.steps, 0, 0, 1, 2)
        grid.addWidget(self.answer, 1, 0)
        grid.addLayout(self.offers, 1, 1)
        grid.addLayout(buttons, 0, 2, 2, 1)
        grid.addWidget(self.detail, 2, 0, 1, 3)
        grid.setColumnStretch(0, 1)

        self.forecast.clicked.connect(run_bar.forecast_action.trigger)
        self.again.clicked.connect(lambda: run_bar.run_again(runs.current) if runs.current else None)
        self.capacities.clicked.connect(lambda: caveats.offer_choices(self))
        caveats.changed.connect(self.refresh)
        for signal in (runs.changed, runs.progressed, document.changed, document.timings.changed, self.more.toggled):
            signal.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        running, current = self._runs.running, self._runs.current
        is_stale = running is None and current is not None and current.out_of_date
        if running is not None:
            shown = self._show_progress(running)
        elif current is None or current.result is None:
            shown = self._show_next_step()
        elif is_stale:
            shown = self._show_stale(current, current.result)
        else:
            shown = self._show_answer(current, current.result)
        for part in (*self._buttons, self.progress, self.change, self.detail):
            part.setVisible(part in shown)
        widgets.restyle(self, "stale", is_stale)

    def _steps_of(self, result: Result) -> list[Step]:
        """They are kept, since no edit changes them."""
        if self._steps[0] is not result.makespan:
            self._steps = result.makespan, steps(result)
        return self._steps[1]

    def _show_steps(self, found: Sequence[Step], otherwise: str = "", lead: str = "") -> None:
        """A year is given once, and so is how sure. A line breaks only between two steps."""
        parts, year, found = list[str](), None, after_baseline(self._document.project, found)
        # Five are too many for a line, and the answer below has the last but one.
        for step in [*found[:3], found[-1]] if len(found) > 4 else found:
            text = step.text.replace(f" {year}", "") if step.date and step.date.year == year else step.text
            label = step.label[0].lower() + step.label[1:] if parts else step.label
            if step.cause == "overrun" and found[-2].cause == "uncertainty":
                label = label.partition("sure ")[2]
            quiet = f"color:{theme.MUTED.name()}; font-size:13px"
            parts.append(f"<nobr><span style='{quiet}'>{escape(label)}</span> <b>{escape(text)}</b></nobr>")
            year = step.date.year if step.date else None
        self.steps.setText(escape(lead) + "&nbsp; › &nbsp;".join(parts) if parts else f"<b>{escape(otherwise)}</b>")
        project = self._document.project
        told = (
            f"{s.label}{f' ({wording.change(project, s.adds)})' * bool(n)}: {s.meaning}" for n, s in enumerate(found)
        )
        self.steps.setToolTip(plain_tooltip("\n".join(told)))

    def _show_next_step(self) -> list[QWidget]:
        project, imported = self._document.project, self._document.imported
        self._show_steps(texts.own_steps(self._document), "Your schedule")
        run = self._runs.current
        failure = run and run.failure and f"Run {run.label} failed. {wording.sentence(run.failure)}"
        self.answer.setText(failure or texts.next_step(project, imported))
        is_fixed = not project.is_uncertain
        offered = {self.report: imported, self.give_range: is_fixed, self.forecast: True}
        for button, leads in ((self.give_range, is_fixed), (self.forecast, not is_fixed)):
            widgets.restyle(button, "objectName", "primary" * leads)
        return [button for button, is_offered in offered.items() if is_offered and project.jobs]

    def _show_progress(self, run: Run) -> list[QWidget]:
        monitor = run.monitor
        self.progress.setMaximum(1000 if monitor.started and not (monitor.ended or monitor.stopped) else 0)
        self.progress.setValue(int(1000 * monitor.progress))
        heading, text = texts.progress(run, compiler_busy=self._runs.compiler.busy)
        self._show_steps((), heading)
        self.answer.setText(text)
        return [self.progress]

    def _show_stale(self, run: Run, result: Result) -> list[QWidget]:
        """What has changed in a large project is said when its dates come."""
        now = self._document.project
        self._show_steps(self._steps_of(result), "No plan", f"Run {run.number}: ")
        if self._document.timings.lags:
            self.answer.setText("Out of date…")
            return [self.again]
        own = "".join(
            f" Your schedule now ends {'on' if step.date else 'after'} {step.text}."
            for step in texts.own_steps(self._document)
        )
        self.answer.setText(f"Out of date: {summary(run.changes_to(now), run.base, now)}.{own}")
        return [self.again] if now.jobs else []

    def _show_answer(self, run: Run, result: Result) -> list[QWidget]:
        self._show_steps(found := self._steps_of(result), "No plan", "What-if: " * bool(run.what_if))
        may_gain = run.as_it_stands and result.without_resources is not None and found[1].adds > 0
        told, more = beside_steps(result, found), " Run may find a better order."
        self.answer.setText(told + more * (may_gain and len(told) < _ONE_LINE))
        self.detail.setText(texts.details(run, result))
        self.more.setText(wording.counted(len(result.notes), "note") if result.notes else "Details")
        widgets.restyle(self.give_range, "objectName", "")
        shown: list[QWidget] = [self.more, *[self.detail] * (self.more.isChecked() or result.plan is None)]
        other = self._runs.before(run)
        if other and other.result and (gained := gain(result, other.result, run.request.objective.percent or 80)):
            self.change.setText(f"Since run {other.number}: {gained.text}")
            widgets.restyle(self.change, "role", "gain" if gained.time > 0 else "loss" if gained.time else "hint")
            shown.append(self.change)
        shown += [self.capacities] * bool(self._caveats.undecided.resources)
        return shown + [self.give_range] * (not result.project.is_uncertain)
