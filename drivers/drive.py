"""The interface of a variable-frequency drive that can be commanded."""

from abc import abstractmethod
from dataclasses import dataclass

from drivers.instrument import Instrument, SettingsT
from drivers.readings import DriverError, Problem


@dataclass(frozen=True)
class DriveStatus:
    running: bool
    frequency: float
    remote: bool
    fault: int | None


@dataclass(frozen=True)
class WrongParameter:
    """A drive parameter that forbids arming, with the values that would do."""

    name: str
    found: str
    needed: str


@dataclass(frozen=True)
class DriveSafety:
    """What the drive's own parameters say. `watchdog` is in seconds, 0 when off.

    `anticlockwise` names what shows that the motor turns, or is set to turn, that way.
    """

    watchdog: float
    wrong: tuple[WrongParameter, ...]
    anticlockwise: str = ""


class Drive(Instrument[SettingsT]):
    """A drive. Only `start` sets a motor turning."""

    @abstractmethod
    def safety(self) -> DriveSafety:
        """Whether commands come from the serial port and its watchdog stops the motor."""

    @abstractmethod
    def status(self) -> DriveStatus: ...

    def runs_on_serial_command(self) -> bool:
        """Whether a run command given through the port is in force. It only reads.

        A driver that cannot tell must err towards yes, as this does.
        """
        status = self.status()
        return status.running and status.remote

    def select_anticlockwise(self) -> None:
        """Make `start` turn the motor anticlockwise. It writes nothing."""
        raise DriverError(Problem.WRONG_SETUP, "direction")

    @abstractmethod
    def set_frequency(self, hertz: float) -> None: ...

    @abstractmethod
    def start(self) -> None: ...

    @abstractmethod
    def stop(self) -> None: ...
