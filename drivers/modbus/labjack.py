"""LabJack T7, whose counters must be switched on before they count."""

from drivers.modbus.driver import CountingSettings, ModbusInstrument

_ENABLE, _MODE = 44000, 44100
_INTERRUPT_COUNTER = 8


class LabJackT7(ModbusInstrument, profile="labjack_t7"):
    settings_model = CountingSettings

    def prepare(self) -> str:
        # These addresses could mean anything to another device, so make sure before writing.
        identity = super().prepare()
        for name in self.wanted:
            if name.startswith("counter"):
                self._enable_counter(2 * int(name.removeprefix("counter")))
        return identity

    def _enable_counter(self, offset: int) -> None:
        enable, mode = _ENABLE + offset, _MODE + offset
        if (self._get(enable), self._get(mode)) != ([0, 1], [0, _INTERRUPT_COUNTER]):
            for address, value in ((enable, 0), (mode, _INTERRUPT_COUNTER), (enable, 1)):
                self.client.write(self.link, address, [0, value])

    def _get(self, address: int) -> list[int]:
        return self.client.read(self.link, 3, address, 2)
