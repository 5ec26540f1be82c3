"""The contract of a variable-frequency drive that can be commanded."""

from abc import abstractmethod
from dataclasses import dataclass

from drivers.instrument import Instrument, SettingsT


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
    """What the drive's own parameters say. `watchdog` is in seconds, 0 when off."""

    watchdog: float
    wrong: tuple[WrongParameter, ...]


class Drive(Instrument[SettingsT]):
    """A drive. Only `start` sets a motor turning."""

    @abstractmethod
    def safety(self) -> DriveSafety:
        """Whether commands come from the serial port and its watchdog stops the motor."""

    @abstractmethod
    def status(self) -> DriveStatus: ...

    @abstractmethod
    def set_frequency(self, hertz: float) -> None: ...

    @abstractmethod
    def start(self) -> None: ...

    @abstractmethod
    def stop(self) -> None: ...
