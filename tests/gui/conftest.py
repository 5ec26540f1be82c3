import gc
import os
import sys
from pathlib import Path

import platformdirs
import pytest
from PySide6.QtCore import QEvent
from PySide6.QtGui import QFont, QFontDatabase
from PySide6.QtWidgets import QApplication

from gui.common import dialogs, tasks
from gui.common.preferences import Preferences
from gui.common.theme import apply_theme
from gui.live import recording_page, replay_page, sounds
from tests.gui.actions import Answers
from tests.gui.operating import Operator

if sys.platform == "win32":
    # Offscreen on Windows, Qt finds no font by itself, and measures every letter as a box.
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))


@pytest.fixture(scope="session", autouse=True)
def windows_font(qapp):
    """Measure layouts in Windows' own font, where it is installed."""
    if sys.platform == "win32" and QFontDatabase.hasFamily("Segoe UI"):
        qapp.setFont(QFont("Segoe UI", 9))


@pytest.fixture(autouse=True)
def garbage(qapp):
    """As in the program, only the window's thread collects it: Qt may crash if another does."""
    gc.disable()
    yield
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(0)
    gc.enable()


@pytest.fixture(autouse=True)
def user_folder(tmp_path_factory, monkeypatch):
    """Settings, logs and documents go here, never to the real user's folders."""
    home = tmp_path_factory.mktemp("home")
    for kind in ("config", "log", "data", "cache", "documents"):
        path = home / kind
        monkeypatch.setattr(platformdirs, f"user_{kind}_path", lambda *a, p=path, **k: p)
        monkeypatch.setattr(platformdirs, f"user_{kind}_dir", lambda *a, p=path, **k: str(p))
    monkeypatch.setenv("PUMPBENCH_LOG_DIR", str(home / "log"))
    return home


@pytest.fixture(autouse=True)
def answers(qtbot, monkeypatch, user_folder):
    """Queue replies to dialogs here. A dialog that nobody expected fails the test."""
    apply_theme("light")
    replies = Answers()
    monkeypatch.setattr(dialogs, "_wait_for", replies.wait_for)
    monkeypatch.setattr(dialogs, "_choose_path", replies.choose_path)
    yield replies
    qtbot.waitUntil(lambda: not tasks.busy(), timeout=60_000)
    assert not replies.unexpected


@pytest.fixture
def preferences(user_folder):
    return Preferences()


@pytest.fixture
def finish_tasks(qtbot):
    """Call it to wait until all background work has called back."""
    return lambda: qtbot.waitUntil(lambda: not tasks.busy(), timeout=60_000)


@pytest.fixture
def operator(qtbot, preferences, tmp_path, monkeypatch):
    """The whole window, on a clock that moves only when the test says."""
    # The operator asks for each frame that is looked at; forty more a second would only burn time.
    for page in (recording_page, replay_page):
        monkeypatch.setattr(page, "FRAME_MS", 250)
    person = Operator(preferences, tmp_path / "run.h5")
    monkeypatch.setattr(sounds, "play", person.heard.append)
    yield person
    person.leave()
