"""Where riskplanner keeps copies of unsaved work, unfinished studies and its log."""

import os
from pathlib import Path

from platformdirs import user_state_path


def _home() -> Path:
    return Path(os.environ.get("RISKPLANNER_HOME") or user_state_path("riskplanner", appauthor=False))


def recovery() -> Path:
    return _home() / "recovery"


def studies() -> Path:
    return _home() / "studies"


def log() -> Path:
    return _home() / "riskplanner.log"
