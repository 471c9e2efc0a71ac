"""What the window remembers from one start to the next."""

from pathlib import Path
from typing import get_args

from PySide6.QtCore import QByteArray, QLocale, QSettings

from riskplanner.reports.report_options import Paper, TextSize

_MOST_RECENT = 8
_WITH_LETTER = (QLocale.Country.UnitedStates, QLocale.Country.Canada, QLocale.Country.Mexico)


class Preferences:
    def __init__(self) -> None:
        self._settings = QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "riskplanner", "riskplanner")

    def keep(self, key: str, value: str | QByteArray) -> None:
        self._settings.setValue(key, value)

    def layout(self, key: str) -> QByteArray:
        stored = self._settings.value(key)
        return stored if isinstance(stored, QByteArray) else QByteArray()

    @property
    def theme(self) -> str:
        return str(self._settings.value("theme", "system"))

    @property
    def paper(self) -> Paper:
        """Letter where it is usual, until the planner chooses."""
        usual = "letter" if QLocale().territory() in _WITH_LETTER else "a4"
        return "letter" if self._settings.value("paper", usual) == "letter" else "a4"

    @property
    def columns(self) -> list[str]:
        """Of the job table; none until the planner chooses."""
        return str(self._settings.value("columns", "")).splitlines()

    @property
    def text_size(self) -> TextSize:
        """Of reports."""
        return next((size for size in get_args(TextSize) if size == self._settings.value("text-size")), "normal")

    @property
    def folder(self) -> Path:
        return Path(str(self._settings.value("folder", str(Path.home()))))

    def recent(self) -> list[Path]:
        stored = self._settings.value("recent", [], list)
        return [Path(name) for name in stored if Path(name).is_file()] if isinstance(stored, list) else []

    def add_recent(self, path: Path) -> None:
        paths = dict.fromkeys([path.resolve(), *self.recent()])
        self._settings.setValue("recent", [str(each) for each in paths][:_MOST_RECENT])
        self.keep("folder", str(path.resolve().parent))
