import pytest
from hypothesis import given, strategies as st

from daq.units.table import find_unit
from drivers.lutron import FrameSplitter, decode_frame
from drivers.readings import Problem, Reading
from tests.drivers.peers import Wire, build, problem_of, scripted, until

# Captured from a Lutron BTM-4208SD thermometer.
CHANNEL_1 = bytes.fromhex("02 34 31 30 31 30 31 30 30 30 30 30 33 30 39 0D")
CHANNEL_5 = bytes.fromhex("02 34 35 30 31 30 31 30 30 30 30 18 18 18 18 0D")


def frame(text):
    return b"\x02" + text.replace(" ", "").encode() + b"\r"


def test_captures_with_channels_out_of_order():
    stream = CHANNEL_5 + b"".join(CHANNEL_5.replace(b"45", b"4%d" % n) for n in (2, 6, 7))
    found = {}
    wanted = ["display1", "display2", "display5"]
    with scripted("lutron", wanted, stream=stream + CHANNEL_1) as meter:
        until(lambda: found.update(meter.read()) or len(found) >= 3)
    assert found.pop("display1") == Reading(30.9, "°C")
    assert {n: r.problem for n, r in found.items()} == dict.fromkeys(
        wanted[1:], Problem.OUT_OF_RANGE
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("4 1 27 0 0 00003540", {"display1": Reading(3540, "rpm")}),
        ("4 C 78 1 1 00001234", {"display12": Reading(-123.4, "mmHg")}),
        (
            "2 1 04 1 2 0123 4567",
            {"display1": Reading(45.67, "%RH"), "display2": Reading(-12.3, "°C")},
        ),
        ("1 0 22 0 3 0007 1500", {"display1": Reading(-1.5, "bar"), "display2": Reading(7, None)}),
    ],
)
def test_both_layouts(text, expected):
    assert decode_frame(frame(text)) == expected


@pytest.mark.parametrize(
    ("code", "choice", "unit"),
    [
        ("77", "refuse", None),
        ("25", "refuse", None),
        ("G4", "lutron", None),
        ("77", "lutron", "kgf/cm²"),
        ("25", "lutron", "inH2O"),
        ("77", "sper", "µmHg"),
        ("25", "sper", "inHg"),
    ],
)
def test_disputed_units_are_used_only_when_the_bench_says_whose(code, choice, unit):
    reading = decode_frame(frame(f"41 {code} 02 00000345"), choice)["display1"]
    assert (reading.unit, reading.problem) == (unit, None if unit else Problem.UNKNOWN_UNIT)


def test_every_unit_is_one_that_the_application_knows():
    frames = [frame(f"41 {code:02d} 00 00000001") for code in range(100)]
    units = {decode_frame(f, c)["display1"].unit for f in frames for c in ("lutron", "sper")}
    assert len([find_unit(unit) for unit in units - {None}]) == 32


def listening(*chunks):
    meter, wire = build("lutron"), Wire()
    meter.connect(wire, frozenset({"display1"}))
    wire.pending += chunks
    return meter


def test_joining_in_mid_frame_is_no_fault():
    assert until(listening(CHANNEL_1[5:], CHANNEL_1).read) == {"display1": Reading(30.9, "°C")}


def test_a_wrong_baud_rate_is_reported():
    assert problem_of(until, listening(b"\xf8\x80" * 40).read) is Problem.CORRUPT_REPLY


def test_a_change_of_unit_is_not_hidden_by_a_later_frame():
    bar, psi = frame("41 22 02 00000100"), frame("41 23 01 00000145")
    assert until(listening(bar + psi + psi).read)["display1"].problem is Problem.UNIT_CHANGED


PIECES = st.lists(st.sampled_from([CHANNEL_1, CHANNEL_5, CHANNEL_1[:9]]) | st.binary(max_size=40))


@given(PIECES, st.integers(1, 40))
def test_frames_are_found_in_noise_whatever_the_chunking(pieces, size):
    data, splitter, frames = b"".join(pieces), FrameSplitter(), []
    for start in range(0, len(data), size):
        frames += splitter.feed(data[start : start + size])
        assert len(splitter.pending) < 16
    assert frames == FrameSplitter().feed(data)
    assert frames.count(CHANNEL_1) >= pieces.count(CHANNEL_1)


@given(st.integers(0, 15), st.binary(min_size=1, max_size=1))
def test_a_damaged_frame_never_crashes_the_decoder(place, byte):
    for found in FrameSplitter().feed(CHANNEL_1[:place] + byte + CHANNEL_1[place + 1 :]):
        for reading in decode_frame(found).values():
            assert reading.problem or abs(reading.value) < 1e8
