"""The simulated rig's instruments, served on loopback in their real protocols."""

import os
import re
import tomllib
from collections import defaultdict
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any, Self

import tomlkit

from daq.bench import Bench, BenchInstrument, Channel
from daq.errors import InputError
from daq.i18n import _
from daq.simulation.source import Simulation
from daq.units import Kind, find_unit
from drivers.drive import Drive
from drivers.sim.wire import Mock, Mocked, Motor, WireServer, serve

_LOOPBACK = re.compile(r"(?:socket://|TCPIP::)127\.0\.0\.1::?([0-9]{1,5})(?:::SOCKET)?")
# What a handheld is switched to, when the driver takes the unit from its display.
_DISPLAY_UNITS = {Kind.PRESSURE: "mbar", Kind.POWER: "W"}


class ServedBench:
    """One server for each port of the bench, until `close`. `speed` hurries the streams.

    `earlier` is the text that `bench_text` gave last time. Its ports are used again where they are
    free, so that a test which is reading them carries on; `moved` lists those that were not.
    """

    def __init__(
        self, bench: Bench, simulation: Simulation, speed: float = 1.0, earlier: str = ""
    ) -> None:
        self._numbers = _loopback_numbers(earlier)
        self.moved: list[str] = []
        self._bench, self._simulation, self._speed = bench, simulation, speed
        ports: dict[str, list[BenchInstrument]] = defaultdict(list)
        for instrument in bench.instruments.values():
            ports[instrument.create().make_link().key].append(instrument)
        #: By instrument: its port's server, and its own mock there.
        self.servers: dict[str, WireServer] = {}
        self.mocks: dict[str, Mock] = {}
        with ExitStack() as stack:
            for instruments in ports.values():
                server = stack.enter_context(self._serve(instruments))
                for instrument, mock in zip(instruments, server.mocks, strict=True):
                    self.servers[instrument.name], self.mocks[instrument.name] = server, mock
            self._stack = stack.pop_all()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *details: object) -> None:
        self.close()

    def close(self) -> None:
        self._stack.close()

    def bench_text(self, source: Path = Path(), target: Path = Path()) -> str:
        """The bench, pointed at the servers and marked simulated, moved between two folders."""
        document: Any = tomlkit.parse(self._bench.text)
        document["simulated"] = True
        for name, server in self.servers.items():
            document["instruments"][name].update(server.changes)
        named = [(table, "profile") for table in document.get("instruments", {}).values()]
        named.append((document.get("pump", {}).get("catalogue", {}), "points"))
        named.append((document.get("report", {}), "logo"))
        for table, key in named:
            if isinstance(name := table.get(key), str) and name in self._bench.attachments:
                table[key] = _path_from(target, source / name)
        return tomlkit.dumps(document)

    def _serve(self, instruments: list[BenchInstrument]) -> WireServer:
        try:
            mocked = [self._mocked(instrument) for instrument in instruments]
            if number := self._numbers.get(instruments[0].name):
                with suppress(OSError):
                    return serve(mocked, number=number)
                self.moved += [instrument.name for instrument in instruments]
            return serve(mocked)
        except (KeyError, ValueError) as error:
            cause = _("this instrument cannot be imitated: {detail}").format(detail=error)
            raise InputError(
                cause, place=f"instruments.{instruments[0].name}", code="no_mock"
            ) from error

    def _mocked(self, instrument: BenchInstrument) -> Mocked:
        channels = {
            c.output: c for c in self._bench.live_channels if c.instrument == instrument.name
        }
        outputs = {name: instrument.outputs[name] or _shown(c) for name, c in channels.items()}
        rig, motor = self._simulation.rig, None
        if issubclass(instrument.driver_class, Drive):
            outputs["frequency"] = "Hz"
            motor = Motor(
                start=lambda: setattr(rig, "running", True),
                stop=lambda: setattr(rig, "running", False),
                set_frequency=lambda hertz: setattr(rig, "frequency", hertz),
            )

        def value(output: str) -> float:
            if motor and output == "frequency":
                return rig.truth().frequency
            raw_unit = channels[output].raw_unit
            internal = raw_unit.to_internal(self._simulation.display(channels[output].name))
            return find_unit(outputs[output], raw_unit.kind).from_internal(internal)

        period = instrument.interval / self._speed
        return Mocked(instrument.driver, instrument.settings, outputs, value, motor, period=period)


def _loopback_numbers(text: str) -> dict[str, int]:
    """The TCP port of each instrument in a served bench; none if the text is anything else."""
    try:
        instruments = tomllib.loads(text)["instruments"]
        found = {name: _LOOPBACK.fullmatch(keys["port"]) for name, keys in instruments.items()}
    except (ValueError, LookupError, TypeError, AttributeError):
        return {}
    return {name: int(port[1]) for name, port in found.items() if port and int(port[1]) <= 0xFFFF}


def _shown(channel: Channel) -> str:
    """A unit that the bench states is the display's; an internal unit is only a default."""
    unit = channel.raw_unit
    return _DISPLAY_UNITS.get(unit.kind, unit.symbol) if unit.symbol == unit.kind else unit.symbol


def _path_from(folder: Path, file: Path) -> str:
    try:
        return Path(os.path.relpath(file, folder)).as_posix()
    except ValueError:  # on another Windows drive
        return file.absolute().as_posix()
