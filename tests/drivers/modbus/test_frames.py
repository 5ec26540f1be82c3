"""Frames from the makers' manuals and from real instruments, and frames that must be refused."""

import struct
from contextlib import suppress
from itertools import pairwise

import pytest
from hypothesis import given, strategies as st

from drivers.modbus.client import Client
from drivers.readings import DriverError, Problem
from drivers.sim.wire.modbus import crc
from tests.drivers.peers import GENEROUS, Wire, build, problem_of, scripted

raw = bytes.fromhex


def rtu(text):
    return raw(text) + crc(raw(text))


def registers(address, words, function=3):
    count = len(raw(words)) // 2
    return {
        rtu(f"01{function:02x}{address:04x}{count:04x}"): rtu(
            f"01{function:02x}{2 * count:02x}{words}"
        )
    }


def read(driver, wanted, replies, **keys):
    with scripted(driver, wanted, replies, **keys) as instrument:
        return {name: r.problem or r.value for name, r in instrument.read().items()}


def test_tuf2000_manual_float():
    replies = {rtu("01 03 0004 0002"): raw("01 03 04 06 51 3F 9E 3B 32"), **registers(71, "0000")}
    found = read("tuf2000", ["velocity"], replies, framing="rtu")
    assert found == pytest.approx({"velocity": 1.2345678})


def test_tuf2000_manual_total_through_a_user_s_profile():
    profile = {
        "defaults": {"word_order": "CDAB"},
        "outputs": {"n": {"address": 24, "type": "int32"}},
    }
    replies = {raw("01 03 00 18 00 02 44 0C"): raw("01 03 04 3F 31 00 0C A7 ED")}
    assert read("modbus", ["n"], replies, profile=profile) == {"n": 802609}


@pytest.mark.parametrize(
    ("framing", "function", "address", "count", "request_"),
    [
        ("rtu", 3, 0, 10, raw("01 03 00 00 00 0A C5 CD")),
        ("ascii", 3, 0, 10, b":01030000000AF2\r\n"),
        ("rtu", 3, 680, 2, raw("01 03 02 A8 00 02 44 53")),
    ],
)
def test_published_requests(framing, function, address, count, request_):
    wire = Wire([])
    problem_of(Client(framing, 1, GENEROUS, 0).read, wire, function, address, count)
    assert wire.sent == [request_]


@pytest.mark.parametrize(
    ("status", "flow", "velocity", "sound_speed"),
    [
        ("0004", *[Problem.BAD_SIGNAL] * 3),
        ("0010", *[Problem.SENSOR_FAULT] * 3),
        ("0000", -0.85983, -0.46402, 1343.79),
        ("00C0", -0.85983, -0.46402, 1343.79),  # only the analogue outputs overflow
    ],
)
def test_tuf2000_capture(status, flow, velocity, sound_speed):
    replies = (
        registers(0, "1D9B BF5C")
        | registers(4, "944F BEED F946 44A7")
        | registers(71, status)
        | registers(91, "0326")
        | registers(96, "A881 42D1")
    )
    expected = {"flow": flow, "velocity": velocity, "sound_speed": sound_speed}
    expected |= {"signal_quality": 38, "transit_time_ratio": 104.83}
    assert read("tuf2000", expected, replies, framing="rtu") == {
        name: value if isinstance(value, Problem) else pytest.approx(value, rel=2e-5)
        for name, value in expected.items()
    }


def test_sdm630_captures():
    replies = {
        raw("01 04 00 00 00 02 71 CB"): raw("01 04 04 43 67 AF 55 E2 10"),
        raw("01 04 00 08 00 02 F0 09"): raw("01 04 04 40 88 FA 31 ED 1A"),
    }
    expected = {"phase_voltage1": 231.685, "current2": 4.2805}
    assert read("sdm630", expected, replies) == pytest.approx(expected, rel=2e-5)


