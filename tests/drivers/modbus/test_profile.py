from dataclasses import replace

import pytest
from pydantic import ValidationError

from drivers.modbus.driver import plan_blocks
from drivers.modbus.profile import Profile, Register, shipped_profile
from drivers.readings import Problem
from drivers.sim.wire import serve
from tests.drivers.cases import PROFILE
from tests.drivers.peers import Case, build, opened, problem_of, script


@pytest.mark.parametrize(
    ("order", "words"),
    [
        ("ABCD", [0x0011, 0x2233]),
        ("CDAB", [0x2233, 0x0011]),
        ("BADC", [0x1100, 0x3322]),
        ("DCBA", [0x3322, 0x1100]),
    ],
)
def test_word_orders(order, words):
    assert Register(address=0, type="uint32").decode(words, order) == 0x00112233


def test_the_bench_overrides_a_profile_s_defaults():
    settings = build("modbus", profile=PROFILE, address=4).settings
    assert (settings.address, settings.word_order) == (4, "DCBA")
    assert (build("cfw500").settings.baud, build("cfw500", baud=9600).settings.baud) == (
        19200,
        9600,
    )
    with pytest.raises(ValidationError):
        build("cfw500", address=0)  # a broadcast would command every drive on the bus


@pytest.mark.parametrize(
    "change",
    [
        {"outputs": {}},
        {"function": 6},
        {"defaults": {"baud": 7}},
        {"defaults": 3},
        {"max_registers": 2},
        {"checks": [{"address": 0, "outputs": ["flow"]}]},
        {"outputs": {"a": {"adress": 1}}},
        {"outputs": {"a.b": {"address": 1}}},
        {"outputs": {"a": {"address": 65535, "type": "float32"}}},
        {"outputs": {"a": {"address": 1, "bits": [16]}}},
        {"outputs": {"a": {"address": 1, "scale": 0}}},
        {"outputs": {"a": {"address": 1, "meaning": "counter", "scale": 2}}},
    ],
)
def test_a_faulty_profile_is_refused_at_its_key(change):
    with pytest.raises(ValidationError) as raised:
        build("modbus", profile=PROFILE | change)
    assert {error["loc"][0] for error in raised.value.errors()} == {"profile"}


def test_blocks_join_neighbours_but_bridge_no_gap():
    profile = shipped_profile("cfw500")
    blocks = plan_blocks(profile.outputs.values(), profile)
    expected = [(3, 1), (5, 1), (7, 1), (9, 2), (48, 2), (297, 1)]
    assert [(block.address, block.count) for block in blocks] == expected


def test_blocks_respect_the_unit_s_limit():
    outputs = {f"r{n}": {"address": 2 * n, "type": "float32"} for n in range(3)}
    profile = Profile(max_registers=5, outputs=outputs)
    assert [block.count for block in plan_blocks(profile.outputs.values(), profile)] == [4, 2]


def test_markers_and_limits_give_no_number():
    outputs = {
        "marked": {"address": 0, "type": "float32", "markers": [9.9e37]},
        "high": {"address": 2, "maximum": 100},
    }
    gauge = Case("modbus", {"marked": 9.9e37, "high": 101}, {"profile": {"outputs": outputs}})
    with gauge.running() as (_, poller):
        assert poller.poll() == {"marked": Problem.NO_DATA, "high": Problem.OUT_OF_RANGE}


@pytest.mark.parametrize(
    ("driver", "output"), [("labjack_t7", "counter6"), ("adam4080", "counter1")]
)
def test_a_counter_gives_its_rate(driver, output):
    now = [0.0]
    mocked = replace(Case(driver, {output: 39.5}).mocked(), clock=lambda: now[0])
    with serve([mocked]) as server:
        counter = build(driver, lambda: now[0], **server.changes)
        with opened(counter) as link:
            counter.connect(link, frozenset({output}))
            assert counter.read()[output].problem is Problem.NO_DATA
            now[0] = 2.0
            assert (counter.read()[output].value, counter.outputs[output]) == (39.5, "Hz")


def test_a_labjack_counter_that_was_switched_off_does_not_read_zero():
    with Case("labjack_t7", {"counter0": 10.0}).running() as (server, poller):
        poller.poll()
        server.mocks[0].setup[44000] = 0
        assert poller.poll() == {"counter0": Problem.WRONG_SETUP}


def test_nothing_is_written_to_a_device_that_is_no_labjack():
    request, reply = "0001 0000 0006 01 03 D73C 0002", "0001 0000 0007 01 03 04 0000 0000"
    with script({bytes.fromhex(request): bytes.fromhex(reply)}) as server:
        stranger = build("labjack_t7", port=server.port)
        with opened(stranger) as link:
            assert (
                problem_of(stranger.connect, link, frozenset({"counter0"})) is Problem.WRONG_MODEL
            )
