from pathlib import Path

import pytest
from pydantic import ValidationError

from drivers.readings import Problem, Reading
from tests.drivers.peers import BRIEF, Case, build, opened, problem_of, scripted

IDENTITY = {b"*IDN?\n": b"MAKER,MODEL,0,0\n"}


@pytest.fixture
def pyvisa_sim(monkeypatch):
    monkeypatch.setenv("PYVISA_LIBRARY", f"{Path(__file__).with_name('analyser.yaml')}@sim")


@pytest.mark.parametrize(
    "port", ["GPIB::1::INSTR", "USB::0x0B21::0x0025::SIMULATED::INSTR", "TCPIP::127.0.0.1::INSTR"]
)
def test_wt300_against_pyvisa_sim(pyvisa_sim, port):
    analyser = build("wt300", port=port)
    with opened(analyser) as link:
        identity = analyser.connect(link, frozenset({"active_power", "voltage", "current2"}))
        assert identity == "YOKOGAWA,WT333E,SIMULATED,0"
        assert analyser.read() == {
            "active_power": Reading(104.75, "W"),
            "voltage": Reading(105.02, "V"),
            "current2": Reading(-0.38, "A"),
        }


def test_a_message_bus_recovers_from_a_time_out(pyvisa_sim):
    outputs = {"mute": {"query": "MUTE?"}}
    mute = build("scpi", port="GPIB::1::INSTR", outputs=outputs, identify=False, timeout=BRIEF)
    analyser = build("wt300", port="GPIB::1::INSTR")
    with opened(mute) as link:
        mute.connect(link, frozenset(outputs))
        assert problem_of(mute.read) is Problem.SILENCE
        assert "WT333E" in analyser.connect(link, frozenset())


@pytest.mark.parametrize(
    ("reply", "expected"),
    [
        (b"NAN", Problem.NO_DATA),
        (b"INF", Problem.OUT_OF_RANGE),
        (b"9.91E+37", Problem.NO_DATA),
        (b"9.9E+37", Problem.OUT_OF_RANGE),
        (b"-9.90000000E+37", Problem.OUT_OF_RANGE),
        (b"1E999", Problem.OUT_OF_RANGE),
        (b"-9999", Problem.OUT_OF_RANGE),
        (b"PTAV0 +00.000E+3", 0),
        (b":MEAS:VOLT 1.5", 1.5),
    ],
)
def test_markers_and_headers(reply, expected):
    keys = {"outputs": {"x": {"query": "X?"}}, "markers": [9999]}
    with scripted("scpi", ["x"], IDENTITY | {b"X?\n": reply + b"\n"}, **keys) as instrument:
        reading = instrument.read()["x"]
    assert (reading.problem or reading.value) == expected


@pytest.mark.parametrize("reply", [b"1,5", b"1_000", b"1.5 2", b"1.5mV", b"infinity"])
def test_what_is_not_plainly_one_number_is_corrupt(reply):
    outputs = {"x": {"query": "X?"}}
    with scripted("scpi", ["x"], IDENTITY | {b"X?\n": reply + b"\n"}, outputs=outputs) as meter:
        assert problem_of(meter.read) is Problem.CORRUPT_REPLY


def test_hioki_s_markers_as_in_a_published_capture():
    replies = {
        b"*IDN?\r\n": b"HIOKI,PW3337\r\n",
        b":MEAS? P0,U1,I1,P2,P3\r\n": b"+00.000E+3;+777.77E+9;+00.000E+0;-999.99E+9;+888.88E+9\r\n",
    }
    wanted = ["active_power", "voltage1", "current1", "active_power2", "active_power3"]
    with scripted("pw3336", wanted, replies) as meter:
        found = [reading.problem or reading.value for reading in meter.read().values()]
    assert found == [0, Problem.NO_DATA, 0, Problem.OUT_OF_RANGE, Problem.WRONG_SETUP]


def test_a_keysight_channel_cannot_measure_two_things():
    with Case("keysight34970", {"voltage121": 1.0, "current121": 4.0}).running() as (_, poller):
        assert set(poller.poll().values()) == {Problem.WRONG_SETUP}


@pytest.mark.parametrize(
    ("driver", "keys"),
    [
        ("wt300", {"wiring": "P3W3;*RST"}),
        ("wt300", {"element": "1;*RST"}),
        ("wt300", {"visa_library": "C:/other.dll"}),
        ("scpi", {"outputs": {"x": {"query": "X?;*RST"}}}),
        ("scpi", {"outputs": {"x": {"query": "X?\n*RST"}}}),
        ("scpi", {"outputs": {"x": {"query": "X?\n"}}}),
        ("scpi", {"outputs": {"x": {"query": "OUTP ON"}}}),
        ("scpi", {"outputs": {"x": {"query": "X?"}}, "setup": ["A?"]}),
        ("tds100", {"address": "1&M0"}),
        ("adam4017", {"address": "01\r%01"}),
        ("serial_line", {"request": "R\nRUN"}),
    ],
)
def test_no_key_can_carry_a_second_command(driver, keys):
    with pytest.raises(ValidationError):
        build(driver, **keys)
