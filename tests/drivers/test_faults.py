"""Each fault gives a problem, never a wrong number, and the driver recovers by itself."""

import math
from contextlib import suppress
from dataclasses import replace

import pytest

from drivers.readings import DriverError, Problem, Reading
from drivers.sim.wire import Fault, serve
from tests.drivers.cases import case
from tests.drivers.peers import BRIEF, Case, Poller, build, needs_pty, opened, problem_of, until

POLLED = [
    "tuf2000-rtu", "tuf2000-ascii", "labjack_t7", "tds100", "adam4017", "wt300",
    "serial_line-polled",
]  # fmt: skip
STREAMING = ["lutron", "serial_line-streaming"]


def running(name):
    return case(name).running(**({} if name == "lutron" else {"timeout": BRIEF}))


def watch(poller, values, wanted):
    """Poll until the `wanted` problem shows or, if None, all is read. No value may be wrong."""
    seen = set()

    def attempt():
        for name, found in poller.poll().items():
            if isinstance(found, Reading):
                assert found.value == pytest.approx(values[name], rel=1e-6)
                seen.add(name)
            elif found is wanted:
                return True
        return wanted is None and seen == values.keys()

    until(attempt)


FAULTS = [
    *((name, Fault.SILENCE, Problem.SILENCE) for name in POLLED),
    *((name, Fault.CORRUPT, Problem.CORRUPT_REPLY) for name in POLLED + STREAMING),
    *((name, Fault.GLUED, Problem.CORRUPT_REPLY) for name in POLLED[:-1] if name != "labjack_t7"),
    ("serial_line-polled", Fault.GLUED, Problem.EXTRA_LINES),
    *((name, Fault.EXCEPTION, Problem.REQUEST_REFUSED) for name in POLLED[:3]),
    ("adam4017", Fault.EXCEPTION, Problem.REQUEST_REFUSED),
    ("wt300", Fault.EXCEPTION, Problem.REQUEST_REFUSED),
    ("wt300", Fault.PEAK_OVER_RANGE, Problem.OUT_OF_RANGE),
    ("labjack_t7", Fault.NARROW_RANGE, Problem.OUT_OF_RANGE),
    ("tuf2000-rtu", Fault.BAD_SIGNAL, Problem.BAD_SIGNAL),
    ("tds100", Fault.BAD_SIGNAL, Problem.BAD_SIGNAL),
    ("serial_line-streaming", Fault.OVER_RANGE, Problem.OUT_OF_RANGE),
    *(
        (name, Fault.OVER_RANGE, Problem.OUT_OF_RANGE)
        for name in ("keller30", "adam4017", "lutron", "wt300", "pw3336", "keysight34970", "scpi")
    ),
]


@pytest.mark.parametrize(("name", "fault", "problem"), FAULTS)
def test_a_fault_is_reported_and_passes(name, fault, problem):
    values = case(name).values
    with running(name) as (server, poller):
        watch(poller, values, None)
        server.mocks[0].inject(fault)
        watch(poller, values, problem)
        server.mocks[0].clear()
        watch(poller, values, None)


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        *((name, Fault.SPLIT) for name in POLLED + STREAMING),
        *((name, Fault.GLUED) for name in STREAMING),
    ],
)
def test_split_replies_and_glued_frames_are_read(name, fault):
    with case(name).running() as (server, poller):
        server.mocks[0].inject(fault)
        watch(poller, case(name).values, None)


@pytest.mark.parametrize("name", ["tuf2000-rtu", "lutron", "wt300"])
def test_an_unplugged_instrument_comes_back(name):
    values = case(name).values
    with running(name) as (server, poller):
        watch(poller, values, None)
        server.unplug()
        watch(poller, values, Problem.PORT_NOT_FOUND)
        server.replug()
        watch(poller, values, None)


# In each of these, the replies to two requests look alike, so a late one would pass for the other.
@pytest.mark.parametrize(
    "alike",
    [
        case("keller30"),
        Case("keller30", case("keller30").values, {"framing": "ascii"}, label="-ascii"),
        case("labjack_t7"),
        Case("adam4017", {"current0": 4.5, "current1": 19.5}),
        Case(
            "scpi",
            {"a": 1.0, "b": 2.0},
            {**case("scpi").keys, "outputs": {"a": {"query": "A?"}, "b": {"query": "B?"}}},
        ),
    ],
    ids=str,
)
@pytest.mark.parametrize("lateness", [1.5, 2.5])
def test_a_late_reply_never_answers_another_request(alike, lateness):
    with alike.running(timeout=BRIEF) as (server, poller):
        watch(poller, alike.values, None)
        server.mocks[0].delay = lateness * BRIEF
        server.mocks[0].inject(Fault.LATE, times=1)
        for _ in range(3):
            watch(poller, alike.values, None)


@pytest.mark.parametrize(
    ("name", "output", "value", "unit"),
    [("lutron", "display1", -5.004, "psi"), ("tds100", "flow", 61250, "L/h")],
)
def test_a_unit_changed_on_the_panel_is_reported_then_followed(name, output, value, unit):
    with case(name).running() as (server, poller):
        watch(poller, case(name).values, None)
        server.mocks[0].inject(Fault.UNIT_CHANGE)
        until(lambda: poller.poll().get(output) is Problem.UNIT_CHANGED)
        assert until(lambda: poller.poll().get(output)) == Reading(value, unit)


