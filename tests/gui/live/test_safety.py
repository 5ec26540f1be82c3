import shutil
import sys
import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog

from daq.results import load_results
from daq.session import DriveState
from daq.stream import Event, EventKind
from drivers.readings import DriverError, Problem
from gui.common import dialogs
from gui.live.sounds import Cue
from gui.shell import launch
from tests.daq.rigs import CONTROLLED, DEMO
from tests.gui.actions import buttons, click
from tests.gui.layout_checks import SMALL_SCREEN, layout_faults

removable_folder = pytest.mark.skipif(
    sys.platform == "win32", reason="Windows cannot remove a folder while it is being written"
)


@pytest.fixture
def rig(operator, answers):
    """Armed, and running."""
    operator.start(CONTROLLED)
    operator.wait(1)
    answers.press("Start the motor")
    operator.click("Arm the drive")
    operator.wait(8)
    assert operator.view.drive is DriveState.ARMED and operator.page.session.simulation.rig.running
    return operator.page.session.simulation.rig


def test_a_stray_enter_does_not_start_the_motor(operator, answers):
    operator.start(CONTROLLED)
    operator.wait(1)
    answers.act(lambda dialog: QTest.keyClick(dialog, Qt.Key.Key_Return))
    operator.click("Arm the drive")
    operator.wait(8)
    assert "The motor will START" in answers.seen[0]
    assert "keeps running if these readings are lost: Flow" in answers.seen[0]
    assert not operator.page.session.simulation.rig.running


def test_a_test_that_only_guides_shows_no_stop(operator):
    operator.start()
    operator.wait(1)
    assert not buttons(operator.window, "■ STOP")


@pytest.mark.parametrize("how", ["Esc", "button"])
def test_stop_works_with_the_drive_disarmed(operator, how):
    operator.start(CONTROLLED)
    rig = operator.page.session.simulation.rig
    rig.running = True
    operator.wait(1)
    if how == "Esc":
        QTest.keyClick(operator.window, Qt.Key.Key_Escape)
    else:
        operator.click("■ STOP")
    operator.wait(1)
    assert not rig.running


def test_logging_off_stops_the_motor_and_saves_without_asking(operator, answers, rig, monkeypatch):
    exits, asked = [], len(answers.seen)
    monkeypatch.setattr(launch.QCoreApplication, "exit", exits.append)
    launch.end_test_for_log_off(operator.window)
    assert not rig.running and load_results(operator.path).ending == "interrupted"
    assert exits == [0] and len(answers.seen) == asked


def test_stop_is_on_every_page(operator, rig):
    operator.click("Results")
    operator.click("■ STOP")
    operator.wait(30)
    assert not rig.running and operator.view.drive is DriveState.DISARMED


def test_stop_does_not_wait_for_a_busy_session(operator, rig):
    session, free = operator.page.session, threading.Event()
    operator.page.conductor.worker.call(lambda _session: free.wait(60))
    click(operator.window, "■ STOP")
    session._drive.orders.serve(session.simulation.drive)
    running = rig.running
    free.set()
    assert not running


@pytest.mark.parametrize("how", ["Esc", "button"])
def test_stop_works_over_a_dialog(operator, rig, how):
    dialog = QDialog(operator.window, modal=True)
    dialog.show()
    operator.settle()
    twin = operator.page.stop.twin
    assert twin.isVisible() and twin.parent() is QApplication.activeModalWidget()
    if how == "Esc":
        QTest.keyClick(dialog, Qt.Key.Key_Escape)
    else:
        # Through the window system, which is what a modal dialog blocks.
        QTest.mouseClick(twin.windowHandle(), Qt.MouseButton.LeftButton)
    operator.wait(2)
    dialog.close()
    assert not rig.running


def test_the_screens_timer_keeps_the_drive_alive(operator, rig):
    for _second in range(5):
        operator.on_rig(lambda session: session.clock.sleep(1))
    assert rig.running


def test_closing_asks_first_then_stops_the_motor(operator, answers, rig):
    answers.press("Cancel")
    assert not operator.window.close()
    assert "The motor will be stopped." in answers.seen[-1] and rig.running
    answers.press("End the test")
    operator.window.close()
    operator.until(lambda: not operator.window.isVisible())
    assert not rig.running and load_results(operator.path).ending == "stopped"


