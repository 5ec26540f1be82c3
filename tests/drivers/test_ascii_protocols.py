"""The TDS-100 and ADAM drivers against the examples in their manuals."""

import math

import pytest
from hypothesis import given, strategies as st

from drivers.readings import DriverError, Problem, Reading
from tests.drivers.cases import case
from tests.drivers.peers import Wire, build, problem_of, scripted

SIGNAL = {b"PDL\r": b"S=812,809 Q=85!" + b"%02X\r" % (sum(b"S=812,809 Q=85") % 256)}


def test_tds100_manual_examples():
    replies = SIGNAL | {
        b"PDQH\r": b"+0.000000E+00m3/d!AC\r",
        b"PDV\r": b"+0.000000E+00m/s!88\r\n",
        b"PDI+\r": b"+1234567E+0m3 !F7\r\n",
    }
    with scripted("tds100", ["flow", "velocity", "positive_total"], replies) as meter:
        assert list(meter.read().values()) == [
            Reading(0, "m³/d"),
            Reading(0, "m/s"),
            Reading(1234567, "m³"),
        ]


def test_tds100_checksum_catches_a_changed_digit():
    with scripted("tds100", ["flow"], SIGNAL | {b"PDQH\r": b"+1.000000E+00m3/d!AC\r"}) as meter:
        assert problem_of(meter.read) is Problem.CORRUPT_REPLY


@pytest.mark.parametrize(
    ("quality", "status", "unit", "expected"),
    [
        (89, b"*R", b"l/m", Reading(61.25, "L/min")),
        (38, b"R", b"m3/h", Problem.BAD_SIGNAL),
        (89, b"IH", b"m3/h", Problem.BAD_SIGNAL),
        (89, b"R", b"igl/h", Problem.UNKNOWN_UNIT),
        (89, b"R", b"m/s", Problem.UNKNOWN_UNIT),
    ],
)
def test_tuf2000_dialect(quality, status, unit, expected):
    replies = {
        b"W7DL\r": b"UP:83.1,DN:82.8,Q=%d\r\n" % quality,
        b"W7DC\r": status + b"\r\n",
        b"W7DQH\r": b"+6.125000E+01" + unit + b"\r\n",
    }
    with scripted(
        "tds100", ["flow"], replies, address=7, checksum=False, read_status=True
    ) as meter:
        reading = meter.read()["flow"]
    assert (reading.problem or reading) == expected


@pytest.mark.parametrize(
    ("output", "code", "reply", "expected"),
    [
        ("voltage0", b"05", b">+1.4567", 1.4567),
        ("voltage0", b"09", b">+7.2111", 7.2111),
        ("voltage0", b"0B", b">-250.00", -0.25),
        ("current0", b"0D", b">+12.000", 12),
        ("current0", b"05", b">+1.4567", Problem.WRONG_SETUP),
        ("voltage0", b"0E", b">+024.50", Problem.WRONG_SETUP),
        ("voltage0", b"05", b">-0000", Problem.OUT_OF_RANGE),
    ],
)
def test_adam_analogue_manual_examples(output, code, reply, expected):
    replies = {b"$122\r": b"!12%s0600\r" % code, b"$128C0\r": b"?12\r", b"#120\r": reply + b"\r"}
    with scripted("adam4017", [output], replies, address=0x12) as module:
        reading = module.read()[output]
    assert (reading.problem or reading.value) == expected


def test_an_early_adam_that_ignores_the_question_of_channel_ranges():
    wire = Wire([b"!45050600\r"], [], [], [b">+1.4567\r"], [b">+1.457\r"])
    module = build("adam4017", address=0x45)
    module.connect(wire, frozenset({"voltage0"}))
    assert wire.sent[0] == b"$452\r"
    assert module.read() == {"voltage0": Reading(1.4567, "V")}
    assert problem_of(module.read) is Problem.CORRUPT_REPLY


@pytest.mark.parametrize(
    ("driver", "reply"), [("adam4017", b"!01080601\r"), ("adam4080", b"!01080600\r")]
)
def test_an_adam_in_another_format_or_of_another_kind_is_refused(driver, reply):
    assert problem_of(build(driver).connect, Wire([reply]), frozenset()) is Problem.WRONG_SETUP


def test_adam_4080_manual_example_is_hexadecimal():
    replies = {b"$122\r": b"!12510600\r", b"#120\r": b">000002FE\r"}
    with scripted("adam4080", ["counter0"], replies, address=0x12) as module:
        assert module.read() == {"counter0": Reading(766, "Hz")}


GREETINGS = {
    "adam4017-checksum": [[b"!AA0D0640E1\r"], [b"!AAC3R0DDF\r"]],
    "adam4080": [[b"!01510600\r"]],
    "tds100": [[SIGNAL[b"PDL\r"]]],
    "pw3336": [[b"HIOKI\r\n"], []],
    "scpi": [[b"ACME\n"], [], [], [b"0\n"]],
    "serial_line-polled": [],
}
LINE_LIKE = st.text("0123456789+-.,;E>!?\r\n ", max_size=20).map(str.encode)


@pytest.mark.parametrize("name", GREETINGS)
@given(chunks=st.lists(LINE_LIKE | st.binary(max_size=20), max_size=4))
def test_arbitrary_replies_give_finite_numbers_or_problems(name, chunks):
    instrument = build(case(name).driver, **case(name).keys)
    wire = Wire(*GREETINGS[name], *[[*chunks, b"\r"]] * 8)
    instrument.connect(wire, frozenset(case(name).values))
    try:
        readings = instrument.read()
    except DriverError as error:
        assert error.problem in ("corrupt_reply", "extra_lines", "silence", "request_refused")
    else:
        assert all(bool(r.problem) != math.isfinite(r.value) for r in readings.values())


def test_one_lost_reply_does_not_give_an_adam_channel_the_module_s_range():
    """The module says ±10 V, but this channel is on ±500 mV."""
    wire = Wire([b"!45080600\r"], [], [b"!45C0R0B\r"], [b">+250.00\r"])
    module = build("adam4017", address=0x45)
    module.connect(wire, frozenset({"voltage0"}))
    assert module.read() == {"voltage0": Reading(0.25, "V")}
