"""WEG CFW500, CFW300 and CFW-11. Only P0682 and P0683 are ever written: others go to EEPROM."""

from contextlib import suppress

from drivers.drive import Drive, DriveSafety, DriveStatus, WrongParameter
from drivers.modbus.driver import ModbusInstrument, ModbusSettings
from drivers.readings import DriverError, Problem

_FREQUENCY, _FAULT_NUMBER, _RUN_SOURCE, _WATCHDOG, _RATED_FREQUENCY = 5, 49, 227, 314, 403
_STATUS, _CONTROL, _REFERENCE = 680, 682, 683
_LOCAL_DIRECTION = 223

# Bits of the status word.
_RUNNING, _TURNS_CLOCKWISE, _REMOTE, _FAULTED = 1 << 8, 1 << 10, 1 << 12, 1 << 15
# Bits of the control word. Enabled and remote, without the run bit, is a ramp down.
_RUN, _CLOCKWISE, _ENABLED_AND_REMOTE = 1 << 0, 1 << 2, 1 << 1 | 1 << 4
# Values of P0223.
_SET_ANTICLOCKWISE, _SET_BY_KEY_OR_SWITCH = (1, 3), (2, 4)
_RATED_REFERENCE, _MAX_REFERENCE = 8192, 32767
_SERIAL_RUN_SOURCE = 2
_TURNING = 1.0

_NEEDED = {
    220: (1, 5, 6),  # remote always, or chosen over the serial port
    222: (9,),  # speed reference
    226: (5,),  # direction
    _RUN_SOURCE: (_SERIAL_RUN_SOURCE,),
    313: (1, 2, 5),  # when the watchdog expires: ramp down, coast or trip
}


class WegDrive(ModbusInstrument, Drive[ModbusSettings]):
    _rated_frequency: int | None = None
    _has_reference = False
    _obeys_serial = False
    _safety: DriveSafety | None = None
    _direction = _CLOCKWISE
    _has_started = False

    def prepare(self) -> str:
        self._rated_frequency = self._safety = None
        return super().prepare()

    def safety(self) -> DriveSafety:
        found = {number: self._get(number) for number in _NEEDED}
        self._obeys_serial = found[_RUN_SOURCE] == _SERIAL_RUN_SOURCE
        wrong = [
            WrongParameter(_name(number), str(found[number]), ", ".join(map(str, needed)))
            for number, needed in _NEEDED.items()
            if found[number] not in needed
        ]
        watchdog = self._get(_WATCHDOG) / 10
        if not watchdog:
            wrong.append(WrongParameter(_name(_WATCHDOG), "0", "> 0"))
        self._safety = DriveSafety(watchdog, tuple(wrong), self._anticlockwise())
        return self._safety

    def status(self) -> DriveStatus:
        bits, frequency = self._get(_STATUS), self._get(_FREQUENCY) / 10
        return DriveStatus(
            # That the bit stays set all the way down a ramp is unconfirmed.
            running=bool(bits & _RUNNING) or frequency >= _TURNING,
            frequency=frequency,
            remote=bool(bits & _REMOTE),
            fault=self._get(_FAULT_NUMBER) if bits & _FAULTED else None,
        )

    def runs_on_serial_command(self) -> bool:
        bits = self._get(_STATUS)
        if not (bits & _RUNNING and bits & _REMOTE):
            return False
        control = self._get_if_present(_CONTROL)
        ordered = control is None or bool(control & _RUN)
        return ordered and self._get(_RUN_SOURCE) == _SERIAL_RUN_SOURCE

    def select_anticlockwise(self) -> None:
        self._direction = 0

    def set_frequency(self, hertz: float) -> None:
        reference = hertz / self._rated() * _RATED_REFERENCE
        # The register is signed: past its range, or below zero, the pump would turn backwards.
        if not 0 <= reference <= _MAX_REFERENCE:
            raise DriverError(Problem.OUT_OF_RANGE, f"{hertz} Hz")
        self._set(_REFERENCE, round(reference))
        self._has_reference = True

    def start(self) -> None:
        """Refused unless `safety` finds nothing wrong and a frequency has been set.

        Straight after `safety` it is a single write, so the caller can change its mind until then.
        """
        safety, self._safety = self._safety or self.safety(), None
        if wrong := safety.wrong:
            detail = ", ".join(f"{parameter.name} = {parameter.found}" for parameter in wrong)
            raise DriverError(Problem.WRONG_SETUP, detail)
        if not self._has_reference:
            raise DriverError(Problem.WRONG_SETUP, _name(_REFERENCE))
        self._has_started = True
        self._set(_CONTROL, _ENABLED_AND_REMOTE | self._direction | _RUN)

    def stop(self) -> None:
        # The stop word also selects remote mode. Were a closed switch the remote run command,
        # that would start the motor.
        if not self._obeys_serial and (source := self._get(_RUN_SOURCE)) != _SERIAL_RUN_SOURCE:
            raise DriverError(Problem.WRONG_SETUP, f"{_name(_RUN_SOURCE)} = {source}")
        # The word carries a direction too, and a stop must leave the drive's as it is.
        direction = self._direction
        if not self._has_started:
            with suppress(DriverError):
                direction = 0 if self._anticlockwise() else direction
        self._set(_CONTROL, _ENABLED_AND_REMOTE | direction)

    def _anticlockwise(self) -> str:
        """The parameter that shows that direction, or ""."""
        bits = self._get(_STATUS)
        shown = "" if bits & _TURNS_CLOCKWISE else f"{_name(_STATUS)} bit 10 = 0"
        if bits & _RUNNING:
            return shown
        local = self._get_if_present(_LOCAL_DIRECTION)
        if local in _SET_ANTICLOCKWISE:
            return f"{_name(_LOCAL_DIRECTION)} = {local}"
        # A control word of zero has never been written, and says nothing of the direction.
        if (control := self._get_if_present(_CONTROL)) and not control & _CLOCKWISE:
            return f"{_name(_CONTROL)} bit 2 = 0"
        return shown if local in _SET_BY_KEY_OR_SWITCH and not bits & _REMOTE else ""

    def _rated(self) -> int:
        if self._rated_frequency is None:
            rated = self._get(_RATED_FREQUENCY)
            if not 25 <= rated <= 400:
                raise DriverError(Problem.WRONG_SETUP, f"{_name(_RATED_FREQUENCY)} = {rated}")
            self._rated_frequency = rated
        return self._rated_frequency

    def _get(self, parameter: int) -> int:
        return self.client.read(self.link, 3, parameter, 1)[0]

    def _get_if_present(self, parameter: int) -> int | None:
        try:
            return self._get(parameter)
        except DriverError as error:
            if error.problem is not Problem.REQUEST_REFUSED:
                raise
            return None

    def _set(self, parameter: int, value: int) -> None:
        self.client.write(self.link, parameter, [value])


def _name(parameter: int) -> str:
    return f"P{parameter:04d}"


class Cfw500(WegDrive, profile="cfw500"):
    """WEG CFW500."""


class Cfw300(WegDrive, profile="cfw300"):
    """WEG CFW300."""


class Cfw11(WegDrive, profile="cfw11"):
    """WEG CFW-11."""