def test_finishing_with_steps_left_stops_the_motor(operator, answers, rig):
    operator.take_point()
    answers.press("Finish with these points")
    operator.click("End the test")
    assert "The motor will be stopped." in answers.seen[-1]
    assert not rig.running and load_results(operator.path).ending == "completed"


def test_an_unconfirmed_stop_is_loud_even_when_closing(operator, answers, rig):
    def unplugged():
        raise DriverError(Problem.SILENCE)

    drive = operator.page.session.simulation.drive
    drive.stop = drive.status = unplugged
    operator.click("■ STOP")
    operator.wait(5)
    assert "STOP NOT CONFIRMED" in operator.words and Cue.ALARM in operator.heard
    answers.press("End the test")
    answers.press("OK")
    operator.window.close()
    operator.until(lambda: not operator.window.isVisible())
    assert "STOP NOT CONFIRMED" in answers.seen[-1]


def test_a_motor_left_running_is_not_forgotten_when_the_test_ends(operator, answers):
    operator.start()
    alarm = Event(0.0, EventKind.ALARM, {"code": "left_running", "instrument": "drive"})
    operator.on_rig(lambda session: session._publish(alarm))
    answers.press("End the test")
    answers.press("OK")
    operator.window.close()
    operator.until(lambda: not operator.window.isVisible())
    assert "THE MOTOR IS RUNNING" in answers.seen[-1]


def test_an_alarm_shows_on_every_page(operator):
    source = 'source = "discharge.pressure"'
    operator.start(DEMO.replace(source, f'{source}\nhigh = "1 bar"'))
    operator.click("Results")
    operator.reach_step()
    operator.wait(30, lambda view: view.alarms)
    assert "Discharge pressure is above its limit" in operator.words
    assert "Saving automatically" in operator.words
    operator.click("Test")
    assert layout_faults(operator.window, SMALL_SCREEN) == []


@removable_folder
def test_a_lost_folder_offers_another(operator, answers, tmp_path):
    operator.path = tmp_path / "stick" / "run.h5"
    operator.start()
    operator.take_point()
    shutil.rmtree(operator.path.parent)
    operator.until(lambda: operator.wait(0.5, lambda view: view.alarms))
    answers.path(tmp_path / "safe.h5")
    operator.click("Save in another folder")
    operator.take_point()
    assert "ALARM" not in operator.words
    answers.press("End the test")
    operator.click("End the test")
    assert len(load_results(tmp_path / "safe.h5").points) == 2


@removable_folder
def test_a_failed_close_offers_another_folder(operator, answers, tmp_path):
    operator.path = tmp_path / "stick" / "run.h5"
    operator.start()
    operator.take_point()
    shutil.rmtree(operator.path.parent)
    operator.path.parent.write_text("a file where the folder was", encoding="utf-8")
    answers.press("End the test")
    answers.press("Cancel")
    operator.click("End the test")
    assert "not saved yet" in operator.words
    answers.press("Save in another folder")
    answers.path(tmp_path / "safe.h5")
    operator.click("Finish")
    assert len(load_results(tmp_path / "safe.h5").points) == 1
    assert operator.window.page == "results"


def test_a_failure_of_the_session_is_shown_and_the_run_kept(operator):
    operator.start()
    operator.take_point()
    operator.page.conductor.each_tick = lambda: 1 / 0
    operator.until(lambda: operator.window.page == "results")
    assert "The recording has stopped" in operator.words
    results = load_results(operator.path)
    assert (results.ending, len(results.points)) == ("error", 1)


@pytest.mark.parametrize("command", ["Note", "Add a point"])
def test_a_failure_of_the_session_ends_a_question_quietly(operator, monkeypatch, command):
    def fail_meanwhile(dialog):
        operator.page.conductor.each_tick = lambda: 1 / 0
        return dialog.exec()

    operator.start()
    operator.take_point()
    monkeypatch.setattr(dialogs, "_wait_for", fail_meanwhile)
    buttons(operator.window, command)[0].click()
    operator.until(lambda: operator.window.page == "results")
    assert "The recording has stopped" in operator.words
