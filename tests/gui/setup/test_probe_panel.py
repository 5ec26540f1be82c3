import re
import tomllib

import pytest
from PySide6.QtCore import QPoint

from daq.acquisition.diagnosis import Diagnosis
from daq.bench import parse_bench
from daq.bench.display_checks import standing_checks
from daq.examples import example_folder
from daq.forms.probing import Probe
from daq.simulation import Simulation
from daq.simulation.serving import ServedBench
from daq.stream import ManualClock
from drivers.readings import Problem
from gui.setup.display_row import DisplayRow
from gui.setup.probe_panel import ProbePanel
from tests.gui.actions import words
from tests.gui.layout_checks import layout_faults
from tests.gui.setup.forms import add, choose, fill, go, press, retype, section, tick

RIG = """
[instruments.gauge]
driver = "keller30"
port = "COM1"
[channels.discharge_pressure]
source = "gauge.pressure"
[simulation.meters.discharge_pressure]
offset = "{offset}"
noise = 0
"""


@pytest.fixture
def gauge(page):
    """Serves a transmitter that is open to the air, and sets it up through the forms."""
    served = []

    def connect(offset):
        bench = parse_bench(RIG.format(offset=offset))
        simulation = Simulation(bench, clock := ManualClock())
        simulation.rig.vented = True
        clock.sleep(60)
        served.append(ServedBench(bench, simulation))
        go(page, "Instruments")
        add(page, "Keller")
        fill(page, "Port", tomllib.loads(served[0].bench_text())["instruments"]["gauge"]["port"])
        fill(page, "Read every", "0,05")
        return served[0]

    yield connect
    page.hide()
    served[0].close()


def add_channel(page):
    go(page, "Channels")
    add(page, "Discharge pressure")
    choose(page, "Comes from", "Keller Series 30: Pressure")


def shown(page, qtbot, pattern):
    qtbot.waitUntil(lambda: bool(re.search(pattern, words(page))), timeout=30_000)
    return re.search(pattern, words(page))


def test_an_instrument_and_a_channel_are_read_and_zeroed(page, gauge, qtbot, answers, start):
    gauge("3 kPa")
    press(page, "Test it")
    assert float(shown(page, qtbot, r"✓ Pressure: (\S+) bar")[1]) == pytest.approx(0.03, abs=1e-3)
    add_channel(page)
    press(page, "Test it")
    reading = r"✓ Discharge pressure: (\S+) kPa"
    assert float(shown(page, qtbot, reading)[1]) == pytest.approx(3, abs=0.1)
    page.editing.bench.set(("channels", "discharge_pressure", "zero"), "1 kPa")
    answers.press("Take the zero")
    press(page, "Zero now")
    qtbot.waitUntil(lambda: '"1 kPa"' not in page.editing.bench.text, timeout=30_000)
    press(page, "Test it")
    assert float(shown(page, qtbot, reading)[1]) == pytest.approx(0, abs=0.1)
    assert start().bench.channels["discharge_pressure"].zero == pytest.approx(3000, abs=100)


def test_a_pressure_is_not_taken_for_a_zero(page, gauge, qtbot, answers):
    gauge("2 bar")
    add_channel(page)
    answers.press("Take the zero")
    press(page, "Zero now")
    shown(page, qtbot, "not what a vented sensor at rest reads")
    assert "zero" not in page.editing.bench.text


def test_a_silent_instrument_gets_advice(page, gauge, qtbot):
    gauge("0 kPa")
    fill(page, "Address", "7")
    press(page, "More settings")
    fill(page, "Wait for a reply", "0,05")
    fill(page, "A reading is stale after", "0,4")
    press(page, "Test it")
    shown(page, qtbot, "(?s)✕ Pressure: .*Check that it is on.*Try “Address” = ")


