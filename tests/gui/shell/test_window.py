import shutil
import subprocess
import sys

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from daq.examples import example_folder
from daq.procedure import Phase
from daq.results import load_results
from daq.session import Autopilot
from gui.common.theme import theme
from tests.daq.rigs import CONTROLLED, begin, take_point, typed
from tests.gui.actions import buttons, click
from tests.gui.layout_checks import SMALL_SCREEN, layout_faults


@pytest.fixture
def interrupted(tmp_path):
    """A copy of a run's folder made in mid-test, which is what a crash leaves."""
    with begin(tmp_path / "live" / "run.h5") as session:
        take_point(session)
        ignored = shutil.ignore_patterns("*.lock")
        shutil.copytree(tmp_path / "live", tmp_path / "crashed", ignore=ignored)
    return tmp_path / "crashed" / "run.h5"


def list_recent(operator, *paths):
    for path in paths:
        operator.window.preferences.remember(path)
    operator.window.start.recent.refresh()
    operator.settle()


def test_the_start_page_needs_no_heavy_library():
    heavy = "{'numpy', 'pyqtgraph', 'h5py', 'pydantic', 'scipy', 'pandas'}"
    code = f"import sys, gui.shell.launch; print({heavy} & set(sys.modules))"
    found = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert found.stdout.strip() == "set()"


def test_the_demo_runs_itself_until_a_control_is_touched(operator):
    click(operator.window, "Try the demo")
    operator.click("Try the demo")
    while not operator.view.points:
        assert operator.view.time < 300
        operator.wait(3)
    simulator = operator.page.simulator
    assert simulator.autopilot.isChecked() and len(operator.window.preferences.recent) == 1
    QTest.keyClick(simulator.sliders["frequency"], Qt.Key.Key_PageDown)
    operator.settle()
    assert not simulator.autopilot.isChecked()
    assert operator.page.session.simulation.rig.frequency == 59


def test_an_interrupted_run_resumes_at_its_next_step(operator, interrupted):
    list_recent(operator, interrupted)
    assert "Interrupted" in operator.words and "KSB ETA 65-20" in operator.words
    operator.clock_start = 1000
    operator.click("Recover and resume")
    assert "The run was recovered" in operator.words and operator.view.prompt.step_index == 1
    operator.take_point()
    operator.take_point()
    operator.click("Finish")
    results = load_results(interrupted)
    assert (results.ending, len(results.points)) == ("completed", 3)
    operator.click("Start")
    assert "Completed" in operator.words and not buttons(operator.window, "Resume")


def test_opening_an_interrupted_run_offers_recovery(operator, answers, interrupted):
    answers.path(interrupted)
    answers.press("Only recover")
    operator.click("Open a run")
    assert len(operator.window.replay.replay.results.points) == 1


def test_a_missing_or_foreign_file_is_explained(operator, answers, tmp_path):
    list_recent(operator, tmp_path / "gone.h5")
    assert "Unavailable" in operator.words
    operator.click("Forget")
    assert "will be listed here" in operator.words
    (tmp_path / "other.h5").write_bytes(b"not a run")
    answers.path(tmp_path / "other.h5")
    answers.press("OK")
    operator.click("Open a run")
    assert "other.h5" in answers.seen[0] and "unexpected" not in answers.seen[0].lower()


def test_a_bench_opens_in_the_forms(operator, answers):
    answers.path(example_folder("demo") / "bench.toml")
    operator.click("Open a bench")
    assert operator.window.page == "setup"


def test_preferences_apply_at_once(operator, answers):
    def choose(dialog):
        dialog.language.setCurrentText("Português (Brasil)")
        dialog.theme.setCurrentText("Dark")
        dialog.units["Pressure"].setCurrentText("mca")
        click(dialog, "OK")

    answers.act(choose)
    operator.click("Preferences")
    assert "Ensaios guiados" in operator.words and theme().dark
    assert operator.window.preferences.units.unit("suction_pressure").symbol == "mca"


def test_a_new_language_waits_for_the_end_of_the_test(operator, answers, preferences):
    operator.start()
    preferences.language = "pt_BR"
    operator.wait(1)
    assert "Start the pump." in operator.words
    answers.press("End the test")
    operator.click("End the test")
    assert buttons(operator.window, "Reproduzir")


def test_an_error_in_a_view_is_logged_once_and_recording_goes_on(
    operator, monkeypatch, user_folder
):
    operator.start()
    page, frames = operator.page, []

    def report(_kind, error, _traceback):
        frames.append(error)
        operator.window.notices.report(error)

    with monkeypatch.context() as patch:
        patch.setattr(sys, "excepthook", report)
        patch.setattr(page.dashboard, "show_view", lambda view: 1 / 0)
        operator.until(lambda: len(frames) > 2)
    assert operator.words.count("ZeroDivisionError") == 1
    log = (user_folder / "log" / "errors.log").read_text(encoding="utf-8")
    assert log.count("Traceback") == 1
    operator.take_point()


def test_a_forced_end_closes_the_run(operator):
    operator.start()
    operator.take_point()
    operator.window.shut_down()
    assert [path.name for path in operator.path.parent.iterdir()] == ["run.h5"]
    assert load_results(operator.path).ending == "interrupted"


@pytest.mark.parametrize("language", ["en", "pt_BR"])
def test_every_screen_fits_a_small_display(operator, answers, preferences, interrupted, language):
    preferences.language = language
    list_recent(operator, interrupted, interrupted.with_name("a long name " * 12))
    window = operator.window
    assert layout_faults(window, SMALL_SCREEN) == []
    operator.start(typed(typed(CONTROLLED, "voltage", "V"), "active_power", "kW"))
    operator.wait(1)
    assert layout_faults(window, SMALL_SCREEN) == []
    operator.on_rig(lambda session: session.arm_drive())
    operator.on_rig(lambda s: s.simulation.set_valves(s.procedure.prompt.step))
    operator.wait(25)
    operator.on_rig(lambda s: s.simulation.set_valves(s.procedure.prompt.step))
    operator.wait_for(Phase.TYPING)
    operator.type("38000")
    assert layout_faults(window, SMALL_SCREEN) == []
    operator.on_rig(lambda session: Autopilot(session).run())
    for index in range(operator.page.dashboard.tabs.count()):
        operator.page.dashboard.tabs.setCurrentIndex(index)
        operator.settle()
        assert layout_faults(window, SMALL_SCREEN) == []
    operator.page.finish()
    operator.settle()
    window.go_to("replay")
    operator.settle()
    assert len(window.replay.dashboard.curves.plots) == 3
    assert layout_faults(window, SMALL_SCREEN) == []
