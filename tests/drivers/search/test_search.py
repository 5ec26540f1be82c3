"""Searches of a simulated serial line, where an instrument answers only at its own settings."""

import random
from itertools import cycle

import pytest

from drivers.links import Line
from drivers.modbus.client import Client
from drivers.readings import Problem
from drivers.registry import driver_names, load_driver
from drivers.search import Ending, Protocol
from drivers.search.link import SearchLink
from drivers.sim.wire import Fault
from drivers.sim.wire.modbus import _split_rtu, _split_tcp
from tests.drivers.cases import case
from tests.drivers.peers import Case
from tests.drivers.search.bus import FACTORY_CASES, Bus, Talker, other_than_reads

HAVE_IDENTITY = {
    "cfw08", "cfw09", "digirail2a", "fieldlogger", "keysight34970", "labjack_t7", "mag6000",
    "pw3336", "scpi", "wt300",
}  # fmt: skip
STOPPED_DRIVE = Case("cfw500", {"voltage": 0.0})
RUN_COMMAND = bytes.fromhex("01 06 02 AA 00 17 E8 5C")
STATUS_REQUEST = bytes.fromhex("01 03 02 A8 00 02 44 53")


def search(bus, **options):
    ending, findings = bus.search(**options)
    assert other_than_reads(bus.sent) == []
    assert (bus.opened, bus.is_open) == (1, False)
    return ending, findings


def drivers_of(finding):
    return [each.driver for each in finding.candidates]


def bus_with(*cases, **options):
    bus = Bus(**options)
    for each in cases:
        bus.add(case(each) if isinstance(each, str) else each)
    return bus


def test_every_driver_but_the_users_own_profile_has_a_case():
    assert {each.driver for each in FACTORY_CASES} == set(driver_names()) - {"modbus"}


@pytest.mark.parametrize("echoes", [False, True], ids=["plain", "echoing"])
@pytest.mark.parametrize("instrument", FACTORY_CASES, ids=str)
def test_an_instrument_at_factory_settings_is_found_within_30_s(instrument, echoes):
    serial = instrument.driver != "labjack_t7"
    bus = Bus(serial=serial, echoes=echoes and serial)
    mock = bus.add(instrument)
    _ending, (finding,) = search(bus)
    assert bus.first_found < 30
    candidate = finding.candidates[drivers_of(finding).index(instrument.driver)]
    assert candidate.identified == (instrument.driver in HAVE_IDENTITY)
    if instrument.driver != "ifc300":  # the IFC 100's registers are the same
        assert candidate is finding.candidates[0]
    if instrument.driver != "scpi":
        model = load_driver(instrument.driver).settings_model
        settings = model.model_validate({"port": "COM1", **candidate.keys})
        assert settings.line == mock.settings.line
        for key in ("framing", "word_order", "checksum"):
            assert getattr(settings, key, None) == getattr(mock.settings, key, None)
    if instrument.driver not in ("scpi", "keysight34970", "serial_line", "wt300"):
        shared = instrument.values.keys() & candidate.readings.keys()
        assert shared
        for name in shared:
            assert candidate.readings[name].value == pytest.approx(instrument.values[name], 1e-3)


def test_a_power_analyser_is_read_as_it_was_left():
    bus = bus_with(Case("wt300", {"voltage1": 220.5, "current1": 4.2, "active_power1": 800.0}))
    _ending, (finding,) = search(bus)
    assert finding.said.startswith("YOKOGAWA,WT333E")
    readings = {name: (r.value, r.unit) for name, r in finding.candidates[0].readings.items()}
    assert readings == {
        "voltage1": (220.5, "V"),
        "current1": (4.2, "A"),
        "active_power1": (800, "W"),
    }


def test_another_model_of_the_same_maker_is_only_a_guess():
    bus = Bus()
    bus.add(case("wt300")).model = "YOKOGAWA,WT3001E"
    _ending, (finding,) = search(bus)
    assert [(each.driver, each.identified) for each in finding.candidates] == [("wt300", False)]


@pytest.mark.parametrize(
    ("instrument", "alike"),
    [
        (STOPPED_DRIVE, {"cfw500", "cfw300", "cfw11"}),
        ("cfw300", {"cfw500", "cfw300", "cfw11"}),
        ("ifc300-example1", {"ifc100", "ifc300"}),
    ],
    ids=["cfw500", "cfw300", "ifc300"],
)
def test_look_alikes_are_alternatives_and_none_is_certain(instrument, alike):
    _ending, (finding,) = search(bus_with(instrument))
    assert set(drivers_of(finding)) == alike
    assert not any(each.identified for each in finding.candidates)


@pytest.mark.parametrize("word", [0, 1, 0xFFFF])
def test_a_unit_that_gives_one_word_for_every_register_is_never_identified(word):
    bus = Bus()
    mock = bus.add(case("waveshare8ch"))
    mock.read = lambda function, addresses: dict.fromkeys(addresses, word)
    _ending, (finding,) = search(bus)
    assert not any(each.identified for each in finding.candidates)


