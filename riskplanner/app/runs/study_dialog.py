"""Setting up a study."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QGridLayout,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSpinBox,
    QWidget,
)

from riskplanner.app.document.document import Document
from riskplanner.app.runs.run_bar import RunBar
from riskplanner.app.widgets import basic as widgets
from riskplanner.charts.tooltips import plain_tooltip
from riskplanner.formats.io.overwriting import UsedFile
from riskplanner.model.project.project import Project
from riskplanner.model.results.objective import Objective
from riskplanner.model.uncertainty import ranges
from riskplanner.model.validation.errors import InputError
from riskplanner.reports import wording
from riskplanner.solvers.registry import SOLVERS
from riskplanner.study.trials import Design

_TICKED, _DATA = Qt.CheckState.Checked, Qt.ItemDataRole.UserRole


class StudyDialog(QDialog):
    """It sets out from the `last` study. The solvers' options and the scenarios are as for any run."""

    def __init__(self, document: Document, run_bar: RunBar, last: Design | None, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Study")
        self._document, self._run_bar, self._paths = document, run_bar, list[Path]()
        self.files, self.solvers, self.own = QListWidget(), QListWidget(), QCheckBox("The open project too")
        self.files.setSelectionMode(QListWidget.SelectionMode.ExtendedSelection)
        self.own.setEnabled(bool(document.project.jobs))
        self.own.setChecked(self.own.isEnabled() and last is None)
        for name, solver in SOLVERS.items():
            item = QListWidgetItem(f"{solver.title} ({name})", self.solvers)
            item.setData(_DATA, name)
            item.setToolTip(plain_tooltip(solver.summary))
            item.setCheckState(
                _TICKED if name in (last.solvers if last else ("auto", "lft")) else Qt.CheckState.Unchecked
            )
        self.seeds = QSpinBox(minimum=1, maximum=1000, value=len(last.seeds) if last else 1)
        self.aim, self.seconds = QComboBox(), QDoubleSpinBox(minimum=1, maximum=86_400, decimals=0, suffix=" s")
        for name in map(run_bar.aim.itemData, range(run_bar.aim.count())):
            self.aim.addItem(Objective.parse(name).label, name)
        self.aim.setCurrentIndex(self.aim.findData(last.objective if last else run_bar.objective.name))
        self.seconds.setValue((last and last.limits[0]) or run_bar.seconds.value())
        self.seconds.setEnabled(not run_bar.settings.max_steps)
        self.uncertainty = QComboBox(editable=True)
        self.uncertainty.addItems(["", *ranges.EXAMPLES.split()])
        self.uncertainty.setCurrentText(last.uncertainty if last else "")
        self.add, remove = QPushButton("Add files…", autoDefault=False), QPushButton("Remove", autoDefault=False)
        self.total, self.buttons = widgets.label(role="hint", wrap=True), widgets.dialog_buttons(self, "Start")

        grid, below, form = QGridLayout(self), QHBoxLayout(), QFormLayout()
        grid.setHorizontalSpacing(18)
        grid.setRowStretch(1, 1)
        form.setHorizontalSpacing(10)
        below.setSpacing(8)
        for column, (title, listed) in enumerate((("Files", self.files), ("Solvers", self.solvers))):
            listed.setAccessibleName(title)
            grid.addWidget(widgets.label(title, "heading"), 0, column)
            grid.addWidget(listed, 1, column, 1 + 2 * column, 1)
            grid.setColumnStretch(column, 1)
        for part in (self.add, remove, self.own):
            below.addWidget(part)
        form.addRow("Aim for", self.aim)
        form.addRow("Time limit of each run", self.seconds)
        form.addRow("Seeds", self.seeds)
        form.addRow("Ranges for fixed durations", self.uncertainty)
        grid.addLayout(below, 2, 0)
        grid.addLayout(form, 3, 0)
        grid.addWidget(self.total, 4, 0, 1, 2)
        grid.addWidget(self.buttons, 5, 0, 1, 2)
        widgets.fit(self, 900, 600)

        self.seconds.valueChanged.connect(self._refresh)
        self.add.clicked.connect(self._choose_files)
        remove.clicked.connect(self._remove)
        for signal in (
            self.own.toggled,
            self.solvers.itemChanged,
            self.seeds.valueChanged,
            self.uncertainty.editTextChanged,
        ):
            signal.connect(self._refresh)
        self.list_files(each for each in (last.subjects.values() if last else ()) if isinstance(each, Path))

    def inputs(self) -> list[UsedFile]:
        return list(map(UsedFile, self._paths))

    def design(self) -> Design:
        bar, items = self._run_bar, map(self.solvers.item, range(self.solvers.count()))
        subjects: dict[str, Path | Project] = {}
        if self.own.isChecked():
            subjects[f"{self._document.title} (open)"] = self._document.project
        return Design(
            subjects=subjects | dict(zip(self._names(), self._paths, strict=True)),
            solvers=[item.data(_DATA) for item in items if item.checkState() == _TICKED],
            seeds=range(bar.settings.seed, bar.settings.seed + self.seeds.value()),
            objective=self.aim.currentData(),
            scenarios=bar.settings.scenarios,
            limits=bar.limits if bar.settings.max_steps else (self.seconds.value(), None),
            uncertainty=self.uncertainty.currentText().strip(),
            options=bar.settings.options,
        )

    def _names(self) -> list[str]:
        counts = Counter(path.name for path in self._paths)
        return [path.name if counts[path.name] == 1 else str(path) for path in self._paths]

    def list_files(self, paths: Iterable[Path]) -> None:
        self._paths = list(dict.fromkeys(paths))
        self.files.clear()
        self.files.addItems(self._names())
        self._refresh()

    def _choose_files(self) -> None:
        names, _ = QFileDialog.getOpenFileNames(
            self, "Files to study", str(self._paths[-1].parent) if self._paths else ""
        )
        self.list_files([*self._paths, *map(Path, names)])

    def _remove(self) -> None:
        chosen = {index.row() for index in self.files.selectedIndexes()}
        self.list_files(path for row, path in enumerate(self._paths) if row not in chosen)

    def _refresh(self) -> None:
        design = self.design()
        count, (seconds, steps) = len(design.subjects) * len(design.seeds) * len(design.solvers), design.limits
        total = count * (seconds or 0)
        time = f"{total:.0f} s" if total < 120 else f"{total / 60:.0f} min" if total < 7200 else f"{total / 3600:.1f} h"
        limit = f"in at most {time}" if seconds else f"of {steps:,} steps each"
        try:
            if design.uncertainty:
                ranges.parse_rule(design.uncertainty)
            self.total.setText(f"{wording.counted(count, 'run')} {limit}. You can work meanwhile.")
        except InputError as error:
            self.total.setText(wording.sentence(str(error)))
            count = 0
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(count > 0)
