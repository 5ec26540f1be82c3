"""Every register map: its mock sends the example's bytes, and agrees with the whole profile."""

import pytest

from drivers.modbus.profile import shipped_profile
from drivers.readings import Problem, Reading
from drivers.registry import profile_names
from drivers.sim.wire import Fault
from drivers.sim.wire.register_map import MappedMock, load_map, map_names
from tests.drivers.peers import Case, Poller, Wire, build

every_map = pytest.mark.parametrize("driver", map_names())


def reply_of(mock, sent):
    requests, _rest = mock.split(sent)
    return b"".join(map(mock.answer, filter(mock.is_addressed, requests)))


def poll(driver, values, fault=None):
    mock, wire = MappedMock(Case(driver, values).mocked()), Wire()
    wire._write = lambda sent: wire.pending.append(reply_of(mock, sent))
    if fault:
        mock.inject(fault)
    return Poller(build(driver), wire, values).poll()


def distinct_values(driver):
    """For each output a value of its own, which its register can hold exactly."""
    statuses = {check.address for check in shipped_profile(driver).checks}
    return {
        name: (number / 64 if "float" in output.type else number) * output.scale + output.offset
        for number, (name, output) in enumerate(shipped_profile(driver).outputs.items(), 1)
        # Outputs with modes share a register, and have a test of their own.
        if output.meaning != "counter" and output.address not in statuses and not output.modes
    }


@every_map
def test_the_mock_sends_the_bytes_of_the_examples(driver):
    for example in load_map(driver).examples:
        mock = MappedMock(Case(driver, example.values, example.keys).mocked())
        for request, reply in example.frames:
            assert reply_of(mock, bytes.fromhex(request)).hex(" ").upper() == reply


@every_map
def test_every_output_of_the_profile_is_where_the_map_has_it(driver):
    values = distinct_values(driver)
    found = {name: reading.value for name, reading in poll(driver, values).items()}
    assert found == pytest.approx(values, rel=1e-6)


@every_map
def test_every_fault_of_the_map_is_noticed(driver):
    values = distinct_values(driver)
    expected = {
        Fault.OVER_RANGE: Problem.OUT_OF_RANGE,
        Fault.UNDER_RANGE: Problem.OUT_OF_RANGE,
        Fault.BAD_SIGNAL: Problem.BAD_SIGNAL,
        Fault.SENSOR_FAULT: Problem.SENSOR_FAULT,
        Fault.WRONG_MODEL: Problem.WRONG_MODEL,
    }
    for fault in MappedMock(Case(driver, values).mocked()).faults & expected.keys():
        found = poll(driver, values, fault).values()
        assert expected[fault] in [each for each in found if not isinstance(each, Reading)], fault


@pytest.mark.parametrize("driver", profile_names())
def test_a_shipped_profile_carries_its_title(driver):
    profile = shipped_profile(driver)
    assert profile.name
    assert profile.kind != "other"
