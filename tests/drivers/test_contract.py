"""What the application relies on, of every driver."""

import subprocess
import sys

import pytest
from pydantic import ValidationError

from daq.units.table import find_unit
from drivers.readings import Problem, Reading
from drivers.registry import driver_names
from tests.drivers.cases import CASES
from tests.drivers.peers import build, needs_pty, opened, problem_of, script, until

# Outputs in whatever unit the instrument was set to, which the bench must therefore state.
SET_ON_THE_INSTRUMENT = {
    ("fieldlogger", "channel1"),
    ("fieldlogger", "channel8"),
    ("ifc050", "total"),
    ("n1500", "value"),
}
every_case = pytest.mark.parametrize("case", CASES, ids=str)


def test_every_driver_has_a_case():
    assert {case.driver for case in CASES} == set(driver_names())


@every_case
@pytest.mark.parametrize("pty", [False, pytest.param(True, marks=needs_pty)], ids=["tcp", "pty"])
def test_reads_the_true_values_in_known_units(case, pty):
    with case.running(pty) as (_, poller):
        found = {}

        def collect():
            for name, reading in poller.poll().items():
                assert isinstance(reading, Reading) or reading is Problem.NO_DATA
                if isinstance(reading, Reading):
                    found[name] = reading
            return found.keys() >= case.values.keys()

        until(collect)
    assert {name: r.value for name, r in found.items()} == pytest.approx(case.values, rel=1e-6)
    for name, reading in found.items():
        assert (case.driver, name) in SET_ON_THE_INSTRUMENT or find_unit(reading.unit)
        assert poller.instrument.outputs[name] in (None, reading.unit)


@every_case
def test_declares_units_and_suggestions_that_are_valid(case):
    instrument = build(case.driver, **case.keys | {"port": "COM7"})
    for unit in filter(None, instrument.outputs.values()):
        find_unit(unit)
    suggestions = instrument.suggestions()
    assert "baud" in suggestions
    for key, values in suggestions.items():
        assert getattr(instrument.settings, key) not in values
        for value in values:
            build(case.driver, **case.keys | {key: value})


@every_case
def test_refuses_unknown_keys_and_outputs(case):
    with pytest.raises(ValidationError):
        build(case.driver, **case.keys, bawd=9600)
    with script() as server:
        instrument = build(case.driver, **case.keys | {"port": server.port})
        with opened(instrument) as link:
            assert problem_of(instrument.connect, link, frozenset({"x"})) is Problem.WRONG_SETUP


@every_case
def test_a_closed_link_is_an_error_of_ours(case):
    instrument = build(case.driver, **case.keys)
    link = instrument.make_link()
    link.close()

    def use():
        instrument.connect(link, frozenset(case.values))
        instrument.read()

    assert problem_of(use) is Problem.DISCONNECTED


def test_loading_and_building_import_no_heavy_library():
    code = """
import sys
from drivers.registry import driver_names, load_driver
names = driver_names()
assert "drivers.modbus" not in sys.modules
for name in set(names) - {"modbus", "scpi"}:
    cls = load_driver(name)
    port = "GPIB::1::INSTR" if name == "wt300" else "COM3"
    cls(cls.settings_model(port=port)).make_link()
print({"pymodbus", "pyvisa"} & sys.modules.keys())
"""
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (result.stdout.strip(), result.stderr) == ("set()", "")
