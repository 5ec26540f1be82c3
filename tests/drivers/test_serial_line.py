import tomllib

import pytest
from hypothesis import given, strategies as st
from pydantic import ValidationError

from daq.examples import example_folder
from drivers.line_pattern import MAX_LINE, LinePattern
from drivers.readings import Problem, Reading, Side
from drivers.serial_line import LineSplitter
from tests.drivers.peers import Wire, build, problem_of, scripted, until


def test_capture_of_a_tuf2000_in_logger_mode():
    stream = b"SYS:*R\r\nUP:83.1,DN:82.8,Q=89\r\nFLOW: 0.722113  g/m\r\nVEL: 0.0860732 m/s\r\n"
    keys = {
        "pattern": ["FLOW: {flow} g/m", "VEL: {velocity} m/s", "UP:*,Q={quality}"],
        "units": {"flow": "gpm", "velocity": "m/s"},
    }
    found = {}
    with scripted("serial_line", ["flow", "velocity", "quality"], stream=stream, **keys) as meter:
        until(lambda: found.update(meter.read()) or len(found) == 3)
    assert found == {
        "flow": Reading(0.722113, "gpm"),
        "velocity": Reading(0.0860732, "m/s"),
        "quality": Reading(89),
    }


@pytest.mark.parametrize(
    ("pattern", "line", "text"),
    [
        ("{x}", "  -1.5e3 ", "-1.5e3"),
        ("{x}", "1,5", None),
        ("{x}", "1.5.2", None),
        ("{x} bar", "1.5bar", "1.5"),
        ("{x} bar", "1.5 psi", None),
        ("{x} bar", "OL bar", "OL"),
        ("{},{x},*", "1, 2,3,4", "2"),
        ("{} {x}", "12", None),
        ("{} {x}", "1\t2", "2"),
        ("*{x}", "speed -12.5", "-12.5"),
        ("*{x}", "speed 1,5", None),
        ("*{x}", "speed 1\x005", None),
        ("{x}*", "1\x005 bar", None),
        ("*{x}*", "P - 1.5 bar", None),
        ("*{x}*", "P=1,5 bar", None),
        ("(P) {x}", "(P) 3", "3"),
    ],
)
def test_a_pattern_takes_a_whole_number_or_none(pattern, line, text):
    assert LinePattern(pattern, ".").match(line) == (text and {"x": text})


@pytest.mark.parametrize(
    "keys",
    [
        {"pattern": "([0-9.]+)"},
        {"pattern": "{a}{b}"},
        {"pattern": "{a},{a}"},
        {"pattern": "{a b}"},
        {"pattern": "*,*,*,{a}"},
        {"pattern": []},
        {"units": {"flow": "L/s"}},
        {"counters": ["pulses"]},
    ],
)
def test_a_faulty_description_is_refused(keys):
    with pytest.raises(ValidationError):
        build("serial_line", **keys)


def listening(*chunks, **keys):
    meter, wire = build("serial_line", **keys), Wire()
    meter.connect(wire, frozenset(meter.outputs))
    wire.pending += chunks
    return meter


def test_the_tail_of_a_number_is_not_a_reading():
    assert until(listening(b"3.4\r\n", b"123.4\r\n").read) == {"value": Reading(123.4)}


def test_a_marker_is_no_number():
    reading = until(listening(b"\n-127.00\n", markers=[-127]).read)["value"]
    assert reading.problem is Problem.OUT_OF_RANGE


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_a_degree_sign_in_either_encoding(encoding):
    meter = listening("\n24,5 °C\n".encode(encoding), pattern="{t} °C", decimal="comma")
    assert until(meter.read)["t"].value == 24.5


def test_a_stream_that_never_fits_is_reported():
    assert problem_of(until, listening(b"T=24.5\n" * 200).read) is Problem.CORRUPT_REPLY


def test_an_arduino_s_counter_wraps():
    clock = iter([0.0, 1.0, 2.0]).__next__
    keys = {"counters": ["value"], "counter_bits": 16, "gate": 1}
    meter = listening(b"\n32700\n", b"32760\n", b"-32716\n", clock=clock, **keys)
    assert [until(meter.read)["value"].value for _ in range(3)][1:] == [60, 60]


@given(st.lists(st.sampled_from([b"\r", b"\n", b"9" * 200]) | st.binary()), st.integers(1, 300))
def test_lines_are_the_same_whatever_the_chunking(pieces, size):
    data, splitter, lines = b"".join(pieces), LineSplitter(), []
    for start in range(0, len(data), size):
        lines += splitter.feed(data[start : start + size])
        assert len(splitter.pending) <= MAX_LINE + 1
    assert lines == LineSplitter().feed(data)


@given(st.floats(allow_nan=False, allow_infinity=False), st.text("PQ=: #", max_size=5))
def test_any_number_is_recovered_from_between_wildcards(number, label):
    assert float(LinePattern("*{x}*", ".").match(f"{label}{number!r} bar")["x"]) == number


