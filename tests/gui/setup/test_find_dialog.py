"""“Find instruments”, on a simulated serial line."""

import threading
import time

import pytest
from PySide6.QtWidgets import QCheckBox, QLabel

from daq.forms import port_search
from daq.stream.wording import describe_problem
from drivers.readings import Problem
from gui.common import dialogs
from tests.daq.forms.searched_line import searched_line
from tests.drivers.cases import case
from tests.drivers.peers import Case
from tests.drivers.search.bus import other_than_reads
from tests.gui.setup.forms import go, press, retype, section, tick


@pytest.fixture
def bus(monkeypatch):
    made, watch = searched_line(monkeypatch), port_search.watch

    def at_a_walk(link, findings, note, cancelled):
        # Simulated seconds cost nothing, so the rounds would take a whole core.
        return watch(
            link, findings, lambda f: (note(f), time.sleep(0.01)), cancelled, lambda: made.now
        )

    monkeypatch.setattr(port_search, "watch", at_a_walk)
    return made


@pytest.fixture
def in_dialog(page, monkeypatch, finish_tasks):
    """Call it with what the user does in the dialog; it gives the bench afterwards."""

    def use(act):
        def wait_for(dialog):
            dialog.show()
            retype(dialog.port.chooser.lineEdit(), "COM7")
            try:
                act(dialog)
            except BaseException:
                dialog.reject()
                raise
            finish_tasks()
            assert not dialog.isVisible()
            return dialog.result()

        monkeypatch.setattr(dialogs, "_wait_for", wait_for)
        go(page, "Instruments")
        press(page, "Find instruments…")
        return section(page).draft

    return use


def text_of(dialog):
    return "\n".join(each.text() for each in dialog.findChildren(QLabel))


def shown(qtbot, dialog, text):
    qtbot.waitUntil(lambda: text in text_of(dialog), timeout=60_000)


def test_readings_stay_live_until_a_motor_runs_on_a_serial_command(bus, in_dialog, qtbot):
    drive = bus.add(Case("cfw500", {"voltage": 0.0}))

    def act(dialog):
        press(dialog, "Start searching")
        shown(qtbot, dialog, "The readings are being updated.")
        bus.mocks.clear()
        shown(qtbot, dialog, describe_problem(Problem.SILENCE))
        drive.parameters |= {682: 0x17, 314: 0}
        drive.running = True
        bus.mocks.append(drive)
        shown(qtbot, dialog, "The readings are not being updated.")
        assert "THE MOTOR IS RUNNING" in text_of(dialog) and not bus.is_open
        press(dialog, "Close")

    in_dialog(act)
    assert not other_than_reads(bus.sent)


def test_what_is_found_is_added_and_a_look_alike_must_be_chosen(bus, in_dialog, qtbot):
    bus.add(case("ifc300-example1"))
    bus.add(Case("cfw500", {"voltage": 0.0}), address=2)

    def act(dialog):
        assert "running a machine" in text_of(dialog)
        press(dialog, "Start searching")
        shown(qtbot, dialog, "2 instruments found.")
        assert "0.2500 m³/s" in text_of(dialog)
        assert not any(box.isChecked() for box in dialog.findChildren(QCheckBox))
        tick(dialog, "Perhaps: KROHNE IFC 100")
        tick(dialog, "Perhaps: KROHNE IFC 300")
        press(dialog, "Add to the bench")

    bench = in_dialog(act)
    keys = {"driver": "ifc300", "port": "COM7", "baud": 19200, "parity": "even", "address": 1}
    assert bench.get(("instruments",)) == {"ifc300": keys}
    assert bench.get(("channels", "flow", "source")) == "ifc300.flow"
    assert not bus.is_open


def test_closing_stops_the_search_and_frees_the_port(bus, in_dialog, finish_tasks):
    closed, read = threading.Event(), bus._read
    bus._read = lambda wait: closed.wait(60) and read(wait)

    def act(dialog):
        press(dialog, "Start searching")
        press(dialog, "Close")
        closed.set()
        finish_tasks()

    assert not in_dialog(act).names(("instruments",))
    assert (bus.is_open, bus.sent) == (False, [])


def test_a_bad_address_is_refused_in_the_dialog(bus, in_dialog):
    def act(dialog):
        retype(dialog.addresses, "300")
        press(dialog, "Start searching")
        assert "from 1 to 255" in text_of(dialog)
        press(dialog, "Close")

    in_dialog(act)
    assert bus.opened == 0
