"""Opening the window."""

import gc
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication

from riskplanner.app.shell.faults import Faults
from riskplanner.app.shell.preferences import Preferences
from riskplanner.app.shell.window import MainWindow
from riskplanner.app.widgets.style import apply_style


def open_window(application: QApplication, path: Path | None) -> MainWindow:
    application.setApplicationName("riskplanner")
    application.setDesktopFileName("riskplanner")
    apply_style(application, Preferences().theme)
    window = MainWindow()
    sys.excepthook = Faults(window, window.recovery.keep)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    heartbeat = QTimer(window, interval=250)  # Python sees a signal only while it runs
    heartbeat.timeout.connect(lambda: None)
    heartbeat.start()
    gc.freeze()  # so that no collection has to look through the libraries
    gc.set_threshold(50_000, 1, 50)  # and none comes with each edit of a large project, or has much to look at
    sys.setswitchinterval(2e-4)  # a table takes the GIL for each cell, and must not wait 5 ms each time
    window.show()

    def begin() -> None:
        window.status.compile_kernels()
        if not window.recovery.offer() and path is not None:
            window.files.open(path)

    QTimer.singleShot(0, window, begin)
    return window


def launch(application: QApplication, path: Path | None) -> int:
    _window = open_window(application, path)
    return application.exec()
