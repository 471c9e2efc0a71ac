"""The commands that start runs. What to aim for, with which solver and for how long is under Run's arrow."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from itertools import starmap
from typing import NamedTuple

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QMenu, QToolButton, QWidget, QWidgetAction

from riskplanner.app.assets import icon
from riskplanner.app.document.document import Document
from riskplanner.app.runs.run import AS_IT_STANDS, Run
from riskplanner.app.runs.run_dialogs import CompareDialog, OptionsDialog, RunSettings
from riskplanner.app.runs.runs import Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts import theme
from riskplanner.model.project.what_if import variant
from riskplanner.model.results.objective import STABILITY, Objective
from riskplanner.model.validation.errors import InputError
from riskplanner.reports.wording import sentence
from riskplanner.solvers.contract import Solver
from riskplanner.solvers.monitor import DEFAULT_SECONDS, Monitor
from riskplanner.solvers.registry import GROUPS, SOLVERS
from riskplanner.study.in_force import plan_in_force
from riskplanner.study.request import Request, named_request

_AIMS = {
    "p80": "The earliest finish that holds in 80 % of scenarios.",
    "p50": "The earliest finish that holds in half of the scenarios.",
    "p90": "The earliest finish that holds in 90 % of scenarios.",
    "p95": "The earliest finish that holds in 95 % of scenarios.",
    "mean": "The earliest finish on average.",
    "on-time": "The best chance of finishing by the deadline.",
    "stability": "Planned starts, with buffers up to the deadline, that are missed as little as possible.",
}


Limits = tuple[float | None, int | None]


class _Wanted(NamedTuple):
    request: Request
    limits: Limits
    what_if: str | None


class _SolverBox(QComboBox):
    #: Its list is about to be shown.
    opening = Signal()

    def showPopup(self) -> None:
        self.opening.emit()
        super().showPopup()


class RunBar(QObject):
    def __init__(self, document: Document, runs: Runs, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._runs, self._window = document, runs, window
        self.settings = RunSettings()
        self.aim, self.solver = QComboBox(), _SolverBox()
        for name in _AIMS:
            self.aim.addItem(Objective.parse(name).label, name)
        for heading, group in GROUPS.items():
            widgets.add_heading(self.solver, heading)
            for solver in group:
                self.solver.addItem(f"{solver.title} ({solver.name})", solver.name)
        self.solver.setCurrentIndex(1)
        self.solver.setMaxVisibleItems(self.solver.count())
        self.seconds = QDoubleSpinBox(minimum=1, maximum=86_400, decimals=0, value=DEFAULT_SECONDS, suffix=" s")
        fields = QWidget()
        form = QFormLayout(fields)
        for text, field in (("Aim for", self.aim), ("Solver", self.solver), ("Time limit", self.seconds)):
            form.addRow(text, field)
            field.setAccessibleName(text)
        fields.setFocusProxy(self.aim)

        self.options_action = widgets.action(window, "&Options…", self._edit_options, "tune-variant")
        self.run_action = widgets.action(window, "&Run", self._run, "play", "F5")
        self.forecast_action = widgets.action(
            window, "&Forecast as it stands", self._forecast, "flash-outline", "Ctrl+F5"
        )
        self.forecast_action.setToolTip(
            "No search: where resources are short, the job with the earlier date goes first"
        )
        self.afresh_action = widgets.action(window, "Plan a&fresh", self._run_afresh, "restart", "Ctrl+Shift+F5")
        self.afresh_action.setToolTip("Run with no regard for the plan in force")
        self.stop_action = widgets.action(window, "&Stop", runs.stop, "stop", "Shift+F5")
        self.compare_action = widgets.action(window, "&Compare…", self._compare, "scale-balance", "F6")
        self.run_action.setIcon(icon("play", theme.PAPER))
        self.run_action.setIconVisibleInMenu(False)
        self.menu, holder = QMenu(window), QWidgetAction(self)
        holder.setDefaultWidget(fields)
        self.menu.addActions([holder, self.run_action, self.afresh_action, self.forecast_action, self.options_action])
        self.button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.button.setObjectName("primary")
        self.button.setDefaultAction(self.run_action)
        self.button.setMenu(self.menu)
        self.button.setIconSize(QSize(18, 18))
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        choose = widgets.action(window, "&Aim, solver and time…", self.button.showMenu, keys="Alt+F5")
        self.commands: list[QAction] = [
            self.run_action,
            self.afresh_action,
            self.forecast_action,
            self.stop_action,
            self.compare_action,
            choose,
            self.options_action,
        ]

        #: The runs that were last asked for, if as a comparison.
        self.batch: list[Run] = []
        for signal in (document.changed, runs.changed, self.aim.currentIndexChanged, self.solver.currentIndexChanged):
            signal.connect(self._refresh)
        document.opened.connect(self._suggest_aim)
        self.solver.opening.connect(lambda: self._offer(SOLVERS.values()))
        self._refresh()

    @property
    def objective(self) -> Objective:
        return Objective.parse(self.aim.currentData())

    def _suggest_aim(self) -> None:
        """Disruptions are given in order to keep start dates."""
        project = self._document.project
        for_stability = project.deadline is not None and any(job.disruption for job in project.jobs)
        if for_stability != (self.objective == STABILITY):
            self.aim.setCurrentIndex(self.aim.findData("stability") if for_stability else 0)

    def _refusal(self, solver: Solver) -> str | None:
        reason = solver.refusal(self._document.project, self.objective)
        return reason and sentence(f"cannot be used: {reason}")

    def _offer(self, solvers: Iterable[Solver]) -> None:
        """Asking all solvers about a large project takes too long to do after each edit."""
        for solver in solvers:
            widgets.offer(self.solver, self.solver.findData(solver.name), solver.summary, self._refusal(solver))

    def _refresh(self) -> None:
        project = self._document.project
        for row, (name, meaning) in enumerate(_AIMS.items()):
            lacking = name in ("on-time", "stability") and project.deadline is None
            widgets.offer(
                self.aim, row, meaning, "Set a deadline first, in the project's settings." if lacking else None
            )
        self._offer([SOLVERS[self.solver.currentData()]] if self._document.is_large else SOLVERS.values())
        for box in (self.aim, self.solver):
            box.setToolTip(box.currentData(Qt.ItemDataRole.ToolTipRole))
        self.run_action.setToolTip(f"{self.solver.currentText()}, aiming for: {self.objective.label} (F5)")
        self.seconds.setEnabled(not self.settings.max_steps)
        for action in (self.run_action, self.afresh_action, self.forecast_action, self.compare_action):
            action.setEnabled(bool(project.jobs))
        self.stop_action.setEnabled(self._runs.running is not None)

    def _edit_options(self) -> None:
        dialog = OptionsDialog(SOLVERS[self.solver.currentData()], self.settings, self._window)
        if widgets.accepted(dialog):
            self.settings = dialog.settings()
            self._refresh()

    def _run(self) -> None:
        self._start(lambda: [self._replanning(self._wanted(self.solver.currentData()))])

    def _run_afresh(self) -> None:
        self._start(lambda: [self._wanted(self.solver.currentData())])

    def _forecast(self) -> None:
        self._start(lambda: [self._as_it_stands()])

    def run_again(self, run: Run) -> None:
        """With its settings, on the project as it is now."""
        self._start(lambda: [self._replanning(self._now(run.request, run.limits, run.what_if))])

    def try_out(self, what_if: str) -> None:
        """With the settings of the current run, which is brought up to date first. Without one, as it stands."""

        def wanted() -> Iterator[_Wanted]:
            current = self._runs.current
            base = self._now(current.request, current.limits) if current and current.series else self._as_it_stands()
            if not current or not current.series or current.out_of_date or current.what_if:
                yield base
            yield self._now(base.request, base.limits, what_if)

        self._start(wanted)

    def _compare(self) -> None:
        widgets.finish_typing()
        refusals, usual = {name: self._refusal(solver) for name, solver in SOLVERS.items()}, self.solver.currentData()
        dialog = CompareDialog(refusals, self._document.project, usual, self._window)
        if widgets.accepted(dialog):
            what_ifs = dialog.chosen_what_ifs()  # which need the same solver on the project as it is
            names = dict.fromkeys([*[usual] * bool(what_ifs), *dialog.chosen()])
            pairs = [*((name, None) for name in names), *((usual, text) for text in what_ifs)]
            self._start(lambda: starmap(self._wanted, pairs), to_compare=len(pairs) > 1)

    @property
    def limits(self) -> Limits:
        return (None, self.settings.max_steps) if self.settings.max_steps else (self.seconds.value(), None)

    def _wanted(self, solver: str, what_if: str | None = None) -> _Wanted:
        (scenarios, seed, _, options), project = self.settings, self._document.project
        request = named_request(project, solver, self.objective.name, seed, scenarios, options.get(solver, {}))
        return self._now(request, self.limits, what_if)

    def _as_it_stands(self) -> _Wanted:
        (solver, options), settings = AS_IT_STANDS, self.settings
        aim = self.objective.name if self.objective.kind == "percentile" else "p80"
        request = named_request(self._document.project, solver, aim, settings.seed, settings.scenarios, options)
        return _Wanted(request, self.limits, None)

    def _now(self, request: Request, limits: Limits, what_if: str | None = None) -> _Wanted:
        """The request for the project as it is now."""
        now = self._document.project
        if what_if or request.project is not now or request.in_force:
            subject, basis = (variant(now, what_if)[1], now) if what_if else (now, None)
            request = replace(request, project=subject, basis=basis, in_force=None)
        return _Wanted(request, limits, what_if)

    def _replanning(self, wanted: _Wanted) -> _Wanted:
        """From the plan in force, if there is one for any of the jobs, and the solver can."""
        run, request = self._runs.in_force, wanted.request
        if run is None or run.result is None or wanted.what_if or not request.can_replan:
            return wanted
        in_force = plan_in_force(run.result)
        return (
            wanted._replace(request=replace(request, in_force=in_force))
            if in_force.suits(request.project.ids())
            else wanted
        )

    def _start(self, wanted: Callable[[], Iterable[_Wanted]], *, to_compare: bool = False) -> None:
        """What is `wanted` is worked out once the typing has been entered."""
        widgets.finish_typing()
        try:
            for problem in self._document.problems:
                raise InputError(problem.text)
            listed = list(wanted())
        except InputError as error:
            widgets.ask(self._window, f"This cannot be run yet.\n\n{sentence(str(error))}")
            return
        for run in self._runs.all if to_compare else ():  # a comparison is of these runs, not of earlier ones
            run.ticked = run is self._runs.pinned
        added = [self._runs.add(request, Monitor(*limits), what_if) for request, limits, what_if in listed]
        self.batch = added if to_compare else []
