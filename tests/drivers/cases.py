"""Every driver, with values that differ from each other so that a swap shows."""

from drivers.sim.wire.register_map import load_map, map_names
from tests.drivers.peers import VISA, Case

PROFILE = {
    "function": 4,
    "defaults": {"word_order": "DCBA", "address": 9},
    "outputs": {
        "torque": {"address": 10, "type": "float64", "unit": "Nm"},
        "temperature": {"address": 3, "type": "int16", "scale": 0.1, "offset": -5, "unit": "°C"},
    },
    "checks": [{"address": 0, "function": 3, "bits": [4, 5], "allowed": [2]}],
}
SCPI_OUTPUTS = {
    "torque": {"query": "MEAS:ALL?", "field": 2, "unit": "Nm"},
    "speed": {"query": "MEAS:ALL?", "field": 1, "unit": "rpm"},
    "temperature": {"query": "TEMP? 1", "unit": "°C"},
}
POWER = {"active_power": 21400.0, "voltage": 381.5, "power_factor": 0.86, "frequency": 59.9}
DRIVE = {"frequency": 50.1, "current": 41.7, "torque_percent": -12.5}
FLOW = {"flow": 61.25, "velocity": 2.17}

CASES = [
    Case("adam4017", {"current0": 12.345, "voltage7": -2.5}),
    Case("adam4017", {"current3": 4.0}, {"checksum": True, "address": 0xAA}, label="-checksum"),
    Case("adam4080", {"counter0": 0.0}, {"gate": 0}),
    Case("cfw11", DRIVE | {"estimated_speed": 2950}),
    Case("cfw300", DRIVE),
    Case("cfw500", DRIVE | {"output_power": 18.4}),
    Case("keller30", {"pressure": 4.321, "temperature": 24.5}),
    Case(
        "keysight34970",
        {"voltage201": 2.5, "current121": 12.5, "frequency103": 39.4},
        {"port": VISA},
    ),
    Case("labjack_t7", {"ain0": 1.25, "ain13": -3.5}),
    Case(
        "lutron",
        {"display1": -0.345, "display12": 24.5},
        units={"display1": "bar", "display12": "°C"},
    ),
    Case("modbus", {"torque": 71.3, "temperature": -12.3}, {"profile": PROFILE}),
    Case("pm5100", POWER | {"active_power": 21.4}),
    Case("pw3336", POWER | {"frequency1": 59.9, "current2": 40.2}, {"port": VISA}),
    Case(
        "scpi",
        {"torque": 71.3, "speed": 3512.0, "temperature": 24.5},
        {"port": VISA, "outputs": SCPI_OUTPUTS, "setup": ["AVER 4"], "error_query": "SYST:ERR?"},
    ),
    Case("sdm630", {"power_factor": 0.86, "reactive_power": 9100.0}),
    Case(
        "serial_line",
        {"speed": 3512.0, "torque": 71.3},
        {"pattern": "n={speed};T={torque} *", "units": {"speed": "rpm", "torque": "Nm"}},
        label="-streaming",
    ),
    Case(
        "serial_line",
        {"value": -1.5},
        {"request": "R", "ending": "none", "decimal": "comma", "unit": "bar"},
        label="-polled",
    ),
    Case("serial_line", {"value": 2.5}, {"checksum": True, "unit": "V"}, label="-checksum"),
    Case("tds100", FLOW | {"total": 12.345}, {"address": 12, "read_status": True}),
    Case("tuf2000", FLOW | {"signal_quality": 77}, label="-ascii"),
    Case("tuf2000", FLOW, {"framing": "rtu"}, label="-rtu"),
    Case("waveshare8ch", {"current1": 12.345, "voltage8": 2.5}),
    Case("wt300", POWER | {"current2": 40.2}, {"port": VISA, "wiring": "P3W3"}),
]
# A register map's examples are cases too, so a new instrument needs no line here.
CASES += [
    Case(driver, dict(example.values), dict(example.keys), label=f"-example{number}")
    for driver in map_names()
    for number, example in enumerate(load_map(driver).examples, 1)
]


def case(name):
    return next(case for case in CASES if str(case) == name)
