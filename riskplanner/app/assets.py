"""The icons and example projects that ship with the program."""

from pathlib import Path

import qtawesome
from PySide6.QtGui import QColor, QIcon

from riskplanner.charts import theme

_PACKAGE = Path(__file__).resolve().parent.parent
# Inside the package in a wheel, beside it in a checkout.
_RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"


def examples() -> list[Path]:
    return sorted((_RESOURCES / "examples").glob("*.riskplan"), reverse=True)


def program_icon() -> QIcon:
    return QIcon(str(_RESOURCES / "icons" / "riskplanner.svg"))


def icon(name: str, colour: QColor = theme.MUTED) -> QIcon:
    """One of the Material Design icons."""
    made: QIcon = qtawesome.icon(f"mdi6.{name}", color=colour, color_disabled=theme.FAINT)
    return made
