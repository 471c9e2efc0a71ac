"""The commands that start runs. What to aim for, with which solver and for how long is under Run's arrow."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QFormLayout, QMenu, QToolButton, QWidget, QWidgetAction

from riskplanner.app.assets import icon
from riskplanner.app.document.document import Document
from riskplanner.app.runs.run_dialogs import CompareDialog, OptionsDialog, RunSettings
from riskplanner.app.runs.runs import Run, Runs
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts import theme
from riskplanner.model.project.what_if import variant
from riskplanner.model.results.objective import STABILITY, Objective
from riskplanner.model.validation.errors import InputError
from riskplanner.reports.wording import sentence
from riskplanner.solvers.contract import Solver
from riskplanner.solvers.monitor import DEFAULT_SECONDS, Monitor
from riskplanner.solvers.registry import GROUPS, SOLVERS
from riskplanner.study.request import Request

_AIMS = {
    "p80": "The earliest finish that holds in 80 % of scenarios.",
    "p50": "The earliest finish that holds in half of the scenarios.",
    "p90": "The earliest finish that holds in 90 % of scenarios.",
    "p95": "The earliest finish that holds in 95 % of scenarios.",
    "mean": "The earliest finish on average.",
    "on-time": "The best chance of finishing by the deadline.",
    "stability": "Planned starts, with buffers up to the deadline, that are missed as little as possible.",
}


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
        self.stop_action = widgets.action(window, "&Stop", runs.stop, "stop", "Shift+F5")
        self.compare_action = widgets.action(window, "&Compare…", self._compare, "scale-balance", "F6")
        self.run_action.setIcon(icon("play", theme.PAPER))
        self.run_action.setIconVisibleInMenu(False)
        self.menu, holder = QMenu(window), QWidgetAction(self)
        holder.setDefaultWidget(fields)
        self.menu.addActions([holder, self.options_action])
        self.button = QToolButton(popupMode=QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.button.setObjectName("primary")
        self.button.setDefaultAction(self.run_action)
        self.button.setMenu(self.menu)
        self.button.setIconSize(QSize(18, 18))
        self.button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        choose = widgets.action(window, "&Aim, solver and time…", self.button.showMenu, keys="Alt+F5")
        self.commands: list[QAction] = [
            self.run_action,
            self.stop_action,
            self.compare_action,
            choose,
            self.options_action,
        ]

        #: The runs that were last asked for together.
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
        self.seconds.setEnabled(not self.settings.max_steps)
        self.run_action.setEnabled(bool(project.jobs))
        self.compare_action.setEnabled(bool(project.jobs))
        self.stop_action.setEnabled(self._runs.running is not None)

    def _edit_options(self) -> None:
        dialog = OptionsDialog(SOLVERS[self.solver.currentData()], self.settings, self._window)
        if widgets.accepted(dialog):
            self.settings = dialog.settings()
            self._refresh()

    def _run(self) -> None:
        self._start([(self.solver.currentData(), None)])

    def _compare(self) -> None:
        widgets.finish_typing()
        refusals, usual = {name: self._refusal(solver) for name, solver in SOLVERS.items()}, self.solver.currentData()
        dialog = CompareDialog(refusals, self._document.project, usual, self._window)
        if widgets.accepted(dialog):
            what_ifs = dialog.chosen_what_ifs()  # which need the same solver on the project as it is
            names = dict.fromkeys([*dialog.chosen(), *[usual] * bool(what_ifs)])
            self._start([*((name, None) for name in names), *((usual, text) for text in what_ifs)])

    def _start(self, wanted: list[tuple[str, str | None]]) -> None:
        """A run for each solver's name, with its what-if."""
        widgets.finish_typing()
        settings, document = self.settings, self._document
        try:
            for problem in document.problems:
                raise InputError(problem.text)
            requests = [
                Request(
                    project=variant(document.project, what_if)[1] if what_if else document.project,
                    solver=SOLVERS[name],
                    objective=self.objective,
                    seed=settings.seed,
                    scenarios=settings.scenarios,
                    options=settings.options.get(name, {}),
                    basis=document.project if what_if else None,
                )
                for name, what_if in wanted
            ]
        except InputError as error:
            widgets.ask(self._window, f"This cannot be run yet.\n\n{sentence(str(error))}")
            return
        if len(requests) > 1:  # a comparison is of these runs, not of earlier ones
            for run in self._runs.all:
                run.ticked = False
        limits = (None, settings.max_steps) if settings.max_steps else (self.seconds.value(), None)
        self.batch = [
            self._runs.add(request, Monitor(*limits), what_if)
            for request, (_, what_if) in zip(requests, wanted, strict=True)
        ]