def values_of(frames):
    return [{name: r.problem or r.value for name, r in frame.items()} for frame in frames]


def test_every_line_of_a_burst_is_a_frame_even_beside_a_damaged_one():
    meter = listening(b"\n1\n9\n\xff\x00\n2\n")
    found = [frame["value"] for frame in values_of(meter.read_frames())]
    assert found == [1, 9, Problem.CORRUPT_REPLY, 2]


def test_only_the_last_count_of_a_burst_is_timed():
    clock = iter([0.0, 1.0]).__next__
    keys = {"pattern": "{p},{n}", "counters": ["n"], "gate": 1}
    meter = listening(b"\n1,0\n", b"2,50\n3,100\n", clock=clock, **keys)
    meter.read_frames()
    assert values_of(meter.read_frames()) == [{"p": 2}, {"p": 3, "n": 100}]


def polled(*replies, **keys):
    meter, wire = build("serial_line", request="R", **keys), Wire(*replies)
    meter.connect(wire, frozenset(meter.outputs))
    return meter, wire


@pytest.mark.parametrize("reply", [[b"0\r", b"7500E0\r"], [b"0\r7500E0\r"], [b"0\r", b"75"]])
def test_an_acknowledgement_is_not_the_value(reply):
    assert problem_of(polled(reply)[0].read) is Problem.EXTRA_LINES


@pytest.mark.parametrize(
    ("reply", "keys"),
    [
        ([b"0\r", b"7500E0\r"], {"skip_lines": 1}),
        ([b"R\r\n", b"0\r", b"7500E0\r"], {"skip_lines": 1}),
        ([b"OK\r\n", b"7500\r", b"\n> "], {}),
    ],
)
def test_skipped_lines_echoes_and_prompts(reply, keys):
    assert polled(reply, **keys)[0].read() == {"value": Reading(7500)}


def test_a_reply_may_have_a_line_for_each_pattern():
    meter, _ = polled([b"P=2\r", b"T=20\r"], pattern=["P={p}", "T={t}"])
    assert values_of(meter.read_frames()) == [{"p": 2, "t": 20}]


def test_unread_bytes_are_reported_before_the_next_request():
    meter, wire = polled([b"0\r"])
    meter.read()
    wire.pending.append(b"7500E0\r")
    assert problem_of(meter.read) is Problem.EXTRA_LINES


class SlowWire(Wire):
    """Each line after a reply's first comes 0.2 s late, so a shorter wait misses it."""

    def __init__(self, *replies):
        super().__init__(*replies)
        self.waits = []

    def _write(self, data):
        super()._write(data)
        self.waits = []

    def _read(self, wait):
        self.waits.append(wait)
        return super()._read(wait) if len(self.waits) == 1 or wait > 0.2 else b""


def test_a_meter_that_begins_to_acknowledge_gives_no_wrong_value():
    meter = build("serial_line", request="R")
    wire = SlowWire([b"7500\r"], [b"7400\r"], [b"0\r"], [b"0\r"], [b"75\r"], [b"0\r", b"7500\r"])
    meter.connect(wire, frozenset(meter.outputs))
    found = [(meter.read()["value"].value, wire.waits[-1] > 0.2) for _ in range(5)]
    assert found == [(7500, True), (7400, False), (0, True), (0, False), (75, False)]
    assert problem_of(meter.read) is Problem.EXTRA_LINES


def test_silence_is_no_failure_until_the_board_has_booted():
    meter, _ = polled([], [], [], [b"5\n"], [], boot_time=60)
    assert [meter.read() for _ in range(4)] == [{}, {}, {}, {"value": Reading(5)}]
    assert problem_of(meter.read) is Problem.SILENCE
    assert problem_of(polled([], boot_time=0)[0].read) is Problem.SILENCE


def test_a_changed_digit_fails_the_checksum_of_the_arduino_sketch():
    """The lines are the shipped sketch's own, from an emulator given 2.1 V and 2.5 V."""
    path = example_folder("arduino") / "bench.toml"
    keys = tomllib.loads(path.read_text(encoding="utf-8"))["instruments"]["arduino"]
    board, wire = build(**keys), Wire()
    board.connect(wire, frozenset({"suction", "discharge"}))
    wire.pending.append(
        b"\r\n$2.097,2.498,20*09\r\n$2.097,2.198,40*0F\r\n$2.097,2.498,4\r\n$nan,+OL,80*41\r\n"
    )
    good, changed, cut, failed = board.read_frames()
    assert good == {"suction": Reading(2.097, "V"), "discharge": Reading(2.498, "V")}
    assert changed["discharge"].problem is cut["discharge"].problem is Problem.CORRUPT_REPLY
    assert failed["suction"].problem is Problem.NO_DATA
    assert failed["discharge"].side is Side.ABOVE
