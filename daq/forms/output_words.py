"""What instruments' outputs are called, and which quantities each can stand for.

An output's name is one of these, with or without a number after it. Drivers and profiles that
keep to them are named and proposed in the forms with no code of their own.
"""

from typing import NamedTuple

from daq.i18n import N_


class OutputWords(NamedTuple):
    words: str
    #: The roles that it can feed with no calibration.
    roles: tuple[str, ...] = ()


_TAPS = ("suction_pressure", "discharge_pressure")

#: A name that is itself a role needs no entry.
OUTPUTS = {
    "pressure": OutputWords(N_("Pressure"), (*_TAPS, "atmospheric_pressure")),
    "temperature": OutputWords(N_("Temperature"), ("temperature",)),
    "output_power": OutputWords(N_("Output power"), ("active_power",)),
    "estimated_speed": OutputWords(N_("Estimated speed"), ("speed",)),
    "phase_voltage": OutputWords(N_("Phase voltage"), ("voltage",)),
    "apparent_power": OutputWords(N_("Apparent power")),
    "reactive_power": OutputWords(N_("Reactive power")),
    "energy": OutputWords(N_("Energy")),
    "torque_percent": OutputWords(N_("Share of rated torque")),
    "alarm": OutputWords(N_("Alarm code")),
    "fault": OutputWords(N_("Fault code")),
    "last_fault": OutputWords(N_("Last fault code")),
    "error": OutputWords(N_("Fault code")),
    "faulted": OutputWords(N_("Has a fault")),
    "running": OutputWords(N_("Motor is running")),
    "estimated_torque": OutputWords(N_("Estimated torque")),
    "velocity": OutputWords(N_("Velocity in the pipe")),
    "mass_flow": OutputWords(N_("Mass flow")),
    "total": OutputWords(N_("Totalised volume")),
    "positive_total": OutputWords(N_("Totalised volume, forward")),
    "sound_speed": OutputWords(N_("Speed of sound")),
    "signal_quality": OutputWords(N_("Signal quality")),
    "upstream_strength": OutputWords(N_("Upstream signal strength")),
    "downstream_strength": OutputWords(N_("Downstream signal strength")),
    "transit_time_ratio": OutputWords(N_("Transit time ratio")),
    "inner_diameter": OutputWords(N_("Inside diameter")),
    "conductivity": OutputWords(N_("Conductivity")),
    "coil_temperature": OutputWords(N_("Coil temperature")),
    "operating_time": OutputWords(N_("Operating time")),
    "status": OutputWords(N_("Status code")),
    "sensor_status": OutputWords(N_("Sensor's status code")),
    "device_status": OutputWords(N_("Converter's status code")),
}
#: Inputs, which measure whatever is wired to them.
INPUTS = {
    "ain": N_("Input"),
    "input": N_("Input"),
    "channel": N_("Input"),
    "counter": N_("Counter"),
    "display": N_("Display"),
    "value": N_("Reading"),
}
