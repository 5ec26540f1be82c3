"""A simulated drive, which commands a simulated rig."""

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

from drivers.drive import Drive, DriveSafety, DriveStatus, WrongParameter
from drivers.instrument import Settings
from drivers.readings import DriverError, Problem, Reading
from drivers.sim.rig import Rig

if TYPE_CHECKING:
    from drivers.links import Link

_OUTPUTS = {"frequency": "Hz", "speed": "rpm", "current": "A"}


class SimulatedDrive(Drive[Settings]):
    """Once it has started the motor, it stops it after `watchdog` seconds without a request.

    It is called directly, so it has no link. A `watchdog` of 0 is off.
    """

    settings_model = Settings

    def __init__(self, rig: Rig, watchdog: float = 5.0) -> None:
        super().__init__(Settings(port="simulated"))
        self._rig = rig
        self._watchdog = watchdog
        self._started = False

    @property
    def outputs(self) -> Mapping[str, str | None]:
        return _OUTPUTS

    def make_link(self) -> "Link":
        raise DriverError(Problem.PORT_NOT_FOUND, self.settings.port)

    def connect(self, link: "Link", wanted: frozenset[str]) -> str:
        return "simulated"

    def read(self) -> Mapping[str, Reading]:
        self._feed_watchdog()
        truth = self._rig.truth()
        return {name: Reading(getattr(truth, name), unit) for name, unit in _OUTPUTS.items()}

    def safety(self) -> DriveSafety:
        self._feed_watchdog()
        wrong = () if self._watchdog else (WrongParameter("watchdog", "0", "> 0"),)
        return DriveSafety(self._watchdog, wrong)

    def status(self) -> DriveStatus:
        self._feed_watchdog()
        return DriveStatus(self._rig.running, self._rig.truth().frequency, remote=True, fault=None)

    def runs_on_serial_command(self) -> bool:
        return self._started and self.status().running

    def select_anticlockwise(self) -> None:
        """The simulated pump turns the right way whichever is asked."""

    def set_frequency(self, hertz: float) -> None:
        self._feed_watchdog()
        if not 0 <= hertz <= self._rig.highest_frequency:
            raise DriverError(Problem.REQUEST_REFUSED, f"{hertz} Hz")
        self._rig.frequency = hertz

    def start(self) -> None:
        self._started = True
        self._feed_watchdog()
        self._rig.running = True

    def stop(self) -> None:
        self._started = False
        self._rig.running = False
        self._rig.stop_after(math.inf)

    def _feed_watchdog(self) -> None:
        if self._started and self._watchdog:
            self._rig.stop_after(self._watchdog)
