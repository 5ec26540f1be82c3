"""The terminal and the motor: the end of input, blocked printing, and a motor left running."""

import io
import os
import signal
import sys
import threading
from contextlib import contextmanager

import pytest

from daq.bench import load_bench
from daq.cli import main
from daq.cli.console import closing_handler
from daq.cli.dialogue import Dialogue
from daq.cli.terminal_test import conduct
from daq.errors import InputError
from daq.session import DriveState, SessionThread, start_session
from drivers.sim.wire import Fault, serve
from tests.daq.rigs import CONTROLLED, DEMO, begin, eventually, wait
from tests.drivers.peers import Case

DRIVE_ONLY = """
[instruments.drive]
driver = "{driver}"
port = "{port}"
timeout = "20 s"
[channels.current]
source = "drive.current"
"""


class SelectedConsole(io.StringIO):
    """As a Windows console in which text is selected: a write waits until it is released."""

    def __init__(self):
        super().__init__()
        self.released = threading.Event()

    def write(self, text):
        self.released.wait(120)
        return super().write(text)


@contextmanager
def armed_terminal(path, monkeypatch):
    """Yields the keyboard's end of standard input, and the rig. Nothing printed gets through."""
    session, console = begin(path, CONTROLLED), SelectedConsole()
    wait(session, 1)
    session.arm_drive()
    wait(session, 3)
    assert session.simulation.rig.running
    reading, writing = os.pipe()
    with os.fdopen(reading, "rb") as stdin, os.fdopen(writing, "wb", buffering=0) as keys:
        monkeypatch.setattr(sys, "stdin", stdin)
        monkeypatch.setattr(sys, "stderr", console)
        signals = []
        terminal = threading.Thread(target=conduct, args=(session, signals), daemon=True)
        terminal.start()
        try:
            yield keys, session
        finally:
            signals.append(signal.SIGINT)
            console.released.set()
            terminal.join()


def test_the_end_of_input_stops_the_motor_and_saves(tmp_path, monkeypatch):
    with armed_terminal(tmp_path / "run.h5", monkeypatch) as (keys, session):
        keys.write(b"\n")  # a capture that waits for its moment must not hide the end
        keys.close()
        eventually(lambda: session.closed and session.view.drive is DriveState.DISARMED, 20)
        assert not session.simulation.rig.running
        assert "input_ended" in [event.data.get("why") for event in session.view.events]


def test_blocked_printing_holds_up_neither_commands_nor_stop(tmp_path, monkeypatch):
    with armed_terminal(tmp_path / "run.h5", monkeypatch) as (keys, session):
        keys.write(b"help\nnote heard\n")
        eventually(lambda: session.view.events[-1].data.get("text") == "heard", 20)
        keys.write(b"\nPARAR\n")
        eventually(lambda: session._drive.orders.is_stopping, 20)


def test_stop_answers_when_it_cannot_act(tmp_path, capsys):
    thread = SessionThread(begin(tmp_path / "run.h5", DEMO))
    Dialogue(thread).hear("stop")
    thread.end()
    assert "cannot stop the motor" in capsys.readouterr().err


def test_a_command_that_races_with_the_end_is_answered(tmp_path):
    thread = SessionThread(begin(tmp_path / "run.h5", DEMO))
    ender, put = threading.Thread(target=thread.end), thread._commands.put

    def put_late(item):
        ender.start()
        ender.join(0.5)
        put(item)

    thread._commands.put = put_late
    assert thread.call(lambda session: 7).result(20) == 7
    ender.join()
    with pytest.raises(InputError, match="has ended"):
        thread.call(lambda session: 7).result(0)


def test_closing_the_windows_console_waits_for_the_program():
    caught, finished = [], threading.Event()
    handle = closing_handler(caught, finished)
    assert not handle(0) and not caught  # Ctrl-C is left to Python
    closing = threading.Thread(target=handle, args=(2,), daemon=True)
    closing.start()
    eventually(lambda: caught)
    closing.join(0.05)
    assert closing.is_alive()
    finished.set()
    closing.join()


@pytest.fixture
def drive(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with serve([Case("cfw300", {}).mocked()]) as server:
        text = DRIVE_ONLY.format(driver="cfw300", port=server.port)
        (tmp_path / "bench.toml").write_text(text, encoding="utf-8")
        yield server.mocks[0]


def test_check_reports_a_motor_left_running_and_writes_nothing(drive, capsys):
    drive.parameters |= {682: 0x17, 314: 0}
    drive.running = True
    assert main(["check", "bench.toml", "--duration", "60"]) == 1
    assert "THE MOTOR IS RUNNING" in capsys.readouterr().err
    assert not drive.writes


def test_a_recording_ends_by_saying_that_the_motor_still_runs(drive, tmp_path, capsys):
    drive.parameters |= {682: 0x17, 314: 0}
    drive.running = True
    session = start_session(load_bench("bench.toml"), None, tmp_path / "run.h5")
    eventually(lambda: session.tick() or session.left_running)
    conduct(session, [signal.SIGINT])
    assert "THE MOTOR IS RUNNING" in capsys.readouterr().err.partition("Saved")[2]
    assert not drive.writes


def test_a_recording_with_no_valid_sample_fails(drive, capsys):
    drive.inject(Fault.EXCEPTION)
    assert main(["record", "bench.toml", "--out", "run.h5", "--duration", "0.3"]) == 1
    assert "No valid sample" in capsys.readouterr().err