def test_the_last_page_tests_connections_and_checks_the_display(page, gauge, qtbot, answers):
    press(page, "Connected instruments")
    gauge("2.345 bar")
    tick(page, "Discharge pressure")
    press(page, "More settings")
    choose(page, "Word order", "CDAB")
    press(page, "Next")
    press(page, "Next")
    shown(page, qtbot, "Discharge pressure: ")
    assert "Not checked against the display" in words(page)
    (line,) = section(page).findChildren(DisplayRow)
    retype(line.line, "2,345")
    press(line, "Compare")
    shown(page, qtbot, "choose its unit")
    line.unit.setCurrentText("bar")
    press(line, "Compare")
    shown(page, qtbot, "sends its words in the order ABCD")
    assert "display_check" not in page.editing.bench.text
    answers.press("Cancel")
    with qtbot.assertNotEmitted(page.start_requested):
        press(page, "Start the test")
    assert "may be wrong: Discharge pressure." in answers.seen[-1]
    press(page, "Mend it")
    shown(page, qtbot, r"✓ The display shows 2.345 bar; the program reads 2.34\d* bar. They agree.")
    with qtbot.waitSignal(page.start_requested) as started:
        press(page, "Start the test")
    assert list(standing_checks(started.args[0].bench.text, {})) == ["discharge_pressure"]
    assert "Checked on" in words(page)
    go(page, "Instruments")
    fill(page, "Address", "7")
    shown(page, qtbot, "The settings have changed since it was checked")


def test_a_pulse_counter_is_compared_once_it_has_counted(page, qtbot, tmp_path):
    text = (example_folder("arduino") / "bench.toml").read_text(encoding="utf-8")
    bench = parse_bench(text.replace("gate = 5", 'gate = 2\nstale_after = "0.8 s"'))
    with ServedBench(bench, Simulation(bench, ManualClock())) as served:
        (tmp_path / "pulses.toml").write_text(served.bench_text(), encoding="utf-8")
        page.open(tmp_path / "pulses.toml")
        line = page.findChild(DisplayRow, "display.flow")
        line.entry = "12", "m³/h"
        press(line, "Compare")
        shown(page, qtbot, "● Flow: counting the first pulses")
        assert "Reading…" in words(line) and "✕" not in words(page)
        shown(page, qtbot, "The display shows 12 m³/h; the program reads 0")
        page.hide()


SHARED_CABLE = """
[instruments.gauge]
driver = "keller30"
port = "COM1"
address = 2
timeout = "20 s"
[instruments.drive]
driver = "cfw500"
port = "COM1"
timeout = "20 s"
[channels.discharge_pressure]
source = "gauge.pressure"
"""


def test_trying_a_gauge_on_the_drives_cable_tells_of_a_motor_left_running(page, qtbot, tmp_path):
    bench = parse_bench(SHARED_CABLE)
    with ServedBench(bench, Simulation(bench, ManualClock())) as served:
        drive = served.mocks["drive"]
        drive.parameters |= {682: 0x17, 314: 0}
        drive.running = True
        (tmp_path / "shared.toml").write_text(served.bench_text(), encoding="utf-8")
        page.open(tmp_path / "shared.toml")
        go(page, "Channels")
        press(page, "Test it")
        shown(page, qtbot, r"(?s)THE MOTOR IS RUNNING.*Discharge pressure: ")
        press(page, "Stop reading")
        assert "THE MOTOR IS RUNNING" in words(page) and not drive.writes
        page.editing.probe.wait()


def test_the_rows_stay_put_while_the_readings_and_advice_grow(page, qtbot):
    def places():
        assert layout_faults(page) == []
        return [each.line.mapTo(page, QPoint()).y() for each in page.findChildren(DisplayRow)]

    page.new("demo")
    go(page, "Review and start")
    panel = section(page).findChild(ProbePanel)
    before = places()
    channels = page.editing.bench.parsed.live_channels
    silent = [
        Diagnosis(each, problem=Problem.SILENCE, advice=("Check the cable.", "Check the power."))
        for each in channels
    ]
    panel._probe = Probe(page.editing.bench.parsed)
    panel._probe.latest = silent
    panel._show_latest()
    assert words(panel).count("Check the cable.") == len(channels) > 3
    assert places() == before