def test_a_meter_with_no_gaps_in_its_map_is_told_by_its_readings():
    values = {"voltage": 381.0, "current": 12.5, "frequency": 60.0, "active_power": 7000.0}
    bus = Bus()
    mock = bus.add(Case("multk", values | {"current3": 12.4}))
    mapped = mock.read
    mock.read = lambda function, at: dict.fromkeys(at, 0) | mapped(function, at)
    _ending, (finding,) = search(bus)
    assert drivers_of(finding)[0] == "multk"
    # Where the Konect has its frequency is 12.4; an SDM630 has its bytes the other way round.
    assert not {"konect", "sdm630"} & set(drivers_of(finding))


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("keller30", {"address": 7}),
        ("keller30", {"baud": 38400, "parity": "odd"}),
        ("sdm630-example1", {"word_order": "CDAB"}),
        ("tuf2000-ascii", {"baud": 4800, "data_bits": 7, "parity": "even"}),
        ("digirail2a-example1", {"baud": 19200}),
        ("adam4017", {"checksum": True, "address": 3}),
        ("keysight34970", {"baud": 57600, "data_bits": 7, "parity": "even"}),
        ("lutron", {"baud": 2400}),
    ],
    ids=str,
)
def test_settings_that_were_changed_are_found(name, keys):
    bus = Bus()
    bus.add(case(name), **keys)
    ending, (finding,) = search(bus)
    assert (ending, drivers_of(finding)[0]) == (Ending.FINISHED, case(name).driver)
    assert finding.candidates[0].keys.items() >= keys.items()


def test_an_unusual_address_is_found_once_it_is_given():
    assert search(bus_with("adam4017-checksum")) == (Ending.FINISHED, [])
    _ending, (finding,) = search(bus_with("adam4017-checksum"), addresses=[0xAA])
    assert (drivers_of(finding), finding.address) == (["adam4017"], 0xAA)


def test_a_unit_with_no_profile_is_listed_with_no_model():
    _ending, (finding,) = search(bus_with("modbus"))
    assert (finding.protocol, finding.address, finding.candidates) == (Protocol.RTU, 9, ())


def test_several_units_on_one_bus():
    bus = Bus(echoes=True)
    bus.add(case("keller30"), address=2)
    bus.add(case("keller30"), address=3)
    bus.add(case("sdm630-example1"))
    bus.add(case("tuf2000-ascii"), address=10)
    bus.add(case("adam4017"), address=5)
    bus.add(case("digirail2a-example1"))
    drive = bus.add(STOPPED_DRIVE)
    ending, findings = search(bus)
    assert ending is Ending.FINISHED
    assert sorted((drivers_of(each)[0], each.address, each.line.baud) for each in findings) == [
        ("adam4017", 5, 9600),
        ("cfw500", 1, 19200),
        ("digirail2a", 247, 1200),
        ("keller30", 2, 9600),
        ("keller30", 3, 9600),
        ("sdm630", 1, 9600),
        ("tuf2000", 10, 9600),
    ]
    assert drive.writes == {}


def test_a_unit_that_ignores_unknown_requests_is_found_within_30_s():
    bus = Bus()
    mock = bus.add(case("pzem004t-example1"))
    answer = mock.answer
    mock.answer = lambda request: b"" if (reply := answer(request))[1] & 0x80 else reply
    _ending, (finding,) = search(bus)
    assert drivers_of(finding) == ["pzem004t"]
    assert bus.first_found < 30


@pytest.mark.parametrize("address", [1, 4])
def test_a_unit_that_is_slow_to_answer_is_found(address):
    bus = Bus(turnaround=0.45)
    bus.add(case("keller30"), address=address)
    _ending, (finding,) = search(bus)
    assert (finding.address, finding.candidates[0].readings["temperature"].value) == (address, 24.5)


def test_a_meter_with_a_bad_signal_is_found_but_gives_no_flow():
    bus = Bus()
    bus.add(case("tuf2000-ascii")).inject(Fault.BAD_SIGNAL)
    _ending, (finding,) = search(bus)
    assert finding.candidates[0].readings["flow"].problem is Problem.BAD_SIGNAL


def test_a_tcp_device_that_answers_as_any_unit_is_listed_once():
    bus = Bus(serial=False)
    bus.add(case("labjack_t7")).is_addressed = lambda request: True
    assert len(search(bus)[1]) == 1


@pytest.mark.parametrize("options", [{}, {"echoes": True}, {"serial": False}], ids=str)
def test_silence_finds_nothing_and_ends(options):
    bus = Bus(**options)
    assert search(bus) == (Ending.FINISHED, [])
    assert bus.now < 100
    done = [each.done for each in bus.progress]
    assert done == sorted(done) and 0 < done[0] < 0.1 and 0.9 < done[-1] <= 1
    # Nor do the requests, run together, spell an order in another framing.
    everything = b"".join(bus.sent)
    frames = _split_rtu(everything)[0] + [f for each in bus.sent for f in _split_tcp(each)[0]]
    assert not {frame[3] for frame in frames if len(frame) > 3} & {5, 6, 15, 16, 22, 23}


