"""Keysight 34970A, 34972A and DAQ970A scanners."""

from collections.abc import Mapping

from drivers.readings import DriverError, Problem, Reading
from drivers.scpi.base import ScpiInstrument, ScpiSettings

# The function, its unit, and the channels of a module that can measure it.
_FUNCTIONS = {
    "voltage": ("VOLT:DC", "V", range(1, 41)),
    "current": ("CURR:DC", "mA", range(21, 23)),
    "frequency": ("FREQ", "Hz", range(1, 41)),
}
_OUTPUTS = {
    f"{quantity}{slot + channel}": unit
    for quantity, (_, unit, channels) in _FUNCTIONS.items()
    for slot in (100, 200, 300)
    for channel in channels
}


class KeysightSettings(ScpiSettings):
    xon_xoff: bool = True  # as its RS-232 port leaves the factory


class Keysight34970(ScpiInstrument[KeysightSettings]):
    settings_model = KeysightSettings
    model = "3497[02]|DAQ97"

    @property
    def outputs(self) -> Mapping[str, str | None]:
        return _OUTPUTS

    def prepare(self) -> str:
        # A scan always answers in ascending order of channel.
        self.wanted = tuple(sorted(self.wanted, key=lambda name: name[-3:]))
        channels = [name[-3:] for name in self.wanted]
        if clashing := [name for name in self.wanted if channels.count(name[-3:]) > 1]:
            raise DriverError(Problem.WRONG_SETUP, ", ".join(clashing))
        identity = self.identify()
        setup = [f"CONF:{_FUNCTIONS[name[:-3]][0]} (@{name[-3:]})" for name in self.wanted]
        if channels:
            setup.append(f"ROUT:SCAN (@{','.join(channels)})")
        self.command_in_turn(setup, "SYST:ERR?")
        return identity

    def read(self) -> Mapping[str, Reading]:
        return {
            name: Reading(reading.value * 1000, "mA") if reading.unit == "mA" else reading
            for name, reading in self.query_outputs("READ?", self.wanted).items()
        }