@pytest.mark.parametrize(
    ("driver", "output", "request_"),
    [
        ("ifc050", "flow", "01 04 75 32 00 02 CA 08"),
        ("ifc300", "flow", "01 04 75 32 00 02 CA 08"),
        ("keller30", "pressure", "01 03 00 02 00 02 65 CB"),
    ],
)
def test_requests_built_from_the_manuals(driver, output, request_):
    replies = {raw(request_): rtu(f"{request_[:5]} 04 3E80 0000")}
    assert read(driver, [output], replies) == {output: 0.25}


def test_waveshare_gives_milliamperes_only_in_a_current_mode():
    replies = {
        raw("01 04 00 00 00 08 F1 CC"): rtu("01 04 10 0FA0 4E20" + " 0000" * 6),
        raw("01 03 10 00 00 08 40 CC"): rtu("01 03 10 0002 0003 0002 0000 0001 0004 0004 0004"),
    }
    found = read("waveshare8ch", [f"current{n}" for n in range(1, 9)], replies)
    assert list(found.values()) == [4, 20, 0, *[Problem.WRONG_SETUP] * 5]


@pytest.mark.parametrize(
    ("register", "factor"), [(0.8, 0.8), (1.25, 0.75), (-1.25, -0.75), (2.5, Problem.OUT_OF_RANGE)]
)
def test_schneider_power_factor_is_unfolded(register, factor):
    replies = registers(3083, struct.pack(">f", register).hex())
    assert read("pm5100", ["power_factor"], replies) == pytest.approx({"power_factor": factor})


def test_one_refused_register_spoils_only_its_own_output():
    replies = registers(5, "01F4") | {rtu("01 03 000A 0001"): rtu("01 83 02")}
    replies[rtu("01 03 1388 0001")] = rtu("01 83 02")  # only the older drives have register 5000
    found = read("cfw500", ["frequency", "output_power"], replies)
    assert found == {"frequency": 50, "output_power": Problem.REQUEST_REFUSED}


def test_a_refused_status_register_spoils_the_flow():
    replies = registers(0, "1D9B BF5C") | {rtu("01 03 0047 0001"): rtu("01 83 02")}
    assert read("tuf2000", ["flow"], replies, framing="rtu") == {"flow": Problem.REQUEST_REFUSED}


REQUEST, REPLY = rtu("01 03 0002 0002"), rtu("01 03 04 1234 5678")


def answer(*chunks, framing="rtu"):
    try:
        return Client(framing, 1, GENEROUS, 0).read(Wire(list(chunks)), 3, 2, 2)
    except DriverError as error:
        return error.problem


@pytest.mark.parametrize("before", [REQUEST, b"\x00", rtu("02 03 04 AAAA BBBB")])
def test_an_echo_a_glitch_or_another_unit_s_frame_is_skipped(before):
    assert answer(*(bytes([byte]) for byte in before + REPLY)) == [0x1234, 0x5678]


@pytest.mark.parametrize(
    "reply",
    [rtu("01 03 02 1234"), rtu("01 04 04 1234 5678"), rtu("02 03 04 1234 5678"), REPLY[:-1]],
    ids=["count", "function", "unit", "short"],
)
def test_a_reply_to_some_other_question_is_corrupt(reply):
    assert answer(reply) is Problem.CORRUPT_REPLY


def test_no_single_flipped_bit_gets_through():
    for bit in range(8 * len(REPLY)):
        damaged = (int.from_bytes(REPLY) ^ 1 << bit).to_bytes(len(REPLY))
        assert answer(damaged) is Problem.CORRUPT_REPLY


def test_tcp_skips_the_reply_to_another_transaction():
    stale, fresh = (raw(f"{n:04x} 0000 0007 01 03 04 0000 {n:04x}") for n in (9, 1))
    assert answer(stale + fresh, framing="tcp") == [0, 1]


def test_a_gateway_s_time_out_is_silence():
    assert answer(rtu("01 83 0B")) is Problem.SILENCE


def test_an_adapter_s_echo_is_not_taken_for_a_drive_s_acknowledgement():
    write = rtu("01 06 02AA 0016")
    wire, client = Wire([REQUEST, REPLY], [write, write], [write]), Client("rtu", 1, GENEROUS, 0)
    client.read(wire, 3, 2, 2)
    client.write(wire, 682, [0x16])
    assert problem_of(client.write, wire, 682, [0x16]) is Problem.SILENCE


