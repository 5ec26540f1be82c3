"""What single instruments do that their register maps' examples do not show."""

import pytest

from drivers.drive import Drive
from drivers.readings import Problem, Reading, Side
from drivers.registry import load_driver
from drivers.sim.wire.modbus import ModbusMock, words
from tests.drivers.peers import Case, Poller, Wire, build


class Unit(ModbusMock):
    """A unit whose registers are in plain view."""

    functions = (3, 4)

    def read(self, function, addresses):
        self.asked.append((function, addresses.start, len(addresses)))
        return self.registers


def connect(driver, output, registers, **keys):
    unit, wire = Unit(Case(driver, {}, keys).mocked()), Wire()
    unit.registers, unit.asked = registers, []
    wire._write = lambda sent: wire.pending.append(unit.answer(unit.split(sent)[0][0]))
    return unit, Poller(build(driver, **keys), wire, [output])


def read(driver, output, registers, **keys):
    return connect(driver, output, registers, **keys)[1].poll()[output]


@pytest.mark.parametrize(
    ("output", "input_type", "expected"),
    [
        ("current1", 19, 8.0),
        ("current1", 18, 5.0),
        ("voltage1", 13, 2.5),
        ("voltage1", 12, 1.25),
    ],
)
def test_a_digirail_at_a_quarter_of_its_span_follows_its_input_type(output, input_type, expected):
    found = read("digirail2a", output, {7: 0, 9: 15500, 21: input_type, 62: 1})
    assert found.value == pytest.approx(expected)


@pytest.mark.parametrize(
    ("output", "input_type"), [("current1", 13), ("voltage1", 8), ("value1", 0xFFFF)]
)
def test_a_digirail_input_of_another_type_gives_no_reading(output, input_type):
    registers = {7: 0, 9: 15500, 14: 0, 21: input_type, 62: 1}
    assert read("digirail2a", output, registers) is Problem.WRONG_SETUP


def test_one_digirail_channel_s_fault_leaves_the_other_alone():
    registers = {7: 0x0800, 9: 0, 10: 62000, 21: 19, 22: 19, 62: 1}
    assert read("digirail2a", "current1", registers) == Reading(4, "mA")
    _, poller = connect("digirail2a", "current2", registers)
    assert poller.poll() == {"current2": Problem.OUT_OF_RANGE}
    assert poller.instrument.read()["current2"].side is Side.ABOVE


def test_an_n1500_follows_a_change_of_its_decimals():
    unit, poller = connect("n1500", "value", {0: 1234, 9: 0, 11: 1, 16: 0})
    assert poller.poll()["value"].value == 123.4
    unit.registers[11] = 3
    assert poller.poll()["value"].value == 1.234
    unit.registers[16] = 1  # 0 to 60000, where 40000 would read as negative
    assert poller.poll()["value"] is Problem.WRONG_SETUP


def test_a_fieldlogger_s_error_value_is_no_reading():
    registers = dict(enumerate(words("f", -99.9), 224)) | {774: 0x47F1, 775: 0x2010}
    assert read("fieldlogger", "channel1", registers).value == pytest.approx(-99.9)
    assert read("fieldlogger", "channel1", registers, markers=[-99.9]) is Problem.OUT_OF_RANGE
    assert read("fieldlogger", "channel1", registers, word_order="CDAB") is Problem.WRONG_MODEL


def test_a_pzem_is_asked_for_all_ten_registers_whatever_is_wanted():
    unit, poller = connect("pzem004t", "active_power", dict.fromkeys(range(10), 0) | {3: 1, 4: 1})
    assert poller.poll()["active_power"].value == pytest.approx(6553.7)
    assert set(unit.asked) == {(4, 0, 10)}


@pytest.mark.parametrize("driver", ["cfw08", "cfw09", "v20"])
def test_the_read_only_drives_take_no_orders(driver):
    assert not issubclass(load_driver(driver), Drive)
