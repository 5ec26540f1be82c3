"""From the command line to the window, and a clean end whatever closes it."""

import argparse
import os
import signal
import sys
import time
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QCoreApplication, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from daq.i18n import _, set_language
from gui.common import tasks
from gui.common.preferences import Preferences
from gui.failure import report_failure
from gui.shell.threads import share_interpreter
from gui.shell.window import MainWindow


def launch(arguments: Sequence[str] | None = None) -> int:
    preferences = Preferences()
    set_language(preferences.language)
    options = _parser().parse_args(arguments)
    app = QApplication.instance() or _start_qt()
    share_interpreter(app)
    window = MainWindow(preferences)
    sys.excepthook = lambda _kind, error, _traceback: window.notices.report(error)
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_details: app.exit(1))
    if isinstance(app, QApplication):
        app.commitDataRequest.connect(lambda _manager: end_test_for_log_off(window))
    window.show_fitted()
    if options.demo:
        window.flows.start_demo()
    elif options.file:
        window.flows.open_path(options.file)
    try:
        return app.exec()
    finally:
        window.shut_down()
        tasks.cancel_all()
        while tasks.busy():
            app.processEvents()
            time.sleep(0.01)


def end_test_for_log_off(window: MainWindow) -> None:
    """Stop the drive and save, without asking: the system may end the program once this returns."""
    if window.test:
        window.shut_down()
        QCoreApplication.exit(0)


def _start_qt() -> QCoreApplication:
    """With no screen or no platform plugin Qt raises nothing: it prints why, and aborts."""
    complaints: list[str] = []

    def hear(kind: QtMsgType, _context: object, message: str) -> None:
        complaints.append(message.strip())
        if kind == QtMsgType.QtFatalMsg:
            report_failure(RuntimeError("\n".join(complaints)))
            os._exit(1)

    before = qInstallMessageHandler(hear)
    try:
        return QApplication(["pumpbench"])
    finally:
        qInstallMessageHandler(before)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="pumpbench-gui", description=_("Guided pump tests"))
    either = parser.add_mutually_exclusive_group()
    either.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help=_("a bench, a run or a table")
    )
    either.add_argument("--demo", action="store_true", help=_("start a simulated test"))
    return parser
