"""When Qt cannot load or start, the user is told and the cause is logged."""

import os
import subprocess
import sys

import gui


def test_qt_that_cannot_be_imported(monkeypatch, capsys, user_folder):
    monkeypatch.delitem(sys.modules, "gui.shell.launch", raising=False)
    monkeypatch.setitem(sys.modules, "PySide6.QtWidgets", None)
    assert gui.main() == 1
    assert "The window could not open" in capsys.readouterr().err
    assert "PySide6.QtWidgets" in (user_folder / "log" / "errors.log").read_text(encoding="utf-8")


def test_qt_with_no_platform_plugin(user_folder):
    environment = os.environ | {"QT_QPA_PLATFORM": "absent", "XDG_CONFIG_HOME": str(user_folder)}
    done = subprocess.run(
        [sys.executable, "-m", "gui"], env=environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 1
    assert "errors.log" in done.stderr
    assert '"absent"' in (user_folder / "log" / "errors.log").read_text(encoding="utf-8")
