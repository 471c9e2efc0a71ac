"""Opening the window."""

import logging
import signal
import sys
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from riskplanner.app import widgets
from riskplanner.app.style import apply_style
from riskplanner.app.window import MainWindow
from riskplanner.study import precompile


def launch(application: QApplication, path: Path | None) -> int:
    apply_style(application)
    window = MainWindow()
    telling = False

    def tell(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        nonlocal telling
        logging.getLogger(__name__).error("unexpected error", exc_info=(kind, error, trace))
        if not telling:  # a fault in painting would come again behind its own message
            telling = True
            widgets.ask(window, f"Something went wrong, but your project is still here.\n\n{kind.__name__}: {error}")
            telling = False

    sys.excepthook = tell
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    heartbeat = QTimer(window, interval=250)  # Python sees a signal only while it runs
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    window.show()
    window.runs.compiler.prepare(precompile.USUAL)
    if path is not None:
        QTimer.singleShot(0, lambda: window.files.open(path))
    return application.exec()