@pytest.mark.parametrize(
    ("name", "problem"),
    [
        ("keller30", Problem.SENSOR_FAULT),
        ("pm5100", Problem.NO_DATA),
        ("wt300", Problem.NO_DATA),
        ("pw3336", Problem.NO_DATA),
        ("keysight34970", Problem.NO_DATA),
    ],
)
def test_an_absent_value_is_no_number(name, problem):
    absent = replace(case(name), values=dict.fromkeys(case(name).values, math.nan))
    with absent.running() as (_, poller):
        assert set(poller.poll().values()) == {problem}


def test_a_silent_stream_gives_nothing():
    with case("lutron").running() as (server, poller):
        server.mocks[0].inject(Fault.SILENCE)
        until(lambda: poller.poll() == {})


def test_a_dead_unit_leaves_the_rest_of_its_bus_working():
    cases = {1: case("tuf2000-rtu"), 2: case("keller30"), 3: case("cfw500")}
    with serve([each.mocked(address=address) for address, each in cases.items()]) as server:
        instruments = [
            build(each.driver, **each.keys, **server.changes, address=address, timeout=BRIEF)
            for address, each in cases.items()
        ]
        assert len({instrument.make_link().key for instrument in instruments}) == 1
        with opened(instruments[0]) as link:
            meter, gauge, drive = (
                Poller(instrument, link, each.values)
                for instrument, each in zip(instruments, cases.values(), strict=True)
            )
            server.mocks[1].inject(Fault.SILENCE)
            watch(gauge, cases[2].values, Problem.SILENCE)
            watch(meter, cases[1].values, None)
            watch(drive, cases[3].values, None)


def test_the_factory_framing_is_among_the_suggestions_when_rtu_gets_no_reply():
    with serve([case("tuf2000-ascii").mocked()]) as server:
        meter = build("tuf2000", **server.changes, framing="rtu", timeout=BRIEF)
        with opened(meter) as link:
            assert Poller(meter, link, ["flow"]).poll() == {"flow": Problem.SILENCE}
    assert "ascii" in meter.suggestions()["framing"]
    assert "baud" not in meter.suggestions()


@pytest.mark.parametrize("name", ["wt300", "pw3336", "keysight34970"])
def test_another_model_is_refused(name):
    with case(name).running() as (server, poller):
        server.mocks[0].inject(Fault.WRONG_MODEL)
        assert set(poller.poll().values()) == {Problem.WRONG_MODEL}


@pytest.mark.parametrize("name", ["keller30", "adam4017", "keysight34970"])
@pytest.mark.parametrize(("fault", "side"), [("over_range", "above"), ("under_range", "below")])
def test_the_side_of_an_over_range(name, fault, side):
    with case(name).running() as (server, poller):
        poller.poll()
        server.mocks[0].inject(Fault(fault))
        assert {reading.side for reading in poller.instrument.read().values()} == {side}


def test_a_reply_relabelled_by_a_gateway_answers_no_other_request():
    gauge = Case("keller30", case("keller30").values, {"framing": "tcp", "address": 0})
    with gauge.running(timeout=BRIEF) as (server, poller):
        watch(poller, gauge.values, None)
        server.mocks[0].inject(Fault.RELABELLED, times=1)
        # Asked with no new greeting, whose answer would be thrown away.
        client, link = poller.instrument.client, poller.link
        assert problem_of(client.read, link, 3, 2, 2) is Problem.SILENCE

        def temperature():
            with suppress(DriverError):
                return client.read(link, 3, 8, 2)

        assert until(temperature) == [0x41C4, 0x0000]  # 24.5


@pytest.mark.parametrize("pty", [False, pytest.param(True, marks=needs_pty)], ids=["tcp", "pty"])
def test_six_channels_of_a_34970a_with_a_small_buffer(pty):
    scanner = Case("keysight34970", {f"voltage10{n}": n / 2 for n in range(1, 7)})
    with scanner.running(pty) as (server, poller):
        server.mocks[0].inject(Fault.SMALL_BUFFER)
        assert {name: reading.value for name, reading in poller.poll().items()} == scanner.values


def test_a_mock_that_acknowledges_gives_no_wrong_value():
    with case("serial_line-polled").running() as (server, poller):
        server.mocks[0].inject(Fault.ACKNOWLEDGE)
        assert poller.poll() == {"value": Problem.EXTRA_LINES}


def test_a_board_that_is_slow_to_boot_is_read_without_reopening_its_port():
    board = case("serial_line-polled")
    with board.running(timeout=BRIEF, boot_time=60) as (server, poller):
        server.mocks[0].boot_time = math.inf
        server.mocks[0].inject(Fault.SLOW_BOOT)
        assert [poller.poll() for _ in range(5)] == [{}] * 5
        server.mocks[0].boot_time = 0
        watch(poller, board.values, None)