GOOD = {
    "rtu": REPLY,
    "ascii": b":01030412345678E4\r\n",
    "tcp": raw("0001 0000 0007 01 03 04 1234 5678"),
}


@pytest.mark.parametrize("before", [b"\x00", b":010300020002F8\r\n"], ids=["glitch", "echo"])
def test_ascii_skips_a_glitch_or_an_echo(before):
    chunks = (bytes([byte]) for byte in before + GOOD["ascii"])
    assert answer(*chunks, framing="ascii") == [0x1234, 0x5678]


@pytest.mark.parametrize("framing", GOOD)
@given(cuts=st.sets(st.integers(1, 18)))
def test_any_chunking_gives_the_same_registers(framing, cuts):
    edges = [0, *sorted(cuts), None]
    chunks = [GOOD[framing][start:end] for start, end in pairwise(edges)]
    assert answer(*filter(None, chunks), framing=framing) == [0x1234, 0x5678]


@pytest.mark.parametrize("framing", GOOD)
@given(data=st.data())
def test_arbitrary_bytes_give_two_registers_or_our_error(framing, data):
    start = GOOD[framing][: data.draw(st.integers(0, 12))]
    chunks = data.draw(st.lists(st.binary(min_size=1), max_size=4))
    found = answer(*filter(None, [start, *chunks]), framing=framing)
    assert isinstance(found, Problem) or len(found) == 2


@given(st.binary(max_size=12), st.sampled_from([3, 0x83, 6, 16, 8, 43]))
def test_any_message_in_a_sound_tcp_frame_is_survived(data, function):
    frame = struct.pack(">HHHBB", 1, 0, len(data) + 2, 1, function) + data
    with suppress(DriverError):
        assert Client("tcp", 1, GENEROUS, 0).read(Wire([frame]), 3, 2, 2) == list(
            struct.unpack(">2H", data[1:])
        )


PRESSURE = {"pressure": {"address": 0, "type": "int16", "unit": "bar"}}


@pytest.mark.parametrize(
    ("identity", "reply", "detail"),
    [
        ({"allowed": [24]}, "01 03 02 0018", None),
        ({"allowed": [24]}, "01 03 02 0001", "[602] = 1"),
        ({"allowed": [24]}, "01 83 02", "exception 2 @ 3:602"),
        ({"allowed": [24], "others": {"25": "MASS 6000"}}, "01 03 02 0019", "MASS 6000"),
        ({"others": {"25": "MASS 6000"}}, "01 03 02 0001", None),
        ({"others": {"25": "MASS 6000"}}, "01 83 02", None),
    ],
)
def test_a_profile_s_identity(identity, reply, detail):
    profile = {"outputs": PRESSURE, "identity": [{"address": 602, **identity}]}
    replies = registers(0, "0003") | {rtu("01 03 025A 0001"): rtu(reply)}
    if detail is None:
        assert read("modbus", ["pressure"], replies, profile=profile) == {"pressure": 3}
    else:
        with pytest.raises(DriverError) as raised:
            read("modbus", ["pressure"], replies, profile=profile)
        assert (raised.value.problem, raised.value.detail) == ("wrong_model", detail)


@pytest.mark.parametrize(("decimals", "value"), [("0002", -12.34), ("00FF", Problem.WRONG_SETUP)])
def test_decimals_from_a_register(decimals, value):
    profile = {"outputs": {"pressure": PRESSURE["pressure"] | {"decimals": {"address": 11}}}}
    replies = registers(0, "FB2E") | registers(11, decimals)
    assert read("modbus", ["pressure"], replies, profile=profile) == {"pressure": value}


def test_unit_0_is_for_tcp_alone():
    wire = Wire([raw("0001 0000 0005 00 03 02 1234")])
    assert Client("tcp", 0, GENEROUS, 0).read(wire, 3, 2, 1) == [0x1234]
    assert wire.sent == [raw("0001 0000 0006 00 03 0002 0001")]
    with pytest.raises(ValueError, match="address = 0"):
        build("keller30", address=0)
