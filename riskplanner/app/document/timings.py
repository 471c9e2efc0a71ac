"""The open project's early and late dates, worked out once for the table, the chart and the filter."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from riskplanner.app.workers.background import Inquiries
from riskplanner.model.project.project import Project
from riskplanner.model.time.driving import Driving, early_driving
from riskplanner.model.time.floats import Timing, timings_of
from riskplanner.model.validation.errors import InputError

_Worked = tuple[dict[str, Timing], Driving]
_NOTHING: _Worked = ({}, Driving((), 0))


def _work_out(project: Project) -> _Worked:
    try:
        return timings_of(project), early_driving(project)
    except InputError:  # a run says why
        return _NOTHING


class Timings(QObject):
    """`known` and `driving` are for `project`. A large one lags behind an edit until a helper has done."""

    changed = Signal()

    def __init__(self, inquiries: Inquiries, parent: QObject) -> None:
        super().__init__(parent)
        self.known, self.driving = _NOTHING
        self.project = self._latest = Project(jobs=())
        self._inquiries, self._timer = inquiries, QTimer(self, interval=150, singleShot=True)
        self._timer.timeout.connect(self._ask)

    @property
    def lags(self) -> bool:
        return self.project is not self._latest

    def forget(self) -> None:
        (self.known, self.driving), self.project = _NOTHING, Project(jobs=())

    def follow(self, project: Project, *, at_once: bool) -> None:
        """It emits nothing: whoever shows the new project takes what is `known` by then."""
        self._inquiries.drop("dates")
        self._timer.stop()
        self._latest = project
        if self.lags and at_once:
            (self.known, self.driving), self.project = _work_out(project), project
        elif self.lags:
            self._timer.start()

    def _ask(self) -> None:
        self._inquiries.ask("dates", partial(_work_out, self._latest), self._take)

    def _take(self, worked: _Worked | None, _failure: str | None) -> None:
        (self.known, self.driving), self.project = worked or _NOTHING, self._latest
        self.changed.emit()