@pytest.mark.parametrize("serial", [True, False])
@pytest.mark.parametrize("seed", range(5))
def test_noise_finds_nothing_and_nothing_is_sent(seed, serial):
    chance, bus = random.Random(seed), Bus(serial=serial)
    bus.talkers.append(Talker(lambda: chance.randbytes(chance.randint(1, 60)), period=0.4))
    assert search(bus) == (Ending.NOISE, [])
    assert bus.sent == []


@pytest.mark.parametrize("once", [b"\x00", b"Ready.\r\n"])
def test_a_glitch_or_a_greeting_does_not_end_the_search(once):
    bus = bus_with("digirail2a-example1")
    bus.talkers.append(Talker(lambda: once, period=1e6))
    assert drivers_of(search(bus)[1][0]) == ["digirail2a"]
    assert bus.first_found < 30


@pytest.mark.parametrize(
    ("traffic", "line"),
    [
        (STATUS_REQUEST, Line()),
        (RUN_COMMAND, Line(19200, parity="even")),
        (b":01030000000AF2\r\n", Line(9600, 7, "even")),
        (b"#010\r>+1.4567\r", Line()),
        (b"DQH\r+0.000000E+00m3/h\r\n", Line()),
    ],
    ids=str,
)
def test_another_master_stops_it_before_anything_is_sent(traffic, line):
    bus = Bus()
    bus.talkers.append(Talker(lambda: traffic, line))
    assert search(bus) == (Ending.OTHER_MASTER, [])
    assert bus.sent == []


@pytest.mark.parametrize("line", [Line(), Line(38400, parity="even")], ids=str)
def test_a_master_that_starts_later_stops_it_too(line):
    bus, before = Bus(), []
    bus.talkers.append(Talker(lambda: before.append(len(bus.sent)) or STATUS_REQUEST, line, 1, 30))
    assert search(bus)[0] is Ending.OTHER_MASTER
    assert len(bus.sent) - before[0] <= 1


def test_a_running_drive_ends_the_search_at_once():
    bus = bus_with("cfw500")
    ending, (finding,) = search(bus)
    assert (ending, bus.now) == (Ending.MOTOR_RUNNING, bus.first_found)
    assert finding.candidates[0].readings["frequency"].value == pytest.approx(50.1)


def test_a_motor_left_running_on_a_serial_command_is_told_apart():
    bus = Bus()
    drive = bus.add(STOPPED_DRIVE)
    drive.write(683, [4096])
    drive.write(682, [0x17])
    assert search(bus)[0] is Ending.LEFT_RUNNING
    assert (bus.now, drive.writes) == (bus.first_found, {682: 1, 683: 1})


@pytest.mark.parametrize("when", [1.0, 9.0, 20.0])
def test_cancelling_is_prompt_and_keeps_what_was_found(when):
    bus = bus_with("keller30")
    ending, findings = search(bus, cancelled=lambda: bus.now >= when)
    assert (ending, len(findings)) == (Ending.CANCELLED, when > 15)
    assert bus.now < when + 0.15


def test_the_search_link_refuses_a_write():
    bus = Bus()
    link = SearchLink(bus, lambda: bus.now, lambda: False)
    link.open()
    for framing in ("rtu", "ascii", "tcp"):
        with pytest.raises(PermissionError):
            Client(framing, 1, 1.0, 0.0).write(link, 682, [0x17])
    for command in (b"*CLS\n", b":HEAD OFF\r\n", b"*IDN?;*RST\n", b"%0102050600\r", b"READ?\n"):
        with pytest.raises(PermissionError):
            link.send(command)
    assert bus.sent == []


@pytest.mark.parametrize("boot", [0.3, 2.0, 5.0, 9.0])
@pytest.mark.parametrize(
    "line",
    [Line(), Line(115200), Line(57600), Line(2400, 7, "even"), Line(4800, 7, "none", 2)],
    ids=str,
)
def test_a_stream_is_found_at_its_own_settings_after_its_boot(line, boot):
    bus, lines = Bus(), cycle([b"P=2.51 bar\r\n", b"P=2.49 bar\r\n"])
    bus.talkers.append(Talker(lambda: next(lines), line, start=boot))
    _ending, (finding,) = search(bus)
    (candidate,) = finding.candidates
    settings = load_driver("serial_line").settings_model(port="COM1", **candidate.keys)
    assert (settings.line, settings.pattern) == (Line(**vars(line) | {"dtr": True}), "P={p} bar")
    assert candidate.readings["p"].value in (2.51, 2.49)
    assert boot > 5 or (bus.sent == [] and bus.first_found < 30)
